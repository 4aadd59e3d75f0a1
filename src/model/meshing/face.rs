//! The triangles of one face, between the points that its edges have.
//!
//! Chords may cross where the edges do not, or be too long for the surface. The face then asks for
//! those chords to be halved, and is meshed again. Where that no longer helps, the edges themselves
//! cross, by the accuracy of their file: the corners that matter least are left out of the
//! triangulation, and joined to it afterwards by thin triangles.

use super::edges::Chord;
use super::layout::{Curved, Layout};
use super::outline::{Course, Outline};
use crate::geometry::meshing::{
    Chords, Corner, Segment, Triangulation, distance_to_chord, fill_gaps, refine,
};
use crate::geometry::{Frame, GeometryError, Vec3};
use crate::model::Face;

/// A chord that crosses or strays is halved only while it is longer than this share of the tolerance.
const MIN_CHORD_SHARE: f64 = 0.25;
/// The most times that corners are left out to part a boundary that crosses itself.
const MAX_UNCROSSINGS: usize = 64;
/// The steps to a cell with which the seams of a face are tried, until they are near enough.
const SEAM_DENSITIES: [f64; 6] = [1.0, 1.5, 2.5, 5.0, 12.0, 40.0];
/// Refinement ends after so many times the points that were foreseen, plus [`MIN_POINT_BUDGET`]. A
/// surface that needs more is torn, or has no tangent plane.
const POINT_BUDGET_FACTOR: f64 = 8.0;
const MIN_POINT_BUDGET: f64 = 20_000.0;

/// The triangles of a face, counter-clockwise about its surface's normal.
#[derive(Default)]
pub(super) struct FaceMesh {
    pub(super) points: Vec<Vec3>,
    pub(super) normals: Vec<Vec3>,
    pub(super) triangles: Vec<[u32; 3]>,
    /// The greatest distance measured from the triangles to the surface.
    pub(super) deviation: f64,
    /// The most by which a point of an edge lies off the surface.
    pub(super) gap: f64,
    /// Each edge that the triangles border on, and whether they run against it.
    pub(super) uses: Vec<(usize, bool)>,
}

/// What came of one try.
pub(super) enum Attempt {
    Meshed(FaceMesh),
    /// These chords must be halved first.
    Needs(Vec<Chord>),
    Failed(GeometryError),
}

/// What a face is meshed with.
pub(super) struct FaceMesher<'a> {
    pub(super) edges: &'a [Chords],
    pub(super) tolerance: f64,
    /// Whether the edges may still be changed.
    pub(super) may_ask: bool,
}

impl FaceMesher<'_> {
    pub(super) fn mesh(&self, face: &Face, layout: &Layout<'_>) -> Attempt {
        let made = match layout {
            Layout::Flat { frame, flatness } => self.flat(face, frame, *flatness),
            Layout::Curved(curved) => self.curved(curved, layout.inner_points()),
            Layout::Unplaced => self.sliver(face),
            Layout::Unbounded(why) => Err(Attempt::Failed(why.clone())),
        };
        made.map_or_else(|other| other, Attempt::Meshed)
    }

    fn flat(&self, face: &Face, frame: &Frame, flatness: f64) -> Result<FaceMesh, Attempt> {
        let outline = Outline::flat(face, frame, self.edges);
        if outline.polygons.is_empty() {
            return Err(Attempt::Failed(GeometryError::Degenerate("it has no bounds")));
        }
        let (triangulation, _) = self.triangulate(&outline)?;
        let mut mesh = finish(&outline, &triangulation);
        mesh.deviation = mesh.deviation.max(mesh.gap) + flatness;
        Ok(mesh)
    }

    fn curved(&self, layout: &Curved<'_>, inner_points: f64) -> Result<FaceMesh, Attempt> {
        let chart = layout.chart();
        let budget = (POINT_BUDGET_FACTOR * inner_points + MIN_POINT_BUDGET) as usize;
        let mut densities = SEAM_DENSITIES.into_iter().peekable();
        loop {
            let density = densities.next().unwrap_or(1.0);
            let outline = Outline::curved(layout, &chart, self.edges, density, self.tolerance);
            let (mut triangulation, kept) = self.triangulate(&outline)?;
            let refined = refine(&mut triangulation, &chart, &layout.grid, self.tolerance, budget);
            let coarse = || refined.coarse.iter().map(|&segment| course(&outline, &kept, segment));
            self.ask(coarse(), MIN_CHORD_SHARE * self.tolerance)?;
            if densities.peek().is_none() || !coarse().any(|course| course == Course::Seam) {
                let mut mesh = finish(&outline, &triangulation);
                mesh.deviation = mesh.deviation.max(refined.deviation);
                return Ok(mesh);
            }
        }
    }

    /// A face whose boundary encloses nothing is no loss if that boundary is a slit.
    fn sliver(&self, face: &Face) -> Result<FaceMesh, Attempt> {
        let mut outline = Outline::flat(face, &Frame::XY, self.edges);
        for corner in outline.polygons.iter_mut().flatten() {
            corner.normal = face.surface.normal(face.surface.closest_parameters(corner.point));
            corner.gap = 0.0;
        }
        let mut mesh = FaceMesh::default();
        mesh.close(&outline, &vec![false; outline.polygons.len()]);
        // Edges that are run both ways leave no slit to measure, however much lies between them.
        let has_seam = mesh.uses.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if outline.polygons.is_empty() || has_seam || mesh.deviation > self.tolerance {
            let why = GeometryError::Degenerate("its boundary encloses no part of its surface");
            return Err(Attempt::Failed(why));
        }
        Ok(mesh)
    }

    /// Asks for the chords among `courses` that are longer than `min_length` to be halved.
    fn ask(&self, courses: impl Iterator<Item = Course>, min_length: f64) -> Result<(), Attempt> {
        let chord = |course| {
            let Course::Edge(chord, _) = course else { return None };
            let points = &self.edges[chord.edge].points[chord.index..];
            (self.may_ask && points[0].1.distance(points[1].1) > min_length).then_some(chord)
        };
        let chords: Vec<Chord> = courses.filter_map(chord).collect();
        if chords.is_empty() { Ok(()) } else { Err(Attempt::Needs(chords)) }
    }

    /// The triangulation of an outline, and the corners of it that were kept, unless all were.
    fn triangulate(&self, outline: &Outline) -> Result<(Triangulation, Kept), Attempt> {
        // Two chords between the same points enclose nothing, though their edges may.
        let is_bent = |course: &Course| matches!(course, Course::Edge(chord, _) if self.edges[chord.edge].is_bent);
        let thin = outline.courses.iter().filter(|courses| courses.len() < 3).flatten();
        self.ask(thin.copied().filter(is_bent), 0.0)?;
        let mut made = Triangulation::of(&outline.polygons).map_err(Attempt::Failed)?;
        if made.crossings.is_empty() {
            return Ok((made, None));
        }
        let crossing = made.crossings.iter().flatten().map(|&at| course(outline, &None, at));
        self.ask(crossing, MIN_CHORD_SHARE * self.tolerance)?;
        let mut kept: Vec<Vec<usize>> =
            outline.polygons.iter().map(|polygon| (0..polygon.len()).collect()).collect();
        for _ in 0..MAX_UNCROSSINGS {
            uncross(outline, &made.crossings, &mut kept);
            let polygons: Vec<Vec<Corner>> = (kept.iter().zip(&outline.polygons))
                .map(|(kept, polygon)| kept.iter().map(|&corner| polygon[corner]).collect())
                .collect();
            made = Triangulation::of(&polygons).map_err(Attempt::Failed)?;
            if made.crossings.is_empty() {
                return Ok((made, Some(kept)));
            }
        }
        Err(Attempt::Failed(GeometryError::Degenerate("its boundary crosses itself")))
    }
}

/// For each polygon, the indices of the corners that were triangulated; `None` if all were.
type Kept = Option<Vec<Vec<usize>>>;

fn course(outline: &Outline, kept: &Kept, Segment { polygon, corner }: Segment) -> Course {
    outline.courses[polygon][kept.as_ref().map_or(corner, |kept| kept[polygon][corner])]
}

/// Leaves out, at each crossing, the one of its four corners that changes the boundary least.
fn uncross(outline: &Outline, crossings: &[[Segment; 2]], kept: &mut [Vec<usize>]) {
    let shift = |&Segment { polygon, corner }: &Segment| {
        let kept = &kept[polygon];
        let [before, own, after] = [kept.len() - 1, 0, 1]
            .map(|offset| outline.polygons[polygon][kept[(corner + offset) % kept.len()]].point);
        distance_to_chord(own, [before, after])
    };
    let least = |crossing: &[Segment; 2]| {
        let ends = crossing.iter().flat_map(|&start| {
            [start, Segment { corner: (start.corner + 1) % kept[start.polygon].len(), ..start }]
        });
        ends.min_by(|a, b| shift(a).total_cmp(&shift(b)))
    };
    let mut dropped: Vec<Segment> = crossings.iter().filter_map(least).collect();
    dropped.sort_unstable();
    dropped.dedup();
    dropped.iter().rev().for_each(|at| _ = kept[at.polygon].remove(at.corner));
}

/// The triangles of a triangulation, closed against its whole outline.
fn finish(outline: &Outline, triangulation: &Triangulation) -> FaceMesh {
    let mut mesh =
        FaceMesh { triangles: triangulation.triangles().collect(), ..FaceMesh::default() };
    triangulation.corners().for_each(|corner| mesh.push(&corner));
    let corners: usize = outline.polygons.iter().map(Vec::len).sum();
    let is_whole = triangulation.is_plain && triangulation.boundary_corners == corners;
    if is_whole && !outline.courses.iter().flatten().any(|&course| course == Course::Seam) {
        mesh.note_uses(outline, &triangulation.is_backwards);
    } else {
        mesh.close(outline, &triangulation.is_backwards);
    }
    mesh
}

impl FaceMesh {
    fn push(&mut self, corner: &Corner) {
        self.points.push(corner.point);
        self.normals.push(corner.normal);
        self.gap = self.gap.max(corner.gap);
    }

    fn note_uses(&mut self, outline: &Outline, is_backwards: &[bool]) {
        for (courses, &is_backwards) in outline.courses.iter().zip(is_backwards) {
            self.uses.extend(courses.iter().filter_map(|course| match *course {
                Course::Edge(chord, is_against) => Some((chord.edge, is_against != is_backwards)),
                _ => None,
            }));
        }
        self.uses.sort_unstable();
        self.uses.dedup();
    }

    /// Fills the slits between the triangles and the outline.
    fn close(&mut self, outline: &Outline, is_backwards: &[bool]) {
        let mut boundary = Vec::new();
        for (index, polygon) in outline.polygons.iter().enumerate() {
            let first = self.points.len();
            polygon.iter().for_each(|corner| self.push(corner));
            let is_shared = |&corner: &usize| outline.courses[index][corner] != Course::Seam;
            boundary.extend((0..polygon.len()).filter(is_shared).map(|corner| {
                let [from, to] =
                    [corner, (corner + 1) % polygon.len()].map(|at| (first + at) as u32);
                if is_backwards[index] { [to, from] } else { [from, to] }
            }));
        }
        self.deviation = fill_gaps(&self.points, &mut self.triangles, &boundary);
        self.note_uses(outline, is_backwards);
    }
}
