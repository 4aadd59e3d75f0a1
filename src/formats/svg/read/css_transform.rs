//! Transforms in the spelling of CSS, which has units and more functions than the attribute.

use svgtypes::LengthUnit;

use super::length::{Axis, Metrics, parse_length};
use super::styled::degrees;
use super::transform::{Affine2, rotation, skew};
use crate::geometry::Vec2;

/// The product of a list of functions; `None` if it cannot be read or leaves the plane. In CSS a
/// length or an angle other than zero needs its unit, unless `allows_bare`.
pub(super) fn functions(text: &str, metrics: &Metrics, allows_bare: bool) -> Option<Affine2> {
    let mut calls = text.strip_suffix(')')?.split(')');
    calls.try_fold(Affine2::IDENTITY, |map, call| {
        let (name, arguments) = call.split_once('(')?;
        let name = name.trim_start_matches(',').trim().to_ascii_lowercase();
        Some(map * function(&name, arguments, metrics, allows_bare)?)
    })
}

/// One function. The properties `translate`, `rotate` and `scale` have the same arguments.
pub(super) fn function(
    name: &str,
    arguments: &str,
    metrics: &Metrics,
    allows_bare: bool,
) -> Option<Affine2> {
    let with_unit = |text| {
        let is_bare = |number: f64| number != 0.0 && !allows_bare;
        Some(text).filter(|text: &&str| !text.parse().is_ok_and(is_bare))
    };
    let length = |text, axis| Some(metrics.resolve(parse_length(with_unit(text)?)?, axis));
    let angle = |text| degrees(with_unit(text)?);
    let factor = |text| match parse_length(text)? {
        length if length.unit == LengthUnit::Percent => Some(length.number / 100.0),
        length => (length.unit == LengthUnit::None).then_some(length.number),
    };
    let shift = |x, y| Some(Vec2::new(length(x, Axis::X)?, length(y, Axis::Y)?));
    let scale = |x, y| Some(Affine2::from_scale(Vec2::new(factor(x)?, factor(y)?)));
    let words = arguments.split(|c: char| c == ',' || c.is_whitespace());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    // The drawing is seen from infinitely far, so a step along Z changes nothing.
    match (name, &words[..]) {
        ("translate" | "translatex", &[x]) => shift(x, "0").map(Affine2::from_translation),
        ("translatey", &[y]) => shift("0", y).map(Affine2::from_translation),
        ("translatez", &[_]) => Some(Affine2::IDENTITY),
        ("translate" | "translate3d", &[x, y] | &[x, y, _]) => {
            shift(x, y).map(Affine2::from_translation)
        }
        ("scale", &[both]) => scale(both, both),
        ("scalex", &[x]) => scale(x, "1"),
        ("scaley", &[y]) => scale("1", y),
        ("scale" | "scale3d", &[x, y] | &[x, y, _]) => scale(x, y),
        ("rotate" | "rotatez", &[turn] | &["z", turn]) => {
            Some(Affine2::from_mat2(rotation(angle(turn)?)))
        }
        ("skew" | "skewx", &[x]) => Some(skew(angle(x)?, 0.0)),
        ("skewy", &[y]) => Some(skew(0.0, angle(y)?)),
        ("skew", &[x, y]) => Some(skew(angle(x)?, angle(y)?)),
        ("matrix", entries) => {
            let entries: Option<Vec<f64>> = entries.iter().map(|&entry| factor(entry)).collect();
            Some(Affine2::from_cols_array(&entries?.try_into().ok()?))
        }
        _ => None,
    }
}
