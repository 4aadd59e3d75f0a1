//! SVG.

#[path = "../common/mod.rs"]
mod common;

mod clips;
mod css;
mod damage;
mod drawing;
mod lettering;
mod links;
mod markers;
mod paint;
mod shapes;
mod structure;
mod writing;

use common::{texts, warns};
use nurbex::geometry::Curve;

/// A file whose root has the given attributes.
fn file(attributes: &str, content: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{content}</svg>"#)
}

/// A page on which (x, y) is (x, -y) in the model, and off which a drawing may lie.
fn page(content: &str) -> String {
    file(r#"width="100mm" height="100mm" viewBox="0 -100 100 100" overflow="visible""#, content)
}

/// The curves of elements that are read without a note.
#[track_caller]
fn curves_of(content: &str) -> Vec<Curve> {
    let (document, report) = common::read(page(content));
    assert_eq!(report.notes, []);
    common::placed_curves(&document)
}
