//! What a cutter gets of a drawing.

use nurbex::geometry::{Line, Vec3};
use nurbex::model::{Cause, Dashing, Document, Item, LineType, LineWeight, Pen};
use nurbex::{Options, Passes};

/// A square of loose lines, of which the last has the pen that `pen` makes.
fn square(pen: impl FnOnce(&mut Document, &mut Pen)) -> Document {
    let mut document = Document::default();
    let corners = [Vec3::ZERO, Vec3::X, Vec3::X + Vec3::Y, Vec3::Y, Vec3::ZERO];
    document.items.extend(corners.windows(2).map(|ends| Item::new(Line::new(ends[0], ends[1]))));
    let mut last = Pen::default();
    pen(&mut document, &mut last);
    document.items[3].style.pen = document.add_pen(last);
    document
}

/// The number of curves in each item after joining, and whether a change of look was said.
fn joined(mut document: Document) -> (Vec<usize>, bool) {
    let mut passes = Passes::default();
    passes.cutting.join = true;
    let report = nurbex::prepare(&mut document, &Options::default(), &passes).unwrap();
    let counts = document.items.iter().map(|item| item.shape.curves().len()).collect();
    (counts, report.notes.iter().any(|note| note.cause == Cause::Appearance))
}

#[test]
fn a_dashed_line_is_not_joined_to_solid_ones() {
    let document = square(|document, pen| {
        pen.dashing =
            Dashing::Pattern(document.add_line_type(LineType::new("bend", vec![5.0, -3.0])));
    });
    assert_eq!(joined(document), (vec![3, 1], false));
}

#[test]
fn lines_that_show_solid_are_joined_whatever_their_pens() {
    let document = square(|document, pen| {
        pen.dashing = Dashing::Pattern(document.add_line_type(LineType::new("whole", vec![5.0])));
        pen.line_scale = 3.0;
        pen.weight = LineWeight::Millimetres(0.7);
    });
    assert_eq!(joined(document), (vec![4], true));
}

#[test]
fn a_pen_makes_no_item_larger() {
    // The size of an item in the first release.
    assert!(size_of::<Item>() <= size_of::<nurbex::model::Shape>() + 48);
}

#[test]
fn a_wide_path_that_only_grazes_a_clip_is_said() {
    for (y, is_said) in [(6, true), (9, false)] {
        let drawing = format!(
            "<nurbex version='3' unit='mm'><clip><boundary><circle radius='5'/></boundary></clip>
             <definition name='a'><point at='0 0'/>
             <path widths='4 4'><line start='-9 {y}' end='9 {y}'/></path></definition>
             <instance of='a' clip='1'/></nurbex>"
        );
        let mut passes = Passes::default();
        passes.explode = true;
        let (_, report) = nurbex::convert_bytes(
            drawing.as_bytes(),
            nurbex::Format::Xml,
            &Options::default(),
            &passes,
        )
        .unwrap();
        assert_eq!(report.notes.iter().any(|note| note.cause == Cause::Appearance), is_said);
    }
}
