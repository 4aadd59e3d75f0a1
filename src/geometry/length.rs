//! The length of a curve: in closed form for lines and circular arcs, and else as the integral of
//! its speed.

use super::Curve;
use super::quadrature::integrate_between;
use super::tolerance::ARITHMETIC_ROUNDING;

/// A panel is halved until it is this good, as a share of the whole length.
const ACCURACY: f64 = 1e-9;
/// Large weights crowd a whole leg of the control polygon into so short a range that no node sees
/// it. So the integral starts with panels that shrink by this factor towards each knot.
const GRADING: f64 = 8.0;

impl Curve {
    /// The length, to about nine digits; infinite if the curve runs through infinity.
    pub(crate) fn length(&self) -> f64 {
        match self {
            Curve::Line(line) => line.length(),
            Curve::Arc(arc) => arc.radius() * arc.sweep(),
            Curve::Nurbs(nurbs) if nurbs.points().iter().any(|point| point.weight <= 0.0) => {
                let positive = nurbs.with_positive_weights();
                positive.map_or(f64::INFINITY, |nurbs| Curve::from(nurbs).integrated_speed())
            }
            _ => self.integrated_speed(),
        }
    }

    fn integrated_speed(&self) -> f64 {
        let speed = |t: f64| self.point_and_velocity(t)[1].length();
        integrate_between(&self.graded_breaks(), speed, ACCURACY, 0.0).value
    }

    fn graded_breaks(&self) -> Vec<f64> {
        let mut breaks = self.breaks();
        let Curve::Nurbs(nurbs) = self else { return breaks };
        let weights = || nurbs.points().iter().map(|point| point.weight);
        let narrowest = weights().fold(f64::INFINITY, f64::min) / weights().fold(0.0, f64::max);
        let mut share = 1.0 / GRADING;
        let mut added = Vec::new();
        while share > narrowest.max(ARITHMETIC_ROUNDING) {
            for span in breaks.windows(2) {
                let step = (span[1] - span[0]) * share;
                added.extend([span[0] + step, span[1] - step]);
            }
            share /= GRADING;
        }
        breaks.append(&mut added);
        breaks.sort_by(f64::total_cmp);
        breaks
    }
}
