//! Reads a crate's source as a tree of modules, without its tests, and follows names through it.
//!
//! Nothing is compiled, so any checkout can be read. Macros are not expanded and types are not
//! inferred: a call of a method names no file.

mod outline;
mod tree;

pub(crate) use outline::Visibility;
#[cfg(test)]
pub(crate) use tree::sample;
pub(crate) use tree::{Crate, ModuleId, Target};
