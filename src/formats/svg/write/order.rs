//! Which elements share the group of a layer.
//!
//! People and cutters' programs want one group for each layer, but a fill must lie over what was
//! drawn before it and under what comes after. So each element joins the last group of its layer,
//! unless a later group holds something that it must lie over; then the layer gets another group.
//! That is so where two elements of different colours share a cell of a grid over the page, and one
//! of them covers an area. Among thin lines the order does not show.

use super::extent;
use super::painted::elements;
use super::pen::PagePen;
use super::plan::Plan;
use super::shape::is_tapered;
use crate::geometry::Bounds;
use crate::model::{Fill, Item, LayerId, Shape};
use crate::parallel;

/// The cells along one side of the grid. More would save few groups, and cost time for each long line.
const CELLS: usize = 48;
/// A stroke covers an area if it is as wide as so many thin lines.
const MIN_COVERING_WIDTH: f64 = 8.0;

/// Elements of one layer, in drawing order.
pub(super) struct Group<'a> {
    pub(super) layer: LayerId,
    /// Which of the layer's groups it is, from 1.
    pub(super) number: usize,
    pub(super) elements: Vec<&'a [Item]>,
}

/// The groups, from the lowest up.
pub(super) fn groups<'a>(plan: &Plan<'a>) -> Vec<Group<'a>> {
    let document = plan.document;
    let all = elements(&document.items);
    let is_on_one_layer =
        document.items.windows(2).all(|two| two[0].style.layer == two[1].style.layer);
    if !is_on_one_layer && document.items.iter().any(|item| covers(item, plan)) {
        return stacked(&all.collect::<Vec<_>>(), plan);
    }
    let group = |index| Group { layer: LayerId(index as u32), number: 1, elements: Vec::new() };
    let mut groups: Vec<Group<'_>> = (0..document.layers.len()).map(group).collect();
    all.for_each(|items| groups[items[0].style.layer.0 as usize].elements.push(items));
    groups.retain(|group| !group.elements.is_empty());
    groups
}

fn covers(item: &Item, plan: &Plan<'_>) -> bool {
    match &item.shape {
        Shape::Region(_) | Shape::Instance(_) => true,
        Shape::Text(text) => text.formatting.as_ref().is_some_and(|each| each.background.is_some()),
        Shape::Path(path) if !path.widths.is_empty() && is_tapered(&item.shape) => true,
        _ => PagePen::of(item, plan)
            .width
            .is_some_and(|width| width >= MIN_COVERING_WIDTH * plan.thin),
    }
}

/// The one colour of an element; `None` if it may have several.
type Color = Option<[u8; 3]>;

fn color(items: &[Item], plan: &Plan<'_>) -> Color {
    let of_item = |item: &Item| {
        let has_several = match &item.shape {
            Shape::Region(region) => match &region.fill {
                Fill::Solid => false,
                Fill::Pattern(pattern) => pattern.background.is_some(),
                Fill::Gradient(_) => true,
            },
            Shape::Text(text) => text.formatting.is_some(),
            Shape::Mesh(mesh) => !mesh.colors.is_empty(),
            shape => matches!(shape, Shape::Instance(_)),
        };
        (!has_several).then(|| plan.color(item))
    };
    let first = of_item(&items[0]);
    first.filter(|_| items[1..].iter().all(|item| of_item(item) == first))
}

/// The highest group that draws in a cell, and the highest that draws another colour there.
#[derive(Clone, Copy, Default)]
struct Top {
    group: u32,
    color: Color,
    other: u32,
}

impl Top {
    fn has(&self, color: Color) -> bool {
        color.is_some() && color == self.color
    }

    /// The lowest group in which `color` lies over all others.
    fn floor(&self, color: Color) -> u32 {
        if self.has(color) { self.other } else { self.group }
    }

    fn add(&mut self, group: u32, color: Color) {
        if self.has(color) {
            self.group = self.group.max(group);
        } else if group > self.group {
            *self = Top { group, color, other: self.group };
        } else {
            self.other = self.other.max(group);
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    any: Top,
    covering: Top,
}

/// The cells that a box touches; none if it is empty.
fn cells(bounds: &Bounds, plan: &Plan<'_>) -> impl Iterator<Item = usize> + Clone + use<> {
    let span = |axis: usize| {
        let index = |at: f64| {
            let share = (at - plan.bounds.min[axis]) / plan.bounds.size()[axis];
            ((share * CELLS as f64) as usize).min(CELLS - 1)
        };
        index(bounds.min[axis] - plan.thin)..index(bounds.max[axis] + plan.thin) + 1
    };
    let columns = span(0);
    let rows = if bounds.is_empty() { 0..0 } else { span(1) };
    rows.flat_map(move |row| columns.clone().map(move |column| row * CELLS + column))
}

fn stacked<'a>(elements: &[&'a [Item]], plan: &Plan<'_>) -> Vec<Group<'a>> {
    let boxes = parallel::map(elements, extent::CHUNK, |items| {
        if plan.document.is_hidden(items[0].style) {
            Bounds::EMPTY
        } else {
            extent::of_all(*items, plan)
        }
    });
    let mut grid = vec![Cell::default(); CELLS * CELLS];
    let mut groups: Vec<Group<'a>> = Vec::new();
    let mut last_of_layer: Vec<Option<u32>> = vec![None; plan.document.layers.len()];
    for (&items, bounds) in elements.iter().zip(&boxes) {
        let layer = items[0].style.layer;
        let covers = items.iter().any(|item| covers(item, plan));
        let color = color(items, plan);
        let cells = cells(bounds, plan);
        let floor =
            |cell: usize| if covers { grid[cell].any } else { grid[cell].covering }.floor(color);
        let floor = cells.clone().map(floor).max().unwrap_or(0);
        let last = &mut last_of_layer[layer.0 as usize];
        let group = last.filter(|&last| last >= floor).unwrap_or_else(|| {
            let number = last.map_or(1, |last| groups[last as usize].number + 1);
            groups.push(Group { layer, number, elements: Vec::new() });
            groups.len() as u32 - 1
        });
        *last = Some(group);
        groups[group as usize].elements.push(items);
        cells.for_each(|cell| {
            grid[cell].any.add(group, color);
            if covers {
                grid[cell].covering.add(group, color);
            }
        });
    }
    groups
}
