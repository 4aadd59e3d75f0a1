//! Where a face lies in the parameters of its surface, before any edge is sampled.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::edges::Welds;
use crate::geometry::meshing::Grid;
use crate::geometry::trimming::{Bound, Chart, Region, Side, signed_area};
use crate::geometry::{Curve, Frame, GeometryError, Surface, Vec2};
use crate::model::{Accuracy, Body, Face};

/// A surface counts as a plane if it lies within this share of the tolerance of one.
const FLAT_SHARE: f64 = 0.01;
/// And within so many times the file's resolution, lest a coarse tolerance flatten a thin wire.
const MAX_FLAT_RESOLUTIONS: f64 = 10.0;
/// A range of parameters is widened to at least this share of its size, so that a face without
/// width has a grid too.
const MIN_RANGE: f64 = 1e-9;

/// How a face is to be meshed.
pub(super) enum Layout<'a> {
    /// In a plane, which its surface leaves by at most `flatness`.
    Flat {
        frame: Frame,
        flatness: f64,
    },
    Curved(Box<Curved<'a>>),
    /// Its boundary encloses nothing on its surface. It may yet be a sliver.
    Unplaced,
    /// Its surface or one of its edges runs through infinity.
    Unbounded(GeometryError),
}

/// A face as loops in a rectangle of parameters.
pub(super) struct Curved<'a> {
    surface: Cow<'a, Surface>,
    /// The distance within which its chart takes points for one.
    near: f64,
    pub(super) grid: Grid,
    /// The curves that the sides name, and which piece of an edge each is.
    pub(super) curves: Vec<(Curve, Piece)>,
    pub(super) loops: Vec<Vec<Side>>,
}

/// A directed part of an edge.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub(super) edge: usize,
    /// The shares of the edge's domain at its start and at its end.
    pub(super) shares: [f64; 2],
}

/// What a face asks of one of its edges.
pub(super) struct Demand {
    /// The part that it bounds the face with; both ends must be points.
    pub(super) piece: Piece,
    /// The steps that the face's grid has along that part.
    pub(super) steps: f64,
}

impl<'a> Layout<'a> {
    pub(super) fn of(body: &Body, face: &'a Face, welds: &Welds, accuracy: &Accuracy) -> Self {
        let tolerance = accuracy.tolerance;
        let mut edges = face.coedges().map(|coedge| &body.edges[coedge.edge].curve);
        if let Err(why) = edges.try_for_each(check_curve).and_then(|()| check(&face.surface)) {
            return Layout::Unbounded(why);
        }
        let slack = (FLAT_SHARE * tolerance).min(MAX_FLAT_RESOLUTIONS * accuracy.resolution);
        if let Some((frame, flatness)) = face.surface.plane_within(slack) {
            return Layout::Flat { frame, flatness };
        }
        let simpler = body.torus_sheet(face).or_else(|| face.surface.without_offset());
        let surface = simpler.map_or(Cow::Borrowed(&face.surface), Cow::Owned);
        // In a file of few digits, a boundary may miss a pole by more than the file's resolution.
        let first = accuracy.resolution.max(body.pole_gap(face).min(accuracy.excused_gap));
        for near in [first, first.max(tolerance)] {
            let chart = Chart::new(&surface, near);
            let (bounds, pieces) = bounds(body, face, welds, &chart);
            let Ok((curves, regions)) = chart.regions(&bounds) else { continue };
            if curves.len() != bounds.len() {
                continue;
            }
            let is_turned = curves.first() != bounds.first().map(|bound| &bound.curve);
            let turned = |piece: Piece| if is_turned { piece.reversed() } else { piece };
            let curves = curves.into_iter().zip(pieces.into_iter().map(turned)).collect();
            let loops: Vec<_> = regions.into_iter().flat_map(|region| region.loops).collect();
            let grid = Grid::over(&chart, ranges(&loops), tolerance);
            if grid.area().is_finite() {
                drop(chart);
                return Layout::Curved(Box::new(Curved { surface, near, grid, curves, loops }));
            }
        }
        Layout::Unplaced
    }

    /// What the face asks of its edges.
    pub(super) fn demands(&self) -> Vec<Demand> {
        let Layout::Curved(curved) = self else { return Vec::new() };
        let demand = |side: &Side| {
            let piece = curved.piece_of(side)?;
            let cells = side.trace.iter().map(|sample| curved.grid.cell(sample.1));
            Some(Demand { piece, steps: curved.grid.steps_along(cells) })
        };
        curved.loops.iter().flatten().filter_map(demand).collect()
    }

    /// About how many points the face needs inside.
    pub(super) fn inner_points(&self) -> f64 {
        match self {
            Layout::Curved(curved) if curved.grid.is_doubly_curved() => {
                let area = |sides: &Vec<Side>| {
                    signed_area(Region::polygon(sides).map(|uv| curved.grid.cell(uv)))
                };
                curved.loops.iter().map(area).sum::<f64>().abs()
            }
            _ => 0.0,
        }
    }
}

impl Curved<'_> {
    pub(super) fn chart(&self) -> Chart<'_> {
        Chart::new(&self.surface, self.near)
    }

    /// The part of an edge that a side follows; `None` along a seam or a pole.
    pub(super) fn piece_of(&self, side: &Side) -> Option<Piece> {
        let (curve, piece) = &self.curves[side.curve?];
        let [start, end] = curve.domain();
        let [from, to] = piece.shares;
        let ends = [side.trace[0].0, side.trace[side.trace.len() - 1].0];
        let shares = ends.map(|t| from + (to - from) * ((t - start) / (end - start)));
        Some(Piece { edge: piece.edge, shares })
    }
}

impl Piece {
    fn reversed(self) -> Piece {
        Piece { shares: [self.shares[1], self.shares[0]], ..self }
    }
}

/// Fails if a spline runs through infinity, which needs a weight that is not positive.
fn check_curve(curve: &Curve) -> Result<(), GeometryError> {
    match curve {
        Curve::Nurbs(nurbs) if nurbs.points().iter().any(|point| point.weight <= 0.0) => {
            nurbs.exchangeable().map(drop)
        }
        _ => Ok(()),
    }
}

/// [`check_curve`] for a surface.
fn check(surface: &Surface) -> Result<(), GeometryError> {
    match surface {
        Surface::Nurbs(net) if net.points().iter().any(|point| point.weight <= 0.0) => {
            net.exchangeable().map(drop)
        }
        Surface::Revolution { profile, .. } | Surface::Extrusion { profile, .. } => {
            check_curve(profile)
        }
        Surface::Offset { basis, .. } => check(basis),
        _ => Ok(()),
    }
}

/// The boundary of a face as [`Chart::regions`] takes it, and the piece of an edge that each bound
/// is. Edges are cut at poles here, so that the chart need not.
fn bounds(body: &Body, face: &Face, welds: &Welds, chart: &Chart<'_>) -> (Vec<Bound>, Vec<Piece>) {
    // The two uses of a seam cancel.
    let mut uses = FxHashMap::default();
    for coedge in face.coedges() {
        *uses.entry(coedge.edge).or_insert(0) += if coedge.reversed { -1 } else { 1 };
    }
    let mut all = Vec::new();
    for coedge in face.coedges().filter(|c| uses[&c.edge] != 0 && !welds.is_point[c.edge]) {
        let edge = &body.edges[coedge.edge];
        let vertices = edge.vertices.map(|vertex| welds.vertices[vertex]);
        let [start, end] = edge.curve.domain();
        let cuts = chart.cuts_at_poles(&edge.curve);
        let first = all.len();
        for pair in cuts.windows(2) {
            let whole = (cuts.len() == 2).then(|| edge.curve.clone());
            let Some(curve) = whole.or_else(|| edge.curve.trimmed(pair[0], pair[1]).ok()) else {
                continue;
            };
            let shares = [pair[0], pair[1]].map(|t| (t - start) / (end - start));
            let piece = Piece { edge: coedge.edge, shares };
            all.push(if coedge.reversed == face.reversed {
                (Bound { curve, vertices }, piece)
            } else {
                let vertices = [vertices[1], vertices[0]];
                (Bound { curve: curve.reversed(), vertices }, piece.reversed())
            });
        }
        if coedge.reversed {
            all[first..].reverse();
        }
    }
    if face.reversed {
        all.reverse();
    }
    all.into_iter().unzip()
}

/// The ranges of `u` and of `v` that the loops run through.
fn ranges(loops: &[Vec<Side>]) -> [[f64; 2]; 2] {
    let corners = || loops.iter().flat_map(|sides| Region::polygon(sides));
    let low = corners().fold(Vec2::INFINITY, Vec2::min);
    let high = corners().fold(Vec2::NEG_INFINITY, Vec2::max);
    let high = high.max(low + (low.abs() + 1.0) * MIN_RANGE);
    [[low.x, high.x], [low.y, high.y]]
}
