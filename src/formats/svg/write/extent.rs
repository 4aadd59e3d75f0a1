//! The boxes that items take on the page, with the widths of their strokes.

use std::f64::consts::SQRT_2;

use super::layout::Layout;
use super::pen::PagePen;
use super::plan::Plan;
use super::shape::is_tapered;
use crate::geometry::{Affine, Bounds, Curve, Vec3, unit};
use crate::model::{Document, Item, LineCap, LineJoin, Shape, Text};
use crate::parallel;

/// The number of items whose boxes one thread finds at a time.
pub(super) const CHUNK: usize = 8192;
/// A spline may have corners anywhere. Room is left for points of so many widths, SVG's default.
const MAX_INNER_MITER: f64 = 4.0;

/// The estimated box of a text.
pub(super) fn of_text(text: &Text, document: &Document, to_page: &Affine) -> Bounds {
    let corners = Layout::of(text, document).corners();
    Bounds::around(corners.map(|corner| to_page.transform_point3(corner)))
}

/// The box around the items that may reach past their curves by more than a thin line does.
pub(super) fn of_wide_items(plan: &Plan<'_>) -> Bounds {
    let is_wide = |item: &&Item| match &item.shape {
        Shape::Instance(_) => true,
        Shape::Path(path) if !path.widths.is_empty() => true,
        _ => !plan.is_plain(item.style),
    };
    let around = |items: &[Item]| of_all(items.iter().filter(is_wide), plan);
    let mut bounds = Bounds::EMPTY;
    parallel::for_chunks(&plan.document.items, CHUNK, around, |part| bounds = bounds.union(&part));
    bounds
}

pub(super) fn of_all<'a>(items: impl IntoIterator<Item = &'a Item>, plan: &Plan<'_>) -> Bounds {
    items.into_iter().fold(Bounds::EMPTY, |all, item| all.union(&of_item(item, plan)))
}

/// The box of an item, but for the width of a thin line.
fn of_item(item: &Item, plan: &Plan<'_>) -> Bounds {
    let document = plan.document;
    let bounds = match &item.shape {
        Shape::Text(text) => return of_text(text, document, &plan.to_page),
        Shape::Instance(instance) => {
            let inner = of_all(&document.definition(instance.definition).items, plan);
            let Some(clip) =
                instance.clip.map(|id| document.clip(id)).filter(|clip| !clip.inverted)
            else {
                return inner;
            };
            let window =
                on_page(of_curves(clip.boundaries.iter().flat_map(|each| &each.curves)), plan);
            let shown = Bounds { min: inner.min.max(window.min), max: inner.max.min(window.max) };
            return if shown.min.cmple(shown.max).all() { shown } else { Bounds::EMPTY };
        }
        Shape::Path(path) if is_tapered(&item.shape) => {
            let tolerance = plan.options.tolerance / document.unit.millimetres();
            let band = path.band(tolerance, &plan.options.limits).ok().and_then(|band| band.region);
            of_curves(&path.curves).union(&band.map_or(Bounds::EMPTY, |band| band.bounds()))
        }
        Shape::Point(point) => Bounds::around([*point]),
        Shape::Region(region) => region.bounds(),
        Shape::Mesh(mesh) => Bounds::around(mesh.vertices.iter().copied()),
        shape => of_curves(shape.curves()),
    };
    with_stroke(on_page(bounds, plan), item, plan)
}

fn of_curves<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    curves.into_iter().for_each(|curve| bounds.add_curve(curve));
    bounds
}

fn on_page(bounds: Bounds, plan: &Plan<'_>) -> Bounds {
    if bounds.is_empty() {
        return bounds;
    }
    Bounds::around([bounds.min, bounds.max].map(|corner| plan.to_page.transform_point3(corner)))
}

/// `bounds` of the curves of an item, grown by its stroke and the points of its corners.
fn with_stroke(bounds: Bounds, item: &Item, plan: &Plan<'_>) -> Bounds {
    let pen = PagePen::of(item, plan);
    let Some(width) = pen.width.filter(|_| !bounds.is_empty()) else { return bounds };
    let curves = item.shape.curves();
    let limit = if let LineJoin::Miter(limit) = pen.join { limit } else { 1.0 };
    let mut widths = if pen.cap == LineCap::Square { SQRT_2 } else { 1.0 };
    if curves.iter().any(|curve| matches!(curve, Curve::Nurbs(_))) {
        widths = limit.clamp(widths, MAX_INNER_MITER);
    }
    let reach = ((widths * width - plan.thin) / 2.0).max(0.0) * Vec3::new(1.0, 1.0, 0.0);
    let mut bounds = Bounds { min: bounds.min - reach, max: bounds.max + reach };
    if limit > 1.0 {
        let closing = matches!(&item.shape, Shape::Path(path) if path.closed).then(|| &curves[0]);
        for (before, after) in curves.iter().zip(curves.iter().skip(1).chain(closing)) {
            if let Some(point) = miter(before, after, plan).filter(|point| point.length() <= limit)
            {
                bounds.add(plan.to_page.transform_point3(after.start()) + point * width / 2.0);
            }
        }
    }
    bounds
}

/// From the joint of two curves to the point of their corner on the page, in half widths.
fn miter(before: &Curve, after: &Curve, plan: &Plan<'_>) -> Option<Vec3> {
    let heading = |curve: &Curve, end: usize| {
        unit(plan.to_page.transform_vector3(curve.point_and_velocity(curve.domain()[end])[1]))
    };
    let arriving = heading(before, 1)?;
    let leaving = heading(after, 0)?;
    Some((arriving - leaving) / arriving.cross(leaving).length())
}
