//! The measures of meshes, which are sums over their triangles.

use super::Totals;
use super::bodies::MIN_VOLUME;
use crate::geometry::trimming::{Integrand, Moments, Precision};
use crate::geometry::{Bounds, Mat3, Vec3};
use crate::model::{Cause, Mesh, Place, Report};

/// The totals of a mesh, with the area that it has under `distortion`.
pub(super) fn measure(
    mesh: &Mesh,
    place: Place,
    distortion: Option<Mat3>,
    report: &mut Report,
) -> Totals {
    let bounds = Bounds::around(mesh.vertices.iter().copied());
    let apex = (bounds.min + bounds.max) / 2.0;
    let integrand = Integrand { apex, distortion, precision: Precision::FINE };
    let mut sum = Moments::default();
    for polygon in mesh.polygons() {
        let corner = |index: usize| mesh.vertices[polygon[index] as usize];
        let triangles = (2..polygon.len()).map(|last| {
            let [a, b, c] = [0, last - 1, last].map(corner);
            // The density is linear, so its value at the centroid is its mean.
            integrand.density([(a + b + c) / 3.0, b - a, c - a]) * 0.5
        });
        let normal: Vec3 = triangles.clone().map(|triangle| triangle.vector_area).sum();
        for triangle in triangles {
            // The fan of a hollow polygon folds back over what lies outside it.
            let sign = if triangle.vector_area.dot(normal) < 0.0 { -1.0 } else { 1.0 };
            sum = sum + Moments { area: triangle.area * sign, ..triangle };
        }
    }
    let balances = mesh.edge_balances();
    let why = if balances.iter().any(|balance| balance % 2 != 0) {
        return Totals::open(sum.area, place);
    } else if balances.iter().any(|&balance| balance != 0) {
        "its polygons do not all look to the same side"
    } else if sum.volume.abs() <= MIN_VOLUME * bounds.diagonal().powi(3) {
        "it encloses nothing"
    } else {
        return Totals { solids: 1, ..Totals::enclosing(sum, apex, false) };
    };
    let message = format!("a closed mesh has no volume, since {why}; so there is no total volume");
    report.warn(Cause::NotSolid, place, message);
    Totals::without_volume(sum.area)
}
