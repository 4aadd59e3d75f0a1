//! Layouts and their viewports.

use nurbex::model::{Document, Unit};
use nurbex::{Report, Result};

use crate::common::{assert_near, options, placed_curves, prepared, read, try_read};
use crate::{MM, file, losses, row_spans, warns, with_objects};

/// The layout's own viewport.
const OWN: &str = "0 VIEWPORT 10 50 20 30 40 200 41 100 68 1 69 1 12 50 22 30 45 100";
/// From 20 to 80 on the paper, at 1:2, about (500, 300).
const WINDOW: &str = "0 VIEWPORT 10 50 20 30 40 60 41 40 68 2 69 2 12 500 22 300 45 80";
const LONG_ROW: &str = "0 LINE 10 410 20 270 11 590 21 270";

/// The layout `Open` holds a row. `Sheet`, in `units`, holds `sheet`.
fn sheets(model: &str, sheet: &str, units: &str) -> String {
    with_objects(
        file(
            MM,
            "0 LTYPE 2 BEND 49 5 49 -3 0 LAYER 5 A 2 HOLES
             0 BLOCK_RECORD 5 1 2 *Paper_Space 0 BLOCK_RECORD 5 2 2 *Paper_Space0",
            &format!(
                "0 BLOCK 2 *Paper_Space0 {sheet} 0 ENDBLK
                 0 BLOCK 2 B 0 LINE 10 0 20 0 11 8 21 0 0 LINE 8 HOLES 10 10 20 0 11 18 21 0 0 ENDBLK"
            ),
            &format!("{model} 0 LINE 67 1 10 1 20 0 11 2 21 0"),
        ),
        &format!(
            "0 LAYOUT 100 AcDbPlotSettings 1 _ {units} 100 AcDbLayout 1 Sheet 71 2 330 2
             0 LAYOUT 100 AcDbLayout 1 Model 71 0 0 LAYOUT 100 AcDbLayout 1 Open 70 1 71 1 330 1"
        ),
    )
}

fn layout(source: &str, name: &str) -> Result<(Document, Report)> {
    try_read(source, &options(|o| o.layout = Some(name.to_owned())))
}

/// `Sheet` with its viewports applied.
fn sheet(model: &str, viewports: &str) -> (Document, Report) {
    let (document, report) = layout(&sheets(model, viewports, "72 1"), "sheet").unwrap();
    (prepared(document, |p| p.explode = true).0, report)
}

#[test]
fn layouts_are_listed_and_found_in_any_letter_case() {
    let source = sheets(LONG_ROW, "", "");
    let (_, report) = read(&source);
    assert_eq!(report.layouts, ["Open", "Sheet"]);
    assert_eq!(report.notes[0].flag, Some("--layout"));
    assert_eq!(row_spans(&layout(&source, "OPEN").unwrap().0), [[1.0, 2.0]]);
    let (model, report) = layout(&source, "model").unwrap();
    assert_eq!((row_spans(&model), report.notes), (vec![[410.0, 590.0]], vec![]));
    let error = layout(&source, "Other").unwrap_err();
    assert!(error.reason().ends_with("'Model', 'Open', 'Sheet'"), "{error}");
}

#[test]
fn a_viewport_scales_and_clips_the_model() {
    let (document, report) = sheet(LONG_ROW, &format!("{OWN} {WINDOW}"));
    assert_eq!((row_spans(&document), report.notes), (vec![[20.0, 80.0]], vec![]));
    assert_eq!(placed_curves(&document)[0].start().y, 15.0);
}

#[test]
fn viewports_that_are_off_show_nothing_and_report_nothing_of_the_model() {
    for off in [WINDOW.replace("68 2", "68 0"), format!("{WINDOW} 90 131072")] {
        let (document, report) = sheet(&format!("{LONG_ROW} 0 XLINE"), &format!("{OWN} {off}"));
        assert_eq!((document.items.len(), report.notes), (0, vec![]));
    }
}

#[test]
fn a_layout_that_was_not_open_numbers_no_viewport() {
    let unnumbered =
        [OWN.replace("68 1 69 1", "68 0 69 0"), WINDOW.replace("68 2 69 2", "68 0 69 0")];
    assert_eq!(row_spans(&sheet(LONG_ROW, &unnumbered.join(" ")).0), [[20.0, 80.0]]);
}

#[test]
fn the_view_has_a_target_a_twist_and_a_direction() {
    let end = |view: &str| {
        let window =
            format!("0 VIEWPORT 10 50 20 30 40 60 41 40 68 2 69 2 45 80 17 10 27 20 {view}");
        let (document, _) = sheet("0 LINE 10 10 20 20 11 18 21 24 31 6", &window);
        placed_curves(&document)[0].end().with_z(0.0)
    };
    assert_near(end("12 2 22 0"), [53.0, 32.0, 0.0], 1e-12);
    assert_near(end("12 2 22 0 51 90"), [47.0, 34.0, 0.0], 1e-12);
    // From the front, and from the right.
    assert_near(end("16 0 26 -1 36 0"), [54.0, 33.0, 0.0], 1e-12);
    assert_near(end("16 1 26 0 36 0"), [52.0, 33.0, 0.0], 1e-12);
}

#[test]
fn an_entity_may_bound_a_viewport() {
    let round = format!("0 CIRCLE 5 C 10 50 20 30 40 25 {WINDOW} 90 65536 340 C");
    let row = placed_curves(&sheet(LONG_ROW, &round).0).remove(0);
    assert_near(row.start(), [30.0, 15.0, 0.0], 1e-9);
    assert_near(row.end(), [70.0, 15.0, 0.0], 1e-9);
}

#[test]
fn a_view_that_cannot_be_shown_is_a_loss() {
    for groups in ["90 1", "90 2", "90 65536 340 C", "16 1 90 2048"] {
        assert_eq!(losses(&sheet(LONG_ROW, &format!("{WINDOW} {groups}")).1).len(), 1, "{groups}");
    }
    assert_eq!(losses(&sheet(LONG_ROW, &WINDOW.replace("45 80", "45 0")).1).len(), 1);
}

#[test]
fn a_layer_is_frozen_in_one_viewport_only() {
    let model = "0 INSERT 2 B 10 500 20 300 0 INSERT 8 HOLES 2 B 10 460 20 300";
    let (document, _) =
        sheet(model, &format!("{WINDOW} 331 A {}", WINDOW.replace("10 50", "10 150")));
    let expected = [[50.0, 54.0], [150.0, 154.0], [155.0, 159.0], [130.0, 134.0], [135.0, 139.0]];
    assert_eq!(row_spans(&document), expected);
}

#[test]
fn dashes_have_their_length_on_the_paper_or_in_the_model() {
    for (flags, dashes) in [(1, [5.0, -3.0]), (0, [2.5, -1.5])] {
        let units = format!("72 1 100 AcDbLayout 70 {flags}");
        let (document, _) =
            layout(&sheets(&format!("{LONG_ROW} 6 BEND"), WINDOW, &units), "Sheet").unwrap();
        assert_eq!(document.placed().next().unwrap().stroke.dashes(), dashes);
    }
}

#[test]
fn the_plot_settings_give_the_unit_of_the_paper() {
    let unit = |units| {
        let (document, report) = layout(&sheets(LONG_ROW, WINDOW, units), "Sheet").unwrap();
        (document.unit, warns(&report, "the layout is set up in"))
    };
    assert_eq!(unit("72 0"), (Unit::INCH, true));
    assert_eq!(unit("72 0 142 1 143 25.4"), (Unit::MILLIMETRE, false));
    assert_eq!(unit("72 1 142 1000 143 1"), (Unit::METRE, false));
    assert_eq!(unit("70 16 72 0 75 0 142 1 143 3.7"), (Unit::MILLIMETRE, false));
}

#[test]
fn r12_has_one_layout_and_its_views_in_extended_data() {
    let viewport = "0 VIEWPORT 67 1 10 50 20 30 40 60 41 40 68 2 69 2 1001 ACAD 1000 MVIEW 1002 { 1070 16
        1010 0 1020 0 1030 0 1010 0 1020 0 1030 1 1040 0 1040 80 1040 500 1040 300 1040 50 1070 0 1003 holes";
    let source =
        file(MM, "0 LAYER 2 HOLES", "", &format!("{LONG_ROW} {LONG_ROW} 8 HOLES {viewport}"));
    assert_eq!(read(&source).1.layouts, ["Layout1"]);
    let (document, _) = layout(&source, "Layout1").unwrap();
    assert_eq!(row_spans(&prepared(document, |p| p.explode = true).0), [[20.0, 80.0]]);
}
