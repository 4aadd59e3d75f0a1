//! Dimensions. A block draws each; one that lacks it is drawn from its points.

use std::f64::consts::{PI, TAU};

use super::super::super::annotation::Values;
use super::super::super::annotation::dimension::{ALONG_X, COMMON, FORM_BITS, FORMS};
use super::super::super::syntax::Record;
use super::super::curves::object_frame;
use super::super::fault;
use super::super::list::BlockUse;
use super::fields::Groups;
use super::sketch::{DimensionStyle, Sketch};
use super::{Annotator, own_tags};
use crate::geometry::{CircularArc, Frame, Vec3, unit};
use crate::model::{Annotation, AnnotationKind, Cause, Property, Result, Value};

/// In `dimzin`: trailing zeros are left out.
const NO_TRAILING_ZEROS: i64 = 8;
/// AutoCAD keeps parametric constraints on this layer. From R2000 a star precedes the name.
const CONSTRAINT_LAYER: &[u8] = b"ADSK_CONSTRAINTS";
/// AutoCAD shows no more decimals.
const MAX_DECIMALS: i64 = 8;

impl Annotator<'_, '_, '_, '_> {
    pub(super) fn dimension(&mut self, record: &Record<'_>) -> Result<Annotation> {
        let code = record.integer_or(70, 0)? & FORM_BITS;
        let mut forms = FORMS.iter().filter(|form| form.entity.as_bytes() == record.kind());
        let form = forms.find(|form| form.code == code || form.entity != "DIMENSION");
        let plane = object_frame(record)?;
        let tags = own_tags(record);
        // The fields of a form use some codes again. Without markers, as in R12, none does.
        let split = tags.iter().skip(1).position(|tag| tag.code == 100).map(|index| index + 1);
        let (common, own) = split.map_or((tags, tags), |index| tags.split_at(index));
        let own = if record.kind() == b"DIMENSION" { tags } else { own };
        let mut properties = Vec::new();
        if let Some(form) = form {
            properties.push(Property::new("form", Value::Text(form.name.into())));
            properties.extend(self.properties(&mut Groups::new(record, common, plane), COMMON)?);
            properties.extend(self.properties(&mut Groups::new(record, own, plane), form.fields)?);
            properties.extend(self.overrides(record)?);
            for property in properties.iter_mut().filter(|_| form.name.starts_with("angle")) {
                if let ("measurement", Value::Length(angle)) = (&*property.name, &property.value) {
                    property.value = Value::Number(*angle);
                }
            }
        }
        let kind = AnnotationKind::Dimension;
        let style = self.style(kind, None, record.word(3))?;
        let block = record.word(2).filter(|name| self.linker.has_block(name, self.reading));
        if let Some(name) = block {
            let shift = plane.to_affine().transform_point3(record.vector_or(12, Vec3::ZERO)?);
            let drawing = self.block_at(name, BlockUse::Dimension, shift)?;
            if !self.linker.definitions[drawing.0 as usize].items.is_empty() {
                return Ok(Annotation {
                    style: Some(style),
                    properties,
                    ..Annotation::new(kind, drawing)
                });
            }
        }
        if record.word(8).is_some_and(|layer| layer.ends_with(CONSTRAINT_LAYER)) {
            return Err(fault("it is a parametric constraint, which shows only in the editor")
                .because(Cause::Unsupported));
        }
        let drawn = self.sketched(kind, style, properties, |sketch, values, style| {
            Drawer { sketch, values, style: DimensionStyle::of(values, style) }.draw()
        })?;
        let message = "a dimension without its block is drawn from its points, in decimal units";
        self.reading.report.warn(Cause::Annotation, self.place, message);
        Ok(drawn)
    }
}

struct Drawer<'d, 's, 'o> {
    sketch: &'d mut Sketch<'s, 'o>,
    values: Values<'d>,
    style: DimensionStyle<'d>,
}

impl Drawer<'_, '_, '_> {
    fn point(&self, name: &'static str) -> Result<Vec3> {
        self.values
            .vector(name)
            .ok_or_else(|| fault("it has no block, and lacks a point to be drawn from"))
    }

    fn draw(&mut self) -> Result<()> {
        let point = self.point("point")?;
        match self.values.text("form") {
            "linear" => self.length(point, self.point("direction")?),
            "aligned" => self.length(point, self.point("second")? - self.point("first")?),
            "radius" => self.radial(point, "R", false),
            "diameter" => self.radial(point, "Ø", true),
            "angle-of-points" => {
                let center = self.point("center")?;
                let ends = [self.point("first")?, self.point("second")?];
                self.angle(center, ends.map(|end| end - center), ends, point)
            }
            "angle-of-lines" => self.angle_of_lines(point),
            "ordinate" => self.ordinate(point),
            _ => Err(fault("it has no block that draws it")),
        }
    }

    fn length(&mut self, on_line: Vec3, direction: Vec3) -> Result<()> {
        let along = self.sketch.frame(on_line, direction).x;
        let origins = [self.point("first")?, self.point("second")?];
        let [first, second] = origins.map(|origin| on_line + along * (origin - on_line).dot(along));
        self.extension_lines(origins, [first, second]);
        let ends = [self.arrow(0, first, second), self.arrow(1, second, first)];
        self.sketch.lines(&ends, false);
        self.label_length("", first.distance(second), first.midpoint(second), along);
        Ok(())
    }

    /// `start` is the centre of a radius, or the far end of a diameter.
    fn radial(&mut self, start: Vec3, prefix: &str, is_diameter: bool) -> Result<()> {
        let end = self.point("on-circle")?;
        let inner = if is_diameter { self.arrow(0, start, end) } else { start };
        let outer = self.arrow(1, end, start);
        self.sketch.lines(&[inner, outer], false);
        // QCAD puts the sign into the text itself.
        let before = self.values.text("text").split("<>").next().unwrap_or_default();
        let has_sign = ["R", "Ø", "⌀", "%%c", "%%C"].iter().any(|sign| before.ends_with(sign));
        let prefix = if has_sign { "" } else { prefix };
        self.label_length(prefix, start.distance(end), start.midpoint(end), end - start);
        Ok(())
    }

    /// Of the four angles between two lines, the one is meant that holds the point on the arc.
    fn angle_of_lines(&mut self, second_end: Vec3) -> Result<()> {
        let starts = [self.point("first-start")?, self.point("second-start")?];
        let ends = [self.point("first-end")?, second_end];
        let [first, second] = [0, 1].map(|index| ends[index] - starts[index]);
        let normal = self.sketch.plane.normal();
        let across = |a: Vec3, b: Vec3| a.cross(b).dot(normal);
        let center =
            starts[0] + first * (across(starts[1] - starts[0], second) / across(first, second));
        let on_arc = self.point("on-arc")?;
        let shares = [across(on_arc - center, second), across(first, on_arc - center)];
        let [a, b] = shares.map(|share| (share * across(first, second)).signum());
        let sides = [first * a, second * b];
        let farther =
            |i: usize| if (ends[i] - starts[i]).dot(sides[i]) > 0.0 { ends[i] } else { starts[i] };
        self.angle(center, sides, [farther(0), farther(1)], on_arc)
    }

    /// The arc around `center` through `on_arc`, between the directions `sides`.
    fn angle(
        &mut self,
        center: Vec3,
        mut sides: [Vec3; 2],
        mut origins: [Vec3; 2],
        on_arc: Vec3,
    ) -> Result<()> {
        let turn = |frame: &Frame, to: Vec3| to.dot(frame.y).atan2(to.dot(frame.x)).rem_euclid(TAU);
        let mut frame = self.sketch.frame(center, sides[0]);
        if turn(&frame, on_arc - center) > turn(&frame, sides[1]) {
            sides.reverse();
            origins.reverse();
            frame = self.sketch.frame(center, sides[0]);
        }
        let sweep = turn(&frame, sides[1]);
        let radius = center.distance(on_arc);
        if !(radius > 0.0 && radius.is_finite() && sweep > 0.0) {
            return Err(fault("it has no block, and its points make no angle"));
        }
        let arc = CircularArc::new(frame, radius, 0.0, sweep);
        self.extension_lines(origins, [arc.start(), arc.end()]);
        let reach = (self.style.size("dimasz", 0.18) / radius).min(PI / 4.0);
        self.arrow(0, arc.start(), arc.point(reach));
        self.arrow(1, arc.end(), arc.point(sweep - reach));
        self.sketch.add(arc);
        let number = self.decimal(sweep.to_degrees(), self.style.0.integer("dimadec", 0));
        self.label(&format!("{number}°"), arc.point(sweep / 2.0), arc.tangent(sweep / 2.0));
        Ok(())
    }

    fn ordinate(&mut self, origin: Vec3) -> Result<()> {
        let axes = self.sketch.frame(origin, self.point("horizontal")?);
        let is_x = self.values.integer("flags", 0) & ALONG_X != 0;
        let (measured, along) = if is_x { (axes.x, axes.y) } else { (axes.y, axes.x) };
        let feature = self.point("feature")?;
        let end = self.point("leader-end")?;
        self.sketch.take_pen(self.style.0, ["dimclre", "dimltex1", "dimlwe"]);
        self.sketch.lines(&[feature, end], false);
        self.label_length("", (feature - origin).dot(measured).abs(), end, along);
        Ok(())
    }

    fn extension_lines(&mut self, origins: [Vec3; 2], feet: [Vec3; 2]) {
        self.sketch.take_pen(self.style.0, ["dimclre", "dimltex1", "dimlwe"]);
        for ((origin, foot), is_hidden) in origins.into_iter().zip(feet).zip(["dimse1", "dimse2"]) {
            if let Some(out) =
                unit(foot - origin).filter(|_| self.style.0.integer(is_hidden, 0) == 0)
            {
                let start = origin + out * self.style.size("dimexo", 0.0625);
                self.sketch.lines(&[start, foot + out * self.style.size("dimexe", 0.18)], false);
            }
        }
    }

    /// The first or the second arrowhead. Returns where the line begins, and leaves the pen for it.
    fn arrow(&mut self, index: usize, tip: Vec3, tail: Vec3) -> Vec3 {
        let style = self.style;
        self.sketch.take_pen(style.0, ["dimclrd", "dimltype", "dimlwd"]);
        let setting = if style.0.integer("dimsah", 0) == 0 {
            "dimblk"
        } else {
            ["dimblk1", "dimblk2"][index]
        };
        match style.size("dimtsz", 0.0) {
            tick if tick > 0.0 => self.sketch.arrow("_Oblique", tip, tail, 2.0 * tick),
            _ => self.sketch.arrow(style.0.text(setting), tip, tail, style.size("dimasz", 0.18)),
        }
    }

    fn decimal(&self, value: f64, decimals: i64) -> String {
        let mut number = format!("{value:.*}", decimals.clamp(0, MAX_DECIMALS) as usize);
        if number.contains('.') && self.style.0.integer("dimzin", 0) & NO_TRAILING_ZEROS != 0 {
            number.truncate(number.trim_end_matches('0').trim_end_matches('.').len());
        }
        if self.style.0.integer("dimdsep", 0) == i64::from(b',') {
            number.replace('.', ",")
        } else {
            number
        }
    }

    fn label_length(&mut self, prefix: &str, length: f64, middle: Vec3, along: Vec3) {
        let settings = self.style.0;
        // A negative factor applies in paper space only.
        let mut value =
            length * Some(settings.number("dimlfac", 1.0)).filter(|&f| f > 0.0).unwrap_or(1.0);
        let step = settings.number("dimrnd", 0.0);
        if step > 0.0 {
            value = (value / step).round() * step;
        }
        let number = format!("{prefix}{}", self.decimal(value, settings.integer("dimdec", 4)));
        let pattern = settings.text("dimpost");
        let mut label = if pattern.contains("<>") {
            pattern.replacen("<>", &number, 1)
        } else {
            number + pattern
        };
        if settings.integer("dimtol", 0) != 0 || settings.integer("dimlim", 0) != 0 {
            let [upper, lower] = [settings.number("dimtp", 0.0), -settings.number("dimtm", 0.0)];
            label = format!("{label}\\S{upper:+}^ {:+};", lower + 0.0);
        }
        self.label(&label, middle, along);
    }

    /// The text, which stands above `middle` unless the dimension says where.
    fn label(&mut self, measured: &str, middle: Vec3, along: Vec3) {
        let plane = self.sketch.plane;
        let is_readable = (along.dot(plane.x), along.dot(plane.y)) >= (0.0, 0.0);
        let mut frame = self.sketch.frame(middle, if is_readable { along } else { -along });
        let height = self.style.text_box(frame, self.sketch.header).height;
        let above = middle + frame.y * (height / 2.0 + self.style.size("dimgap", 0.09));
        frame.origin =
            self.values.vector("text-middle").filter(|&at| at != Vec3::ZERO).unwrap_or(above);
        let content = match self.values.text("text") {
            "" => measured.to_owned(),
            own => own.replacen("<>", measured, 1),
        };
        let text = self.sketch.spell(&self.style.text_box(frame, self.sketch.header), &content);
        self.sketch.add_text(text, self.style.0.color("dimclrt"));
    }
}
