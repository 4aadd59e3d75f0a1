//! The meshes of a document, each stored once, and the tree of nodes that places them.

use std::hash::BuildHasher;

use glam::DQuat;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ALIGNMENT;
use super::geometry::{Array, Geometry, upright};
use super::json::{
    Accessor, Attributes, BufferView, Material, Mesh, Node, PartData, Primitive, Root,
};
use crate::formats::markup::repeatable;
use crate::formats::not_adapted;
use crate::formats::numbering::Numbering;
use crate::formats::paint::Paint;
use crate::formats::single::Rounding;
use crate::geometry::{Affine, NOISE, Vec3};
use crate::model::{Document, Instance, Item, Result, Shape};
use crate::parallel;

/// A thread converts meshes of about so much [weight](Item::weight) at a time.
const CHUNK: usize = 4096;

/// A mesh of the file.
#[derive(Clone, Copy)]
struct Stored {
    index: usize,
    offset: Vec3,
    /// The furthest that rounding moved a point, in metres.
    rounding: f64,
}

pub(super) struct Scene<'a> {
    pub(super) root: Root<'a>,
    pub(super) buffer: Vec<u8>,
    pub(super) rounding: Rounding,
    document: &'a Document,
    /// The size of the document's unit.
    metres: f64,
    /// The mesh of each item that is one, by its list and its index in that.
    stored: FxHashMap<[usize; 2], Stored>,
    /// Each paint, with whether it shows from both sides.
    materials: Numbering<(Paint, bool)>,
    /// The first accessor for each hash of bytes.
    arrays: FxHashMap<u64, usize>,
}

impl<'a> Scene<'a> {
    pub(super) fn of(document: &'a Document) -> Result<Scene<'a>> {
        let mut scene = Scene {
            root: Root::default(),
            buffer: Vec::new(),
            rounding: Rounding::default(),
            document,
            metres: document.unit.millimetres() / 1e3,
            stored: FxHashMap::default(),
            materials: Numbering::default(),
            arrays: FxHashMap::default(),
        };
        scene.store_meshes()?;
        let top = scene.part(document.definitions.len(), 1.0)?;
        scene.root.scenes[0].nodes = [scene.add(top)];
        let materials = scene.materials.all.iter();
        scene.root.materials = materials.map(|&(paint, both)| Material::new(paint, both)).collect();
        scene.root.buffers[0].byte_length = scene.buffer.len();
        Ok(scene)
    }

    fn store_meshes(&mut self) -> Result<()> {
        let document = self.document;
        let metres = self.metres;
        let mut meshes = Vec::new();
        for (list, items) in document.item_lists().enumerate() {
            for (index, item) in items.iter().enumerate() {
                if let Shape::Mesh(mesh) = &item.shape {
                    meshes.push(([list, index], item, mesh));
                }
            }
        }
        let starts = parallel::chunk_starts(meshes.iter().map(|mesh| mesh.1.weight()), CHUNK);
        let convert = |chunk: usize| -> Vec<_> {
            let own = meshes[starts[chunk]..starts[chunk + 1]].iter();
            own.map(|&(at, item, mesh)| {
                (at, item, Geometry::of(document, mesh, item.style, metres))
            })
            .collect()
        };
        parallel::in_order(starts.len() - 1, convert, |converted| {
            converted.into_iter().for_each(|(at, item, geometry)| self.store(at, item, geometry));
            Ok(())
        })
    }

    fn store(&mut self, position: [usize; 2], item: &'a Item, geometry: Geometry) {
        let Geometry { primitives, offset, is_closed, rounding } = geometry;
        let holder = self.document.definitions.get(position[0]);
        let name =
            item.name.as_deref().unwrap_or(holder.map_or(&self.document.name, |it| &it.name));
        let mut mesh = Mesh { name: repeatable(name), primitives: Vec::new() };
        for primitive in primitives {
            let [position, normal, indices] = primitive.arrays.map(|array| self.accessor(array));
            let material = self.materials.number((primitive.paint, !is_closed));
            let attributes = Attributes { position, normal };
            mesh.primitives.push(Primitive { attributes, indices, material });
        }
        self.stored.insert(position, Stored { index: self.root.meshes.len(), offset, rounding });
        self.root.meshes.push(mesh);
    }

    /// The accessor of an array. A part that shows in several colours shares its arrays.
    fn accessor(&mut self, Array { bytes, accessor, target }: Array) -> usize {
        let Root { accessors, buffer_views, .. } = &mut self.root;
        let kind = |accessor: &Accessor| (accessor.component_type, accessor.min.is_some());
        let hash = FxBuildHasher.hash_one((&bytes, kind(&accessor)));
        let first = *self.arrays.entry(hash).or_insert(accessors.len());
        if let Some(view) = buffer_views.get(first)
            && kind(&accessors[first]) == kind(&accessor)
            && self.buffer[view.byte_offset..][..view.byte_length] == bytes
        {
            return first;
        }
        accessors.push(Accessor { buffer_view: buffer_views.len(), ..accessor });
        let byte_offset = self.buffer.len();
        buffer_views.push(BufferView { buffer: 0, byte_offset, byte_length: bytes.len(), target });
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(ALIGNMENT), 0);
        accessors.len() - 1
    }

    fn add(&mut self, node: Node<'a>) -> usize {
        self.root.nodes.push(node);
        self.root.nodes.len() - 1
    }

    /// The node of a definition, or past the last one of model space, with new nodes for all that it
    /// holds. Its instances enlarge it by at most `growth`.
    fn part(&mut self, list: usize, growth: f64) -> Result<Node<'a>> {
        let document = self.document;
        let (name, part, items) = match document.definitions.get(list) {
            Some(definition) => (&definition.name, &definition.part, &definition.items),
            None => (&document.name, &document.part, &document.items),
        };
        let mut node =
            Node { name: repeatable(name), extras: PartData::of(part), ..Node::default() };
        for (index, item) in items.iter().enumerate() {
            let name = repeatable(item.name.as_deref().unwrap_or_default());
            let child = match (&item.shape, self.stored.get(&[list, index]).copied()) {
                (Shape::Instance(instance), _) => self.instance(name, instance, growth)?,
                (_, Some(Stored { index, offset, rounding })) => {
                    let own = Rounding { distance: rounding * growth, place: item.place };
                    self.rounding = self.rounding.max(own);
                    if items.len() == 1 && offset == Vec3::ZERO {
                        node.mesh = Some(index);
                        break;
                    }
                    let translation = (offset != Vec3::ZERO).then(|| offset.to_array());
                    Node { name, mesh: Some(index), translation, ..Node::default() }
                }
                (other, None) => return Err(not_adapted(other)),
            };
            node.children.push(self.add(child));
        }
        Ok(node)
    }

    /// The node of a part where it is placed. A use that has a name of its own is a node around it.
    fn instance(&mut self, name: &'a str, instance: &Instance, growth: f64) -> Result<Node<'a>> {
        let Affine { matrix3: axes, translation } = instance.transform;
        let [x, y, z] = [axes.x_axis, axes.z_axis, -axes.y_axis].map(upright);
        let map = Affine::from_cols(x, y, z, upright(translation) * self.metres);
        let (scale, rotation, translation) = map.to_scale_rotation_translation();
        let mut node =
            self.part(instance.definition.0 as usize, growth * scale.abs().max_element())?;
        if !name.is_empty() && name != node.name {
            node = Node { name, children: vec![self.add(node)], ..Node::default() };
        }
        let rotation = rotation.normalize().to_array().map(|number| number.clamp(-1.0, 1.0) + 0.0);
        node.translation = (translation != Vec3::ZERO).then(|| translation.to_array());
        node.rotation = (rotation != DQuat::IDENTITY.to_array()).then_some(rotation);
        node.scale = (!scale.abs_diff_eq(Vec3::ONE, NOISE)).then(|| scale.to_array());
        Ok(node)
    }
}
