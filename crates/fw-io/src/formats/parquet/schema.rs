//! A Parquet file's columns, and what their bytes mean.

use serde_json::Value;

use super::encodings::Width;
use super::thrift::Node;
use crate::formats::features::{real, text};
use crate::limits;

/// A column that has values, and no others within it.
pub(super) struct Leaf<'a> {
    /// The names from the top down.
    pub(super) path: Vec<&'a str>,
    pub(super) width: Width,
    pub(super) kind: Kind<'a>,
    /// The definition level of a value that is there.
    pub(super) defined: u8,
    /// How many lists it lies in.
    pub(super) lists: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind<'a> {
    Boolean,
    Signed,
    Unsigned,
    Real,
    /// With its decimal places, and whether its most significant byte is first.
    Decimal(i64, bool),
    /// So many of its units make a day.
    Instant(i64),
    Text,
    Binary,
    /// WKB, with its system if that is not the default.
    Geometry {
        crs: Option<&'a str>,
        is_curved: bool,
    },
}

/// The leaves of the tree that is listed depth first, of which one too many are enough.
pub(super) fn leaves<'a>(mut elements: impl Iterator<Item = Node<'a>>) -> Option<Vec<Leaf<'a>>> {
    let mut leaves = vec![];
    let children = elements.next()?.size(5)?;
    (0..children).try_for_each(|_| add(&mut elements, &[], [0, 0], &mut leaves))?;
    Some(leaves)
}

fn add<'a>(
    elements: &mut impl Iterator<Item = Node<'a>>,
    parents: &[&'a str],
    [defined, lists]: [u8; 2],
    leaves: &mut Vec<Leaf<'a>>,
) -> Option<()> {
    const REQUIRED: i64 = 0;
    const REPEATED: i64 = 2;
    let element = elements.next().filter(|_| parents.len() < limits::NESTING)?;
    let path = [parents, &[element.text(4)?]].concat();
    let repetition = element.number(3).unwrap_or(REQUIRED);
    let levels =
        [defined + u8::from(repetition != REQUIRED), lists + u8::from(repetition == REPEATED)];
    match (element.size(5).unwrap_or(0), element.number(1)) {
        (0, Some(physical)) if leaves.len() <= limits::FIELDS => {
            let (width, kind) = meaning(element, physical)?;
            leaves.push(Leaf { path, width, kind, defined: levels[0], lists: levels[1] });
            Some(())
        }
        (children, _) => (0..children).try_for_each(|_| add(elements, &path, levels, leaves)),
    }
}

/// By the physical type, and by the logical type or the older converted one.
fn meaning(element: Node<'_>, physical: i64) -> Option<(Width, Kind<'_>)> {
    let (width, plain) = match physical {
        0 => (Width::Bit, Kind::Boolean),
        1 => (Width::Bytes(4), Kind::Signed),
        2 => (Width::Bytes(8), Kind::Signed),
        3 => (Width::Bytes(12), Kind::Binary),
        4 => (Width::Bytes(4), Kind::Real),
        5 => (Width::Bytes(8), Kind::Real),
        6 => (Width::Varying, Kind::Binary),
        7 => (Width::Bytes(element.size(2).filter(|&size| size > 0)?), Kind::Binary),
        _ => return None,
    };
    let logical = |id: i64| element.field(10)?.field(id);
    let per_second = |stamp: Node| {
        let unit = (1..=3).find(|&id| stamp.field(2).and_then(|unit| unit.field(id)).is_some());
        1000i64.pow(unit.unwrap_or(1) as u32)
    };
    let kind = match (plain, element.number(6)) {
        (Kind::Signed | Kind::Binary, converted)
            if converted == Some(5) || logical(5).is_some() =>
        {
            let places = logical(5).and_then(|own| own.number(1)).or(element.number(7));
            Kind::Decimal(places.unwrap_or(0), plain == Kind::Binary)
        }
        (Kind::Signed, Some(11..=14)) => Kind::Unsigned,
        (Kind::Signed, _) if logical(10).is_some_and(|own| own.is_false(2)) => Kind::Unsigned,
        (Kind::Signed, converted) => match (converted, logical(8)) {
            (Some(6), _) => Kind::Instant(1),
            (Some(9), _) => Kind::Instant(86_400_000),
            (Some(10), _) => Kind::Instant(86_400_000_000),
            (_, Some(stamp)) => Kind::Instant(86_400 * per_second(stamp)),
            _ => plain,
        },
        (Kind::Binary, Some(0 | 4 | 19)) => Kind::Text,
        (Kind::Binary, _) => match logical(17).or(logical(18)) {
            Some(own) => Kind::Geometry { crs: own.text(1), is_curved: logical(18).is_some() },
            None if logical(1).is_some() => Kind::Text,
            None if logical(15).is_some() => Kind::Real,
            None => plain,
        },
        _ => plain,
    };
    Some((width, kind))
}

impl Kind<'_> {
    pub(super) fn value(self, bytes: &[u8]) -> Value {
        let signed = || whole(bytes.iter().rev());
        match self {
            Self::Boolean => (bytes != [0]).into(),
            Self::Signed => signed().map(|number| number as i64).into(),
            Self::Unsigned => {
                whole([&0].into_iter().chain(bytes.iter().rev())).map(|n| n as u64).into()
            }
            Self::Real => number(bytes).map_or(Value::Null, real),
            Self::Decimal(places, is_big_endian) => {
                let digits = if is_big_endian { whole(bytes.iter()) } else { signed() };
                match (digits.and_then(|own| i64::try_from(own).ok()), places) {
                    (Some(digits), 0) => digits.into(),
                    // Parsing rounds once, where a division would round twice.
                    _ => digits
                        .and_then(|own| format!("{own}e-{places}").parse().ok())
                        .map_or(Value::Null, real),
                }
            }
            Self::Instant(per_day) => signed().map(|count| instant(count as i64, per_day)).into(),
            Self::Text => text(bytes),
            // Older writers do not mark their texts.
            Self::Binary => str::from_utf8(bytes).ok().filter(|own| !own.contains('\0')).into(),
            Self::Geometry { .. } => Value::Null,
        }
    }
}

/// In two's complement, from the most significant byte on.
fn whole<'a>(bytes: impl Iterator<Item = &'a u8>) -> Option<i128> {
    let mut bytes = bytes.copied();
    let first = i128::from(bytes.next()? as i8);
    bytes.try_fold(first, |all, byte| Some(all.checked_mul(256)? + i128::from(byte)))
}

/// A float of two, four or eight bytes.
pub(super) fn number(bytes: &[u8]) -> Option<f64> {
    match *bytes {
        [low, high] => {
            let fraction = f64::from(u16::from_le_bytes([low, high & 3]));
            let size = match i32::from(high >> 2 & 31) {
                0 => fraction * 2f64.powi(-24),
                31 if fraction == 0.0 => f64::INFINITY,
                31 => f64::NAN,
                exponent => (1024.0 + fraction) * 2f64.powi(exponent - 25),
            };
            Some(if high < 128 { size } else { -size })
        }
        [a, b, c, d] => Some(f32::from_le_bytes([a, b, c, d]).into()),
        _ => bytes.try_into().ok().map(f64::from_le_bytes),
    }
}

/// A date, or a time to the second, as ISO 8601 writes it. The count begins with 1970.
fn instant(count: i64, per_day: i64) -> String {
    // The calendar repeats in 400 years. Years that begin in March have their leap day last.
    let days = i128::from(count.div_euclid(per_day)) + 719_468;
    let (era, day) = (days.div_euclid(146_097), days.rem_euclid(146_097));
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let (year, day) = (400 * era + year + i128::from(month >= 10), day - (153 * month + 2) / 5 + 1);
    let date = format!("{year:04}-{:02}-{day:02}", (month + 2) % 12 + 1);
    match count.rem_euclid(per_day).checked_div(per_day / 86_400) {
        Some(second) => {
            format!("{date}T{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60)
        }
        None => date,
    }
}
