//! DXB, through the `dxf` crate.
//!
//! The crate reads floats as four bytes where the format has eight, and it applies the scale factor
//! to angles, bulges, colours and flags as well as to lengths. So `records` decodes the numbers
//! into a table, and makes a copy of the file in which each number is replaced by its index. The
//! crate assembles the entities from that copy, and their coordinates are then looked up in the
//! table.

mod records;

use ::dxf::entities::EntityType;
use ::dxf::{Drawing, Point};
use rustc_hash::FxHashMap;

use self::records::{Number, best_copy};
use super::curves::arc_between;
use super::polyline::{bulge_path, line_path};
use super::{fault, regions};
use crate::formats::{Extra, Reading, Treatment};
use crate::geometry::{Curve, Frame, Line, Vec3};
use crate::model::{
    Color, Document, Item, Layer, LayerId, Mesh, MeshForm, Place, Result, Shape, Style,
};

pub(super) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Document> {
    let copy = best_copy(bytes, reading)?;
    let drawing = std::panic::catch_unwind(|| Drawing::load(&mut copy.bytes.as_slice()))
        .map_err(|_| fault("the DXB records cannot be read"))?
        .map_err(|_| fault("a bulge or a width stands before any vertex"))?;
    reading.report.source_version = Some("DXB 1.0".to_owned());
    let mut document = Document::new(reading.unit(None));
    let mut layers = FxHashMap::from_iter([(&b""[..], LayerId(0)), (b"0", LayerId(0))]);
    let table = Table(&copy.table);
    for entity in drawing.entities() {
        let Some((kind, anchor, shape)) = table.entity(&entity.specific) else { continue };
        let Number { layer, color, offset, .. } = table.number(anchor);
        let place = Place::Byte(offset as u64);
        reading.report.count(kind, 1);
        let extra = if kind == "3DFACE" { Extra::Mesh } else { Extra::Solid };
        let shape = match (kind, reading.treatment(extra)) {
            ("SOLID" | "TRACE", Treatment::Whole) => {
                shape.map(|outline| regions::filled(kind.as_bytes(), outline, Vec3::Z))
            }
            ("3DFACE", Treatment::Whole) => shape.map(|outline| face_within(&outline).into()),
            ("SOLID" | "TRACE" | "3DFACE", Treatment::Unwanted) => continue,
            ("SOLID" | "TRACE" | "3DFACE", Treatment::LeftOut) => {
                extra.note_left_out(kind, place, &mut reading.report);
                continue;
            }
            _ => shape,
        };
        match shape.and_then(|shape| shape.validate().map(|()| shape).map_err(fault)) {
            Ok(shape) => {
                let layer = *layers
                    .entry(layer)
                    .or_insert_with(|| document.add_layer(Layer::new(reading.text(layer, place))));
                let color = match u8::try_from(color) {
                    Ok(0) => Color::ByBlock,
                    index => index.map_or(Color::ByLayer, Color::Indexed),
                };
                let style = Style { layer, color, ..Style::default() };
                document.items.push(Item { shape, style, name: None, place });
            }
            Err(error) => {
                _ = reading.report.not_carried(
                    error.cause(),
                    kind,
                    place,
                    error.reason().to_owned(),
                )
            }
        }
    }
    Ok(document)
}

/// The loose face that has the corners of `outline`.
fn face_within(outline: &Shape) -> Mesh {
    let mut mesh = Mesh::new(outline.curves().iter().map(Curve::start).collect());
    mesh.form = MeshForm::Face;
    mesh.push_polygon(0..mesh.vertices.len() as u32);
    mesh
}

/// Turns the indices in the crate's entities back into the numbers of the file.
struct Table<'t, 'a>(&'t [Number<'a>]);

impl<'a> Table<'_, 'a> {
    fn number(&self, index: f64) -> Number<'a> {
        self.0.get(index as usize).copied().unwrap_or_default()
    }

    fn value(&self, index: f64) -> f64 {
        self.number(index).value
    }

    fn point(&self, point: &Point) -> Vec3 {
        Vec3::new(self.value(point.x), self.value(point.y), self.value(point.z))
    }

    /// The kind of an entity, an index and its shape. The index is that of a number in the entity's
    /// own record, and so leads to its layer, colour and position in the file.
    fn entity(&self, entity: &EntityType) -> Option<(&'static str, f64, Result<Shape>)> {
        let arc = |center: &Point, radius: f64, [start, end]: [f64; 2]| {
            arc_between(Frame::at(self.point(center)), self.value(radius), start, end)
                .map(Shape::from)
        };
        let outline =
            |corners: [&Point; 4]| line_path(&corners.map(|corner| self.point(corner)), true);
        Some(match entity {
            EntityType::Line(line) => (
                "LINE",
                line.p2.x,
                Ok(Line::new(self.point(&line.p1), self.point(&line.p2)).into()),
            ),
            EntityType::ModelPoint(point) => {
                ("POINT", point.location.x, Ok(Shape::Point(self.point(&point.location))))
            }
            EntityType::Circle(it) => {
                ("CIRCLE", it.radius, arc(&it.center, it.radius, [0.0, 360.0]))
            }
            EntityType::Arc(it) => {
                let angles = [it.start_angle, it.end_angle].map(|index| self.value(index));
                ("ARC", it.radius, arc(&it.center, it.radius, angles))
            }
            EntityType::Polyline(it) => {
                let corners: Vec<(Vec3, f64)> =
                    it.vertices().map(|v| (self.point(&v.location), self.value(v.bulge))).collect();
                let anchor = it.vertices().next().map_or(0.0, |vertex| vertex.location.x);
                ("POLYLINE", anchor, bulge_path(&Frame::XY, &corners, it.is_closed()))
            }
            EntityType::Solid(it) => {
                let corners =
                    [&it.first_corner, &it.second_corner, &it.fourth_corner, &it.third_corner];
                ("SOLID", it.third_corner.x, outline(corners))
            }
            EntityType::Trace(it) => {
                let corners =
                    [&it.first_corner, &it.second_corner, &it.fourth_corner, &it.third_corner];
                ("TRACE", it.third_corner.x, outline(corners))
            }
            EntityType::Face3D(it) => {
                let corners =
                    [&it.first_corner, &it.second_corner, &it.third_corner, &it.fourth_corner];
                ("3DFACE", it.third_corner.x, outline(corners))
            }
            EntityType::Vertex(it) => {
                ("VERTEX", it.location.x, Err(fault("it belongs to no POLYLINE")))
            }
            _ => return None,
        })
    }
}
