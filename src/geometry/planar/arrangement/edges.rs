//! Cutting spans into edges that meet only at vertices.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Edge;
use crate::geometry::planar::intersect::{meetings, runs_along};
use crate::geometry::planar::span::{Boxes, Span};
use crate::geometry::planar::{PlanarError, Work};
use crate::geometry::point_grid::PointGrid;
use crate::geometry::{Curve, Vec2};

/// Each of two edges may miss their shared vertices by two tolerances, so edges within this many of
/// each other are one.
const COINCIDENT_EDGES: f64 = 4.0;

/// Numbers points, so that those within the tolerance share a number.
struct Vertices {
    grid: PointGrid,
    /// The grid's answer can change as it fills, and equal points must get equal answers.
    known: FxHashMap<[u64; 2], usize>,
    points: Vec<Vec2>,
}

impl Vertices {
    fn number(&mut self, point: Vec2) -> usize {
        // Adding zero makes −0 into 0.
        let key = (point + 0.0).to_array().map(f64::to_bits);
        let number = *self.known.entry(key).or_insert_with(|| self.grid.merge(point.extend(0.0)));
        if number == self.points.len() {
            self.points.push(point);
        }
        number
    }
}

pub(super) fn vertices_and_edges(
    curves: &[&Curve],
    spans: &[Span],
    tolerance: f64,
    work: &mut Work,
) -> Result<(Vec<Vec2>, Vec<Edge>), PlanarError> {
    let grid = PointGrid::with_capacity(tolerance, spans.len());
    let mut vertices = Vertices { grid, known: FxHashMap::default(), points: Vec::new() };
    let ends: Vec<[usize; 2]> =
        spans.iter().map(|span| span.ends.map(|end| vertices.number(end))).collect();
    let end_count = vertices.points.len();
    // Each cut is a span, a parameter on it, and a vertex.
    let mut cuts: Vec<(usize, f64, usize)> = Vec::new();
    let boxes = Boxes::new(spans.iter().map(|span| span.ends));
    let has_length = |span: usize| ends[span][0] != ends[span][1];
    for a in (0..spans.len()).filter(|&a| has_length(a)) {
        for b in boxes.near(spans[a].ends, tolerance).filter(|&b| b > a && has_length(b)) {
            for meeting in meetings(&spans[a], &spans[b], tolerance, work)? {
                let vertex = vertices.number(meeting.point);
                let both = [(a, meeting.at[0], vertex), (b, meeting.at[1], vertex)];
                cuts.extend(both.into_iter().filter(|cut| !ends[cut.0].contains(&vertex)));
            }
        }
    }
    // Where curves touch, each pair finds a slightly different point. Every span is cut at all that it
    // passes, so that spans which coincide are cut alike.
    for (vertex, &point) in vertices.points.iter().enumerate().skip(end_count) {
        for span in boxes.near([point; 2], tolerance).filter(|&span| has_length(span)) {
            work.spend(1)?;
            cuts.extend(spans[span].foot(point, tolerance).map(|t| (span, t, vertex)));
        }
    }
    cuts.sort_by_key(|&(span, _, vertex)| (span, vertex));
    cuts.dedup_by_key(|&mut (span, _, vertex)| (span, vertex));
    cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut cuts = cuts.into_iter().peekable();
    let mut edges = Vec::with_capacity(spans.len());
    for (span, &[first, last]) in ends.iter().enumerate() {
        let inner = std::iter::from_fn(|| cuts.next_if(|cut| cut.0 == span));
        let mut from = (0.0, first);
        for to in inner.map(|(_, t, vertex)| (t, vertex)).chain([(1.0, last)]) {
            if to.1 != from.1 {
                let part = [from.0, to.0];
                let uses = smallvec![(span, 1)];
                edges.push(Edge { span, part, range: part, vertices: [from.1, to.1], uses });
                from = to;
            }
        }
    }
    set_ranges(&mut edges, curves, spans);
    Ok((vertices.points, without_duplicates(edges, spans, tolerance)))
}

/// Shares out the whole domain of each curve among its edges, although spans without length made
/// none.
fn set_ranges(edges: &mut [Edge], curves: &[&Curve], spans: &[Span]) {
    let sourced = edges.iter_mut().filter_map(|edge| Some((spans[edge.span].source?, edge)));
    let mut sourced = sourced.peekable();
    let mut reached = None;
    while let Some((source, edge)) = sourced.next() {
        let [start, end] = curves[source].domain();
        let from = reached.unwrap_or(start);
        let goes_on = sourced.peek().is_some_and(|(next, _)| *next == source);
        reached = goes_on.then(|| spans[edge.span].source_parameter(curves[source], edge.part[1]));
        edge.range = [from, reached.unwrap_or(end)];
    }
}

/// Keeps the first of edges that coincide, and gives it the uses of the others.
fn without_duplicates(edges: Vec<Edge>, spans: &[Span], tolerance: f64) -> Vec<Edge> {
    let mut kept: Vec<Edge> = Vec::with_capacity(edges.len());
    let mut between: FxHashMap<[usize; 2], SmallVec<[usize; 2]>> = FxHashMap::default();
    for edge in edges {
        let [from, to] = edge.vertices;
        let siblings = between.entry([from.min(to), from.max(to)]).or_default();
        let reach = COINCIDENT_EDGES * tolerance;
        let coincides = |&&other: &&usize| {
            runs_along(&spans[edge.span], edge.part, &spans[kept[other].span], reach)
        };
        if let Some(&same) = siblings.iter().find(coincides) {
            let sense = if kept[same].vertices[0] == from { 1 } else { -1 };
            kept[same].uses.push((edge.span, sense));
        } else {
            siblings.push(kept.len());
            kept.push(edge);
        }
    }
    kept
}
