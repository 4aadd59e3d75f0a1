//! MLINE: parallel lines with their caps, miters and fill.

use super::super::super::annotation::Values;
use super::super::super::annotation::multiline::MULTILINE;
use super::super::super::syntax::Record;
use super::super::fault;
use super::Annotator;
use super::sketch::Sketch;
use crate::geometry::{CircularArc, Curve, Line, Vec3};
use crate::model::{Annotation, AnnotationKind, Boundary, Color, Region, Result, Role};

/// In the flags of an MLINE. The two bits above it leave out the cap at the start and at the end.
const CLOSED: i64 = 2;
/// Flags of its style. Those of the caps are for the start; those for the end are four bits higher.
const FILLED: i64 = 1;
const SHOWS_MITERS: i64 = 2;
const SQUARE_CAP: i64 = 16;
const INNER_ARCS: i64 = 32;
const ROUND_CAP: i64 = 64;

/// One of the parallel lines.
struct Element<'p> {
    /// Its colour and line type.
    look: Values<'p>,
    /// Where it meets the miter of each vertex.
    corners: Vec<Vec3>,
    /// For each vertex, the distances along the line at which it starts and stops in turn.
    stops: Vec<Vec<f64>>,
    /// Its distance from the first vertex, along the miter.
    offset: f64,
}

impl Annotator<'_, '_, '_, '_> {
    pub(super) fn multiline(&mut self, record: &Record<'_>) -> Result<Annotation> {
        let kind = AnnotationKind::Multiline;
        let properties = self.meaning(record, MULTILINE)?;
        let style = self.style(kind, record.handle(340), record.word(2))?;
        let mut fits_style = true;
        let mut annotation = self.sketched(kind, style, properties, |sketch, values, style| {
            let style = Values::of(style);
            let elements = elements(values, style)?;
            fits_style = style.groups("element").take(elements.len() + 1).count() == elements.len();
            draw(sketch, &elements, values.integer("flags", 0), style);
            Ok(())
        })?;
        if !fits_style {
            annotation.properties.clear();
        }
        Ok(annotation)
    }
}

/// The elements from one side to the other.
fn elements<'p>(entity: Values<'p>, style: Values<'p>) -> Result<Vec<Element<'p>>> {
    let count = entity.group("vertex").groups("element").count();
    let looks = style.groups("element").chain(std::iter::repeat(Values::default()));
    let new = |look| Element { look, corners: Vec::new(), stops: Vec::new(), offset: 0.0 };
    let mut elements: Vec<Element<'_>> = looks.take(count).map(new).collect();
    for vertex in entity.groups("vertex") {
        if vertex.groups("element").count() != count {
            return Err(fault("its vertices differ in their number of lines"));
        }
        let [position, miter] =
            ["position", "miter"].map(|name| vertex.vector(name).unwrap_or_default());
        for (element, own) in elements.iter_mut().zip(vertex.groups("element")) {
            let offset = own.number("distance", 0.0);
            if element.corners.is_empty() {
                element.offset = offset;
            }
            element.corners.push(position + miter * offset);
            element.stops.push(own.numbers("distance").skip(1).collect());
        }
    }
    if elements.first().is_none_or(|element| element.corners.len() < 2) {
        return Err(fault("it has no lines, or fewer than two vertices"));
    }
    elements.sort_by(|a, b| a.offset.total_cmp(&b.offset));
    Ok(elements)
}

fn draw(sketch: &mut Sketch<'_, '_>, elements: &[Element<'_>], flags: i64, style: Values<'_>) {
    let is_closed = flags & CLOSED != 0;
    let style_flags = style.integer("flags", 0);
    let [low, high] = [&elements[0], &elements[elements.len() - 1]];
    let last = low.corners.len() - 1;
    let normal = sketch.plane.normal();
    let cap_flags = |end: usize| {
        if is_closed || flags & (CLOSED << (1 + end)) != 0 { 0 } else { style_flags >> (4 * end) }
    };
    // The half circle at one end from `from` to `to`, which bulges away from the line.
    let round = |end: usize, from: &Element<'_>, to: &Element<'_>| {
        let [at, inner] = [[0, 1], [last, last - 1]][end];
        let chord = to.corners[at] - from.corners[at];
        let side = chord.cross(normal).dot(from.corners[at] - from.corners[inner]);
        CircularArc::from_bulge(from.corners[at], to.corners[at], side.signum(), normal)
            .map(Curve::from)
    };
    if style_flags & FILLED != 0 && low.offset != high.offset {
        let cap =
            |end: usize, from, to| round(end, from, to).filter(|_| cap_flags(end) & ROUND_CAP != 0);
        let forth = sides(low.corners.iter().copied());
        let back = sides(high.corners.iter().rev().copied());
        let loops = if is_closed {
            vec![forth, back]
        } else {
            vec![
                forth
                    .into_iter()
                    .chain(cap(1, low, high))
                    .chain(back)
                    .chain(cap(0, high, low))
                    .collect(),
            ]
        };
        let boundaries: Vec<Boundary> = loops
            .into_iter()
            .filter(|own: &Vec<Curve>| !own.is_empty())
            .map(Boundary::new)
            .collect();
        sketch.take_pen(Values::default(), [""; 3]);
        sketch.style.color = style.color("fill-color").unwrap_or(Color::ByLayer);
        if !boundaries.is_empty() {
            sketch.add(Region::new(Role::Paint, normal, boundaries));
        }
    }
    let take_pen = |sketch: &mut Sketch<'_, '_>, element: &Element<'_>| {
        sketch.take_pen(element.look, ["color", "line-type", ""]);
    };
    for element in elements {
        take_pen(sketch, element);
        line(sketch, element, is_closed);
    }
    take_pen(sketch, high);
    for index in (0..=last).filter(|&index| is_closed || ![0, last].contains(&index)) {
        if style_flags & SHOWS_MITERS != 0 {
            sketch.lines(&[low.corners[index], high.corners[index]], false);
        }
    }
    for (end, at) in [0, last].into_iter().enumerate() {
        if cap_flags(end) & SQUARE_CAP != 0 {
            sketch.lines(&[low.corners[at], high.corners[at]], false);
        }
        for depth in 0..elements.len() / 2 {
            if cap_flags(end) & if depth == 0 { ROUND_CAP } else { INNER_ARCS } != 0 {
                let arc = round(end, &elements[depth], &elements[elements.len() - 1 - depth]);
                arc.into_iter().for_each(|arc| sketch.add(arc));
            }
        }
    }
}

fn sides(corners: impl Iterator<Item = Vec3> + Clone) -> Vec<Curve> {
    let pairs = corners.clone().zip(corners.skip(1)).filter(|(from, to)| from != to);
    pairs.map(|(from, to)| Line::new(from, to).into()).collect()
}

/// An element as one path, or in pieces if it has been cut.
fn line(
    sketch: &mut Sketch<'_, '_>,
    Element { corners, stops, .. }: &Element<'_>,
    is_closed: bool,
) {
    let count = corners.len() - usize::from(!is_closed);
    if stops[..count].iter().all(|stops| matches!(stops[..], [] | [0.0])) {
        return sketch.lines(corners, is_closed);
    }
    for (index, stops) in stops[..count].iter().enumerate() {
        let [start, end] = [corners[index], corners[(index + 1) % corners.len()]];
        let at = |distance: &f64| start + (end - start).normalize_or_zero() * *distance;
        if stops.is_empty() {
            sketch.lines(&[start, end], false);
        }
        for piece in stops.chunks(2) {
            sketch.lines(&[at(&piece[0]), piece.get(1).map_or(end, at)], false);
        }
    }
}
