//! Meshes.

use super::Element;
use crate::model::{ControlNet, Crease, Mesh, MeshForm, Result, Smoothing};

const FORMS: &[(&str, MeshForm)] = &[
    ("free", MeshForm::Free),
    ("face", MeshForm::Face),
    ("polygons", MeshForm::Polygons),
    ("grid", MeshForm::Grid { rows: 0, closed: [false; 2], net: None }),
    ("subdivision", MeshForm::Subdivision { level: 0, creases: Vec::new() }),
];
const SMOOTHINGS: &[(&str, Smoothing)] = &[
    ("quadratic", Smoothing::Quadratic),
    ("cubic", Smoothing::Cubic),
    ("bezier", Smoothing::Bezier),
];

pub(in crate::formats::xml) fn mesh(element: &mut impl Element, value: &mut Mesh) -> Result<()> {
    let Mesh { vertices, normals, corners, ends, colors, transparencies, hidden_edges, form } =
        value;
    element.required("vertices", vertices)?;
    element.plain("normals", normals)?;
    element.required("corners", corners)?;
    element.required("ends", ends)?;
    element.plain("colors", colors)?;
    element.plain("transparencies", transparencies)?;
    element.plain("hidden-edges", hidden_edges)?;
    element.variant("form", form, FORMS)?;
    match form {
        MeshForm::Free | MeshForm::Face | MeshForm::Polygons => Ok(()),
        MeshForm::Grid { rows, closed: [rows_closed, columns_closed], net } => {
            element.required("rows", rows)?;
            element.plain("rows-closed", rows_closed)?;
            element.plain("columns-closed", columns_closed)?;
            let blank = ControlNet { smoothing: Smoothing::Cubic, rows: 0, points: Vec::new() };
            element.child("net", net, blank, control_net)
        }
        MeshForm::Subdivision { level, creases } => {
            element.plain("level", level)?;
            element.children("crease", creases, Crease { ends: [0; 2], sharpness: 0.0 }, crease)
        }
    }
}

fn control_net(element: &mut impl Element, value: &mut ControlNet) -> Result<()> {
    let ControlNet { smoothing, rows, points } = value;
    element.variant("smoothing", smoothing, SMOOTHINGS)?;
    element.required("rows", rows)?;
    element.required("vertices", points)
}

fn crease(element: &mut impl Element, value: &mut Crease) -> Result<()> {
    let Crease { ends: [from, to], sharpness } = value;
    element.required("from", from)?;
    element.required("to", to)?;
    element.required("sharpness", sharpness)
}
