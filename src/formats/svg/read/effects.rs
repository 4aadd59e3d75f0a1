//! What an element asks for that is not applied, and the elements that draw nothing.

use super::super::syntax::css::{Effect, Name, Property, is_neutral};
use super::super::syntax::{Element, Tree};
use super::links::Ids;
use super::notes::{Notes, shown};
use super::shapes;
use super::styled::{Styled, url};
use crate::model::Cause;

/// A filter of more steps is not searched, and counts as one that changes shapes.
const MAX_TINT_STEPS: usize = 16;

/// What an element does where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It gives items.
    Drawn,
    /// It shows something that has no curves.
    Picture,
    /// It describes the drawing, is another program's own, or is drawn only where it is named.
    Silent,
    Unknown,
}

impl Kind {
    pub(super) fn of(element: &Element<'_>) -> Kind {
        match &*element.name {
            name if shapes::is_shape(name) => Kind::Drawn,
            "g" | "a" | "switch" | "svg" | "use" | "text" | "flowroot" => Kind::Drawn,
            "image" | "video" | "canvas" | "iframe" => Kind::Picture,
            "" | "title" | "desc" | "metadata" | "defs" | "style" | "link" | "view" | "cursor"
            | "symbol" | "marker" | "clippath" | "mask" | "filter" | "pattern" | "hatch"
            | "lineargradient" | "radialgradient" | "meshgradient" | "solidcolor" | "font"
            | "font-face" | "color-profile" | "altglyphdef" | "audio" => Kind::Silent,
            // Inkscape and the programs of pen plotters leave these without their prefix.
            "namedview" | "wcb" | "eggbot" | "plotdata" => Kind::Silent,
            // These are reported for the whole file.
            name if is_dynamic(name) => Kind::Silent,
            _ => Kind::Unknown,
        }
    }
}

/// Whether the conditions of an element hold for a reader of English without extensions.
pub(super) fn meets_conditions(element: &Element<'_>) -> bool {
    let is_english = |list: &str| list.split(',').any(|language| language.trim().starts_with("en"));
    element.raw("requiredExtensions").is_none()
        && element.raw("systemLanguage").is_none_or(is_english)
}

/// Whether a `switch` takes this child.
pub(super) fn is_chosen(element: &Element<'_>) -> bool {
    matches!(Kind::of(element), Kind::Drawn | Kind::Picture) && meets_conditions(element)
}

fn is_dynamic(name: &str) -> bool {
    matches!(name, "script" | "set" | "discard") || name.starts_with("animate")
}

/// Reports scripts and animations. They may change any element, wherever they stand.
pub(super) fn note_dynamics(tree: &Tree<'_>, notes: &mut Notes) {
    for element in tree.elements.iter().filter(|element| is_dynamic(&element.name)) {
        let what = if element.name == "script" { "a script" } else { "an animation" };
        notes.loss(Cause::Unsupported, element, format!("{what} is not run"));
    }
    if tree.root().get("onload").is_some() {
        notes.loss(Cause::Unsupported, tree.root(), "a script is not run");
    }
}

/// Reports the properties of an element that are not applied or not known. Those of letters matter
/// only to text, so they are only entered in `of_text` for now.
pub(super) fn note_properties(
    styled: &Styled<'_>,
    of_text: &mut Vec<(&'static str, Effect)>,
    notes: &mut Notes,
) {
    let element = styled.element;
    let mut settled = Vec::new();
    for (name, value) in styled.properties.others() {
        match *name {
            Name::Unknown(ref name) => notes.unknown(name, element.place),
            Name::Unapplied(name, effect) if !settled.contains(&name) => {
                settled.push(name);
                let is_set = !is_neutral(name, value);
                match effect {
                    Effect::Letters | Effect::Typography => {
                        of_text.retain(|(held, _)| *held != name);
                        of_text.extend(is_set.then_some((name, effect)));
                    }
                    Effect::Picture if is_set => {
                        let reason = format!("{name}: {} is not applied", shown(value));
                        notes.loss(Cause::Appearance, element, reason);
                    }
                    Effect::Background if is_set && styled.index == 0 => {
                        let message = "the background of the page is not carried";
                        notes.warn_once(Cause::Appearance, element.place, message);
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
}

/// Reports the filter of an element. One that only blurs or tints leaves all shapes where they are.
pub(super) fn note_filter(
    styled: &Styled<'_>,
    tree: &Tree<'_>,
    ids: &mut Ids<'_>,
    notes: &mut Notes,
) {
    let Some(value) = styled.properties.unless_none(Property::Filter) else { return };
    let only_tints = match url(value) {
        Some((link, "")) => ids.find(&link, styled.element, notes).is_ok_and(|(_, index)| {
            let steps: Vec<_> = tree.inside(&tree.elements[index]).take(MAX_TINT_STEPS).collect();
            let tints =
                |step: &&Element<'_>| matches!(&*step.name, "fegaussianblur" | "fecolormatrix");
            // A filter without steps hides the element.
            (1..MAX_TINT_STEPS).contains(&steps.len()) && steps.iter().all(tints)
        }),
        Some(_) => false,
        None => {
            !["shadow", "url", "opacity"].iter().any(|word| value.to_lowercase().contains(word))
        }
    };
    if only_tints {
        let message = "filters that blur or tint are not applied";
        notes.warn_once(Cause::Appearance, styled.element.place, message);
    } else {
        notes.loss(Cause::Appearance, styled.element, "its filter is not applied");
    }
}
