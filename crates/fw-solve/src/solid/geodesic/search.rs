//! Branch and bound for the geodesic median.
//!
//! The cells are the first nodes. Each mean at a grid point also bounds all others, since a step
//! changes the mean by no more than its length, so most cells are never measured.

use std::array::from_fn;
use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fw_geom::rounding;
use fw_geom::solid::pieces::Tree;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::node::Node;
use super::{Building, Field, Site};
use crate::driver::{Branching, Clock, Outcome, Queue, run};
use crate::solid::{Found, Profiles, l1_distance, plus};

/// Tasks in a round. It is fixed, so that the threads do not change the course of the search.
const BATCH: usize = 8;

/// The means to keep for neighbouring nodes.
const MAX_REMEMBERED: usize = 1 << 20;

pub(crate) fn solve(building: &Building, gap: f64, mut clock: Clock) -> Found<3> {
    let (mut search, mut queue) = (Search::new(building, gap, &mut clock), Queue::new());
    for &cell in &building.grid.cells {
        search.queue(&mut queue, search.whole(cell, 0.0), false);
    }
    let Ok(outcome) = run(&mut search, queue, &clock);
    search.finish(outcome)
}

#[derive(Clone, Copy)]
struct Sample {
    mean: f64,
    point: [f64; 3],
}

impl Sample {
    fn least(self, other: Self) -> Self {
        if other.mean < self.mean { other } else { self }
    }
}

struct Waiting {
    node: Node,
    /// Whether the detours are measured, not just bounded.
    is_measured: bool,
}

/// A site's cell and the bits of its coordinates.
type SiteKey = (usize, [u64; 3]);

struct Search<'a> {
    building: &'a Building,
    profiles: Profiles<3>,
    gap: f64,
    rounding: f64,
    /// For each node of the grid, a lower bound on its mean, and whether that is the mean itself.
    floors: Vec<(f64, bool)>,
    means: Mutex<HashMap<SiteKey, Arc<OnceLock<f64>>>>,
    best: Sample,

    /// Nodes that need no splitting, each with its best site.
    finished: Vec<(Node, Sample)>,

    maps: usize,
}

impl<'a> Search<'a> {
    fn new(building: &'a Building, gap: f64, clock: &mut Clock) -> Self {
        let grid = &building.grid;
        let profiles = Profiles::of_blocks(grid.cells.iter().map(|&cell| grid.block(cell)));
        let centre = from_fn(|k| profiles.axes[k].median());
        let away = |node: usize| l1_distance(building.site_at(node).point, centre);
        let first = (0..grid.node_count()).min_by(|&a, &b| away(a).total_cmp(&away(b)));
        let mut search = Self {
            building,
            profiles,
            gap,
            rounding: 0.0,
            floors: vec![(0.0, false); grid.node_count()],
            means: Mutex::default(),
            best: Sample { mean: f64::INFINITY, point: centre },

            finished: vec![],

            maps: 0,
        };
        let farthest = clock.pace(|| search.measure_nodes(&[first.unwrap_or(0)]));

        // A path's length is rounded once for each step. It takes a step for each plane that it
        // crosses, and no more than there are nodes.
        let counts = grid.planes.each_ref().map(|planes| planes.len() as f64);
        let spacings = grid.planes.iter().flat_map(|planes| planes.windows(2));
        let extent: f64 = spacings.clone().map(|pair| pair[1] - pair[0]).sum();
        let finest = spacings.map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
        let reach = 2.0 * farthest + extent;
        let nodes =
            grid.node_count() as f64 * counts.iter().map(|n| 1.0 + 2.0 / n).product::<f64>();
        let steps = (3.0 * reach / finest + 6.0).min(8.0 * nodes);
        search.rounding = rounding::grid_mean(steps, reach) + 4.0 * search.profiles.rounding();

        search
    }

    fn queue(&self, queue: &mut Queue<Waiting>, node: Node, is_measured: bool) {
        if node.bound <= self.cutoff() {
            queue.push(node.bound, Waiting { node, is_measured });
        }
    }

    /// A cell's node, from what is known of its corners.
    fn whole(&self, cell: usize, bound: f64) -> Node {
        let (grid, profiles) = (&self.building.grid, &self.profiles);
        let block = grid.block(cell);
        let detour = |k: usize| self.floors[grid.node(cell, k)].0 - profiles.mean(block.corner(k));
        let node = Node { cell, block, detours: from_fn(|k| detour(k).max(0.0)), bound };
        Node { bound: bound.max(node.bound_from(profiles, block.centre())), ..node }
    }

    /// Measures nodes of the grid. Returns the greatest distance from any of them.
    fn measure_nodes(&mut self, nodes: &[usize]) -> f64 {
        let building = self.building;
        let measure = |&node: &usize| {
            let site = building.site_at(node);
            let field = Field::new(&building.grid, &[site]);
            let sample = Sample { mean: building.mean_of(&field), point: site.point };
            (node, sample, field.at_nodes(&building.grid))
        };
        let mut farthest = 0.0;
        for (node, sample, distances) in nodes.par_iter().map(measure).collect::<Vec<_>>() {
            for (floor, distance) in self.floors.iter_mut().zip(distances) {
                farthest = distance.max(farthest);
                floor.0 = if floor.1 { floor.0 } else { floor.0.max(sample.mean - distance) };
            }
            self.floors[node] = (sample.mean, true);
            self.best = self.best.least(sample);
        }
        self.maps += nodes.len();
        farthest
    }

    /// The node with its bound tightened, its best site, and its halves if it needs splitting.
    fn examine(&self, mut node: Node, clock: &Clock) -> (Node, Sample, Option<Vec<Node>>) {
        let (profiles, block) = (&self.profiles, node.block);
        let low = node.tighten(profiles);
        let measure = |point| Sample { mean: self.mean(Site { point, cell: node.cell }), point };
        let guess = |point| Sample { mean: profiles.mean(point) + node.detour(point), point };
        let corners = (1..8).map(|k| guess(block.corner(k)));
        let mut best = corners.fold(guess(block.min), Sample::least);
        if node.bound > self.cutoff() {
            return (node, best, None);
        }
        if clock.is_over() {
            return (node, best, Some(vec![node]));
        }
        let slack = ((self.gap * node.bound - self.rounding) / 2.0).max(self.rounding);
        if guess(low).mean < best.mean && guess(low).mean <= node.bound + slack {
            best = best.least(measure(low));
        }
        // A concave detour that is nearly linear at the centre hides no ridge between two optima.
        if best.mean <= node.bound + slack {
            let centre = measure(block.centre());
            best = best.least(centre);
            if centre.mean <= guess(block.centre()).mean + slack {
                return (node, best, None);
            }
        }
        let sides = block.sides();
        let axis = (0..3).max_by(|&a, &b| sides[a].total_cmp(&sides[b])).unwrap_or(0);
        let at = block.centre()[axis];
        if at <= block.min[axis] || block.max[axis] <= at {
            return (node, best, None);
        }
        let mut halves = block.split(axis, at).map(|block| Node { block, ..node });
        for corner in (0..8).filter(|corner| corner >> axis & 1 == 0) {
            if clock.is_over() {
                return (node, best, Some(vec![node]));
            }
            let sample = measure(halves[1].block.corner(corner));
            let detour = sample.mean - profiles.mean(sample.point);
            (halves[0].detours[corner | 1 << axis], halves[1].detours[corner]) = (detour, detour);
            best = best.least(sample);
        }
        for half in &mut halves {
            half.tighten(profiles);
        }
        (node, best, Some(halves.into()))
    }

    fn mean(&self, site: Site) -> f64 {
        let key = (site.cell, site.point.map(f64::to_bits));
        let mean = Arc::clone(self.remembered().entry(key).or_default());
        *mean.get_or_init(|| self.building.mean_of(&Field::new(&self.building.grid, &[site])))
    }

    fn remembered(&self) -> std::sync::MutexGuard<'_, HashMap<SiteKey, Arc<OnceLock<f64>>>> {
        self.means.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn finish(&self, outcome: Outcome) -> Found<3> {
        // Rounding keeps a point in its cell, whose walls are doubles in both systems.
        let world = |sample: Sample| plus(sample.point, self.building.origin);
        let samples = if outcome.cut_short.is_some() { vec![self.best] } else { self.optima() };
        let best = samples.iter().copied().reduce(Sample::least).unwrap_or(self.best);
        let optima = samples.into_iter().map(world).collect();
        Found { point: world(best), optima, outcome }
    }

    /// The best site of each group of finished nodes that no ridge parts.
    fn optima(&self) -> Vec<Sample> {
        let (tied, finished) = (self.cutoff(), &self.finished);
        let tree = Tree::new(finished.iter().map(|(node, _)| node.block));
        let mut groups = UnionFind::new(finished.len());
        for (a, (first, _)) in finished.iter().enumerate() {
            for b in tree.meeting(&first.block).into_iter().filter(|&b| b > a) {
                let second = &finished[b].0;
                if !groups.equiv(a, b)
                    && self.building.grid.are_adjacent(first.cell, second.cell)
                    && first.bound_on(&self.profiles, &second.block) <= tied
                    && second.bound_on(&self.profiles, &first.block) <= tied
                {
                    groups.union(a, b);
                }
            }
        }
        let mut bests: Vec<Option<Sample>> = vec![None; finished.len()];
        for (&(node, sample), group) in finished.iter().zip(groups.into_labeling()) {
            // The best site may have been measured for an ancestor of the node that holds it.
            let holds_best = node.block.clamp(self.best.point) == self.best.point
                && sample.mean <= tied
                && self.profiles.mean(self.best.point) + node.detour(self.best.point) <= tied;
            let sample = if holds_best { sample.least(self.best) } else { sample };
            bests[group] = Some(bests[group].map_or(sample, |best| best.least(sample)));
        }
        let mut optima: Vec<_> = bests.into_iter().flatten().filter(|s| s.mean <= tied).collect();
        // Two sides of a contact can tie at one point.
        optima.sort_by_key(|sample| sample.point.map(f64::to_bits));
        optima.dedup_by_key(|sample| sample.point);
        if optima.is_empty() { vec![self.best] } else { optima }
    }
}

impl Branching for Search<'_> {
    type Node = Waiting;
    type Error = Infallible;

    fn best(&self) -> f64 {
        self.best.mean
    }

    fn cutoff(&self) -> f64 {
        self.best.mean * (1.0 + self.gap) + 2.0 * self.rounding
    }

    fn lower_bound(&self, least: f64) -> f64 {
        least.min(self.best.mean) - self.rounding
    }

    fn maps(&self) -> usize {
        self.maps
    }

    fn round(&mut self, queue: &mut Queue<Waiting>, clock: &Clock) -> Result<(), Infallible> {
        let grid = &self.building.grid;
        let (mut corners, mut nodes, mut unready) = (vec![], vec![], vec![]);
        while corners.len() + nodes.len() < BATCH
            && let Some((_, Waiting { node, is_measured })) = queue.pop(self.cutoff())
        {
            if is_measured {
                nodes.push(node);
            } else {
                let fresh = self.whole(node.cell, node.bound);
                let unknown =
                    (0..8).map(|k| grid.node(node.cell, k)).filter(|&k| !self.floors[k].1);
                match unknown.min_by(|&a, &b| self.floors[a].0.total_cmp(&self.floors[b].0)) {
                    None => self.queue(queue, fresh, true),
                    Some(_) if fresh.bound > node.bound => self.queue(queue, fresh, false),
                    Some(corner) => {
                        corners.extend((!corners.contains(&corner)).then_some(corner));
                        unready.push(fresh);
                    }
                }
            }
        }
        corners
            .chunks(rayon::current_num_threads())
            .take_while(|_| !clock.is_over())
            .for_each(|some| _ = self.measure_nodes(some));
        unready.into_iter().for_each(|node| self.queue(queue, node, false));

        let before = self.remembered().len();
        let outcomes: Vec<_> =
            nodes.into_par_iter().map(|node| self.examine(node, clock)).collect();
        let after = self.remembered().len();
        self.maps += after - before;
        if after > MAX_REMEMBERED {
            self.remembered().clear();
        }
        for (node, sample, halves) in outcomes {
            self.best = self.best.least(sample);
            match halves {
                Some(halves) => halves.into_iter().for_each(|half| self.queue(queue, half, true)),
                None if node.bound > self.cutoff() => {}
                None => {
                    queue.close(node.bound);
                    self.finished.push((node, sample));
                }
            }
        }
        Ok(())
    }
}

impl Building {
    fn site_at(&self, node: usize) -> Site {
        let (cell, corner) = self.grid.home(node);
        Site { point: self.grid.block(cell).corner(corner), cell }
    }
}
