//! The symbol tables that AutoCAD requires of a file.

use super::super::APPLICATION;
use super::super::fills::BACKGROUND_APPLICATION;
use super::super::pens::TRANSPARENCY_APPLICATION;
use super::super::syntax::Emitter;
use super::handles::{BUILT_IN_LINE_TYPES, FIRST_TABLE, PLOT_STYLE, SPACES};
use super::names::LayerEntry;
use super::pens::{self, BUILT_IN};
use super::{Plan, annotation, line_types, text};
use crate::formats::DxfVersion;
use crate::geometry::{Bounds, Vec3};
use crate::model::{AnnotationKind, Color, FOREGROUND, Font, LineType};

/// The width of the initial view over its height.
const VIEW_ASPECT: f64 = 1.5;
/// The initial view is larger than the drawing by this factor.
const VIEW_MARGIN: f64 = 1.1;

/// The content of the TABLES section.
pub(super) fn all(tags: &mut Emitter, plan: &Plan<'_>, bounds: &Bounds) {
    Tables { tags, next_handle: FIRST_TABLE, table: 0 }.all(plan, bounds);
}

/// The colour index, and the true colour where the version has one.
pub(super) fn color(tags: &mut Emitter, color: Color, index: i64) {
    tags.integer(62, index);
    if let (Color::Rgb([red, green, blue]), true) = (color, tags.version >= DxfVersion::R2004) {
        tags.integer(420, u32::from_be_bytes([0, red, green, blue]).into());
    }
}

struct Tables<'t> {
    tags: &'t mut Emitter,
    next_handle: u64,
    /// The handle of the table at hand.
    table: u64,
}

impl Tables<'_> {
    fn all(&mut self, plan: &Plan<'_>, bounds: &Bounds) {
        self.table("VPORT", 1, |tables| tables.viewport(bounds));
        self.line_types(plan);
        self.table("LAYER", plan.names.layers.len(), |tables| {
            for (index, layer) in plan.names.layers.iter().enumerate() {
                tables.layer(layer, plan.layer_handle(index), plan);
            }
        });
        self.table("STYLE", plan.fonts.entries.len() + plan.pens.fonts.len(), |tables| {
            for (index, font) in plan.fonts.entries.iter().enumerate() {
                tables.font(font, 0, plan.text_style_handle(index));
            }
            tables.symbol_fonts(plan);
        });
        self.table("VIEW", 0, |_| {});
        self.table("UCS", 0, |_| {});
        let mut applications = vec!["ACAD", APPLICATION];
        if plan.document.layers.iter().any(|layer| pens::is_transparent(&layer.pen)) {
            applications.push(TRANSPARENCY_APPLICATION);
        }
        if plan.needs.has_backgrounds {
            applications.push(BACKGROUND_APPLICATION);
        }
        self.table("APPID", applications.len(), |tables| {
            for name in applications {
                tables.fixed_entry("APPID", "AcDbRegAppTableRecord", name);
            }
        });
        if !self.tags.is_modern() {
            return;
        }
        let styles = plan.styles_of(AnnotationKind::Dimension);
        self.table("DIMSTYLE", styles.len().max(1), |tables| {
            tables.tags.subclass("AcDbDimStyleTable");
            if styles.is_empty() {
                tables.fixed_entry("DIMSTYLE", "AcDbDimStyleTableRecord", "STANDARD");
            }
            for style in styles {
                let name = &plan.annotations.styles[style].name;
                tables.entry("DIMSTYLE", "AcDbDimStyleTableRecord", name, plan.style_handle(style));
                tables.tags.integer(70, 0);
                annotation::style_settings(tables.tags, plan, style);
            }
        });
        self.table("BLOCK_RECORD", 2 + plan.annotations.blocks(plan.document).count(), |tables| {
            for (name, _, handle) in SPACES {
                tables.entry("BLOCK_RECORD", "AcDbBlockTableRecord", name, handle);
                tables.tags.handle(340, handle + 3);
            }
            for (index, _) in plan.annotations.blocks(plan.document) {
                let name = &plan.names.blocks[index];
                tables.entry(
                    "BLOCK_RECORD",
                    "AcDbBlockTableRecord",
                    name,
                    plan.block_handle(index),
                );
            }
        });
    }

    fn take_handle(&mut self) -> u64 {
        self.next_handle += 1;
        self.next_handle - 1
    }

    fn table(&mut self, name: &str, count: usize, entries: impl FnOnce(&mut Self)) {
        self.table = self.take_handle();
        self.tags.string(0, "TABLE");
        self.tags.string(2, name);
        self.tags.handle(5, self.table);
        self.tags.handle(330, 0);
        self.tags.subclass("AcDbSymbolTable");
        self.tags.count(70, count);
        entries(self);
        self.tags.string(0, "ENDTAB");
    }

    fn entry(&mut self, kind: &str, subclass: &str, name: &str, handle: u64) {
        self.tags.string(0, kind);
        // In a DIMSTYLE, group 5 is the name of an arrow block.
        self.tags.handle(if kind == "DIMSTYLE" { 105 } else { 5 }, handle);
        self.tags.handle(330, self.table);
        self.tags.subclass("AcDbSymbolTableRecord");
        self.tags.subclass(subclass);
        self.tags.string(2, name);
    }

    /// An entry that every file has, with the next free handle and no flags.
    fn fixed_entry(&mut self, kind: &str, subclass: &str, name: &str) {
        let handle = self.take_handle();
        self.entry(kind, subclass, name, handle);
        self.tags.integer(70, 0);
    }

    /// A view from above that shows the whole drawing.
    fn viewport(&mut self, bounds: &Bounds) {
        self.fixed_entry("VPORT", "AcDbViewportTableRecord", "*ACTIVE");
        let center = bounds.min + bounds.size() / 2.0;
        let size = bounds.size();
        let pairs = [[0.0; 2], [1.0; 2], [center.x, center.y], [0.0; 2], [1.0; 2], [10.0; 2]];
        for (code, [x, y]) in (10..).zip(pairs) {
            self.tags.real(code, x);
            self.tags.real(code + 10, y);
        }
        self.tags.point(16, Vec3::Z);
        self.tags.point(17, Vec3::ZERO);
        let height =
            Some(VIEW_MARGIN * size.y.max(size.x / VIEW_ASPECT)).filter(|&height| height > 0.0);
        let view = [(40, height.unwrap_or(1.0)), (41, VIEW_ASPECT), (42, 50.0)];
        for (code, value) in view.into_iter().chain([43, 44, 50, 51].map(|code| (code, 0.0))) {
            self.tags.real(code, value);
        }
        for (code, value) in (71..).zip([0, 1000, 1, 3, 0, 0, 0, 0]) {
            self.tags.integer(code, value);
        }
    }

    fn line_types(&mut self, plan: &Plan<'_>) {
        let built_in = &BUILT_IN[if self.tags.is_modern() { 0 } else { 2 }..];
        let style = |symbol: &_| plan.font_handle(plan.pens.font_index(symbol));
        self.table("LTYPE", built_in.len() + plan.pens.line_types.len(), |tables| {
            for (handle, name) in (BUILT_IN_LINE_TYPES..).zip(built_in) {
                tables.entry("LTYPE", "AcDbLinetypeTableRecord", name, handle);
                tables.tags.integer(70, 0);
                line_types::pattern(tables.tags, &LineType::new("", Vec::new()), style);
            }
            for (index, line_type) in plan.pens.line_types.iter().enumerate() {
                let handle = plan.line_type_handle(index);
                tables.entry("LTYPE", "AcDbLinetypeTableRecord", &line_type.name, handle);
                tables.tags.integer(70, 0);
                line_types::pattern(tables.tags, line_type, style);
            }
        });
    }

    /// The STYLE entries that the symbols of line types name. One for shapes has no name.
    fn symbol_fonts(&mut self, plan: &Plan<'_>) {
        for (index, (file, has_shapes)) in plan.pens.fonts.iter().enumerate() {
            let mut font =
                Font::new(if *has_shapes { String::new() } else { text::symbol_font_name(index) });
            font.typeface.file.clone_from(file);
            self.font(&font, (*has_shapes).into(), plan.font_handle(index));
        }
    }

    fn layer(&mut self, entry: &LayerEntry, handle: u64, plan: &Plan<'_>) {
        const LOCKED: i64 = 4;
        let layer = plan.document.layer(entry.source);
        self.entry("LAYER", "AcDbLayerTableRecord", &entry.name, handle);
        self.tags.integer(70, i64::from(entry.is_frozen) + LOCKED * i64::from(layer.locked));
        let index = match layer.color {
            Color::Indexed(index @ 1..) => index,
            Color::Rgb(rgb) => Color::nearest_index(rgb).0,
            _ => FOREGROUND,
        };
        color(self.tags, layer.color, i64::from(index) * if entry.is_off { -1 } else { 1 });
        self.tags.string(6, plan.pens.layer_line_type(&layer.pen));
        if self.tags.is_modern() {
            if layer.unprinted || entry.name.eq_ignore_ascii_case("defpoints") {
                self.tags.integer(290, 0);
            }
            self.tags.integer(370, pens::layer_weight(&layer.pen));
            self.tags.handle(390, PLOT_STYLE);
            pens::layer_transparency(self.tags, &layer.pen);
        }
    }

    fn font(&mut self, font: &Font, flags: i64, handle: u64) {
        self.entry("STYLE", "AcDbTextStyleTableRecord", &font.name, handle);
        text::font_groups(self.tags, font, flags);
    }
}
