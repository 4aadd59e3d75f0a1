//! From a pcurve to its curve in space.
//!
//! On a plane the image is an affine map of the pcurve, and along an isoparametric line it is a
//! curve that the surface gives exactly. Any other image is fitted by a cubic spline. The fit
//! starts with a break wherever the pcurve crosses a knot of the surface, so it misses no narrow
//! feature.

use crate::geometry::approximate::{cubic_spline, refine_breaks, target_accuracy};
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Bounds, Curve, GeometryError, Surface};

/// The size of an image is estimated from the ends of so many even steps along it.
const SIZE_STEPS: u32 = 6;

/// A curve in space, and its measured deviation unless it is exact.
pub(crate) type Lifted = (Curve, Option<f64>);

/// The image of `pcurve` on `surface`: exact on a plane and along a parameter, else a spline within
/// `tolerance`. `None` if it is no larger than `resolution`, as along a pole.
pub(crate) fn lift(
    surface: &Surface,
    pcurve: &Curve,
    resolution: f64,
    tolerance: f64,
    max_pieces: usize,
) -> Result<Option<Lifted>, GeometryError> {
    let shares = (0..=SIZE_STEPS).map(|i| f64::from(i) / f64::from(SIZE_STEPS));
    let samples = shares.map(|share| surface.point(pcurve.point_at_share(share).truncate()));
    let size = Bounds::around(samples).diagonal();
    if !size.is_finite() {
        return Err(GeometryError::NotFinite);
    }
    if size <= resolution {
        return Ok(None);
    }
    if let Surface::Plane(frame) = surface {
        return Ok(Some((pcurve.transformed(&frame.to_affine()), None)));
    }
    if let Some(curve) = isoparametric_image(surface, pcurve) {
        return Ok(Some((curve, None)));
    }
    let image = |t: f64| surface.point(pcurve.point(t).truncate());
    let breaks = (0..2).fold(pcurve.breaks(), |breaks, axis| {
        refine_breaks(&breaks, &knots(surface, axis), |t| pcurve.point(t)[axis])
    });
    let fit = cubic_spline(image, &breaks, target_accuracy(tolerance, size), max_pieces)?;
    Ok(Some((fit.nurbs.into(), Some(fit.deviation))))
}

/// The distinct knots of one parameter; none where the surface is analytic in it.
pub(crate) fn knots(surface: &Surface, axis: usize) -> Vec<f64> {
    match (surface, axis) {
        (Surface::Nurbs(net), _) => net.breaks(axis),
        (Surface::Offset { basis, .. }, _) => knots(basis, axis),
        (Surface::Revolution { profile, .. }, 1) | (Surface::Extrusion { profile, .. }, 0) => {
            profile.breaks()
        }
        _ => Vec::new(),
    }
}

/// The exact image of a straight `pcurve` on which one parameter is constant.
fn isoparametric_image(surface: &Surface, pcurve: &Curve) -> Option<Curve> {
    let start = pcurve.start();
    let end = pcurve.end();
    let size = pcurve.bounds().size();
    let axis = usize::from(size.y > size.x);
    let is_straight = size[1 - axis] <= NEGLIGIBLE * size[axis]
        && (end - start)[axis].abs() >= size[axis] * (1.0 - NEGLIGIBLE);
    let range = [start[axis].min(end[axis]), start[axis].max(end[axis])];
    let curve = is_straight.then(|| surface.iso_curve(axis, start[1 - axis], range).ok())??;
    Some(if start[axis] < end[axis] { curve } else { curve.reversed() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Line, Nurbs, Vec3};

    #[test]
    fn a_curve_across_a_narrow_rib_climbs_it() {
        let corners = [(0.0, 0.0), (39.0, 0.0), (40.0, 5.0), (41.0, 0.0), (100.0, 0.0)];
        let corners = corners.map(|(x, z)| Vec3::new(x, 0.0, z));
        let knots = vec![0.0, 0.0, 39.0, 40.0, 41.0, 100.0, 100.0];
        let profile = Box::new(Nurbs::from_weights(1, &corners, &[], knots).unwrap().into());
        let sheet = Surface::Extrusion { profile, direction: Vec3::Y };
        let diagonal = Line::new(Vec3::ZERO, Vec3::new(100.0, 100.0, 0.0)).into();
        let (curve, _) = lift(&sheet, &diagonal, 1e-5, 0.01, 100_000).unwrap().unwrap();
        assert!(curve.distance_to(Vec3::new(40.0, 40.0, 5.0)) < 1e-5);
    }
}
