//! Seeded problems on tie-rich grids, and their distances by a visibility graph.

use fw_solve::{Demand, Distance, Metric, Point, Polygon, Problem, Region};
use fw_testkit::{Sample, Visibility, fine_rule, half_grid, scattered, travel};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

pub(crate) fn p(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

pub(crate) fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Polygon {
    Polygon::new([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
}

pub(crate) fn block(x: f64, y: f64, width: f64, height: f64) -> Region {
    Region::new([rectangle(x, y, width, height)]).unwrap()
}

pub(crate) fn points(weights: &[(f64, f64, f64)]) -> Demand {
    let add = |all: Demand, &(x, y, weight)| all.with_point(p(x, y), weight).unwrap();
    weights.iter().fold(Demand::new(), add)
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-11 * expected.abs(), "{found} against {expected}");
}

/// Half of each unit ball's corners, L1 first; none for the circle.
const BALLS: [&[(f64, f64)]; 5] = [
    &[(1.0, 0.0), (0.0, 1.0)],
    &[(1.0, 1.0), (-1.0, 1.0)],
    &[(1.0, 0.0), (1.0, 1.0), (0.0, 1.0)],
    &[(0.3, -0.1), (0.4, 0.2), (0.1, 0.3)],
    &[],
];

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) sample: Sample,
    pub(crate) feasible: Option<Sample>,
    pub(crate) distance: Distance,
    ball: Vec<Point>,
    /// Whole weights, of which 0 is one, on the region's half grid.
    points: Vec<(Point, f64)>,
    /// Without these and points, the demand is even.
    boxes: Vec<([f64; 4], f64)>,
}

pub(crate) fn cases(samples: impl Strategy<Value = Sample>) -> impl Strategy<Value = Case> {
    use Distance::{Geodesic, Mixed, Straight};
    let distances = select(vec![Geodesic, Geodesic, Geodesic, Straight, Straight, Mixed]);
    let points = prop_oneof![Just(vec![]), vec((any::<Index>(), 0..4u8), 1..9)];
    let boxes =
        prop_oneof![2 => Just(vec![]), 1 => vec(([0..5u8, 0..5, 1..4, 1..4], 0..4u8), 1..3)];
    let (feasible, balls) = ((scattered(), 0..4), select(vec![0, 0, 0, 1, 2, 3, 4, 4]));
    (samples, feasible, distances, balls, points, boxes).prop_map(
        |(sample, (feasible, die), distance, ball, points, boxes)| {
            let grid = half_grid(&sample.region);
            Case {
                feasible: (die == 0 || distance == Mixed).then_some(feasible),
                ball: BALLS[ball].iter().map(|&corner| corner.into()).collect(),
                points: points
                    .iter()
                    .map(|(at, weight)| (*at.get(&grid), (*weight).into()))
                    .collect(),
                boxes: boxes
                    .iter()
                    .map(|(b, density)| (b.map(f64::from), (*density).into()))
                    .collect(),
                sample,
                distance,
            }
        },
    )
}

impl Case {
    pub(crate) fn is_l1(&self) -> bool {
        self.ball == [p(1.0, 0.0), p(0.0, 1.0)]
    }

    pub(crate) fn is_even(&self) -> bool {
        self.points.is_empty() && self.boxes.is_empty()
    }

    pub(crate) fn has_areas(&self) -> bool {
        !self.areas().is_empty()
    }

    pub(crate) fn length(&self, a: Point, b: Point) -> f64 {
        if self.ball.is_empty() { (a.x - b.x).hypot(a.y - b.y) } else { travel(&self.ball, a, b) }
    }

    fn areas(&self) -> Vec<(Region, f64)> {
        let boxes = self.boxes.iter().map(|&([x, y, w, h], density)| (block(x, y, w, h), density));
        boxes.chain(self.is_even().then(|| (self.sample.region.clone(), 1.0))).collect()
    }

    pub(crate) fn demand(&self) -> Demand {
        let add = |all: Demand, (area, density): &(Region, f64)| all.with_density(area, *density);
        let areas = self.areas().iter().try_fold(Demand::new(), add).unwrap();
        self.points.iter().try_fold(areas, |all, &(at, weight)| all.with_point(at, weight)).unwrap()
    }

    /// Without the feasible set, unless mixed distance needs it.
    pub(crate) fn free<'a>(&'a self, demand: &'a Demand) -> Problem<'a> {
        let corners = self.ball.iter().flat_map(|c| [*c, p(-c.x, -c.y)]);
        let metric = Metric::unit_ball(corners).unwrap_or(Metric::euclidean());
        let problem = Problem::new(&self.sample.region).metric(metric).distance(self.distance);
        let problem = if self.is_even() { problem } else { problem.demand(demand) };
        let mixed = self.feasible.iter().filter(|_| self.distance == Distance::Mixed);
        mixed.fold(problem, |problem, feasible| problem.feasible(&feasible.region))
    }

    pub(crate) fn problem<'a>(&'a self, demand: &'a Demand) -> Problem<'a> {
        let all = self.feasible.iter();
        all.fold(self.free(demand), |problem, feasible| problem.feasible(&feasible.region))
    }

    /// Weighted points that stand in for the demand: exactly, for shares and means in L1.
    pub(crate) fn rule(&self) -> Vec<(Point, f64)> {
        let (region, areas) = (&self.sample.region, self.areas());
        let mut rule = self.points.clone();
        for (area, density) in &areas {
            let over = if self.distance == Distance::Geodesic { region } else { area };
            // Mixed distance jumps within the cells that the feasible set cuts.
            let steps = if self.distance == Distance::Mixed { 4.0 } else { 2.0 };
            let nodes = fine_rule(over, steps).into_iter().filter(|node| area.contains(node.0));
            rule.extend(nodes.map(|(at, weight)| (at, weight * density)));
        }
        rule.retain(|node| node.1 > 0.0);
        rule
    }

    /// For each side of a site, its distance to each point of a rule.
    pub(crate) fn distances(&self, site: Point, rule: &[(Point, f64)]) -> Vec<Vec<f64>> {
        let walked = match self.distance {
            Distance::Geodesic => self.sample.region.polygons(),
            Distance::Mixed => self.feasible.as_ref().unwrap().region.polygons(),
            _ => &[],
        };
        let beyond = |to| match self.distance {
            Distance::Geodesic => f64::INFINITY,
            _ => self.length(site, to),
        };
        let mut sides = vec![];
        for part in walked.iter().map(|part| Region::new([part.clone()]).unwrap()) {
            if part.contains(site) {
                let graph = Visibility::with_length(&part, |a, b| self.length(a, b));
                sides.extend(graph.from(site).iter().map(|side| {
                    let to =
                        |&(to, _): &_| if part.contains(to) { side.to(to) } else { beyond(to) };
                    rule.iter().map(to).collect()
                }));
            }
        }
        sides.extend(sides.is_empty().then(|| rule.iter().map(|node| beyond(node.0)).collect()));
        sides
    }
}
