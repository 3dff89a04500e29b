//! A site as users give it and get it.

use std::fmt;
use std::str::FromStr;

use fw_geom::Point;
use fw_geom::exact::{ExactPoint, Rational};
use serde::{Serialize, Serializer};

use crate::error::{Error, ErrorKind};
use crate::text::number;

pub(crate) const TWO_NUMBERS: &str = "expected two numbers with a comma between them, as in 3.5,-4";

/// A point of the plane, or of a solid, in the region's own coordinates. Longitude is x.
///
/// Exact mode takes a site that was parsed as it is written, and any other as the shortest
/// decimals that give its doubles.
#[derive(Clone, Debug)]
pub struct Site {
    point: Point,
    z: Option<f64>,
    written: Option<Box<ExactPoint>>,
}

impl Site {
    /// The x and y of any [`geo_traits`] coordinate.
    pub fn from_coord(coordinate: &impl geo_traits::CoordTrait<T = f64>) -> Self {
        coordinate.x_y().into()
    }

    /// Its x and y.
    pub fn point(&self) -> Point {
        self.point
    }

    /// Its third coordinate, in a solid.
    pub fn z(&self) -> Option<f64> {
        self.z
    }

    /// The point, for a region in the plane. `flag` is the option that gave it.
    pub(crate) fn flat(&self, flag: &str) -> Result<Point, Error> {
        let refusal =
            || format!("{flag} has three coordinates, but the region is flat: {TWO_NUMBERS}");
        match self.z {
            Some(_) => Err(Error::new(ErrorKind::Site, refusal())),
            None if self.point.is_finite() => Ok(self.point),
            None => Err(not_finite()),
        }
    }

    pub(crate) fn exact(&self, flag: &str) -> Result<ExactPoint, Error> {
        let Point { x, y } = self.flat(flag)?;
        let shortest =
            || Some(ExactPoint::new(Rational::from_decimal(x)?, Rational::from_decimal(y)?));
        self.written.as_deref().cloned().or_else(shortest).ok_or_else(not_finite)
    }

    pub(crate) fn spatial(&self) -> Result<[f64; 3], Error> {
        let refusal = "in a solid, --at needs three coordinates, as in 3.5,-4,2";
        let z = self.z.ok_or_else(|| Error::new(ErrorKind::Site, refusal))?;
        Ok([self.point.x, self.point.y, z])
    }

    fn coordinates(&self) -> impl Iterator<Item = f64> {
        [self.point.x, self.point.y].into_iter().chain(self.z)
    }
}

fn not_finite() -> Error {
    Error::new(ErrorKind::Site, "a coordinate is not finite")
}

impl From<Point> for Site {
    fn from(point: Point) -> Self {
        Self { point, z: None, written: None }
    }
}

impl From<(f64, f64)> for Site {
    fn from(point: (f64, f64)) -> Self {
        Point::from(point).into()
    }
}

impl From<[f64; 2]> for Site {
    fn from(point: [f64; 2]) -> Self {
        Point::from(point).into()
    }
}

impl From<[f64; 3]> for Site {
    fn from([x, y, z]: [f64; 3]) -> Self {
        Self { point: Point::new(x, y), z: Some(z), written: None }
    }
}

impl From<&Self> for Site {
    fn from(site: &Self) -> Self {
        site.clone()
    }
}

/// Takes `X,Y` or `X,Y,Z`, also with fractions, and in brackets as reports print it.
impl FromStr for Site {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts: Vec<&str> =
            text.trim().trim_matches(['(', ')', '[', ']']).split(',').map(str::trim).collect();
        let number =
            |part: &&str| part.parse::<Rational>().ok().filter(|value| value.to_f64().is_finite());
        let is_infinite = |part: &&str| part.parse::<f64>().is_ok_and(|value| !value.is_finite());
        match parts.iter().map(number).collect::<Option<Vec<_>>>().as_deref() {
            Some([x, y, z @ ..]) if z.len() < 2 => {
                let written = Box::new(ExactPoint::new(x.clone(), y.clone()));
                let z = z.first().map(Rational::to_f64);
                Ok(Self { point: written.to_point(), z, written: Some(written) })
            }
            _ if parts.iter().any(is_infinite) => Err(not_finite()),
            _ => Err(Error::new(ErrorKind::Site, TWO_NUMBERS)),
        }
    }
}

/// Sites are equal if their doubles are.
impl PartialEq for Site {
    fn eq(&self, other: &Self) -> bool {
        self.coordinates().eq(other.coordinates())
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.z {
            None => self.point.fmt(f),
            Some(z) => {
                write!(f, "({}, {}, {})", number(self.point.x), number(self.point.y), number(z))
            }
        }
    }
}

impl Serialize for Site {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.z {
            None => [self.point.x, self.point.y][..].serialize(serializer),
            Some(z) => [self.point.x, self.point.y, z][..].serialize(serializer),
        }
    }
}
