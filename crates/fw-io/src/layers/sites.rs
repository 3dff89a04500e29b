//! Reads sites, each with the fields of its feature.

use fw_geom::{Bounds, Point, Region};
use serde_json::{Map, Value};

use super::nearness;
use crate::contents::Record;
use crate::purpose::Wants;
use crate::system::System;
use crate::{Data, NoticeKind, Notices, Place, ReadError, Reader};

/// A point of a file, in the region's system.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// Where it is.
    pub point: Point,
    /// Its feature's fields. Those of a table are all text.
    pub properties: Map<String, Value>,
    /// Its feature.
    pub place: Option<Place>,
}

/// Reads files of sites into a region's system.
#[derive(Clone, Debug)]
pub struct SiteReader {
    reader: Reader,
    system: System,
    bounds: Bounds,
}

impl SiteReader {
    pub(super) fn new(reader: &Reader, system: &System, bounds: Bounds) -> Self {
        Self { reader: reader.clone(), system: system.clone(), bounds }
    }

    /// Every point of a file, in order, and its notices.
    ///
    /// # Errors
    /// If the file is malformed, has no point, or cannot be converted.
    pub fn read(&self, data: Data) -> Result<(Vec<Listed>, Notices), ReadError> {
        let Self { reader, system, bounds } = self;
        let (parsed, mut notices) = reader.companion::<Region>(data, Wants::Points, system)?;
        notices.add(NoticeKind::FarFromRegion, nearness::doubt(&parsed, *bounds, system));
        let mut all = listed(parsed.contents.records);
        // In an answer of ours, a tie is another place for a site, and no site beside it.
        let is =
            |own: &Listed, kind: &str| own.properties.get("kind").is_some_and(|own| own == kind);
        if all.iter().any(|own| is(own, "site")) {
            all.retain(|own| !is(own, "optimum"));
        }
        Ok((all, notices))
    }
}

pub(super) fn listed(records: Vec<Record>) -> Vec<Listed> {
    let points = |Record { points, properties, place, .. }| {
        points.into_iter().map(move |point| Listed { point, properties: properties.clone(), place })
    };
    records.into_iter().flat_map(points).collect()
}
