//! The tessellated geometry of AP242.

use nurbex::geometry::{Affine, Vec3};
use nurbex::model::{Cause, Color, Definition, Instance, Item, Mesh};
use nurbex::{ErrorKind, Format, Options, Passes};

use crate::assemblies::placed;
use crate::common::{self, document_of, losses, warns};
use crate::mesh_shapes::*;
use crate::presentation::surface_style;
use crate::shapes::{bodies, exactly};
use crate::solids::can;
use crate::*;

/// The corners of a cube of side 2, in the order of [`SIDES`].
pub const POINTS: &str = "points = COORDINATES_LIST('',8,((0.,0.,0.),(2.,0.,0.),(0.,2.,0.),(2.,2.,0.),\
                      (0.,0.,2.),(2.,0.,2.),(0.,2.,2.),(2.,2.,2.)))";
/// The cube `@it`: a strip around it, a fan for its `@lid`, and two triangles below.
pub const CUBE: &str = "
    wall = COMPLEX_TRIANGULATED_FACE('',@points,8,(),$,(),((5,1,6,2,8,4,7,3,5,1)),())
    lid = COMPLEX_TRIANGULATED_FACE('',@points,4,((0.,0.,1.)),$,(5,6,8,7),(),((1,2,3,4)))
    base = TRIANGULATED_FACE('',@points,4,(),$,(1,3,4,2),((1,2,3),(1,3,4)))
    it = TESSELLATED_SOLID('cube',(@wall,@lid,@base,{TESSELLATED_EDGE('',@points,$,(1,2))}),$)";

fn source(instances: &str) -> String {
    file(&format!("{POINTS}\n{instances}\n{}", product("part", "@it,@points", MM)))
}

#[track_caller]
fn mesh(instances: &str) -> Mesh {
    let document = exactly(source(instances));
    let [mesh] = meshes(&document)[..] else { panic!("not one mesh") };
    mesh.clone()
}

fn text(document: &Document) -> String {
    String::from_utf8(common::write(document, Format::Step)).unwrap()
}

#[test]
fn strips_fans_and_triangles_make_one_mesh() {
    // A shell is not turned, so this shows how each is wound.
    let cube = mesh(&CUBE.replace("_SOLID", "_SHELL"));
    assert_eq!((cube.ends.len(), area(&cube), enclosed(corners(&cube))), (12, 24.0, 8.0));
}

#[test]
fn a_solid_faces_outwards_however_its_faces_are_wound() {
    for (right, wrong) in [("5,1,6,2,8,4,7,3,5,1", "1,5,2,6,4,8,3,7,1,5"), ("5,6,8,7", "7,8,6,5")] {
        assert_eq!(enclosed(corners(&mesh(&CUBE.replace(right, wrong)))), 8.0);
    }
    let (_, report) = common::read(source(&CUBE.replace("@lid,", "")));
    assert!(warns(&report, "do not close"));
}

#[test]
fn normals_belong_to_the_entries_of_the_index_and_tell_the_front() {
    let normals = "((0.,0.,-2.),(0.,0.6,-0.8),(0.6,0.,-0.8))";
    for set in [
        format!("TRIANGULATED_SURFACE_SET('',@points,3,{normals},(5,6,7),((1,2,3)))"),
        format!("COMPLEX_TRIANGULATED_SURFACE_SET('',@points,3,{normals},(5,6,7),((1,2,3,3)),())"),
    ] {
        let found = mesh(&format!("it = {set}"));
        assert_eq!((found.vertices[1], found.normals[0]), (Vec3::new(2.0, 0.0, 2.0), -Vec3::Z));
        assert_eq!(found.corners, [0, 2, 1]);
    }
}

#[test]
fn a_repositioned_set_is_moved() {
    let moved = mesh(&format!(
        "{}\nit = (GEOMETRIC_REPRESENTATION_ITEM()REPOSITIONED_TESSELLATED_ITEM(@up)\
         REPRESENTATION_ITEM('')TESSELLATED_GEOMETRIC_SET((@lid))TESSELLATED_ITEM())
         up = AXIS2_PLACEMENT_3D('',[10,0,0],<1,0,0>,<0,1,0>)",
        CUBE.lines().nth(2).unwrap()
    ));
    assert_eq!((moved.vertices[1], moved.normals[1]), (Vec3::new(12.0, 2.0, 0.0), Vec3::X));
}

#[test]
fn colours_and_transparency_come_back() {
    let mut document = exactly(source(&format!(
        "{CUBE}\nSTYLED_ITEM('',{},@it)\nSTYLED_ITEM('',{},@lid)",
        surface_style("COLOUR_RGB('',0.,0.,1.)"),
        surface_style("COLOUR_RGB('',1.,0.,0.)")
    )));
    let [red, blue] = [[255, 0, 0], [0, 0, 255]].map(Color::Rgb);
    assert_eq!(document.items[0].style.color, blue);
    let nurbex::model::Shape::Mesh(cube) = &mut document.items[0].shape else { panic!("no mesh") };
    assert_eq!(cube.colors[7..11], [Color::ByLayer, red, red, Color::ByLayer]);
    cube.transparencies = (0..12).map(|polygon| if polygon < 10 { 0.0 } else { 0.25 }).collect();
    let found = common::round_trip(&document, Format::Step);
    assert_eq!(found.items[0].name.as_deref(), Some("cube"));
    assert_eq!(meshes(&found)[0].colors[7..11], [blue, red, red, blue]);
    assert_eq!(meshes(&found)[0].transparencies, meshes(&document)[0].transparencies);
}

#[test]
fn a_part_in_inches_is_placed_twice_and_stored_once() {
    let frame = "{AXIS2_PLACEMENT_3D('',[100,0,0],$,$)}";
    let document = exactly(file(&format!(
        "{POINTS}\n{CUBE}\n{}{}{}{}",
        product("top", "@xy", MM),
        product("pin", "@it", "@inch,@radian"),
        placed("top", "pin", "@xy", "@xy"),
        placed("top", "pin", "@xy", frame)
    )));
    for document in [common::round_trip(&document, Format::Step), document] {
        assert_eq!(meshes(&document).len(), 1);
        let size = document.bounds().size() * document.unit.millimetres();
        common::assert_near(size, [150.8, 50.8, 50.8], 1e-9);
    }
}

#[test]
fn a_tessellation_of_exact_faces_is_not_doubled() {
    // The can has radius 5 and stands on the origin.
    let with = |points: &str, link: &str| {
        let (document, report) = common::read(file(&format!(
            "{}\nmesh = TESSELLATED_SOLID('',({{TRIANGULATED_FACE('',{{COORDINATES_LIST('',4,({points}))}},\
             4,(),$,(),((1,3,2),(1,2,4),(2,3,4),(3,1,4)))}}),{link})\n{}",
            can(),
            product("part", "@it,@mesh", MM)
        )));
        assert_eq!(bodies(&document).len(), 1);
        (meshes(&document).len(), report.notes.iter().map(|note| note.cause).collect::<Vec<_>>())
    };
    let on_it = "(5.,0.,0.),(-3.,4.,0.),(-3.,-4.,0.),(0.,5.,1.)";
    assert_eq!(with(on_it, "@it"), (0, vec![]));
    assert_eq!(with(on_it, "$"), (0, vec![Cause::Ambiguous]));
    assert_eq!(with(&on_it.replace("0.,5.,1.", "0.,0.,1."), "$"), (1, vec![]));
    assert_eq!(with("(9.,0.,0.),(9.,1.,0.),(8.,0.,0.),(9.,0.,1.)", "$"), (1, vec![]));
}

#[test]
fn tessellated_annotation_stays_annotation() {
    let note = "{TESSELLATED_ANNOTATION_OCCURRENCE('',(),{TESSELLATED_GEOMETRIC_SET('',(@base))})}";
    let items = format!("{note},{{CIRCLE('',@xy,1.)}}");
    let base = CUBE.lines().nth(3).unwrap();
    let (document, report) =
        common::read(file(&format!("{POINTS}\n{base}\n{}", product("part", &items, MM))));
    assert_eq!(meshes(&document).len(), 0);
    assert_eq!(report.losses().map(|note| note.cause).collect::<Vec<_>>(), [Cause::Annotation]);
}

#[test]
fn a_broken_face_is_lost_alone() {
    for (right, wrong, reason) in [
        ("(1,3,4,2)", "(1,3,4,9)", "point 9 of 8"),
        ("(1,3,4)))", "(1,3,5)))", "point 5 of 4"),
        ("(1,3,4)))", "(0,3,4)))", "point 0 of 4"),
        ("(1,3,4)))", "(1,3)))", "three corners"),
        ("= TRIANGULATED_FACE", "= CUBIC_BEZIER_TRIANGULATED_FACE", "only flat triangles"),
    ] {
        let (document, report) = common::read(source(&CUBE.replace(right, wrong)));
        assert_eq!(meshes(&document)[0].ends.len(), 10);
        let found = losses(&report);
        assert!(
            found.len() == 1 && found[0].contains("#4") && found[0].contains(reason),
            "{found:?}"
        );
    }
}

#[test]
fn a_face_that_is_listed_over_and_over_meets_the_limit() {
    let face =
        format!("TRIANGULATED_FACE('',@points,8,(),$,(),({}(1,2,3)))", "(1,2,3),".repeat(999));
    let faces = "@face,".repeat(999);
    let bomb = source(&format!("face = {face}\nit = TESSELLATED_SHELL('',({faces}@face),$)"));
    let options = common::options(|options| options.limits.instances = 1000);
    assert_eq!(common::try_read(bomb, &options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn only_a_file_with_meshes_names_ap242() {
    assert!(!text(&document(&can())).contains("AP242"));
    let mut open = cuboid([0.0; 3], [1.0; 3]);
    let closed = text(&document_of([open.clone()]));
    assert!(closed.contains("(('AP242_MANAGED") && closed.contains("TESSELLATED_SOLID("));
    open.corners.truncate(20);
    open.ends.pop();
    assert!(text(&document_of([open])).contains("TESSELLATED_SHELL("));
}

#[test]
fn a_mirrored_mesh_beside_a_solid_comes_back_facing_outwards() {
    let mut both = document(&can());
    let cube = Definition::new("cube", vec![Item::new(cuboid([20.0; 3], [22.0; 3]))]);
    let mirror = Affine::from_scale(Vec3::new(-1.0, 1.0, 1.0));
    let instance = Instance::new(both.add_definition(cube), mirror);
    both.items.push(Item::new(instance));
    let found = exactly(text(&both).replace("TESSELLATED_SOLID", "TESSELLATED_SHELL"));
    assert_eq!((bodies(&found).len(), enclosed(corners(meshes(&found)[0]))), (1, 8.0));
}

#[test]
fn iges_reports_a_mesh_as_lost() {
    let source =
        file(&format!("{POINTS}\n{CUBE}\n{}", product("part", "@it,{CIRCLE('',@xy,1.)}", MM)));
    let (_, report) = nurbex::convert_bytes(
        source.as_bytes(),
        Format::Iges,
        &Options::default(),
        &Passes::default(),
    )
    .unwrap();
    assert_eq!(losses(&report), ["mesh, #5: filled areas and meshes are left out"]);
}
