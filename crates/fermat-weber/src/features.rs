//! An answer's features, for a GIS.

use fw_io::{Feature, FeatureCollection};

use crate::coordinates::Coordinates;

/// Features in the user's coordinates.
pub(crate) fn collection(
    features: impl IntoIterator<Item = Feature>,
    coordinates: &Coordinates,
) -> FeatureCollection {
    FeatureCollection::new(features, coordinates.crs())
}

/// Replaces a file with them, in the format that its name gives.
#[cfg(feature = "formats")]
pub(crate) fn write(
    path: &std::path::Path,
    features: Vec<Feature>,
    coordinates: &Coordinates,
) -> Result<(), crate::error::Error> {
    let text = serde_json::to_string(&collection(features, coordinates));
    crate::files::write_file(path, text.unwrap_or_default() + "\n")
}
