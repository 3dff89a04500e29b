//! From a file's bytes to a planar region, its demand, or a feasible set.

use fw_geom::{Bounds, Point, Polygon, Region};

use crate::contents::Contents;
use crate::decimals::Decimals;
use crate::demand::{self, Gathered};
use crate::precision::{Built, Plan, Precision};
use crate::projection::{Plane, Projection, unwrapped_points};
use crate::purpose::{Declared, Fields, Purpose};
use crate::system::System;
use crate::{Layer, NoticeKind, Notices, ReadError};

/// What a [`Reader`] reads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Data<'a> {
    /// A file's bytes, and a shapefile's with its other files.
    #[cfg(feature = "formats")]
    Bytes(&'a [u8]),
    /// A file of any size, or one layer of it.
    #[cfg(feature = "formats")]
    Document(&'a crate::Document),
    /// Geometries in memory.
    Layer(&'a Layer),
}

/// A region that another file goes with, and its plane if it is in degrees.
type Host<'a, R> = (&'a Input<R>, Option<&'a Plane>);

/// Reads GeoJSON, shapefiles, WKT, WKB and CSV, plain or zipped, telling them apart by their content.
///
/// A `Source` gives a file's bytes, and a shapefile's with its other files. [`Layers`](crate::Layers)
/// reads several files, or geometries in memory, into one plane.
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
    pub(crate) region: R,
    system: System,
    pub(crate) projection: Option<Projection>,
    pub(crate) notices: Notices,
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

    pub(crate) fn declared(&self) -> Option<Declared> {
        self.declared
    }

    /// This reader without the fields, which a region does not need.
    pub(crate) fn plain(&self) -> Self {
        Self { fields: Fields::default(), ..*self }
    }

    fn parse<R: Precision>(
        &self,
        data: Data,
        host: Option<&Input<R>>,
    ) -> Result<(Contents, Decimals), ReadError> {
        let purpose = Purpose {
            fields: self.fields.clone(),
            is_each: false,
            is_exact: R::IS_EXACT,
            declared: self.declared,
            joins_plane: host.is_some_and(|host| host.system.degrees.is_none()),
            ..Purpose::default()
        };
        let mut contents = match data {
            #[cfg(feature = "formats")]
            Data::Bytes(bytes) => crate::formats::read(bytes, purpose)?,
            #[cfg(feature = "formats")]
            Data::Document(document) => crate::formats::read_document(document, purpose)?,
            Data::Layer(layer) => layer.contents(purpose)?,
        };
        contents.skip_collapsed();
        let decimals = Decimals::new(&std::mem::take(&mut contents.written));
        Ok((contents, decimals))
    }

    /// A region in its own numbers; with a host, a feasible set for that.
    pub(crate) fn unprojected<R: Precision>(
        &self,
        data: Data,
        host: Option<Host<R>>,
    ) -> Result<Input<R>, ReadError> {
        let (contents, decimals) = self.plain().parse(data, host.map(|host| host.0))?;
        let Some((Input { system, .. }, plane)) = host else {
            return self.assemble(contents, decimals, None, System::of);
        };
        let whole = self.plain().largest_part(false).box_points(false);
        whole.assemble(contents, decimals, plane, |contents, bounds, notices| {
            system.admit(contents, bounds, notices).map(|_| system.clone())
        })
    }

    /// The demand that goes with a region, whose plane is given if it is in degrees.
    pub(crate) fn gather<R: Precision>(
        &self,
        data: Data,
        region: &Input<R>,
        plane: Option<&Plane>,
    ) -> Result<(Gathered<R>, Notices), ReadError> {
        let (mut contents, decimals) = self.parse(data, Some(region))?;
        let mut notices = std::mem::take(&mut contents.notices);
        notices.add(NoticeKind::Skipped, contents.skip_notice(true));
        if contents.bounds(true) == Bounds::EMPTY {
            return Err(ReadError::NoDemand);
        }
        region.system.admit(&contents, contents.bounds(true), &mut notices)?;
        let (degrees, meridian) = (region.system.degrees.as_deref(), plane.map(Plane::meridian));
        let plan = Plan { repair: self.repair, largest_part: false, degrees, meridian, decimals };
        Ok((demand::gather(contents, &self.fields, &plan, plane, &mut notices)?, notices))
    }

    /// The region of some contents, in the system that is found for them.
    pub(crate) fn assemble<R: Precision>(
        &self,
        mut contents: Contents,
        decimals: Decimals,
        plane: Option<&Plane>,
        system: impl FnOnce(&Contents, Bounds, &mut Notices) -> Result<System, ReadError>,
    ) -> Result<Input<R>, ReadError> {
        let (has_area, points) = (contents.polygons().next().is_some(), contents.points().count());
        if !has_area && (!self.box_points || points == 0) {
            return Err(ReadError::NoPolygon { skipped: contents.skipped(false).count(), points });
        }
        let mut notices = std::mem::take(&mut contents.notices);
        notices
            .add(NoticeKind::Skipped, contents.skip_notice(self.fields.are_given() || !has_area));
        let system = system(&contents, contents.bounds(!has_area), &mut notices)?;
        let (mut polygons, invalid) = contents.take_polygons();
        if !has_area {
            let notice = "there is no polygon, so the region is a box around the points";
            notices.add(NoticeKind::BoxAroundPoints, notice.to_owned());
            polygons.push(box_around(&contents, system.degrees.is_some()));
        }
        let degrees = system.degrees.as_deref();
        let plan = Plan {
            repair: self.repair,
            largest_part: self.largest_part,
            degrees,
            meridian: plane.map(Plane::meridian),
            decimals,
        };
        let Built { region, notices: more } = R::build(polygons, &plan, &invalid)?;
        notices.append(more);
        Ok(Input { region, system, projection: None, notices })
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

impl<R: Precision> Input<R> {
    /// The plane for a region that is still in degrees.
    pub(crate) fn plane(&self) -> Result<Option<Plane>, ReadError> {
        self.system.degrees.as_ref().and(self.region.as_doubles()).map(Plane::around).transpose()
    }

    /// A region that stands alone, in a plane of its own.
    pub(crate) fn projected(self) -> Result<Self, ReadError> {
        match self.plane()? {
            Some(plane) => self.projected_in(&plane),
            None => Ok(self),
        }
    }

    pub(crate) fn projected_in(mut self, plane: &Plane) -> Result<Self, ReadError> {
        if let Some(region) = self.region.as_doubles_mut() {
            let found = Projection::apply(plane, &mut [region], std::iter::empty());
            self.projection = found.map_err(|(_, error)| error)?.pop();
        }
        Ok(self)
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
        self.notices.texts()
    }

    /// The same notices, each with its kind.
    pub fn typed_notices(&self) -> &Notices {
        &self.notices
    }
}
