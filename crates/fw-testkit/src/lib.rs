//! Seeded regions on small integer grids, and brute forces that share no algorithm with the product.
//!
//! ```
//! use fw_geom::Point;
//! use fw_testkit::{Visibility, region};
//!
//! let square = region(&[&[(0, 0), (2, 0), (2, 2), (0, 2)]]);
//! assert!((Visibility::new(&square).mean(&[Point::new(1.0, 1.0)]) - 1.0).abs() < 1e-14);
//! ```

mod boundary;
pub mod families;
mod generate;
pub mod hard;
mod quadrature;
mod visibility;

pub use generate::{
    Sample, config, connected, half_grid, region, sawtooth_channel, scattered, wkt,
};
pub use quadrature::{fine_rule, quadrature, straight_mean, travel};
pub use visibility::{Distances, Visibility};
