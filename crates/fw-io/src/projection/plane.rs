//! Lambert's azimuthal equal-area projection about a region's middle.

use std::sync::Arc;

use fw_geom::{Bounds, Point, Polygon, Region};
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::longitudes::near;
use super::segment::vertices;
use crate::{Place, ReadError};

/// Beyond this error in scale, a region is too large for one plane: about 4,000 km from its middle.
const MAX_DISTORTION: f64 = 0.05;

/// Within so many metres of the middle, the error is surely less.
const SAFE_RADIUS: f64 = 3.5e6;

/// WGS 84: the equatorial radius, and the square of the eccentricity.
pub(crate) const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_141_317;

#[derive(Clone, Debug)]
pub(crate) struct Plane {
    pub(super) definition: String,
    /// The sphere's coordinates, then the plane's.
    systems: Arc<[Proj; 2]>,
    /// The region's middle, which may lie beyond ±180. All longitudes are kept near it.
    meridian: f64,
    /// The region's longer side, in metres.
    size: f64,
    /// On the region.
    pub(super) strain: Strain,
}

/// How far the plane is from the ground.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Strain {
    /// The largest relative error of a length.
    pub(super) distortion: f64,
    /// By how many degrees north is turned.
    pub(super) rotation: f64,
}

impl Plane {
    /// The plane for a region whose longitudes are unwrapped.
    pub(crate) fn around(degrees: &Region) -> Result<Self, ReadError> {
        let middle = degrees.bounds().centre();
        let [longitude, latitude] =
            [near(middle.x, 0.0), middle.y].map(|angle| (angle * 1e6).round() / 1e6);
        let definition =
            format!("+proj=laea +lat_0={latitude} +lon_0={longitude} +ellps=WGS84 +units=m");
        let system =
            |text: &str| Proj::from_proj_string(text).map_err(|_| ReadError::Pole { at: middle });
        let systems = Arc::new([system("+proj=longlat +ellps=WGS84")?, system(&definition)?]);
        let (meridian, strain) = (middle.x, Strain::default());
        let plane = Self { definition, systems, meridian, size: 0.0, strain };
        let plane = plane.measured_on(degrees)?;
        let size = Bounds::around(vertices(degrees.polygons()).map(|p| plane.forward(p))).size();
        Ok(Self { size, ..plane })
    }

    /// This plane with its strain on a region, unless that is too large.
    pub(crate) fn measured_on(self, degrees: &Region) -> Result<Self, ReadError> {
        Ok(Self { strain: self.strain(degrees.polygons())?, ..self })
    }

    pub(crate) fn meridian(&self) -> f64 {
        self.meridian
    }

    pub(super) fn size(&self) -> f64 {
        self.size
    }

    /// The point with its longitude near the meridian, unless the plane is too distorted there.
    pub(crate) fn admit(&self, at: Point, place: Option<Place>) -> Result<Point, ReadError> {
        let admitted = self.image(at).map(|_| self.unwrapped(at));
        admitted.ok_or(ReadError::TooFar { place, at })
    }

    /// Where a point goes, heedless of outlines, unless the plane is too distorted there.
    pub(crate) fn image(&self, point: Point) -> Option<Point> {
        let image = (point.y.abs() < 90.0).then(|| self.forward(point))?;
        let is_safe = image.x.hypot(image.y) < SAFE_RADIUS;
        (is_safe || self.strain_at(point).checked().is_ok()).then_some(image)
    }

    pub(super) fn unwrapped(&self, point: Point) -> Point {
        Point::new(near(point.x, self.meridian), point.y)
    }

    /// The largest strain at any vertex, unless it is too large.
    pub(super) fn strain(&self, polygons: &[Polygon]) -> Result<Strain, ReadError> {
        let larger = |a: Strain, b: Strain| Strain {
            distortion: a.distortion.max(b.distortion),
            rotation: a.rotation.max(b.rotation),
        };
        vertices(polygons).map(|p| self.strain_at(p)).fold(Strain::default(), larger).checked()
    }

    pub(super) fn inverse(&self, point: Point) -> Point {
        // proj4rs takes all within 0.7 mm of the middle for the middle. Over a centimetre, the
        // projection is linear to 1e-10 m.
        let share = point.x.hypot(point.y) / 0.01;
        if 0.0 < share && share < 0.5 {
            let beyond = self.inverse(Point::new(point.x / share, point.y / share));
            return self.inverse(Point::default()).towards(beyond, share);
        }
        let [sphere, plane] = &*self.systems;
        let found = transform_xy(plane, sphere, point.x, point.y).unwrap_or((f64::NAN, f64::NAN));
        self.unwrapped(Point::new(found.0.to_degrees(), found.1.to_degrees()))
    }

    /// NaN at the antipode, where the projection has no value.
    pub(super) fn forward(&self, point: Point) -> Point {
        let [sphere, plane] = &*self.systems;
        let found =
            transform_xy(sphere, plane, near(point.x, 0.0).to_radians(), point.y.to_radians());
        found.map_or(Point::new(f64::NAN, f64::NAN), Point::from)
    }

    fn strain_at(&self, point: Point) -> Strain {
        let step = 1e-3f64.min((90.0 - point.y.abs()) / 2.0);
        let (sin, cos) = point.y.to_radians().sin_cos();
        let across = RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
        let along = across.powi(3) * (1.0 - ECCENTRICITY_SQUARED) / (RADIUS * RADIUS);
        let [[a, b], [c, d]] =
            [(step, 0.0, across * cos), (0.0, step, along)].map(|(dx, dy, radius)| {
                let [from, to] = [-1.0, 1.0]
                    .map(|sign| self.forward(Point::new(point.x + sign * dx, point.y + sign * dy)));
                [to.x - from.x, to.y - from.y]
                    .map(|change| change / (2.0 * step.to_radians() * radius))
            });
        // The singular values are the sum and difference of these, halved.
        let (turned, mirrored) = ((a + d).hypot(b - c), (a - d).hypot(b + c));
        let distortion = (turned / 2.0 - 1.0).abs() + mirrored / 2.0;
        let distortion = if distortion.is_nan() { 1.0 } else { distortion };
        Strain { distortion, rotation: c.atan2(d).abs().to_degrees() }
    }
}

impl Strain {
    fn checked(self) -> Result<Self, ReadError> {
        (self.distortion <= MAX_DISTORTION)
            .then_some(self)
            .ok_or(ReadError::TooWide { distortion: self.distortion, limit: MAX_DISTORTION })
    }
}
