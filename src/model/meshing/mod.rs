//! Turning bodies into triangles.
//!
//! Each edge is sampled once, and both its faces take those very points, so the mesh of a solid is
//! closed. The work has four steps.
//!
//! 1. `layout` finds each face in the parameters of its surface, and what it asks of its edges. That
//!    tells the number of triangles before any is made.
//! 2. `edges` samples the edges.
//! 3. `outline` and `face` triangulate each face, with [`geometry::meshing`](crate::geometry::meshing).
//! 4. `assemble` turns the faces outwards, checks that a solid is closed, and joins them.

mod assemble;
mod document;
mod edges;
mod face;
mod layout;
mod outline;
mod plan;

use std::borrow::Cow;

use self::plan::Plan;
use super::{Accuracy, Body, Error, ErrorKind, Limits, Mesh, Note, Place, Report, Result, Unit};
use crate::parallel;

/// Bodies are given to a thread until they have so many faces together. A body with more shares its
/// faces among the threads.
const FACES_PER_CHUNK: usize = 64;
/// So does every body, if there are fewer chunks than these.
const MIN_CHUNKS: usize = 4;

/// Triangles that stand in for faces, and how well they do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Meshed {
    /// Triangles only. Faces share no vertices, but where they meet the points are equal bit for bit.
    pub mesh: Mesh,
    /// The greatest distance measured between the triangles and the faces, in the unit of the
    /// tolerance. It is above that only where edges miss their faces, or where a note says so.
    pub deviation: f64,
    /// The faces that could not be meshed or miss the tolerance, and the solids that are not closed.
    pub notes: Vec<Note>,
}

impl Body {
    /// Triangles within `tolerance` of the faces, and the reverse. The mesh of a solid is closed
    /// and faces outwards. Lengths are taken as millimetres.
    ///
    /// Fails if the body is not [valid](Body::validate), if the tolerance is not above zero, or if
    /// it needs more than the default [`Limits::triangles`].
    ///
    /// ```
    /// use nurbex::model::Shape;
    ///
    /// let (plate, _) = nurbex::read("samples/plate.step", &Default::default())?;
    /// let Shape::Body(body) = &plate.items[0].shape else { panic!("the plate is a body") };
    /// let meshed = body.mesh(0.05)?;
    /// assert!(meshed.deviation <= 0.05 && meshed.notes.is_empty());
    /// assert!(body.mesh(0.005)?.mesh.triangles().count() > meshed.mesh.triangles().count());
    /// # Ok::<(), nurbex::Error>(())
    /// ```
    pub fn mesh(&self, tolerance: f64) -> Result<Meshed> {
        check_tolerance(tolerance)?;
        self.validate()?;
        let limits = Limits::default();
        let accuracy = Accuracy::new(None, Unit::MILLIMETRE, tolerance, &limits);
        let job = Job { body: self, place: Place::Nowhere, accuracy, copies: 1.0 };
        Ok(mesh_all(&[job], 0.0, &limits)?.pop().unwrap_or_default())
    }
}

fn check_tolerance(tolerance: f64) -> Result<()> {
    if tolerance.is_finite() && tolerance > 0.0 {
        Ok(())
    } else {
        Err(Error::new(ErrorKind::Usage, "the tolerance must be above zero"))
    }
}

/// A valid body that is to be meshed.
struct Job<'a> {
    body: &'a Body,
    place: Place,
    accuracy: Accuracy,
    /// How often its triangles count against the limit.
    copies: f64,
}

/// Meshes each body, unless all their triangles and `given` more would pass the limit.
fn mesh_all(jobs: &[Job<'_>], given: f64, limits: &Limits) -> Result<Vec<Meshed>> {
    let bodies: Vec<Cow<'_, Body>> = jobs.iter().map(with_outlines).collect();
    let schedule = Schedule::of(jobs);
    let plans = schedule.run(|index, chunk| Plan::of(&bodies[index], &jobs[index].accuracy, chunk));
    let foreseen = plans.iter().zip(jobs).map(|(plan, job)| plan.triangles() * job.copies);
    limits.check_triangles(given + foreseen.sum::<f64>())?;
    let meshes = schedule
        .run(|index, _| assemble::assemble(&jobs[index], &bodies[index], plans[index].carry_out()));
    let made = meshes.iter().zip(jobs).map(|(made, job)| made.mesh.ends.len() as f64 * job.copies);
    limits.check_triangles(given + made.sum::<f64>())?;
    Ok(meshes)
}

/// The body, with the border of its surface for each face that has no edge and needs one.
fn with_outlines<'a>(job: &Job<'a>) -> Cow<'a, Body> {
    let mut body = Cow::Borrowed(job.body);
    if job.body.faces().any(|face| face.coedges().next().is_none() && !face.surface.is_analytic()) {
        // Such a border is exact, and a face that gets none is reported when it is meshed.
        body.to_mut().outline_whole_faces(&job.accuracy, &mut Report::default());
    }
    body
}

/// How bodies are shared among threads. The results do not depend on it.
struct Schedule {
    /// The bodies that one thread meshes alone, in chunks.
    chunks: Vec<Vec<usize>>,
    /// The bodies whose faces all threads work on.
    large: Vec<usize>,
}

impl Schedule {
    fn of(jobs: &[Job<'_>]) -> Schedule {
        let faces = |index: usize| jobs[index].body.shells.iter().map(|s| s.faces.len()).sum();
        let (small, large): (Vec<usize>, Vec<usize>) =
            (0..jobs.len()).partition(|&index| FACES_PER_CHUNK >= faces(index));
        let starts =
            parallel::chunk_starts(small.iter().map(|&index| faces(index)), FACES_PER_CHUNK);
        if starts.len() <= MIN_CHUNKS {
            return Schedule { chunks: Vec::new(), large: (0..jobs.len()).collect() };
        }
        let chunks = starts.windows(2).map(|pair| small[pair[0]..pair[1]].to_vec()).collect();
        Schedule { chunks, large }
    }

    /// What `work` gives for each body, in their order. It gets the index of the body, and the
    /// number of its faces that a thread should take at a time.
    fn run<T: Send>(&self, work: impl Fn(usize, usize) -> T + Sync) -> Vec<T> {
        /// Few enough that two heavy faces seldom come to one thread.
        const FACES_AT_A_TIME: usize = 4;
        const ALL_FACES: usize = 1 << 24;
        let alone = |chunk: &Vec<usize>| -> Vec<(usize, T)> {
            chunk.iter().map(|&index| (index, work(index, ALL_FACES))).collect()
        };
        let mut all: Vec<_> = parallel::map(&self.chunks, 1, alone).into_iter().flatten().collect();
        all.extend(self.large.iter().map(|&index| (index, work(index, FACES_AT_A_TIME))));
        all.sort_by_key(|done| done.0);
        all.into_iter().map(|done| done.1).collect()
    }
}
