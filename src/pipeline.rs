//! From input to output: read, run the passes, adapt to the target, write.

use std::io::Write;
use std::path::Path;

use crate::formats::{self, Format, Input, Options, Output, Reading};
use crate::model::{Document, Error, ErrorKind, Report, Result, Wording};
use crate::passes::{self, Context, Kept, Passes};

/// A part of a conversion that has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Loading and parsing the input.
    Reading,
    /// Running the passes.
    Preparing,
    /// Writing the output.
    Writing,
}

/// Reads a file in any of the formats. The report lists what it holds and what was not carried.
///
/// ```
/// let (plate, report) = nurbex::read("samples/plate.step", &Default::default())?;
/// assert_eq!(plate.items[0].shape.kind(), "solid");
/// assert_eq!(report.from, Some("step"));
/// # Ok::<(), nurbex::Error>(())
/// ```
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<(Document, Report)> {
    read_from(Input::File(path.as_ref()), options)
}

/// [`read`] from a file or a stream.
///
/// ```
/// use nurbex::Input;
///
/// let mut text = r#"<nurbex version="1" unit="in"><circle radius="2"/></nurbex>"#.as_bytes();
/// let (disc, _) = nurbex::read_from(Input::Stream(&mut text), &Default::default())?;
/// assert_eq!(disc.unit, nurbex::model::Unit::INCH);
/// # Ok::<(), nurbex::Error>(())
/// ```
pub fn read_from(input: Input<'_>, options: &Options) -> Result<(Document, Report)> {
    let kept = Kept { drawing: !options.curves_only, meshes: !options.curves_only };
    let (mut document, report) = load(input, options, kept)?;
    let mut context = Context::new(options, report);
    passes::settle(&mut document, kept, &mut context);
    context.report.describe(&document);
    Ok((document, context.report))
}

/// Writes a document in the format of `options.to`, or else of the file's extension. The file
/// appears whole or not at all.
///
/// ```
/// use nurbex::geometry::{Line, Vec3};
/// use nurbex::model::{Document, Item};
///
/// let mut document = Document::default();
/// document.items.push(Item::new(Line::new(Vec3::ZERO, Vec3::new(30.0, 40.0, 0.0))));
/// let folder = tempfile::tempdir()?;
/// let report = nurbex::write(&document, folder.path().join("line.igs"), &Default::default())?;
/// assert_eq!((report.to, report.exact), (Some("iges"), 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(document: &Document, path: impl AsRef<Path>, options: &Options) -> Result<Report> {
    write_to(document, Output::File(path.as_ref()), options)
}

/// [`write()`] to a file or a stream.
pub fn write_to(document: &Document, output: Output<'_>, options: &Options) -> Result<Report> {
    export(document.clone(), output, options, &Passes::default())
}

/// Runs `passes` on a document, which stays in memory. With `options.to` they work as they would
/// for that format. After an error the document may be changed in part.
///
/// ```
/// use nurbex::{Options, Passes};
///
/// let (mut plate, _) = nurbex::read("samples/plate.igs", &Options::default())?;
/// let mut passes = Passes::default();
/// passes.sew = true;
/// let report = nurbex::prepare(&mut plate, &Options::default(), &passes)?;
/// assert_eq!(report.carried["solid"], 1);
/// # Ok::<(), nurbex::Error>(())
/// ```
pub fn prepare(document: &mut Document, options: &Options, passes: &Passes) -> Result<Report> {
    options.check()?;
    // The gaps of a path matter only once it is written, and a pass may yet close them.
    check_given(document, options, f64::INFINITY)?;
    let abilities = options.to.unwrap_or(Format::Xml).abilities(options);
    let mut context = Context::new(options, Report::default());
    let outcome = passes.run(document, &abilities, &mut context).and_then(|()| {
        context.report.describe(document);
        check_strict(options, &context.report)
    });
    conclude(outcome, context.report)
}

/// Runs `passes` on a document and writes the result.
pub fn export(
    document: Document,
    output: Output<'_>,
    options: &Options,
    passes: &Passes,
) -> Result<Report> {
    let format = target(&output, options)?;
    check_given(&document, options, options.tolerance)?;
    finish(document, Report::default(), format, output, options, passes, &|_| {})
}

/// Converts one file into another, running `passes` between. The output appears whole or not at
/// all, and never replaces the input.
///
/// ```
/// use nurbex::{ErrorKind, Options, Passes};
///
/// let folder = tempfile::tempdir()?;
/// let output = folder.path().join("bracket.step");
/// let mut options = Options::default();
/// options.strict = true;
/// // The drawing has a label, and STEP holds no text.
/// let refused = nurbex::convert("samples/bracket.dxf", &output, &options, &Passes::default());
/// assert_eq!(refused.unwrap_err().kind(), ErrorKind::Strict);
/// assert!(!output.exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn convert(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &Options,
    passes: &Passes,
) -> Result<Report> {
    convert_io(Input::File(input.as_ref()), Output::File(output.as_ref()), options, passes, &|_| {})
}

/// Converts the bytes of a file to the format `to`, which wins over `options.to`. Part files are not
/// opened, since bytes lie in no folder.
///
/// ```
/// use nurbex::{Format, Options, Passes};
///
/// let svg = br#"<svg width="10mm" height="10mm" viewBox="0 0 10 10"><circle cx="5" cy="5" r="4"/></svg>"#;
/// let (step, report) = nurbex::convert_bytes(svg, Format::Step, &Options::default(), &Passes::default())?;
/// assert!(String::from_utf8_lossy(&step).contains("CIRCLE("));
/// assert_eq!(report.size_text().as_deref(), Some("8 x 8 x 0 mm"));
/// # Ok::<(), nurbex::Error>(())
/// ```
pub fn convert_bytes(
    mut bytes: &[u8],
    to: Format,
    options: &Options,
    passes: &Passes,
) -> Result<(Vec<u8>, Report)> {
    let options = Options { to: Some(to), ..options.clone() };
    let mut converted = Vec::new();
    let output = Output::Stream(&mut converted);
    let report = convert_io(Input::Stream(&mut bytes), output, &options, passes, &|_| {})?;
    Ok((converted, report))
}

/// [`convert`] between files or streams. `observe` hears of each stage as it begins.
pub fn convert_io(
    input: Input<'_>,
    output: Output<'_>,
    options: &Options,
    passes: &Passes,
    observe: &dyn Fn(Stage),
) -> Result<Report> {
    let name = input.name();
    let format = target(&output, options)?;
    if matches!(input, Input::File(path) if output.is_same_file(path)) {
        return Err(
            Error::new(ErrorKind::Usage, "the output would replace the input").in_file(name)
        );
    }
    observe(Stage::Reading);
    let is_file = matches!(input, Input::File(_));
    let kept = passes.kept(&format.abilities(options), options);
    let (mut document, report) = load(input, options, kept)?;
    let folder = name.parent().unwrap_or(name);
    if let Some(part) =
        report.part_files.iter().find(|part| output.is_same_file(&folder.join(part)))
    {
        let message = format!("the output would replace the part file {part}");
        return Err(Error::new(ErrorKind::Usage, message).in_file(name));
    }
    // These must call their product something.
    if is_file && matches!(format, Format::Step | Format::Iges | Format::ThreeMf | Format::Glb) {
        document.name_after(name);
    }
    finish(document, report, format, output, options, passes, observe)
        .map_err(|error| error.in_file(name))
}

fn load(input: Input<'_>, options: &Options, kept: Kept) -> Result<(Document, Report)> {
    options.check()?;
    let mut reading = Reading::new(options);
    reading.whole = kept.drawing;
    reading.meshes = kept.meshes;
    let document = formats::read(input, &mut reading)?;
    Ok((document, reading.report))
}

/// Checks in a caller's document what a reader would have made sure of.
pub(crate) fn check_given(document: &Document, options: &Options, max_gap_mm: f64) -> Result<()> {
    document.check_given(max_gap_mm)?;
    document.check_expansion(&options.limits)
}

fn target(output: &Output<'_>, options: &Options) -> Result<Format> {
    options.check()?;
    let refuse = |message: &str| Error::new(ErrorKind::Usage, message).in_file(output.name());
    if options.to.is_none()
        && output.name().extension().is_some_and(|found| found.eq_ignore_ascii_case("dxb"))
    {
        let advice = "write DXF, with --binary if it is to be compact";
        return Err(refuse("DXB can only be read").advising(advice));
    }
    let named = options.to.or_else(|| Format::of_path(output.name()));
    named.ok_or_else(|| {
        refuse("the name tells no format")
            .advising("choose dxf, iges, step, svg, xml, stl, 3mf or glb with --to")
    })
}

fn finish(
    mut document: Document,
    report: Report,
    format: Format,
    output: Output<'_>,
    options: &Options,
    passes: &Passes,
    observe: &dyn Fn(Stage),
) -> Result<Report> {
    let mut context = Context::new(options, report);
    context.report.to = Some(format.name());
    let abilities = format.abilities(options);
    let run = || {
        observe(Stage::Preparing);
        passes.run(&mut document, &abilities, &mut context)?;
        let parts = passes::part_data(&document);
        passes::adapt(&mut document, &abilities, &mut context)?;
        passes::warn_of_unkept(&document, &parts, &abilities, &mut context.report);
        if document.items.is_empty() {
            return Err(nothing_to_carry(&context.report));
        }
        observe(Stage::Writing);
        // A writer is told when the fills are gone, whatever took them away.
        let curves_only = !passes.kept(&abilities, options).drawing;
        let options = &Options { curves_only, ..options.clone() };
        output.deliver(|out: &mut dyn Write| {
            let bounds = document.bounds();
            format.write(&document, &bounds, options, out, &mut context.report)?;
            context.report.describe_within(&document, &bounds);
            if format == Format::Iges && options.iges_faces {
                // Trimmed surfaces are loose faces.
                context.report.carried.retain(|kind, _| !matches!(*kind, "solid" | "shell"));
            }
            check_strict(options, &context.report)
        })
    };
    let outcome = run();
    let parts = |kind| context.report.carried.get(kind).copied().unwrap_or(0);
    if parts("spline") + parts("face") + parts("path") > 1000 {
        crate::parallel::drop_aside(document);
    }
    conclude(outcome, context.report)
}

fn conclude(outcome: Result<()>, report: Report) -> Result<Report> {
    match outcome {
        Ok(()) => Ok(report),
        Err(error) => Err(error.with_report(report)),
    }
}

fn check_strict(options: &Options, report: &Report) -> Result<()> {
    let losses = report.losses().count();
    if losses == 0 || !options.strict {
        return Ok(());
    }
    let count =
        if losses == 1 { "1 entity is".to_owned() } else { format!("{losses} entities are") };
    let [reason, with_flags] =
        [("strict conversion", Wording::Library), ("--strict", Wording::CommandLine)].map(
            |(who, wording)| {
                format!(
                    "{who} wrote nothing, since {count} not exact: {}",
                    report.lines(wording)[0]
                )
            },
        );
    Err(Error::new(ErrorKind::Strict, reason).on_command_line(with_flags))
}

fn nothing_to_carry(report: &Report) -> Error {
    let mut kinds: Vec<_> = report.entities.iter().collect();
    kinds.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let mut message = String::from("there is nothing to carry");
    if !kinds.is_empty() {
        let most: Vec<String> =
            kinds.iter().take(6).map(|(kind, count)| format!("{count} {kind}")).collect();
        let more = if kinds.len() > most.len() { " and more" } else { "" };
        message += &format!("; the file holds {}{more}", most.join(", "));
    } else if report.from.is_some() {
        message += "; the file holds no entity";
    }
    if report.losses().next().is_none() {
        return Error::new(ErrorKind::Empty, message);
    }
    let [reason, with_flags] = [Wording::Library, Wording::CommandLine]
        .map(|wording| format!("{message}; {}", report.lines(wording)[0]));
    Error::new(ErrorKind::Empty, reason).on_command_line(with_flags)
}
