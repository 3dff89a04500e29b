//! The linear map that takes a norm of two directions to L1.

use fw_geom::decomposition::Frame;
use fw_geom::{Demand, Norm, Point, Region, rounding};
use nalgebra::{Matrix2, Vector2};

/// From the local coordinates of one region. Images are rounded.
#[derive(Debug)]
pub(crate) struct Shear {
    frame: Frame,
    /// It keeps the sense of rotation.
    map: Matrix2<f64>,
    back: Matrix2<f64>,
}

fn apply(map: &Matrix2<f64>, point: Point) -> Point {
    Point::from(<[f64; 2]>::from(map * Vector2::new(point.x, point.y)))
}

impl Shear {
    /// Unless the norm has more directions.
    pub(crate) fn new(region: &Region, norm: &Norm<f64>) -> Option<Self> {
        let &[a, b, _, _] = norm.normals() else { return None };
        // max(|a|, |b|) = |a + b| / 2 + |b - a| / 2.
        let map = Matrix2::new(a[0] + b[0], a[1] + b[1], b[0] - a[0], b[1] - a[1]) / 2.0;
        Some(Self { frame: region.frame(), map, back: map.try_inverse()? })
    }

    /// The image of a local point.
    pub(crate) fn image(&self, point: Point) -> Point {
        apply(&self.map, point)
    }

    /// The local point that has an image.
    pub(crate) fn origin(&self, image: Point) -> Point {
        apply(&self.back, image)
    }

    /// The image of any region, unless rounding leaves it invalid.
    pub(crate) fn region(&self, region: &Region) -> Option<Region> {
        let is_one_ring = region.polygons().len() == 1 && region.hole_count() == 0;
        let parts = if is_one_ring { region.polygons().to_vec() } else { region.noded() };
        Region::new(parts.into_iter().map(|part| part.map(|p| self.image(self.frame.local(p)))))
            .ok()
    }

    pub(crate) fn demand(&self, demand: &Demand) -> Demand {
        demand.mapped(self.frame, [0, 1].map(|row| [self.map[(row, 0)], self.map[(row, 1)]]))
    }

    /// How much more a mean's rounding may count in the image.
    pub(crate) fn condition(&self) -> f64 {
        self.map.norm() * self.back.norm()
    }

    /// How far a mean of even demand in a region may lie from that in its image. No distance exceeds
    /// `reach`, and no path turns back along an axis of the image more than so many times.
    pub(crate) fn rounding(&self, region: &Region, reach: f64, turns: usize) -> f64 {
        let (own, area) = (region.vertical(), region.area());
        self.condition()
            * rounding::sheared(reach, own.bounds().magnitude(), turns, own.perimeter() / area)
    }
}

/// At how many vertices a shortest path in a region could turn back along an axis.
pub(crate) fn turns(region: &Region) -> usize {
    let outline = region.vertical().outline();
    let turns = outline.edges().map(|edge| {
        let ([before, at], [_, after]) = (outline.edge(outline.previous(edge)), outline.edge(edge));
        let is_tip = |a: f64, v: f64, b: f64| usize::from(v >= a.max(b) || v <= a.min(b));
        is_tip(before.x, at.x, after.x) + is_tip(before.y, at.y, after.y)
    });
    turns.sum()
}
