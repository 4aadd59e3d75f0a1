//! Pens, fills, formatted text, annotation and meshes.

use nurbex::Format;
use nurbex::model::{Color, Fill, LineWeight, Shape, Value};

use crate::common::{read, write};
use crate::damage::failure;
use crate::{VERSION_3, file};

#[test]
fn version_3_opens_with_the_same_meaning_and_is_written_the_same_again() {
    let (document, report) = read(VERSION_3);
    assert_eq!(report.notes, []);
    let stroke = document.stroke(document.items[0].style);
    assert_eq!(stroke.dashes(), [18.0, -6.0, 0.0, -6.0]);
    assert_eq!((stroke.weight, stroke.transparency), (LineWeight::Millimetres(0.7), 0.25));

    let inherited = document.placed().nth(1).unwrap().stroke;
    assert_eq!(inherited.dashes(), [6.0, -2.0, 0.0, -2.0]);

    let Shape::Annotation(dimension) = &document.items[2].shape else { panic!() };
    let style = &document.annotation_styles[dimension.style.unwrap().0 as usize];
    assert_eq!(style.properties[0].value, Value::Length(3.0));

    let Shape::Region(hatch) = &document.items[3].shape else { panic!() };
    let Fill::Pattern(pattern) = &hatch.fill else { panic!() };
    assert_eq!(
        (pattern.background, pattern.lines[0].step.x),
        (Some(Color::Rgb([255, 255, 0])), 4.0)
    );

    let Shape::Text(text) = &document.items[5].shape else { panic!() };
    assert_eq!(text.formatted().unwrap().paragraphs[0].runs[0].lettering.height, 2.0);

    assert_eq!(String::from_utf8(write(&document, Format::Xml)).unwrap(), VERSION_3);
}

#[test]
fn what_names_nothing_or_is_unknown_fails_with_its_place() {
    for (element, words) in [
        ("<pen dashing='pattern' line-type='1'/>", "no earlier element"),
        ("<pen opacity='own' transparency='2'/>", "out of range"),
        ("<pen millimetres='2'/>", "unknown attribute millimetres"),
        ("<point at='0 0' pen='1'/>", "pen that does not exist"),
        ("<point at='0 0' pen='0'/>", "counted from 1"),
        ("<clip/>", "out of range"),
        ("<region><circle radius='1'/></region>", "unknown at this place"),
        (
            "<text content='a' at='0 0' up='0 1'><fit length='1'/><fit length='2'/></text>",
            "unknown at this place",
        ),
        ("<mesh vertices='0 0' corners='0' ends='1'/>", "three numbers"),
    ] {
        let error = failure(&file(element)).to_string();
        assert!(error.contains(words) && error.contains("line 2"), "{element}: {error}");
    }
}

#[test]
fn a_mesh_whose_lists_do_not_fit_is_lost_alone() {
    let (document, report) =
        read(file("<mesh vertices='0 0 0' corners='0 1 2' ends='3'/><point at='1 1'/>"));
    assert_eq!(document.items.len(), 1);
    assert_eq!(report.losses().next().unwrap().entity, "mesh");
}
