//! IGES. The inputs are spelled out here, and the expected values are worked from the standard.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/shapes.rs"]
mod shapes;

mod assemblies;
mod curves;
mod damage;
mod gaps;
mod pens;
mod rounding;
mod saved;
mod solids;
mod structure;
mod surfaces;
mod trimmed;
mod unknown;
mod writing;

use nurbex::geometry::Curve;
use nurbex::model::Document;

/// The global section with the given scale, unit flag and unit name.
fn global(scale_and_unit: &str) -> String {
    let time = "15H20240101.120000";
    format!(
        "1H,,1H;,4Hpart,4Hpart,4Htest,1H1,32,38,6,308,15,4Hpart,{scale_and_unit},1,1.,{time},1.E-6,0.,,,11,0;"
    )
}

/// Text in lines of `width`, broken after a comma where there is one.
fn wrapped(mut text: &str, width: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while text.len() > width {
        let (line, rest) = text.split_at(text[..width].rfind(',').map_or(width, |comma| comma + 1));
        lines.push(line);
        text = rest;
    }
    lines.push(text);
    lines
}

/// The entities of [`file_with`], each parted at its first blank.
fn heads_and_fields(entities: &str) -> Vec<(&str, &str)> {
    let entities = entities.lines().flat_map(|line| line.split(" | ")).map(str::trim);
    entities.filter_map(|entity| entity.split_once(' ')).collect()
}

/// A file of entities, one to a line or between ` | `, each as `name=type/form:key=value parameters`.
/// Only the type is needed; `@name` is a pointer. The keys are `matrix`, `level`, `color`, `font`,
/// `weight`, `view`, `status` and `label`.
fn file_with(global: &str, entities: &str) -> String {
    let entities = heads_and_fields(entities);
    let resolve = |field: &str| match field.split_once('@') {
        Some((sign, name)) => {
            let index = entities.iter().position(|(head, _)| head.starts_with(&format!("{name}=")));
            format!("{sign}{}", 2 * index.expect(name) + 1)
        }
        None => field.to_owned(),
    };
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for (head, fields) in &entities {
        let kind = head.split(':').next().unwrap().rsplit('=').next().unwrap();
        let (kind, form) = kind.split_once('/').unwrap_or((kind, "0"));
        let key = |key: &str| {
            head.split(':').skip(1).find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
        };
        let [matrix, level, color, font, weight, view] =
            ["matrix", "level", "color", "font", "weight", "view"]
                .map(|name| resolve(key(name).unwrap_or("0")));
        let (status, label) = (key("status").unwrap_or("00000000"), key("label").unwrap_or(""));
        let text =
            format!("{kind},{};", fields.split(',').map(resolve).collect::<Vec<_>>().join(","));
        let (lines, number, first) =
            (wrapped(&text, 64), directory.len() + 1, parameters.len() + 1);
        let count = lines.len();
        directory.push(format!(
            "{kind:>8}{first:8}{0:8}{font:>8}{level:>8}{view:>8}{matrix:>8}{0:8}{status:>8}",
            0
        ));
        directory
            .push(format!("{kind:>8}{weight:>8}{color:>8}{count:8}{form:>8}{label:>24}{0:8}", 0));
        parameters.extend(lines.iter().map(|line| format!("{line:64}{number:8}")));
    }
    let global: Vec<String> = wrapped(global, 72).into_iter().map(str::to_owned).collect();
    let counts =
        format!("S{:7}G{:7}D{:7}P{:7}", 1, global.len(), directory.len(), parameters.len());
    let sections = [vec![String::new()], global, directory, parameters, vec![counts]];
    let mut text = String::new();
    for (letter, lines) in "SGDPT".chars().zip(sections) {
        for (line, number) in lines.iter().zip(1..) {
            text += &format!("{line:72}{letter}{number:7}\n");
        }
    }
    text
}

/// [`file_with`] in millimetres.
fn file(entities: &str) -> String {
    file_with(&global("1.,2,2HMM"), entities)
}

/// The document of entities that are read without a note.
#[track_caller]
fn document(entities: &str) -> Document {
    shapes::exactly(file(entities))
}

#[track_caller]
fn curve(entities: &str) -> Curve {
    shapes::only_curve(&document(entities))
}

/// A quarter turn about Z, and then 10 along X.
const TURN: &str = "turn=124 0,-1,0,10,1,0,0,0,0,0,1,0";
