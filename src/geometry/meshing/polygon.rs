//! Triangles for a polygon in space that need not be convex.

use super::{Corner, Triangulation, fill_gaps};
use crate::geometry::{Frame, Vec3};

/// Triangles that cover the polygon through `points`, as indices into them, running the same way.
/// The polygon is seen along its mean normal. One that crosses itself there becomes a fan.
pub(crate) fn polygon_triangles(points: &[Vec3]) -> Vec<[u32; 3]> {
    let count = points.len() as u32;
    let fan = || (2..count).map(|last| [0, last - 1, last]).collect::<Vec<_>>();
    let at = |index: u32| points[(index % count) as usize];
    let normal: Vec3 = (2..count).map(|last| (at(last - 1) - at(0)).cross(at(last) - at(0))).sum();
    let turns_left = |first: u32| {
        (at(first + 1) - at(first)).cross(at(first + 2) - at(first + 1)).dot(normal) > 0.0
    };
    if count <= 3 || (0..count).all(turns_left) {
        return fan();
    }
    let constrained = || {
        let frame = Frame::from_normal(at(0), normal)?;
        let corner = |&point: &Vec3| Corner {
            cell: frame.local(point).truncate(),
            point,
            normal,
            gap: 0.0,
            free_axis: None,
        };
        let made = Triangulation::of(&[points.iter().map(corner).collect()]).ok()?;
        // The vertices are the points in their order, but for those that repeat an earlier one.
        let mut rest = 0..count;
        let indices: Option<Vec<u32>> =
            made.corners().map(|corner| rest.find(|&index| at(index) == corner.point)).collect();
        let indices = indices.filter(|_| made.crossings.is_empty())?;
        let mut triangles: Vec<[u32; 3]> = made
            .triangles()
            .map(|triangle| triangle.map(|corner| indices[corner as usize]))
            .collect();
        if !made.is_plain {
            let boundary: Vec<[u32; 2]> =
                (0..count).map(|from| [from, (from + 1) % count]).collect();
            fill_gaps(points, &mut triangles, &boundary);
        }
        Some(triangles)
    };
    constrained().unwrap_or_else(fan)
}
