//! A document to tags: the root, layers, definitions and items.

mod body;
mod curve;
mod drawing;
mod printer;
mod spline;

use std::io::Write;

pub(super) use printer::Printer;
use rustc_hash::FxHashSet;

use super::DEFAULT_LAYER;
use super::drawing::{self as elements, Element};
use crate::formats::{Options, XmlForm, markup};
use crate::geometry::Vec3;
use crate::model::{
    Document, Instance, Item, Layer, LayerId, Part, PenId, Place, Report, Result, Shape,
};
use crate::parallel;

/// Items that one thread prints at a time.
const CHUNK: usize = 512;

/// What the printing of every item needs.
struct Plan {
    form: Option<XmlForm>,
    millimetres: f64,
    /// The id of each layer.
    layers: Vec<String>,
    /// The id of each definition.
    definitions: Vec<String>,
}

struct Writer<'a> {
    out: Printer,
    plan: &'a Plan,
    report: Report,
    /// The item whose name and style go on the next element.
    pending: Option<&'a Item>,
    /// The place of the item, edge or face that is being printed, for notes.
    place: Place,
}

pub(in crate::formats) fn write(
    document: &Document,
    options: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let later_layers = document.layers.iter().skip(1).map(|layer| layer.name.as_str());
    let plan = Plan {
        form: options.form,
        millimetres: document.unit.millimetres(),
        layers: unique_ids([DEFAULT_LAYER].into_iter().chain(later_layers)),
        definitions: unique_ids(
            document.definitions.iter().map(|definition| definition.name.as_str()),
        ),
    };
    let mut head = Writer::new(root(document), &plan);
    head.tables(document)?;
    head.layers(document)?;
    let mut outer = head.out;
    let mut items = |outer: &mut Printer, items: &[Item]| {
        outer.end_tag();
        out.write_all(&std::mem::take(&mut outer.bytes))?;
        write_items(items, outer.depth(), &plan, out, report)
    };
    for (definition, id) in document.definitions.iter().zip(&plan.definitions) {
        write_part(open_named(&mut outer, "definition", &definition.name, id), &definition.part);
        items(&mut outer, &definition.items)?;
        outer.close();
    }
    items(&mut outer, &document.items)?;
    outer.close();
    Ok(out.write_all(&outer.bytes)?)
}

/// The root element, still open.
fn root(document: &Document) -> Printer {
    let mut outer = Printer::default();
    outer.bytes.extend_from_slice(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    outer
        .open("nurbex")
        .whole("version", oldest_version(document))
        .text("unit", &document.unit.to_string());
    outer.optional("name", Some(document.name.as_str()).filter(|name| !name.is_empty()));
    write_part(&mut outer, &document.part);
    if let Some(accuracy) =
        document.accuracy.filter(|accuracy| (0.0..f64::INFINITY).contains(accuracy))
    {
        outer.real("accuracy", accuracy);
    }
    // Without line types the scale means nothing, and would raise the version.
    if document.line_scale != 1.0 && !document.line_types.is_empty() {
        outer.real("line-scale", document.line_scale);
    }
    outer
}

/// The oldest version of the form that holds all of the document.
fn oldest_version(document: &Document) -> usize {
    let has_looks = |item: &Item| matches!(&item.shape, Shape::Body(body) if body.has_edge_colors() || body.has_transparency());
    let has_layers_off = document.layers.iter().any(|layer| layer.only_off);
    if drawing::is_whole_drawing(document) {
        3
    } else if has_layers_off || document.has_part_data() || document.all_items().any(has_looks) {
        2
    } else {
        1
    }
}

fn write_part(out: &mut Printer, part: &Part) {
    let Part { number, revision, description } = part;
    for (key, text) in
        [("part-number", number), ("revision", revision), ("description", description)]
    {
        out.optional(key, Some(text.as_str()).filter(|text| !text.is_empty()));
    }
}

fn open_named<'p>(
    out: &'p mut Printer,
    element: &'static str,
    name: &str,
    id: &str,
) -> &'p mut Printer {
    out.open(element).text("name", name).optional("id", (id != name).then_some(id))
}

/// A distinct id for each name. It is the name itself, unless that is taken or too long to repeat
/// on every item. Then it is the start of the name and a number.
fn unique_ids<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let all = FxHashSet::from_iter(names.clone());
    let mut seen = FxHashSet::default();
    let mut number = 1;
    let id = |name: &'a str| {
        let start = markup::repeatable(name);
        if start.len() == name.len() && seen.insert(name) {
            return name.to_owned();
        }
        loop {
            number += 1;
            let id = format!("{start}#{number}");
            if !all.contains(id.as_str()) {
                return id;
            }
        }
    };
    names.map(id).collect()
}

fn write_items(
    items: &[Item],
    margin: usize,
    plan: &Plan,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let print = |chunk: usize| {
        let mut writer = Writer::new(Printer::indented(margin), plan);
        let printed =
            items[chunk * CHUNK..].iter().take(CHUNK).try_for_each(|item| writer.item(item));
        printed.map(|()| (writer.out.bytes, writer.report))
    };
    parallel::in_order(items.len().div_ceil(CHUNK), print, |printed| {
        let (bytes, notes) = printed?;
        report.absorb(notes);
        Ok(out.write_all(&bytes)?)
    })
}

impl<'a> Writer<'a> {
    fn new(out: Printer, plan: &'a Plan) -> Writer<'a> {
        Writer { out, plan, report: Report::default(), pending: None, place: Place::Nowhere }
    }

    fn layers(&mut self, document: &Document) -> Result<()> {
        for (layer, id) in document.layers.iter().zip(&self.plan.layers) {
            if id != DEFAULT_LAYER || *layer != Layer::new(DEFAULT_LAYER) {
                let out = open_named(&mut self.out, "layer", &layer.name, id);
                elements::layer(out, &mut layer.clone())?;
                out.close();
            }
        }
        Ok(())
    }

    /// Opens an element. The first of an item gets its name and style.
    fn open(&mut self, element: &'static str) -> &mut Printer {
        self.out.open(element);
        if let Some(Item { style, name, .. }) = self.pending.take() {
            let layer = (style.layer != LayerId::default())
                .then(|| &self.plan.layers[style.layer.0 as usize]);
            self.out.optional("name", name.as_deref()).optional("layer", layer.map(String::as_str));
            self.out.color(style.color).flag("hidden", style.hidden);
            if style.pen != PenId::default() {
                self.out.whole("pen", style.pen.0 as usize);
            }
        }
        &mut self.out
    }

    fn item(&mut self, item: &'a Item) -> Result<()> {
        self.pending = Some(item);
        self.place = item.place;
        match &item.shape {
            Shape::Point(point) => self.open("point").vector("at", *point).close(),
            Shape::Curve(curve) => self.curve(curve, self.plan.form),
            Shape::Path(path) => {
                self.open("path")
                    .flag("closed", path.closed)
                    .plain("widths", &mut path.widths.clone())?;
                path.curves.iter().for_each(|curve| self.curve(curve, self.plan.form));
                self.out.close();
            }
            Shape::Text(text) => {
                elements::text(self.open("text"), &mut text.clone())?;
                self.out.close();
            }
            Shape::Body(body) => self.body(body),
            Shape::Instance(instance) => self.open_instance("instance", instance)?.close(),
            Shape::Region(region) => self.region(region)?,
            Shape::Mesh(mesh) => {
                elements::mesh(self.open("mesh"), &mut mesh.clone())?;
                self.out.close();
            }
            Shape::Annotation(annotation) => {
                let out = self.open_instance("annotation", &annotation.drawing)?;
                elements::annotation(out, &mut annotation.clone())?;
                out.close();
            }
        }
        Ok(())
    }

    fn open_instance(
        &mut self,
        element: &'static str,
        instance: &Instance,
    ) -> Result<&mut Printer> {
        let id = &self.plan.definitions[instance.definition.0 as usize];
        let map = instance.transform;
        let out =
            self.open(element).text("of", id).vector_unless("origin", map.translation, Vec3::ZERO);
        for (axis, key) in ["x-axis", "y-axis", "z-axis"].into_iter().enumerate() {
            out.vector_unless(key, map.matrix3.col(axis), Vec3::AXES[axis]);
        }
        out.plain("clip", &mut { instance.clip })?;
        Ok(out)
    }
}
