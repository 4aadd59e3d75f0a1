//! STEP validation properties.

use nurbex::geometry::{Affine, Vec3};
use nurbex::model::{Cause, Document, Unit};
use nurbex::{Format, Passes, Report};

use crate::common::{self, document_of, warns};
use crate::solids::{block, placed};

fn export(document: &Document, format: Format) -> (String, Report) {
    let options = common::options(|options| options.validation_properties = true);
    let (bytes, report) =
        common::try_export(document, format, &options, &Passes::default()).unwrap();
    (String::from_utf8(bytes).unwrap(), report)
}

fn warnings(file: &str) -> Vec<String> {
    let (_, report) = common::read(file);
    assert!(report.notes.iter().all(|note| note.cause == Cause::Validation), "{:?}", report.notes);
    report.notes.iter().map(|note| note.reason.to_string()).collect()
}

/// The number after each `opening` in a file, to six decimals.
fn numbers(file: &str, opening: &str) -> Vec<f64> {
    let number = |rest: &str| rest.split([')', ',']).next().unwrap().parse::<f64>().unwrap();
    file.split(opening).skip(1).map(|rest| (number(rest) * 1e6).round() / 1e6).collect()
}

fn assembly() -> Document {
    placed(block([2.0, 4.0, 6.0]), &[Affine::IDENTITY, Affine::from_translation(Vec3::X * 10.0)])
}

#[test]
fn solids_parts_and_their_uses_state_their_measures() {
    let (file, report) = export(&assembly(), Format::Step);
    assert_eq!(report.notes, []);
    assert_eq!(numbers(&file, "VOLUME_MEASURE("), [48.0, 48.0, 96.0]);
    assert_eq!(numbers(&file, "AREA_MEASURE("), [88.0, 88.0, 176.0]);
    assert_eq!(numbers(&file, "'centre point',("), [1.0, 1.0, 1.0, 11.0, 6.0]);
    assert_eq!(warnings(&file), [""; 0]);
    assert_eq!(common::read(&file).0.measure().volume.map(f64::round), Some(96.0));
}

#[test]
fn geometry_that_differs_from_what_is_stated_is_warned_of() {
    let (file, _) = export(&assembly(), Format::Step);
    let moved = warnings(&file.replace("('',(10.,0.,0.))", "('',(12.,0.,0.))"));
    assert_eq!(
        moved,
        [
            "for a placed part, the file states a centroid that lies 2 mm from the measured one",
            "for a part, the file states a centroid that lies 1 mm from the measured one"
        ]
    );
    let grown = warnings(&file.replacen("VOLUME_MEASURE(", "VOLUME_MEASURE(1", 1));
    assert_eq!(
        grown,
        ["for a solid, the file states a volume of 148 mm³, but what was read has 48 mm³"]
    );
}

#[test]
fn properties_have_units_of_their_own() {
    let mut document = document_of([block([1.0; 3])]);
    document.unit = Unit::INCH;
    let (file, _) = export(&document, Format::Step);
    assert_eq!(warnings(&file), [""; 0]);
    let id = |name: &str| {
        file.lines().find(|line| line.contains(name)).unwrap().split('=').next().unwrap()
    };
    let element = |unit: &str| format!("DERIVED_UNIT_ELEMENT({},2.)", id(unit));
    let in_millimetres = file.replace(&element("'INCH'"), &element(".MILLI."));
    assert!(
        warnings(&in_millimetres)[0].ends_with("area of 6 mm², but what was read has 3870.96 mm²")
    );
}

#[test]
fn it_is_said_when_none_are_written() {
    assert!(warns(&export(&assembly(), Format::Iges).1, "only STEP holds validation properties"));
    let mut sheet = block([1.0; 3]);
    sheet.solid = false;
    let (file, report) = export(&document_of([sheet]), Format::Step);
    assert!(warns(&report, "there is no solid") && !file.contains("validation"));
}
