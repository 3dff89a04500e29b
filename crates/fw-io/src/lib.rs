//! Reads regions and demand from files, takes them to one plane, and writes features.
//!
//! It reads GeoJSON, GeoPackage, shapefiles, FlatGeobuf, GeoParquet, KML, WKT, WKB, CSV, xlsx and
//! GeoTIFF, plain or in gzip or zip. A `Document` is a file or one layer of it, and a `FeatureFile`
//! writes GeoJSON, GeoPackage or CSV.
//!
//! ```
//! use fw_io::Reader;
//!
//! let input = Reader::new().read(b"SRID=32633;POLYGON((0 0, 4 0, 4 3, 0 0))")?;
//! assert_eq!(input.region().area(), 6.0);
//! assert_eq!(input.crs(), Some("urn:ogc:def:crs:EPSG::32633"));
//! # Ok::<(), fw_io::ReadError>(())
//! ```
//!
//! Without the default feature `formats` it reads no files, only a [`Layer`] of geometries.
#![cfg_attr(not(feature = "formats"), allow(dead_code, reason = "much is there for the formats"))]

mod antimeridian;
mod boxes;
mod contents;
mod crs;
mod decimals;
mod demand;
mod each;
mod error;
mod fields;
mod geocodes;
mod ground;
mod groups;
mod layer;
mod layers;
pub mod limits;
mod nodata;
mod notice;
mod number;
mod parsed;
mod precision;
mod projection;
mod purpose;
mod raster;
mod reader;
mod space;
mod system;
mod text;
mod write_geojson;

#[cfg(feature = "formats")]
pub mod dimacs;
#[cfg(feature = "formats")]
mod document;
#[cfg(feature = "formats")]
mod encoding;
#[cfg(feature = "formats")]
mod file;
#[cfg(feature = "formats")]
mod formats;
#[cfg(feature = "formats")]
pub mod mesh;
#[cfg(feature = "formats")]
mod output;
#[cfg(feature = "formats")]
mod signature;
#[cfg(feature = "formats")]
mod single;
#[cfg(feature = "formats")]
mod source;
#[cfg(feature = "formats")]
mod sql;
#[cfg(feature = "formats")]
mod stream;
#[cfg(feature = "formats")]
mod unpack;

pub use demand::Outside;
pub use each::{Entries, Entry};
pub use error::{Place, ReadError};
pub use layer::Layer;
pub use layers::{
    Candidates, Layers, Listed, PlaneLayers, Reprojection, Role, Rules, SharedLayers, SiteReader,
};
pub use notice::{NoticeKind, Notices};
pub use precision::Precision;
pub use projection::Projection;
pub use reader::{Data, Input, Reader};
pub use space::Space;
pub use write_geojson::{Feature, FeatureCollection, FeatureWriter, Geometry};
#[cfg(feature = "formats")]
pub use {
    document::Document,
    file::{Replacement, replace_file},
    output::FeatureFile,
    single::DemandInput,
    source::Source,
};
