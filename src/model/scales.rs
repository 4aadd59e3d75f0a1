//! How large the lengths inside a definition come out in model space.

use super::{Document, Unit};
use crate::geometry::{Mat3, Vec3};

/// For each definition and then model space, the most that one of its units comes to when placed.
pub(crate) fn placed_units(document: &Document) -> Vec<Unit> {
    let mut scales = vec![0.0f64; document.definitions.len()];
    scales.push(1.0);
    for (list, items) in (0..scales.len()).rev().zip(document.item_lists().rev()) {
        for item in items {
            if let Some(instance) = item.shape.instance() {
                let scale = scales[list] * stretch(instance.transform.matrix3);
                let most = &mut scales[instance.definition.0 as usize];
                *most = most.max(scale);
            }
        }
    }
    let placed = |scale: f64| Unit::from_millimetres(document.unit.millimetres() * scale);
    scales.into_iter().map(|scale| placed(scale).unwrap_or(document.unit)).collect()
}

/// A bound on the factor by which `map` lengthens a vector; exact unless it shears. It is Gershgorin's
/// bound on the greatest eigenvalue of the map's Gram matrix.
fn stretch(map: Mat3) -> f64 {
    ((map.transpose() * map).abs() * Vec3::ONE).max_element().sqrt()
}
