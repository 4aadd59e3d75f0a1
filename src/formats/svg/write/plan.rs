//! What is settled for the whole drawing before any element is written.

use rustc_hash::{FxHashMap, FxHashSet};

use super::extent;
use super::markup::{BLACK, WHITE};
use super::page::thin_width;
use super::pattern::Rulings;
use super::region::is_area;
use super::white;
use crate::formats::{Format, Options};
use crate::geometry::{Affine, Bounds, NOISE, Vec3};
use crate::model::{
    Cause, Document, Item, LineWeight, Outcome, Pen, PenId, Place, Report, Result, Role, Shape,
    Style,
};

/// A drawing is flat if its extent in Z is below this share of its size. It admits coordinates that
/// were stored with ten digits.
const FLATNESS_TOLERANCE: f64 = 1e-9;
/// A drawing of more millimetres than this is plotted at a reduced scale. Line weights are meant for
/// that plot, and at their true size would not show.
const MAX_TRUE_WEIGHT_SIZE: f64 = 4000.0;
/// The width of such a plot in millimetres. On it the usual weight of 0.25 mm is as wide as a thin line.
const PLOT_SIZE: f64 = 250.0;

/// What the writing of every item needs.
pub(super) struct Plan<'a> {
    pub(super) document: &'a Document,
    pub(super) options: &'a Options,
    pub(super) to_page: Affine,
    /// The box on the page around all that is drawn, but for the width of thin lines.
    pub(super) bounds: Bounds,
    /// The width of a line of the default weight.
    pub(super) thin: f64,
    /// From a line weight to a width on the page.
    pub(super) weight_scale: f64,
    /// The extent in Z up to which a curve is parallel to the page; `None` if all of the drawing is.
    pub(super) flatness: Option<f64>,
    pub(super) rulings: Rulings,
    /// The part of the tolerance that passes have used on the entity at each place.
    spent: FxHashMap<Place, f64>,
    /// Whether the colours and widths were chosen for a white page, and not for a CAD program.
    is_artwork: bool,
    /// The keys of the white items that show, since they lie on a fill.
    on_fills: FxHashSet<usize>,
    /// For each layer, whether it has the default pen.
    plain_layers: Vec<bool>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        document: &'a Document,
        options: &'a Options,
        report: &mut Report,
    ) -> Result<Plan<'a>> {
        let scale = document.unit.millimetres();
        let to_page = Affine::from_scale(Vec3::new(scale, -scale, 0.0));
        let in_space = document.bounds();
        let mut bounds =
            if in_space.is_empty() { in_space } else { in_space.transformed(&to_page) };
        let mut has_paint = false;
        let mut has_white = false;
        for item in document.all_items() {
            has_paint |= matches!(&item.shape, Shape::Region(region) if region.role == Role::Paint);
            has_white |= white::is_white_ink(item, document);
        }
        for item in &document.items {
            if let Shape::Text(text) = &item.shape {
                bounds = bounds.union(&extent::of_text(text, document, &to_page));
            }
        }
        let mut plan = Plan {
            document,
            options,
            to_page,
            bounds,
            thin: thin_width(bounds.size().max_element()),
            weight_scale: 1.0,
            flatness: flatness(&in_space, report),
            spent: spent(report, options.tolerance),
            rulings: Rulings::of(document, &options.limits, report)?,
            is_artwork: has_paint || report.from == Some(Format::Svg.name()),
            on_fills: FxHashSet::default(),
            plain_layers: document.layers.iter().map(|layer| layer.pen == Pen::default()).collect(),
        };
        if has_white && !plan.keeps_white() {
            plan.on_fills = white::on_fills(document, &options.limits);
            let is_blackened =
                |item: &Item| white::is_white_ink(item, document) && plan.color(item) != WHITE;
            if document.all_items().any(is_blackened) {
                let message = "white would not show on the page, and is drawn black";
                report.warn(Cause::Appearance, Place::Nowhere, message);
            }
        }
        plan.scale_weights(report);
        plan.bounds = bounds.union(&extent::of_wide_items(&plan));
        Ok(plan)
    }

    fn scale_weights(&mut self, report: &mut Report) {
        let size = self.bounds.size().max_element();
        let has_weight = |item: &Item| {
            !self.is_plain(item.style)
                && matches!(self.document.stroke(item.style).weight, LineWeight::Millimetres(_))
        };
        if size > MAX_TRUE_WEIGHT_SIZE
            && !self.is_artwork
            && self.document.items.iter().any(has_weight)
        {
            self.weight_scale = (size / PLOT_SIZE).round();
            let message = format!(
                "line weights would not show on so large a page, and are drawn as on a plot at 1:{}",
                self.weight_scale
            );
            report.warn(Cause::Appearance, Place::Nowhere, message);
        }
    }

    /// Without the fills that it lay on, a white line of artwork would not show either.
    fn keeps_white(&self) -> bool {
        self.is_artwork && !self.options.curves_only
    }

    /// The colour on the page of a line or a letter. `None` is the foreground.
    pub(super) fn ink(&self, rgb: Option<[u8; 3]>) -> [u8; 3] {
        rgb.filter(|&rgb| rgb != WHITE || self.keeps_white()).unwrap_or(BLACK)
    }

    /// The colour on the page of an item. A white area is there to cover something, and stays white.
    pub(super) fn color(&self, item: &Item) -> [u8; 3] {
        match (&item.shape, self.document.rgb(item.style)) {
            (Shape::Region(region), _) if region.role == Role::Mask => WHITE,
            (_, Some(WHITE)) if is_area(item) || self.on_fills.contains(&white::key(item)) => WHITE,
            (_, rgb) => self.ink(rgb),
        }
    }

    /// Whether this style draws the thin solid line that the root element states.
    pub(super) fn is_plain(&self, style: Style) -> bool {
        style.pen == PenId::default() && self.plain_layers[style.layer.0 as usize]
    }

    /// What passes have used of the tolerance on `item`.
    pub(super) fn spent(&self, item: &Item) -> f64 {
        self.spent.get(&item.place).copied().unwrap_or(0.0)
    }
}

/// The differences in Z that are rounding, unless the drawing has no others.
fn flatness(bounds: &Bounds, report: &mut Report) -> Option<f64> {
    let rounding = FLATNESS_TOLERANCE * bounds.diagonal() + NOISE * bounds.max.z.abs();
    let is_deep = !bounds.is_empty() && bounds.size().z > rounding;
    if is_deep {
        let message = "the drawing is seen from above, so its Z is lost";
        report.warn(Cause::Projected, Place::Nowhere, message).flag("--flatten");
    }
    is_deep.then_some(rounding)
}

/// The largest deviation that passes have reported at each place. One beyond the tolerance comes
/// from a projection, which the tolerance does not cover, and is left out.
fn spent(report: &Report, tolerance: f64) -> FxHashMap<Place, f64> {
    let mut spent = FxHashMap::default();
    for note in &report.notes {
        if let Outcome::Approximated { deviation_mm, .. } = note.outcome
            && deviation_mm < tolerance
        {
            let max: &mut f64 = spent.entry(note.place).or_default();
            *max = max.max(deviation_mm);
        }
    }
    spent
}
