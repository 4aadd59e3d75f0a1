//! The one CAD file in a zip archive, as a `.stpZ` may be.

use std::ffi::OsStr;
use std::io::{self, Cursor};
use std::path::Path;

use zip::ZipArchive;
use zip::result::ZipError;

use super::{beginning, fill};
use crate::formats::{Format, Reading, detect};
use crate::model::{Cause, Error, ErrorKind, Place, Result};

/// What ISO 10303-21 calls the main file of an archive.
const STEP_ROOT: &str = "ISO-10303.p21";
/// The extensions of notes and pictures. Any other file may hold geometry.
const HARMLESS: &[&str] =
    &["txt", "md", "log", "url", "htm", "html", "pdf", "png", "jpg", "jpeg", "gif", "bmp"];
/// An error message names at most this many members.
const MAX_NAMES: usize = 5;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A file in the archive.
struct Member {
    index: usize,
    name: String,
    /// The format that its content shows, or else the one that its name suggests.
    format: Option<Format>,
}

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Unpacks the member that [`choose`] picks, and reports the others. `name` is the archive's own.
pub(super) fn unpack(packed: &[u8], name: &Path, reading: &mut Reading<'_>) -> Result<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(packed)).map_err(|_| {
        let message =
            "this zip archive is cut off or damaged, and cannot be unpacked; copy it again";
        Error::new(ErrorKind::Unsupported, message)
    })?;
    if archive.has_duplicate_names() {
        let message =
            "this zip archive holds several files of one name; unpack the one that is meant";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let members = members(&mut archive, reading)?;
    let chosen = choose(&members, name, reading.options.from)?;
    let limits = reading.options.limits;
    let mut bytes = Vec::new();
    let file = archive.by_index(chosen.index).map_err(|why| refusal(chosen, why))?;
    fill(&mut bytes, file, &limits)
        .map_err(|why| refusal(chosen, why.downcast().unwrap_or_else(ZipError::Io)))?;
    limits.check_input(bytes.len() as u64)?;
    for left in members.iter().filter(|member| member.index != chosen.index) {
        let reason = format!("'{}' was left in the archive", left.name);
        if left.is_harmless() {
            reading.report.warn(Cause::ExternalNotOpened, Place::Nowhere, reason);
        } else {
            reading.report.not_carried(Cause::ExternalNotOpened, "file", Place::Nowhere, reason);
        }
    }
    Ok(bytes)
}

/// The files of an archive, without those that file managers add.
fn members(archive: &mut Archive<'_>, reading: &Reading<'_>) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let name = match archive.name_for_index(index) {
            Some(Ok(name)) => name.into_owned(),
            _ => format!("member {}", index + 1),
        };
        let own_name = name.rsplit(['/', '\\']).next().unwrap_or_default();
        if matches!(own_name, "" | ".DS_Store" | "Thumbs.db") || own_name.starts_with("._") {
            continue;
        }
        // A member that cannot be unpacked is judged by its name, and says why if it is chosen.
        let head = archive.by_index(index).ok().and_then(|file| beginning(file).ok());
        let head = head.unwrap_or_default();
        unpacked += head.len() as u64;
        reading.options.limits.check_input(unpacked)?;
        // Other programs write XML too.
        let named = Format::of_path(Path::new(own_name)).filter(|format| {
            !matches!(format, Format::Xml | Format::Stl | Format::ThreeMf | Format::Glb)
        });
        members.push(Member { index, format: detect::shown(&head).or(named), name });
    }
    Ok(members)
}

/// Picks the member to read: the only CAD file, or the only file. Among several CAD files it is the
/// only one in the format `asked`, or else the one named [`STEP_ROOT`], or else the one named like
/// the archive.
fn choose<'m>(members: &'m [Member], archive: &Path, asked: Option<Format>) -> Result<&'m Member> {
    let cad: Vec<&Member> = members.iter().filter(|member| member.format.is_some()).collect();
    let only = |is_fit: &dyn Fn(&Member) -> bool| {
        let mut fit = cad.iter().copied().filter(|member| is_fit(member));
        fit.next().filter(|_| fit.next().is_none())
    };
    let chosen = only(&|_| true)
        .or_else(|| members.first().filter(|_| members.len() == 1))
        .or_else(|| only(&|member| member.format == asked))
        .or_else(|| only(&|member| member.name == STEP_ROOT))
        .or_else(|| only(&|member| Path::new(&member.name).file_stem() == archive.file_stem()));
    chosen.ok_or_else(|| {
        let message = if members.is_empty() {
            "this zip archive holds no file".to_owned()
        } else if cad.is_empty() {
            let names = listed(&members.iter().collect::<Vec<_>>());
            format!("this zip archive holds no DXF, IGES, STEP, SVG or nurbex XML, only {names}")
        } else {
            let names = listed(&cad);
            format!("this zip archive holds several CAD files, {names}; unpack it and convert them")
        };
        Error::new(ErrorKind::Unsupported, message)
    })
}

fn listed(members: &[&Member]) -> String {
    let names: Vec<String> =
        members.iter().take(MAX_NAMES).map(|member| format!("'{}'", member.name)).collect();
    match members.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

/// The error for a member that cannot be unpacked.
fn refusal(member: &Member, why: ZipError) -> Error {
    let subject = format!("'{}' in this zip archive", member.name);
    let unsupported =
        |how: &str| Error::new(ErrorKind::Unsupported, format!("{subject} {how}; unpack it first"));
    match why {
        ZipError::Io(error) if error.kind() == io::ErrorKind::OutOfMemory => error.into(),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => unsupported("is encrypted"),
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            unsupported("is packed by another method than deflate")
        }
        _ => Error::malformed(Place::Nowhere, format!("{subject} is damaged: {why}")),
    }
}

impl Member {
    /// Whether it is a note or a picture.
    fn is_harmless(&self) -> bool {
        let path = Path::new(&self.name);
        let is_among = |word: &OsStr, known: &[&str]| {
            known.iter().any(|known| word.eq_ignore_ascii_case(known))
        };
        self.format.is_none()
            && match path.extension() {
                Some(extension) => is_among(extension, HARMLESS),
                None => path.file_name().is_some_and(|name| is_among(name, &["readme", "license"])),
            }
    }
}
