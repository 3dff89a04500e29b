//! Datums, and the Helmert shifts between them by way of WGS 84.

use super::ellipsoid::Ellipsoid;
use super::table::{self, Row, numbers, simplified};

/// Ellipsoids this near, in metres, are one. Some programs round the flattening.
const SAME_FIGURE: f64 = 0.5;

/// A rule of thumb for how much worse a shift gets beyond its area, in metres for each degree.
const DRIFT: f64 = 10.0;

/// A shift to WGS 84 by the position vector convention: metres, arc seconds, and parts per million.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Helmert(pub(super) [f64; 7]);

impl Helmert {
    /// Values that are left out are 0.
    pub(super) fn new(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values = values.into_iter();
        Self([(); 7].map(|()| values.next().unwrap_or(0.0)))
    }

    pub(super) fn forward(&self, point: [f64; 3]) -> [f64; 3] {
        let turned = self.turned(point, 1.0);
        [0, 1, 2].map(|axis| self.0[axis] + (1.0 + 1e-6 * self.0[6]) * turned[axis])
    }

    pub(super) fn inverse(&self, point: [f64; 3]) -> [f64; 3] {
        let moved = [0, 1, 2].map(|axis| (point[axis] - self.0[axis]) / (1.0 + 1e-6 * self.0[6]));
        self.turned(moved, -1.0)
    }

    fn turned(&self, [x, y, z]: [f64; 3], sign: f64) -> [f64; 3] {
        let [a, b, c] = [3, 4, 5].map(|axis| self.0[axis] * sign * (1f64 / 3600.0).to_radians());
        [x - c * y + b * z, c * x + y - a * z, a * y - b * x + z]
    }
}

#[derive(Clone)]
pub(super) struct Datum {
    pub(super) title: String,
    pub(super) ellipsoid: Ellipsoid,
    /// The prime meridian, in degrees east of Greenwich.
    pub(super) meridian: f64,
    /// The shift that the definition itself gives.
    pub(super) stated: Option<Helmert>,
    pub(super) row: Option<Row>,
}

/// How coordinates get from one datum to another.
pub(super) struct Passage {
    /// Each datum's shift to WGS 84, unless longitude and latitude stay as they are.
    pub(super) shifts: Option<[Helmert; 2]>,
    /// How far positions may be off, in metres, if that is known.
    pub(super) error: Option<f64>,
}

impl Datum {
    pub(super) fn of_row(row: Row) -> Option<Self> {
        let mut figure = numbers(row.cell(4));
        let ellipsoid = Ellipsoid::new(figure.next()?, figure.next()?)?;
        let (title, meridian) = (row.cell(1).to_owned(), figure.next()?);
        Some(Self { title, ellipsoid, meridian, stated: None, row: Some(row) })
    }

    pub(super) fn wgs84() -> Self {
        Self::named("World Geodetic System 1984", Ellipsoid::WGS84, 0.0)
    }

    /// The register's datum of this name, if it has this ellipsoid; else one that is unknown.
    pub(super) fn named(title: &str, ellipsoid: Ellipsoid, meridian: f64) -> Self {
        let mut own =
            Self { title: title.to_owned(), ellipsoid, meridian, stated: None, row: None };
        let name = simplified(title);
        let found = table::datums_called(&name).filter_map(Self::of_row);
        let best = found.filter(|known| known.has_figure_of(&own)).min_by_key(|known| {
            (simplified(&known.title) != name, (known.meridian - meridian).abs() > 1e-6)
        });
        own.row = best.and_then(|known| known.row);
        own
    }

    /// Takes the identity of the datum of a code that the definition cites.
    pub(super) fn adopt(&mut self, cited: &Self) {
        if self.row.is_none() && self.has_figure_of(cited) {
            self.row = cited.row;
        }
    }

    pub(super) fn has_figure_of(&self, other: &Self) -> bool {
        self.ellipsoid.distance(other.ellipsoid) <= SAME_FIGURE
    }

    /// As that of a PROJ string, which may give no more than the ellipsoid.
    fn is_nameless(&self) -> bool {
        let name = simplified(&self.title);
        let words = ["unknown", "unnamed", "notspecified", "userdefined"];
        self.row.is_none() && (name.is_empty() || words.iter().any(|word| name.starts_with(word)))
    }

    /// Whether the two are one by their names, up to the prime meridian and the realisation.
    pub(super) fn is(&self, other: &Self) -> bool {
        let answers_to = |own: &Self, other: &Self| {
            let name = simplified(&other.title);
            own.row.map_or_else(|| simplified(&own.title) == name, |row| is_called(row, &name))
        };
        let is_kin = self.row.zip(other.row).is_some_and(|(a, b)| a.cell(2) == b.cell(2));
        let is_named = !self.is_nameless() && (answers_to(self, other) || answers_to(other, self));
        let is_stated = self.stated.is_some() && self.stated == other.stated;
        let is_known = self.row.is_some() && other.row.is_some();
        self.has_figure_of(other) && (is_kin || is_named || is_stated && !is_known)
    }

    /// The shift to WGS 84 at a longitude and latitude in degrees, and its error in metres.
    fn shift(&self, at: [f64; 2]) -> Option<(Helmert, f64)> {
        let listed = self.row.map_or("", |row| row.cell(6)).split(';');
        let listed: Vec<Listed> = listed.filter_map(|text| Listed::new(text, at)).collect();
        // They are in order of merit, and the first of equals is taken.
        let Some(best) = listed.iter().min_by(|a, b| a.remoteness.total_cmp(&b.remoteness)) else {
            return self.stated.map(|stated| (stated, 0.0));
        };
        let point = self.ellipsoid.to_geocentric(at.map(f64::to_radians));
        let apart = |other: &Helmert| {
            let [a, b] = [&best.helmert, other].map(|shift| shift.forward(point));
            (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
        };
        // Beyond all their areas, none is better than they agree, and old surveys drift.
        let drift = if best.helmert == Helmert::default() { 0.0 } else { DRIFT * best.remoteness };
        let rivals = listed.iter().filter(|_| best.remoteness > 0.0).map(|own| &own.helmert);
        let doubt = rivals.chain(&self.stated).map(apart).fold(0.0, f64::max);
        Some((self.stated.unwrap_or(best.helmert), best.accuracy + doubt + drift))
    }

    /// The way to another datum, at a longitude and latitude in degrees.
    pub(super) fn passage(&self, other: &Self, at: [f64; 2]) -> Passage {
        // A definition that gives only the other's ellipsoid says nothing against its datum.
        let is_bare = |own: &Self| own.is_nameless() && own.stated.is_none();
        if self.is(other) || self.has_figure_of(other) && (is_bare(self) || is_bare(other)) {
            return Passage { shifts: None, error: Some(0.0) };
        }
        match self.shift(at).zip(other.shift(at)) {
            None => Passage { shifts: None, error: None },
            Some(((first, a), (second, b))) if first == second && self.has_figure_of(other) => {
                Passage { shifts: None, error: Some(a.max(b)) }
            }
            Some(((first, a), (second, b))) => {
                Passage { shifts: Some([first, second]), error: Some(a + b) }
            }
        }
    }
}

fn is_called(row: Row, name: &str) -> bool {
    !name.is_empty() && row.cell(5).split(' ').any(|alias| alias == name)
}

/// One of the register's shifts, as seen from a place.
struct Listed {
    helmert: Helmert,
    accuracy: f64,
    /// From the place to the area that it is meant for, in degrees.
    remoteness: f64,
}

impl Listed {
    fn new(text: &str, [longitude, latitude]: [f64; 2]) -> Option<Self> {
        let mut values = numbers(text);
        let [accuracy, west, south, east, north] = [(); 5].map(|()| values.next());
        let past = (longitude - west?).rem_euclid(360.0);
        let across = (past - (east? - west?)).min(360.0 - past).max(0.0);
        let remoteness = across.hypot((south? - latitude).max(latitude - north?).max(0.0));
        Some(Self { helmert: Helmert::new(values), accuracy: accuracy?, remoteness })
    }
}
