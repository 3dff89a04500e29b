//! The three independent parts of a problem, and the mean that they make. Solvers for several sites
//! build on these.
//!
//! | Part | Type | Decides |
//! |---|---|---|
//! | metric and kind of distance | [`Gauge`] | how a map is built, and which bound is sharp |
//! | demand | [`Instance::domain`] | what is integrated over a map |
//! | feasible set | [`FeasibleSet`] | the first [`Node`]s of a search |
//!
//! [`Problem::objective`](crate::Problem::objective) gives them together. Points are in the local
//! coordinates of [`Instance::region`], and lengths in the gauge's norm.

mod demand;
pub(crate) mod euclid;
mod feasible;
pub(crate) mod gauge;
mod instance;
pub(crate) mod layout;
pub(crate) mod maps;
mod needs;
pub(crate) mod node;
mod objective;
mod places;
mod prepared;
pub(crate) mod segment;
pub(crate) mod shear;

pub use euclid::voronoi;
pub use feasible::{FeasibleSet, PieceId, Position, Site};
pub use fw_geom::demand::Share;
pub use gauge::Gauge;
pub use instance::Instance;
pub use needs::Need;
pub use node::{Creases, Node};
pub(crate) use objective::moments;
pub use objective::{Objective, best_sides, choices};
pub(crate) use places::Places;
pub(crate) use prepared::once;
