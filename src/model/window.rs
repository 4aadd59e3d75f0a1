//! Cutting shapes by a clip.

use std::borrow::Cow;
use std::cell::RefCell;

use super::areas::{boundaries, plane_of};
use super::body::add_bulges;
use super::{Body, Clip, Document, Fill, FillRule, Instance, Limits, Path, Region, Result, Shape};
use crate::geometry::planar::{Area, Combined, Kept, Outline, Rule, Side, Work, combine};
use crate::geometry::tolerance::INPUT_TOLERANCE;
use crate::geometry::{Affine, Bounds, Curve, Frame, Line, Mat3, Vec3};

/// The box of a body is found to this share of its size.
const BOX_ACCURACY: f64 = 1e-6;

/// What shows of a shape through a window.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cut {
    Whole,
    Nothing,
    /// One or more exact parts.
    Pieces(Vec<Shape>),
    /// It may lie on both sides, and cannot be cut: text, a mesh, a body, or a gradient, which would
    /// shift. For an instance or annotation, what it places must be cut one by one.
    Straddles,
}

/// A clip, prepared to cut many shapes. What lies on its boundary is within its area.
#[derive(Debug)]
pub(crate) struct Window {
    plane: Frame,
    outline: Outline,
    area: Area,
    inverted: bool,
    /// All cuts share one allowance.
    work: RefCell<Work>,
}

impl Window {
    pub(crate) fn new(clip: &Clip, limits: &Limits) -> Result<Window> {
        let plane = plane_of(clip.normal, &clip.boundaries)?;
        let loops = clip.boundaries.iter().map(|boundary| boundary.curves.clone()).collect();
        let outline = Outline { loops, rule: Rule::EvenOdd };
        let area = Area::new(plane, &outline)?;
        Ok(Window {
            plane,
            outline,
            area,
            inverted: clip.inverted,
            work: limits.planar_work().into(),
        })
    }

    /// What shows of `shape`. `document` holds what instances and annotation place.
    pub(crate) fn cut(&self, shape: &Shape, document: &Document) -> Result<Cut> {
        match shape {
            Shape::Point(point) => Ok(Cut::all_or_nothing(self.shows(self.area.side(*point)))),
            Shape::Curve(curve) => self.cut_curve(curve),
            Shape::Path(path) => self.cut_path(path),
            Shape::Region(region) => self.cut_region(region),
            Shape::Text(text) => {
                let [a, b, c, d] = text.corners();
                self.test_polygon([a, b, d, c])
            }
            Shape::Mesh(mesh) => {
                self.test_box(Bounds::around(mesh.vertices.iter().map(|&v| self.plane.local(v))))
            }
            Shape::Body(body) => self.test_box(self.box_of(body)),
            Shape::Instance(instance) => self.test_instance(instance, document),
            Shape::Annotation(annotation) => self.test_instance(&annotation.drawing, document),
        }
    }

    fn shows(&self, side: Side) -> bool {
        (side == Side::Outside) == self.inverted
    }

    fn parts(&self, curve: &Curve) -> Result<Kept> {
        Ok(self.area.parts(curve, |side| self.shows(side), &mut self.work.borrow_mut())?)
    }

    fn cut_curve(&self, curve: &Curve) -> Result<Cut> {
        let Kept::Parts(mut parts) = self.parts(curve)? else { return Ok(Cut::Whole) };
        let [start, end] = curve.domain();
        if let [first, .., last] = &mut parts[..]
            && curve.is_whole_turn()
            && [first[0], last[1]] == [start, end]
        {
            // Where a circle starts is no corner of it.
            last[1] = first[1] + (end - start);
            parts.remove(0);
        }
        let pieces = parts.into_iter().map(|[from, to]| Ok(curve.trimmed(from, to)?.into()));
        pieces.collect::<Result<_>>().map(Cut::of)
    }

    /// A path is cut along its centre line, and each piece keeps its widths.
    fn cut_path(&self, path: &Path) -> Result<Cut> {
        let kept: Vec<Kept> = path.curves.iter().map(|c| self.parts(c)).collect::<Result<_>>()?;
        if kept.iter().all(|kept| *kept == Kept::Whole) {
            return Ok(Cut::Whole);
        }
        let mut runs: Vec<Path> = Vec::new();
        let mut has_start = false;
        let mut is_running = false;
        for (index, (curve, kept)) in path.curves.iter().zip(kept).enumerate() {
            let [start, end] = curve.domain();
            let parts = if let Kept::Parts(parts) = kept { parts } else { vec![[start, end]] };
            is_running &= !parts.is_empty();
            for [from, to] in parts {
                has_start |= index == 0 && from == start;
                let continued = if is_running && from == start { runs.pop() } else { None };
                let mut run = continued.unwrap_or_else(|| Path::new(Vec::new(), false));
                let is_whole = [from, to] == [start, end];
                run.curves.push(if is_whole { curve.clone() } else { curve.trimmed(from, to)? });
                run.widths.extend(path.widths.get(index).map(|&[first, last]| {
                    let width = |t: f64| first + (last - first) * ((t - start) / (end - start));
                    [width(from), if to == end { last } else { width(to) }]
                }));
                runs.push(run);
                is_running = to == end;
            }
        }
        if let [first, .., last] = &mut runs[..]
            && path.closed
            && has_start
            && is_running
        {
            last.curves.append(&mut first.curves);
            last.widths.append(&mut first.widths);
            runs.remove(0);
        }
        Ok(Cut::of(runs.into_iter().map(Shape::from).collect()))
    }

    fn cut_region(&self, region: &Region) -> Result<Cut> {
        if let Some(side) = self.area.side_of_box(&region.bounds()) {
            return Ok(Cut::all_or_nothing(self.shows(side)));
        }
        let plane = plane_of(region.normal, &region.boundaries)?;
        let Some(shadow) = self.shadow_on(&plane) else {
            let to_local = self.plane.to_affine().inverse();
            return self.test_box(region.bounds().transformed(&to_local));
        };
        let shown = self.shown_of(plane, &region.outline(), &shadow)?;
        Ok(match region.fill {
            _ if shown.loops.is_empty() => Cut::Nothing,
            _ if shown.is_first => Cut::Whole,
            Fill::Gradient(_) => Cut::Straddles,
            _ => {
                let boundaries = boundaries(shown.loops);
                let fill = region.fill.clone();
                Cut::of(vec![
                    Region { boundaries, rule: FillRule::EvenOdd, fill, ..*region }.into(),
                ])
            }
        })
    }

    /// The outline of the clip where it meets another plane; `None` if that is seen edge-on.
    fn shadow_on(&self, plane: &Frame) -> Option<Cow<'_, Outline>> {
        let [axis, normal] = [self.plane.normal(), plane.normal()];
        let slant = axis.dot(normal);
        if slant.abs() <= INPUT_TOLERANCE {
            return None;
        }
        let height = plane.local(self.plane.origin).z;
        if height == 0.0 && axis.cross(normal) == Vec3::ZERO {
            return Some(Cow::Borrowed(&self.outline));
        }
        let map = projection(axis, plane);
        let moved = |curves: &Vec<Curve>| curves.iter().map(|c| c.transformed(&map)).collect();
        let loops = self.outline.loops.iter().map(moved).collect();
        Some(Cow::Owned(Outline { loops, rule: Rule::EvenOdd }))
    }

    fn shown_of(&self, plane: Frame, subject: &Outline, clip: &Outline) -> Result<Combined> {
        let wanted: &[usize] = if self.inverted { &[0] } else { &[0, 1] };
        let work = &mut self.work.borrow_mut();
        Ok(combine(plane, &[subject, clip], |held| held == wanted, work)?)
    }

    /// Judges what cannot be cut by the polygon that covers it.
    fn test_polygon(&self, corners: [Vec3; 4]) -> Result<Cut> {
        if let Some(side) = self.area.side_of_box(&Bounds::around(corners)) {
            return Ok(Cut::all_or_nothing(self.shows(side)));
        }
        let sides: Vec<Curve> =
            (0..4).map(|i| Line::new(corners[i], corners[(i + 1) % 4]).into()).collect();
        // The sides speak for a polygon without area.
        let rim = self.cut_path(&Path::new(sides.clone(), true))?;
        let polygon = Outline { loops: vec![sides], rule: Rule::NonZero };
        let shown = self.shown_of(self.plane, &polygon, &self.outline)?;
        Ok(match rim {
            Cut::Whole if shown.is_first => Cut::Whole,
            Cut::Nothing if shown.loops.is_empty() => Cut::Nothing,
            _ => Cut::Straddles,
        })
    }

    /// [`Window::test_polygon`] for a box in the coordinates of the plane.
    fn test_box(&self, local: Bounds) -> Result<Cut> {
        let Bounds { min, max } = local;
        if local.is_empty() {
            return Ok(Cut::Straddles);
        }
        let corners = [[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y]];
        self.test_polygon(corners.map(|[x, y]| self.plane.point(x, y)))
    }

    fn box_of(&self, body: &Body) -> Bounds {
        let to_local = self.plane.to_affine().inverse();
        let mut bounds = Bounds::around(body.vertices.iter().map(|&v| self.plane.local(v)));
        body.edges.iter().for_each(|edge| bounds.add_curve(&edge.curve.transformed(&to_local)));
        let resolution = BOX_ACCURACY * bounds.diagonal().max(BOX_ACCURACY);
        add_bulges(&mut bounds, &[(body, to_local)], resolution);
        bounds
    }

    /// Whether all that an instance places is on one side. Its own clip can only hide more.
    fn test_instance(&self, instance: &Instance, document: &Document) -> Result<Cut> {
        let mut verdict = None;
        for item in &document.definition(instance.definition).items {
            let mut shape = item.shape.clone();
            if shape.transform(&instance.transform).is_err() {
                return Ok(Cut::Straddles);
            }
            let cut = self.cut(&shape, document)?;
            if !matches!(cut, Cut::Whole | Cut::Nothing)
                || *verdict.get_or_insert(cut.clone()) != cut
            {
                return Ok(Cut::Straddles);
            }
        }
        Ok(verdict.unwrap_or(Cut::Whole))
    }
}

impl Cut {
    fn all_or_nothing(shows: bool) -> Cut {
        if shows { Cut::Whole } else { Cut::Nothing }
    }

    fn of(pieces: Vec<Shape>) -> Cut {
        if pieces.is_empty() { Cut::Nothing } else { Cut::Pieces(pieces) }
    }
}

/// The map that moves each point along `axis` into `plane`, which must not hold that direction.
pub(super) fn projection(axis: Vec3, plane: &Frame) -> Affine {
    let normal = plane.normal();
    let step = axis / axis.dot(normal);
    let removed = Mat3::from_cols(step * normal.x, step * normal.y, step * normal.z);
    Affine::from_mat3_translation(Mat3::IDENTITY - removed, step * plane.origin.dot(normal))
}
