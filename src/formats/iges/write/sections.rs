//! The five sections, in their 80 columns.

use std::io::Write;

use super::entities::{Record, STRING_COMMA, Status, push_string};
use super::numbering::{Numbered, lines};
use crate::formats::Options;
use crate::formats::iges::UNITS;
use crate::formats::iges::syntax::{DATA_COLUMNS, PARAMETER_COLUMNS};
use crate::formats::number::push_pointed;
use crate::formats::timestamp::calendar;
use crate::model::{Document, Error, ErrorKind, Result};
use crate::parallel::in_order;

/// Sequence numbers have seven columns.
const MAX_LINES: usize = 9_999_999;
/// The global section must state a line weight, though no entity uses it.
const LINE_WEIGHT_MM: f64 = 0.1;

type Line = [u8; 81];

const BLANK: Line = {
    let mut line = [b' '; 81];
    line[80] = b'\n';
    line
};

pub(super) fn write(
    document: &Document,
    options: &Options,
    parts: &[Numbered],
    out: &mut dyn Write,
) -> Result<()> {
    // The sequence number of the first parameter line of each part, and of the line after the last.
    let mut firsts = vec![1];
    for part in parts {
        firsts.push(
            firsts[firsts.len() - 1]
                + part.records.iter().map(|record| record.lines as usize).sum::<usize>(),
        );
    }
    let entries = 2 * parts.iter().map(Numbered::len).sum::<usize>();
    let parameters = firsts[parts.len()] - 1;
    if entries.max(parameters) > MAX_LINES {
        return Err(Error::new(
            ErrorKind::Geometry,
            "an IGES section holds 9,999,999 lines at most; write STEP instead",
        ));
    }
    let global = global(document, options);
    let mut opening = vec![line(b"Written by nurbex", b'S', 1)];
    opening.extend(
        lines(&global, DATA_COLUMNS)
            .zip(1..)
            .map(|(data, number)| with_commas(line(data, b'G', number))),
    );
    out.write_all(opening.as_flattened())?;
    let format = |job: usize| match job.checked_sub(parts.len()) {
        None => directory(&parts[job], firsts[job]),
        Some(part) => parameter_lines(&parts[part], firsts[part], firsts[part + 1]),
    };
    // The tables and the subfigures are parts of their own, and no reason to start a thread.
    let jobs = 2 * parts.len();
    let per_chunk = if parts.len() <= 3 { jobs } else { 1 };
    let format_chunk =
        |chunk: usize| (chunk * per_chunk..(chunk + 1) * per_chunk).map(format).collect::<Vec<_>>();
    in_order(jobs / per_chunk, format_chunk, |texts| {
        texts.iter().try_for_each(|text| out.write_all(text.as_flattened()))
    })?;
    let counts = format!("S{:7}G{:7}D{entries:7}P{parameters:7}", 1, opening.len() - 1);
    Ok(out.write_all(&line(counts.as_bytes(), b'T', 1))?)
}

fn global(document: &Document, options: &Options) -> Vec<u8> {
    let string = |text: &str| {
        let mut field = Vec::new();
        push_string(&mut field, text);
        field
    };
    let real = |value: f64| {
        let mut field = Vec::new();
        push_pointed(&mut field, value);
        field
    };
    let (flag, unit, millimetres) =
        UNITS.into_iter().find(|unit| unit.2 == document.unit.millimetres()).unwrap_or(UNITS[1]);
    let [year, month, day, hour, minute, second] = calendar(options.timestamp);
    let time = string(&format!("{year}{month:02}{day:02}.{hour:02}{minute:02}{second:02}"));
    let name = string(if document.name.is_empty() { "part" } else { &document.name });
    let fields: [&[u8]; 17] = [
        b"1H,,1H;",
        &name,
        &name,
        b"6Hnurbex",
        &string(env!("CARGO_PKG_VERSION")),
        // The bits of an integer; the range and the digits of single and of double precision.
        b"32,38,6,308,17",
        &name,
        // The model space scale and the unit.
        b"1.",
        &flag.to_string().into_bytes(),
        &string(unit),
        // The number of line weights, and the widest.
        b"1",
        &real(LINE_WEIGHT_MM / millimetres),
        &time,
        &real(document.covering_accuracy()),
        // No bound on coordinates, author or organisation; version 5.3; no drafting standard.
        b"0.,,,11,0",
        b"",
        b";",
    ];
    fields.join(&b',')
}

#[inline]
fn line(data: &[u8], letter: u8, number: usize) -> Line {
    let mut line = BLANK;
    line[..data.len()].copy_from_slice(data);
    line[DATA_COLUMNS] = letter;
    put_number(&mut line, 80, number);
    line
}

/// The line with the commas of its strings restored.
fn with_commas(line: Line) -> Line {
    line.map(|byte| if byte == STRING_COMMA { b',' } else { byte })
}

/// Writes a number so that it ends before the column `end`, and gives the column where it begins.
#[inline]
fn put_number(line: &mut Line, mut end: usize, mut number: usize) -> usize {
    loop {
        end -= 1;
        line[end] = b'0' + (number % 10) as u8;
        number /= 10;
        if number == 0 {
            return end;
        }
    }
}

/// [`put_number`] for a number or a negated pointer.
#[inline]
fn put_signed(line: &mut Line, end: usize, number: i32) {
    let start = put_number(line, end, number.unsigned_abs() as usize);
    if number < 0 {
        line[start - 1] = b'-';
    }
}

/// The two lines of each entry. A field is right-aligned, so it is named by its last column.
fn directory(part: &Numbered, mut parameter_line: usize) -> Vec<Line> {
    let mut text = Vec::with_capacity(2 * part.len());
    for (record, number) in part.records.iter().zip((part.first..).step_by(2)) {
        let matrix =
            (record.matrix as usize).checked_sub(1).map_or(0, |index| part.first + 2 * index);
        let mut first =
            line(b"                       0       0               0               0", b'D', number);
        for (end, value) in [
            (8, record.kind.into()),
            (16, parameter_line),
            (40, record.level as usize),
            (56, matrix),
        ] {
            put_number(&mut first, end, value);
        }
        first[64..72].copy_from_slice(&status(record));
        let mut second = line(
            b"               0                                                       0",
            b'D',
            number + 1,
        );
        for (end, value) in
            [(8, record.kind.into()), (32, record.lines as usize), (40, record.form.into())]
        {
            put_number(&mut second, end, value);
        }
        put_signed(&mut first, 32, record.font);
        put_signed(&mut second, 24, record.color);
        text.extend([first, second]);
        parameter_line += record.lines as usize;
    }
    text
}

/// Blanking, dependence, use and hierarchy. Hierarchy 01 lets a face keep a colour of its own.
fn status(record: &Record) -> [u8; 8] {
    let mut digits = *match record.status {
        Status::Independent => b"00000001",
        Status::Dependent => b"00010001",
        Status::Parametric => b"00010501",
        Status::Definition => b"00000201",
    };
    digits[1] += u8::from(record.is_blanked);
    digits
}

fn parameter_lines(part: &Numbered, first: usize, end: usize) -> Vec<Line> {
    let mut text = Vec::with_capacity(end - first);
    let mut start = 0;
    for (record, number) in part.records.iter().zip((part.first..).step_by(2)) {
        let mut pattern = BLANK;
        pattern[DATA_COLUMNS] = b'P';
        put_number(&mut pattern, DATA_COLUMNS, number);
        for data in lines(
            &part.text[std::mem::replace(&mut start, record.end)..record.end],
            PARAMETER_COLUMNS,
        ) {
            let mut line = pattern;
            line[..data.len()].copy_from_slice(data);
            put_number(&mut line, 80, first + text.len());
            text.push(if record.has_string { with_commas(line) } else { line });
        }
    }
    text
}
