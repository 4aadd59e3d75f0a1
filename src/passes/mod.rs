//! Changes to a document between reading and writing. Each is a field of [`Passes`].

mod adapt;
mod annotation;
mod clips;
mod curves;
mod cutting;
mod edges;
mod expand;
mod held_meshes;
mod instances;
mod mesh;
mod normalize;
mod rescale;
mod select;
mod sew;
mod unkept;

pub(crate) use adapt::adapt;
pub(crate) use annotation::{Kept, settle};
pub use curves::CurveForm;
pub use cutting::{Cutting, Flatten};
pub(crate) use unkept::{part_data, warn_of_unkept};

use self::edges::edges_only;
use self::instances::explode;
use self::sew::sew;
use crate::formats::{Abilities, Options, Tessellation};
use crate::geometry::Bounds;
use crate::model::{Accuracy, Clip, Document, Error, ErrorKind, Report, Result, Unit};

/// What every pass is handed beside the document.
pub(crate) struct Context {
    options: Options,
    /// Whether the result may hold this clip; else it is applied.
    keeps_clip: fn(&Clip) -> bool,
    pub(crate) report: Report,
}

impl Context {
    /// The passes add their account to `report`.
    pub(crate) fn new(options: &Options, report: Report) -> Context {
        Context { options: options.clone(), keeps_clip: |_| false, report }
    }

    /// The tolerance and the resolution in the document's unit.
    fn accuracy(&self, document: &Document) -> Accuracy {
        Accuracy::new(
            document.accuracy,
            document.unit,
            self.options.tolerance,
            &self.options.limits,
        )
    }
}

/// The passes of a conversion, in the order in which they run. The default is none.
///
/// ```
/// use nurbex::model::Unit;
/// use nurbex::{Format, Options, Passes};
///
/// let svg = br#"<svg width="2in" height="2in" viewBox="0 0 2 2"><circle r="1"/></svg>"#;
/// let mut passes = Passes::default();
/// passes.unit = Some(Unit::METRE);
/// let (step, _) = nurbex::convert_bytes(svg, Format::Step, &Options::default(), &passes)?;
/// assert!(String::from_utf8_lossy(&step).contains("SI_UNIT($,.METRE.)"));
///
/// passes.layers = vec!["no such layer".to_owned()];
/// assert!(nurbex::convert_bytes(svg, Format::Step, &Options::default(), &passes).is_err());
/// # Ok::<(), nurbex::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Passes {
    /// Keep only these layers, in any letter case; all if empty. An item on the default layer of a
    /// block counts as on its instance's layer. An unknown name is an error.
    pub layers: Vec<String>,
    /// Drop what is hidden itself, by its layer, or by the instance that places it.
    pub visible_only: bool,
    /// Join loose faces, across gaps up to the tolerance, into shells and solids.
    pub sew: bool,
    /// Replace every instance by the items that it places, cut by its clip. What lies across a clip
    /// and cannot be cut, such as text, stays in a small clipped instance if the target holds one.
    pub explode: bool,
    /// Keep what lies in this box, in the document's unit, of each curve through infinity.
    /// Bounded curves and the edges of faces stay whole.
    pub clip: Option<Bounds>,
    /// Replace each body by its edges, each once.
    pub edges_only: bool,
    /// Preparation for cutting.
    pub cutting: Cutting,
    /// The kind of curve to write.
    pub curves: CurveForm,
    /// Give splines end weights of 1 and drop needless weights, without moving them.
    pub normalize_weights: bool,
    /// Express every length in this unit, keeping the true size; `None` keeps the document's.
    pub unit: Option<Unit>,
}

impl Passes {
    /// What a conversion to `target` keeps beside curves, points, text and faces.
    pub(crate) fn kept(&self, target: &Abilities, options: &Options) -> Kept {
        let is_bare = options.curves_only || self.cutting.feeds_a_cutter();
        Kept { drawing: target.drawing && !is_bare, meshes: target.meshes && !is_bare }
    }

    /// Runs the chosen passes for a target with the given abilities.
    pub(crate) fn run(
        &self,
        document: &mut Document,
        target: &Abilities,
        context: &mut Context,
    ) -> Result<()> {
        if !self.layers.is_empty() {
            select::select_layers(document, &self.layers)?;
        }
        if self.visible_only {
            select::visible_only(document);
        }
        let kept = self.kept(target, &context.options);
        // Programs that take only curves pass over clips.
        context.keeps_clip = if kept.drawing { target.clips } else { |_| false };
        settle(document, kept, context);
        // These passes replace curves, and cannot say how wide the new ones are.
        if !kept.drawing || self.cutting.replaces_curves() || self.curves != CurveForm::Native {
            annotation::drop_widths(document, context);
        }
        if self.sew {
            edges::release_wires(document);
            sew(document, context);
        }
        if self.explode {
            explode(document, context)?;
        }
        // Only a drawing has a place for the forms of meshes.
        if kept.meshes && target.faces && !target.drawing {
            held_meshes::make_surfaces(document, &mut context.report);
        }
        if let Some(bounds) = &self.clip {
            curves::clip(document, bounds, context)?;
        }
        self.cutting.run_on_faces(document, context)?;
        if self.edges_only {
            edges_only(document, context);
        } else if !target.faces {
            edges::edges_instead_of_faces(document, context);
        }
        clips::apply(document, context)?;
        self.cutting.run_on_curves(document, target.free_curves, context)?;
        if !target.free_curves && self.curves != CurveForm::Native {
            let message =
                "--curves makes splines, which DXF R12 cannot hold; choose a later --dxf-version";
            let reason = "that kind of curve is a spline, which DXF R12 cannot hold";
            return Err(Error::new(ErrorKind::Usage, reason).on_command_line(message));
        }
        curves::run(document, self.curves, target, context);
        if self.normalize_weights {
            normalize::normalize_weights(document, context);
        }
        // STL cannot state a unit, and its readers take millimetres.
        let usual = (target.tessellation != Tessellation::None).then_some(Unit::MILLIMETRE);
        self.unit.or(usual).map_or(Ok(()), |unit| rescale::rescale(document, unit))
    }
}
