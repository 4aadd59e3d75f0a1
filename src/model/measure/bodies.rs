//! The measures of bodies, from the moments of their faces.
//!
//! A shell has a volume only if it is closed in two senses. Each edge must be used as often one way
//! as the other. And the normals of its faces must add up to nothing, which checks the regions that
//! were integrated, and the senses of the faces, without trusting either.

use rustc_hash::FxHashMap;

use super::Totals;
use crate::geometry::trimming::{Integrand, Moments, Precision};
use crate::geometry::{Bounds, Mat3, Vec3};
use crate::model::{Accuracy, Body, Cause, Face, Place, Report, Shell};
use crate::parallel;

/// So many faces are worth a thread's while.
const FACES_PER_CHUNK: usize = 16;
/// A face counts as integrated if the error that is left is below this share of the square of its
/// size, or of its body's area.
const MAX_UNRESOLVED: f64 = 1e-6;
/// The normals of a closed shell add up to less than this share of its area. What remains comes from
/// the slits between faces whose edges miss them.
const MAX_LEAK: f64 = 1e-3;
/// A volume below this share of the cube of its size is rounding.
pub(super) const MIN_VOLUME: f64 = 1e-12;

/// A body to measure.
pub(super) struct Subject<'a> {
    pub(super) body: &'a Body,
    pub(super) place: Place,
    pub(super) accuracy: Accuracy,
}

/// What integration found of one face.
#[derive(Clone, Copy)]
struct Measured {
    /// For the side that the face says it looks to.
    moments: Moments,
    is_against_loops: bool,
    unresolved: f64,
    bounds: Bounds,
}

/// A shell that encloses something.
struct Closed {
    moments: Moments,
    apex: Vec3,
    bounds: Bounds,
}

/// The totals of each body. Their faces are integrated on all cores.
pub(super) fn measure_all(
    subjects: &[Subject<'_>],
    precision: Precision,
    report: &mut Report,
) -> Vec<Totals> {
    let mut faces = Vec::new();
    for subject in subjects {
        for shell in &subject.body.shells {
            let apex = subject.body.middle(&shell.faces);
            faces.extend(shell.faces.iter().map(|face| (subject, face, apex)));
        }
    }
    let measured = parallel::map(&faces, FACES_PER_CHUNK, |&(subject, face, apex)| {
        subject.face(face, &Integrand::about(apex, precision))
    });
    let mut rest = &measured[..];
    let of_subject = |subject: &Subject<'_>| {
        let own;
        (own, rest) = rest.split_at(subject.body.faces().count());
        subject.totals(own, report)
    };
    subjects.iter().map(of_subject).collect()
}

impl Subject<'_> {
    /// `totals`, with the areas that the body has under `distortion`.
    pub(super) fn with_distorted_areas(
        &self,
        totals: Totals,
        distortion: Mat3,
        precision: Precision,
    ) -> Totals {
        let apex = self.body.middle(self.body.faces());
        let integrand = Integrand { apex, distortion: Some(distortion), precision };
        let area = |face| self.face(face, &integrand).map_or(f64::NAN, |face| face.moments.area);
        let area: f64 = self.body.faces().map(area).sum();
        let area = if totals.area.is_nan() { f64::NAN } else { area };
        // Only validation properties need the other areas, and STEP distorts no part.
        Totals { area, solid_area: f64::NAN, wetted_area: f64::NAN, ..totals }
    }

    fn face(&self, face: &Face, integrand: &Integrand) -> Option<Measured> {
        let measured = self.body.on_regions(face, &self.accuracy, |trimmed| {
            let flux = trimmed.chart.flux(&trimmed.curves, &trimmed.regions, integrand);
            Measured {
                moments: if face.reversed { flux.moments.flipped() } else { flux.moments },
                is_against_loops: trimmed.is_against_loops,
                unresolved: flux.unresolved,
                bounds: flux.bounds,
            }
        });
        measured.filter(|face| (face.moments.area + face.moments.moment.length()).is_finite())
    }

    fn totals(&self, measured: &[Option<Measured>], report: &mut Report) -> Totals {
        let known_area: f64 = measured.iter().flatten().map(|face| face.moments.area).sum();
        let mut measured = measured.iter();
        let mut totals = Totals { solids: self.body.solid.into(), ..Totals::default() };
        let mut closed = Vec::new();
        for shell in &self.body.shells {
            let faces: Vec<Option<Measured>> = (shell.faces.iter().zip(&mut measured))
                .map(|(face, measured)| self.trusted(face, *measured, known_area, report))
                .collect();
            let faces: Option<Vec<Measured>> = faces.into_iter().collect();
            let area = |faces: &Vec<Measured>| faces.iter().map(|face| face.moments.area).sum();
            let area = faces.as_ref().map_or(f64::NAN, area);
            match (self.free_edges(shell), faces) {
                (0, Some(faces)) => match self.enclose(shell, &faces) {
                    Ok(shell) => closed.push(shell),
                    Err(why) => totals += self.without_volume(area, why, report),
                },
                (0, None) => totals += Totals::without_volume(area),
                (free, _) if self.body.solid => {
                    let why = format!("it is open at {free} of its edges");
                    totals += self.without_volume(area, &why, report);
                }
                _ => totals += Totals::open(area, self.place),
            }
        }
        let largest =
            closed.iter().max_by(|a, b| a.moments.volume.abs().total_cmp(&b.moments.volume.abs()));
        for (index, shell) in closed.iter().enumerate() {
            // Shells that are no solid's do not say which are voids, except by looking inwards.
            let looks_into = |outer: &Closed| {
                outer.moments.volume * shell.moments.volume < 0.0
                    && [shell.bounds.min, shell.bounds.max]
                        .iter()
                        .all(|&at| outer.bounds.contains(at))
            };
            let is_void = if self.body.solid { index > 0 } else { largest.is_some_and(looks_into) };
            totals += Totals::enclosing(shell.moments, shell.apex, is_void);
        }
        if totals.volume < 0.0 {
            totals += self.without_volume(0.0, "its voids are larger than it", report);
        }
        totals
    }

    /// The measures of a face, or else a note of why it has none.
    fn trusted(
        &self,
        face: &Face,
        measured: Option<Measured>,
        body_area: f64,
        report: &mut Report,
    ) -> Option<Measured> {
        let why = match measured {
            None => "its boundary encloses no part of its surface",
            Some(found) if found.moments.area < -MAX_UNRESOLVED * body_area => {
                "its holes are larger than it"
            }
            Some(Measured { unresolved, bounds, .. })
                if unresolved > MAX_UNRESOLVED * body_area.max(bounds.diagonal().powi(2)) =>
            {
                "the integral over it does not converge"
            }
            Some(found) => return Some(found),
        };
        let place = if face.place.is_nowhere() { self.place } else { face.place };
        let message = format!("a face cannot be measured, since {why}; so there is no total area");
        report.warn(Cause::Unmeasured, place, message);
        None
    }

    /// Says why closed faces or a solid have no volume. Only a solid's is missing from the total.
    fn without_volume(&self, area: f64, why: &str, report: &mut Report) -> Totals {
        if self.body.solid {
            let message =
                format!("a solid has no volume, since {why}; so there is no total volume");
            report.warn(Cause::NotSolid, self.place, message);
            return Totals::without_volume(area);
        }
        report.warn(Cause::NotSolid, self.place, format!("a shell has no volume, since {why}"));
        Totals { area, ..Totals::default() }
    }

    /// The number of edges at which a shell is open. A face that ends at the border of its surface
    /// has no edge there, but then the normals do not add up.
    fn free_edges(&self, shell: &Shell) -> usize {
        let mut is_odd = FxHashMap::default();
        for coedge in shell.faces.iter().flat_map(Face::coedges) {
            *is_odd.entry(coedge.edge).or_insert(false) ^= true;
        }
        let odd = is_odd.into_iter().filter(|(_, is_odd)| *is_odd);
        odd.filter(|&(edge, _)| !self.body.edges[edge].is_point(&self.accuracy)).count()
    }

    /// What a shell without free edges encloses, or why it encloses nothing.
    fn enclose(&self, shell: &Shell, faces: &[Measured]) -> Result<Closed, &'static str> {
        // A face says twice which way it looks: by its sense and by its loops. Either may be wrong.
        let sum = |by_loops: bool| {
            faces.iter().fold(Moments::default(), |sum, face| {
                sum + if by_loops && face.is_against_loops {
                    face.moments.flipped()
                } else {
                    face.moments
                }
            })
        };
        let mut balances = FxHashMap::default();
        for coedge in shell.faces.iter().flat_map(Face::coedges) {
            *balances.entry(coedge.edge).or_insert(0i32) += if coedge.reversed { -1 } else { 1 };
        }
        let loops_agree = balances.values().all(|balance| balance.abs() < 2);
        let is_repaired = faces.iter().any(|face| face.is_against_loops);
        let moments = sum(loops_agree);
        if !(loops_agree || is_repaired) {
            return Err("its faces do not all look to the same side");
        }
        if moments.vector_area.length() > MAX_LEAK * moments.area {
            return Err("its faces do not close, or do not all look to the same side");
        }
        let bounds = faces.iter().fold(Bounds::EMPTY, |all, face| all.union(&face.bounds));
        if moments.volume.abs() <= MIN_VOLUME * bounds.diagonal().powi(3) {
            return Err("it encloses nothing");
        }
        Ok(Closed { moments, apex: self.body.middle(&shell.faces), bounds })
    }
}
