//! The groups that Inkscape and Illustrator mean as layers.

use rustc_hash::FxHashMap;

use super::super::syntax::{Element, Tree};
use super::color::{BLACK, Paint};
use super::effects::Kind;
use super::traversal::{State, Traversal};
use crate::formats::markup;
use crate::model::{Color, Document, Layer, LayerId};

pub(super) struct Layers<'t> {
    tree: &'t Tree<'t>,
    /// Whether the named groups at the top are layers, as Illustrator writes them.
    has_top_groups: bool,
    known: FxHashMap<(String, bool), LayerId>,
    /// Whether the default layer is still unused, so that a layer named `0` can take its place.
    is_default_free: bool,
}

impl<'t> Layers<'t> {
    pub(super) fn of(tree: &'t Tree<'t>, producer: Option<&str>) -> Layers<'t> {
        let root = tree.root();
        // Some versions leave no comment, but `data-name` gives them away.
        let is_illustrators = producer.is_some_and(|name| name.contains("Illustrator"))
            || root.get("xmlns:i").is_some_and(|address| address.contains("Illustrator"))
            || tree.inside(root).chain([root]).any(|top| top.get("data-name").is_some());
        Layers {
            tree,
            has_top_groups: is_illustrators && !tree.inside(root).any(is_inkscape_layer),
            known: FxHashMap::default(),
            is_default_free: tree
                .inside(root)
                .all(|child| is_inkscape_layer(child) || Kind::of(child) == Kind::Silent),
        }
    }

    /// The name of the layer that a group is, if it is one. `is_copy` is true under a `use`.
    fn name_of(&self, group: &Element<'_>, is_copy: bool) -> Option<String> {
        if is_inkscape_layer(group) {
            return Some(group.raw("inkscape:label").or(group.get("id")).unwrap_or("Layer").into());
        }
        if !self.has_top_groups || is_copy || !self.is_top(group) {
            return None;
        }
        // Illustrator makes up such ids for groups that have no name.
        let id = group.get("id").filter(|id| !id.starts_with("XMLID_"));
        let name = group.get("data-name").map(str::to_owned).or_else(|| id.map(name_in_id))?;
        Some(markup::repeatable(&name).to_owned())
    }

    /// Whether only Illustrator's wrappers stand between a group and the root.
    fn is_top(&self, group: &Element<'_>) -> bool {
        let parent = |child: &Element<'_>| child.parent().filter(|&parent| parent != 0);
        let up = |child: &Element<'_>| parent(child).map(|index| &self.tree.elements[index]);
        let mut wrappers = std::iter::successors(up(group), |child| up(child));
        wrappers.all(|wrapper| wrapper.name == "switch" || wrapper.get("i:extraneous").is_some())
    }

    /// The number of a layer. Groups of one name share one, unless only one of them is hidden.
    fn id(&mut self, layer: Layer, document: &mut Document) -> LayerId {
        *self.known.entry((layer.name.clone(), layer.hidden)).or_insert_with(|| {
            if layer.name == "0" && std::mem::take(&mut self.is_default_free) {
                document.layers[0] = layer;
                LayerId::default()
            } else {
                document.add_layer(layer)
            }
        })
    }
}

fn is_inkscape_layer(element: &Element<'_>) -> bool {
    element.get("inkscape:groupmode") == Some("layer")
}

/// The name that Illustrator made an id of. It writes a blank as `_` and other characters as in
/// `_x2F_`, and ends an id that would repeat with a number as in `_1_`.
fn name_in_id(id: &str) -> String {
    let numbered = id.strip_suffix('_').and_then(|id| id.rsplit_once('_'));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let mut rest = numbered.filter(|(_, number)| is_number(number)).map_or(id, |(name, _)| name);
    let mut name = String::new();
    while let Some((before, after)) = rest.split_once('_') {
        let escape = || {
            let (code, after) = after.strip_prefix('x')?.split_once('_')?;
            Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, after))
        };
        let (character, after) = escape().unwrap_or((' ', after));
        name.extend(before.chars().chain([character]));
        rest = after;
    }
    name + rest
}

impl Traversal<'_, '_> {
    /// Makes a group's layer the current one, if the group is a layer.
    pub(super) fn enter_layer(&mut self, group: &Element<'_>, state: &mut State) {
        let Some(name) = self.layers.name_of(group, state.is_copy) else { return };
        let context = &mut state.context;
        let is_in_hidden = self.open.len() > 2 && self.document.layer(state.layer).hidden;
        let hidden = std::mem::take(&mut context.is_undisplayed) || is_in_hidden;
        let color = match context.resolved(&context.stroke) {
            Paint::Plain(color) if color.0 != BLACK => Color::Rgb(color.0),
            _ => Color::ByLayer,
        };
        state.layer =
            self.layers.id(Layer { color, hidden, ..Layer::new(name) }, &mut self.document);
        context.layer_color = self.document.layer(state.layer).color;
    }
}
