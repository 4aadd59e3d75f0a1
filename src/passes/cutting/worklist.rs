//! The list of items that the passes work on, with the tolerance and the report.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::budget::{Budget, Change, Provenance};
use super::entry::Entry;
use super::tally::Tally;
use crate::geometry::Curve;
use crate::model::scales::placed_units;
use crate::model::{Cause, Document, Item, Likeness, Limits, Outcome, Place, Report, Result};
use crate::parallel;
use crate::passes::Context;

/// The tolerance is shrunk by this, so that a deviation does not round past it when it is converted
/// back to millimetres.
const CONVERSION_MARGIN: f64 = 1.0 - 1e-12;
/// Recognition and fitting are slow enough that so few entries are worth handing to a thread.
const ENTRIES_PER_CHUNK: usize = 64;

/// The items of model space or of one definition.
pub(super) struct Worklist<'a> {
    pub(super) entries: Vec<Entry>,
    /// For its layers and pens.
    document: &'a Document,
    pub(super) budget: Budget,
    /// The millimetres to one of its units in model space, at the largest scale at which it is
    /// placed.
    pub(super) millimetres: f64,
    pub(super) limits: Limits,
    pub(super) report: &'a mut Report,
}

impl Worklist<'_> {
    /// Enters `changes` in the tally. Each source entity that they approximate gets a note with the
    /// whole distance that it has been moved so far.
    pub(super) fn account(
        &mut self,
        changes: &[Change],
        cause: Cause,
        reason: &'static str,
        requested: bool,
        tally: &mut Tally,
    ) {
        for entity in changes.chunk_by(|a, b| a.provenance.place == b.provenance.place) {
            entity.iter().for_each(|change| tally.measure(change.deviation * self.millimetres));
            let inexact = entity.iter().filter(|change| !change.is_exact);
            if let Some(worst) = inexact.max_by(|a, b| a.moved().moved.total_cmp(&b.moved().moved))
            {
                let Provenance { place, moved } = worst.moved();
                let note = self.report.approximated(
                    cause,
                    worst.kind,
                    place,
                    reason,
                    moved * self.millimetres,
                    requested,
                );
                if !requested {
                    note.flag("--arcs");
                }
            }
        }
    }

    /// Runs `work` on each entry, on all cores. `then` receives the results in order, together with
    /// the list, whose entries are taken out meanwhile.
    pub(super) fn change_each<T: Send>(
        &mut self,
        work: impl Fn(&mut Entry) -> Result<Option<T>> + Sync,
        mut then: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let mut entries = std::mem::take(&mut self.entries);
        let produce = |_, entries: &mut [Entry]| -> Result<Vec<T>> {
            entries.iter_mut().filter_map(|entry| work(entry).transpose()).collect()
        };
        let outcome = parallel::in_order_mut(&mut entries, ENTRIES_PER_CHUNK, produce, |made| {
            made?.into_iter().try_for_each(|made| then(self, made))
        });
        self.entries = entries;
        outcome
    }

    /// The numbers of the entries that `wanted` accepts, in one group for each [`Likeness`].
    pub(super) fn by_style(&self, wanted: impl Fn(&Entry) -> bool) -> Vec<Vec<usize>> {
        let mut groups: BTreeMap<Likeness, Vec<usize>> = BTreeMap::new();
        for (number, entry) in self.entries.iter().enumerate().filter(|(_, entry)| wanted(entry)) {
            let style = entry.item.style;
            groups
                .entry(Likeness::of(style, &self.document.stroke(style)))
                .or_default()
                .push(number);
        }
        groups.into_values().collect()
    }

    /// Puts other entries, perhaps none, in the place of the numbered ones.
    pub(super) fn replace(&mut self, mut replacements: Vec<(usize, Vec<Entry>)>) {
        if replacements.is_empty() {
            return;
        }
        replacements.sort_by_key(|(number, _)| *number);
        let mut replacements = replacements.into_iter().peekable();
        // Mostly the list shrinks, and then it needs no second copy.
        let mut number = 0;
        let mut extras = Vec::new();
        let mut kept = 0;
        self.entries.retain_mut(|entry| {
            let replaced = replacements.next_if(|(replaced, _)| *replaced == number);
            number += 1;
            if let Some((_, others)) = replaced {
                let mut others = others.into_iter();
                let Some(first) = others.next() else { return false };
                *entry = first;
                extras.extend(others.map(|other| (kept, other)));
            }
            kept += 1;
            true
        });
        if extras.is_empty() {
            return;
        }
        let mut all = Vec::with_capacity(kept + extras.len());
        let mut extras = extras.into_iter().peekable();
        for (number, entry) in self.entries.drain(..).enumerate() {
            all.push(entry);
            while let Some((_, extra)) = extras.next_if(|(after, _)| *after == number) {
                all.push(extra);
            }
        }
        self.entries = all;
    }
}

/// Runs `work` on each definition and on model space. Approximations that the report already holds,
/// such as a reader's, count against the tolerance.
pub(super) fn for_each(
    document: &mut Document,
    reserves: bool,
    context: &mut Context,
    mut work: impl FnMut(&mut Worklist<'_>) -> Result<()>,
) -> Result<()> {
    let mut earlier: FxHashMap<Place, f64> = FxHashMap::default();
    for note in &context.report.notes {
        if let Outcome::Approximated { deviation_mm, .. } = note.outcome {
            let greatest = earlier.entry(note.place).or_default();
            *greatest = greatest.max(deviation_mm);
        }
    }
    let units = placed_units(document);
    for (number, unit) in units.into_iter().enumerate() {
        let items = std::mem::take(document.item_list_mut(number));
        let millimetres = unit.millimetres();
        let budget = Budget {
            tolerance: context.options.tolerance / millimetres * CONVERSION_MARGIN,
            reserves,
        };
        let mut entries = Vec::with_capacity(items.len());
        for item in items {
            let moved = earlier.get(&item.place).map_or(0.0, |mm| mm / millimetres);
            push_connected(Provenance { place: item.place, moved }, item, &mut entries);
        }
        let limits = context.options.limits;
        let report = &mut context.report;
        let mut list = Worklist { entries, document, budget, millimetres, limits, report };
        let outcome = work(&mut list);
        let finished = |Entry { mut item, provenances }| {
            // An item counts as exact unless a note names its place.
            item.place = provenances.iter().find(|o| o.moved > 0.0).map_or(item.place, |o| o.place);
            item
        };
        *document.item_list_mut(number) = list.entries.into_iter().map(finished).collect();
        outcome?;
    }
    Ok(())
}

/// Appends the entry of `item`, or several if one of its splines jumps at a knot.
fn push_connected(provenance: Provenance, item: Item, entries: &mut Vec<Entry>) {
    let jumps = |curve: &Curve| match curve {
        Curve::Nurbs(nurbs) if !nurbs.is_exchangeable() => {
            nurbs.exchangeable().ok().filter(|p| p.len() > 1)
        }
        _ => None,
    };
    let entry = Entry { provenances: smallvec![provenance; item.shape.curves().len()], item };
    if entry.curves().iter().all(|curve| jumps(curve).is_none()) {
        return entries.push(entry);
    }
    for curve in entry.curves() {
        let pieces = jumps(curve)
            .map_or(vec![curve.clone()], |all| all.into_iter().map(Curve::from).collect());
        entries.extend(
            pieces.into_iter().map(|piece| entry.with_curves([(piece, provenance)], false)),
        );
    }
}
