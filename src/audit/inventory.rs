//! The curves under audit: those of the document, each with the numbers that the file stores for
//! it.
//!
//! Every curve has a *number*, its index in [`Inventory::records`], by which all checks refer to
//! it. A curve of a block has one number, however often the block is placed. A stored spline that
//! is too broken to give a curve has a number too. A *list* is the items of one definition, or last
//! those of model space.

use std::borrow::Cow;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Finding;
use crate::formats::Options;
use crate::geometry::{Affine, Curve, Vec3};
use crate::model::stored::{Stored, StoredData, StoredSpline};
use crate::model::{Document, Item, Likeness, Limits, Place, Placed, Shape};

/// A stored spline seeks its curve among so many of its owner's. That steps over a few members
/// without a match, and keeps a long path from taking quadratic time.
const MAX_LOOKAHEAD: usize = 8;

/// Where one curve comes from.
#[derive(Clone, Copy, Debug)]
pub(super) struct CurveRecord {
    pub(super) place: Place,
    /// Its number from 1 among the curves at that place; 0 if it is the only one.
    member: u32,
    /// The list, the item, and the curve or edge of it; `None` if the reader made no curve.
    source: Option<[u32; 3]>,
    /// The index of its numbers in [`Inventory::stored`], if it is a spline.
    stored: Option<u32>,
}

/// Everything that was read.
#[derive(Debug)]
pub(super) struct Inventory {
    pub(super) document: Document,
    pub(super) stored: Vec<Stored>,
    pub(super) records: Vec<CurveRecord>,
    /// For each definition, then model space: its first placement.
    pub(super) placements: Vec<Affine>,
    /// For each list and each of its items, the number of its first curve.
    first_curves: Vec<Vec<u32>>,
    /// Whether a point of weight zero is a control vector, and not erased.
    pub(super) has_vectors: bool,
    pub(super) tolerance_mm: f64,
    pub(super) limits: Limits,
}

/// The curves of an item, or the edges of its body, with their places.
fn parts(item: &Item) -> impl Iterator<Item = (&Curve, Place)> {
    let edges = if let Shape::Body(body) = &item.shape { body.edges.as_slice() } else { &[] };
    let edges = edges
        .iter()
        .map(|edge| (&edge.curve, if edge.place.is_nowhere() { item.place } else { edge.place }));
    item.shape.curves().iter().map(|curve| (curve, item.place)).chain(edges)
}

impl Inventory {
    pub(super) fn new(
        document: Document,
        stored: Vec<Stored>,
        has_vectors: bool,
        options: &Options,
    ) -> Inventory {
        let mut records = Vec::new();
        let mut first_curves = Vec::new();
        let mut splines: FxHashMap<Place, VecDeque<(usize, usize)>> = FxHashMap::default();
        for (items, list) in document.item_lists().zip(0..) {
            let mut starts = Vec::with_capacity(items.len());
            for (item, number) in items.iter().zip(0..) {
                starts.push(records.len() as u32);
                for ((curve, place), part) in parts(item).zip(0..) {
                    if let (Curve::Nurbs(nurbs), false) = (curve, stored.is_empty()) {
                        splines
                            .entry(place)
                            .or_default()
                            .push_back((records.len(), nurbs.points().len()));
                    }
                    records.push(CurveRecord {
                        place,
                        member: 0,
                        source: Some([list, number, part]),
                        stored: None,
                    });
                }
            }
            first_curves.push(starts);
        }
        let mut known = rustc_hash::FxHashSet::default();
        for (entity, number) in stored.iter().zip(0..) {
            let StoredData::Spline(spline) = &entity.data else { continue };
            // Members of a path come in order, but a broken one has left no curve.
            let made = splines.get_mut(&entity.owner).and_then(|waiting| {
                let alike = waiting
                    .iter()
                    .take(MAX_LOOKAHEAD)
                    .position(|&(_, points)| points == spline.points.len());
                waiting.remove(alike.or((waiting.len() == 1).then_some(0))?)
            });
            let record =
                CurveRecord { place: entity.place, member: 0, source: None, stored: Some(number) };
            match (made, known.insert(entity.place)) {
                (Some((made, _)), _) => {
                    records[made] = CurveRecord { source: records[made].source, ..record }
                }
                (None, true) => records.push(record),
                (None, false) => {}
            }
        }
        number_members(&mut records);
        let placements = first_placements(&document);
        let tolerance_mm = options.tolerance;
        let limits = options.limits;
        Inventory {
            document,
            stored,
            records,
            placements,
            first_curves,
            has_vectors,
            tolerance_mm,
            limits,
        }
    }

    /// The millimetres in a unit of the document.
    pub(super) fn millimetres(&self) -> f64 {
        self.document.unit.millimetres()
    }

    /// The tolerance in the unit of the document.
    pub(super) fn tolerance(&self) -> f64 {
        self.tolerance_mm / self.millimetres()
    }

    /// What `--curve` calls a curve: its handle, DE number, `#id` or line, and `.n` for a member.
    pub(super) fn id(&self, number: usize) -> String {
        let CurveRecord { place, member, .. } = self.records[number];
        let entity = match place {
            Place::Handle(handle) => format!("{handle:X}"),
            Place::Directory(entry) => entry.to_string(),
            Place::StepId(id) => format!("#{id}"),
            Place::InPartFile(file, id) => format!("{file}#{id}"),
            Place::LineColumn(line, column) => format!("{line}:{column}"),
            Place::Line(at) | Place::Byte(at) => format!("@{at}"),
            Place::Nowhere => "0".to_owned(),
        };
        if member == 0 { entity } else { format!("{entity}.{member}") }
    }

    /// The numbers of the curves with this id, or else at this place.
    pub(super) fn called(&self, name: &str) -> Vec<usize> {
        let bare = |text: &str| text.trim().trim_start_matches(['#', '@']).to_ascii_lowercase();
        let name = bare(name);
        let is_called = |&number: &usize| {
            let id = bare(&self.id(number));
            id == name
                || id.split('.').next() == Some(&name)
                || bare(&self.records[number].place.to_string()) == name
        };
        (0..self.records.len()).filter(is_called).collect()
    }

    /// The item that holds the curve.
    pub(super) fn item(&self, number: usize) -> Option<&Item> {
        let [list, item, _] = self.records[number].source?.map(|index| index as usize);
        let definition = self.document.definitions.get(list);
        Some(&definition.map_or(&self.document.items, |definition| &definition.items)[item])
    }

    /// Where the curve's block is first placed.
    pub(super) fn placement(&self, number: usize) -> &Affine {
        self.records[number]
            .source
            .map_or(&Affine::IDENTITY, |[list, ..]| &self.placements[list as usize])
    }

    /// The curve as it was read, in model space.
    pub(super) fn curve(&self, number: usize) -> Option<Cow<'_, Curve>> {
        let part = self.records[number].source?[2] as usize;
        let curve = match &self.item(number)?.shape {
            Shape::Body(body) => &body.edges[part].curve,
            shape => &shape.curves()[part],
        };
        Some(placed(curve, self.placement(number)))
    }

    /// The stored numbers of a spline, and the millimetres in a unit of them.
    pub(super) fn spline(&self, number: usize) -> Option<(&StoredSpline, f64)> {
        let stored = &self.stored[self.records[number].stored? as usize];
        let StoredData::Spline(spline) = &stored.data else { return None };
        let matrix = self.placement(number).matrix3;
        let stretch = matrix.x_axis.length().max(matrix.y_axis.length());
        Some((spline, stored.scale * stretch * self.millimetres()))
    }

    /// Ties `finding` to this curve. Without a position of its own it gets the curve's middle.
    pub(super) fn attach_to_curve(&self, number: usize, mut finding: Finding) -> Finding {
        finding.place = self.records[number].place;
        finding.curve = Some(self.id(number));
        if finding.position.is_some() {
            return finding;
        }
        let position = match self.curve(number).as_deref() {
            Some(Curve::Nurbs(nurbs)) if nurbs.points().iter().any(|p| p.weight <= 0.0) => {
                Some(nurbs.start())
            }
            Some(curve) => Some(curve.point_at_share(0.5)),
            None => self.spline(number).and_then(|(spline, mm)| {
                Some(
                    *spline.points.iter().find(|point| point.is_finite())? * mm
                        / self.millimetres(),
                )
            }),
        };
        finding.at(position.unwrap_or(Vec3::NAN))
    }

    /// Calls `visit` for every item that is no instance, once for each time that it is placed, with
    /// the number of its first curve.
    pub(super) fn visit_placed<'a>(
        &'a self,
        visit: &mut impl FnMut(&'a Item, usize, &Affine, Likeness),
    ) {
        for Placed { item, transform, style, stroke, position: [list, index], .. } in
            self.document.placed()
        {
            visit(
                item,
                self.first_curves[list][index] as usize,
                &transform,
                Likeness::of(style, &stroke),
            );
        }
    }

    /// Every curve and edge in model space, with its number.
    pub(super) fn visit_curves(&self, visit: &mut impl FnMut(usize, &Curve)) {
        self.visit_placed(&mut |item, first, map, _| {
            parts(item)
                .zip(first..)
                .for_each(|((curve, _), number)| visit(number, &placed(curve, map)));
        });
    }
}

/// `curve` moved by `map`.
pub(super) fn placed<'a>(curve: &'a Curve, map: &Affine) -> Cow<'a, Curve> {
    if *map == Affine::IDENTITY { Cow::Borrowed(curve) } else { Cow::Owned(curve.transformed(map)) }
}

/// Numbers the curves that share a place, such as the members of a path, from 1.
fn number_members(records: &mut [CurveRecord]) {
    let mut order: Vec<usize> = (0..records.len()).collect();
    order.sort_by_key(|&number| records[number].place);
    let shared = order.chunk_by(|&a, &b| records[a].place == records[b].place);
    let shared: Vec<&[usize]> = shared.filter(|group| group.len() > 1).collect();
    for group in shared {
        group.iter().zip(1..).for_each(|(&number, member)| records[number].member = member);
    }
}

/// The map of each list's first instance into model space; the identity for an unused definition.
fn first_placements(document: &Document) -> Vec<Affine> {
    let mut placements = vec![None; document.definitions.len() + 1];
    for (list, items) in (0..placements.len()).rev().zip(document.item_lists().rev()) {
        let outer = *placements[list].get_or_insert(Affine::IDENTITY);
        for item in items {
            if let Shape::Instance(instance) = &item.shape {
                placements[instance.definition.0 as usize]
                    .get_or_insert(outer * instance.transform);
            }
        }
    }
    placements.into_iter().flatten().collect()
}
