//! Clips are applied exactly where they cannot stay.

use std::f64::consts::PI;

use nurbex::geometry::{Affine, Bounds, CircularArc, Curve, Frame, Line, Vec3};
use nurbex::model::{
    Annotation, AnnotationKind, Boundary, Cause, Clip, Color, Definition, DefinitionId, Document,
    Fill, Instance, Item, Path, Pattern, PatternLine, Region, Report, Role, Shape, Text,
};
use nurbex::{ErrorKind, Format, Options, Passes};

use crate::common::{assert_near, losses, options, passes, prepared, round_trip, texts, warns};

fn at(x: f64, y: f64) -> Vec3 {
    Vec3::new(x, y, 0.0)
}

fn row(from: f64, to: f64, y: f64) -> Shape {
    Line::new(at(from, y), at(to, y)).into()
}

fn rectangle(left: f64, bottom: f64, right: f64, top: f64) -> Vec<Curve> {
    let corners = [at(left, bottom), at(right, bottom), at(right, top), at(left, top)];
    (0..4).map(|i| Line::new(corners[i], corners[(i + 1) % 4]).into()).collect()
}

/// The window from (0, 0) to (8, 8).
fn square() -> Clip {
    Clip::new(Vec3::Z, vec![Boundary::new(rectangle(0.0, 0.0, 8.0, 8.0))])
}

fn define(document: &mut Document, shapes: impl IntoIterator<Item = Shape>) -> DefinitionId {
    document.add_definition(Definition::new("block", shapes.into_iter().map(Item::new).collect()))
}

fn through(document: &mut Document, shapes: Vec<Shape>, clip: Clip, map: Affine) -> Shape {
    let mut instance = Instance::new(define(document, shapes), map);
    instance.clip = Some(document.add_clip(clip));
    instance.into()
}

fn clipped(shapes: Vec<Shape>, clip: Clip, map: Affine) -> Document {
    let mut document = Document::default();
    let instance = through(&mut document, shapes, clip, map);
    document.items.push(Item::new(instance));
    document
}

fn exploded(document: Document) -> (Document, Report) {
    let (document, report) = prepared(document, |passes| passes.explode = true);
    document.validate().unwrap();
    (document, report)
}

fn shapes(document: &Document) -> Vec<Shape> {
    document.items.iter().map(|item| item.shape.clone()).collect()
}

/// What shows of `all` through the square.
fn shown(all: Vec<Shape>) -> Vec<Shape> {
    let (document, report) = exploded(clipped(all, square(), Affine::IDENTITY));
    assert_eq!(losses(&report), [""; 0]);
    shapes(&document)
}

#[test]
fn curves_and_points_are_cut_and_then_moved() {
    let all = vec![
        row(-4.0, 12.0, 1.0),
        row(0.0, 8.0, 9.0),
        Shape::Point(at(9.0, 1.0)),
        Shape::Point(at(8.0, 1.0)),
    ];
    let map = Affine::from_translation(at(100.0, 0.0)) * Affine::from_scale(Vec3::splat(2.0));
    let document = clipped(all, square(), map);
    assert_eq!(document.bounds(), Bounds { min: at(100.0, 2.0), max: at(116.0, 2.0) });
    let (document, _) = exploded(document);
    assert_eq!(shapes(&document), [row(100.0, 116.0, 2.0), Shape::Point(at(116.0, 2.0))]);
    assert!(document.clips.is_empty() && document.definitions.is_empty());
}

#[test]
fn an_inverted_clip_shows_the_rest() {
    let mut clip = square();
    clip.inverted = true;
    let (document, _) = exploded(clipped(vec![row(-4.0, 12.0, 1.0)], clip, Affine::IDENTITY));
    assert_eq!(shapes(&document), [row(-4.0, 0.0, 1.0), row(8.0, 12.0, 1.0)]);
}

#[test]
fn a_circle_is_cut_into_one_arc_across_its_start() {
    let inner: Shape = CircularArc::circle(Frame::at(at(4.1, 4.3)), 0.7).into();
    let halved = CircularArc::circle(Frame::at(at(0.0, 4.0)), 2.0).into();
    let found = shown(vec![inner.clone(), halved]);
    let [whole, Shape::Curve(Curve::Arc(arc))] = &found[..] else { panic!("{found:?}") };
    assert_eq!(*whole, inner);
    assert_eq!((arc.radius(), arc.sweep()), (2.0, PI));
    assert_near(arc.start(), at(0.0, 2.0), 1e-14);
    assert_near(arc.end(), at(0.0, 6.0), 1e-14);
}

#[test]
fn a_closed_path_is_opened_once_and_keeps_its_widths() {
    let mut path = Path::new(rectangle(4.0, 2.0, 12.0, 6.0), true);
    path.widths = vec![[0.0, 1.0], [1.0, 1.0], [1.0, 0.5], [0.5, 0.0]];
    let found = shown(vec![path.into()]);
    let [Shape::Path(path)] = &found[..] else { panic!("{found:?}") };
    let starts: Vec<Vec3> = path.curves.iter().map(Curve::start).collect();
    assert_eq!(starts, [at(8.0, 6.0), at(4.0, 6.0), at(4.0, 2.0)]);
    assert_eq!(
        (path.closed, &path.widths[..]),
        (false, &[[0.75, 0.5], [0.5, 0.0], [0.0, 0.5]][..])
    );
}

#[test]
fn a_region_is_intersected_and_keeps_its_pattern() {
    let ruled =
        Fill::Pattern(Pattern::new("ruled", vec![PatternLine::new(Vec3::ZERO, Vec3::X, Vec3::Y)]));
    let hatch = |curves: Vec<Curve>| {
        let mut region = Region::new(Role::Hatch, Vec3::Z, vec![Boundary::new(curves)]);
        region.fill = ruled.clone();
        region
    };
    let inner = hatch(rectangle(0.0, 0.0, 3.0, 3.0));
    let mut raised = hatch(rectangle(4.0, 4.0, 12.0, 12.0));
    raised.transform(&Affine::from_translation(Vec3::Z * 5.0));
    let raised_fill = raised.fill.clone();
    let around = hatch(rectangle(-9.0, -9.0, 20.0, 20.0));
    let beside = hatch(rectangle(8.0, 0.0, 9.0, 8.0));
    let found = shown([inner.clone(), raised, around, beside].map(Shape::from).to_vec());
    let [whole, Shape::Region(corner), Shape::Region(window)] = &found[..] else {
        panic!("{found:?}")
    };
    assert_eq!(*whole, inner.into());
    assert_eq!(
        corner.bounds(),
        Bounds { min: Vec3::new(4.0, 4.0, 5.0), max: Vec3::new(8.0, 8.0, 5.0) }
    );
    assert_eq!((corner.curves().count(), &corner.fill), (4, &raised_fill));
    assert_eq!(window.boundaries, square().boundaries);
}

#[test]
fn nested_clips_both_apply() {
    let mut document = Document::default();
    let shift = Affine::from_translation(at(6.0, 0.0));
    let inner = through(&mut document, vec![row(-24.0, 40.0, 1.0)], square(), shift);
    let outer = through(&mut document, vec![inner], square(), shift);
    document.items.push(Item::new(outer));
    assert_eq!(document.bounds(), Bounds { min: at(12.0, 1.0), max: at(14.0, 1.0) });
    assert_eq!(shapes(&exploded(document).0), [row(12.0, 14.0, 1.0)]);
}

#[test]
fn annotation_stays_whole_within_a_clip_and_is_drawn_across_one() {
    let mut document = Document::default();
    let mut leader = |to: f64| {
        let drawing = define(&mut document, [row(4.0, to, 1.0)]);
        Shape::from(Annotation::new(AnnotationKind::Leader, drawing))
    };
    let leaders = vec![leader(6.0), leader(12.0)];
    let instance = through(&mut document, leaders, square(), Affine::IDENTITY);
    document.items.push(Item::new(instance));
    let (document, report) = exploded(document);
    let found = shapes(&document);
    assert!(matches!(&found[..], [Shape::Annotation(_), cut] if *cut == row(4.0, 8.0, 1.0)));
    assert!(warns(&report, "annotation that is cut by a clip"));
}

fn labels() -> Vec<Shape> {
    let label = |words, x| Shape::from(Text::new(words, at(x, 3.0), 1.0));
    vec![label("in", 1.0), label("across", 6.0), label("out", 9.0), row(0.0, 1.0, 1.0)]
}

#[test]
fn text_across_a_clip_is_a_loss_for_a_cutter() {
    let document = clipped(labels(), square(), Affine::IDENTITY);
    let (document, report) = prepared(document, |passes| passes.cutting.arcs = true);
    let words: Vec<&str> = texts(&document).iter().map(|text| &*text.content).collect();
    assert_eq!(words, ["in", "across"]);
    let causes: Vec<Cause> = report.losses().map(|note| note.cause).collect();
    assert_eq!(causes, [Cause::Appearance]);
}

#[test]
fn text_across_clips_stays_in_small_instances_in_drawing_order() {
    let mut document = Document::default();
    let inner = through(&mut document, labels(), square(), Affine::IDENTITY);
    let outer = through(&mut document, vec![inner], square(), Affine::from_translation(Vec3::X));
    document.items.push(Item::new(outer));
    document.items[0].style.color = Color::Rgb([255, 0, 0]);
    let (document, report) = exploded(document);
    assert_eq!(losses(&report), [""; 0]);
    let found = shapes(&document);
    let [Shape::Text(_), Shape::Instance(small), Shape::Curve(_)] = &found[..] else {
        panic!("{found:?}")
    };
    assert_eq!(small.transform, Affine::IDENTITY);
    let moved = Clip::new(Vec3::Z, vec![Boundary::new(rectangle(1.0, 0.0, 9.0, 8.0))]);
    assert_eq!(document.clips, [moved.clone(), moved]);
    let Shape::Text(text) = &document.placed().nth(1).unwrap().item.shape else { panic!() };
    assert_eq!((&*text.content, text.position), ("across", at(7.0, 3.0)));
}

#[test]
fn programs_that_ignore_clips_get_them_applied() {
    let document = clipped(vec![row(-4.0, 12.0, 1.0)], square(), Affine::IDENTITY);
    let wanted = Bounds { min: at(0.0, 1.0), max: at(8.0, 1.0) };
    for format in [Format::Iges, Format::Step] {
        assert_eq!(round_trip(&document, format).bounds(), wanted);
    }
    let mut bare = document.clone();
    nurbex::prepare(&mut bare, &options(|options| options.curves_only = true), &Passes::default())
        .unwrap();
    assert_eq!(shapes(&bare), [row(0.0, 8.0, 1.0)]);
}

#[test]
fn a_sheared_clip_shows_the_images_of_the_same_points() {
    let shear = Affine::from_cols(Vec3::X, Vec3::Y, Vec3::new(1.0, 0.0, 1.0), Vec3::ZERO);
    let mut clip = square();
    clip.transform(&shear);
    let points = [7.0, 9.0].map(|x| Shape::Point(shear.transform_point3(Vec3::new(x, 1.0, 30.0))));
    let (document, _) = exploded(clipped(points.to_vec(), clip, Affine::IDENTITY));
    assert_eq!(shapes(&document), points[..1]);
}

#[test]
fn a_wide_path_under_an_uneven_scale_becomes_its_band() {
    let mut path = Path::new(rectangle(0.0, 0.0, 4.0, 4.0)[..2].to_vec(), false);
    path.widths = vec![[2.0; 2], [0.0; 2]];
    let mut document = Document::default();
    let stretch = Affine::from_scale(Vec3::new(2.0, 3.0, 1.0));
    let instance = Instance::new(define(&mut document, [path.into()]), stretch);
    document.items.push(Item::new(instance));
    let (document, report) = exploded(document);
    let found = shapes(&document);
    let [Shape::Region(band), Shape::Path(thin)] = &found[..] else { panic!("{found:?}") };
    assert_eq!(band.bounds(), Bounds { min: at(0.0, -3.0), max: at(8.0, 3.0) });
    assert_eq!(thin.curves, [Line::new(at(8.0, 0.0), at(8.0, 12.0)).into()]);
    assert!(warns(&report, "scaled unevenly"));
}

#[test]
fn a_clip_that_cuts_too_often_passes_the_limit() {
    let teeth =
        (0..40).map(|i| Boundary::new(rectangle(f64::from(i), 0.0, f64::from(i) + 0.5, 50.0)));
    let rows = (0..40).map(|i| row(-1.0, 41.0, f64::from(i) + 0.5)).collect();
    let mut document = clipped(rows, Clip::new(Vec3::Z, teeth.collect()), Affine::IDENTITY);
    let limited: Options = options(|options| options.limits.instances = 1000);
    let outcome = nurbex::prepare(&mut document, &limited, &passes(|passes| passes.explode = true));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Limit);
}
