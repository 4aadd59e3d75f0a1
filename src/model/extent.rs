//! The overall size of a document.

use super::body::add_bulges;
use super::{Accuracy, Body, Cut, Document, Instance, Item, Limits, Shape, Window};
use crate::geometry::{Affine, Bounds, Curve, Vec3};

/// The more a box holds, the fewer curves need a close look, so each thread takes many items.
const ITEMS_TO_A_CHUNK: usize = 16_384;

/// Bodies with curved faces, each with its placement.
type Curved<'a> = Vec<(&'a Body, Affine)>;

impl Document {
    /// The tight box around all placed curves, faces, fills and points, in the document's unit. Text and
    /// curves through infinity are left out, so it may be [empty](Bounds::is_empty). A face that
    /// bulges by less than the document's accuracy, or than 1e-5 mm, may count by its edges alone.
    /// Only what shows through a clip counts, but a body or mesh that lies across one counts whole.
    ///
    /// # Panics
    ///
    /// If an instance names no earlier definition.
    pub fn bounds(&self) -> Bounds {
        let mut boxes = Vec::with_capacity(self.definitions.len());
        for items in self.item_lists() {
            let pieces: Vec<&[Item]> = items.chunks(ITEMS_TO_A_CHUNK).collect();
            let parts = crate::parallel::map(&pieces, 1, |piece| self.around(piece, None, &boxes));
            boxes.push(parts.iter().fold(Bounds::EMPTY, |all, part| all.union(part)));
        }
        boxes.pop().unwrap_or(Bounds::EMPTY)
    }

    /// The box around `items` under `map`. `boxes` holds the box of each earlier definition.
    fn around(&self, items: &[Item], map: Option<&Affine>, boxes: &[Bounds]) -> Bounds {
        let accuracy = Accuracy::new(self.accuracy, self.unit, 0.0, &Limits::default());
        let mut bounds = Bounds::EMPTY;
        let mut curved = Curved::new();
        self.grow(&mut bounds, items, map, boxes, &mut curved);
        // Once all edges are in the box, few faces can reach beyond it.
        add_bulges(&mut bounds, &curved, accuracy.resolution);
        bounds
    }

    /// What shows of all that `instance` places, in the coordinates of its definition. What cannot
    /// be cut is whole, so that the box is never too small.
    fn shown(&self, instance: &Instance) -> Vec<Item> {
        let window =
            instance.clip.and_then(|id| Window::new(self.clip(id), &Limits::default()).ok());
        let mut shown = Vec::new();
        let mut push = |item: Item| match window.as_ref().map(|own| own.cut(&item.shape, self)) {
            Some(Ok(Cut::Nothing)) => {}
            Some(Ok(Cut::Pieces(shapes))) => shown.extend(shapes.into_iter().map(Item::new)),
            None | Some(Ok(Cut::Whole | Cut::Straddles) | Err(_)) => shown.push(item),
        };
        for item in &self.definition(instance.definition).items {
            let Some(inner) = item.shape.instance() else {
                push(item.clone());
                continue;
            };
            for mut item in self.shown(inner) {
                // Expanding would drop a body that cannot be moved, too.
                if item.shape.transform(&inner.transform).is_ok() {
                    push(item);
                }
            }
        }
        shown
    }

    /// Grows `bounds` by `items` under `map`, and leaves the faces to those who take `curved`.
    fn grow<'a>(
        &'a self,
        bounds: &mut Bounds,
        items: &'a [Item],
        map: Option<&Affine>,
        boxes: &[Bounds],
        curved: &mut Curved<'a>,
    ) {
        for item in items {
            match &item.shape {
                Shape::Point(point) => add_point(bounds, *point, map),
                Shape::Body(body) => {
                    body.edges.iter().for_each(|edge| add_curve(bounds, &edge.curve, map));
                    body.vertices.iter().for_each(|&vertex| add_point(bounds, vertex, map));
                    if body.may_bulge() {
                        curved.push((body, map.copied().unwrap_or_default()));
                    }
                }
                Shape::Region(region) => {
                    region.curves().for_each(|curve| add_curve(bounds, curve, map))
                }
                Shape::Mesh(mesh) => {
                    mesh.vertices.iter().for_each(|&vertex| add_point(bounds, vertex, map))
                }
                Shape::Instance(_) | Shape::Annotation(_) => {
                    let Some(instance) = item.shape.instance() else { continue };
                    let map = map.map_or(instance.transform, |map| *map * instance.transform);
                    let loose = boxes[instance.definition.0 as usize].transformed(&map);
                    if bounds.union(&loose) == *bounds {
                        continue;
                    }
                    if instance.clip.is_some() {
                        *bounds =
                            bounds.union(&self.around(&self.shown(instance), Some(&map), boxes));
                    } else if keeps_axes(&map) {
                        *bounds = bounds.union(&loose);
                    } else {
                        let inner = &self.definition(instance.definition).items;
                        self.grow(bounds, inner, Some(&map), boxes, curved);
                    }
                }
                shape => shape.curves().iter().for_each(|curve| add_curve(bounds, curve, map)),
            }
        }
    }
}

/// Whether the image of a tight box under `map` is tight again.
fn keeps_axes(map: &Affine) -> bool {
    let rows = map.matrix3.transpose().to_cols_array_2d();
    rows.iter().all(|row| row.iter().filter(|&&entry| entry != 0.0).count() <= 1)
}

fn add_curve(bounds: &mut Bounds, curve: &Curve, map: Option<&Affine>) {
    match map {
        Some(map) => bounds.add_curve(&curve.transformed(map)),
        None => bounds.add_curve(curve),
    }
}

fn add_point(bounds: &mut Bounds, point: Vec3, map: Option<&Affine>) {
    bounds.add(map.map_or(point, |map| map.transform_point3(point)));
}
