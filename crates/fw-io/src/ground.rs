//! Takes obstacles out of a region, and adds bridges to it.

use fw_geom::{Bounds, Point, Polygon, Region, RegionError};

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

/// The polygons with every edge moved out by a hair, so that no sliver of the region is left beside
/// an obstacle to walk along, and no gap at the end of a bridge.
pub(crate) fn grown(all: &Region, margin: f64) -> Region {
    let outwards = |from: Point, to: Point| {
        let length = (to.x - from.x).hypot(to.y - from.y);
        Point::new((to.y - from.y) / length, (from.x - to.x) / length)
    };
    let ring = |ring: &[Point]| -> Vec<Point> {
        let at = |index: usize| ring[index % ring.len()];
        let corner = |index: usize| {
            let (a, b) = (outwards(at(index - 1), at(index)), outwards(at(index), at(index + 1)));
            // Where the two moved edges meet, but not far beyond a sharp corner.
            let step = margin / (1.0 + a.x * b.x + a.y * b.y).max(0.5);
            Point::new(at(index).x + step * (a.x + b.x), at(index).y + step * (a.y + b.y))
        };
        (ring.len()..2 * ring.len()).map(corner).collect()
    };
    let polygon = |own: &Polygon| {
        own.holes().map(ring).fold(Polygon::new(ring(own.exterior())), Polygon::with_hole)
    };
    let polygons = || all.polygons().iter().map(polygon);
    let valid = Region::union(polygons()).or_else(|_| Region::repaired(polygons()));
    valid.unwrap_or_else(|_| all.clone())
}
