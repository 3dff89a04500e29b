//! Between a projected system and the degrees that it is solved by way of.

use fw_geom::{Bounds, Point, Polygon, Region};

use crate::crs::Conversion;
use crate::parsed::Converter;

/// Takes points of a projected system to longitude and latitude, and answers back.
#[derive(Debug)]
pub struct Reprojection {
    pub(super) forward: Conversion,
    /// The region, then any feasible polygons, in the projected system.
    pub(super) outlines: Vec<Region>,
}

impl Reprojection {
    /// How far the way there and back may take a site off an edge, as a share of the region's size.
    /// Paths follow edges to a millionth, at the points that they test.
    pub const DRIFT: f64 = 4e-6;

    /// The region as it was given, with its obstacles and bridges.
    pub fn region(&self) -> &Region {
        &self.outlines[0]
    }

    /// A point in degrees, unless the system does not reach it.
    pub fn to_degrees(&self, point: Point) -> Option<Point> {
        self.forward.forward(point)
    }

    /// A point in the projected system; NaN if that does not reach it.
    pub fn from_degrees(&self, point: Point) -> Point {
        self.forward.inverse(point).unwrap_or(Point::new(f64::NAN, f64::NAN))
    }

    /// The same for a site, which comes back into an outline that it has drifted out of.
    pub fn site_from_degrees(&self, site: Point) -> Point {
        let back = |at: Point, outline: &Region| {
            let is_near = outline.nearest_within(at, Self::DRIFT * outline.bounds().size());
            if is_near.is_some() { outline.nearest(at) } else { at }
        };
        self.outlines.iter().rev().fold(self.from_degrees(site), back)
    }

    /// A path in the projected system.
    pub fn path_from_degrees(&self, path: &[Point]) -> Vec<Point> {
        let size = Bounds::around(path.iter().copied()).size();
        let ends = || path.iter().map(|&point| self.from_degrees(point)).collect();
        self.forward.reversed().path(path, size).unwrap_or_else(ends)
    }

    /// Valid polygons in the projected system, which are valid there too.
    pub fn polygons_from_degrees(&self, polygons: &[Polygon]) -> Vec<Polygon> {
        let region = Region::new(polygons.iter().cloned()).ok();
        let back = region.and_then(|own| Converter::region(&self.forward.reversed(), &own).ok());
        let valid =
            back.and_then(|all| Region::new(all.clone()).or_else(|_| Region::repaired(all)).ok());
        valid.map_or(vec![], |region| region.polygons().into())
    }
}
