//! An answer's features, for a GIS.

#[cfg(feature = "formats")]
use std::path::Path;

#[cfg(feature = "formats")]
use fw_io::FeatureFile;
use fw_io::{Feature, FeatureCollection, Space};

use crate::coordinates::Coordinates;
#[cfg(feature = "formats")]
use crate::{error::Error, files::written};

/// The layer of sites, which is all that a CSV file gets.
pub(crate) const SITES: &str = "site";

/// The system in which a problem's answers are.
pub(crate) fn space(coordinates: &Coordinates) -> Space {
    Space::new(coordinates.crs()).lon_lat(coordinates.is_lon_lat())
}

/// The layer of a feature's kind. The site for one of a file's features has that feature's fields,
/// among which may be another `kind`, and its own have a prefix.
pub(crate) fn layer(feature: &Feature) -> &str {
    let is_for_feature = ["fw_mean", "fw_error"].iter().any(|own| feature.property(own).is_some());
    let kind = feature.property("kind").and_then(|kind| kind.as_str());
    kind.filter(|kind| ["service_area", "optimum"].contains(kind) && !is_for_feature)
        .unwrap_or(SITES)
}

/// Features in the user's coordinates.
pub(crate) fn collection(
    features: impl IntoIterator<Item = Feature>,
    coordinates: &Coordinates,
) -> FeatureCollection {
    space(coordinates).collection(features)
}

/// Replaces a file with them, in the format that its name gives.
#[cfg(feature = "formats")]
pub(crate) fn write(
    path: &Path,
    features: Vec<Feature>,
    coordinates: &Coordinates,
) -> Result<(), Error> {
    let write = || {
        let mut file = FeatureFile::create(path, space(coordinates), SITES)?;
        features.iter().try_for_each(|feature| file.write(layer(feature), feature))?;
        file.commit()
    };
    written(path, write())
}
