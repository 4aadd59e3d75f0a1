//! Items that are drawn with a pen: points, curves, wide paths and meshes.

use std::collections::BTreeMap;

use super::markup::Markup;
use super::outline::{CurveWriter, Outline};
use super::painted::Painted;
use super::pen::{PagePen, constant_width};
use super::plan::Plan;
use crate::formats::not_adapted;
use crate::geometry::{Bounds, Curve, Vec3};
use crate::model::{Cause, Color, Error, ErrorKind, Item, Mesh, Path, Result, Shape};

/// Loose lines are parted into paths of this many, since XML parsers refuse very long attributes.
const MAX_LINES_PER_PATH: usize = 2000;

/// Whether a path is drawn as a filled band, because its width changes.
pub(super) fn is_tapered(shape: &Shape) -> bool {
    matches!(shape, Shape::Path(path) if path.widths.iter().any(|widths| *widths != [0.0; 2]))
        && constant_width(shape).is_none()
}

impl Markup {
    /// Writes one item, or a fill with its outlines.
    pub(super) fn element(&mut self, items: &[Item], plan: &Plan<'_>) -> Result<()> {
        if let Some(painted) = Painted::of(items) {
            return self.region(&painted, plan);
        }
        let item = &items[0];
        match &item.shape {
            Shape::Text(text) => self.text(text, item, plan)?,
            Shape::Instance(instance) => self.clipped(instance, item, plan)?,
            Shape::Mesh(mesh) => self.mesh(mesh, item, plan),
            Shape::Path(path) if is_tapered(&item.shape) => self.band(path, item, plan)?,
            Shape::Curve(_) | Shape::Path(_) => {
                let pen = PagePen::of(item, plan);
                self.geometry(&[Outline::of(&item.shape)], pen.dashes.is_some(), item, plan)?;
                self.end_stroked(&pen, item, plan);
            }
            Shape::Point(point) => {
                let point = plan.to_page.transform_point3(*point);
                self.raw("<path");
                self.wrapped("d", "M", &[point.x, point.y], "h0");
                self.end_stroked(&PagePen::of(item, plan).undashed(), item, plan);
            }
            shape => return Err(not_adapted(shape)),
        }
        Ok(())
    }

    /// Writes the colour of a stroke, unless it is that of the layer, and its pen.
    pub(super) fn stroke(&mut self, pen: &PagePen, item: &Item, plan: &Plan<'_>) {
        let rgb = plan.document.rgb(item.style);
        if rgb != plan.document.layer(item.style.layer).color.rgb()
            || plan.color(item) != plan.ink(rgb)
        {
            self.paint("stroke", plan.color(item));
        }
        self.pen(pen);
    }

    /// The attributes that every item may have, after all others.
    pub(super) fn identity(&mut self, item: &Item) {
        if item.style.hidden {
            self.raw(" display=\"none\"");
        }
        if let Some(name) = &item.name {
            self.label(name, item.place);
        }
    }

    pub(super) fn end(&mut self, item: &Item) {
        self.identity(item);
        self.raw("/>\n");
    }

    fn end_stroked(&mut self, pen: &PagePen, item: &Item, plan: &Plan<'_>) {
        self.stroke(pen, item, plan);
        self.end(item);
    }

    /// Opens the simplest element that holds `outlines`, and reports what is not exact.
    pub(super) fn geometry(
        &mut self,
        outlines: &[Outline<'_>],
        is_dashed: bool,
        item: &Item,
        plan: &Plan<'_>,
    ) -> Result<()> {
        self.note_projection(item, plan, || {
            let mut bounds = Bounds::EMPTY;
            outlines.iter().flat_map(|each| each.curves).for_each(|curve| bounds.add_curve(curve));
            bounds
        });
        let spent = plan.spent(item);
        if let Some(deviation) = CurveWriter::write(self, outlines, is_dashed, plan, spent)? {
            let reason = "SVG has no rational curves and none above degree 3, so cubics stand in";
            let kind = item.shape.kind();
            self.report.approximated(
                Cause::Fitted,
                kind,
                item.place,
                reason,
                spent + deviation,
                false,
            );
        }
        Ok(())
    }

    pub(super) fn note_projection(
        &mut self,
        item: &Item,
        plan: &Plan<'_>,
        bounds: impl FnOnce() -> Bounds,
    ) {
        let Some(flatness) = plan.flatness else { return };
        let depth = bounds().size().z;
        if depth > flatness {
            let depth = depth * plan.document.unit.millimetres();
            let reason = "it is not parallel to XY, and was projected";
            self.report
                .approximated(Cause::Projected, item.shape.kind(), item.place, reason, depth, false)
                .flag("--flatten");
        }
    }

    /// Writes loose lines, of which one without length is a dot.
    pub(super) fn lines(
        &mut self,
        lines: &[[Vec3; 2]],
        pen: &PagePen,
        item: &Item,
        plan: &Plan<'_>,
    ) {
        for lines in lines.chunks(MAX_LINES_PER_PATH) {
            self.raw("<path d=\"");
            for ends in lines {
                for (command, end) in ["M", "L"].into_iter().zip(ends) {
                    let end = plan.to_page.transform_point3(*end);
                    self.raw(command);
                    self.numbers(&[end.x, end.y]);
                }
            }
            self.raw("\"");
            self.end_stroked(pen, item, plan);
        }
    }

    /// Writes the visible edges, each in the colour of the first polygon that has it.
    fn mesh(&mut self, mesh: &Mesh, item: &Item, plan: &Plan<'_>) {
        self.note_projection(item, plan, || Bounds::around(mesh.vertices.iter().copied()));
        let mut by_color: BTreeMap<Color, Vec<[Vec3; 2]>> = BTreeMap::new();
        for (polygon, ends) in mesh.visible_edges_by_polygon() {
            let own = mesh
                .colors
                .get(polygon)
                .filter(|color| !matches!(color, Color::ByLayer | Color::ByBlock));
            by_color.entry(own.copied().unwrap_or(item.style.color)).or_default().push(ends);
        }
        let pen = PagePen::of(item, plan);
        for (color, edges) in by_color {
            let mut colored = item.with_shape(Shape::Point(Vec3::ZERO));
            colored.style.color = color;
            self.lines(&edges, &pen, &colored, plan);
        }
    }

    /// Writes a path whose width changes as the area that it covers.
    fn band(&mut self, path: &Path, item: &Item, plan: &Plan<'_>) -> Result<()> {
        let scale = plan.document.unit.millimetres();
        let spent = plan.spent(item);
        // The cubics that may stand in for the sides need the other half.
        let tolerance = (plan.options.tolerance - spent) / scale / 2.0;
        let band = match path.band(tolerance, &plan.options.limits) {
            Ok(band) => band,
            Err(error) => {
                self.report.lost("width", item.place, error)?;
                return self.element(
                    &[item.with_shape(Path::new(path.curves.clone(), path.closed))],
                    plan,
                );
            }
        };
        if let Some(deviation) = band.deviation {
            let reason = "the sides of an arc whose width changes are fitted";
            let deviation = spent + deviation * scale;
            self.report.approximated(Cause::Fitted, "path", item.place, reason, deviation, false);
        }
        if PagePen::of(item, plan).dashes.is_some() {
            let reason = "a path whose width changes is drawn without gaps";
            self.report.not_carried(Cause::Appearance, "line type", item.place, reason);
        }
        let parts =
            band.region.into_iter().map(Shape::from).chain(band.thin.into_iter().map(Shape::from));
        parts.into_iter().try_for_each(|part| self.element(&[item.with_shape(part)], plan))
    }
}

/// `curves` as they lie on the page.
pub(super) fn on_page(curves: &[Curve], plan: &Plan<'_>) -> Result<Vec<Curve>> {
    let curves: Vec<Curve> = curves.iter().map(|curve| curve.transformed(&plan.to_page)).collect();
    curves
        .iter()
        .try_for_each(Curve::validate)
        .map_err(|why| Error::new(ErrorKind::Geometry, why))?;
    Ok(curves)
}
