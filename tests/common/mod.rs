//! What the test programs share. Each uses a part of it.
#![allow(dead_code)]

pub mod random;

use std::path::{Path, PathBuf};

use nurbex::geometry::{Curve, Vec3};
use nurbex::model::{Document, Item, Outcome, Shape, Text};
use nurbex::{Format, Input, Options, Output, Passes, Report, Result};

/// A file of `samples/`.
pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").join(name)
}

/// The built command.
#[cfg(feature = "cli")]
pub fn nurbex() -> assert_cmd::Command {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_nurbex"));
    command.env_remove("SOURCE_DATE_EPOCH");
    command
}

/// The default options, changed by `change`.
pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// No passes but those that `change` turns on.
pub fn passes(change: impl FnOnce(&mut Passes)) -> Passes {
    let mut passes = Passes::default();
    change(&mut passes);
    passes
}

/// A document of plain items.
pub fn document_of(shapes: impl IntoIterator<Item = impl Into<Shape>>) -> Document {
    let mut document = Document::default();
    document.items.extend(shapes.into_iter().map(Item::new));
    document
}

pub fn texts(document: &Document) -> Vec<&Text> {
    let texts = document.all_items().filter_map(|item| match &item.shape {
        Shape::Text(text) => Some(&**text),
        _ => None,
    });
    texts.collect()
}

/// Each loss as `entity, place: reason`.
pub fn losses(report: &Report) -> Vec<String> {
    let lines =
        report.losses().map(|note| format!("{}, {}: {}", note.entity, note.place, note.reason));
    lines.collect()
}

pub fn warns(report: &Report, words: &str) -> bool {
    report.notes.iter().any(|note| note.outcome == Outcome::Warning && note.reason.contains(words))
}

/// The document after the passes that `choose` turns on.
pub fn try_prepared(
    mut document: Document,
    options: &Options,
    choose: impl FnOnce(&mut Passes),
) -> Result<(Document, Report)> {
    let report = nurbex::prepare(&mut document, options, &passes(choose))?;
    Ok((document, report))
}

#[track_caller]
pub fn prepared(document: Document, choose: impl FnOnce(&mut Passes)) -> (Document, Report) {
    try_prepared(document, &Options::default(), choose).unwrap()
}

pub fn try_read(bytes: impl AsRef<[u8]>, options: &Options) -> Result<(Document, Report)> {
    nurbex::read_from(Input::Stream(&mut bytes.as_ref()), options)
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>) -> (Document, Report) {
    try_read(bytes, &Options::default()).unwrap()
}

pub fn try_export(
    document: &Document,
    format: Format,
    options: &Options,
    passes: &Passes,
) -> Result<(Vec<u8>, Report)> {
    let (mut bytes, mut options) = (Vec::new(), options.clone());
    options.to = Some(format);
    let report = nurbex::export(document.clone(), Output::Stream(&mut bytes), &options, passes)?;
    Ok((bytes, report))
}

#[track_caller]
pub fn write(document: &Document, format: Format) -> Vec<u8> {
    try_export(document, format, &Options::default(), &Passes::default()).unwrap().0
}

#[track_caller]
pub fn round_trip(document: &Document, format: Format) -> Document {
    read(write(document, format)).0
}

/// Every curve, path member and edge, placed in model space.
pub fn placed_curves(document: &Document) -> Vec<Curve> {
    let mut curves = Vec::new();
    document.visit_placed(&mut |item, map, _| {
        curves.extend(item.shape.curves().iter().map(|curve| curve.transformed(map)));
        if let Shape::Body(body) = &item.shape {
            curves.extend(body.edges.iter().map(|edge| edge.curve.transformed(map)));
        }
    });
    curves
}

/// The greatest distance, both ways, between two sets of curves, at 17 samples to a curve.
pub fn distance_between(these: &[Curve], those: &[Curve]) -> f64 {
    let one_way = |from: &[Curve], to: &[Curve]| {
        let points = from
            .iter()
            .flat_map(|curve| (0..=16).map(|i| curve.point_at_share(f64::from(i) / 16.0)));
        let nearest = |point: Vec3| {
            to.iter().map(|curve| curve.distance_to(point)).fold(f64::INFINITY, f64::min)
        };
        points.map(nearest).fold(0.0, f64::max)
    };
    one_way(these, those).max(one_way(those, these))
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: impl Into<Vec3>, tolerance: f64) {
    let expected = expected.into();
    assert!(
        found.distance(expected) <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

/// The dashes and the line weight that each placed item shows.
pub fn strokes(document: &Document) -> Vec<(Vec<f64>, nurbex::model::LineWeight)> {
    let rounded = |length: f64| (length * 1e9).round() / 1e9;
    let dashes =
        |stroke: nurbex::model::Stroke<'_>| stroke.dashes().into_iter().map(rounded).collect();
    document.placed().map(|placed| (dashes(placed.stroke), placed.stroke.weight)).collect()
}

/// Gives the item `index` a pen with these dashes, which `change` may alter further.
pub fn give_pen(
    document: &mut Document,
    index: usize,
    dashes: &[f64],
    change: impl FnOnce(&mut nurbex::model::Pen),
) {
    use nurbex::model::{Dashing, LineType, Pen};
    let mut pen = Pen::default();
    if !dashes.is_empty() {
        pen.dashing =
            Dashing::Pattern(document.add_line_type(LineType::new("bend", dashes.to_vec())));
    }
    change(&mut pen);
    document.items[index].style.pen = document.add_pen(pen);
}
