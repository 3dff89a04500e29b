//! What the numbers of written features are.

use crate::crs::{self, Kind};
use crate::{Feature, FeatureCollection};

/// GeoJSON that names no system is in degrees, so plane coordinates must name one.
const LOCAL: &str = r#"LOCAL_CS["Undefined Cartesian SRS"]"#;

/// The coordinate system of features that are to be written.
#[derive(Clone, Debug)]
pub struct Space {
    name: Option<String>,
    /// Unless it is not known.
    is_lon_lat: Option<bool>,
}

impl Space {
    /// The system of this name, if it has one.
    pub fn new(crs: Option<&str>) -> Self {
        let is_lon_lat = crs.map(|name| crs::kind(name) == Kind::Degrees);
        Self { name: crs.map(str::to_owned), is_lon_lat }
    }

    /// Says whether the numbers are longitude and latitude, or else plane coordinates. Without a
    /// name, degrees are on WGS 84.
    #[must_use]
    pub fn lon_lat(self, is_lon_lat: bool) -> Self {
        Self { is_lon_lat: Some(is_lon_lat), ..self }
    }

    /// Features as GeoJSON that is read back as it is meant. In degrees they are cut at the
    /// antimeridian, as RFC 7946 asks.
    pub fn collection(&self, features: impl IntoIterator<Item = Feature>) -> FeatureCollection {
        let features = features.into_iter().map(|own| self.cut(&own).unwrap_or(own));
        FeatureCollection::new(features, self.geojson_name())
    }

    /// The feature within ±180°, if it is in degrees and reaches beyond.
    pub(crate) fn cut(&self, feature: &Feature) -> Option<Feature> {
        let geometry = feature.geometry.as_ref().filter(|_| self.is_lon_lat())?.within_180()?;
        let Feature { id, properties, .. } = feature;
        Some(Feature { id: id.clone(), properties: properties.clone(), geometry: Some(geometry) })
    }

    pub(crate) fn is_lon_lat(&self) -> bool {
        self.is_lon_lat == Some(true)
    }

    /// The name, which for degrees goes without saying.
    pub(crate) fn name(&self) -> Option<&str> {
        self.name.as_deref().or(self.is_lon_lat().then_some(crs::CRS84))
    }

    pub(crate) fn geojson_name(&self) -> Option<&str> {
        self.name.as_deref().or((self.is_lon_lat == Some(false)).then_some(LOCAL))
    }
}
