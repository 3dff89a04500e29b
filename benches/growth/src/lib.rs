//! Measures how an algorithm's cost grows, and holds that against a claim.
//!
//! ```no_run
//! use fw_geom::Metric;
//! use fw_growth::{Claim, Effort, Ladder, Subject, measure};
//! use fw_spm::MapBuilder;
//!
//! fn race(mine: &dyn MapBuilder) -> Result<(), fw_growth::GrowthError> {
//!     let sizes = Ladder::new(&[100, 200, 400, 800]);
//!     let claim = Claim { text: "n²", power: 2.0, logs: 0 };
//!     let subjects =
//!         [Subject::built_in_map(sizes), Subject::map("Mine", mine, &Metric::l1(), claim, sizes)];
//!     measure(&subjects, Effort::Full, &mut std::io::stdout())?.check()
//! }
//! ```
//!
//! Operations are counted with the feature `count`: the predicates and clips of `fw-geom`, and
//! whatever is passed to [`fw_geom::count::count`]. This crate sets the global allocator, to measure
//! memory.

mod error;
mod fit;
mod growth;
mod maps;
mod meter;
mod plot;
pub mod shapes;
mod subject;

pub use error::{Failure, GrowthError};
pub use fit::Claim;
pub use growth::{Growth, measure};
pub use meter::{Effort, Reading};
pub use subject::{Family, Ladder, Subject};
