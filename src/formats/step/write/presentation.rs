//! Colours, pens, transparency, layers and visibility.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::instances::{Id, Instances, List, Quoted, instance};
use super::pens::{self, Look, Looks};
use crate::formats::paint::Paint;
use crate::model::{Body, Color, Document, FOREGROUND, Result, Style};

/// What a colour is put on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Point,
    Curve,
    /// Faces, with the bits of their transparency and the colour of all their edges.
    Surface {
        transparency: u64,
        edges: Option<[u8; 3]>,
    },
}

/// An instance and the style that it is to have.
pub(super) struct Styled {
    id: Id,
    kind: Kind,
    style: Style,
    /// A face or an edge is no item: it has a colour, but no layer and no visibility.
    is_item: bool,
}

impl Styled {
    pub(super) fn item(id: Id, kind: Kind, style: Style) -> Styled {
        Styled { id, kind, style, is_item: true }
    }
}

/// The instances of a body's faces and edges, in the body's order.
pub(super) struct Members {
    pub(super) faces: Vec<Id>,
    pub(super) edges: Vec<Id>,
}

/// The value that all of `values` have, if they have one.
fn shared<T: PartialEq>(mut values: impl Iterator<Item = T>) -> Option<T> {
    values.next().filter(|first| values.all(|value| value == *first))
}

/// Styles a body with what all its faces and edges share, and those that differ one by one.
pub(super) fn style_body(
    body: &Body,
    style: Style,
    id: Id,
    members: &Members,
    out: &mut Vec<Styled>,
) {
    let transparency = shared(body.faces().map(|face| face.transparency)).unwrap_or(0.0);
    let edges = shared(body.edges.iter().map(|edge| edge.color.rgb())).flatten();
    out.push(Styled::item(
        id,
        Kind::Surface { transparency: transparency.to_bits(), edges },
        style,
    ));
    let mut add = |id, kind, color| {
        out.push(Styled {
            id,
            kind,
            style: Style { color, hidden: false, ..style },
            is_item: false,
        });
    };
    for (face, &id) in body.faces().zip(&members.faces) {
        if face.color != Color::ByLayer || face.transparency != transparency {
            let color = if face.color.rgb().is_some() { face.color } else { style.color };
            add(
                id,
                Kind::Surface { transparency: face.transparency.to_bits(), edges: None },
                color,
            );
        }
    }
    for (edge, &id) in body.edges.iter().zip(&members.edges) {
        if edge.color.rgb() != edges {
            add(id, Kind::Curve, edge.color);
        }
    }
}

/// Styles a mesh, and each of its faces if they differ.
pub(super) fn style_mesh(style: Style, id: Id, faces: &[(Id, Paint)], out: &mut Vec<Styled>) {
    let painted = |id, paint: Paint, style| {
        let kind = Kind::Surface { transparency: paint.transparency().to_bits(), edges: None };
        // The foreground is no colour, and keeps that of the layer away.
        let color = paint.rgb.map_or(Color::Indexed(FOREGROUND), Color::Rgb);
        Styled::item(id, kind, Style { color, ..style })
    };
    let whole = shared(faces.iter().map(|face| face.1));
    out.push(painted(id, whole.unwrap_or(Paint::NONE), style));
    for &(id, paint) in faces.iter().filter(|_| whole.is_none()) {
        out.push(Styled { is_item: false, ..painted(id, paint, Style { hidden: false, ..style }) });
    }
}

pub(super) fn write(
    text: &mut Instances,
    document: &Document,
    styled: &[Styled],
    context: Id,
    out: &mut dyn Write,
) -> Result<()> {
    let mut styles = FxHashMap::default();
    let mut looks = Looks::default();
    let mut shown = Vec::new();
    let mut hidden = Vec::new();
    let mut layers = vec![Vec::new(); document.layers.len()];
    for &Styled { id, kind, style, is_item } in styled {
        if is_item && (style.layer.0 > 0 || document.layers[0].hidden) {
            layers[style.layer.0 as usize].push(id);
        }
        let rgb = document.rgb(style);
        let has_curves = kind == Kind::Curve || (is_item && kind != Kind::Point);
        let look = if has_curves { looks.of(style, document, text) } else { Look::default() };
        let is_plain = look == Look::default()
            && matches!(
                kind,
                Kind::Point | Kind::Curve | Kind::Surface { transparency: 0, edges: None }
            );
        // Only a styled item can be made invisible.
        if rgb.is_some() || !is_plain || style.hidden {
            let assignment = *styles
                .entry((kind, rgb, look))
                .or_insert_with(|| assignment(text, kind, rgb, look));
            let item = instance!(text, "STYLED_ITEM('',(", assignment, "),", id, ")");
            shown.push(item);
            hidden.extend(style.hidden.then_some(item));
            text.flush(out)?;
        }
    }
    if !shown.is_empty() {
        instance!(
            text,
            "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',",
            List(shown.iter().copied()),
            ",",
            context,
            ")"
        );
    }
    for (layer, items) in document.layers.iter().zip(layers).filter(|(_, items)| !items.is_empty())
    {
        let assignment = instance!(
            text,
            "PRESENTATION_LAYER_ASSIGNMENT(",
            Quoted(&layer.name),
            ",'',",
            List(items.iter().copied()),
            ")"
        );
        hidden.extend(layer.hidden.then_some(assignment));
    }
    if !hidden.is_empty() {
        instance!(text, "INVISIBILITY(", List(hidden.iter().copied()), ")");
    }
    Ok(())
}

fn assignment(text: &mut Instances, kind: Kind, rgb: Option<[u8; 3]>, look: Look) -> Id {
    let styles: Vec<Id> = match kind {
        Kind::Point => Vec::from_iter(rgb.map(|rgb| point_style(text, rgb))),
        Kind::Curve => Vec::from_iter(curve_style(text, rgb, look)),
        Kind::Surface { transparency, edges } => {
            let faces = surface_style(text, rgb, f64::from_bits(transparency));
            faces.into_iter().chain(curve_style(text, edges, look)).collect()
        }
    };
    if styles.is_empty() {
        return instance!(text, "PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)))");
    }
    instance!(text, "PRESENTATION_STYLE_ASSIGNMENT(", List(styles.iter().copied()), ")")
}

fn color(text: &mut Instances, rgb: [u8; 3]) -> Id {
    let [red, green, blue] = rgb.map(|part| f64::from(part) / 255.0);
    instance!(text, "COLOUR_RGB('',", red, ",", green, ",", blue, ")")
}

fn point_style(text: &mut Instances, rgb: [u8; 3]) -> Id {
    let color = color(text, rgb);
    instance!(text, "POINT_STYLE('',MARKER_TYPE(.DOT.),POSITIVE_LENGTH_MEASURE(0.1),", color, ")")
}

/// A style must name a colour, and the bare supertype leaves it to the viewer.
fn open_color(text: &mut Instances) -> Id {
    instance!(text, "COLOUR()")
}

/// `None` for a thin solid line that has no colour.
fn curve_style(text: &mut Instances, rgb: Option<[u8; 3]>, look: Look) -> Option<Id> {
    let color = match rgb {
        Some(rgb) => color(text, rgb),
        None if look == Look::default() => return None,
        None => open_color(text),
    };
    Some(pens::curve_style(text, look, color))
}

/// `None` for faces that are opaque and have no colour.
fn surface_style(text: &mut Instances, rgb: Option<[u8; 3]>, transparency: f64) -> Option<Id> {
    let mut elements = Vec::new();
    let color = rgb.map(|rgb| color(text, rgb));
    if let Some(color) = color {
        let fill = instance!(text, "FILL_AREA_STYLE_COLOUR('',", color, ")");
        let area = instance!(text, "FILL_AREA_STYLE('',(", fill, "))");
        elements.push(instance!(text, "SURFACE_STYLE_FILL_AREA(", area, ")"));
    }
    if transparency > 0.0 {
        let color = color.unwrap_or_else(|| open_color(text));
        let clear = instance!(text, "SURFACE_STYLE_TRANSPARENT(", transparency, ")");
        let rendering = "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,";
        elements.push(instance!(text, rendering, color, ",(", clear, "))"));
    }
    if elements.is_empty() {
        return None;
    }
    let side = instance!(text, "SURFACE_SIDE_STYLE('',", List(elements.iter().copied()), ")");
    Some(instance!(text, "SURFACE_STYLE_USAGE(.BOTH.,", side, ")"))
}
