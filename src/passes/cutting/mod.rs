//! Preparation for cutting.
//!
//! The passes share one tolerance. Each curve carries how far it has been moved so far, and the
//! next pass may move it only by what is left. By the triangle inequality the result then stays
//! within the tolerance of the source. The mathematics is in `geometry::cutting`; the passes here
//! apply it to a document and keep the account.

mod approximate;
mod budget;
mod dedupe;
mod entry;
mod flatten;
mod gaps;
mod join;
mod merge;
mod profile;
mod recognize;
mod tally;
mod worklist;

use std::num::NonZeroUsize;

use rustc_hash::{FxHashMap, FxHashSet};

pub use flatten::Flatten;

use self::tally::Tally;
use self::worklist::Worklist;
use super::{Context, edges_only, explode, instances};
use crate::geometry::cutting::is_simple;
use crate::geometry::similarity_scale;
use crate::model::{Cause, Document, Likeness, Place, Report, Result, Shape};

/// The passes that prepare a drawing for cutting, in the order in which they run. The default is
/// none. Together they stay within the one tolerance.
///
/// ```
/// use nurbex::geometry::{Line, Vec3};
/// use nurbex::model::{Document, Item, Shape, Unit};
/// use nurbex::{Options, Passes};
///
/// // A triangle of loose lines, with one side drawn twice.
/// let [a, b, c] = [Vec3::ZERO, Vec3::X * 40.0, Vec3::Y * 30.0];
/// let mut drawing = Document::new(Unit::MILLIMETRE);
/// for (start, end) in [(a, b), (c, b), (c, a), (b, a)] {
///     drawing.items.push(Item::new(Line::new(start, end)));
/// }
///
/// let mut passes = Passes::default();
/// passes.cutting.dedupe = true;
/// passes.cutting.join = true;
/// nurbex::prepare(&mut drawing, &Options::default(), &passes)?;
///
/// assert_eq!(drawing.items.len(), 1);
/// let contour = &drawing.items[0].shape;
/// assert!(matches!(contour, Shape::Path(path) if path.closed));
/// assert_eq!(contour.curves().len(), 3);
/// # Ok::<(), nurbex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cutting {
    /// Replace the bodies by the outline and holes of the largest planar face of each, as closed
    /// contours in XY, and drop everything else. Loose faces are sewn first. It warns of each body
    /// that is no plain extrusion of its face, and fails if there is no body.
    pub profile: bool,
    /// Move everything into the XY plane; conics stay conics. Bodies become their edges, and
    /// instances are expanded.
    pub flatten: Option<Flatten>,
    /// Replace splines, and runs of their spans, that are lines or conics by those, and merge
    /// neighbouring arcs of one circle.
    pub recognize: bool,
    /// Whether recognition takes curves that are only within the tolerance of a line or a conic.
    pub near: bool,
    /// Remove the points, curves and ends of curves that lie within the tolerance of others of the
    /// same layer, colour and dashes. Instances are expanded.
    pub dedupe: bool,
    /// Chain curves of one layer, colour and dashes into paths, closing gaps up to the tolerance, and warn
    /// of each that stays open. Instances are expanded.
    pub join: bool,
    /// Recognise lines and circles, and replace every other curve by tangent-continuous arcs and
    /// lines within the tolerance. Instances that stretch or shear are expanded.
    pub arcs: bool,
    /// Lower splines above this degree within the tolerance. Circles and ellipses stay.
    pub max_degree: Option<NonZeroUsize>,
}

impl Cutting {
    /// Whether the result is meant for a machine that cuts every curve which it gets.
    pub(super) fn feeds_a_cutter(&self) -> bool {
        self.arcs || self.join || self.dedupe || self.profile || self.flatten.is_some()
    }

    /// Whether any pass is chosen.
    pub(super) fn replaces_curves(&self) -> bool {
        self.feeds_a_cutter() || self.recognize || self.max_degree.is_some()
    }

    /// The passes that need faces, which run before edges replace them.
    pub(super) fn run_on_faces(
        &self,
        document: &mut Document,
        context: &mut Context,
    ) -> Result<()> {
        if self.profile {
            profile::run(document, context)?;
        } else if self.flatten.is_some() {
            edges_only(document, context);
        }
        Ok(())
    }

    /// The other passes. Without `free_curves` the target has only lines and circular arcs.
    pub(super) fn run_on_curves(
        &self,
        document: &mut Document,
        free_curves: bool,
        context: &mut Context,
    ) -> Result<()> {
        let joins = self.join || self.profile;
        let only_arcs = self.arcs || !free_curves;
        if self.flatten.is_some() || self.dedupe || joins {
            explode(document, context)?;
        } else if only_arcs {
            instances::expand_unless(document, &|map| similarity_scale(map).is_some(), context)?;
        }
        let has_free =
            || document.all_items().any(|item| !item.shape.curves().iter().all(is_simple));
        let fits = self.arcs || (only_arcs && (self.flatten.is_some() || has_free()));
        let degree = self.max_degree.filter(|_| !only_arcs);
        let merges = self.recognize || self.arcs || self.profile;
        if !(fits || merges || joins || self.dedupe || degree.is_some() || self.flatten.is_some()) {
            return Ok(());
        }
        for item in document.all_items().filter(|item| matches!(item.shape, Shape::Body(_))) {
            let message = "the edges of faces are not prepared for cutting";
            context.report.warn(Cause::Unsupported, item.place, message).flag("--edges-only");
        }
        if self.dedupe || joins {
            warn_of_mixed_pens(document, &mut context.report);
        }
        let mut tallies =
            ["flatten", "recognize", "dedupe", "join", "arcs", "max-degree"].map(Tally::new);
        let [flattened, recognized, deduped, joined, fitted, lowered] = &mut tallies;
        let wanted = recognize::Wanted {
            near: self.near,
            for_arcs: only_arcs,
            requested: self.arcs || (self.recognize && self.near),
        };
        worklist::for_each(
            document,
            fits || degree.is_some(),
            context,
            |list: &mut Worklist<'_>| {
                if let Some(how) = self.flatten {
                    flatten::run(list, how, flattened)?;
                }
                if self.recognize || fits {
                    recognize::run(list, wanted, recognized)?;
                }
                if self.dedupe {
                    dedupe::run(list, deduped);
                }
                if joins {
                    join::run(list, joined);
                }
                if merges {
                    let near = self.near && (self.recognize || self.arcs);
                    merge::run(
                        list,
                        near,
                        if self.recognize || fits { recognized } else { joined },
                    );
                }
                if fits {
                    approximate::arcs(list, self.arcs, fitted)?;
                }
                degree.map_or(Ok(()), |degree| approximate::reduce(list, degree.get(), lowered))
            },
        )?;
        tallies.into_iter().for_each(|tally| tally.record(&mut context.report));
        Ok(())
    }
}

/// Warns if curves that may be joined or merged differ in line weight or transparency.
fn warn_of_mixed_pens(document: &Document, report: &mut Report) {
    if document.pens.len() == 1 {
        return;
    }
    let curves = document.items.iter().filter(|item| !item.shape.curves().is_empty());
    let styles: FxHashSet<_> = curves.map(|item| item.style).collect();
    let mut looks = FxHashMap::default();
    let is_mixed = styles.into_iter().any(|style| {
        let stroke = document.stroke(style);
        let look = (stroke.weight, stroke.transparency);
        *looks.entry(Likeness::of(style, &stroke)).or_insert(look) != look
    });
    if is_mixed {
        let message = "curves that differ only in line weight or transparency count as alike, \
                       and what is joined or merged looks like one of them";
        report.warn(Cause::Appearance, Place::Nowhere, message);
    }
}
