//! The properties that an element inherits.

use std::rc::Rc;

use svgtypes::{Length, LengthListParser};

use super::super::syntax::css::{Effect, Property, Variables};
use super::color::{Paint, Rgba};
use super::effects;
use super::font::Font;
use super::length::{Computed, Exact, Metrics, parse_length};
use super::notes::Notes;
use super::styled::{Styled, meaning, url};
use crate::model::{Cause, Color, LineCap};

/// A dash array may have this many lengths. It is gone through again for each shape.
const MAX_DASHES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Join {
    Miter,
    Round,
    Bevel,
}

/// The three things that a shape paints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Coat {
    Fill,
    Stroke,
    Markers,
}

const COATS: [Coat; 3] = [Coat::Fill, Coat::Stroke, Coat::Markers];

/// The shape of a stroke.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Nib {
    pub(super) width: Computed,
    /// Whether the width only stands for the thinnest line that shows.
    pub(super) is_hairline: bool,
    pub(super) dashes: Option<Rc<[Computed]>>,
    pub(super) dash_offset: Computed,
    pub(super) cap: LineCap,
    pub(super) join: Join,
    pub(super) miter_limit: Exact,
}

/// Inherited properties and the viewport. An element gives the same items in equal contexts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub(super) fill: Paint,
    pub(super) stroke: Paint,
    /// What `context-fill` and `context-stroke` stand for.
    pub(super) host_paints: [Paint; 2],
    pub(super) color: Rgba,
    pub(super) fill_opacity: Exact,
    pub(super) stroke_opacity: Exact,
    /// The product of `opacity` over the element and its ancestors.
    pub(super) opacity: Exact,
    pub(super) fills_even_odd: bool,
    pub(super) clips_even_odd: bool,
    pub(super) nib: Nib,
    pub(super) paint_order: [Coat; 3],
    /// The links to the markers at the start, between and at the end.
    pub(super) markers: [Option<Rc<str>>; 3],
    /// Set by `visibility`, which a child can override.
    pub(super) is_invisible: bool,
    /// `display: none` on any ancestor.
    pub(super) is_undisplayed: bool,
    pub(super) font: Font,
    /// The properties of text that are in force and are not applied.
    pub(super) unapplied: Vec<(&'static str, Effect)>,
    pub(super) layer_color: Color,
    pub(super) metrics: Metrics,
    pub(super) variables: Variables,
}

/// Replaces an inherited value by the element's own, if it has one.
pub(super) fn set<T>(inherited: &mut T, own: Option<T>) {
    if let Some(own) = own {
        *inherited = own;
    }
}

impl Context {
    pub(super) fn new(metrics: Metrics) -> Context {
        Context {
            fill: Paint::Plain(Rgba::BLACK),
            stroke: Paint::None,
            host_paints: [Paint::None, Paint::None],
            color: Rgba::BLACK,
            fill_opacity: Exact(1.0),
            stroke_opacity: Exact(1.0),
            opacity: Exact(1.0),
            fills_even_odd: false,
            clips_even_odd: false,
            nib: Nib {
                width: Computed::UserUnits(Exact(1.0)),
                is_hairline: false,
                dashes: None,
                dash_offset: Computed::UserUnits(Exact(0.0)),
                cap: LineCap::Butt,
                join: Join::Miter,
                miter_limit: Exact(4.0),
            },
            paint_order: COATS,
            markers: Default::default(),
            is_invisible: false,
            is_undisplayed: false,
            font: Font::default(),
            unapplied: Vec::new(),
            layer_color: Color::ByLayer,
            metrics,
            variables: Variables::default(),
        }
    }

    /// Takes on what an element sets, and reports what of that is not applied.
    pub(super) fn enter(&mut self, own: &Styled<'_>, notes: &mut Notes) {
        self.variables = own.properties.variables.clone();
        effects::note_properties(own, &mut self.unapplied, notes);
        // The font comes first, since lengths may be given in its size.
        self.font.enter(own, &mut self.metrics, notes);
        self.nib.enter(own, &self.metrics, notes);
        set(&mut self.fill, own.value(Property::Fill, notes, Paint::parse));
        set(&mut self.stroke, own.value(Property::Stroke, notes, Paint::parse));
        if let Some(Paint::Plain(color)) = own.value(Property::Color, notes, Paint::parse) {
            self.color = color;
        }
        set(&mut self.fill_opacity.0, own.share(Property::FillOpacity, notes));
        set(&mut self.stroke_opacity.0, own.share(Property::StrokeOpacity, notes));
        self.opacity.0 *= own.share(Property::Opacity, notes).unwrap_or(1.0);
        let rules = [("nonzero", false), ("evenodd", true)];
        set(&mut self.fills_even_odd, own.keyword(Property::FillRule, notes, &rules));
        set(&mut self.clips_even_odd, own.keyword(Property::ClipRule, notes, &rules));
        set(&mut self.paint_order, own.value(Property::PaintOrder, notes, paint_order));
        let places = [Property::MarkerStart, Property::MarkerMid, Property::MarkerEnd];
        for (marker, place) in self.markers.iter_mut().zip(places) {
            set(marker, own.value(place, notes, link_or_none));
        }
        let states = [("visible", false), ("hidden", true), ("collapse", true)];
        set(&mut self.is_invisible, own.keyword(Property::Visibility, notes, &states));
        self.is_undisplayed |= own.value(Property::Display, notes, is_none) == Some(true);
    }

    /// `paint` without its references to this context.
    pub(super) fn resolved(&self, paint: &Paint) -> Paint {
        match paint {
            Paint::Current => Paint::Plain(self.color),
            Paint::ContextFill => self.host_paints[0].clone(),
            Paint::ContextStroke => self.host_paints[1].clone(),
            paint => paint.clone(),
        }
    }

    /// What this context is to a marker or to the target of a `use`.
    pub(super) fn as_host(&self) -> [Paint; 2] {
        [self.resolved(&self.fill), self.resolved(&self.stroke)]
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.is_undisplayed || self.is_invisible
    }
}

impl Nib {
    fn enter(&mut self, own: &Styled<'_>, metrics: &Metrics, notes: &mut Notes) {
        let width = |text: &str| parse_length(text).filter(|length| length.number >= 0.0);
        if let Some(width) = own.value(Property::StrokeWidth, notes, width) {
            self.width = metrics.compute(width);
            self.is_hairline = false;
        }
        let kinds = [("hairline", true), ("none", false)];
        set(&mut self.is_hairline, own.keyword(Property::Hairline, notes, &kinds));
        match own.value(Property::Dashes, notes, dashes) {
            Some(lengths) if lengths.len() > MAX_DASHES => {
                let reason = format!("a dash array of over {MAX_DASHES} lengths is not applied");
                notes.loss(Cause::Appearance, own.element, reason);
                self.dashes = None;
            }
            Some(lengths) if lengths.is_empty() => self.dashes = None,
            Some(lengths) => {
                self.dashes = Some(lengths.into_iter().map(|each| metrics.compute(each)).collect());
            }
            None => {}
        }
        let offset = own.value(Property::DashOffset, notes, parse_length);
        set(&mut self.dash_offset, offset.map(|offset| metrics.compute(offset)));
        let caps =
            [("butt", LineCap::Butt), ("round", LineCap::Round), ("square", LineCap::Square)];
        set(&mut self.cap, own.keyword(Property::LineCap, notes, &caps));
        let joins = [("miter", Join::Miter), ("round", Join::Round), ("bevel", Join::Bevel)];
        set(&mut self.join, own.keyword(Property::LineJoin, notes, &joins));
        let limit = |text: &str| Some(width(text)?.number.max(1.0));
        set(&mut self.miter_limit.0, own.value(Property::MiterLimit, notes, limit));
    }
}

/// The lengths of a dash array, up to one more than are allowed.
fn dashes(text: &str) -> Option<Vec<Length>> {
    if text.eq_ignore_ascii_case("none") {
        return Some(Vec::new());
    }
    let lengths = LengthListParser::from(text).take(MAX_DASHES + 1);
    lengths.map(|length| length.ok().filter(|length| length.number >= 0.0)).collect()
}

/// Whether a value of `display` is `none`. Any other keyword shows the element.
fn is_none(text: &str) -> Option<bool> {
    (!text.contains('(')).then(|| text.eq_ignore_ascii_case("none"))
}

pub(super) fn link_or_none(text: &str) -> Option<Option<Rc<str>>> {
    match url(text) {
        Some((link, "")) => Some(Some(link.into())),
        _ => text.eq_ignore_ascii_case("none").then_some(None),
    }
}

/// The coats that the value names, then the others.
fn paint_order(text: &str) -> Option<[Coat; 3]> {
    let names = [("fill", Coat::Fill), ("stroke", Coat::Stroke), ("markers", Coat::Markers)];
    let words = text.split_whitespace().filter(|word| !word.eq_ignore_ascii_case("normal"));
    let named: Vec<Coat> = words.map(|word| meaning(word, &names)).collect::<Option<_>>()?;
    let mut order = COATS;
    order.sort_by_key(|coat| named.iter().position(|named| named == coat).unwrap_or(usize::MAX));
    Some(order)
}
