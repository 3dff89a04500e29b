//! Fields from the maps of a [`MapBuilder`](crate::MapBuilder).
//!
//! A trapezoid is convex, so the distance in it follows from its own sources and the distance along
//! its doors. The builder's cells cut each door into *windows*, each seen from one root, and a
//! window sends one wavelet into the trapezoid beyond it. No wavelet goes on to another door, so
//! nothing is searched for.
//!
//! Reading the cells there, and not integrating over them, keeps the builder's rounding out of the
//! masses: a sliver between two cells changes a distance by its width, and loses no demand.

mod adapter;
mod beams;
mod cells;
mod roots;
mod starts;
mod windows;

pub use adapter::SwappedMap;
