//! Meshing all bodies of a document, each once however often it is placed.

use super::{Job, Meshed, check_tolerance, mesh_all};
use crate::model::scales::placed_units;
use crate::model::{Accuracy, Color, Document, Limits, Mesh, Result, Shape};

/// The mesh of one item.
pub(crate) struct MeshedItem {
    /// The index of its list among the item lists, and its own in that list.
    pub(crate) position: [usize; 2],
    /// In the coordinates of its list.
    pub(crate) meshed: Meshed,
    /// The deviation at its largest placement.
    pub(crate) deviation_mm: f64,
}

impl Document {
    /// One mesh of all placed bodies and meshes, hidden ones too, within `tolerance` in the
    /// document's unit. Each triangle has the colour that it shows.
    ///
    /// Fails if the document is not [valid](Document::validate), if the tolerance is not above
    /// zero, or if it needs more than the default [`Limits::triangles`].
    ///
    /// ```
    /// let (plate, _) = nurbex::read("samples/plate.step", &Default::default())?;
    /// let meshed = plate.mesh(0.01)?;
    /// assert!(meshed.deviation <= 0.01 && meshed.notes.is_empty());
    /// assert_eq!(meshed.mesh.normals.len(), meshed.mesh.vertices.len());
    /// # Ok::<(), nurbex::Error>(())
    /// ```
    pub fn mesh(&self, tolerance: f64) -> Result<Meshed> {
        self.mesh_within(tolerance, &Limits::default())
    }

    /// [`Document::mesh`] under other limits.
    pub fn mesh_within(&self, tolerance: f64, limits: &Limits) -> Result<Meshed> {
        check_tolerance(tolerance)?;
        self.check_given(f64::INFINITY)?;
        self.check_expansion(limits)?;
        for item in
            self.all_items().filter(|item| matches!(item.shape, Shape::Body(_) | Shape::Mesh(_)))
        {
            item.shape.validate().map_err(|why| crate::model::Error::from(why).at(item.place))?;
        }
        let millimetres = self.unit.millimetres();
        let mut items = self.mesh_bodies(tolerance * millimetres, true, limits)?;
        let mut all = Meshed::default();
        for item in &mut items {
            all.deviation = all.deviation.max(item.deviation_mm / millimetres);
            all.notes.append(&mut item.meshed.notes);
        }
        for placed in self.placed() {
            let found = items.binary_search_by_key(&placed.position, |item| item.position);
            let mut copy: Mesh = match (&placed.item.shape, found) {
                (Shape::Mesh(mesh), _) => mesh.triangulated(),
                (_, Ok(index)) => items[index].meshed.mesh.clone(),
                _ => continue,
            };
            copy.transform(&placed.transform);
            all.mesh.append(&copy, self.rgb(placed.style).map_or(Color::ByLayer, Color::Rgb));
        }
        Ok(all)
    }

    /// The meshes of the bodies that are placed, in the order of the item lists. Each is as fine as
    /// its largest placement needs. If `is_expanded`, each placed copy counts against the limit.
    /// All bodies must be valid.
    pub(crate) fn mesh_bodies(
        &self,
        tolerance_mm: f64,
        is_expanded: bool,
        limits: &Limits,
    ) -> Result<Vec<MeshedItem>> {
        let units = placed_units(self);
        let placements = self.placements();
        let mut jobs = Vec::new();
        let mut positions = Vec::new();
        let mut given = 0.0;
        for (list, items) in self.item_lists().enumerate().filter(|list| placements[list.0] > 0.0) {
            let copies = if is_expanded { placements[list] } else { 1.0 };
            let accuracy = Accuracy::new(self.accuracy, units[list], tolerance_mm, limits);
            for (index, item) in items.iter().enumerate() {
                match &item.shape {
                    Shape::Body(body) => {
                        jobs.push(Job { body, place: item.place, accuracy, copies });
                        positions.push([list, index]);
                    }
                    Shape::Mesh(mesh) => given += copies * mesh.triangle_count() as f64,
                    _ => {}
                }
            }
        }
        let item = |(meshed, position): (Meshed, [usize; 2])| MeshedItem {
            position,
            deviation_mm: meshed.deviation * units[position[0]].millimetres(),
            meshed,
        };
        Ok(mesh_all(&jobs, given, limits)?.into_iter().zip(positions).map(item).collect())
    }

    /// For each definition and then model space, how often it is placed.
    fn placements(&self) -> Vec<f64> {
        let mut counts = vec![0.0; self.definitions.len()];
        counts.push(1.0);
        for (list, items) in (0..counts.len()).rev().zip(self.item_lists().rev()) {
            for item in items {
                if let Shape::Instance(instance) = &item.shape {
                    counts[instance.definition.0 as usize] += counts[list];
                }
            }
        }
        counts
    }
}
