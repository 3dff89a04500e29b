//! Trapezoids with vertical walls, and closed-form mean distances.

use crate::number::Amount;
use crate::slab::{Form, Line, Slab};
use crate::{Bounds, Point};

/// A trapezoid whose two parallel sides are vertical. One of them may be a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trapezoid {
    pub(crate) x: [f64; 2],
    pub(crate) bottom: [f64; 2],
    pub(crate) top: [f64; 2],
}

impl Trapezoid {
    /// The x of the west wall and of the east wall.
    #[inline]
    pub fn walls(&self) -> [f64; 2] {
        self.x
    }

    /// The lengths of the west wall and of the east wall.
    #[inline]
    pub fn heights(&self) -> [f64; 2] {
        [self.top[0] - self.bottom[0], self.top[1] - self.bottom[1]]
    }

    /// The corners, anticlockwise from the south-west.
    pub fn corners(&self) -> [Point; 4] {
        let Self { x, bottom, top } = *self;
        [(x[0], bottom[0]), (x[1], bottom[1]), (x[1], top[1]), (x[0], top[0])].map(Point::from)
    }

    /// The smallest box around it.
    #[inline]
    pub fn bounds(&self) -> Bounds {
        Bounds {
            min: Point::new(self.x[0], self.bottom[0].min(self.bottom[1])),
            max: Point::new(self.x[1], self.top[0].max(self.top[1])),
        }
    }

    /// The area.
    #[inline]
    pub fn area(&self) -> f64 {
        let [west, east] = self.heights();
        0.5 * (self.x[1] - self.x[0]) * (west + east)
    }

    /// The centre of mass.
    pub fn centroid(&self) -> Point {
        let [west, east] = self.heights();
        let middle = |i: usize| Point::new(self.x[i], 0.5 * (self.bottom[i] + self.top[i]));
        let t = if west + east > 0.0 { (west + 2.0 * east) / (3.0 * (west + east)) } else { 0.5 };
        middle(0).towards(middle(1), t)
    }

    /// The integral over the trapezoid of the straight-line L1 distance to `site`, in closed form.
    pub fn distance_integral(&self, site: Point) -> f64 {
        let centred = Self {
            x: self.x.map(|x| x - site.x),
            bottom: self.bottom.map(|y| y - site.y),
            top: self.top.map(|y| y - site.y),
        };
        let mut total = 0.0;
        for slab in centred.slabs::<f64>() {
            for (half, north) in slab.cut(0.0).into_iter().zip([false, true]) {
                let Some(half) = half else { continue };
                half.divide(Line::vertical(0.0), |part, east| {
                    total += part.integral(Form { constant: 0.0, east, north });
                });
            }
        }
        total
    }

    /// Up to three slabs that partition it, from bottom to top.
    #[inline]
    pub fn slabs<R: Amount>(&self) -> impl Iterator<Item = Slab<R>> + use<R> {
        let Self { x, bottom, top } = *self;
        let (lower, upper) = (bottom[0].max(bottom[1]), top[0].min(top[1]));
        let Bounds { min, max } = self.bounds();
        let levels = [min.y, lower.min(upper), lower.max(upper), max.y];
        // Between two levels, a side is the floor below the wall's foot, the ceiling above its top,
        // and else the wall. A level edge has no level beyond it, so the slope is finite.
        let side = move |wall: usize, y: f64| {
            let edge = match y {
                y if y < bottom[wall] => bottom,
                y if y >= top[wall] => top,
                _ => return Line::vertical(R::fixed(x[wall])),
            };
            Line { x: R::fixed(x[wall]), y: edge[wall], slope: (x[1] - x[0]) / (edge[1] - edge[0]) }
        };
        (0..3).filter(move |&i| levels[i] < levels[i + 1]).map(move |i| Slab {
            y: [R::fixed(levels[i]), R::fixed(levels[i + 1])],
            west: side(0, levels[i]),
            east: side(1, levels[i]),
        })
    }
}

/// The mean L1 distance from `a` to the triangle `abc`.
///
/// Lemma 1 of Fekete, Mitchell and Beurer (2005) gives it as a third of the distances to `b` and
/// `c`. That holds only within one quadrant of `a`, so the triangle is first cut along the axes.
///
/// ```
/// use fw_geom::{Point, triangle_mean_distance};
///
/// let [a, b, c] = [(0.0, 0.0), (1.0, 1.0), (-1.0, 1.0)].map(Point::from);
/// assert_eq!(triangle_mean_distance(a, b, c), 1.0); // Uncut, the lemma would give 4/3.
/// ```
pub fn triangle_mean_distance(a: Point, b: Point, c: Point) -> f64 {
    let [b, c] = [b, c].map(|p| Point::new(p.x - a.x, p.y - a.y));
    let crossing = |u: f64, v: f64| if (u < 0.0) == (v < 0.0) { 0.0 } else { u / (u - v) };
    let (s, t) = (crossing(b.x, c.x), crossing(b.y, c.y));
    let distance = |t| b.towards(c, t).l1_distance(Point::default());
    let cuts = [0.0, s.min(t), s.max(t), 1.0];
    cuts.windows(2).map(|t| (t[1] - t[0]) * (distance(t[0]) + distance(t[1])) / 3.0).sum()
}
