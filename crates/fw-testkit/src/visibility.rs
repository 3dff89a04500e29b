//! Geodesic distances by Dijkstra's algorithm on the visibility graph.

use fw_geom::{Point, Region};
use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

use crate::boundary::{dot, edges, strictly_between, turn};
use crate::quadrature::rule_for;

/// One side of a point: anticlockwise from the first ray to the second, or all around.
#[derive(Clone, Copy)]
struct Wedge {
    at: Point,
    rays: Option<[Point; 2]>,
}

impl Wedge {
    fn opens_to(&self, p: Point) -> bool {
        let Some([from, to]) = self.rays else { return true };
        let (left, right) = (turn(self.at, from, p) >= 0.0, turn(self.at, p, to) >= 0.0);
        if turn(self.at, from, to) > 0.0 { left && right } else { left || right }
    }
}

/// A brute force for one connected region.
pub struct Visibility<'a> {
    region: &'a Region,
    edges: Vec<[Point; 2]>,
    wedges: Vec<Wedge>,
    graph: UnGraph<(), f64>,
    length: Box<dyn Fn(Point, Point) -> f64 + 'a>,
}

/// The distances from one side of one point.
pub struct Distances<'a> {
    visibility: &'a Visibility<'a>,
    reached: Vec<(Wedge, f64)>,
}

impl<'a> Visibility<'a> {
    /// For L1. Takes O(n³).
    pub fn new(region: &'a Region) -> Self {
        Self::with_length(region, Point::l1_distance)
    }

    /// For any norm. [`mean`](Self::mean) is then no longer exact.
    pub fn with_length(region: &'a Region, length: impl Fn(Point, Point) -> f64 + 'a) -> Self {
        let (edges, length) = (edges(region), Box::new(length));
        let mut this = Self { region, edges, wedges: vec![], graph: UnGraph::default(), length };
        let mut points: Vec<Point> = this.edges.iter().map(|edge| edge[0]).collect();
        points.sort_by(Point::lexicographic);
        points.dedup();
        this.wedges = points.iter().flat_map(|&point| this.wedges_at(point)).collect();
        for a in 0..this.wedges.len() {
            let node = this.graph.add_node(());
            for b in 0..a {
                if let Some(length) = this.leg(&this.wedges[a], &this.wedges[b]) {
                    this.graph.add_edge(node, NodeIndex::new(b), length);
                }
            }
        }
        this
    }

    fn wedges_at(&self, at: Point) -> Vec<Wedge> {
        let through = self.edges.iter().filter(|&&edge| strictly_between(at, edge));
        let halves = through.flat_map(|&[a, b]| [[a, at], [at, b]]);
        let edges: Vec<_> =
            self.edges.iter().copied().filter(|e| e.contains(&at)).chain(halves).collect();
        let wedge = |&[_, from]: &[Point; 2]| {
            let angle = |p: &Point| {
                turn(at, from, *p).atan2(dot(at, from, *p)).rem_euclid(std::f64::consts::TAU)
            };
            let arriving = edges.iter().filter(|edge| edge[1] == at).map(|edge| edge[0]);
            let to = arriving.min_by(|a, b| angle(a).total_cmp(&angle(b))).unwrap();
            Wedge { at, rays: Some([from, to]) }
        };
        match edges.is_empty() {
            true => vec![Wedge { at, rays: None }],
            false => edges.iter().filter(|edge| edge[0] == at).map(wedge).collect(),
        }
    }

    /// The length of the segment between two wedges, if it is in the region and meets no vertex.
    fn leg(&self, a: &Wedge, b: &Wedge) -> Option<f64> {
        if a.at == b.at {
            return (a.rays == b.rays).then_some(0.0);
        }
        let blocks = |&[c, d]: &[Point; 2]| {
            strictly_between(c, [a.at, b.at])
                || (turn(a.at, b.at, c) * turn(a.at, b.at, d) < 0.0
                    && turn(c, d, a.at) * turn(c, d, b.at) < 0.0)
        };
        let clear = a.opens_to(b.at) && b.opens_to(a.at) && !self.edges.iter().any(blocks);
        clear.then(|| (self.length)(a.at, b.at))
    }

    /// The distances from each side of a point.
    pub fn from(&self, source: Point) -> Vec<Distances<'_>> {
        self.wedges_at(source).into_iter().map(|wedge| self.search(wedge)).collect()
    }

    fn search(&self, source: Wedge) -> Distances<'_> {
        let mut graph = self.graph.clone();
        let start = graph.add_node(());
        for (index, wedge) in self.wedges.iter().enumerate() {
            if let Some(length) = self.leg(&source, wedge) {
                graph.add_edge(start, NodeIndex::new(index), length);
            }
        }
        let found = dijkstra(&graph, start, None, |edge| *edge.weight());
        let wedges = self.wedges.iter().copied().chain([source]).enumerate();
        let reached = wedges.map(|(index, wedge)| (wedge, found[&NodeIndex::new(index)])).collect();
        Distances { visibility: self, reached }
    }

    /// Whether a straight path joins two vertices, on their sides that exceed a half turn.
    pub fn bends_see(&self, from: Point, to: Point) -> bool {
        let wide = |at| {
            let is_wide = |w: &&Wedge| w.rays.is_some_and(|[from, to]| turn(at, from, to) < 0.0);
            self.wedges.iter().filter(|w| w.at == at).find(is_wide).expect("a bend has a wide side")
        };
        // The path may graze other vertices, on a side that opens both ways.
        let grazed =
            |w: &&Wedge| strictly_between(w.at, [from, to]) && w.opens_to(from) && w.opens_to(to);
        let mut stops: Vec<_> =
            self.wedges.iter().filter(grazed).chain([wide(from), wide(to)]).collect();
        stops.sort_by(|a, b| a.at.l1_distance(from).total_cmp(&b.at.l1_distance(from)));
        stops.windows(2).all(|pair| self.leg(pair[0], pair[1]).is_some())
    }

    /// The mean distance to the nearest of some sites on the half grid, each on its best side.
    pub fn mean(&self, sites: &[Point]) -> f64 {
        let rule = rule_for(self.region, sites.len());
        let mut choices = vec![vec![f64::MAX; rule.len()]];
        for &site in sites {
            let sides = self.from(site);
            let joined = sides.iter().flat_map(|side| {
                let own: Vec<f64> = rule.iter().map(|&(point, _)| side.to(point)).collect();
                choices
                    .iter()
                    .map(move |old| old.iter().zip(&own).map(|(a, b)| a.min(*b)).collect())
            });
            choices = joined.collect();
        }
        let mean = |distances: &Vec<f64>| distances.iter().zip(&rule).map(|(d, c)| d * c.1).sum();
        choices.iter().map(mean).fold(f64::MAX, f64::min)
    }
}

impl Distances<'_> {
    /// The distance to the nearer side of a point.
    pub fn to(&self, point: Point) -> f64 {
        let mut best = f64::INFINITY;
        for target in self.visibility.wedges_at(point) {
            for (wedge, distance) in &self.reached {
                let total = distance + (self.visibility.length)(wedge.at, point);
                if total < best && self.visibility.leg(wedge, &target).is_some() {
                    best = total;
                }
            }
        }
        best
    }

    /// The roots that the paper's rule allows for a point: the nearest on any shortest path.
    pub fn roots(&self, point: Point) -> Vec<Point> {
        let (distance, target) = (self.to(point), Wedge { at: point, rays: None });
        let tied = self.reached.iter().filter(|(wedge, to_root)| {
            self.visibility.leg(wedge, &target).is_some_and(|leg| to_root + leg < distance + 1e-9)
        });
        let furthest = tied.clone().map(|root| root.1).fold(0.0, f64::max);
        tied.filter(|root| root.1 == furthest).map(|root| root.0.at).collect()
    }
}
