//! Parses the values of flags.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{OsStringValueParser, TypedValueParser};
use fermat_weber::{KMedian, Metric, Site};

/// What `--at` or `--fixed` gives.
#[derive(Clone)]
pub(crate) enum Sites {
    One(Site),
    File(PathBuf),
}

pub(crate) fn sites_or_file() -> impl TypedValueParser<Value = Sites> {
    OsStringValueParser::new().try_map(|given: OsString| {
        let text = given.to_string_lossy();
        // What is no file and has no extension of letters was meant as numbers.
        let extension = Path::new(&given).extension().map(|own| own.to_string_lossy());
        let is_named = extension.is_some_and(|own| own.starts_with(char::is_alphabetic));
        match place(&text) {
            Ok(site) => Ok(Sites::One(site)),
            Err(_) if is_named || text == "-" || Path::new(&given).exists() => {
                Ok(Sites::File(given.into()))
            }
            Err(error) => Err(error),
        }
    })
}

pub(crate) fn condition(text: &str) -> Result<(String, String), String> {
    let parts = text.split_once('=').filter(|(field, _)| !field.trim().is_empty());
    let (field, value) = parts.ok_or("expected a field and its value, as in district=South")?;
    Ok((field.trim().into(), value.into()))
}

pub(crate) fn distance(text: &str) -> Result<f64, String> {
    let distance = text.parse().ok().filter(|own| (0.0..f64::INFINITY).contains(own));
    distance.ok_or("expected a number, 0 or more, in the unit of the answer's distances".into())
}

#[derive(Clone)]
pub(crate) struct Literals(pub(crate) Vec<i32>);

/// Also takes a SAT solver's line, `v 1 -2 3 0`.
pub(crate) fn literals(text: &str) -> Result<Literals, String> {
    let words = text.split(|c: char| c.is_whitespace() || ",[]".contains(c));
    let literals = words.filter(|word| !["", "v"].contains(word)).map(|word| {
        word.parse().map_err(|_| format!("`{word}` is no literal; expected a list such as 1,-2,3"))
    });
    let mut literals: Vec<i32> = literals.collect::<Result<_, _>>()?;
    literals.pop_if(|last| *last == 0);
    Ok(Literals(literals))
}

fn place(text: &str) -> Result<Site, String> {
    text.parse().map_err(|error: fermat_weber::Error| error.to_string())
}

pub(crate) fn point(text: &str) -> Result<Site, String> {
    let flat = Some(place(text)?).filter(|site| site.z().is_none());
    flat.ok_or("expected two numbers with a comma between them, as in 3.5,-4".into())
}

pub(crate) fn metric(text: &str) -> Result<Metric, String> {
    match text.trim().to_lowercase().as_str() {
        "l1" | "manhattan" => Ok(Metric::l1()),
        "l2" | "euclidean" => Ok(Metric::euclidean()),
        angles => {
            let angles: Result<Vec<f64>, _> =
                angles.split(',').map(|angle| angle.trim().parse()).collect();
            let angles = angles
                .map_err(|_| "expected l1, euclidean, or angles in degrees such as 0,60,120")?;
            Metric::directions(angles).map_err(|error| error.to_string())
        }
    }
}

pub(crate) fn sites(text: &str) -> Result<usize, String> {
    let sites = text.parse().ok().filter(|sites| (1..=KMedian::MAX_SITES).contains(sites));
    sites.ok_or(format!("expected a whole number of sites from 1 to {}", KMedian::MAX_SITES))
}

pub(crate) fn gap(text: &str) -> Result<f64, String> {
    let gap = text.parse().ok().filter(|gap| (0.0..1.0).contains(gap));
    gap.ok_or("expected a number from 0 up to but not including 1, such as 1e-9".into())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
