//! The flags that several commands share, and their values.

use nurbex::geometry::{Bounds, Vec3};
use nurbex::model::Unit;
use nurbex::passes::CurveForm;
use nurbex::{DxfVersion, Format, Options, Passes, Result, XmlForm};

use super::choices::{CURVE_FORMS, DXF_VERSIONS, XML_FORMS, one_of};
use super::usage;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadFlags {
    /// Format of the input: dxf, iges, step, svg or xml [default: from its content]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// Unit of the source's numbers, whatever it says itself
    #[arg(long, value_name = "UNIT")]
    assume_units: Option<Unit>,
    /// Bound on any approximation; a bare number is mm, 0.001in works too [default: 0.01]
    #[arg(long, value_name = "LENGTH", value_parser = millimetres)]
    pub tolerance: Option<f64>,
    /// Annotation of a drawing to read as curves
    #[arg(long, value_name = "KINDS", value_delimiter = ',', ignore_case = true)]
    include: Vec<Annotation>,
    /// Leave out hatches, fills, meshes, dimensions and other annotation; that is no loss then
    #[arg(long)]
    curves_only: bool,
    /// Read this paper-space layout, with what its viewports show, instead of model space
    #[arg(long, value_name = "NAME")]
    layout: Option<String>,
    /// SVG pixels to the inch [default: 96]
    #[arg(long, value_name = "N")]
    dpi: Option<f64>,
    /// Code page of names and text, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Read what is whole of a file that is cut off
    #[arg(long)]
    salvage: bool,
    /// Do not open the part files that a STEP assembly names
    #[arg(long)]
    no_external: bool,
    /// Change a limit: input (bytes), nesting, instances, degree, pieces or triangles. N may end in k, M or G
    #[arg(long, value_name = "NAME=N", value_delimiter = ',', value_parser = limit)]
    limit: Vec<(Limit, u64)>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Annotation {
    Hatches,
    Dimensions,
    Solids,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Limit {
    Input,
    Nesting,
    Instances,
    Degree,
    Pieces,
    Triangles,
}

impl ReadFlags {
    pub fn to_options(&self) -> Options {
        let mut options = Options::default();
        options.from = self.from;
        options.assume_unit = self.assume_units;
        options.tolerance = self.tolerance.unwrap_or(options.tolerance);
        options.include.hatches = self.include.contains(&Annotation::Hatches);
        options.include.dimensions = self.include.contains(&Annotation::Dimensions);
        options.include.solids = self.include.contains(&Annotation::Solids);
        options.curves_only = self.curves_only;
        options.layout.clone_from(&self.layout);
        options.dpi = self.dpi;
        options.encoding.clone_from(&self.encoding);
        options.salvage = self.salvage;
        options.external = !self.no_external;
        for &(name, value) in &self.limit {
            let limits = &mut options.limits;
            let count = usize::try_from(value).unwrap_or(usize::MAX);
            match name {
                Limit::Input => limits.input = value,
                Limit::Nesting => limits.nesting = count,
                Limit::Instances => limits.instances = count,
                Limit::Degree => limits.degree = count,
                Limit::Pieces => limits.pieces = count,
                Limit::Triangles => limits.triangles = count,
            }
        }
        options
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Writing")]
pub struct WriteFlags {
    /// Format of the output: dxf, iges, step, svg, xml, stl, 3mf or glb [default: from its extension]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Unit of the output, such as mm, cm, m, in or ft [default: the source's, or mm without one]
    #[arg(long, value_name = "UNIT")]
    pub units: Option<Unit>,
    /// Kind of curve to write
    #[arg(long, value_name = "KIND", default_value = "native", ignore_case = true)]
    #[arg(value_parser = one_of(CURVE_FORMS))]
    curves: CurveForm,
    /// Keep what lies in this box, in the source's unit, of each curve through infinity: X0,Y0,X1,Y1 or X0,Y0,Z0,X1,Y1,Z1
    #[arg(long, value_name = "BOX", value_parser = bounds, allow_hyphen_values = true)]
    clip: Option<Bounds>,
    /// How XML output spells curves
    #[arg(long, value_name = "FORM", ignore_case = true, value_parser = one_of(XML_FORMS))]
    form: Option<XmlForm>,
    /// Version of DXF output
    #[arg(long, value_name = "VERSION", default_value = "r2010", ignore_case = true)]
    #[arg(value_parser = one_of(DXF_VERSIONS))]
    dxf_version: DxfVersion,
    /// Write binary DXF
    #[arg(long)]
    binary: bool,
    /// Fail, and write nothing, on any loss or approximation that was not asked for
    #[arg(long)]
    strict: bool,
    /// Print no summary
    #[arg(long, short)]
    pub quiet: bool,
}

impl WriteFlags {
    /// Puts these flags, and the time stamp of `SOURCE_DATE_EPOCH`, into the options and passes.
    pub fn apply(&self, options: &mut Options, passes: &mut Passes) -> Result<()> {
        options.to = self.to;
        options.form = self.form;
        options.dxf_version = self.dxf_version;
        options.binary = self.binary;
        options.strict = self.strict;
        passes.unit = self.units;
        passes.curves = self.curves;
        passes.clip = self.clip;
        if let Some(text) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) {
            let seconds = text.to_str().and_then(|text| text.trim().parse().ok());
            options.timestamp = seconds
                .ok_or_else(|| usage("SOURCE_DATE_EPOCH must be a number of seconds since 1970"))?;
        }
        Ok(())
    }
}

/// A length above zero, such as `0.01` or `0.001in`, in millimetres.
fn millimetres(text: &str) -> Result<f64, String> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = match &text.trim()[number.len()..] {
        "" => Unit::MILLIMETRE,
        name => name.parse().map_err(|error: nurbex::Error| error.to_string())?,
    };
    let length = number.trim().parse().map(|number: f64| number * unit.millimetres());
    length
        .ok()
        .filter(|length| length.is_finite() && *length > 0.0)
        .ok_or("give a length above zero, such as 0.01 or 0.001in".into())
}

/// Each level of nesting takes stack, which no flag can enlarge.
const MAX_NESTING: u64 = 500;

fn limit(text: &str) -> Result<(Limit, u64), String> {
    const FORM: &str = "give input, nesting, instances, degree, pieces or triangles, \
                        then = and a whole number, such as input=2G";
    let (name, value) = text.split_once('=').ok_or(FORM)?;
    let name = <Limit as clap::ValueEnum>::from_str(name, true).or(Err(FORM))?;
    let digits = value.trim_end_matches(char::is_alphabetic);
    let power = ["", "k", "m", "g"]
        .iter()
        .position(|suffix| value[digits.len()..].eq_ignore_ascii_case(suffix))
        .ok_or(FORM)?;
    let count = digits.parse::<u64>().or(Err(FORM))?.saturating_mul(1000u64.pow(power as u32));
    if matches!(name, Limit::Nesting) && count > MAX_NESTING {
        return Err(format!("nesting can be raised to {MAX_NESTING} at most"));
    }
    Ok((name, count))
}

fn bounds(text: &str) -> Result<Bounds, String> {
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .map(|number| number.trim().parse().ok().filter(|n: &f64| n.is_finite()))
        .collect();
    let (min, max) = match numbers.as_deref() {
        Some(&[x0, y0, x1, y1]) => {
            (Vec3::new(x0, y0, f64::NEG_INFINITY), Vec3::new(x1, y1, f64::INFINITY))
        }
        Some(&[x0, y0, z0, x1, y1, z1]) => (Vec3::new(x0, y0, z0), Vec3::new(x1, y1, z1)),
        _ => return Err("give two corners as X0,Y0,X1,Y1 or X0,Y0,Z0,X1,Y1,Z1".into()),
    };
    if min.cmple(max).all() {
        Ok(Bounds { min, max })
    } else {
        Err("give the least corner first".into())
    }
}
