//! From a file's bytes to a planar region, its demand, or a feasible set.

use fw_geom::exact::ExactRegion;
use fw_geom::{Bounds, Point, Polygon, Region};

use crate::contents::Contents;
use crate::decimals::Decimals;
use crate::demand;
use crate::precision::{Built, Plan, Precision};
use crate::projection::{Projection, unwrapped_points};
use crate::purpose::{Declared, Fields, Purpose};
use crate::system::System;
use crate::{ReadError, formats};

/// Reads GeoJSON, shapefiles, WKT, WKB and CSV, plain or zipped, telling them apart by their content.
///
/// A [`Source`](crate::Source) gives a file's bytes, and a shapefile's with its other files.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    declared: Option<Declared>,
    repair: bool,
    largest_part: bool,
    box_points: bool,
    fields: Fields,
}

/// A region, with what its file says about it.
#[derive(Clone, Debug)]
pub struct Input<R = Region> {
    region: R,
    system: System,
    projection: Option<Projection>,
    notices: Vec<String>,
}

/// Demand, in the plane of a region.
#[derive(Clone, Debug)]
pub struct DemandInput<D> {
    demand: D,
    notices: Vec<String>,
}

impl Reader {
    /// A reader that projects longitude and latitude, and refuses invalid polygons.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the numbers as plane coordinates, however much they look like degrees.
    #[must_use]
    pub fn planar(self, planar: bool) -> Self {
        self.declare(Declared::Planar, planar)
    }

    /// Takes the numbers as longitude and latitude, whatever the file says. Of this and
    /// [`planar`](Self::planar), the last that is set holds.
    #[must_use]
    pub fn lon_lat(self, lon_lat: bool) -> Self {
        self.declare(Declared::Degrees, lon_lat)
    }

    fn declare(self, what: Declared, is_so: bool) -> Self {
        let declared = is_so.then_some(what).or(self.declared.filter(|&other| other != what));
        Self { declared, ..self }
    }

    /// Mends invalid polygons, as [`Region::repaired`] does. A notice gives the change in area.
    #[must_use]
    pub fn repair(self, repair: bool) -> Self {
        Self { repair, ..self }
    }

    /// Keeps only the region's part with the most area. A notice says how much is left out.
    #[must_use]
    pub fn largest_part(self, largest_part: bool) -> Self {
        Self { largest_part, ..self }
    }

    /// Where a file has points and no polygon, takes a box around them as the region. It holds a
    /// straight-line optimum of any demand on or between them.
    #[must_use]
    pub fn box_points(self, box_points: bool) -> Self {
        Self { box_points, ..self }
    }

    /// The field with each feature's total demand: spread evenly over its polygons, or shared by
    /// its points.
    #[must_use]
    pub fn weight(mut self, field: impl Into<String>) -> Self {
        self.fields.weight = Some(field.into());
        self
    }

    /// The field with demand for each unit of area: even on a polygon, and a sample at a point.
    #[must_use]
    pub fn density(mut self, field: impl Into<String>) -> Self {
        self.fields.density = Some(field.into());
        self
    }

    /// The union of the file's polygons, in a plane.
    ///
    /// A file that names its coordinate system is taken at its word. Without one, GeoJSON and
    /// shapefiles are longitude and latitude if all numbers are in the range of degrees, CSV is if
    /// its header says so, and anything else is planar. Degrees get a [`Projection`].
    ///
    /// # Errors
    /// If the text is malformed, holds no valid polygons, or fits in no one plane.
    pub fn read(&self, bytes: &[u8]) -> Result<Input, ReadError> {
        self.region(bytes, None)
    }

    /// As [`read`](Self::read), with each coordinate taken as it is written: 0.1 is 1/10.
    ///
    /// Nothing is projected, repaired or left out, as none of that would be exact.
    ///
    /// # Errors
    /// As `read` and [`ExactRegion::new`], or if the file is in longitude and latitude.
    pub fn read_exact(&self, bytes: &[u8]) -> Result<Input<ExactRegion>, ReadError> {
        self.region(bytes, None)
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
        Self { largest_part: false, box_points: false, fields: Fields::default(), ..*self }
            .region(bytes, Some(region))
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
        let (mut contents, decimals) = self.parse(bytes, Some(region))?;
        let mut notices = std::mem::take(&mut contents.notices);
        notices.extend(contents.skip_notice(true));
        if contents.bounds(true) == Bounds::EMPTY {
            return Err(ReadError::NoDemand);
        }
        region.system.admit(&contents, contents.bounds(true), &mut notices)?;
        let (degrees, projection) = (region.system.degrees.as_deref(), region.projection());
        let plan = Plan { repair: self.repair, largest_part: false, degrees, projection, decimals };
        let demand = demand::gather(contents, &self.fields, &plan, region.region(), &mut notices)?;
        Ok(DemandInput { demand, notices })
    }

    pub(crate) fn declared(&self) -> Option<Declared> {
        self.declared
    }

    /// This reader without the fields, which a region does not need.
    pub(crate) fn plain(&self) -> Self {
        Self { fields: Fields::default(), ..*self }
    }

    fn parse<R: Precision>(
        &self,
        bytes: &[u8],
        host: Option<&Input<R>>,
    ) -> Result<(Contents, Decimals), ReadError> {
        let purpose = Purpose {
            fields: self.fields.clone(),
            is_each: false,
            is_exact: R::IS_EXACT,
            declared: self.declared,
            joins_plane: host.is_some_and(|host| host.projection.is_none()),
        };
        let mut contents = formats::read(bytes, purpose)?;
        contents.skip_collapsed();
        let decimals = Decimals::new(&std::mem::take(&mut contents.written));
        Ok((contents, decimals))
    }

    fn region<R: Precision>(
        &self,
        bytes: &[u8],
        host: Option<&Input<R>>,
    ) -> Result<Input<R>, ReadError> {
        let (contents, decimals) = self.plain().parse(bytes, host)?;
        let system = |contents: &Contents, bounds, notices: &mut _| match host {
            Some(host) => {
                host.system.admit(contents, bounds, notices).map(|()| host.system.clone())
            }
            None => System::of(contents, bounds, notices),
        };
        self.assemble(contents, decimals, host.and_then(Input::projection), system)
    }

    /// The region of some contents, in the system that is found for them.
    pub(crate) fn assemble<R: Precision>(
        &self,
        mut contents: Contents,
        decimals: Decimals,
        projection: Option<&Projection>,
        system: impl FnOnce(&Contents, Bounds, &mut Vec<String>) -> Result<System, ReadError>,
    ) -> Result<Input<R>, ReadError> {
        let (has_area, points) = (contents.polygons().next().is_some(), contents.points().count());
        if !has_area && (!self.box_points || points == 0) {
            return Err(ReadError::NoPolygon { skipped: contents.skipped(false).count(), points });
        }
        let mut notices = std::mem::take(&mut contents.notices);
        notices.extend(contents.skip_notice(self.fields.are_given() || !has_area));
        let system = system(&contents, contents.bounds(!has_area), &mut notices)?;
        let (mut polygons, invalid) = contents.take_polygons();
        if !has_area {
            notices.push("there is no polygon, so the region is a box around the points".into());
            polygons.push(box_around(&contents, system.degrees.is_some()));
        }
        let degrees = system.degrees.as_deref();
        let plan = Plan {
            repair: self.repair,
            largest_part: self.largest_part,
            degrees,
            projection,
            decimals,
        };
        let Built { region, projection, notices: more } = R::build(polygons, &plan, &invalid)?;
        notices.extend(more);
        Ok(Input { region, system, projection, notices })
    }
}

/// With a margin, and corners at round numbers, which exact mode can hold.
fn box_around(contents: &Contents, is_in_degrees: bool) -> Polygon {
    let points = contents.points().collect();
    let bounds = Bounds::around(if is_in_degrees { unwrapped_points(points) } else { points });
    let size = bounds.size().max(1e-9 * bounds.min.l1_distance(Point::default()));
    let exponent = if size > 0.0 { size.log10().floor() as i32 - 1 } else { -3 };
    let round = |value: f64, step: f64| {
        format!("{}e{exponent}", (value / 10f64.powi(exponent)).round() + step)
            .parse()
            .unwrap_or(value)
    };
    let [min, max] = [(bounds.min, -2.0), (bounds.max, 2.0)]
        .map(|(p, step)| (round(p.x, step), round(p.y, step)).into());
    Polygon::new(Bounds { min, max }.corners())
}

impl<D> DemandInput<D> {
    /// The demand alone.
    pub fn into_demand(self) -> D {
        self.demand
    }

    /// As [`Input::notices`].
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

impl<R> Input<R> {
    /// The union of the file's polygons.
    pub fn region(&self) -> &R {
        &self.region
    }

    /// The region alone.
    pub fn into_region(self) -> R {
        self.region
    }

    /// The name of the coordinate system, if the file gives one: a code, or a definition in WKT.
    pub fn crs(&self) -> Option<&str> {
        self.system.crs.as_deref()
    }

    /// The unit of the region's lengths, such as `metre` or `US survey foot`, if it is known.
    pub fn unit(&self) -> Option<&str> {
        self.system.unit.as_deref()
    }

    /// How a file in longitude and latitude was taken to metres, the region's coordinates.
    pub fn projection(&self) -> Option<&Projection> {
        self.projection.as_ref()
    }

    /// What the user should know of how the file was read, such as geometries left out.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}
