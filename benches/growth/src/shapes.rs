//! Families of regions, each hard in its own way.

use fw_geom::Region;
use fw_testkit::families::{archipelago, coast, comb, frame, lattice, pond, spiral, staircase};
use fw_testkit::sawtooth_channel;

/// A name, and the region with about so many vertices.
pub type Shape = (&'static str, fn(usize) -> Region);

/// A rough shore, without holes.
pub const COAST: Shape = ("coast", coast);
/// Many dead ends side by side.
pub const COMB: Shape = ("comb", comb);
/// One long, winding corridor.
pub const SPIRAL: Shape = ("spiral", spiral);
/// One corridor of steps.
pub const STAIRCASE: Shape = ("staircase", staircase);
/// A hole around which the mean is flat.
pub const FRAME: Shape = ("flat frame", frame);
/// One round hole.
pub const POND: Shape = ("round pond", pond);
/// More and more holes of 24 vertices.
pub const ISLANDS: Shape = ("archipelago", |n| archipelago(side(n, 24), 24));
/// Sixteen holes with more and more vertices.
pub const SHORES: Shape = ("16 islands", |n| archipelago(4, n / 16));
/// A grid of square holes, full of tied paths.
pub const LATTICE: Shape = ("lattice", |n| lattice(side(n, 4)));
/// A channel whose watersheds cross each other often.
pub const SAWTOOTH: Shape = ("sawtooth", |n| sawtooth_channel((n as i32 - 4) / 5));

/// The side of a square grid of things that have so much `each`, and about `total` together.
pub fn side(total: usize, each: usize) -> u32 {
    (total as f64 / each as f64).sqrt().round() as u32
}
