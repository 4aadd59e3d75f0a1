//! The units of a representation's context.

use crate::formats::step::PREFIXES;
use crate::formats::step::syntax::{Entity, Parameters};
use crate::model::{Cause, Error, Fault, Result};

/// The millimetres in a metre, which is the size that [`PREFIXES`] gives a unit without a prefix.
const METRE: f64 = 1e3;
/// A unit that is defined through more others than this is taken to be defined by itself.
const MAX_CONVERSIONS: usize = 8;
/// Files give the size of a unit to as few as seven digits, so it may be off by this share.
const UNIT_ROUNDING: f64 = 1e-5;

/// What a context says of its numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ContextUnits {
    /// The length unit, in millimetres.
    pub(super) length: Option<f64>,
    /// The angle unit, in radians.
    pub(super) angle: Option<f64>,
    /// The uncertainty of distances, in millimetres.
    pub(super) accuracy: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Length,
    Angle,
}

impl ContextUnits {
    /// What is wrong with a context that can still be used goes to `warnings`.
    pub(super) fn of(context: Entity<'_>, warnings: &mut Vec<Error>) -> Result<ContextUnits> {
        const UNITS: &str = "GLOBAL_UNIT_ASSIGNED_CONTEXT";
        context.expect(&["REPRESENTATION_CONTEXT", "GEOMETRIC_REPRESENTATION_CONTEXT", UNITS])?;
        warnings.extend(context.check_parts(|part| part.ends_with("_CONTEXT")).err());
        let mut found = ContextUnits::default();
        let units =
            context.is(UNITS).then(|| context.attributes_of(UNITS, 2)?.collect(Parameters::entity));
        for unit in units.transpose()?.unwrap_or_default() {
            let (known, size) = match unit_size(unit, 0)? {
                Some((Quantity::Length, size)) => (&mut found.length, size),
                Some((Quantity::Angle, size)) => (&mut found.angle, size),
                None if is_of_other_quantity(unit) => continue,
                None => {
                    warnings.push(doubtful(unit, "the size of a unit cannot be read"));
                    continue;
                }
            };
            if *known.get_or_insert(size) != size {
                warnings.push(doubtful(
                    unit,
                    "a context has two units for one thing; the first counts",
                ));
            }
            warnings.extend(misnamed(unit, size));
        }
        match uncertainty(context) {
            Ok(accuracy) => found.accuracy = accuracy,
            Err(error) => {
                let message = format!("the accuracy is unreadable: {}", error.reason());
                warnings.push(Error::malformed(error.place(), message));
            }
        }
        Ok(found)
    }
}

fn doubtful(unit: Entity<'_>, message: impl Fault) -> Error {
    unit.fault(message).because(Cause::DoubtfulUnit)
}

/// Whether an entity is a unit, but neither of length nor of angle.
fn is_of_other_quantity(unit: Entity<'_>) -> bool {
    let is_unit = unit.kind.ends_with("_UNIT") && !unit.kind.ends_with("_WITH_UNIT");
    is_unit && !unit.is("LENGTH_UNIT") && !unit.is("PLANE_ANGLE_UNIT")
}

/// The warning about a unit whose name and size disagree. Programs differ over which counts.
fn misnamed(unit: Entity<'_>, size: f64) -> Option<Error> {
    const SIZES: [(&str, f64); 4] =
        [("INCH", 25.4), ("FOOT", 304.8), ("MILLIMETRE", 1.0), ("METRE", METRE)];
    let name = unit.part("CONVERSION_BASED_UNIT")?.string().ok()?;
    let (name, meant) =
        SIZES.iter().find(|(known, _)| name.eq_ignore_ascii_case(known.as_bytes()))?;
    let message = format!("the unit {name} is given as {size} mm, which was taken");
    ((size / meant - 1.0).abs() > UNIT_ROUNDING).then(|| doubtful(unit, message))
}

/// The first uncertainty of distances that a context states, in millimetres.
fn uncertainty(context: Entity<'_>) -> Result<Option<f64>> {
    let Some(mut part) = context.part("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT") else {
        return Ok(None);
    };
    for measure in part.collect(Parameters::entity)? {
        // Some programs write zero for none.
        if measure.attributes_of("MEASURE_WITH_UNIT", 0)?.real()? == 0.0 {
            continue;
        }
        match measure_size(measure, 0)? {
            Some((Quantity::Length, size)) => return Ok(Some(size)),
            Some((Quantity::Angle, _)) => {}
            None => return Err(measure.fault("its unit is no length")),
        }
    }
    Ok(None)
}

/// What a unit measures, and its size in millimetres or radians; `None` for other quantities.
fn unit_size(unit: Entity<'_>, depth: usize) -> Result<Option<(Quantity, f64)>> {
    if unit.is("SI_UNIT") {
        let mut fields = unit.attributes_of("SI_UNIT", 1)?;
        let prefix = fields.optional(|field| field.word())?;
        let name = fields.word()?.to_ascii_uppercase();
        let size = prefix.map_or(Some(METRE), |prefix| {
            PREFIXES
                .iter()
                .find(|(known, _)| prefix.eq_ignore_ascii_case(known.as_bytes()))
                .map(|(_, size)| *size)
        });
        let size = size.ok_or_else(|| unit.fault("the unit's prefix is unknown"))?;
        return Ok(match name.as_slice() {
            b"METRE" | b"METER" => Some((Quantity::Length, size)),
            b"RADIAN" => Some((Quantity::Angle, size / METRE)),
            _ => None,
        });
    }
    if !unit.is("CONVERSION_BASED_UNIT") {
        return Ok(None);
    }
    if depth > MAX_CONVERSIONS {
        return Err(unit.fault("the unit is defined by itself"));
    }
    let mut fields = unit.attributes_of("CONVERSION_BASED_UNIT", 1)?;
    fields.skip()?;
    let exact = |(quantity, size): (Quantity, f64)| {
        let is_degree =
            quantity == Quantity::Angle && (size / 1f64.to_radians() - 1.0).abs() < UNIT_ROUNDING;
        (quantity, if is_degree { 1f64.to_radians() } else { size })
    };
    Ok(measure_size(fields.entity()?, depth + 1)?.map(exact))
}

/// The millimetres of a measure with its unit, if that is a length above zero.
pub(super) fn millimetres_of(measure: Entity<'_>) -> Option<f64> {
    let (quantity, size) = measure_size(measure, 0).ok()??;
    (quantity == Quantity::Length).then_some(size)
}

fn measure_size(measure: Entity<'_>, depth: usize) -> Result<Option<(Quantity, f64)>> {
    let mut fields = measure.attributes_of("MEASURE_WITH_UNIT", 0)?;
    let value = fields.real()?;
    match unit_size(fields.entity()?, depth)? {
        Some((_, size)) if !(value * size > 0.0 && (value * size).is_normal()) => {
            Err(measure.fault("the unit's size is not above zero"))
        }
        found => Ok(found.map(|(quantity, size)| (quantity, value * size))),
    }
}

/// The size of a unit of area or volume, in that `power` of the millimetre; `None` if it is not
/// made of one unit of length. Programs get the exponents wrong, so those are not read.
pub(super) fn power_size(unit: Entity<'_>, power: i32) -> Result<Option<f64>> {
    let mut unit = unit;
    let mut factor = 1.0;
    for _ in 0..MAX_CONVERSIONS {
        if let Some((Quantity::Length, size)) = unit_size(unit, 0)? {
            return Ok(Some(factor * size.powi(power)));
        }
        unit = if unit.is("CONVERSION_BASED_UNIT") {
            let mut fields = unit.attributes_of("CONVERSION_BASED_UNIT", 1)?;
            fields.skip()?;
            let mut measure = fields.entity()?.attributes_of("MEASURE_WITH_UNIT", 0)?;
            factor *= measure.real()?;
            measure.entity()?
        } else {
            match unit.attributes_of("DERIVED_UNIT", 0)?.collect(Parameters::entity)?[..] {
                [element] => element.parameters().entity()?,
                _ => break,
            }
        };
    }
    Ok(None)
}
