//! The dictionaries and layouts that AutoCAD requires from R2000.

use super::super::syntax::Emitter;
use super::Plan;
use super::handles::{
    GROUPS, LAYOUTS, MODEL_SPACE, PLOT_STYLE, PLOT_STYLES, ROOT, SPACES, WIPEOUT_VARIABLES,
};
use crate::geometry::Vec3;

/// The content of the OBJECTS section.
pub(super) fn all(tags: &mut Emitter, plan: &Plan<'_>) {
    let mut root =
        vec![("ACAD_GROUP", GROUPS), ("ACAD_LAYOUT", LAYOUTS), ("ACAD_PLOTSTYLENAME", PLOT_STYLES)];
    if plan.needs.masks > 0 {
        root.push(("ACAD_WIPEOUT_VARS", WIPEOUT_VARIABLES));
    }
    root.extend(plan.style_dictionaries());
    dictionary(tags, "DICTIONARY", ROOT, &root);
    dictionary(tags, "DICTIONARY", GROUPS, &[]);
    dictionary(tags, "DICTIONARY", LAYOUTS, &SPACES.map(|(_, name, handle)| (name, handle + 3)));
    dictionary(tags, "ACDBDICTIONARYWDFLT", PLOT_STYLES, &[("Normal", PLOT_STYLE)]);
    tags.subclass("AcDbDictionaryWithDefault");
    tags.handle(340, PLOT_STYLE);
    tags.object("ACDBPLACEHOLDER", PLOT_STYLE, PLOT_STYLES);
    for (tab, (_, name, handle)) in (0..).zip(SPACES) {
        layout(tags, name, tab, handle);
    }
    plan.style_objects(tags);
    if plan.needs.masks > 0 {
        tags.object("WIPEOUTVARIABLES", WIPEOUT_VARIABLES, ROOT);
        tags.subclass("AcDbWipeoutVariables");
        tags.integer(70, plan.document.display.mask_frames.into());
    }
}

pub(super) fn dictionary(tags: &mut Emitter, kind: &str, handle: u64, entries: &[(&str, u64)]) {
    tags.object(kind, handle, if handle == ROOT { 0 } else { ROOT });
    tags.subclass("AcDbDictionary");
    tags.integer(281, 1);
    for &(name, entry) in entries {
        tags.string(3, name);
        tags.handle(350, entry);
    }
}

/// An A3 sheet at full size, with no plotter.
fn layout(tags: &mut Emitter, name: &str, tab: i64, block: u64) {
    tags.object("LAYOUT", block + 3, LAYOUTS);
    tags.subclass("AcDbPlotSettings");
    for (code, value) in [(1, ""), (2, "none_device"), (4, ""), (6, "")] {
        tags.string(code, value);
    }
    let sheet = [0.0, 0.0, 0.0, 0.0, 420.0, 297.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0];
    for (code, value) in (40..50).chain(140..).zip(sheet) {
        tags.real(code, value);
    }
    let model_flag = if block == MODEL_SPACE { 1024 } else { 0 };
    for (code, value) in [(70, 688 + model_flag), (72, 1), (73, 0), (74, 5)] {
        tags.integer(code, value);
    }
    tags.string(7, "");
    tags.integer(75, 16);
    for (code, value) in [(147, 1.0), (148, 0.0), (149, 0.0)] {
        tags.real(code, value);
    }
    tags.subclass("AcDbLayout");
    tags.string(1, name);
    tags.integer(70, 1);
    tags.integer(71, tab);
    for (code, value) in [(10, 0.0), (20, 0.0), (11, 420.0), (21, 297.0)] {
        tags.real(code, value);
    }
    for code in [12, 14, 15] {
        tags.point(code, Vec3::ZERO);
    }
    tags.real(146, 0.0);
    for (code, axis) in [(13, Vec3::ZERO), (16, Vec3::X), (17, Vec3::Y)] {
        tags.point(code, axis);
    }
    tags.integer(76, 0);
    tags.handle(330, block);
}
