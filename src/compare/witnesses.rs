//! Bounding the distance over a rectangle by that to one or two parts of the target.
//!
//! The distance has a crease wherever the nearest part changes, and following a crease by samples
//! takes cells as small as the tolerance. But the distance to any one part, a witness, is smooth and
//! is a bound. So is any weighted mean of two such, and halfway between two walls one of these means
//! is level.

use super::examiner::{Examiner, row_bound};
use super::piece;
use super::scene::{Against, Query, Site};
use super::sheet::SAMPLES;
use crate::geometry::Vec3;

/// Each step of the search for the best weights leaves two thirds of their range, and so many leave
/// nine digits.
const WEIGHT_STEPS: usize = 52;

/// A point of the source, its distance, and where on the target that ends.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) point: Vec3,
    pub(super) distance: f64,
    pub(super) foot: Option<Site>,
}

pub(super) type Row = [Sample; SAMPLES];

/// The distance of each sample from one witness.
type Distances = Vec<[f64; SAMPLES]>;

impl Examiner<'_> {
    /// Whether witnesses show that nothing between these rows matters.
    pub(super) fn is_settled_by_witnesses(&mut self, rows: &[Row]) -> bool {
        let mut samples: Vec<&Sample> = rows.iter().flatten().collect();
        samples.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let feet = || samples.iter().filter_map(|sample| sample.foot);
        // A part that was moved has its counterpart among the sheets, and a ridge runs between the two
        // parts that the furthest samples are nearest to.
        let sheet = feet().find(|foot| matches!(foot, Site::Sheet(..)));
        let Some(first) = feet().next() else { return false };
        let second = feet().find(|&foot| !is_same_part(foot, first));
        let mut known: Vec<(Site, Distances)> = Vec::new();
        for witness in [sheet, Some(first), second].into_iter().flatten() {
            if known.iter().any(|(other, _)| is_same_part(*other, witness)) {
                continue;
            }
            let distances = self.distances_to(witness, rows);
            let others = [&distances].into_iter().chain(known.iter().map(|(_, others)| others));
            if others
                .map(|others| mean_bound(rows, &distances, others))
                .any(|bound| bound <= self.threshold())
            {
                return true;
            }
            known.push((witness, distances));
        }
        false
    }

    fn distances_to(&mut self, witness: Site, rows: &[Row]) -> Distances {
        self.queries += (rows.len() * SAMPLES) as u64;
        let limit = self.threshold();
        let mut edge = None;
        let mut distance = |point: Vec3| match witness {
            Site::Piece(index, _) => {
                piece::nearest(&self.target.geometry.pieces[index].span, point, false)
                    .1
                    .distance(point)
            }
            Site::Sheet(index, hint) => {
                let sheet = &self.target.sheets[index];
                let uv = sheet.foot(point, hint);
                let on_surface = sheet.point(uv);
                if sheet.find(uv).is_some() {
                    return on_surface.distance(point);
                }
                // Beside a face, the nearest edge is likely its own, and any other gives a bound too.
                let query = Query { limit, ..Query::new(Against::Edges, 0.0, edge) };
                let foot = self.target.nearest(on_surface, query);
                edge = foot.map(|foot| foot.site);
                foot.map_or(f64::MAX, |foot| foot.point.distance(point))
            }
        };
        rows.iter().map(|row| row.map(|sample| distance(sample.point))).collect()
    }
}

fn is_same_part(one: Site, other: Site) -> bool {
    match (one, other) {
        (Site::Piece(one, _), Site::Piece(other, _))
        | (Site::Sheet(one, _), Site::Sheet(other, _)) => one == other,
        _ => false,
    }
}

/// The bound that the best weighted mean of two witnesses gives over all rows.
fn mean_bound(rows: &[Row], these: &Distances, those: &Distances) -> f64 {
    let mean = |weight: f64, one: f64, other: f64| one + (other - one) * weight;
    let highest = |weight: f64| {
        let pairs = these.iter().flatten().zip(those.iter().flatten());
        pairs.map(|(&one, &other)| mean(weight, one, other)).fold(0.0, f64::max)
    };
    // The highest mean is convex in the weight, so a ternary search finds its least.
    let [mut low, mut high] = [0.0, 1.0];
    for _ in 0..if std::ptr::eq(these, those) { 0 } else { WEIGHT_STEPS } {
        let third = (high - low) / 3.0;
        if highest(low + third) < highest(high - third) { high -= third } else { low += third }
    }
    let bound = |((row, these), those): ((&Row, &[f64; SAMPLES]), &[f64; SAMPLES])| {
        let means: [_; SAMPLES] =
            std::array::from_fn(|i| (row[i].point, mean(low, these[i], those[i])));
        if means.iter().all(|(_, mean)| mean.is_finite()) {
            row_bound(&means)
        } else {
            f64::INFINITY
        }
    };
    rows.iter().zip(these).zip(those).map(bound).fold(0.0, f64::max)
}
