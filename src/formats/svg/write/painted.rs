//! Fills that belong together with their outlines.
//!
//! The model holds a painted shape of SVG as a fill beside a curve for each subpath. They become one
//! element again, since a laser program cuts the edge of every element that it gets.

use std::ops::Range;

use crate::geometry::Curve;
use crate::model::{Boundary, Item, Region, Role, Shape};

/// Parts `items` into those that are written together: each alone, or a fill with its outlines.
pub(super) fn elements(items: &[Item]) -> impl Iterator<Item = &[Item]> {
    let mut shapes = painted_ranges(items).into_iter().peekable();
    let mut start = 0;
    std::iter::from_fn(move || {
        let range = shapes.next_if(|range| range.start == start).unwrap_or(start..start + 1);
        start = range.end;
        items.get(range)
    })
}

fn paint_of(item: &Item) -> Option<&Region> {
    match &item.shape {
        Shape::Region(region) if region.role == Role::Paint => Some(region),
        _ => None,
    }
}

/// Where each fill stands with the curves of its source entity, which follow it or else precede it.
fn painted_ranges(items: &[Item]) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for (index, fill) in items.iter().enumerate().filter(|(_, item)| paint_of(item).is_some()) {
        let belongs = |item: &&Item| {
            let is_plain = match &item.shape {
                Shape::Path(path) => path.widths.is_empty(),
                shape => matches!(shape, Shape::Curve(_) | Shape::Point(_)),
            };
            is_plain && item.place == fill.place && item.style.layer == fill.style.layer
        };
        let after = items[index + 1..].iter().take_while(belongs).count();
        let free = &items[ranges.last().map_or(0, |last| last.end)..index];
        let before = if after == 0 { free.iter().rev().take_while(belongs).count() } else { 0 };
        ranges.push(index - before..index + 1 + after);
    }
    ranges
}

/// The items of one element that has a region.
pub(super) struct Painted<'a> {
    pub(super) region: &'a Region,
    pub(super) fill: &'a Item,
    /// One along each boundary, all in one style. Empty unless every boundary has one.
    pub(super) outlines: Vec<&'a Item>,
    pub(super) others: Vec<&'a Item>,
    /// Whether the fill lies over the curves.
    pub(super) is_fill_last: bool,
}

impl<'a> Painted<'a> {
    pub(super) fn of(items: &'a [Item]) -> Option<Painted<'a>> {
        let (region, fill, curves, is_fill_last) = match items {
            [fill @ Item { shape: Shape::Region(region), .. }, rest @ ..] => {
                (region, fill, rest, false)
            }
            [rest @ .., fill @ Item { shape: Shape::Region(region), .. }] => {
                (region, fill, rest, true)
            }
            _ => return None,
        };
        let mut boundaries = region.filled_boundaries().peekable();
        let mut style = None;
        let (mut outlines, mut others): (Vec<&Item>, Vec<&Item>) =
            curves.iter().partition(|item| {
                let is_next = |boundary: &&Boundary| {
                    item.style.hidden == fill.style.hidden
                        && runs_along(item.shape.curves(), boundary)
                        && *style.get_or_insert(item.style) == item.style
                };
                boundaries.next_if(is_next).is_some()
            });
        if boundaries.next().is_some() {
            outlines.clear();
            others = curves.iter().collect();
        }
        Some(Painted { region, fill, outlines, others, is_fill_last })
    }
}

/// Whether `curves` are those of the boundary, but for the line that closes it.
fn runs_along(curves: &[Curve], boundary: &Boundary) -> bool {
    let closes = |longer: &[Curve], shorter: &[Curve]| match longer.strip_prefix(shorter) {
        Some([Curve::Line(line)]) => shorter.first().is_some_and(|first| line.end == first.start()),
        rest => rest.is_some_and(<[Curve]>::is_empty),
    };
    closes(&boundary.curves, curves) || closes(curves, &boundary.curves)
}
