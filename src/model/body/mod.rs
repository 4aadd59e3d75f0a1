//! Boundary representation: faces that share edges and vertices.

mod bulge;
mod edit;
mod outline;
mod trimmed;

pub(super) use self::bulge::add_bulges;
pub(crate) use self::trimmed::Trimmed;
use super::{Accuracy, Color, Place};
use crate::geometry::{Affine, Curve, GeometryError, Surface, Vec3};

/// A solid, or shells that enclose nothing.
///
/// Its parts name each other by index. [`Body::validate`] checks that the indices hold.
///
/// ```
/// use nurbex::model::Shape;
///
/// let (plate, _) = nurbex::read("samples/plate.step", &Default::default())?;
/// let Shape::Body(body) = &plate.items[0].shape else { panic!("the plate is a body") };
/// assert!(body.solid && body.edge_uses().iter().all(|&uses| uses == 2));
/// assert!(body.faces().any(|face| face.surface.kind() == "cylinder"));
/// # Ok::<(), nurbex::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// The points at which edges meet.
    pub vertices: Vec<Vec3>,
    /// Each edge once, however many faces use it.
    pub edges: Vec<Edge>,
    /// Of a solid: the outer shell, then its voids.
    pub shells: Vec<Shell>,
    /// Whether the shells enclose material. Every face of a solid then looks away from it.
    pub solid: bool,
}

/// A curve between two vertices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// Trimmed to the vertices and running from the first to the second. Its ends may miss them by
    /// the source's accuracy.
    pub curve: Curve,
    /// Indices into [`Body::vertices`]; the same twice for a closed edge.
    pub vertices: [usize; 2],
    /// [`Color::ByLayer`] stands for none of its own.
    pub color: Color,
    /// Where it stands in the source.
    pub place: Place,
}

impl Edge {
    /// The edge along `curve`.
    pub fn new(curve: Curve, vertices: [usize; 2]) -> Edge {
        Edge { curve, vertices, color: Color::ByLayer, place: Place::Nowhere }
    }

    /// Some programs put an edge of no length across a pole, where only one face can use it.
    pub(crate) fn is_point(&self, accuracy: &Accuracy) -> bool {
        self.curve.bounds().diagonal() <= accuracy.resolution
    }
}

/// Connected faces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Shell {
    /// The faces.
    pub faces: Vec<Face>,
    /// Whether the shell has no free edge.
    pub closed: bool,
}

impl Shell {
    /// The shell of `faces`.
    pub fn new(faces: Vec<Face>, closed: bool) -> Shell {
        Shell { faces, closed }
    }
}

/// A bounded part of a surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face {
    /// What it lies on.
    pub surface: Surface,
    /// Whether the face looks against the surface's normal.
    pub reversed: bool,
    /// The boundaries. Seen from the side that the face looks at, it lies to their left.
    pub loops: Vec<Loop>,
    /// Whether the first loop is known to be the outer one.
    pub outer_first: bool,
    /// [`Color::ByLayer`] stands for the colour of the body.
    pub color: Color,
    /// The share of light that passes, from 0 for an opaque face to 1.
    pub transparency: f64,
    /// The name that the source gave it.
    pub name: Option<Box<str>>,
    /// Where it stands in the source.
    pub place: Place,
}

impl Face {
    /// An unnamed face that looks along its surface's normal.
    pub fn new(surface: Surface, loops: Vec<Loop>) -> Face {
        Face {
            surface,
            reversed: false,
            loops,
            outer_first: false,
            color: Color::ByLayer,
            transparency: 0.0,
            name: None,
            place: Place::Nowhere,
        }
    }

    /// The edge uses of all loops.
    pub fn coedges(&self) -> impl Iterator<Item = &Coedge> {
        self.loops.iter().flat_map(Loop::coedges)
    }

    /// [`Face::coedges`], to change them.
    pub(crate) fn coedges_mut(&mut self) -> impl Iterator<Item = &mut Coedge> {
        self.loops.iter_mut().flat_map(Loop::coedges_mut)
    }

    /// Makes the face look the other way.
    pub(crate) fn flip(&mut self) {
        self.reversed = !self.reversed;
        self.loops.iter_mut().for_each(Loop::reverse);
    }
}

/// One boundary of a face.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loop {
    /// Edges, end to end. A seam stands twice; there is no edge across a pole.
    Edges(Vec<Coedge>),
    /// An index into [`Body::vertices`], such as the apex of a cone.
    Vertex(usize),
}

impl Loop {
    /// The edge uses, in order.
    pub fn coedges(&self) -> &[Coedge] {
        match self {
            Loop::Edges(coedges) => coedges,
            Loop::Vertex(_) => &[],
        }
    }

    /// [`Loop::coedges`], to change them.
    pub(crate) fn coedges_mut(&mut self) -> &mut [Coedge] {
        match self {
            Loop::Edges(coedges) => coedges,
            Loop::Vertex(_) => &mut [],
        }
    }

    /// Makes the loop run the other way.
    pub(crate) fn reverse(&mut self) {
        if let Loop::Edges(coedges) = self {
            coedges.reverse();
            coedges.iter_mut().for_each(|coedge| coedge.reversed = !coedge.reversed);
        }
    }
}

/// One use of an edge by a loop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coedge {
    /// An index into [`Body::edges`].
    pub edge: usize,
    /// Whether the loop runs against the edge.
    pub reversed: bool,
    /// The edge in the surface's parameters, as `(u, v, 0)`. It runs the way that the edge does,
    /// whatever `reversed` says, but its own parameter need not match the edge's.
    pub pcurve: Option<Box<Curve>>,
}

impl Coedge {
    /// A use without a parameter-space curve.
    pub fn new(edge: usize, reversed: bool) -> Coedge {
        Coedge { edge, reversed, pcurve: None }
    }
}

impl Body {
    /// The faces of all shells.
    pub fn faces(&self) -> impl Iterator<Item = &Face> {
        self.shells.iter().flat_map(|shell| &shell.faces)
    }

    /// [`Body::faces`], to change them.
    pub fn faces_mut(&mut self) -> impl Iterator<Item = &mut Face> {
        self.shells.iter_mut().flat_map(|shell| &mut shell.faces)
    }

    pub(crate) fn has_edge_colors(&self) -> bool {
        self.edges.iter().any(|edge| edge.color != Color::ByLayer)
    }

    pub(crate) fn has_transparency(&self) -> bool {
        self.faces().any(|face| face.transparency != 0.0)
    }

    /// The vertices at which a use of an edge begins and ends.
    ///
    /// # Panics
    ///
    /// If `coedge` names no edge of this body.
    pub fn ends(&self, coedge: &Coedge) -> [usize; 2] {
        let [start, end] = self.edges[coedge.edge].vertices;
        if coedge.reversed { [end, start] } else { [start, end] }
    }

    /// For each edge, how often the faces use it: once for a free edge, twice in a closed shell.
    ///
    /// # Panics
    ///
    /// If a loop names no edge of this body.
    pub fn edge_uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.edges.len()];
        self.faces().flat_map(Face::coedges).for_each(|coedge| uses[coedge.edge] += 1);
        uses
    }

    /// For each edge, how many more of its uses by `faces` run along it than against it. In a sound
    /// closed shell that is zero.
    pub(crate) fn edge_balances<'a>(&self, faces: impl Iterator<Item = &'a Face>) -> Vec<i32> {
        let mut balances = vec![0; self.edges.len()];
        for coedge in faces.flat_map(Face::coedges) {
            balances[coedge.edge] += if coedge.reversed { -1 } else { 1 };
        }
        balances
    }

    /// Moves the body by `map`. Fails, and changes nothing, where [`Surface::transformed`] refuses
    /// one of its surfaces.
    pub fn transform(&mut self, map: &Affine) -> Result<(), GeometryError> {
        let surfaces: Option<Vec<_>> =
            self.faces().map(|face| face.surface.transformed(map)).collect();
        let surfaces = surfaces
            .ok_or(GeometryError::Degenerate("its placement distorts an analytic surface"))?;
        let mirrors = map.matrix3.determinant() < 0.0;
        for ((surface, factors), face) in surfaces.into_iter().zip(self.faces_mut()) {
            face.surface = surface;
            face.reversed ^= factors.x * factors.y < 0.0;
            if mirrors {
                face.flip();
            }
            let stretch = Affine::from_scale(factors.extend(1.0));
            if stretch != Affine::IDENTITY {
                for pcurve in face.coedges_mut().filter_map(|coedge| coedge.pcurve.as_deref_mut()) {
                    *pcurve = pcurve.transformed(&stretch);
                }
            }
        }
        self.vertices.iter_mut().for_each(|vertex| *vertex = map.transform_point3(*vertex));
        self.edges.iter_mut().for_each(|edge| edge.curve = edge.curve.transformed(map));
        Ok(())
    }

    /// Checks that the indices hold and that every curve and surface is sound. It does not check
    /// that loops close, or that edges lie on their faces.
    pub fn validate(&self) -> Result<(), GeometryError> {
        let dangling = Err(GeometryError::Degenerate("an index names no vertex or edge"));
        if !self.vertices.iter().all(|vertex| vertex.is_finite()) {
            return Err(GeometryError::NotFinite);
        }
        for edge in &self.edges {
            edge.curve.validate()?;
            if edge.vertices.iter().any(|&vertex| vertex >= self.vertices.len()) {
                return dangling;
            }
        }
        for face in self.faces() {
            face.surface.validate()?;
            if !(0.0..=1.0).contains(&face.transparency) {
                return Err(GeometryError::Degenerate("a transparency is not between 0 and 1"));
            }
            face.coedges()
                .filter_map(|coedge| coedge.pcurve.as_deref())
                .try_for_each(Curve::validate)?;
            let holds = |boundary: &Loop| match boundary {
                Loop::Vertex(vertex) => *vertex < self.vertices.len(),
                Loop::Edges(uses) => {
                    !uses.is_empty() && uses.iter().all(|u| u.edge < self.edges.len())
                }
            };
            if !face.loops.iter().all(holds) {
                return dangling;
            }
        }
        Ok(())
    }
}
