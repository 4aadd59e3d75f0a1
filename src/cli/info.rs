//! `nurbex info`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use nurbex::model::{Document, Measures, Note, Shape, Unit};
use nurbex::{Report, Result};

use super::json::json_line;
use super::options::ReadFlags;
use super::terminal::{figure, rows};
use super::{Status, files, terminal};

/// Show a file's format, producer, unit, size, layers and entities
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  nurbex info part.step\n  nurbex info drawing.dxf --json\n  \
    nurbex info part.step --measure")]
pub struct Arguments {
    /// The file; - is a pipe
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Add the area, volume, centroid and length
    #[arg(long)]
    measure: bool,
    #[command(flatten)]
    read: ReadFlags,
}

/// The version of the JSON. It rises when a field changes its meaning or goes.
const VERSION: u32 = 1;

#[derive(serde::Serialize)]
struct Info<'a> {
    version: u32,
    format: Option<&'a str>,
    format_version: Option<&'a str>,
    producer: Option<&'a str>,
    name: &'a str,
    part_number: &'a str,
    revision: &'a str,
    description: &'a str,
    part_files: &'a [String],
    layouts: &'a [String],
    unit: Unit,
    stated_unit: Option<Unit>,
    size: Option<[f64; 3]>,
    min: Option<[f64; 3]>,
    max: Option<[f64; 3]>,
    layers: Vec<LayerInfo<'a>>,
    definitions: usize,
    /// Counted once for each time that they are placed.
    faces: usize,
    solids: usize,
    #[serde(flatten)]
    measured: Option<Measured>,
    items: &'a BTreeMap<&'static str, u64>,
    entities: BTreeMap<&'a str, u64>,
    notes: &'a [Note],
}

/// What `--measure` adds.
#[derive(serde::Serialize)]
struct Measured {
    area: Option<f64>,
    volume: Option<f64>,
    centroid: Option<[f64; 3]>,
    length: Option<f64>,
}

#[derive(serde::Serialize)]
struct LayerInfo<'a> {
    name: &'a str,
    color: Option<String>,
    hidden: bool,
    items: usize,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let options = arguments.read.to_options();
    let (document, mut report) =
        files::with_input(&arguments.file, |input| nurbex::read_from(input, &options))?;
    let measured = arguments.measure.then(|| {
        let Measures { area, volume, centroid, length, notes, .. } = document.measure();
        report.notes.extend(notes);
        Measured { area, volume, centroid: centroid.map(|point| point.to_array()), length }
    });
    let info = Info { measured, ..gather(&document, &report) };
    terminal::print(if arguments.json {
        json_line(&info)
    } else {
        text(&info, &report).into_bytes()
    })?;
    Ok(Status::Done)
}

fn gather<'a>(document: &'a Document, report: &'a Report) -> Info<'a> {
    let mut on_layer = vec![0; document.layers.len()];
    let mut faces = 0;
    let mut solids = 0;
    document.visit_placed(&mut |item, _, style| {
        on_layer[style.layer.0 as usize] += 1;
        if let Shape::Body(body) = &item.shape {
            faces += body.faces().count();
            solids += usize::from(body.solid);
        }
    });
    let layers = document.layers.iter().zip(on_layer).map(|(layer, items)| LayerInfo {
        name: &layer.name,
        color: layer.color.rgb().map(|[r, g, b]| format!("#{r:02x}{g:02x}{b:02x}")),
        hidden: layer.hidden,
        items,
    });
    let bounds = Some(document.bounds()).filter(|bounds| !bounds.is_empty());
    Info {
        version: VERSION,
        format: report.from,
        format_version: report.source_version.as_deref(),
        producer: report.producer.as_deref(),
        name: &document.name,
        part_number: &document.part.number,
        revision: &document.part.revision,
        description: &document.part.description,
        part_files: &report.part_files,
        layouts: &report.layouts,
        unit: document.unit,
        stated_unit: report.stated_unit,
        size: report.size,
        min: bounds.map(|bounds| bounds.min.to_array()),
        max: bounds.map(|bounds| bounds.max.to_array()),
        layers: layers.collect(),
        definitions: document.definitions.len(),
        faces,
        solids,
        measured: None,
        items: &report.carried,
        entities: report.entities.iter().map(|(kind, &count)| (kind.as_ref(), count)).collect(),
        notes: &report.notes,
    }
}

fn text(info: &Info<'_>, report: &Report) -> String {
    let format = [info.format.map(str::to_uppercase), info.format_version.map(str::to_owned)];
    let format = format.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let assumed = if info.stated_unit == Some(info.unit) { "" } else { " (assumed)" };
    let layer = |layer: &LayerInfo<'_>| {
        let color = layer.color.as_ref().map_or(String::new(), |color| format!(", {color}"));
        let hidden = if layer.hidden { ", hidden" } else { "" };
        format!("{:>7}  {}{color}{hidden}", layer.items, layer.name)
    };
    let counted = |(kind, count): (&&str, &u64)| format!("{count:>7}  {kind}");
    [
        rows("format", [format]),
        rows("producer", info.producer),
        rows("name", [info.name]),
        rows("number", [info.part_number]),
        rows("revision", [info.revision]),
        rows("about", [info.description]),
        rows("files", info.part_files),
        rows("unit", [format!("{}{assumed}", info.unit)]),
        rows("size", report.size_text()),
        rows("faces", (info.faces > 0).then(|| info.faces.to_string())),
        rows("solids", (info.faces > 0).then(|| info.solids.to_string())),
        info.measured.as_ref().map_or(String::new(), |measured| measured.text(info)),
        rows("layers", info.layers.iter().map(layer)),
        rows("layouts", info.layouts),
        rows("items", info.items.iter().map(counted)),
        rows("entities", info.entities.iter().map(counted)),
        rows("notes", report.note_lines()),
    ]
    .concat()
}

impl Measured {
    fn text(&self, info: &Info<'_>) -> String {
        let unit = info.unit;
        let quantity = |value: Option<f64>, power: &str| {
            value.map_or("none".to_owned(), |value| {
                format!("{} {unit}{power}", figure(value, value))
            })
        };
        let size = info.size.into_iter().flatten().fold(0.0, f64::max);
        let centroid = self.centroid.map(|at| at.map(|value| figure(value, size)).join(", "));
        [
            rows("area", [quantity(self.area, "²")]),
            rows("volume", [quantity(self.volume, "³")]),
            rows("centroid", centroid.map(|at| format!("{at} {unit}"))),
            rows("length", [quantity(self.length, "")]),
        ]
        .concat()
    }
}
