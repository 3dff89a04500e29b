//! Decides whether a file's numbers are degrees, and how another file's come to its system.

use fw_geom::{Bounds, Point, Polygon};

use crate::contents::Contents;
use crate::crs::{self, CRS84, Conversion, Kind, Route, kind, label};
use crate::projection::RADIUS;
use crate::purpose::Declared;
use crate::{NoticeKind, Notices, Place, ReadError};

const NEEDS_NAME: &str = "longitude and latitude; name the region's system with --crs";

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
    let is_off = |value: f64| (value - value.round()).abs() > 1e-6;
    // The fewer the decimals, the more remote it must be.
    let remoteness = bounds.centre().x.hypot(bounds.centre().y);
    let parts = if remoteness > 5.0 * bounds.size() { 4.0 } else { 100.0 };
    is_within(bounds, 180.0, 90.0)
        && remoteness > (2.0 * bounds.size()).max(5.0)
        && vertices.chain(contents.points()).any(|p| is_off(parts * p.x) && is_off(parts * p.y))
}

/// A notice if numbers that resemble degrees are taken as planar, for a reason.
fn doubt(contents: &Contents, bounds: Bounds, reason: &str) -> Option<String> {
    resembles_degrees(contents, bounds).then(|| {
        format!("the numbers look like longitude and latitude, but {reason}, so they are taken as planar; if they are degrees, say so with --lonlat")
    })
}

/// Whether a file that names no system is in degrees by the user's word or its format's convention.
fn implies_degrees(contents: &Contents, bounds: Bounds) -> bool {
    match contents.purpose.declared {
        Some(declared) => declared == Declared::Degrees,
        None => contents.convention.is_some() && is_within(bounds, 180.0, 90.0),
    }
}

/// The system that a file names, or else the user's. A projected one is not for what is in degrees.
fn named(contents: &Contents, bounds: Bounds) -> Result<Option<String>, ReadError> {
    let given = contents.purpose.crs.as_deref().map(crs::given).transpose()?;
    let fits = |name: &String| !implies_degrees(contents, bounds) || kind(name) == Kind::Degrees;
    Ok(contents.crs.clone().or_else(|| given.filter(fits)))
}

/// A notice if a datum shift is missing, or may be off by enough to matter.
fn datum_doubt(route: &Route, [file, region]: [&str; 2]) -> Option<String> {
    let between = || {
        format!(
            "from its datum, {}, to the region's, {}",
            crs::datum_label(file),
            crs::datum_label(region)
        )
    };
    match route.error {
        // WGS 84 itself is not defined better than to a metre.
        Some(error) if error <= (1e-5 * route.size).max(1.0) => None,
        Some(error) => Some(format!(
            "the shift {}, is approximate, so positions may be off by about {} m",
            between(),
            error.ceil()
        )),
        None => Some(format!(
            "no shift is known {}, so positions may be off by up to about 1,000 m, and on \
             some islands by more",
            between()
        )),
    }
}

impl System {
    /// Adds a notice where the coordinates only might be degrees.
    pub(crate) fn of(
        contents: &Contents,
        bounds: Bounds,
        notices: &mut Notices,
    ) -> Result<Self, ReadError> {
        let (mut crs, declared) = (named(contents, bounds)?, contents.purpose.declared);
        let source = if contents.crs.is_some() { "the file" } else { "--crs" };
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
                    doubt(contents, bounds, &format!("{source} names {}", label(name))),
                );
                (None, [0.0; 2])
            }
            (_, Some((Kind::Degrees, name))) => match crs::other_angle(name) {
                Some(unit) => return Err(ReadError::OtherAngles { unit }),
                None => (Some(format!("{source} names {}", label(name))), [360.0, 180.0]),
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
                 ones, add --reproject"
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
        let is_planar = other.purpose.declared == Some(Declared::Planar);
        let is_in_range = is_within(bounds, 360.0, 90.0);
        let is_overruled = |name: &String| match (other.purpose.declared, kind(name)) {
            (Some(Declared::Planar), Kind::Degrees) => !is_in_range || self.own_name().is_none(),
            (Some(Declared::Degrees), Kind::Planar) => is_in_range,
            (_, kind) => kind == Kind::Unknown && self.own_name().is_none(),
        };
        let conversion = match (named(other, bounds)?, self.own_name()) {
            (name @ Some(_), _) if name == self.crs => None,
            (Some(name), own) if !is_overruled(&name) => match (kind(&name), own) {
                (Kind::Degrees, _) if !is_in_range && crs::other_angle(&name).is_none() => {
                    let file = format!("{} with numbers beyond the range of degrees", label(&name));
                    return Err(self.refusal(file));
                }
                (_, Some(own)) => self.convert([&name, own], bounds, notices)?,
                (Kind::Degrees, None) => return Err(self.refusal(NEEDS_NAME.into())),
                // The region names degrees, but is taken as planar.
                (_, None) if self.crs.is_some() => return Err(self.refusal(label(&name))),
                (_, None) => None,
            },
            _ if is_planar => None,
            (_, Some(own)) if self.degrees.is_some() => {
                let mut doubts = Notices::default();
                let names = [CRS84, own];
                let is_implied = other.purpose.declared.is_none() && implies_degrees(other, bounds);
                let found =
                    is_implied.then(|| self.convert(names, bounds, &mut doubts).ok()?).flatten();
                // It names no datum, and may as well have the region's if that is next to WGS 84.
                found.inspect(|_| notices.append(doubts))
            }
            _ => self.admit_unnamed(other, bounds, notices)?,
        };
        if conversion.is_none() && self.degrees.is_some() && !is_in_range {
            let file = "numbers beyond the range of degrees; name its system with --crs";
            return Err(self.refusal(file.into()));
        }
        Ok(conversion)
    }

    /// As [`admit`](Self::admit), for a planar region and a file that names no system.
    fn admit_unnamed(
        &self,
        other: &Contents,
        bounds: Bounds,
        notices: &mut Notices,
    ) -> Result<Option<Conversion>, ReadError> {
        if bounds == Bounds::EMPTY || !is_within(bounds, 180.0, 180.0) {
            return Ok(None);
        }
        let near = self.bounds.grown(self.bounds.size());
        let (is_small, is_near) = (is_within(self.bounds, 180.0, 90.0), near.meets(bounds));
        let mut doubts = Notices::default();
        let convert = |own| self.convert([CRS84, own], bounds, &mut doubts);
        let attempt = self.own_name().map(convert);
        let lands = |x: f64, y: f64| {
            let Some(Ok(Some(conversion))) = &attempt else { return false };
            conversion.forward((x, y).into()).is_some_and(|at| near.meets(Bounds::at(at)))
        };
        let Point { x, y } = bounds.centre();
        let (lands_as_given, lands_swapped) = (lands(x, y), lands(y, x));
        let is_far = !is_near && !is_small && is_within(bounds, 180.0, 90.0);
        let is_declared = other.purpose.declared.is_some();
        let is_in_degrees =
            implies_degrees(other, bounds) && (lands_as_given || is_far || is_declared);
        match attempt {
            Some(attempt) if is_in_degrees => {
                notices.append(doubts);
                attempt
            }
            None if is_in_degrees => Err(self.refusal(NEEDS_NAME.into())),
            _ if is_far || !is_small && (lands_as_given || lands_swapped) => {
                let order = match lands_swapped && !lands_as_given {
                    true => "latitude and longitude, in that order; name its columns lat and lon",
                    false => "longitude and latitude; if they are, say so with --crs EPSG:4326",
                };
                Err(self.refusal(format!("numbers that look like {order}, or else add --planar")))
            }
            _ => {
                // Such a region reaches to its grid's origin, where degrees would seem to be.
                if !is_within(self.bounds, 1e3, 1e3) && resembles_degrees(other, bounds) {
                    let notice = "the numbers look like longitude and latitude, but no system is \
                                  named, so they are taken as the region's";
                    notices.add(NoticeKind::TakenAsPlanar, notice.to_owned());
                }
                Ok(None)
            }
        }
    }

    /// What the region's numbers are in, if that is known.
    fn own_name(&self) -> Option<&str> {
        let is_in_degrees = self.degrees.is_some();
        let fits = |name: &&str| (kind(name) == Kind::Degrees) == is_in_degrees;
        self.crs.as_deref().filter(fits).or(is_in_degrees.then_some(CRS84))
    }

    /// From a file's system to the region's.
    fn convert(
        &self,
        names: [&str; 2],
        bounds: Bounds,
        notices: &mut Notices,
    ) -> Result<Option<Conversion>, ReadError> {
        let route = crs::route(names, [bounds, self.bounds]);
        let route =
            route.map_err(|cause| self.refusal(format!("{}, and {cause}", label(names[0]))))?;
        notices.add(NoticeKind::OtherDatum, datum_doubt(&route, names));
        Ok(route.conversion)
    }

    /// The error for a file that has something else than this system.
    pub(crate) fn refusal(&self, file: String) -> ReadError {
        let region = match (&self.crs, &self.degrees) {
            (Some(name), _) => label(name),
            (None, Some(_)) => "longitude and latitude".to_owned(),
            (None, None) => "plane coordinates".to_owned(),
        };
        ReadError::OtherSystem { region, file }
    }

    /// Longitude and latitude on this projected system's datum, and what takes numbers there.
    pub(crate) fn in_degrees(&self) -> Result<(Self, Conversion), ReadError> {
        let name = self.own_name().ok_or(ReadError::Unsupported {
            format: "in no known system",
            remedy: "name it with --crs",
        })?;
        let (crs, conversion) = crs::to_degrees(name, self.bounds)?;
        let corners = self.bounds.corners().into_iter().chain([self.bounds.centre()]);
        let system = Self {
            crs: Some(crs),
            degrees: Some(format!("converted from {}", label(name))),
            unit: Some("metre".into()),
            bounds: Bounds::around(corners.filter_map(|corner| conversion.forward(corner))),
        };
        Ok((system, conversion))
    }
}
