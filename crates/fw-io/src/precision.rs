//! Builds regions and demand from a file's numbers, as doubles or exactly.

use fw_geom::exact::{ExactDemand, ExactPoint, ExactRegion, Rational};
use fw_geom::{Demand, DemandError, Point, Polygon, Region, RegionError};

use crate::decimals::Decimals;
use crate::projection::{jump_notice, unwrapped};
use crate::{NoticeKind, Notices, ReadError};

/// [`Region`] or [`ExactRegion`]: whether a file's numbers are read as doubles or as written.
pub trait Precision: Build {
    /// The demand that goes with it.
    type Demand: Load<Self>;
}

impl Precision for Region {
    type Demand = Demand;
}

impl Precision for ExactRegion {
    type Demand = ExactDemand;
}

/// How one file's numbers become regions.
pub struct Plan<'a> {
    pub(crate) repair: bool,
    /// What shows that the coordinates are degrees, if they are.
    pub(crate) degrees: Option<&'a str>,
    /// The region's, for another file in degrees.
    pub(crate) meridian: Option<f64>,
    pub(crate) decimals: &'a Decimals,
}

/// What polygons become, still in the file's coordinates.
pub struct Built<R> {
    pub(crate) region: R,
    pub(crate) notices: Notices,
}

pub trait Build: Sized {
    const IS_EXACT: bool;

    /// The region in doubles, which alone can have a projection.
    fn as_doubles(&self) -> Option<&Region> {
        None
    }

    fn as_doubles_mut(&mut self) -> Option<&mut Region> {
        None
    }

    /// The union of the polygons.
    fn build(
        polygons: Vec<Polygon>,
        plan: &Plan,
        invalid: &dyn Fn(RegionError) -> ReadError,
    ) -> Result<Built<Self>, ReadError>;
}

/// How much demand a polygon has.
#[derive(Clone, Copy)]
pub enum Amount {
    Weight(f64),
    Density(f64),
}

impl Amount {
    pub(crate) fn spread(self, region: &Region, demand: Demand) -> Result<Demand, DemandError> {
        match self {
            Self::Weight(weight) => demand.with_weight(region, weight),
            Self::Density(density) => demand.with_density(region, density),
        }
    }
}

pub trait Load<R>: Default {
    fn area(self, region: &R, amount: Amount, plan: &Plan) -> Result<Self, DemandError>;

    /// One of so many points that share a weight.
    fn point(
        self,
        at: Point,
        weight: f64,
        sharing: usize,
        plan: &Plan,
    ) -> Result<Self, DemandError>;

    fn plus(self, other: Self) -> Self;

    /// The demand in doubles, which alone can be projected.
    fn as_doubles_mut(&mut self) -> Option<&mut Demand> {
        None
    }
}

impl Build for Region {
    const IS_EXACT: bool = false;

    fn as_doubles(&self) -> Option<&Region> {
        Some(self)
    }

    fn as_doubles_mut(&mut self) -> Option<&mut Region> {
        Some(self)
    }

    fn build(
        polygons: Vec<Polygon>,
        plan: &Plan,
        invalid: &dyn Fn(RegionError) -> ReadError,
    ) -> Result<Built<Self>, ReadError> {
        let mut notices = Notices::default();
        notices.add(NoticeKind::ShortWayRound, plan.degrees.and_then(|_| jump_notice(&polygons)));
        let polygons =
            if plan.degrees.is_some() { unwrapped(&polygons, plan.meridian)? } else { polygons };
        let spare = plan.repair.then(|| polygons.clone());
        let region = match (Region::union(polygons), spare) {
            (Err(fault), Some(polygons)) => {
                let before: f64 = polygons.iter().map(Polygon::area).sum();
                let region = Region::repaired(polygons).map_err(invalid)?;
                let (after, unit) = (region.area(), plan.degrees.map_or("", |_| " square degrees"));
                let (fault, change) = (invalid(fault), 100.0 * (after - before) / after);
                notices.add(NoticeKind::Repaired, format!(
                    "repaired, since {fault}; the area went from {before:.6e} to {after:.6e}{unit} ({change:+.4}%)"
                ));
                region
            }
            (region, _) => region.map_err(invalid)?,
        };
        Ok(Built { region, notices })
    }
}

impl Build for ExactRegion {
    const IS_EXACT: bool = true;

    fn build(
        polygons: Vec<Polygon>,
        plan: &Plan,
        invalid: &dyn Fn(RegionError) -> ReadError,
    ) -> Result<Built<Self>, ReadError> {
        if let Some(evidence) = plan.degrees {
            return Err(ReadError::LongitudeLatitude { evidence: evidence.to_owned() });
        }
        let region = ExactRegion::with_values(polygons, |double| plan.decimals.value(double));
        Ok(Built { region: region.map_err(invalid)?, notices: Notices::default() })
    }
}

impl Load<Region> for Demand {
    fn area(self, region: &Region, amount: Amount, _: &Plan) -> Result<Self, DemandError> {
        amount.spread(region, self)
    }

    fn point(self, at: Point, weight: f64, sharing: usize, _: &Plan) -> Result<Self, DemandError> {
        self.with_point(at, weight / sharing as f64)
    }

    fn plus(self, other: Self) -> Self {
        self.plus(other)
    }

    fn as_doubles_mut(&mut self) -> Option<&mut Demand> {
        Some(self)
    }
}

/// The number as it is written; where several are read as this double, the shortest.
fn written(value: f64, plan: &Plan) -> Rational {
    plan.decimals.value(value).or_else(|| Rational::from_decimal(value)).unwrap_or_default()
}

impl Load<ExactRegion> for ExactDemand {
    fn area(self, region: &ExactRegion, amount: Amount, plan: &Plan) -> Result<Self, DemandError> {
        match amount {
            Amount::Weight(weight) => self.with_weight(region, written(weight, plan)),
            Amount::Density(density) => self.with_density(region, written(density, plan)),
        }
    }

    fn point(
        self,
        at: Point,
        weight: f64,
        sharing: usize,
        plan: &Plan,
    ) -> Result<Self, DemandError> {
        Demand::new().with_point(at, 0.0)?;
        let at = ExactPoint::new(written(at.x, plan), written(at.y, plan));
        self.with_point(at, written(weight, plan) / Rational::from(sharing as i64))
    }

    fn plus(self, other: Self) -> Self {
        self.plus(other)
    }
}
