//! Reads a run of entities, and dispatches each to the code for its kind.

use rustc_hash::FxHashMap;

use super::super::APPLICATION;
use super::super::syntax::{Cursor, Record};
use super::super::text::{CONSTANT, INVISIBLE};
use super::annotation::Pending;
use super::curves::Grid;
use super::kinds::{Omission, ends_list, is_drawn, label};
use super::layouts::Space;
use super::list::{BlockUse, EntityList, ListEnd, Reference, Scope};
use super::pens::PenGroups;
use super::polyline::Polyline;
use super::viewport::Viewport;
use super::{annotation, color_of, curves, fault, mesh, polyline, regions, spline, text};
use crate::formats::{Extra, Reading, Treatment};
use crate::geometry::{Affine, Line, Vec3};
use crate::model::{
    AnnotationKind, Cause, Color, DefinitionId, Instance, Item, Place, Result, Shape, Style,
};

/// Reads records into an [`EntityList`].
pub(super) struct Reader<'a, 'r, 'o> {
    list: &'r mut EntityList<'a>,
    scope: &'r Scope<'r>,
    reading: &'r mut Reading<'o>,
    counts: FxHashMap<Vec<u8>, u64>,
    /// The shapes of the entity at hand.
    shapes: Vec<Shape>,
    /// The style of the INSERT just read, which the attributes that follow it inherit.
    insert: Option<Style>,
    /// Whether the list takes the INSERT just met; `None` after any other entity.
    holds_insert: Option<bool>,
    /// Where the entity at hand begins.
    start: Option<Cursor<'a>>,
}

impl<'a, 'r, 'o> Reader<'a, 'r, 'o> {
    pub(super) fn new(
        list: &'r mut EntityList<'a>,
        scope: &'r Scope<'r>,
        reading: &'r mut Reading<'o>,
    ) -> Self {
        Reader {
            list,
            scope,
            reading,
            counts: FxHashMap::default(),
            shapes: Vec::new(),
            insert: None,
            holds_insert: None,
            start: None,
        }
    }

    /// Reads the entities that begin before the offset `stop`. Returns how the list ended, or
    /// `None` if it goes on past `stop`.
    pub(super) fn run(
        mut self,
        cursor: &mut Cursor<'a>,
        stop: usize,
    ) -> Result<Option<ListEnd<'a>>> {
        let mut record = Record::new();
        let mut member = Record::new();
        let ending = loop {
            let before = *cursor;
            let found = cursor.read(&mut record);
            if ends_list(record.kind()) {
                break Some(ListEnd::Closed(before));
            }
            if !found || record.is_cut {
                break Some(ListEnd::Cut(record.damage.unwrap_or(cursor.place())));
            }
            if before.offset() >= stop && !matches!(record.kind(), b"ATTRIB" | b"SEQEND") {
                *cursor = before;
                break None;
            }
            let polyline = match record.kind() {
                b"POLYLINE" => match Polyline::read(cursor, &mut member) {
                    None => break Some(ListEnd::Cut(cursor.place())),
                    whole => whole,
                },
                _ => None,
            };
            self.start = Some(before);
            self.entity(&record, polyline)?;
        };
        for (kind, count) in &self.counts {
            self.reading.report.count(&label(kind), *count);
        }
        Ok(ending)
    }

    fn entity(&mut self, record: &Record<'a>, polyline: Option<Result<Polyline>>) -> Result<()> {
        let kind = record.kind();
        if kind != b"ATTRIB" {
            self.insert = None;
        }
        if matches!(kind, b"SEQEND" | b"") && record.damage.is_none() {
            return Ok(());
        }
        // An attribute is wherever its INSERT is.
        let is_held = match (kind, self.holds_insert) {
            (b"ATTRIB", Some(is_held)) => is_held,
            _ => self.scope.space.holds(record),
        };
        if kind != b"ATTRIB" {
            self.holds_insert = (kind == b"INSERT").then_some(is_held);
        }
        if !is_held {
            self.list.on_paper += u64::from(is_drawn(kind) && !Space::Model.holds(record));
            self.list.has_viewports |= kind == b"VIEWPORT";
            return Ok(());
        }
        match self.counts.get_mut(kind) {
            Some(count) => *count += 1,
            None => _ = self.counts.insert(kind.to_vec(), 1),
        }
        if matches!(self.scope.space, Space::Sheet | Space::Paper(..)) && kind == b"VIEWPORT" {
            self.list.viewports.push(Viewport::read(record));
            return Ok(());
        }
        let place = record.place();
        let style = Style {
            layer: self.list.layer(record.word(8).unwrap_or(b"0")),
            color: color_of(record),
            hidden: record.integer_or(60, 0).is_ok_and(|invisible| invisible == 1),
            pen: self.list.pen(PenGroups::of_entity(record)),
        };
        self.shapes.clear();
        match self.read_shapes(record, polyline, style, place) {
            Ok(None) => self.keep_shapes(record, style, place),
            Ok(Some(omission)) => omission.note(kind, place, &mut self.reading.report),
            Err(error) => self.reading.report.lost(label(kind), place, error)?,
        }
        Ok(())
    }

    /// Fills `self.shapes`, or returns why the entity is left out.
    fn read_shapes(
        &mut self,
        record: &Record<'a>,
        polyline: Option<Result<Polyline>>,
        style: Style,
        place: Place,
    ) -> Result<Option<Omission>> {
        record.check_whole()?;
        let shapes = &mut self.shapes;
        let reading = &mut *self.reading;
        if let Some(polyline) = polyline {
            let polyline = polyline?;
            if Polyline::is_mesh(record)? {
                return self.read_mesh(record, Some(&polyline));
            }
            shapes.push(polyline.shape(record, reading)?);
            return Ok(None);
        }
        match record.kind() {
            b"LINE" | b"3DLINE" => {
                shapes.push(Line::new(record.point(10)?, record.point(11)?).into())
            }
            b"ARC" => shapes.push(curves::arc(record)?.into()),
            b"CIRCLE" => shapes.push(curves::circle(record)?.into()),
            b"ELLIPSE" => shapes.push(curves::ellipse(record)?.into()),
            b"SPLINE" | b"HELIX" => shapes.push(spline::entity(record, place, reading)?.into()),
            b"LWPOLYLINE" => shapes.push(polyline::lightweight(record, reading)?),
            b"POINT" if self.scope.is_dimension => {}
            b"POINT" => shapes.push(Shape::Point(record.point(10)?)),
            b"TEXT" | b"ATTRIB" | b"ATTDEF" | b"MTEXT" => {
                let text = text::entity(record, self.scope, reading)?;
                shapes.extend(text.map(Shape::from));
            }
            b"INSERT" => {
                let (transform, grid) = curves::placement(record)?;
                self.refer(record, transform, grid, BlockUse::Insert)?;
                self.insert = Some(style);
            }
            b"HATCH" => return self.read_region(record, Extra::Hatch),
            b"SOLID" | b"TRACE" => return self.read_region(record, Extra::Solid),
            b"WIPEOUT" => return self.read_region(record, Extra::Mask),
            b"3DFACE" | b"MESH" => return self.read_mesh(record, None),
            other => {
                let Some(kind) = annotation::kind_of(other) else {
                    return Ok(Some(Omission::Unsupported));
                };
                return self.read_annotation(record, kind);
            }
        }
        Ok(None)
    }

    /// Like `read_shapes`, for the kinds that fill an area.
    fn read_region(&mut self, record: &Record<'a>, extra: Extra) -> Result<Option<Omission>> {
        match self.scope.treatment(extra, self.reading) {
            Treatment::Whole => {
                self.shapes.push(regions::whole(record, self.scope.header, self.reading)?);
            }
            Treatment::AsCurves => regions::as_curves(record, self.reading, &mut self.shapes)?,
            Treatment::Unwanted => {}
            Treatment::LeftOut => return Ok(Some(Omission::LeftOut(extra))),
        }
        Ok(None)
    }

    /// Like `read_shapes`, for meshes. `polyline` has the vertices of one that is a POLYLINE.
    fn read_mesh(
        &mut self,
        record: &Record<'a>,
        polyline: Option<&Polyline>,
    ) -> Result<Option<Omission>> {
        let is_whole = match self.scope.treatment(Extra::Mesh, self.reading) {
            Treatment::Unwanted => return Ok(None),
            Treatment::LeftOut => return Ok(Some(Omission::LeftOut(Extra::Mesh))),
            treatment => treatment == Treatment::Whole,
        };
        mesh::entity(record, polyline, is_whole, self.reading, &mut self.shapes).map(|()| None)
    }

    /// Like `read_shapes`, for annotation. The linker reads it, unless plain curves will do.
    fn read_annotation(
        &mut self,
        record: &Record<'a>,
        kind: AnnotationKind,
    ) -> Result<Option<Omission>> {
        match (self.reading.treatment(Extra::Annotation), kind) {
            (Treatment::Unwanted, _) => {}
            (Treatment::LeftOut, _) => return Ok(Some(Omission::LeftOut(Extra::Annotation))),
            (Treatment::AsCurves, AnnotationKind::Dimension) => {
                let axes = curves::object_frame(record)?.to_affine();
                let shift = axes.transform_point3(record.vector_or(12, Vec3::ZERO)?);
                self.refer(
                    record,
                    Affine::from_translation(shift),
                    Grid::SINGLE,
                    BlockUse::Dimension,
                )?;
            }
            (Treatment::AsCurves, AnnotationKind::Leader) => {
                self.shapes.push(annotation::leader(record)?)
            }
            (Treatment::AsCurves, AnnotationKind::Multileader) => {
                annotation::multileader(record, self.scope.header, self.reading, &mut self.shapes)?;
            }
            _ => {
                let item = self.list.items.len();
                self.list.annotations.extend(self.start.map(|start| Pending { item, kind, start }));
                self.shapes.push(Shape::Point(Vec3::ZERO));
            }
        }
        Ok(None)
    }

    /// Adds an instance of the block that group 2 names. The linker fills in its definition.
    fn refer(
        &mut self,
        record: &Record<'a>,
        transform: Affine,
        grid: Grid,
        usage: BlockUse,
    ) -> Result<()> {
        let block = record.word(2).ok_or_else(|| fault("it names no block that draws it"))?;
        let item = self.list.items.len();
        let dictionary = record.handle(360);
        self.list.references.push(Reference {
            item,
            attributes: 0,
            block,
            usage,
            grid,
            dictionary,
        });
        self.shapes.push(Instance::new(DefinitionId(0), transform).into());
        Ok(())
    }

    /// Moves `self.shapes` into the list as items.
    fn keep_shapes(&mut self, record: &Record<'a>, mut style: Style, place: Place) {
        if matches!(record.kind(), b"ATTRIB" | b"ATTDEF") {
            let flags = record.integer_or(70, 0).unwrap_or(0);
            let is_template = record.kind() == b"ATTDEF" && flags & CONSTANT == 0;
            style.hidden |= flags & INVISIBLE != 0 || is_template && !self.scope.is_model;
        }
        if let (b"ATTRIB", Some(insert), Some(reference)) =
            (record.kind(), self.insert, self.list.references.last_mut())
        {
            reference.attributes += self.shapes.len();
            style.hidden |= insert.hidden;
            if style.color == Color::ByBlock {
                style.color = insert.color;
            }
            if record.word(8).is_none_or(|layer| layer == b"0") {
                style.layer = insert.layer;
            }
        }
        let is_flat = |shape: &Shape| {
            !shape.curves().is_empty() || matches!(shape, Shape::Region(_) | Shape::Point(_))
        };
        if self.shapes.first().is_some_and(is_flat)
            && record.real_or(39, 0.0).is_ok_and(|thickness| thickness != 0.0)
        {
            self.reading.report.warn(
                Cause::Unsupported,
                place,
                "a curve's thickness along its normal is not carried",
            );
        }
        let mut name = self.name_of(record, place);
        let items =
            self.shapes.drain(..).map(|shape| Item { shape, style, name: name.take(), place });
        self.list.items.extend(items);
    }

    /// The item's name, if the entity has the extended data in which nurbex writes it.
    fn name_of(&mut self, record: &Record<'a>, place: Place) -> Option<Box<str>> {
        let tags = Some(record.extended(APPLICATION)).filter(|tags| !tags.is_empty())?.iter();
        let pieces = tags.take_while(|tag| tag.code == 1000).flat_map(|tag| record.verbatim(tag));
        let bytes: Vec<u8> = pieces.copied().collect();
        Some(self.scope.header.name(&bytes, place, self.reading).into())
    }
}
