//! From a file's bytes to a planar region, its demand, or a feasible set.

use fw_geom::{Bounds, Point, Polygon, Region};

use crate::contents::Contents;
use crate::decimals::Decimals;
use crate::parsed::Parsed;
use crate::precision::{Built, Plan, Precision};
use crate::projection::{Plane, Projection, unwrapped_points};
use crate::purpose::{Condition, Declared, Fields, Purpose, Wants};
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

/// The region's file, its system, and its notices so far.
pub(crate) type Surveyed = (Parsed, System, Notices);

/// Reads files, telling their formats apart by their content.
///
/// A `Source` gives a file's bytes, and a shapefile's with its other files. [`Layers`](crate::Layers)
/// reads several files, or geometries in memory, into one plane.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    declared: Option<Declared>,
    repair: bool,
    largest_part: bool,
    pub(crate) box_points: bool,
    pub(crate) fields: Fields,
    crs: Option<String>,
    conditions: Vec<Condition>,
}

/// A region, with what its file says about it.
#[derive(Clone, Debug)]
pub struct Input<R = Region> {
    pub(crate) region: R,
    pub(crate) system: System,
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

    /// A weight, density or cell with this value has no demand.
    #[must_use]
    pub fn nodata(mut self, value: f64) -> Self {
        self.fields.nodata = Some(value);
        self
    }

    /// Takes a weight or density that is empty, null or `NA` as zero.
    #[must_use]
    pub fn missing_as_zero(mut self, is_zero: bool) -> Self {
        self.fields.is_missing_zero = is_zero;
        self
    }

    /// The coordinate system of a file that names none: a code such as `EPSG:27700`, or a definition.
    #[must_use]
    pub fn crs(self, name: impl Into<String>) -> Self {
        Self { crs: Some(name.into()), ..self }
    }

    /// Keeps only the region's features with this value. Of several values for one field any will
    /// do, and of several fields all must hold.
    #[must_use]
    pub fn only(mut self, field: impl Into<String>, value: impl Into<String>) -> Self {
        self.conditions.push(Condition { field: field.into(), value: value.into() });
        self
    }

    /// This reader without the fields, which a region does not need.
    pub(crate) fn plain(&self) -> Self {
        Self { fields: Fields::default(), ..self.clone() }
    }

    /// For the region's own file.
    pub(crate) fn purpose<R: Precision>(&self) -> Purpose {
        Purpose {
            fields: self.fields.clone(),
            is_exact: R::IS_EXACT,
            declared: self.declared,
            crs: self.crs.clone(),
            labels: self.conditions.iter().map(|condition| condition.field.clone()).collect(),
            conditions: self.conditions.clone(),
            ..Purpose::default()
        }
    }

    /// Decides the system of the region's file.
    pub(crate) fn surveyed(&self, contents: Contents) -> Result<Surveyed, ReadError> {
        let mut parsed = Parsed::new(contents);
        let (mut notices, bounds) = self.survey(&mut parsed.contents)?;
        let system = System::of(&parsed.contents, bounds, &mut notices)?;
        Ok((parsed, system, notices))
    }

    /// Checks that some contents can give a region, and gives their notices and the box around it.
    pub(crate) fn survey(&self, contents: &mut Contents) -> Result<(Notices, Bounds), ReadError> {
        let (has_area, points) = (contents.polygons().next().is_some(), contents.points().count());
        if !has_area && (!self.box_points || points == 0) {
            return Err(ReadError::NoPolygon { skipped: contents.skipped(false).count(), points });
        }
        let mut notices = std::mem::take(&mut contents.notices);
        let with_points = self.fields.are_given() || !has_area;
        notices.add(NoticeKind::Skipped, contents.skip_notice(with_points));
        Ok((notices, contents.bounds(!has_area)))
    }

    /// A file that goes with a region, in the region's system, and its notices.
    pub(crate) fn companion<R: Precision>(
        &self,
        data: Data,
        wants: Wants,
        system: &System,
    ) -> Result<(Parsed, Notices), ReadError> {
        let (is_demand, is_listed) = (wants == Wants::Demand, wants == Wants::Points);
        let purpose = Purpose {
            fields: if is_demand { self.fields.clone() } else { Fields::default() },
            joins_plane: system.degrees.is_none(),
            wants,
            is_listed,
            labels: vec![],
            conditions: vec![],
            ..self.purpose::<R>()
        };
        let mut parsed = Parsed::new(data.contents(purpose)?);
        let (contents, with_points) = (&mut parsed.contents, is_demand || is_listed);
        for record in contents.records.iter_mut().filter(|_| is_listed) {
            record.skipped.extend(record.polygons.drain(..).take(1).map(|_| "polygon"));
        }
        let bounds = contents.bounds(with_points);
        if bounds == Bounds::EMPTY {
            let (skipped, points) = (contents.skipped(false).count(), contents.points().count());
            return Err(match wants {
                Wants::Demand => ReadError::NoDemand,
                Wants::Points => ReadError::NoPoint,
                _ => ReadError::NoPolygon { skipped, points },
            });
        }
        let mut notices = std::mem::take(&mut contents.notices);
        notices.add(NoticeKind::Skipped, contents.skip_notice(with_points));
        match system.admit(contents, bounds, &mut notices)? {
            Some(_) if R::IS_EXACT => {
                return Err(ReadError::Inexact { what: "file in another coordinate system" });
            }
            conversion => conversion.into_iter().try_for_each(|own| parsed.convert(own))?,
        }
        if is_demand {
            parsed.weigh(&self.fields, &mut notices)?;
        }
        Ok((parsed, notices))
    }

    /// How a file's polygons become regions. In degrees they come to lie near `meridian`.
    pub(crate) fn plan<'a>(
        &self,
        system: &'a System,
        meridian: Option<f64>,
        decimals: &'a Decimals,
    ) -> Plan<'a> {
        Plan { repair: self.repair, degrees: system.degrees.as_deref(), meridian, decimals }
    }

    /// Takes some contents' polygons, and gives their union, still in the system's numbers.
    pub(crate) fn outline<R: Precision>(
        &self,
        parsed: &mut Parsed,
        system: &System,
        meridian: Option<f64>,
    ) -> Result<Input<R>, ReadError> {
        let (mut polygons, invalid) = parsed.contents.take_polygons();
        let mut notices = Notices::default();
        if polygons.is_empty() {
            let notice = "there is no polygon, so the region is a box around the points";
            notices.add(NoticeKind::BoxAroundPoints, notice.to_owned());
            polygons.push(box_around(parsed.contents.points().collect(), system.degrees.is_some()));
        }
        let plan = self.plan(system, meridian, &parsed.decimals);
        let Built { region, notices: more } = R::build(polygons, &plan, &invalid)?;
        notices.append(more);
        Ok(Input { region, system: system.clone(), projection: None, notices })
    }

    /// Keeps only the largest part of a region, if that is asked for, and gives whether any is lost.
    pub(crate) fn trim<R: Precision>(&self, input: &mut Input<R>) -> bool {
        let region = input.region.as_doubles_mut().filter(|_| self.largest_part);
        let Some(region) = region.filter(|region| region.polygons().len() > 1) else {
            return false;
        };
        let (parts, largest) = (region.polygons().len(), region.largest_part());
        let lost = 100.0 * (1.0 - largest.area() / region.area());
        *region = largest;
        let notice =
            format!("kept the largest of {parts} parts, leaving out {lost:.4}% of the area");
        input.notices.add(NoticeKind::PartsLeftOut, notice);
        true
    }

    /// A region that stands alone, in a plane of its own, after the notices so far.
    pub(crate) fn alone<R: Precision>(
        &self,
        (mut parsed, system, notices): Surveyed,
    ) -> Result<Input<R>, ReadError> {
        let mut input = self.outline::<R>(&mut parsed, &system, None)?.after(notices);
        self.trim(&mut input);
        match system.degrees.and(input.region.as_doubles()).map(Plane::around).transpose()? {
            Some(plane) => input.projected_in(&plane),
            None => Ok(input),
        }
    }
}

impl Data<'_> {
    pub(crate) fn contents(self, purpose: Purpose) -> Result<Contents, ReadError> {
        let contents = match self {
            #[cfg(feature = "formats")]
            Self::Bytes(bytes) => crate::formats::read(bytes, purpose)?,
            #[cfg(feature = "formats")]
            Self::Document(document) => crate::formats::read_document(document, purpose)?,
            Self::Layer(layer) => layer.contents(purpose)?,
        };
        contents.check_matched().map(|()| contents)
    }
}

/// With a margin, and corners at round numbers, which exact mode can hold.
pub(crate) fn box_around(points: Vec<Point>, is_in_degrees: bool) -> Polygon {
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
    /// The same, with earlier notices before its own.
    pub(crate) fn after(self, mut notices: Notices) -> Self {
        notices.append(self.notices);
        Self { notices, ..self }
    }

    pub(crate) fn projected_in(mut self, plane: &Plane) -> Result<Self, ReadError> {
        if let Some(region) = self.region.as_doubles_mut() {
            let found = Projection::apply(plane, &mut [region], &mut [], std::iter::empty());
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
