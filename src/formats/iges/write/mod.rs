//! From a document to an IGES 5.3 file.
//!
//! Entities point to each other by sequence number, and a directory entry counts its parameter
//! lines, so nothing can be written out until all before it is known. To use all cores nonetheless,
//! there are three passes. Chunks of items become free-format text in parallel, with placeholders
//! for their pointers (`entities`). The chunks then get their numbers in order (`numbering`). Last,
//! they are laid out in 80 columns in parallel (`sections`). The bytes do not depend on the number
//! of threads.

mod attributes;
mod context;
mod curves;
mod entities;
mod fonts;
mod numbering;
mod regions;
mod sections;
mod solids;
mod surfaces;
mod trimmed;

use std::borrow::Cow;
use std::io::Write;

use attributes::Tables;
use context::Context;
use entities::{Attributes, Entities, Pointer, Status};

use super::UNITS;
use crate::formats::Options;
use crate::geometry::{Affine, Mat3, Vec3, similarity_scale};
use crate::model::{
    Accuracy, Cause, Document, Error, Instance, Item, Place, Report, Result, Shape, Unit,
};
use crate::parallel::{chunk_starts, in_order};

/// About so many curves make one piece of work.
const CURVES_PER_CHUNK: usize = 1024;

/// An edge, with its share of the faces, is about as much work as so many curves.
const CURVES_PER_EDGE: usize = 4;

pub(in crate::formats) fn write(
    document: &Document,
    options: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let document = in_known_unit(document, report)?;
    let document = document.as_ref();
    let mut opening = Entities::default();
    let tables = Tables::write(document, &mut opening);
    let accuracy =
        Accuracy::new(document.accuracy, document.unit, options.tolerance, &options.limits);
    let context = Context {
        document,
        tables: &tables,
        accuracy,
        limits: &options.limits,
        as_trimmed_surfaces: options.iges_faces,
    };
    let items: Vec<(usize, &Item)> = document
        .item_lists()
        .enumerate()
        .flat_map(|(list, items)| items.iter().map(move |item| (list, item)))
        .collect();
    let starts = chunk_starts(items.iter().map(|(_, item)| work_of(item)), CURVES_PER_CHUNK);
    let write_chunk = |chunk: usize| -> Result<_> {
        let mut entities = Entities::default();
        let mut members = Vec::new();
        let mut notes = Report::default();
        for &(list, item) in &items[starts[chunk]..starts[chunk + 1]] {
            let is_member = list < document.definitions.len();
            entities.item(item, is_member, &context, &mut notes, &mut |pointer| {
                members.extend(is_member.then_some((list, pointer)))
            })?;
        }
        entities.close();
        Ok((entities, members, notes))
    };
    // The subfigures stand right after the tables, so that instances know where to point. Their own
    // lists are written once their members have numbers.
    let mut next = tables.subfigure(document.definitions.len());
    let mut parts = vec![opening.number_from(1)];
    let mut members = vec![Vec::new(); document.definitions.len()];
    in_order(starts.len() - 1, write_chunk, |chunk| {
        let (entities, found, notes) = chunk?;
        found.into_iter().for_each(|(list, pointer)| {
            members[list].push(Pointer::Absolute(pointer.resolve(next)))
        });
        let part = entities.number_from(next);
        next += 2 * part.len();
        parts.push(part);
        report.absorb(notes);
        Ok::<(), Error>(())
    })?;
    parts.insert(1, subfigures(document, &members).number_from(tables.subfigure(0)));
    sections::write(document, options, &parts, out)
}

/// The work of writing an item, counted in curves.
fn work_of(item: &Item) -> usize {
    match &item.shape {
        Shape::Body(body) => CURVES_PER_EDGE * body.edges.len(),
        shape => shape.curves().len().max(1),
    }
}

/// The document, in millimetres if IGES has no flag for its unit.
fn in_known_unit<'a>(document: &'a Document, report: &mut Report) -> Result<Cow<'a, Document>> {
    if UNITS.iter().any(|unit| unit.2 == document.unit.millimetres()) {
        return Ok(Cow::Borrowed(document));
    }
    report
        .warn(
            Cause::TargetUnit,
            Place::Nowhere,
            format!("IGES has no unit {}; the numbers are in mm, at true size", document.unit),
        )
        .flag("--units");
    let mut scaled = Document { unit: Unit::MILLIMETRE, ..document.clone() };
    scaled.scale(document.unit.millimetres())?;
    Ok(Cow::Owned(scaled))
}

/// The subfigure definitions (308), given the pointers to the members of each.
fn subfigures(document: &Document, members: &[Vec<Pointer>]) -> Entities {
    let mut entities = Entities::default();
    let mut depths = Vec::new();
    for (definition, members) in document.definitions.iter().zip(members) {
        let below = |item: &Item| match &item.shape {
            Shape::Instance(instance) => depths[instance.definition.0 as usize] + 1,
            _ => 0,
        };
        let depth: usize = definition.items.iter().map(below).max().unwrap_or(0);
        depths.push(depth);
        let mut entity = entities.begin(308, 0);
        entity.push(depth).push(definition.name.as_str()).list(members);
        entity.end(&Attributes::of(Status::Definition));
    }
    entities
}

impl Entities {
    /// Writes an item, and hands on each entity that stands for it.
    fn item(
        &mut self,
        item: &Item,
        is_member: bool,
        context: &Context<'_>,
        notes: &mut Report,
        found: &mut dyn FnMut(Pointer),
    ) -> Result<()> {
        let status = if is_member { Status::Dependent } else { Status::Independent };
        let attributes = context.tables.attributes(
            context.document,
            item.style,
            status,
            self.name(item.name.as_deref()),
        );
        match &item.shape {
            Shape::Point(point) => found(self.point(*point, &attributes)),
            Shape::Text(text) => found(self.point(text.position, &attributes)),
            Shape::Curve(curve) => found(self.curve(curve, &attributes)),
            Shape::Path(path) => found(self.path(path, &attributes)),
            Shape::Instance(instance) => {
                found(self.instance(instance, context.tables, &attributes))
            }
            Shape::Body(body) if context.as_trimmed_surfaces => {
                self.trimmed_surfaces(body, &attributes, context, notes, found)?
            }
            Shape::Body(body) => self.body(body, &attributes, context, found),
            other => return Err(crate::formats::not_adapted(other).at(item.place)),
        }
        Ok(())
    }

    fn instance(
        &mut self,
        instance: &Instance,
        tables: &Tables,
        attributes: &Attributes,
    ) -> Pointer {
        let scale = similarity_scale(&instance.transform).unwrap_or(1.0);
        let turn = Affine { matrix3: instance.transform.matrix3 / scale, ..instance.transform };
        let is_turned = turn.matrix3 != Mat3::IDENTITY;
        let matrix = is_turned.then(|| self.matrix(&turn));
        let mut entity = self.begin(408, 0);
        entity.push(Pointer::Absolute(tables.subfigure(instance.definition.0 as usize)));
        entity.push(if is_turned { Vec3::ZERO } else { turn.translation }).push(scale);
        entity.end(&Attributes { matrix, ..*attributes })
    }
}
