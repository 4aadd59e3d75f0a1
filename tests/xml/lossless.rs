//! The whole model comes back bit for bit, and version 1 stays readable.

use std::collections::BTreeSet;

use nurbex::Format;
use nurbex::geometry::{CircularArc, Curve, Surface, Vec2, Vec3};
use nurbex::model::{Color, Definition, Instance, Item, Layer, Loop, Path, Shape, Text, Unit};
use proptest::prelude::*;

use crate::common::random::{affine, curve, point, seeded};
use crate::common::{assert_near, read, round_trip, write};
use crate::{VERSION_1, VERSION_2, VERSION_3, document_of, placeless};

#[test]
fn version_1_opens_with_the_same_meaning() {
    let (document, report) = read(VERSION_1);
    assert_eq!((report.notes.len(), report.source_version.as_deref()), (0, Some("1")));
    assert_eq!((report.entities["bezier"], report.entities["face"]), (5, 8));
    assert_eq!(
        (&*document.name, document.unit, document.accuracy),
        ("Деталь 図面", Unit::INCH, Some(1e-6))
    );
    let layers: Vec<_> = document.layers.iter().map(|l| (&*l.name, l.color, l.hidden)).collect();
    let orange = Color::Rgb([255, 128, 0]);
    assert_eq!(
        layers,
        [("base", Color::Indexed(7), false), ("cut", orange, false), ("cut", Color::ByLayer, true)]
    );

    let [placed, point, text, curves @ .., path, cone, surfaces] = &document.items[..] else {
        panic!()
    };
    let Shape::Instance(instance) = placed.shape else { panic!() };
    assert_eq!((instance.definition.0, placed.style.layer.0), (1, 1));
    assert_eq!(instance.transform.transform_point3(Vec3::ONE), Vec3::new(2.0, 4.5, 2.0));
    assert_eq!(point.name.as_deref(), Some("a\nb & \x1b _x0000_"));
    assert_eq!(
        (point.style.layer.0, point.style.color, point.style.hidden),
        (2, Color::Indexed(30), true)
    );
    assert!(
        matches!(&text.shape, Shape::Text(text) if text.content == "one\ntwo" && text.wrap == Some(12.0))
    );
    let root = 0.5_f64.sqrt();
    let middles = [
        [2.0, 1.5, 0.0],
        [1.0, 1.0, -1.0],
        [-root, 7.0 * root, 0.0],
        [-2.0, 0.0, 0.0],
        [0.125, 1.5, 0.0],
        [0.0, 2.0, 0.0],
        [1.5, 2.0, 0.0],
        [0.0, 1.0, 0.0],
        [1.0, 0.75, 0.0],
        [1.2, 0.4, 0.0],
        [5.0, 0.0, 0.25],
        [0.5, 6.0 / 7.0, 4.0 / 7.0],
        [3.0, -0.75, 0.0],
    ];
    assert_eq!(curves.len(), middles.len());
    for (item, middle) in curves.iter().zip(middles) {
        assert_near(item.shape.curves()[0].point_at_share(0.5), middle, 1e-14);
    }
    assert_near(curves[12].shape.curves()[0].point(0.5), [1.0, 1.0, 0.0], 1e-15);
    assert!(matches!(&path.shape, Shape::Path(path) if path.closed && path.curves.len() == 2));

    let (Shape::Body(cone), Shape::Body(surfaces)) = (&cone.shape, &surfaces.shape) else {
        panic!()
    };
    let [lid, side] = &cone.shells[0].faces[..] else { panic!() };
    assert!(
        cone.solid && cone.shells[0].closed && lid.outer_first && side.loops[1] == Loop::Vertex(1)
    );
    assert!(lid.loops[0].coedges()[0].pcurve.is_some() && side.loops[0].coedges()[0].reversed);
    let all: Vec<&Surface> =
        cone.faces().chain(surfaces.faces()).map(|face| &face.surface).collect();
    let (sin, cos) = 1.0_f64.sin_cos();
    let points = [
        [0.0, 1.0, 1.0],
        [1.0, 0.0, 1.0],
        [2.0, 3.0, 0.0],
        [3.0 * cos, 0.0, 3.0 * sin],
        [3.0 + cos, 0.0, sin],
        [2.0, 1.0, 0.0],
        [2.0, 0.0, 2.0],
        [0.0, 1.0, 2.0 / 3.0 - 0.5],
    ];
    assert_eq!(all.len(), points.len());
    all.iter()
        .zip(points)
        .for_each(|(surface, point)| assert_near(surface.point(Vec2::Y), point, 1e-14));
}

#[test]
fn the_versions_use_every_element_and_attribute_of_the_schema() {
    let schema = include_str!("../../docs/nurbex.xsd");
    let declared = |kind: &str| -> BTreeSet<&str> {
        schema
            .split(&format!("<xs:{kind} name=\""))
            .skip(1)
            .filter_map(|rest| rest.split('"').next())
            .collect()
    };
    let name = |rest: &'static str| {
        rest.split([' ', '>', '/']).next().filter(|name| name.starts_with(char::is_alphabetic))
    };
    let files = [VERSION_1, VERSION_2, VERSION_3];
    let names = files.into_iter().flat_map(|file| file.split('<')).filter_map(name);
    assert_eq!(names.collect::<BTreeSet<_>>(), declared("element"));
    let keys = files
        .into_iter()
        .flat_map(|file| file.split("=\""))
        .filter_map(|before| before.rsplit(' ').next());
    let keys = keys.filter(|key| *key != "encoding" && !key.contains('>'));
    assert_eq!(keys.collect::<BTreeSet<_>>(), declared("attribute"));
}

#[test]
fn version_2_opens_with_the_same_meaning_and_is_written_only_where_needed() {
    let (document, report) = read(VERSION_2);
    assert_eq!(report.notes, []);
    let part = &document.definitions[0].part;
    assert_eq!([&part.number, &part.revision, &part.description], ["P-101", "B", "Glass, 4 mm"]);
    assert_eq!(document.part.number, "A-100");
    let Shape::Body(pane) = &document.definitions[0].items[0].shape else { panic!() };
    assert_eq!(
        (pane.edges[0].color, pane.shells[0].faces[0].transparency),
        (Color::Rgb([255, 0, 0]), 0.6)
    );
    assert_eq!(String::from_utf8(write(&document, Format::Xml)).unwrap(), VERSION_2);
    let (_, report) = read(write(&read(VERSION_1).0, Format::Xml));
    assert_eq!(report.source_version.as_deref(), Some("1"));
}

#[test]
fn every_element_comes_back_and_is_written_the_same_again() {
    let document = placeless(read(VERSION_1).0);
    let back = round_trip(&document, Format::Xml);
    assert_eq!(write(&back, Format::Xml), write(&document, Format::Xml));
    assert_eq!(placeless(back), document);
}

#[test]
fn plain_shapes_are_written_plainly() {
    let arc = CircularArc::new(
        nurbex::geometry::Frame::XY,
        2.5,
        30_f64.to_radians(),
        45_f64.to_radians(),
    );
    let text = String::from_utf8(write(&document_of([arc]), Format::Xml)).unwrap();
    let element = "  <arc center=\"0 0\" radius=\"2.5\" start-angle=\"30\" sweep=\"45\"/>";
    assert_eq!(
        text.lines().skip(1).collect::<Vec<_>>(),
        ["<nurbex version=\"1\" unit=\"mm\">", element, "</nurbex>"]
    );
}

#[test]
fn many_items_keep_their_order() {
    let document = document_of((0..3000).map(|i| Shape::Point(Vec3::splat(f64::from(i) / 7.0))));
    assert_eq!(placeless(round_trip(&document, Format::Xml)), document);
}

fn awkward_name() -> impl Strategy<Value = String> {
    let parts = [
        "_x", "_", "001B", "005F", "\0", "\x1b", "\u{ffff}", "\r\n", "\t", " ", "<&\"'>", "]]>",
        "я", "0", "#2", "\u{85}",
    ];
    prop::collection::vec(prop::sample::select(parts.to_vec()), 0..5)
        .prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn curves_come_back_bit_for_bit(curves in prop::collection::vec(curve(), 1..4), map in affine()) {
        let moved: Vec<Curve> = curves.iter().map(|curve| curve.transformed(&map).reversed()).collect();
        let document = document_of(curves.into_iter().chain(moved));
        prop_assert_eq!(placeless(round_trip(&document, Format::Xml)), document);
    }

    #[test]
    fn arcs_keep_the_vertices_of_their_polyline(a in point(), b in point(), bulge in -3.0..3.0_f64, flatness in 0..12) {
        let (a, b, bulge) = (a.with_z(0.0), b.with_z(0.0), bulge / 10_f64.powi(flatness));
        let arcs = [(a, b), (b, a)].map(|(from, to)| CircularArc::from_bulge(from, to, bulge, Vec3::Z).unwrap().into());
        let document = document_of([Path::new(arcs.to_vec(), true)]);
        prop_assert_eq!(placeless(round_trip(&document, Format::Xml)), document);
    }

    #[test]
    fn any_names_come_back(names in prop::collection::vec(awkward_name(), 1..6), map in affine()) {
        let mut document = document_of([Shape::Point(Vec3::ONE)]);
        document.name = names.concat();
        document.unit = Unit::from_millimetres(1.0 / 3.0).unwrap();
        document.layers[0].name.clone_from(&names[0]);
        for name in &names {
            let label = Item::new(Text::new(name, Vec3::X, 2.0));
            let definition = document.add_definition(Definition::new(name, vec![label]));
            let mut item = Item::new(Instance::new(definition, map));
            item.style.layer = document.add_layer(Layer::new(name));
            item.name = Some(name.as_str().into());
            document.items.push(item);
        }
        prop_assert_eq!(placeless(round_trip(&document, Format::Xml)), document);
    }
}
