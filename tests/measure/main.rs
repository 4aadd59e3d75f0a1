//! Measures, validation properties and comparison, against values that are known in closed form.

#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod curves;
mod faces;
mod measures;
mod solids;
mod validation;
