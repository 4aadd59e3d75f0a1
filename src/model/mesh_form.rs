//! The kinds of mesh that drawings tell apart.

use super::{Cause, Mesh, Place, Report};
use crate::geometry::{Affine, Vec3};

/// What a [`Mesh`] is beside its polygons, so that a drawing gets it back as it was.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum MeshForm {
    /// Nothing is known. A writer takes the form that suits it best.
    #[default]
    Free,
    /// One loose triangle or quadrilateral.
    Face,
    /// Triangles and quadrilaterals, each with a colour and visible edges of its own.
    Polygons,
    /// The vertices stand row after row, and a quadrilateral joins each four neighbours.
    Grid {
        /// The number of rows, two or more. Each has two vertices or more.
        rows: u32,
        /// Whether the last row is joined to the first, and whether the last column is.
        closed: [bool; 2],
        /// The surface that the vertices sample, if the grid is smoothed.
        net: Option<ControlNet>,
    },
    /// The control mesh of a subdivision surface.
    Subdivision {
        /// How often it is subdivided for display. At 0 it shows as it is.
        level: u32,
        /// The edges that resist smoothing.
        creases: Vec<Crease>,
    },
}

/// The control points of a smoothed [grid](MeshForm::Grid).
#[derive(Clone, Debug, PartialEq)]
pub struct ControlNet {
    /// The kind of surface.
    pub smoothing: Smoothing,
    /// The number of rows.
    pub rows: u32,
    /// The points, row after row.
    pub points: Vec<Vec3>,
}

/// The kind of surface over a [`ControlNet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoothing {
    /// A uniform B-spline of degree 2.
    Quadratic,
    /// A uniform B-spline of degree 3.
    Cubic,
    /// One Bézier patch.
    Bezier,
}

/// An edge of a [subdivision mesh](MeshForm::Subdivision) that stays sharp.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crease {
    /// Its two vertices.
    pub ends: [u32; 2],
    /// The last level at which it is sharp. Below zero it is sharp at every level.
    pub sharpness: f64,
}

impl Mesh {
    /// Reports a mesh that shows smoothed, for a target that gets only its polygons.
    pub(crate) fn note_lost_smoothing(&self, place: Place, report: &mut Report) {
        if matches!(self.form, MeshForm::Subdivision { level: 1.., .. }) {
            let reason = "a smoothed mesh goes as its control mesh; only DXF from R2010 smooths it";
            report.not_carried(Cause::TargetLacks, "smoothing", place, reason);
        }
    }
}

impl MeshForm {
    pub(super) fn transform(&mut self, map: &Affine) {
        if let MeshForm::Grid { net: Some(net), .. } = self {
            net.points.iter_mut().for_each(|point| *point = map.transform_point3(*point));
        }
    }

    /// Whether `mesh` can have this form.
    pub(super) fn fits(&self, mesh: &Mesh) -> bool {
        let is_grid = |points: &[Vec3], rows: u32| {
            let rows = rows as usize;
            rows >= 2 && points.len() >= 2 * rows && points.len().is_multiple_of(rows)
        };
        match self {
            MeshForm::Free => true,
            MeshForm::Face => mesh.ends.len() == 1 && mesh.corners.len() <= 4,
            MeshForm::Polygons => mesh.ranges().all(|range| range.len() <= 4),
            MeshForm::Grid { rows, net, .. } => {
                is_grid(&mesh.vertices, *rows)
                    && net.as_ref().is_none_or(|net| {
                        is_grid(&net.points, net.rows) && net.points.iter().all(|p| p.is_finite())
                    })
            }
            MeshForm::Subdivision { creases, .. } => creases.iter().all(|crease| {
                crease.sharpness.is_finite()
                    && crease.ends.iter().all(|&end| (end as usize) < mesh.vertices.len())
            }),
        }
    }
}
