//! The distance from one site where it has a closed form, and the demand within a radius of it.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::demand::Moments;
use fw_geom::number::{Linear, dot};
use fw_geom::{Bounds, Point};

/// Either is convex, so on a polygon it is greatest at a corner.
#[derive(Clone, Copy)]
pub(super) enum Length {
    Linear(Linear<f64>),
    /// Euclidean, in a straight line from this point.
    Round(Point),
}

impl Length {
    pub(super) fn at(self, point: Point) -> f64 {
        match self {
            Self::Linear(length) => length.at(&point.into()),
            Self::Round(site) => ((point.x - site.x).powi(2) + (point.y - site.y).powi(2)).sqrt(),
        }
    }

    /// The greatest on the hull of some points.
    pub(super) fn most(self, points: &[Point]) -> f64 {
        points.iter().map(|&point| self.at(point)).fold(0.0, f64::max)
    }

    /// The least in a box.
    pub(super) fn least(self, bounds: Bounds) -> f64 {
        match self {
            Self::Linear(_) => {
                bounds.corners().map(|p| self.at(p)).into_iter().fold(f64::INFINITY, f64::min)
            }
            Self::Round(site) => self.at(bounds.clamp(site)),
        }
    }

    /// The demand on a polygon that is at most `radius` away.
    pub(super) fn mass_within(self, shape: &Convex, density: &Linear<f64>, radius: f64) -> f64 {
        let mut near = shape.clone();
        match self {
            Self::Linear(Linear { constant, normal }) => {
                let value = constant - radius;
                near.clip(HalfPlane { origin: Point::default(), value, normal }.flipped());
            }
            Self::Round(site) if self.most(shape.corners()) > radius => {
                return mass_in_disc(shape, density, site, radius);
            }
            Self::Round(_) => {}
        }
        Moments::of_points(near.corners().iter().map(|&corner| corner.into()), density).mass
    }
}

fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// Each edge spans a signed fan from the centre: a triangle where the edge is in the disc, and a
/// sector where it is not.
fn mass_in_disc(shape: &Convex, density: &Linear<f64>, centre: Point, radius: f64) -> f64 {
    let offset = |p: Point| [p.x - centre.x, p.y - centre.y];
    let (level, slope) = (density.at(&centre.into()), density.normal);
    let triangle = |a: [f64; 2], b: [f64; 2]| {
        cross(a, b) / 2.0 * (level + (dot(&slope, &a) + dot(&slope, &b)) / 3.0)
    };
    let sector = |a: [f64; 2], b: [f64; 2]| {
        if a == b {
            return 0.0;
        }
        let angle = cross(a, b).atan2(dot(&a, &b));
        // An antiderivative of the slope along the direction θ.
        let tilt = |v: [f64; 2]| cross(slope, v) / v[0].hypot(v[1]);
        radius * radius * (level * angle / 2.0 + radius * (tilt(b) - tilt(a)) / 3.0)
    };
    let fan = |[a, b]: [Point; 2]| {
        let (start, along) = (offset(a), [b.x - a.x, b.y - a.y]);
        let square = dot(&along, &along);
        let foot = -dot(&start, &along) / square;
        let half = (radius * radius / square - (cross(start, along) / square).powi(2)).sqrt();
        if half.is_nan() {
            return sector(start, offset(b));
        }
        let [enters, leaves] =
            [foot - half, foot + half].map(|t| offset(a.towards(b, t.clamp(0.0, 1.0))));
        sector(start, enters) + triangle(enters, leaves) + sector(leaves, offset(b))
    };
    if radius > 0.0 { shape.edges().map(fan).sum() } else { 0.0 }
}
