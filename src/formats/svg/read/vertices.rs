//! The vertices of a path, where markers stand, with the directions of the path there.

use crate::geometry::Vec2;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: Vec2,
    incoming: Option<Vec2>,
    outgoing: Option<Vec2>,
}

impl Vertex {
    /// The unit vector that halves the angle between the directions before and after the vertex.
    pub(super) fn direction(&self) -> Vec2 {
        match [self.incoming, self.outgoing].map(|side| side.and_then(Vec2::try_normalize)) {
            // Where the path turns right back, browsers take the mean of the two angles.
            [Some(before), Some(after)] => (before + after)
                .try_normalize()
                .unwrap_or_else(|| Vec2::from_angle(before.to_angle().midpoint(after.to_angle()))),
            [before, after] => before.or(after).unwrap_or(Vec2::X),
        }
    }
}

/// Collects the vertices of a path, one drawing command at a time.
#[derive(Default)]
pub(super) struct Vertices {
    pub(super) all: Vec<Vertex>,
    /// The index of the first vertex of the subpath.
    start: usize,
}

impl Vertices {
    pub(super) fn begin(&mut self, point: Vec2) {
        self.start = self.all.len();
        self.all.push(Vertex { point, incoming: None, outgoing: None });
    }

    /// Adds a segment to `end`, with its directions at both ends. One of no length has none, and
    /// goes on as the segment before it ended.
    pub(super) fn add(&mut self, end: Vec2, directions: Option<[Vec2; 2]>) {
        let Some(last) = self.all.last_mut() else { return };
        let [first, incoming] = directions.map_or([last.incoming; 2], |both| both.map(Some));
        last.outgoing = first;
        // Segments of no length at the start of a subpath take the direction of this one.
        if first.is_some() {
            let earlier = self.all[self.start..].iter_mut().rev().skip(1);
            earlier
                .take_while(|vertex| vertex.outgoing.is_none())
                .for_each(|vertex| vertex.outgoing = first);
        }
        self.all.push(Vertex { point: end, incoming, outgoing: None });
    }

    /// Joins the last vertex to the first of its subpath.
    pub(super) fn close(&mut self) {
        if let Some([first, .., last]) = self.all.get_mut(self.start..) {
            first.incoming = last.incoming;
            last.outgoing = first.outgoing;
            self.start = self.all.len() - 1;
        }
    }
}
