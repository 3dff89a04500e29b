//! Reads regions from GeoJSON, shapefiles, WKT, WKB and CSV, and writes GeoJSON.
//!
//! ```
//! use fw_io::Reader;
//!
//! let input = Reader::new().read(b"SRID=32633;POLYGON((0 0, 4 0, 4 3, 0 0))")?;
//! assert_eq!(input.region().area(), 6.0);
//! assert_eq!(input.crs(), Some("urn:ogc:def:crs:EPSG::32633"));
//! # Ok::<(), fw_io::ReadError>(())
//! ```

mod contents;
mod crs;
mod decimals;
mod demand;
pub mod dimacs;
mod each;
mod error;
mod file;
mod formats;
pub mod limits;
pub mod mesh;
mod number;
mod precision;
mod projection;
mod purpose;
mod reader;
mod source;
mod system;
mod text;
mod write_geojson;

pub use each::{Entries, Entry};
pub use error::{Place, ReadError};
pub use file::{Replacement, replace_file};
pub use precision::Precision;
pub use projection::Projection;
pub use reader::{DemandInput, Input, Reader};
pub use source::Source;
pub use write_geojson::{Feature, FeatureCollection, FeatureWriter, Geometry};
