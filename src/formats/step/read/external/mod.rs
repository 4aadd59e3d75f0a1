//! Assemblies in several files: the external references of the CAx Implementor Forum.
//!
//! An assembly holds an empty product, a stub, for each part that lies in another file. Each file
//! is read once, by itself, and its definitions are appended to one document, the parts before the
//! assemblies that place them.

mod folder;
mod merge;
mod recolor;
mod references;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use folder::Folder;
use merge::Merged;
pub(super) use references::{FileName, References};

use super::presentation::Cascade;
use super::read_alone;
use crate::formats::{Format, Input, Reading, detect};
use crate::model::{Cause, DefinitionId, Document, Error, ErrorKind, Place, Result, Unit, Wording};

/// A product whose shape lies in other files.
pub(super) struct Stub {
    /// The index of its definition; one past the last stands for model space.
    pub(super) list: usize,
    pub(super) files: Vec<FileName>,
    /// The appearance that the assembly gives it.
    pub(super) cascade: Cascade,
}

/// One file as it was read, without the files that it names.
pub(super) struct Contents {
    pub(super) document: Document,
    pub(super) stubs: Vec<Stub>,
    /// Whether model space only lists products that nothing places.
    pub(super) has_many_roots: bool,
}

/// A part file that is in the merged document.
#[derive(Clone, Copy)]
struct PartFile {
    whole: DefinitionId,
    has_many_roots: bool,
}

/// Why a part file is not carried: the cause, and the end of a sentence that begins with its name.
type Refusal = (Cause, String);

/// The document of `source`, which has `size` bytes, with the parts of the files that it names.
pub(super) fn assemble(
    source: Contents,
    size: usize,
    reading: &mut Reading<'_>,
) -> Result<Document> {
    if source.stubs.is_empty() {
        return Ok(source.document);
    }
    let path = reading.source.clone();
    let folder = path.as_deref().filter(|_| reading.options.external).and_then(Folder::of);
    let base = folder.as_ref().map_or(PathBuf::new(), |folder| folder.root().to_owned());
    let mut loader = Loader {
        unit: reading.report.stated_unit.unwrap_or(source.document.unit),
        merged: Merged::new(source.document.unit),
        within: path.and_then(|path| path.canonicalize().ok()).into_iter().collect(),
        known: FxHashMap::default(),
        bytes: size as u64,
        folder,
        reading,
    };
    let whole = loader.add(source, &base)?;
    Ok(loader.merged.finish(whole))
}

struct Loader<'l, 'r> {
    reading: &'l mut Reading<'r>,
    /// `None` where nothing may be opened.
    folder: Option<Folder>,
    /// The unit that the source states, to which all part files are scaled.
    unit: Unit,
    merged: Merged,
    /// The files that are being read, the outermost first.
    within: Vec<PathBuf>,
    known: FxHashMap<PathBuf, Result<PartFile, Refusal>>,
    /// The size of all files so far.
    bytes: u64,
}

impl Loader<'_, '_> {
    /// Adds a file of the folder `base`, after the files that it names.
    fn add(&mut self, contents: Contents, base: &Path) -> Result<DefinitionId> {
        let Contents { document, stubs, .. } = contents;
        let mut parts: FxHashMap<usize, Vec<(DefinitionId, Place)>> = FxHashMap::default();
        let pens = self.merged.pens_of(&document);
        for Stub { list, files, cascade } in stubs {
            let number = match document.definitions.get(list) {
                Some(stub) => stub.part.number_or(&stub.name),
                None => document.part.number_or(&document.name),
            };
            for name in files {
                match self.part_file(&name, base)? {
                    Ok(file) => {
                        let part = self.product_in(file, number, &name);
                        let part = self.merged.recolored(part, cascade.with_pens(&pens));
                        self.reading.options.limits.check_instances(self.merged.weight())?;
                        let parts = parts.entry(list).or_default();
                        // Two documents may name one file.
                        if parts.iter().all(|(known, _)| *known != part) {
                            parts.push((part, name.place));
                        }
                    }
                    Err((cause, why)) => {
                        let reason = format!("'{}' {why}", name.shown());
                        self.reading.report.not_carried(cause, "part file", name.place, reason);
                    }
                }
            }
        }
        Ok(self.merged.append(document, &pens, &parts))
    }

    /// What a stub with the part number `number` means in a file, which may be a library of many.
    fn product_in(&mut self, file: PartFile, number: &str, name: &FileName) -> DefinitionId {
        if !file.has_many_roots {
            return file.whole;
        }
        self.merged.member_numbered(file.whole, number).unwrap_or_else(|| {
            let shown = name.shown();
            let message =
                format!("'{shown}' holds several parts but no '{number}'; all were taken");
            self.reading.report.warn(Cause::Ambiguous, name.place, message);
            file.whole
        })
    }

    /// Fails only where a limit is passed.
    fn part_file(&mut self, name: &FileName, base: &Path) -> Result<Result<PartFile, Refusal>> {
        let Some(folder) = &mut self.folder else {
            let why = if self.reading.options.external {
                "is not opened, since the input is a stream and lies in no folder"
            } else {
                "is not opened, since part files are turned off"
            };
            return Ok(Err((Cause::ExternalNotOpened, why.to_owned())));
        };
        let located = match folder.locate(base, name) {
            Ok(located) => located,
            Err(cause) => return Ok(Err((cause, why_not_found(cause).to_owned()))),
        };
        let shown = located.path.strip_prefix(folder.root()).unwrap_or(&located.path).to_owned();
        if self.within.contains(&located.path) {
            let why = "leads back to the assembly that names it";
            return Ok(Err((Cause::ExternalCycle, why.to_owned())));
        }
        if located.is_moved {
            let message = format!(
                "'{}' was taken from beside the assembly, which names another folder",
                shown.display()
            );
            self.reading.report.warn(Cause::Ambiguous, name.place, message);
        }
        if let Some(known) = self.known.get(&located.path) {
            return Ok(known.clone());
        }
        self.reading
            .options
            .limits
            .check_nesting(self.within.len())
            .map_err(|e| e.at(name.place))?;
        self.within.push(located.path.clone());
        let outcome = match self.open(&located.path, &shown) {
            Ok(file) => Ok(file),
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(error) => Err((Cause::ExternalUnreadable, format!("cannot be read: {error}"))),
        };
        self.within.pop();
        self.known.insert(located.path, outcome.clone());
        Ok(outcome)
    }

    fn open(&mut self, path: &Path, shown: &Path) -> Result<PartFile> {
        self.reading.report.part_files.push(shown.to_string_lossy().into_owned());
        let number = self.reading.report.part_files.len() as u32;
        let mut own = self.reading.fork();
        let mut contents = self.read(path, &mut own).map_err(|error| match error.kind() {
            ErrorKind::Limit => error.in_file(path),
            _ => error,
        })?;
        // Under an assumed unit, a part that states none is in the unit of its assembly.
        let unstated = if own.options.assume_unit.is_some() { self.unit } else { Unit::MILLIMETRE };
        let factor =
            own.report.stated_unit.unwrap_or(unstated).millimetres() / self.unit.millimetres();
        contents.document.scale(factor)?;
        own.stored.iter_mut().flatten().for_each(|stored| stored.scale *= factor);
        merge::mark_places(&mut contents, &mut own, number, &shown.to_string_lossy());
        self.reading.absorb(own);
        let has_many_roots = contents.has_many_roots;
        let whole = self.add(contents, path.parent().unwrap_or(path))?;
        self.reading.options.limits.check_instances(self.merged.weight())?;
        Ok(PartFile { whole, has_many_roots })
    }

    fn read(&mut self, path: &Path, own: &mut Reading<'_>) -> Result<Contents> {
        let bytes = Input::File(path).load(own)?;
        self.bytes += bytes.len() as u64;
        own.options.limits.check_input(self.bytes)?;
        if detect::choose(&bytes, None, Format::of_path(path))? != Format::Step {
            return Err(Error::new(ErrorKind::Unsupported, "it is no STEP file"));
        }
        let mut contents = read_alone(&bytes, own)?;
        if contents.stubs.is_empty() && contents.document.all_items().next().is_none() {
            let mut message = String::from("it holds no shape");
            message
                .extend(own.report.lines(Wording::Library).first().map(|line| format!("; {line}")));
            return Err(Error::new(ErrorKind::Empty, message));
        }
        contents.document.name_after(path);
        Ok(contents)
    }
}

fn why_not_found(cause: Cause) -> &'static str {
    match cause {
        Cause::ExternalOutside => "lies outside the folder of the source, and is never opened",
        Cause::ExternalUnreadable => "is no regular file",
        _ => "is missing",
    }
}
