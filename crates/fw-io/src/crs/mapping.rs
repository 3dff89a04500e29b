//! Between a system's numbers and the longitude and latitude on its own datum.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use fw_geom::Point;
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::definition::Definition;
use super::ellipsoid::Ellipsoid;
use super::formulas::Formula;
use super::method::{Axes, Projection};

#[derive(Debug)]
enum Map {
    Angles,
    /// The geographic system, and the projected one.
    Library(Box<[Proj; 2]>),
    Own(Formula),
}

/// Angles are radians, and longitudes count from Greenwich.
#[derive(Debug)]
pub(super) struct Mapping {
    map: Map,
    pub(super) ellipsoid: Ellipsoid,
    /// The longitude that the map counts from.
    meridian: f64,
    /// The false origin, in metres.
    offset: [f64; 2],
    /// The unit, in metres or radians.
    scale: f64,
    axes: Axes,
}

impl Mapping {
    /// The error says why the system cannot be computed.
    pub(super) fn new(definition: &Definition) -> Result<Self, String> {
        let datum = definition.datum.as_ref().ok_or("it is not tied to the Earth")?;
        let value = |key| definition.projection.as_ref().map_or(0.0, |own| own.get(key));
        let map = match (&definition.projection, definition.is_geographic) {
            (None, true) => Map::Angles,
            (None, false) => return Err("it names no projection".into()),
            (Some(_), true) => return Err("its longitudes and latitudes are turned".into()),
            (Some(projection), false) => map(projection, datum.ellipsoid)?,
        };
        Ok(Self {
            map,
            ellipsoid: datum.ellipsoid,
            meridian: (datum.meridian + value("lon_0")).to_radians(),
            offset: [value("x_0"), value("y_0")],
            scale: definition.scale(),
            axes: definition.axes(),
        })
    }

    /// A full turn in the system's numbers, if they are angles.
    pub(super) fn turn(&self) -> Option<f64> {
        matches!(self.map, Map::Angles).then(|| (TAU / self.scale * 1e9).round() / 1e9)
    }

    /// About how many metres a unit is.
    pub(super) fn metres(&self) -> f64 {
        self.scale * self.turn().map_or(1.0, |_| self.ellipsoid.radius)
    }

    pub(super) fn to_angles(&self, point: Point) -> Option<[f64; 2]> {
        let mut plain = [0.0; 2];
        for (direction, value) in self.axes.into_iter().zip([point.x, point.y]) {
            let (axis, sign) = along(direction);
            plain[axis] = sign * value * self.scale - self.offset[axis];
        }
        let [longitude, latitude] = match &self.map {
            Map::Angles => plain,
            Map::Library(ends) => transform_xy(&ends[1], &ends[0], plain[0], plain[1]).ok()?.into(),
            Map::Own(formula) => formula.inverse(plain)?,
        };
        // Global data often overshoots a pole by rounding.
        (longitude.is_finite() && latitude.abs() <= FRAC_PI_2 + 1e-7)
            .then(|| [longitude + self.meridian, latitude.clamp(-FRAC_PI_2, FRAC_PI_2)])
    }

    pub(super) fn to_numbers(&self, [longitude, latitude]: [f64; 2]) -> Option<Point> {
        let east = longitude - self.meridian;
        let east = if east.abs() <= PI + 1e-12 { east } else { east - TAU * (east / TAU).round() };
        let plain = match &self.map {
            Map::Angles => [east, latitude],
            Map::Library(ends) => transform_xy(&ends[0], &ends[1], east, latitude).ok()?.into(),
            Map::Own(formula) => formula.forward([east, latitude]),
        };
        let numbers =
            self.axes.map(along).map(|(axis, sign)| sign * (plain[axis] + self.offset[axis]));
        Some(Point::from(numbers.map(|number| number / self.scale))).filter(|p| p.is_finite())
    }
}

/// Whether a direction is along the easting (0) or the northing (1), and which way.
fn along(direction: u8) -> (usize, f64) {
    (usize::from(b"ns".contains(&direction)), if b"ws".contains(&direction) { -1.0 } else { 1.0 })
}

fn map(projection: &Projection, ellipsoid: Ellipsoid) -> Result<Map, String> {
    let method = projection.computable()?;
    let ellipsoid = match method.name {
        "eqc" if ellipsoid.flattening > 0.0 => {
            return Err("programs differ by up to 20 km on an equidistant cylindrical projection \
                        of an ellipsoid"
                .into());
        }
        _ if projection.has("R_A") => ellipsoid.authalic(),
        name if name == "webmerc" || projection.has("R_a") => {
            Ellipsoid { flattening: 0.0, ..ellipsoid }
        }
        _ => ellipsoid,
    };
    if let Some(formula) = Formula::new(projection, ellipsoid) {
        return Ok(Map::Own(formula));
    }
    let figure =
        format!("+a={} +b={}", ellipsoid.radius, ellipsoid.radius * (1.0 - ellipsoid.flattening));
    let term = |key: &&str| match *key {
        "R_A" | "R_a" | "guam" => None,
        "no_uoff" => projection.has(key).then(|| " +no_uoff".to_owned()),
        // Its mere presence overrules the scale.
        "lat_ts" if !projection.has(key) => None,
        _ => Some(format!(" +{key}={}", projection.get(key))),
    };
    let terms: String = method.keys.iter().filter_map(term).collect();
    let name = if method.name == "webmerc" { "merc" } else { method.name };
    let [angles, plane] =
        [format!("+proj=longlat {figure}"), format!("+proj={name} +lon_0=0 {figure}{terms}")].map(
            |text| {
                Proj::from_proj_string(&text)
                    .map_err(|error| format!("its projection is invalid ({error})"))
            },
        );
    Ok(Map::Library(Box::new([angles?, plane?])))
}
