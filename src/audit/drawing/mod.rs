//! What matters to a cutter: gaps, open contours, duplicates, tiny segments and curves off the
//! plane.
//!
//! Curves are placed in model space and grouped by style, since curves of different layers or
//! colours are different operations and may well overlap. The checks use the same geometry as the
//! passes that fix what they find.

mod contours;
mod duplicates;
mod heights;

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::finding::three_digits;
use super::inventory::{Inventory, placed};
use super::joints::EndJoint;
use super::{Code, Finding};
use crate::geometry::Curve;
use crate::geometry::cutting::{length, rough_bounds};
use crate::model::{Likeness, Shape};

/// A curve in model space.
struct PlacedCurve<'a> {
    number: usize,
    curve: Cow<'a, Curve>,
}

/// The curves of one layer and colour, and which of them make up each item.
#[derive(Default)]
struct Group<'a> {
    members: Vec<PlacedCurve<'a>>,
    items: Vec<std::ops::Range<usize>>,
}

/// The state that the checks of a drawing share.
struct Checker<'a> {
    inventory: &'a Inventory,
    findings: &'a mut Vec<Finding>,
    /// A curve of a block is reported once, however often that is placed.
    reported: FxHashSet<(Code, usize, bool)>,
    has_blocks: bool,
    end_joints: Vec<EndJoint>,
}

/// Checks the curves that are no edges, and returns the joints between them.
pub(super) fn check(inventory: &Inventory, findings: &mut Vec<Finding>) -> Vec<EndJoint> {
    let mut groups: BTreeMap<Likeness, Group<'_>> = BTreeMap::new();
    inventory.visit_placed(&mut |item, first, map, likeness| {
        let is_bounded =
            |curve: &Curve| curve.validate().is_ok() && (curve.start() + curve.end()).is_finite();
        if !item.shape.curves().is_empty() && item.shape.curves().iter().all(is_bounded) {
            let Group { members, items } = groups.entry(likeness).or_default();
            let curves = item.shape.curves().iter().zip(first..);
            items.push(members.len()..members.len() + item.shape.curves().len());
            members.extend(
                curves.map(|(curve, number)| PlacedCurve { number, curve: placed(curve, map) }),
            );
        }
    });
    let has_blocks = !inventory.document.definitions.is_empty();
    let mut checker = Checker {
        inventory,
        findings,
        reported: FxHashSet::default(),
        has_blocks,
        end_joints: Vec::new(),
    };
    // The loose curves beside faces are sketches and annotation, which nobody cuts.
    let is_drawing =
        !inventory.document.all_items().any(|item| matches!(item.shape, Shape::Body(_)));
    for group in groups.values() {
        let repeated = if is_drawing {
            checker.check_duplicates(group)
        } else {
            vec![false; group.members.len()]
        };
        checker.check_contours(group, &repeated, is_drawing);
    }
    if is_drawing {
        let members: Vec<&PlacedCurve<'_>> =
            groups.values().flat_map(|group| &group.members).collect();
        members.iter().for_each(|member| checker.check_length(member));
        checker.check_heights(&members);
    }
    let mut end_joints = checker.end_joints;
    end_joints.sort_by_key(|joint| (joint.curve, joint.at_end));
    end_joints.dedup_by_key(|joint| (joint.curve, joint.at_end));
    end_joints
}

impl Checker<'_> {
    fn report(&mut self, member: &PlacedCurve<'_>, at_end: bool, finding: Finding) {
        if !self.has_blocks || self.reported.insert((finding.code, member.number, at_end)) {
            self.findings.push(self.inventory.attach_to_curve(member.number, finding));
        }
    }

    /// Reports a curve that is shorter than the tolerance.
    fn check_length(&mut self, member: &PlacedCurve<'_>) {
        let tolerance = self.inventory.tolerance();
        // The box is a quick test that spares most curves the integration of their length.
        if rough_bounds(&member.curve).diagonal() < 2.0 * tolerance
            && length(&member.curve) < tolerance
        {
            let length = length(&member.curve) * self.inventory.millimetres();
            let message =
                format!("the {} is {} mm long", member.curve.kind(), three_digits(length));
            self.report(
                member,
                false,
                Finding::unplaced(Code::TinySegment, message)
                    .with([("length_mm", length)])
                    .at(member.curve.start()),
            );
        }
    }
}
