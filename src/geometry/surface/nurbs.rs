//! Rational B-spline surfaces.
//!
//! A tensor-product surface is a curve of curves. So evaluation runs de Boor's algorithm on
//! homogeneous points, first along `v` and then along `u`. Derivatives come more cheaply from the
//! basis functions and the quotient rule (Piegl and Tiller, sections 4.4 and 4.5). Likewise knot insertion and trimming treat
//! each row or column of the control net as a NURBS curve, here called a net curve.

use smallvec::{SmallVec, smallvec};

use crate::geometry::bezier::Polygon;
use crate::geometry::nurbs::{basis, weigh};
use crate::geometry::tolerance::INPUT_TOLERANCE;
use crate::geometry::{Affine, ControlPoint, GeometryError, Nurbs, Vec2, Vec3, Vec4, project};

/// A surface whose weights are not positive after so many rounds of knot insertion is taken to run
/// through infinity.
const MAX_ROUNDS: usize = 12;
/// So is one that has grown to so many control points by then.
const MAX_POINTS: usize = 100_000;
/// Two borders are compared at these shares. The middle comes first, since the ends may be poles.
const CLOSURE_PROBES: [f64; 5] = [0.5, 0.0, 0.23, 0.81, 1.0];

/// A rational tensor-product B-spline surface. Pairs hold the value for `u`, then for `v`.
///
/// ```
/// use nurbex::geometry::{NurbsSurface, Vec2, Vec3};
///
/// // A bilinear patch with one corner raised.
/// let corners = [Vec3::ZERO, Vec3::Y, Vec3::X, Vec3::ONE];
/// let knots = [vec![0.0, 0.0, 1.0, 1.0], vec![0.0, 0.0, 1.0, 1.0]];
/// let saddle = NurbsSurface::from_weights([1, 1], [2, 2], &corners, &[], knots).unwrap();
/// assert_eq!(saddle.point(Vec2::new(1.0, 0.0)), Vec3::X);
/// assert_eq!(saddle.point(Vec2::new(0.5, 0.5)), Vec3::new(0.5, 0.5, 0.25));
/// assert!(!saddle.is_rational());
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct NurbsSurface {
    degrees: [usize; 2],
    counts: [usize; 2],
    points: Vec<ControlPoint>,
    knots: [Vec<f64>; 2],
}

impl NurbsSurface {
    /// The surface on a net of `counts[0]` rows of `counts[1]` points: `v` runs fastest. Each
    /// direction needs a degree and knots as for [`Nurbs::new`].
    pub fn new(
        degrees: [usize; 2],
        counts: [usize; 2],
        points: Vec<ControlPoint>,
        knots: [Vec<f64>; 2],
    ) -> Result<NurbsSurface, GeometryError> {
        for axis in 0..2 {
            basis::check(degrees[axis], counts[axis], &knots[axis])?;
        }
        let expected = counts[0].saturating_mul(counts[1]);
        if points.len() != expected {
            return Err(GeometryError::PointCount { expected, found: points.len() });
        }
        if !points.iter().all(|p| p.point.is_finite() && p.weight.is_finite()) {
            return Err(GeometryError::NotFinite);
        }
        Ok(NurbsSurface { degrees, counts, points, knots })
    }

    /// [`NurbsSurface::new`] from plain points and their weights; none mean a polynomial surface.
    pub fn from_weights(
        degrees: [usize; 2],
        counts: [usize; 2],
        points: &[Vec3],
        weights: &[f64],
        knots: [Vec<f64>; 2],
    ) -> Result<NurbsSurface, GeometryError> {
        NurbsSurface::new(degrees, counts, weigh(points, weights)?, knots)
    }

    /// The degrees.
    pub fn degrees(&self) -> [usize; 2] {
        self.degrees
    }

    /// The numbers of control points.
    pub fn counts(&self) -> [usize; 2] {
        self.counts
    }

    /// The control points, `v` running fastest.
    pub fn points(&self) -> &[ControlPoint] {
        &self.points
    }

    /// The knots of `u` (axis 0) or of `v` (axis 1).
    ///
    /// # Panics
    ///
    /// If `axis` is above 1.
    pub fn knots(&self, axis: usize) -> &[f64] {
        &self.knots[axis]
    }

    /// The distinct knots within the domain of `u` (axis 0) or of `v` (axis 1).
    ///
    /// # Panics
    ///
    /// If `axis` is above 1.
    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        basis::breaks(self.degrees[axis], &self.knots[axis])
    }

    /// The parameter ranges.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        [0, 1]
            .map(|axis| [self.knots[axis][self.degrees[axis]], self.knots[axis][self.counts[axis]]])
    }

    /// Whether some weight is not 1.
    pub fn is_rational(&self) -> bool {
        self.points.iter().any(|point| point.weight != 1.0)
    }

    /// The point at `uv`.
    pub fn point(&self, uv: Vec2) -> Vec3 {
        let [p, q] = self.degrees;
        let [i, j] = self.spans(uv);
        let row = |row: usize| {
            let points = &self.points[row * self.counts[1] + j - q..][..=q];
            let mut level: Polygon = points.iter().map(ControlPoint::homogeneous).collect();
            let [value] = basis::derivatives(&mut level, &self.knots[1], j, uv.y);
            value
        };
        let mut values: Polygon = (i - p..=i).map(row).collect();
        let [h] = basis::derivatives(&mut values, &self.knots[0], i, uv.x);
        project(h)
    }

    /// The point at `uv` and the derivatives by `u` and by `v`.
    pub fn partials(&self, uv: Vec2) -> [Vec3; 3] {
        let [p, q] = self.degrees;
        let [i, j] = self.spans(uv);
        let mut functions: SmallVec<[[f64; 2]; 16]> = smallvec![[0.0; 2]; p + q + 2];
        let (along_u, along_v) = functions.split_at_mut(p + 1);
        basis::functions(along_u, &self.knots[0], i, uv.x);
        basis::functions(along_v, &self.knots[1], j, uv.y);
        // The slopes sum to zero, so they may weigh differences. Then equal points, as at a pole,
        // have no slope at all, and a patch far from the origin keeps its digits.
        let row_at = |row: usize| {
            let points = &self.points[(i - p + row) * self.counts[1] + j - q..][..=q];
            let first = points[0].homogeneous();
            let terms = points.iter().map(ControlPoint::homogeneous).zip(&*along_v);
            terms.fold([Vec4::ZERO; 2], |[sum, rate], (point, [value, slope])| {
                [sum + point * *value, rate + (point - first) * *slope]
            })
        };
        let [first, rate] = row_at(0);
        let mut h = first * along_u[0][0];
        let mut du = Vec4::ZERO;
        let mut dv = rate * along_u[0][0];
        for (row, &[value, slope]) in along_u.iter().enumerate().skip(1) {
            let [point, rate] = row_at(row);
            h += point * value;
            du += (point - first) * slope;
            dv += rate * value;
        }
        let point = project(h);
        let quotient = |d: Vec4| (d.truncate() - point * d.w) / h.w;
        [point, quotient(du), quotient(dv)]
    }

    /// The knot spans that hold `uv`.
    fn spans(&self, uv: Vec2) -> [usize; 2] {
        [0, 1].map(|axis| basis::span(self.degrees[axis], &self.knots[axis], uv[axis]))
    }

    /// The rows or columns of the control net that run along `axis`, as curves.
    pub(crate) fn net_curves(&self, axis: usize) -> impl Iterator<Item = Nurbs> + '_ {
        let strides = [self.counts[1], 1];
        (0..self.counts[1 - axis]).map(move |across| {
            let at = |along: usize| self.points[along * strides[axis] + across * strides[1 - axis]];
            let points = (0..self.counts[axis]).map(at).collect();
            Nurbs::from_parts(self.degrees[axis], points, self.knots[axis].clone())
        })
    }

    /// The surface whose net curves along `axis` are `curves`, which share their degree and knots.
    pub(crate) fn from_net_curves(
        axis: usize,
        curves: &[Nurbs],
        degree_across: usize,
        knots_across: Vec<f64>,
    ) -> Result<NurbsSurface, GeometryError> {
        let first = curves.first().ok_or(GeometryError::EmptyRange)?;
        if curves.iter().any(|curve| curve.knots() != first.knots()) {
            return Err(GeometryError::Degenerate(
                "the lines of a surface's net do not share their knots",
            ));
        }
        let surface = NurbsSurface::new(
            [degree_across, first.degree()],
            [curves.len(), first.points().len()],
            curves.iter().flat_map(|curve| curve.points()).copied().collect(),
            [knots_across, first.knots().to_vec()],
        )?;
        Ok(if axis == 1 { surface } else { surface.transposed() })
    }

    /// The surface with `change` applied to each net curve along `axis`. The changed curves must
    /// still share their knots.
    pub(crate) fn map_net_curves(
        &self,
        axis: usize,
        change: impl Fn(Nurbs) -> Result<Nurbs, GeometryError>,
    ) -> Result<NurbsSurface, GeometryError> {
        let curves: Vec<Nurbs> = self.net_curves(axis).map(change).collect::<Result<_, _>>()?;
        NurbsSurface::from_net_curves(
            axis,
            &curves,
            self.degrees[1 - axis],
            self.knots[1 - axis].clone(),
        )
    }

    /// The same surface with `u` and `v` exchanged, which turns its normal round.
    pub(crate) fn transposed(&self) -> NurbsSurface {
        let [rows, columns] = self.counts;
        NurbsSurface {
            degrees: [self.degrees[1], self.degrees[0]],
            counts: [columns, rows],
            points: (0..rows * columns)
                .map(|k| self.points[k % rows * columns + k / rows])
                .collect(),
            knots: [self.knots[1].clone(), self.knots[0].clone()],
        }
    }

    /// The curve along `axis` on which the other parameter is `across`.
    pub(crate) fn iso_curve(&self, axis: usize, across: f64) -> Nurbs {
        let points = self.net_curves(1 - axis).map(|curve| curve.control_point_at(across));
        Nurbs::from_parts(self.degrees[axis], points.collect(), self.knots[axis].clone())
    }

    /// The part within the given ranges, on clamped knots and with the same parameters. Fails if
    /// a range leaves nothing of the domain.
    ///
    /// ```
    /// use nurbex::geometry::{Frame, Surface, Vec2};
    ///
    /// let ball = Surface::Sphere { frame: Frame::XY, radius: 1.0 };
    /// let whole = ball.to_nurbs(ball.domain()).unwrap();
    /// let part = whole.trimmed([[1.0, 2.0], [0.0, 0.5]]).unwrap();
    /// assert_eq!(part.domain(), [[1.0, 2.0], [0.0, 0.5]]);
    /// let uv = Vec2::new(1.3, 0.2);
    /// assert!(part.point(uv).distance(whole.point(uv)) < 1e-12);
    /// ```
    pub fn trimmed(&self, [u, v]: [[f64; 2]; 2]) -> Result<NurbsSurface, GeometryError> {
        self.map_net_curves(0, |curve| curve.trimmed(u[0], u[1]))?
            .map_net_curves(1, |curve| curve.trimmed(v[0], v[1]))
    }

    /// Whether CAD programs take the surface as it is; see [`Nurbs::is_exchangeable`].
    pub fn is_exchangeable(&self) -> bool {
        self.points.iter().all(|point| point.weight > 0.0)
            && (0..2).all(|axis| self.net_curves(axis).take(1).all(|curve| curve.is_exchangeable()))
    }

    /// The same surface in the form that CAD programs take. Knot insertion makes the weights
    /// positive. Fails if it is torn along a knot or runs through infinity.
    pub fn exchangeable(&self) -> Result<NurbsSurface, GeometryError> {
        let mut surface = self.trimmed(self.domain())?;
        if surface.points[0].weight < 0.0 {
            surface.points.iter_mut().for_each(|point| *point = point.scaled(-1.0));
        }
        // Each round quarters the distance from the weights to the weight function.
        for round in 0.. {
            if surface.points.iter().all(|point| point.weight > 0.0) {
                break;
            }
            if round == MAX_ROUNDS || surface.points.len() > MAX_POINTS {
                return Err(GeometryError::Degenerate("the surface runs through infinity"));
            }
            let breaks = surface.breaks(round % 2);
            surface = surface.map_net_curves(round % 2, |curve| {
                breaks
                    .windows(2)
                    .try_fold(curve, |curve, span| curve.with_knot((span[0] + span[1]) / 2.0))
            })?;
        }
        let whole = |curve: Nurbs| {
            let mut pieces = curve.exchangeable()?;
            let torn = GeometryError::Degenerate("the surface is torn along a knot");
            pieces.pop().filter(|_| pieces.is_empty()).ok_or(torn)
        };
        surface.map_net_curves(0, whole)?.map_net_curves(1, whole)
    }

    /// Whether the two ends of `axis` meet within `tolerance`, around something wider than that.
    ///
    /// # Panics
    ///
    /// If `axis` is above 1.
    pub fn is_closed(&self, axis: usize, tolerance: f64) -> bool {
        let domain = self.domain();
        let at = |along: f64, across: f64| {
            let mut uv = Vec2::ZERO;
            uv[axis] = domain[axis][0] * (1.0 - along) + domain[axis][1] * along;
            uv[1 - axis] = domain[1 - axis][0] * (1.0 - across) + domain[1 - axis][1] * across;
            self.point(uv)
        };
        CLOSURE_PROBES.iter().all(|&s| at(0.0, s).distance(at(1.0, s)) <= tolerance)
            && at(0.0, 0.5).distance(at(0.5, 0.5)) > tolerance
    }

    /// Whether the first and the last control points along `axis` are the same to nine digits, as
    /// those of a periodic surface are once it is clamped. Open CASCADE supplies a missing seam
    /// only on a surface that is flagged as closed.
    pub(crate) fn ends_meet(&self, axis: usize) -> bool {
        let strides = [self.counts[1], 1];
        let last = (self.counts[axis] - 1) * strides[axis];
        let middle = self.counts[axis] / 2 * strides[axis];
        let firsts = || (0..self.counts[1 - axis]).map(|across| across * strides[1 - axis]);
        let widest = |offset: usize| {
            firsts()
                .map(|first| self.points[first].point.distance(self.points[first + offset].point))
                .fold(0.0, f64::max)
        };
        widest(last) < INPUT_TOLERANCE * widest(middle)
    }

    /// The image under `map`, with the same weights and knots.
    pub fn transformed(&self, map: &Affine) -> NurbsSurface {
        let points = self.points.iter().map(|point| point.transformed(map)).collect();
        NurbsSurface {
            degrees: self.degrees,
            counts: self.counts,
            points,
            knots: self.knots.clone(),
        }
    }
}
