//! The manual: every `sh` block runs, and every link leads somewhere.
#![cfg(all(unix, feature = "cli"))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files_in(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let docs = files_in("docs")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|found| found == "md"));
    docs.chain([Path::new(ROOT).join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The blocks of one page, as one script. `cargo run` stands for the binary that is being tested.
fn script(page: &str) -> String {
    let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    // A fresh machine lacks GNU parallel. `.ci/run` installs it, and sets `CI`.
    let has_parallel = std::env::var_os("CI").is_some()
        || Command::new("parallel")
            .arg("--version")
            .output()
            .is_ok_and(|ran| ran.stdout.starts_with(b"GNU"));
    let blocks = blocks.filter(|block| has_parallel || !block.contains("\nparallel "));
    blocks.collect::<Vec<_>>().join("\n").replace("cargo run --release --", "nurbex")
}

#[test]
fn every_command_runs_as_written() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_nurbex")).parent().unwrap();
    let search_path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut commands = 0;
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("samples")).unwrap();
        for sample in files_in("samples") {
            fs::copy(&sample, folder.path().join("samples").join(sample.file_name().unwrap()))
                .unwrap();
        }
        let script = script(&page);
        commands += script.matches("nurbex ").count();
        let ran = Command::new("bash")
            .args(["-exc", &script])
            .current_dir(folder.path())
            .env("PATH", &search_path)
            .output()
            .unwrap();
        assert!(
            ran.status.success(),
            "{}:\n{}",
            path.display(),
            String::from_utf8_lossy(&ran.stderr)
        );
    }
    assert!(commands > 30, "only {commands} commands were found");
}

#[test]
fn every_link_leads_to_a_file_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(Path::new(ROOT).join("README.md")).unwrap();
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
        let name = path.file_name().unwrap().to_string_lossy();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name})")), "{name}");
    }
}

/// The folders of `src`, each of which may use only those before it.
const LAYERS: [&str; 5] = ["geometry", "model", "formats", "passes", "audit"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let below = |path: PathBuf| if path.is_dir() { sources(&path) } else { vec![path] };
    fs::read_dir(folder).unwrap().flat_map(|entry| below(entry.unwrap().path())).collect()
}

/// The first name after each `crate::`, outside comments. A group in braces gives an empty one.
fn modules_used(code: &str) -> impl Iterator<Item = &str> {
    let first = |rest: &'_ str| rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap();
    code.split("crate::").skip(1).map(move |rest| &rest[..first(rest)])
}

#[test]
fn folders_use_only_what_the_architecture_page_allows() {
    let src = Path::new(ROOT).join("src");
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert!(rows.take(LAYERS.len()).eq(LAYERS));
    let formats = ["dxf", "iges", "step", "stl", "svg", "xml"];
    for (index, layer) in LAYERS.iter().enumerate() {
        for path in sources(&src.join(layer)) {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            let code = lines.collect::<Vec<_>>().join("\n");
            for used in modules_used(&code) {
                let is_allowed = used == "parallel" || LAYERS[..=index].contains(&used);
                assert!(is_allowed, "{} uses crate::{used}", path.display());
            }
            let is_own = |format: &&str| path.starts_with(src.join("formats").join(format));
            for other in formats.iter().filter(|f| formats.iter().any(is_own) && !is_own(f)) {
                for way in [format!("formats::{other}"), format!("super::{other}")] {
                    assert!(!code.contains(&way), "{} uses {other}", path.display());
                }
            }
        }
    }
}
