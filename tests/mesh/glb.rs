//! GLB. The interoperability test has Khronos's validator read it too.

use nurbex::geometry::{Affine, Bounds, Vec3};
use nurbex::model::{Color, Document, Shape};
use nurbex::{Format, Options, Passes};
use serde_json::{Value, json};

use crate::common::{assert_near, document_of, options, try_export, write};
use crate::mesh_shapes::cuboid;
use crate::scenes::*;

struct Glb {
    root: Value,
    buffer: Vec<u8>,
}

fn numbers<const N: usize>(value: &Value, default: [f64; N]) -> [f64; N] {
    std::array::from_fn(|k| value[k].as_f64().unwrap_or(default[k]))
}

impl Glb {
    fn of(document: &Document) -> Glb {
        let bytes = write(document, Format::Glb);
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!(
            (&bytes[..4], word(4), word(8), word(12) % 4),
            (&b"glTF"[..], 2, bytes.len(), 0)
        );
        let root = serde_json::from_slice(&bytes[20..20 + word(12)]).unwrap();
        Glb { root, buffer: bytes[28 + word(12)..].to_vec() }
    }

    fn all(&self, list: &str) -> &[Value] {
        self.root[list].as_array().unwrap()
    }

    fn at(&self, list: &str, index: &Value) -> &Value {
        &self.all(list)[index.as_u64().unwrap() as usize]
    }

    /// One attribute of all vertices of a mesh.
    fn vectors(&self, mesh: &Value, attribute: &str) -> Vec<Vec3> {
        let mut all = Vec::new();
        for primitive in mesh["primitives"].as_array().unwrap() {
            let accessor = self.at("accessors", &primitive["attributes"][attribute]);
            let view = self.at("bufferViews", &accessor["bufferView"]);
            let [start, length] =
                ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
            let words = self.buffer[start..start + length].as_chunks().0.iter();
            let numbers: Vec<f64> = words.map(|word| f32::from_le_bytes(*word).into()).collect();
            all.extend(numbers.chunks(3).map(Vec3::from_slice));
        }
        all
    }

    /// The bounds of a node and all below it, in its parent's millimetres.
    fn bounds(&self, index: &Value) -> Bounds {
        Bounds::around(self.points(index).into_iter().map(|point| point * 1e3))
    }

    fn points(&self, index: &Value) -> Vec<Vec3> {
        let node = self.at("nodes", index);
        let map = Affine::from_scale_rotation_translation(
            numbers(&node["scale"], [1.0; 3]).into(),
            glam::DQuat::from_array(numbers(&node["rotation"], [0.0, 0.0, 0.0, 1.0])),
            numbers(&node["translation"], [0.0; 3]).into(),
        );
        let own = node.get("mesh").map(|mesh| self.vectors(self.at("meshes", mesh), "POSITION"));
        let below =
            node["children"].as_array().into_iter().flatten().map(|child| self.points(child));
        own.into_iter().chain(below).flatten().map(|point| map.transform_point3(point)).collect()
    }

    #[track_caller]
    fn assert_spans(&self, min: [f64; 3], max: [f64; 3]) {
        let bounds = self.bounds(&self.root["scenes"][0]["nodes"][0]);
        assert_near(bounds.min, min, 1e-5);
        assert_near(bounds.max, max, 1e-5);
    }

    fn named(&self, name: &str) -> Vec<&Value> {
        self.all("nodes").iter().filter(|node| node["name"] == name).collect()
    }
}

#[test]
fn lengths_are_metres_and_y_is_up() {
    Glb::of(&document_of([brick()])).assert_spans([0.0, 0.0, -2.0], [1.0, 3.0, 0.0]);
    Glb::of(&wall(&[turned()])).assert_spans([8.0, 5.0, -1.0], [10.0, 8.0, 0.0]);
    Glb::of(&wall(&[turned() * mirrored()])).assert_spans([10.0, 5.0, -1.0], [14.0, 8.0, 0.0]);
    Glb::of(&wall(&[sheared()])).assert_spans([0.0, 0.0, -2.0], [3.0, 3.0, 0.0]);
}

#[test]
fn a_part_is_stored_once_with_its_names() {
    let mut document = wall(&[Affine::IDENTITY, turned(), mirrored()]);
    document.items[1].name = Some("corner".into());
    let glb = Glb::of(&document);
    assert_eq!((glb.all("meshes").len(), glb.named("wall").len()), (1, 1));
    assert_eq!(glb.at("nodes", &glb.named("corner")[0]["children"][0])["name"], "brick <1>");
    let parts = glb.named("brick <1>");
    assert_eq!((parts.len(), &parts[2]["extras"]), (3, &json!({"partNumber": "B-7"})));
}

#[test]
fn a_part_in_two_colours_shares_its_arrays() {
    let mut document = wall(&[Affine::IDENTITY, turned()]);
    let once = Glb::of(&document).buffer;
    document.definitions[0].items[0].style.color = Color::ByBlock;
    document.items[0].style.color = Color::Indexed(1);
    document.items[1].style.color = Color::Indexed(3);
    let glb = Glb::of(&document);
    assert_eq!((glb.all("meshes").len(), glb.all("materials").len()), (2, 3));
    assert_eq!(glb.buffer, once);
}

#[test]
fn colours_are_linear_and_only_open_meshes_show_their_backs() {
    let glb = Glb::of(&wall(&[Affine::IDENTITY]));
    let [blue, orange] = glb.all("materials") else { panic!("not two materials") };
    let color =
        |material: &Value| numbers(&material["pbrMetallicRoughness"]["baseColorFactor"], [9.0; 4]);
    assert_eq!((color(blue), &blue["alphaMode"]), ([0.0, 0.0, 1.0, 0.6], &json!("BLEND")));
    assert!((color(orange)[1] - 0.215_860_5).abs() < 1e-7);
    assert_eq!((&orange["alphaMode"], &orange["doubleSided"]), (&json!("OPAQUE"), &json!(false)));
    assert_eq!(Glb::of(&document_of([open_brick()])).all("materials")[0]["doubleSided"], true);
}

#[test]
fn normals_are_the_mesh_s_own_or_else_flat() {
    let mut document = document_of([cuboid([-1e3; 3], [1e3; 3])]);
    let pairs = |document: &Document| {
        let glb = Glb::of(document);
        let [points, normals] =
            ["POSITION", "NORMAL"].map(|name| glb.vectors(&glb.all("meshes")[0], name));
        points.into_iter().zip(normals).collect::<Vec<_>>()
    };
    let flat = pairs(&document);
    assert!(flat.len() == 24 && flat.iter().all(|(point, normal)| point.dot(*normal) == 1.0));
    let Shape::Mesh(mesh) = &mut document.items[0].shape else { panic!("no mesh") };
    mesh.normals = mesh.vertices.iter().map(|vertex| vertex.normalize()).collect();
    let round = pairs(&document);
    assert_eq!(round.len(), 8);
    round.into_iter().for_each(|(point, normal)| assert_near(normal, point.normalize(), 1e-7));
}

#[test]
fn a_small_part_far_away_keeps_its_digits() {
    let far = document_of([cuboid([4e9, 0.0, 0.0], [4e9 + 0.125, 1.0, 1.0])]);
    Glb::of(&far).assert_spans([4e9, 0.0, -1.0], [4e9 + 0.125, 1.0, 0.0]);
}

#[test]
fn a_part_too_large_for_its_digits_is_a_loss() {
    let huge = document_of([cuboid([0.0; 3], [4e9 + 0.125, 1.0, 1.0])]);
    let strict = options(|options| options.strict = true);
    let refused = try_export(&huge, Format::Glb, &strict, &Passes::default()).unwrap_err();
    assert!(refused.reason().contains("seven digits of GLB"), "{refused}");
    assert!(try_export(&huge, Format::ThreeMf, &strict, &Passes::default()).is_ok());
    let vast = document_of([cuboid([0.0; 3], [1e60, 1.0, 1.0])]);
    assert!(try_export(&vast, Format::Glb, &Options::default(), &Passes::default()).is_err());
}
