//! Geometric validation properties, in the form that CAx-IF recommends.
//!
//! Each solid and each product states its volume, area and centroid, and each use of a part its
//! centroid in the assembly. A solid is named through an aspect of its product's shape. Every number
//! has a property of its own, which all versions of the recommendation allow.

use super::instances::{Id, Instances, instance};
use crate::geometry::trimming::Precision;
use crate::model::measure::{Meter, Scope, Totals};
use crate::model::{Cause, Document, Place, Report};

/// The measures of a document, and the units in which they are written.
pub(super) struct Validator<'a> {
    meter: Meter<'a>,
    area_unit: Id,
    volume_unit: Id,
}

impl<'a> Validator<'a> {
    /// Measures the document, and says what gets no properties.
    pub(super) fn new(
        text: &mut Instances,
        document: &'a Document,
        length_unit: Id,
        report: &mut Report,
    ) -> Validator<'a> {
        let mut meter = Meter::new(document, Precision::FINE, Scope::Solids);
        let whole = meter.lists[document.definitions.len()];
        if whole.volume().is_none() {
            let message = if whole.solids == 0 {
                "there is no solid, so no validation properties are written"
            } else {
                "what cannot be measured, and all that holds it, gets no validation properties"
            };
            report.warn(Cause::Unmeasured, Place::Nowhere, message);
            report.absorb(std::mem::take(&mut meter.report));
        }
        let [area_unit, volume_unit] = [2.0, 3.0].map(|power| {
            let element = instance!(text, "DERIVED_UNIT_ELEMENT(", length_unit, ",", power, ")");
            instance!(text, "DERIVED_UNIT((", element, "))")
        });
        Validator { meter, area_unit, volume_unit }
    }

    /// States the measures of the item at `position`, which was written as `solid`. `shape` is the
    /// `PRODUCT_DEFINITION_SHAPE` of its product.
    pub(super) fn solid(
        &self,
        text: &mut Instances,
        position: [usize; 2],
        solid: Id,
        shape: Id,
        context: Id,
    ) {
        let totals = self.meter.item(position);
        if totals.volume().is_none() {
            return;
        }
        let aspect = instance!(text, "SHAPE_ASPECT('','solid',", shape, ",.F.)");
        let property = instance!(
            text,
            "PROPERTY_DEFINITION('','shape for validation properties',",
            aspect,
            ")"
        );
        let holder = instance!(text, "SHAPE_REPRESENTATION('',(", solid, "),", context, ")");
        instance!(text, "SHAPE_DEFINITION_REPRESENTATION(", property, ",", holder, ")");
        self.all(text, &totals, aspect, context);
    }

    /// States the measures of the product that holds the item list `list`.
    pub(super) fn product(&self, text: &mut Instances, list: usize, shape: Id, context: Id) {
        self.all(text, &self.meter.lists[list], shape, context);
    }

    /// States the centroid of the instance at `position`.
    pub(super) fn occurrence(
        &self,
        text: &mut Instances,
        position: [usize; 2],
        shape: Id,
        context: Id,
    ) {
        centroid(text, &self.meter.item(position), shape, context);
    }

    fn all(&self, text: &mut Instances, totals: &Totals, subject: Id, context: Id) {
        let Some(volume) = totals.volume() else { return };
        let measures = [
            ("volume", "VOLUME_MEASURE(", volume, self.volume_unit),
            ("surface area", "AREA_MEASURE(", totals.solid_area, self.area_unit),
        ];
        for (name, kind, value, unit) in measures.into_iter().filter(|each| each.2.is_finite()) {
            let item = instance!(
                text,
                "MEASURE_REPRESENTATION_ITEM('",
                name,
                " measure',",
                kind,
                value,
                "),",
                unit,
                ")"
            );
            property(text, name, item, subject, context);
        }
        centroid(text, totals, subject, context);
    }
}

fn centroid(text: &mut Instances, totals: &Totals, subject: Id, context: Id) {
    if let Some(centroid) = totals.centroid() {
        let point = text.named_point("centre point", centroid);
        property(text, "centroid", point, subject, context);
    }
}

fn property(text: &mut Instances, name: &str, item: Id, subject: Id, context: Id) {
    let property = instance!(
        text,
        "PROPERTY_DEFINITION('geometric validation property','",
        name,
        "',",
        subject,
        ")"
    );
    let value = instance!(text, "REPRESENTATION('", name, "',(", item, "),", context, ")");
    instance!(text, "PROPERTY_DEFINITION_REPRESENTATION(", property, ",", value, ")");
}
