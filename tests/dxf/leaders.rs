//! LEADER, MULTILEADER and MLINE.

use nurbex::geometry::Curve;
use nurbex::model::{Document, Shape, Unit};
use nurbex::{DxfVersion, Format, Options, Passes};

use crate::common::{options, passes, read};
use crate::{Groups, MM, converted, file, texts, warns};

const BALLOON: [&str; 4] = [
    "0 BLOCK_RECORD 5 B1 2 Balloon",
    "0 BLOCK 2 Balloon 10 1 20 0 0 CIRCLE 10 1 20 0 40 4 0 ATTDEF 5 A1 10 1 20 0 40 2 1 ? 2 ITEM 70 0 0 ENDBLK",
    "0 MULTILEADER 100 AcDbMLeader 300 CONTEXT_DATA{ 40 1 140 2 290 0 296 1 341 B1 15 30 25 20 16 2 26 2 36 2 46 0
     302 LEADER{ 10 20 20 20 11 1 21 0 40 2 304 LEADER_LINE{ 10 20 20 0 305 } 303 } 301 }
     340 C1 170 1 291 1 330 A1 177 1 44 0 302 17",
    "0 DICTIONARY 5 D1 3 Balloons 350 C1 0 MLEADERSTYLE 5 C1 100 AcDbMLeaderStyle 44 25.4",
];

/// The ends of the curves that draw the first item.
fn drawn(document: &Document) -> Vec<[f64; 4]> {
    let Shape::Annotation(annotation) = &document.items[0].shape else { panic!("{document:?}") };
    let items = &document.definition(annotation.drawing.definition).items;
    let ends = |curve: &Curve| [curve.start().x, curve.start().y, curve.end().x, curve.end().y];
    items.iter().flat_map(|item| item.shape.curves()).map(ends).collect()
}

#[test]
fn a_leader_has_its_arrowhead_and_runs_on_under_its_text() {
    let style = "0 DIMSTYLE 2 Note 70 0 40 2 41 1.5 77 1 147 0.5";
    let leader = "0 LEADER 3 Note 73 0 75 1 41 10 10 0 20 0 10 0 20 9 10 -3 20 9 340 FF";
    let (document, _) = read(file(MM, style, "", leader));
    assert_eq!(
        drawn(&document),
        [[0.0, 3.0, 0.0, 9.0], [0.0, 9.0, -3.0, 9.0], [-3.0, 9.0, -14.0, 9.0]]
    );
    assert_eq!(document.definitions[0].items[0].shape.kind(), "region");
    let (file, _) =
        converted([style, "", leader, ""], Format::Dxf, &Options::default(), &Passes::default());
    let written = &Groups::of(&file, "LEADER")[0];
    assert_eq!(
        (written.word(76), written.all(340).len(), Groups::of(&file, "BLOCK").len()),
        ("3", 0, 2)
    );
}

#[test]
fn an_arrowhead_that_draws_nothing_keeps_its_block() {
    let tables = "0 BLOCK_RECORD 5 B1 2 _None 0 DIMSTYLE 2 Note 70 0 341 B1";
    let parts = [tables, "0 BLOCK 2 _None 0 ENDBLK", "0 LEADER 3 Note 10 0 20 0 10 0 20 9", ""];
    let (file, _) =
        converted(parts, Format::Dxf, &Options::default(), &passes(|p| p.explode = true));
    let arrow = Groups::find(&file, "BLOCK_RECORD", 2, "_None");
    assert_eq!(Groups::find(&file, "DIMSTYLE", 2, "Note").word(341), arrow.word(5));
}

#[test]
fn a_multileader_points_to_its_block_template_and_style() {
    let (file, report) = converted(BALLOON, Format::Dxf, &Options::default(), &Passes::default());
    let leader = &Groups::of(&file, "MULTILEADER")[0];
    let block = Groups::find(&file, "BLOCK_RECORD", 2, "Balloon");
    let style = Groups::find(&file, "MLEADERSTYLE", 44, "25.4");
    assert_eq!([leader.word(341), leader.word(340)], [block.word(5), style.word(5)]);
    assert_eq!(leader.all(330)[1], Groups::of(&file, "ATTDEF")[0].word(5));
    assert!(Groups::find(&file, "DICTIONARY", 3, "Balloons").all(350).contains(&style.word(5)));
    // The block has lost its base point, which was 1 from its origin and is scaled by 2.
    leader.assert_numbers(&[(15, 28.0), (25, 20.0)]);
    assert_eq!(report.notes, []);
}

#[test]
fn before_r2007_a_multileader_is_its_drawing() {
    let old = options(|o| o.dxf_version = DxfVersion::R2004);
    let (file, report) = converted(BALLOON, Format::Dxf, &old, &Passes::default());
    assert!(!file.contains("MULTILEADER") && warns(&report, "plain drawing"));
    Groups::find(&file, "TEXT", 1, "17").assert_numbers(&[(10, 30.0), (20, 20.0), (40, 4.0)]);
    assert_eq!(
        converted(BALLOON, Format::Svg, &Options::default(), &Passes::default()).1.notes,
        []
    );
}

#[test]
fn heights_in_the_text_of_a_multileader_follow_a_change_of_unit() {
    let entity = r"0 MULTILEADER 100 AcDbMLeader 300 CONTEXT_DATA{ 41 25.4 290 1 304 a\H50.8;b\H2x;c 12 0 22 0 301 }";
    let in_inches = passes(|p| p.unit = Some(Unit::INCH));
    let (file, _) = converted(["", "", entity, ""], Format::Dxf, &Options::default(), &in_inches);
    assert_eq!(Groups::of(&file, "MULTILEADER")[0].word(304), r"a\H2;b\H2x;c");
    assert_eq!(texts(&read(file).0)[0].content, "abc");
}

#[test]
fn a_multiline_has_its_cuts_and_caps_and_survives_the_xml_form() {
    let vertex = |x: u8, cut: &str| {
        format!("11 {x} 21 0 12 1 22 0 13 0 23 1 74 2 41 1 41 0 {cut} 75 0 74 2 41 -1 41 0 75 0")
    };
    let entity = format!("0 MLINE 2 Wall 40 2 71 1 {} {}", vertex(0, "41 3 41 5"), vertex(10, ""));
    let parts = ["", "", &entity, "0 MLINESTYLE 5 C1 2 WALL 70 16 62 256 49 0.5 62 1 49 -0.5 62 3"];
    let (xml, _) = converted(parts, Format::Xml, &Options::default(), &Passes::default());
    let lines = [
        [0.0, -1.0, 10.0, -1.0],
        [0.0, 1.0, 3.0, 1.0],
        [5.0, 1.0, 10.0, 1.0],
        [0.0, -1.0, 0.0, 1.0],
    ];
    assert_eq!(drawn(&read(&xml).0), lines);
    let file = String::from_utf8(crate::common::write(&read(xml).0, Format::Dxf)).unwrap();
    let written = &Groups::of(&file, "MLINE")[0];
    assert_eq!(
        (written.word(72), written.word(73), written.all(74)),
        ("2", "2", vec!["4", "2", "2", "2"])
    );
    assert_eq!(Groups::find(&file, "MLINESTYLE", 5, written.word(340)).all(62), ["256", "1", "3"]);
}
