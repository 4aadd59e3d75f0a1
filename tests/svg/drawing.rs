//! How the writer draws pens, fills, wide paths, meshes and clips.

use nurbex::geometry::{Affine, CircularArc, Curve, Frame, Line, Vec3};
use nurbex::model::{
    Boundary, Clip, Color, Definition, Document, Fill, FillRule, Gradient, GradientShape, Instance,
    Item, Layer, LineCap, LineJoin, LineWeight, Mesh, Nesting, Path, Pattern, PatternLine, Region,
    Role, Shape, Text, Transparency, Unit,
};
use nurbex::{Format, Passes};

use crate::common::{document_of, give_pen, losses, options, try_export, warns};
use crate::writing::{assert_holds, written};

const RED: Color = Color::Rgb([255, 0, 0]);

fn at(x: f64, y: f64) -> Vec3 {
    Vec3::new(x, y, 0.0)
}

fn through(corners: &[[f64; 2]]) -> Vec<Curve> {
    corners
        .windows(2)
        .map(|two| Line::new(at(two[0][0], two[0][1]), at(two[1][0], two[1][1])).into())
        .collect()
}

fn square(from: f64, to: f64) -> Vec<Curve> {
    through(&[[from, from], [to, from], [to, to], [from, to], [from, from]])
}

fn region(role: Role, loops: impl IntoIterator<Item = Vec<Curve>>) -> Region {
    Region::new(role, Vec3::Z, loops.into_iter().map(Boundary::new).collect())
}

fn row(y: f64) -> Shape {
    Line::new(at(0.0, y), at(50.0, y)).into()
}

fn ruled(spacing: f64) -> Region {
    let mut hatch = region(Role::Hatch, [square(0.0, 10.0)]);
    let lines = vec![PatternLine::new(at(0.0, 1.0), Vec3::X, Vec3::Y * spacing)];
    hatch.fill = Fill::Pattern(Pattern::new("", lines));
    hatch
}

#[test]
fn dashes_and_weights_have_their_true_size() {
    let mut source = document_of([Line::new(Vec3::ZERO, Vec3::X * 2.0); 3]);
    source.unit = Unit::INCH;
    give_pen(&mut source, 0, &[1.0, -0.5, 0.0, -0.5], |pen| {
        pen.weight = LineWeight::Millimetres(0.5)
    });
    give_pen(&mut source, 1, &[-0.5, 0.25, 0.25], |_| {});
    give_pen(&mut source, 2, &[], |pen| {
        pen.weight = LineWeight::Millimetres(0.0);
        pen.transparency = Transparency::Share(0.7);
        pen.cap = LineCap::Square;
        pen.join = LineJoin::Bevel;
    });
    assert_holds(
        &source,
        &[
            r#"0" stroke-width="0.5" stroke-dasharray="25.4 12.7 0.127 12.573"/>"#,
            r#"0" stroke-linecap="butt" stroke-dasharray="12.7 12.7" stroke-dashoffset="12.7"/>"#,
            r#"0" stroke-linecap="square" stroke-linejoin="bevel" stroke-opacity="0.3"/>"#,
        ],
    );
}

#[test]
fn a_dash_shorter_than_the_thin_line_is_wide_keeps_round_ends() {
    let mut source = document_of([row(0.0)]);
    give_pen(&mut source, 0, &[0.001, -5.0], |_| {});
    assert_holds(&source, &[r#"L50 0" stroke-dasharray="0.001 5"/>"#]);
}

#[test]
fn the_dashes_of_a_circle_start_where_it_does_and_run_its_way() {
    let mut source = document_of([CircularArc::circle(Frame::at(at(0.0, 5.0)), 20.0)]);
    give_pen(&mut source, 0, &[30.0, -200.0], |_| {});
    assert_holds(&source, &[r#"<circle cx="0" cy="-5" r="20" transform="matrix(1 0 0 -1 0 -10)""#]);
}

#[test]
fn weights_on_a_page_larger_than_any_sheet_are_those_of_a_plot() {
    let mut source = document_of([Line::new(Vec3::ZERO, Vec3::X * 50_000.0)]);
    give_pen(&mut source, 0, &[], |pen| pen.weight = LineWeight::Millimetres(0.5));
    let (text, report) = written(&source);
    assert!(text.contains(r#"stroke-width="100""#) && warns(&report, "1:200"), "{text}");
}

#[test]
fn a_fill_follows_its_rule_and_closes_its_gaps() {
    let mut islands = region(Role::Hatch, [square(0.0, 9.0), square(1.0, 8.0), square(2.0, 7.0)]);
    islands.boundaries[1].nesting = Nesting::Island;
    islands.boundaries[2].nesting = Nesting::Inner;
    islands.rule = FillRule::Outermost;
    let sides = [through(&[[0.0, 0.0], [4.0, 0.0]]), through(&[[4.0, 4.0], [0.0, 4.0]])].concat();
    let mut gapped = region(Role::Hatch, [sides]);
    gapped.rule = FillRule::NonZero;
    assert_holds(
        &document_of([islands, gapped]),
        &[
            r##"d="M0 0L9 0L9 -9L0 -9ZM1 -1L8 -1L8 -8L1 -8Z" fill="#000000" fill-rule="evenodd" stroke="none"/>"##,
            r##"d="M0 0L4 0L4 -4L0 -4Z" fill="#000000" stroke="none"/>"##,
        ],
    );
}

#[test]
fn gradients_lie_across_their_regions() {
    let blended = |shape| {
        let mut gradient = Gradient::new([RED, Color::Rgb([255; 3])], Vec3::Y);
        gradient.shape = shape;
        let mut hatch = region(Role::Hatch, [square(0.0, 10.0)]);
        hatch.fill = Fill::Gradient(gradient);
        hatch
    };
    assert_holds(
        &document_of([GradientShape::Linear, GradientShape::Spherical].map(blended)),
        &[
            r##"x1="5" y1="0" x2="5" y2="-10"><stop offset="0" stop-color="#ff0000"/>"##,
            r##"cx="5" cy="-5" r="5"><stop offset="0" stop-color="#ffffff"/>"##,
            "url(#gradient0-1)",
            "url(#gradient0-2)",
        ],
    );
}

#[test]
fn a_pattern_is_its_lines_without_a_boundary() {
    let (text, _) = written(&document_of([ruled(4.0)]));
    assert_eq!(text.matches("<path").count(), 1);
    assert!(text.contains(r#"<path d="M0 -1L10 -1M0 -5L10 -5M0 -9L10 -9"/>"#), "{text}");
}

#[test]
fn patterns_past_the_limit_of_the_file_are_a_tint_and_a_loss() {
    let source = document_of([ruled(1e-9), ruled(0.125), ruled(0.125)]);
    let few = options(|options| options.limits.instances = 120);
    let (bytes, report) = try_export(&source, Format::Svg, &few, &Passes::default()).unwrap();
    assert_eq!(String::from_utf8(bytes).unwrap().matches(r#"fill-opacity="0.3""#).count(), 2);
    assert_eq!(losses(&report).len(), 2);
}

#[test]
fn a_painted_shape_is_one_element() {
    let outline = square(0.0, 10.0);
    let painted = |curves: &[Curve], weight| {
        let path = Path::new(curves.to_vec(), curves.len() == 4);
        let mut source =
            document_of([Shape::from(region(Role::Paint, [outline.clone()])), path.into()]);
        source.items[0].style.color = Color::Rgb([255; 3]);
        give_pen(&mut source, 1, &[], |pen| pen.weight = weight);
        source
    };
    let elements = |text: &str| -> Vec<String> {
        text.lines().filter(|line| line.starts_with("<path")).map(str::to_owned).collect()
    };
    let open = r#"<path d="M0 0L10 0L10 -10L0 -10"#;
    let fill = r##"fill="#ffffff" fill-rule="evenodd""##;
    let stroked = written(&painted(&outline[..3], LineWeight::Millimetres(2.0))).0;
    assert_eq!(elements(&stroked), [format!(r#"{open}" {fill} stroke-width="2"/>"#)]);
    let bare = painted(&outline, LineWeight::Unpainted);
    assert_eq!(elements(&written(&bare).0), [format!(r#"{open}Z" {fill} stroke="none"/>"#)]);
    let curves_only = options(|options| options.curves_only = true);
    let (bytes, _) = try_export(&bare, Format::Svg, &curves_only, &Passes::default()).unwrap();
    assert_eq!(elements(&String::from_utf8(bytes).unwrap()), [format!(r#"{open}Z"/>"#)]);
    let other = painted(&square(1.0, 9.0), LineWeight::Default);
    assert_eq!(elements(&written(&other).0).len(), 2);
}

#[test]
fn shapes_of_svg_come_back_as_they_were() {
    for shape in [
        r##"<path d="M0 0L9 0L9 -9Z" fill="#ff0000" stroke-width="2" paint-order="stroke"/>"##,
        r##"<path d="M0 0L9 0L9 -9ZM6 -1L8 -1L8 -3Z" fill="#ff0000" fill-opacity="0.5" stroke="none"/>"##,
        r##"<path d="M0 0L9 0" stroke-width="2" stroke-dasharray="4 2 0.02 1.98"/>"##,
    ] {
        let shared = r#"fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round""#;
        let (source, _) = crate::common::read(crate::page(&format!("<g {shared}>{shape}</g>")));
        assert_holds(&source, &[&format!(">\n{shape}\n</g>")]);
    }
}

#[test]
fn white_stays_white_only_on_a_fill() {
    let frame = region(Role::Hatch, [square(0.0, 50.0), square(10.0, 40.0)]);
    let label = |y| Shape::from(Text::new("A", at(20.0, y), 4.0));
    let mut source = document_of([frame.into(), label(2.0), label(20.0), row(5.0), row(25.0)]);
    source.items[1..].iter_mut().for_each(|item| item.style.color = Color::Rgb([255; 3]));
    let (text, report) = written(&source);
    let whites: Vec<bool> =
        text.lines().skip(5).take(4).map(|line| line.contains("#ffffff")).collect();
    assert_eq!(whites, [true, false, true, false], "{text}");
    assert!(warns(&report, "white"));
}

#[test]
fn a_white_stroke_of_svg_stays_white_unless_it_goes_to_a_cutter() {
    let source = crate::page(r#"<path d="M0 0H9" fill="none" stroke="white"/>"#);
    let is_white = |passes: &Passes| {
        let (bytes, _) =
            nurbex::convert_bytes(source.as_bytes(), Format::Svg, &Default::default(), passes)
                .unwrap();
        String::from_utf8(bytes).unwrap().contains("#ffffff")
    };
    assert!(is_white(&Passes::default()));
    assert!(!is_white(&crate::common::passes(|passes| passes.cutting.join = true)));
}

#[test]
fn a_wide_path_is_a_stroke_or_a_band_and_the_page_holds_it() {
    let wide = |widths| {
        let mut path = Path::new(through(&[[0.0, 0.0], [50.0, 0.0]]), false);
        path.widths = vec![widths];
        document_of([path])
    };
    assert_holds(
        &wide([4.0, 4.0]),
        &[
            r#"d="M0 0L50 0" stroke-width="4" stroke-linecap="butt" stroke-linejoin="miter""#,
            r#"height="4mm""#,
        ],
    );
    assert_holds(
        &wide([6.0, 0.0]),
        &["0 3", "0 -3", r##"fill="#000000" stroke="none""##, r#"height="6.1mm""#],
    );
}

#[test]
fn the_page_holds_the_point_of_a_corner() {
    let mut source =
        document_of([Path::new(through(&[[0.0, 0.0], [40.0, 30.0], [0.0, 60.0]]), false)]);
    give_pen(&mut source, 0, &[], |pen| {
        pen.weight = LineWeight::Millimetres(6.0);
        pen.join = LineJoin::Miter(4.0);
    });
    // From 3 before the start to 3 / 0.6 past the corner, and half a thin line.
    assert_holds(&source, &[r#"width="48.05mm""#]);
}

#[test]
fn a_mesh_is_its_visible_edges_in_the_colours_of_its_polygons() {
    let mut mesh = Mesh::new(vec![at(0.0, 0.0), at(1.0, 0.0), at(1.0, 1.0), at(0.0, 1.0)]);
    mesh.push_polygon([0, 1, 2]);
    mesh.push_polygon([0, 2, 3]);
    mesh.hidden_edges = vec![false, false, true, true, false, false];
    mesh.colors = vec![Color::ByLayer, RED];
    assert_holds(
        &document_of([mesh]),
        &[r#"d="M0 0L1 0M1 0L1 -1"/>"#, r##"d="M1 -1L0 -1M0 -1L0 0" stroke="#ff0000"/>"##],
    );
}

#[test]
fn a_clip_cuts_curves_and_stays_around_text() {
    let mut source = Document::default();
    let items = vec![Item::new(row(5.0)), Item::new(Text::new("A long label", at(2.0, 2.0), 5.0))];
    let mut instance =
        Instance::new(source.add_definition(Definition::new("", items)), Affine::IDENTITY);
    instance.clip =
        Some(source.add_clip(Clip::new(Vec3::Z, vec![Boundary::new(square(0.0, 10.0))])));
    source.items.push(Item::new(instance));
    assert_holds(
        &source,
        &[
            r#"<clipPath id="clip0"><path d="M0 0L10 0L10 -10L0 -10Z" clip-rule="evenodd"/>"#,
            "<path d=\"M0 -5L10 -5\"/>\n<g clip-path=\"url(#clip0)\">\n<text",
            r#"width="10.03mm""#,
        ],
    );
}

#[test]
fn a_layer_is_repeated_only_where_the_order_shows() {
    let groups = |role, color, y: f64| {
        let mut source = document_of([row(2.0), region(role, [square(0.0, 10.0)]).into(), row(y)]);
        source.items[1].style.layer = source.add_layer(Layer::new("fills"));
        source.items[1].style.color = color;
        let (text, _) = written(&source);
        let ids = text.split("<g id=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
        ids.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(groups(Role::Mask, Color::ByLayer, 8.0), "layer0 layer1 layer0-2");
    assert_eq!(groups(Role::Hatch, RED, 8.0), "layer0 layer1 layer0-2");
    assert_eq!(groups(Role::Hatch, RED, 30.0), "layer0 layer1");
    assert_eq!(groups(Role::Hatch, Color::ByLayer, 8.0), "layer0 layer1");
}
