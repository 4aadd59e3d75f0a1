//! Separating bodies that touch. A junction is a non-manifold edge: one at which more than two
//! faces meet. Each is replaced by edges that have two.
//!
//! A patch is a set of faces that ordinary edges connect, so it belongs to one shell. The faces at
//! a junction are paired by these rules, none of which depends on the order of the faces:
//!
//! 1. A patch that comes to a junction twice, once each way, continues into itself.
//! 2. A patch with a free edge bounds no solid, and is set aside. So is one patch of each junction
//!    with an odd number of faces, such as a face that the file holds twice.
//! 3. At what is left, material and air alternate in the radial order of the faces, and the two
//!    faces around each wedge of material are a pair. Faces that lie on each other are where two
//!    bodies touch, with no air between them. Elsewhere the sign of the volume tells which wedges
//!    are material.
//!
//! The radial order is that of Weiler's radial-edge structure for non-manifold models (1988).

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edge_state::by_coordinates;
use super::radial::{HalfPlane, radial_order};
use super::volume::Cone;
use crate::geometry::Bounds;
use crate::geometry::union_find::ParityUnionFind;
use crate::model::{Accuracy, Body, Face};

/// Faces that enclose less than this share of the cube of their size are two copies of one sheet,
/// and the sign of their volume is rounding.
const SAME_SHAPE_SHARE: f64 = 1e-9;

/// One use of an edge by a face.
#[derive(Clone, Copy, PartialEq)]
struct EdgeUse {
    face: usize,
    edge: usize,
    /// Its position among the coedges of all faces.
    coedge: usize,
    reversed: bool,
}

/// The uses of a junction counter-clockwise about it, in groups whose faces lie on each other.
type RadialCycle = Vec<Vec<EdgeUse>>;

/// Leaves no edge with more than two uses. `gaps` is by edge, and grows with the edges.
pub(super) fn part_junctions(body: &mut Body, gaps: &mut Vec<f64>, accuracy: &Accuracy) {
    if body.edge_uses().iter().all(|&uses| uses <= 2) {
        return;
    }
    let mut pairing = Pairing::new(body, accuracy);
    pairing.pair_by_patches();
    pairing.pair_radially();
    let mut new_edges = FxHashMap::default();
    for uses in pairing.pair_the_rest() {
        let edge = uses[0].edge;
        new_edges.extend(uses.iter().map(|used| (used.coedge, body.edges.len())));
        body.edges.push(body.edges[edge].clone());
        gaps.push(gaps[edge]);
    }
    for (position, coedge) in body.faces_mut().flat_map(Face::coedges_mut).enumerate() {
        coedge.edge = new_edges.get(&position).copied().unwrap_or(coedge.edge);
    }
}

/// The state of pairing the uses at all junctions of a body.
struct Pairing<'a> {
    body: &'a Body,
    faces: Vec<&'a Face>,
    accuracy: &'a Accuracy,
    /// The faces by patch. Two are opposite if one must be flipped to point the way of the other.
    patches: ParityUnionFind,
    /// For each junction, the uses that are not paired yet and may bound a solid.
    junctions: Vec<Vec<EdgeUse>>,
    /// Faces of the patches that bound no solid.
    spare_faces: Vec<usize>,
    /// The uses that were taken out of the junctions, and are not paired.
    spare_uses: Vec<EdgeUse>,
    /// The uses of each new edge.
    pairs: Vec<Vec<EdgeUse>>,
}

impl<'a> Pairing<'a> {
    fn new(body: &'a Body, accuracy: &'a Accuracy) -> Pairing<'a> {
        let faces: Vec<&Face> = body.faces().collect();
        let mut by_edge = vec![Vec::new(); body.edges.len()];
        let coedges = (faces.iter().enumerate())
            .flat_map(|(index, face)| face.coedges().map(move |coedge| (index, coedge)));
        for (position, (face, coedge)) in coedges.enumerate() {
            let edge = coedge.edge;
            by_edge[edge].push(EdgeUse { face, edge, coedge: position, reversed: coedge.reversed });
        }
        let mut patches = ParityUnionFind::new(faces.len());
        let mut junctions = Vec::new();
        let mut spare_faces = Vec::new();
        for uses in by_edge {
            match uses[..] {
                [] => {}
                [lone] => spare_faces.push(lone.face),
                [one, other] => make_opposite(&mut patches, one, other),
                _ => junctions.push(uses),
            }
        }
        let midpoint = |uses: &[EdgeUse]| body.edges[uses[0].edge].curve.point_at_share(0.5);
        junctions.sort_by(|a, b| by_coordinates(midpoint(a), midpoint(b)));
        Pairing {
            body,
            faces,
            accuracy,
            patches,
            junctions,
            spare_faces,
            spare_uses: Vec::new(),
            pairs: Vec::new(),
        }
    }

    /// The root face of the patch that holds `face`.
    fn patch(&self, face: usize) -> usize {
        self.patches.find(face).0
    }

    /// Gives two uses an edge of their own, which joins their patches.
    fn pair(&mut self, one: EdgeUse, other: EdgeUse) {
        make_opposite(&mut self.patches, one, other);
        self.pairs.push(vec![one, other]);
    }

    /// Applies the first two rules for as long as they change anything.
    fn pair_by_patches(&mut self) {
        let waiting = |pairing: &Pairing<'_>| pairing.junctions.iter().map(Vec::len).sum::<usize>();
        loop {
            let before = waiting(self);
            let spare: FxHashSet<usize> =
                self.spare_faces.iter().map(|&face| self.patch(face)).collect();
            for mut uses in std::mem::take(&mut self.junctions) {
                self.continue_patches(&mut uses);
                let patches = &self.patches;
                let is_spare = |used: &mut EdgeUse| spare.contains(&patches.find(used.face).0);
                self.spare_uses.extend(uses.extract_if(.., is_spare));
                match uses[..] {
                    [] => {}
                    [lone] => {
                        self.spare_faces.push(lone.face);
                        self.spare_uses.push(lone);
                    }
                    [one, other] => self.pair(one, other),
                    _ => self.junctions.push(uses),
                }
            }
            if waiting(self) == before && !self.set_aside_odd_patches() {
                return;
            }
        }
    }

    /// Pairs, and takes out of `uses`, those of each patch that has one use each way.
    fn continue_patches(&mut self, uses: &mut Vec<EdgeUse>) {
        let patches = &self.patches;
        uses.sort_by_key(|used| patches.find(used.face).0);
        let mut rest = Vec::new();
        for own in uses.chunk_by(|a, b| patches.find(a.face).0 == patches.find(b.face).0) {
            match *own {
                [one, other] if runs_back(patches, one) != runs_back(patches, other) => {
                    self.pairs.push(own.to_vec());
                }
                _ => rest.extend_from_slice(own),
            }
        }
        *uses = rest;
    }

    /// Sets aside one patch at each odd junction, and says whether there was any. A patch that lies
    /// on another goes first, and then the smallest.
    fn set_aside_odd_patches(&mut self) -> bool {
        if self.junctions.iter().all(|uses| uses.len() % 2 == 0) {
            return false;
        }
        let mut extents: FxHashMap<usize, Bounds> = FxHashMap::default();
        for (face, cone) in self.cones(&self.patches, &self.junctions.concat()) {
            let extent = extents.entry(self.patch(face)).or_insert(Bounds::EMPTY);
            *extent = extent.union(&cone.bounds);
        }
        let extent =
            |used: &EdgeUse| extents.get(&self.patch(used.face)).copied().unwrap_or(Bounds::EMPTY);
        let mut chosen = FxHashSet::default();
        for uses in &self.junctions {
            let left: Vec<EdgeUse> =
                uses.iter().copied().filter(|u| !chosen.contains(&self.patch(u.face))).collect();
            // A junction that has lost a patch is looked at again once the first rules have run.
            if uses.len() % 2 == 1 && left.len() == uses.len() {
                let cycle = self.radial_cycle(uses).unwrap_or_default();
                let doubled: Vec<EdgeUse> =
                    cycle.into_iter().filter(|group| group.len() > 1).flatten().collect();
                let candidates = if doubled.is_empty() { left } else { doubled };
                let smallest = candidates.into_iter().min_by(|a, b| by_size(extent(a), extent(b)));
                chosen.extend(smallest.map(|used| self.patch(used.face)));
            }
        }
        self.spare_faces.extend(chosen);
        true
    }

    /// Applies the third rule.
    fn pair_radially(&mut self) {
        let mut cycles = Vec::new();
        for uses in std::mem::take(&mut self.junctions) {
            match self.radial_cycle(&uses) {
                Some(cycle) => cycles.push(cycle),
                None => self.spare_uses.extend(uses),
            }
        }
        let flips = self.flips(&cycles);
        for cycle in cycles {
            let mut ring = alternating(cycle, |used| used.reversed != flips[used.face]);
            // Material lies counter-clockwise of a face that runs back along the edge.
            while let Some(first) =
                (0..ring.len()).find(|&index| ring[index].1 && !ring[(index + 1) % ring.len()].1)
            {
                ring.rotate_left(first);
                self.pair(ring[0].0, ring[1].0);
                ring.drain(..2);
            }
            self.spare_uses.extend(ring.into_iter().map(|(used, _)| used));
        }
    }

    /// For each face at a junction, whether it must be flipped to point out of its material.
    fn flips(&self, cycles: &[RadialCycle]) -> Vec<bool> {
        let mut sides = self.patches.clone();
        // For faces that a contact beside them settles: whether they must be flipped.
        let mut settled: Vec<(usize, bool)> = Vec::new();
        let mut lone_faces = Vec::new();
        for cycle in cycles {
            // From just behind a contact, the next wedge is material.
            let contact = cycle.iter().position(|group| group.len() == 2);
            let mut previous: Option<EdgeUse> = None;
            let mut in_material = true;
            for group in cycle.iter().cycle().skip(contact.unwrap_or(0)).take(cycle.len()) {
                match group[..] {
                    [lone] => {
                        if let Some(previous) = previous {
                            make_opposite(&mut sides, previous, lone);
                        }
                        previous = Some(lone);
                        lone_faces.push(lone.face);
                        settled.extend(contact.map(|_| (lone.face, lone.reversed == in_material)));
                    }
                    [one, other] => make_opposite(&mut sides, one, other),
                    _ if group.len() % 2 == 1 => previous = None,
                    _ => {}
                }
                in_material ^= group.len() % 2 == 1;
            }
        }
        let mut evidence_by_root: FxHashMap<usize, OrientationEvidence> = FxHashMap::default();
        for (face, cone) in self.cones(&sides, &cycles.concat().concat()) {
            let (root, is_opposite) = sides.find(face);
            let evidence = evidence_by_root.entry(root).or_default();
            let sign = if is_opposite { -1.0 } else { 1.0 };
            evidence.volume += sign * cone.volume_by_loops();
            evidence.size = evidence.size.max(cone.bounds.diagonal());
            evidence.as_given += sign;
        }
        for face in lone_faces {
            evidence_by_root.entry(sides.find(face).0).or_default().meets_air = true;
        }
        for (face, is_flipped) in settled {
            let (root, is_opposite) = sides.find(face);
            evidence_by_root.entry(root).or_default().votes +=
                if is_flipped == is_opposite { 1 } else { -1 };
        }
        let flip = |face: usize| {
            let (root, is_opposite) = sides.find(face);
            is_opposite
                != evidence_by_root.get(&root).is_some_and(OrientationEvidence::points_inwards)
        };
        (0..self.faces.len()).map(flip).collect()
    }

    /// The cone of each face that shares its set with one of `uses`, from the middle of the set.
    fn cones(&self, sets: &ParityUnionFind, uses: &[EdgeUse]) -> Vec<(usize, Cone)> {
        let roots: FxHashSet<usize> = uses.iter().map(|used| sets.find(used.face).0).collect();
        let mut members: Vec<(usize, usize)> = (0..self.faces.len())
            .map(|face| (sets.find(face).0, face))
            .filter(|(root, _)| roots.contains(root))
            .collect();
        members.sort_unstable();
        let mut cones = Vec::with_capacity(members.len());
        for set in members.chunk_by(|a, b| a.0 == b.0) {
            let apex = self.body.middle(set.iter().map(|&(_, face)| self.faces[face]));
            cones.extend(set.iter().filter_map(|&(_, face)| {
                Some((face, Cone::over(self.body, self.faces[face], apex, self.accuracy)?))
            }));
        }
        cones
    }

    /// The uses of a junction in radial order. `None` if some face has no direction there.
    fn radial_cycle(&self, uses: &[EdgeUse]) -> Option<RadialCycle> {
        let half_plane = |&used: &EdgeUse| {
            let face = self.faces[used.face];
            Some((HalfPlane::of(self.body, face, used.edge, used.reversed)?, used))
        };
        uses.iter().map(half_plane).collect::<Option<_>>().map(radial_order)
    }

    /// The uses of each new edge. What was set aside is paired where that leaves no choice.
    fn pair_the_rest(mut self) -> Vec<Vec<EdgeUse>> {
        let mut spare = std::mem::take(&mut self.spare_uses);
        spare.sort_by_key(|used| (used.edge, used.coedge));
        for uses in spare.chunk_by(|a, b| a.edge == b.edge) {
            let mut uses = uses.to_vec();
            self.continue_patches(&mut uses);
            match uses[..] {
                [one, other] => self.pair(one, other),
                _ => self.pairs.extend(uses.into_iter().map(|used| vec![used])),
            }
        }
        self.pairs
    }
}

/// The evidence on whether a set of faces points outwards, once each face is oriented like the root
/// of the set.
#[derive(Default)]
struct OrientationEvidence {
    volume: f64,
    /// The diagonal of its largest face.
    size: f64,
    /// The number of faces that keep the orientation they came with, less the number that do not.
    as_given: f64,
    /// The number of adjacent contacts that say the faces point outwards, less those that say
    /// inwards.
    votes: i64,
    /// Whether one of the faces borders on air at a junction, and not on another face.
    meets_air: bool,
}

impl OrientationEvidence {
    fn points_inwards(&self) -> bool {
        if self.votes != 0 {
            self.votes < 0
        } else if self.volume.abs() <= SAME_SHAPE_SHARE * self.size.powi(3) {
            // Either face may go to either body, so each keeps the orientation that it came with.
            self.as_given < 0.0
        } else {
            // Between the touching faces of two bodies there can only be a cavity.
            (self.volume < 0.0) == self.meets_air
        }
    }
}

/// Joins the sets of two faces so that they run along their edge in opposite ways.
fn make_opposite(sets: &mut ParityUnionFind, one: EdgeUse, other: EdgeUse) {
    sets.join(one.face, other.face, one.reversed == other.reversed);
}

/// Whether a use runs against its edge, once its face is turned the way of its set's root.
fn runs_back(sets: &ParityUnionFind, used: EdgeUse) -> bool {
    used.reversed != sets.find(used.face).1
}

/// The uses around a junction, each with whether it runs against the edge. Faces that lie on each
/// other are put in the order in which the directions alternate.
fn alternating(cycle: RadialCycle, runs_back: impl Fn(EdgeUse) -> bool) -> Vec<(EdgeUse, bool)> {
    let first_lone = cycle.iter().position(|group| group.len() == 1);
    let mut ring: Vec<(EdgeUse, bool)> = Vec::new();
    for group in cycle.iter().cycle().skip(first_lone.unwrap_or(0)).take(cycle.len()) {
        let mut group: Vec<_> = group.iter().map(|&used| (used, runs_back(used))).collect();
        while !group.is_empty() {
            // Without a lone face all wedges are material, so the first face ends one.
            let last = ring.last().is_none_or(|&(_, last)| last);
            let next = group.iter().position(|&(_, back)| back != last);
            ring.push(group.remove(next.unwrap_or(0)));
        }
    }
    ring
}

/// Orders boxes by their diagonal, and then by their corners.
fn by_size(one: Bounds, other: Bounds) -> Ordering {
    (one.diagonal().total_cmp(&other.diagonal()))
        .then(by_coordinates(one.min, other.min))
        .then(by_coordinates(one.max, other.max))
}
