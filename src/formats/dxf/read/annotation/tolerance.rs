//! TOLERANCE: rows of framed cells, whose symbols are letters of a special font.

use super::super::super::annotation::dimension::TOLERANCE;
use super::super::super::syntax::Record;
use super::super::fault;
use super::Annotator;
use super::sketch::{DimensionStyle, width_of};
use crate::geometry::Vec3;
use crate::model::{Annotation, AnnotationKind, Result, Text};

/// What the letters from `a` to `z` show in the font `gdt`.
const SYMBOLS: &str = "∠⊥⏥⌓○∥⌭↗⌯⌖⌒ⓁⓂ⌀□Ⓟ℄◎Ⓢ⌰⏤⌴⌵↧⌲⌳";

impl Annotator<'_, '_, '_, '_> {
    pub(super) fn tolerance(&mut self, record: &Record<'_>) -> Result<Annotation> {
        let kind = AnnotationKind::Tolerance;
        let properties = self.meaning(record, TOLERANCE)?;
        let style = self.style(kind, None, record.word(3))?;
        self.sketched(kind, style, properties, |sketch, values, style| {
            let style = DimensionStyle::of(values, style);
            // The position is the middle of the first row's left side.
            let position = values.vector("position").ok_or_else(|| fault("it has no position"))?;
            let frame = sketch.frame(position, values.vector("direction").unwrap_or(Vec3::X));
            let text_box = style.text_box(frame, sketch.header);
            let height = text_box.height;
            sketch.take_pen(style.0, ["dimclrd", "", "dimlwd"]);
            let rows =
                values.text("text").split("^J").filter(|row| !row.replace("%%v", "").is_empty());
            for (index, row) in rows.enumerate() {
                let middle = -2.0 * height * index as f64;
                let mut left = 0.0;
                for cell in row.split("%%v").filter(|cell| !cell.is_empty()) {
                    let mut text = sketch.spell(&text_box, cell);
                    show_symbols(&mut text);
                    let right = left + width_of(&text).max(height) + height;
                    let corners =
                        [(left, -height), (right, -height), (right, height), (left, height)];
                    sketch.lines(&corners.map(|(x, y)| frame.point(x, middle + y)), true);
                    text.position = frame.point(left.midpoint(right), middle);
                    sketch.add_text(text, style.0.color("dimclrt"));
                    left = right;
                }
            }
            Ok(())
        })
    }
}

/// Replaces the letters of the font `gdt`, which few viewers have, by the symbols themselves.
fn show_symbols(text: &mut Text) {
    let Some(mut formatting) = text.formatting.take() else { return };
    for run in formatting.paragraphs.iter_mut().flat_map(|paragraph| &mut paragraph.runs) {
        let is_gdt =
            |name: &str| name.to_ascii_lowercase().trim_end_matches(".shx").ends_with("gdt");
        if run.lettering.typeface.take_if(|own| is_gdt(&own.file) || is_gdt(&own.family)).is_some()
        {
            let symbol = |c| {
                ('a'..='z').zip(SYMBOLS.chars()).find(|pair| pair.0 == c).map_or(c, |pair| pair.1)
            };
            run.words = run.words.chars().map(symbol).collect();
        }
    }
    text.format(*formatting);
}
