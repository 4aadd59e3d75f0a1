//! `info --measure` and `compare`, as a user runs them.

use std::f64::consts::PI;
use std::path::Path;

use nurbex::Format;
use nurbex::geometry::{Affine, Vec3};
use serde_json::{Value, json};

use crate::common::{self, document_of, nurbex, sample};
use crate::solids::{block, drilled, placed};

const MANUAL: &str = include_str!("../../docs/measuring.md");

fn json_of(output: &std::process::Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap()
}

fn compare(a: &Path, b: &Path) -> assert_cmd::Command {
    let mut command = nurbex();
    command.arg("compare").args([a, b]);
    command
}

#[test]
fn info_measures_only_when_asked() {
    let file =
        common::write(&document_of([drilled([20.0, 10.0, 2.0], [10.0, 5.0], 2.0)]), Format::Step);
    let info = |flags: &[&str]| {
        nurbex().args(["info", "-"]).args(flags).write_stdin(file.clone()).unwrap()
    };
    let measured = json_of(&info(&["--json", "--measure"]));
    assert!((measured["volume"].as_f64().unwrap() - (400.0 - 8.0 * PI)).abs() < 1e-6);
    assert_eq!(measured["length"], 0.0);
    assert!(json_of(&info(&["--json"])).get("volume").is_none());
    let text = String::from_utf8(info(&["--measure"]).stdout).unwrap();
    assert!(
        text.contains("area      520 mm²\nvolume    374.8673 mm³\ncentroid  10, 5, 1 mm\n"),
        "{text}"
    );
}

#[test]
fn compare_ends_with_its_verdict_and_is_the_same_on_any_threads() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b] = ["a.step", "b.igs"].map(|name| folder.path().join(name));
    let row: Vec<_> =
        (0..20).map(|i| Affine::from_translation(Vec3::X * f64::from(i * 30))).collect();
    let size = [20.0, 10.0, 0.1];
    std::fs::write(&a, common::write(&placed(block(size), &row), Format::Step)).unwrap();
    let holed = placed(drilled(size, [4.0, 3.0], 0.5), &row);
    std::fs::write(&b, common::write(&holed, Format::Iges)).unwrap();

    let [one, many] = ["1", "3"].map(|threads| {
        compare(&a, &b).arg("--json").env("RAYON_NUM_THREADS", threads).output().unwrap()
    });
    assert_eq!((one.status.code(), &one.stdout), (Some(3), &many.stdout));
    let found = json_of(&one);
    assert!((found["distance_mm"].as_f64().unwrap() - 0.5).abs() < 1e-3);
    assert_eq!((&found["on"], &found["a"]["entity"]), (&json!("a"), &json!("face")));
    assert_eq!(found["differences"], json!(["area", "volume"]));
    for key in
        [&found, &found["a"]].into_iter().flat_map(|object| object.as_object().unwrap().keys())
    {
        assert!(MANUAL.contains(&format!("`{key}`")), "docs/measuring.md lacks `{key}`");
    }
    compare(&a, &b).args(["--tolerance", "0.03in"]).assert().code(0);
    compare(&a, &folder.path().join("absent.step")).assert().code(1);
    compare(Path::new("-"), Path::new("-")).assert().code(2);
}

#[test]
fn compare_says_what_it_left_out() {
    let drawing = sample("bracket.dxf");
    let text = String::from_utf8(compare(&drawing, &drawing).unwrap().stdout).unwrap();
    assert!(text.contains("0 mm, within") && text.contains("not compared: 1 text"), "{text}");
}
