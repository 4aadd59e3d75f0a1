//! Boolean operations on areas.
//!
//! The loops of all areas go into one arrangement. The unbounded cell has winding number zero for
//! each area, and crossing an edge changes it by the loops that run along that edge. A cell that is
//! reached in two ways must get the same numbers, which checks the arrangement once more.

use smallvec::SmallVec;

use super::arrangement::{Arrangement, UNBOUNDED};
use super::span::{self, Span};
use super::{Outline, PlanarError, Rule, Work};
use crate::geometry::{Curve, Frame};

/// The multiples of the tolerance that are tried in turn. Features that are about one tolerance
/// apart are clearly one, or clearly two, at another.
const TOLERANCE_FACTORS: [f64; 4] = [1.0, 13.0, 0.11, 170.0];

/// The areas around which a cell's winding number is not zero, rising, each with that number.
type Windings = SmallVec<[(usize, i32); 2]>;

/// The part of the plane that `is_inside` accepts. That is asked once for each
/// cell, with the rising numbers of the areas that hold the cell, and must refuse what is in none.
/// So `|held| held == [0, 1]` gives an intersection, `|held| !held.is_empty()` a union and
/// `|held| held == [0]` a difference.
pub(crate) fn combine(
    plane: Frame,
    areas: &[&Outline],
    is_inside: impl Fn(&[usize]) -> bool,
    work: &mut Work,
) -> Result<Combined, PlanarError> {
    let mut curves: Vec<&Curve> = Vec::new();
    let mut spans: Vec<Span> = Vec::new();
    // For each span, the numbers of its area and of its loop in that.
    let mut owners: Vec<[usize; 2]> = Vec::new();
    for (area, outline) in areas.iter().enumerate() {
        for (index, own) in outline.loops.iter().enumerate() {
            span::push_loop(&plane, own, curves.len(), &mut spans)?;
            curves.extend(own);
            owners.resize(spans.len(), [area, index]);
        }
    }
    let tolerance = span::tolerance(&plane, &spans);
    let mut attempt = |factor: f64| {
        let arrangement = Arrangement::new(plane, &curves, &spans, tolerance * factor, work)?;
        let mut inside = Vec::with_capacity(arrangement.cell_count);
        let mut is_first = true;
        for windings in windings(&arrangement, &owners, work)? {
            let holds =
                |&(area, winding): &(usize, i32)| areas[area].rule.fills(winding).then_some(area);
            let held: SmallVec<[usize; 4]> = windings.iter().filter_map(holds).collect();
            let accepted = is_inside(&held);
            is_first &= accepted == (held.first() == Some(&0));
            inside.push(accepted);
        }
        let loops = match whole_loops(&arrangement, &inside, &owners, areas) {
            Some(loops) => loops,
            None => arrangement.boundary(&inside)?,
        };
        Ok(Combined { loops, is_first })
    };
    let mut results = TOLERANCE_FACTORS.into_iter().map(&mut attempt);
    let settled = results.find(|result| !matches!(result, Err(PlanarError::Ambiguous)));
    settled.unwrap_or(Err(PlanarError::Ambiguous))
}

/// The result of a Boolean operation.
#[derive(Debug)]
pub(crate) struct Combined {
    /// Its boundary under the even-odd rule. If that is made of whole loops of the operands, they
    /// are as they were given, with any gaps.
    pub(crate) loops: Vec<Vec<Curve>>,
    /// Whether it is all of the first area and no more.
    pub(crate) is_first: bool,
}

/// Loops that fill by the even-odd rule what `outline` fills by its own.
pub(crate) fn even_odd_loops(
    plane: Frame,
    outline: &Outline,
    work: &mut Work,
) -> Result<Vec<Vec<Curve>>, PlanarError> {
    match outline.rule {
        Rule::EvenOdd => Ok(outline.loops.clone()),
        Rule::NonZero => Ok(combine(plane, &[outline], |held| !held.is_empty(), work)?.loops),
    }
}

/// The winding numbers of each cell.
fn windings(
    arrangement: &Arrangement,
    owners: &[[usize; 2]],
    work: &mut Work,
) -> Result<Vec<Windings>, PlanarError> {
    // For each cell, its edges, with 1 where the cell beyond is on the edge's left.
    let mut borders = vec![SmallVec::<[(usize, i32); 4]>::new(); arrangement.cell_count];
    for edge in 0..arrangement.edges.len() {
        let [left, right] = arrangement.cells_beside(edge);
        borders[left].push((edge, -1));
        borders[right].push((edge, 1));
    }
    let mut found: Vec<Option<Windings>> = vec![None; arrangement.cell_count];
    found[UNBOUNDED] = Some(Windings::new());
    let mut pending = vec![(UNBOUNDED, Windings::new())];
    while let Some((cell, here)) = pending.pop() {
        for &(edge, step) in &borders[cell] {
            work.spend(here.len() / 4)?;
            let mut there = here.clone();
            for &(span, sense) in &arrangement.edges[edge].uses {
                let area = owners[span][0];
                match there.binary_search_by_key(&area, |entry| entry.0) {
                    Ok(at) => there[at].1 += step * sense,
                    Err(at) => there.insert(at, (area, step * sense)),
                }
            }
            there.retain(|entry| entry.1 != 0);
            let beyond = arrangement.cells_beside(edge)[usize::from(step < 0)];
            match &found[beyond] {
                Some(known) if *known == there => {}
                Some(_) => return Err(PlanarError::Ambiguous),
                None => {
                    found[beyond] = Some(there.clone());
                    pending.push((beyond, there));
                }
            }
        }
    }
    found.into_iter().collect::<Option<_>>().ok_or(PlanarError::Ambiguous)
}

/// The loops that bound the inside, if each loop does so all along or nowhere, and alone.
fn whole_loops(
    arrangement: &Arrangement,
    inside: &[bool],
    owners: &[[usize; 2]],
    areas: &[&Outline],
) -> Option<Vec<Vec<Curve>>> {
    let mut verdicts: Vec<Vec<Option<bool>>> =
        areas.iter().map(|outline| vec![None; outline.loops.len()]).collect();
    for (index, edge) in arrangement.edges.iter().enumerate() {
        let [left, right] = arrangement.cells_beside(index);
        let bounds = inside[left] != inside[right];
        for &(span, _) in &edge.uses {
            let [area, own] = owners[span];
            if *verdicts[area][own].get_or_insert(bounds) != bounds || bounds && edge.uses.len() > 1
            {
                return None;
            }
        }
    }
    let loops = areas.iter().flat_map(|outline| &outline.loops).zip(verdicts.into_iter().flatten());
    Some(loops.filter(|(_, bounds)| *bounds == Some(true)).map(|(own, _)| own.clone()).collect())
}
