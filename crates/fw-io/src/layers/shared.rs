//! Layers that many features or groups share, each taking what lies in it.

use fw_geom::{Bounds, Region};

use super::{Layers, Role, SiteReader, nearness};
use crate::boxes::BoxTree;
use crate::parsed::Parsed;
use crate::system::System;
use crate::{Data, Entries, Entry, NoticeKind, Notices, ReadError, Reader};

/// The metres in a degree of latitude, at least.
const DEGREE: f64 = 110_000.0;

/// The layers that go with the features or groups of a file, read once and indexed.
#[derive(Debug)]
pub struct SharedLayers {
    reader: Reader,
    system: System,
    /// Around all entries, if that is known.
    bounds: Bounds,
    others: Vec<(Role, Indexed)>,
}

#[derive(Debug)]
struct Indexed {
    parsed: Parsed,
    /// The records are numbered first, and then the rows.
    boxes: BoxTree<(Bounds, usize)>,
    /// Rows whose density is interpolated, and so depends on those further off.
    samples: Vec<usize>,
}

impl SharedLayers {
    /// None yet, for these entries.
    pub fn new(entries: &Entries) -> Self {
        let (reader, system, bounds) = entries.setting();
        Self { reader, system, bounds, others: vec![] }
    }

    /// As [`Layers::add`].
    ///
    /// # Errors
    /// As that.
    pub fn add(&mut self, reader: &Reader, role: Role, data: Data) -> Result<Notices, ReadError> {
        let (parsed, mut notices) = reader.companion::<Region>(data, role.wants(), &self.system)?;
        notices.add(NoticeKind::FarFromRegion, nearness::doubt(&parsed, self.bounds, &self.system));
        let (records, rows) = (&parsed.contents.records, &parsed.contents.rows);
        let boxes = records.iter().map(|record| Bounds::around(record.vertices()));
        let boxes = boxes.chain(rows.iter().map(|row| Bounds::at(row.at))).zip(0..);
        let boxes = BoxTree::new(boxes.filter(|own| own.0 != Bounds::EMPTY).collect());
        let samples = (records.len()..).zip(rows).filter(|own| own.1.amounts()[1].is_some());
        let samples = samples.map(|own| own.0).collect();
        self.others.push((role, Indexed { parsed, boxes, samples }));
        Ok(notices)
    }

    /// As [`Layers::site_reader`].
    pub fn site_reader(&self) -> SiteReader {
        SiteReader::new(&self.reader, &self.system, self.bounds)
    }

    /// The layers of one entry, and its notices. It takes what lies within `snap` of it.
    ///
    /// # Errors
    /// As [`Layers::new`], for this entry alone.
    pub fn around(&self, entry: &Entry, snap: Option<f64>) -> Result<(Layers, Notices), ReadError> {
        let (mut layers, notices) = Layers::of(&self.reader, entry.surveyed()?);
        if layers.is_points_alone() {
            // The box around them is no region, so nothing lies outside it.
            layers.others.extend(self.others.iter().map(|own| (own.0, own.1.parsed.clone())));
            return Ok((layers, notices));
        }
        let parallel = layers.bounds.magnitude().y.min(89.0).to_radians().cos();
        let unit = if self.system.degrees.is_some() { DEGREE * parallel } else { 1.0 };
        // With room for the default, and for a unit that is not the plane's.
        let margin = 4.0 * snap.unwrap_or(0.0) / unit + 1e-4 * layers.bounds.size();
        let mut window = layers.bounds.grown(margin);
        // Bridges come first, since what lies on them lies in the region.
        let (bridges, rest): (Vec<_>, _) = self.others.iter().partition(|o| o.0 == Role::Bridges);
        for (role, indexed) in bridges.into_iter().chain(rest) {
            let near = indexed.within(nearness::turns(window, &self.system));
            if *role == Role::Bridges {
                window = window.union(near.contents.bounds(false));
            }
            layers.others.push((*role, near));
        }
        layers.is_part = true;
        Ok((layers, notices))
    }
}

impl Indexed {
    fn within(&self, windows: impl Iterator<Item = Bounds>) -> Parsed {
        let (contents, mut found) = (&self.parsed.contents, self.samples.clone());
        for window in windows {
            self.boxes.visit(|bounds| bounds.meets(window), |own| found.push(own.1));
        }
        found.sort_unstable();
        found.dedup();
        let first_row = contents.records.len();
        let (records, rows) = found.split_at(found.partition_point(|&index| index < first_row));
        let records = records.iter().map(|&index| contents.records[index].clone()).collect();
        let rows = rows.iter().map(|&index| contents.rows[index - first_row]).collect();
        let conversions = self.parsed.conversions.clone();
        Parsed { contents: contents.with(records, rows), conversions, ..Parsed::default() }
    }
}
