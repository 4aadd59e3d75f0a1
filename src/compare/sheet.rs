//! Faces and triangles as parts of a parameter plane, and the nearly flat tiles that cover them.

use smallvec::{SmallVec, smallvec};

use super::geometry::LoneFace;
use crate::geometry::trimming::{Outline, knots};
use crate::geometry::{Bounds, Surface, Vec2, Vec3, tangent_step};
use crate::model::{Accuracy, Place, Trimmed};

/// The samples along each side of a tile or a cell.
pub(super) const SAMPLES: usize = 5;
/// A tile is halved while a row of it is longer than its chord by this factor, as an arc of a sixth
/// of a turn is.
const MAX_DETOUR: f64 = 1.045;
/// The most halvings that one span of a surface gets.
const MAX_HALVINGS: u32 = 10;
/// A span of a higher degree than this starts as several tiles, since it may wave.
const MAX_DEGREE_PER_TILE: usize = 4;
/// A smooth surface leaves its samples by an eighth of their second difference. Twice that is allowed.
const BULGE_SHARE: f64 = 0.25;
/// So many steps bring a start over the foot, on a tile that is nearly flat.
const APPROACH_STEPS: usize = 3;

/// The least and the greatest corner of a rectangle of parameters.
pub(super) type Rectangle = [Vec2; 2];

/// A face or a triangle.
pub(super) enum Sheet<'a> {
    Face(Box<TrimmedFace<'a>>),
    /// Its parameters are a square, whose side at `u = 0` shrinks to the first corner.
    Triangle(&'a [Vec3; 3], Place),
    /// A face whose boundary encloses nothing.
    Empty,
}

pub(super) struct TrimmedFace<'a> {
    pub(super) outline: Outline<'a>,
    source: &'a LoneFace,
    /// The furthest that its edges lie from its surface.
    pub(super) edge_gap: f64,
}

/// A nearly flat part of a sheet within one span.
#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub(super) sheet: usize,
    pub(super) range: Rectangle,
    pub(super) bounds: Bounds,
}

impl<'a> Sheet<'a> {
    /// A face whose outline is good to `outline_accuracy`.
    pub(super) fn face(
        source: &'a LoneFace,
        accuracy: &Accuracy,
        outline_accuracy: f64,
    ) -> Sheet<'a> {
        let Some(Trimmed { chart, curves, regions, .. }) =
            Trimmed::new(&source.surface, &source.bounds, accuracy)
        else {
            return Sheet::Empty;
        };
        let outline = Outline::new(chart, curves, regions, outline_accuracy);
        let mut edge_gap = 0.0f64;
        for (_, curve, side) in outline.edges() {
            for &(t, uv) in &side.trace {
                edge_gap = edge_gap.max(outline.chart.point(uv).distance(curve.point(t)));
            }
        }
        Sheet::Face(Box::new(TrimmedFace { outline, source, edge_gap }))
    }

    /// Its kind, and where it stands in the source.
    pub(super) fn origin(&self) -> (&'static str, Place) {
        match self {
            Sheet::Face(face) => ("face", face.source.place),
            Sheet::Triangle(_, place) => ("mesh", *place),
            Sheet::Empty => ("face", Place::Nowhere),
        }
    }

    /// A rectangle that holds all its parameters.
    pub(super) fn range(&self) -> Rectangle {
        match self {
            Sheet::Face(face) => face.outline.corners,
            _ => [Vec2::ZERO, Vec2::ONE],
        }
    }

    /// Whether a search finds the same point of it from wherever it starts.
    pub(super) fn has_closed_form(&self) -> bool {
        !matches!(self, Sheet::Face(face) if !face.source.surface.is_analytic())
    }

    pub(super) fn point(&self, uv: Vec2) -> Vec3 {
        match self {
            Sheet::Face(face) => face.outline.chart.point(uv),
            _ => self.partials(uv)[0],
        }
    }

    /// The point and the derivatives by `u` and by `v`.
    pub(super) fn partials(&self, uv: Vec2) -> [Vec3; 3] {
        match *self {
            Sheet::Face(ref face) => face.outline.chart.partials(uv),
            Sheet::Triangle(&[a, b, c], _) => {
                let ray = b.lerp(c, uv.y) - a;
                [a + ray * uv.x, ray, (c - b) * uv.x]
            }
            Sheet::Empty => [Vec3::NAN; 3],
        }
    }

    /// The parts of `window` along `axis` that belong to it, where the other parameter is `level`.
    pub(super) fn intervals(
        &self,
        axis: usize,
        level: f64,
        window: [f64; 2],
    ) -> SmallVec<[[f64; 2]; 2]> {
        match self {
            Sheet::Face(face) => face.outline.intervals(axis, level, window),
            Sheet::Triangle(..) => smallvec![window],
            Sheet::Empty => SmallVec::new(),
        }
    }

    /// The parameters of the point of its whole surface that a descent from `hint` finds nearest to
    /// `target`. On a triangle it is the nearest point of the triangle.
    pub(super) fn foot(&self, target: Vec3, hint: Vec2) -> Vec2 {
        match self {
            Sheet::Face(face) => face.outline.chart.invert_from(target, hint),
            Sheet::Triangle(corners, _) => nearest_on_triangle(corners, target),
            Sheet::Empty => hint,
        }
    }

    /// Where in a tile a descent towards `target` should start. One from the middle of a long, narrow
    /// fillet would overshoot across it, and end on its far side.
    pub(super) fn approach(&self, target: Vec3, [low, high]: Rectangle) -> Vec2 {
        let steps = if self.has_closed_form() { 0 } else { APPROACH_STEPS };
        (0..steps).fold(low.midpoint(high), |uv, _| {
            let [point, du, dv] = self.partials(uv);
            let step = tangent_step(target - point, du, dv);
            if step.is_finite() { (uv + step).max(low).min(high) } else { uv }
        })
    }

    /// The parameters within its range of the point at `uv`, if that belongs to it.
    pub(super) fn find(&self, uv: Vec2) -> Option<Vec2> {
        match self {
            Sheet::Face(face) => face.outline.find(uv),
            Sheet::Triangle(..) => Some(uv),
            Sheet::Empty => None,
        }
    }

    /// Its tiles, marked with the index `sheet`. A row shorter than `resolution` counts as flat.
    pub(super) fn tiles(&self, sheet: usize, resolution: f64) -> Vec<Tile> {
        let range = self.range();
        let face = match self {
            Sheet::Face(face) => face,
            Sheet::Triangle(corners, _) => {
                return vec![Tile { sheet, range, bounds: Bounds::around(**corners) }];
            }
            Sheet::Empty => return Vec::new(),
        };
        let [us, vs] =
            [0, 1].map(|axis| breaks(&face.source.surface, axis, range.map(|uv| uv[axis])));
        let spans = us.windows(2).flat_map(|u| {
            vs.windows(2).map(move |v| ([Vec2::new(u[0], v[0]), Vec2::new(u[1], v[1])], 0))
        });
        let mut open: Vec<(Rectangle, u32)> = spans.collect();
        let mut tiles = Vec::new();
        while let Some((range, depth)) = open.pop() {
            if !face.outline.may_cross(range) && self.find(range[0].midpoint(range[1])).is_none() {
                continue;
            }
            let grid: [[Vec3; SAMPLES]; SAMPLES] = std::array::from_fn(|i| {
                std::array::from_fn(|j| {
                    self.point(Vec2::new(sample(range, 0, i), sample(range, 1, j)))
                })
            });
            let rows = |axis: usize| {
                (0..SAMPLES).map(move |k| -> [Vec3; SAMPLES] {
                    std::array::from_fn(|i| if axis == 0 { grid[i][k] } else { grid[k][i] })
                })
            };
            let detours = [0, 1].map(|axis| rows(axis).map(detour).fold(0.0, f64::max));
            let axis = usize::from(detours[1] > detours[0]);
            if detours[axis] > resolution && depth < MAX_HALVINGS {
                open.extend(halves(range, axis).map(|half| (half, depth + 1)));
                continue;
            }
            let bulge = |axis: usize| rows(axis).map(second_difference).fold(Vec3::ZERO, Vec3::max);
            let margin = (bulge(0) + bulge(1)) * BULGE_SHARE;
            let Bounds { min, max } = Bounds::around(grid.into_iter().flatten());
            tiles.push(Tile {
                sheet,
                range,
                bounds: Bounds { min: min - margin, max: max + margin },
            });
        }
        tiles
    }
}

/// The parameter along `axis` of the sample `index` of a rectangle.
pub(super) fn sample([low, high]: Rectangle, axis: usize, index: usize) -> f64 {
    let share = index as f64 / (SAMPLES - 1) as f64;
    low[axis] * (1.0 - share) + high[axis] * share
}

pub(super) fn halves(range: Rectangle, axis: usize) -> [Rectangle; 2] {
    let middle = (range[0][axis] + range[1][axis]) / 2.0;
    let mut halves = [range; 2];
    halves[0][1][axis] = middle;
    halves[1][0][axis] = middle;
    halves
}

/// By how much a row is longer than a flat one may be.
fn detour(row: [Vec3; SAMPLES]) -> f64 {
    let length: f64 = row.windows(2).map(|step| step[0].distance(step[1])).sum();
    length - MAX_DETOUR * row[0].distance(row[SAMPLES - 1])
}

/// The greatest second difference of each coordinate along a row.
fn second_difference(row: [Vec3; SAMPLES]) -> Vec3 {
    row.windows(3)
        .map(|three| (three[0] + three[2] - three[1] * 2.0).abs())
        .fold(Vec3::ZERO, Vec3::max)
}

/// The parameters along `axis`, from `from` to `to`, between which a surface is smooth and simple.
fn breaks(surface: &Surface, axis: usize, [from, to]: [f64; 2]) -> Vec<f64> {
    let parts = match surface {
        Surface::Nurbs(net) => net.degrees()[axis].div_ceil(MAX_DEGREE_PER_TILE),
        _ => 1,
    };
    let inner = knots(surface, axis).into_iter().filter(|&knot| knot > from && knot < to);
    let ends: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
    let within = |span: &[f64]| {
        let [start, end] = [span[0], span[1]];
        (0..parts).map(move |part| start + (end - start) * part as f64 / parts as f64)
    };
    ends.windows(2).flat_map(within).chain([to]).collect()
}

/// The parameters, as a [`Sheet`] has them, of the point of a triangle that is nearest to `target`.
fn nearest_on_triangle(&[a, b, c]: &[Vec3; 3], target: Vec3) -> Vec2 {
    let normal = (b - a).cross(c - a);
    let weights = [(target - a).cross(c - a), (b - a).cross(target - a)];
    let [of_b, of_c] = weights.map(|area| area.dot(normal) / normal.length_squared());
    if of_b >= 0.0 && of_c >= 0.0 && of_b + of_c <= 1.0 && of_b + of_c > 0.0 {
        return Vec2::new(of_b + of_c, of_c / (of_b + of_c));
    }
    let along = |from: Vec3, to: Vec3| {
        let length = from.distance_squared(to).max(f64::MIN_POSITIVE);
        let share = ((target - from).dot(to - from) / length).clamp(0.0, 1.0);
        (share, from.lerp(to, share).distance_squared(target))
    };
    let [(ab, to_ab), (ac, to_ac), (bc, to_bc)] = [along(a, b), along(a, c), along(b, c)];
    if to_ab <= to_ac.min(to_bc) {
        Vec2::new(ab, 0.0)
    } else if to_ac <= to_bc {
        Vec2::new(ac, 1.0)
    } else {
        Vec2::new(1.0, bc)
    }
}
