//! Point inversion: the parameters of the point of a surface that is nearest to a given one.
//!
//! Planes, cylinders, cones, spheres and tori have a closed form. On other surfaces the nearest
//! points of a grid of samples start an iteration, as in Piegl and Tiller, section 6.1. It is
//! Gauss-Newton where theirs is Newton, so it needs no second derivatives. A step is shortened
//! until it gets nearer, so the distance never grows. The result may be only locally nearest.

use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;

use crate::geometry::tolerance::{ARITHMETIC_ROUNDING, INPUT_TOLERANCE, NOISE};
use crate::geometry::{Curve, Frame, Surface, Vec2, Vec3};

/// A search descends from so many of the nearest samples.
const MAX_STARTS: usize = 8;
/// The most steps of one descent.
const MAX_STEPS: usize = 40;
/// How often a step that gets no nearer is shortened before the descent ends.
const MAX_BACKTRACKS: usize = 12;
/// Each time, the step is divided by this.
const BACKTRACK_DIVISOR: f64 = 3.0;
/// A descent has converged when its step is below this share of the distance to the target. The
/// offset is then normal to the surface within this angle.
const CONVERGED_STEP: f64 = 1e-5;
/// A descent from a hint is trusted if it leaves no more than this share of the hint's distance.
const HINT_ACCEPTANCE: f64 = 0.05;
/// Otherwise a point elsewhere wins only if it leaves less than this share of what that descent
/// did.
const JUMP_ACCEPTANCE: f64 = 0.1;
/// A derivative vanishes, as at a pole, if its square is below this share of the other's. It is the
/// square of a negligible ratio of lengths.
const MIN_SQUARED_SPEED_RATIO: f64 = 1e-24;
/// The second sheet of a torus wins only if it leaves less than this share of the distance.
const FAR_SHEET_ACCEPTANCE: f64 = 0.5;
/// The grid has at least so many samples along a parameter.
const MIN_SAMPLES: usize = 6;
/// It has no more than so many, unless there are more spans than that.
const SAMPLE_BUDGET: usize = 96;

/// The foot point at which a descent ends, and its distance from the target.
#[derive(Clone, Copy)]
struct Foot {
    distance: f64,
    uv: Vec2,
}

/// Finds parameters on one surface, for many points.
pub(crate) struct Inverter<'a> {
    surface: &'a Surface,
    domain: [[f64; 2]; 2],
    closed: [bool; 2],
    tolerance: f64,
    samples: OnceLock<Vec<(Vec2, Vec3)>>,
}

impl<'a> Inverter<'a> {
    /// A search stops at the first point within `tolerance` of its target.
    pub(crate) fn new(surface: &'a Surface, tolerance: f64) -> Inverter<'a> {
        let domain = surface.domain();
        let closed = surface.closed(tolerance);
        Inverter { surface, domain, closed, tolerance, samples: OnceLock::new() }
    }

    /// The length of each parameter's range where the surface closes on itself.
    pub(crate) fn periods(&self) -> [Option<f64>; 2] {
        [0, 1].map(|axis| self.closed[axis].then(|| self.domain[axis][1] - self.domain[axis][0]))
    }

    /// `uv` brought into the domain: round a closed direction, and to the end of an open one.
    pub(crate) fn confine(&self, mut uv: Vec2) -> Vec2 {
        for (axis, [low, high]) in self.domain.into_iter().enumerate() {
            if self.closed[axis] && !(low..=high).contains(&uv[axis]) {
                uv[axis] = low + (uv[axis] - low).rem_euclid(high - low);
            }
            uv[axis] = uv[axis].max(low).min(high);
        }
        uv
    }

    /// The parameters, within the domain, of the point nearest to `target`.
    pub(crate) fn find(&self, target: Vec3) -> Vec2 {
        closed_form(self.surface, target)
            .map_or_else(|| self.search(target).uv, |uv| self.confine(uv))
    }

    /// [`Inverter::find`] for a target that lies a step away from the point at `hint`. It stays on
    /// the hint's sheet where another comes close, as at the trailing edge of a wing.
    pub(crate) fn find_from(&self, target: Vec3, hint: Vec2) -> Vec2 {
        if let Some(uv) = closed_form(self.surface, target) {
            return self.confine(uv);
        }
        let Foot { distance, uv } = self.descend(target, hint);
        if distance <= self.tolerance
            || distance <= HINT_ACCEPTANCE * self.surface.point(self.confine(hint)).distance(target)
        {
            return uv;
        }
        let elsewhere = self.search(target);
        if elsewhere.distance < JUMP_ACCEPTANCE * distance { elsewhere.uv } else { uv }
    }

    /// The foot that a descent from `hint` leads to.
    pub(crate) fn refine(&self, target: Vec3, hint: Vec2) -> Vec2 {
        closed_form(self.surface, target)
            .map_or_else(|| self.descend(target, hint).uv, |uv| self.confine(uv))
    }

    /// The best foot point of the descents from several samples.
    fn search(&self, target: Vec3) -> Foot {
        let mut best = Foot { distance: f64::INFINITY, uv: Vec2::ZERO };
        for start in self.starts(target) {
            let found = self.descend(target, start);
            if found.distance < best.distance {
                best = found;
            }
            if best.distance <= self.tolerance {
                break;
            }
        }
        best
    }

    /// Promising places to start from, the best first.
    fn starts(&self, target: Vec3) -> Vec<Vec2> {
        let samples = self.samples.get_or_init(|| {
            let [us, vs] = [0, 1].map(|axis| sample_parameters(self.surface, axis));
            let grid = us.iter().flat_map(|&u| vs.iter().map(move |&v| Vec2::new(u, v)));
            grid.map(|uv| (uv, self.surface.point(uv))).collect()
        });
        let mut basis = self.surface;
        while let Surface::Offset { basis: inner, .. } = basis {
            basis = inner;
        }
        // A swept surface is sampled along its profile only; the sweep follows from the target.
        let swept = |&(uv, point): &(Vec2, Vec3)| match basis {
            Surface::Revolution { origin, axis, .. } => {
                let [from, to] =
                    [point, target].map(|p| (p - *origin).reject_from_normalized(*axis));
                let angle = from.cross(to).dot(*axis).atan2(from.dot(to));
                ((from.length() - to.length()).hypot((target - point).dot(*axis)), uv.with_x(angle))
            }
            Surface::Extrusion { direction, .. } => {
                let along = (target - point).dot(*direction) / direction.length_squared();
                (target.distance(point + *direction * along), uv.with_y(along))
            }
            _ => (target.distance_squared(point), uv),
        };
        let mut ranked: Vec<(f64, Vec2)> = samples.iter().map(swept).collect();
        let nearer = |a: &(f64, Vec2), b: &(f64, Vec2)| a.0.total_cmp(&b.0);
        if ranked.len() > MAX_STARTS {
            ranked.select_nth_unstable_by(MAX_STARTS, nearer);
            ranked.truncate(MAX_STARTS);
        }
        ranked.sort_by(nearer);
        ranked.into_iter().map(|(_, uv)| uv).collect()
    }

    /// Damped Gauss-Newton steps from `start`.
    fn descend(&self, target: Vec3, start: Vec2) -> Foot {
        let mut uv = self.confine(start);
        let mut here = self.surface.partials(uv);
        let mut distance = here[0].distance(target);
        let floor = ARITHMETIC_ROUNDING * target.abs().max_element();
        'steps: for _ in 0..MAX_STEPS {
            let [point, du, dv] = here;
            let offset = target - point;
            let mut step = tangent_step(offset, du, dv);
            // Against the end of one parameter, slide along the other.
            for (axis, along) in [(0, dv), (1, du)] {
                let [low, high] = self.domain[axis];
                let blocked =
                    (uv[axis] <= low && step[axis] < 0.0) || (uv[axis] >= high && step[axis] > 0.0);
                if blocked && !self.closed[axis] {
                    step[axis] = 0.0;
                    step[1 - axis] =
                        offset.dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
                }
            }
            if (du * step.x + dv * step.y).length() <= floor.max(CONVERGED_STEP * distance)
                || !step.is_finite()
            {
                break;
            }
            for _ in 0..MAX_BACKTRACKS {
                let next = self.confine(uv + step);
                let there = self.surface.partials(next);
                if there[0].distance(target) < distance {
                    uv = next;
                    here = there;
                    distance = there[0].distance(target);
                    continue 'steps;
                }
                step /= BACKTRACK_DIVISOR;
            }
            break;
        }
        Foot { distance, uv }
    }
}

/// The change of parameters that best moves a point by `offset` in its tangent plane, from the
/// normal equations. Where they are singular, only the parameter with the longer derivative moves.
pub(crate) fn tangent_step(offset: Vec3, du: Vec3, dv: Vec3) -> Vec2 {
    let (uu, uv, vv) = (du.dot(du), du.dot(dv), dv.dot(dv));
    let (a, b) = (offset.dot(du), offset.dot(dv));
    let determinant = uu * vv - uv * uv;
    if determinant > NOISE * uu * vv && uu.min(vv) > MIN_SQUARED_SPEED_RATIO * uu.max(vv) {
        Vec2::new(a * vv - b * uv, b * uu - a * uv) / determinant
    } else if uu > vv {
        Vec2::new(a / uu, 0.0)
    } else {
        Vec2::new(0.0, b / vv)
    }
}

/// The answer in closed form, where there is one.
fn closed_form(surface: &Surface, target: Vec3) -> Option<Vec2> {
    let polar = |frame: &Frame| {
        let local = frame.local(target);
        (local.y.atan2(local.x), local.x.hypot(local.y), local.z)
    };
    Some(match surface {
        Surface::Plane(frame) => frame.local(target).truncate(),
        Surface::Cylinder { frame, .. } => {
            let (angle, _, height) = polar(frame);
            Vec2::new(angle, height)
        }
        Surface::Cone { frame, radius, half_angle } => {
            let (angle, radial, height) = polar(frame);
            let slope = half_angle.tan();
            Vec2::new(angle, (height + (radial - radius) * slope) / (1.0 + slope * slope))
        }
        Surface::Sphere { frame, .. } => {
            let (angle, radial, height) = polar(frame);
            Vec2::new(angle, height.atan2(radial))
        }
        Surface::Torus { frame, major, minor } => {
            // A torus that crosses its axis has a second sheet, swept by the far side of the tube.
            let (angle, radial, height) = polar(frame);
            let miss = |radial: f64| ((radial - major).hypot(height) - minor).abs();
            let far = miss(-radial) < FAR_SHEET_ACCEPTANCE * miss(radial)
                && miss(radial) > INPUT_TOLERANCE * minor;
            let (angle, radial) = if far { (angle + PI, -radial) } else { (angle, radial) };
            Vec2::new(angle, height.atan2(radial - major))
        }
        _ => return None,
    })
}

/// Where to sample one parameter.
fn sample_parameters(surface: &Surface, axis: usize) -> Vec<f64> {
    let (breaks, per_span) = match (surface, axis) {
        (Surface::Offset { basis, .. }, _) => return sample_parameters(basis, axis),
        (Surface::Nurbs(net), _) => (net.breaks(axis), net.degrees()[axis] + 1),
        (Surface::Revolution { profile, .. }, 1) | (Surface::Extrusion { profile, .. }, 0) => {
            (profile.breaks(), if matches!(**profile, Curve::Line(_)) { 2 } else { 6 })
        }
        (Surface::Revolution { .. } | Surface::Extrusion { .. }, _) => return vec![0.0],
        _ if surface.domain()[axis][1].is_finite() => {
            (vec![surface.domain()[axis][0], surface.domain()[axis][1].min(TAU)], 8)
        }
        _ => return vec![0.0],
    };
    // Dense nets need no more than a sample to a span; a single span needs several.
    let spans = breaks.len() - 1;
    let per_span = per_span.min(SAMPLE_BUDGET / spans).max(MIN_SAMPLES.div_ceil(spans));
    let within = |span: &[f64]| {
        let low = span[0];
        let width = span[1] - span[0];
        (0..per_span).map(move |i| low + width * (i as f64 + 0.5) / per_span as f64)
    };
    breaks.windows(2).flat_map(within).collect()
}
