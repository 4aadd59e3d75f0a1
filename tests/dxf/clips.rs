//! XCLIP.

use nurbex::DxfVersion;
use nurbex::model::{Document, Unit};

use crate::common::{prepared, read};
use crate::{MM, Written, file, losses, row_spans, version, with_objects};

const IDENTITY: &str = "40 1 40 0 40 0 40 0 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0";

/// A row from 0 to 40 in a block with its base at 20, placed twice as large at 50. `filter` are the
/// groups of its SPATIAL_FILTER, and any further objects.
fn clipped(filter: &str) -> String {
    with_objects(
        file(
            MM,
            "",
            "0 BLOCK 2 B 10 20 20 0 0 LINE 10 0 20 0 11 40 21 0 0 ENDBLK",
            "0 INSERT 5 A 102 {ACAD_XDICTIONARY 360 B 102 } 2 B 10 50 20 0 41 2 42 2",
        ),
        &format!(
            "0 DICTIONARY 5 B 3 ACAD_FILTER 360 C 0 DICTIONARY 5 C 3 SPATIAL 360 D
             0 SPATIAL_FILTER 5 D {filter}"
        ),
    )
}

fn rectangle() -> String {
    format!("10 10 20 -5 10 25 20 5 71 1 {IDENTITY} {IDENTITY}")
}

fn shown(document: Document) -> Vec<[f64; 2]> {
    row_spans(&prepared(document, |p| p.explode = true).0)
}

#[test]
fn two_corners_make_a_rectangle_in_the_coordinates_of_the_block() {
    let (document, report) = read(clipped(&rectangle()));
    assert_eq!((shown(document), report.notes), (vec![[30.0, 60.0]], vec![]));
}

#[test]
fn the_matrices_lead_from_the_plane_of_the_clip_into_the_block() {
    let to_block = "40 0.5 40 0 40 0 40 -5 40 0 40 0.5 40 0 40 0 40 0 40 0 40 1 40 0";
    // A quarter turn about (30, 0).
    let to_plane = "40 0 40 1 40 0 40 0 40 -1 40 0 40 0 40 30 40 0 40 0 40 1 40 0";
    let (document, _) = read(clipped(&format!("10 -5 20 0 10 5 20 -30 {to_block} {to_plane}")));
    assert_eq!(shown(document), [[30.0, 60.0]]);
}

#[test]
fn a_clip_that_is_switched_off_hides_nothing() {
    let (document, report) = read(clipped(&rectangle().replace("71 1", "71 0")));
    assert_eq!((shown(document), report.notes), (vec![[10.0, 90.0]], vec![]));
}

#[test]
fn an_inverted_clip_counts_while_its_filter_is_unchanged() {
    let inverted = |copy: &str| {
        read(clipped(&format!(
            "360 E {} 0 DICTIONARY 5 E 3 ACAD_XREC_ROUNDTRIP 360 F 0 XRECORD 5 F
             102 ACAD_INVERTEDCLIP_ROUNDTRIP 10 15 20 -1 10 20 20 1
             102 ACAD_INVERTEDCLIP_ROUNDTRIP_COMPARE {copy}",
            rectangle()
        )))
        .0
    };
    let document = inverted("10 10 20 -5 10 25 20 5");
    assert_eq!(row_spans(&Written::new(&document).read_back()), [[10.0, 40.0], [50.0, 90.0]]);
    assert_eq!(shown(inverted("10 10 20 -5 10 26 20 5")), [[30.0, 60.0]]);
}

#[test]
fn a_clip_that_cannot_be_applied_is_a_loss() {
    let zeros = "40 0 ".repeat(12);
    let broken = [
        "10 0 20 0 10 5 20 5".to_owned(),
        format!("10 0 20 0 {IDENTITY} {IDENTITY}"),
        format!("10 0 20 0 10 5 20 5 {IDENTITY} {zeros}"),
        rectangle().replace("71 1", "72 1 40 3"),
    ];
    for filter in broken {
        assert_eq!(losses(&read(clipped(&filter)).1).len(), 1, "{filter}");
    }
}

#[test]
fn a_polygon_stays_a_clip_from_r2000() {
    let (mut document, _) = read(clipped(&rectangle()));
    let written = Written::with(&document, &version(DxfVersion::R2000));
    assert_eq!(written.numbers("SPATIAL_FILTER", 10), [10.0, 25.0, 25.0, 10.0]);
    let owners = written.values("DICTIONARY", 330);
    assert!(owners.contains(&written.values("INSERT", 5)[0]));
    assert_eq!(shown(written.read_back()), [[30.0, 60.0]]);
    let old = Written::with(&document, &version(DxfVersion::R12));
    assert_eq!(row_spans(&old.read_back()), [[30.0, 60.0]]);
    document.unit = Unit::from_millimetres(4.0).unwrap();
    assert_eq!(shown(Written::new(&document).read_back()), [[120.0, 240.0]]);
}
