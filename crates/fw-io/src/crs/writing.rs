//! Writes a definition in WKT 1, in the dialect of GDAL.

use super::datum::Datum;
use super::definition::{Definition, degree};
use super::method::{Measure, Projection, key};

/// `authority` names the system, and `source` is the text that it was read from.
pub(super) fn wkt(
    own: &Definition,
    authority: Option<(&str, u32)>,
    source: &str,
) -> Option<String> {
    let cited =
        authority.map_or(String::new(), |(name, code)| format!(r#",AUTHORITY["{name}","{code}"]"#));
    let (title, datum) = (quoted(&own.title), own.datum.as_ref()?);
    let unit = |(name, size): &(String, f64)| format!("UNIT[{},{size}]", quoted(name));
    let (frame, own_unit) = (frame(datum), unit(own.unit.as_ref()?));
    let Some(projection) = &own.projection else {
        return own.is_geographic.then(|| format!("GEOGCS[{title},{frame},{own_unit}{cited}]"));
    };
    let base = format!("GEOGCS[{},{frame},{}]", quoted(&datum.title), unit(&degree()));
    let (method, listed, extension) = match classic(projection).filter(|_| own.axes()[0] != b'w') {
        Some((method, listed)) => (method, listed, String::new()),
        None if projection.listed.is_empty() => {
            ("custom_proj4", vec![], format!(r#",EXTENSION["PROJ4",{}]"#, quoted(source)))
        }
        None => {
            let listed = projection.listed.iter().map(|(name, value)| (&name[..], *value));
            (&projection.title[..], listed.collect(), String::new())
        }
    };
    let parameter = |(name, value): (&str, f64)| {
        let size = if key(name).1 == Measure::Length { own.scale() } else { 1.0 };
        format!(",PARAMETER[{},{}]", quoted(name), value / size)
    };
    let parameters: String = listed.into_iter().map(parameter).collect();
    let axes = own.axes().map(|direction| match direction {
        b'e' => r#",AXIS["Easting",EAST]"#,
        b'n' => r#",AXIS["Northing",NORTH]"#,
        b'w' => r#",AXIS["Westing",WEST]"#,
        _ => r#",AXIS["Southing",SOUTH]"#,
    });
    let (method, axes) = (quoted(method), axes.concat());
    Some(format!(
        "PROJCS[{title},{base},PROJECTION[{method}]{parameters},{own_unit}{axes}{extension}{cited}]"
    ))
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn frame(datum: &Datum) -> String {
    let Datum { ellipsoid, meridian, .. } = datum;
    let figure = quoted(datum.row.map_or("unknown", |row| row.cell(3)));
    let inverse = if ellipsoid.flattening == 0.0 {
        0.0
    } else {
        (1e10 / ellipsoid.flattening).round() / 1e10
    };
    let shift =
        datum.stated.map(|own| format!(",TOWGS84[{}]", own.0.map(|v| v.to_string()).join(",")));
    format!(
        "DATUM[{},SPHEROID[{figure},{},{inverse}]{}],PRIMEM[\"{}\",{meridian}]",
        quoted(datum.row.map_or(&datum.title[..], |row| row.cell(1))),
        ellipsoid.radius,
        shift.unwrap_or_default(),
        if *meridian == 0.0 { "Greenwich" } else { "unknown" },
    )
}

/// The method and its parameters under the names of WKT 1, if it has any for them.
fn classic(projection: &Projection) -> Option<(&'static str, Vec<(&'static str, f64)>)> {
    const ORIGIN: [(&str, &str); 2] = [("latitude_of_origin", "lat_0"), MERIDIAN];
    const CENTRE: [(&str, &str); 2] =
        [("latitude_of_center", "lat_0"), ("longitude_of_center", "lon_0")];
    const MERIDIAN: (&str, &str) = ("central_meridian", "lon_0");
    const TRUE_AT: [(&str, &str); 2] = [("standard_parallel_1", "lat_ts"), MERIDIAN];
    const PARALLELS: &[(&str, &str)] =
        &[("standard_parallel_1", "lat_1"), ("standard_parallel_2", "lat_2")];
    const SCALE: &[(&str, &str)] = &[("scale_factor", "k")];
    const SKEW: &[(&str, &str)] =
        &[("azimuth", "alpha"), ("rectified_grid_angle", "gamma"), SCALE[0]];
    let (get, has) = (|key| projection.get(key), |key| projection.has(key));
    let is_tangent = get("lat_1") == get("lat_0") && get("lat_2") == get("lat_0");
    let (method, place, more): (_, &[_], &[_]) = match projection.computable().ok()?.name {
        _ if has("R_A") || has("R_a") || has("guam") => return None,
        "tmerc" => ("Transverse_Mercator", &ORIGIN, SCALE),
        "lcc" if is_tangent => ("Lambert_Conformal_Conic_1SP", &ORIGIN, SCALE),
        "lcc" if !has("k") => ("Lambert_Conformal_Conic_2SP", &ORIGIN, PARALLELS),
        "aea" => ("Albers_Conic_Equal_Area", &CENTRE, PARALLELS),
        "eqdc" => ("Equidistant_Conic", &CENTRE, PARALLELS),
        "laea" => ("Lambert_Azimuthal_Equal_Area", &CENTRE, &[]),
        "aeqd" => ("Azimuthal_Equidistant", &CENTRE, &[]),
        "cea" => ("Cylindrical_Equal_Area", &TRUE_AT, &[]),
        "merc" if has("lat_ts") => ("Mercator_2SP", &TRUE_AT, &[]),
        "merc" => ("Mercator_1SP", &[MERIDIAN], SCALE),
        "webmerc" => ("Popular_Visualisation_Pseudo_Mercator", &ORIGIN, &[]),
        "stere" if has("lat_ts") => {
            ("Polar_Stereographic", &[(ORIGIN[0].0, "lat_ts"), MERIDIAN], &[])
        }
        "stere" if get("lat_0").abs() == 90.0 => ("Polar_Stereographic", &ORIGIN, SCALE),
        "stere" => ("Stereographic", &ORIGIN, SCALE),
        "sterea" => ("Oblique_Stereographic", &ORIGIN, SCALE),
        "omerc" if has("no_uoff") => ("Hotine_Oblique_Mercator", &CENTRE, SKEW),
        "omerc" => ("Hotine_Oblique_Mercator_Azimuth_Center", &CENTRE, SKEW),
        "cass" => ("Cassini_Soldner", &ORIGIN, &[]),
        "poly" => ("Polyconic", &ORIGIN, &[]),
        "nzmg" => ("New_Zealand_Map_Grid", &ORIGIN, &[]),
        "sinu" => ("Sinusoidal", &[CENTRE[1]], &[]),
        "moll" => ("Mollweide", &[MERIDIAN], &[]),
        _ => return None,
    };
    let all =
        place.iter().chain(more).chain(&[("false_easting", "x_0"), ("false_northing", "y_0")]);
    Some((method, all.map(|&(name, key)| (name, get(key))).collect()))
}
