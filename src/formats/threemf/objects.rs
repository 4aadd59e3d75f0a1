//! The XML of a model's elements.

use std::io::Write;

use crate::formats::markup::{push_escaped, repeatable};
use crate::formats::number::{push_integer, push_real};
use crate::formats::numbering::Numbering;
use crate::formats::paint::{Paint, coats};
use crate::geometry::Affine;
use crate::model::{Cause, Document, Error, ErrorKind, Item, Part, Place, Report, Result, Shape};

/// The id of the one group of materials.
pub(super) const MATERIALS: usize = 1;

/// What an object is called.
pub(super) struct Label<'a> {
    pub(super) name: &'a str,
    pub(super) part: &'a Part,
}

/// A run of the model's text, and the notes on it.
pub(super) struct Text {
    bytes: Vec<u8>,
    /// The factor on every length.
    scale: f64,
    is_finite: bool,
    report: Report,
}

impl Text {
    pub(super) fn new(scale: f64) -> Text {
        Text { bytes: Vec::new(), scale, is_finite: true, report: Report::default() }
    }

    pub(super) fn flush(self, out: &mut dyn Write, report: &mut Report) -> Result<()> {
        if !self.is_finite {
            return Err(Error::new(ErrorKind::Geometry, "a number overflows"));
        }
        report.absorb(self.report);
        Ok(out.write_all(&self.bytes)?)
    }

    fn raw(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    /// `before`, a whole number, and the quote that ends an attribute.
    fn whole(&mut self, before: &str, number: impl itoa::Integer) {
        self.raw(before);
        push_integer(&mut self.bytes, number);
        self.raw("\"");
    }

    fn real(&mut self, before: &str, number: f64) {
        self.raw(before);
        self.is_finite &= number.is_finite();
        push_real(&mut self.bytes, if number.is_finite() { number + 0.0 } else { 0.0 });
    }

    /// `text` between two pieces of markup; nothing at all if it is empty.
    fn unless_empty(&mut self, before: &str, text: &str, after: &str) {
        if text.is_empty() {
            return;
        }
        self.raw(before);
        if !push_escaped(&mut self.bytes, text) {
            let message = "a name has characters that XML cannot hold; they were replaced";
            self.report.warn(Cause::Name, Place::Nowhere, message);
        }
        self.raw(after);
    }

    /// Everything up to the first object.
    pub(super) fn opening(&mut self, unit: &str, title: &str, materials: &[Paint]) {
        self.raw(&format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<model unit=\"{unit}\" \
             xmlns=\"http://schemas.microsoft.com/3dmanufacturing/core/2015/02\" \
             xmlns:nurbex=\"urn:nurbex\">\n\
             <metadata name=\"Application\">nurbex {}</metadata>\n",
            env!("CARGO_PKG_VERSION")
        ));
        self.unless_empty("<metadata name=\"Title\">", title, "</metadata>\n");
        self.raw("<resources>\n");
        if materials.is_empty() {
            return;
        }
        self.whole("<basematerials id=\"", MATERIALS);
        self.raw(">\n");
        for paint in materials {
            let [red, green, blue] = paint.rgb_or_neutral();
            let alpha = ((1.0 - paint.transparency()) * 255.0).round() as u8;
            let color = format!("#{red:02X}{green:02X}{blue:02X}{alpha:02X}");
            self.raw(&format!("<base name=\"{color}\" displaycolor=\"{color}\"/>\n"));
        }
        self.raw("</basematerials>\n");
    }

    /// Everything after the last object. `root` is the one to build.
    pub(super) fn closing(&mut self, root: usize) {
        self.whole("</resources>\n<build>\n<item objectid=\"", root);
        self.raw("/>\n</build>\n</model>\n");
    }

    fn begin_object(&mut self, id: usize, kind: &str, label: &Label<'_>, material: Option<u32>) {
        let Part { number, revision, description } = label.part;
        self.whole("<object id=\"", id);
        self.unless_empty(" type=\"", kind, "\"");
        self.unless_empty(" name=\"", repeatable(label.name), "\"");
        self.unless_empty(" partnumber=\"", number, "\"");
        if let Some(material) = material {
            self.whole(" pid=\"", MATERIALS);
            self.whole(" pindex=\"", material);
        }
        self.raw(">\n");
        if !(revision.is_empty() && description.is_empty()) {
            self.raw("<metadatagroup>\n");
            self.unless_empty("<metadata name=\"Description\">", description, "</metadata>\n");
            self.unless_empty("<metadata name=\"nurbex:Revision\">", revision, "</metadata>\n");
            self.raw("</metadatagroup>\n");
        }
    }

    /// The object of an item that is a mesh. Only a closed manifold may have the type `model`.
    pub(super) fn mesh(
        &mut self,
        id: usize,
        label: &Label<'_>,
        document: &Document,
        item: &Item,
        materials: &Numbering<Paint>,
    ) {
        let Shape::Mesh(mesh) = &item.shape else { return };
        let mut mesh = mesh.welded();
        mesh.drop_collapsed();
        let kind = if mesh.make_manifold() { "model" } else { "surface" };
        if kind != "model" {
            let message = "a mesh encloses no volume, so it is a surface, which slicers pass over";
            self.report.warn(Cause::NotSolid, item.place, message);
        }
        let coats = coats(document, &mesh, item.style);
        let is_painted = coats.iter().any(|coat| coat.paint != Paint::NONE);
        let material = |paint| materials.get(paint).filter(|_| is_painted);
        let usual = coats.iter().max_by_key(|coat| coat.triangles.len());
        let usual = usual.and_then(|coat| material(coat.paint));
        self.begin_object(id, kind, label, usual);
        self.raw("<mesh>\n<vertices>\n");
        for vertex in &mesh.vertices {
            self.real("<vertex x=\"", vertex.x * self.scale);
            self.real("\" y=\"", vertex.y * self.scale);
            self.real("\" z=\"", vertex.z * self.scale);
            self.raw("\"/>\n");
        }
        self.raw("</vertices>\n<triangles>\n");
        for coat in &coats {
            let own = material(coat.paint).filter(|own| Some(*own) != usual);
            for &[first, second, third] in &coat.triangles {
                self.whole("<triangle v1=\"", first);
                self.whole(" v2=\"", second);
                self.whole(" v3=\"", third);
                if let Some(own) = own {
                    self.whole(" pid=\"", MATERIALS);
                    self.whole(" p1=\"", own);
                }
                self.raw("/>\n");
            }
        }
        self.raw("</triangles>\n</mesh>\n</object>\n");
    }

    pub(super) fn components(&mut self, id: usize, label: &Label<'_>, placed: &[(usize, Affine)]) {
        self.begin_object(id, "model", label, None);
        self.raw("<components>\n");
        for &(object, mut transform) in placed {
            self.whole("<component objectid=\"", object);
            if transform != Affine::IDENTITY {
                transform.translation *= self.scale;
                // 3MF multiplies row vectors, so its rows are these columns.
                for (index, number) in transform.to_cols_array().into_iter().enumerate() {
                    self.real(if index == 0 { " transform=\"" } else { " " }, number);
                }
                self.raw("\"");
            }
            self.raw("/>\n");
        }
        self.raw("</components>\n</object>\n");
    }
}
