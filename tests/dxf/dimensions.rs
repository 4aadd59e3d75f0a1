//! Dimensions and their styles, tolerances and tables.

use nurbex::model::{Cause, Unit};
use nurbex::{DxfVersion, Format, Options, Passes};

use crate::common::{losses, options, passes, placed_curves, read};
use crate::{Groups, MM, converted, file, texts, warns};

const TABLES: &str =
    "0 BLOCK_RECORD 5 B1 2 Tick 0 DIMSTYLE 105 C1 2 Shop 70 0 41 25.4 140 50.8 271 1 342 B1";
const BLOCKS: &str = "0 BLOCK 2 Tick 0 LINE 10 0 20 0 11 1 21 1 0 ENDBLK
    0 BLOCK 2 *D7 0 LINE 10 0 20 50.8 11 254 21 50.8 0 POINT 10 0 20 0
    0 INSERT 2 Tick 10 0 20 50.8 41 25.4 42 25.4 0 ENDBLK";
const LINEAR: &str =
    "0 DIMENSION 2 *D7 3 SHOP 70 32 10 254 20 50.8 11 127 21 76.2 13 0 23 0 14 254 24 0
    1001 ACAD 1000 DSTYLE 1002 { 1070 44 1040 12.7 1070 176 1070 1 1002 }";

#[track_caller]
fn rewritten(blocks: &str, entities: &str, passes: &Passes) -> String {
    let (file, report) =
        converted([TABLES, blocks, entities, ""], Format::Dxf, &Options::default(), passes);
    assert_eq!(report.notes, []);
    file
}

#[test]
fn a_dimension_drawn_afresh_in_inches_is_the_same() {
    let file = rewritten(BLOCKS, LINEAR, &passes(|p| p.unit = Some(Unit::INCH)));
    let dimension = &Groups::of(&file, "DIMENSION")[0];
    dimension.assert_numbers(&[(10, 10.0), (20, 2.0), (21, 3.0), (14, 10.0), (1040, 0.5)]);
    assert_eq!(dimension.all(1070), ["44", "176", "1"]);
    assert_eq!(Groups::find(&file, "BLOCK", 2, dimension.word(2)).word(70), "1");
    let style = Groups::find(&file, "DIMSTYLE", 2, dimension.word(3));
    style.assert_numbers(&[(41, 1.0), (140, 2.0), (144, 25.4), (147, 0.09 / 25.4), (271, 1.0)]);
    // The arrowhead of the style is still 1 long, unlike the one that the block places.
    Groups::find(&file, "LINE", 330, style.word(342)).assert_numbers(&[(11, 1.0), (21, 1.0)]);
    assert_eq!(Groups::find(&file, "BLOCK_RECORD", 5, style.word(342)).word(2), "Tick");
}

#[test]
fn exploding_turns_a_dimension_and_demotes_one_that_is_scaled() {
    let blocks = format!("{BLOCKS} 0 BLOCK 2 Part {LINEAR} 0 ENDBLK");
    let explode = passes(|p| p.explode = true);
    let file = rewritten(&blocks, "0 INSERT 2 Part 10 1 20 0 50 90", &explode);
    let dimension = &Groups::of(&file, "DIMENSION")[0];
    dimension.assert_numbers(&[(14, 1.0), (24, 254.0), (50, 90.0), (51, 270.0)]);
    let scaled = [TABLES, &blocks, "0 INSERT 2 Part 10 0 20 0 41 2 42 2 43 2", ""];
    let (file, report) = converted(scaled, Format::Dxf, &Options::default(), &explode);
    assert!(Groups::of(&file, "DIMENSION").is_empty() && warns(&report, "plain drawing"));
}

#[test]
fn a_dimension_without_its_block_is_drawn_from_its_points() {
    let header = format!("{MM} 9 $DIMTXT 40 3 9 $DIMLFAC 40 2 9 $DIMDEC 70 1 9 $DIMPOST 1 <>~mm");
    let entities = "0 DIMENSION 70 1 10 0 20 9 13 0 23 0 14 30 24 40
        0 DIMENSION 70 4 10 0 20 0 15 0 25 6 1 2x~<>
        0 DIMENSION 70 2 13 1 23 0 14 5 24 0 15 1 25 1 10 4 20 4 16 9 26 1
        0 DIMENSION 70 4 10 0 20 0 15 0 25 1 1 R<>
        0 DIMENSION 8 *ADSK_CONSTRAINTS 70 4 10 0 20 0 15 0 25 1
        0 DIMENSION 70 0";
    let (document, report) = read(file(&header, "", "", entities));
    let labels: Vec<_> =
        texts(&document).iter().map(|own| (&*own.content, own.up.length().round())).collect();
    assert_eq!(labels, [("100.0 mm", 3.0), ("2x R12.0 mm", 3.0), ("45°", 3.0), ("R2.0 mm", 3.0)]);
    assert!(warns(&report, "without its block") && losses(&report).len() == 2);
}

#[test]
fn broken_annotation_is_silent_if_it_is_unwanted_and_a_loss_for_a_cutter() {
    let parts = ["", "", "0 DIMENSION 10 x 0 MLINE 0 TOLERANCE 0 ACAD_TABLE 0 POINT 10 0 20 0", ""];
    let unwanted = options(|o| o.curves_only = true);
    assert_eq!(converted(parts, Format::Dxf, &unwanted, &Passes::default()).1.notes, []);
    let (_, report) =
        converted(parts, Format::Dxf, &Options::default(), &passes(|p| p.cutting.join = true));
    let lost: Vec<_> = report.losses().map(|note| (&*note.entity, note.cause)).collect();
    assert_eq!(
        lost,
        ["DIMENSION", "MLINE", "TOLERANCE", "ACAD_TABLE"].map(|kind| (kind, Cause::Annotation))
    );
}

#[test]
fn an_arc_dimension_keeps_both_of_its_flags_where_the_version_has_it() {
    let entity = "0 ARC_DIMENSION 100 AcDbDimension 2 *D7 10 0 20 9 70 37 71 5 100 AcDbArcDimension
        13 1 23 0 14 0 24 1 15 0 25 0 70 1 40 0 41 1.5 71 0";
    let file = rewritten(BLOCKS, entity, &Passes::default());
    let dimension = &Groups::of(&file, "ARC_DIMENSION")[0];
    assert_eq!([dimension.all(70), dimension.all(71)], [["37", "1"], ["5", "0"]]);
    dimension.assert_numbers(&[(41, 1.5)]);
    assert_eq!(Groups::find(&file, "CLASS", 1, "ARC_DIMENSION").word(281), "1");
    let old = options(|o| o.dxf_version = DxfVersion::R2000);
    let (file, report) =
        converted([TABLES, BLOCKS, entity, ""], Format::Dxf, &old, &Passes::default());
    assert!(!file.contains("ARC_DIMENSION") && warns(&report, "plain drawing"));
}

#[test]
fn a_tolerance_is_a_frame_with_its_symbols() {
    let entity = r"0 TOLERANCE 3 Shop 10 0 20 0 1 {\Fgdt;j}%%v{\Fgdt;n}0.1%%v%%vA";
    let (document, _) = read(file(MM, TABLES, BLOCKS, entity));
    let cells: Vec<_> = texts(&document).iter().map(|own| &*own.content).collect();
    assert_eq!((cells, document.bounds().size().y), (vec!["⌖", "⌀0.1", "A"], 101.6));
    let written = &Groups::of(&rewritten(BLOCKS, entity, &Passes::default()), "TOLERANCE")[0];
    assert_eq!(written.word(1), r"{\Fgdt;j}%%v{\Fgdt;n}0.1%%v%%vA");
}

#[test]
fn a_table_stays_one_only_if_all_of_its_cells_are_understood() {
    let table = |cell: &str| {
        format!("0 ACAD_TABLE 100 AcDbBlockReference 2 *D7 10 254 20 0 100 AcDbTable 11 0 21 1 90 22 91 1 92 1
                 141 25.4 142 50.8 171 1 91 32 140 12.7 {cell} 92 0 301 CELL_VALUE 93 6 90 4 1 M8 304 ACVALUE_END")
    };
    let file = rewritten(BLOCKS, &table(""), &passes(|p| p.unit = Some(Unit::INCH)));
    let written = &Groups::of(&file, "ACAD_TABLE")[0];
    written.assert_numbers(&[(10, 10.0), (21, 1.0), (141, 1.0), (142, 2.0), (140, 0.5)]);
    assert_eq!(Groups::find(&file, "TABLESTYLE", 5, written.word(342)).all(7).len(), 3);
    assert_eq!(Groups::find(&file, "BLOCK_RECORD", 5, written.word(343)).word(2), written.word(2));
    let with_field = [TABLES, BLOCKS, &table("344 FF"), ""];
    let (file, report) =
        converted(with_field, Format::Dxf, &Options::default(), &Passes::default());
    assert!(!file.contains("ACAD_TABLE") && report.notes.len() == 1 && losses(&report).is_empty());
    assert_eq!(placed_curves(&read(file).0)[0].end().truncate().to_array(), [254.0 - 50.8, 254.0]);
}

#[test]
fn a_standard_arrowhead_stays_1_long_though_no_style_points_to_it() {
    let parts = ["", &BLOCKS.replace("Tick", "_ClosedFilled"), LINEAR, ""];
    let in_inches = passes(|p| p.unit = Some(Unit::INCH));
    let (file, _) = converted(parts, Format::Dxf, &Options::default(), &in_inches);
    let block = Groups::find(&file, "BLOCK_RECORD", 2, "_ClosedFilled");
    Groups::find(&file, "LINE", 330, block.word(5)).assert_numbers(&[(11, 1.0)]);
    assert_eq!(Groups::of(&file, "INSERT")[0].word(2), "_ClosedFilled_2");
}
