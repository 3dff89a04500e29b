//! Decides whether a file's numbers are degrees, and whether two files are in one system.

use fw_geom::{Bounds, Polygon};

use crate::contents::Contents;
use crate::crs::{self, CRS84, Conversion, Kind, Likeness, kind, label, likeness};
use crate::projection::RADIUS;
use crate::purpose::Declared;
use crate::{NoticeKind, Notices, Place, ReadError};

/// What is known of a region's system.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) crs: Option<String>,
    /// What shows that the coordinates are degrees, if they are.
    pub(crate) degrees: Option<String>,
    /// Of lengths in the plane.
    pub(crate) unit: Option<String>,
    /// In the file's own numbers.
    bounds: Bounds,
}

/// Global data often overshoots the antimeridian or a pole by rounding.
pub(crate) fn is_within(bounds: Bounds, x: f64, y: f64) -> bool {
    bounds == Bounds::EMPTY || bounds.magnitude().x <= x + 1e-6 && bounds.magnitude().y <= y + 1e-6
}

/// Longitudes may run from 0 to 360.
pub(crate) fn check_degrees(bounds: Bounds, place: Option<Place>) -> Result<(), ReadError> {
    let outside =
        [bounds.min, bounds.max].into_iter().find(|&p| !is_within(Bounds::at(p), 360.0, 90.0));
    match outside.filter(|_| bounds != Bounds::EMPTY) {
        Some(at) => Err(ReadError::NotDegrees { place, at }),
        None => Ok(()),
    }
}

/// Whether a region is in the range of degrees, away from the origin, and finely measured.
fn resembles_degrees(contents: &Contents, bounds: Bounds) -> bool {
    let vertices = contents.polygons().flat_map(Polygon::rings).flatten().copied();
    let is_fine = |value: f64| (100.0 * value - (100.0 * value).round()).abs() > 1e-6;
    is_within(bounds, 180.0, 90.0)
        && bounds.centre().x.hypot(bounds.centre().y) > (2.0 * bounds.size()).max(5.0)
        && vertices.chain(contents.points()).any(|p| is_fine(p.x) && is_fine(p.y))
}

/// A notice if numbers that resemble degrees are taken as planar, for a reason.
fn doubt(contents: &Contents, bounds: Bounds, reason: &str) -> Option<String> {
    resembles_degrees(contents, bounds).then(|| {
        format!("the numbers look like longitude and latitude, but {reason}, so they are taken as planar")
    })
}

impl System {
    /// Adds a notice where the coordinates only might be degrees.
    pub(crate) fn of(
        contents: &Contents,
        bounds: Bounds,
        notices: &mut Notices,
    ) -> Result<Self, ReadError> {
        let (mut crs, declared) = (contents.crs.clone(), contents.purpose.declared);
        let (evidence, range) = match (declared, crs.as_deref().map(|name| (kind(name), name))) {
            (Some(Declared::Degrees), _) => {
                if !contents.purpose.is_each {
                    check_degrees(bounds, None)?;
                }
                crs.take_if(|name| kind(name) != Kind::Degrees);
                (Some("as declared".to_owned()), [f64::INFINITY; 2])
            }
            (Some(Declared::Planar), _) => (None, [0.0; 2]),
            (_, Some((Kind::Planar, name))) => {
                notices.add(
                    NoticeKind::TakenAsPlanar,
                    doubt(contents, bounds, &format!("the file names {}", label(name))),
                );
                (None, [0.0; 2])
            }
            (_, Some((Kind::Degrees, name))) => match crs::other_angle(name) {
                Some(unit) => return Err(ReadError::OtherAngles { unit }),
                None => (Some(format!("the file names {}", label(name))), [360.0, 180.0]),
            },
            _ if contents.convention.is_none() => {
                notices
                    .add(NoticeKind::TakenAsPlanar, doubt(contents, bounds, "no system is named"));
                (None, [0.0; 2])
            }
            _ => (contents.convention.map(str::to_owned), [180.0, 90.0]),
        };
        let degrees = evidence.clone().filter(|_| is_within(bounds, range[0], range[1]));
        // Such numbers may be longitudes from 0 to 360, or latitudes before longitudes.
        let is_near = is_within(bounds, 360.0, 90.0) || is_within(bounds, 90.0, 180.0);
        if evidence != degrees && (range[0] == 360.0 || is_near) {
            let notice = "some coordinates lie outside ±180 and ±90, so all are taken as planar, not as degrees";
            notices.add(NoticeKind::TakenAsPlanar, notice.to_owned());
        }
        if let Some(name) = crs.as_deref().filter(|_| degrees.is_some()) {
            if crs::is_other_body(name) {
                let format = "in degrees on another body than the Earth";
                return Err(ReadError::Unsupported { format, remedy: "project it first" });
            }
            notices.add(NoticeKind::OtherMeridian, crs::other_meridian(name).map(|east| {
                format!(
                    "longitudes count from {:.4}° {} of Greenwich, as do those of sites and of the projection",
                    east.abs(),
                    if east < 0.0 { "west" } else { "east" }
                )
            }));
        }
        let plane = crs.as_deref().filter(|_| degrees.is_none());
        let stretch = (bounds.centre().y / RADIUS).cosh();
        if plane.is_some_and(crs::is_web_mercator) && stretch > 1.01 {
            notices.add(NoticeKind::Stretched, format!(
                "lengths in Web Mercator are {stretch:.2} times those on the ground here; for true \
                 ones, convert the file to longitude and latitude"
            ));
        }
        let unit = if degrees.is_some() { Some("metre".into()) } else { plane.and_then(crs::unit) };
        Ok(Self { crs, degrees, unit, bounds })
    }

    /// What takes another file's numbers to this system, unless they are in it already.
    pub(crate) fn admit(
        &self,
        other: &Contents,
        bounds: Bounds,
        notices: &mut Notices,
    ) -> Result<Option<Conversion>, ReadError> {
        let refuse = |file: String| {
            let region = match (&self.crs, &self.degrees) {
                (Some(name), _) => label(name),
                (None, Some(_)) => "longitude and latitude".to_owned(),
                (None, None) => "plane coordinates".to_owned(),
            };
            Err(ReadError::OtherSystem { region, file })
        };
        let (is_in_degrees, is_planar) =
            (self.degrees.is_some(), other.purpose.declared == Some(Declared::Planar));
        let is_far = !self.bounds.grown(self.bounds.size()).meets(bounds)
            && !is_within(self.bounds, 180.0, 90.0);
        let own = self.crs.as_deref().filter(|name| !is_in_degrees || kind(name) == Kind::Degrees);
        match (other.crs.as_deref(), own.or(is_in_degrees.then_some(CRS84))) {
            (Some(_), _) if other.crs == self.crs => {}
            (Some(name), Some(own)) => match likeness(own, name) {
                Likeness::Same => {}
                Likeness::Near => notices.add(
                    NoticeKind::OtherDatum,
                    format!("its datum, of {}, is taken as the region's", label(name)),
                ),
                Likeness::Different => return refuse(label(name)),
            },
            (Some(name), None) if kind(name) == Kind::Degrees && !is_planar => {
                return refuse("longitude and latitude".into());
            }
            (None, _)
                if !is_in_degrees && is_far && !is_planar && is_within(bounds, 180.0, 90.0) =>
            {
                return refuse("numbers that look like longitude and latitude".into());
            }
            _ => {}
        }
        if is_in_degrees && !is_within(bounds, 360.0, 90.0) {
            return refuse("numbers beyond the range of degrees".into());
        }
        Ok(None)
    }

    /// Longitude and latitude on this projected system's datum, and what takes numbers there.
    pub(crate) fn in_degrees(&self) -> Result<(Self, Conversion), ReadError> {
        Err(ReadError::Unsupported { format: "in no known system", remedy: "name it with --crs" })
    }
}
