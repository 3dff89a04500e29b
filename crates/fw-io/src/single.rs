//! Reads one file at a time, and takes it to the plane at once.

use fw_geom::exact::ExactRegion;

use crate::precision::Precision;
use crate::projection::{Follower, Projection};
use crate::reader::{Data, Input, Reader};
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
        self.unprojected(Data::Bytes(bytes), None)?.projected()
    }

    /// As [`read`](Self::read), with each coordinate taken as it is written: 0.1 is 1/10.
    ///
    /// Nothing is projected, repaired or left out, as none of that would be exact.
    ///
    /// # Errors
    /// As `read` and [`ExactRegion::new`], or if the file is in longitude and latitude.
    pub fn read_exact(&self, bytes: &[u8]) -> Result<Input<ExactRegion>, ReadError> {
        self.unprojected(Data::Bytes(bytes), None)?.projected()
    }

    /// The union of another file's polygons, in the plane of a region.
    ///
    /// # Errors
    /// As [`read`](Self::read), or if the file is in another coordinate system than the region's.
    pub fn read_feasible<R: Precision>(
        &self,
        bytes: &[u8],
        region: &Input<R>,
    ) -> Result<Input<R>, ReadError> {
        let plane = region.projection().map(Projection::plane);
        let feasible = self.unprojected(Data::Bytes(bytes), Some((region, plane)))?;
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
        let (demand, notices) = self.gather(Data::Bytes(bytes), region, plane)?;
        let follower = plane.map(|plane| Follower::new(plane, demand.vertices()));
        let projection = region.projection().zip(follower.as_ref());
        Ok(DemandInput { demand: demand.into_plane(region.region(), projection)?, notices })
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
