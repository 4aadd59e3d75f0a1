//! The tree of elements to the model.

mod arc;
mod clip_paths;
mod clipping;
mod color;
mod context;
mod copies;
mod css_transform;
mod effects;
mod elements;
mod font;
mod gradients;
mod inheritance;
mod ink;
mod labels;
mod layers;
mod length;
mod links;
mod markers;
mod notes;
mod page;
mod painting;
mod path;
mod patterns;
mod pens;
mod shapes;
mod strokes;
mod styled;
mod subpaths;
mod text;
mod transform;
mod traversal;
mod vertices;
mod viewports;

use super::syntax::css::{StyleSheet, Variables};
use super::syntax::{Tree, entities, parse};
use crate::formats::{Reading, markup};
use crate::model::{Document, Error, Fault, Place, Result};

pub(crate) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Document> {
    let decoded = markup::decode(bytes, reading)?;
    let text = entities::expand(&decoded, reading)?;
    let tree = parse(&text, reading)?;
    let root = tree.root();
    if root.name != "svg" {
        return Err(Error::malformed(root.place, "the first element is not <svg>"));
    }
    reading.report.source_version = root.get("version").map(str::to_owned);
    reading.report.producer = producer(&tree);
    let sheet = StyleSheet::of(&tree, &reading.options.limits, &mut reading.report);
    let properties = sheet.properties(0, &Variables::default()).map_err(|e| e.at(root.place))?;
    let page = page::Page::of(root, &properties, reading)?;
    traversal::Traversal::new(&tree, &sheet, &page, reading).document()
}

/// The last program to save the file, as far as it says.
fn producer(tree: &Tree<'_>) -> Option<String> {
    let named = tree.comment.and_then(|comment| {
        ["Generator:", "Creator:"].iter().find_map(|label| comment.strip_prefix(label))
    });
    let named = named.and_then(|name| name.split(',').next()).map(|name| name.trim().to_owned());
    named.or_else(|| Some(format!("Inkscape {}", tree.root().get("inkscape:version")?)))
}

/// Why one element cannot be read.
fn fault(reason: impl Fault) -> Error {
    Error::malformed(Place::Nowhere, reason)
}

fn unreadable(name: &str, value: &str) -> Error {
    fault(format!("{name}=\"{}\" cannot be read", notes::shown(value)))
}
