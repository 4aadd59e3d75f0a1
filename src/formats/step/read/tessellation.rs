//! The tessellated geometry of AP242, as meshes.
//!
//! A face names a list of coordinates, which others may share. Its triangles count from 1 in its
//! `pnindex`, which picks from that list, or in the list itself if the index is empty. It has no
//! normal, one for all, or one for each entry of the index.

use std::rc::Rc;

use super::geometry::GeometryReader;
use super::kinds::is_tessellated_body;
use super::presentation::{Appearance, BodyAppearance, Cascade};
use crate::formats::numbering::Numbering;
use crate::formats::step::syntax::{Entity, Parameters};
use crate::geometry::{Vec3, unit};
use crate::model::{Cause, Mesh, Result};

/// Reading so many points or triangles counts as one entity against the limits.
const TRIPLES_PER_ENTITY: usize = 32;
/// The entities that only gather other tessellated items.
const GROUPS: [&str; 3] = ["TESSELLATED_SOLID", "TESSELLATED_SHELL", "TESSELLATED_GEOMETRIC_SET"];
/// Each entity that holds triangles, and whether they come in strips and fans.
const PATCHES: [(&str, bool); 4] = [
    ("TRIANGULATED_FACE", false),
    ("COMPLEX_TRIANGULATED_FACE", true),
    ("TRIANGULATED_SURFACE_SET", false),
    ("COMPLEX_TRIANGULATED_SURFACE_SET", true),
];

/// A mesh that is being gathered from its faces.
struct Gathered {
    mesh: Mesh,
    appearance: BodyAppearance,
}

impl GeometryReader<'_, '_> {
    /// A tessellated item as one mesh, and its appearance as a whole.
    pub(super) fn mesh(
        &mut self,
        entity: Entity<'_>,
        cascade: Cascade,
    ) -> Result<(Mesh, Appearance)> {
        let mut all =
            Gathered { mesh: Mesh::default(), appearance: BodyAppearance::new(cascade.shown) };
        self.gather(entity, cascade, &mut all)?;
        let Gathered { mut mesh, appearance } = all;
        if mesh.normals.len() != mesh.vertices.len() {
            mesh.normals = Vec::new();
        }
        mesh.drop_blank_lists();
        mesh.drop_collapsed();
        if mesh.ends.is_empty() {
            return Err(entity.fault("it has no triangle that can be read"));
        }
        mesh.validate().map_err(|why| entity.fault(why))?;
        // Programs differ in how they wind strips, and some ignore the sense of a face.
        if entity.is("TESSELLATED_SOLID") {
            mesh.orient();
            if !mesh.is_closed() {
                let message = "the triangles of a tessellated solid do not close";
                self.reading.report.warn(Cause::NotSolid, entity.place(), message);
            }
        }
        Ok((mesh, appearance.finish(&mut self.lost_appearance)))
    }

    fn gather(&mut self, entity: Entity<'_>, cascade: Cascade, all: &mut Gathered) -> Result<()> {
        let first = all.mesh.vertices.len();
        if let Some(group) = GROUPS.into_iter().find(|group| entity.is(group)) {
            for member in entity.attributes_of(group, 1)?.collect(Parameters::entity)? {
                // The edges and vertices of a body only bound its faces.
                let is_bound = member.kind.ends_with("_EDGE") || member.kind.ends_with("_VERTEX");
                if is_bound && is_tessellated_body(group) {
                    continue;
                }
                let inner = self.member(cascade, member);
                if let Err(error) = self.nested(member, |reader| reader.gather(member, inner, all))
                {
                    self.reading.report.lost(member.kind.to_owned(), member.place(), error)?;
                }
            }
        } else {
            let patch = self.patch(entity)?;
            let (color, transparency) = all.appearance.paint(cascade.shown, false);
            let mesh = &mut all.mesh;
            for triangle in patch.polygons() {
                mesh.push_polygon(triangle.iter().map(|corner| first as u32 + corner));
                mesh.colors.push(color);
                mesh.transparencies.push(transparency);
            }
            mesh.vertices.extend(patch.vertices);
            mesh.normals.extend(patch.normals);
        }
        if let Some(mut fields) = entity.part("REPOSITIONED_TESSELLATED_ITEM") {
            let frame = fields.entity().and_then(|frame| self.scale.oriented_frame(frame));
            let mesh = &mut all.mesh;
            // Without its place the item must not stay where it is.
            let map = frame.inspect_err(|_| *mesh = Mesh::default())?.to_affine();
            mesh.vertices.iter_mut().skip(first).for_each(|p| *p = map.transform_point3(*p));
            mesh.normals.iter_mut().skip(first).for_each(|n| *n = map.transform_vector3(*n));
        }
        Ok(())
    }

    /// The triangles of one face or surface set.
    fn patch(&mut self, entity: Entity<'_>) -> Result<Mesh> {
        let (kind, has_strips) =
            PATCHES.into_iter().find(|(kind, _)| entity.is(kind)).ok_or_else(|| {
                entity.unsupported("of tessellated geometry only flat triangles are read")
            })?;
        let is_face = kind.ends_with("_FACE");
        let supertype = if is_face { "TESSELLATED_FACE" } else { "TESSELLATED_SURFACE_SET" };
        let mut fields = entity.attributes_of(supertype, 1)?;
        let points = self.coordinates(fields.entity()?)?;
        fields.skip()?;
        let normals = list(&mut fields, vector)?;
        if is_face {
            fields.skip()?;
        }
        let mut fields = entity.part(kind).unwrap_or(fields);
        let picks = list(&mut fields, |list| index(list, points.len(), entity))?;
        let count = if picks.is_empty() { points.len() } else { picks.len() };
        let mut runs = || list(&mut fields, |run| run.collect(|run| index(run, count, entity)));
        let strips = runs()?;
        let fans = if has_strips { runs()? } else { Vec::new() };
        if !has_strips && strips.iter().any(|triangle| triangle.len() != 3) {
            return Err(entity.fault("a triangle does not have three corners"));
        }

        let mut mesh = Mesh::default();
        let mut used = Numbering::default();
        let mut ends = Vec::new();
        for (number, run) in strips.iter().chain(&fans).enumerate() {
            for last in 2..run.len() {
                let corners = match (number >= strips.len(), last % 2) {
                    (true, _) => [0, last - 1, last],
                    (false, 0) => [last - 2, last - 1, last],
                    (false, _) => [last - 1, last - 2, last],
                };
                mesh.push_polygon(corners.map(|corner| used.number(run[corner])));
            }
            ends.push(mesh.corners.len());
        }
        self.guard.charge((normals.len() + picks.len() + mesh.ends.len()) / TRIPLES_PER_ENTITY)?;
        let point = |&entry: &u32| points[*picks.get(entry as usize).unwrap_or(&entry) as usize];
        mesh.vertices = used.all.iter().map(|entry| point(entry) * self.scale.length).collect();
        if normals.len() == 1 || normals.len() == count {
            let normal = |&entry: &u32| unit(normals[entry as usize % normals.len()]);
            mesh.normals = used.all.iter().map(normal).collect::<Option<_>>().unwrap_or_default();
        } else if !normals.is_empty() {
            let message =
                "the normals of a tessellated face do not fit its points, and are left out";
            self.reading.report.warn(Cause::Malformed, entity.place(), message);
        }
        follow_normals(&mut mesh, if has_strips { &ends } else { &ends[ends.len().max(1) - 1..] });
        Ok(mesh)
    }

    /// The points of a COORDINATES_LIST, as the file has them.
    fn coordinates(&mut self, entity: Entity<'_>) -> Result<Rc<[Vec3]>> {
        if let Some(known) = self.coordinate_lists.get(&entity.id) {
            return Ok(Rc::clone(known));
        }
        entity.expect(&["COORDINATES_LIST"])?;
        let mut fields = entity.attributes_of("COORDINATES_LIST", 1)?;
        fields.skip()?;
        let points: Rc<[Vec3]> = fields.collect(vector)?.into();
        self.guard.charge(points.len() / TRIPLES_PER_ENTITY)?;
        self.coordinate_lists.insert(entity.id, Rc::clone(&points));
        Ok(points)
    }
}

/// The members of a list, for which some programs write `$` if it is empty.
fn list<'a, T>(
    fields: &mut Parameters<'a>,
    read: impl FnMut(&mut Parameters<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    Ok(fields.optional(|fields| fields.collect(read))?.unwrap_or_default())
}

fn vector(fields: &mut Parameters<'_>) -> Result<Vec3> {
    fields.triple().map(Vec3::from_array)
}

/// One of `count` things, which the file counts from 1.
fn index(fields: &mut Parameters<'_>, count: usize, owner: Entity<'_>) -> Result<u32> {
    let number = fields.count()?;
    let index = number.checked_sub(1).filter(|index| *index < count);
    index
        .and_then(|index| index.try_into().ok())
        .ok_or_else(|| owner.fault(format_args!("it names point {number} of {count}")))
}

/// Turns each run of triangles that faces away from its normals. `ends` are among the corners.
fn follow_normals(mesh: &mut Mesh, ends: &[usize]) {
    let mut start = 0;
    for &end in ends.iter().filter(|_| !mesh.normals.is_empty()).collect::<Vec<_>>() {
        let agreement = |triangle: &[u32]| {
            let normal: Vec3 = triangle.iter().map(|&vertex| mesh.normals[vertex as usize]).sum();
            mesh.area_vector(triangle).dot(normal)
        };
        if mesh.corners[start..end].chunks(3).map(agreement).sum::<f64>() < 0.0 {
            (start..end).step_by(3).for_each(|first| mesh.reverse_polygon(first..first + 3));
        }
        start = end;
    }
}
