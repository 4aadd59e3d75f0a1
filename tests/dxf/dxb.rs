//! DXB.

use dxf::entities::{Entity, EntityType, Line};
use nurbex::geometry::Vec3;
use nurbex::model::{Color, Place, Shape};
use nurbex::{ErrorKind, Options};

use crate::common::{assert_near, options, placed_curves, read, try_read};

fn dxb(records: &[&[u8]]) -> Vec<u8> {
    [b"AutoCAD DXB 1.0\r\n\x1a\0", &records.concat()[..], &[0]].concat()
}

fn words(values: &[i16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

#[test]
fn the_scale_factor_is_for_lengths_only() {
    let bytes = dxb(&[
        &[128],
        &doubles(&[0.5]),
        b"\x81Cut\0",
        &[136],
        &words(&[3]),
        &[8],
        &words(&[2, 0, 4]),
        &0i32.to_le_bytes(),
        &90_000_000i32.to_le_bytes(),
        &[19],
        &words(&[1]),
        &[20],
        &words(&[0, 0]),
        &[133],
        &65536i32.to_le_bytes(),
        &[20],
        &words(&[4, 0]),
        &[17],
    ]);
    let (document, _) = read(bytes);
    let (curves, style) = (placed_curves(&document), document.items[1].style);
    assert_eq!((curves.len(), curves[0].end()), (3, Vec3::new(1.0, 2.0, 0.0)));
    assert_near(curves[1].point_at_share(0.5), [1.0, -1.0, 0.0], 1e-15);
    assert_eq!(
        (document.layer(style.layer).name.as_str(), style.color),
        ("Cut", Color::Indexed(3))
    );
}

#[test]
fn floats_keep_every_digit_and_old_lines_have_no_z() {
    let bytes =
        dxb(&[&[135, 1, 0, 1], &doubles(&[0.1, 0.2, 0.3, 0.4]), &[130], &doubles(&[0.7, 0.9])]);
    let curves = placed_curves(&read(bytes).0);
    assert_eq!(
        [curves[1].start(), curves[1].end()],
        [Vec3::new(0.3, 0.4, 0.0), Vec3::new(0.7, 0.9, 0.0)]
    );
}

#[test]
fn what_the_crate_writes_is_read() {
    let (mut drawing, mut bytes) = (dxf::Drawing::new(), Vec::new());
    let line = Line::new(dxf::Point::new(1.0, 2.0, 3.0), dxf::Point::new(4.0, 5.0, 6.5));
    drawing.add_entity(Entity::new(EntityType::Line(line)));
    drawing.save_dxb(&mut bytes).unwrap();
    assert_eq!(placed_curves(&read(bytes).0)[0].end(), Vec3::new(4.0, 5.0, 6.5));
}

#[test]
fn a_face_is_a_mesh() {
    let (document, report) = read(dxb(&[&[22], &words(&[0, 0, 0, 4, 0, 0, 4, 3, 2, 4, 3, 2])]));
    let Shape::Mesh(mesh) = &document.items[0].shape else { panic!("{report}") };
    assert_eq!(mesh.vertices, [Vec3::ZERO, Vec3::X * 4.0, Vec3::new(4.0, 3.0, 2.0)]);
}

#[test]
fn damage_has_a_position() {
    let whole = dxb(&[&[2], &words(&[1, 1]), &[3], &words(&[1, 1, 5])]);
    let cut = &whole[..whole.len() - 2];
    assert_eq!(try_read(cut, &Options::default()).unwrap_err().kind(), ErrorKind::Truncated);
    assert_eq!(try_read(cut, &options(|o| o.salvage = true)).unwrap().0.items.len(), 1);
    assert_eq!(try_read(dxb(&[&[77]]), &Options::default()).unwrap_err().place(), Place::Byte(19));
    assert_eq!(
        try_read(dxb(&[&[133, 0, 0, 1, 0]]), &Options::default()).unwrap_err().kind(),
        ErrorKind::Malformed
    );
}
