//! Which entities stand by themselves, and which belong to a subfigure or to another entity.
//!
//! An entity that makes items is a root. Definitions are made depth first, when something first
//! places them, so each comes after those that it places itself, and one that is met while it is
//! still being made holds itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::Attributes;
use super::kinds::{Role, is_group, is_solid, role, title};
use super::pens::Look;
use super::references::{References, Usage, listed, members};
use super::warnings::FileWarnings;
use crate::formats::Reading;
use crate::formats::iges::syntax::{Entry, Fields, File, unescape};
use crate::model::{Cause, Definition, DefinitionId, Document, Result};

/// An entity that makes items.
#[derive(Clone, Copy)]
pub(super) struct Root {
    pub(super) number: u32,
    pub(super) membership: Membership,
}

/// How an entity comes to stand in its list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Membership {
    Alone,
    /// As a member of the group with this index into [`Structure::groups`].
    Grouped(u32),
    /// As an item of a solid assembly, with the pointer to the matrix that this gives it.
    Assembled(i32),
}

/// What a definition is made of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Content {
    /// The members of a subfigure or of a solid assembly.
    MembersOf(u32),
    /// One entity, with its own matrix and attributes.
    Entity(u32),
}

impl Content {
    /// What an instance or an array of `base` places.
    pub(super) fn of(base: &Entry<'_>) -> Content {
        if base.kind == 308 {
            Content::MembersOf(base.number)
        } else {
            Content::Entity(base.number)
        }
    }
}

#[derive(Default)]
pub(super) struct Structure {
    /// For each definition, and last for model space.
    pub(super) roots: Vec<Vec<Root>>,
    /// The groups, which lend their members a name, a level and a colour.
    pub(super) groups: Vec<Root>,
    /// The definition of each content; `None` while it is being made.
    pub(super) definitions: FxHashMap<Content, Option<DefinitionId>>,
    /// Whether some instance has a colour to lend to the members that have none.
    pub(super) has_colored_instance: bool,
    /// The same for a line font or a line weight.
    pub(super) has_styled_instance: bool,
    /// By the number of a plane, the pointers to the planes that are its holes.
    pub(super) holes: FxHashMap<u32, Vec<i64>>,
}

pub(super) fn read(
    file: &File<'_>,
    attributes: &Attributes,
    document: &mut Document,
    reading: &mut Reading<'_>,
) -> Result<Structure> {
    let references = References::of(file, reading);
    let structure = Structure::default();
    let mut builder = Builder {
        file,
        references: &references,
        attributes,
        document,
        reading,
        structure,
        listed: 0,
    };
    let top = builder.model_space()?;
    builder.warn_of_unplaced_subfigures();
    let mut structure = builder.structure;
    structure.roots.push(top);
    Ok(Structure { holes: references.holes, ..structure })
}

/// Why an entity that is no part of another does not stand in model space either.
fn why_left_out(entry: &Entry<'_>, used: Usage) -> Option<&'static str> {
    // Some programs mark every face and shell as dependent, the outermost too.
    let is_marked_as_part = (entry.is_dependent() && entry.kind < 500) || entry.is_parametric();
    match role(entry) {
        Role::Geometry if used.is_on_sheet => {
            Some("it is drawn on a drawing's sheet, not in model space")
        }
        Role::Geometry if is_marked_as_part => {
            Some("it is marked as part of another entity, but none uses it")
        }
        Role::Support if matches!(entry.kind, 502 | 504 | 508) => Some("no face uses it"),
        _ => None,
    }
}

/// The roots of one definition, or of model space.
#[derive(Default)]
struct List {
    roots: Vec<Root>,
    /// The groups and their members, each of which is listed once.
    grouped: FxHashSet<u32>,
}

struct Builder<'a, 'r> {
    file: &'a File<'a>,
    references: &'a References<'a>,
    attributes: &'a Attributes,
    document: &'a mut Document,
    reading: &'a mut Reading<'r>,
    structure: Structure,
    /// How many entities all lists have taken.
    listed: usize,
}

impl<'a> Builder<'a, '_> {
    fn model_space(&mut self) -> Result<Vec<Root>> {
        let file = self.file;
        let references = self.references;
        let mut top = List { roots: Vec::with_capacity(file.len()), ..List::default() };
        // Groups come first, so that a member which also stands by itself gets their attributes.
        for &group in &references.groups {
            let used = references.usage_of(&group);
            if !used.is_part() && !used.is_grouped && !used.is_on_sheet {
                self.add(group, Membership::Alone, &mut top, 0)?;
            }
        }
        let has_groups = !top.grouped.is_empty();
        let free = (1..).step_by(2).zip(&references.uses).filter(|(_, used)| !used.is_part());
        let mut stray_member = None;
        for (number, &used) in free {
            let Some(entry) = file.entry(number) else { continue };
            if self.is_damaged(&entry) {
                continue;
            }
            if !used.is_grouped && entry.is_member() && role(&entry) == Role::Geometry {
                stray_member.get_or_insert(entry.place());
            }
            let is_accounted_for = used.is_hole
                || (has_groups && top.grouped.contains(&entry.number))
                || (used.is_grouped && references.held.contains(&entry.number))
                || (used.is_mentioned && entry.is_dependent());
            match why_left_out(&entry, used) {
                _ if is_accounted_for => {}
                Some(why) => self.leave_out(Cause::Unplaced, &entry, why),
                None if role(&entry) == Role::Support => {}
                None => self.add(entry, Membership::Alone, &mut top, 0)?,
            }
        }
        if let Some(place) = stray_member {
            let message = "what is marked as a member of a group belongs to none, and stands alone";
            self.reading.report.warn(Cause::Malformed, place, message);
        }
        if has_groups {
            top.roots.sort_by_key(|root| root.number);
        }
        Ok(top.roots)
    }

    fn leave_out(&mut self, cause: Cause, entry: &Entry<'_>, why: &'static str) {
        self.reading.report.not_carried(cause, title(entry.kind), entry.place(), why);
    }

    /// Reports an entry whose type cannot be trusted. Geometry that is taken for a matrix or a
    /// property would never be read. An entry is made null on purpose, whatever its parameters are.
    fn is_damaged(&mut self, entry: &Entry<'_>) -> bool {
        let is_passed_over = entry.kind != 0 && role(entry) == Role::Support;
        let is_damaged =
            !entry.is_sound() || (is_passed_over && self.file.has_foreign_parameters(entry));
        if is_damaged {
            self.leave_out(Cause::Malformed, entry, "its directory entry is damaged");
        }
        is_damaged
    }

    fn warn_of_unplaced_subfigures(&mut self) {
        for subfigure in &self.references.subfigures {
            let is_placed = self.structure.definitions.contains_key(&Content::of(subfigure));
            if !is_placed && !self.references.usage_of(subfigure).is_mentioned {
                let message = "a subfigure that nothing places was left out";
                self.reading.report.warn(Cause::Unplaced, subfigure.place(), message);
            }
        }
    }

    /// Adds an entity to a list; for a group, its members.
    fn add(
        &mut self,
        entry: Entry<'_>,
        membership: Membership,
        list: &mut List,
        depth: usize,
    ) -> Result<()> {
        let is_grouped = matches!(membership, Membership::Grouped(_)) || is_group(&entry);
        if self.references.usage_of(&entry).is_hole
            || (is_grouped && !list.grouped.insert(entry.number))
        {
            return Ok(());
        }
        let added = self.add_new(entry, membership, list, depth);
        added.or_else(|error| self.reading.report.lost(title(entry.kind), entry.place(), error))
    }

    /// [`Builder::add`] for an entity that the list does not have yet.
    fn add_new(
        &mut self,
        entry: Entry<'_>,
        membership: Membership,
        list: &mut List,
        depth: usize,
    ) -> Result<()> {
        let limits = self.reading.options.limits;
        self.listed += 1;
        limits.check_nesting(depth)?;
        limits.check_instances(self.listed.saturating_sub(self.file.len()))?;
        let root = Root { number: entry.number, membership };
        if is_group(&entry) {
            self.structure.groups.push(root);
            return self.add_members(entry, list, depth + 1);
        }
        let placed = match entry.kind {
            408 | 412 | 414 | 430 => {
                let base = self.base_of(&entry)?;
                Some((base, Content::of(&base)))
            }
            184 => Some((entry, Content::MembersOf(entry.number))),
            186 if matches!(membership, Membership::Assembled(_)) => {
                Some((entry, Content::of(&entry)))
            }
            _ => None,
        };
        if let Some((base, content)) = placed {
            let lends_color = entry.color() != 0 || (base.kind == 308 && base.color() != 0);
            self.structure.has_colored_instance |= lends_color;
            self.structure.has_styled_instance |=
                Look::of(&entry).shows() || (base.kind == 308 && Look::of(&base).shows());
            self.define(base, content, depth + 1)?;
        }
        list.roots.push(root);
        Ok(())
    }

    /// What an instance or an array places.
    fn base_of(&mut self, entry: &Entry<'_>) -> Result<Entry<'a>> {
        let pointer = self.file.fields(entry)?.integer()?;
        let missing = || entry.fault(format_args!("DE {pointer} does not exist"));
        let base = self.file.entry(pointer).ok_or_else(missing)?;
        let fits = match entry.kind {
            430 => is_solid(&base),
            _ => base.kind == 308 || role(&base) != Role::Support,
        };
        if !fits {
            return Err(entry.fault(format_args!("it cannot place a {}", title(base.kind))));
        }
        if entry.kind == 408 && base.kind != 308 && role(&base) == Role::Geometry {
            let message = "a subfigure instance places an entity that is no subfigure";
            self.reading.report.warn(Cause::Malformed, entry.place(), message);
        }
        Ok(base)
    }

    fn add_members(&mut self, group: Entry<'_>, list: &mut List, depth: usize) -> Result<()> {
        let membership = Membership::Grouped(self.structure.groups.len() as u32 - 1);
        // The standard hands a matrix down to parts only (3.2.3), but some programs do to members.
        if !matches!(group.matrix(), Ok(0)) {
            let message = "the matrix of a group was ignored";
            self.reading.report.warn(Cause::Ambiguous, group.place(), message);
        }
        for pointer in members(self.file, &group)? {
            let Some(member) = self.file.entry(pointer) else {
                self.report_missing("member of a group", &group, pointer);
                continue;
            };
            let used = self.references.usage_of(&member);
            let stands_elsewhere = used.is_part() || used.is_on_sheet || member.is_parametric();
            if !stands_elsewhere && role(&member) != Role::Support {
                self.add(member, membership, list, depth)?;
            }
        }
        Ok(())
    }

    fn report_missing(&mut self, what: &'static str, owner: &Entry<'_>, pointer: i64) {
        let reason = format!("DE {pointer} does not exist");
        self.reading.report.not_carried(Cause::Malformed, what, owner.place(), reason);
    }

    /// Makes the definition of `content`, which is `base` or its members.
    fn define(&mut self, base: Entry<'_>, content: Content, depth: usize) -> Result<()> {
        match self.structure.definitions.get(&content) {
            Some(Some(_)) => return Ok(()),
            Some(None) if base.kind == 308 => return Err(base.fault("the subfigure holds itself")),
            Some(None) => return Err(base.fault("it places itself")),
            None => {}
        }
        let (name, members) = self.contents(&base, content)?;
        self.structure.definitions.insert(content, None);
        let mut list = List::default();
        for (pointer, membership) in members {
            let what =
                if base.kind == 184 { "item of an assembly" } else { "member of a subfigure" };
            match self.file.entry(pointer) {
                None => self.report_missing(what, &base, pointer),
                Some(member) if membership != Membership::Alone && !is_solid(&member) => {
                    self.leave_out(Cause::Malformed, &member, "an assembly holds only solids");
                }
                Some(member) if role(&member) == Role::Support => _ = self.is_damaged(&member),
                Some(member) => self.add(member, membership, &mut list, depth)?,
            }
        }
        self.structure.roots.push(list.roots);
        let definition = self.document.add_definition(Definition::new(name, Vec::new()));
        self.structure.definitions.insert(content, Some(definition));
        Ok(())
    }

    /// The name of a definition, and the pointers to what it holds.
    fn contents(
        &mut self,
        base: &Entry<'_>,
        content: Content,
    ) -> Result<(String, Vec<(i64, Membership)>)> {
        if base.kind == 308 {
            let mut fields = self.file.fields(base)?;
            let _depth = fields.string();
            let name = unescape(&self.reading.text(fields.string(), base.place()));
            let members =
                listed(&mut fields)?.into_iter().map(|member| (member, Membership::Alone));
            return Ok((name, members.collect()));
        }
        let members = match content {
            Content::MembersOf(_) => assembly_items(base, &mut self.file.fields(base)?)?,
            Content::Entity(number) => vec![(number.into(), Membership::Alone)],
        };
        if !is_solid(base) {
            return Ok((String::new(), members));
        }
        // The standard lets a solid be a model of its own too (3.3.2), but has no mark for that.
        if content == Content::of(base) && !base.is_dependent() {
            let message = "a solid that is marked as independent stands only where it is placed";
            self.reading.report.warn(Cause::Ambiguous, base.place(), message);
        }
        // The item itself is read later, and accounts for its name then.
        let name = self.attributes.name(
            self.file,
            base,
            &mut self.reading.fork(),
            &mut FileWarnings::default(),
        );
        Ok((name.unwrap_or_default().into(), members))
    }
}

/// The pointers to the items of a solid assembly (184), each with that to its matrix.
fn assembly_items(assembly: &Entry<'_>, fields: &mut Fields<'_>) -> Result<Vec<(i64, Membership)>> {
    let items = listed(fields)?;
    if items.is_empty() {
        return Err(assembly.fault("it holds no solid"));
    }
    let with_matrix = |item: i64| {
        let matrix = i32::try_from(fields.integer()?);
        let matrix = matrix.map_err(|_| assembly.fault("a matrix of it does not exist"))?;
        Ok((item, Membership::Assembled(matrix)))
    };
    items.into_iter().map(with_matrix).collect()
}
