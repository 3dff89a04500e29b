//! A whole map, swapped in: that of the example `own_map`.

mod conformance;
mod fields;
mod inputs;
#[path = "../../examples/own_map/map/mod.rs"]
mod map;
mod places;
mod solvers;
