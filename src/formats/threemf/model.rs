//! The model part: materials, then each object before its use, and one item to build.
//!
//! Each mesh is an object, and each definition an object of components. Model space is one too,
//! since a printer may move the items of a build apart, but not the components of an object.

use std::io::Write;

use super::objects::{Label, MATERIALS, Text};
use crate::formats::not_adapted;
use crate::formats::numbering::Numbering;
use crate::formats::paint::{Paint, paints};
use crate::geometry::Affine;
use crate::model::{Cause, Document, Item, Part, Place, Report, Result, Shape, Unit};
use crate::parallel;

/// A thread spells items of about so much [weight](Item::weight) at a time.
const CHUNK: usize = 4096;
/// The units that 3MF has, by their size in millimetres.
const UNITS: [(f64, &str); 6] = [
    (1e-3, "micron"),
    (1.0, "millimeter"),
    (10.0, "centimeter"),
    (25.4, "inch"),
    (304.8, "foot"),
    (1e3, "meter"),
];

/// One object of the model.
struct Object<'a> {
    label: Label<'a>,
    content: Content<'a>,
}

enum Content<'a> {
    Mesh(&'a Item),
    /// The id of each object that it places, and where.
    Components(Vec<(usize, Affine)>),
}

/// The id of the object at this index. The materials have the first.
fn id_of(index: usize) -> usize {
    MATERIALS + 1 + index
}

pub(super) fn write(document: &Document, out: &mut dyn Write, report: &mut Report) -> Result<()> {
    let (unit, scale) = choose_unit(document.unit, report);
    let objects = objects(document, report)?;
    let materials = materials(document);
    let mut text = Text::new(scale);
    text.opening(unit, &document.name, &materials.all);
    text.flush(out, report)?;
    let weight = |object: &Object<'_>| match &object.content {
        Content::Mesh(item) => item.weight(),
        Content::Components(components) => components.len(),
    };
    let starts = parallel::chunk_starts(objects.iter().map(weight), CHUNK);
    let spell = |chunk: usize| {
        let mut text = Text::new(scale);
        let own = &objects[starts[chunk]..starts[chunk + 1]];
        for (index, Object { label, content }) in (starts[chunk]..).zip(own) {
            match content {
                Content::Mesh(item) => text.mesh(id_of(index), label, document, item, &materials),
                Content::Components(components) => text.components(id_of(index), label, components),
            }
        }
        text
    };
    parallel::in_order(starts.len() - 1, spell, |text| text.flush(out, report))?;
    let mut text = Text::new(scale);
    text.closing(id_of(objects.len() - 1));
    text.flush(out, report)
}

/// The name of the model's unit, and the factor on every length.
fn choose_unit(unit: Unit, report: &mut Report) -> (&'static str, f64) {
    if let Some((_, name)) = UNITS.iter().find(|(size, _)| *size == unit.millimetres()) {
        return (name, 1.0);
    }
    let message = format!("3MF has no unit {unit}; the numbers are in mm, at true size");
    report.warn(Cause::TargetUnit, Place::Nowhere, message).flag("--units");
    ("millimeter", unit.millimetres())
}

/// All objects in their order. The last is model space.
fn objects<'a>(document: &'a Document, report: &mut Report) -> Result<Vec<Object<'a>>> {
    static NO_PART: Part =
        Part { number: String::new(), revision: String::new(), description: String::new() };
    let definitions = document.definitions.iter().map(|each| (&each.name, &each.part));
    let labels = definitions.chain([(&document.name, &document.part)]);
    let mut objects = Vec::new();
    let mut ids: Vec<usize> = Vec::with_capacity(document.definitions.len() + 1);
    let mut loses_names = false;
    for ((name, part), items) in labels.zip(document.item_lists()) {
        let content = match &items[..] {
            // A part that is one mesh is one object, unless that would cost the mesh its name.
            [item @ Item { shape: Shape::Mesh(_), .. }]
                if item.name.as_deref().is_none_or(|own| own == name) =>
            {
                Content::Mesh(item)
            }
            _ => {
                let mut components = Vec::with_capacity(items.len());
                for item in items {
                    let own = item.name.as_deref();
                    components.push(match &item.shape {
                        Shape::Instance(instance) => {
                            let placed = &document.definition(instance.definition).name;
                            loses_names |= own.is_some_and(|own| own != placed);
                            (ids[instance.definition.0 as usize], instance.transform)
                        }
                        Shape::Mesh(_) => {
                            let label = Label { name: own.unwrap_or(name), part: &NO_PART };
                            objects.push(Object { label, content: Content::Mesh(item) });
                            (id_of(objects.len() - 1), Affine::IDENTITY)
                        }
                        other => return Err(not_adapted(other)),
                    });
                }
                Content::Components(components)
            }
        };
        ids.push(id_of(objects.len()));
        objects.push(Object { label: Label { name, part }, content });
    }
    if loses_names {
        report.warn(Cause::Name, Place::Nowhere, "3MF names parts, but not each use of a part");
    }
    Ok(objects)
}

/// The paints of all meshes that have any.
fn materials(document: &Document) -> Numbering<Paint> {
    let mut materials = Numbering::default();
    for item in document.all_items() {
        let Shape::Mesh(mesh) = &item.shape else { continue };
        if paints(document, mesh, item.style).any(|paint| paint != Paint::NONE) {
            paints(document, mesh, item.style).for_each(|paint| _ = materials.number(paint));
        }
    }
    materials
}
