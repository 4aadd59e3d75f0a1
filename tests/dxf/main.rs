//! DXF and DXB. Every file that these tests write is also read with the `dxf` crate.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/meshes.rs"]
mod mesh_shapes;

mod annotation;
mod blocks;
mod clips;
mod curves;
mod damage;
mod dimensions;
#[cfg(feature = "dxb")]
mod dxb;
mod layouts;
mod leaders;
mod meshes;
mod pens;
mod regions;
mod saved;
mod shared_names;
mod text;
mod visibility;
#[cfg(not(feature = "dxb"))]
mod without_dxb;
mod writing;

use common::{losses, texts, warns};
use nurbex::geometry::Curve;
use nurbex::model::Document;
use nurbex::{DxfVersion, Format, Options, Passes, Report};

/// Tags from words that alternate between code and value. `~` is a space and `_` alone is nothing.
fn tags(words: &str) -> String {
    let words: Vec<&str> = words.split_ascii_whitespace().collect();
    assert_eq!(words.len() % 2, 0, "a code without a value");
    let value = |word: &str| if word == "_" { String::new() } else { word.replace('~', " ") };
    words.chunks(2).map(|pair| format!("{:>3}\n{}\n", pair[0], value(pair[1]))).collect()
}

/// A file with the given header variables, layer entries, blocks and entities.
fn file(header: &str, layers: &str, blocks: &str, entities: &str) -> String {
    tags(&format!(
        "0 SECTION 2 HEADER {header} 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER {layers} 0 ENDTAB 0 ENDSEC
         0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    ))
}

/// `file` with an OBJECTS section.
fn with_objects(file: String, objects: &str) -> String {
    file.replace(&tags("0 EOF"), &tags(&format!("0 SECTION 2 OBJECTS {objects} 0 ENDSEC 0 EOF")))
}

fn version(version: DxfVersion) -> Options {
    common::options(|o| o.dxf_version = version)
}

const MM: &str = "9 $INSUNITS 70 4";

fn drawing(entities: &str) -> String {
    file(MM, "", "", entities)
}

/// The curves of entities that are read without a note.
#[track_caller]
fn curves_of(entities: &str) -> Vec<Curve> {
    let (document, report) = common::read(drawing(entities));
    assert_eq!(report.notes, []);
    common::placed_curves(&document)
}

/// The X at which each placed curve starts and ends, to nine decimals.
fn row_spans(document: &Document) -> Vec<[f64; 2]> {
    let span = |curve: &Curve| [curve.start(), curve.end()].map(|end| (end.x * 1e9).round() / 1e9);
    common::placed_curves(document).iter().map(span).collect()
}

/// A written file, as bytes and as the independent reader sees it.
struct Written {
    bytes: Vec<u8>,
    report: Report,
    drawing: dxf::Drawing,
}

impl Written {
    #[track_caller]
    fn with(document: &Document, options: &Options) -> Written {
        let (bytes, report) =
            common::try_export(document, Format::Dxf, options, &Passes::default()).unwrap();
        let drawing = dxf::Drawing::load(&mut bytes.as_slice()).unwrap();
        Written { bytes, report, drawing }
    }

    #[track_caller]
    fn new(document: &Document) -> Written {
        Written::with(document, &Options::default())
    }

    fn entities(&self) -> Vec<&dxf::entities::EntityType> {
        self.drawing.entities().map(|entity| &entity.specific).collect()
    }

    /// The values of group `code` in all records of `kind`, straight from the text.
    fn values(&self, kind: &str, code: u16) -> Vec<&str> {
        let lines: Vec<&str> = std::str::from_utf8(&self.bytes).unwrap().lines().collect();
        let tags: Vec<(u16, &str)> =
            lines.chunks(2).map(|pair| (pair[0].trim().parse().unwrap(), pair[1])).collect();
        let records = tags.chunk_by(|_, next| next.0 != 0).filter(|record| record[0].1 == kind);
        records.flatten().filter(|tag| tag.0 == code).map(|tag| tag.1).collect()
    }

    /// [`Written::values`] as numbers.
    fn numbers(&self, kind: &str, code: u16) -> Vec<f64> {
        self.values(kind, code).iter().map(|value| value.parse().unwrap()).collect()
    }

    #[track_caller]
    fn read_back(&self) -> Document {
        let (document, report) = common::read(&self.bytes);
        assert_eq!(report.losses().next(), None);
        document
    }
}

/// A drawing with these table entries, blocks, entities and objects, converted to `format`.
#[track_caller]
fn converted(
    parts: [&str; 4],
    format: Format,
    options: &Options,
    passes: &Passes,
) -> (String, Report) {
    let [tables, blocks, entities, objects] = parts;
    let source =
        file(MM, tables, blocks, &format!("{entities} 0 ENDSEC 0 SECTION 2 OBJECTS {objects}"));
    let (bytes, report) =
        nurbex::convert_bytes(source.as_bytes(), format, options, passes).unwrap();
    if format == Format::Dxf {
        dxf::Drawing::load(&mut bytes.as_slice()).unwrap();
    }
    (String::from_utf8(bytes).unwrap(), report)
}

/// The groups of one record of a written file.
struct Groups(Vec<(u16, String)>);

impl Groups {
    /// The records of `kind` in `file`.
    fn of(file: &str, kind: &str) -> Vec<Groups> {
        let lines: Vec<&str> = file.lines().collect();
        let tag = |pair: &[&str]| (pair[0].trim().parse().unwrap(), pair[1].to_owned());
        let tags: Vec<(u16, String)> = lines.chunks(2).map(tag).collect();
        let records = tags.chunk_by(|_, next| next.0 != 0).filter(|record| record[0].1 == kind);
        records.map(|record| Groups(record.to_vec())).collect()
    }

    /// The record of `kind` in `file` that has `value` under `code`.
    #[track_caller]
    fn find(file: &str, kind: &str, code: u16, value: &str) -> Groups {
        Groups::of(file, kind).into_iter().find(|own| own.all(code).contains(&value)).unwrap()
    }

    fn all(&self, code: u16) -> Vec<&str> {
        self.0.iter().filter(|tag| tag.0 == code).map(|tag| tag.1.as_str()).collect()
    }

    #[track_caller]
    fn word(&self, code: u16) -> &str {
        self.all(code)[0]
    }

    /// Asserts the first number under each of some codes.
    #[track_caller]
    fn assert_numbers(&self, expected: &[(u16, f64)]) {
        for &(code, number) in expected {
            let found: f64 = self.word(code).parse().unwrap();
            assert!((found - number).abs() < 1e-12, "group {code} is {found}, not {number}");
        }
    }
}
