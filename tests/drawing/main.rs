//! Whole drawings: pens, fills, annotation and clips, through the passes and across formats.

mod cutters;
