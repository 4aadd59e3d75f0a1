//! The styles of annotation. Only those that something names are read.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::super::annotation::{
    Field, Kind, STANDARD, UNIT_LENGTH, Values, dimension, standard_style, style_fields, style_kind,
};
use super::super::super::syntax::{Cursor, Record, Tag};
use super::super::groups;
use super::fields::Groups;
use super::{Annotator, own_tags};
use crate::geometry::Frame;
use crate::model::{AnnotationKind, AnnotationStyle, AnnotationStyleId, Property, Result, Value};

/// A style that has not been read.
#[derive(Clone, Copy)]
struct Entry<'a> {
    kind: AnnotationKind,
    start: Cursor<'a>,
}

/// Where the styles of a file stand, and what its handles name.
#[derive(Default)]
pub(in super::super) struct Catalog<'a> {
    /// The names of blocks and of the entries of dictionaries.
    names: FxHashMap<u64, &'a [u8]>,
    by_handle: FxHashMap<u64, Entry<'a>>,
    /// By name, with its ASCII letters in lower case.
    by_name: FxHashMap<(AnnotationKind, Vec<u8>), Entry<'a>>,
    /// The header, whose variables are the style of dimensions in a file without a table of them.
    header: Option<Cursor<'a>>,
    /// The styles that have been read, by their offset; `None` for the stand-in of a kind.
    known: FxHashMap<(AnnotationKind, Option<usize>), AnnotationStyleId>,
    pub(in super::super) styles: Vec<AnnotationStyle>,
    /// The arrowheads that have been looked for, by the name that the file gives.
    pub(super) arrows: FxHashMap<Vec<u8>, String>,
    /// The blocks of those that the file holds, by their name in the model.
    pub(super) arrow_blocks: FxHashMap<String, crate::model::DefinitionId>,
}

impl<'a> Catalog<'a> {
    /// Notes the record at `start` if annotation may name it.
    pub(in super::super) fn note(&mut self, record: &Record<'a>, start: Cursor<'a>) {
        let kind = match record.kind() {
            b"DIMSTYLE" => AnnotationKind::Dimension,
            b"MLEADERSTYLE" => AnnotationKind::Multileader,
            b"MLINESTYLE" => AnnotationKind::Multiline,
            b"TABLESTYLE" => AnnotationKind::Table,
            b"BLOCK_RECORD" => return self.names.extend(record.handle(5).zip(record.word(2))),
            b"DICTIONARY" => {
                let entry = |run: &[Tag<'a>]| Some((run.get(1)?.handle()?, run[0].word()));
                return self.names.extend(groups(record.tags(), 3).filter_map(entry));
            }
            b"SECTION"
                if record.word(2).is_some_and(|name| name.eq_ignore_ascii_case(b"HEADER")) =>
            {
                return self.header = Some(start);
            }
            _ => return,
        };
        let entry = Entry { kind, start };
        if let Some(name) = record.word(2) {
            self.by_name.entry((kind, name.to_ascii_lowercase())).or_insert(entry);
        }
        if kind != AnnotationKind::Dimension {
            self.by_handle.extend(record.handle(5).map(|handle| (handle, entry)));
        }
    }

    /// The name of the block with this handle; empty if there is none.
    pub(super) fn name_at(&self, handle: Option<u64>) -> &'a [u8] {
        handle.and_then(|handle| self.names.get(&handle)).copied().unwrap_or_default()
    }
}

impl Annotator<'_, '_, '_, '_> {
    /// The style with this handle, or else this name, or else the standard one.
    pub(super) fn style(
        &mut self,
        kind: AnnotationKind,
        handle: Option<u64>,
        name: Option<&[u8]>,
    ) -> Result<AnnotationStyleId> {
        let kind = style_kind(kind);
        let catalog = &self.linker.catalog;
        let named = |name: &[u8]| catalog.by_name.get(&(kind, name.to_ascii_lowercase()));
        let entry = handle.and_then(|handle| catalog.by_handle.get(&handle));
        let entry = entry.filter(|entry| entry.kind == kind).or_else(|| named(name?));
        let entry = entry.or_else(|| named(STANDARD.as_bytes())).copied();
        let key = (kind, entry.map(|entry| entry.start.offset()));
        if let Some(&id) = catalog.known.get(&key) {
            return Ok(id);
        }
        let mut style = match entry {
            Some(entry) => self.read_style(entry)?,
            None if kind == AnnotationKind::Dimension => {
                AnnotationStyle::new(kind, STANDARD, self.header_variables())
            }
            None => AnnotationStyle::new(kind, STANDARD, standard_style(kind)),
        };
        style.properties.push(Property::new(UNIT_LENGTH, Value::Length(1.0)));
        let catalog = &mut self.linker.catalog;
        let id = AnnotationStyleId(catalog.styles.len() as u32);
        catalog.styles.push(style);
        catalog.known.insert(key, id);
        Ok(id)
    }

    fn read_style(&mut self, Entry { kind, mut start }: Entry<'_>) -> Result<AnnotationStyle> {
        let mut record = Record::new();
        start.read(&mut record);
        let name = record.word(2).unwrap_or_else(|| self.linker.catalog.name_at(record.handle(5)));
        let name = self.linker.header.name(name, record.place(), self.reading);
        let mut tags = own_tags(&record);
        // What comes before the settings has codes that they use again.
        let last_of_head = match kind {
            AnnotationKind::Dimension => tags.iter().position(|tag| tag.code == 70),
            AnnotationKind::Table => {
                tags.iter().position(|tag| tag.code == 3).and_then(|i| i.checked_sub(1))
            }
            _ => None,
        };
        tags = &tags[last_of_head.map_or(0, |index| index + 1)..];
        let mut properties =
            self.properties(&mut Groups::new(&record, tags, Frame::XY), style_fields(kind))?;
        // Only groups repeat, so a broken style takes no longer to search than a sound one.
        let mut seen = FxHashSet::default();
        properties
            .retain(|own| matches!(own.value, Value::Group(_)) || seen.insert(own.name.clone()));
        if kind == AnnotationKind::Multiline && Values::of(&properties).get("element").is_none() {
            properties.extend(standard_style(kind));
        }
        Ok(AnnotationStyle::new(
            kind,
            if name.is_empty() { STANDARD.into() } else { name },
            properties,
        ))
    }

    /// The variables such as `$DIMTXT`. One that cannot be read counts as absent.
    fn header_variables(&mut self) -> Vec<Property> {
        let mut record = Record::new();
        self.linker.catalog.header.map(|mut start| start.read(&mut record));
        let mut properties = Vec::new();
        for field in dimension::STYLE.iter().filter(|field| !matches!(field.kind, Kind::ArrowName))
        {
            let is_named = |run: &&[Tag<'_>]| {
                run[0]
                    .word()
                    .strip_prefix(b"$")
                    .is_some_and(|name| name.eq_ignore_ascii_case(field.name.as_bytes()))
            };
            let kind = match field.kind {
                Kind::Arrow => Kind::ArrowName,
                Kind::Font => Kind::FontName,
                Kind::LineType => Kind::LineTypeName,
                kind => kind,
            };
            if let Some([_, tag, ..]) = groups(record.tags(), 9).find(is_named) {
                let value = self.value(kind, tag, &mut Groups::new(&record, &[], Frame::XY));
                properties
                    .extend(value.ok().flatten().map(|value| Property::new(field.name, value)));
            }
        }
        properties
    }

    /// The settings in which an entity departs from its DIMSTYLE. In its extended data each is a
    /// group 1070 that holds the setting's code, and a group that holds the value.
    pub(super) fn overrides(&mut self, record: &Record<'_>) -> Result<Option<Property>> {
        let tags = record.extended("ACAD");
        let start = tags.iter().position(|tag| tag.code == 1000 && tag.word() == b"DSTYLE");
        let list = start.and_then(|start| tags.get(start + 2..)).unwrap_or_default();
        let mut overrides = Vec::new();
        for pair in list.chunks_exact(2).take_while(|pair| pair[0].code == 1070) {
            let code = pair[0].integer()?;
            let is_coded = |field: &&Field| i64::from(field.code) == code;
            if let Some(field) = dimension::STYLE.iter().find(is_coded) {
                let value =
                    self.value(field.kind, &pair[1], &mut Groups::new(record, &[], Frame::XY))?;
                overrides.extend(value.map(|value| Property::new(field.name, value)));
            }
        }
        Ok((!overrides.is_empty()).then(|| Property::new("overrides", Value::Group(overrides))))
    }
}
