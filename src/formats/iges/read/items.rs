//! Turning the entities that stand by themselves into items, on all cores.

use std::borrow::Cow;

use super::attributes::{Attributes, color};
use super::entities::Entities;
use super::global::Sizes;
use super::kinds::{Role, check_form, role, title};
use super::pens::{Look, Looks, Pens};
use super::solids::{BodyBuilder, Lists};
use super::structure::{Membership, Root, Structure};
use super::warnings::FileWarnings;
use crate::formats::Reading;
use crate::formats::guard::Allowance;
use crate::formats::iges::syntax::{Entry, File, unescape};
use crate::formats::rounding::Rounding;
use crate::model::{
    Accuracy, Cause, Color, Document, Item, LayerId, Path, Place, Result, Shape, Style, Unit,
};
use crate::parallel::in_order;

/// About so many lines of the file make one chunk of work.
const CHUNK_LINES: usize = 6000;

/// Each line of the file allows so much work. Only what goes beyond that counts against the limits,
/// so a large file is not refused for its size.
const WORK_PER_LINE: usize = 40;

/// Reads the roots of `structure` into the item lists of `document`, in the order of the file.
pub(super) fn fill(
    file: &File<'_>,
    structure: &Structure,
    attributes: &Attributes,
    document: &mut Document,
    Sizes { scale, gradation }: Sizes,
    rounding: &Rounding,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let all: Vec<(usize, Root)> = structure
        .roots
        .iter()
        .enumerate()
        .flat_map(|(list, roots)| roots.iter().map(move |&root| (list, root)))
        .collect();
    let per_chunk = (all.len() * CHUNK_LINES / file.lines().max(1)).max(1);
    let options = reading.options;
    // The numbers are read before the model space scale divides them.
    let unit = Unit::from_millimetres(document.unit.millimetres() / scale).unwrap_or(document.unit);
    let mut accuracy = Accuracy::new(document.accuracy, unit, options.tolerance, &options.limits);
    if rounding.is_coarse() {
        accuracy.max_mend = accuracy.tolerance;
    }
    let allowance = Allowance::new(WORK_PER_LINE * file.lines(), options.limits);
    let blank = reading.fork();
    let read_chunk = |chunk: usize| -> Result<_> {
        let guard = allowance.guard();
        let owner = Place::Nowhere;
        let mut entities = Entities {
            file,
            attributes,
            reading: blank.fork(),
            guard,
            accuracy,
            scale: 1.0 / scale,
            owner,
            warnings: FileWarnings::default(),
            looks: Looks::default(),
            look: None,
        };
        let mut items = Vec::with_capacity(per_chunk.min(all.len()));
        let mut lists = Lists::default();
        for &(list, root) in all[chunk * per_chunk..].iter().take(per_chunk) {
            let is_placed = list + 1 < structure.roots.len();
            entities.root(root, structure, &mut lists, is_placed, &mut |item| {
                items.push((list, item))
            })?;
        }
        Ok((items, entities.reading, entities.warnings, entities.looks))
    };
    let mut pens = Pens::new(file, attributes, unit.millimetres(), gradation);
    let mut lists: Vec<&mut Vec<Item>> = document.item_lists_mut().collect();
    lists
        .iter_mut()
        .zip(&structure.roots)
        .for_each(|(list, roots)| list.reserve_exact(roots.len()));
    let mut warnings = FileWarnings::default();
    let filled: Result<()> = in_order(all.len().div_ceil(per_chunk), read_chunk, |chunk| {
        let (items, found, chunk_warnings, looks) = chunk?;
        reading.absorb(found);
        warnings.absorb(chunk_warnings);
        let ids = pens.settle(looks, reading, &mut warnings);
        for (list, mut item) in items {
            item.style.pen = ids[item.style.pen.0 as usize];
            lists[list].push(item);
        }
        Ok(())
    });
    pens.give_to(document);
    warnings.report(&attributes.names, &mut reading.report);
    filled
}

impl Entities<'_, '_> {
    /// Reads one entity. `is_placed` says whether it stands in a definition.
    fn root(
        &mut self,
        root: Root,
        structure: &Structure,
        lists: &mut Lists,
        is_placed: bool,
        emit: &mut dyn FnMut(Item),
    ) -> Result<()> {
        let Some(entry) = self.file.entry(root.number.into()) else { return Ok(()) };
        if let Some((cause, reason)) = self.why_unread(&entry) {
            self.reading.report.not_carried(cause, title(entry.kind), entry.place(), reason);
            return Ok(());
        }
        self.owner = entry.place();
        let read = self.items(&entry, root.membership, structure, lists, is_placed, emit);
        read.or_else(|error| self.reading.report.lost(title(entry.kind), entry.place(), error))
    }

    /// Why an entity is not read, if its type or form rules that out.
    fn why_unread(&mut self, entry: &Entry<'_>) -> Option<(Cause, Cow<'static, str>)> {
        Some(match (role(entry), entry.kind) {
            (Role::Annotation, _) => (Cause::Annotation, "it is annotation".into()),
            (Role::Unsupported, 150..=182) => {
                let reason = "only solids that are given by their faces are read";
                let named =
                    self.name(entry).map(|name| format!("{reason}, and \"{name}\" is not").into());
                (Cause::Unsupported, named.unwrap_or(reason.into()))
            }
            (Role::Unsupported, 416) => {
                // The first field names the file, or in form 3 an entity of some other file.
                let mut fields = self.file.fields(entry).ok();
                let name = fields.as_mut().map_or(&[][..], |fields| fields.string());
                let name = unescape(&self.reading.text(name, entry.place()));
                (
                    Cause::ExternalNotOpened,
                    format!("\"{name}\" lies outside this file, and is not opened").into(),
                )
            }
            (Role::Unsupported, _) => {
                (Cause::Unsupported, "this type of entity is not read".into())
            }
            (_, 110) if matches!(entry.form(), 1 | 2) => {
                (Cause::Unsupported, "the line has no ends".into())
            }
            (_, 108) if entry.form() == -1 => {
                (Cause::Unplaced, "it is a hole, but no plane has it as a child".into())
            }
            _ => return None,
        })
    }

    fn items(
        &mut self,
        entry: &Entry<'_>,
        membership: Membership,
        structure: &Structure,
        lists: &mut Lists,
        is_placed: bool,
        emit: &mut dyn FnMut(Item),
    ) -> Result<()> {
        check_form(entry)?;
        let (style, name) = self.style_and_name(entry, membership, structure, is_placed);
        let mut emit = |shape: Shape| {
            if !matches!(shape, Shape::Body(_)) {
                shape.validate().map_err(|why| entry.fault(why))?;
            }
            emit(Item { shape, style, name: name.clone(), place: entry.place() });
            Ok(())
        };
        let Membership::Assembled(matrix) = membership else {
            return self.shapes(entry, structure, lists, &mut emit);
        };
        let mut instance = self.solid_instance(entry, structure)?;
        if let Some(map) = self.matrix_at(entry, matrix.into())? {
            instance.transform(&map).map_err(|why| entry.fault(why))?;
        }
        emit(instance)
    }

    /// An entity's own attributes, with what it leaves open taken from the groups around it.
    fn style_and_name(
        &mut self,
        entry: &Entry<'_>,
        mut membership: Membership,
        structure: &Structure,
        is_placed: bool,
    ) -> (Style, Option<Box<str>>) {
        let mut style = self.attributes.style(self.file, entry, &mut self.reading);
        let mut name = self.name(entry);
        let mut look = Look::of(entry);
        self.warnings.check_view(entry);
        if entry.is_auxiliary() {
            let message = "what is marked as annotation or construction was carried like the rest";
            self.warnings.warn(Cause::Annotation, entry.place(), message);
        }
        while let Membership::Grouped(index) = membership
            && let around = structure.groups[index as usize]
            && let Some(group) = self.file.entry(around.number.into())
        {
            let outer = self.attributes.style(self.file, &group, &mut self.reading);
            style.layer = if style.layer == LayerId::default() { outer.layer } else { style.layer };
            style.color = if style.color == Color::ByLayer { outer.color } else { style.color };
            style.hidden |= outer.hidden;
            look = look.within(Look::of(&group));
            name = name.or_else(|| self.name(&group));
            membership = around.membership;
        }
        if style.color == Color::ByLayer {
            let inherits = is_placed && structure.has_colored_instance;
            let no_color = if inherits { Color::ByBlock } else { Color::ByLayer };
            style.color = self.color_of_first_part(entry).unwrap_or(no_color);
        }
        if let Some(shared) = self.look_of_parts(entry) {
            // Many programs call every composite solid, and give the font to its members.
            look.font = if entry.kind == 102 && !look.is_dashed() && shared.is_dashed() {
                0
            } else {
                look.font
            };
            look = look.within(shared);
        }
        self.look = matches!(entry.kind, 102 | 130 | 141 | 142).then_some(look);
        style.pen =
            self.looks.number(look, is_placed && structure.has_styled_instance, entry.place());
        (style, name)
    }

    /// The look that all members of a composite have, or that of the subfigure that is placed.
    fn look_of_parts(&self, entry: &Entry<'_>) -> Option<Look> {
        let mut fields =
            matches!(entry.kind, 102 | 408 | 412 | 414).then(|| self.file.fields(entry).ok())??;
        let count = if entry.kind == 102 { fields.count(1).ok()? } else { 1 };
        let parts = (0..count).map_while(|_| self.file.entry(fields.integer().ok()?));
        let counts = |part: &Entry<'_>| {
            if entry.kind == 102 { !matches!(part.kind, 116 | 132) } else { part.kind == 308 }
        };
        parts.filter(counts).map(|part| Look::of(&part)).reduce(Look::shared_with)
    }

    /// The colour of the first member of a composite, of the surface that is trimmed, or of the
    /// subfigure that is placed. Some programs colour those instead of the whole.
    fn color_of_first_part(&mut self, entry: &Entry<'_>) -> Option<Color> {
        let skipped = match entry.kind {
            144 | 408 => 0,
            102 | 143 => 1,
            _ => return None,
        };
        let mut fields = self.file.fields(entry).ok()?;
        let part = self.file.entry((0..=skipped).try_fold(0, |_, _| fields.integer()).ok()?)?;
        Some(color(self.file, &part, &mut self.reading)).filter(|color| *color != Color::ByLayer)
    }

    fn shapes(
        &mut self,
        entry: &Entry<'_>,
        structure: &Structure,
        lists: &mut Lists,
        emit: &mut dyn FnMut(Shape) -> Result<()>,
    ) -> Result<()> {
        match entry.kind {
            116 => emit(Shape::Point(self.vector(entry, entry.number.into(), 116)?)),
            106 if entry.form() < 10 => {
                let map = self.placement(entry)?.unwrap_or_default();
                let points = self.copious_points(entry, &mut self.file.fields(entry)?)?;
                if points.is_empty() {
                    return Err(entry.fault("it holds no point"));
                }
                points
                    .into_iter()
                    .try_for_each(|point| emit(Shape::Point(map.transform_point3(point))))
            }
            100..=106 | 110 | 112 | 126 | 130 | 141 | 142 => {
                let mut chain = self.curve(entry)?.chain;
                if chain.links.len() == 1 && entry.kind != 102 {
                    return emit(chain.links.swap_remove(0).0.into());
                }
                let paths = Path::runs(
                    chain.into_curves(),
                    &self.accuracy,
                    entry.place(),
                    &mut self.reading.report,
                )?;
                paths.into_iter().try_for_each(|path| emit(path.into()))
            }
            186 | 510 | 514 => emit(BodyBuilder::read(self, lists, entry)?.into()),
            184 | 430 => emit(self.solid_instance(entry, structure)?),
            408 | 412 | 414 => self.instances(entry, structure, emit),
            _ => {
                let holes = structure.holes.get(&entry.number).map_or(&[][..], Vec::as_slice);
                emit(self.loose_face(entry, holes)?.into())
            }
        }
    }
}
