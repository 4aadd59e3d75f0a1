//! Bytes to [`Document`] and back. No format knows another.

mod dashes;
mod detect;
mod dxf;
mod gaps;
mod glb;
mod guard;
mod iges;
mod input;
mod markup;
mod number;
mod numbering;
mod options;
mod output;
mod paint;
mod reading;
mod rounding;
mod senses;
mod single;
mod step;
mod stl;
mod svg;
mod threemf;
mod timestamp;
mod treatment;
mod xml;

use std::io::Write;
use std::path::Path;
use std::str::FromStr;

pub(crate) use dashes::Dashes;
pub use detect::is_cad_file;
pub use input::Input;
pub use options::{DxfVersion, Include, Options, XmlForm};
pub use output::Output;
pub(crate) use reading::Reading;
pub(crate) use treatment::{Extra, Treatment};

use crate::geometry::{Affine, Bounds};
use crate::model::{
    Annotation, Cause, Clip, Document, Error, ErrorKind, Place, Report, Result, Shape,
};

/// A file format.
///
/// ```
/// use nurbex::Format;
///
/// assert_eq!(Format::of_path("part.STP.gz".as_ref()), Some(Format::Step));
/// assert_eq!("igs".parse::<Format>()?.name(), "iges");
/// # Ok::<(), nurbex::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// DXF, text or binary. DXB is read too, with the feature `dxb`.
    Dxf,
    /// IGES.
    Iges,
    /// STEP, as ISO 10303-21.
    Step,
    /// SVG.
    Svg,
    /// The XML form of nurbex's own model.
    Xml,
    /// Binary STL, which is only written. Faces become triangles.
    Stl,
    /// 3MF, which is only written. Faces become triangles.
    ThreeMf,
    /// Binary glTF, which is only written. Faces become triangles.
    Glb,
}

impl Format {
    /// The name in lower case, which is also the extension that batches write.
    pub fn name(self) -> &'static str {
        match self {
            Format::Dxf => "dxf",
            Format::Iges => "iges",
            Format::Step => "step",
            Format::Svg => "svg",
            Format::Xml => "xml",
            Format::Stl => "stl",
            Format::ThreeMf => "3mf",
            Format::Glb => "glb",
        }
    }

    /// The format that a file's extension names, in any letter case and past a final `.gz`.
    pub fn of_path(path: &Path) -> Option<Format> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        match extension.as_str() {
            "gz" => Format::of_path(Path::new(path.file_stem()?)),
            "stpz" | "p21" => Some(Format::Step),
            "svgz" => Some(Format::Svg),
            "dxb" => Some(Format::Dxf),
            other => other.parse().ok(),
        }
    }

    /// What the format's writer takes.
    pub(crate) fn abilities(self, options: &Options) -> Abilities {
        match self {
            Format::Dxf => dxf::abilities(options),
            Format::Iges => Abilities { sound_solids: !options.iges_faces, ..iges::ABILITIES },
            Format::Step => step::ABILITIES,
            Format::Svg => svg::ABILITIES,
            Format::Xml => xml::ABILITIES,
            Format::Stl => stl::ABILITIES,
            Format::ThreeMf => threemf::ABILITIES,
            Format::Glb => glb::ABILITIES,
        }
    }

    /// Writes a document that was adapted to the format's abilities. `bounds` are the document's.
    pub(crate) fn write(
        self,
        document: &Document,
        bounds: &Bounds,
        options: &Options,
        out: &mut dyn Write,
        report: &mut Report,
    ) -> Result<()> {
        if options.validation_properties && self != Format::Step {
            let message = "only STEP holds validation properties, so none are written";
            report.warn(Cause::TargetLacks, Place::Nowhere, message);
        }
        let write = match self {
            Format::Dxf => return dxf::write(document, bounds, options, out, report),
            Format::Iges => iges::write,
            Format::Step => step::write,
            Format::Svg => svg::write,
            Format::Xml => xml::write,
            Format::Stl => stl::write,
            Format::ThreeMf => threemf::write,
            Format::Glb => glb::write,
        };
        write(document, options, out, report)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Format> {
        match name.to_ascii_lowercase().as_str() {
            "dxf" => Ok(Format::Dxf),
            "iges" | "igs" => Ok(Format::Iges),
            "step" | "stp" => Ok(Format::Step),
            "svg" => Ok(Format::Svg),
            "xml" => Ok(Format::Xml),
            "stl" => Ok(Format::Stl),
            "3mf" => Ok(Format::ThreeMf),
            "glb" => Ok(Format::Glb),
            _ => Err(Error::new(
                ErrorKind::Usage,
                format!("'{name}' is no format; use dxf, iges, step, svg, xml, stl, 3mf or glb"),
            )),
        }
    }
}

/// What a writer takes. The pipeline changes or reports the rest before the writer sees it, and
/// every shape that it does see has passed [`Shape::validate`](crate::model::Shape::validate).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Abilities {
    /// Bodies; else their edges stand in.
    pub(crate) faces: bool,
    /// Whether bodies become triangles, and all else but meshes is left out.
    pub(crate) tessellation: Tessellation,
    /// The transparency of faces and the colours of their edges.
    pub(crate) face_looks: bool,
    /// What it has no place for of pens, unless its writer warns of that itself.
    pub(crate) lacks: &'static [PenLook],
    /// Part numbers, revisions and descriptions.
    pub(crate) part_data: bool,
    /// Whether its readers take a solid on trust, so that each must be closed and face outwards.
    pub(crate) sound_solids: bool,
    pub(crate) text: bool,
    /// Regions, the widths of paths, and annotation in some form.
    pub(crate) drawing: bool,
    /// Whether this annotation keeps its meaning; else an instance of its drawing stands in.
    pub(crate) annotation: fn(&Annotation) -> bool,
    /// Whether any does, so that such a stand-in is worth a warning.
    pub(crate) meanings: bool,
    pub(crate) meshes: bool,
    /// Whether an instance may have this clip; else it is expanded and the clip applied.
    pub(crate) clips: fn(&Clip) -> bool,
    /// Any spline; else only those that are exchangeable.
    pub(crate) any_spline: bool,
    /// Curves other than lines and circular arcs; else arcs stand in.
    pub(crate) free_curves: bool,
    /// Whether an instance may have this transform; else it is expanded.
    pub(crate) placement: fn(&Affine) -> bool,
    /// Items that take layer, colour and visibility from their instance; else each definition is
    /// copied for each style that it is placed with.
    pub(crate) inheritance: bool,
}

impl Abilities {
    /// What the formats that hold only triangles begin with.
    const MESHES: Abilities = Abilities {
        faces: true,
        tessellation: Tessellation::Expanded,
        face_looks: true,
        lacks: &[],
        part_data: false,
        sound_solids: false,
        text: false,
        drawing: false,
        annotation: |_| false,
        meanings: false,
        meshes: true,
        clips: |_| false,
        any_spline: true,
        free_curves: true,
        placement: |_| true,
        inheritance: true,
    };
}

/// Whether a writer takes nothing but meshes of triangles and their instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tessellation {
    /// It takes bodies or their edges.
    None,
    /// It writes each placed copy of a mesh, so each counts against the limit on triangles.
    Expanded,
    /// It stores each mesh once, however often that is placed.
    Instanced,
}

/// Something that a pen shows, and that not every format holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PenLook {
    Weight,
    Transparency,
    /// The ends and corners of a line that has a weight.
    Shape,
    /// Where in its line type a curve starts.
    Offset,
    /// The letters and shapes of a line type.
    Symbols,
}

/// The error of a writer that meets what its [`Abilities`] rule out.
fn not_adapted(shape: &Shape) -> Error {
    Error::new(ErrorKind::Internal, format!("the target cannot hold a {}", shape.kind()))
}

/// Reads a document in whatever format its content shows.
pub(crate) fn read(input: Input<'_>, reading: &mut Reading<'_>) -> Result<Document> {
    let name = input.name().to_owned();
    let salvage = reading.options.salvage;
    read_unnamed(input, &name, reading)
        .map_err(|error| if salvage { error.past_salvage() } else { error }.in_file(name))
}

fn read_unnamed(input: Input<'_>, name: &Path, reading: &mut Reading<'_>) -> Result<Document> {
    reading.source = matches!(input, Input::File(_)).then(|| name.to_owned());
    let bytes = input.load(reading)?;
    let format = detect::choose(&bytes, reading.options.from, Format::of_path(name))?;
    reading.report.from = Some(format.name());
    let read = match format {
        Format::Dxf => dxf::read,
        Format::Iges => iges::read,
        Format::Step => step::read,
        Format::Svg => svg::read,
        Format::Xml => xml::read,
        Format::Stl | Format::ThreeMf | Format::Glb => {
            let reason = format!("{} is only written, not read", format.name().to_uppercase());
            let advice = "convert the STEP or IGES file that the mesh was made from";
            return Err(Error::new(ErrorKind::Unsupported, reason).advising(advice));
        }
    };
    let mut document = read(&bytes, reading)?;
    if let Some(layout) = reading.options.layout.as_ref().filter(|_| format != Format::Dxf) {
        let message = format!("there is no layout '{layout}', as only DXF drawings have layouts");
        return Err(Error::new(ErrorKind::Empty, message));
    }
    document.check_references()?;
    if format != Format::Xml {
        document.prune();
    }
    document.check_expansion(&reading.options.limits)?;
    senses::warn_of_contradictions(&document, &mut reading.report);
    // The other formats give the corners of a path once, so it has no gaps.
    if matches!(format, Format::Iges | Format::Step | Format::Xml) {
        gaps::account(&document, &bytes, reading);
    }
    Ok(document)
}
