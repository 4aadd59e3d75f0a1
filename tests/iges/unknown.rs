//! What the reader cannot place or has no place for is said.

use nurbex::model::{Cause, Color, Report};

use crate::common;
use crate::shapes::*;
use crate::solids::tetrahedron;
use crate::trimmed::AXES;
use crate::{document, file};

const LINE: &str = "0,0,0,1,0,0";

/// The cause of each note, and whether it is a loss.
fn causes(report: &Report) -> Vec<(Cause, bool)> {
    report.notes.iter().map(|note| (note.cause, note.is_loss())).collect()
}

#[test]
fn geometry_that_cannot_be_placed_or_understood_is_a_loss() {
    let rim = "rim=100 0,0,0,5,0,5,0";
    for (entities, cause) in [
        (format!("{rim} | 108/-1 0,0,1,0,@rim"), Cause::Unplaced),
        (format!("{rim} | v=502/1 1,5,0,0 | 504/1 1,@rim,@v,1,@v,1"), Cause::Unplaced),
        (format!("a=110:status=00010000 {LINE} | 402/3 0,1,@a"), Cause::Unplaced),
        (format!("a=110 {LINE} | b=110/2 {LINE} | 102 2,@a,@b"), Cause::Malformed),
        (format!("{rim} | a=110 {LINE} | 120 @rim,@a,0,1"), Cause::Malformed),
        (format!("a=110 {LINE} | 412 @a,1,0,0,0,0,2,1,1,0"), Cause::Malformed),
        (format!("{AXES} | s=196 @o,5 | 140 1,0,0,1,@s"), Cause::Ambiguous),
        ("106/5 1,2,0,0,0,1,1".to_owned(), Cause::Unsupported),
        ("403 1".to_owned(), Cause::Unsupported),
        ("416/1 7Hpin.igs".to_owned(), Cause::ExternalNotOpened),
    ] {
        let (document, report) = common::read(file(&entities));
        assert_eq!(causes(&report), [(cause, true)], "{entities}");
        assert!(document.items.is_empty(), "{entities}");
    }
}

#[test]
fn a_look_or_a_name_that_is_not_kept_is_one_warning() {
    for (entities, cause) in [
        (format!("110:weight=-2 {LINE} | 110:weight=x {LINE}"), Cause::Appearance),
        (format!("v=410 1,1 | 110:view=@v {LINE}"), Cause::Appearance),
        (format!("l=406/1 2,1,2 | 110:level=-@l {LINE}"), Cause::Appearance),
        (format!("110:color=9 {LINE}"), Cause::Appearance),
        (
            format!("a=110:color=2 {LINE} | b=110:color=3 1,0,0,1,1,0 | 102 2,@a,@b"),
            Cause::Appearance,
        ),
        (format!("110:status=00000600 {LINE} | 110:status=00000100 {LINE}"), Cause::Annotation),
        (format!("n=406/15 1,1Hx | a=110 {LINE},0,1,@n | 102 1,@a"), Cause::Name),
        (
            format!("w=406/5 5,2,0,0,0,0 | 110 {LINE},0,1,@w | 406/5 5,3,0,0,0,0"),
            Cause::Unsupported,
        ),
        (format!("a=110 {LINE} | 308 0,,1,@a"), Cause::Unplaced),
    ] {
        assert_eq!(causes(&common::read(file(&entities)).1), [(cause, false)], "{entities}");
    }
}

#[test]
fn what_lies_on_several_levels_is_on_the_first() {
    let (document, _) = common::read(file("both=406/1 2,12,7 | 116:level=-@both 0,0,0"));
    assert_eq!(document.layer(document.items[0].style.layer).name, "12");
}

#[test]
fn the_boundary_tells_the_side_of_an_offset_whose_base_has_no_parameters() {
    for radius in [4, 6] {
        let document = document(&format!(
            "{AXES} | base=192 @o,@z,5 | s=140 0.6,0.8,0,1,@base
             a=100 0,0,0,{radius},0,{radius},0 | b=100 2,0,0,{radius},0,{radius},0
             low=141 0,1,@s,1,@a,1,0 | high=141 0,1,@s,1,@b,2,0 | 143 0,@s,2,@low,@high"
        ));
        assert_looks(only_face(&document).1, [0.0, radius.into(), 1.0], [0.0, 1.0, 0.0]);
    }
}

#[test]
fn a_matrix_that_scales_a_little_is_not_taken_for_rounding() {
    let scaled = document("m=124 1.0005,0,0,0,0,1.0005,0,0,0,0,1.0005,0 | 116:matrix=@m 1000,0,0");
    assert_points(&scaled, &[[1000.5, 0.0, 0.0]]);
    let stretched = "m=124 1.0005,0,0,0,0,1,0,0,0,0,1,0 | 116:matrix=@m 1000,0,0";
    assert_eq!(causes(&common::read(file(stretched)).1), [(Cause::Ambiguous, false)]);
}

#[test]
fn shells_subfigures_and_outer_groups_lend_their_colours() {
    let red = Color::Rgb([255, 0, 0]);
    let shell = tetrahedron("a", 0.0, 6.0).replace("a=514/1", "a=514/1:color=2");
    let solid = document(&format!("{shell}\n186 @a,1,0"));
    assert!(only_body(&solid).faces().all(|face| face.color == red));
    for lender in ["p=308:color=2 0,,1,@a | 408 @p", "g=402/7 1,@a | 402/7:color=2 1,@g"] {
        let mut colors = Vec::new();
        let document = document(&format!("a=110 {LINE} | {lender}"));
        document.visit_placed(&mut |_, _, style| colors.push(style.color));
        assert_eq!(colors, [red], "{lender}");
    }
}

#[test]
fn an_edge_keeps_a_colour_that_is_not_its_solids() {
    let shell = tetrahedron("a", 0.0, 6.0);
    let shell =
        shell.replace("ac12=110", "ac12=110:color=2").replace("ac13=110", "ac13=110:color=4");
    let solid = document(&format!("{shell}\n186:color=4 @a,1,0"));
    let colors = only_body(&solid).edges.iter().filter_map(|edge| edge.color.rgb());
    assert_eq!(colors.collect::<Vec<_>>(), [[255, 0, 0]]);
}

#[test]
fn a_closed_shell_with_a_free_edge_gets_a_warning() {
    let shell = tetrahedron("a", 0.0, 6.0).replace("514/1 4,", "514/1 3,").replace(",@af3,1", "");
    assert!(causes(&common::read(file(&shell)).1).contains(&(Cause::NotSolid, false)));
}

#[test]
fn a_group_on_a_sheet_stays_out_of_model_space() {
    let (document, report) =
        common::read(file(&format!("a=110 {LINE} | g=402/7 1,@a | 404 0,1,@g")));
    assert!(document.items.is_empty());
    assert_eq!(causes(&report), [(Cause::Unplaced, true); 2]);
}
