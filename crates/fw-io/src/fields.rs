//! Finds a feature's fields by name, and reads their values as amounts or as labels.

use std::borrow::Cow;
use std::collections::BTreeSet;

use serde_json::{Map, Value};

use crate::nodata::is_null;
use crate::purpose::{Condition, Fields, is_like};
use crate::{Place, ReadError, number};

pub(crate) type Properties = Map<String, Value>;

/// A weight and a density.
pub(crate) type Amounts = [Option<f64>; 2];

/// What rasters hold for no data, and no count comes near: netCDF's fill, and the largest floats.
const HUGE_MARKERS: [f64; 3] = [9.969_209_968e36, f32::MAX as f64, f64::MAX];

/// How many of a field's values a message lists.
const LISTED: usize = 12;

/// A file's own name for a field, which may differ in letter case.
pub(crate) fn find<'a>(
    features: impl Iterator<Item = &'a Properties>,
    name: &str,
) -> Result<String, ReadError> {
    let fields: BTreeSet<&String> = features.flat_map(Map::keys).collect();
    let like: Vec<_> = fields.iter().filter(|field| is_like(field, name)).collect();
    match like[..] {
        _ if like.iter().any(|field| field.as_str() == name) => Ok(name.to_owned()),
        [only] => Ok((*only).clone()),
        _ => Err(ReadError::UnknownField {
            field: name.to_owned(),
            fields: fields.into_iter().cloned().collect(),
        }),
    }
}

/// A value as a person would type it.
pub(crate) fn label(value: &Value) -> Cow<'_, str> {
    value.as_str().map_or_else(|| value.to_string().into(), |text| text.trim().into())
}

impl Fields {
    /// The same, under a file's own names.
    pub(crate) fn found_in<'a>(
        &self,
        features: impl Iterator<Item = &'a Properties> + Clone,
    ) -> Result<Self, ReadError> {
        let own = |name: &Option<String>| name.as_ref().map(|name| find(features.clone(), name));
        let (weight, density) = (own(&self.weight).transpose()?, own(&self.density).transpose()?);
        Ok(Self { weight, density, ..*self })
    }

    /// A feature's amounts: at least one, if a field is given.
    pub(crate) fn amounts(
        &self,
        properties: &Properties,
        place: Option<Place>,
    ) -> Result<Amounts, ReadError> {
        let amount = |field: &Option<String>| {
            field.as_ref().map_or(Ok(None), |field| self.amount(properties, field, place))
        };
        let amounts = [amount(&self.weight)?, amount(&self.density)?];
        match (amounts, self.weight.as_ref().or(self.density.as_ref())) {
            ([None, None], Some(_)) if self.is_missing_zero => {
                Ok(if self.weight.is_some() { [Some(0.0), None] } else { [None, Some(0.0)] })
            }
            ([None, None], Some(field)) => {
                Err(ReadError::MissingValue { place, field: field.clone() })
            }
            _ => Ok(amounts),
        }
    }

    /// A field's number, which may be stored as text.
    fn amount(
        &self,
        properties: &Properties,
        field: &str,
        place: Option<Place>,
    ) -> Result<Option<f64>, ReadError> {
        let value = properties.get(field).unwrap_or(&Value::Null);
        if value.is_null() || value.as_str().is_some_and(|text| is_null(text.trim())) {
            return Ok(self.nodata.filter(|marker| marker.is_nan()).map(|_| 0.0));
        }
        match value.as_str().map_or(value.as_f64(), number::parse) {
            Some(number) if self.nodata.is_some_and(|marker| is_marker(number, marker)) => {
                Ok(Some(0.0))
            }
            Some(value) if HUGE_MARKERS.iter().any(|&marker| is_marker(value, marker)) => {
                Err(ReadError::NoDataValue { place, field: field.to_owned(), value })
            }
            Some(number) if number.is_finite() => Ok(Some(number)),
            _ => Err(ReadError::NotANumber {
                place,
                field: field.to_owned(),
                value: label(value).chars().take(40).collect(),
            }),
        }
    }
}

/// Exports cut the largest floats to a few digits, as in 3.4e38.
fn is_marker(value: f64, marker: f64) -> bool {
    value == marker || marker.abs() > 1e30 && (value / marker - 1.0).abs() < 1e-3
}

/// Keeps the features that meet some conditions, and remembers what the others had.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sieve {
    /// The fields of the first feature that is left out, and of any that has the wanted one.
    fields: Properties,
    /// Some values that missed, each with its field.
    missed: BTreeSet<(String, String)>,
}

impl Sieve {
    /// Whether each field that is named has one of its values.
    pub(crate) fn passes(&mut self, conditions: &[Condition], properties: &Properties) -> bool {
        let own = |field: &str| {
            let like = || properties.iter().find(|own| is_like(own.0, field)).map(|own| own.1);
            properties.get(field).or_else(like).map(label)
        };
        let holds = |field: &str| {
            let mut wanted = conditions.iter().filter(|other| is_like(&other.field, field));
            own(field).is_some_and(|own| wanted.any(|wanted| are_equal(&own, &wanted.value)))
        };
        let Some(Condition { field, .. }) = conditions.iter().find(|one| !holds(&one.field)) else {
            return true;
        };
        if self.fields.is_empty() {
            self.fields.clone_from(properties);
        }
        if let Some(own) = own(field).filter(|_| self.missed.len() <= LISTED) {
            self.missed.insert((field.clone(), own.chars().take(40).collect()));
        }
        false
    }

    /// Why no feature has passed.
    pub(crate) fn refusal(&self, conditions: &[Condition]) -> ReadError {
        let is_seen = |field: &str| self.missed.iter().any(|missed| missed.0 == field);
        let unseen = conditions.iter().filter(|one| !is_seen(&one.field));
        let mut unknown =
            unseen.filter_map(|one| find([&self.fields].into_iter(), &one.field).err());
        unknown.next().unwrap_or_else(|| {
            let wanted = conditions.iter().map(|one| format!("{}={}", one.field, one.value));
            let mut seen: Vec<_> = self.missed.iter().map(|one| format!("{:?}", one.1)).collect();
            if let Some(last) = seen.get_mut(LISTED) {
                *last = "…".into();
            }
            let wanted = wanted.collect::<Vec<_>>().join(", ");
            ReadError::NoMatch { wanted, seen: seen.join(", ") }
        })
    }
}

/// Formats differ in whether they keep `7`, `7.0` or `007`.
fn are_equal(own: &str, wanted: &str) -> bool {
    // Doubles would confuse long codes.
    let number = |text: &str| text.parse().ok().filter(|own: &f64| own.abs() < 1e15);
    own == wanted.trim() || number(own).is_some_and(|own| Some(own) == number(wanted.trim()))
}
