//! Reads a coordinate system from a PROJ string, such as `+proj=utm +zone=32 +datum=WGS84`.

use std::collections::BTreeMap;

use proj4rs::Proj;

use super::datum::{Datum, Helmert};
use super::definition::{Definition, axes, degree};
use super::ellipsoid::Ellipsoid;
use super::method::Projection;

/// PROJ's datums, with the codes of their geographic systems.
const DATUMS: [(&str, u32); 10] = [
    ("WGS84", 4326),
    ("NAD83", 4269),
    ("NAD27", 4267),
    ("GGRS87", 4121),
    ("potsdam", 4314),
    ("carthage", 4223),
    ("hermannskogel", 4312),
    ("ire65", 4299),
    ("nzgd49", 4272),
    ("OSGB36", 4277),
];

/// In degrees east of Greenwich.
const MERIDIANS: [(&str, f64); 14] = [
    ("greenwich", 0.0),
    ("lisbon", -9.131906111111),
    ("paris", 2.337229166667),
    ("bogota", -74.080916666667),
    ("madrid", -3.687375),
    ("rome", 12.452333333333),
    ("bern", 7.439583333333),
    ("jakarta", 106.807719444444),
    ("ferro", -17.666666666667),
    ("brussels", 4.367975),
    ("stockholm", 18.058277777778),
    ("athens", 23.7163375),
    ("oslo", 10.722916666667),
    ("copenhagen", 12.577875),
];

/// Keys that say nothing of horizontal positions.
const IDLE: [&str; 9] = [
    "no_defs",
    "type",
    "wktext",
    "title",
    "vunits",
    "vto_meter",
    "geoidgrids",
    "geoid_crs",
    "over",
];

/// The terms that are not yet taken. A flag's value is empty.
struct Terms<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Terms<'a> {
    fn take(&mut self, key: &str) -> Option<&'a str> {
        self.0.remove(key)
    }

    /// What proj4rs makes of some terms, whose names it knows.
    fn parsed(&mut self, method: &str, keys: &[&str]) -> Option<Proj> {
        let terms = keys.iter().filter_map(|key| Some(format!(" +{key}={}", self.take(key)?)));
        Proj::from_proj_string(&format!("+proj={method}{}", terms.collect::<String>())).ok()
    }

    fn datum(&mut self) -> Option<Datum> {
        const FIGURE: [&str; 8] = ["ellps", "R", "a", "b", "rf", "f", "es", "e"];
        let has_figure = FIGURE.iter().any(|key| self.0.contains_key(key));
        if self.0.contains_key("a") && FIGURE.iter().filter(|k| self.0.contains_key(*k)).count() < 2
        {
            self.0.insert("b", self.0["a"]);
        }
        let (major, minor) = self.parsed("longlat", &FIGURE)?.ellipse_parameters();
        let ellipsoid = Ellipsoid::with_axes(major, minor)?;
        let mut own = match self.take("datum") {
            Some(name) => Definition::of_code(find(&DATUMS, name)?)?.datum?,
            None => Datum::named("unknown", ellipsoid, 0.0),
        };
        if has_figure && own.ellipsoid.distance(ellipsoid) > 1e-3 {
            own = Datum::named("unknown", ellipsoid, 0.0);
        }
        if let Some(name) = self.take("pm") {
            own.meridian = find(&MERIDIANS, name).or(name.parse().ok())?;
        }
        if let Some(list) = self.take("towgs84") {
            let values: Option<Vec<f64>> = list.split(',').map(|v| v.parse().ok()).collect();
            own.stated = Some(Helmert::new(values?));
        }
        self.take("nadgrids");
        Some(own)
    }

    fn projection(mut self, method: &str) -> Option<Projection> {
        let mut values = BTreeMap::new();
        let mut set = |pairs: &[(&str, f64)]| {
            values.extend(pairs.iter().map(|&(key, value)| (key.to_owned(), value)));
        };
        let method = match method {
            "utm" => {
                let zone =
                    self.take("zone")?.parse().ok().filter(|zone| (1..=60).contains(zone))?;
                let north = self.take("south").map_or(0.0, |_| 1e7);
                let meridian = f64::from(6 * i32::abs(zone) - 183);
                set(&[("lon_0", meridian), ("k", 0.9996), ("x_0", 5e5), ("y_0", north)]);
                "tmerc"
            }
            "ups" => {
                let pole = self.take("south").map_or(90.0, |_| -90.0);
                set(&[("lat_0", pole), ("k", 0.994), ("x_0", 2e6), ("y_0", 2e6)]);
                "stere"
            }
            "krovak" => {
                set(&[("lat_0", 49.5), ("lon_0", 24.0 + 5.0 / 6.0), ("k", 0.9999)]);
                method
            }
            "etmerc" => "tmerc",
            _ => method,
        };
        for (key, value) in self.0.into_iter().filter(|term| !IDLE.contains(&term.0)) {
            let key =
                find(&[("k_0", "k"), ("lonc", "lon_0"), ("azi", "alpha")], key).unwrap_or(key);
            let key = if key == "no_off" { "no_uoff" } else { key };
            set(&[(key, if value.is_empty() { 1.0 } else { value.parse().unwrap_or(f64::NAN) })]);
        }
        Some(Projection::of_proj(method, values))
    }
}

fn find<T: Copy>(list: &[(&str, T)], name: &str) -> Option<T> {
    list.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}

pub(super) fn read(text: &str) -> Option<Definition> {
    let terms = text.split_whitespace().map(|term| term.trim_start_matches('+'));
    let mut terms = Terms(terms.map(|term| term.split_once('=').unwrap_or((term, ""))).collect());
    let method = terms.take("proj")?.to_ascii_lowercase();
    let is_geographic = ["longlat", "latlong", "lonlat", "latlon"].contains(&&method[..]);
    let datum = terms.datum();
    let unit = terms.parsed("merc", &["units", "to_meter"]).map(|own| match own.units() {
        _ if is_geographic => degree(),
        "" => (format!("{} m", own.to_meter()), own.to_meter()),
        name => (name.to_owned(), own.to_meter()),
    });
    let unit = unit.filter(|unit| unit.1 > 0.0 && unit.1.is_finite());
    let directions = terms.take("axis").or(terms.take("czech").map(|_| "ws"));
    let own = Definition {
        title: text.to_owned(),
        code: None,
        is_geographic,
        datum: datum.filter(|_| unit.is_some()),
        projection: if is_geographic { None } else { terms.projection(&method) },
        unit,
        axes: directions.and_then(|letters| axes(letters.matches(char::is_alphabetic))),
    };
    Some(own.completed())
}
