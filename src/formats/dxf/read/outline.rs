//! The outlines of filled areas.

use super::super::syntax::Record;
use super::curves::object_frame;
use super::polyline::line_path;
use crate::geometry::Vec3;
use crate::model::{Result, Shape};

/// The four corners. A triangle may leave out the fourth, which then repeats the third.
pub(super) fn corners(record: &Record<'_>) -> Result<[Vec3; 4]> {
    let last = if record.get(13).is_some() { 13 } else { 12 };
    Ok([record.point(10)?, record.point(11)?, record.point(12)?, record.point(last)?])
}

/// The outline of a SOLID or TRACE. They list their corners in a zigzag, so the last two swap.
pub(super) fn solid(record: &Record<'_>) -> Result<Shape> {
    let map = object_frame(record)?.to_affine();
    let [a, b, c, d] = corners(record)?.map(|corner| map.transform_point3(corner));
    line_path(&[a, b, d, c], true)
}
