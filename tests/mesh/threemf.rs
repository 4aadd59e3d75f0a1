//! 3MF. The interoperability test has lib3mf read it too.

use std::io::{Cursor, Read};

use nurbex::geometry::{Affine, Vec3};
use nurbex::model::{Cause, Document, Unit};
use nurbex::{Format, Options, Passes, Report};

use crate::common::{document_of, passes, try_export, write};
use crate::mesh_shapes::{cuboid, enclosed};
use crate::scenes::*;

/// The text of the model part.
fn model_with(document: &Document, passes: &Passes) -> (String, Report) {
    let (bytes, report) =
        try_export(document, Format::ThreeMf, &Options::default(), passes).unwrap();
    let mut package = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut text = String::new();
    package.by_name("3D/3dmodel.model").unwrap().read_to_string(&mut text).unwrap();
    (text, report)
}

fn model(document: &Document) -> (String, Report) {
    model_with(document, &Passes::default())
}

/// The values of the attributes of each element of this name.
fn elements<'a>(text: &'a str, name: &str) -> Vec<Vec<&'a str>> {
    let lines = text.lines().filter(|line| line.starts_with(&format!("<{name} ")));
    lines.map(|line| line.split('"').skip(1).step_by(2).collect()).collect()
}

/// The volume of each object that has a mesh.
fn volumes(text: &str) -> Vec<f64> {
    let volume = |object: &str| {
        let point =
            |values: &Vec<&str>| Vec3::from_array([0, 1, 2].map(|k| values[k].parse().unwrap()));
        let points: Vec<Vec3> = elements(object, "vertex").iter().map(point).collect();
        let corners =
            |values: Vec<&str>| [0, 1, 2].map(|k| points[values[k].parse::<usize>().unwrap()]);
        enclosed(elements(object, "triangle").into_iter().map(corners))
    };
    text.split("<mesh>").skip(1).map(volume).collect()
}

#[test]
fn a_part_is_stored_once_with_its_name_number_and_colours() {
    let (text, report) = model(&wall(&[Affine::IDENTITY, turned()]));
    assert_eq!(report.notes, []);
    assert_eq!(
        elements(&text, "object"),
        [vec!["2", "model", "brick &lt;1&gt;", "B-7", "1", "1"], vec!["3", "model", "wall"]]
    );
    let colors: Vec<&str> = elements(&text, "base").iter().map(|base| base[1]).collect();
    assert_eq!(colors, ["#0000FF99", "#FF8000FF"]);
    assert_eq!((text.matches("p1=\"0\"").count(), volumes(&text)), (2, vec![6.0]));
    let components = elements(&text, "component");
    let matrix: Vec<f64> = components[1][1].split(' ').map(|n| n.parse().unwrap()).collect();
    assert_eq!(matrix, [0.0, 1.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 10.0, 0.0, 5.0]);
    assert_eq!((components.len(), elements(&text, "item")), (2, vec![vec!["3"]]));
}

#[test]
fn mirrored_and_sheared_copies_are_expanded_and_face_outwards() {
    let (text, _) = model(&wall(&[turned(), mirrored(), sheared()]));
    assert_eq!(volumes(&text), [6.0, 12.0, 6.0]);
}

#[test]
fn the_size_is_true_in_any_unit() {
    let mut document = document_of([brick()]);
    document.unit = "yd".parse().unwrap();
    let yard = 914.4f64.powi(3);
    for (unit, name, volume) in [
        (None, "millimeter", 6.0 * yard),
        (Some(Unit::INCH), "inch", 6.0 * 36f64.powi(3)),
        (Some(document.unit), "millimeter", 6.0 * yard),
    ] {
        let (text, _) = model_with(&document, &passes(|passes| passes.unit = unit));
        assert_eq!(elements(&text, "model")[0][0], name);
        assert!((volumes(&text)[0] / volume - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_vertices_of_a_solid_are_welded() {
    let (plate, _) = nurbex::read("samples/plate.step", &Options::default()).unwrap();
    let (text, _) = model(&plate);
    let mut vertices = elements(&text, "vertex");
    let count = vertices.len();
    vertices.sort();
    vertices.dedup();
    assert_eq!(vertices.len(), count);
    assert!(!text.contains("\"surface\""));
    assert_eq!(write(&plate, Format::ThreeMf), write(&plate, Format::ThreeMf));
}

#[test]
fn solids_that_touch_along_an_edge_stay_manifold() {
    let mut both = brick();
    let other = cuboid([1.0, 2.0, 0.0], [2.0, 3.0, 3.0]);
    both.vertices.extend(&other.vertices);
    other.polygons().for_each(|side| both.push_polygon(side.iter().map(|corner| corner + 8)));
    let (text, report) = model(&document_of([both]));
    assert_eq!((report.notes, elements(&text, "vertex").len()), (vec![], 16));
    assert_eq!(volumes(&text), [9.0]);
}

#[test]
fn an_open_mesh_is_a_surface_and_is_said_to_be() {
    let (text, report) = model(&document_of([open_brick()]));
    assert_eq!(elements(&text, "object"), [["2", "surface"]]);
    assert_eq!(report.notes.iter().map(|note| note.cause).collect::<Vec<_>>(), [Cause::NotSolid]);
}
