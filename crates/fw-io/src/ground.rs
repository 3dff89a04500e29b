//! Takes obstacles out of a region, and adds bridges to it.

use fw_geom::{Bounds, Polygon, Region, RegionError};

use crate::boxes::BoxTree;

/// Valid polygons that do not overlap.
pub(crate) struct Obstacles(BoxTree<(Bounds, Polygon)>);

impl Obstacles {
    pub(crate) fn new(all: &Region) -> Self {
        let boxed = |own: &Polygon| (Bounds::around(own.exterior().iter().copied()), own.clone());
        Self(BoxTree::new(all.polygons().iter().map(boxed).collect()))
    }

    /// Takes them out of an area, unless nothing would be left, and gives whether something is.
    pub(crate) fn cut(&self, area: &mut Region) -> Result<bool, RegionError> {
        let mut near = vec![];
        self.0.visit(|bounds| bounds.meets(area.bounds()), |own| near.push(own.1.clone()));
        let rest = match Region::new(near) {
            Err(RegionError::Empty | RegionError::TooThin { .. }) => return Ok(true),
            near => area.difference(&near?)?,
        };
        Ok(rest.map(|rest| *area = rest).is_some())
    }
}

/// The land with its bridges.
pub(crate) fn bridged(land: &Region, bridges: &Region) -> Result<Region, RegionError> {
    Region::union([land.polygons(), bridges.polygons()].concat())
}
