//! Whole documents: placements, reports, limits and STL.

use std::f64::consts::{FRAC_PI_2, PI};

use nurbex::geometry::{Affine, Line, Vec3};
use nurbex::model::{Cause, Color, Definition, Document, Instance, Item, Mesh, Outcome, Unit};
use nurbex::{ErrorKind, Format, Options, Passes, Report};

use crate::common::{document_of, options, passes, sample, try_export, warns};
use crate::support::*;

fn export(
    document: &Document,
    options: &Options,
    passes: &Passes,
) -> nurbex::Result<(Vec<Triangle>, Report)> {
    let (stl, report) = try_export(document, Format::Stl, options, passes)?;
    Ok((facets(&stl), report))
}

fn stl(document: &Document) -> (Vec<Triangle>, Report) {
    export(document, &Options::default(), &Passes::default()).unwrap()
}

fn placed_pins(maps: &[Affine]) -> Document {
    let mut document = Document::default();
    let part = document.add_definition(Definition::new("pin", vec![Item::new(pin())]));
    document.items.extend(maps.iter().map(|&map| Item::new(Instance::new(part, map))));
    document
}

#[test]
fn a_mesh_is_a_requested_approximation() {
    let plate = std::fs::read(sample("plate.step")).unwrap();
    let strict = options(|options| options.strict = true);
    let (bytes, report) =
        nurbex::convert_bytes(&plate, Format::Stl, &strict, &Passes::default()).unwrap();
    let found = facets(&bytes);
    assert!(is_closed(&found) && volume(&found) > 0.0);
    let [record] = &report.passes[..] else { panic!("{report}") };
    assert_eq!((record.pass, record.counts["triangles"]), ("mesh", found.len() as u64));
    assert!(record.deviation_mm > 0.005 && record.deviation_mm <= 0.01);
    assert!(
        report
            .notes
            .iter()
            .any(|note| matches!(note.outcome, Outcome::Approximated { requested: true, .. }))
    );
    assert!(report.exact == 0 && !report.to_string().contains("exact"), "{report}");
}

#[test]
fn a_part_is_meshed_once_for_its_largest_placement_and_mirrors_face_outwards() {
    let mirror =
        Affine::from_translation(Vec3::X * 500.0) * Affine::from_scale(Vec3::new(-10.0, 10.0, 1.0));
    let document = placed_pins(&[Affine::IDENTITY, mirror]);
    let (found, report) = stl(&document);
    assert_eq!(2 * report.passes[0].counts["triangles"], found.len() as u64);
    for found in [found, triangles(&document.mesh(0.01).unwrap().mesh)] {
        let large = &found[found.len() / 2..];
        assert!(is_closed(large) && (volume(large) / (PI * 2500.0 * 20.0) - 1.0).abs() < 1e-3);
        let wall = points_on(large).filter(|point| point.z > 0.1 && point.z < 19.9);
        assert!(wall.map(|p| 50.0 - (p.x - 500.0).hypot(p.y)).fold(0.0, f64::max) <= 0.01);
    }
}

#[test]
fn stl_is_in_millimetres_unless_a_unit_is_named() {
    let mut document = document_of([pin()]);
    document.unit = Unit::INCH;
    let height = |found: Vec<Triangle>| found.iter().flatten().map(|v| v.z).fold(0.0, f64::max);
    assert_eq!(height(stl(&document).0), 508.0);
    let inches = passes(|passes| passes.unit = Some(Unit::INCH));
    assert_eq!(height(export(&document, &Options::default(), &inches).unwrap().0), 20.0);
}

#[test]
fn rounding_far_from_the_origin_is_said_and_opens_nothing() {
    let (found, report) = stl(&placed_pins(&[Affine::from_translation(Vec3::new(9e6, 9e6, 0.0))]));
    assert!(is_closed(&found) && volume(&found) > 0.0);
    assert!(report.losses().any(|note| note.reason.contains("far from the origin")), "{report}");
    let (_, report) = stl(&placed_pins(&[Affine::from_translation(Vec3::X * 2e4)]));
    assert_eq!(report.losses().count(), 0, "{report}");
}

#[test]
fn curves_are_lost_and_hidden_things_are_left_out() {
    let mut document = document_of([pin(), pin()]);
    document.items[1].style.hidden = true;
    document.items.push(Item::new(Line::new(Vec3::ZERO, Vec3::X)));
    let (found, report) = stl(&document);
    assert!(is_closed(&found) && warns(&report, "hidden"));
    let lost: Vec<_> = report.losses().map(|note| (&*note.entity, note.cause)).collect();
    assert_eq!(lost, [("line", Cause::TargetLacks)]);
    document.items.remove(0);
    assert!(warns(&stl(&document).1, "all faces are hidden"));
    document.items.remove(0);
    let error = export(&document, &Options::default(), &Passes::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Empty);
}

#[test]
fn a_mesh_of_the_source_passes_through() {
    let corners = [[2.0, 0.0], [1.0, 1.0], [2.0, 2.0], [0.0, 1.0]];
    let mut dart = Mesh::new(corners.map(|[x, y]| Vec3::new(x, y, 0.0)).to_vec());
    dart.push_polygon(0..4);
    let (found, report) = stl(&document_of([dart]));
    assert_eq!((found.len(), area(&found), report.exact), (2, 1.0, 1));
}

#[test]
fn colours_and_transparency_reach_the_triangles() {
    let mut body = pin();
    body.shells[0].faces[2].color = Color::Rgb([255, 0, 0]);
    body.shells[0].faces[2].transparency = 0.5;
    let mut document = document_of([body]);
    document.items[0].style.color = Color::Rgb([0, 0, 255]);
    let mesh = document.mesh(0.1).unwrap().mesh;
    for (index, triangle) in triangles(&mesh).iter().enumerate() {
        let is_top = triangle.iter().all(|corner| corner.z == 20.0);
        let wanted = if is_top { ([255, 0, 0], 0.5) } else { ([0, 0, 255], 0.0) };
        assert_eq!((mesh.colors[index].rgb().unwrap(), mesh.transparencies[index]), wanted);
    }
    assert!(warns(&stl(&document).1, "colours"));
}

#[test]
fn too_many_triangles_are_refused_before_they_are_made() {
    let ball = turned(&[arc(Vec3::ZERO, 5.0, -FRAC_PI_2, PI)]);
    for (body, tolerance) in [(ball, 1e-9), (pin(), 1e-14), (pin(), 1e-300)] {
        assert_eq!(body.mesh(tolerance).unwrap_err().kind(), ErrorKind::Limit);
    }
    assert_eq!(pin().mesh(f64::NAN).unwrap_err().kind(), ErrorKind::Usage);
    let few = options(|options| options.limits.triangles = 1000);
    assert!(export(&placed_pins(&[Affine::IDENTITY; 4]), &few, &Passes::default()).is_ok());
    let error = export(&placed_pins(&[Affine::IDENTITY; 6]), &few, &Passes::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[cfg(feature = "cli")]
#[test]
fn pipes_give_the_same_bytes_on_any_number_of_threads_and_stl_is_not_read() {
    use crate::common::{nurbex, write};

    let step = write(&document_of(vec![pin(); 150]), Format::Step);
    let [one, many] = ["1", "5"].map(|threads| {
        let mut command = nurbex();
        command.args(["convert", "-", "-", "--to", "stl"]).env("RAYON_NUM_THREADS", threads);
        command.write_stdin(step.clone()).assert().success().get_output().stdout.clone()
    });
    assert!(one == many && facets(&one).len() > 150 * 190);
    let mut command = nurbex();
    let ran = command
        .args(["convert", "-", "-", "--from", "stl", "--to", "step"])
        .write_stdin(one)
        .assert();
    assert!(String::from_utf8_lossy(&ran.code(1).get_output().stderr).contains("STL"));
}
