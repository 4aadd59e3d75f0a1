//! The XML form.

#[path = "../common/mod.rs"]
mod common;

mod damage;
mod drawing;
mod forms;
mod lossless;
mod saved;

use common::document_of;
use nurbex::model::{Document, Place, Shape};

const VERSION_1: &str = include_str!("version-1.xml");
/// What version 2 adds. It never changes either.
const VERSION_2: &str = include_str!("version-2.xml");
/// What version 3 adds.
const VERSION_3: &str = include_str!("version-3.xml");

/// A file with these items.
fn file(items: &str) -> String {
    format!("<nurbex version=\"1\" unit=\"mm\">\n{items}\n</nurbex>\n")
}

/// Without the positions in the source, which no file holds.
fn placeless(mut document: Document) -> Document {
    for item in document.item_lists_mut().flatten() {
        item.place = Place::Nowhere;
        if let Shape::Body(body) = &mut item.shape {
            body.edges.iter_mut().for_each(|edge| edge.place = Place::Nowhere);
            body.faces_mut().for_each(|face| face.place = Place::Nowhere);
        }
    }
    document
}
