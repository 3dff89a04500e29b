//! A site as users give it and get it.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use fw_geom::Point;
use fw_geom::exact::{ExactPoint, Rational};
use fw_io::Listed;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use crate::error::{Error, ErrorKind};
use crate::text::{self, number};
use crate::warning::Warning;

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
    feature: Option<Arc<Feature>>,
}

/// What a site was read from.
#[derive(Debug)]
struct Feature {
    listed: Listed,
    input: Arc<SiteInput>,
}

/// An input of sites, and what reading it gave cause for.
#[derive(Debug)]
pub(crate) struct SiteInput {
    pub(crate) name: String,
    pub(crate) warnings: Vec<Warning>,
}

/// Fields that name a feature, the likeliest first.
const NAMES: [&str; 8] = ["name", "nom", "nombre", "nome", "naam", "title", "label", "id"];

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

    /// The fields of the feature that it was read from, if any. Those of a table are all text.
    pub fn properties(&self) -> Option<&Map<String, Value>> {
        self.feature.as_ref().map(|feature| &feature.listed.properties)
    }

    /// Its field `name`, or else one like `store_name`, `title` or `id`.
    pub fn name(&self) -> Option<String> {
        let rank = |field: &str| {
            let field = field.trim().to_lowercase();
            let is_like = field.starts_with("name") || field.ends_with("name");
            let listed = NAMES.iter().position(|name| *name == field).map(|index| 2 * index);
            listed.or(is_like.then_some(1))
        };
        let named = self.properties()?.iter().filter_map(|(field, value)| {
            let text =
                value.as_str().map(str::to_owned).or(value.as_number().map(|n| n.to_string()));
            Some((rank(field)?, text.filter(|text| !text.trim().is_empty())?))
        });
        named.min_by_key(|named| named.0).map(|named| named.1)
    }

    pub(crate) fn listed(listed: Listed, input: &Arc<SiteInput>) -> Self {
        let (point, input) = (listed.point, Arc::clone(input));
        Self { feature: Some(Arc::new(Feature { listed, input })), ..point.into() }
    }

    /// The same feature at another point.
    pub(crate) fn moved(self, point: Point) -> Self {
        Self { point, written: None, ..self }
    }

    /// The input that it was read from.
    pub(crate) fn input(&self) -> Option<&Arc<SiteInput>> {
        self.feature.as_ref().map(|feature| &feature.input)
    }

    /// That input and its place there, for a message.
    pub(crate) fn origin(&self) -> Option<String> {
        let Feature { listed, input } = self.feature.as_deref()?;
        Some(listed.place.map_or(input.name.clone(), |place| format!("{}: {place}", input.name)))
    }

    /// With so many decimals, for a person.
    pub(crate) fn rounded(&self, decimals: i32) -> Self {
        let round = |value| text::to_decimals(value, decimals, f64::round);
        let flat = Point::new(round(self.point.x), round(self.point.y));
        Self { z: self.z.map(round), ..flat.into() }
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
        Self { point, z: None, written: None, feature: None }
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
        Self { z: Some(z), ..Point::new(x, y).into() }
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
                Ok(Self { point: written.to_point(), z, written: Some(written), feature: None })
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
