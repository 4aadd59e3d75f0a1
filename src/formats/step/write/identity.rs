//! The products that definitions become, each with a part number of its own.
//!
//! A part that is shown with several appearances has a definition for each. These share one product
//! and differ in their product definitions, so a parts list still counts one part.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use crate::model::{Body, Cause, Document, Item, Part, Place, Report, Shape};

/// What a product without a name is called.
const NAMELESS: &str = "part";
/// So many earlier parts of the same name and hash are compared with each new one.
const MAX_COMPARISONS: usize = 16;

/// What one definition, or model space, is written as.
pub(super) struct Identity<'a> {
    pub(super) name: &'a str,
    pub(super) part: &'a Part,
    /// The id of its product. Only the revisions and appearances of one part share it.
    pub(super) id: String,
    /// The index of the first definition that has the same shape and names; often its own.
    pub(super) original: usize,
}

/// The identity of each definition, and last of model space.
pub(super) fn identities<'a>(document: &'a Document, report: &mut Report) -> Vec<Identity<'a>> {
    let definitions = document.definitions.iter().map(|each| (&each.name, &each.part));
    let named = definitions.chain([(&document.name, &document.part)]);
    let lists: Vec<&Vec<Item>> = document.item_lists().collect();
    let mut all: Vec<Identity<'a>> = Vec::with_capacity(lists.len());
    let mut alike: FxHashMap<(&str, &Part, u64), Vec<usize>> = FxHashMap::default();
    for (index, (name, part)) in named.enumerate() {
        let name = if name.is_empty() { NAMELESS } else { name };
        let earlier = alike.entry((name, part, shape_hash(lists[index]))).or_default();
        let is_same = |other: &&usize| same_shapes(lists[**other], lists[index], &all);
        let original = earlier.iter().take(MAX_COMPARISONS).find(is_same).copied();
        earlier.extend(original.is_none().then_some(index));
        let id = part.number_or(name).to_owned();
        all.push(Identity { name, part, id, original: original.unwrap_or(index) });
    }
    make_unique(&mut all, report);
    all
}

/// Numbers the ids that different parts share. The top assembly keeps its own, then the first
/// parts.
fn make_unique(all: &mut [Identity<'_>], report: &mut Report) {
    let wanted: FxHashSet<String> = all.iter().map(|identity| identity.id.clone()).collect();
    let mut owners: FxHashMap<String, (&str, &str)> = FxHashMap::default();
    let mut versions: FxHashSet<(String, &str)> = FxHashSet::default();
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    let top = all.len() - 1;
    for index in [top].into_iter().chain(0..top) {
        let Identity { name, part, ref id, original } = all[index];
        if original != index {
            continue;
        }
        let product = (name, part.description.as_str());
        let is_own = *owners.entry(id.clone()).or_insert(product) == product;
        if is_own && versions.insert((id.clone(), &part.revision)) {
            continue;
        }
        let count = counts.entry(id.clone()).or_insert(1);
        let mut free = std::iter::repeat_with(|| {
            *count += 1;
            format!("{id} ({count})")
        });
        let renamed = free.find(|candidate| !wanted.contains(candidate)).unwrap_or_default();
        if !part.number.is_empty() {
            let message = format!("different parts have the number '{id}', so one has '{renamed}'");
            report.warn(Cause::DuplicateName, Place::Nowhere, message);
        }
        all[index].id = renamed;
    }
    for index in 0..all.len() {
        all[index].id = all[all[index].original].id.clone();
    }
}

/// A hash that lists of the same shapes share.
fn shape_hash(items: &[Item]) -> u64 {
    let point = items.first().and_then(|item| match &item.shape {
        Shape::Point(point) => Some(*point),
        Shape::Body(body) => Some(body.vertices.iter().sum()),
        Shape::Mesh(mesh) => Some(mesh.vertices.iter().sum()),
        Shape::Instance(instance) => Some(instance.transform.translation),
        shape => shape.curves().first().map(|curve| curve.start()),
    });
    let mut hasher = FxHasher::default();
    (items.len(), point.map(|point| point.to_array().map(f64::to_bits))).hash(&mut hasher);
    hasher.finish()
}

/// Whether two lists differ in nothing but their appearances.
fn same_shapes(these: &[Item], those: &[Item], known: &[Identity<'_>]) -> bool {
    let is_same = |(this, that): (&Item, &Item)| match (&this.shape, &that.shape) {
        (Shape::Instance(this), Shape::Instance(that)) => {
            let [first, second] =
                [this, that].map(|each| known[each.definition.0 as usize].original);
            first == second && this.transform == that.transform
        }
        (Shape::Body(this), Shape::Body(that)) => same_body(this, that),
        (Shape::Mesh(this), Shape::Mesh(that)) => {
            this.vertices == that.vertices && this.polygons().eq(that.polygons())
        }
        (this, that) => this == that,
    };
    these.len() == those.len() && these.iter().zip(those).all(is_same)
}

fn same_body(this: &Body, that: &Body) -> bool {
    let edges = [this, that].map(|body| body.edges.iter().map(|edge| (&edge.curve, edge.vertices)));
    let faces = [this, that]
        .map(|body| body.faces().map(|face| (&face.surface, face.reversed, &face.loops)));
    let [these_edges, those_edges] = edges;
    let [these_faces, those_faces] = faces;
    this.solid == that.solid
        && this.vertices == that.vertices
        && these_edges.eq(those_edges)
        && these_faces.eq(those_faces)
}
