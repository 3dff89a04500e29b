//! What a coordinate system is, whichever dialect has defined it.

use super::datum::Datum;
use super::ellipsoid::Ellipsoid;
use super::method::{Axes, Projection};
use super::table::{self, Row, numbers, simplified};

/// The horizontal part of a system.
#[derive(Clone)]
pub(super) struct Definition {
    pub(super) title: String,
    /// Of EPSG or Esri, whose numbers do not overlap.
    pub(super) code: Option<u32>,
    pub(super) is_geographic: bool,
    /// A building's own grid has none.
    pub(super) datum: Option<Datum>,
    pub(super) projection: Option<Projection>,
    /// Its name, and its size in metres or radians.
    pub(super) unit: Option<(String, f64)>,
    /// Unless the definition leaves them to its method or code.
    pub(super) axes: Option<Axes>,
}

/// The axes with these directions. GIS files have the easting first, whatever a system says, and
/// so it is on a polar map, where both run along meridians.
pub(super) fn axes<'a>(directions: impl IntoIterator<Item = &'a str>) -> Option<Axes> {
    let mut initials = directions.into_iter().map(|word| word.bytes().next().unwrap_or(0));
    let own = [initials.next()?, initials.next()?].map(|initial| initial.to_ascii_lowercase());
    let others = [b"ws", b"sw", b"wn", b"nw", b"es", b"se"];
    Some(if others.contains(&&own) { own } else { *b"en" })
}

pub(super) fn degree() -> (String, f64) {
    ("degree".into(), 1f64.to_radians())
}

/// The register's row for a code; of a system with heights, that of the horizontal part.
pub(super) fn registered(code: u32) -> Option<Row> {
    let row = table::row(&code.to_string())?;
    row.cell(1).strip_prefix('=').map_or(Some(row), table::row)
}

/// The row of a system's datum, which a projected one may have through its base.
pub(super) fn datum_of(system: Row) -> Option<Row> {
    let base = system.follow(2)?;
    if base.cell(0).starts_with('d') { Some(base) } else { base.follow(2) }
}

impl Definition {
    pub(super) fn of_code(code: u32) -> Option<Self> {
        Self::of_row(registered(code)?)
    }

    pub(super) fn of_row(row: Row) -> Option<Self> {
        let projection = row.follow(3).and_then(|conversion| {
            let method = conversion.follow(1)?;
            let listed = method.cells().skip(2).map(str::to_owned).zip(numbers(conversion.cell(2)));
            Some(Projection::new(method.cell(1), listed.collect()))
        });
        let unit = row.follow(4)?;
        let own = Self {
            title: row.cell(1).to_owned(),
            code: row.cell(0).parse().ok(),
            is_geographic: projection.is_none(),
            datum: Datum::of_row(datum_of(row)?),
            projection,
            unit: Some((unit.cell(1).to_owned(), numbers(unit.cell(2)).next()?)),
            axes: Some(row.cell(5).as_bytes().try_into().unwrap_or(*b"en")),
        };
        Some(own.with_web_mercator())
    }

    /// Longitude from Greenwich and latitude, in degrees.
    pub(super) fn geographic(datum: Datum) -> Self {
        Self {
            title: datum.title.clone(),
            code: None,
            is_geographic: true,
            datum: Some(Datum { meridian: 0.0, ..datum }),
            projection: None,
            unit: Some(degree()),
            axes: None,
        }
    }

    /// Takes what a text leaves open from the code that it cites, or the system that has its title.
    pub(super) fn completed(mut self) -> Self {
        if let Some(cited) = self.code.and_then(Self::of_code).or_else(|| self.namesake()) {
            match (&mut self.datum, &cited.datum) {
                (Some(own), Some(cited)) => own.adopt(cited),
                _ if self.projection.is_none() => {
                    return Self { unit: self.unit.or(cited.unit.clone()), ..cited };
                }
                _ => {}
            }
            if let (Some(own), Some(full)) = (&mut self.projection, &cited.projection) {
                own.adopt_sphere(full);
                self.axes = self.axes.or(own.axes).or(cited.axes);
            }
        }
        self.with_web_mercator()
    }

    /// The register's system with this title and these parameters. Esri's WKT gives no axes, and
    /// does not say that a sphere stands in for the ellipsoid.
    fn namesake(&self) -> Option<Self> {
        let is_plain = |own: &&Projection| ["tmerc", "lcc", "aea"].contains(&&own.method[..]);
        let own = self.projection.as_ref().filter(|own| self.axes.is_none() && !is_plain(own))?;
        let known = Self::of_row(table::system_called(&self.title)?)?;
        let (mut own, full) = (own.clone(), known.projection.as_ref()?);
        own.adopt_sphere(full);
        own.is(full).then_some(known)
    }

    /// Older definitions make Web Mercator a true Mercator, on a sphere or on the ellipsoid.
    fn with_web_mercator(mut self) -> Self {
        let title = simplified(&self.title);
        let is_called = ["pseudomercator", "webmercator"].iter().any(|name| title.contains(name));
        let sphere = Ellipsoid { flattening: 0.0, ..Ellipsoid::WGS84 };
        if let (Some(projection), Some(datum)) = (&mut self.projection, &mut self.datum)
            && projection.method.ends_with("merc")
            && (projection.method == "webmerc"
                || projection.method == "merc" && !projection.has("k") && !projection.has("lat_ts"))
            && (is_called || datum.ellipsoid == sphere)
        {
            projection.method = "webmerc".into();
            if datum.ellipsoid == sphere {
                *datum = Datum::wgs84();
            }
        }
        self
    }

    pub(super) fn is_web_mercator(&self) -> bool {
        self.projection.as_ref().is_some_and(|own| own.method == "webmerc")
    }

    pub(super) fn axes(&self) -> Axes {
        // Axes that a method turns round are still listed as east and north.
        let stated = self.axes.filter(|own| !self.is_geographic && own != b"en");
        stated.or_else(|| self.projection.as_ref()?.axes).unwrap_or(*b"en")
    }

    /// The unit's size in metres or radians.
    pub(super) fn scale(&self) -> f64 {
        match (self.unit.as_ref().map(|unit| unit.1), self.is_geographic) {
            // A degree is written with any number of digits.
            (Some(size), true) if (size.to_degrees() - 1.0).abs() > 1e-3 => size,
            (_, true) => degree().1,
            (size, false) => size.unwrap_or(1.0),
        }
    }

    /// Whether the two give the same numbers to the same longitude and latitude, by their terms.
    pub(super) fn has_terms_of(&self, other: &Self) -> bool {
        let same_projection = match (&self.projection, &other.projection) {
            (Some(a), Some(b)) => a.is(b),
            (a, b) => a.is_none() && b.is_none(),
        };
        let same_frame = match (&self.datum, &other.datum) {
            (Some(a), Some(b)) => a.has_figure_of(b) && (a.meridian - b.meridian).abs() <= 1e-8,
            (a, b) => a.is_none() && b.is_none(),
        };
        // The two feet differ by 2e-6, and some programs write only eight digits.
        let same_unit = (self.scale() / other.scale() - 1.0).abs() <= 1e-8;
        self.is_geographic == other.is_geographic
            && self.axes() == other.axes()
            && same_projection
            && same_frame
            && same_unit
    }
}
