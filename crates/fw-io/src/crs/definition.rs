//! Reads a coordinate system's definition in WKT 1 or 2, as a `.prj` file has it.

use crate::limits;
use crate::text::is_blank;

/// Definitions are a few thousand bytes long.
const MAX_LENGTH: usize = 1 << 16;

const PLANAR: [&str; 6] =
    ["PROJCS", "PROJCRS", "PROJECTEDCRS", "LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"];
const GEOGRAPHIC: [&str; 5] = ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const UNITS: [&str; 3] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// How far coordinates in one system are good in another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Likeness {
    Same,
    /// Only the datums may differ, and not in their ellipsoid.
    Near,
    Different,
}

/// The horizontal part of a system.
pub(super) struct Definition {
    pub(super) title: String,
    pub(super) code: Option<u32>,
    pub(super) is_geographic: bool,
    /// Its name, and its size in metres or radians.
    pub(super) unit: Option<(String, f64)>,
    /// Names are simplified, since Esri and EPSG spell them differently.
    datum: String,
    method: String,
    /// The equatorial radius, in metres.
    pub(super) radius: Option<f64>,
    /// The prime meridian, in degrees east of Greenwich.
    pub(super) meridian: f64,
    /// One axis runs west, as in Křovák's original grid.
    pub(super) is_westward: bool,
    /// Those that differ from the defaults, in order.
    parameters: Vec<(Role, f64)>,
}

/// What a projection's parameter is for. Each dialect has its own names, and may repeat a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Easting,
    Northing,
    Scale,
    Longitude,
    Latitude,
    Bearing,
    Other,
}

/// `None` for a default value, which may as well be left out.
fn parameter(node: &Node) -> Option<(Role, f64)> {
    const WORDS: [(&str, Role); 9] = [
        ("easting", Role::Easting),
        ("northing", Role::Northing),
        ("scalefactor", Role::Scale),
        ("longitude", Role::Longitude),
        ("meridian", Role::Longitude),
        ("latitude", Role::Latitude),
        ("parallel", Role::Latitude),
        ("azimuth", Role::Bearing),
        ("angle", Role::Bearing),
    ];
    let (name, value) = (simplified(node.word(0)?), node.number(1)?);
    let role = WORDS.iter().find(|(word, _)| name.contains(word)).map_or(Role::Other, |w| w.1);
    match role {
        // These are Esri's way to give the axes' directions.
        _ if ["xscale", "yscale", "xyplanerotation"].contains(&&name[..]) => None,
        Role::Scale => (value != 1.0).then_some((role, value)),
        _ if value == 0.0 => None,
        Role::Longitude | Role::Bearing => Some((role, value.rem_euclid(360.0))),
        _ => Some((role, value)),
    }
}

impl Definition {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut rest = Some(text.trim_matches(is_blank)).filter(|text| text.len() < MAX_LENGTH)?;
        let root = Node::parse(&mut rest, 0)?;
        let system = root.find(&[&PLANAR[..], &GEOGRAPHIC].concat())?;
        let unit = system.child(&UNITS).or_else(|| system.child(&["AXIS"])?.child(&UNITS));
        let name = |keywords: &[&str]| system.find(keywords).and_then(|node| node.word(0));
        // Only WKT 2 gives these a unit.
        let measure = |keywords: &[&str], default_unit: f64| {
            let node = system.find(keywords)?;
            let unit = node.child(&UNITS).and_then(|unit| unit.number(1));
            Some(node.number(1)? * unit.map_or(1.0, |unit| unit / default_unit))
        };
        let says = |node: &Node, index, word: &str| {
            node.word(index).is_some_and(|own| own.eq_ignore_ascii_case(word))
        };
        let authority = system.child(&["AUTHORITY", "ID"]).filter(|id| says(id, 0, "EPSG"));
        let conversion = system.child(&["CONVERSION", "DERIVINGCONVERSION"]).unwrap_or(system);
        let listed = || conversion.children.iter().filter(|node| node.is(&["PARAMETER"]));
        let mut parameters: Vec<_> = listed().filter_map(parameter).collect();
        parameters.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        parameters.dedup_by(|a, b| a.0 == b.0 && agree(a.1, b.1));
        let method = simplified(name(&["PROJECTION", "METHOD"]).unwrap_or_default());
        let is_westward = method.contains("southorientated")
            || system.children.iter().any(|node| node.is(&["AXIS"]) && says(node, 1, "west"))
            || method == "krovak"
                && listed().any(|node| says(node, 0, "X_Scale") && node.number(1) == Some(1.0));
        Some(Self {
            title: system.word(0)?.to_owned(),
            code: authority.and_then(|id| id.word(1)?.parse().ok()),
            is_geographic: system.is(&GEOGRAPHIC),
            unit: unit.and_then(|unit| Some((unit.word(0)?.to_owned(), unit.number(1)?))),
            datum: simplified(name(&["DATUM", "ENSEMBLE"]).unwrap_or_default()),
            method,
            radius: measure(&["SPHEROID", "ELLIPSOID"], 1.0),
            meridian: measure(&["PRIMEM"], 1f64.to_radians()).unwrap_or(0.0),
            is_westward,
            parameters,
        })
    }

    pub(super) fn is_web_mercator(&self) -> bool {
        let names = simplified(&self.title) + &self.method;
        ["pseudomercator", "webmercator", "auxiliarysphere"].iter().any(|name| names.contains(name))
    }

    pub(super) fn likeness(&self, other: &Self) -> Likeness {
        let numbers = |own: &Self| {
            let unit = own.unit.as_ref().map_or(0.0, |unit| unit.1);
            let frame = [own.radius.unwrap_or(0.0), own.meridian, unit];
            [&frame.map(|number| (Role::Other, number))[..], &own.parameters].concat()
        };
        let (first, second) = (numbers(self), numbers(other));
        let is_same_method = match [self, other].map(Self::is_web_mercator) {
            [false, false] => {
                self.method.starts_with(&other.method) || other.method.starts_with(&self.method)
            }
            [first, second] => first == second,
        };
        let is_alike = self.is_geographic == other.is_geographic
            && self.is_westward == other.is_westward
            && is_same_method
            && first.len() == second.len()
            && first.iter().zip(&second).all(|(a, b)| a.0 == b.0 && agree(a.1, b.1));
        match (is_alike, self.datum == other.datum) {
            (true, true) => Likeness::Same,
            (true, false) => Likeness::Near,
            (false, _) => Likeness::Different,
        }
    }
}

/// The two feet differ by 2e-6, and some programs write only eight digits.
fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs()
}

fn simplified(name: &str) -> String {
    const SPELLINGS: [(&str, &str); 16] = [
        ("datum", ""),
        ("ensemble", ""),
        ("1sp", ""),
        ("2sp", ""),
        ("worldgeodeticsystem", "wgs"),
        ("europeanterrestrialreferencesystem", "etrs"),
        ("gausskruger", "transversemercator"),
        ("doublestereographic", "obliquestereographic"),
        ("conicconformal", "conformalconic"),
        ("conicequalarea", "equalarea"),
        ("stereographicnorthpole", "polarstereographic"),
        ("stereographicsouthpole", "polarstereographic"),
        ("mercatorazimuthcenter", "mercatorvariantb"),
        ("behrmann", "cylindricalequalarea"),
        ("lambertcylindrical", "cylindrical"),
        ("equirectangular", "equidistantcylindrical"),
    ];
    let name = name.to_ascii_lowercase();
    let name: String =
        name.trim_start_matches("d_").chars().filter(char::is_ascii_alphanumeric).collect();
    SPELLINGS.iter().fold(name, |name, (long, short)| name.replace(long, short))
}

/// `KEYWORD[word, "word", CHILD[...]]`.
struct Node<'a> {
    keyword: &'a str,
    words: Vec<&'a str>,
    children: Vec<Self>,
}

impl<'a> Node<'a> {
    fn parse(rest: &mut &'a str, depth: usize) -> Option<Self> {
        let (keyword, inner) = rest.split_once(['[', '(']).filter(|_| depth < limits::NESTING)?;
        let mut node = Self { keyword: keyword.trim(), words: vec![], children: vec![] };
        *rest = inner;
        loop {
            *rest = rest.trim_start_matches(|c| c == ',' || is_blank(c));
            if let Some(quoted) = rest.strip_prefix('"') {
                // A doubled quotation mark stands for one.
                let mut end = quoted.find('"')?;
                while let Some(more) = quoted[end..].strip_prefix("\"\"") {
                    end += 2 + more.find('"')?;
                }
                node.words.push(&quoted[..end]);
                *rest = &quoted[end + 1..];
                continue;
            }
            let (word, after) = rest.split_at(rest.find(['[', '(', ']', ')', ','])?);
            if after.starts_with(['[', '(']) {
                node.children.push(Self::parse(rest, depth + 1)?);
            } else if word.is_empty() {
                *rest = &after[1..];
                return Some(node);
            } else {
                node.words.push(word.trim());
                *rest = after;
            }
        }
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first such node, this one or at any depth within it.
    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        let within = || self.children.iter().find_map(|child| child.find(keywords));
        self.is(keywords).then_some(self).or_else(within)
    }

    fn word(&self, index: usize) -> Option<&'a str> {
        self.words.get(index).copied()
    }

    fn number(&self, index: usize) -> Option<f64> {
        self.word(index)?.parse().ok()
    }
}
