//! The parameters of a face, warped into cells.
//!
//! Cylinders and cones have a closed form. Any other surface is probed on a lattice. Between two
//! probes, the change of the point times the change of the normal is eight times the sagitta, from
//! which the steps follow as for a curve. Each interval of a parameter takes the most that any row
//! of probes asks for.

use super::creases::creases;
use super::warp::Warp;
use super::{CHORD_SHARE, MAX_TURN, MAX_TURNING_STEPS, arc_step, subdivided, whole_steps};
use crate::geometry::trimming::Chart;
use crate::geometry::{Curve, Surface, Vec2, Vec3};

/// A straight direction spans this share of a cell at most. So little keeps the triangles of a
/// cylinder between neighbouring rulings; much less would let rounding decide them.
const STRAIGHT_CELLS: f64 = 0.25;
/// A curved parameter is probed in at least so many intervals.
const MIN_INTERVALS: usize = 6;
/// With more spans than these, each is one interval.
const INTERVAL_BUDGET: usize = 128;
/// An angle is probed at least this often.
const MAX_PROBE_ANGLE: f64 = 0.2;
/// A surface is straight along a parameter that needs fewer steps than these.
const MAX_STRAIGHT_STEPS: f64 = 0.1;
/// This share of the least width is spread evenly, which keeps a warp rising where it is straight.
const MIN_EVEN_SHARE: f64 = 0.05;
/// Where both parameters curve, each gets this share of the tolerance, since their sagittas add up.
const SHARE_OF_TWO: f64 = 0.5;

/// A map between the parameters of a face and its cells.
pub(crate) struct Grid {
    warps: [Warp; 2],
    /// Whether points of a surface of revolution are laid out in rows: the steps that a whole row
    /// needs at each probed `v`.
    rows: Option<Vec<f64>>,
    /// For each parameter, the rising places of the surface's creases, in cells.
    creases: [Vec<f64>; 2],
    /// Whether the surface may have features that only its probes have seen.
    is_free_form: bool,
    is_doubly_curved: bool,
}

/// What the intervals of one parameter need.
struct Needs {
    /// The steps that keep the sagitta within the tolerance.
    sagging: Vec<f64>,
    /// The steps that keep the normal from turning too far.
    turning: Vec<f64>,
    lengths: Vec<f64>,
    /// The sum of `sagging` for each row on its own.
    rows: Vec<f64>,
}

impl Grid {
    fn plain(warps: [Warp; 2]) -> Grid {
        Grid {
            warps,
            rows: None,
            creases: Default::default(),
            is_free_form: false,
            is_doubly_curved: false,
        }
    }

    /// The grid over the given ranges, each wider than zero.
    pub(crate) fn over(chart: &Chart<'_>, ranges: [[f64; 2]; 2], tolerance: f64) -> Grid {
        let aim = CHORD_SHARE * tolerance;
        let [u, v] = ranges;
        let ruled = |radius: f64, height: f64, step: f64| {
            let steps = (u[1] - u[0]) / step;
            let across = (height / (radius * step)).min(STRAIGHT_CELLS);
            Grid::plain([Warp::even(u, steps), Warp::even(v, across)])
        };
        match *chart.surface() {
            Surface::Cylinder { radius, .. } => ruled(radius, v[1] - v[0], arc_step(radius, aim)),
            Surface::Cone { radius, half_angle, .. } => {
                let widest = (radius + v[1] * half_angle.tan()).abs().max(f64::MIN_POSITIVE);
                let slant = half_angle.cos();
                ruled(widest, (v[1] - v[0]) / slant, arc_step(widest * slant, aim))
            }
            _ => Grid::probed(chart, ranges, aim),
        }
    }

    fn probed(chart: &Chart<'_>, ranges: [[f64; 2]; 2], aim: f64) -> Grid {
        let surface = chart.surface();
        let parameters = [0, 1].map(|axis| probe_parameters(surface, axis, ranges[axis]));
        let counts = [parameters[0].len(), parameters[1].len()];
        let lattice = parameters[0].iter().flat_map(|&u| {
            parameters[1].iter().map(move |&v| chart.point_and_normal(Vec2::new(u, v)))
        });
        let probes: Vec<[Vec3; 2]> = lattice.collect();
        let needs = [0, 1].map(|axis| Needs::along(&probes, counts, axis, aim));
        let sum = |values: &[f64]| values.iter().sum::<f64>();
        let twist = twist(&probes, counts) / aim;
        let is_doubly_curved = twist > MAX_STRAIGHT_STEPS
            || needs.iter().all(|needs| sum(&needs.sagging) > MAX_STRAIGHT_STEPS);
        let factor = if is_doubly_curved { SHARE_OF_TWO.sqrt().recip() } else { 1.0 };
        let steps = needs.each_ref().map(|needs| {
            let damping = (MAX_TURNING_STEPS / sum(&needs.turning)).min(1.0);
            let both = needs.sagging.iter().zip(&needs.turning);
            both.map(|(sagging, turning)| (sagging * factor).max(turning * damping)).collect()
        });
        let steps: [Vec<f64>; 2] = steps;
        let lengths = needs.each_ref().map(|needs| sum(&needs.lengths).max(f64::MIN_POSITIVE));
        let totals = steps.each_ref().map(|steps| sum(steps));
        let warps = [0, 1].map(|axis| {
            // Without curvature of its own, a parameter keeps the proportions of the surface.
            let aspect = lengths[axis] / lengths[1 - axis];
            let across = totals[1 - axis].max(STRAIGHT_CELLS);
            let twisted = (twist / across).min((twist * aspect).sqrt());
            let least = (aspect * across).min(STRAIGHT_CELLS).max(twisted);
            let added = (least - totals[axis]).max(least * MIN_EVEN_SHARE);
            let [low, high] = ranges[axis];
            let widths = parameters[axis].windows(2).map(|pair| (pair[1] - pair[0]) / (high - low));
            let steps = steps[axis].iter().zip(widths).map(|(steps, width)| steps + added * width);
            Warp::new(parameters[axis].clone(), steps)
        });
        let rows = (surface.axis().is_some() && is_doubly_curved).then(|| {
            let turning = sum(&needs[0].turning);
            needs[0].rows.iter().map(|steps| (steps * factor).max(turning)).collect()
        });
        let creases = [0, 1].map(|axis| {
            creases(chart, ranges, axis).into_iter().map(|at| warps[axis].count(at)).collect()
        });
        Grid { warps, rows, creases, is_free_form: !surface.is_analytic(), is_doubly_curved }
    }

    /// The place of `uv`, in cells.
    pub(crate) fn cell(&self, uv: Vec2) -> Vec2 {
        Vec2::new(self.warps[0].count(uv.x), self.warps[1].count(uv.y))
    }

    /// The parameters of a place in cells.
    pub(super) fn uv(&self, cell: Vec2) -> Vec2 {
        Vec2::new(self.warps[0].parameter(cell.x), self.warps[1].parameter(cell.y))
    }

    /// Whether the face needs points inside.
    pub(crate) fn is_doubly_curved(&self) -> bool {
        self.is_doubly_curved
    }

    /// The steps that an edge through these cells needs, so that it fits the triangles beside it.
    pub(crate) fn steps_along(&self, cells: impl Iterator<Item = Vec2> + Clone) -> f64 {
        let moves = cells.clone().zip(cells.skip(1)).map(|(from, to)| (to - from).abs());
        moves.map(Vec2::max_element).sum()
    }

    /// The values of the parameter `axis` strictly within `range`, `density` or more to a cell.
    pub(crate) fn stations(&self, axis: usize, range: [f64; 2], density: f64) -> Vec<f64> {
        let warp = &self.warps[axis];
        let cells = (warp.count(range[1]) - warp.count(range[0])).abs();
        warp.between(range, whole_steps(cells * density)).collect()
    }

    /// Where the way between two places crosses a crease, and the parameter that runs along that.
    pub(super) fn crease_crossings(
        &self,
        [from, to]: [Vec2; 2],
    ) -> impl Iterator<Item = (Vec2, usize)> {
        (0..2).flat_map(move |axis| {
            let creases = &self.creases[axis];
            let first = creases.partition_point(|&at| at <= from[axis].min(to[axis]));
            let crossed =
                creases[first..].iter().take_while(move |&&at| at < from[axis].max(to[axis]));
            crossed.map(move |&at| {
                let mut crossing = from.lerp(to, (at - from[axis]) / (to[axis] - from[axis]));
                crossing[axis] = at;
                (crossing, 1 - axis)
            })
        })
    }

    /// The places of the inner probes of a free-form surface, in cells.
    pub(super) fn probes(&self) -> impl Iterator<Item = Vec2> {
        let [us, vs] = self.warps.each_ref().map(|warp| {
            let all = warp.parameters();
            if self.is_free_form { &all[1..all.len() - 1] } else { &[] }
        });
        us.iter().flat_map(move |&u| vs.iter().map(move |&v| self.cell(Vec2::new(u, v))))
    }

    /// Points in rows over a surface of revolution, in cells. They come from coarse to fine, so that
    /// each changes a triangulation only near itself.
    pub(super) fn seeds(&self) -> Vec<Vec2> {
        /// A row that needs more than this share of the longest row's steps lines up with it.
        const ALIGNED_SHARE: f64 = 0.75;
        let Some(needs) = &self.rows else { return Vec::new() };
        let [width, height] = self.warps.each_ref().map(Warp::total);
        let levels = self.warps[1].parameters();
        let rows = whole_steps(height);
        let mut seeds = Vec::new();
        for row in 1..rows {
            let y = height * row as f64 / rows as f64;
            // The triangles of a row reach halfway to the next ones.
            let need = |y: f64| {
                let v = self.warps[1].parameter(y);
                let above = levels.partition_point(|&level| level < v).clamp(1, levels.len() - 1);
                let share = (v - levels[above - 1]) / (levels[above] - levels[above - 1]);
                needs[above - 1] + (needs[above] - needs[above - 1]) * share
            };
            let need = need(y - 0.5).max(need(y + 0.5));
            let steps = whole_steps(if need > ALIGNED_SHARE * width { width } else { need });
            seeds.extend((1..steps).map(|step| {
                let coarseness = (row | step).trailing_zeros();
                (coarseness, Vec2::new(width * step as f64 / steps as f64, y))
            }));
        }
        seeds.sort_by_key(|seed| std::cmp::Reverse(seed.0));
        seeds.into_iter().map(|seed| seed.1).collect()
    }

    /// How many cells the grid has.
    pub(crate) fn area(&self) -> f64 {
        self.warps[0].total() * self.warps[1].total()
    }
}

impl Needs {
    /// `probes` holds points and normals on a lattice of `counts`, with `v` running fastest.
    fn along(probes: &[[Vec3; 2]], counts: [usize; 2], axis: usize, aim: f64) -> Needs {
        let strides = [counts[1], 1];
        let zeros = vec![0.0f64; counts[axis] - 1];
        let mut needs = Needs {
            sagging: zeros.clone(),
            turning: zeros.clone(),
            lengths: zeros,
            rows: vec![0.0; counts[1 - axis]],
        };
        for row in 0..counts[1 - axis] {
            for index in 0..counts[axis] - 1 {
                let first = row * strides[1 - axis] + index * strides[axis];
                let (chord, turn) = change(probes[first], probes[first + strides[axis]]);
                let bend = chord.dot(turn).abs();
                let steps = (bend / (8.0 * aim)).sqrt();
                let angle = bend / chord.length().max(f64::MIN_POSITIVE);
                needs.sagging[index] = needs.sagging[index].max(steps);
                needs.turning[index] += angle / (MAX_TURN * counts[1 - axis] as f64);
                needs.lengths[index] = needs.lengths[index].max(chord.length());
                needs.rows[row] += steps;
            }
        }
        needs
    }
}

/// The change of the point and of the normal between two probes. At a pole the normal may be
/// missing, or point the other way.
fn change(from: [Vec3; 2], to: [Vec3; 2]) -> (Vec3, Vec3) {
    let is_sound = from[1] != Vec3::ZERO && to[1] != Vec3::ZERO;
    let other = if from[1].dot(to[1]) < -0.9 { -to[1] } else { to[1] };
    (to[0] - from[0], if is_sound { other - from[1] } else { Vec3::ZERO })
}

/// The sum, over the quadrilaterals of the lattice, of how far apart their two diagonals lie from
/// the middle. It shrinks with their area, so over the tolerance it is a number of cells.
fn twist(probes: &[[Vec3; 2]], [rows, columns]: [usize; 2]) -> f64 {
    let firsts = (0..rows - 1).flat_map(|row| (0..columns - 1).map(move |at| row * columns + at));
    let of = |first: usize| {
        let [a, b, c, d] = [0, 1, columns, columns + 1].map(|offset| probes[first + offset][0]);
        (a - b - c + d).dot((d - a).cross(c - b).normalize_or_zero()).abs() / 4.0
    };
    firsts.map(of).sum()
}

/// The rising values at which to probe the parameter `axis`, from end to end of `range`.
fn probe_parameters(surface: &Surface, axis: usize, range: [f64; 2]) -> Vec<f64> {
    let [low, high] = range;
    let of_curve = |curve: &Curve| match curve {
        Curve::Line(_) => (Vec::new(), 1),
        Curve::Nurbs(nurbs) => (nurbs.breaks(), nurbs.degree()),
        _ => (curve.breaks(), 3),
    };
    let (mut breaks, degree) = match (surface, axis) {
        (Surface::Offset { basis, .. }, _) => return probe_parameters(basis, axis, range),
        (Surface::Nurbs(net), _) => (net.breaks(axis), net.degrees()[axis]),
        (Surface::Revolution { profile, .. }, 1) | (Surface::Extrusion { profile, .. }, 0) => {
            of_curve(profile)
        }
        (Surface::Extrusion { .. } | Surface::Plane(_), _) => return range.to_vec(),
        _ => return subdivided(&range, whole_steps((high - low) / MAX_PROBE_ANGLE).max(2)),
    };
    breaks.retain(|&at| at > low && at < high);
    breaks.insert(0, low);
    breaks.push(high);
    let spans = breaks.len() - 1;
    let least = if degree == 1 { 2 } else { MIN_INTERVALS };
    subdivided(&breaks, (2 * degree - 1).min(INTERVAL_BUDGET / spans).max(least.div_ceil(spans)))
}
