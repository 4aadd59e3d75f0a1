//! Labels to items: their colour, their font, and the runs that look different from the rest.

use super::context::Context;
use super::ink::{Inks, Texture, color_of};
use super::painting::placed;
use super::pens;
use super::styled::Styled;
use super::text::{self, Label};
use super::traversal::{State, Traversal};
use crate::model::{
    Color, Font, FontId, Formatting, Item, Lettering, Paragraph, Result, Run, Typeface,
};

impl<'t> Traversal<'t, '_> {
    /// Appends the labels of a `text` or `flowRoot`.
    pub(super) fn write(
        &mut self,
        own: &Styled<'t>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let name = self.label_of(own.element);
        for mut label in text::read(self, own.element, &state.context)? {
            if state.is_measuring && label.context.is_undisplayed {
                continue;
            }
            let (color, opacity) = self.lettering_ink(own, &label.context)?;
            self.format(&mut label, color, own)?;
            let Label { mut text, context, .. } = label;
            text.font = context.font.typeface().map(|typeface| self.font(typeface));
            let mut item = Item::new(placed(text.into(), state)?);
            item.style.layer = state.layer;
            item.style.color = color;
            item.style.hidden = context.is_hidden() || opacity.is_none();
            item.style.pen = self.pens.id(pens::of_opacity(opacity.unwrap_or(1.0)));
            item.name = name.clone();
            item.place = own.element.place;
            self.keep(item, &state.panes, out)?;
        }
        Ok(())
    }

    /// The colour of letters, which is that of the fill or else of the stroke, and their opacity if
    /// they paint anything.
    fn lettering_ink(
        &mut self,
        own: &Styled<'t>,
        context: &Context,
    ) -> Result<(Color, Option<f64>)> {
        let Inks { fill, stroke } = self.inks(own.element, context)?;
        let ink = [&fill, &stroke].into_iter().flatten().find(|ink| ink.opacity > 0.0);
        if ink.is_some_and(|ink| !matches!(ink.texture, Texture::Plain)) {
            self.note_paint(own.element, "text with a gradient or a pattern gets a plain colour");
        }
        Ok((color_of(ink.or(fill.as_ref()), context), ink.map(|ink| ink.opacity)))
    }

    /// Gives a label its runs, unless all of it is plain and in the colour `main`.
    fn format(&mut self, label: &mut Label, main: Color, own: &Styled<'t>) -> Result<()> {
        let Label { text, context: first, changes } = label;
        if changes.is_empty() && first.font.decorations == [false; 3] {
            return Ok(());
        }
        let mut paragraphs = vec![Paragraph::default()];
        let contexts = [&*first].into_iter().chain(changes.iter().map(|(_, context)| context));
        let ends = changes.iter().map(|(at, _)| *at).chain([usize::MAX]);
        let mut start = 0;
        for (context, end) in contexts.zip(ends.map(|end| end.min(text.content.len()))) {
            let typeface = context.font.typeface();
            let [underline, overline, strike] = context.font.decorations;
            let lettering = Lettering {
                typeface: (typeface != first.font.typeface()).then(|| typeface.unwrap_or_default()),
                height: context.metrics.font_size.0 / first.metrics.font_size.0,
                color: Some(self.lettering_ink(own, context)?.0).filter(|&color| color != main),
                underline,
                overline,
                strike,
                ..Lettering::default()
            };
            for (index, words) in text.content[start..end].split('\n').enumerate() {
                paragraphs.extend((index > 0).then(Paragraph::default));
                if let Some(paragraph) = paragraphs.last_mut().filter(|_| !words.is_empty()) {
                    paragraph.runs.push(Run { lettering: lettering.clone(), ..Run::new(words) });
                }
            }
            start = end;
        }
        text.format(Formatting::new(paragraphs));
        Ok(())
    }

    /// The font of this typeface, which is named after it.
    fn font(&mut self, typeface: Typeface) -> FontId {
        *self.fonts.entry(typeface).or_insert_with_key(|typeface| {
            let bold = if typeface.bold { " Bold" } else { "" };
            let italic = if typeface.italic { " Italic" } else { "" };
            let family = if typeface.family.is_empty() { "Sans" } else { &typeface.family };
            let font = Font::new(format!("{family}{bold}{italic}"));
            self.document.add_font(Font { typeface: typeface.clone(), ..font })
        })
    }
}
