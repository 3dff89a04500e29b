//! A file's features on their way to the region's system.

use fw_geom::{Bounds, Point, Polygon, Region};

use crate::contents::{Contents, Record, Row};
use crate::crs::Conversion;
use crate::decimals::Decimals;
use crate::nodata::{ABSURD, USUAL};
use crate::projection::vertices;
use crate::purpose::Fields;
use crate::{NoticeKind, Notices, Place, ReadError, geocodes};

/// A usual marker for no data is doubted if it is so many times every other.
const OUTLYING: f64 = 10.0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Parsed {
    pub(crate) contents: Contents,
    pub(crate) decimals: Decimals,
    /// What the features have been through, and a raster's corners have yet to go through.
    pub(crate) conversions: Vec<Conversion>,
}

impl Parsed {
    pub(crate) fn new(mut contents: Contents) -> Self {
        contents.skip_collapsed();
        geocodes::skip_failed(&mut contents);
        let decimals = Decimals::new(&std::mem::take(&mut contents.written));
        Self { contents, decimals, conversions: vec![] }
    }

    /// Takes every feature to another system.
    pub(crate) fn convert(&mut self, conversion: Conversion) -> Result<(), ReadError> {
        let size = self.contents.bounds(true).size();
        for Record { place, polygons, points, lines, .. } in &mut self.contents.records {
            let converter = Converter { conversion: &conversion, size, place: *place };
            *polygons = converter.polygons(polygons)?;
            *points = points.iter().map(|&at| converter.point(at)).collect::<Result<_, _>>()?;
            *lines = lines.iter().map(|line| converter.path(line)).collect::<Result<_, _>>()?;
        }
        for Row { place, at, .. } in &mut self.contents.rows {
            *at = Converter { conversion: &conversion, size, place: *place }.point(*at)?;
        }
        self.conversions.push(conversion);
        Ok(())
    }

    /// Gives each polygon feature its amounts, and makes each point a row.
    pub(crate) fn weigh(
        &mut self,
        fields: &Fields,
        notices: &mut Notices,
    ) -> Result<(), ReadError> {
        let contents = &mut self.contents;
        if contents.raster.is_some() {
            let notice =
                "a raster has no fields, so each cell's value is taken as its total demand";
            notices.add(NoticeKind::FieldsIgnored, fields.are_given().then(|| notice.to_owned()));
            return Ok(());
        }
        let has_both = contents.points().next().is_some() && contents.polygons().next().is_some();
        if !fields.are_given() && has_both {
            return Err(ReadError::UnweightedMix { place: None });
        }
        let fields = fields.found_in(contents.records.iter().map(|record| &record.properties))?;
        contents.records.retain(|record| record.vertices().next().is_some());
        let mut rows = vec![];
        for Record { place, polygons, points, properties, amounts, .. } in &mut contents.records {
            *amounts = fields.amounts(&std::mem::take(properties), *place)?;
            if amounts[0].is_some() && !polygons.is_empty() && !points.is_empty() {
                return Err(ReadError::UnweightedMix { place: *place });
            }
            let sharing = if fields.are_given() { points.len() } else { 1 };
            rows.extend(points.drain(..).map(|at| Row::new(*place, at, *amounts, sharing)));
        }
        contents.records.retain(|record| !record.polygons.is_empty());
        contents.rows.splice(..0, rows);
        notices.add(NoticeKind::LikelyNoData, self.doubt().filter(|_| fields.nodata.is_none()));
        Ok(())
    }

    /// A notice if the largest amount is a usual marker for no data, and far above all others.
    fn doubt(&self) -> Option<String> {
        let Contents { records, rows, .. } = &self.contents;
        let all = records.iter().map(|record| (record.amounts, record.place));
        let all = all.chain(rows.iter().map(|row| (row.amounts(), row.place)));
        let all = all.flat_map(|(own, place)| own.into_iter().flatten().map(move |v| (v, place)));
        let largest = all.clone().map(|one| one.0).reduce(f64::max)?;
        let next =
            all.clone().map(|one| one.0).filter(|&other| other < largest).reduce(f64::max)?;
        let place = { all }.find(|one| one.0 == largest)?.1;
        let is_marker = largest > 255.0 && USUAL.contains(&largest) || largest >= ABSURD;
        (is_marker && largest > OUTLYING * next && next > 0.0).then(|| {
            let place = place.map_or(String::new(), |place| format!(", first in {place},"));
            format!(
                "the value {largest}{place} counts as demand, though no other is above {next}; \
                 if it stands for no data, pass --nodata {largest}"
            )
        })
    }
}

/// Converts the geometries of one feature.
pub(crate) struct Converter<'a> {
    conversion: &'a Conversion,
    /// Of the whole layer.
    size: f64,
    place: Option<Place>,
}

impl Converter<'_> {
    /// A whole region in another system.
    pub(crate) fn region(
        conversion: &Conversion,
        region: &Region,
    ) -> Result<Vec<Polygon>, ReadError> {
        // A vertex that rests on another ring's edge would miss it once that is bent.
        let polygons = region.noded();
        let size = Bounds::around(vertices(&polygons)).size();
        Converter { conversion, size, place: None }.polygons(&polygons)
    }

    fn point(&self, at: Point) -> Result<Point, ReadError> {
        self.conversion.forward(at).ok_or(ReadError::OutOfReach { place: self.place, at })
    }

    fn path(&self, path: &[Point]) -> Result<Vec<Point>, ReadError> {
        match self.conversion.path(path, self.size) {
            Some(path) => Ok(path),
            // A vertex says where it failed.
            None => path.iter().map(|&at| self.point(at)).collect(),
        }
    }

    fn polygons(&self, polygons: &[Polygon]) -> Result<Vec<Polygon>, ReadError> {
        let ring = |ring: &[Point]| self.path(&[ring, &ring[..ring.len().min(1)]].concat());
        let polygon = |polygon: &Polygon| {
            let shell = Polygon::new(ring(polygon.exterior())?);
            polygon.holes().try_fold(shell, |all, hole| Ok(all.with_hole(ring(hole)?)))
        };
        polygons.iter().map(polygon).collect()
    }
}
