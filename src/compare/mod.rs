//! How far the geometry of two documents lies apart.
//!
//! The distance is Hausdorff's: the furthest that a point of either lies from the other. It is
//! found by branch and bound on the true curves and surfaces, so units, splits and parameters do not
//! matter. The result is the distance at a real point, and the search ends when no part can hold a
//! point that lies further by more than a twentieth of the tolerance.

mod areas;
mod curves;
mod examiner;
mod geometry;
mod piece;
mod probes;
mod scene;
mod search;
mod sheet;
mod twins;
mod witnesses;

use std::borrow::Cow;

use self::geometry::Geometry;
use self::scene::Scene;
use self::search::{Goal, Worst};
use crate::geometry::Vec3;
use crate::geometry::trimming::Precision;
use crate::model::measure::{Meter, Scope};
use crate::model::{Document, Error, ErrorKind, Note, Place, Report, Result, Shape};
use crate::{Options, Passes};

/// The search may miss this share of the tolerance. The other half of the promised tenth is left for
/// the bounds that are estimates.
const SLACK_SHARE: f64 = 0.05;
/// It aims at no less than this share of the coordinates, which is what point inversion reaches.
const MIN_SLACK_SHARE: f64 = 1e-11;
/// Areas and volumes differ if they do so by more than this share, which is what each is good to.
const MAX_MEASURE_DIFFERENCE: f64 = 2e-6;

/// What [`compare`] finds. All lengths are in millimetres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The tolerance that was asked for.
    pub tolerance_mm: f64,
    /// What the faces were compared as.
    pub basis: Basis,
    /// The first document against the second, and the second against the first.
    pub sides: [Side; 2],
}

/// What is compared beside curves and points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// Nothing, since neither document has faces.
    Curves,
    /// The edges of the one document that has faces.
    Edges,
    /// Faces against faces.
    Faces,
}

/// One of two documents, as measured against the other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Side {
    /// The greatest distance found from this document to the other; infinite if that is empty.
    pub distance_mm: f64,
    /// By how much the true distance may be greater. It is below a tenth of the tolerance, unless
    /// that would take too long or is finer than the arithmetic.
    pub uncertainty_mm: f64,
    /// Where that distance was found; `None` if it is zero.
    pub worst: Option<Spot>,
    /// The number of solids and closed meshes.
    pub solids: u64,
    /// As in [`Measures`](crate::model::Measures).
    pub area_mm2: Option<f64>,
    /// As in [`Measures`](crate::model::Measures).
    pub volume_mm3: Option<f64>,
    /// What was not compared or measured.
    pub notes: Vec<Note>,
}

/// A point of a document.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// In model space, in millimetres.
    pub at: Vec3,
    /// What it lies on: a kind of [curve](crate::geometry::Curve::kind), or `point`, `edge`, `face` or
    /// `mesh`.
    pub entity: &'static str,
    /// Where that stands in the source.
    pub place: Place,
}

impl Comparison {
    /// The index of the side that lies further from the other.
    pub fn worse_side(&self) -> usize {
        usize::from(self.sides[1].distance_mm > self.sides[0].distance_mm)
    }

    /// The greater of the two distances.
    pub fn distance_mm(&self) -> f64 {
        self.sides[self.worse_side()].distance_mm
    }

    /// By how much the true distance may be greater than [`Comparison::distance_mm`].
    pub fn uncertainty_mm(&self) -> f64 {
        let beyond = |side: &Side| side.uncertainty_mm - (self.distance_mm() - side.distance_mm);
        self.sides.iter().map(beyond).fold(0.0, f64::max)
    }

    /// Whether the documents were shown to lie within the tolerance of each other, to a tenth of it.
    pub fn is_within_tolerance(&self) -> bool {
        let at_most = self.distance_mm() + self.uncertainty_mm();
        self.distance_mm() <= self.tolerance_mm
            && at_most <= self.tolerance_mm * (1.0 + 2.0 * SLACK_SHARE)
    }

    /// Which of `solids`, `area` and `volume` differ.
    pub fn differences(&self) -> Vec<&'static str> {
        let differ = |one: Option<f64>, other: Option<f64>| match (one, other) {
            (Some(one), Some(other)) => {
                (one - other).abs() > MAX_MEASURE_DIFFERENCE * one.max(other)
            }
            _ => one != other,
        };
        let [a, b] = &self.sides;
        let all = [
            ("solids", a.solids != b.solids),
            ("area", differ(a.area_mm2, b.area_mm2)),
            ("volume", differ(a.volume_mm3, b.volume_mm3)),
        ];
        all.into_iter().filter_map(|(name, differs)| differs.then_some(name)).collect()
    }
}

/// Measures how far two documents lie apart, both ways, to a tenth of `options.tolerance`.
///
/// Faces and meshes are compared with faces and meshes, and curves and points with curves, points and
/// edges. If only one document has faces, its edges stand in. Text, fills and annotation are not
/// compared, and the notes say so. It fails if neither document has anything to compare.
///
/// ```
/// use nurbex::geometry::{Affine, Vec3};
///
/// let options = nurbex::Options::default();
/// let (step, _) = nurbex::read("samples/plate.step", &options)?;
/// let (mut iges, _) = nurbex::read("samples/plate.igs", &options)?;
/// assert!(nurbex::compare(&step, &iges, &options)?.is_within_tolerance());
///
/// for item in &mut iges.items {
///     item.shape.transform(&Affine::from_translation(Vec3::Z * 0.25))?;
/// }
/// let moved = nurbex::compare(&step, &iges, &options)?;
/// assert!((moved.distance_mm() - 0.25).abs() < 0.001);
/// # Ok::<(), nurbex::Error>(())
/// ```
pub fn compare(a: &Document, b: &Document, options: &Options) -> Result<Comparison> {
    options.check()?;
    let mut reports = [Report::default(), Report::default()];
    let documents =
        [as_shown(a, options, &mut reports[0])?, as_shown(b, options, &mut reports[1])?];
    let basis = match documents.each_ref().map(|document| has_faces(document)) {
        [true, true] => Basis::Faces,
        [false, false] => Basis::Curves,
        _ => Basis::Edges,
    };
    let geometries = [0, 1].map(|side| Geometry::of(&documents[side], basis, &mut reports[side]));
    if geometries.iter().all(Geometry::is_empty) {
        let message = "there is nothing to compare: neither has a curve, a point or a face";
        return Err(Error::new(ErrorKind::Empty, message));
    }
    let reach = geometries.iter().map(Geometry::reach).fold(0.0, f64::max);
    let slack = (SLACK_SHARE * options.tolerance).max(MIN_SLACK_SHARE * reach);
    let worst = distances(&geometries, Goal { slack, reach }, &mut reports);
    let sides = [0, 1].map(|side| {
        let report = std::mem::take(&mut reports[side]);
        Side::new(&documents[side], worst[side], report)
    });
    Ok(Comparison { tolerance_mm: options.tolerance, basis, sides })
}

/// The worst place of each against the other.
fn distances(geometries: &[Geometry; 2], goal: Goal, reports: &mut [Report; 2]) -> [Worst; 2] {
    let [a, b] = geometries;
    let unmatched = [a.unmatched_in(b, goal), b.unmatched_in(a, goal)];
    if unmatched.iter().all(|each| each.is_empty()) {
        return unmatched.map(|each| Worst::among_twins(&each));
    }
    let scenes = [0, 1].map(|side| Scene::new(&geometries[side], goal, &mut reports[side]));
    [0, 1].map(|side| search::worst(&scenes[side], &unmatched[side], &scenes[1 - side], goal))
}

/// The document, checked, and without what its clips hide.
fn as_shown<'a>(
    document: &'a Document,
    options: &Options,
    report: &mut Report,
) -> Result<Cow<'a, Document>> {
    if document.clips.is_empty() {
        crate::pipeline::check_given(document, options, f64::INFINITY)?;
        return Ok(Cow::Borrowed(document));
    }
    let mut exploded = document.clone();
    let options = Options { limits: options.limits, ..Options::default() };
    let passes = Passes { explode: true, ..Passes::default() };
    report.absorb(crate::prepare(&mut exploded, &options, &passes)?);
    Ok(Cow::Owned(exploded))
}

fn has_faces(document: &Document) -> bool {
    document.placed().any(|placed| matches!(placed.item.shape, Shape::Body(_) | Shape::Mesh(_)))
}

impl Side {
    fn new(document: &Document, worst: Worst, mut report: Report) -> Side {
        let meter = Meter::new(document, Precision::FINE, Scope::Faces);
        let totals = meter.lists[document.definitions.len()];
        report.absorb(meter.report);
        let millimetres = document.unit.millimetres();
        Side {
            distance_mm: worst.distance,
            uncertainty_mm: worst.uncertainty,
            worst: worst.spot,
            solids: totals.solids,
            area_mm2: totals.area().map(|area| area * millimetres.powi(2)),
            volume_mm3: totals.volume().map(|volume| volume * millimetres.powi(3)),
            notes: report.notes,
        }
    }
}
