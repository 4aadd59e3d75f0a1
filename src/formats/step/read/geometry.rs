//! The state of reading geometry, and the reading of points. Curves, surfaces and items add their
//! methods in their own files.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::presentation::{Cascade, Imposed, LostAppearance, Presentation};
use super::scale::Scale;
use crate::formats::Reading;
use crate::formats::guard::Guard;
use crate::formats::step::syntax::Entity;
use crate::geometry::Vec3;
use crate::model::{Accuracy, Limits, Place, Result};

/// Reads the geometry of items, one after the other.
pub(super) struct GeometryReader<'a, 'r> {
    pub(super) reading: Reading<'r>,
    pub(super) presentation: &'a Presentation,
    /// The appearances that the occurrence which is being read imposes.
    pub(super) imposed: Imposed,
    pub(super) lost_appearance: LostAppearance,
    pub(super) accuracy: Accuracy,
    pub(super) scale: Scale,
    /// The item, edge or face that is being read.
    pub(super) owner: Place,
    pub(super) guard: Guard<'a>,
    /// The lists of coordinates that have been read, since many faces may share one.
    pub(super) coordinate_lists: FxHashMap<u64, Rc<[Vec3]>>,
}

impl GeometryReader<'_, '_> {
    pub(super) fn limits(&self) -> &Limits {
        &self.reading.options.limits
    }

    /// The cascade of an entity that is a member of `outer`.
    #[inline]
    pub(super) fn member(&self, outer: Cascade, entity: Entity<'_>) -> Cascade {
        self.presentation.member(outer, entity.id, &self.imposed)
    }

    /// Runs `read` on an instance that may refer to others of its kind.
    pub(super) fn nested<T>(
        &mut self,
        entity: Entity<'_>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.guard.enter(entity.place())?;
        let result = read(self);
        self.guard.leave();
        result
    }

    /// A point of any kind, in the document's unit.
    #[inline]
    pub(super) fn point(&mut self, entity: Entity<'_>) -> Result<Vec3> {
        match entity.kind {
            "CARTESIAN_POINT" => self.scale.point(entity),
            _ => self.nested(entity, |reader| reader.derived_point(entity)),
        }
    }

    /// A point that is defined through another entity.
    fn derived_point(&mut self, entity: Entity<'_>) -> Result<Vec3> {
        let mut fields = entity.attributes()?;
        match entity.kind {
            "VERTEX_POINT" => self.point(fields.entity()?),
            "POINT_ON_CURVE" => Ok(self.basis(fields.entity()?)?.point_at(fields.real()?)),
            "POINT_ON_SURFACE" => {
                let surface = self.surface(fields.entity()?, None)?;
                let map = surface.parameters.ok_or_else(|| {
                    entity.unsupported("its surface's parameters are not supported")
                })?;
                Ok(surface.surface.point(
                    map.transform_point3(Vec3::new(fields.real()?, fields.real()?, 0.0)).truncate(),
                ))
            }
            "POINT_REPLICA" => {
                let parent = self.point(fields.entity()?)?;
                Ok(self.scale.transformation(fields.entity()?)?.transform_point3(parent))
            }
            other => Err(entity.fault(format_args!("expected a point, found {other}"))),
        }
    }
}
