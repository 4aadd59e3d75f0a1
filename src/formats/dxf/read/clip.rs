//! The clip boundary that XCLIP gives an INSERT.
//!
//! The INSERT's extension dictionary leads by `ACAD_FILTER` and `SPATIAL` to a SPATIAL_FILTER. Its
//! corners are in a plane of their own. One matrix leads from the world, as it was when the block
//! was clipped, into that plane, and another from that world into the block.
//!
//! For older programs, the filter of an inverted clip holds a polygon with a slit that leads around
//! the block. An XRECORD then has the boundary that the user drew, and a copy of that polygon to
//! tell whether such a program has changed it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::syntax::{Record, Tag};
use super::curves::object_frame;
use super::regions::polygon;
use super::{fault, groups, points};
use crate::geometry::{Affine, Vec3};
use crate::model::{Cause, Clip, Place, Report, Result};

/// The entries of a dictionary that lead to a clip.
const KEYS: [&[u8]; 3] = [b"ACAD_FILTER", b"SPATIAL", b"ACAD_XREC_ROUNDTRIP"];
const FILTERS: usize = 0;
const SPATIAL: usize = 1;
const ROUND_TRIP: usize = 2;
/// The copy of a polygon is true if no corner differs by more than this share of its coordinates.
const COPY_TOLERANCE: f64 = 1e-9;

/// A SPATIAL_FILTER that is switched on.
struct Filter {
    place: Place,
    /// The corners, and the map from their plane into the block.
    boundary: Result<(Vec<Vec3>, Affine)>,
    /// Whether it also cuts off what is in front of a plane, or behind one.
    has_planes: bool,
    dictionary: Option<u64>,
}

/// The objects that clips are made of, by handle.
#[derive(Default)]
pub(super) struct Filters {
    /// What a dictionary holds under each of the [`KEYS`].
    entries: FxHashMap<(u64, usize), u64>,
    filters: Vec<Filter>,
    indices: FxHashMap<u64, usize>,
    /// The drawn boundary of an inverted clip, and the copy of its filter's.
    inversions: FxHashMap<u64, [Vec<Vec3>; 2]>,
}

impl Filters {
    /// Reads a DICTIONARY, a SPATIAL_FILTER or an XRECORD.
    pub(super) fn note(&mut self, record: &Record<'_>) {
        let handle = record.handle(5).unwrap_or(0);
        match record.kind() {
            b"DICTIONARY" => {
                for entry in record.tags().windows(2).filter(|pair| pair[0].code == 3) {
                    let key = KEYS.iter().position(|key| key.eq_ignore_ascii_case(entry[0].word()));
                    self.entries.extend(key.map(|key| (handle, key)).zip(entry[1].handle()));
                }
            }
            b"SPATIAL_FILTER" if !record.integer_or(71, 1).is_ok_and(|is_on| is_on == 0) => {
                let is_set = |code| record.integer_or(code, 0).is_ok_and(|flag| flag != 0);
                self.indices.insert(handle, self.filters.len());
                self.filters.push(Filter {
                    place: record.place(),
                    boundary: boundary(record),
                    has_planes: is_set(72) || is_set(73),
                    dictionary: record.handle(360),
                });
            }
            b"XRECORD" => {
                let list = |name: &[u8]| {
                    let tags = groups(record.tags(), 102).find(|tags| tags[0].word() == name)?;
                    points(tags, 10).ok()
                };
                if let Some(drawn) = list(b"ACAD_INVERTEDCLIP_ROUNDTRIP")
                    && let Some(copy) = list(b"ACAD_INVERTEDCLIP_ROUNDTRIP_COMPARE")
                {
                    self.inversions.insert(handle, [drawn, copy]);
                }
            }
            _ => {}
        }
    }

    fn entry(&self, dictionary: u64, key: usize) -> Option<u64> {
        self.entries.get(&(dictionary, key)).copied()
    }

    /// The index of the filter of an INSERT with this extension dictionary.
    fn index(&self, dictionary: u64) -> Option<usize> {
        self.indices.get(&self.entry(self.entry(dictionary, FILTERS)?, SPATIAL)?).copied()
    }

    /// The clip of an INSERT with this extension dictionary, in the coordinates of its block. What
    /// cannot be applied is a loss, since more of the block is carried than shows.
    pub(super) fn clip(&self, dictionary: u64, report: &mut Report) -> Option<Clip> {
        let filter = &self.filters[self.index(dictionary)?];
        if filter.has_planes {
            let reason = "the front and back planes of a clip are not applied";
            report.not_carried(Cause::Unsupported, "SPATIAL_FILTER", filter.place, reason);
        }
        let boundary = filter.boundary.as_ref().map_err(|why| fault(why.reason()));
        let clip = boundary.and_then(|(corners, map)| {
            let drawn = self.drawn_boundary(filter, corners);
            let boundary = polygon(drawn.unwrap_or(corners), |corner| corner.with_z(0.0))?;
            let mut clip = Clip { inverted: drawn.is_some(), ..Clip::new(Vec3::Z, vec![boundary]) };
            if *map != Affine::IDENTITY {
                clip.transform(map);
            }
            if clip.is_sound() { Ok(clip) } else { Err(fault("its boundary collapses")) }
        });
        let lose = |why: &crate::model::Error| {
            let reason = format!("{}, so all of the block is carried", why.reason());
            report.not_carried(Cause::Malformed, "SPATIAL_FILTER", filter.place, reason);
        };
        clip.inspect_err(lose).ok()
    }

    /// The boundary that the user drew, if the clip is inverted.
    fn drawn_boundary(&self, filter: &Filter, corners: &[Vec3]) -> Option<&[Vec3]> {
        let [drawn, copy] = self.inversions.get(&self.entry(filter.dictionary?, ROUND_TRIP)?)?;
        let is_same = |(a, b): (&Vec3, &Vec3)| {
            (*a - *b).truncate().length() <= COPY_TOLERANCE * a.abs().max_element()
        };
        (copy.len() == corners.len() && copy.iter().zip(corners).all(is_same)).then_some(drawn)
    }

    /// Warns of each filter to which no dictionary leads, since it is not known what it clips.
    pub(super) fn warn_of_strays(&self, report: &mut Report) {
        let reached: FxHashSet<usize> =
            self.entries.keys().filter_map(|&(dictionary, _)| self.index(dictionary)).collect();
        for (_, filter) in self.filters.iter().enumerate().filter(|each| !reached.contains(&each.0))
        {
            let message = "a clip boundary belongs to no block reference, and is not applied";
            report.warn(Cause::Appearance, filter.place, message);
        }
    }
}

/// The corners of a filter, and the map from their plane into the block.
fn boundary(record: &Record<'_>) -> Result<(Vec<Vec3>, Affine)> {
    let numbers = record.tags().iter().filter(|tag| tag.code == 40).map(Tag::real);
    let numbers = numbers.collect::<Result<Vec<f64>>>()?;
    // The distance of the front plane has the same code, and comes first.
    let both = numbers.last_chunk::<24>().ok_or_else(|| fault("its matrices are cut short"))?;
    let [to_block, to_plane] = [&both[..12], &both[12..]].map(|rows| {
        let column = |index: usize| Vec3::new(rows[index], rows[4 + index], rows[8 + index]);
        Affine::from_cols(column(0), column(1), column(2), column(3))
    });
    let to_world = if to_plane == Affine::IDENTITY {
        object_frame(record)?.to_affine()
    } else {
        to_plane.inverse()
    };
    let map = to_block * to_world;
    if !map.is_finite() || map.matrix3.determinant() == 0.0 {
        return Err(fault("a matrix of it is singular"));
    }
    Ok((points(record.tags(), 10)?, map))
}
