//! Assemblies whose parts lie in other files.

use std::fs;
use std::path::PathBuf;

use nurbex::model::{Cause, Color, Document, LineWeight, Place, Shape};
use nurbex::{ErrorKind, Options, Passes, Report};
use tempfile::TempDir;

use crate::assemblies::{DOT, placed};
#[cfg(feature = "cli")]
use crate::common;
use crate::common::options;
use crate::meshes::{CUBE, POINTS};
use crate::pens::{DASHED, styled};
use crate::presentation::{curve_style, surface_style};
use crate::shapes::*;
use crate::{MM, file, product};

/// A folder with the source `upload/jig.stp`.
struct Desk(TempDir);

impl Desk {
    fn with(files: &[(&str, &str)]) -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        for (name, content) in files {
            let path = desk.path(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("upload").join(name)
    }

    fn read(&self) -> (Document, Report) {
        nurbex::read(self.path("jig.stp"), &Options::default()).unwrap()
    }
}

/// A file of the part `pin`, which is the point `(1, 0, 0)`.
fn pin(units: &str) -> String {
    file(&product("pin", DOT, units))
}

/// The usual way to say that the shape of `@pin` lies in a file.
fn reference(name: &str, folder: &str) -> String {
    format!(
        "document = DOCUMENT_FILE('{name}','','',{{DOCUMENT_TYPE('geometry')}},'',$)
         APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{name}',{{IDENTIFICATION_ROLE('',$)}},{{EXTERNAL_SOURCE(IDENTIFIER('{folder}'))}},(@document))
         APPLIED_DOCUMENT_REFERENCE(@document,'',(@pin))\n"
    )
}

/// An assembly that holds the items `own`, and the stub `@pin` at each of `heights`.
fn assembly(references: &str, own: &str, heights: &[u32]) -> String {
    let frame = |z: &u32| format!("{{AXIS2_PLACEMENT_3D('',[0,0,{z}],$,$)}}");
    let uses: String = heights.iter().map(|z| placed("top", "pin", "@xy", &frame(z))).collect();
    file(&format!("{references}{}{}{uses}", product("top", own, MM), product("pin", "@xy", MM)))
}

fn naming(name: &str) -> String {
    assembly(&reference(name, ""), "@xy", &[5])
}

fn causes(report: &Report) -> Vec<Cause> {
    report.notes.iter().map(|note| note.cause).collect()
}

#[test]
fn part_files_nest_in_any_unit_and_are_read_once() {
    let pair = assembly(&reference("../PIN.STP", ""), "@xy", &[0, 1]);
    let second = "other = DOCUMENT_FILE('pin.stp','','',$,'',$)\nAPPLIED_DOCUMENT_REFERENCE(@other,'',(@pin))\n";
    let jig = assembly(&(reference("pair.stp", "sub") + second), "@xy", &[10]);
    let desk =
        Desk::with(&[("jig.stp", &jig), ("sub/pair.stp", &pair), ("pin.stp", &pin("@inch"))]);
    let (document, report) = desk.read();
    assert_eq!(report.notes, []);
    assert_eq!(report.part_files, ["sub/pair.stp", "pin.stp"]);
    assert_points(&document, &[[25.4, 0.0, 10.0], [25.4, 0.0, 11.0], [25.4, 0.0, 10.0]]);
    assert_eq!(report.carried["point"], 1);
}

#[test]
fn each_way_of_naming_a_part_file_is_followed() {
    let document = "document = DOCUMENT_FILE('pin.stp','','',$,'',$)\n";
    let managed = format!(
        "{document}version = PRODUCT_DEFINITION_FORMATION('1','',{{PRODUCT('D1','','',())}})
         PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('1','',@version,$,(@document))
         paper = DOCUMENT('','','',$)
         DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,@paper,@version)
         APPLIED_DOCUMENT_REFERENCE(@paper,'',(@pin))\n"
    );
    let defined = format!(
        "{document}PROPERTY_DEFINITION_REPRESENTATION({{PROPERTY_DEFINITION('external definition','',@document)}},@pinshape)\n"
    );
    let listed = assembly("DOCUMENT('?','pin.stp','',$)\n", "@xy", &[5]);
    let (before, stub) = listed.rsplit_once("PRODUCT_DEFINITION(").unwrap();
    let listed = format!(
        "{before}PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS({}",
        stub.replacen(");", ",(#1));", 1)
    );
    let others = [managed, defined, reference("#7", "pin.stp"), reference(r".\\pin.stp", "")];
    for jig in others.map(|way| assembly(&way, "@xy", &[5])).into_iter().chain([listed]) {
        let (document, report) = Desk::with(&[("jig.stp", &jig), ("pin.stp", &pin(MM))]).read();
        assert_eq!(report.notes, [], "{jig}");
        assert_points(&document, &[[1.0, 0.0, 5.0]]);
        assert_eq!(document.definitions.len(), 1);
    }
}

#[test]
fn a_path_of_another_machine_is_tried_beside_the_assembly_with_a_warning() {
    for way in [reference(r"C:\\work\\pin.stp", ""), reference("pin.stp", "/home/cad")] {
        let jig = assembly(&way, "@xy", &[5]);
        let (document, report) = Desk::with(&[("jig.stp", &jig), ("pin.stp", &pin(MM))]).read();
        assert_points(&document, &[[1.0, 0.0, 5.0]]);
        assert_eq!(causes(&report), [Cause::Ambiguous]);
    }
}

#[test]
fn a_part_file_that_cannot_be_had_is_not_carried_by_name() {
    let desk =
        Desk::with(&[("../private.stp", &pin(MM)), ("junk.stp", "junk"), ("empty.stp", &file(""))]);
    fs::create_dir(desk.path("folder.stp")).unwrap();
    let absolute = desk.0.path().join("private.stp").display().to_string().replace('\\', "/");
    let mut cases = vec![
        ("dowel.stp", Cause::ExternalMissing),
        ("junk.stp", Cause::ExternalUnreadable),
        ("empty.stp", Cause::ExternalUnreadable),
        ("folder.stp", Cause::ExternalUnreadable),
        ("jig.stp", Cause::ExternalCycle),
        ("../private.stp", Cause::ExternalOutside),
        ("../absent.stp", Cause::ExternalOutside),
        (&absolute, Cause::ExternalOutside),
    ];
    #[cfg(unix)]
    for (link, target, name) in
        [("link.stp", "../private.stp", "link.stp"), ("up", "..", "up/private.stp")]
    {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
        cases.push((name, Cause::ExternalOutside));
    }
    for (name, cause) in cases {
        fs::write(desk.path("jig.stp"), assembly(&reference(name, ""), DOT, &[5])).unwrap();
        let (document, report) = desk.read();
        assert_points(&document, &[[1.0, 0.0, 0.0]]);
        assert_eq!(causes(&report), [cause], "{name}");
        assert!(losses(&report)[0].contains(name));
    }
}

#[cfg(feature = "cli")]
#[test]
fn a_stream_opens_no_part_file_and_neither_does_a_caller_who_says_so() {
    let desk = Desk::with(&[("jig.stp", &naming("pin.stp")), ("pin.stp", &pin(MM))]);
    let closed = nurbex::read(desk.path("jig.stp"), &options(|options| options.external = false));
    for (document, report) in [closed.unwrap(), common::read(naming("pin.stp"))] {
        assert_eq!((document.items.len(), causes(&report)), (0, vec![Cause::ExternalNotOpened]));
    }
    let mut command = common::nurbex();
    command.arg("convert").arg(desk.path("jig.stp")).arg(desk.path("out.igs")).arg("--no-external");
    let said = String::from_utf8(command.assert().code(1).get_output().stderr.clone()).unwrap();
    assert!(said.contains("'pin.stp' is not opened"), "{said}");
}

#[cfg(feature = "cli")]
#[test]
fn a_batch_keeps_each_assembly_within_its_own_folder() {
    let desk = Desk::with(&[("a/jig.stp", &naming("../b/pin.stp")), ("b/pin.stp", &pin(MM))]);
    let mut command = common::nurbex();
    command.arg("convert").arg(desk.path("")).arg("--out-dir").arg(desk.path("../out"));
    let ran = command.args(["--to", "xml", "--report", "-"]).assert().code(1);
    assert!(
        String::from_utf8_lossy(&ran.get_output().stdout).contains(r#""code":"external-outside""#)
    );
}

#[test]
fn a_note_names_the_part_file_of_its_place() {
    let flawed = file(&format!("CIRCLE('',@xy,-1.)\n{}", product("pin", &format!("#1,{DOT}"), MM)));
    let (_, report) = Desk::with(&[("jig.stp", &naming("pin.stp")), ("pin.stp", &flawed)]).read();
    let [note] = &report.notes[..] else { panic!("{report}") };
    assert_eq!((note.place, note.part_file.as_deref()), (Place::InPartFile(1, 1), Some("pin.stp")));
    assert!(report.note_lines()[0].ends_with("(#1 in pin.stp)"));
}

#[test]
fn limits_count_over_all_files() {
    let jig = assembly(&reference("pair.stp", ""), "@xy", &[1, 2, 3]);
    let pair = assembly(&reference("pin.stp", ""), "@xy", &[1, 2, 3]);
    let desk = Desk::with(&[("jig.stp", &jig), ("pair.stp", &pair), ("pin.stp", &pin(MM))]);
    let limits: [&dyn Fn(&mut Options); 3] = [
        &|options| options.limits.input = (jig.len() + pair.len()) as u64,
        &|options| options.limits.instances = 12,
        &|options| options.limits.nesting = 2,
    ];
    for limit in limits {
        assert!(nurbex::read(desk.path("pair.stp"), &options(limit)).is_ok());
        let error = nurbex::read(desk.path("jig.stp"), &options(limit)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}

#[test]
fn the_output_never_replaces_a_part_file() {
    let desk = Desk::with(&[("jig.stp", &naming("pin.stp")), ("pin.stp", &pin(MM))]);
    let converted = nurbex::convert(
        desk.path("jig.stp"),
        desk.path("pin.stp"),
        &Options::default(),
        &Passes::default(),
    );
    assert_eq!(converted.unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(fs::read_to_string(desk.path("pin.stp")).unwrap(), pin(MM));
}

#[test]
fn a_stub_picks_its_part_from_a_library() {
    let washer = product("washer", "{GEOMETRIC_CURVE_SET('',([9,9,9]))}", MM).replace("'7'", "'8'");
    let library = file(&(washer + &product("pin", DOT, MM)));
    let (document, report) =
        Desk::with(&[("jig.stp", &naming("all.stp")), ("all.stp", &library)]).read();
    assert_eq!(report.notes, []);
    assert_points(&document, &[[1.0, 0.0, 5.0]]);
}

#[test]
fn the_colour_of_one_occurrence_reaches_a_part_in_another_file() {
    let red = format!(
        "{}use = NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',@top,@pin,$)
         same = SHAPE_REPRESENTATION_RELATIONSHIP('','',@pinshape,@topshape)
         CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(@same,{{PRODUCT_DEFINITION_SHAPE('','',@use)}})
         CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',{},@xy,$,(@same))\n",
        reference("pin.stp", ""),
        curve_style("COLOUR_RGB('',1.,0.,0.)")
    );
    let jig = assembly(&red, "@xy", &[5]);
    let (document, report) = Desk::with(&[("jig.stp", &jig), ("pin.stp", &pin(MM))]).read();
    let mut colors = Vec::new();
    document.visit_placed(&mut |_, _, style| colors.push(style.color));
    assert_eq!((colors, report.notes), (vec![Color::Rgb([255, 0, 0]), Color::ByLayer], vec![]));
}

#[test]
fn the_colour_of_an_occurrence_covers_the_faces_of_a_mesh_in_a_part_file() {
    let red = format!(
        "{}use = NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','','',@top,@pin,$)
         same = SHAPE_REPRESENTATION_RELATIONSHIP('','',@pinshape,@topshape)
         CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(@same,{{PRODUCT_DEFINITION_SHAPE('','',@use)}})
         CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',{},@xy,$,(@same))\n",
        reference("pin.stp", ""),
        surface_style("COLOUR_RGB('',1.,0.,0.)")
    );
    let blue = surface_style("COLOUR_RGB('',0.,0.,1.)");
    let cube =
        format!("{POINTS}\n{CUBE}\nSTYLED_ITEM('',{blue},@lid)\n{}", product("pin", "@it", MM));
    let jig = assembly(&red, "@xy", &[5]);
    let (document, _) = Desk::with(&[("jig.stp", &jig), ("pin.stp", &file(&cube))]).read();
    let looks = document.placed().map(|placed| match &placed.item.shape {
        Shape::Mesh(mesh) => (placed.style.color, mesh.colors.len()),
        other => panic!("a {}", other.kind()),
    });
    assert_eq!(looks.collect::<Vec<_>>(), [(Color::Rgb([255, 0, 0]), 0), (Color::ByLayer, 12)]);
}

#[test]
fn the_audit_sees_the_curves_of_part_files() {
    let spline = "B_SPLINE_CURVE_WITH_KNOTS('',1,([0,0,0],[1,0,0]),.UNSPECIFIED.,.F.,.F.,(2,2),(1.,0.),.UNSPECIFIED.)";
    let flawed = file(&format!("{spline}\n{}", product("pin", &format!("#1,{DOT}"), MM)));
    let desk = Desk::with(&[("jig.stp", &naming("pin.stp")), ("pin.stp", &flawed)]);
    let audit = nurbex::audit::audit(desk.path("jig.stp"), &Options::default()).unwrap();
    let found = &audit.findings()[0];
    assert_eq!((found.code.name(), found.place), ("decreasing-knots", Place::InPartFile(1, 1)));
    assert!(audit.to_string().contains("part file 1: pin.stp"));
}

#[test]
fn parts_bring_their_pens_and_take_that_of_their_assembly() {
    let curves = "a = CIRCLE('',@xy,1.)\nb = CIRCLE('',@xy,2.)\n";
    let fold = "CURVE_STYLE_FONT('fold',({CURVE_STYLE_FONT_PATTERN(1.,0.5)}))";
    let own = styled("@a", fold, "POSITIVE_LENGTH_MEASURE(0.01)");
    let shape = product("pin", "{GEOMETRIC_CURVE_SET('',(@a,@b))}", "@inch,@radian");
    let pin = file(&format!("{curves}{shape}{own}"));
    let dashed = format!("c = CIRCLE('',@xy,3.){}", styled("@c", DASHED, "$"));
    let jig = |more: &str| {
        let references = format!("{}{dashed}{more}", reference("pin.stp", ""));
        assembly(&references, "{GEOMETRIC_CURVE_SET('',(@c))}", &[5])
    };
    let strokes = |more: &str| {
        crate::common::strokes(&Desk::with(&[("jig.stp", &jig(more)), ("pin.stp", &pin)]).read().0)
    };
    let of_assembly = (vec![4.0, -1.5], LineWeight::Default);
    let of_part = (vec![25.4, -12.7], LineWeight::Millimetres(0.254));
    assert_eq!(strokes(""), [of_assembly.clone(), of_part.clone(), (vec![], LineWeight::Default)]);
    assert_eq!(
        strokes(&styled("@pinshape", DASHED, "$")),
        [of_assembly.clone(), of_part, of_assembly]
    );
}
