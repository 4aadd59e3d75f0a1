//! A closed rational curve as two Bézier segments.
//!
//! Negating every other homogeneous control point of a segment gives its *complement*, the rest of
//! the same curve, for the parameters outside 0 to 1. So a closed curve that is one rational
//! function needs only a segment and its complement (J. Gallier, "A simple method for drawing a
//! rational curve as two Bézier segments").
//!
//! Circles and ellipses have a closed form. For another loop, the first span is extended to its
//! whole trace, which is accepted only if samples of each lie on the other. The two segments may
//! have zero or negative weights, which degree elevation or subdivision removes where the target
//! needs that.

use super::pieces::{Weights, meet};
use crate::geometry::{Affine, Bezier, Bounds, Curve, NOISE, Nurbs, Vec3, Vec4, sin_cos};
use crate::model::scales::placed_units;
use crate::model::{Cause, Document, Item, Path, Place, Report, Shape};
use crate::passes::Context;

/// A curve this near to one rational function, as a share of its size, is taken for it.
const SAME_CURVE: f64 = 1e-8;
/// A deviation below this share of the size is rounding.
const SIZE_ROUNDING: f64 = 1e-11;
/// The highest degree that DXF readers commonly take.
const MAX_DXF_DEGREE: usize = 10;
/// The highest degree that CAD kernels commonly take.
const MAX_KERNEL_DEGREE: usize = 25;
/// Far from the origin, so is a deviation below this share of the coordinates.
const COORDINATE_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// Turns each circle, ellipse, and closed curve or path that is one rational function into two
/// Bézier segments. For positive weights their degree is raised, or failing that they are split
/// further, with a warning. The edge of a face stays one curve, of two spans.
pub(super) fn two_bezier(document: &mut Document, weights: Weights, context: &mut Context) {
    let units = placed_units(document);
    let mut tally = Tally::default();
    for (items, unit) in document.item_lists_mut().zip(units) {
        let millimetres = unit.millimetres();
        let report = &mut context.report;
        let tolerance = context.options.tolerance / millimetres;
        let mut pass = Pass { weights, tolerance, millimetres, report, tally: &mut tally };
        items.iter_mut().for_each(|item| pass.item(item));
    }
    let Tally { converted, raised, split, deviation_mm } = tally;
    let counts =
        [("closed-curves", converted), ("raised-in-degree", raised), ("split-further", split)];
    context.report.record("curves", counts, deviation_mm);
}

#[derive(Default)]
struct Tally {
    converted: u64,
    raised: u64,
    split: u64,
    deviation_mm: f64,
}

struct Pass<'a> {
    weights: Weights,
    tolerance: f64,
    millimetres: f64,
    report: &'a mut Report,
    tally: &'a mut Tally,
}

impl Pass<'_> {
    fn item(&mut self, item: &mut Item) {
        if let Shape::Body(body) = &mut item.shape {
            for edge in &mut body.edges {
                let segments = self.convert(std::slice::from_ref(&edge.curve), edge.place);
                if let Some(chain) = segments.and_then(Nurbs::joined) {
                    edge.curve = chain.into();
                }
            }
        } else if let Some(segments) = self.convert(item.shape.curves(), item.place) {
            item.shape = Path::new(segments.into_iter().map(Curve::from).collect(), true).into();
        }
    }

    /// The segments that stand for `curves`; `None` if those stay as they are.
    fn convert(&mut self, curves: &[Curve], place: Place) -> Option<Vec<Nurbs>> {
        let first = curves.first()?;
        let last = curves.last()?;
        if matches!(first, Curve::Line(_)) || curves.iter().any(|curve| curve.validate().is_err()) {
            return None;
        }
        // Working beside the curve keeps the digits of a small, distant one.
        let origin = first.start();
        let halves = match *curves {
            [Curve::Arc(arc)] if arc.is_circle() => ellipse_halves(
                arc.frame().x * arc.radius(),
                arc.frame().y * arc.radius(),
                arc.start_angle(),
            ),
            [Curve::Ellipse(arc)] if arc.is_whole() => {
                ellipse_halves(arc.axes().0, arc.axes().1, arc.start)
            }
            _ if meet(last, first) => self.halves_of_loop(curves, origin, place)?,
            _ => return None,
        };
        let segments = match self.weights {
            Weights::Any => halves.iter().map(Bezier::to_nurbs).collect(),
            Weights::Positive => self.positive(&halves, place)?,
        };
        self.tally.converted += 1;
        let to_world = Affine::from_translation(origin);
        Some(segments.iter().map(|segment| segment.transformed(&to_world)).collect())
    }

    /// The two segments, relative to `origin`, if the loop is one rational function.
    fn halves_of_loop(
        &mut self,
        curves: &[Curve],
        origin: Vec3,
        place: Place,
    ) -> Option<[Bezier; 2]> {
        let to_local = Affine::from_translation(-origin);
        let splines: Vec<Nurbs> =
            curves.iter().map(|curve| curve.to_nurbs().transformed(&to_local)).collect();
        let spans: Vec<Bezier> =
            splines.iter().flat_map(Nurbs::spans).map(|(_, span)| span).collect();
        if let [only] = &spans[..] {
            return only.poles().is_empty().then(|| only.split(0.5).into());
        }
        let first = spans.first()?.reduced();
        if !first.trace_poles().is_empty() {
            return None;
        }
        let half = if spans.len() == 2 { first } else { to_opposite(&first)? };
        let halves = without_weight_noise(&half).closed_trace();
        let size = Bounds::around(spans.iter().chain(&halves).flat_map(samples)).diagonal();
        let rounding = SIZE_ROUNDING * size + COORDINATE_ROUNDING * origin.abs().max_element();
        let bound = (SAME_CURVE * size).min(self.tolerance).max(rounding);
        let deviation = distance(&spans, &halves, bound)?.max(distance(&halves, &spans, bound)?);
        if deviation > rounding {
            let reason = "it is one rational function only up to its rounded numbers";
            let deviation_mm = deviation * self.millimetres;
            self.report.approximated(
                Cause::Fitted,
                "closed curve",
                place,
                reason,
                deviation_mm,
                true,
            );
            self.tally.deviation_mm = self.tally.deviation_mm.max(deviation_mm);
        }
        Some(halves)
    }

    /// The halves with weights above zero: by degree elevation if that is enough, else by
    /// subdivision.
    fn positive(&mut self, halves: &[Bezier; 2], place: Place) -> Option<Vec<Nurbs>> {
        let mut segments = Vec::new();
        let mut raised = false;
        for half in halves {
            let max_degree =
                if half.degree() < MAX_DXF_DEGREE { MAX_DXF_DEGREE } else { MAX_KERNEL_DEGREE };
            match half.elevated_to_positive(max_degree) {
                Some(positive) => {
                    raised |= positive.degree() > half.degree();
                    segments.push(positive.to_nurbs());
                }
                None => segments.extend(half.to_nurbs().with_positive_weights().ok()?.segments()),
            }
        }
        self.tally.raised += u64::from(raised);
        if segments.len() > 2 {
            self.tally.split += 1;
            let count = segments.len();
            let message = format!(
                "a closed curve needs {count} segments, not two, for weights above zero; \
                 only XML holds the two"
            );
            self.report.warn(Cause::TargetLacks, place, message);
        }
        Some(segments)
    }
}

/// The halves of the ellipse `u·cos t + v·sin t` from `t = start` on, relative to that first point.
/// The middle control point of each is a vector.
fn ellipse_halves(u: Vec3, v: Vec3, start: f64) -> [Bezier; 2] {
    let (sin, cos) = sin_cos(start);
    let outwards = u * cos + v * sin;
    let along = v * cos - u * sin;
    Bezier::from_polygon([Vec4::W, along.extend(0.0), (outwards * -2.0).extend(1.0)]).closed_trace()
}

/// The part of a bounded trace from its start to the end for which the second weight is zero. On an
/// ellipse that is the opposite point, so the two segments are alike.
fn to_opposite(curve: &Bezier) -> Option<Bezier> {
    let mut level = curve.points().to_vec();
    let ratio = level[1].w / level[0].w;
    let points = (0..level.len()).map(|_| {
        let point = level[0];
        level = level.windows(2).map(|pair| pair[1] - pair[0] * ratio).collect();
        point
    });
    Bezier::new(points).ok()?.standard_form().ok()
}

/// Makes control vectors of the points whose weight is zero but for rounding.
fn without_weight_noise(curve: &Bezier) -> Bezier {
    let lighter_end = curve.points()[0].w.abs().min(curve.points()[curve.degree()].w.abs());
    let clean = |&h: &Vec4| if h.w.abs() <= NOISE * lighter_end { h.with_w(0.0) } else { h };
    Bezier::from_polygon(curve.points().iter().map(clean))
}

/// Evenly spaced points of a span, too many to lie on a different curve by chance.
fn samples(span: &Bezier) -> impl Iterator<Item = Vec3> + '_ {
    let count = 2 * span.degree() + 3;
    (0..count).map(move |i| span.point((i as f64 + 0.5) / count as f64))
}

/// The one-sided Hausdorff distance from samples of `these` to `those`; `None` if it exceeds
/// `bound`.
fn distance(these: &[Bezier], those: &[Bezier], bound: f64) -> Option<f64> {
    let positive = |span: &Bezier| span.to_nurbs().with_positive_weights().ok();
    let pieces = those.iter().map(positive).collect::<Option<Vec<_>>>()?;
    let pieces: Vec<Sampled> = pieces.iter().flat_map(Nurbs::segments).map(Sampled::new).collect();
    these.iter().flat_map(samples).try_fold(0.0, |worst: f64, point| {
        let nearest =
            pieces.iter().flat_map(|piece| piece.distances(point)).fold(f64::INFINITY, f64::min);
        (nearest <= bound).then_some(worst.max(nearest))
    })
}

/// A span with a polyline on it, for point projection. Newton's method from the polyline is far
/// cheaper at high degrees than finding all roots, and can only overstate a distance.
struct Sampled {
    curve: Curve,
    polyline: Vec<(f64, Vec3)>,
}

impl Sampled {
    fn new(span: Nurbs) -> Sampled {
        let span = span.with_domain([0.0, 1.0]);
        let steps = 4 * span.degree() + 8;
        let polyline =
            (0..=steps).map(|i| i as f64 / steps as f64).map(|t| (t, span.point(t))).collect();
        Sampled { curve: span.into(), polyline }
    }

    /// The distance from `point` to each stretch that it could lie on.
    fn distances(&self, point: Vec3) -> impl Iterator<Item = f64> {
        self.polyline.windows(2).filter_map(move |pair| {
            let (from, a) = pair[0];
            let (to, b) = pair[1];
            let to_a = a.distance(point);
            let to_b = b.distance(point);
            (to_a + to_b <= 2.0 * a.distance(b)).then(|| {
                let guess = from + (to - from) * to_a / (to_a + to_b).max(f64::MIN_POSITIVE);
                self.curve.point(self.curve.polish_closest(point, guess)).distance(point)
            })
        })
    }
}
