//! VIEWPORT: a window on a layout through which model space shows.

use super::super::syntax::{Record, Tag};
use super::curves::rotated;
use super::{fault, points};
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Affine, Frame, Vec3, unit};
use crate::model::{Cause, Place, Result};

/// The flags in group 90, and in the view mode of R12.
const PERSPECTIVE: i64 = 1;
const FRONT_OR_BACK_PLANE: i64 = 2 | 4;
const HIDES_LINES: i64 = 0x800;
const CLIPPED: i64 = 0x1_0000;
const OFF: i64 = 0x2_0000;

/// A viewport, as the file has it.
#[derive(Debug)]
pub(super) struct Viewport<'a> {
    pub(super) place: Place,
    /// 0 if it is off, or if the file does not tell.
    status: i64,
    /// 1 for the viewport through which the layout itself is seen; 0 if the file does not tell.
    id: i64,
    is_off: bool,
    pub(super) view: Result<View>,
    /// The handles of the layers that are frozen in it.
    pub(super) frozen: Vec<u64>,
    /// Their names, which the file has before R2000.
    pub(super) frozen_names: Vec<&'a [u8]>,
}

/// What a viewport shows, and where.
#[derive(Debug)]
pub(super) struct View {
    /// From model space to the paper.
    pub(super) transform: Affine,
    pub(super) scale: f64,
    /// Two opposite corners on the paper.
    pub(super) corners: [Vec3; 2],
    /// The handle of the entity that bounds it instead of these.
    pub(super) outline: Option<u64>,
    pub(super) has_planes: bool,
    pub(super) hides_lines: bool,
}

/// Where the eye is, and what it looks at.
struct Camera {
    target: Vec3,
    /// From the target to the eye.
    direction: Vec3,
    twist: f64,
    /// The height of the view, in the units of the model.
    height: f64,
    /// The middle of the view, from the target and along the axes of the paper.
    center: Vec3,
    flags: i64,
}

impl<'a> Viewport<'a> {
    pub(super) fn read(record: &Record<'a>) -> Viewport<'a> {
        let integer = |code| record.integer_or(code, 0).unwrap_or(0);
        let of =
            |codes: &'static [u16]| record.tags().iter().filter(|tag| codes.contains(&tag.code));
        Viewport {
            place: record.place(),
            status: integer(68),
            id: integer(69),
            is_off: integer(90) & OFF != 0,
            view: record.check_whole().and_then(|()| view(record)),
            frozen: of(&[331, 341]).filter_map(Tag::handle).collect(),
            frozen_names: of(&[1003]).map(Tag::word).collect(),
        }
    }
}

/// Those of the viewports of a layout that show model space. In a layout that was not open,
/// AutoCAD saves 0 for every status and number, and the layout's own viewport is the first.
pub(super) fn active(mut viewports: Vec<Viewport<'_>>) -> Vec<Viewport<'_>> {
    let has_status = viewports.iter().any(|viewport| viewport.status != 0);
    let own = viewports.iter().position(|viewport| viewport.id == 1);
    if let Some(own) = own.or(viewports.first().filter(|first| first.id == 0).map(|_| 0)) {
        viewports.remove(own);
    }
    viewports.retain(|viewport| !viewport.is_off && (viewport.status != 0 || !has_status));
    viewports
}

fn view(record: &Record<'_>) -> Result<View> {
    let camera = if record.get(45).is_some() { camera(record)? } else { old_camera(record)? };
    if camera.flags & PERSPECTIVE != 0 {
        return Err(fault("a view in perspective is not read").because(Cause::Unsupported));
    }
    let middle = record.point(10)?.with_z(0.0);
    let size = Vec3::new(record.real(40)?, record.real(41)?, 0.0);
    let scale = size.y / camera.height;
    if !(size.x > 0.0 && size.y > 0.0 && scale > 0.0 && scale.is_normal()) {
        return Err(fault("it or its view has no size"));
    }
    // The Z axis points up on the paper, unless the eye looks along it.
    let z = unit(camera.direction).unwrap_or(Vec3::Z);
    let is_plan = z.truncate().length() <= NEGLIGIBLE;
    let z = if is_plan { Vec3::Z * z.z.signum() } else { z };
    let x = if is_plan { Vec3::X * z.z } else { Vec3::Z.cross(z).normalize() };
    let eye = rotated(Frame { origin: camera.target, x, y: z.cross(x) }, -camera.twist);
    let [along_x, along_y, along_z] = [Vec3::X, Vec3::Y, Vec3::Z]
        .map(|axis| Vec3::new(eye.x.dot(axis), eye.y.dot(axis), z.dot(axis)) * scale);
    let origin = middle + (eye.local(Vec3::ZERO) - camera.center).with_z(0.0) * scale;
    let transform = Affine::from_cols(along_x, along_y, along_z, origin);
    if !transform.is_finite() {
        return Err(fault("its view lies beyond all numbers"));
    }
    Ok(View {
        transform,
        scale,
        corners: [middle - size / 2.0, middle + size / 2.0],
        outline: record.handle(340).filter(|_| camera.flags & CLIPPED != 0),
        has_planes: camera.flags & FRONT_OR_BACK_PLANE != 0,
        hides_lines: !is_plan
            && (camera.flags & HIDES_LINES != 0 || record.integer_or(281, 0)? > 1),
    })
}

fn camera(record: &Record<'_>) -> Result<Camera> {
    Ok(Camera {
        target: record.vector_or(17, Vec3::ZERO)?,
        direction: record.vector_or(16, Vec3::Z)?,
        twist: record.real_or(51, 0.0)?,
        height: record.real(45)?,
        center: record.vector_or(12, Vec3::ZERO)?,
        flags: record.integer_or(90, 0)?,
    })
}

/// Before R2000 the view is in extended data, where the order of the values tells what they are.
fn old_camera(record: &Record<'_>) -> Result<Camera> {
    let tags = record.extended("ACAD");
    let all = |code| tags.iter().filter(move |tag| tag.code == code);
    let reals = all(1040).map(Tag::real).collect::<Result<Vec<f64>>>()?;
    let (&[target, direction, ..], &[twist, height, x, y, ..]) =
        (&points(tags, 1010)?[..], &reals[..])
    else {
        return Err(fault("it does not say what it shows"));
    };
    // The first number is the version of the data.
    let flags = all(1070).nth(1).map_or(Ok(0), Tag::integer)?;
    Ok(Camera { target, direction, twist, height, center: Vec3::new(x, y, 0.0), flags })
}
