//! The lines of hatch patterns.
//!
//! SVG's own `pattern` repeats a rectangle, which most hatches do not, and viewers blur it. So the
//! lines are written one by one. They are found ahead and in order, since all hatches of a file
//! share one limit.

use rustc_hash::FxHashMap;

use crate::geometry::Vec3;
use crate::model::{Cause, Document, ErrorKind, Fill, Limits, Region, Report, Result, Shape};

/// Finding that a pattern is too dense may take as long as drawing the densest that is allowed. So
/// each such pattern halves what the next may have, but not below this many lines.
const MIN_ALLOWANCE: usize = 20_000;

/// The lines of each pattern, by the address of its region.
pub(super) struct Rulings(FxHashMap<usize, Vec<[Vec3; 2]>>);

fn key(region: &Region) -> usize {
    std::ptr::from_ref(region).addr()
}

impl Rulings {
    /// Rules each pattern of the document, or reports why not.
    pub(super) fn of(document: &Document, limits: &Limits, report: &mut Report) -> Result<Rulings> {
        let mut rulings = FxHashMap::default();
        let mut left = limits.instances;
        let mut allowance = left;
        for item in document.all_items() {
            let Shape::Region(region) = &item.shape else { continue };
            if !matches!(region.fill, Fill::Pattern(_)) {
                continue;
            }
            let instances = left.min(allowance.max(MIN_ALLOWANCE));
            match region.pattern_lines(&Limits { instances, ..*limits }) {
                Ok(lines) => {
                    left = left.saturating_sub(lines.len());
                    rulings.insert(key(region), lines);
                }
                Err(error) if error.kind() == ErrorKind::Limit => {
                    allowance /= 2;
                    let reason = "it has too many lines, so a tint stands in";
                    report
                        .not_carried(Cause::Appearance, "pattern", item.place, reason)
                        .flag("--limit");
                }
                Err(error) => report.lost("pattern", item.place, error)?,
            }
        }
        Ok(Rulings(rulings))
    }

    /// The ends of the lines of a region, unless they could not be found.
    pub(super) fn lines(&self, region: &Region) -> Option<&[[Vec3; 2]]> {
        self.0.get(&key(region)).map(Vec::as_slice)
    }
}
