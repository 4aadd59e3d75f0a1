//! What regions and wide paths cover, in the forms that writers need.

use std::borrow::Cow;

use super::{
    Boundary, Cause, Error, ErrorKind, Fill, FillRule, Limits, Path, Region, Result, Role,
};
use crate::geometry::planar::{self, Family, Outline, PlanarError, Rule, Ruling, Work};
use crate::geometry::{Curve, Frame, GeometryError, Vec2, Vec3};

const MORE_WORK: &str = "raise the limit with --limit instances=N";

/// How a path with widths looks.
#[derive(Debug)]
pub(crate) struct Band {
    /// What its wide segments cover, by the nonzero rule; `None` if it has none.
    pub(crate) region: Option<Region>,
    /// The runs of segments without width, which are drawn as any path is.
    pub(crate) thin: Vec<Path>,
    /// The measured error of the sides of tapered arcs; `None` if all is exact.
    pub(crate) deviation: Option<f64>,
}

impl From<PlanarError> for Error {
    fn from(error: PlanarError) -> Error {
        match error {
            PlanarError::TooMuchWork => Error::new(ErrorKind::Limit, error).advising(MORE_WORK),
            PlanarError::Ambiguous => {
                Error::new(ErrorKind::Geometry, error).because(Cause::Degenerate)
            }
            PlanarError::Curve(why) => why.into(),
        }
    }
}

impl Limits {
    /// The work that one operation on areas may take.
    pub(super) fn planar_work(&self) -> Work {
        Work::for_crossings(self.instances)
    }
}

/// The plane across `normal` in which `boundaries` lie. Its axes are those of the world where they
/// can be, so that coordinates keep their digits.
pub(super) fn plane_of(normal: Vec3, boundaries: &[Boundary]) -> Result<Frame> {
    let plane = Frame::from_normal(Vec3::ZERO, normal).ok_or(GeometryError::NotFinite)?;
    let first = boundaries.iter().flat_map(|boundary| &boundary.curves).next();
    let height = first.map_or(0.0, |curve| plane.local(curve.start()).z);
    Ok(Frame { origin: plane.normal() * height, ..plane })
}

pub(super) fn boundaries(loops: Vec<Vec<Curve>>) -> Vec<Boundary> {
    loops.into_iter().map(Boundary::new).collect()
}

impl Region {
    pub(super) fn outline(&self) -> Outline {
        let loops = self.filled_boundaries().map(|boundary| boundary.curves.clone()).collect();
        let rule = if self.rule == FillRule::NonZero { Rule::NonZero } else { Rule::EvenOdd };
        Outline { loops, rule }
    }

    /// Boundaries that fill by the even-odd rule what this region fills by its own. Loops that cross
    /// no other keep every digit. There are none if it fills nothing.
    pub(crate) fn even_odd_loops(&self, limits: &Limits) -> Result<Cow<'_, [Boundary]>> {
        Ok(match self.rule {
            FillRule::EvenOdd => Cow::Borrowed(&self.boundaries),
            FillRule::Outermost | FillRule::Exterior => self.filled_boundaries().cloned().collect(),
            FillRule::NonZero => {
                let plane = plane_of(self.normal, &self.boundaries)?;
                let work = &mut limits.planar_work();
                boundaries(planar::even_odd_loops(plane, &self.outline(), work)?).into()
            }
        })
    }

    /// The ends of each line of its pattern, which are equal for a dot; none for another fill. More
    /// than [`Limits::instances`] are an error of the kind [`ErrorKind::Limit`], which comes quickly.
    pub(crate) fn pattern_lines(&self, limits: &Limits) -> Result<Vec<[Vec3; 2]>> {
        let Fill::Pattern(pattern) = &self.fill else { return Ok(Vec::new()) };
        let too_dense = || {
            let reason = format!("more than {} lines in the pattern of a hatch", limits.instances);
            Error::new(ErrorKind::Limit, reason).advising(MORE_WORK)
        };
        let plane = plane_of(self.normal, &self.boundaries)?;
        let outline = self.outline();
        let mut rulings = Vec::with_capacity(pattern.lines.len());
        let mut count: usize = 0;
        for line in &pattern.lines {
            let origin = line.origin - plane.normal() * plane.local(line.origin).z;
            let frame = Frame::from_axes(origin, plane.normal(), line.direction)
                .ok_or(GeometryError::Degenerate("the lines of its pattern leave its plane"))?;
            let step = Vec2::new(line.step.dot(frame.x), line.step.dot(frame.y));
            let ruling = Ruling::new(Family { frame, step, dashes: &line.dashes }, &outline)?;
            count = count.saturating_add(ruling.cost());
            if count > limits.instances {
                return Err(too_dense());
            }
            rulings.push(ruling);
        }
        let mut lines = Vec::new();
        for ruling in rulings {
            lines.extend(ruling.dashes(limits.instances - lines.len()).ok_or_else(too_dense)?);
        }
        Ok(lines)
    }
}

impl Path {
    /// How the path looks with its widths. The sides of tapered arcs are fitted within `tolerance`.
    pub(crate) fn band(&self, tolerance: f64, limits: &Limits) -> Result<Band> {
        let normal = self.normal();
        let widths = self.widths.iter().copied().chain(std::iter::repeat([0.0; 2]));
        let segments: Vec<(&Curve, [f64; 2])> = self.curves.iter().zip(widths).collect();
        let band = planar::band(&segments, self.closed, normal, tolerance, limits.pieces)?;
        let loops = boundaries(band.outline.loops);
        let region = (!loops.is_empty())
            .then(|| Region { rule: FillRule::NonZero, ..Region::new(Role::Trace, normal, loops) });
        let is_thin = |segment: &(&Curve, [f64; 2])| segment.1 == [0.0; 2];
        let runs =
            segments.chunk_by(|a, b| is_thin(a) == is_thin(b)).filter(|run| is_thin(&run[0]));
        let thin = runs.map(|run| {
            let curves = run.iter().map(|segment| segment.0.clone()).collect();
            Path::new(curves, self.closed && run.len() == segments.len())
        });
        Ok(Band { region, thin: thin.collect(), deviation: band.deviation })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Affine, CircularArc};
    use crate::model::{Clip, Nesting, Pattern, PatternLine};

    fn disc(x: f64, radius: f64) -> Boundary {
        Boundary::new(vec![CircularArc::circle(Frame::at(Vec3::X * x), radius).into()])
    }

    fn hatch(boundaries: Vec<Boundary>) -> Region {
        Region::new(Role::Hatch, Vec3::Z, boundaries)
    }

    #[test]
    fn each_rule_gives_its_even_odd_loops() {
        let mut region = hatch(vec![disc(0.0, 5.0), disc(0.0, 2.0)]);
        region.boundaries[1].nesting = Nesting::Island;
        for (rule, count) in
            [(FillRule::EvenOdd, 2), (FillRule::NonZero, 1), (FillRule::Exterior, 1)]
        {
            region.rule = rule;
            let loops = region.even_odd_loops(&Limits::default()).unwrap();
            assert_eq!(*loops, region.boundaries[..count]);
        }
    }

    #[test]
    fn a_pattern_follows_its_region_into_any_plane_and_is_bounded() {
        let ruled = |spacing: f64| {
            let line = PatternLine::new(Vec3::Y * 3.0, Vec3::X, Vec3::Y * spacing);
            Region {
                fill: Fill::Pattern(Pattern::new("", vec![line])),
                ..hatch(vec![disc(0.0, 5.0)])
            }
        };
        let map = Affine::from_translation(Vec3::Z * 7.0) * Affine::from_rotation_x(2.0);
        let mut region = ruled(9.0);
        region.transform(&map);
        let lines = region.pattern_lines(&Limits::default()).unwrap();
        assert_eq!(lines.len(), 1);
        for (found, x) in lines[0].into_iter().zip([-4.0, 4.0]) {
            assert!(found.distance(map.transform_point3(Vec3::new(x, 3.0, 0.0))) < 1e-13);
        }
        let error = ruled(1e-6).pattern_lines(&Limits::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }

    #[test]
    fn the_union_of_two_discs_is_two_arcs() {
        let discs = [-3.0, 3.0].map(|x| hatch(vec![disc(x, 5.0)]));
        let clip = Clip::union(&discs, &Limits::default()).unwrap();
        let [outline] = &clip.boundaries[..] else { panic!("{clip:?}") };
        assert_eq!(outline.curves.iter().map(Curve::kind).collect::<Vec<_>>(), ["arc"; 2]);
        assert!(outline.curves[0].start().abs().distance(Vec3::Y * 4.0) < 1e-13);
    }
}
