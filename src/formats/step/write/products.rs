//! Units, products, and the representations that hold their shapes.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::Protocol;
use super::identity::Identity;
use super::instances::{Fields, Id, Instances, List, Quoted, instance};
use super::validation::Validator;
use crate::formats::step::PREFIXES;
use crate::geometry::Frame;
use crate::model::{Document, Item, Result, Shape, Unit};

/// The instance that stands for an item in its representation.
#[derive(Clone, Copy)]
pub(super) enum Written {
    Wire(Id),
    Solid(Id),
    /// A body that only a plain SHAPE_REPRESENTATION may hold.
    Plain(Id),
    Shell(Id),
    Mesh(Id),
    /// The frame at which a part is placed.
    Placement(Id),
}

/// The instances that the whole file shares.
pub(super) struct Contexts {
    product: Id,
    definition: Id,
    /// Of length, angle and solid angle.
    pub(super) units: [Id; 3],
    uncertainty: Id,
    pub(super) geometric: Id,
    pub(super) parametric: Id,
}

pub(super) fn contexts(text: &mut Instances, document: &Document, protocol: &Protocol) -> Contexts {
    let application = instance!(text, "APPLICATION_CONTEXT(", Quoted(protocol.application), ")");
    instance!(
        text,
        "APPLICATION_PROTOCOL_DEFINITION('international standard',",
        Fields(&[&Quoted(protocol.name), &protocol.year, &application]),
        ")"
    );
    let product = instance!(text, "PRODUCT_CONTEXT('',", application, ",'mechanical')");
    let definition =
        instance!(text, "PRODUCT_DEFINITION_CONTEXT('part definition',", application, ",'design')");
    let length = length_unit(text, document.unit);
    let angle = instance!(text, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
    let solid_angle = instance!(text, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
    let accuracy = document.covering_accuracy();
    let uncertainty = instance!(
        text,
        "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(",
        accuracy,
        "),",
        length,
        ",'distance_accuracy_value','')"
    );
    let units = [length, angle, solid_angle];
    let parametric = instance!(
        text,
        "(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('',''))"
    );
    Contexts {
        product,
        definition,
        units,
        uncertainty,
        geometric: geometric_context(text, units, uncertainty),
        parametric,
    }
}

fn geometric_context(text: &mut Instances, units: [Id; 3], uncertainty: Id) -> Id {
    instance!(
        text,
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((",
        uncertainty,
        "))\n",
        "GLOBAL_UNIT_ASSIGNED_CONTEXT(",
        List(units),
        ")REPRESENTATION_CONTEXT('','3D'))"
    )
}

fn length_unit(text: &mut Instances, unit: Unit) -> Id {
    if unit == Unit::METRE {
        return instance!(text, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))");
    }
    if let Some((prefix, _)) = PREFIXES.iter().find(|(_, size)| *size == unit.millimetres()) {
        return instance!(text, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.", *prefix, ".,.METRE.))");
    }
    let name = match unit.symbol() {
        Some("in") => "INCH".to_owned(),
        Some("ft") => "FOOT".to_owned(),
        Some("yd") => "YARD".to_owned(),
        Some("mi") => "MILE".to_owned(),
        _ => unit.to_string().to_uppercase(),
    };
    let millimetre = length_unit(text, Unit::MILLIMETRE);
    let size = instance!(
        text,
        "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(",
        unit.millimetres(),
        "),",
        millimetre,
        ")"
    );
    let dimensions = instance!(text, "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
    instance!(
        text,
        "(CONVERSION_BASED_UNIT(",
        Quoted(&name),
        ",",
        size,
        ")LENGTH_UNIT()NAMED_UNIT(",
        dimensions,
        "))"
    )
}

/// A product that has been written.
#[derive(Clone, Copy)]
struct Product {
    definition: Id,
    /// Its `PRODUCT_DEFINITION_SHAPE`.
    property: Id,
    shape: Id,
    origin: Id,
}

/// Writes a product for each definition and one for the document. `written` follows the order of
/// [`Document::all_items`].
pub(super) fn write(
    text: &mut Instances,
    document: &Document,
    identities: &[Identity<'_>],
    mut written: &[Written],
    contexts: &Contexts,
    validator: Option<Validator<'_>>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut versions = Versions::default();
    let mut products: Vec<Product> = Vec::new();
    let mut occurrences: usize = 0;
    for (identity, items) in identities.iter().zip(document.item_lists()) {
        let own;
        (own, written) = written.split_at(items.len());
        // Representations that a transformation relates need contexts of their own.
        let is_top = products.len() == document.definitions.len();
        let context = if is_top {
            contexts.geometric
        } else {
            geometric_context(text, contexts.units, contexts.uncertainty)
        };
        let parent = product(text, identity, &mut versions, own, context, contexts);
        let list = products.len();
        for (index, (item, written)) in items.iter().zip(own).enumerate() {
            if let (Shape::Instance(instance), Written::Placement(place)) = (&item.shape, written) {
                occurrences += 1;
                let child = products[instance.definition.0 as usize];
                let property = occurrence(text, item, occurrences, parent, child, *place);
                if let Some(validator) = &validator {
                    validator.occurrence(text, [list, index], property, context);
                }
                text.flush(out)?;
            } else if let (Some(validator), Written::Solid(id) | Written::Plain(id)) =
                (&validator, written)
            {
                validator.solid(text, [list, index], *id, parent.property, context);
            }
        }
        if let Some(validator) = &validator {
            validator.product(text, list, parent.property, context);
        }
        products.push(parent);
        text.flush(out)?;
    }
    Ok(())
}

/// The products that have been written by their ids, and the versions of each by their revisions.
#[derive(Default)]
struct Versions<'a> {
    products: FxHashMap<&'a str, Id>,
    versions: FxHashMap<(Id, &'a str), Id>,
}

impl<'a> Versions<'a> {
    fn of(&mut self, text: &mut Instances, identity: &'a Identity<'_>, context: Id) -> Id {
        let Identity { name, part, id, .. } = identity;
        let product = *self.products.entry(id).or_insert_with(|| {
            let product = instance!(
                text,
                "PRODUCT(",
                Fields(&[&Quoted(id), &Quoted(name), &Quoted(&part.description)]),
                ",(",
                context,
                "))"
            );
            instance!(text, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(", product, "))");
            product
        });
        *self.versions.entry((product, &part.revision)).or_insert_with(|| {
            instance!(
                text,
                "PRODUCT_DEFINITION_FORMATION(",
                Quoted(&part.revision),
                ",'',",
                product,
                ")"
            )
        })
    }
}

/// Writes the representations of one definition, and the product that has them as its shape.
fn product<'a>(
    text: &mut Instances,
    identity: &'a Identity<'_>,
    versions: &mut Versions<'a>,
    written: &[Written],
    context: Id,
    contexts: &Contexts,
) -> Product {
    let origin = text.placement(&Frame::XY);
    let [mut wires, mut solids, mut shells, mut meshes, mut places] = [const { Vec::new() }; 5];
    for item in written {
        match *item {
            Written::Wire(id) => wires.push(id),
            Written::Solid(id) => solids.push(id),
            Written::Shell(id) => shells.push(id),
            Written::Mesh(id) => meshes.push(id),
            Written::Placement(id) | Written::Plain(id) => places.push(id),
        }
    }
    if !wires.is_empty() {
        wires = vec![instance!(text, "GEOMETRIC_CURVE_SET('',", List(wires.iter().copied()), ")")];
    }
    let mut kinds = vec![
        ("ADVANCED_BREP_SHAPE_REPRESENTATION(", solids),
        ("MANIFOLD_SURFACE_SHAPE_REPRESENTATION(", shells),
        ("TESSELLATED_SHAPE_REPRESENTATION(", meshes),
        ("GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION(", wires),
    ];
    kinds.retain(|(_, items)| !items.is_empty());
    // Each kind of geometry has a representation of its own; a plain one ties several together.
    if kinds.len() != 1 || !places.is_empty() {
        kinds.insert(0, ("SHAPE_REPRESENTATION(", places));
    }
    let representation = |(kind, items): (&str, Vec<Id>)| {
        instance!(
            text,
            kind,
            Quoted(identity.name),
            ",",
            List([origin].into_iter().chain(items.iter().copied())),
            ",",
            context,
            ")"
        )
    };
    let shapes: Vec<Id> = kinds.into_iter().map(representation).collect();
    for &other in &shapes[1..] {
        instance!(text, "SHAPE_REPRESENTATION_RELATIONSHIP('','',", shapes[0], ",", other, ")");
    }
    let formation = versions.of(text, identity, contexts.product);
    let definition = instance!(
        text,
        "PRODUCT_DEFINITION('design','',",
        formation,
        ",",
        contexts.definition,
        ")"
    );
    let property = instance!(text, "PRODUCT_DEFINITION_SHAPE('','',", definition, ")");
    instance!(text, "SHAPE_DEFINITION_REPRESENTATION(", property, ",", shapes[0], ")");
    Product { definition, property, shape: shapes[0], origin }
}

/// Writes one use of `child` in `parent`, which takes the child's origin to the frame `place`.
/// Returns the `PRODUCT_DEFINITION_SHAPE` of that use.
fn occurrence(
    text: &mut Instances,
    item: &Item,
    number: usize,
    parent: Product,
    child: Product,
    place: Id,
) -> Id {
    let name = Quoted(item.name.as_deref().unwrap_or_default());
    let usage = instance!(
        text,
        "NEXT_ASSEMBLY_USAGE_OCCURRENCE('",
        number,
        "',",
        name,
        ",'',",
        parent.definition,
        ",",
        child.definition,
        ",$)"
    );
    let property = instance!(text, "PRODUCT_DEFINITION_SHAPE('','',", usage, ")");
    let transformation =
        instance!(text, "ITEM_DEFINED_TRANSFORMATION('','',", child.origin, ",", place, ")");
    let relation = instance!(
        text,
        "(REPRESENTATION_RELATIONSHIP('','',",
        child.shape,
        ",",
        parent.shape,
        ")",
        "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(",
        transformation,
        ")SHAPE_REPRESENTATION_RELATIONSHIP())"
    );
    instance!(text, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(", relation, ",", property, ")");
    property
}
