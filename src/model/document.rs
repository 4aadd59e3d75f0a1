//! A whole drawing, part or assembly.

use super::color::FOREGROUND;
use super::{
    AnnotationStyle, Clip, Color, DisplaySettings, Error, Font, Item, LineType, Part, Pen, Result,
    Shape, Style, Unit,
};
use crate::geometry::{Affine, Vec3};

/// The accuracy of a document that states none, in millimetres. It is Open CASCADE's own, and far above
/// the rounding of a double in a part of any size.
const DEFAULT_ACCURACY: f64 = 1e-7;

/// An index into [`Document::layers`]. The default is layer `0`, which every document has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LayerId(pub u32);

/// An index into [`Document::definitions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefinitionId(pub u32);

/// A layer or level.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// Any text; writers make it legal for their format.
    pub name: String,
    /// The colour of the items that have none of their own.
    pub color: Color,
    /// Whether it is off or frozen. It hides its items, and all that its instances place unless it
    /// is [only off](Layer::only_off).
    pub hidden: bool,
    /// Whether a hidden layer is off and not frozen, as DXF has it. Its instances then still show
    /// what they place on other layers than the default one. Without `hidden` it means nothing.
    pub only_off: bool,
    /// Whether a hidden layer is frozen and not off as well, so that thawing it shows its items.
    pub only_frozen: bool,
    /// The line type, line weight and transparency of the items that have none of their own.
    pub pen: Pen,
    /// Whether a CAD program keeps its items from being edited.
    pub locked: bool,
    /// Whether its items show on the screen only, and are not printed.
    pub unprinted: bool,
}

impl Layer {
    /// A visible layer without a colour.
    pub fn new(name: impl Into<String>) -> Layer {
        Layer {
            name: name.into(),
            color: Color::ByLayer,
            hidden: false,
            only_off: false,
            only_frozen: false,
            pen: Pen::default(),
            locked: false,
            unprinted: false,
        }
    }

    /// Whether it hides all that its instances place.
    pub(crate) fn is_frozen(&self) -> bool {
        self.hidden && !self.only_off
    }
}

/// What instances place: a block, a subfigure, a part.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Definition {
    /// Any text, not necessarily unique.
    pub name: String,
    /// Its part number, revision and description.
    pub part: Part,
    /// Instances among them may name only earlier definitions, so nothing holds itself.
    pub items: Vec<Item>,
}

impl Definition {
    /// The definition of `items`.
    pub fn new(name: impl Into<String>, items: Vec<Item>) -> Definition {
        Definition { name: name.into(), part: Part::default(), items }
    }
}

/// A whole drawing, part or assembly, in one unit.
///
/// Its items name layers and earlier definitions by index. A document that was read keeps that
/// rule, and [`prepare`](crate::prepare) and [`write()`](crate::write) refuse one that breaks it.
///
/// ```
/// use nurbex::geometry::{Affine, CircularArc, Frame, Vec3};
/// use nurbex::model::{Definition, Document, Instance, Item, Unit};
///
/// let mut document = Document::new(Unit::MILLIMETRE);
/// let circle = Item::new(CircularArc::circle(Frame::XY, 3.0));
/// let hole = document.add_definition(Definition::new("hole", vec![circle]));
/// for x in [0.0, 40.0] {
///     document.items.push(Item::new(Instance::new(hole, Affine::from_translation(Vec3::X * x))));
/// }
/// assert!(document.bounds().size().abs_diff_eq(Vec3::new(46.0, 6.0, 0.0), 1e-12));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The name of the product or drawing; may be empty.
    pub name: String,
    /// Its part number, revision and description.
    pub part: Part,
    /// The unit of every length.
    pub unit: Unit,
    /// The distance below which the source takes two points for one, in [`Document::unit`].
    /// `None` if the source does not say.
    pub accuracy: Option<f64>,
    /// The layers; the first is the default one.
    pub layers: Vec<Layer>,
    /// The pens; the first is the default one.
    pub pens: Vec<Pen>,
    /// The line types that pens name.
    pub line_types: Vec<LineType>,
    /// A factor above zero on the lengths of all line types.
    pub line_scale: f64,
    /// How a CAD program shows it.
    pub display: DisplaySettings,
    /// The windows that instances name.
    pub clips: Vec<Clip>,
    /// The styles that texts name.
    pub fonts: Vec<Font>,
    /// The styles that annotation names.
    pub annotation_styles: Vec<AnnotationStyle>,
    /// What instances place, each after all that it places itself.
    pub definitions: Vec<Definition>,
    /// Model space.
    pub items: Vec<Item>,
}

impl Default for Document {
    fn default() -> Document {
        Document::new(Unit::MILLIMETRE)
    }
}

impl Document {
    /// An empty document with the default layer.
    pub fn new(unit: Unit) -> Document {
        let layers = vec![Layer::new("0")];
        Document {
            name: String::new(),
            part: Part::default(),
            unit,
            accuracy: None,
            layers,
            pens: vec![Pen::default()],
            line_types: Vec::new(),
            line_scale: 1.0,
            display: DisplaySettings::default(),
            clips: Vec::new(),
            fonts: Vec::new(),
            annotation_styles: Vec::new(),
            definitions: Vec::new(),
            items: Vec::new(),
        }
    }

    /// The accuracy that the source states, or else the default.
    pub(crate) fn stated_accuracy(&self) -> f64 {
        let usable = self.accuracy.filter(|accuracy| accuracy.is_normal() && *accuracy > 0.0);
        usable.unwrap_or(DEFAULT_ACCURACY / self.unit.millimetres())
    }

    /// Whether it or a definition has a part number, a revision or a description.
    pub(crate) fn has_part_data(&self) -> bool {
        !self.part.is_empty() || self.definitions.iter().any(|each| !each.part.is_empty())
    }

    /// Calls a document that has no name after its file, without the extensions.
    pub(crate) fn name_after(&mut self, file: &std::path::Path) {
        let is_packed = file.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        let file = if is_packed { file.with_extension("") } else { file.to_owned() };
        if self.name.is_empty() {
            self.name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        }
    }

    /// Appends a layer.
    pub fn add_layer(&mut self, layer: Layer) -> LayerId {
        self.layers.push(layer);
        LayerId(self.layers.len() as u32 - 1)
    }

    /// Appends a definition.
    pub fn add_definition(&mut self, definition: Definition) -> DefinitionId {
        self.definitions.push(definition);
        DefinitionId(self.definitions.len() as u32 - 1)
    }

    /// The layer that `id` names.
    ///
    /// # Panics
    ///
    /// If the document has no such layer.
    pub fn layer(&self, id: LayerId) -> &Layer {
        &self.layers[id.0 as usize]
    }

    /// The definition that `id` names.
    ///
    /// # Panics
    ///
    /// If the document has no such definition.
    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.0 as usize]
    }

    /// The items of each definition, then those of model space.
    pub fn all_items(&self) -> impl Iterator<Item = &Item> {
        self.item_lists().flatten()
    }

    /// The item list of each definition, then that of model space.
    pub(crate) fn item_lists(&self) -> impl DoubleEndedIterator<Item = &Vec<Item>> {
        self.definitions.iter().map(|definition| &definition.items).chain([&self.items])
    }

    /// The item list of each definition, then that of model space.
    pub fn item_lists_mut(&mut self) -> impl Iterator<Item = &mut Vec<Item>> {
        self.definitions.iter_mut().map(|definition| &mut definition.items).chain([&mut self.items])
    }

    /// The items of a definition; one past the last definition, those of model space.
    pub(crate) fn item_list_mut(&mut self, list: usize) -> &mut Vec<Item> {
        self.definitions.get_mut(list).map_or(&mut self.items, |definition| &mut definition.items)
    }

    /// The colour that `style` shows, with its layer's put in; `None` for the foreground.
    ///
    /// # Panics
    ///
    /// If the document lacks the layer of `style`.
    pub fn rgb(&self, style: Style) -> Option<[u8; 3]> {
        match style.color {
            Color::ByLayer => self.layer(style.layer).color.rgb(),
            color => color.rgb(),
        }
    }

    /// The colour of a part of an item with this style, such as a word or the back of a hatch.
    pub(crate) fn rgb_within(&self, color: Color, style: Style) -> Option<[u8; 3]> {
        self.rgb(if color == Color::ByBlock { style } else { Style { color, ..style } })
    }

    /// Whether `style` or its layer hides the item. An instance on a layer that is
    /// [only off](Layer::only_off) may still place items that show.
    ///
    /// # Panics
    ///
    /// If the document lacks the layer of `style`.
    pub fn is_hidden(&self, style: Style) -> bool {
        style.hidden || self.layer(style.layer).hidden
    }

    /// Whether an instance of this style hides all that it places.
    pub(crate) fn hides_all(&self, style: Style) -> bool {
        style.hidden || self.layer(style.layer).is_frozen()
    }

    /// The style of an item of a definition, when an instance of style `parent` places it. The
    /// pen stays the item's own.
    pub(crate) fn inherit(&self, own: Style, parent: Style) -> Style {
        let layer = if own.layer == LayerId::default() { parent.layer } else { own.layer };
        let color = match (own.color, parent.color) {
            (Color::ByBlock, Color::ByLayer) if layer != parent.layer => {
                match self.layer(parent.layer).color {
                    Color::ByLayer => Color::Indexed(FOREGROUND),
                    color => color,
                }
            }
            (Color::ByBlock, color) | (color, _) => color,
        };
        let hidden_by_layer = layer != parent.layer && self.layer(parent.layer).is_frozen();
        Style { layer, color, hidden: own.hidden || parent.hidden || hidden_by_layer, pen: own.pen }
    }

    /// Multiplies every length by `factor`. Fails only if a number overflows.
    pub(crate) fn scale(&mut self, factor: f64) -> Result<()> {
        if factor == 1.0 {
            return Ok(());
        }
        self.accuracy = self.accuracy.map(|accuracy| accuracy * factor);
        let map = Affine::from_scale(Vec3::splat(factor));
        self.line_scale *= factor;
        if self.display.point_size > 0.0 {
            self.display.point_size *= factor;
        }
        self.clips.iter_mut().for_each(|clip| clip.transform(&map));
        self.fonts.iter_mut().flat_map(|font| &mut font.height).for_each(|each| *each *= factor);
        let settings = self.annotation_styles.iter_mut().flat_map(|style| &mut style.properties);
        settings.for_each(|setting| setting.transform(&map, factor));
        for item in self.item_lists_mut().flatten() {
            item.shape.scale(factor).map_err(|why| Error::from(why).at(item.place))?;
        }
        Ok(())
    }

    /// Drops the instances that place nothing, and then the definitions that nothing places.
    pub(crate) fn prune(&mut self) {
        if self.definitions.is_empty() {
            return;
        }
        let placed = |item: &Item| Some(item.shape.instance()?.definition.0 as usize);
        let mut has_empty = false;
        let mut empty = Vec::with_capacity(self.definitions.len() + 1);
        for items in self.item_lists_mut() {
            // Annotation means something even if it draws nothing.
            let places_nothing = |item: &Item| match item.shape {
                Shape::Instance(instance) => {
                    empty.get(instance.definition.0 as usize) == Some(&true)
                }
                _ => false,
            };
            if has_empty {
                Item::release_values(items, places_nothing);
                items.retain(|item| !places_nothing(item));
            }
            empty.push(items.is_empty());
            has_empty |= items.is_empty();
        }
        let mut used = vec![false; self.definitions.len()];
        self.items.iter().filter_map(placed).for_each(|index| used[index] = true);
        for (index, definition) in self.definitions.iter().enumerate().rev() {
            if used[index] {
                definition.items.iter().filter_map(placed).for_each(|inner| used[inner] = true);
            }
        }
        let numbers = super::retain_renumbered(&mut self.definitions, &used);
        for item in self.item_lists_mut().flatten() {
            if let Some(instance) = item.shape.instance_mut() {
                instance.definition.0 = numbers[instance.definition.0 as usize] as u32;
            }
        }
    }
}
