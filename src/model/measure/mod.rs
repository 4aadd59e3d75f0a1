//! Area, volume, centroid and length.
//!
//! Each definition is measured once. A placement that keeps angles only scales its totals. Under any
//! other the volume and the centroid still follow from the map, but areas and lengths are integrated
//! again.

mod bodies;
mod meshes;
mod totals;

use rustc_hash::FxHashMap;

pub(crate) use self::totals::Totals;
use super::scales::placed_units;
use super::{
    Accuracy, Body, Cause, DEFAULT_TOLERANCE, Document, Item, Limits, Note, Place, Report, Shape,
    Unit,
};
use crate::geometry::trimming::Precision;
use crate::geometry::{Affine, Curve, Mat3, Vec3, similarity_scale};
use crate::parallel;

/// So many items are worth a thread's while, once their faces are measured.
const ITEMS_PER_CHUNK: usize = 1024;

/// What a document or a body measures, in its unit.
///
/// A total is never given in part: if something that belongs in it cannot be measured, it is `None`,
/// and a note says why.
///
/// ```
/// use nurbex::geometry::{CircularArc, Frame};
/// use nurbex::model::{Document, Item};
///
/// let (plate, _) = nurbex::read("samples/plate.step", &Default::default())?;
/// let measures = plate.measure();
/// assert!(plate.bounds().contains(measures.centroid.unwrap()));
///
/// let mut drawing = Document::default();
/// drawing.items.push(Item::new(CircularArc::circle(Frame::XY, 0.5)));
/// assert_eq!(drawing.measure().length, Some(std::f64::consts::PI));
/// assert_eq!(drawing.measure().volume, None);
/// # Ok::<(), nurbex::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The area of all faces and meshes, those of voids too.
    pub area: Option<f64>,
    /// The volume of all solids, closed shells and closed meshes, less their voids; `None` if there
    /// is none. Where two overlap, both count.
    pub volume: Option<f64>,
    /// The centroid of that volume.
    pub centroid: Option<Vec3>,
    /// The length of all curves that are not edges. Text, fills and annotation have none.
    pub length: Option<f64>,
    /// What is in no total, and why.
    pub notes: Vec<Note>,
}

impl Measures {
    fn new(totals: &Totals, mut report: Report) -> Measures {
        if let Some(place) = totals.first_open {
            let message = match totals.open {
                1 => "a shell or mesh is open, so it has no volume".to_owned(),
                count => format!("{count} shells or meshes are open, so they have no volume"),
            };
            report.warn(Cause::Open, place, message);
        }
        let length = Some(totals.length).filter(|length| length.is_finite());
        if length.is_none() {
            let message = "a curve runs through infinity, so there is no length";
            report.warn(Cause::Pole, Place::Nowhere, message);
        }
        Measures {
            area: totals.area(),
            volume: totals.volume(),
            centroid: totals.centroid(),
            length,
            notes: report.notes,
        }
    }
}

impl Document {
    /// Measures all that is placed, hidden or not, by integration over the true curves and surfaces.
    /// The results are good to six digits, as far as the edges lie on their faces.
    ///
    /// # Panics
    ///
    /// If the document is one that [`Document::validate`] refuses.
    pub fn measure(&self) -> Measures {
        let mut meter = Meter::new(self, Precision::FINE, Scope::Everything);
        if !self.clips.is_empty() {
            let message = "what a clip hides is measured too";
            meter.report.warn(Cause::Unmeasured, Place::Nowhere, message);
        }
        Measures::new(&meter.lists[self.definitions.len()], meter.report)
    }
}

impl Body {
    /// [`Document::measure`] for one body. Its `unit` tells how near points must be to count as one.
    ///
    /// # Panics
    ///
    /// If the body is one that [`Body::validate`] refuses.
    pub fn measure(&self, unit: Unit) -> Measures {
        let mut report = Report::default();
        let body =
            bodies::Subject { body: self, place: Place::Nowhere, accuracy: accuracy(None, unit) };
        let totals = bodies::measure_all(&[body], Precision::FINE, &mut report);
        Measures::new(&totals[0], report)
    }
}

/// How near is near enough for measuring, which no option changes.
pub(crate) fn accuracy(stated: Option<f64>, unit: Unit) -> Accuracy {
    Accuracy::new(stated, unit, DEFAULT_TOLERANCE, &Limits::default())
}

/// What is measured.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Everything,
    /// No curves.
    Faces,
    /// No curves, and the volume only of what is called a solid.
    Solids,
}

/// The totals of every item list of a document, and of every item.
pub(crate) struct Meter<'a> {
    document: &'a Document,
    precision: Precision,
    scope: Scope,
    accuracies: Vec<Accuracy>,
    /// Those of bodies and meshes, by their list and their index in it.
    shapes: FxHashMap<[usize; 2], Totals>,
    /// For each definition, and last for model space.
    pub(crate) lists: Vec<Totals>,
    /// What could not be measured.
    pub(crate) report: Report,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(document: &'a Document, precision: Precision, scope: Scope) -> Meter<'a> {
        let units = placed_units(document).into_iter();
        let mut meter = Meter {
            document,
            precision,
            scope,
            accuracies: units.map(|unit| accuracy(document.accuracy, unit)).collect(),
            shapes: FxHashMap::default(),
            lists: Vec::new(),
            report: Report::default(),
        };
        meter.measure_shapes();
        for (list, items) in document.item_lists().enumerate() {
            let indices: Vec<usize> = (0..items.len()).collect();
            let of_chunk = |part: &[usize]| -> Totals {
                part.iter().map(|&index| meter.item([list, index])).sum()
            };
            let mut totals = Totals::default();
            parallel::for_chunks(&indices, ITEMS_PER_CHUNK, of_chunk, |more| totals += more);
            meter.lists.push(totals);
        }
        meter
    }

    fn measure_shapes(&mut self) {
        let mut positions = Vec::new();
        let mut subjects = Vec::new();
        for (list, items) in self.document.item_lists().enumerate() {
            for (index, item) in items.iter().enumerate() {
                match &item.shape {
                    Shape::Body(body) => {
                        positions.push([list, index]);
                        let accuracy = self.accuracies[list];
                        subjects.push(bodies::Subject { body, place: item.place, accuracy });
                    }
                    Shape::Mesh(mesh) => {
                        let totals = meshes::measure(mesh, item.place, None, &mut self.report);
                        self.shapes.insert([list, index], totals);
                    }
                    _ => {}
                }
            }
        }
        let totals = bodies::measure_all(&subjects, self.precision, &mut self.report);
        for ((position, subject), totals) in positions.into_iter().zip(subjects).zip(totals) {
            let counts = subject.body.solid || self.scope != Scope::Solids;
            let area_only = Totals { area: totals.area, ..Totals::default() };
            self.shapes.insert(position, if counts { totals } else { area_only });
        }
    }

    fn items(&self, list: usize) -> &'a [Item] {
        self.document.definitions.get(list).map_or(&self.document.items, |each| &each.items)
    }

    /// The totals of an item, given by its list and its index, in the coordinates of that list.
    pub(crate) fn item(&self, position: [usize; 2]) -> Totals {
        self.distorted_item(position, None)
    }

    /// [`Meter::item`], but with the areas and lengths that it has under `distortion`.
    fn distorted_item(&self, [list, index]: [usize; 2], distortion: Option<Mat3>) -> Totals {
        let item = &self.items(list)[index];
        // The item has had its notes already.
        let quiet = &mut Report::default();
        match (&item.shape, distortion) {
            (Shape::Body(_) | Shape::Mesh(_), None) => self.shapes[&[list, index]],
            (Shape::Body(body), Some(map)) => {
                let accuracy = self.accuracies[list];
                let subject = bodies::Subject { body, place: item.place, accuracy };
                subject.with_distorted_areas(self.shapes[&[list, index]], map, self.precision)
            }
            (Shape::Mesh(mesh), _) => meshes::measure(mesh, item.place, distortion, quiet),
            (Shape::Instance(instance), _) => {
                let inner = instance.definition.0 as usize;
                let map = distortion.unwrap_or(Mat3::IDENTITY) * instance.transform.matrix3;
                let totals = match similarity_scale(&Affine::from_mat3(map)) {
                    Some(scale) => self.lists[inner].with_sizes_scaled(scale),
                    None => (0..self.items(inner).len())
                        .map(|index| self.distorted_item([inner, index], Some(map)))
                        .sum(),
                };
                totals.with_volume_moved(&instance.transform)
            }
            _ if self.scope != Scope::Everything => Totals::default(),
            (shape, _) => {
                let length = |curve: &Curve| match distortion {
                    None => curve.length(),
                    Some(map) => curve.transformed(&Affine::from_mat3(map)).length(),
                };
                Totals { length: shape.curves().iter().map(length).sum(), ..Totals::default() }
            }
        }
    }
}
