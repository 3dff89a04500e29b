//! The demand projected on an axis, and the mean distance along that axis.

use fw_geom::count::count;
use fw_geom::decomposition::{Decomposition, Heading};
use fw_geom::number::Sum;
use fw_geom::{Bounds, Point, Region};

/// The straight-line objective, f(x, y) = f₁(x) + f₂(y).
#[derive(Debug)]
pub(crate) struct Profiles {
    pub(super) x: Profile,
    pub(super) y: Profile,
}

impl Profiles {
    /// A box around all points with a mean of at most `level`, from the point of the least.
    pub(super) fn window(&self, centre: Point, level: f64) -> Bounds {
        let rise = level - self.mean(centre);
        let ([west, east], [south, north]) =
            (self.x.span(centre.x, rise), self.y.span(centre.y, rise));
        Bounds { min: Point::new(west, south), max: Point::new(east, north) }
    }

    pub(crate) fn new(region: &Region) -> Self {
        let (y, x) =
            rayon::join(|| Profile::new(region.horizontal()), || Profile::new(region.vertical()));
        Self { x, y }
    }

    /// The mean distance from a local point, in O(log n).
    pub(crate) fn mean(&self, site: Point) -> f64 {
        self.x.at(site.x).0 + self.y.at(site.y).0
    }

    /// Lemma 2: the share of demand behind, less the share ahead.
    pub(crate) fn gradient(&self, site: Point) -> [f64; 2] {
        [self.x.at(site.x).1, self.y.at(site.y).1]
    }
}

/// The demand on one side of a stop, and its total distance to the stop.
#[derive(Clone, Copy, Debug, Default)]
struct Load {
    mass: f64,
    moment: f64,
}

impl Load {
    /// The load at the far end of a further stretch, whose density goes from `from` to `to`.
    fn extended(self, width: f64, from: f64, to: f64) -> Self {
        let step = Self::step(self.mass, width, from, to);
        Self { mass: self.mass + step.mass, moment: self.moment + step.moment }
    }

    fn step(mass: f64, width: f64, from: f64, to: f64) -> Self {
        Self {
            mass: width * (from + to) / 2.0,
            moment: width * (mass + width * (2.0 * from + to) / 6.0),
        }
    }
}

/// A convex, piecewise cubic function of one coordinate.
#[derive(Debug)]
pub(super) struct Profile {
    stops: Vec<f64>,
    /// The length of the cross-section at both ends of each stretch between stops.
    density: Vec<[f64; 2]>,
    behind: Vec<Load>,
    ahead: Vec<Load>,
    area: f64,
}

impl Profile {
    /// Stops on either side of the median beyond which the mean has risen by more than `rise`.
    fn span(&self, median: f64, rise: f64) -> [f64; 2] {
        let (level, stops) = (self.at(median).0 + rise, &self.stops);
        let (west, east) = stops.split_at(stops.partition_point(|&stop| stop < median));
        let first = west.partition_point(|&stop| self.at(stop).0 > level).saturating_sub(1);
        let last = west.len() + east.partition_point(|&stop| self.at(stop).0 <= level);
        [stops[first], stops[last.min(stops.len() - 1)]]
    }

    fn new(decomposition: &Decomposition) -> Self {
        let mut stops: Vec<f64> =
            decomposition.trapezoids().iter().map(|trapezoid| trapezoid.shape.walls()[0]).collect();
        stops.extend(
            decomposition
                .trapezoids()
                .iter()
                .filter(|t| t.doors(Heading::East).is_empty())
                .map(|t| t.shape.walls()[1]),
        );
        stops.sort_by(|a, b| {
            count(1);
            a.total_cmp(b)
        });
        stops.dedup();
        let density = cross_sections(decomposition, &stops);
        let stretches =
            stops.windows(2).zip(&density).map(|(x, &[from, to])| (x[1] - x[0], from, to));
        let behind = accumulate(stretches.clone());
        let mut ahead = accumulate(stretches.rev().map(|(width, from, to)| (width, to, from)));
        ahead.reverse();
        Self { area: ahead[0].mass, stops, density, behind, ahead }
    }

    /// The mean of |x - u| over the demand, and its derivative.
    pub(super) fn at(&self, x: f64) -> (f64, f64) {
        count(self.stops.len().ilog2() as usize);
        let i = self.stops.partition_point(|&stop| stop <= x).clamp(1, self.density.len()) - 1;
        let inside = x.clamp(self.stops[i], self.stops[i + 1]);
        let (back, on) = (inside - self.stops[i], self.stops[i + 1] - inside);
        let [from, to] = self.density[i];
        let here = (from * on + to * back) / (back + on);
        let behind = self.behind[i].extended(back, from, here);
        let ahead = self.ahead[i + 1].extended(on, to, here);
        let mean = (behind.moment + ahead.moment) / self.area + (x - inside).abs();
        (mean, (behind.mass - ahead.mass) / self.area)
    }

    /// A coordinate that halves the demand.
    pub(super) fn median(&self) -> f64 {
        let half = self.area / 2.0;
        let i =
            self.behind.partition_point(|load| load.mass < half).clamp(1, self.density.len()) - 1;
        cut([self.stops[i], self.stops[i + 1]], self.density[i], half - self.behind[i].mass)
    }
}

/// The x between two walls of these heights that has `area` to its west, or the nearer wall.
pub(crate) fn cut([west, east]: [f64; 2], [from, to]: [f64; 2], area: f64) -> f64 {
    let width = east - west;
    let total = width * (from + to) / 2.0;
    if area <= 0.0 || area >= total {
        return if area <= 0.0 { west } else { east };
    }
    let height = (from * from * (1.0 - area / total) + to * to * (area / total)).sqrt();
    (west + 2.0 * area / (from + height)).min(east)
}

fn accumulate(stretches: impl Iterator<Item = (f64, f64, f64)>) -> Vec<Load> {
    let (mut mass, mut moment) = (Sum::default(), Sum::default());
    let loads = stretches.map(|(width, from, to)| {
        let step = Load::step(mass.total(), width, from, to);
        mass += step.mass;
        moment += step.moment;
        Load { mass: mass.total(), moment: moment.total() }
    });
    [Load::default()].into_iter().chain(loads).collect()
}

/// Adds up the trapezoids' heights in a segment tree, in O(n log n).
///
/// A running sum of slopes would be O(n), but one steep edge would wipe out its precision. Here
/// every term is positive.
fn cross_sections(decomposition: &Decomposition, stops: &[f64]) -> Vec<[f64; 2]> {
    let stretches = stops.len() - 1;
    let leaves = stretches.next_power_of_two();
    let ends = |node: usize| {
        let levels = leaves.ilog2() - node.ilog2();
        [node, node + 1].map(|bound| stops[((bound << levels) - leaves).min(stretches)])
    };
    let mut nodes = vec![[Sum::default(); 2]; leaves + stretches];
    let add = |sums: &mut [Sum; 2], at: [f64; 2], [west, east]: [f64; 2], [from, to]: [f64; 2]| {
        count(1);
        for (sum, x) in sums.iter_mut().zip(at) {
            *sum += from * (east - x) + to * (x - west);
        }
    };
    let per_width = |[west, east]: [f64; 2], heights: [f64; 2]| heights.map(|h| h / (east - west));
    let mut first = 0;
    for shape in decomposition.trapezoids().iter().map(|trapezoid| &trapezoid.shape) {
        let (walls, rates) = (shape.walls(), per_width(shape.walls(), shape.heights()));
        first += stops[first..].iter().take_while(|&&stop| stop < walls[0]).count();
        let (mut low, mut high) = (leaves + first, leaves + gallop(stops, first, walls[1]));
        while low < high {
            if low % 2 == 1 {
                add(&mut nodes[low], ends(low), walls, rates);
            }
            if high % 2 == 1 {
                add(&mut nodes[high - 1], ends(high - 1), walls, rates);
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
    }
    for node in 2..nodes.len() {
        let (walls, heights) = (ends(node / 2), nodes[node / 2].map(Sum::total));
        if walls[0] < walls[1] {
            add(&mut nodes[node], ends(node), walls, per_width(walls, heights));
        }
    }
    nodes[leaves..].iter().map(|sums| sums.map(Sum::total)).collect()
}

/// The index of a stop that is likely to come soon after `first`.
fn gallop(stops: &[f64], first: usize, x: f64) -> usize {
    let mut reach = 16;
    while stops.get(first + reach).is_some_and(|&stop| stop < x) {
        reach *= 8;
    }
    count(reach.ilog2() as usize);
    first + stops[first..stops.len().min(first + reach)].partition_point(|&stop| stop < x)
}
