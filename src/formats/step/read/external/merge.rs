//! The documents of several files as one.

use rustc_hash::FxHashMap;

use super::Contents;
use super::recolor::recolor;
use crate::formats::Reading;
use crate::formats::step::read::presentation::Cascade;
use crate::geometry::Affine;
use crate::model::{
    Dashing, Definition, DefinitionId, Document, Instance, Item, Layer, LayerId, LineTypeId, Pen,
    PenId, PenTable, Place, Shape, Unit,
};

/// The definitions of all files so far. Model space stays empty until the end.
pub(super) struct Merged {
    document: Document,
    layers: FxHashMap<String, LayerId>,
    pens: PenTable,
    /// By the name and the bits of the dashes.
    line_types: FxHashMap<(String, Vec<u64>), LineTypeId>,
    /// What the definitions count against the limit of instances.
    weight: usize,
    copies: FxHashMap<(DefinitionId, Cascade), DefinitionId>,
}

impl Merged {
    pub(super) fn new(unit: Unit) -> Merged {
        let mut document = Document::new(unit);
        // The default layer is hidden only if every file hides it.
        document.layers[0].hidden = true;
        let layers = FxHashMap::from_iter([(document.layers[0].name.clone(), LayerId::default())]);
        Merged {
            document,
            layers,
            pens: PenTable::default(),
            line_types: FxHashMap::default(),
            weight: 0,
            copies: FxHashMap::default(),
        }
    }

    pub(super) fn weight(&self) -> usize {
        self.weight
    }

    /// Takes over the pens and line types of one file, and returns the new number of each pen.
    pub(super) fn pens_of(&mut self, file: &Document) -> Vec<PenId> {
        let mut line_types = Vec::with_capacity(file.line_types.len());
        for mut line_type in file.line_types.iter().cloned() {
            line_type.dashes.iter_mut().for_each(|length| *length *= file.line_scale);
            let bits = line_type.dashes.iter().map(|length| length.to_bits()).collect();
            let known = self.line_types.entry((line_type.name.clone(), bits));
            line_types.push(*known.or_insert_with(|| self.document.add_line_type(line_type)));
        }
        let renumbered = |pen: &Pen| match pen.dashing {
            Dashing::Pattern(id) => {
                Pen { dashing: Dashing::Pattern(line_types[id.0 as usize]), ..*pen }
            }
            _ => *pen,
        };
        file.pens.iter().map(|pen| self.pens.id(renumbered(pen))).collect()
    }

    /// Appends the document of one file, and returns the definition of its model space. `parts` has
    /// what each of its stubs stands for, by the stub's list, and `pens` the new number of each pen.
    pub(super) fn append(
        &mut self,
        file: Document,
        pens: &[PenId],
        parts: &FxHashMap<usize, Vec<(DefinitionId, Place)>>,
    ) -> DefinitionId {
        let accuracies = self.document.accuracy.into_iter().chain(file.accuracy);
        self.document.accuracy = accuracies.reduce(f64::max);
        let layers: Vec<LayerId> = file.layers.iter().map(|layer| self.layer(layer)).collect();
        let top = Definition { name: file.name, part: file.part, items: file.items };
        let mut ids: Vec<DefinitionId> = Vec::new();
        for (list, mut definition) in file.definitions.into_iter().chain([top]).enumerate() {
            for item in &mut definition.items {
                let own = item.style.layer.0 as usize;
                item.style.layer = layers[own];
                item.style.pen = pens[item.style.pen.0 as usize];
                item.style.hidden |=
                    file.layers[own].hidden && !self.document.layer(layers[own]).hidden;
                if let Shape::Instance(instance) = &mut item.shape {
                    instance.definition = ids[instance.definition.0 as usize];
                }
                self.weight += item.weight();
            }
            ids.push(self.add(definition, parts.get(&list).map_or(&[], Vec::as_slice)));
        }
        ids[ids.len() - 1]
    }

    /// Adds a definition that places `parts`. A stub whose names agree with those of its only part
    /// is replaced by that part. Otherwise it stays as an assembly around the part, so that neither
    /// name is lost.
    fn add(&mut self, mut definition: Definition, parts: &[(DefinitionId, Place)]) -> DefinitionId {
        if let [(id, _)] = *parts
            && absorb(&mut self.document.definitions[id.0 as usize], &definition)
        {
            return id;
        }
        let place = |&(id, place): &(DefinitionId, Place)| Item {
            place,
            ..Item::new(Instance::new(id, Affine::IDENTITY))
        };
        definition.items.extend(parts.iter().map(place));
        self.document.add_definition(definition)
    }

    /// A definition as it looks in `cascade`: itself, or a copy.
    pub(super) fn recolored(&mut self, id: DefinitionId, cascade: Cascade) -> DefinitionId {
        if cascade == Cascade::default() {
            return id;
        }
        if let Some(&known) = self.copies.get(&(id, cascade)) {
            return known;
        }
        let mut copy = self.document.definition(id).clone();
        for item in &mut copy.items {
            recolor(item, cascade);
            if let Shape::Instance(instance) = &mut item.shape {
                instance.definition = self.recolored(instance.definition, cascade);
            }
            self.weight += item.weight();
        }
        let is_same = copy == *self.document.definition(id);
        let made = if is_same { id } else { self.document.add_definition(copy) };
        self.copies.insert((id, cascade), made);
        made
    }

    /// The layer of this name. It is hidden while all files hide it; after that its items are.
    fn layer(&mut self, layer: &Layer) -> LayerId {
        let document = &mut self.document;
        let id = *self
            .layers
            .entry(layer.name.clone())
            .or_insert_with(|| document.add_layer(layer.clone()));
        if document.layer(id).hidden && !layer.hidden {
            document.layers[id.0 as usize].hidden = false;
            let members = document.item_lists_mut().flatten().filter(|item| item.style.layer == id);
            members.for_each(|item| item.style.hidden = true);
        }
        id
    }

    /// Of the products that `whole` places, the one with this part number.
    pub(super) fn member_numbered(
        &self,
        whole: DefinitionId,
        number: &str,
    ) -> Option<DefinitionId> {
        self.document.definition(whole).items.iter().find_map(|item| {
            let Shape::Instance(Instance { definition: id, .. }) = item.shape else { return None };
            let member = self.document.definition(id);
            (member.part.number_or(&member.name) == number).then_some(id)
        })
    }

    /// The document whose model space is the definition `top`.
    pub(super) fn finish(mut self, top: DefinitionId) -> Document {
        let top = std::mem::take(&mut self.document.definitions[top.0 as usize]);
        Document {
            name: top.name,
            part: top.part,
            items: top.items,
            pens: self.pens.pens,
            ..self.document
        }
    }
}

/// Gives `part` what only its stub knows of it, unless the two contradict each other.
fn absorb(part: &mut Definition, stub: &Definition) -> bool {
    let pairs = [
        (&mut part.name, &stub.name),
        (&mut part.part.number, &stub.part.number),
        (&mut part.part.revision, &stub.part.revision),
        (&mut part.part.description, &stub.part.description),
    ];
    let agree = pairs.iter().all(|(own, other)| own.is_empty() || other.is_empty() || own == other);
    for (own, other) in pairs.into_iter().filter(|(own, _)| agree && own.is_empty()) {
        own.clone_from(other);
    }
    agree
}

/// Makes every place of what was read a place in the part file of this number and name.
pub(super) fn mark_places(
    contents: &mut Contents,
    reading: &mut Reading<'_>,
    number: u32,
    name: &str,
) {
    let mark = |place: &mut Place| {
        if let Place::StepId(id) = *place {
            *place = Place::InPartFile(number, id);
        }
    };
    for item in contents.document.item_lists_mut().flatten() {
        mark(&mut item.place);
        if let Shape::Body(body) = &mut item.shape {
            body.edges.iter_mut().for_each(|edge| mark(&mut edge.place));
            body.faces_mut().for_each(|face| mark(&mut face.place));
        }
    }
    contents
        .stubs
        .iter_mut()
        .flat_map(|stub| &mut stub.files)
        .for_each(|name| mark(&mut name.place));
    for stored in reading.stored.iter_mut().flatten() {
        mark(&mut stored.place);
        mark(&mut stored.owner);
    }
    for note in &mut reading.report.notes {
        mark(&mut note.place);
        note.part_file = Some(name.into());
    }
}
