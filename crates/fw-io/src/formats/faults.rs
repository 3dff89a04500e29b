//! What the formats say when they cannot go on.

use std::fmt::{self, Display, Write};

use crate::ReadError;

pub(super) const CONVERT: &str = "convert it to GeoPackage, as `ogr2ogr out.gpkg FILE` does";
pub(super) const UNPACK: &str = "unpack it first";

/// Why some geometries are refused.
pub(super) const ARCS: &str =
    "a ring has arcs; give it straight edges, as `ogr2ogr -nlt CONVERT_TO_LINEAR` does";
pub(super) const SURFACE: &str = "it is a surface in space; convert it to polygons";

/// Why a geometry cannot be read.
pub(super) enum Stop {
    /// A fault at a byte offset.
    At(usize, String),
    /// Nothing more of the file can be read.
    Fatal(ReadError),
}

impl From<ReadError> for Stop {
    fn from(error: ReadError) -> Self {
        Self::Fatal(error)
    }
}

/// Another crate's message, which may cite any amount of a file, short and safe to print.
pub(super) fn brief(error: impl Display) -> String {
    struct Brief(String);

    impl Write for Brief {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let room = 200usize.saturating_sub(self.0.len());
            self.0.extend(text.chars().take(room).filter(|c| !c.is_control()));
            Ok(())
        }
    }

    let mut brief = Brief(String::new());
    let _ = write!(brief, "{error}");
    brief.0
}
