//! From features and their fields to demand.

use std::collections::BTreeSet;

use fw_geom::{Demand, Point};
use serde_json::Value;

use crate::contents::{Contents, Record};
use crate::precision::{Amount, Load, Plan, Precision};
use crate::purpose::{Fields, is_like};
use crate::{ReadError, number};

pub(crate) fn gather<R: Precision>(
    contents: Contents,
    fields: &Fields,
    plan: &Plan,
    region: &R,
    notices: &mut Vec<String>,
) -> Result<R::Demand, ReadError> {
    let has_points = contents.points().next().is_some();
    if !fields.are_given() && has_points && contents.polygons().next().is_some() {
        return Err(ReadError::UnweightedMix { place: None });
    }
    let [weight, density] = [&fields.weight, &fields.density]
        .map(|name| name.as_deref().map(|name| find(&contents, name)));
    let (weight, density) = (weight.transpose()?, density.transpose()?);
    let (mut demand, mut samples, mut changes) = (R::Demand::default(), vec![], vec![]);
    for mut record in contents.records {
        let (place, has_area) = (record.place, !record.polygons.is_empty());
        if !has_area && record.points.is_empty() {
            continue;
        }
        let amounts = [&weight, &density]
            .map(|field| field.as_deref().map_or(Ok(None), |field| value(&record, field)));
        let [own_weight, own_density] = amounts;
        let (own_weight, own_density) =
            match (own_weight?, own_density?, weight.as_ref().or(density.as_ref())) {
                (None, None, Some(field)) => {
                    return Err(ReadError::MissingValue { place, field: field.clone() });
                }
                (None, None, None) if has_area => (None, Some(1.0)),
                (None, None, None) => (Some(record.points.len() as f64), None),
                (Some(_), _, _) if has_area && !record.points.is_empty() => {
                    return Err(ReadError::UnweightedMix { place });
                }
                (weight, density, _) => (weight, density),
            };
        let placed = |cause| ReadError::Demand { place, cause };
        if has_area {
            let polygons = std::mem::take(&mut record.polygons);
            let built = R::build(polygons, plan, &|cause| ReadError::Invalid { place, cause })?;
            changes.extend(built.notices);
            for amount in
                own_weight.map(Amount::Weight).into_iter().chain(own_density.map(Amount::Density))
            {
                demand = demand.area(&built.region, amount, plan).map_err(placed)?;
            }
        }
        for &point in &record.points {
            let at = match plan.projection.zip(region.in_doubles()) {
                Some((projection, plane)) => projection.point_to_plane(point, plane)?,
                None => point,
            };
            if let Some(weight) = own_weight {
                demand = demand.point(at, weight, record.points.len(), plan).map_err(placed)?;
            }
            if let Some(density) = own_density {
                // Checked here, where its feature is known.
                Demand::new().with_point(Point::default(), density).map_err(placed)?;
                samples.push((at, density));
            }
        }
    }
    notices.extend(changes.first().map(|first| match changes.len() {
        1 => first.clone(),
        count => format!("{first}; and {} more such warnings", count - 1),
    }));
    if samples.is_empty() { Ok(demand) } else { demand.samples(samples) }
}

/// The file's own name for a field, which may differ in letter case.
fn find(contents: &Contents, name: &str) -> Result<String, ReadError> {
    let fields: BTreeSet<&String> =
        contents.records.iter().flat_map(|record| record.properties.keys()).collect();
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

/// A field's number, which may be stored as text.
fn value(record: &Record, field: &str) -> Result<Option<f64>, ReadError> {
    let (number, value) = match record.properties.get(field) {
        None | Some(Value::Null) => return Ok(None),
        Some(Value::String(text)) if text.trim().is_empty() => return Ok(None),
        Some(value @ Value::String(text)) => (number::parse(text), value),
        Some(value) => (value.as_f64(), value),
    };
    number.filter(|number: &f64| number.is_finite()).map(Some).ok_or_else(|| {
        ReadError::NotANumber {
            place: record.place,
            field: field.to_owned(),
            value: value
                .as_str()
                .map_or(value.to_string(), str::to_owned)
                .chars()
                .take(40)
                .collect(),
        }
    })
}
