//! From a document to an AP214 file, or an AP242 one if it has meshes.
//!
//! Geometry is written in parallel chunks. Each chunk gets a range of ids from an upper bound on
//! the instances that its items take, so the ids may have gaps but do not depend on the number of
//! threads. The products and the presentation follow, since they refer to those ids.

mod bodies;
mod curves;
mod identity;
mod instances;
mod meshes;
mod pens;
mod presentation;
mod products;
mod surfaces;
mod validation;

use std::io::Write;

use instances::{Id, Instances};
use presentation::Styled;
use products::Written;

use super::syntax::push_string;
use crate::formats::Options;
use crate::formats::timestamp::calendar;
use crate::model::{Accuracy, Document, Item, Report, Result, Shape};
use crate::parallel::in_order;

/// The strings of the header hold at most so many characters.
const MAX_HEADER_CHARS: usize = 256;
/// A chunk ends with the item that brings it to so many instances.
const CHUNK: u64 = 8192;

/// How a file names its application protocol.
struct Protocol {
    schema: &'static str,
    application: &'static str,
    name: &'static str,
    year: usize,
}

const AP214: Protocol = Protocol {
    schema: "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }",
    application: "core data for automotive mechanical design processes",
    name: "automotive_design",
    year: 2000,
};
const AP242: Protocol = Protocol {
    schema: "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }",
    application: "managed model based 3d engineering",
    name: "ap242_managed_model_based_3d_engineering",
    year: 2014,
};

pub(in crate::formats) fn write(
    document: &Document,
    options: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let protocol = if meshes::has_meshes(document) { &AP242 } else { &AP214 };
    out.write_all(&header(document, protocol, options))?;
    let mut text = Instances::new(1);
    let contexts = products::contexts(&mut text, document, protocol);
    text.flush(out)?;
    let accuracy =
        Accuracy::new(document.accuracy, document.unit, options.tolerance, &options.limits);
    let items: Vec<&Item> = document.all_items().collect();
    // Each chunk numbers its instances from where the one before can at most have ended.
    let mut starts = vec![(0, text.next_id())];
    let mut next = text.next_id();
    for (index, item) in items.iter().enumerate() {
        next += max_instances(&item.shape);
        if next - starts[starts.len() - 1].1 >= CHUNK || index + 1 == items.len() {
            starts.push((index + 1, next));
        }
    }
    let write_chunk = |chunk: usize| {
        let (from, first_id) = starts[chunk];
        let (to, end_id) = starts[chunk + 1];
        let mut text = Instances::new(first_id);
        let mut styled = Vec::new();
        text.reserve(end_id - first_id);
        let written: Vec<Written> = items[from..to]
            .iter()
            .map(|item| text.item(document, item, &contexts, &accuracy, &mut styled))
            .collect();
        assert!(text.next_id() <= end_id, "a chunk used more ids than were set aside");
        (text, written, styled)
    };
    let mut written = Vec::with_capacity(items.len());
    let mut styled = Vec::new();
    in_order(starts.len() - 1, write_chunk, |(mut text, mut more_written, mut more_styled)| {
        written.append(&mut more_written);
        styled.append(&mut more_styled);
        text.flush(out)
    })?;
    let mut text = Instances::new(next);
    let identities = identity::identities(document, report);
    let validator = options
        .validation_properties
        .then(|| validation::Validator::new(&mut text, document, contexts.units[0], report));
    products::write(&mut text, document, &identities, &written, &contexts, validator, out)?;
    presentation::write(&mut text, document, &styled, contexts.geometric, out)?;
    text.flush(out)?;
    Ok(out.write_all(b"ENDSEC;\nEND-ISO-10303-21;\n")?)
}

fn header(document: &Document, protocol: &Protocol, options: &Options) -> Vec<u8> {
    let mut text = b"ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME(".to_vec();
    push_string(&mut text, &document.name.chars().take(MAX_HEADER_CHARS).collect::<String>());
    let [year, month, day, hour, minute, second] = calendar(options.timestamp);
    let program = concat!("nurbex ", env!("CARGO_PKG_VERSION"));
    let schema = protocol.schema;
    let rest = format!(
        ",'{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}',(''),(''),'{program}','{program}','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
    );
    [text, rest.into_bytes()].concat()
}

/// A bound on the number of instances that a shape takes.
fn max_instances(shape: &Shape) -> u64 {
    match shape {
        Shape::Body(body) => bodies::max_instances(body),
        Shape::Mesh(mesh) => meshes::max_instances(mesh),
        Shape::Curve(curve) => curves::max_instances(curve),
        _ => 4 + shape.curves().iter().map(|curve| curves::max_instances(curve) + 1).sum::<u64>(),
    }
}

impl Instances {
    /// Writes the geometry of one item, and adds its styles to `styled`.
    fn item(
        &mut self,
        document: &Document,
        item: &Item,
        contexts: &products::Contexts,
        accuracy: &Accuracy,
        styled: &mut Vec<Styled>,
    ) -> Written {
        let name = item.name.as_deref().unwrap_or_default();
        let is_point = |curves: &[_]| curves.iter().all(curves::has_no_length);
        let (id, written): (Id, fn(Id) -> Written) = match &item.shape {
            Shape::Instance(instance) => {
                let map = &instance.transform;
                let frame = crate::geometry::Frame {
                    origin: map.translation,
                    x: map.matrix3.x_axis,
                    y: map.matrix3.y_axis,
                };
                return Written::Placement(self.placement(&frame));
            }
            Shape::Body(body) => {
                let (id, members) = self.body(body, name, contexts.parametric, accuracy);
                presentation::style_body(body, item.style, id, &members, styled);
                return match body.solid {
                    _ if !bodies::suits_its_representation(body, accuracy) => Written::Plain(id),
                    true => Written::Solid(id),
                    false => Written::Shell(id),
                };
            }
            Shape::Point(point) => (self.named_point(name, *point), Written::Wire),
            Shape::Text(text) => (self.named_point(name, text.position), Written::Wire),
            Shape::Mesh(mesh) => return Written::Mesh(self.mesh(document, item, mesh, styled)),
            Shape::Region(_) | Shape::Annotation(_) => {
                unreachable!("the abilities of STEP rule out a {}", item.shape.kind())
            }
            shape if is_point(shape.curves()) => {
                (self.named_point(name, shape.curves()[0].start()), Written::Wire)
            }
            Shape::Path(path) => (self.path(name, path), Written::Wire),
            Shape::Curve(curve) => (self.free_curve(name, curve), Written::Wire),
        };
        let kind = match &item.shape {
            shape if is_point(shape.curves()) => presentation::Kind::Point,
            _ => presentation::Kind::Curve,
        };
        styled.push(Styled::item(id, kind, item.style));
        written(id)
    }
}
