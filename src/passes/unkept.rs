//! Warnings of the attributes of parts, faces and pens that the target format cannot hold.

use rustc_hash::FxHashSet;

use crate::formats::{Abilities, Dashes, PenLook};
use crate::model::{
    Body, Cause, Color, Document, Item, LineCap, LineJoin, LineWeight, Part, Pen, Place, Report,
    Shape, Stroke, Style,
};

/// The part numbers, revisions and descriptions of a document.
pub(crate) fn part_data(document: &Document) -> FxHashSet<Part> {
    let all = document.definitions.iter().map(|each| &each.part).chain([&document.part]);
    all.filter(|part| !part.is_empty()).cloned().collect()
}

/// Gives one warning for each kind of thing that an adapted document will lose in writing. `parts`
/// is its [`part_data`] before it was adapted, which may have expanded some parts.
pub(crate) fn warn_of_unkept(
    document: &Document,
    parts: &FxHashSet<Part>,
    target: &Abilities,
    report: &mut Report,
) {
    if target.part_data {
        if part_data(document) != *parts {
            let message =
                "a part that had to be expanded loses its number, revision and description";
            report.warn(Cause::Name, Place::Nowhere, message);
        }
    } else if !parts.is_empty() {
        let message = "only STEP and XML hold part numbers, revisions and descriptions";
        report.warn(Cause::Name, Place::Nowhere, message);
    }
    warn_of_pens(document, target, report);
    if !target.faces || target.face_looks {
        return;
    }
    let any_body = |has: &dyn Fn(&Item, &Body) -> bool| {
        document.all_items().any(|item| matches!(&item.shape, Shape::Body(body) if has(item, body)))
    };
    if any_body(&|_, body| body.has_transparency()) {
        report.warn(Cause::Appearance, Place::Nowhere, "only STEP and XML hold transparency");
    }
    let differs = |item: &Item, color: Color| color != Color::ByLayer && color != item.style.color;
    if any_body(&|item, body| body.edges.iter().any(|edge| differs(item, edge.color))) {
        report.warn(
            Cause::Appearance,
            Place::Nowhere,
            "only STEP and XML hold the colours of edges",
        );
    }
}

/// Gives one warning that names all that pens show and the target has no place for.
fn warn_of_pens(document: &Document, target: &Abilities, report: &mut Report) {
    let mut pens = document.pens.iter().chain(document.layers.iter().map(|layer| &layer.pen));
    if target.lacks.is_empty() || pens.all(|pen| *pen == Pen::default()) {
        return;
    }
    // What an instance hands on has reached its items by now.
    let drawn = document.all_items().filter(|item| item.shape.instance().is_none());
    // A mesh that is a surface has no strokes, and its faces take its transparency.
    let drawn = drawn.filter(|item| !(target.faces && matches!(item.shape, Shape::Mesh(_))));
    let styles: FxHashSet<_> = drawn.map(|item| (item.style.layer, item.style.pen)).collect();
    let strokes = styles
        .into_iter()
        .map(|(layer, pen)| document.stroke(Style { layer, pen, ..Style::default() }));
    let strokes: Vec<Stroke<'_>> = strokes.collect();
    let lost =
        target.lacks.iter().filter(|&&look| strokes.iter().any(|stroke| shows(stroke, look)));
    let names: Vec<&str> = lost.map(|&look| name_of(look)).collect();
    if !names.is_empty() {
        let message = format!("the target has no place for {}", names.join(", nor for "));
        report.warn(Cause::Appearance, Place::Nowhere, message);
    }
}

fn shows(stroke: &Stroke<'_>, look: PenLook) -> bool {
    let has_weight = matches!(stroke.weight, LineWeight::Millimetres(width) if width > 0.0);
    match look {
        PenLook::Weight => has_weight,
        PenLook::Transparency => stroke.transparency > 0.0,
        PenLook::Shape => {
            has_weight && (stroke.cap != LineCap::Round || stroke.join != LineJoin::Round)
        }
        PenLook::Offset => Dashes::of(stroke, 1.0).is_some_and(|dashes| dashes.offset != 0.0),
        PenLook::Symbols => stroke.line_type.is_some_and(|line_type| !line_type.symbols.is_empty()),
    }
}

fn name_of(look: PenLook) -> &'static str {
    match look {
        PenLook::Weight => "line weights",
        PenLook::Transparency => "the transparency of curves",
        PenLook::Shape => "the shapes of ends and corners",
        PenLook::Offset => "where dashes start",
        PenLook::Symbols => "the letters and shapes in line types",
    }
}
