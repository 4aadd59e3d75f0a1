//! Surfaces that are planes in another spelling.

use crate::geometry::{ControlPoint, Frame, Surface, Vec2};

impl Surface {
    /// A plane with the same normal from which the whole surface lies no further than `slack`, and a
    /// bound on that distance. It goes by the control points, whose hull holds the surface.
    pub(crate) fn plane_within(&self, slack: f64) -> Option<(Frame, f64)> {
        let through_middle = || {
            let middle =
                |[low, high]: [f64; 2]| if low.is_finite() { low.midpoint(high) } else { 0.0 };
            let [point, normal] = self.point_and_normal(Vec2::from(self.domain().map(middle)));
            Frame::from_normal(point, normal)
        };
        let holding = |frame: Frame, points: &[ControlPoint]| {
            let widest = points.iter().try_fold(0.0f64, |widest, control| {
                let height = frame.local(control.point).z.abs();
                (control.weight > 0.0 && height <= slack).then_some(widest.max(height))
            });
            Some((frame, widest?))
        };
        match self {
            Surface::Plane(frame) => Some((*frame, 0.0)),
            Surface::Nurbs(net) => holding(through_middle()?, net.points()),
            Surface::Extrusion { profile, .. } => {
                holding(through_middle()?, profile.to_nurbs().points())
            }
            Surface::Revolution { profile, axis, .. } => {
                let middle = through_middle()?;
                let frame = Frame::from_normal(middle.origin, *axis * middle.normal().dot(*axis))?;
                holding(frame, profile.to_nurbs().points())
            }
            Surface::Offset { .. } => self.without_offset()?.plane_within(slack),
            _ => None,
        }
    }
}
