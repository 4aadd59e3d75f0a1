//! What all entities share, and the simplest ones.

use rustc_hash::FxHashMap;

use super::super::APPLICATION;
use super::super::syntax::Emitter;
use super::super::syntax::strings::{escape, push_unicode_escape, split_escaped};
use super::text::Attached;
use super::{Placement, Plan, clip, tables};
use crate::geometry::Vec3;
use crate::model::{Color, Error, ErrorKind, Instance, Item, PenId, Report, Result, Shape};

/// Writes the entities of one chunk.
pub(super) struct Writer<'a> {
    pub(super) tags: Emitter,
    /// The objects that belong to the entities, for the OBJECTS section.
    pub(super) objects: Emitter,
    /// What could not be written as it is.
    pub(super) report: Report,
    /// The handle of the extension dictionary of the next entity, if it has a clip.
    pub(super) extension: Option<u64>,
    pub(super) plan: &'a Plan<'a>,
    /// The handle of the block record that owns the entities.
    pub(super) owner: u64,
    pub(super) next_handle: u64,
    pub(super) attached: Attached,
    /// A cache of the nearest colour index for each true colour.
    nearest_indices: FxHashMap<[u8; 3], u8>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, owner: u64, next_handle: u64) -> Writer<'a> {
        Writer {
            tags: Emitter::new(plan.options),
            objects: Emitter::new(plan.options),
            report: Report::default(),
            extension: None,
            plan,
            owner,
            next_handle,
            attached: Attached::No,
            nearest_indices: FxHashMap::default(),
        }
    }

    /// Writes an item, scaled first if DXF has no code for the document's unit.
    pub(super) fn item(&mut self, item: &Item) -> Result<()> {
        if self.plan.scale == 1.0 {
            return self.shape(item);
        }
        let mut item = item.clone();
        let scaled = item.shape.scale(self.plan.scale);
        scaled
            .and_then(|()| item.shape.validate())
            .map_err(|why| Error::new(ErrorKind::Geometry, why))?;
        self.shape(&item)
    }

    fn shape(&mut self, item: &Item) -> Result<()> {
        match &item.shape {
            Shape::Point(point) => {
                self.begin("POINT", "AcDbPoint", item);
                self.tags.point(10, *point);
                self.end(item);
            }
            Shape::Curve(curve) => self.curve(curve, item)?,
            Shape::Path(path) => self.path(path, item)?,
            Shape::Text(text) => self.text(text, item),
            Shape::Mesh(mesh) => self.mesh(mesh, item),
            Shape::Instance(instance) => self.insert(instance, item)?,
            Shape::Region(region) => self.region(region, item)?,
            Shape::Annotation(annotation) => self.annotation(annotation, item),
            other => return Err(crate::formats::not_adapted(other)),
        }
        Ok(())
    }

    /// The common groups of an entity, up to its first subclass. Returns its handle.
    #[inline]
    pub(super) fn begin(&mut self, kind: &str, subclass: &str, item: &Item) -> u64 {
        let handle = self.begin_member(kind, self.owner, item);
        self.tags.subclass(subclass);
        handle
    }

    /// The common groups of a record that `owner` owns.
    pub(super) fn begin_member(&mut self, kind: &str, owner: u64, item: &Item) -> u64 {
        let handle = self.next_handle;
        self.next_handle += 1;
        self.tags.string(0, kind);
        self.tags.handle(5, handle);
        if let Some(dictionary) = self.extension.take() {
            self.tags.string(102, "{ACAD_XDICTIONARY");
            self.tags.handle(360, dictionary);
            self.tags.string(102, "}");
            self.next_handle += clip::HANDLES;
        }
        self.tags.handle(330, owner);
        self.tags.subclass("AcDbEntity");
        self.tags.string(8, self.plan.names.layer(item.style));
        let index = match item.style.color {
            Color::ByLayer => None,
            Color::ByBlock => Some(0),
            Color::Indexed(index) => Some(index),
            Color::Rgb(rgb) => Some(
                *self.nearest_indices.entry(rgb).or_insert_with(|| Color::nearest_index(rgb).0),
            ),
        };
        if let Some(index) = index {
            tables::color(&mut self.tags, item.style.color, index.into());
        }
        if item.style.pen != PenId::default() {
            let pen = self.plan.document.pen(item.style.pen);
            self.plan.pens.entity(&mut self.tags, item.style, &pen);
        }
        if item.style.hidden && self.tags.is_modern() {
            self.tags.integer(60, 1);
        }
        handle
    }

    /// Closes an entity with its name, for which DXF has only extended data.
    #[inline]
    pub(super) fn end(&mut self, item: &Item) {
        if let Some(name) = item.name.as_deref().filter(|name| !name.is_empty()) {
            self.name(name);
        }
    }

    fn name(&mut self, name: &str) {
        // AutoCAD holds 16 kB of extended data to an entity.
        const MAX_CHARACTERS: usize = 1000;
        let version = self.tags.version;
        let pieces = split_escaped(name.chars().take(MAX_CHARACTERS), |c, out| match c {
            '\\' | '^' => push_unicode_escape(c, out),
            _ => escape(c, version, out),
        });
        self.tags.string(1001, APPLICATION);
        pieces.iter().for_each(|piece| self.tags.string(1000, piece));
    }

    fn insert(&mut self, instance: &Instance, item: &Item) -> Result<()> {
        let placement = Placement::of(&instance.transform)
            .ok_or_else(|| Error::new(ErrorKind::Internal, "an INSERT cannot shear"))?;
        if let Some(clip) = instance.clip {
            self.clip_next(self.plan.document.clip(clip))?;
        }
        self.begin("INSERT", "AcDbBlockReference", item);
        if self.attached != Attached::No {
            self.tags.integer(66, 1);
        }
        self.tags.string(2, &self.plan.names.blocks[instance.definition.0 as usize]);
        self.tags.point(10, placement.position);
        if placement.scale != Vec3::ONE {
            (41..).zip(placement.scale.to_array()).for_each(|(code, f)| self.tags.real(code, f));
        }
        if placement.degrees != 0.0 {
            self.tags.real(50, placement.degrees);
        }
        self.tags.normal(placement.plane.normal);
        self.end(item);
        Ok(())
    }
}
