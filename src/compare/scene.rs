//! The point of a geometry that is nearest to a given one.
//!
//! An R-tree hands out pieces and tiles, the nearest box first, until no box can hold a nearer point.
//! A tile starts a descent on its surface, and the foot counts if it lies within the face. If none
//! does, the nearest point of that face is on one of its edges, which are in the tree as pieces.

use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use smallvec::SmallVec;

use super::geometry::Geometry;
use super::piece::{self, Role, hull};
use super::search::Goal;
use super::sheet::{Sheet, Tile};
use crate::geometry::{Bounds, Vec2, Vec3};
use crate::model::{Cause, Report};
use crate::parallel;

/// So many faces are worth a thread's while.
const FACES_PER_CHUNK: usize = 16;
/// A box beyond this many millimetres belongs to a surface that runs through infinity.
const MAX_COORDINATE: f64 = 1e70;
/// An edge belongs to a face only if it lies within so many times the face's widest gap from it.
const EDGE_GAP_MARGIN: f64 = 2.0;
/// So many pieces on each side of a hint are tried before the tree.
const NEIGHBOURS: usize = 8;

/// What a point is measured against.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Against {
    /// Curves, points and edges.
    Wires,
    /// Faces with their edges, and triangles.
    Sheets,
    /// The edges of faces alone.
    Edges,
}

/// A place on a piece or a sheet, each known by its index.
#[derive(Clone, Copy, Debug)]
pub(super) enum Site {
    Piece(usize, f64),
    Sheet(usize, Vec2),
}

/// A point of a scene, and its distance from the one that was asked about.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub(super) distance: f64,
    pub(super) point: Vec3,
    pub(super) site: Site,
}

/// How hard to look for the nearest point.
#[derive(Clone, Copy)]
pub(super) struct Query {
    pub(super) against: Against,
    /// Any point this near will do.
    pub(super) enough: f64,
    /// Nothing further than this is of use.
    pub(super) limit: f64,
    /// Where to look first.
    pub(super) hint: Option<Site>,
    /// Whether each piece is searched for its global minimum, which takes longer.
    pub(super) is_exact: bool,
}

impl Query {
    /// A quick search without a limit.
    pub(super) fn new(against: Against, enough: f64, hint: Option<Site>) -> Query {
        Query { against, enough, limit: f64::INFINITY, hint, is_exact: false }
    }
}

#[derive(Clone, Copy)]
enum Element {
    Piece(u32),
    Tile(u32),
}

type Entry = GeomWithData<Rectangle<[f64; 3]>, Element>;

/// A geometry that is ready to be searched.
pub(super) struct Scene<'a> {
    pub(super) geometry: &'a Geometry,
    /// The faces, then the triangles.
    pub(super) sheets: Vec<Sheet<'a>>,
    /// In the order of their sheets.
    pub(super) tiles: Vec<Tile>,
    /// Every piece. It is built only if something is measured against it.
    wires: OnceLock<RTree<Entry>>,
    /// The tiles and the edges.
    surfaces: RTree<Entry>,
    resolution: f64,
}

impl<'a> Scene<'a> {
    /// Notes the faces that cannot be compared.
    pub(super) fn new(geometry: &'a Geometry, goal: Goal, report: &mut Report) -> Scene<'a> {
        let accuracy = geometry.accuracy();
        let resolution = goal.resolution();
        let indices: Vec<usize> = (0..geometry.faces.len()).collect();
        let faces = parallel::map(&indices, FACES_PER_CHUNK, |&index| {
            let sheet = Sheet::face(&geometry.faces[index], &accuracy, resolution);
            let tiles = sheet.tiles(index, goal.slack);
            (sheet, tiles)
        });
        let mut sheets = Vec::new();
        let mut tiles = Vec::new();
        for ((sheet, own), face) in faces.into_iter().zip(&geometry.faces) {
            let is_finite = |tile: &Tile| {
                let corners = [tile.bounds.min, tile.bounds.max];
                corners.iter().all(|corner| corner.abs().cmplt(Vec3::splat(MAX_COORDINATE)).all())
            };
            if own.is_empty() || !own.iter().all(is_finite) {
                let message = "not compared but for its edges: a face that encloses nothing finite";
                report.warn(Cause::Unmeasured, face.place, message);
                sheets.push(Sheet::Empty);
            } else {
                sheets.push(sheet);
                tiles.extend(own);
            }
        }
        for (corners, place) in &geometry.triangles {
            let sheet = Sheet::Triangle(corners, *place);
            tiles.extend(sheet.tiles(sheets.len(), goal.slack));
            sheets.push(sheet);
        }
        let of_tiles =
            tiles.iter().zip(0..).map(|(tile, index)| entry(tile.bounds, Element::Tile(index)));
        let edges = piece_entries(geometry, |role| role == Role::Edge);
        let surfaces = RTree::bulk_load(of_tiles.chain(edges).collect());
        Scene { geometry, sheets, tiles, wires: Default::default(), surfaces, resolution }
    }

    /// Whether it has anything to measure a point against in that way.
    pub(super) fn has(&self, against: Against) -> bool {
        match against {
            Against::Wires => !self.geometry.pieces.is_empty(),
            Against::Sheets | Against::Edges => self.surfaces.size() > 0,
        }
    }

    /// The nearest point to `target`; `None` if there is nothing to measure against.
    pub(super) fn nearest(&self, target: Vec3, query: Query) -> Option<Foot> {
        let mut finder = Finder {
            scene: self,
            target,
            query,
            best: None,
            tried: SmallVec::new(),
            beside: SmallVec::new(),
        };
        match query.hint {
            Some(Site::Piece(index, _)) => finder.try_piece(index, false),
            Some(Site::Sheet(index, uv)) => finder.try_sheet(index, uv),
            None => {}
        }
        if finder.distance() <= query.enough {
            return finder.best;
        }
        if let (Against::Wires, Some(Site::Piece(index, _))) = (query.against, query.hint)
            && finder.try_neighbours(index)
        {
            return finder.best;
        }
        let tree = match query.against {
            Against::Wires => self
                .wires
                .get_or_init(|| RTree::bulk_load(piece_entries(self.geometry, |_| true).collect())),
            Against::Sheets | Against::Edges => &self.surfaces,
        };
        for (entry, squared) in tree.nearest_neighbor_iter_with_distance_2(target.to_array()) {
            if squared.sqrt() + self.resolution >= finder.distance().min(query.limit) {
                break;
            }
            match entry.data {
                Element::Piece(index) => finder.try_piece(index as usize, query.is_exact),
                Element::Tile(_) if query.against == Against::Edges => {}
                Element::Tile(index) => {
                    let Tile { sheet, range, .. } = self.tiles[index as usize];
                    finder.try_sheet(sheet, self.sheets[sheet].approach(target, range));
                }
            }
            if finder.distance() <= query.enough {
                return finder.best;
            }
        }
        finder.try_boundaries();
        finder.best
    }
}

/// The state of one search for the nearest point.
struct Finder<'s> {
    scene: &'s Scene<'s>,
    target: Vec3,
    query: Query,
    best: Option<Foot>,
    /// The sheets that need no second try.
    tried: SmallVec<[usize; 8]>,
    /// Feet that lie outside faces whose edges miss their surface.
    beside: SmallVec<[(usize, Vec2); 4]>,
}

impl Finder<'_> {
    fn distance(&self) -> f64 {
        self.best.map_or(f64::INFINITY, |foot| foot.distance)
    }

    fn offer(&mut self, point: Vec3, site: Site) {
        let distance = point.distance(self.target);
        if distance < self.distance() {
            self.best = Some(Foot { distance, point, site });
        }
    }

    fn try_piece(&mut self, index: usize, is_exact: bool) {
        let span = &self.scene.geometry.pieces[index].span;
        let (t, point) = piece::nearest(span, self.target, false);
        self.offer(point, Site::Piece(index, t));
        if is_exact && span.degree() > 1 && self.distance() > self.query.enough {
            let (t, point) = piece::nearest(span, self.target, true);
            self.offer(point, Site::Piece(index, t));
        }
    }

    /// Whether a piece just before or after `index` is near enough. Those of a curve are in order.
    fn try_neighbours(&mut self, index: usize) -> bool {
        let pieces = &self.scene.geometry.pieces;
        let sides = |step: usize| [index + step, index.wrapping_sub(step)];
        (1..=NEIGHBOURS).flat_map(sides).filter(|&other| other < pieces.len()).any(|other| {
            let Bounds { min, max } = hull(&pieces[other].span);
            if self.target.distance(self.target.max(min).min(max)) <= self.query.enough {
                self.try_piece(other, false);
            }
            self.distance() <= self.query.enough
        })
    }

    fn try_sheet(&mut self, index: usize, hint: Vec2) {
        let sheet = &self.scene.sheets[index];
        if let Sheet::Face(_) = sheet
            && sheet.has_closed_form()
        {
            if self.tried.contains(&index) {
                return;
            }
            self.tried.push(index);
        }
        let uv = sheet.foot(self.target, hint);
        let point = sheet.point(uv);
        if point.distance(self.target) >= self.distance() {
            return;
        }
        match (sheet.find(uv), sheet) {
            (Some(uv), _) => self.offer(point, Site::Sheet(index, uv)),
            (None, Sheet::Face(face)) if face.edge_gap > self.scene.resolution => {
                self.beside.push((index, uv));
            }
            (None, _) => {}
        }
    }

    /// Where an edge misses the surface of its face, the face ends beside it, and may be nearer.
    fn try_boundaries(&mut self) {
        let Some(Foot { point: on_edge, site: Site::Piece(..), .. }) = self.best else { return };
        for (index, hint) in std::mem::take(&mut self.beside) {
            let sheet = &self.scene.sheets[index];
            let uv = sheet.foot(on_edge, hint);
            let point = sheet.point(uv);
            if matches!(sheet, Sheet::Face(face) if point.distance(on_edge) <= EDGE_GAP_MARGIN * face.edge_gap)
            {
                self.offer(point, Site::Sheet(index, uv));
            }
        }
    }
}

fn entry(bounds: Bounds, element: Element) -> Entry {
    GeomWithData::new(Rectangle::from_corners(bounds.min.into(), bounds.max.into()), element)
}

fn piece_entries(geometry: &Geometry, is_wanted: fn(Role) -> bool) -> impl Iterator<Item = Entry> {
    let pieces =
        geometry.pieces.iter().zip(0..).filter(move |(piece, _)| is_wanted(piece.origin.role));
    pieces.map(|(piece, index)| entry(hull(&piece.span), Element::Piece(index)))
}
