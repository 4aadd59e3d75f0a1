//! The fields of ACAD_TABLE, as it is from R2007, and of TABLESTYLE.
//!
//! Flags say which overrides a table or a cell has, and in what order they stand. So unlike other
//! entities a table is written in the order of its properties.

use super::Kind::*;
use super::{Field, WEIGHT_BY_BLOCK, field, groups, marker};

/// The fields that follow the style, the block and the direction.
pub(in super::super) const TABLE: &[Field] = &[
    field(90, "flags", Integer),
    field(91, "rows", Integer),
    field(92, "columns", Integer),
    field(93, "overrides", Integer),
    field(94, "border-color-overrides", Integer),
    field(95, "border-weight-overrides", Integer),
    field(96, "border-visibility-overrides", Integer),
    field(280, "hides-title", Integer),
    field(281, "hides-header", Integer),
    field(70, "flow", Integer),
    field(40, "side-margin", Length),
    field(41, "top-margin", Length),
    field(7, "font", FontName),
    field(140, "text-height", Length),
    field(170, "alignment", Integer),
    field(63, "fill-color", Color),
    field(64, "text-color", Color),
    field(283, "has-fill", Integer),
    field(141, "row-height", Length),
    field(142, "column-width", Length),
    groups("cell", CELL),
];

const CELL: &[Field] = &[
    field(171, "type", Integer),
    field(172, "flags", Integer),
    field(173, "is-merged", Integer),
    field(174, "fits-content", Integer),
    field(175, "columns", Integer),
    field(176, "rows", Integer),
    field(91, "overrides", Integer),
    field(178, "virtual-edges", Integer),
    field(145, "rotation", Number),
    field(340, "block", Block).or(0.0),
    field(144, "block-scale", Number),
    field(179, "attributes", Integer),
    field(7, "font", FontName),
    field(140, "text-height", Length),
    field(170, "alignment", Integer),
    field(63, "fill-color", Color),
    field(64, "text-color", Color),
    field(283, "has-fill", Integer),
    field(69, "top-color", Color),
    field(279, "top-weight", Integer),
    field(289, "top-visibility", Integer),
    field(65, "right-color", Color),
    field(275, "right-weight", Integer),
    field(285, "right-visibility", Integer),
    field(66, "bottom-color", Color),
    field(276, "bottom-weight", Integer),
    field(286, "bottom-visibility", Integer),
    field(68, "left-color", Color),
    field(278, "left-weight", Integer),
    field(288, "left-visibility", Integer),
    field(92, "state", Integer),
    super::brackets("value", VALUE),
];

const VALUE: &[Field] = &[
    marker(301, "CELL_VALUE"),
    field(93, "flags", Integer),
    field(90, "type", Integer),
    field(2, "text-start", Text),
    field(1, "text", Text),
    field(91, "integer", Integer),
    field(140, "number", Number),
    field(11, "coordinates", Factors),
    field(94, "unit-type", Integer),
    field(300, "format", Text),
    field(303, "shown-start", Text),
    field(302, "shown", Text),
    marker(304, "ACVALUE_END"),
];

/// The fields that follow the version.
pub(in super::super) const STYLE: &[Field] = &[
    field(3, "description", Text).or(0.0),
    field(70, "flow", Integer).or(0.0),
    field(71, "flags", Integer).or(0.0),
    field(40, "side-margin", Length).or(0.06),
    field(41, "top-margin", Length).or(0.06),
    field(280, "hides-title", Integer).or(0.0),
    field(281, "hides-header", Integer).or(0.0),
    groups("row", ROW),
];

/// There are three: for data, for the title and for the header.
const ROW: &[Field] = &[
    field(7, "font", FontName).or(0.0),
    field(140, "text-height", Length).or(0.18),
    field(170, "alignment", Integer).or(5.0),
    field(62, "text-color", Color).or(0.0),
    field(63, "fill-color", Color).or(7.0),
    field(283, "has-fill", Integer).or(0.0),
    field(90, "data-type", Integer).or(512.0),
    field(91, "unit-type", Integer).or(0.0),
    field(1, "format", Text).or(0.0),
    field(274, "top-weight", Integer).or(WEIGHT_BY_BLOCK),
    field(284, "top-visibility", Integer).or(1.0),
    field(64, "top-color", Color).or(0.0),
    field(275, "inner-level-weight", Integer).or(WEIGHT_BY_BLOCK),
    field(285, "inner-level-visibility", Integer).or(1.0),
    field(65, "inner-level-color", Color).or(0.0),
    field(276, "bottom-weight", Integer).or(WEIGHT_BY_BLOCK),
    field(286, "bottom-visibility", Integer).or(1.0),
    field(66, "bottom-color", Color).or(0.0),
    field(277, "left-weight", Integer).or(WEIGHT_BY_BLOCK),
    field(287, "left-visibility", Integer).or(1.0),
    field(67, "left-color", Color).or(0.0),
    field(278, "inner-upright-weight", Integer).or(WEIGHT_BY_BLOCK),
    field(288, "inner-upright-visibility", Integer).or(1.0),
    field(68, "inner-upright-color", Color).or(0.0),
    field(279, "right-weight", Integer).or(WEIGHT_BY_BLOCK),
    field(289, "right-visibility", Integer).or(1.0),
    field(69, "right-color", Color).or(0.0),
];
