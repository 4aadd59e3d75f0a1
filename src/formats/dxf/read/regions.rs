//! The entities that fill an area: HATCH, SOLID, TRACE and WIPEOUT.

use super::super::syntax::Record;
use super::curves::object_frame;
use super::header::Header;
use super::polyline::line_path;
use super::{fault, hatch, outline, points};
use crate::formats::Reading;
use crate::geometry::{Vec3, unit};
use crate::model::{Boundary, Region, Result, Role, Shape};

/// The entity as a region.
pub(super) fn whole(
    record: &Record<'_>,
    header: &Header,
    reading: &mut Reading<'_>,
) -> Result<Shape> {
    match record.kind() {
        b"HATCH" => hatch::region(record, header, reading).map(Shape::from),
        b"WIPEOUT" => wipeout(record).map(Shape::from),
        kind => {
            let frame = object_frame(record)?;
            // It is flat, at the elevation of its first corner.
            let corners = outline::corners(record)?;
            let place =
                |corner: Vec3| frame.to_affine().transform_point3(corner.with_z(corners[0].z));
            let outline = line_path(&[0, 1, 3, 2].map(|index| place(corners[index])), true)?;
            Ok(filled(kind, outline, frame.normal()))
        }
    }
}

/// The SOLID or TRACE with this outline. One whose corners all coincide stays a point.
pub(super) fn filled(kind: &[u8], outline: Shape, normal: Vec3) -> Shape {
    let Shape::Path(path) = outline else { return outline };
    let role = if kind == b"TRACE" { Role::Trace } else { Role::Solid };
    Region::new(role, normal, vec![Boundary::new(path.curves)]).into()
}

/// Appends the outlines of the entity. A mask has none.
pub(super) fn as_curves(
    record: &Record<'_>,
    reading: &Reading<'_>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    match record.kind() {
        b"HATCH" => hatch::boundaries(record, reading, out)?,
        b"WIPEOUT" => {}
        _ => out.push(outline::solid(record)?),
    }
    Ok(())
}

/// The boundary through `corners`. Two are opposite corners of a rectangle. `place` takes each to
/// where it lies.
pub(super) fn polygon(corners: &[Vec3], place: impl Fn(Vec3) -> Vec3) -> Result<Boundary> {
    let corners: Vec<Vec3> = match *corners {
        [a, b] => [a, a.with_x(b.x), b, a.with_y(b.y)].map(place).into(),
        _ => corners.iter().copied().map(place).collect(),
    };
    if !corners.iter().all(|corner| corner.is_finite()) {
        return Err(fault("its boundary lies beyond all numbers"));
    }
    match line_path(&corners, true)? {
        Shape::Path(path) if path.curves.len() > 2 => Ok(Boundary::new(path.curves)),
        _ => Err(fault("its boundary has fewer than three corners")),
    }
}

/// A WIPEOUT is a blank picture with a clip. Its corners count pixels from the middle of the top
/// left one, with Y downwards.
fn wipeout(record: &Record<'_>) -> Result<Region> {
    let across = record.vector_or(11, Vec3::X)?;
    let up = record.vector_or(12, Vec3::Y)?;
    let size = record.vector_or(13, Vec3::ONE)?;
    let origin = record.point(10)?;
    let place = |pixel: Vec3| origin + across * (pixel.x + 0.5) + up * (size.y - pixel.y - 0.5);
    let picture = || polygon(&[Vec3::ZERO, size].map(|corner| corner - 0.5), place);
    let corners = points(record.tags(), 14)?;
    let mut boundaries =
        vec![if corners.is_empty() { picture()? } else { polygon(&corners, place)? }];
    let is_inverted = record.integer_or(290, 0)? == 1;
    if is_inverted && !corners.is_empty() {
        boundaries.insert(0, picture()?);
    }
    let normal = unit(across.cross(up)).ok_or_else(|| fault("its sides are parallel"))?;
    Ok(Region::new(Role::Mask, normal, boundaries))
}
