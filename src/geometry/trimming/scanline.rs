//! Which parts of a line of parameters lie in a face, to any accuracy.
//!
//! The outline is the polygon of the traces, and each of its segments knows how far the true side
//! may sag away from it. A line crosses a segment where it crosses the chord, unless the sag could
//! matter there. Then the segment is halved on the true side, again and again. So a query costs
//! little away from the boundary, and the memory does not depend on the accuracy.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use smallvec::SmallVec;

use super::{Chart, Region, Side, pair, signed_area};
use crate::geometry::{Curve, Vec2, Vec3};

/// The sag of a segment is taken for so many times that at the thirds of its way.
const SAG_MARGIN: f64 = 2.0;
/// The half of a smooth segment sags a quarter as much. It is trusted to sag this share.
const SAG_OF_HALF: f64 = 1.0 / 3.0;
/// One question may halve a segment so often. That follows a few crossings down to rounding, and ends
/// the work where point inversion gives noise.
const MAX_HALVINGS: u32 = 120;
/// A line that runs along the border of the box is moved inwards, but by no more than this share.
const MAX_NUDGE: f64 = 1e-3;
/// A point within so many accuracies of the outline is inside, since both may be off by one.
const INSIDE_MARGIN: f64 = 4.0;

/// A step along a side, or across the gap between two.
#[derive(Clone, Copy)]
struct Segment {
    side: usize,
    /// The side's parameter and the surface's, at both ends.
    ends: [(f64, Vec2); 2],
    /// A bound on the distance in space between the side and the image of the chord.
    sag: f64,
}

/// A question about the line along `axis` on which the other parameter is `level`.
struct Scan {
    axis: usize,
    level: f64,
    /// Only within this range must the crossings be accurate.
    window: [f64; 2],
}

/// The boundary of a face in the parameters of its surface.
pub(crate) struct Outline<'a> {
    pub(crate) chart: Chart<'a>,
    curves: Vec<Curve>,
    /// Each with whether the face lies to its left.
    sides: Vec<(Side, bool)>,
    segments: RTree<GeomWithData<Rectangle<[f64; 2]>, Segment>>,
    /// The least and the greatest corner of a box around the face.
    pub(crate) corners: [Vec2; 2],
    /// The greatest lengths of the derivatives, which turn steps of the parameters into distances.
    speeds: Vec2,
    accuracy: f64,
}

impl<'a> Outline<'a> {
    /// The outline of `regions`, whose sides follow `curves`, to within `accuracy` in space.
    pub(crate) fn new(
        chart: Chart<'a>,
        curves: Vec<Curve>,
        regions: Vec<Region>,
        accuracy: f64,
    ) -> Outline<'a> {
        let mut sides = Vec::new();
        let mut segments = Vec::new();
        let all = regions.iter().flat_map(|region| region.loops.iter().flatten());
        let speeds = all.map(|side| chart.greatest_speeds(&side.trace));
        let speeds = speeds.fold(Vec2::splat(f64::MIN_POSITIVE), Vec2::max);
        for (index, chain) in
            regions.into_iter().flat_map(|each| each.loops.into_iter().enumerate())
        {
            let is_left = (signed_area(Region::polygon(&chain)) > 0.0) == (index == 0);
            for (number, side) in chain.iter().enumerate() {
                let segment = |ends| Segment { side: sides.len() + number, ends, sag: 0.0 };
                let straight = |ends: [Vec2; 2]| (segment(ends.map(|uv| (0.0, uv))), false);
                if (0..2).any(|axis| side.keeps(axis, accuracy / speeds[axis])) {
                    segments.push(straight(side.ends()));
                } else {
                    segments.extend(
                        side.trace.windows(2).map(|step| (segment([step[0], step[1]]), true)),
                    );
                }
                segments
                    .push(straight([side.ends()[1], chain[(number + 1) % chain.len()].ends()[0]]));
            }
            sides.extend(chain.into_iter().map(|side| (side, is_left)));
        }
        let mut outline = Outline {
            speeds,
            chart,
            curves,
            sides,
            segments: RTree::new(),
            corners: [Vec2::INFINITY, Vec2::NEG_INFINITY],
            accuracy,
        };
        let mut boxed = Vec::with_capacity(segments.len());
        for (mut segment, may_sag) in segments {
            if may_sag {
                let sags = [1.0, 2.0].map(|thirds| outline.between(&segment, thirds / 3.0).1);
                segment.sag = SAG_MARGIN * sags[0].max(sags[1]);
            }
            let [low, high] = outline.box_of(&segment);
            outline.corners = [outline.corners[0].min(low), outline.corners[1].max(high)];
            boxed
                .push(GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), segment));
        }
        for (axis, [low, high]) in outline.chart.surface.domain().into_iter().enumerate() {
            if outline.chart.periods[axis].is_none() {
                outline.corners.iter_mut().for_each(|at| at[axis] = at[axis].max(low).min(high));
            }
        }
        outline.segments = RTree::bulk_load(boxed);
        outline
    }

    /// The sides that follow an edge: the index of each, its curve and itself.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (usize, &Curve, &Side)> {
        let sides = self.sides.iter().enumerate();
        sides.filter_map(|(index, (side, _))| Some((index, &self.curves[side.curve?], side)))
    }

    /// The point of the face at `t` along the side `index`, and the direction in which the face ends
    /// there. That is zero where there is none.
    pub(crate) fn point_and_outward(&self, index: usize, t: f64) -> [Vec3; 2] {
        let (side, is_left) = &self.sides[index];
        let [point, du, dv] = self.chart.partials(self.chart.on_side(&self.curves, side, t));
        let along = side.curve.map(|curve| self.curves[curve].point_and_velocity(t)[1]);
        let right = along.unwrap_or_default().cross(du.cross(dv)).normalize_or_zero();
        [point, if *is_left { right } else { -right }]
    }

    /// Whether the boundary may run through the box between two corners.
    pub(crate) fn may_cross(&self, [low, high]: [Vec2; 2]) -> bool {
        let envelope = AABB::from_corners(low.into(), high.into());
        self.segments.locate_in_envelope_intersecting(envelope).next().is_some()
    }

    /// `uv`, moved by whole periods so that it lies in the face, if it can be.
    pub(crate) fn find(&self, uv: Vec2) -> Option<Vec2> {
        let [low, high] = self.corners;
        let margin = INSIDE_MARGIN * self.accuracy / self.speeds;
        let central = self.chart.unwrap(uv, (low + high) / 2.0);
        // At a seam the face may hold either of two spellings.
        let spellings = |axis: usize| {
            let period = self.chart.periods[axis].unwrap_or(f64::INFINITY);
            let all = [0.0, -period, period].into_iter().map(move |shift| central[axis] + shift);
            all.filter(move |&t| t >= low[axis] - margin[axis] && t <= high[axis] + margin[axis])
        };
        let mut all = spellings(0).flat_map(|u| spellings(1).map(move |v| Vec2::new(u, v)));
        // A row that grazes the boundary misses a point that its column finds.
        let is_near = |uv: Vec2, axis: usize| {
            let window = [uv[axis] - margin[axis], uv[axis] + margin[axis]];
            !self.intervals(axis, uv[1 - axis], window).is_empty()
        };
        all.find(|&uv| is_near(uv, 0) || is_near(uv, 1))
    }

    /// The parts of `window` along `axis` that lie in the face, where the other parameter is `level`.
    pub(crate) fn intervals(
        &self,
        axis: usize,
        level: f64,
        window: [f64; 2],
    ) -> SmallVec<[[f64; 2]; 2]> {
        let [low, high] = self.corners;
        let across = 1 - axis;
        let nudge = (self.accuracy / self.speeds[across]).min(MAX_NUDGE * (high - low)[across]);
        let level = level.max(low[across] + nudge).min(high[across] - nudge);
        let scan = Scan { axis, level, window };
        let [from, to] = [f64::MIN, window[1]].map(|t| pair(axis, t, level).into());
        let mut crossings: SmallVec<[f64; 8]> = SmallVec::new();
        for found in self.segments.locate_in_envelope_intersecting(AABB::from_corners(from, to)) {
            self.cross(&found.data, &scan, &mut { MAX_HALVINGS }, &mut crossings);
        }
        crossings.sort_by(f64::total_cmp);
        // What lies beyond the window was not looked for.
        crossings.push(f64::INFINITY);
        let near = self.accuracy / self.speeds[axis];
        let clipped =
            crossings.chunks_exact(2).filter(|pair| pair[0] <= window[1] && pair[1] >= window[0]);
        let snapped = |pair: &[f64]| {
            [
                if pair[0] < window[0] + near { window[0] } else { pair[0] },
                if pair[1] > window[1] - near { window[1] } else { pair[1] },
            ]
        };
        clipped.map(snapped).collect()
    }

    /// Adds where the line crosses a segment, up to the end of the window.
    fn cross(
        &self,
        segment: &Segment,
        scan: &Scan,
        halvings: &mut u32,
        crossings: &mut SmallVec<[f64; 8]>,
    ) {
        let Scan { axis, level, window } = *scan;
        let [low, high] = self.box_of(segment);
        let matters = (low[1 - axis]..=high[1 - axis]).contains(&level)
            && low[axis] <= window[1]
            && high[axis] >= window[0];
        let [start, end] = segment.ends;
        if matters && segment.sag > self.accuracy && *halvings > 0 {
            *halvings -= 1;
            let (middle, sag) = self.between(segment, 0.5);
            let sag = SAG_OF_HALF * segment.sag.max(SAG_MARGIN * sag);
            for ends in [[start, middle], [middle, end]] {
                self.cross(&Segment { ends, sag, ..*segment }, scan, halvings, crossings);
            }
            return;
        }
        let [from, to] = [start.1, end.1].map(|uv| uv[1 - axis] - level);
        if (from > 0.0) != (to > 0.0) {
            let at = start.1.lerp(end.1, from / (from - to))[axis];
            crossings.extend((at <= window[1]).then_some(at));
        }
    }

    /// The sample of the true side at a share of a segment, and its distance from the chord.
    fn between(&self, segment: &Segment, share: f64) -> ((f64, Vec2), f64) {
        let [(start, from), (end, to)] = segment.ends;
        let t = start + (end - start) * share;
        let uv = self.chart.on_side(&self.curves, &self.sides[segment.side].0, t);
        let [chord, offset] = [to, uv].map(|uv| (uv - from) * self.speeds);
        let along = offset.dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
        ((t, uv), offset.distance(chord * along.clamp(0.0, 1.0)))
    }

    /// The corners of a box around the true side along a segment.
    fn box_of(&self, segment: &Segment) -> [Vec2; 2] {
        let [(_, from), (_, to)] = segment.ends;
        let margin = segment.sag / self.speeds;
        [from.min(to) - margin, from.max(to) + margin]
    }
}
