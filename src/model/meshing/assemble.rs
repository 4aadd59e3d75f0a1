//! From the triangles of a body's faces to one mesh that faces outwards, with an account of it.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::face::FaceMesh;
use super::plan::Parts;
use super::{Job, Meshed};
use crate::geometry::meshing::point_key;
use crate::geometry::union_find::ParityUnionFind;
use crate::geometry::{NOISE, Vec3};
use crate::model::{Body, Cause, Color, Face, Fault, Mesh, Report};

pub(super) fn assemble(job: &Job<'_>, body: &Body, (made, edges): Parts) -> Meshed {
    let accuracy = &job.accuracy;
    let mut report = Report::default();
    let mut deviation = 0.0f64;
    let mut meshes = Vec::with_capacity(made.len());
    for (face, mesh) in body.faces().zip(made) {
        let mesh = mesh.unwrap_or_else(|why| {
            report.not_carried(
                why.cause(),
                "face",
                face.place,
                format!("it cannot be meshed: {why}"),
            );
            FaceMesh::default()
        });
        let chords = mesh.uses.iter().map(|&(edge, _)| &edges[edge]);
        let own = chords.clone().map(|chords| chords.deviation).fold(mesh.deviation, f64::max);
        let gap = chords.map(|chords| chords.gap).fold(mesh.gap, f64::max);
        // The file's own gaps are no fault of the mesh, and the reader has told of the wide ones.
        if own > accuracy.tolerance + gap.min(accuracy.excused_gap) {
            let (cause, reason) = if own <= accuracy.tolerance + gap {
                (Cause::Gap, "its edges miss it by more than the tolerance of its mesh")
            } else {
                (Cause::Fitted, "its mesh does not reach the tolerance")
            };
            let millimetres = own * accuracy.unit.millimetres();
            report.approximated(cause, "face", face.place, reason, millimetres, false);
        }
        deviation = deviation.max(own);
        meshes.push(mesh);
    }
    let mut is_turned = senses(body, &meshes);
    if body.solid {
        check_shells(job, body, &meshes, &mut is_turned, &mut report);
    }
    let mut mesh = Mesh::default();
    let has_colors = body.faces().any(|face| face.color != Color::ByLayer);
    let has_transparency = body.has_transparency();
    for ((face, part), is_turned) in body.faces().zip(&meshes).zip(is_turned) {
        append(&mut mesh, part, is_turned);
        if has_colors {
            mesh.colors.resize(mesh.ends.len(), face.color);
        }
        if has_transparency {
            mesh.transparencies.resize(mesh.ends.len(), face.transparency);
        }
    }
    let size = body.vertices.iter().map(|vertex| vertex.abs().max_element()).fold(0.0, f64::max);
    let deviation = if deviation > NOISE * size { deviation } else { 0.0 };
    Meshed { mesh, deviation, notes: report.notes }
}

/// For each face, whether its triangles must be turned over. That is what the face says, unless it
/// disagrees with most of the faces that it is joined to.
fn senses(body: &Body, meshes: &[FaceMesh]) -> Vec<bool> {
    let stated: Vec<bool> = body.faces().map(|face: &Face| face.reversed).collect();
    let mut uses: Vec<(usize, usize, bool)> = Vec::new();
    for (face, mesh) in meshes.iter().enumerate() {
        uses.extend(mesh.uses.iter().map(|&(edge, against)| (edge, face, against != stated[face])));
    }
    uses.sort_unstable();
    let mut sets = ParityUnionFind::new(meshes.len());
    for pair in uses.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses.len() == 2) {
        sets.join(pair[0].1, pair[1].1, pair[0].2 == pair[1].2);
    }
    let found: Vec<(usize, bool)> = (0..meshes.len()).map(|face| sets.find(face)).collect();
    let mut leads = vec![0i64; meshes.len()];
    found.iter().for_each(|&(root, is_opposite)| leads[root] += if is_opposite { -1 } else { 1 });
    let sense = |(stated, (root, is_opposite)): (bool, (usize, bool))| {
        stated != (is_opposite != (leads[root] < 0))
    };
    stated.into_iter().zip(found).map(sense).collect()
}

/// Turns each shell of a solid that is inside out, and reports it if the mesh is not closed.
fn check_shells(
    job: &Job<'_>,
    body: &Body,
    meshes: &[FaceMesh],
    is_turned: &mut [bool],
    report: &mut Report,
) {
    let origin = meshes.iter().find_map(|mesh| mesh.points.first().copied()).unwrap_or(Vec3::ZERO);
    let mut first = 0;
    let mut all_borders = 0u64;
    for (index, shell) in body.shells.iter().enumerate() {
        let faces = first..first + shell.faces.len();
        first = faces.end;
        let mut volume = 0.0;
        let mut border = 0u64;
        for face in faces.clone() {
            let own = border_hash(&meshes[face]);
            border = border.wrapping_add(if is_turned[face] { own.wrapping_neg() } else { own });
            volume += cone_volume(&meshes[face], origin) * if is_turned[face] { -1.0 } else { 1.0 };
        }
        all_borders = all_borders.wrapping_add(border);
        // A void points inwards.
        if border == 0 && volume * if index == 0 { 1.0 } else { -1.0 } < 0.0 {
            is_turned[faces].iter_mut().for_each(|is_turned| *is_turned = !*is_turned);
            report.warn(
                Cause::NotSolid,
                job.place,
                "a solid had a shell inside out, which was turned",
            );
        }
    }
    if all_borders != 0 {
        let reason = "its faces do not close, so neither does its mesh";
        report.not_carried(Cause::NotSolid, "solid", job.place, reason).flag("--sew");
    }
}

/// A sum over the sides of the triangles in which the two directions of a side cancel. So it is zero
/// for a closed mesh, and for any other only by a remote chance.
fn border_hash(mesh: &FaceMesh) -> u64 {
    let hash = |salt: u8, point: Vec3| {
        FxBuildHasher.hash_one(FxBuildHasher.hash_one((salt, point_key(point))))
    };
    let hashes: Vec<[u64; 2]> =
        mesh.points.iter().map(|&point| [hash(1, point), hash(2, point)]).collect();
    let side = |from: u32, to: u32| {
        let [from, to] = [hashes[from as usize], hashes[to as usize]];
        from[0].wrapping_mul(to[1]).wrapping_sub(from[1].wrapping_mul(to[0]))
    };
    let sides = mesh.triangles.iter().flat_map(|&[a, b, c]| [side(a, b), side(b, c), side(c, a)]);
    sides.fold(0, u64::wrapping_add)
}

/// Six times the signed volume between the triangles and `apex`.
fn cone_volume(mesh: &FaceMesh, apex: Vec3) -> f64 {
    let of = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|corner| mesh.points[corner as usize] - apex);
        a.dot(b.cross(c))
    };
    mesh.triangles.iter().map(of).sum()
}

/// Appends the triangles of a face, and those of its points that they use.
fn append(mesh: &mut Mesh, part: &FaceMesh, is_turned: bool) {
    let mut numbers = vec![u32::MAX; part.points.len()];
    for &[a, b, c] in &part.triangles {
        let triangle = if is_turned { [a, c, b] } else { [a, b, c] }.map(|corner| corner as usize);
        for corner in triangle {
            if numbers[corner] == u32::MAX {
                numbers[corner] = mesh.vertices.len() as u32;
                mesh.vertices.push(part.points[corner] + 0.0);
                let own = part.normals[corner] * if is_turned { -1.0 } else { 1.0 };
                // Where the surface has no normal, that of a triangle stands in.
                let [a, b, c] = triangle.map(|corner| part.points[corner]);
                let flat = || (b - a).cross(c - a).normalize_or(Vec3::Z);
                mesh.normals.push(if own.is_normalized() { own } else { flat() });
            }
        }
        mesh.push_polygon(triangle.map(|corner| numbers[corner]));
    }
}
