//! Places points and small boxes that stay clear of a trapezoid's sides, without exact predicates.

use super::{Decomposition, TrapezoidId};
use crate::count::count;
use crate::{Bounds, Point, Trapezoid};

/// A sweep that takes more steps than this for each point is slower than searching for each.
const STEPS: usize = 256;

/// Where something lies. Of its places by several trapezoids, the least holds for them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place(u32);

impl Place {
    /// A side is too near to tell.
    pub(crate) const UNSURE: Self = Self(u32::MAX - 1);
    /// Outside, by more than rounding.
    pub(crate) const OUTSIDE: Self = Self(u32::MAX);

    /// The trapezoid that it is inside.
    #[inline]
    pub(crate) fn trapezoid(self) -> Option<TrapezoidId> {
        (self < Self::UNSURE).then(|| TrapezoidId::new(self.0 as usize))
    }
}

/// A trapezoid with a margin along its sides, which must be well above the rounding of a height.
pub(crate) struct Clearance {
    pub(crate) trapezoid: TrapezoidId,
    pub(crate) walls: [f64; 2],
    margin: f64,
    /// Of the floor and the ceiling: the height at the west wall, the slope, and the margin along y.
    lines: [[f64; 3]; 2],
}

impl Clearance {
    #[inline]
    pub(crate) fn new(decomposition: &Decomposition, trapezoid: TrapezoidId, margin: f64) -> Self {
        let Trapezoid { x, bottom, top } = decomposition.trapezoid(trapezoid).shape;
        let line = |[west, east]: [f64; 2]| {
            let slope = (east - west) / (x[1] - x[0]);
            [west, slope, margin * (1.0 + slope.abs())]
        };
        Self { trapezoid, walls: x, margin, lines: [line(bottom), line(top)] }
    }

    #[inline]
    fn heights(&self, x: f64) -> [f64; 2] {
        let ([floor, ceiling], run) = (&self.lines, x - self.walls[0]);
        [floor[0] + run * floor[1], ceiling[0] + run * ceiling[1]]
    }

    /// From how far something is above the floor and below the ceiling, at least and at most. It has
    /// no branches, as none could be predicted.
    #[inline]
    fn place(&self, is_between: bool, least: [f64; 2], most: [f64; 2]) -> Place {
        let [[.., low], [.., high]] = self.lines;
        let is_inside = is_between & (least[0] > low) & (least[1] > high);
        let is_near = (most[0] >= -low) & (most[1] >= -high);
        let other = Place::OUTSIDE.0 - u32::from(is_near);
        Place(std::hint::select_unpredictable(is_inside, self.trapezoid.index() as u32, other))
    }

    #[inline]
    fn of_point(&self, Point { x, y }: Point) -> Place {
        let [floor, ceiling] = self.heights(x);
        let gaps = [y - floor, ceiling - y];
        self.place((self.walls[0] < x) & (x < self.walls[1]), gaps, gaps)
    }

    /// The place of what a box has between the walls, where it must reach.
    #[inline]
    pub(crate) fn of_box(&self, Bounds { min, max }: Bounds) -> Place {
        let [west, east] = self.walls;
        let order = |a: f64, b: f64| if a < b { [a, b] } else { [b, a] };
        let (a, b) = (self.heights(order(min.x, west)[1]), self.heights(order(max.x, east)[0]));
        let (floor, ceiling) = (order(a[0], b[0]), order(a[1], b[1]));
        self.place(
            (max.x - west > self.margin) & (east - min.x > self.margin),
            [min.y - floor[1], ceiling[0] - max.y],
            [max.y - floor[0], ceiling[1] - min.y],
        )
    }
}

impl Decomposition {
    /// The place of each point, by one sweep over them and all trapezoids.
    pub(crate) fn places(&self, points: &[Point], margin: f64) -> Vec<Place> {
        let bounds = self.bounds().grown(margin);
        let scale = f64::from(u32::MAX) / bounds.width();
        // Whole numbers sort quicker, with a point's position in their lower half.
        let key = |x: f64| u64::from(((x - bounds.min.x) * scale) as u32) << 32;
        let near = points.iter().zip(0..).filter(|(at, _)| bounds.meets(Bounds::at(**at)));
        let mut order = Vec::with_capacity(points.len());
        order.extend(near.map(|(at, position)| key(at.x) | position));
        order.sort_unstable();
        let position = |key: u64| key as u32 as usize;
        let mut swept: Vec<_> =
            order.iter().map(|&key| (points[position(key)], Place::OUTSIDE)).collect();
        let (mut first, mut steps) = (0, 0);
        for trapezoid in self.ids() {
            let [west, east] = self.trapezoid(trapezoid).shape.walls();
            let (from, to) = (key(west - margin), key(east + margin) | u64::from(u32::MAX));
            first += order[first..].iter().take_while(|&&key| key < from).count();
            if order.get(first).is_none_or(|&key| key > to) {
                continue;
            }
            let clearance = Clearance::new(self, trapezoid, margin);
            let between = order[first..].iter().take_while(|&&key| key <= to);
            for (_, (at, place)) in between.zip(&mut swept[first..]) {
                *place = clearance.of_point(*at).min(*place);
                steps += 1;
            }
            if steps > STEPS * order.len() {
                swept.iter_mut().for_each(|(_, place)| *place = Place::UNSURE.min(*place));
                break;
            }
        }
        count(steps + self.ids().len());
        let mut places = vec![Place::OUTSIDE; points.len()];
        order.into_iter().zip(swept).for_each(|(key, (_, place))| places[position(key)] = place);
        places
    }
}
