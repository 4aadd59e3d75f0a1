//! Regions as SOLID, TRACE and WIPEOUT, and the choice between these and HATCH.

use super::entity::Writer;
use super::max_handles;
use super::placement::Plane;
use crate::formats::DxfVersion;
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Bounds, Curve, Vec3};
use crate::model::{Boundary, Cause, Document, Fill, Item, Region, Result, Role, Shape};

/// What the items of a document need of the handles, tables, classes and objects.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    /// The number of handles that are reserved for all items.
    pub(super) handles: u64,
    pub(super) masks: usize,
    pub(super) clips: usize,
    pub(super) has_backgrounds: bool,
    pub(super) has_gradients: bool,
    pub(super) has_meshes: bool,
    pub(super) has_text: bool,
}

impl Needs {
    pub(super) fn of(document: &Document) -> Needs {
        let mut needs = Needs::default();
        for item in document.all_items() {
            needs.handles += max_handles(item);
            match &item.shape {
                Shape::Instance(instance) => needs.clips += usize::from(instance.clip.is_some()),
                Shape::Mesh(_) => needs.has_meshes = true,
                Shape::Text(_) => needs.has_text = true,
                Shape::Region(region) => match &region.fill {
                    _ if region.role == Role::Mask => needs.masks += 1,
                    Fill::Solid => {}
                    Fill::Pattern(pattern) => needs.has_backgrounds |= pattern.background.is_some(),
                    Fill::Gradient(_) => needs.has_gradients = true,
                },
                _ => {}
            }
        }
        needs
    }
}

/// The corners of a boundary that is nothing but lines.
pub(super) fn corners(boundary: &Boundary) -> Option<Vec<Vec3>> {
    let mut corners: Vec<Vec3> = Vec::with_capacity(boundary.curves.len());
    let is_same = |a: Vec3, b: Vec3| a.distance(b) <= NEGLIGIBLE * a.abs().max_element();
    for curve in &boundary.curves {
        let Curve::Line(line) = curve else { return None };
        if !corners.last().is_some_and(|&last| is_same(last, line.start)) {
            corners.push(line.start);
        }
        corners.push(line.end);
    }
    if is_same(*corners.first()?, *corners.last()?) {
        corners.pop();
    }
    Some(corners)
}

impl Writer<'_> {
    /// Writes the simplest entity that shows `region`. One that cannot be written is reported.
    pub(super) fn region(&mut self, region: &Region, item: &Item) -> Result<()> {
        let plane = Plane::facing(region.normal);
        if let (Role::Solid | Role::Trace, Fill::Solid, [boundary]) =
            (region.role, &region.fill, &region.boundaries[..])
            && region.filled_boundaries().count() == 1
            && let Some(corners) = corners(boundary).filter(|found| (2..=4).contains(&found.len()))
        {
            self.solid(region.role, &corners, &plane, item);
            return Ok(());
        }
        let written = match region.role {
            Role::Mask => self.wipeout(region, &plane, item),
            _ => self.hatch(region, &plane, item),
        };
        written.or_else(|error| self.report.lost("region", item.place, error))
    }

    /// Its corners stand in a zigzag, and a triangle repeats the last.
    fn solid(&mut self, role: Role, corners: &[Vec3], plane: &Plane, item: &Item) {
        self.begin(if role == Role::Trace { "TRACE" } else { "SOLID" }, "AcDbTrace", item);
        let elevation = plane.local(corners[0]).z;
        for (code, index) in (10..).zip([0, 1, 3, 2]) {
            let corner = corners[index.min(corners.len() - 1)];
            self.tags.point(code, plane.local(corner).with_z(elevation));
        }
        self.tags.normal(plane.normal);
        self.end(item);
    }

    /// A blank picture of one square pixel around the mask, with the mask as its clip.
    fn wipeout(&mut self, region: &Region, plane: &Plane, item: &Item) -> Result<()> {
        let loops = region.even_odd_loops(&self.plan.options.limits)?;
        let Some(polygons) = loops.iter().map(corners).collect::<Option<Vec<_>>>() else {
            let reason = "a mask in DXF has only straight sides, so what it covers shows";
            self.report.not_carried(Cause::TargetLacks, "region", item.place, reason);
            return Ok(());
        };
        // A clip is one polygon, so it goes to each further loop and comes back the same way.
        let mut outline: Vec<Vec3> = Vec::new();
        for polygon in &polygons {
            let home = outline.first().copied();
            outline
                .extend(polygon.iter().chain(polygon.first()).map(|&corner| plane.local(corner)));
            outline.extend(home);
        }
        let bounds = Bounds::around(outline.iter().copied());
        let size = bounds.size().truncate().max_element();
        if outline.is_empty() || size == 0.0 {
            return Ok(());
        }
        let axes = plane.axes();
        self.begin("WIPEOUT", "AcDbWipeout", item);
        self.tags.integer(90, 0);
        self.tags.point(10, axes.to_affine().transform_point3(bounds.min));
        self.tags.point(11, axes.x * size);
        self.tags.point(12, axes.y * size);
        self.tags.real(13, 1.0);
        self.tags.real(23, 1.0);
        self.tags.handle(340, 0);
        // It shows, clipped, with the usual brightness and contrast.
        for (code, value) in [(70, 7), (280, 1), (281, 50), (282, 50), (283, 0)] {
            self.tags.integer(code, value);
        }
        self.tags.handle(360, 0);
        self.tags.integer(71, 2);
        self.tags.count(91, outline.len());
        for corner in outline {
            let pixel = (corner - bounds.min) / size;
            self.tags.real(14, pixel.x - 0.5);
            self.tags.real(24, 0.5 - pixel.y);
        }
        if self.tags.version >= DxfVersion::R2010 {
            self.tags.integer(290, 0);
        }
        self.end(item);
        Ok(())
    }
}
