//! The layers of one problem, in the region's own numbers.

use std::marker::PhantomData;

use fw_geom::{Bounds, Region};

use super::{SiteReader, nearness};
use crate::parsed::Parsed;
use crate::precision::Precision;
use crate::purpose::Wants;
use crate::reader::{Data, Reader, Surveyed};
use crate::system::System;
use crate::{NoticeKind, Notices, ReadError};

/// The layers of one problem, each converted to the region's system.
///
/// In longitude and latitude they are projected together, so that what touches in degrees touches
/// in the plane. [`Reader::read_demand`] and [`Reader::read_feasible`] cannot promise that, since
/// they find the region projected already.
pub struct Layers<R: Precision = Region> {
    pub(super) reader: Reader,
    pub(super) system: System,
    pub(super) main: Parsed,
    /// Around the main layer.
    pub(super) bounds: Bounds,
    pub(super) others: Vec<(Role, Parsed)>,
    /// The region is one feature or group, and takes only what lies in it.
    pub(super) is_part: bool,
    precision: PhantomData<R>,
}

/// One of a problem's layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The region.
    Region,
    /// A layer of demand, counted from 0.
    Demand(usize),
    /// Polygons or lines on which sites may stand.
    Feasible,
    /// Points on which sites may stand.
    Candidates,
    /// Polygons that are taken out of the region.
    Obstacles,
    /// Polygons that are added to it, with no demand.
    Bridges,
}

impl Role {
    pub(super) fn wants(self) -> Wants {
        match self {
            Self::Region | Self::Obstacles | Self::Bridges => Wants::Polygons,
            Self::Demand(_) => Wants::Demand,
            Self::Feasible => Wants::Feasible,
            Self::Candidates => Wants::Points,
        }
    }
}

impl<R: Precision> Layers<R> {
    /// Begins with the region, and gives its notices. Its features are also demand if the reader
    /// names a field, or if they are points alone.
    ///
    /// # Errors
    /// If the file is malformed, or has no polygon.
    pub fn new(reader: &Reader, data: Data) -> Result<(Self, Notices), ReadError> {
        Ok(Self::of(reader, reader.surveyed(data.contents(reader.purpose::<R>())?)?))
    }

    pub(super) fn of(reader: &Reader, (main, system, notices): Surveyed) -> (Self, Notices) {
        let (reader, others, precision) = (reader.clone(), vec![], PhantomData);
        let bounds = main.contents.bounds(main.contents.polygons().next().is_none());
        (Self { reader, system, main, bounds, others, is_part: false, precision }, notices)
    }

    /// Whether the region's file has no polygon, so that a box stands in.
    pub fn is_points_alone(&self) -> bool {
        self.main.contents.polygons().next().is_none()
    }

    /// Adds another layer, and gives its notices. A role takes one.
    ///
    /// # Errors
    /// If the file is malformed, has nothing for its role, or cannot be converted; or as
    /// [`Reader::read_demand`].
    pub fn add(&mut self, reader: &Reader, role: Role, data: Data) -> Result<Notices, ReadError> {
        let (parsed, mut notices) = reader.companion::<R>(data, role.wants(), &self.system)?;
        notices.add(NoticeKind::FarFromRegion, nearness::doubt(&parsed, self.bounds, &self.system));
        self.others.retain(|other| other.0 != role);
        self.others.push((role, parsed));
        Ok(notices)
    }

    /// What reads files of sites into the region's system.
    pub fn site_reader(&self) -> SiteReader {
        SiteReader::new(&self.reader, &self.system, self.bounds)
    }

    pub(super) fn take(&mut self, role: Role) -> Option<Parsed> {
        let index = self.others.iter().position(|other| other.0 == role)?;
        Some(self.others.remove(index).1)
    }
}
