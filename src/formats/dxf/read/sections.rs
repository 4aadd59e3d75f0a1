//! The sections of a file, and what is wrong with their structure.

use rustc_hash::FxHashMap;

use super::super::syntax::{Cursor, Record};
use super::annotation::Catalog;
use super::header::Header;
use super::kinds;
use super::layers::Layers;
use super::layouts::{Layouts, Space, paper_key};
use super::link::Block;
use super::list::{EntityList, ListEnd, Scope};
use super::objects::Objects;
use super::pens::Pens;
use super::spaces::wanted_layout;
use crate::formats::Reading;
use crate::geometry::Vec3;
use crate::model::{Cause, Document, Error, Place, Result};

/// In the flags of a BLOCK: it names another drawing.
const EXTERNAL: i64 = 4;
/// Messages show at most this many characters of a section's name.
const MAX_NAME_LENGTH: usize = 32;

pub(super) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Document> {
    let mut file = File {
        section: None,
        header: Header::default(),
        layers: Layers::new(),
        pens: Pens::default(),
        catalog: Catalog::default(),
        objects: Objects::default(),
        blocks: FxHashMap::default(),
        model_blocks: Vec::new(),
        paper_blocks: Vec::new(),
        layouts: Layouts::default(),
        starts: Vec::new(),
        model: None,
        on_paper: 0,
        length: bytes.len(),
    };
    file.read_sections(Cursor::new(bytes), reading)?;
    file.into_document(reading)
}

/// What the sections hold, before blocks are placed.
pub(super) struct File<'a> {
    /// The name of the section at hand.
    section: Option<String>,
    pub(super) header: Header,
    pub(super) layers: Layers,
    pub(super) pens: Pens<'a>,
    pub(super) catalog: Catalog<'a>,
    pub(super) objects: Objects,
    /// By name in lower case.
    pub(super) blocks: FxHashMap<String, Block<'a>>,
    /// Blocks that hold a part of model space.
    pub(super) model_blocks: Vec<Block<'a>>,
    /// The blocks of paper space, each with its key.
    pub(super) paper_blocks: Vec<(String, Block<'a>)>,
    pub(super) layouts: Layouts,
    /// Where each ENTITIES section begins.
    pub(super) starts: Vec<Cursor<'a>>,
    /// `None` until an ENTITIES section begins. It stays empty if a layout is wanted.
    pub(super) model: Option<EntityList<'a>>,
    /// The number of entities in the blocks of paper space.
    pub(super) on_paper: u64,
    pub(super) length: usize,
}

impl<'a> File<'a> {
    fn read_sections(&mut self, mut cursor: Cursor<'a>, reading: &mut Reading<'_>) -> Result<()> {
        let mut record = Record::new();
        let mut is_first = true;
        while let start = cursor
            && cursor.read(&mut record)
        {
            self.catalog.note(&record, start);
            if std::mem::take(&mut is_first) {
                Header::read_comment(&record, reading);
            }
            self.pens.line_types.note(&record, &self.header, reading);
            match record.kind() {
                b"EOF" => {
                    note_what_follows(cursor, reading);
                    return Ok(());
                }
                b"ENDSEC" => self.section = None,
                _ if record.is_cut => break,
                b"SECTION" => self.begin_section(&record, reading),
                b"LAYER" => {
                    if let Some(layer) = self.layers.define(&record, &self.header, reading) {
                        self.pens.note_layer(layer, &record);
                    }
                }
                b"STYLE" => self.header.define_font(&record, reading),
                b"BLOCK" => self.note_block(&record, &mut cursor, reading),
                b"ENDBLK" => {}
                b"LAYOUT" | b"BLOCK_RECORD" => self.layouts.note(&record, &self.header, reading),
                _ => {
                    self.objects.note(&record);
                    self.note_stray(&record, reading);
                }
            }
            self.note_damage(&record, reading)?;
            if self.begins_entities(&record) {
                let mut scope = Scope::model(&self.header);
                // Which entities belong to a layout is told only after them.
                if wanted_layout(reading.options).is_some() {
                    scope.space = Space::Nothing;
                }
                self.starts.push(cursor);
                let model = self.model.get_or_insert_default();
                match model.read(cursor, self.length, &scope, reading)? {
                    ListEnd::Closed(next) => cursor = next,
                    ListEnd::Cut(place) => return self.cut_off(place, reading),
                }
            }
        }
        self.end_without_eof(&record, cursor.place(), reading)
    }

    fn is_in(&self, section: &str) -> bool {
        self.section.as_deref() == Some(section)
    }

    fn begins_entities(&self, record: &Record<'_>) -> bool {
        record.kind() == b"SECTION" && self.is_in("ENTITIES")
    }

    fn begin_section(&mut self, head: &Record<'_>, reading: &mut Reading<'_>) {
        let name = head.word(2).unwrap_or_default().to_ascii_uppercase();
        self.section = Some(String::from_utf8_lossy(&name).chars().take(MAX_NAME_LENGTH).collect());
        if self.is_in("HEADER") {
            self.header.read(head, reading);
        }
    }

    /// Reports an entity that stands outside both the blocks and model space.
    fn note_stray(&self, record: &Record<'_>, reading: &mut Reading<'_>) {
        let kind = record.kind();
        let is_among_entities = self.is_in("ENTITIES") || self.is_in("BLOCKS");
        if !(kinds::is_readable(kind) || (is_among_entities && kinds::is_drawn(kind))) {
            return;
        }
        let reason = match self.section {
            None => "it stands outside any section",
            Some(_) if self.is_in("ENTITIES") => "it follows a block mark in the ENTITIES section",
            Some(_) => "it stands in neither a block nor the ENTITIES section",
        };
        reading.report.not_carried(Cause::Unplaced, kinds::label(kind), record.place(), reason);
    }

    /// Reports lines that are not tags. They count as a loss where an entity may have stood, and
    /// otherwise give a warning.
    fn note_damage(&self, record: &Record<'_>, reading: &mut Reading<'_>) -> Result<()> {
        let Some(place) = record.damage else { return Ok(()) };
        if record.kind().is_empty() && self.model.is_none() {
            return Err(no_group_code(place));
        }
        if self.begins_entities(record) || record.kind() == b"BLOCK" {
            reading.report.not_carried(
                Cause::Malformed,
                "entity",
                place,
                "a group code is expected here",
            );
        } else if !record.is_cut {
            reading.report.warn(Cause::Malformed, place, "lines that are no groups were skipped");
        }
        Ok(())
    }

    /// Handles a file that ends without EOF. That is an error only if geometry may be missing.
    fn end_without_eof(
        &self,
        last: &Record<'_>,
        end: Place,
        reading: &mut Reading<'_>,
    ) -> Result<()> {
        if let Some(place) = last.damage.filter(|_| self.model.is_none() && self.section.is_none())
        {
            return Err(no_group_code(place));
        }
        if self.model.is_none() || self.is_in("BLOCKS") {
            return self.cut_off(end, reading);
        }
        if self.section.is_some() {
            reading.report.warn(Cause::Truncated, end, "the file is cut off after its geometry");
        }
        Ok(())
    }

    /// Fails because the file is truncated, or only reports the loss when salvaging.
    fn cut_off(&self, place: Place, reading: &mut Reading<'_>) -> Result<()> {
        let position = match &self.section {
            Some(name) => format!("inside the {name} section"),
            None => "before the ENTITIES section".to_owned(),
        };
        if !reading.options.salvage {
            return Err(Error::truncated(place, position));
        }
        reading.report.not_carried(
            Cause::Truncated,
            "rest of the file",
            place,
            format!("it is cut off {position}"),
        );
        Ok(())
    }

    /// Remembers where a block's entities stand, and moves past them.
    fn note_block(
        &mut self,
        head: &Record<'a>,
        cursor: &mut Cursor<'a>,
        reading: &mut Reading<'_>,
    ) {
        let name = head.word(2).or(head.word(3)).unwrap_or_default();
        let name = self.header.name(name, head.place(), reading);
        let start = *cursor;
        let mut record = Record::new();
        let mut drawn = 0;
        let mut ahead = start;
        while ahead.read(&mut record) && !kinds::ends_list(record.kind()) {
            *cursor = ahead;
            drawn += u64::from(kinds::is_drawn(record.kind()));
        }
        let key = name.to_lowercase();
        let block = Block {
            name,
            base: head.vector_or(10, Vec3::ZERO).ok(),
            is_external: drawn == 0
                && head.integer_or(70, 0).is_ok_and(|flags| flags & EXTERNAL != 0),
            start,
            end: cursor.offset(),
            conflict: None,
        };
        match paper_key(&key) {
            Some(key) => {
                self.on_paper += drawn;
                self.paper_blocks.push((key, block));
            }
            _ if key.strip_prefix(['*', '$']) == Some("model_space") => {
                self.model_blocks.push(block)
            }
            _ => match self.blocks.get_mut(&key) {
                Some(first) => {
                    let message =
                        format!("block '{}' is defined twice; the first counts", block.name);
                    reading.report.warn(Cause::DuplicateName, head.place(), message);
                    first.conflict =
                        first.conflict.or_else(|| (!first.draws_as(&block)).then(|| head.place()));
                }
                None => _ = self.blocks.insert(key, block),
            },
        }
    }
}

/// Reports a drawing that goes on after EOF.
fn note_what_follows(mut cursor: Cursor<'_>, reading: &mut Reading<'_>) {
    let mut record = Record::new();
    let goes_on = |kind: &[u8]| kind == b"SECTION" || kinds::is_readable(kind);
    while cursor.read(&mut record) && !goes_on(record.kind()) {}
    if goes_on(record.kind()) {
        let reason = "it follows the end mark of the file";
        reading.report.not_carried(
            Cause::Unplaced,
            kinds::label(record.kind()),
            record.place(),
            reason,
        );
    }
}

fn no_group_code(place: Place) -> Error {
    Error::malformed(place, "a DXF group code is expected here")
}
