//! A union-find structure with parity, for orienting faces.
//!
//! Each member stores whether it is opposite to its parent, so the parity along the path to the
//! root tells whether two members of a set agree. Union by size keeps those paths logarithmic.

/// The numbers up to a count, in sets.
#[derive(Clone)]
pub(crate) struct ParityUnionFind {
    /// For each number, its parent and whether it is opposite to that.
    parents: Vec<(usize, bool)>,
    /// For each root, the size of its set.
    sizes: Vec<usize>,
}

impl ParityUnionFind {
    /// Each number in a set of its own.
    pub(crate) fn new(count: usize) -> ParityUnionFind {
        let parents = (0..count).map(|member| (member, false)).collect();
        ParityUnionFind { parents, sizes: vec![1; count] }
    }

    /// The root of a member's set, and whether the member is opposite to it.
    pub(crate) fn find(&self, mut member: usize) -> (usize, bool) {
        let mut is_opposite = false;
        while self.parents[member].0 != member {
            is_opposite ^= self.parents[member].1;
            member = self.parents[member].0;
        }
        (member, is_opposite)
    }

    /// Joins the sets of two members. If they are in one set already, what it says holds.
    pub(crate) fn join(&mut self, one: usize, other: usize, are_opposite: bool) {
        let (one, first_parity) = self.find(one);
        let (other, second_parity) = self.find(other);
        if one != other {
            let [small, large] =
                if self.sizes[one] < self.sizes[other] { [one, other] } else { [other, one] };
            self.parents[small] = (large, first_parity ^ second_parity ^ are_opposite);
            self.sizes[large] += self.sizes[small];
        }
    }
}
