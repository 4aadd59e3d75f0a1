//! Whole drawings: pens, fills, annotation and clips, through the passes and across formats.

#[path = "../common/mod.rs"]
mod common;

mod clips;
mod cutters;
