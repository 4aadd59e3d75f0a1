//! Curve entities.

use std::f64::consts::TAU;

use super::conics::ends_meet;
use super::entities::Entities;
use super::kinds::title;
use super::parameter::IgesCurve;
use crate::formats::iges::syntax::{Entry, Fields};
use crate::geometry::chain::Chain;
use crate::geometry::{CircularArc, Curve, Frame, Line, Vec3};
use crate::model::patch::align;
use crate::model::{Error, Result};

/// Joining so many members of a composite counts as one unit of work.
const MEMBERS_PER_WORK: usize = 4;

impl Entities<'_, '_> {
    /// The curve that `from` points to.
    pub(super) fn curve_at(&mut self, from: &Entry<'_>, pointer: i64) -> Result<IgesCurve> {
        let entry = self.follow(from, pointer)?;
        self.curve(&entry)
    }

    /// A curve of any kind, placed by its matrix.
    pub(super) fn curve(&mut self, entry: &Entry<'_>) -> Result<IgesCurve> {
        let mut found = self.nested(entry, |reader| reader.unplaced_curve(entry))?;
        if entry.kind != 102 {
            found
                .chain
                .links
                .iter()
                .try_for_each(|link| link.0.validate())
                .map_err(|why| entry.fault(why))?;
        }
        if let Some(map) = self.placement(entry)? {
            found.chain.transform(&map);
        }
        Ok(found)
    }

    fn unplaced_curve(&mut self, entry: &Entry<'_>) -> Result<IgesCurve> {
        let mut fields = self.file.fields(entry)?;
        Ok(match entry.kind {
            100 => IgesCurve::of(self.arc(entry, &mut fields)?),
            102 => IgesCurve { chain: self.composite(entry, &mut fields)?, start: 0.0 },
            104 => self.conic(entry, &mut fields)?,
            106 => {
                if entry.form() < 10 {
                    self.warn_ambiguous(
                        entry,
                        "points that stand for a curve were joined by lines",
                    );
                }
                let mut corners = self.copious_points(entry, &mut fields)?;
                if entry.form() == 63 && corners.first() != corners.last() {
                    corners.push(corners[0]);
                }
                IgesCurve { chain: Chain::through(&corners), start: 0.0 }
            }
            110 => IgesCurve::of(Line::new(
                fields.point()?,
                Vec3::new(fields.real()?, fields.real()?, fields.real_or(0.0)?),
            )),
            112 => self.parametric_spline(entry, &mut fields)?,
            126 => IgesCurve::of(self.spline_curve(entry, &mut fields)?),
            130 => self.offset_curve(entry, &mut fields)?,
            141 | 142 => self.curve_on_surface(entry)?,
            kind => return Err(entry.fault(format_args!("a {} is no curve", title(kind)))),
        })
    }

    fn arc(&mut self, entry: &Entry<'_>, fields: &mut Fields<'_>) -> Result<CircularArc> {
        let z = fields.real()?;
        let mut point = || Ok::<_, Error>(Vec3::new(fields.real()?, fields.real()?, z));
        let center = point()?;
        let start = point()?;
        let end = point()?;
        let (from, to) = (start - center, end - center);
        let radius = from.x.hypot(from.y);
        self.check_end_point(entry, (to.x.hypot(to.y) - radius).abs());
        // The chord gives a small sweep more digits than the difference of two angles would.
        let turn = from.cross(end - start).z.atan2(from.dot(to));
        let is_whole = ends_meet([start, end], radius, self.accuracy.resolution);
        let sweep = if is_whole || turn == 0.0 { TAU } else { turn.rem_euclid(TAU) };
        let angle = from.y.atan2(from.x);
        Ok(CircularArc::new(
            Frame::at(center),
            radius,
            if angle < 0.0 { angle + TAU } else { angle },
            sweep,
        )
        .with_ends(start, end))
    }

    /// The members of a composite curve (102), turned to run end to end.
    fn composite(&mut self, entry: &Entry<'_>, fields: &mut Fields<'_>) -> Result<Chain> {
        let mut members: Vec<Chain> = Vec::new();
        let is_item = self.owner == entry.place();
        let mut color = entry.color();
        for _ in 0..fields.count(1)? {
            let member = self.follow(entry, fields.integer()?)?;
            // Points among the members only mark places along the way.
            if !matches!(member.kind, 116 | 132) {
                if member.kind == 110 && member.form() != 0 {
                    return Err(member.fault("the line has no ends"));
                }
                if is_item {
                    // A composite without a colour takes that of its first member.
                    color = if color == 0 && members.is_empty() { member.color() } else { color };
                    self.warnings.check_view(&member);
                    self.check_part_look(&member, color, entry.is_blanked());
                }
                if let Some(whole) = self.look {
                    self.warnings.check_member(&member, whole);
                }
                members.push(self.curve(&member)?.chain);
            }
        }
        let (mut curves, lengths): (Vec<Curve>, Vec<f64>) =
            members.into_iter().flat_map(|member| member.links).unzip();
        self.guard.charge(curves.len() / MEMBERS_PER_WORK)?;
        align(&mut curves);
        Ok(Chain { links: curves.into_iter().zip(lengths).collect() })
    }

    /// The points of copious data (106): pairs at one depth (layout 1), triples (2), or triples
    /// that each have a vector, which is dropped (3).
    pub(super) fn copious_points(
        &mut self,
        entry: &Entry<'_>,
        fields: &mut Fields<'_>,
    ) -> Result<Vec<Vec3>> {
        let layout = fields.integer()?;
        let count = fields.count(2)?;
        self.guard.charge(count)?;
        match layout {
            1 => {
                let z = fields.real()?;
                fields.many(count, |fields| Ok(Vec3::new(fields.real()?, fields.real()?, z)))
            }
            2 => fields.many(count, Fields::point),
            3 => fields.many(count, |fields| {
                fields.point().and_then(|point| fields.point().map(|_| point))
            }),
            other => Err(entry.fault(format_args!("{other} is no layout of copious data"))),
        }
    }
}
