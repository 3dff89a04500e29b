//! From weighed features and rasters to demand in the plane.

use fw_geom::{Bounds, Demand, Point, Polygon, Region};

use crate::contents::Row;
use crate::crs::Conversion;
use crate::ground::Obstacles;
use crate::parsed::Parsed;
use crate::precision::{Amount, Load, Plan, Precision};
use crate::projection::{Follower, Plane, Projection, vertices};
use crate::raster::Raster;
use crate::{NoticeKind, Notices, Place, ReadError};

/// A window is converted by so many points along each side.
const WINDOW_STEPS: usize = 16;

/// One file's demand. All but polygons in the plane waits until the plane is settled.
pub(crate) struct Gathered<R: Precision> {
    planar: R::Demand,
    /// In degrees.
    areas: Vec<Area>,
    rows: Vec<Row>,
    /// With what takes it to the region's system.
    raster: Option<(Raster, Vec<Conversion>)>,
}

struct Area {
    place: Option<Place>,
    polygons: Vec<Polygon>,
    amounts: [Option<Amount>; 2],
}

/// The plane that demand goes to.
pub(crate) struct Target<'a> {
    pub(crate) region: &'a Region,
    /// The region without its bridges, if areas and cells count only there.
    pub(crate) land: Option<&'a Region>,
    /// The follower must know the demand's [vertices](Gathered::vertices).
    pub(crate) projection: Option<(&'a Projection, &'a Follower)>,
    /// How near a point must be to move into the region, if any does.
    pub(crate) snap: Option<f64>,
    /// In the region's own numbers, all that counts.
    pub(crate) window: Option<Bounds>,
    pub(crate) nodata: Option<f64>,
}

/// What reading has learnt of the demand outside the region.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outside {
    /// How much is left out already, where no path reaches it.
    pub dropped: f64,
    /// More may lie outside than was read.
    pub is_unmeasured: bool,
    /// The first point outside, in words, and its distance from the region.
    pub stray: Option<(String, f64)>,
}

impl<R: Precision> Gathered<R> {
    /// From features that are [weighed](Parsed::weigh).
    pub(crate) fn new(
        parsed: Parsed,
        plan: &Plan,
        obstacles: Option<&Obstacles>,
        notices: &mut Notices,
    ) -> Result<Self, ReadError> {
        let (Parsed { contents, conversions, .. }, mut changes) = (parsed, Notices::default());
        let (raster, rows) = (contents.raster.map(|raster| (raster, conversions)), contents.rows);
        let (mut planar, mut areas, mut covered) = (R::Demand::default(), vec![], vec![]);
        for record in contents.records {
            let place = record.place;
            let invalid = |cause| ReadError::Invalid { place, cause };
            let mut built = R::build(record.polygons, plan, &invalid)?;
            changes.append(built.notices);
            if let Some((obstacles, area)) = obstacles.zip(built.region.as_doubles_mut())
                && !obstacles.cut(area).map_err(invalid)?
            {
                covered.extend(record.amounts[0].filter(|&own| own > 0.0).map(|own| (own, place)));
                continue;
            }
            let amounts = match record.amounts {
                [None, None] => [None, Some(Amount::Density(1.0))],
                [weight, density] => [weight.map(Amount::Weight), density.map(Amount::Density)],
            };
            if let Some(area) = plan.degrees.and(built.region.as_doubles()) {
                areas.push(Area { place, polygons: area.polygons().into(), amounts });
                continue;
            }
            for amount in amounts.into_iter().flatten() {
                let more = planar.area(&built.region, amount, plan);
                planar = more.map_err(|cause| ReadError::Demand { place, cause })?;
            }
        }
        notices.summarise(&changes);
        notices.add(NoticeKind::WithinObstacles, covered_notice(&covered));
        let gathered = Self { planar, areas, rows, raster };
        if R::IS_EXACT { gathered.exactly(plan) } else { Ok(gathered) }
    }

    /// Exact points are neither projected nor snapped, so they need not wait.
    fn exactly(mut self, plan: &Plan) -> Result<Self, ReadError> {
        if self.raster.is_some() {
            return Err(ReadError::Inexact { what: "raster" });
        }
        for row in std::mem::take(&mut self.rows) {
            let [weight, None] = row.amounts() else { return Err(ReadError::InexactSamples) };
            let more = self.planar.point(row.at, weight.unwrap_or(1.0), row.sharing as usize, plan);
            self.planar = more.map_err(|cause| ReadError::Demand { place: row.place, cause })?;
        }
        Ok(self)
    }

    /// Checks that a plane holds what is in degrees. Given `outside`, what lies too far away is left
    /// out and counted there.
    pub(crate) fn admit(
        &mut self,
        plane: &Plane,
        mut outside: Option<&mut Outside>,
    ) -> Result<(), ReadError> {
        let mut fault = None;
        let mut leave_out = |error, weight: Option<f64>| {
            match (&mut outside, weight) {
                (Some(outside), Some(weight)) => outside.dropped += weight.max(0.0),
                (Some(outside), None) => outside.is_unmeasured = true,
                (None, _) => _ = fault.get_or_insert(error),
            }
            false
        };
        self.rows.retain_mut(|row| match plane.admit(row.at, row.place) {
            Ok(at) => {
                row.at = at;
                true
            }
            Err(error) => leave_out(error, weight_of(row)),
        });
        self.areas.retain(|area| {
            // One that is partly near is refused when it is followed.
            let near = vertices(&area.polygons).map(|at| plane.admit(at, area.place));
            match (near.reduce(Result::or), area.amounts) {
                (Some(Err(error)), [Some(Amount::Weight(own)), None]) => {
                    leave_out(error, Some(own))
                }
                (Some(Err(error)), _) => leave_out(error, None),
                _ => true,
            }
        });
        fault.map_or(Ok(()), Err)
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = Point> {
        let areas = self.areas.iter().flat_map(|area| vertices(&area.polygons));
        areas.chain(self.rows.iter().map(|row| row.at))
    }

    /// Without a target, the region is exact, and nothing has waited.
    pub(crate) fn into_plane(
        self,
        target: Option<&Target>,
        outside: &mut Outside,
        notices: &mut Notices,
    ) -> Result<R::Demand, ReadError> {
        let Self { mut planar, areas, rows, raster } = self;
        if let Some((demand, target)) = planar.as_doubles_mut().zip(target) {
            let mut all = std::mem::take(demand);
            for Area { place, polygons, amounts } in areas {
                let Some((_, follower)) = target.projection else { break };
                let area = follower.region(&polygons)?;
                let add = |demand, amount: Amount| amount.spread(&area, demand);
                let more = amounts.into_iter().flatten().try_fold(all, add);
                all = more.map_err(|cause| ReadError::Demand { place, cause })?;
            }
            if let Some((raster, conversions)) = raster {
                all = target.cells(&raster, &conversions, outside, notices)?.plus(all);
            }
            if let Some(land) = target.land {
                let before = all.total();
                all = all.clipped(land);
                outside.dropped += before - all.total();
            }
            *demand = target.points(&rows, all, outside)?;
        }
        Ok(planar)
    }
}

/// `None` for a sample alone.
fn weight_of(row: &Row) -> Option<f64> {
    match row.amounts() {
        [None, None] => Some(1.0),
        [weight, _] => weight.map(|weight| weight / f64::from(row.sharing)),
    }
}

fn covered_notice(covered: &[(f64, Option<Place>)]) -> Option<String> {
    let first = covered.first()?.1.map_or(String::new(), |place| format!(", first in {place}"));
    let weight: f64 = covered.iter().map(|one| one.0).sum();
    Some(format!(
        "a weight of {weight} is left out, on polygons that obstacles cover wholly{first}"
    ))
}

impl Target<'_> {
    fn points(
        &self,
        rows: &[Row],
        mut demand: Demand,
        outside: &mut Outside,
    ) -> Result<Demand, ReadError> {
        let mut samples = vec![];
        for row in rows {
            let placed = |cause| ReadError::Demand { place: row.place, cause };
            let at =
                self.projection.map_or(row.at, |own| own.0.point_to_plane(row.at, self.region));
            if let Some(weight) = weight_of(row) {
                let at = if weight > 0.0 { self.snapped(at, row, outside) } else { at };
                demand = demand.with_point(at, weight).map_err(placed)?;
            }
            if let [_, Some(density)] = row.amounts() {
                // Checked here, where its feature is known.
                Demand::new().with_point(Point::default(), density).map_err(placed)?;
                samples.push((at, density));
            }
        }
        let unplaced = |cause| ReadError::Demand { place: None, cause };
        if samples.is_empty() { Ok(demand) } else { demand.with_samples(samples).map_err(unplaced) }
    }

    fn snapped(&self, at: Point, row: &Row, outside: &mut Outside) -> Point {
        let Some(reach) = self.snap.filter(|_| at.is_finite()) else { return at };
        self.region.nearest_within(at, reach).unwrap_or_else(|| {
            outside.stray.get_or_insert_with(|| {
                let near = self.region.nearest(at);
                let words = row.place.map_or(row.at.to_string(), |place| place.to_string());
                (words, (near.x - at.x).hypot(near.y - at.y))
            });
            at
        })
    }

    fn cells(
        &self,
        raster: &Raster,
        conversions: &[Conversion],
        outside: &mut Outside,
        notices: &mut Notices,
    ) -> Result<Demand, ReadError> {
        let window = self.window.and_then(|window| taken_back(window, conversions));
        outside.is_unmeasured |= window.is_some_and(|own| own.union(raster.bounds()) != own);
        let plane = self.projection.map(|own| own.0.plane());
        let place = |corner: Point| {
            let at = conversions.iter().try_fold(corner, |at, step| step.forward(at))?;
            plane.map_or(Some(at), |plane| plane.image(at))
        };
        raster.demand(window, self.nodata, &place, notices)
    }
}

/// A box around all that some conversions take into a window, unless they do not reach that far.
fn taken_back(window: Bounds, conversions: &[Conversion]) -> Option<Bounds> {
    if conversions.is_empty() {
        return Some(window);
    }
    let (corners, mut all) = (window.corners(), Bounds::EMPTY);
    for (side, step) in (0..4).flat_map(|side| (0..WINDOW_STEPS).map(move |step| (side, step))) {
        let at = corners[side].towards(corners[(side + 1) % 4], step as f64 / WINDOW_STEPS as f64);
        all = all.including(conversions.iter().rev().try_fold(at, |at, own| own.inverse(at))?);
    }
    // A side bulges between its points, and around a pole the sides do not hold the middle.
    let middle = conversions.iter().rev().try_fold(window.centre(), |at, own| own.inverse(at))?;
    all.meets(Bounds::at(middle)).then(|| all.grown(0.01 * all.size()))
}
