//! The signed volume that faces enclose.
//!
//! By the divergence theorem, the volume within a closed shell is a third of the flux of the
//! position vector through its faces. The share of one face is the signed volume of the cone from
//! the origin over it. The origin, or apex, is put in the middle of the shell, so that the cones
//! are small and their sum loses few digits.

use super::radial::is_fold;
use crate::geometry::trimming::{Integrand, Precision};
use crate::geometry::{Bounds, Vec3};
use crate::model::{Accuracy, Body, Face, Shell};

/// A volume below this share of its faces' cones is the rounding of their sum.
const ROUNDING_SHARE: f64 = 1e-9;
/// The same for a flat shell, whose cones are all empty, as a share of the cube of its size.
const ROUNDING_OF_SIZE: f64 = 1e-12;
/// The cone of a curved face is taken roughly, and is good to this share.
const SAMPLING_SHARE: f64 = 1e-2;

/// The cone from a fixed apex over one face.
#[derive(Clone, Copy)]
pub(super) struct Cone {
    /// Negative if the face points towards the apex.
    pub(super) volume: f64,
    /// The box around the face.
    pub(super) bounds: Bounds,
    /// Whether the face lies to the right of its loops, because its file gave it the wrong sense.
    pub(super) is_against_loops: bool,
}

impl Cone {
    /// `None` if the boundary of the face encloses nothing.
    pub(super) fn over(body: &Body, face: &Face, apex: Vec3, accuracy: &Accuracy) -> Option<Cone> {
        body.on_regions(face, accuracy, |trimmed| {
            let integrand = Integrand::about(apex, Precision::ROUGH);
            let flux = trimmed.chart.flux(&trimmed.curves, &trimmed.regions, &integrand);
            Cone {
                volume: if face.reversed { -flux.moments.volume } else { flux.moments.volume },
                bounds: flux.bounds,
                is_against_loops: trimmed.is_against_loops,
            }
        })
    }

    /// The volume if the face points the way that its loops say.
    pub(super) fn volume_by_loops(&self) -> f64 {
        if self.is_against_loops { -self.volume } else { self.volume }
    }
}

/// The cones over the faces of a shell, from the middle of its edges.
pub(super) fn cones(body: &Body, shell: &Shell, accuracy: &Accuracy) -> Option<Vec<Cone>> {
    let apex = body.middle(&shell.faces);
    shell.faces.iter().map(|face| Cone::over(body, face, apex, accuracy)).collect()
}

/// What a closed shell encloses.
#[derive(Clone, Copy)]
pub(super) struct EnclosedVolume {
    /// Negative if the loops of its faces say that they point inwards. Good to about a per cent.
    pub(super) volume: f64,
    pub(super) bounds: Bounds,
}

impl EnclosedVolume {
    /// `None` if the shell has no volume, as when its faces lie on each other within `gap`.
    pub(super) fn of(
        body: &Body,
        shell: &Shell,
        cones: &[Cone],
        gap: f64,
    ) -> Option<EnclosedVolume> {
        let volume: f64 = cones.iter().map(Cone::volume_by_loops).sum();
        let scale: f64 = cones.iter().map(|cone| cone.volume.abs()).sum();
        let bounds = cones.iter().fold(Bounds::EMPTY, |all, cone| all.union(&cone.bounds));
        let size = bounds.diagonal();
        let rounding = (ROUNDING_SHARE * scale).max(ROUNDING_OF_SIZE * size.powi(3));
        // A thin wall may hold as little as the measurement errs by, but it has a rim and no fold.
        let error = (SAMPLING_SHARE * scale).max(gap * size * size);
        let is_empty =
            volume.abs() <= rounding || (volume.abs() <= error && is_folded(body, shell));
        (volume.is_finite() && !is_empty).then_some(EnclosedVolume { volume, bounds })
    }
}

/// Whether the shell turns back onto itself at some edge.
fn is_folded(body: &Body, shell: &Shell) -> bool {
    let mut uses: Vec<_> = (shell.faces.iter())
        .flat_map(|face| face.coedges().map(move |coedge| (coedge, face)))
        .collect();
    uses.sort_by_key(|(coedge, _)| coedge.edge);
    uses.chunk_by(|a, b| a.0.edge == b.0.edge).any(|uses| is_fold(body, uses))
}
