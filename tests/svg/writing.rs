//! What the writer makes.

use std::f64::consts::{PI, TAU};

use nurbex::geometry::{Affine, CircularArc, EllipticalArc, Frame, Line, Nurbs, Vec3};
use nurbex::model::{Color, Document, Item, Layer, Outcome, Shape, Text, Unit};
use nurbex::{ErrorKind, Format, Options, Passes, Report};
use proptest::prelude::*;

use crate::common::{
    assert_near, distance_between, options, placed_curves, random, read, round_trip, sample,
    try_export,
};
use crate::{texts, warns};

pub fn written(document: &Document) -> (String, Report) {
    let (bytes, report) =
        try_export(document, Format::Svg, &Options::default(), &Passes::default()).unwrap();
    (String::from_utf8(bytes).unwrap(), report)
}

/// Asserts that `document` is written without a note, and with each of these pieces.
#[track_caller]
pub fn assert_holds(document: &Document, pieces: &[&str]) {
    let (text, report) = written(document);
    for piece in pieces {
        assert!(text.contains(piece), "{piece} is not in {text}");
    }
    assert_eq!(report.notes, []);
}

fn document(shapes: impl IntoIterator<Item = Shape>) -> Document {
    crate::common::document_of(shapes)
}

#[test]
fn the_page_is_in_millimetres_at_true_size() {
    let mut source = document([CircularArc::circle(Frame::at(Vec3::Y), 1.0).into()]);
    source.unit = Unit::INCH;
    let (text, _) = written(&source);
    assert!(
        text.contains(r#"width="50.9mm" height="50.9mm""#) && text.contains(r#" 50.9 50.9""#),
        "{text}"
    );
    assert!(text.contains(r#"<circle cx="0" cy="-25.4" r="25.4"/>"#));
}

#[test]
fn native_shapes_are_exact() {
    let points = [Vec3::ZERO, Vec3::Y, Vec3::new(2.0, 1.0, 0.0), Vec3::X * 2.0];
    let spline = |degree: usize| {
        let knots = [vec![0.0; degree + 1], vec![1.0; degree + 1]].concat();
        Nurbs::from_weights(degree, &points[..=degree], &[], knots).unwrap().into()
    };
    let (text, report) = written(&document([
        CircularArc::new(Frame::XY, 2.0, 0.0, 1.5 * PI).into(),
        EllipticalArc::new(Frame::XY, 1.0, 3.0, 0.0, TAU).into(),
        spline(2),
        spline(3),
        Shape::Point(Vec3::X),
    ]));
    for expected in [
        r#""M2 0A2 2 0 1 0 0 2""#,
        r#"rx="1" ry="3"/>"#,
        r#""M0 0Q0 -1 2 -1""#,
        r#""M0 0C0 -1 2 -1 2 0""#,
        r#""M1 0h0""#,
    ] {
        assert!(text.contains(expected), "{expected} is not in {text}");
    }
    assert_eq!(report.notes, []);
}

#[test]
fn the_samples_come_back_with_layers_colours_and_text() {
    for name in ["bracket.dxf", "logo.svg"] {
        let (source, _) = read(std::fs::read(sample(name)).unwrap());
        let back = round_trip(&source, Format::Svg);
        assert!(distance_between(&placed_curves(&source), &placed_curves(&back)) <= 0.01);
        let styles = |document: &Document| {
            let mut styles = std::collections::BTreeSet::new();
            document.visit_placed(&mut |_, _, style| {
                _ = styles.insert((document.layer(style.layer).name.clone(), document.rgb(style)))
            });
            styles
        };
        assert_eq!(styles(&source), styles(&back));
        assert_eq!(
            (&back.name, &texts(&back)[0].content),
            (&source.name, &texts(&source)[0].content)
        );
    }
}

#[test]
fn a_curve_out_of_the_plane_is_not_exact() {
    let (_, report) = written(&document([Line::new(Vec3::ZERO, Vec3::new(1.0, 0.0, 3.0)).into()]));
    let loss = report.losses().next().unwrap();
    assert!(matches!(
        loss.outcome,
        Outcome::Approximated { deviation_mm: 3.0, requested: false, .. }
    ));
    assert_eq!(loss.flag, Some("--flatten"));
}

#[test]
fn names_and_text_cannot_become_markup() {
    let nasty = "\"/><circle r='9'/>&amp; ]]> 表";
    let mut text = Text::new(format!("{nasty}\n\nnext"), Vec3::X, 2.0);
    (text.along, text.up) = (Vec3::Y * 2.0, Vec3::X * -2.0);
    let mut source = document([text.clone().into()]);
    let mut layer = Layer::new(format!("{nasty}\n"));
    layer.hidden = true;
    source.items[0].style.layer = source.add_layer(layer.clone());
    (source.items[0].style.hidden, source.items[0].name, source.name) =
        (true, Some(nasty.into()), nasty.into());
    let back = round_trip(&source, Format::Svg);
    assert_eq!((back.items.len(), &back.layers[1], &back.name), (1, &layer, &source.name));
    assert_eq!(
        (back.items[0].style, &back.items[0].name),
        (source.items[0].style, &source.items[0].name)
    );
    assert_eq!(texts(&back)[0].content, text.content);
    assert_near(texts(&back)[0].up, text.up, 1e-14);
}

#[test]
fn white_is_drawn_black() {
    let mut source = document([Shape::Point(Vec3::ZERO)]);
    source.items[0].style.color = Color::Rgb([255; 3]);
    let (text, report) = written(&source);
    assert!(!text.contains("#ffffff") && warns(&report, "white"));
}

#[test]
fn an_impossible_tolerance_is_refused() {
    let source = document([CircularArc::circle(Frame::XY, 1.0).to_nurbs().into()]);
    let error =
        try_export(&source, Format::Svg, &options(|o| o.tolerance = 1e-30), &Passes::default())
            .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn arcs_near_half_and_whole_turns_keep_their_centre() {
    for sweep in [PI, PI - 1e-9, PI + 1e-6, TAU - 1e-9] {
        let source =
            document([CircularArc::new(Frame::at(Vec3::X * 300.0), 7.3, 0.4, sweep).into()]);
        let back = round_trip(&source, Format::Svg);
        assert!(
            distance_between(&placed_curves(&source), &placed_curves(&back)) < 1e-11,
            "{sweep}"
        );
    }
}

proptest! {
    #![proptest_config(random::seeded(64))]

    #[test]
    fn any_flat_curve_is_within_the_noted_deviation(curve in random::curve()) {
        let flat = curve.transformed(&Affine::from_scale(Vec3::new(1.0, 1.0, 0.0)));
        let (text, report) = written(&document([flat.clone().into()]));
        let noted = report.notes.iter().map(|note| match note.outcome {
            Outcome::Approximated { deviation_mm, .. } => deviation_mm,
            _ => 0.0,
        });
        let (noted, measured) = (noted.sum::<f64>(), distance_between(&[flat], &placed_curves(&read(text).0)));
        // The note is measured at other points than these.
        prop_assert!(measured <= 0.01 && measured <= 1.05 * noted + 1e-9, "{measured} against {noted}");
    }
}

#[test]
fn cubics_use_only_what_the_passes_left_of_the_tolerance() {
    let mut source = document([CircularArc::new(Frame::XY, 30.0, 0.0, PI / 2.0).to_nurbs().into()]);
    source
        .items
        .push(Item::new(Line::new(Vec3::new(-0.0099, 30.0, 0.0), Vec3::new(-9.0, 30.0, 0.0))));
    let join = crate::common::passes(|passes| passes.cutting.join = true);
    let (_, report) = try_export(&source, Format::Svg, &Options::default(), &join).unwrap();
    let deviations = report.notes.iter().filter_map(|note| match note.outcome {
        Outcome::Approximated { deviation_mm, .. } => Some(deviation_mm),
        _ => None,
    });
    let [joined, .., in_all] = deviations.collect::<Vec<_>>()[..] else { panic!("{report:?}") };
    assert!(joined > 0.004 && in_all > joined && in_all <= 0.01, "{joined}, {in_all}");
}
