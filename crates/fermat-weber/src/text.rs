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

/// Cells in columns. The first `left` are aligned on the left, and the others, numbers, on the right.
pub(crate) fn table(f: &mut fmt::Formatter<'_>, rows: &[Vec<String>], left: usize) -> fmt::Result {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).filter_map(width).collect();
    rows.iter().try_for_each(|row| {
        let cell = |(column, (cell, &width)): (usize, (&String, &usize))| match column < left {
            true => format!("{cell:<width$}"),
            false => format!("{cell:>width$}"),
        };
        let cells: Vec<String> = row.iter().zip(&widths).enumerate().map(cell).collect();
        writeln!(f, "{}", cells.join("  ").trim_end())
    })
}

/// A name from a file, on one short line.
pub(crate) fn name(text: &str) -> String {
    const LONGEST: usize = 32;
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty());
    let text = words.collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(LONGEST - 1).filter(|_| text.chars().count() > LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// A share, which is 0% or 100% only if it is all or nothing, up to rounding.
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        1e-7..0.05 => "<0.1%".into(),
        99.95..99.999_999_9 => ">99.9%".into(),
        other => format!("{other:.1}%"),
    }
}

/// The value to so many significant digits, or to a whole number if that has more.
pub(crate) fn significant(value: f64, digits: i32, round: fn(f64) -> f64) -> String {
    match value.is_normal() {
        true => number(to_decimals(value, digits - 1 - value.abs().log10().floor() as i32, round)),
        false => number(value),
    }
}

/// The value with so many decimals, and at least all its whole digits.
pub(crate) fn to_decimals(value: f64, decimals: i32, round: fn(f64) -> f64) -> f64 {
    let decimals = decimals.max(0);
    let whole = round(value * 10f64.powi(decimals));
    // Beyond this, scaling has rounded more than the text would.
    let text = (whole.abs() < 1e15).then(|| format!("{whole}e-{decimals}"));
    text.and_then(|text| text.parse().ok()).unwrap_or(value) + 0.0
}

/// What is proved, in words.
pub(crate) fn outcome(status: Status) -> &'static str {
    match status {
        Status::LocalOptimum => "a local optimum; other sites may be better",
        Status::WithinGap => "within the gap",
        Status::TimeLimit => "stopped at the time limit",
        Status::PrecisionLimit => "stopped at the precision of floating point",
        other => other.name(),
    }
}

/// The same, and how.
pub(crate) fn verdict(status: Status, method: Method) -> String {
    let method = match method {
        _ if status == Status::LocalOptimum => return outcome(status).into(),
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
