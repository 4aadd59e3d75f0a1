//! Records to the model.
//!
//! `sections` goes through the file once. It reads the header, the tables, model space and the
//! objects, and only notes where each block stands. `spaces` chooses between model space and a
//! layout, and `link` then reads the blocks that are placed.

mod annotation;
mod chunks;
mod clip;
mod curves;
#[cfg(feature = "dxb")]
mod dxb;
mod entities;
mod fill;
mod hatch;
mod header;
mod kinds;
mod layers;
mod layouts;
mod line_types;
mod link;
mod list;
mod loops;
mod mesh;
mod objects;
mod order;
mod outline;
mod pens;
mod polyline;
mod regions;
mod sections;
mod sheet;
mod spaces;
mod spline;
mod text;
mod viewport;

use super::syntax::{Record, Tag};
use crate::formats::Reading;
use crate::geometry::Vec3;
use crate::model::{Color, Document, Error, Fault, Place, Result};

const DXB_SIGNATURE: &[u8] = b"AutoCAD DXB 1.0";
/// No more points are reserved in advance, since most tags of a long record may hold something
/// else.
const MAX_RESERVED_POINTS: usize = 32;

pub(crate) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Document> {
    if bytes.starts_with(DXB_SIGNATURE) {
        #[cfg(feature = "dxb")]
        return dxb::read(bytes, reading);
        #[cfg(not(feature = "dxb"))]
        return Err(Error::new(
            crate::model::ErrorKind::Unsupported,
            "this is a DXB file, and nurbex was built without the Cargo feature `dxb` that reads it",
        ));
    }
    sections::read(bytes, reading)
}

/// Why one entity cannot be read.
fn fault(reason: impl Fault) -> Error {
    Error::malformed(Place::Nowhere, reason)
}

/// The colour of an entity or a layer: the true colour of group 420, or else the index of group 62.
/// A colour that cannot be read counts as absent, so that the geometry is kept.
fn color_of(record: &Record<'_>) -> Color {
    let number = |code| record.get(code).and_then(|tag| tag.integer().ok());
    match (number(420), number(62).map(i64::unsigned_abs)) {
        (_, Some(0)) => Color::ByBlock,
        (Some(rgb), _) => true_color(rgb),
        (None, index) => index.map_or(Color::ByLayer, |index| indexed_color(index as i64)),
    }
}

fn indexed_color(index: i64) -> Color {
    match index {
        0 => Color::ByBlock,
        1..=255 => Color::Indexed(index as u8),
        _ => Color::ByLayer,
    }
}

fn true_color(rgb: i64) -> Color {
    Color::Rgb([16, 8, 0].map(|shift| (rgb >> shift) as u8))
}

/// The points among `tags` whose X has `code`, each coordinate parsed by `number`. Y has `code +
/// 10`, and Z, which is optional, has `code + 20`.
fn points_by(
    tags: &[Tag<'_>],
    code: u16,
    number: impl Fn(&Tag<'_>) -> Result<f64>,
) -> Result<Vec<Vec3>> {
    let mut points = Vec::with_capacity((tags.len() / 2).min(MAX_RESERVED_POINTS));
    let mut lacks_y = false;
    for tag in tags {
        match (tag.code.wrapping_sub(code), points.last_mut()) {
            (0, _) if lacks_y => break,
            (0, _) => {
                points.push(Vec3::new(number(tag)?, 0.0, 0.0));
                lacks_y = true;
            }
            (10, Some(point)) if lacks_y => {
                point.y = number(tag)?;
                lacks_y = false;
            }
            (10, _) => return Err(fault(format!("a point lacks group {code}"))),
            (20, Some(point)) => point.z = number(tag)?,
            _ => {}
        }
    }
    if lacks_y { Err(fault(format!("a point lacks group {}", code + 10))) } else { Ok(points) }
}

/// The points among `tags` whose X has `code`.
fn points(tags: &[Tag<'_>], code: u16) -> Result<Vec<Vec3>> {
    points_by(tags, code, |tag| tag.real())
}

/// The runs of tags that each begin with `code`.
fn groups<'t, 'a>(tags: &'t [Tag<'a>], code: u16) -> impl Iterator<Item = &'t [Tag<'a>]> {
    tags.chunk_by(move |_, next| next.code != code).filter(move |run| run[0].code == code)
}

/// The first number of `code` among `tags`.
fn number(tags: &[Tag<'_>], code: u16) -> Result<Option<f64>> {
    tags.iter().find(|tag| tag.code == code).map(Tag::real).transpose()
}
