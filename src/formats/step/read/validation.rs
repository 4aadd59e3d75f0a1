//! Checking the geometry against the validation properties that its file states.
//!
//! As CAx-IF recommends, a file may state a volume, an area and a centroid for a product, for one
//! solid of it, and for each use of a part in an assembly. The sender measured them on its own
//! model, so a difference shows that something was lost or misread on the way.

use rustc_hash::FxHashMap;

use super::kinds::is_placement;
use super::links::{is_product_definition, items_of, related, subject};
use super::plan::Plan;
use super::scale::Scale;
use super::units::{ContextUnits, power_size};
use crate::formats::step::syntax::{Entity, Exchange};
use crate::geometry::Vec3;
use crate::geometry::trimming::Precision;
use crate::model::measure::{Meter, Scope, Totals};
use crate::model::{Cause, Place, Report, Result, Shape, rounded};

/// A volume or an area may differ by this share, and a centroid by this share of the root of the
/// area. That is far above what rough integration by a sender leaves, and below a lost body.
const MAX_DIFFERENCE: f64 = 5e-3;
/// The digits of the numbers in a warning.
const DIGITS: usize = 6;

/// One stated number, in millimetres.
#[derive(Clone, Copy)]
enum Stated {
    Volume(f64),
    Area(f64),
    Centroid(Vec3),
}

/// What a property says, and of what.
struct Claim<'a> {
    place: Place,
    /// A product definition, a use of a part, or an aspect of a shape.
    subject: Entity<'a>,
    stated: Stated,
}

/// Warns of each stated volume, area and centroid that differs from that of the geometry. A file that
/// states none is not measured.
pub(super) fn check<'a>(file: &'a Exchange<'a>, plan: &Plan<'a>, report: &mut Report) {
    let millimetres = report.stated_unit.map_or(1.0, |unit| unit.millimetres());
    let mut claims = Vec::new();
    for link in file.select(|kind| kind == "PROPERTY_DEFINITION_REPRESENTATION") {
        // A link that cannot be followed may be that of any other property.
        let Ok([property, values]) = related(link, link.kind, 0) else { continue };
        if is_validation(property)
            && let Err(error) = add_claims(file, property, values, millimetres, &mut claims)
        {
            let message = format!("a validation property cannot be read: {}", error.reason());
            report.warn(Cause::Validation, property.place(), message);
        }
    }
    if claims.is_empty() {
        return;
    }
    let subjects = Subjects::new(file, plan);
    for claim in claims {
        if let Some((what, totals)) = subjects.totals(claim.subject)
            && let Some(difference) = difference(claim.stated, &totals, millimetres)
        {
            report.warn(Cause::Validation, claim.place, format!("for {what}, {difference}"));
        }
    }
}

fn is_validation(property: Entity<'_>) -> bool {
    let name = property.attributes_of("PROPERTY_DEFINITION", 0).and_then(|mut own| own.string());
    name.is_ok_and(|name| is_named(name, "geometric validation property"))
}

/// Programs differ in case, and in whether they part words by underscores.
fn is_named(raw: &[u8], name: &str) -> bool {
    let letters = |byte: &u8| byte.is_ascii_alphabetic().then(|| byte.to_ascii_lowercase());
    raw.iter().filter_map(letters).eq(name.as_bytes().iter().filter_map(letters))
}

/// Adds what the representation `values` states. `millimetres` is the file's own unit.
fn add_claims<'a>(
    file: &'a Exchange<'a>,
    property: Entity<'a>,
    values: Entity<'a>,
    millimetres: f64,
    claims: &mut Vec<Claim<'a>>,
) -> Result<()> {
    for item in items_of(file, values) {
        let name = item.raw_name();
        let stated = if is_named(name, "volume measure") {
            Stated::Volume(measure(item, 3)?)
        } else if is_named(name, "surface area measure") || is_named(name, "wetted area measure") {
            Stated::Area(measure(item, 2)?)
        } else if is_named(name, "centre point") {
            let context = values.attributes_of("REPRESENTATION", 0).and_then(|mut fields| {
                (0..2).try_for_each(|_| fields.skip())?;
                ContextUnits::of(fields.entity()?, &mut Vec::new())
            })?;
            Stated::Centroid(Scale::NONE.point(item)? * context.length.unwrap_or(millimetres))
        } else {
            // Such as a bounding box, or the length of annotation.
            continue;
        };
        claims.push(Claim { place: property.place(), subject: owner(property)?, stated });
    }
    Ok(())
}

/// What a property is of, past the shape that stands between it and a product or a use.
fn owner(property: Entity<'_>) -> Result<Entity<'_>> {
    let of = subject(property)?;
    if of.kind == "PRODUCT_DEFINITION_SHAPE" { subject(of) } else { Ok(of) }
}

/// An area or a volume, in that `power` of the millimetre.
fn measure(item: Entity<'_>, power: i32) -> Result<f64> {
    let mut fields = item.attributes_of("MEASURE_WITH_UNIT", 1)?;
    let value = fields.real()?;
    let size = power_size(fields.entity()?, power)?;
    Ok(value * size.ok_or_else(|| item.unsupported("its unit is not known"))?)
}

/// How a stated number differs from the measured one, if it does.
fn difference(stated: Stated, totals: &Totals, millimetres: f64) -> Option<String> {
    let is_near = |stated: f64, found: f64| (stated - found).abs() <= MAX_DIFFERENCE * found.abs();
    let (name, unit, stated, found) = match stated {
        Stated::Volume(stated) => ("a volume", "mm³", stated, totals.volume * millimetres.powi(3)),
        Stated::Area(stated) => {
            // Senders differ over whether voids and loose faces count.
            let areas = [totals.area, totals.solid_area, totals.wetted_area];
            let areas = areas.map(|area| area * millimetres * millimetres);
            let found = areas.into_iter().find(|&area| is_near(stated, area)).unwrap_or(areas[0]);
            ("an area", "mm²", stated, found)
        }
        Stated::Centroid(stated) => {
            // Without a volume it is the centroid of faces or curves.
            let distance = (totals.centroid()? * millimetres).distance(stated);
            let size = totals.solid_area.sqrt() * millimetres;
            return (distance > MAX_DIFFERENCE * size).then(|| {
                let distance = rounded(distance, 3);
                format!("the file states a centroid that lies {distance} mm from the measured one")
            });
        }
    };
    let claim = format!("the file states {name} of {} {unit}", rounded(stated, DIGITS));
    if found.is_nan() {
        return Some(format!("{claim}, but what was read cannot be measured"));
    }
    (!is_near(stated, found))
        .then(|| format!("{claim}, but what was read has {} {unit}", rounded(found, DIGITS)))
}

/// The measures of all that a property can be of.
struct Subjects<'p> {
    meter: Meter<'p>,
    /// The item list of each product.
    lists: FxHashMap<u64, usize>,
    /// For each list, whether some of it lies in another file.
    is_partial: Vec<bool>,
    /// The list and the index of each body, mesh and instance that is wholly in this file.
    positions: FxHashMap<Place, [usize; 2]>,
    /// The items that each aspect or use of a part stands for.
    members: FxHashMap<u64, Vec<u64>>,
}

impl<'p> Subjects<'p> {
    fn new<'a>(file: &'a Exchange<'a>, plan: &'p Plan<'a>) -> Subjects<'p> {
        let document = &plan.document;
        let mut is_partial = vec![false; document.definitions.len() + 1];
        plan.stubs.iter().for_each(|stub| is_partial[stub.list] = true);
        let mut positions = FxHashMap::default();
        for (list, items) in document.item_lists().enumerate() {
            for (index, item) in items.iter().enumerate() {
                match item.shape {
                    Shape::Instance(instance) if is_partial[instance.definition.0 as usize] => {
                        is_partial[list] = true;
                    }
                    Shape::Instance(_) | Shape::Body(_) | Shape::Mesh(_) => {
                        positions.entry(item.place).or_insert([list, index]);
                    }
                    _ => {}
                }
            }
        }
        Subjects {
            meter: Meter::new(document, Precision::CHECK, Scope::Solids),
            lists: plan.nodes.iter().copied().chain(plan.root).zip(0..).collect(),
            is_partial,
            positions,
            members: members(file),
        }
    }

    /// A word for the subject, and its totals. `None` if it is something else, such as one face, or
    /// is not all in this file.
    fn totals(&self, subject: Entity<'_>) -> Option<(&'static str, Totals)> {
        if is_product_definition(subject) {
            let list = *self.lists.get(&subject.id)?;
            return (!self.is_partial[list]).then(|| ("a part", self.meter.lists[list]));
        }
        let of_item = |id: &u64| Some(self.meter.item(*self.positions.get(&Place::StepId(*id))?));
        let of_members = || self.members.get(&subject.id)?.iter().map(of_item).sum();
        let what = if subject.kind == "SHAPE_ASPECT" { "a solid" } else { "a placed part" };
        Some((what, of_item(&subject.id).or_else(of_members)?))
    }
}

/// The items that each aspect or use of a part stands for. Older files say so by a representation,
/// and newer ones name the item.
fn members<'a>(file: &'a Exchange<'a>) -> FxHashMap<u64, Vec<u64>> {
    let by_representation = |link: Entity<'a>| {
        let [property, shape] = related(link, link.kind, 0).ok()?;
        let of = if property.kind == "SHAPE_ASPECT" { property } else { owner(property).ok()? };
        let items = (!is_product_definition(of)).then(|| items_of(file, shape))?;
        let ids = items.into_iter().filter(|item| !is_placement(item.kind)).map(|item| item.id);
        Some((of.id, ids.collect()))
    };
    let by_name = |usage: Entity<'a>| match &usage.parameters().remaining_ids()[..] {
        [aspect, _, items @ ..] => Some((*aspect, items.to_vec())),
        _ => None,
    };
    let is_usage = |kind: &str| {
        matches!(kind, "GEOMETRIC_ITEM_SPECIFIC_USAGE" | "ITEM_IDENTIFIED_REPRESENTATION_USAGE")
    };
    let links = file.select(|kind| kind == "SHAPE_DEFINITION_REPRESENTATION");
    let mut members: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
    let all = links.filter_map(by_representation).chain(file.select(is_usage).filter_map(by_name));
    for (subject, items) in all.filter(|(_, items)| !items.is_empty()) {
        members.entry(subject).or_default().extend(items);
    }
    for items in members.values_mut() {
        items.sort_unstable();
        items.dedup();
    }
    members
}
