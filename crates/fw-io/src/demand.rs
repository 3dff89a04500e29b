//! From features and their fields to demand.

use std::collections::BTreeSet;

use fw_geom::{Demand, Point, Polygon, Region};
use serde_json::Value;

use crate::contents::{Contents, Record};
use crate::precision::{Amount, Load, Plan, Precision};
use crate::projection::{Follower, Plane, Projection, vertices};
use crate::purpose::{Fields, is_like};
use crate::{Notices, Place, ReadError, number};

/// One file's demand. What is in degrees waits until the plane is settled.
pub(crate) struct Gathered<R: Precision> {
    planar: R::Demand,
    in_degrees: Vec<(Option<Place>, Pending)>,
}

enum Pending {
    Area(Vec<Polygon>, [Option<Amount>; 2]),
    Point(Point, f64),
    Sample(Point, f64),
}

impl<R: Precision> Gathered<R> {
    /// Of what is in degrees.
    pub(crate) fn vertices(&self) -> impl Iterator<Item = Point> {
        self.in_degrees.iter().flat_map(|(_, pending)| {
            let (polygons, point) = match pending {
                Pending::Area(polygons, _) => (&polygons[..], None),
                Pending::Point(at, _) | Pending::Sample(at, _) => (&[][..], Some(*at)),
            };
            vertices(polygons).chain(point)
        })
    }

    /// The demand in a region's plane. `follower` must know its [vertices](Self::vertices).
    pub(crate) fn into_plane(
        mut self,
        region: &R,
        projection: Option<(&Projection, &Follower)>,
    ) -> Result<R::Demand, ReadError> {
        if let (Some(demand), Some(region), Some((projection, follower))) =
            (self.planar.as_doubles_mut(), region.as_doubles(), projection)
        {
            *demand = projected(self.in_degrees, region, projection, follower)?;
        }
        Ok(self.planar)
    }
}

fn projected(
    all: Vec<(Option<Place>, Pending)>,
    region: &Region,
    projection: &Projection,
    follower: &Follower,
) -> Result<Demand, ReadError> {
    let (mut demand, mut samples) = (Demand::new(), vec![]);
    for (place, pending) in all {
        let placed = |cause| ReadError::Demand { place, cause };
        match pending {
            Pending::Area(polygons, amounts) => {
                let area = follower.region(&polygons)?;
                let add = |demand, amount: Amount| amount.spread(&area, demand);
                demand = amounts.into_iter().flatten().try_fold(demand, add).map_err(placed)?;
            }
            Pending::Point(at, weight) => {
                let at = projection.point_to_plane(at, region);
                demand = demand.with_point(at, weight).map_err(placed)?;
            }
            Pending::Sample(at, density) => {
                samples.push((projection.point_to_plane(at, region), density));
            }
        }
    }
    if samples.is_empty() { Ok(demand) } else { demand.samples(samples) }
}

/// `plane` is the region's, if the numbers are degrees.
pub(crate) fn gather<R: Precision>(
    contents: Contents,
    fields: &Fields,
    plan: &Plan,
    plane: Option<&Plane>,
    notices: &mut Notices,
) -> Result<Gathered<R>, ReadError> {
    let has_points = contents.points().next().is_some();
    if !fields.are_given() && has_points && contents.polygons().next().is_some() {
        return Err(ReadError::UnweightedMix { place: None });
    }
    let [weight, density] = [&fields.weight, &fields.density]
        .map(|name| name.as_deref().map(|name| find(&contents, name)));
    let (weight, density) = (weight.transpose()?, density.transpose()?);
    let (mut demand, mut changes) = (R::Demand::default(), Notices::default());
    let (mut in_degrees, mut samples) = (vec![], vec![]);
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
            changes.append(built.notices);
            let amounts = [own_weight.map(Amount::Weight), own_density.map(Amount::Density)];
            if let Some(area) = plane.and(built.region.as_doubles()) {
                in_degrees.push((place, Pending::Area(area.polygons().into(), amounts)));
            } else {
                for amount in amounts.into_iter().flatten() {
                    demand = demand.area(&built.region, amount, plan).map_err(placed)?;
                }
            }
        }
        for &point in &record.points {
            let at = plane.map_or(Ok(point), |plane| plane.admit(point))?;
            let sharing = record.points.len();
            match (own_weight, plane) {
                (Some(weight), Some(_)) => {
                    in_degrees.push((place, Pending::Point(at, weight / sharing as f64)));
                }
                (Some(weight), None) => {
                    demand = demand.point(at, weight, sharing, plan).map_err(placed)?;
                }
                (None, _) => {}
            }
            if let Some(density) = own_density {
                // Checked here, where its feature is known.
                Demand::new().with_point(Point::default(), density).map_err(placed)?;
                match plane {
                    Some(_) => in_degrees.push((place, Pending::Sample(at, density))),
                    None => samples.push((at, density)),
                }
            }
        }
    }
    if let Some((kind, first)) = changes.iter().next() {
        let more = changes.iter().len() - 1;
        let more = (more > 0).then(|| format!("; and {more} more such warnings"));
        notices.add(kind, first.to_owned() + &more.unwrap_or_default());
    }
    let planar = if samples.is_empty() { demand } else { demand.samples(samples)? };
    Ok(Gathered { planar, in_degrees })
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
