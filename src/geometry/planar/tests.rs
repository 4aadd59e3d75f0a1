//! Seeded property tests against brute force: winding numbers of finely sampled polygons.

use std::f64::consts::{PI, TAU};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::intersect::meetings;
use super::*;
use crate::geometry::{
    Affine, CircularArc, EllipticalArc, Frame, HyperbolicArc, Line, Nurbs, Vec2, Vec3,
};

/// The sampled polygons are well within this of their curves, so nearer points are not judged.
const MARGIN: f64 = 0.02;

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(14);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn work() -> Work {
    Work::for_crossings(1_000_000)
}

fn at(x: f64, y: f64) -> Vec3 {
    Vec3::new(x, y, 0.0)
}

fn line(from: Vec3, to: Vec3) -> Curve {
    Line::new(from, to).into()
}

fn bulged(from: Vec3, to: Vec3, bulge: f64) -> Curve {
    CircularArc::from_bulge(from, to, bulge, Vec3::Z).map_or(line(from, to), Curve::from)
}

fn circle(x: f64, y: f64, radius: f64) -> Curve {
    CircularArc::circle(Frame::at(at(x, y)), radius).into()
}

fn cubic(points: [Vec3; 4]) -> Curve {
    Nurbs::from_weights(3, &points, &[], [[0.0; 4], [1.0; 4]].concat()).unwrap().into()
}

fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Vec<Curve> {
    let corners = [at(left, bottom), at(right, bottom), at(right, top), at(left, top)];
    (0..4).map(|i| line(corners[i], corners[(i + 1) % 4])).collect()
}

fn nonzero(loops: Vec<Vec<Curve>>) -> Outline {
    Outline { loops, rule: Rule::NonZero }
}

fn samples(curve: &Curve) -> impl Iterator<Item = Vec2> + '_ {
    let count = if matches!(curve, Curve::Line(_)) { 1 } else { 64 };
    (0..=count).map(move |i| curve.point_at_share(f64::from(i) / f64::from(count)).truncate())
}

/// The sides of polygons that follow some loops.
struct Polygons(Vec<[Vec2; 2]>, Rule);

impl Polygons {
    fn new(loops: &[Vec<Curve>], rule: Rule) -> Polygons {
        let mut sides = Vec::new();
        for curves in loops {
            let corners: Vec<Vec2> = curves.iter().flat_map(samples).collect();
            sides
                .extend((0..corners.len()).map(|i| [corners[i], corners[(i + 1) % corners.len()]]));
        }
        Polygons(sides, rule)
    }

    /// Whether `point` is inside; `None` near the boundary.
    fn holds(&self, point: Vec3) -> Option<bool> {
        let mut winding = 0;
        for &[a, b] in &self.0 {
            let [ax, ay, bx, by] = [a.x - point.x, a.y - point.y, b.x - point.x, b.y - point.y];
            if ay.min(by) > MARGIN || ay.max(by) < -MARGIN {
                continue;
            }
            if line(a.extend(0.0), b.extend(0.0)).distance_to(point) < MARGIN {
                return None;
            }
            if (ay > 0.0) != (by > 0.0) && (ax * by - ay * bx > 0.0) == (by > 0.0) {
                winding += if by > 0.0 { 1 } else { -1 };
            }
        }
        Some(self.1.fills(winding))
    }
}

/// Points spread evenly over the field of the random shapes.
fn probes() -> impl Iterator<Item = Vec3> {
    let spread = |i: u32, step: f64| (f64::from(i) * step).fract() * 8.0 - 1.0;
    (1..150).map(move |i| at(spread(i, 0.754_877_666), spread(i, 0.569_840_291)))
}

/// Mostly points of a coarse grid, which make shared ends, overlaps and tangencies common.
fn point() -> impl Strategy<Value = Vec3> {
    let coordinate = || prop_oneof![5 => (0..7).prop_map(f64::from), 1 => 0.0..6.0];
    (coordinate(), coordinate()).prop_map(|(x, y)| at(x, y))
}

fn contour() -> impl Strategy<Value = Vec<Curve>> {
    let corners = prop::collection::vec((point(), 0..8, point(), point()), 2..6);
    let mixed = corners.prop_map(|corners| {
        let side = |i: usize| {
            let (from, kind, second, third) = corners[i];
            let to = corners[(i + 1) % corners.len()].0;
            match kind {
                0 => Some(bulged(from, to, 1.0)),
                1 => Some(bulged(from, to, -(PI / 8.0).tan())),
                2 => Some(cubic([from, second, third, to])),
                3 if i > 0 => None,
                _ => Some(line(from, to)),
            }
        };
        (0..corners.len()).filter_map(side).collect()
    });
    let ellipse = |(centre, a): (Vec3, i32)| {
        vec![EllipticalArc::new(Frame::at(centre), f64::from(a), 2.0, 0.5, TAU).into()]
    };
    prop_oneof![
        4 => mixed,
        2 => (point(), point()).prop_map(|(a, b)| rectangle(a.x, a.y, b.x, b.y)),
        2 => (point(), 1..4).prop_map(|(c, r)| vec![circle(c.x, c.y, f64::from(r))]),
        1 => (point(), 1..4).prop_map(ellipse),
    ]
}

fn outline() -> impl Strategy<Value = Outline> {
    let rule = prop_oneof![Just(Rule::EvenOdd), Just(Rule::NonZero)];
    (prop::collection::vec(contour(), 1..4), rule).prop_map(|(loops, rule)| Outline { loops, rule })
}

/// The XY plane, as it is or turned so that nothing is level or upright any more.
fn plane() -> impl Strategy<Value = Frame> {
    let turned =
        |angle: f64| Frame::from_axes(at(3.3, -7.1), Vec3::Z, at(angle.cos(), angle.sin()));
    prop_oneof![Just(Frame::XY), (0.0..TAU).prop_map(move |angle| turned(angle).unwrap())]
}

fn assert_same_area(even_odd: &[Vec<Curve>], source: &Outline) -> Result<(), TestCaseError> {
    let result = Polygons::new(even_odd, Rule::EvenOdd);
    let source = Polygons::new(&source.loops, source.rule);
    for point in probes() {
        if let (Some(wanted), Some(found)) = (source.holds(point), result.holds(point)) {
            prop_assert_eq!(found, wanted, "at {}", point);
        }
    }
    Ok(())
}

fn overlap_with_copy(source: &Outline, map: &Affine, plane: Frame) -> Vec<Vec<Curve>> {
    let moved = |curves: &Vec<Curve>| curves.iter().map(|curve| curve.transformed(map)).collect();
    let copy = Outline { loops: source.loops.iter().map(moved).collect(), rule: source.rule };
    combine(plane, &[source, &copy], |held| held == [0, 1], &mut work()).unwrap().loops
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn booleans_agree_with_sampling(a in outline(), b in outline(), plane in plane(), op in 0..3usize) {
        let wanted = |a: bool, b: bool| [a && b, a || b, a && !b][op];
        let is_inside = |held: &[usize]| wanted(held.contains(&0), held.contains(&1));
        let loops = combine(plane, &[&a, &b], is_inside, &mut work()).unwrap().loops;
        let result = Polygons::new(&loops, Rule::EvenOdd);
        let [a, b] = [a, b].map(|outline| Polygons::new(&outline.loops, outline.rule));
        for point in probes() {
            if let (Some(a), Some(b), Some(found)) = (a.holds(point), b.holds(point), result.holds(point)) {
                prop_assert_eq!(found, wanted(a, b), "at {}", point);
            }
        }
    }

    /// A copy that is moved by about the tolerance makes every decision a close one.
    #[test]
    fn areas_that_almost_coincide_agree_with_sampling(
        a in outline(),
        plane in plane(),
        exponent in -11.0..-7.0,
        shift in point(),
        turn in -1..2i32,
    ) {
        let size = 10f64.powf(exponent);
        let map = Affine::from_translation(shift * size) * Affine::from_rotation_z(f64::from(turn) * size);
        assert_same_area(&overlap_with_copy(&a, &map, plane), &a)?;
    }

    #[test]
    fn even_odd_loops_fill_what_nonzero_ones_do(mut area in outline(), plane in plane(), twice: bool) {
        if twice {
            area.loops.push(area.loops[0].clone());
        }
        let area = nonzero(area.loops);
        assert_same_area(&even_odd_loops(plane, &area, &mut work()).unwrap(), &area)?;
    }

    #[test]
    fn kept_parts_agree_with_sampling(outline in outline(), curves in contour(), plane in plane()) {
        let area = Area::new(plane, &outline).unwrap();
        let polygons = Polygons::new(&outline.loops, outline.rule);
        for curve in &curves {
            let [start, end] = curve.domain();
            let parts = match inside(curve, &area) {
                Kept::Whole => vec![[start, end]],
                Kept::Parts(parts) => parts,
            };
            for t in (0..40).map(|i| start + (end - start) * (f64::from(i) + 0.43) / 40.0) {
                let kept = parts.iter().any(|part| (part[0]..=part[1]).contains(&t));
                prop_assert_ne!(polygons.holds(curve.point(t)), Some(!kept), "at {}", t);
            }
            for &t in parts.iter().flatten().filter(|&&t| t != start && t != end) {
                prop_assert_eq!(area.side(curve.point(t)), Side::Boundary);
            }
        }
    }

    #[test]
    fn dashes_agree_with_sampling(outline in outline(), frame in plane()) {
        let family = Family { frame, step: Vec2::new(0.3, -1.0), dashes: &[0.5, -0.25] };
        let dashes = Ruling::new(family, &outline).unwrap().dashes(10_000).unwrap();
        let polygons = Polygons::new(&outline.loops, outline.rule);
        for number in (-20..20).map(f64::from) {
            let own = dashes.iter().map(|dash| dash.map(|end| frame.local(end)));
            let own: Vec<_> = own.filter(|dash| (dash[0].y + number).abs() < 1e-9).collect();
            for along in (-40..40).map(|i| f64::from(i) * 0.5 + 0.1) {
                let x = 0.3 * number + along;
                let drawn = own.iter().any(|dash| (dash[0].x..=dash[1].x).contains(&x));
                let point = frame.point(x, -number);
                if point.distance(at(3.0, 3.0)) < 6.0 && let Some(inside) = polygons.holds(point) {
                    prop_assert_eq!(drawn, inside && along.rem_euclid(0.75) < 0.5, "at {}", point);
                }
            }
        }
    }

    #[test]
    fn a_band_covers_its_segments_and_little_else(
        corners in prop::collection::vec((point(), -2..3i32, 0..4i32, 0..4i32), 2..6),
        even in prop::option::of(1..4i32),
        is_closed: bool,
    ) {
        let segment = |i: usize| {
            let (from, bulge, first, last) = corners[i];
            let curve = bulged(from, corners[(i + 1) % corners.len()].0, f64::from(bulge / 2));
            (curve, [first, last].map(|width| f64::from(even.unwrap_or(width)) / 2.0))
        };
        let segments: Vec<_> = (0..corners.len() - usize::from(!is_closed)).map(segment).collect();
        let borrowed: Vec<_> = segments.iter().map(|(curve, widths)| (curve, *widths)).collect();
        let outline = band(&borrowed, is_closed, Vec3::Z, 1e-3, 1000).unwrap().outline;
        let area = Area::new(Frame::XY, &outline).unwrap();
        for point in probes() {
            let mut is_covered = false;
            let mut is_near = false;
            for (curve, [first, last]) in &segments {
                let [start, end] = curve.domain();
                let share = (curve.closest_parameter(point) - start) / (end - start);
                let room = (first + (last - first) * share) / 2.0 - curve.distance_to(point);
                // A mitre moves the corners of a tapered segment.
                let is_plain = first == last || matches!(curve, Curve::Arc(_)) || segments.len() == 1;
                is_covered |= is_plain && 0.0 < share && share < 1.0 && room > MARGIN;
                let is_at_a_tip = [curve.start(), curve.end()].iter().any(|end| end.distance(point) <= 2.5 * first.max(*last));
                is_near |= curve.distance_to(point) <= first.max(*last) / 2.0 || is_at_a_tip;
            }
            let found = area.side(point) != Side::Outside;
            prop_assert!(if found { is_near } else { !is_covered }, "at {}", point);
        }
    }
}

fn inside(curve: &Curve, area: &Area) -> Kept {
    area.parts(curve, |side| side != Side::Outside, &mut work()).unwrap()
}

/// The distinct points at which two curves meet.
fn meeting_points(a: &Curve, b: &Curve) -> Vec<Vec2> {
    let [a, b] = [a, b].map(|curve| {
        let mut spans = Vec::new();
        span::push_curve(&Frame::XY, curve, 0, &mut spans).unwrap();
        spans
    });
    let mut points: Vec<Vec2> = Vec::new();
    for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
        for meeting in meetings(a, b, 1e-9, &mut work()).unwrap() {
            if points.iter().all(|point| point.distance(meeting.point) > 1e-9) {
                points.push(meeting.point);
            }
        }
    }
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points
}

#[test]
fn crossings_tangencies_and_overlaps_are_found_once() {
    let ellipse = |a, b| Curve::from(EllipticalArc::new(Frame::XY, a, b, 0.0, TAU));
    let hyperbola =
        HyperbolicArc { frame: Frame::XY, real: 1.0, imaginary: 1.0, start: -3.0, end: 2.0 };
    let wave = cubic([at(0.0, 0.0), at(1.0, 2.0), at(2.0, 1.0), at(3.0, 3.0)]);
    let corner = 2.0 / 5f64.sqrt();
    let cases = [
        (circle(0.0, 0.0, 5.0), line(at(-9.0, 3.0), at(9.0, 3.0)), vec![[-4.0, 3.0], [4.0, 3.0]]),
        (circle(0.0, 0.0, 5.0), line(at(7.0, 1.0), at(-5.0, 10.0)), vec![[3.0, 4.0]]),
        (circle(0.0, 0.0, 5.0), circle(9.0, 12.0, 10.0), vec![[3.0, 4.0]]),
        (circle(0.0, 0.0, 5.0), circle(7.0, 7.0, 5.0), vec![[3.0, 4.0], [4.0, 3.0]]),
        (
            hyperbola.into(),
            circle(0.0, 0.0, 7f64.sqrt()).trimmed(0.0, 2.0).unwrap(),
            vec![[2.0, 3f64.sqrt()]],
        ),
        (ellipse(2.0, 1.0).trimmed(0.0, 1.5).unwrap(), ellipse(1.0, 2.0), vec![[corner, corner]]),
        (
            line(at(0.0, 0.0), at(4.0, 4.0)),
            line(at(6.0, 6.0), at(1.0, 1.0)),
            vec![[1.0, 1.0], [4.0, 4.0]],
        ),
        (wave.clone(), wave.trimmed(0.5, 1.0).unwrap().reversed(), vec![[1.5, 1.5], [3.0, 3.0]]),
    ];
    for (a, b, wanted) in cases {
        let found = meeting_points(&a, &b);
        let agree = found.iter().zip(&wanted).all(|(a, b)| a.distance(Vec2::from(*b)) < 1e-13);
        assert!(agree && found.len() == wanted.len(), "{found:?} instead of {wanted:?}");
    }
}

#[test]
fn the_boundary_is_inside_and_a_touch_is_no_part() {
    let area = Area::new(Frame::XY, &nonzero(vec![rectangle(0.0, 0.0, 4.0, 4.0)])).unwrap();
    assert_eq!(inside(&circle(2.0, 2.0, 2.0), &area), Kept::Whole);
    assert_eq!(inside(&line(at(-4.0, 4.0), at(12.0, 4.0)), &area), Kept::Parts(vec![[0.25, 0.5]]));
    assert_eq!(inside(&circle(2.0, 5.0, 1.0), &area), Kept::Parts(vec![]));
    assert_eq!(inside(&line(at(3.0, 5.0), at(5.0, 3.0)), &area), Kept::Parts(vec![]));
    assert_eq!(inside(&line(Vec3::ONE, Vec3::new(1.0, 1.0, 9.0)), &area), Kept::Whole);
}

#[test]
fn loops_that_do_not_cross_come_back_bit_for_bit() {
    let outer = rectangle(0.1, 0.1, 9.3, 9.7);
    let hole = vec![circle(3.0, 3.0, 1.1).reversed()];
    let needless = vec![circle(7.0, 7.0, 1.1)];
    let letter = nonzero(vec![outer.clone(), needless, hole.clone()]);
    assert_eq!(even_odd_loops(Frame::XY, &letter, &mut work()).unwrap(), [outer, hole]);
}

#[test]
fn half_a_disc_is_one_arc_and_one_line() {
    let disc = nonzero(vec![vec![circle(0.0, 0.0, 2.0)]]);
    let window = nonzero(vec![rectangle(0.0, -5.0, 5.0, 5.0)]);
    let half = combine(Frame::XY, &[&disc, &window], |held| held == [0, 1], &mut work()).unwrap();
    let [curves] = &half.loops[..] else { panic!("{half:?}") };
    let ([Curve::Arc(arc), Curve::Line(chord)] | [Curve::Line(chord), Curve::Arc(arc)]) =
        &curves[..]
    else {
        panic!("{curves:?}")
    };
    assert_eq!((arc.radius(), arc.sweep()), (2.0, PI));
    assert_eq!((chord.start, chord.end), (arc.end(), arc.start()));
}

#[test]
fn the_work_is_near_linear_and_bounded() {
    let mut loops = vec![rectangle(-1.0, -1.0, 3000.0, 1.0)];
    loops.extend((0..1000).map(|i| vec![circle(f64::from(3 * i), 0.0, 0.5).reversed()]));
    let strip = nonzero(loops);
    let loops = even_odd_loops(Frame::XY, &strip, &mut Work::for_crossings(5_000)).unwrap();
    assert_eq!(loops, strip.loops);
    let crowd = nonzero((0..100).map(|i| vec![circle(f64::from(i) / 100.0, 0.0, 1.0)]).collect());
    let refused = even_odd_loops(Frame::XY, &crowd, &mut Work::for_crossings(5_000));
    assert_eq!(refused, Err(PlanarError::TooMuchWork));
}

#[test]
fn a_pattern_has_dots_and_lines_on_the_boundary_and_is_refused_if_too_dense() {
    let square = nonzero(vec![rectangle(0.0, 0.0, 2.0, 2.0)]);
    let ruled = |spacing: f64, dashes: &[f64]| {
        let family = Family { frame: Frame::XY, step: Vec2::Y * spacing, dashes };
        Ruling::new(family, &square).unwrap().dashes(1000)
    };
    assert_eq!(ruled(1.0, &[]).unwrap(), [0.0, 1.0, 2.0].map(|y| [at(0.0, y), at(2.0, y)]));
    assert_eq!(ruled(3.0, &[0.0, -1.0]).unwrap(), [0.0, 1.0, 2.0].map(|x| [at(x, 0.0); 2]));
    assert_eq!(ruled(1e-12, &[]), None);
    assert_eq!(ruled(1e-300, &[]), None);
    assert_eq!(ruled(1.0, &[1e-12, -1e-12]), None);
}

#[test]
fn a_band_is_mitred_and_keeps_its_arcs() {
    let of = |curves: &[Curve], widths: [f64; 2], is_closed| {
        let segments: Vec<_> = curves.iter().map(|curve| (curve, widths)).collect();
        band(&segments, is_closed, Vec3::Z, 1e-3, 1000).unwrap()
    };
    let frame = of(&rectangle(0.0, 0.0, 6.0, 4.0), [2.0; 2], true);
    let hole: Vec<Curve> =
        rectangle(1.0, 1.0, 5.0, 3.0).iter().rev().map(Curve::reversed).collect();
    assert_eq!(frame.outline.loops, [rectangle(-1.0, -1.0, 7.0, 5.0), hole]);

    let halves = [bulged(-Vec3::X, Vec3::X, 1.0), bulged(Vec3::X, -Vec3::X, 1.0)];
    let dot = of(&halves, [2.0; 2], true);
    let is_rim = |curve: &Curve| matches!(curve, Curve::Arc(arc) if arc.radius() == 2.0);
    assert!(matches!(&dot.outline.loops[..], [rim] if rim.iter().all(is_rim)), "{dot:?}");
    assert_eq!(dot.deviation, None);

    let horn = of(&halves[..1], [0.0, 1.0], false);
    assert!(horn.deviation.is_some_and(|deviation| deviation <= 1e-3));
    assert!(horn.outline.loops[0][0].distance_to(at(0.0, -1.25)) < 1e-6);
}

#[test]
fn a_loop_may_run_round_a_whole_circle_from_where_it_touches() {
    let source = nonzero(vec![vec![circle(2.0, 0.0, 2.0)], rectangle(3.0, 2.0, 0.0, 5.0)]);
    for step in 0..60 {
        let size = 1e-10 * (1.0 + f64::from(step) / 20.0);
        let map = Affine::from_translation(Vec3::X * size) * Affine::from_rotation_z(-size);
        assert_same_area(&overlap_with_copy(&source, &map, Frame::XY), &source).unwrap();
    }
}

#[test]
fn a_doubled_ellipse_may_touch_another() {
    let ellipse = |y| vec![EllipticalArc::new(Frame::at(at(5.0, y)), 1.0, 2.0, 0.5, TAU).into()];
    let source = nonzero(vec![ellipse(1.0), ellipse(5.0), ellipse(1.0)]);
    for angle in (0..20).map(f64::from) {
        let plane = Frame::from_axes(Vec3::ZERO, Vec3::Z, at(angle.cos(), angle.sin())).unwrap();
        assert_same_area(&even_odd_loops(plane, &source, &mut work()).unwrap(), &source).unwrap();
    }
}
