//! STEP. The inputs are spelled out here, and the expected values are worked from ISO 10303-42.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/meshes.rs"]
mod mesh_shapes;
#[path = "../common/shapes.rs"]
mod shapes;

mod assemblies;
mod curves;
mod damage;
mod external;
mod meshes;
mod occurrences;
mod pens;
mod presentation;
mod saved;
mod size;
mod solids;
mod spelling;
mod surfaces;
mod writing;

use nurbex::geometry::Curve;
use nurbex::model::Document;

/// What every file has: units, the context `@mm`, and the frame `@xy`.
const SHARED: &str = "
    application = APPLICATION_CONTEXT('design')
    milli = (LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))
    radian = (NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))
    inch = (CONVERSION_BASED_UNIT('INCH',{LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),@milli)})LENGTH_UNIT()NAMED_UNIT({DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)}))
    degree = (CONVERSION_BASED_UNIT('DEGREE',{PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745329),@radian)})NAMED_UNIT({DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.)})PLANE_ANGLE_UNIT())
    plane = (GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('',''))
    xy = AXIS2_PLACEMENT_3D('',[0,0,0],$,$)";

/// A file of instances, one to a line, each as `name = ENTITY(...)` or without a name. The first
/// has the id 1, and so on. `@name` is a reference, `{ENTITY(...)}` a reference to a new instance,
/// `[1,2,3]` one to a point and `<1,2,3>` one to a direction.
fn file(instances: &str) -> String {
    let all = format!("{instances}\n{SHARED}\nmm = {}", context(MM));
    let lines = all.lines().map(str::trim).filter(|line| !line.is_empty());
    let (names, mut texts): (Vec<_>, Vec<_>) = lines
        .map(|line| line.split_once(" = ").unwrap_or(("", line)))
        .map(|(name, text)| (name, text.to_owned()))
        .unzip();
    for index in 0..names.len() {
        let mut text = std::mem::take(&mut texts[index]);
        while let Some(at) = text.find('@') {
            let end = at + 1 + text[at + 1..].find(|c: char| !c.is_ascii_alphanumeric()).unwrap();
            let id = 1 + names
                .iter()
                .position(|name| *name == &text[at + 1..end])
                .expect(&text[at..end]);
            text.replace_range(at..end, &format!("#{id}"));
        }
        while let Some(end) = text.find(['}', ']', '>']) {
            let start = text[..end].rfind(['{', '[', '<']).unwrap();
            let inner = &text[start + 1..end];
            let reals = || {
                inner
                    .split(',')
                    .map(|n| format!("{:?}", n.parse::<f64>().unwrap()))
                    .collect::<Vec<_>>()
                    .join(",")
            };
            texts.push(match &text[end..=end] {
                "]" => format!("CARTESIAN_POINT('',({}))", reals()),
                ">" => format!("DIRECTION('',({}))", reals()),
                _ => inner.to_owned(),
            });
            text.replace_range(start..=end, &format!("#{}", texts.len()));
        }
        texts[index] = text;
    }
    let data: String = texts.iter().zip(1..).map(|(text, id)| format!("#{id}={text};\n")).collect();
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','test','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// A geometric context with the given units.
fn context(units: &str) -> String {
    format!(
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({units}))REPRESENTATION_CONTEXT('',''))"
    )
}

/// The product `@NAME`, whose representation `@NAMEshape` has the items, in the given units.
fn product(name: &str, items: &str, units: &str) -> String {
    let context = context(units);
    format!(
        "{name}shape = SHAPE_REPRESENTATION('',({items}),{{{context}}})
         {name}product = PRODUCT('7','{name}','',({{PRODUCT_CONTEXT('',@application,'mechanical')}}))
         {name} = PRODUCT_DEFINITION('','',{{PRODUCT_DEFINITION_FORMATION('','',@{name}product)}},{{PRODUCT_DEFINITION_CONTEXT('part definition',@application,'design')}})
         SHAPE_DEFINITION_REPRESENTATION({{PRODUCT_DEFINITION_SHAPE('','',@{name})}},@{name}shape)\n"
    )
}

const MM: &str = "@milli,@radian";

/// A file whose one product has the instance `it` for its shape.
fn part_in(units: &str, instances: &str) -> String {
    let is_solid = instances.contains("BREP") || instances.contains("_MODEL");
    let item = if is_solid { "@it" } else { "{GEOMETRIC_SET('',(@it))}" };
    file(&format!("{instances}\n{}", product("part", item, units)))
}

fn part(instances: &str) -> String {
    part_in(MM, instances)
}

/// The document of a [`part`] that is read without a note.
#[track_caller]
fn document(instances: &str) -> Document {
    shapes::exactly(part(instances))
}

#[track_caller]
fn curve(instances: &str) -> Curve {
    shapes::only_curve(&document(instances))
}

/// `basis` between two parameters.
fn between(basis: &str, from: f64, to: f64) -> String {
    format!(
        "TRIMMED_CURVE('',{basis},(PARAMETER_VALUE({from:?})),(PARAMETER_VALUE({to:?})),.T.,.PARAMETER.)"
    )
}

/// The curve of a surface that has the curve `flat` in its parameters.
fn pcurve(surface: &str, flat: &str) -> String {
    format!("{{PCURVE('',{surface},{{DEFINITIONAL_REPRESENTATION('',({{{flat}}}),@plane)}})}}")
}
