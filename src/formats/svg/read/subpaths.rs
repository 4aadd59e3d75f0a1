//! Subpaths as a fill sees them: it closes each with a straight line.

use super::path::CLOSING_TOLERANCE;
use crate::geometry::{Curve, Line, Rail, Vec3};
use crate::model::{Path, Shape};

/// Whether a fill covers anything of a subpath. One that runs along a line has no inside.
pub(super) fn has_inside(subpath: &Shape) -> bool {
    let Some(start) = subpath.curves().first().map(Curve::start) else { return false };
    let mut run = Vec3::ZERO;
    let mut leaves_line = |point: Vec3| {
        let step = point - start;
        let size = start.abs().max(point.abs()).max_element();
        let longer = run.length().max(step.length());
        let is_off = run.cross(step).z.abs() > CLOSING_TOLERANCE * size * longer;
        run = if step.length() == longer { step } else { run };
        is_off
    };
    subpath.curves().iter().any(|curve| match curve {
        Curve::Line(line) => leaves_line(line.end),
        Curve::Nurbs(nurbs) => nurbs.points().iter().any(|control| leaves_line(control.point)),
        _ => true,
    })
}

/// A subpath with the line that leads back to its start, if it needs one.
pub(super) fn close(subpath: Shape) -> Shape {
    let [first, last] = match subpath.curves() {
        [] => return subpath,
        [only] => [only, only],
        [first, .., last] => [first, last],
    };
    let gap = Line::new(last.end(), first.start());
    let size = gap.end.abs().max(first.point_at_share(0.5).abs()).max_element().max(1.0);
    let closing = (gap.length() > CLOSING_TOLERANCE * size).then(|| gap.into());
    match subpath {
        Shape::Path(path) if !path.closed => {
            Path::new(path.curves.into_iter().chain(closing).collect(), true).into()
        }
        Shape::Curve(curve) if closing.is_some() => {
            Path::new([curve].into_iter().chain(closing).collect(), true).into()
        }
        closed => closed,
    }
}

/// The curves of the loop that a fill makes of a subpath; `None` if it has no inside.
pub(super) fn boundary(subpath: &Shape) -> Option<Vec<Curve>> {
    match close(has_inside(subpath).then(|| subpath.clone())?) {
        Shape::Path(path) => Some(path.curves),
        Shape::Curve(curve) => Some(vec![curve]),
        _ => None,
    }
}

/// The length of all subpaths together.
pub(super) fn length(subpaths: &[Shape]) -> f64 {
    let length = |curve: &Curve| Rail::by_length(curve.clone()).length_up_to(curve.domain()[1]);
    subpaths.iter().flat_map(Shape::curves).map(length).sum()
}
