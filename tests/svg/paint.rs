//! Strokes, fills and opacity.

use nurbex::Format;
use nurbex::geometry::Vec3;
use nurbex::model::{
    Color, Document, Fill, FillRule, LineCap, LineJoin, LineWeight, Region, Role, Shape,
};

use crate::common::{losses, options, read, try_read};
use crate::{page, warns};

fn row(attributes: &str) -> String {
    format!(r#"<path d="M0 0H80" stroke="red" {attributes}/>"#)
}

/// The weight and the dashes of each curve that is placed.
fn pens(document: &Document) -> Vec<(LineWeight, Vec<f64>)> {
    let strokes = document.placed().map(|placed| document.stroke(placed.style));
    strokes.map(|stroke| (stroke.weight, stroke.dashes())).collect()
}

fn region(document: &Document) -> &Region {
    let Shape::Region(region) = &document.items[0].shape else { panic!("no region") };
    region
}

#[test]
fn dash_arrays_become_line_types() {
    for (attributes, dashes) in [
        (r#"stroke-dasharray="4 2""#, &[4.0, -2.0][..]),
        (r#"stroke-dasharray="5,3,1""#, &[5.0, -3.0, 1.0, -5.0, 3.0, -1.0]),
        (r#"stroke-dasharray="4 0 1 2""#, &[5.0, -2.0]),
        (r#"stroke-dasharray="0 2" stroke-linecap="round""#, &[0.0, -2.0]),
        (r#"stroke-dasharray="10%""#, &[10.0, -10.0]),
        (r#"stroke-dasharray="1 2" pathLength="8""#, &[10.0, -20.0]),
        (r#"stroke-dasharray="1 2" transform="rotate(31) scale(3)""#, &[3.0, -6.0]),
        (r#"stroke-dasharray="4 0""#, &[]),
        (r#"stroke-dasharray="0 0""#, &[]),
        (r#"stroke-dasharray="4 -1""#, &[]),
    ] {
        assert_eq!(pens(&read(page(&row(attributes))).0)[0].1, dashes, "{attributes}");
    }
    let twice = row(r#"stroke-dasharray="4 2" stroke-dashoffset="-1""#).repeat(2);
    let (document, _) = read(page(&twice));
    assert_eq!(document.line_types.iter().map(|each| each.offset).collect::<Vec<_>>(), [5.0]);
    let many = row(&format!(r#"stroke-dasharray="{}""#, "1 ".repeat(100_000)));
    assert!(losses(&read(page(&many)).1)[0].contains("dash array"));
}

#[test]
fn pens_have_their_true_size_under_transforms_and_use() {
    let (document, report) = read(page(&format!(
        r##"<defs>{}</defs><use href="#r"/><use href="#r" transform="rotate(17)"/>
        <g transform="scale(2)"><use href="#r" id="u"/></g><use href="#u" transform="scale(3)"/>"##,
        row(r#"id="r" stroke-width="0.5" stroke-dasharray="2 1""#)
    )));
    let expected =
        [1.0, 1.0, 2.0, 3.0].map(|k| (LineWeight::Millimetres(0.5 * k), vec![2.0 * k, -k]));
    assert_eq!(pens(&document), expected);
    assert_eq!(document.items[0].shape.kind(), "instance");
    assert_eq!(document.definitions.len(), 4);
    assert!(!warns(&report, "unevenly"));
}

#[test]
fn a_stretched_stroke_is_one_warning_and_a_non_scaling_one_is_in_pixels() {
    let (document, report) = read(page(&row(r#"transform="scale(1 4)""#).repeat(2)));
    assert_eq!(pens(&document)[0].0, LineWeight::Millimetres(2.0));
    assert!(warns(&report, "unevenly") && report.notes.len() == 1);
    let fixed = r#"transform="scale(1 4)" stroke-width="96" vector-effect="non-scaling-stroke""#;
    let (document, report) = read(page(&row(fixed)));
    assert_eq!((pens(&document)[0].0, report.notes), (LineWeight::Millimetres(25.4), vec![]));
}

#[test]
fn caps_joins_and_opacities_are_kept() {
    let (document, _) = read(page(
        r##"<g opacity="0.5"><path d="M0 0H9V9" fill="rgb(0 0 255 / 20%)" stroke="red" stroke-opacity="50%"
        stroke-linecap="square" stroke-miterlimit="7"/></g>"##,
    ));
    let [fill, stroke] = [0, 1].map(|index| document.stroke(document.items[index].style));
    assert_eq!([fill.transparency, stroke.transparency], [0.9, 0.75]);
    assert_eq!((stroke.cap, stroke.join), (LineCap::Square, LineJoin::Miter(7.0)));
}

#[test]
fn what_paints_nothing_is_hidden() {
    for shape in [
        r#"<rect width="1" height="1" stroke="red" opacity="0"/>"#,
        r#"<rect width="1" height="1" fill-opacity="0"/>"#,
        r#"<rect width="1" height="1" fill="transparent" stroke="rgba(9,9,9,0)"/>"#,
        r#"<rect width="1" height="1" fill="none" stroke="red" stroke-width="0"/>"#,
        r#"<rect width="1" height="1" fill="url(#gone)"/>"#,
        r#"<line x2="1" stroke="red" stroke-dasharray="0 1"/>"#,
        r#"<path d="M0 0L1 1 3 3"/>"#,
        r#"<path d="M1 1h0" stroke="red"/>"#,
        r#"<text fill-opacity="0">a</text>"#,
    ] {
        let (document, _) = read(page(shape));
        assert!(matches!(&document.items[..], [only] if only.style.hidden), "{shape}");
    }
}

#[test]
fn a_fill_is_a_region_before_its_outline() {
    let (document, _) = read(page(
        r#"<path fill="red" paint-order="stroke" fill-rule="evenodd" d="M0 0h9v9h-9z M3 3h3v3z M1 1h1"/>"#,
    ));
    let region = region(&document);
    assert_eq!((region.role, region.rule), (Role::Paint, FillRule::EvenOdd));
    assert_eq!(region.boundaries.len(), 2);
    for item in &document.items[1..] {
        assert_eq!(document.stroke(item.style).weight, LineWeight::Unpainted);
        assert_eq!(item.style.color, Color::Rgb([255, 0, 0]));
    }
    let hidden: Vec<_> = document.items.iter().map(|item| item.style.hidden).collect();
    assert_eq!(hidden, [false, false, false, true]);
    let (document, _) = read(page(r#"<circle r="1" stroke="red" paint-order="stroke"/>"#));
    assert!(matches!(&document.items[1].shape, Shape::Region(r) if r.rule == FillRule::NonZero));
}

#[test]
fn a_fill_closes_its_path_and_a_stroke_does_not() {
    for (paint, sides) in [("", 3), (r#"stroke="red""#, 2)] {
        let (document, _) = read(page(&format!(r#"<path d="M0 0H9V9" {paint}/>"#)));
        assert_eq!(region(&document).boundaries[0].curves.len(), 3);
        let Shape::Path(path) = &document.items[1].shape else { panic!() };
        assert_eq!((path.curves.len(), path.closed), (sides, sides == 3));
    }
}

#[test]
fn curves_only_leaves_fills_out_in_silence() {
    let content = r##"<circle id="c" r="1"/><use href="#c"/>"##;
    let (document, report) = try_read(page(content), &options(|o| o.curves_only = true)).unwrap();
    let kinds: Vec<_> = document.placed().map(|placed| placed.item.shape.kind()).collect();
    assert_eq!((kinds, report.notes), (vec!["circle"; 2], vec![]));
}

#[test]
fn gradients_are_carried_as_far_as_two_colours_go() {
    let filled = |server: &str| {
        read(page(&format!(
            r#"<linearGradient id="stops"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
            {server}<rect width="10" height="10" fill="url(#g)"/>"#
        )))
    };
    let (document, report) = filled(r##"<linearGradient id="g" href="#stops" x2="0" y2="2"/>"##);
    let Fill::Gradient(gradient) = &region(&document).fill else { panic!() };
    assert_eq!(gradient.colors, [Color::Rgb([255, 0, 0]), Color::Rgb([128, 0, 128])]);
    assert_eq!((gradient.direction, report.notes), (Vec3::NEG_Y, vec![]));

    let (document, report) =
        filled(r#"<linearGradient id="g"><stop stop-color="lime"/></linearGradient>"#);
    assert_eq!((document.items[0].style.color, report.notes), (Color::Rgb([0, 255, 0]), vec![]));
    for server in [
        r##"<linearGradient id="g" href="#stops" x2="0.5"/>"##,
        r##"<radialGradient id="g" href="#stops" cx="0"/>"##,
        r#"<pattern id="g" width="1" height="1"><circle r="1" fill="url(#g)"/></pattern>"#,
        r#"<pattern id="g" width="1" height="1"><circle r="1"/></pattern>"#,
    ] {
        let report = filled(server).1;
        assert!(report.losses().any(|note| note.entity == "rect"), "{server}");
    }
}

#[test]
fn a_pattern_of_straight_lines_becomes_a_hatch() {
    let (document, report) = read(page(
        r#"<pattern id="p" patternUnits="userSpaceOnUse" width="4" height="2" patternTransform="scale(2)">
        <rect width="4" height="2" fill="yellow"/><path d="M-1 1H9M1 0V0.5" fill="none" stroke="red" stroke-width=".25"/>
        </pattern><rect width="30" height="30" fill="url(#p)"/>"#,
    ));
    let Fill::Pattern(pattern) = &region(&document).fill else { panic!() };
    let [level, upright] = &pattern.lines[..] else { panic!() };
    assert_eq!((level.origin.y, level.direction, level.step), (-2.0, Vec3::X, Vec3::NEG_Y * 4.0));
    assert_eq!((&level.dashes[..], &upright.dashes[..]), (&[][..], &[1.0, -3.0][..]));
    assert_eq!(pattern.background, Some(Color::Rgb([255, 255, 0])));
    assert_eq!((pens(&document)[0].0, report.notes), (LineWeight::Millimetres(0.5), vec![]));
}

#[test]
fn a_dashed_circle_runs_clockwise_as_its_dashes_do() {
    let (document, _) =
        read(page(r#"<circle r="1" fill="none" stroke="red" stroke-dasharray="1"/>"#));
    assert!(document.items[0].shape.curves()[0].point_at_share(0.25).y < -0.99);
}

#[test]
fn our_own_output_reads_back_as_the_same_drawing() {
    let rewritten = |text: &[u8]| {
        let (bytes, report) =
            nurbex::convert_bytes(text, Format::Svg, &Default::default(), &Default::default())
                .unwrap();
        assert_eq!(report.notes, []);
        bytes
    };
    let source = page(
        r#"<radialGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></radialGradient>
        <path d="M0 0H40V30" fill="lime" fill-opacity=".5" stroke="blue" stroke-dasharray="3 1" stroke-dashoffset="2"/>
        <circle cx="20" cy="20" r="8" fill="url(#g)"/><path d="M1 1h9v9h-9z M3 3h3v3z" fill-rule="evenodd"/>"#,
    );
    let once = rewritten(source.as_bytes());
    assert_eq!(String::from_utf8(rewritten(&once)), String::from_utf8(once));

    let plain = rewritten(b"0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n5\n0\nENDSEC\n0\nEOF\n");
    assert_eq!(read(plain).0.items[0].style, Default::default());
}
