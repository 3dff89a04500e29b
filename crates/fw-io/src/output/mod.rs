//! Writes features to a file, in the format that its name gives.

mod geopackage;
mod sheet;
mod sidecars;
mod table;
mod wkb;

use std::io;
use std::path::Path;

use crate::{Feature, FeatureWriter, Replacement, Space};
use geopackage::GeoPackage;
use sheet::Sheet;

/// A file of features, which need not fit in memory. It is replaced whole by
/// [`commit`](Self::commit), or not at all.
///
/// | The name ends in | It holds |
/// |---|---|
/// | `.gpkg` | a GeoPackage with each layer |
/// | `.csv` | a row for each feature of the first layer, which has points; with a `.prj` and a `.csvt` beside it |
/// | anything else | GeoJSON with all layers together |
#[derive(Debug)]
pub struct FeatureFile {
    space: Space,
    format: Format,
}

#[derive(Debug)]
enum Format {
    GeoJson(FeatureWriter<Replacement>),
    GeoPackage(GeoPackage),
    Csv(Box<Sheet>),
}

impl FeatureFile {
    /// Begins a file and its first layer.
    ///
    /// # Errors
    /// Whatever the file system reports, here as in the other methods; or if a file beside it would
    /// have it misread, as the `.prj` of a shapefile in another system would.
    pub fn create(path: &Path, space: Space, layer: &str) -> io::Result<Self> {
        let is =
            |wanted: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted));
        let format = if is("gpkg") {
            Format::GeoPackage(GeoPackage::new(path, layer)?)
        } else if is("csv") {
            Format::Csv(Sheet::new(path, &space, layer)?.into())
        } else {
            Format::GeoJson(FeatureWriter::new(Replacement::new(path)?, space.geojson_name())?)
        };
        Ok(Self { space, format })
    }

    /// Adds a feature to a layer.
    pub fn write(&mut self, layer: &str, feature: &Feature) -> io::Result<()> {
        let cut = self.space.cut(feature);
        let feature = cut.as_ref().unwrap_or(feature);
        match &mut self.format {
            Format::GeoJson(writer) => writer.write(feature),
            Format::GeoPackage(writer) => writer.write(layer, feature),
            Format::Csv(writer) => writer.write(layer, feature),
        }
    }

    /// Puts what was written in the file's place.
    pub fn commit(self) -> io::Result<()> {
        match self.format {
            Format::GeoJson(writer) => writer.finish()?.commit(),
            Format::GeoPackage(writer) => writer.commit(&self.space),
            Format::Csv(writer) => writer.commit(&self.space),
        }
    }
}
