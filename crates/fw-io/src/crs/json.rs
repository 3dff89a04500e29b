//! Reads a coordinate system from PROJJSON, as GeoParquet has it.

use serde_json::Value;

use super::datum::{Datum, Helmert};
use super::definition::{Definition, axes, degree};
use super::ellipsoid::Ellipsoid;
use super::method::{Measure, Projection, key};
use super::wkt::{helmert, in_degrees};

pub(super) fn read(text: &str) -> Option<Definition> {
    let root: Value = serde_json::from_str(text).ok()?;
    let (mut system, mut stated) = (&root, None);
    while let Some(inner) = system.get("source_crs").or(system["components"].get(0)) {
        (stated, system) = (stated.or_else(|| bound_shift(system)), inner);
    }
    let (frame, mut base) = (&system["coordinate_system"], system);
    while let Some(inner) = base.get("base_crs") {
        base = inner;
    }
    let directions = items(&frame["axis"]).filter_map(|axis| axis["direction"].as_str());
    let own = Definition {
        title: system["name"].as_str().unwrap_or_default().to_owned(),
        code: code(system),
        is_geographic: system["type"] == "GeographicCRS" || frame["subtype"] == "ellipsoidal",
        datum: datum(base).map(|datum| Datum { stated, ..datum }),
        projection: projection(&system["conversion"]),
        unit: unit(&frame["axis"][0]["unit"]),
        axes: axes(directions),
    };
    (own.code.is_some() || own.unit.is_some()).then(|| own.completed())
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn code(system: &Value) -> Option<u32> {
    items(&system["ids"]).chain(system.get("id")).find_map(|id| {
        match (&id["authority"].as_str()?.to_ascii_uppercase()[..], &id["code"]) {
            ("OGC", code) if code == "CRS84" => Some(4326),
            ("EPSG" | "ESRI", Value::String(code)) => code.parse().ok(),
            ("EPSG" | "ESRI", code) => code.as_u64()?.try_into().ok(),
            _ => None,
        }
    })
}

/// Its name, and its size in metres or radians.
fn unit(unit: &Value) -> Option<(String, f64)> {
    match unit.as_str() {
        Some("degree") => Some(degree()),
        Some(name @ ("metre" | "unity")) => Some((name.to_owned(), 1.0)),
        _ => {
            let size = unit["conversion_factor"].as_f64().filter(|&size| size > 0.0)?;
            Some((unit["name"].as_str()?.to_owned(), size))
        }
    }
}

/// In degrees or metres, which a bare number is in.
fn measured(quantity: &Value, measure: Measure) -> Option<f64> {
    let Some(value) = quantity.get("value") else { return quantity.as_f64() };
    let size = match quantity.get("unit") {
        Some(own) if measure == Measure::Angle => in_degrees(unit(own)?.1),
        Some(own) => unit(own)?.1,
        None => 1.0,
    };
    Some(value.as_f64()? * size)
}

fn datum(base: &Value) -> Option<Datum> {
    let datum = base.get("datum").or(base.get("datum_ensemble"))?;
    let length = |name: &str| measured(&datum["ellipsoid"][name], Measure::Length);
    let ellipsoid = match (length("radius"), length("semi_minor_axis")) {
        (Some(radius), _) => Ellipsoid::new(radius, 0.0),
        (_, Some(minor)) => Ellipsoid::with_axes(length("semi_major_axis")?, minor),
        _ => Ellipsoid::new(length("semi_major_axis")?, length("inverse_flattening")?),
    };
    let meridian = measured(&datum["prime_meridian"]["longitude"], Measure::Angle);
    let mut own = Datum::named(datum["name"].as_str()?, ellipsoid?, meridian.unwrap_or(0.0));
    if let Some(cited) = code(base).and_then(|code| Definition::of_code(code)?.datum) {
        own.adopt(&cited);
    }
    Some(own)
}

fn projection(conversion: &Value) -> Option<Projection> {
    let listed = items(&conversion["parameters"]).map(|parameter| {
        let name = parameter["name"].as_str().unwrap_or_default();
        (name.to_owned(), measured(parameter, key(name).1).unwrap_or(f64::NAN))
    });
    Some(Projection::new(conversion["method"]["name"].as_str()?, listed.collect()))
}

fn bound_shift(bound: &Value) -> Option<Helmert> {
    let shift = &bound["transformation"];
    let sizes = [[1.0; 3], [degree().1 / 3600.0; 3], [1e-6; 3]].concat();
    let values = items(&shift["parameters"]).zip(sizes);
    let values = values.map(|(parameter, size)| Some(measured(parameter, Measure::Ratio)? / size));
    let (target, method) =
        (bound["target_crs"]["name"].as_str()?, shift["method"]["name"].as_str()?);
    helmert(target, method, values.collect::<Option<_>>()?)
}
