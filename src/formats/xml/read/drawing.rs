//! The tables of a drawing, and regions and annotation.

use super::Reader;
use crate::formats::xml::drawing::{self, Describe, Node};
use crate::formats::xml::tag::Tag;
use crate::geometry::Vec3;
use crate::model::{
    Annotation, AnnotationKind, AnnotationStyle, Boundary, Clip, Fill, Font, LineType, Pen, Region,
    Result, Role,
};

const UNSOUND: &str = "has a number out of range, or names something that no earlier element is";

impl<'a> Reader<'a, '_, '_> {
    /// Reads an entry of one of the tables. Returns whether the tag was one.
    pub(super) fn table_entry(&mut self, tag: &mut Tag<'a>) -> Result<bool> {
        let is_sound = match &*tag.name {
            "display" => {
                self.document.display = self.whole(tag, Default::default(), drawing::display)?;
                true
            }
            "line-type" => {
                let blank = LineType::new("", Vec::new());
                let line_type = self.whole(tag, blank, drawing::line_type)?;
                self.document.add_line_type(line_type);
                true
            }
            "pen" => {
                let pen = self.whole(tag, Pen::default(), drawing::pen)?;
                self.document.add_pen(pen);
                pen.is_sound(self.document.line_types.len())
            }
            "font" => {
                let font = self.whole(tag, Font::new(""), drawing::font)?;
                let is_sound = font.is_sound();
                self.document.add_font(font);
                is_sound
            }
            "clip" => {
                let clip = self.clip(tag)?;
                let is_sound = clip.is_sound();
                self.document.add_clip(clip);
                is_sound
            }
            "annotation-style" => {
                let blank = AnnotationStyle::new(AnnotationKind::Dimension, "", Vec::new());
                let style = self.whole(tag, blank, drawing::annotation_style)?;
                let is_sound = style.properties.iter().all(|each| each.is_sound(&self.document));
                self.document.annotation_styles.push(style);
                is_sound
            }
            _ => return Ok(false),
        };
        check(is_sound, tag).map(|()| true)
    }

    /// Reads the rest of an element that holds no curves.
    pub(super) fn whole<T>(
        &mut self,
        tag: &Tag<'a>,
        blank: T,
        describe: Describe<Node<'a>, T>,
    ) -> Result<T> {
        Node::whole(&mut self.parser, tag, blank, describe)
    }

    fn clip(&mut self, tag: &mut Tag<'a>) -> Result<Clip> {
        let mut clip = Clip::new(Vec3::Z, Vec::new());
        Node::attributes(tag, &mut clip, drawing::clip)?;
        while let Some(mut child) = self.parser.child(tag)? {
            clip.boundaries.push(self.boundary(&mut child, tag)?);
        }
        Ok(clip)
    }

    pub(super) fn region(&mut self, tag: &mut Tag<'a>) -> Result<Region> {
        let mut region = Region::new(Role::Hatch, Vec3::Z, Vec::new());
        Node::attributes(tag, &mut region, drawing::region)?;
        while let Some(mut child) = self.parser.child(tag)? {
            if child.name == "fill" && region.fill == Fill::Solid {
                region.fill = self.whole(&child, Fill::Solid, drawing::fill)?;
            } else {
                region.boundaries.push(self.boundary(&mut child, tag)?);
            }
        }
        Ok(region)
    }

    fn boundary(&mut self, tag: &mut Tag<'a>, parent: &Tag<'a>) -> Result<Boundary> {
        if tag.name != "boundary" {
            return Err(tag.misplaced(parent));
        }
        // The audit judges only curves that are drawn.
        self.owner = None;
        let mut boundary = Boundary::new(Vec::new());
        Node::attributes(tag, &mut boundary, drawing::boundary)?;
        while let Some(mut child) = self.parser.child(tag)? {
            boundary.curves.push(self.curve(&mut child, tag)?);
        }
        Ok(boundary)
    }

    pub(super) fn annotation(&mut self, tag: &mut Tag<'a>) -> Result<Annotation> {
        let drawing = self.instance(tag)?;
        let blank = Annotation::new(AnnotationKind::Dimension, drawing.definition);
        self.whole(tag, Annotation { drawing, ..blank }, drawing::annotation)
    }
}

/// Fails unless what `tag` gave is sound.
pub(super) fn check(is_sound: bool, tag: &Tag<'_>) -> Result<()> {
    if is_sound { Ok(()) } else { Err(tag.fault(UNSOUND)) }
}
