//! Brings a region, its demand and a feasible set into one plane.

use fw_geom::Region;

use crate::demand::Gathered;
use crate::precision::{Load, Precision};
use crate::projection::{Plane, Projection};
use crate::reader::{Data, Input, Reader};
use crate::{Notices, ReadError};

/// The layers of one problem, each still in its own numbers.
///
/// In longitude and latitude they are projected together, so that what touches in degrees touches
/// in the plane. [`Reader::read_demand`] and [`Reader::read_feasible`] cannot promise that, since
/// they find the region projected already.
pub struct Layers<R: Precision = Region> {
    region: Input<R>,
    /// Where the numbers are degrees.
    plane: Option<Plane>,
    demand: Vec<Gathered<R>>,
    feasible: Option<Input<R>>,
}

/// The layers of one problem, in one plane.
#[non_exhaustive]
pub struct PlaneLayers<R: Precision = Region> {
    /// The region.
    pub region: Input<R>,
    /// The sum of all demand, if any was added.
    pub demand: Option<R::Demand>,
    /// The feasible set, if there is one.
    pub feasible: Option<Input<R>>,
}

/// A region alone.
impl<R: Precision> From<Input<R>> for PlaneLayers<R> {
    fn from(region: Input<R>) -> Self {
        Self { region, demand: None, feasible: None }
    }
}

/// One of a problem's layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The region.
    Region,
    /// A layer of demand, counted from 0.
    Demand(usize),
    /// The feasible set.
    Feasible,
}

impl<R: Precision> Layers<R> {
    /// Begins with the region, and gives its notices.
    ///
    /// # Errors
    /// As [`Reader::read`] or [`Reader::read_exact`].
    pub fn new(reader: &Reader, data: Data) -> Result<(Self, Notices), ReadError> {
        let region: Input<R> = reader.unprojected(data, None)?;
        let (plane, notices) = (region.plane()?, region.notices.clone());
        Ok((Self { region, plane, demand: vec![], feasible: None }, notices))
    }

    /// Adds demand, and gives its notices.
    ///
    /// # Errors
    /// As [`Reader::read_demand`].
    pub fn add_demand(&mut self, reader: &Reader, data: Data) -> Result<Notices, ReadError> {
        let (demand, notices) = reader.gather(data, &self.region, self.plane.as_ref())?;
        self.demand.push(demand);
        Ok(notices)
    }

    /// Sets the feasible set, and gives its notices.
    ///
    /// # Errors
    /// As [`Reader::read_feasible`].
    pub fn set_feasible(&mut self, reader: &Reader, data: Data) -> Result<Notices, ReadError> {
        let feasible = reader.unprojected(data, Some((&self.region, self.plane.as_ref())))?;
        Ok(self.feasible.insert(feasible).notices.clone())
    }

    /// Projects what is in degrees.
    ///
    /// # Errors
    /// If a layer does not fit in the region's plane.
    pub fn into_plane(self) -> Result<PlaneLayers<R>, (Role, ReadError)> {
        let Self { mut region, plane, demand, mut feasible } = self;
        if let Some(plane) = plane {
            let mut inputs: Vec<_> = [&mut region].into_iter().chain(&mut feasible).collect();
            let mut outlines: Vec<_> =
                inputs.iter_mut().filter_map(|input| input.region.as_doubles_mut()).collect();
            let others = demand.iter().flat_map(Gathered::vertices);
            let projections = Projection::apply(&plane, &mut outlines, others)
                .map_err(|(index, error)| ([Role::Region, Role::Feasible][index], error))?;
            for (input, projection) in inputs.into_iter().zip(projections) {
                input.projection = Some(projection);
            }
        }
        let mut sum: Option<R::Demand> = None;
        for (index, more) in demand.into_iter().enumerate() {
            let projection = region.projection().map(|own| (own, own.follower()));
            let more = more.into_plane(region.region(), projection);
            let more = more.map_err(|error| (Role::Demand(index), error))?;
            sum = sum.into_iter().chain([more]).reduce(Load::plus);
        }
        Ok(PlaneLayers { region, demand: sum, feasible })
    }
}
