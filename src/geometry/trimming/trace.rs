//! From a curve in space to its pcurve.
//!
//! The curve is sampled, and each sample is mapped to parameters by point inversion that starts
//! from the sample before. This marching begins in the middle of the curve, since an end may lie at
//! a pole, where one parameter is undetermined. The samples are called a trace. Its invariant is
//! that it never jumps at a seam: a closed parameter runs on beyond the domain instead. A pcurve is
//! then fitted to the exact inversion, with the trace as the first guess.

use super::{Chart, POLE_RADIUS, signed_area};
use crate::geometry::approximate::cubic_spline;
use crate::geometry::chain::Chain;
use crate::geometry::{Affine, Bounds, Curve, GeometryError, Line, Surface, Vec2, Vec3};

/// A step that changes a closed parameter by more than its period over this is halved, so that
/// there is no doubt which way round the surface it went.
const MIN_STEPS_PER_PERIOD: f64 = 12.0;
/// The most times that one step is halved.
const MAX_HALVINGS: u32 = 8;
/// A curve in parameter space may have so many pieces beyond those of its edge.
const MAX_ADDED_PIECES: usize = 1000;
/// The last sample before a pole lies a step over this short of it. The rest is extrapolated.
const POLE_APPROACH: f64 = 8.0;
/// Where an edge lies off its surface, the pcurve is fitted no closer than that distance over this.
const EDGE_MISS_DIVISOR: f64 = 8.0;
/// That allowance ends at the tolerance over this, which leaves room for the error of measuring.
const TOLERANCE_DIVISOR: f64 = 4.0;
/// A fit that needs too many pieces is tried again with its aim widened by these factors.
const AIM_FACTORS: [f64; 3] = [1.0, 1e2, 1e4];
/// The deviation of a pcurve is measured once in each of so many even steps.
const DEVIATION_SAMPLES: u32 = 7;
/// It is measured at this share of the step, so as to miss the knots, where a fit is exact.
const DEVIATION_PHASE: f64 = 0.4;
/// A trace of a spline has at least so many samples.
const MIN_SPLINE_SAMPLES: usize = 12;
/// A spline of up to so many spans gets at least three samples in each, and a denser one gets one.
const MAX_SPARSE_SPANS: usize = 32;

/// Samples of a curve on a surface, without jumps at seams: the curve's parameter and the
/// surface's.
pub(crate) type Trace = Vec<(f64, Vec2)>;

/// What the traces of a closed chain of curves tell about it.
pub(crate) struct TracedLoop {
    /// Positive if it runs counter-clockwise. Without meaning if it winds round the surface.
    pub(crate) area: f64,
    pub(crate) winding: Option<Winding>,
    /// The parameters that it runs through, as `(u, v, 0)`, without jumps at seams.
    pub(crate) extent: Bounds,
}

/// How a loop goes round a closed surface, as the rim of a cylinder does.
#[derive(Clone, Copy)]
pub(crate) struct Winding {
    /// The parameter that runs through its period.
    axis: usize,
    /// Whether the loop runs the way in which that parameter grows.
    rises: bool,
    /// The mean of the other parameter.
    level: f64,
}

impl Winding {
    /// Whether `other` lies to the left of this loop, in parameter space.
    pub(crate) fn has_on_its_left(&self, other: &Winding) -> bool {
        self.rises == ((self.level < other.level) == (self.axis == 0))
    }
}

impl Chart<'_> {
    /// The curve cut where it runs through a pole, since its parameters jump there.
    pub(crate) fn split_at_poles(&self, curve: &Curve) -> Vec<Curve> {
        let cuts = self.cuts_at_poles(curve);
        if cuts.len() == 2 {
            return vec![curve.clone()];
        }
        cuts.windows(2).filter_map(|pair| curve.trimmed(pair[0], pair[1]).ok()).collect()
    }

    /// The rising parameters of a curve's ends, and of the poles that it runs through.
    pub(crate) fn cuts_at_poles(&self, curve: &Curve) -> Vec<f64> {
        let mut cuts = curve.domain().to_vec();
        for pole in &self.poles {
            let is_far = |point: Vec3| point.distance(pole.point) > POLE_RADIUS * self.tolerance;
            if is_far(curve.start()) && is_far(curve.end()) {
                let t = curve.closest_parameter(pole.point);
                cuts.extend((!is_far(curve.point(t))).then_some(t));
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts
    }

    /// Samples of a curve that meets a pole at its ends only, if at all.
    pub(crate) fn trace(&self, curve: &Curve) -> Trace {
        let parameters = sample_parameters(curve, matches!(self.surface, Surface::Plane(_)));
        let middle = parameters.len() / 2;
        let last = parameters.len() - 1;
        let from_middle = (parameters[middle], self.invert(curve.point(parameters[middle])));
        let march = |towards: &mut dyn Iterator<Item = usize>| {
            let mut samples = vec![from_middle];
            for index in towards {
                let t = parameters[index];
                let previous = samples[samples.len() - 1];
                match self.pole_at(curve.point(t)).filter(|_| index == 0 || index == last) {
                    None => self.advance(curve, t, 0, &mut samples),
                    // At a pole the free parameter is that with which the curve arrives.
                    Some(pole) => {
                        self.advance(curve, t + (previous.0 - t) / POLE_APPROACH, 0, &mut samples);
                        let mut uv = samples[samples.len() - 1].1;
                        uv += (uv - previous.1) / (POLE_APPROACH - 1.0);
                        uv[pole.axis] = pole.value;
                        samples.push((t, uv));
                    }
                }
            }
            samples
        };
        let mut trace = march(&mut (0..middle).rev());
        trace.reverse();
        trace.extend_from_slice(&march(&mut (middle + 1..=last))[1..]);
        trace
    }

    /// Adds the sample at `t`, and more before it where a closed parameter changes fast.
    fn advance(&self, curve: &Curve, t: f64, depth: u32, samples: &mut Trace) {
        let (from, near) = samples[samples.len() - 1];
        let uv = self.follow(curve.point(t), near);
        let jumps = |axis: usize| {
            self.periods[axis]
                .is_some_and(|period| (uv - near)[axis].abs() > period / MIN_STEPS_PER_PERIOD)
        };
        if depth < MAX_HALVINGS && (jumps(0) || jumps(1)) {
            self.advance(curve, (from + t) / 2.0, depth + 1, samples);
            self.advance(curve, t, depth + 1, samples);
        } else {
            samples.push((t, uv));
        }
    }

    /// The parameters of the curve's point at `t`, in the same period as its trace.
    pub(crate) fn locate(&self, curve: &Curve, trace: &[(f64, Vec2)], t: f64) -> Vec2 {
        let after = trace.partition_point(|sample| sample.0 <= t).clamp(1, trace.len() - 1);
        let (from, a) = trace[after - 1];
        let (to, b) = trace[after];
        let guess = a.lerp(b, if to > from { (t - from) / (to - from) } else { 0.0 });
        let point = curve.point(t);
        if t == from || t == to || self.pole_at(point).is_some() {
            guess
        } else {
            self.unwrap(self.inverter.refine(point, guess), guess)
        }
    }

    /// The part of `curve` that `trace` covers, in parameter space. It is exact on a plane, and a
    /// line wherever one will do. Else it is a spline within `aim` in model space, or at least
    /// within `tolerance`; where the parameters run too roughly for that, the polyline of the
    /// trace.
    pub(crate) fn pcurve(
        &self,
        curve: &Curve,
        trace: &[(f64, Vec2)],
        aim: f64,
        tolerance: f64,
    ) -> Result<Curve, GeometryError> {
        let (start, first) = trace[0];
        let (end, last) = trace[trace.len() - 1];
        if let Surface::Plane(frame) = self.surface {
            let flatten =
                Affine::from_scale(Vec3::new(1.0, 1.0, 0.0)) * frame.to_affine().inverse();
            return Ok(curve.trimmed(start, end)?.transformed(&flatten));
        }
        // Scaled by the surface's greatest speeds, distances in parameters bound those in space.
        let speeds = self.greatest_speeds(trace);
        let chord = Line::new((first * speeds).extend(0.0), (last * speeds).extend(0.0));
        let off_chord =
            |sample: &(f64, Vec2)| Curve::from(chord).distance_to((sample.1 * speeds).extend(0.0));
        let miss = |sample: &(f64, Vec2)| self.point(sample.1).distance(curve.point(sample.0));
        // No curve on the surface is nearer to the edge than the surface itself is.
        let edge_miss = trace.iter().map(miss).fold(0.0, f64::max);
        let aim = aim.max((edge_miss / EDGE_MISS_DIVISOR).min(tolerance / TOLERANCE_DIVISOR));
        let chord_deviation = trace.iter().map(off_chord).fold(0.0, f64::max);
        if chord_deviation <= aim {
            return Ok(Line::new(first.extend(0.0), last.extend(0.0)).into());
        }
        let mut breaks = vec![start, end];
        if matches!(curve, Curve::Nurbs(nurbs) if nurbs.degree() == 1) {
            breaks.splice(1..1, curve.breaks().into_iter().filter(|&t| t > start && t < end));
        }
        let scaled = |t: f64| (self.locate(curve, trace, t) * speeds).extend(0.0);
        let max_pieces = breaks.len() + MAX_ADDED_PIECES;
        let mut aims = AIM_FACTORS.into_iter().map(|factor| tolerance.min(aim * factor));
        match aims.find_map(|aim| cubic_spline(scaled, &breaks, aim, max_pieces).ok()) {
            Some(fit) => {
                Ok(fit.nurbs.transformed(&Affine::from_scale(speeds.recip().extend(1.0))).into())
            }
            None => {
                let corners: Vec<Vec3> = trace.iter().map(|sample| sample.1.extend(0.0)).collect();
                Chain::through(&corners).fuse()
            }
        }
    }

    /// The greatest lengths of the derivatives by `u` and by `v`, at a few samples of `trace`.
    pub(super) fn greatest_speeds(&self, trace: &[(f64, Vec2)]) -> Vec2 {
        let speeds = trace.iter().step_by(trace.len() / 4 + 1).map(|sample| {
            let [_, du, dv] = self.partials(sample.1);
            Vec2::new(du.length(), dv.length())
        });
        speeds.fold(Vec2::splat(f64::MIN_POSITIVE), Vec2::max)
    }

    /// How much further from `curve` the image of `pcurve` lies than the surface itself does.
    pub(crate) fn pcurve_deviation(&self, pcurve: &Curve, curve: &Curve) -> f64 {
        let at = |share: f64| {
            let uv = pcurve.point_at_share(share).truncate();
            let image = self.point(uv);
            let [start, end] = curve.domain();
            let near = curve.point(curve.polish_closest(image, start + (end - start) * share));
            let foot = if near.distance(image) <= self.tolerance {
                near
            } else {
                curve.point(curve.closest_parameter(image))
            };
            image.distance(foot) - self.point(self.inverter.refine(foot, uv)).distance(foot)
        };
        let share =
            |index: u32| (f64::from(index) + DEVIATION_PHASE) / f64::from(DEVIATION_SAMPLES);
        (0..DEVIATION_SAMPLES).map(share).map(at).fold(0.0, f64::max)
    }

    /// Traces the closed chain of `curves`.
    pub(crate) fn trace_loop<'c>(&self, curves: impl IntoIterator<Item = &'c Curve>) -> TracedLoop {
        let mut polygon: Vec<Vec2> = Vec::new();
        let mut pole = None;
        for curve in curves.into_iter().flat_map(|curve| self.split_at_poles(curve)) {
            let trace = self.trace(&curve);
            let shift = polygon
                .last()
                .map_or(Vec2::ZERO, |&last| self.unwrap(trace[0].1, last) - trace[0].1);
            polygon.extend(trace.iter().map(|sample| sample.1 + shift));
            if let Some(found) = self.pole_at(curve.end()) {
                pole = Some((*found, polygon.len()));
            }
        }
        let (Some(&first), Some(&last)) = (polygon.first(), polygon.last()) else {
            return TracedLoop { area: 0.0, winding: None, extent: Bounds::EMPTY };
        };
        let turns = self.unwrap(first, last) - first;
        if let Some((_, after)) = pole {
            // The chain closes along the pole, however many turns that takes.
            polygon[after..].iter_mut().for_each(|uv| *uv -= turns);
        }
        let winding = (0..2).find(|&axis| {
            pole.is_none() && turns[axis].abs() > self.periods[axis].unwrap_or(f64::INFINITY) / 2.0
        });
        let level =
            |axis: usize| polygon.iter().map(|uv| uv[1 - axis]).sum::<f64>() / polygon.len() as f64;
        TracedLoop {
            winding: winding.map(|axis| Winding {
                axis,
                rises: turns[axis] > 0.0,
                level: level(axis),
            }),
            extent: Bounds::around(polygon.iter().map(|uv| uv.extend(0.0))),
            area: signed_area(polygon),
        }
    }
}

/// Parameters at which to sample a curve, its ends among them.
fn sample_parameters(curve: &Curve, on_plane: bool) -> Vec<f64> {
    let breaks = curve.breaks();
    let spans = breaks.len() - 1;
    let per_span = match curve {
        Curve::Line(_) if on_plane => 2,
        Curve::Line(_) => 4,
        Curve::Nurbs(_) => {
            MIN_SPLINE_SAMPLES.div_ceil(spans).max(if spans > MAX_SPARSE_SPANS { 1 } else { 3 })
        }
        _ => 8,
    };
    let within = |span: &[f64]| {
        let low = span[0];
        let width = span[1] - span[0];
        (0..per_span).map(move |i| low + width * i as f64 / per_span as f64)
    };
    breaks.windows(2).flat_map(within).chain([curve.domain()[1]]).collect()
}
