//! LEADER and MULTILEADER, drawn with their arrowheads and content.

use super::super::super::annotation::Values;
use super::super::super::annotation::leader::{LEADER, MULTILEADER};
use super::super::super::syntax::Record;
use super::super::list::BlockUse;
use super::super::text::{TextBox, line_formatting};
use super::super::{fault, points};
use super::fields::Groups;
use super::sketch::{DimensionStyle, Sketch, width_of};
use super::{Annotator, own_tags};
use crate::geometry::{Affine, Frame, Vec3, unit};
use crate::model::{
    Annotation, AnnotationKind, Background, Color, Instance, Item, Place, Property, Result, Shape,
    Text, Value,
};

/// The `content-type` of a LEADER that points from a text.
const FROM_TEXT: i64 = 0;
/// The `path-type` of a MULTILEADER without lines, and of one with splines.
const NO_PATH: i64 = 0;
const SPLINE_PATH: i64 = 2;
/// The attachments with which the landing runs on under a line of the text.
const UNDERLINING: [i64; 3] = [5, 6, 8];

impl Annotator<'_, '_, '_, '_> {
    pub(super) fn leader(&mut self, record: &Record<'_>) -> Result<Annotation> {
        if points(record.tags(), 10)?.len() < 2 {
            return Err(fault("it has fewer than two vertices"));
        }
        let properties = self.meaning(record, LEADER)?;
        let style = self.style(AnnotationKind::Leader, None, record.word(3))?;
        self.sketched(AnnotationKind::Leader, style, properties, |sketch, values, style| {
            let style = DimensionStyle::of(values, style);
            let mut corners: Vec<Vec3> = values.vectors("vertex").collect();
            corners.dedup();
            let [.., before_last, last] = corners[..] else { return Ok(()) };
            sketch.take_pen(style.0, ["dimclrd", "dimltype", "dimlwd"]);
            if values.integer("has-arrow", 1) != 0 {
                let size = style.size("dimasz", 0.18);
                corners[0] = sketch.arrow(style.0.text("dimldrblk"), corners[0], corners[1], size);
            }
            sketch.leader_line(corners, values.integer("is-spline", 0) == 1)?;
            // Text that stands above the line is underlined by it.
            let width = values.number("text-width", 0.0);
            let has_text = values.integer("content-type", 3) == FROM_TEXT && width > 0.0;
            if has_text && values.integer("has-hook", 1) != 0 && style.0.integer("dimtad", 0) != 0 {
                let horizontal = values.vector("horizontal").unwrap_or(Vec3::X);
                let length = (width + style.size("dimgap", 0.09))
                    .copysign((last - before_last).dot(horizontal));
                sketch.lines(&[last, last + horizontal * length], false);
            }
            Ok(())
        })
    }

    pub(super) fn multileader(&mut self, record: &Record<'_>) -> Result<Annotation> {
        // The normal of its content is the first group 11 or 14, which stand before any leader.
        let tags = own_tags(record);
        let content = tags.split(|tag| tag.code == 302).next().unwrap_or_default();
        let normal =
            [11, 14].into_iter().find_map(|code| points(content, code).ok()?.first().copied());
        let plane = normal.and_then(|own| Frame::from_normal(Vec3::ZERO, own)).unwrap_or(Frame::XY);
        let mut properties = self.properties(&mut Groups::new(record, tags, plane), MULTILEADER)?;
        properties.push(Property::new("normal", Value::Direction(plane.normal())));
        let kind = AnnotationKind::Multileader;
        let style = self.style(
            kind,
            record.after(301).iter().find(|tag| tag.code == 340).and_then(|tag| tag.handle()),
            None,
        )?;
        let (block, is_clear) = self.block_content(&mut properties, plane)?;
        let mut annotation = self.sketched(kind, style, properties, |sketch, values, style| {
            let values = values.over(style);
            let context = values.group("context");
            let text = context.groups("text").next().map(|own| content_text(sketch, own, values));
            let text = text.transpose()?;
            for leader in context.groups("leader") {
                branch(sketch, leader, values, text.as_ref())?;
            }
            sketch.take_pen(Values::default(), [""; 3]);
            text.into_iter()
                .for_each(|text| sketch.add_text(text, context.group("text").color("color")));
            sketch.items.extend(block);
            if context.own.is_empty() { Err(fault("it has no line and no text")) } else { Ok(()) }
        })?;
        if !is_clear {
            annotation.properties.clear();
        }
        Ok(annotation)
    }

    /// The items that show a multileader's block with the values of its attributes, and whether their
    /// tags tell those apart. In `properties` the tags replace the handles, and the block's position
    /// becomes that of its origin.
    fn block_content(
        &mut self,
        properties: &mut Vec<Property>,
        plane: Frame,
    ) -> Result<(Vec<Item>, bool)> {
        let Some(block) = Values::of(properties).group("context").groups("block").next() else {
            properties.retain(|property| &*property.name != "attribute");
            return Ok((Vec::new(), true));
        };
        let name = *self
            .blocks
            .get(block.text("block"))
            .ok_or_else(|| fault("its block is not defined"))?;
        let (id, base) = self.linker.resolve(name, BlockUse::Insert, self.place, self.reading)?;
        let position =
            block.vector("position").ok_or_else(|| fault("its block has no position"))?;
        let frame =
            Frame::from_axes(position, plane.normal(), block.vector("rotation").unwrap_or(plane.x));
        let map = frame.unwrap_or(Frame::at(position)).to_affine()
            * Affine::from_scale(block.factors("scale"))
            * Affine::from_translation(-base);
        let mut instance = Item::new(Instance::new(id, map));
        instance.place = self.place;
        instance.style.color = block.color("color").unwrap_or(Color::ByBlock);
        let attributes = Values::of(properties).groups("attribute").count();
        self.spend(attributes.saturating_mul(self.linker.definitions[id.0 as usize].items.len()))?;
        let templates = &self.linker.definitions[id.0 as usize].items;
        let mut items = vec![instance];
        let mut is_clear = true;
        properties.retain_mut(|property| match (&*property.name, &mut property.value) {
            ("context", Value::Group(context)) => {
                if let Some(Value::Group(block)) = value_mut(context, "block")
                    && let Some(position) = value_mut(block, "position")
                {
                    *position = Value::Point(map.translation);
                }
                true
            }
            ("attribute", Value::Group(members)) => {
                let Some(&Value::Integer(handle)) = Values::of(members).get("tag") else {
                    return false;
                };
                let template =
                    templates.iter().find(|own| own.place == Place::Handle(handle as u64));
                let Some((template, attribute)) =
                    template.and_then(|own| Some((own, own.attribute()?)))
                else {
                    return false;
                };
                let has_tag =
                    |own: &&Item| own.attribute().is_some_and(|own| own.tag == attribute.tag);
                is_clear &= templates.iter().filter(has_tag).count() == 1;
                let mut value = template.clone();
                value.style.hidden = attribute.invisible;
                if let Shape::Text(text) = &mut value.shape {
                    text.format(line_formatting(
                        &Values::of(members).text("text").replace("\\P", "^J"),
                    ));
                    text.transform(&map);
                }
                if !attribute.invisible && !attribute.constant && value.release() {
                    items.push(value);
                }
                members[0].value = Value::Text(attribute.tag.clone());
                true
            }
            _ => true,
        });
        Ok((items, is_clear))
    }
}

fn value_mut<'p>(properties: &'p mut [Property], name: &str) -> Option<&'p mut Value> {
    properties.iter_mut().find(|own| *own.name == *name).map(|own| &mut own.value)
}

/// The text of a multileader, whose own properties are `text`.
fn content_text(sketch: &mut Sketch<'_, '_>, text: Values<'_>, entity: Values<'_>) -> Result<Text> {
    let context = entity.group("context");
    let origin = text.vector("position").ok_or_else(|| fault("its text has no position"))?;
    let frame = sketch.frame(origin, text.vector("direction").unwrap_or(Vec3::X));
    let mut text_box = TextBox::new(
        frame,
        context.number("text-height", 0.0),
        text.integer("alignment", 1).min(3),
    );
    let filled = text.integer("has-background", 0) != 0;
    let framed = entity.integer("has-frame", 0) != 0;
    let gap = context.number("landing-gap", 0.0) / text_box.height;
    text_box.background = (filled || framed).then(|| Background {
        filled,
        color: text.color("background-color").filter(|_| text.integer("has-page-color", 0) == 0),
        framed,
        margin: if framed { gap } else { text.number("background-scale", 1.5) - 1.0 },
    });
    text_box.width = text.number("width", 0.0);
    text_box.font = text.font("font");
    text_box.line_spacing = text.number("line-spacing", 1.0);
    text_box.exact_spacing = text.integer("line-spacing-style", 1) == 2;
    Ok(sketch.spell(&text_box, text.text("content")))
}

/// The lines that meet at one landing, with its dogleg.
fn branch(
    sketch: &mut Sketch<'_, '_>,
    leader: Values<'_>,
    entity: Values<'_>,
    text: Option<&Text>,
) -> Result<()> {
    const PEN: [&str; 3] = ["line-color", "line-type", "line-weight"];
    let path_type = entity.integer("path-type", 1);
    if path_type == NO_PATH {
        return Ok(());
    }
    let context = entity.group("context");
    let landing = leader.vector("landing");
    let direction =
        leader.vector("direction").and_then(unit).filter(|_| leader.integer("is-vertical", 0) == 0);
    let dogleg = direction.unwrap_or(Vec3::ZERO) * leader.number("dogleg-length", 0.0);
    let has_dogleg = entity.integer("has-dogleg", 1) != 0 && path_type != SPLINE_PATH;
    for line in leader.groups("line") {
        let mut corners: Vec<Vec3> = line.vectors("vertex").collect();
        corners.extend(landing.map(|at| if has_dogleg { at } else { at + dogleg }));
        corners.dedup();
        sketch.take_pen(entity, PEN);
        if let Some(color) = line.color("line-color").filter(|&own| own != Color::ByBlock) {
            sketch.style.color = color;
        }
        let size = context.number("arrow-size", 0.0);
        let index = line.integer("index", 0);
        let own_arrow = entity.groups("line-arrow").find(|own| own.integer("index", 0) == index);
        // AutoCAD leaves out an arrowhead that takes more than half of its segment.
        if let [tip, tail, ..] = corners[..]
            && tip.distance(tail) > 2.0 * size
        {
            corners[0] = sketch.arrow(own_arrow.unwrap_or(entity).text("arrow"), tip, tail, size);
        }
        sketch.leader_line(corners, path_type == SPLINE_PATH)?;
    }
    let (Some(landing), Some(direction)) = (landing, direction) else { return Ok(()) };
    let mut end = landing + dogleg;
    if let Some(text) = text {
        let side =
            if direction.dot(text.along) > 0.0 { "left-attachment" } else { "right-attachment" };
        if UNDERLINING.contains(&context.integer(side, 1)) {
            end += direction * (context.number("landing-gap", 0.0) + width_of(text));
        }
    }
    sketch.take_pen(entity, PEN);
    sketch.lines(&[if has_dogleg { landing } else { landing + dogleg }, end], false);
    Ok(())
}
