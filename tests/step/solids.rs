//! Solids, shells and faces.

use std::f64::consts::{PI, TAU};

use nurbex::model::Loop;
use nurbex::{Format, Options};

use crate::common::{self, placed_curves};
use crate::shapes::*;
use crate::{MM, document, file, part, pcurve, product};

/// The shell of the tetrahedron with legs of `size` along the axes from `(at, at, at)`. Each face
/// has points of its own.
fn tetrahedron(at: f64, size: f64) -> String {
    let (a, b) = (at, at + size);
    let corners = [
        format!("[{a},{a},{a}]"),
        format!("[{b},{a},{a}]"),
        format!("[{a},{b},{a}]"),
        format!("[{a},{a},{b}]"),
    ];
    let bound = |indices: [usize; 3], sense: &str| {
        format!(
            "({{FACE_OUTER_BOUND('',{{POLY_LOOP('',({}))}},{sense})}})",
            indices.map(|i| corners[i].as_str()).join(",")
        )
    };
    let faces = [
        format!(
            "FACE_SURFACE('',{},{{PLANE('',{{AXIS2_PLACEMENT_3D('',{},$,$)}})}},.F.)",
            bound([0, 1, 2], ".F."),
            corners[0]
        ),
        format!("FACE('',{})", bound([0, 1, 3], ".T.")),
        format!("ORIENTED_FACE('',*,{{FACE('',{})}},.F.)", bound([0, 2, 3], ".T.")),
        format!("FACE('',{})", bound([3, 2, 1], ".F.")),
    ];
    format!("{{CLOSED_SHELL('',({{{}}}))}}", faces.join("},{"))
}

/// A tetrahedron of volume 36 with a void of 1/6.
pub fn hollow_tetrahedron() -> String {
    format!(
        "it = BREP_WITH_VOIDS('',{},({{ORIENTED_CLOSED_SHELL('',*,{},.F.)}}))",
        tetrahedron(0.0, 6.0),
        tetrahedron(1.0, 1.0)
    )
}

/// The bound along edges, each named with a `+` or a `-` for its orientation.
fn bound(edges: &str) -> String {
    let oriented = |edge: &str| {
        format!(
            "{{ORIENTED_EDGE('',*,*,@{},.{}.)}}",
            &edge[1..],
            if edge.starts_with('+') { 'T' } else { 'F' }
        )
    };
    format!(
        "{{FACE_BOUND('',{{EDGE_LOOP('',({}))}},.T.)}}",
        edges.split(' ').map(oriented).collect::<Vec<_>>().join(",")
    )
}

/// The solid `@it`, a cylinder of radius 5 and height 2 with the faces `@side`, `@base` and `@lid`.
/// The side has a seam, and its edges have curves in its parameters.
pub fn can() -> String {
    let flat = |from: &str, along: &str| {
        pcurve("@tube", &format!("LINE('',{from},{{VECTOR('',{along},1.)}})"))
    };
    let [left, right] = ["[0,0]".to_owned(), format!("[{TAU},0]")].map(|from| flat(&from, "<0,1>"));
    let [low, high] = ["[0,0]", "[0,2]"].map(|from| flat(from, "<1,0>"));
    let [side, base, lid] = ["+low +seam +high -seam", "-low", "-high"].map(bound);
    format!(
        "side = ADVANCED_FACE('',({side}),@tube,.T.)
         tube = CYLINDRICAL_SURFACE('',@xy,5.)
         base = ADVANCED_FACE('',({base}),{{PLANE('',@xy)}},.F.)
         lid = ADVANCED_FACE('lid',({lid}),{{PLANE('',@top)}},.T.)
         top = AXIS2_PLACEMENT_3D('',[0,0,2],$,$)
         a = VERTEX_POINT('',[5,0,0])
         b = VERTEX_POINT('',[5,0,2])
         low = EDGE_CURVE('',@a,@a,{{SURFACE_CURVE('',{{CIRCLE('',@xy,5.)}},({low}),.CURVE_3D.)}},.T.)
         high = EDGE_CURVE('',@b,@b,{{SURFACE_CURVE('',{{CIRCLE('',@top,5.)}},({high}),.CURVE_3D.)}},.F.)
         seam = EDGE_CURVE('',@a,@b,{{SEAM_CURVE('',{{LINE('',[5,0,0],{{VECTOR('',<0,0,1>,1.)}})}},({left},{right}),.CURVE_3D.)}},.T.)
         shell = CLOSED_SHELL('',(@side,@base,@lid))
         it = MANIFOLD_SOLID_BREP('can',@shell)"
    )
}

#[test]
fn a_faceted_solid_shares_its_corners_and_edges() {
    for document in
        in_both_formats(&document(&format!("it = FACETED_BREP('',{})", tetrahedron(0.0, 6.0))))
    {
        let body = only_body(&document);
        assert_eq!((body.solid, body.vertices.len(), body.edges.len()), (true, 4, 6));
        assert_close(volume(body), 36.0);
    }
}

#[test]
fn a_void_looks_into_its_hollow() {
    let complex = format!(
        "it = (BREP_WITH_VOIDS(({{ORIENTED_CLOSED_SHELL('',*,{},.F.)}}))FACETED_BREP()GEOMETRIC_REPRESENTATION_ITEM()\
         MANIFOLD_SOLID_BREP({})REPRESENTATION_ITEM('')SOLID_MODEL())",
        tetrahedron(1.0, 1.0),
        tetrahedron(0.0, 6.0)
    );
    for document in
        in_both_formats(&document(&hollow_tetrahedron())).into_iter().chain([document(&complex)])
    {
        let body = only_body(&document);
        assert_eq!((body.solid, body.shells.len()), (true, 2));
        assert_close(volume(body), 36.0 - 1.0 / 6.0);
    }
}

#[test]
fn each_sense_flag_of_a_solid_applies_once() {
    for document in in_both_formats(&document(&can())) {
        let body = only_body(&document);
        let [side, base, lid] = &body.shells[0].faces[..] else { panic!("{body:?}") };
        assert_eq!(edge_kinds(body), ["circle", "circle", "line"]);
        assert_looks(side, [3.0, 4.0, 1.0], [3.0, 4.0, 0.0]);
        assert_looks(base, [0.0; 3], [0.0, 0.0, -1.0]);
        assert_shadow(body, base, [0.0, 0.0, -25.0 * PI]);
        assert_shadow(body, lid, [0.0, 0.0, 25.0 * PI]);
    }
}

#[test]
fn each_use_of_a_seam_gets_the_curve_on_its_own_side() {
    let source = document(&can());
    let as_seam_edges = document(
        &can().replace("ORIENTED_EDGE('',*,*,@seam,.T.)", "SEAM_EDGE('',*,*,@seam,.T.,$)"),
    );
    for document in [common::round_trip(&source, Format::Step), source, as_seam_edges] {
        let side = &only_body(&document).shells[0].faces[0];
        let middles =
            side.coedges().map(|coedge| coedge.pcurve.as_ref().unwrap().point_at_share(0.5));
        for (found, expected) in
            middles.zip([[PI, 0.0, 0.0], [TAU, 1.0, 0.0], [PI, 2.0, 0.0], [0.0, 1.0, 0.0]])
        {
            common::assert_near(found, expected, 1e-12);
        }
    }
}

#[test]
fn a_wrong_curve_in_parameters_is_passed_over() {
    let document = document(&can().replace("[0,2]", "[0,9]"));
    let side = &only_body(&document).shells[0].faces[0];
    assert_eq!(
        side.coedges().map(|coedge| coedge.pcurve.is_some()).collect::<Vec<_>>(),
        [true, true, false, true]
    );
}

#[test]
fn the_apex_of_a_cone_is_a_vertex_loop_on_either_nappe() {
    for axis in ["<0,0,1>", "<0,0,-1>"] {
        let cone = document(&format!(
            "top = AXIS2_PLACEMENT_3D('',[0,0,3],$,$)\na = VERTEX_POINT('',[3,0,3])
             rim = EDGE_CURVE('',@a,@a,{{CIRCLE('',@top,3.)}},.T.)
             tip = FACE_BOUND('',{{VERTEX_LOOP('',{{VERTEX_POINT('',[0,0,0])}})}},.T.)
             cone = CONICAL_SURFACE('',{{AXIS2_PLACEMENT_3D('',[0,0,0],{axis},$)}},0.,0.7853981633974483)
             side = ADVANCED_FACE('',({},@tip),@cone,.T.)
             lid = ADVANCED_FACE('',({}),{{PLANE('',@top)}},.T.)
             it = MANIFOLD_SOLID_BREP('',{{CLOSED_SHELL('',(@side,@lid))}})",
            bound("-rim"),
            bound("+rim")
        ));
        for document in in_both_formats(&cone) {
            let body = only_body(&document);
            let side = &body.shells[0].faces[0];
            assert!(
                matches!(side.loops[1], Loop::Vertex(tip) if body.vertices[tip] == [0.0; 3].into())
            );
            assert_looks(side, [0.0, 2.0, 2.0], [0.0, 1.0, -1.0]);
        }
    }
}

#[test]
fn a_face_whose_one_loop_is_a_pole_is_all_of_its_surface() {
    for (surface, pole, equator) in [
        ("SPHERICAL_SURFACE('',@xy,5.)", 5, 5.0),
        ("DEGENERATE_TOROIDAL_SURFACE('',@xy,3.,5.,.T.)", 4, 8.0),
        ("DEGENERATE_TOROIDAL_SURFACE('',@xy,3.,5.,.F.)", 4, 2.0),
    ] {
        let whole = document(&format!(
            "face = ADVANCED_FACE('',({{FACE_BOUND('',{{VERTEX_LOOP('',{{VERTEX_POINT('',[0,0,{pole}])}})}},.T.)}}),{{{surface}}},.T.)
             it = MANIFOLD_SOLID_BREP('',{{CLOSED_SHELL('',(@face))}})"
        ));
        for document in in_both_formats(&whole) {
            let (body, face) = only_face(&document);
            assert!(body.solid);
            assert_looks(face, [0.0, equator, 0.0], [0.0, 1.0, 0.0]);
        }
        let trimmed = exactly(as_trimmed_surfaces(&whole));
        assert_looks(only_face(&trimmed).1, [0.0, equator, 0.0], [0.0, 1.0, 0.0]);
    }
}

#[test]
fn a_surface_model_is_shells_and_lends_them_its_name() {
    let open = can().replace("CLOSED_SHELL('',(@side,@base,@lid))", "OPEN_SHELL('',(@side,@base))");
    for (faces, is_closed) in [(can(), true), (open, false)] {
        let model = faces.replace(
            "MANIFOLD_SOLID_BREP('can',@shell)",
            "SHELL_BASED_SURFACE_MODEL('skin',(@shell))",
        );
        for document in in_both_formats(&document(&model)) {
            let body = only_body(&document);
            assert_eq!(
                (body.solid, body.shells[0].closed, name(&document.items[0])),
                (false, is_closed, "skin")
            );
        }
    }
}

#[test]
fn loose_curves_sit_beside_solids_and_edges_come_once() {
    let source = exactly(file(&format!(
        "{}\n{}",
        can(),
        product("part", "@it,{GEOMETRIC_CURVE_SET('',({CIRCLE('',@xy,9.)}))}", MM)
    )));
    for document in in_both_formats(&source) {
        assert_eq!(
            document.items.iter().map(|item| item.shape.kind()).collect::<Vec<_>>(),
            ["solid", "circle"]
        );
    }
    let edges = common::passes(|passes| passes.edges_only = true);
    let (bytes, _) =
        common::try_export(&source, Format::Step, &Options::default(), &edges).unwrap();
    let mut kinds: Vec<_> =
        placed_curves(&exactly(bytes)).iter().map(|curve| curve.kind()).collect();
    kinds.sort_unstable();
    assert_eq!(kinds, ["circle", "circle", "circle", "line"]);
}

#[test]
fn a_face_that_cannot_be_read_is_reported_and_its_solid_is_open() {
    let (document, report) =
        common::read(part(&can().replace("CYLINDRICAL_SURFACE", "DUPIN_CYCLIDE_SURFACE")));
    assert_eq!(
        losses(&report),
        ["face, #1: #2: DUPIN_CYCLIDE_SURFACE is not supported as a surface"]
    );
    for document in in_both_formats(&document) {
        let body = only_body(&document);
        assert_eq!((body.solid, body.shells[0].closed, body.faces().count()), (false, false, 2));
    }
}

#[test]
fn tessellated_wires_annotation_and_other_solids_are_reported() {
    let (document, report) = common::read(file(&format!(
        "wire = TESSELLATED_WIRE('',({{TESSELLATED_EDGE('',{{COORDINATES_LIST('',2,((0.,0.,0.),(1.,0.,0.)))}},$,(1,2))}}),$)
         csg = CSG_SOLID('',{{SPHERE('',5.,[0,0,0])}})
         odd = (GEOMETRIC_REPRESENTATION_ITEM()HALF_SPACE_SOLID({{PLANE('',@xy)}},.T.)REPRESENTATION_ITEM(''))
         DIMENSIONAL_SIZE($,'diameter')
         FLATNESS_TOLERANCE('','',$,$)\n{}",
        product("part", "@wire,@csg,@odd,{CIRCLE('',@xy,5.)}", MM)
    )));
    assert_eq!(document.items.len(), 1);
    let mut found = losses(&report);
    found.sort();
    assert_eq!(
        found[..3],
        [
            "CSG_SOLID, #2: only solids that are given by their faces are read",
            "DIMENSIONAL_SIZE, #4: it is annotation (PMI)",
            "FLATNESS_TOLERANCE, #5: it is annotation (PMI)",
        ]
    );
    assert!(found[3].contains(", #3: "), "{found:?}");
    assert_eq!(
        found[4..],
        ["TESSELLATED_WIRE, #1: of tessellated geometry only flat triangles are read"]
    );
}
