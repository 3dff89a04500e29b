//! Sorts features into groups by the value of a field.

use std::cmp::Ordering;

use serde_json::Value;

use crate::ReadError;
use crate::contents::Record;
use crate::fields::{find, label};

/// Each group's value, as the one property of a record, and its members in their order.
pub(crate) fn split(
    mut records: Vec<Record>,
    field: &str,
) -> Result<Vec<(Record, Vec<Record>)>, ReadError> {
    let field = find(records.iter().map(|record| &record.properties), field)?;
    // Such as a row of totals, which would make a group of nothing.
    records.retain(|record| record.vertices().next().is_some());
    let keyed = |mut record: Record| {
        // The notice of the whole file has named these.
        record.skipped.clear();
        (Key::of(record.properties.get(&field).unwrap_or(&Value::Null)), record)
    };
    let mut records: Vec<_> = records.into_iter().map(keyed).collect();
    records.sort_by(|a, b| a.0.order(&b.0));
    let (mut groups, mut last) = (Vec::<(Record, Vec<Record>)>::new(), None::<Key>);
    for (key, record) in records {
        if last.as_ref().is_none_or(|last| last.order(&key).is_ne()) {
            let value = record.properties.get(&field).filter(|_| key.text.is_some());
            let property = (field.clone(), value.cloned().unwrap_or_default());
            let properties = [property].into_iter().collect();
            groups.push((Record { properties, ..Record::default() }, vec![]));
            last = Some(key);
        }
        groups.last_mut().into_iter().zip([record]).for_each(|(group, own)| group.1.push(own));
    }
    Ok(groups)
}

struct Key {
    /// Tables keep numbers as text, and 10 still belongs after 9.
    number: Option<f64>,
    /// `None` for null or blank.
    text: Option<String>,
}

impl Key {
    fn of(value: &Value) -> Self {
        let text = match value.as_f64() {
            Some(number) if value.is_f64() => Some(number.to_string()),
            _ => (!value.is_null()).then(|| label(value).into_owned()),
        };
        let text = text.filter(|text| !text.is_empty());
        let number = text.as_ref().and_then(|text| text.parse().ok());
        Self { number: number.filter(|number: &f64| number.is_finite()), text }
    }

    fn order(&self, other: &Self) -> Ordering {
        let rank = |key: &Self| (key.text.is_none(), key.number.is_none());
        let numbers = self.number.unwrap_or(0.0).total_cmp(&other.number.unwrap_or(0.0));
        rank(self).cmp(&rank(other)).then(numbers).then_with(|| self.text.cmp(&other.text))
    }
}
