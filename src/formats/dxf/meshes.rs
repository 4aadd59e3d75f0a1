//! The flags and codes of a POLYLINE that is a mesh, and of its vertices.

use crate::model::Smoothing;

/// The last row of a polygon mesh is joined to the first.
pub(super) const CLOSED_COLUMNS: i64 = 1;
/// A polygon mesh holds control points, and the vertices that were fitted to them.
pub(super) const SMOOTHED: i64 = 4;
pub(super) const POLYGON_MESH: i64 = 16;
/// The last column of a polygon mesh is joined to the first.
pub(super) const CLOSED_ROWS: i64 = 32;
pub(super) const POLYFACE_MESH: i64 = 64;

/// A flag of a VERTEX that smoothing has made.
pub(super) const FITTED_POINT: i64 = 8;
/// A flag of a VERTEX that only steers the smoothing, and is not drawn.
pub(super) const CONTROL_POINT: i64 = 16;
/// A flag of a VERTEX that is a point of a mesh. Without it, one of a polyface mesh is a face.
pub(super) const HAS_POSITION: i64 = 64;
/// A flag of every VERTEX of a polyface mesh.
pub(super) const OF_POLYFACE: i64 = 128;

/// The values of group 75.
pub(super) const SMOOTHINGS: [(Smoothing, i64); 3] =
    [(Smoothing::Quadratic, 5), (Smoothing::Cubic, 6), (Smoothing::Bezier, 8)];
