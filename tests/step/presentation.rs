//! Colours, layers and visibility.

use nurbex::Format;
use nurbex::model::{Cause, Color};

use crate::common;
use crate::shapes::*;
use crate::solids::can;
use crate::{document, part};

pub fn curve_style(color: &str) -> String {
    format!(
        "({{PRESENTATION_STYLE_ASSIGNMENT(({{CURVE_STYLE('',{{DRAUGHTING_PRE_DEFINED_CURVE_FONT('continuous')}},POSITIVE_LENGTH_MEASURE(0.1),{{{color}}})}}))}})"
    )
}

pub fn surface_style(color: &str) -> String {
    let fill = format!(
        "{{SURFACE_STYLE_FILL_AREA({{FILL_AREA_STYLE('',({{FILL_AREA_STYLE_COLOUR('',{{{color}}})}}))}})}}"
    );
    format!(
        "({{PRESENTATION_STYLE_ASSIGNMENT(({{SURFACE_STYLE_USAGE(.BOTH.,{{SURFACE_SIDE_STYLE('',({fill}))}})}}))}})"
    )
}

/// The styles of a blue face that lets a share of the light pass.
pub fn clear_style(transparency: f64) -> String {
    let clear = format!("{{SURFACE_STYLE_TRANSPARENT({transparency})}}");
    let rendering = format!(
        "{{SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{{COLOUR_RGB('',0.,0.,1.)}},({clear}))}}"
    );
    format!(
        "({{PRESENTATION_STYLE_ASSIGNMENT(({{SURFACE_STYLE_USAGE(.BOTH.,{{SURFACE_SIDE_STYLE('',({rendering}))}})}}))}})"
    )
}

const CIRCLES: &str = "a = CIRCLE('',@xy,1.)\nb = CIRCLE('',@xy,2.)\nc = CIRCLE('',@xy,3.)\nit = GEOMETRIC_CURVE_SET('',(@a,@b,@c))";

#[test]
fn a_curve_has_its_own_colour_or_that_of_its_set() {
    let source = document(&format!(
        "{CIRCLES}\nSTYLED_ITEM('',{},@a)\nSTYLED_ITEM('',{},@it)",
        curve_style("COLOUR_RGB('',1.,0.4,0.)"),
        curve_style("DRAUGHTING_PRE_DEFINED_COLOUR('cyan')")
    ));
    for document in in_both_formats(&source) {
        let colors: Vec<_> = document.items.iter().map(|item| item.style.color).collect();
        assert_eq!(colors, [[255, 102, 0], [0, 255, 255], [0, 255, 255]].map(Color::Rgb));
    }
}

#[test]
fn a_face_overrides_the_colour_of_its_solid() {
    let source = document(&format!(
        "{}\nwhole = STYLED_ITEM('',{},@it)\nOVER_RIDING_STYLED_ITEM('',{},@lid,@whole)",
        can(),
        surface_style("COLOUR_RGB('',0.,0.,1.)"),
        surface_style("DRAUGHTING_PRE_DEFINED_COLOUR('yellow')")
    ));
    for document in [common::round_trip(&source, Format::Step), source] {
        assert_eq!(
            (name(&document.items[0]), document.items[0].style.color),
            ("can", Color::Rgb([0, 0, 255]))
        );
        let faces: Vec<_> =
            only_body(&document).faces().map(|face| (face.name.as_deref(), face.color)).collect();
        assert_eq!(
            faces,
            [
                (None, Color::ByLayer),
                (None, Color::ByLayer),
                (Some("lid"), Color::Rgb([255, 255, 0]))
            ]
        );
    }
}

#[test]
fn items_and_layers_may_be_invisible() {
    let source = document(&format!(
        "{CIRCLES}\nstyled = STYLED_ITEM('',{},@b)
         PRESENTATION_LAYER_ASSIGNMENT('Cut','',(@a,@styled))
         off = PRESENTATION_LAYER_ASSIGNMENT('Etch','',(@c))
         INVISIBILITY((@styled,@off))",
        curve_style("COLOUR_RGB('',1.,0.,0.)")
    ));
    for document in in_both_formats(&source) {
        let seen = |item: &nurbex::model::Item| {
            (document.layer(item.style.layer).name.clone(), document.is_hidden(item.style))
        };
        let found: Vec<_> = document.items.iter().map(seen).collect();
        assert_eq!(found, [("Cut".into(), false), ("Cut".into(), true), ("Etch".into(), true)]);
    }
    assert!(!source.items[2].style.hidden);
}

#[test]
fn a_damaged_style_is_only_a_warning() {
    let (document, report) = common::read(part(&format!("{CIRCLES}\nSTYLED_ITEM('',7,@a)")));
    assert_eq!((document.items.len(), losses(&report).len()), (3, 0));
    assert!(warns(&report, "a colour, layer or visibility is unreadable"));
}

#[test]
fn transparency_and_edge_colours_reach_step_and_xml_and_are_said_of_iges() {
    let red = curve_style("COLOUR_RGB('',1.,0.,0.)");
    let green = curve_style("COLOUR_RGB('',0.,1.,0.)");
    let opaque = surface_style("COLOUR_RGB('',0.,0.,1.)");
    let source = document(&format!(
        "{}\nSTYLED_ITEM('',{},@it)\nSTYLED_ITEM('',{green},@it)
         STYLED_ITEM('',{opaque},@lid)\nSTYLED_ITEM('',{red},@seam)",
        can(),
        clear_style(0.6)
    ));
    for document in [Format::Step, Format::Xml].map(|format| common::round_trip(&source, format)) {
        let body = only_body(&document);
        assert_eq!(body.faces().map(|face| face.transparency).collect::<Vec<_>>(), [0.6, 0.6, 0.0]);
        let edges: Vec<_> = body.edges.iter().map(|edge| edge.color).collect();
        assert_eq!(edges, [[0, 255, 0], [255, 0, 0], [0, 255, 0]].map(Color::Rgb));
    }
    let (edges, _) = common::prepared(source.clone(), |passes| passes.edges_only = true);
    assert_eq!(edges.items[1].style.color, Color::Rgb([255, 0, 0]));
    let exported =
        common::try_export(&source, Format::Iges, &Default::default(), &Default::default());
    let (_, report) = exported.unwrap();
    assert!(warns(&report, "transparency") && warns(&report, "colours of edges"));
}

#[test]
fn a_colour_may_stand_on_the_geometry_under_a_face_or_an_edge() {
    let red = "COLOUR_RGB('',1.,0.,0.)";
    let others: Vec<String> =
        can().lines().filter(|line| !line.contains("high = ")).map(String::from).collect();
    let solid =
        others.join("\n") + "\nhigh = EDGE_CURVE('',@b,@b,@rim,.F.)\nrim = CIRCLE('',@top,5.)";
    let source = document(&format!(
        "{solid}\nSTYLED_ITEM('',{},@tube)\nSTYLED_ITEM('',{},@rim)",
        surface_style(red),
        curve_style(red)
    ));
    let body = only_body(&source);
    let [red, none] = [Color::Rgb([255, 0, 0]), Color::ByLayer];
    assert_eq!(body.faces().map(|face| face.color).collect::<Vec<_>>(), [red, none, none]);
    assert_eq!(body.edges.iter().map(|edge| edge.color).collect::<Vec<_>>(), [none, none, red]);
}

#[test]
fn one_hidden_face_does_not_hide_its_solid() {
    let (source, report) = common::read(part(&format!("{}\nINVISIBILITY((@side))", can())));
    assert!(!source.items[0].style.hidden);
    assert_eq!(report.losses().map(|note| note.cause).collect::<Vec<_>>(), [Cause::Appearance]);
    assert!(
        document(&format!("{}\nINVISIBILITY((@side,@base,@lid))", can())).items[0].style.hidden
    );
}

#[test]
fn an_invisible_assignment_hides_only_its_own_members_of_a_layer() {
    let source = document(&format!(
        "{CIRCLES}\nPRESENTATION_LAYER_ASSIGNMENT('Cut','',(@a,@c))
         INVISIBILITY(({{PRESENTATION_LAYER_ASSIGNMENT('Cut','',(@b))}}))"
    ));
    let hidden: Vec<_> = source.items.iter().map(|item| source.is_hidden(item.style)).collect();
    assert_eq!(hidden, [false, true, false]);
}
