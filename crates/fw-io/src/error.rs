//! Why a file gives no region, and where.

use std::fmt;

use fw_geom::{DemandError, Point, RegionError};

/// Where in a file something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A feature, counted from 1.
    Feature(usize),
    /// A line, counted from 1.
    Line(usize),
    /// A byte, counted from 0.
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Feature(number) => write!(f, "feature {number}"),
            Self::Line(number) => write!(f, "line {number}"),
            Self::Byte(offset) => write!(f, "byte {offset}"),
        }
    }
}

/// A file that cannot be read as a planar region. Lines, columns and features count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields mean")]
pub enum ReadError {
    /// There is nothing but white space.
    #[error("the input is empty")]
    Empty,
    /// The input is in no known format.
    #[error(
        "the input is not GeoJSON, a shapefile, WKT or WKB, nor CSV with a geometry column or a \
         header that names coordinates, such as x,y or lon,lat: it begins with {start}"
    )]
    #[non_exhaustive]
    UnknownFormat { start: String },
    /// The input is in a format that is known, but not read.
    #[error("the input is {format}, which is not supported; {remedy}")]
    #[non_exhaustive]
    Unsupported { format: &'static str, remedy: &'static str },
    /// The file system gave an error.
    #[error("{cause}")]
    #[non_exhaustive]
    Unreadable { cause: String },
    /// The text breaks its format's rules.
    #[error("invalid {format} at line {line}, column {column}: {cause}")]
    #[non_exhaustive]
    Syntax { format: &'static str, line: usize, column: usize, cause: String },
    /// A part of the file breaks its format's rules.
    #[error("{}invalid {format}: {cause}", prefix(*place))]
    #[non_exhaustive]
    Malformed { format: &'static str, place: Option<Place>, cause: String },
    /// The input is past one of the [`limits`](crate::limits).
    #[error("the input is past the limit of {limit} {what}")]
    #[non_exhaustive]
    Limit { what: &'static str, limit: usize },
    /// More than one layer, sheet or file of an archive fits the role.
    #[error("the input holds several data sets, {}; name one as FILE:LAYER", names(layers))]
    #[non_exhaustive]
    SeveralLayers { layers: Vec<String> },
    /// No layer has the name.
    #[error("there is no layer {layer:?}; {}", match &layers[..] {
        [] => "this format has none, so name the file alone".into(),
        _ => format!("the layers are {}", names(layers)),
    })]
    #[non_exhaustive]
    UnknownLayer { layer: String, layers: Vec<String> },
    /// No layer has the geometries that the role needs.
    #[error("no layer has {wanted}; the layers are {}", names(layers))]
    #[non_exhaustive]
    NoFittingLayer { wanted: &'static str, layers: Vec<String> },
    /// A raster was given for something else than demand.
    #[error(
        "the input is a raster, which can only be demand; give it with --demand, beside a region"
    )]
    RasterRole,
    /// A raster has several bands and none is named, or none has the name.
    #[error("{}; name one of {} by its number, as FILE:BAND", match asked {
        Some(asked) => format!("the raster has no one band {asked:?}"),
        None => "the raster has several bands".into(),
    }, names(bands))]
    #[non_exhaustive]
    Bands { asked: Option<String>, bands: Vec<String> },
    /// A raster's cell holds a negative or absurd number, which is not declared as a marker.
    #[error("{cell}, holds {value}, which is no demand; if it marks no data, add --nodata {value}")]
    #[non_exhaustive]
    CellValue { cell: String, value: String },
    /// A raster's cell with demand has no place in the plane.
    #[error("{cell}, has demand but is too far from the region to share a plane; add --clip")]
    #[non_exhaustive]
    FarCell { cell: String },
    /// No geometry is a polygon.
    #[error("the input has no polygon{}", match skipped {
        0 => String::new(),
        1 => ", only one other or empty geometry".into(),
        _ => format!(", only {skipped} other or empty geometries"),
    })]
    #[non_exhaustive]
    NoPolygon { skipped: usize, points: usize },
    /// No geometry can hold demand.
    #[error("there is no demand: the input has neither a polygon nor a point")]
    NoDemand,
    /// No feature has the field.
    #[error("there is no field {field:?}; {}", list(fields))]
    #[non_exhaustive]
    UnknownField { field: String, fields: Vec<String> },
    /// A feature's field is absent, null or blank.
    #[error("{}the value of {field:?} is missing", prefix(*place))]
    #[non_exhaustive]
    MissingValue { place: Option<Place>, field: String },
    /// A feature's field holds something else than a number.
    #[error("{}the value of {field:?} is not a number: {value:?}", prefix(*place))]
    #[non_exhaustive]
    NotANumber { place: Option<Place>, field: String, value: String },
    /// A feature's field holds what rasters write for no data.
    #[error("{}the value of {field:?} is {value:e}, a usual marker for no data", prefix(*place))]
    #[non_exhaustive]
    NoDataValue { place: Option<Place>, field: String, value: f64 },
    /// No feature has the values that are asked for.
    #[error("no feature has {wanted}; the values are {seen}")]
    #[non_exhaustive]
    NoMatch { wanted: String, seen: String },
    /// A file of sites has none.
    #[error("the input has no point")]
    NoPoint,
    /// Of a layer, or of the region, nothing is left where it counts.
    #[error("{cause}")]
    #[non_exhaustive]
    NothingLeft { cause: &'static str },
    /// A point lies where a coordinate system does not reach.
    #[error("{}{at} cannot be converted to the region's coordinate system", prefix(*place))]
    #[non_exhaustive]
    OutOfReach { place: Option<Place>, at: Point },
    /// A point in degrees lies too far from the region to share its plane.
    #[error("{}{at} is too far from the region to lie in one plane with it", prefix(*place))]
    #[non_exhaustive]
    TooFar { place: Option<Place>, at: Point },
    /// Something that needs rounding was to be read exactly.
    #[error("exact mode takes no {what}")]
    #[non_exhaustive]
    Inexact { what: &'static str },
    /// Nothing says how polygons and points share the demand.
    #[error("{}polygons and points together need a weight each, to say how they compare", prefix(*place))]
    #[non_exhaustive]
    UnweightedMix { place: Option<Place> },
    /// A number or point describes no demand.
    #[error("{}{cause}", prefix(*place))]
    #[non_exhaustive]
    Demand { place: Option<Place>, cause: DemandError },
    /// Samples were to be read exactly.
    #[error("exact mode takes no density between samples, whose mean is quartic and not cubic")]
    InexactSamples,
    /// A file that goes with a region is not in the region's system.
    #[error("the region's coordinate system is {region}, but this file has {file}")]
    #[non_exhaustive]
    OtherSystem { region: String, file: String },
    /// A coordinate system is not known, or cannot be computed.
    #[error("the coordinate system {system} cannot be used: {cause}")]
    #[non_exhaustive]
    Unconvertible { system: String, cause: String },
    /// Geometries in one file name different coordinate systems.
    #[error("the input mixes the coordinate systems {first} and {second}")]
    #[non_exhaustive]
    MixedSystems { first: String, second: String },
    /// The coordinates are degrees, which cannot be projected exactly.
    #[error("the coordinates are longitude and latitude ({evidence})")]
    #[non_exhaustive]
    LongitudeLatitude { evidence: String },
    /// What should be degrees is out of their range.
    #[error("{}{at} is no longitude and latitude, in that order", prefix(*place))]
    #[non_exhaustive]
    NotDegrees { place: Option<Place>, at: Point },
    /// A geographic system measures angles in another unit.
    #[error("the coordinate system's angles are in {unit}; convert them to degrees")]
    #[non_exhaustive]
    OtherAngles { unit: String },
    /// A region in degrees has no one direction for north, or a latitude is impossible.
    #[error("the ring through {at} reaches a pole or goes around one, where no plane has north up")]
    #[non_exhaustive]
    Pole { at: Point },
    /// A region in degrees is too large for one plane.
    #[error(
        "the region is too large for one plane: lengths would be wrong by up to {:.1}%, and the limit is {}%",
        100.0 * distortion, 100.0 * limit
    )]
    #[non_exhaustive]
    TooWide { distortion: f64, limit: f64 },
    /// A polygon is not valid.
    #[error("{}{cause}", prefix(*place))]
    #[non_exhaustive]
    Invalid { place: Option<Place>, cause: RegionError },
}

fn list(fields: &[String]) -> String {
    match fields {
        [] => "the input has no fields".to_owned(),
        _ => format!("the fields are {}", names(fields)),
    }
}

fn names(all: &[String]) -> String {
    const NAMED: usize = 50;
    let quoted = |name: &String| format!("{:?}", name.chars().take(64).collect::<String>());
    let more = (all.len() > NAMED).then(|| format!("and {} more", all.len() - NAMED));
    all.iter().take(NAMED).map(quoted).chain(more).collect::<Vec<_>>().join(", ")
}

fn prefix(place: Option<Place>) -> String {
    place.map_or(String::new(), |place| format!("{place}: "))
}

impl ReadError {
    /// [`TooFar`](Self::TooFar), for a point that is in no file.
    pub fn too_far(at: Point) -> Self {
        Self::TooFar { place: None, at }
    }

    pub(crate) fn unreadable(error: std::io::Error) -> Self {
        Self::Unreadable { cause: error.to_string() }
    }

    /// A syntax error at a byte offset.
    pub(crate) fn syntax(
        format: &'static str,
        text: &str,
        offset: usize,
        cause: impl Into<String>,
    ) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let last_line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        let column = 1 + String::from_utf8_lossy(last_line).chars().count();
        Self::Syntax { format, line, column, cause: cause.into() }
    }

    /// The same error in a text that is not Unicode, where a name's bytes may look like syntax.
    pub(crate) fn in_code_page(mut self) -> Self {
        if let Self::Syntax { cause, .. } = &mut self {
            cause.push_str("; the text is not UTF-8, which may be why");
        }
        self
    }

    /// The same error in a text that has so many more lines before it.
    pub(crate) fn below(mut self, lines: usize) -> Self {
        if let Self::Syntax { line, .. } = &mut self {
            *line += lines;
        }
        self
    }

    pub(crate) fn malformed(
        format: &'static str,
        place: impl Into<Option<Place>>,
        cause: impl Into<String>,
    ) -> Self {
        Self::Malformed { format, place: place.into(), cause: cause.into() }
    }
}
