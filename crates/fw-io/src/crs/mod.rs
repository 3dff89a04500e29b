//! What the name of a coordinate system tells: degrees or not, the unit, and whether it is another's.
//!
//! A name is a code such as `EPSG:4326`, or a definition in WKT, PROJJSON or a PROJ string.

mod conversion;
mod datum;
mod definition;
mod ellipsoid;
mod formulas;
mod identity;
mod json;
mod mapping;
mod method;
mod proj;
#[cfg(test)]
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod wkt;
mod writing;

use fw_geom::Bounds;

pub(crate) use conversion::{Conversion, Route};
use definition::Definition;
use mapping::Mapping;

use crate::ReadError;
use crate::projection::RADIUS;
use crate::text::{is_blank, quoted};

/// Longitude and latitude on WGS 84.
pub(crate) const CRS84: &str = "urn:ogc:def:crs:OGC:1.3:CRS84";

/// Definitions are a few thousand bytes long.
const MAX_LENGTH: usize = 1 << 16;

/// Whether coordinates in one system are good in another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Likeness {
    Same,
    Different,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Degrees,
    Planar,
    Unknown,
}

/// The horizontal system's code in a name such as `EPSG:4326` or `urn:ogc:def:crs:EPSG::4326`.
fn epsg_code(name: &str) -> Option<u32> {
    // A definition may cite codes of its parts.
    if name.contains(['[', '(', '{']) {
        return None;
    }
    let name = name.trim_matches(is_blank).to_ascii_uppercase().replace("CRS:8", "CRS8");
    let name = name.strip_prefix("+INIT=").and_then(|rest| rest.split(' ').next()).unwrap_or(&name);
    // Heights come second: `EPSG:4326+5773`, `urn:ogc:def:crs,crs:EPSG::4326,crs:EPSG::5773`, or
    // `…/crs-compound?1=…/4326&2=…/5773`.
    let name = name.trim_start_matches("URN:OGC:DEF:CRS,").trim_start_matches('+');
    let name = name.split([',', '+', '&']).next()?.trim_end_matches([' ', '/']);
    // The last part of a link may be its format, as in `…/epsg/2263/proj4/`.
    let is_format = |part: &&str| part.ends_with("WKT") || *part == "PROJ4";
    let code = name.rsplit([':', '/', '#']).find(|part| !is_format(part))?;
    match code {
        "CRS84" | "CRS84H" => Some(4326),
        "CRS83" => Some(4269),
        "CRS27" => Some(4267),
        // Older codes of Web Mercator.
        "900913" | "102100" | "102113" | "3785" => Some(3857),
        _ => code.parse().ok().filter(|_| name.contains("EPSG") || name.contains("ESRI")),
    }
}

/// What a name defines in its own words.
fn spelt_out(name: &str) -> Option<Definition> {
    let text = Some(name.trim_matches(is_blank)).filter(|text| text.len() < MAX_LENGTH)?;
    if text.starts_with('{') {
        json::read(text)
    } else {
        wkt::read(text).or_else(|| proj::read(text))
    }
}

fn definition(name: &str) -> Option<Definition> {
    epsg_code(name).map_or_else(|| spelt_out(name), Definition::of_code)
}

/// The shortest name for a definition or a known code, or `None` if the text is neither.
pub(crate) fn name_of(text: &str) -> Option<String> {
    let own = definition(text.trim_matches(is_blank))?;
    Some(match identity::cited_code(&own) {
        Some(4326) => CRS84.to_owned(),
        Some(code) => epsg_name(code.into()),
        None if own.is_geographic && likeness(text, CRS84) == Likeness::Same => CRS84.to_owned(),
        None => text.trim().to_owned(),
    })
}

/// The name of a system that the user gives, perhaps as a bare number.
pub(crate) fn given(text: &str) -> Result<String, ReadError> {
    let name = text.trim().parse().map_or_else(|_| text.to_owned(), epsg_name);
    name_of(&name).ok_or_else(|| ReadError::Unconvertible {
        system: quoted(text),
        cause: "--crs takes a known code such as EPSG:25832, a PROJ string, or WKT".into(),
    })
}

fn registrar(code: u32) -> &'static str {
    let row = table::row(&code.to_string());
    if row.is_some_and(|row| row.cell(6).contains('e')) { "ESRI" } else { "EPSG" }
}

/// The authority and code of a system that has one, such as `("EPSG", 4326)`.
pub(crate) fn authority(name: &str) -> Option<(&'static str, u32)> {
    let code = epsg_code(name).or_else(|| identity::code(&spelt_out(name)?))?;
    Some((registrar(code), code))
}

/// A definition in WKT, if one is known.
pub(crate) fn wkt(name: &str) -> Option<String> {
    let own = definition(name)?;
    let text = name.trim_matches(is_blank);
    if epsg_code(name).is_none() && wkt::read(text).is_some() {
        return Some(text.to_owned());
    }
    writing::wkt(&own, identity::cited_code(&own).map(|code| (registrar(code), code)), text)
}

/// A name for a message.
pub(crate) fn label(name: &str) -> String {
    match spelt_out(name) {
        Some(own) => format!("{:?}", own.title.chars().take(80).collect::<String>()),
        None => quoted(name),
    }
}

/// The name of a system's datum, for a message.
pub(crate) fn datum_label(name: &str) -> String {
    let datum = definition(name).and_then(|own| own.datum);
    let title = datum.as_ref().and_then(|own| own.row).map(|row| format!("{:?}", row.cell(1)));
    title.unwrap_or_else(|| format!("that of {}", label(name)))
}

/// Whether two names are one code or text, which may be one that is not known.
fn is_one_name(first: &str, second: &str) -> bool {
    let code = |name| epsg_code(name).or_else(|| spelt_out(name)?.code);
    // A definition's own code counts only where there is nothing else to compare.
    let is_comparable = || definition(first).is_some() && definition(second).is_some();
    first.eq_ignore_ascii_case(second)
        || code(first).is_some_and(|own| Some(own) == code(second)) && !is_comparable()
}

pub(crate) fn likeness(first: &str, second: &str) -> Likeness {
    let both = || definition(first).zip(definition(second));
    match is_one_name(first, second) || both().is_some_and(|(a, b)| identity::is_same(&a, &b)) {
        true => Likeness::Same,
        false => Likeness::Different,
    }
}

/// The way from a file's system to a region's, each with the box around its numbers.
///
/// The error says why there is none.
pub(crate) fn route(names: [&str; 2], bounds: [Bounds; 2]) -> Result<Route, String> {
    if is_one_name(names[0], names[1]) {
        return Ok(Route { conversion: None, error: Some(0.0), size: 0.0 });
    }
    let fault = |(end, cause): (usize, String)| {
        format!("{} cannot be converted: {cause}", ["the file's", "the region's"][end])
    };
    let [file, region] = [0, 1]
        .map(|end| definition(names[end]).ok_or_else(|| fault((end, "it is not known".into()))));
    let (file, region) = (file?, region?);
    let radius = |own: &Definition| own.datum.as_ref().map(|datum| datum.ellipsoid.radius);
    if radius(&file).zip(radius(&region)).is_some_and(|(a, b)| (a / b - 1.0).abs() > 0.01) {
        return Err("the two are on different bodies".to_owned());
    }
    Route::new([&file, &region], bounds).map_err(fault)
}

/// The name of longitude and latitude on a system's datum, and the conversion to it.
pub(crate) fn to_degrees(name: &str, bounds: Bounds) -> Result<(String, Conversion), ReadError> {
    let fault = |cause| ReadError::Unconvertible { system: label(name), cause };
    let unknown = || fault("it is not known".into());
    let own = definition(name).ok_or_else(unknown)?;
    let mapping = Mapping::new(&own).map_err(fault)?;
    if is_other_body(name) {
        return Err(fault("it is on another body than the Earth".into()));
    }
    let base = Definition::geographic(own.datum.ok_or_else(unknown)?);
    let middle = mapping.to_angles(bounds.centre()).map_or(0.0, |at| at[0].to_degrees());
    let middle = Bounds::at(((middle + 180.0).rem_euclid(360.0) - 180.0, 0.0).into());
    let ends = [mapping, Mapping::new(&base).map_err(fault)?];
    let name = writing::wkt(&base, None, "").and_then(|text| name_of(&text)).ok_or_else(unknown)?;
    Ok((name, Conversion::new(ends, None, [bounds, middle])))
}

/// The unit of length of a planar system.
pub(crate) fn unit(name: &str) -> Option<String> {
    const KNOWN: [(f64, &str); 4] =
        [(1.0, "metre"), (0.3048, "foot"), (1200.0 / 3937.0, "US survey foot"), (1e3, "kilometre")];
    let (unit, metres) = definition(name).filter(|own| !own.is_geographic)?.unit?;
    let known = KNOWN.iter().find(|known| (known.0 / metres - 1.0).abs() < 1e-7);
    let own = || unit.chars().filter(|c| !c.is_control()).take(40).collect();
    Some(known.map_or_else(own, |known| known.1.to_owned()))
}

/// The unit of a geographic system's angles, if it is not the degree.
pub(crate) fn other_angle(name: &str) -> Option<String> {
    let (unit, radians) = definition(name).filter(|own| own.is_geographic)?.unit?;
    ((radians.to_degrees() - 1.0).abs() > 1e-3).then(|| quoted(&unit))
}

/// How far east of Greenwich a system counts longitudes from, unless that is 0.
pub(crate) fn other_meridian(name: &str) -> Option<f64> {
    definition(name)?.datum.map(|own| own.meridian).filter(|&meridian| meridian != 0.0)
}

/// Whether a system is of a moon or another planet.
pub(crate) fn is_other_body(name: &str) -> bool {
    let mut words = name.split(|c: char| !c.is_alphabetic());
    match definition(name) {
        Some(own) => {
            own.datum.is_some_and(|own| (own.ellipsoid.radius / RADIUS - 1.0).abs() > 0.01)
        }
        // The astronomers' codes begin with the body's number, which for the Earth is 399.
        None if words.any(|word| word.eq_ignore_ascii_case("IAU")) => {
            name.rsplit([':', '/']).next().is_some_and(|code| !code.starts_with("399"))
        }
        None => false,
    }
}

pub(crate) fn is_web_mercator(name: &str) -> bool {
    definition(name).is_some_and(|own| own.is_web_mercator())
}

/// The name for a number of EPSG's or Esri's.
pub(crate) fn epsg_name(code: u64) -> String {
    // Esri's numbers begin past those of EPSG, so most need no search.
    let authority = u32::try_from(code).ok().filter(|&code| code > 32767).map_or("EPSG", registrar);
    format!("urn:ogc:def:crs:{authority}::{code}")
}

pub(crate) fn kind(name: &str) -> Kind {
    let lower = name.to_ascii_lowercase();
    match definition(name) {
        Some(own) if own.is_geographic => Kind::Degrees,
        Some(_) => Kind::Planar,
        None if epsg_code(name).is_some() => Kind::Planar,
        None if lower.contains("longlat") || lower.contains("latlong") => Kind::Degrees,
        None => Kind::Unknown,
    }
}
