//! Which definitions of a document with annotation are blocks, and what they are called.
//!
//! Only dimensions and tables have their drawing as a block. An arrowhead's block must be 1 long, so
//! after a change of unit it gets a copy of that size.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::super::super::annotation::{Field, Kind, Values, arrows};
use super::super::names::Table;
use crate::formats::DxfVersion;
use crate::geometry::{Affine, Vec3};
use crate::model::{Annotation, AnnotationKind, Color, Document, Item, Property, Shape, Value};

#[derive(Default)]
pub(super) struct Blocks {
    /// For each definition, whether it is a block. Empty if all are.
    is_block: Vec<bool>,
    /// The blocks that follow the definitions, each the copy of an arrowhead.
    pub(super) copies: Vec<Vec<Item>>,
    /// The block of each arrowhead, by its name and the bits of the unit length.
    arrows: BTreeMap<(String, u64), Option<usize>>,
    /// The letter of each block whose name is a star, a letter and a number.
    letters: FxHashMap<usize, char>,
}

impl Blocks {
    pub(super) fn note_drawing(&mut self, annotation: &Annotation) {
        let index = annotation.drawing.definition.0 as usize;
        self.letters.extend(block_letter(annotation).map(|letter| (index, letter)));
    }

    pub(super) fn note_arrows(&mut self, properties: &[Property], fields: &[Field], unit: f64) {
        for property in properties {
            let kind = || fields.iter().find(|own| *own.name == *property.name).map(|own| own.kind);
            match &property.value {
                Value::Definition(name)
                    if !name.is_empty() && matches!(kind(), Some(Kind::Arrow)) =>
                {
                    self.arrows.insert((name.clone(), unit.to_bits()), None);
                }
                Value::Group(members) => {
                    if let Some(Kind::Group(fields) | Kind::Bracket(fields)) = kind() {
                        self.note_arrows(members, fields, unit);
                    }
                }
                _ => {}
            }
        }
    }

    /// Programs also look for the standard arrowheads by name, where nothing points to their blocks.
    pub(super) fn note_standard_arrows(&mut self, document: &Document, unit: f64) {
        let names = document.definitions.iter().map(|definition| &definition.name);
        let standard = names.filter(|name| name.starts_with('_') && arrows::shapes(name).is_some());
        self.arrows.extend(standard.map(|name| ((name.clone(), unit.to_bits()), None)));
    }

    /// Decides on all blocks once everything is noted, and returns their names as written.
    pub(super) fn settle(
        &mut self,
        document: &Document,
        version: DxfVersion,
        scale: f64,
    ) -> Vec<String> {
        self.is_block = vec![false; document.definitions.len()];
        // Arrowheads get their names first, since a CAD program knows the standard ones by them.
        let mut table = Table::new(version);
        let mut names = self.make_arrows(document, scale, &mut table);
        let is_block = &mut self.is_block;
        mark_placed(document, self.copies.iter().flatten().chain(&document.items), is_block);
        for (index, definition) in document.definitions.iter().enumerate().rev() {
            if is_block[index] {
                mark_placed(document, definition.items.iter(), is_block);
            }
        }
        for (index, definition) in document.definitions.iter().enumerate() {
            names[index].get_or_insert_with(|| match self.letters.get(&index) {
                _ if !is_block[index] => String::new(),
                Some(letter) => format!("*{letter}{}", index + 1),
                None => table.add(&definition.name, "BLOCK"),
            });
        }
        names.iter().flatten().map(|name| table.spell(name)).collect()
    }

    /// Finds or makes the block of each arrowhead. Returns the name of every block that is one.
    fn make_arrows(
        &mut self,
        document: &Document,
        scale: f64,
        table: &mut Table,
    ) -> Vec<Option<String>> {
        let mut names = vec![None; document.definitions.len()];
        let numbered = document.definitions.iter().enumerate().rev();
        let by_name: FxHashMap<&str, usize> =
            numbered.map(|(index, own)| (own.name.as_str(), index)).collect();
        for ((name, unit), block) in &mut self.arrows {
            let unit = f64::from_bits(*unit);
            let held = by_name.get(name.as_str()).copied();
            let items = held.map(|index| &document.definitions[index].items[..]);
            if let Some(index) = held.filter(|_| unit == 1.0) {
                self.is_block[index] = true;
                names[index] = Some(table.add(name, "BLOCK"));
                *block = held;
            } else if let Some(items) = arrow_copy(name, items, unit, scale) {
                *block = Some(names.len());
                names.push(Some(table.add(name, "BLOCK")));
                self.copies.push(items);
            }
        }
        names
    }

    /// The items of each block, with its index among the names.
    pub(super) fn all<'p>(
        &'p self,
        document: &'p Document,
    ) -> impl Iterator<Item = (usize, &'p Vec<Item>)> {
        let all =
            document.definitions.iter().map(|definition| &definition.items).chain(&self.copies);
        all.enumerate().filter(|&(index, _)| self.has(index))
    }

    pub(super) fn has(&self, index: usize) -> bool {
        self.is_block.get(index) != Some(&false)
    }

    pub(super) fn arrow(&self, name: &str, unit: f64) -> Option<usize> {
        *self.arrows.get(&(name.to_owned(), unit.to_bits()))?
    }
}

/// What the name of the drawing's block begins with after its star, if it has one.
fn block_letter(annotation: &Annotation) -> Option<char> {
    match annotation.kind {
        AnnotationKind::Dimension => Some('D'),
        AnnotationKind::Table => Some('T'),
        _ => None,
    }
}

/// The definition called `name` among those that the drawing of `annotation` places.
pub(super) fn placed_block(
    annotation: &Annotation,
    name: &str,
    document: &Document,
) -> Option<usize> {
    let items = &document.definition(annotation.drawing.definition).items;
    let mut placed = items.iter().filter_map(|item| Some(item.shape.instance()?.definition));
    placed
        .rfind(|&id| document.definition(id).name.eq_ignore_ascii_case(name))
        .map(|id| id.0 as usize)
}

/// The block at the end of a multileader.
pub(super) fn content_block(annotation: &Annotation, document: &Document) -> Option<usize> {
    let block = Values::of(&annotation.properties).group("context").groups("block").next()?;
    placed_block(annotation, block.text("block"), document)
}

/// Marks the definitions that `items` need as blocks.
fn mark_placed<'d>(
    document: &Document,
    items: impl Iterator<Item = &'d Item>,
    is_block: &mut [bool],
) {
    for item in items {
        let block = match &item.shape {
            Shape::Annotation(own) if block_letter(own).is_none() => content_block(own, document),
            shape => shape.instance().map(|instance| instance.definition.0 as usize),
        };
        block.into_iter().for_each(|index| is_block[index] = true);
    }
}

/// The items of an arrowhead that is 1 long once the writer has applied `scale`: those that the
/// document holds, which would be `unit` long, or else those of the standard one of this name.
fn arrow_copy(name: &str, held: Option<&[Item]>, unit: f64, scale: f64) -> Option<Vec<Item>> {
    let by_block = |shape| {
        let mut item = Item::new(shape);
        item.style.color = Color::ByBlock;
        item
    };
    let (mut items, size) = match held {
        Some(held) => (held.to_vec(), unit),
        None => (arrows::shapes(name)?.into_iter().map(by_block).collect(), scale),
    };
    let map = Affine::from_scale(Vec3::splat(1.0 / size));
    // Annotation could not take the new size, since it has that of its style.
    items.retain(|item| !matches!(item.shape, Shape::Annotation(_)));
    items.retain_mut(|item| item.shape.transform(&map).is_ok());
    Some(items)
}
