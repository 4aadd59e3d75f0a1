//! The tables of a drawing, and regions.

use super::Writer;
use crate::formats::xml::drawing;
use crate::model::{
    Boundary, DisplaySettings, Document, Fill, Item, Layer, Pen, Region, Result, Shape,
};

impl Writer<'_> {
    /// Prints all tables but the layers, each before those that name its entries.
    pub(super) fn tables(&mut self, document: &Document) -> Result<()> {
        if document.display != DisplaySettings::default() {
            self.out.element("display", &mut { document.display }, drawing::display)?;
        }
        for line_type in &document.line_types {
            self.out.element("line-type", &mut line_type.clone(), drawing::line_type)?;
        }
        for &pen in &document.pens[1..] {
            self.out.element("pen", &mut { pen }, drawing::pen)?;
        }
        for font in &document.fonts {
            self.out.element("font", &mut font.clone(), drawing::font)?;
        }
        for style in &document.annotation_styles {
            self.out.element("annotation-style", &mut style.clone(), drawing::annotation_style)?;
        }
        for clip in &document.clips {
            drawing::clip(self.out.open("clip"), &mut clip.clone())?;
            self.boundaries(&clip.boundaries)?;
            self.out.close();
        }
        Ok(())
    }

    pub(super) fn region(&mut self, region: &Region) -> Result<()> {
        let mut head = Region { boundaries: Vec::new(), fill: region.fill.clone(), ..*region };
        drawing::region(self.open("region"), &mut head)?;
        if head.fill != Fill::Solid {
            self.out.element("fill", &mut head.fill, drawing::fill)?;
        }
        self.boundaries(&region.boundaries)?;
        self.out.close();
        Ok(())
    }

    fn boundaries(&mut self, boundaries: &[Boundary]) -> Result<()> {
        for boundary in boundaries {
            let mut head = Boundary { curves: Vec::new(), ..*boundary };
            drawing::boundary(self.out.open("boundary"), &mut head)?;
            // A form is chosen for the curves that are drawn, and may not hold every curve exactly.
            boundary.curves.iter().for_each(|curve| self.curve(curve, None));
            self.out.close();
        }
        Ok(())
    }
}

/// Whether the document holds anything that came with version 3.
pub(super) fn is_whole_drawing(document: &Document) -> bool {
    let is_new_layer = |layer: &Layer| {
        layer.only_frozen || layer.locked || layer.unprinted || layer.pen != Pen::default()
    };
    let is_new_item = |item: &Item| match &item.shape {
        Shape::Point(_) | Shape::Curve(_) | Shape::Body(_) | Shape::Instance(_) => false,
        Shape::Path(path) => !path.widths.is_empty(),
        Shape::Text(text) => {
            text.paragraph
                || text.fit.is_some()
                || text.formatting.is_some()
                || text.attribute.is_some()
        }
        Shape::Region(_) | Shape::Mesh(_) | Shape::Annotation(_) => true,
    };
    document.pens.len() > 1
        || document.display != DisplaySettings::default()
        || !(document.line_types.is_empty() && document.fonts.is_empty())
        || !(document.clips.is_empty() && document.annotation_styles.is_empty())
        || document.layers.iter().any(is_new_layer)
        || document.all_items().any(is_new_item)
}
