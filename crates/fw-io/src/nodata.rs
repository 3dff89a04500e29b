//! The words and numbers that stand for no data, in tables and rasters alike.

/// What programs write for no value.
const NULLS: [&str; 9] = ["", "null", "na", "n/a", "#n/a", "nan", "none", "\\n", "-"];

/// No place holds so much of anything, while markers such as 1e20 and the largest float do.
pub(crate) const ABSURD: f64 = 1e18;

/// Markers that could also be totals.
pub(crate) const USUAL: [f64; 9] =
    [127.0, 255.0, 9999.0, 32767.0, 65535.0, 99999.0, 999_999.0, 2_147_483_647.0, 4_294_967_295.0];

pub(crate) fn is_null(text: &str) -> bool {
    NULLS.iter().any(|null| null.eq_ignore_ascii_case(text))
}
