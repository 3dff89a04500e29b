//! Reads one file at a time, and takes it to the plane at once.

use fw_geom::Region;
use fw_geom::exact::ExactRegion;

use crate::demand::{Gathered, Outside, Target};
use crate::precision::Precision;
use crate::projection::{Follower, Plane, Projection};
use crate::purpose::Wants;
use crate::reader::{Data, Input, Reader, Surveyed};
use crate::{Notices, ReadError};

/// Demand, in the plane of a region.
#[derive(Clone, Debug)]
pub struct DemandInput<D> {
    demand: D,
    notices: Notices,
}

impl Reader {
    /// The union of the file's polygons, in a plane.
    ///
    /// A file that names its coordinate system is taken at its word. Without one, GeoJSON and
    /// shapefiles are longitude and latitude if all numbers are in the range of degrees, CSV is if
    /// its header says so, and anything else is planar. Degrees get a [`Projection`].
    ///
    /// # Errors
    /// If the text is malformed, holds no valid polygons, or fits in no one plane.
    pub fn read(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        self.alone(self.unweighted::<Region>(bytes)?)
    }

    /// As [`read`](Self::read), with each coordinate taken as it is written: 0.1 is 1/10.
    ///
    /// Nothing is projected, repaired or left out, as none of that would be exact.
    ///
    /// # Errors
    /// As `read` and [`ExactRegion::new`], or if the file is in longitude and latitude.
    pub fn read_exact(&self, bytes: &[u8]) -> Result<Input<ExactRegion>, ReadError> {
        self.alone(self.unweighted::<ExactRegion>(bytes)?)
    }

    /// The fields are not read, and only keep points from being reported as skipped.
    fn unweighted<R: Precision>(&self, bytes: &[u8]) -> Result<Surveyed, ReadError> {
        self.surveyed(Data::Bytes(bytes).contents(self.plain().purpose::<R>())?)
    }

    /// The union of another file's polygons, in the plane of a region.
    ///
    /// # Errors
    /// As [`read`](Self::read), or if the file cannot be converted to the region's system.
    pub fn read_feasible<R: Precision>(
        &self,
        bytes: &[u8],
        region: &Input<R>,
    ) -> Result<Input<R>, ReadError> {
        let plane = region.projection().map(Projection::plane);
        let (data, system) = (Data::Bytes(bytes), &region.system);
        let (mut parsed, notices) = self.companion::<R>(data, Wants::Polygons, system)?;
        let feasible = self.outline::<R>(&mut parsed, system, plane.map(Plane::meridian))?;
        let feasible = feasible.after(notices);
        match plane.zip(feasible.region.as_doubles()) {
            Some((plane, degrees)) => {
                let plane = plane.clone().measured_on(degrees)?;
                feasible.projected_in(&plane)
            }
            None => Ok(feasible),
        }
    }

    /// The demand in a file, which may be the region's own, in the plane of that region.
    ///
    /// Each feature needs a value in the [`weight`](Self::weight) or the [`density`](Self::density)
    /// field, and with both, they add up. With neither field, each polygon has density 1, or each
    /// point weight 1.
    ///
    /// # Errors
    /// As [`read_feasible`](Self::read_feasible); or if a field is unknown, or a value is missing,
    /// negative or no number.
    pub fn read_demand<R: Precision>(
        &self,
        bytes: &[u8],
        region: &Input<R>,
    ) -> Result<DemandInput<R::Demand>, ReadError> {
        let plane = region.projection().map(Projection::plane);
        let (data, system) = (Data::Bytes(bytes), &region.system);
        let (mut parsed, mut notices) = self.companion::<R>(data, Wants::Demand, system)?;
        let decimals = std::mem::take(&mut parsed.decimals);
        let plan = self.plan(system, plane.map(Plane::meridian), &decimals);
        let mut demand = Gathered::<R>::new(parsed, &plan, None, &mut notices)?;
        plane.map(|plane| demand.admit(plane, None)).transpose()?;
        let follower = plane.map(|plane| Follower::new(plane, demand.vertices()));
        let (projection, nodata) = (region.projection().zip(follower.as_ref()), self.fields.nodata);
        let target =
            |region| Target { region, land: None, projection, snap: None, window: None, nodata };
        let target = region.region.as_doubles().map(target);
        let demand = demand.into_plane(target.as_ref(), &mut Outside::default(), &mut notices)?;
        Ok(DemandInput { demand, notices })
    }
}

impl<D> DemandInput<D> {
    /// The demand alone.
    pub fn into_demand(self) -> D {
        self.demand
    }

    /// As [`Input::notices`].
    pub fn notices(&self) -> &[String] {
        self.notices.texts()
    }
}
