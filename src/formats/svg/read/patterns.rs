//! Patterns. The model holds families of parallel lines, so a pattern is carried if its tile has
//! nothing but straight lines of one style that run along its sides or diagonals, and perhaps a
//! background. Each such line, repeated from tile to tile, is one family of dashes.

use super::length::{Axis, parse_length};
use super::links::attribute_of;
use super::transform::{self, Affine2, Rect, ViewBox};
use super::traversal::{State, Traversal};
use crate::geometry::tolerance::INPUT_TOLERANCE;
use crate::geometry::{Curve, Line, Vec2, Vec3};
use crate::model::{
    Color, FOREGROUND, Fill, Item, LineWeight, Pattern, PatternLine, Result, Shape, Style,
};

impl<'t> Traversal<'t, '_> {
    /// The lines of the `pattern` at `index` and their style, if it is one of lines. `own_box` is
    /// around the shape that it fills, which is drawn in `state` with this opacity.
    pub(super) fn hatching(
        &mut self,
        index: usize,
        own_box: Rect,
        opacity: f64,
        state: &State,
    ) -> Result<Option<(Pattern, Style)>> {
        let chain = self.templates(index);
        chain.iter().try_for_each(|pattern| self.consult(pattern))?;
        let tree = self.tree;
        let holder = chain.iter().find(|pattern| pattern.elements().next().is_some());
        let holder = holder.and_then(|pattern| tree.inside(pattern).next()?.parent());
        let Some(holder) = holder.filter(|holder| !self.open.contains(holder)) else {
            return Ok(None);
        };
        let get = |name| attribute_of(&chain, name);
        let is_in_box = get("patternUnits") != Some("userSpaceOnUse");
        let mut metrics = state.context.metrics;
        if is_in_box {
            metrics.set_viewport(Vec2::ONE);
        }
        let length =
            |name, axis| Some(metrics.resolve(parse_length(get(name).unwrap_or("0"))?, axis));
        let pair = |x, y| Some(Vec2::new(length(x, Axis::X)?, length(y, Axis::Y)?));
        let turn = transform::list(get("patternTransform").unwrap_or(""));
        let (Some(mut corner), Some(mut size), Some(turn)) =
            (pair("x", "y"), pair("width", "height"), turn)
        else {
            return Ok(None);
        };
        if is_in_box {
            corner = own_box.corner + corner * own_box.size;
            size *= own_box.size;
        }
        let map = state.map * turn * Affine2::from_translation(corner);
        let tile = map * Affine2::from_scale(size);
        if size.min_element() <= 0.0 || !tile.inverse().is_finite() {
            return Ok(None);
        }
        let mut inner = State { map, panes: Vec::new(), is_copy: true, ..state.clone() };
        inner.context = self.where_it_stands(holder)?.1;
        inner.context.opacity.0 = opacity;
        inner.context.layer_color = state.context.layer_color;
        self.clip_to(size, &mut inner)?;
        let framed = chain.iter().find(|pattern| pattern.get("viewBox").is_some());
        if let Some(view) = framed.map(|pattern| ViewBox::of(pattern)).transpose()?.flatten() {
            inner.map *= view.fitted(size);
            inner.context.metrics.set_viewport(view.size);
        } else if get("patternContentUnits") == Some("objectBoundingBox") {
            inner.map *= Affine2::from_scale(own_box.size);
        }
        let mut items = Vec::new();
        self.visit(holder, |this| this.children(&tree.elements[holder], &inner, &mut items))?;
        Ok(self.families(&items, &tile))
    }

    /// The pattern that repeats `items`. `tile` maps the unit square onto one tile.
    fn families(&self, items: &[Item], tile: &Affine2) -> Option<(Pattern, Style)> {
        let mut pattern = Pattern::new("", Vec::new());
        let mut style = None;
        for item in items.iter().filter(|item| !item.style.hidden) {
            let pen = self.pens.pen(item.style.pen);
            match &item.shape {
                Shape::Region(region) if style.is_none() && region.fill == Fill::Solid => {
                    let is_opaque = pen == Default::default();
                    (is_opaque && covers(&region.curves().collect::<Vec<_>>(), tile))
                        .then_some(())?;
                    pattern.background =
                        Some(item.style.color.rgb().map_or(Color::Indexed(FOREGROUND), Color::Rgb));
                }
                _ if pen.weight == LineWeight::Unpainted => {}
                Shape::Curve(_) | Shape::Path(_) if pen.dashing == Default::default() => {
                    (*style.get_or_insert(item.style) == item.style).then_some(())?;
                    for curve in item.shape.curves() {
                        let Curve::Line(line) = curve else { return None };
                        pattern.lines.push(family(line, tile)?);
                    }
                }
                _ => return None,
            }
        }
        Some((pattern, style?))
    }
}

/// Whether the curves around a region are the four sides of the tile.
fn covers(curves: &[&Curve], tile: &Affine2) -> bool {
    let to_tile = tile.inverse();
    let is_side = |curve: &&Curve| {
        let [from, to] =
            [curve.start(), curve.end()].map(|end| to_tile.transform_point2(end.truncate()));
        let run = (to - from).abs();
        matches!(curve, Curve::Line(_))
            && [Vec2::X, Vec2::Y].iter().any(|&side| run.abs_diff_eq(side, INPUT_TOLERANCE))
    };
    curves.len() == 4 && curves.iter().all(is_side)
}

/// The dashes that the copies of a line in all tiles make.
fn family(line: &Line, tile: &Affine2) -> Option<PatternLine> {
    let run = tile.matrix2.inverse() * (line.end - line.start).truncate();
    let share = run.abs().max_element();
    // From a tile to the next one along the line.
    let period = Some((run / share).round())
        .filter(|period| period.abs_diff_eq(run / share, INPUT_TOLERANCE))?;
    let in_model = |step: Vec2| -> Vec3 { (tile.matrix2 * step).extend(0.0) };
    let step = if period.x == 0.0 { Vec2::X } else { Vec2::Y };
    let mut family =
        PatternLine::new(line.start, in_model(period).try_normalize()?, in_model(step));
    if share < 1.0 - INPUT_TOLERANCE {
        family.dashes = vec![line.length(), line.length() - in_model(period).length()];
    }
    Some(family)
}
