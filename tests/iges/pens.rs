//! Line fonts and line weights.

use nurbex::geometry::{Line, Vec3};
use nurbex::model::LineWeight::{Default as Thin, Millimetres};
use nurbex::model::{Cause, Document, Transparency};
use nurbex::{Format, Options, Passes};

use crate::common::{self, give_pen, strokes};
use crate::{document, file, file_with, global};

const LINE: &str = "0,0,0,1,0,0";

fn dashes(document: &Document) -> Vec<Vec<f64>> {
    strokes(document).into_iter().map(|(dashes, _)| dashes).collect()
}

fn lines(count: usize) -> Document {
    common::document_of(vec![Line::new(Vec3::ZERO, Vec3::X); count])
}

#[test]
fn the_predefined_fonts_are_read_and_written_by_their_numbers() {
    let source =
        document(&(1..=5).map(|font| format!("110:font={font} {LINE}\n")).collect::<String>());
    let expected: [&[f64]; 5] = [
        &[],
        &[4.0, -1.5],
        &[7.0, -1.0, 1.0, -1.0, 1.0, -1.0],
        &[7.0, -1.0, 1.0, -1.0],
        &[1.0, -1.0],
    ];
    assert_eq!(dashes(&source), expected);
    let text = String::from_utf8(common::write(&source, Format::Iges)).unwrap();
    let entries = text.lines().filter(|line| &line[72..73] == "D").step_by(2);
    assert_eq!(
        entries.map(|line| line[24..32].trim()).collect::<Vec<_>>(),
        ["0", "2", "3", "4", "5"]
    );
}

#[test]
fn a_predefined_font_has_its_size_in_any_unit_and_scale() {
    let (source, _) = common::read(file_with(&global("2.,1,2HIN"), &format!("110:font=2 {LINE}")));
    let period = source.stroke(source.items[0].style).dashes();
    assert!((period[0] * 25.4 - 4.0).abs() < 1e-12, "{period:?}");
}

#[test]
fn the_last_bit_of_a_definition_is_that_of_its_last_segment() {
    let source = document(&format!("f=304/2 5,1,2,3,4,5,2H16 | 110:font=-@f {LINE}"));
    assert_eq!(dashes(&source), [[1.0, -2.0, 3.0, 4.0, -5.0]]);
}

#[test]
fn a_font_that_cannot_be_read_is_a_loss_and_stays_dashed() {
    for (font, first) in [
        ("304/2 2,0,0,1H2", 4.0),
        ("304/2 2,1,-1,1H2", 4.0),
        ("304/2 2,1,1,1HX", 4.0),
        ("304/2 99999999,1", 4.0),
        ("304/1:font=4 0,0,1,1", 7.0),
        ("124 1,0,0,0,0,1,0,0,0,0,1,0", 4.0),
    ] {
        let (source, report) = common::read(file(&format!("f={font} | 110:font=-@f {LINE}")));
        assert_eq!(
            report.losses().map(|note| note.cause).collect::<Vec<_>>(),
            [Cause::Appearance],
            "{font}"
        );
        assert_eq!(dashes(&source)[0][0], first, "{font}");
    }
}

#[test]
fn a_weight_is_a_share_of_the_widest() {
    let inches = global("1.,1,2HIN").replace(",1,1.,", ",8,0.04,");
    let (source, report) =
        common::read(file_with(&inches, &format!("110:weight=2 {LINE} | 110 {LINE}")));
    assert_eq!(strokes(&source), [(vec![], Millimetres(0.254)), (vec![], Thin)]);
    assert_eq!(report.notes, []);
}

#[test]
fn members_take_what_they_leave_open_from_instances_and_groups() {
    let placed = document(&format!(
        "a=110:status=00010000 {LINE} | b=110:font=1:status=00010000 {LINE} | s=308 0,1Hs,2,@a,@b
         408:font=5:weight=1 @s | 408 @s"
    ));
    let weight = Millimetres(1.0);
    assert_eq!(
        strokes(&placed),
        [(vec![1.0, -1.0], weight), (vec![], weight), (vec![], Thin), (vec![], Thin)]
    );
    assert_eq!(dashes(&document(&format!("a=110 {LINE} | 402/7:font=2 1,@a"))), [[4.0, -1.5]]);
}

#[test]
fn a_composite_takes_only_a_font_that_all_its_members_share() {
    let composite = |[first, second]: [u8; 2]| {
        let members = format!("a=110:font={first} {LINE} | b=110:font={second} 1,0,0,1,1,0");
        let (source, report) = common::read(file(&format!("{members} | 102:font=1 2,@a,@b")));
        (dashes(&source).remove(0), report.losses().count())
    };
    assert_eq!(composite([2, 2]), (vec![4.0, -1.5], 0));
    assert_eq!(composite([2, 1]), (vec![], 1));
}

#[test]
fn other_line_types_get_a_definition_with_their_name_and_true_lengths() {
    let mut source = lines(3);
    source.line_scale = 0.5;
    give_pen(&mut source, 0, &[12.0, -4.0, 0.0, -4.0, 2.0, -4.0], |_| {});
    give_pen(&mut source, 1, &[5.0, -3.0], |pen| pen.line_scale = 4.0);
    let bytes = common::write(&source, Format::Iges);
    let text = String::from_utf8_lossy(&bytes);
    assert!(
        text.contains("304,6,6.,2.,0.02,1.98,1.,2.,2H2A,") && text.contains("304,2,10.,6.,1H2,"),
        "{text}"
    );
    let (back, report) = common::read(&bytes);
    assert_eq!(strokes(&back), strokes(&source));
    assert_eq!((back.line_types[0].name.as_str(), report.notes), ("bend", vec![]));
}

#[test]
fn weights_and_transparency_are_one_warning() {
    let mut source = lines(2);
    give_pen(&mut source, 0, &[], |pen| pen.weight = Millimetres(0.7));
    give_pen(&mut source, 1, &[], |pen| pen.transparency = Transparency::Share(0.5));
    let (_, report) =
        common::try_export(&source, Format::Iges, &Options::default(), &Passes::default()).unwrap();
    assert_eq!((report.notes.len(), report.losses().count()), (1, 0));
    assert!(common::warns(&report, "line weights") && common::warns(&report, "transparency"));
}
