//! Tells whether two definitions are one system, and finds the code of a definition.

use super::datum::Datum;
use super::definition::{Definition, datum_of};
use super::mapping::Mapping;
use super::table::{self, simplified};

/// Whether the two have one datum, and give the same numbers to the same places.
pub(super) fn is_same(first: &Definition, second: &Definition) -> bool {
    let same_datum = match (&first.datum, &second.datum) {
        (Some(a), Some(b)) => a.is(b),
        (a, b) => a.is_none() && b.is_none(),
    };
    same_datum && (first.has_terms_of(second) || agree(first, second) == Some(true))
}

/// Whether two maps agree to a decimetre within some degrees of the first one's origin.
fn agree(first: &Definition, second: &Definition) -> Option<bool> {
    let (projection, datum) = first.projection.as_ref().zip(first.datum.as_ref())?;
    let [a, b] = [Mapping::new(first).ok()?, Mapping::new(second).ok()?];
    let origin =
        [datum.meridian + projection.get("lon_0"), projection.get("lat_0").clamp(-80.0, 80.0)];
    let agrees = |(east, north): (f64, f64)| {
        let at = [origin[0] + east, origin[1] + north].map(f64::to_radians);
        let both = a.to_numbers(at).zip(b.to_numbers(at));
        both.is_some_and(|(p, q)| p.l1_distance(q) * a.metres() < 0.1)
    };
    Some([(0.0, 0.0), (3.0, 4.0), (-3.0, -5.0), (-2.0, 6.0)].into_iter().all(agrees))
}

/// The code that a definition cites, if that says as much.
pub(super) fn cited_code(own: &Definition) -> Option<u32> {
    own.code.filter(|&code| Definition::of_code(code).is_some_and(|known| is_same(own, &known)))
}

/// The register's code for a system. Of several, EPSG's in use go first, and then title and datum.
pub(super) fn code(own: &Definition) -> Option<u32> {
    if let Some(code) = cited_code(own) {
        return Some(code);
    }
    let datum = own.datum.as_ref()?;
    let is_kin = |row: &_| Datum::of_row(*row).is_some_and(|known| known.is(datum));
    let kin: Vec<&str> = table::datums().filter(is_kin).map(|row| row.cell(0)).collect();
    let (title, key) = (simplified(&own.title), datum.row?.cell(0));
    let matches = table::systems().filter_map(|row| {
        let datum = datum_of(row).map(|datum| datum.cell(0)).filter(|datum| kin.contains(datum))?;
        let known = Definition::of_row(row).filter(|known| is_same(own, known))?;
        let (marks, is_titled) = (row.cell(6), simplified(&known.title) == title);
        Some((marks.contains('x'), marks.contains('e'), !is_titled, datum != key, known.code?))
    });
    matches.min().map(|best| best.4)
}
