//! How much the instances of a document expand to.

use super::{Document, Fill, Item, Limits, Property, Result, Shape};
use crate::geometry::Curve;

/// What an item, or a list of them, expands to.
#[derive(Clone, Copy, Default)]
struct Expansion {
    /// The levels of instances.
    depth: usize,
    /// The number of things, each at its [`Item::weight`].
    count: usize,
}

impl Expansion {
    /// `definitions` holds the expansion of each definition that `item` may place.
    fn of(item: &Item, definitions: &[Expansion]) -> Expansion {
        match item.shape.instance() {
            Some(instance) => {
                let inner = definitions[instance.definition.0 as usize];
                Expansion {
                    depth: inner.depth + 1,
                    count: inner.count.saturating_add(if let Shape::Instance(_) = item.shape {
                        1
                    } else {
                        item.weight()
                    }),
                }
            }
            None => Expansion { depth: 0, count: item.weight() },
        }
    }

    fn beside(self, other: Expansion) -> Expansion {
        let count = self.count.saturating_add(other.count);
        Expansion { depth: self.depth.max(other.depth), count }
    }
}

impl Document {
    /// Fails if instances nest too deeply or expand to too much, without expanding them.
    pub(crate) fn check_expansion(&self, limits: &Limits) -> Result<()> {
        if self.definitions.is_empty() {
            return Ok(());
        }
        let mut definitions = Vec::with_capacity(self.definitions.len());
        for definition in &self.definitions {
            let each = definition.items.iter().map(|item| Expansion::of(item, &definitions));
            definitions.push(each.fold(Expansion::default(), Expansion::beside));
        }
        let mut total = Expansion::default();
        for item in self.items.iter().filter(|item| item.shape.instance().is_some()) {
            total = total.beside(Expansion::of(item, &definitions));
            let within = limits
                .check_nesting(total.depth)
                .and_then(|()| limits.check_instances(total.count));
            within.map_err(|error| error.at(item.place))?;
        }
        Ok(())
    }
}

impl Item {
    /// The number of plain curves or faces whose memory the item takes.
    pub(crate) fn weight(&self) -> usize {
        const BYTES_TO_A_CURVE: usize = 100;
        const EDGES_TO_A_FACE: usize = 4;
        const VALUES_TO_A_CURVE: usize = 4;
        let own = match &self.shape {
            Shape::Text(text) => {
                let runs = text
                    .formatting
                    .as_ref()
                    .map_or(0, |own| own.paragraphs.len() + own.runs().count());
                let words = text
                    .attribute
                    .as_ref()
                    .map_or(0, |own| own.tag.len() + own.prompt.len() + own.default.len());
                1 + runs + (text.content.len() + words) / BYTES_TO_A_CURVE
            }
            Shape::Body(body) => {
                let edges: usize = body.edges.iter().map(|edge| bulk(&edge.curve)).sum();
                body.faces().count().max(edges / EDGES_TO_A_FACE)
            }
            Shape::Region(region) => {
                let lines =
                    if let Fill::Pattern(pattern) = &region.fill { pattern.lines.len() } else { 0 };
                lines + region.curves().map(bulk).sum::<usize>()
            }
            Shape::Mesh(mesh) => (mesh.vertices.len() + mesh.ends.len()) / VALUES_TO_A_CURVE,
            Shape::Annotation(annotation) => {
                annotation.properties.iter().map(Property::count).sum::<usize>() / VALUES_TO_A_CURVE
            }
            shape => shape.curves().iter().map(bulk).sum(),
        };
        own.max(1) + self.name.as_deref().map_or(0, str::len) / BYTES_TO_A_CURVE
    }
}

/// A long spline takes the memory of many plain curves: about one for every eight control points.
fn bulk(curve: &Curve) -> usize {
    match curve {
        Curve::Nurbs(nurbs) => 1 + nurbs.points().len() / 8,
        _ => 1,
    }
}
