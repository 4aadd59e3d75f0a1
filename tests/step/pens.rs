//! The fonts and widths of curves.

use nurbex::geometry::{Line, Vec3};
use nurbex::model::LineWeight::{self, Default as Thin, Millimetres};
use nurbex::model::{Color, LineCap, Unit};
use nurbex::{Format, Options, Passes};

use crate::common::{self, give_pen, losses, strokes, warns};
use crate::solids::can;
use crate::{document, part};

pub const DASHED: &str = "DRAUGHTING_PRE_DEFINED_CURVE_FONT('dashed')";
const SOLID: &str = "DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')";
const PATTERN: &str = "CURVE_STYLE_FONT('fold',({CURVE_STYLE_FONT_PATTERN(6.,2.)},{CURVE_STYLE_FONT_PATTERN(1.,2.)}))";

/// A styled item that gives `target` a font and a width.
pub fn styled(target: &str, font: &str, width: &str) -> String {
    let style = format!("{{CURVE_STYLE('',{{{font}}},{width},{{COLOUR_RGB('',1.,0.,0.)}})}}");
    format!("\nSTYLED_ITEM('',({{PRESENTATION_STYLE_ASSIGNMENT(({style}))}}),{target})\n")
}

fn circle(font: &str, width: &str) -> String {
    format!("a = CIRCLE('',@xy,1.)\nit = GEOMETRIC_CURVE_SET('',(@a)){}", styled("@a", font, width))
}

fn stroke_of(font: &str, width: &str) -> (Vec<f64>, LineWeight) {
    strokes(&document(&circle(font, width))).remove(0)
}

#[test]
fn fonts_are_predefined_or_patterns_and_may_be_scaled() {
    let scaled = |font: &str| format!("CURVE_STYLE_FONT_AND_SCALING('',{{{font}}},0.5)");
    for (font, dashes) in [
        (SOLID.to_owned(), &[][..]),
        (DASHED.to_owned(), &[4.0, -1.5]),
        (DASHED.replace("dashed", "chain"), &[7.0, -1.0, 1.0, -1.0]),
        (PATTERN.to_owned(), &[6.0, -2.0, 1.0, -2.0]),
        (scaled(PATTERN), &[3.0, -1.0, 0.5, -1.0]),
        (scaled(DASHED), &[2.0, -0.75]),
    ] {
        assert_eq!(stroke_of(&font, "$").0, dashes, "{font}");
    }
}

#[test]
fn a_customary_width_is_the_default_weight() {
    for (width, weight) in [
        ("POSITIVE_LENGTH_MEASURE(0.7)", Millimetres(0.7)),
        ("{LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.02),@inch)}", Millimetres(0.508)),
        ("POSITIVE_LENGTH_MEASURE(0.1)", Thin),
        ("POSITIVE_LENGTH_MEASURE(2.E-2)", Thin),
        ("DESCRIPTIVE_MEASURE('by layer')", Thin),
    ] {
        assert_eq!(stroke_of(SOLID, width).1, weight, "{width}");
    }
    let (source, report) = common::read(part(&circle(SOLID, "POSITIVE_LENGTH_MEASURE(350.)")));
    assert!(strokes(&source)[0].1 == Thin && warns(&report, "widths"));
}

#[test]
fn a_font_that_cannot_be_read_is_a_loss_and_stays_dashed() {
    for font in [DASHED.replace("dashed", "wavy"), PATTERN.replace("6.", "-6.")] {
        let (source, report) = common::read(part(&circle(&font, "$")));
        assert_eq!(
            losses(&report),
            ["line font, #1: its pattern cannot be read, so plain dashes stand in"]
        );
        assert_eq!(strokes(&source)[0].0, [4.0, -1.5]);
    }
}

#[test]
fn pens_come_back_in_any_unit_without_gaining_a_colour() {
    for unit in [Unit::MILLIMETRE, Unit::INCH, Unit::METRE] {
        let mut source = common::document_of([Line::new(Vec3::ZERO, Vec3::X); 4]);
        source.unit = unit;
        give_pen(&mut source, 0, &[5.0, -3.0, 0.0, -3.0], |pen| pen.weight = Millimetres(0.35));
        give_pen(&mut source, 1, &[4.0, -1.5], |pen| pen.line_scale = 1.0 / unit.millimetres());
        give_pen(&mut source, 2, &[], |pen| pen.weight = Millimetres(0.1));
        let bytes = common::write(&source, Format::Step);
        let text = String::from_utf8_lossy(&bytes);
        assert!(
            text.contains(DASHED) && text.contains("CURVE_STYLE_FONT_PATTERN(5.,3.)"),
            "{text}"
        );
        let (back, report) = common::read(&bytes);
        assert_eq!((strokes(&back), report.notes), (strokes(&source), vec![]));
        assert!(back.items.iter().all(|item| item.style.color == Color::ByLayer));
    }
}

#[test]
fn the_edges_of_a_body_keep_its_pen() {
    let source = document(&(can() + &styled("@it", DASHED, "POSITIVE_LENGTH_MEASURE(0.5)")));
    let back = common::round_trip(&source, Format::Step);
    let (edges, _) = common::prepared(back, |passes| passes.edges_only = true);
    assert_eq!(strokes(&edges), vec![(vec![4.0, -1.5], Millimetres(0.5)); 3]);
}

#[test]
fn the_ends_of_a_wide_line_are_a_warning() {
    let mut source = common::document_of([Line::new(Vec3::ZERO, Vec3::X)]);
    give_pen(&mut source, 0, &[], |pen| (pen.weight, pen.cap) = (Millimetres(1.0), LineCap::Butt));
    let (_, report) =
        common::try_export(&source, Format::Step, &Options::default(), &Passes::default()).unwrap();
    assert!(report.notes.len() == 1 && warns(&report, "ends"));
}
