//! Words and numbers for a person.

use std::fmt;

use fw_solve::{Distance, Method, Metric, Status};

/// Labelled lines.
pub(crate) fn rows(
    f: &mut fmt::Formatter<'_>,
    rows: impl IntoIterator<Item = (&'static str, String)>,
) -> fmt::Result {
    rows.into_iter().try_for_each(|(label, value)| writeln!(f, "{label:<13}{value}"))
}

/// Such as "geodesic L1 distance".
pub(crate) fn measure(distance: Distance, metric: &Metric) -> String {
    let way = match distance {
        Distance::Geodesic => "geodesic",
        Distance::Straight => "straight-line",
        _ => "mixed",
    };
    format!("{way} {metric} distance")
}

pub(crate) fn bound_row(lower_bound: f64, gap: f64) -> (&'static str, String) {
    ("lower bound", format!("{} (gap {gap:.1e})", number(lower_bound)))
}

/// What is proved, in words.
pub(crate) fn outcome(status: Status) -> &'static str {
    match status {
        Status::WithinGap => "within the gap",
        Status::TimeLimit => "stopped at the time limit",
        Status::PrecisionLimit => "stopped at the precision of floating point",
        other => other.name(),
    }
}

/// The same, and how.
pub(crate) fn verdict(status: Status, method: Method) -> String {
    let method = match method {
        Method::AxisMedians => "medians of the axes".to_owned(),
        other => other.name().replace('_', " "),
    };
    format!("{}, by {method}", outcome(status))
}

pub(crate) fn count(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// The shortest text that reads back as the same double.
pub(crate) fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// The value to so many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    number(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}
