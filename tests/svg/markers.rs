//! Markers.

use nurbex::geometry::Vec3;
use nurbex::model::{Cause, Color, Document, LineWeight};
use nurbex::{ErrorKind, Format};

use crate::common::{assert_near, losses, options, placed_curves, read, try_read};
use crate::{page, warns};

/// A marker that is a line from its reference point along its X axis, and a path that has it.
fn marked(marker: &str, path: &str) -> String {
    page(&format!(
        r#"<marker id="m" {marker}><line x1="1" y1="1" x2="2" y2="1" stroke="context-stroke"/></marker>
        <path fill="none" stroke="red" {path}/>"#
    ))
}

/// The document, with the curves of its markers in place of them.
fn drawn(text: String) -> Document {
    try_read(text, &options(|o| o.include.dimensions = true)).unwrap().0
}

#[track_caller]
fn assert_ticks(text: String, expected: &[[f64; 4]]) {
    let document = drawn(text);
    let ticks = document.placed().filter(|placed| placed.item.place != document.items[0].place);
    let ticks: Vec<_> = ticks.flat_map(|placed| placed.curves()).collect();
    assert_eq!(ticks.len(), expected.len());
    for (tick, &[x, y, dx, dy]) in ticks.iter().zip(expected) {
        assert_near(tick.start(), Vec3::new(x, -y, 0.0), 1e-12);
        assert_near(tick.end() - tick.start(), Vec3::new(dx, -dy, 0.0), 1e-12);
    }
}

const AUTO: &str = r#"refX="1" refY="1" orient="auto""#;
const HALF: f64 = std::f64::consts::FRAC_1_SQRT_2;

#[test]
fn markers_follow_the_direction_of_the_path() {
    let all = |data: &str| format!(r#"d="{data}" style="marker: url(#m)""#);
    let open = [[0.0, 0.0, 1.0, 0.0], [10.0, 0.0, HALF, HALF], [10.0, 10.0, 0.0, 1.0]];
    assert_ticks(marked(AUTO, &all("M0 0H10V10")), &open);
    assert_ticks(marked(AUTO, &all("M0 0C0 0 5 0 10 0C10 5 10 10 10 10")), &open);
    let square = [
        [0.0, 0.0, HALF, -HALF],
        [10.0, 0.0, HALF, HALF],
        [10.0, 10.0, -HALF, HALF],
        [0.0, 10.0, -HALF, -HALF],
        [0.0, 0.0, HALF, -HALF],
    ];
    assert_ticks(marked(AUTO, &all("M0 0H10V10H0Z")), &square);
    let arcs = [[0.0, 0.0, 0.0, -1.0], [10.0, 0.0, 0.0, 1.0]];
    assert_ticks(marked(AUTO, &all("M0 0A5 5 0 0 1 10 0")), &arcs);
    assert_ticks(
        marked(AUTO, &all("M0 0A5 9 0 0 0 10 0")),
        &arcs.map(|[x, y, dx, dy]| [x, y, dx, -dy]),
    );
    let reversed = r#"refX="1" refY="1" orient="auto-start-reverse""#;
    assert_ticks(marked(reversed, &all("M0 0H9")), &[[0.0, 0.0, -1.0, 0.0], [9.0, 0.0, 1.0, 0.0]]);
}

#[test]
fn markers_are_sized_by_the_stroke_and_their_view_box_and_are_clipped() {
    let path = r#"d="M0 0H9" stroke-width="2" marker-end="url(#m)""#;
    for (marker, tick) in [
        ("", [11.0, 2.0, 2.0, 0.0]),
        (r#"markerUnits="userSpaceOnUse" orient="90deg""#, [8.0, 1.0, 0.0, 1.0]),
        (r#"viewBox="0 0 6 6" refX="1" refY="center""#, [9.0, -2.0, 1.0, 0.0]),
        (r#"markerWidth="1.5""#, [11.0, 2.0, 1.0, 0.0]),
        (r#"markerWidth="1.5" overflow="visible""#, [11.0, 2.0, 2.0, 0.0]),
    ] {
        assert_ticks(marked(marker, path), &[tick]);
    }
    let document = drawn(marked("", path));
    let tick = document.placed().last().unwrap();
    assert_eq!(read(marked("", path)).0.items[1].shape.kind(), "marker");
    assert_eq!(tick.style.color, Color::Rgb([255, 0, 0]));
    assert_eq!(document.stroke(tick.style).weight, LineWeight::Millimetres(2.0));
}

#[test]
fn a_clip_around_the_path_cuts_its_markers() {
    let path = r#"d="M0 0H9" marker-end="url(#m)" clip-path="url(#c)"/><clipPath id="c"><circle r="9.5"/></clipPath><g"#;
    assert_ticks(marked(AUTO, path), &[[9.0, 0.0, 0.5, 0.0]]);
}

#[test]
fn markers_stay_out_of_bare_curves_unless_they_are_asked_for() {
    let text = marked("", r#"d="M0 0H5V5" style="marker: url(#m)""#);
    let to_step = |options| {
        nurbex::convert_bytes(text.as_bytes(), Format::Step, &options, &Default::default()).unwrap()
    };
    let (step, report) = to_step(options(|_| {}));
    assert_eq!(losses(&report), [""; 0]);
    assert!(report.notes.iter().any(|note| note.cause == Cause::Annotation));
    assert_eq!(placed_curves(&read(step).0).len(), 2);
    assert_eq!(losses(&to_step(options(|o| o.curves_only = true)).1), [""; 0]);
    let (step, report) = to_step(options(|o| o.include.dimensions = true));
    assert_eq!((placed_curves(&read(step).0).len(), losses(&report).len()), (5, 0));
}

#[test]
fn a_marker_within_itself_ends_and_markers_that_multiply_are_refused() {
    let (document, report) =
        read(marked("", r#"d="M0 0H5"/><style>* { marker-end: url(#m) }</style><g"#));
    assert!(warns(&report, "within itself") && document.definitions.len() == 1);
    let level = |n: usize| {
        let path = format!("<path d='M0 0{}' marker-mid='url(#m{})'/>", "h1v1".repeat(10), n - 1);
        format!("<marker id='m{n}' overflow='visible'>{path}</marker>")
    };
    let bomb =
        format!("{}<line x2='1' marker-end='url(#m20)'/>", (1..=20).map(level).collect::<String>());
    assert_eq!(try_read(page(&bomb), &Default::default()).unwrap_err().kind(), ErrorKind::Limit);
}
