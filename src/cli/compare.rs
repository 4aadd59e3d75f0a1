//! `nurbex compare`.

use std::path::PathBuf;

use nurbex::compare::{Basis, Comparison, Side};
use nurbex::model::{Note, Place};
use nurbex::{Options, Report, Result};

use super::json::json_line;
use super::options::ReadFlags;
use super::terminal::{figure, rows, shown};
use super::{Status, files, terminal, usage};

/// Measure how far the geometry of two files lies apart
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("tolerance", |flag| flag.help(TOLERANCE).help_heading(None)))]
pub struct Arguments {
    /// One file; - is a pipe
    a: PathBuf,
    /// The other file
    b: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

const TOLERANCE: &str =
    "How far the files may lie apart; a bare number is mm, 0.001in works too [default: 0.01]";

const EXAMPLES: &str = "\
Examples:
  nurbex compare part.step part.igs
  nurbex compare old.dxf new.dxf --tolerance 0.1 --json

Exit status: 0 within the tolerance, 1 failed, 2 wrong call, 3 the files differ.";

/// The version of the JSON. It rises when a field changes its meaning or goes.
const VERSION: u32 = 1;
const LABELS: [&str; 2] = ["a", "b"];

#[derive(serde::Serialize)]
struct Summary<'a> {
    version: u32,
    within_tolerance: bool,
    tolerance_mm: f64,
    /// Infinity is written as null.
    distance_mm: f64,
    uncertainty_mm: f64,
    at: Option<[f64; 3]>,
    /// Which file `at` lies in.
    on: Option<&'static str>,
    compared: Basis,
    differences: Vec<&'static str>,
    a: FileSummary<'a>,
    b: FileSummary<'a>,
}

#[derive(serde::Serialize)]
struct FileSummary<'a> {
    file: String,
    distance_mm: f64,
    at: Option<[f64; 3]>,
    entity: Option<&'static str>,
    place: Place,
    solids: u64,
    area_mm2: Option<f64>,
    volume_mm3: Option<f64>,
    notes: &'a [Note],
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let paths = [&arguments.a, &arguments.b];
    if paths.iter().all(|path| files::is_pipe(path)) {
        return Err(usage("only one of the two files can be a pipe"));
    }
    let options = arguments.read.to_options();
    // How a file is read must not depend on how far it may lie from another.
    let mut reading = options.clone();
    reading.tolerance = Options::default().tolerance;
    let read = |path| files::with_input(path, |input| nurbex::read_from(input, &reading));
    let (a, first) = read(paths[0])?;
    let (b, second) = read(paths[1])?;
    let comparison = nurbex::compare(&a, &b, &options)?;
    let mut reports = [first, second];
    for (report, side) in reports.iter_mut().zip(&comparison.sides) {
        report.notes.extend_from_slice(&side.notes);
    }
    let names = paths.map(|path| shown(path));
    terminal::print(if arguments.json {
        json_line(&summary(&comparison, paths, &reports))
    } else {
        text(&comparison, &names, &reports).into_bytes()
    })?;
    Ok(if comparison.is_within_tolerance() { Status::Done } else { Status::Refused })
}

fn summary<'a>(
    comparison: &Comparison,
    paths: [&PathBuf; 2],
    reports: &'a [Report; 2],
) -> Summary<'a> {
    let [a, b] = [0, 1].map(|index| {
        let Side { distance_mm, worst, solids, area_mm2, volume_mm3, .. } = comparison.sides[index];
        FileSummary {
            file: paths[index].to_string_lossy().into_owned(),
            distance_mm,
            at: worst.map(|spot| spot.at.to_array()),
            entity: worst.map(|spot| spot.entity),
            place: worst.map_or(Place::Nowhere, |spot| spot.place),
            solids,
            area_mm2,
            volume_mm3,
            notes: &reports[index].notes,
        }
    });
    let worse = comparison.worse_side();
    let at = [a.at, b.at][worse];
    Summary {
        version: VERSION,
        within_tolerance: comparison.is_within_tolerance(),
        tolerance_mm: comparison.tolerance_mm,
        distance_mm: comparison.distance_mm(),
        uncertainty_mm: comparison.uncertainty_mm(),
        at,
        on: at.map(|_| LABELS[worse]),
        compared: comparison.basis,
        differences: comparison.differences(),
        a,
        b,
    }
}

fn text(comparison: &Comparison, names: &[String; 2], reports: &[Report; 2]) -> String {
    let tolerance = comparison.tolerance_mm;
    // The last digit is a hundredth of the tolerance, or finer.
    let length = |value: f64| figure(value, tolerance * 1e4);
    let distance = comparison.distance_mm();
    let verdict = if distance.is_infinite() {
        "the files differ: one has nothing to compare with".to_owned()
    } else if comparison.is_within_tolerance() {
        format!("{} mm, within the tolerance of {tolerance} mm", length(distance))
    } else if distance > tolerance {
        format!("{} mm, past the tolerance of {tolerance} mm", length(distance))
    } else {
        format!(
            "{} mm, but not shown to be within the tolerance of {tolerance} mm",
            length(distance)
        )
    };
    let doubt = (comparison.uncertainty_mm() > tolerance / 10.0)
        .then(|| format!("it may be up to {:.1e} mm more", comparison.uncertainty_mm()));
    let one_way = |index: usize| {
        let side = &comparison.sides[index];
        let spot = side.worst.filter(|_| length(side.distance_mm) != "0")?;
        let at = spot.at.to_array().map(length).join(", ");
        let place =
            if spot.place.is_nowhere() { String::new() } else { format!(" {}", spot.place) };
        let away = if side.distance_mm.is_finite() {
            format!("lies {} mm from {}", length(side.distance_mm), names[1 - index])
        } else {
            "has no counterpart".to_owned()
        };
        Some(format!("{}, {}{place}, at {at}: {away}", names[index], spot.entity))
    };
    let compared = match comparison.basis {
        Basis::Faces => "faces and curves",
        Basis::Edges => "edges and curves, since only one file has faces",
        _ => "curves",
    };
    let worse = comparison.worse_side();
    let notes = names.iter().zip(reports).flat_map(|(name, report)| {
        report.note_lines().into_iter().map(move |line| format!("{name}: {line}"))
    });
    [
        rows("distance", [verdict].into_iter().chain(doubt)),
        rows("worst", [worse, 1 - worse].into_iter().filter_map(one_way)),
        rows("compared", [compared]),
        measures(comparison),
        rows("notes", notes),
    ]
    .concat()
}

/// A row each for solids, area and volume, unless neither file has faces.
fn measures(comparison: &Comparison) -> String {
    if comparison.basis == Basis::Curves {
        return String::new();
    }
    let differences = comparison.differences();
    let row = |name: &str, unit: &str, of: fn(&Side) -> Option<f64>| {
        let [a, b] = comparison.sides.each_ref().map(|side| {
            of(side).map_or("none".to_owned(), |value| format!("{}{unit}", figure(value, value)))
        });
        let both = if differences.contains(&name) {
            format!("{a} against {b}")
        } else {
            format!("{a} in both")
        };
        rows(name, [both])
    };
    [
        row("solids", "", |side| Some(side.solids as f64)),
        row("area", " mm²", |side| side.area_mm2),
        row("volume", " mm³", |side| side.volume_mm3),
    ]
    .concat()
}
