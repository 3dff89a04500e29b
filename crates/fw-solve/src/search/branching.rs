//! The rounds of the search for one site.
//!
//! Nodes are taken in batches of a size that does not depend on the threads, and their fates are
//! merged in order, so the answer does not depend on them either.

use fw_geom::convex::Convex;
use fw_geom::{Bounds, rounding};
use fw_spm::MapError;
use rayon::prelude::*;

use super::context::Context;
use super::cover::Basin;
use super::examine::{Fate, History, examine};
use super::{Levels, LowerBound, Measured, Scales, optima};
use crate::driver::{Branching, Clock, Outcome, Queue, run};
use crate::median::Found;
use crate::parts::{Instance, Node, PieceId};
use crate::{Distance, Optimum};

/// Nodes in a batch, which all cut by the best site before it. Each needs several maps, so very large
/// regions get fewer. A long queue gets more.
const BATCH: usize = 4;
const TRAPEZOIDS_IN_A_BATCH: usize = 2_000_000;

/// The best site and all that tie with it.
pub(crate) fn solve(
    instance: &Instance,
    bound: &dyn LowerBound,
    gap: f64,
    mut clock: Clock,
) -> Result<Found, MapError> {
    let (mut search, found) = Search::run(instance, bound, gap, 1.0, &mut clock)?;
    if found.outcome.cut_short.is_some() {
        return Ok(found);
    }
    let basins = std::mem::take(&mut search.basins);
    let context = search.context(&clock);
    let (point, optima) =
        match (!instance.feasible().is_discrete()).then(|| search.bound.flat_optima()) {
            None => optima::candidates(&context, &basins, search.best),
            Some(flat) if flat.is_empty() => optima::gather(&context, basins, search.best)?,
            Some(flat) => (flat[0].points()[0], flat),
        };
    // Gathering cuts corners once time is up, and the answer would then depend on the machine.
    Ok(match clock.stop() {
        None => Found { point, optima, ..found },
        cut_short => Found { outcome: Outcome { cut_short, ..found.outcome }, ..found },
    })
}

/// What is left for exact arithmetic.
pub(crate) struct Survivors {
    /// Pieces, each with a box. Nothing if the search was cut short.
    pub(crate) fragments: Vec<(PieceId, Bounds)>,
    /// Every site outside the fragments has a higher mean.
    pub(crate) ceiling: f64,
    pub(crate) best: Found,
}

/// Searches with no gap but a far wider allowance for rounding, and keeps every finished node
/// that the bounds alone do not rule out. Cubics in floating point discard nothing.
pub(crate) fn survivors(
    instance: &Instance,
    bound: &dyn LowerBound,
    mut clock: Clock,
) -> Result<Survivors, MapError> {
    let (search, best) = Search::run(instance, bound, 0.0, rounding::BEFORE_EXACT, &mut clock)?;
    let (levels, tied) = (search.levels, search.cutoff());
    let kept =
        search.finished.iter().filter(|n| best.outcome.cut_short.is_none() && n.bound <= tied);
    let fragments = kept.flat_map(|node| {
        node.pieces.iter().map(|&piece| (piece, node.bounds.grown(levels.resolution)))
    });
    Ok(Survivors { fragments: fragments.collect(), ceiling: tied - levels.rounding, best })
}

struct Search<'a> {
    instance: &'a Instance<'a>,
    bound: &'a dyn LowerBound,
    scales: Scales,
    levels: Levels,
    history: History,
    best: Measured,
    finished: Vec<Node>,
    basins: Vec<Basin>,
}

impl<'a> Search<'a> {
    /// Searches to the end or until the clock says stop, with `safety` times the allowance for
    /// rounding, and gives the best site alone.
    fn run(
        instance: &'a Instance<'a>,
        bound: &'a dyn LowerBound,
        gap: f64,
        safety: f64,
        clock: &mut Clock,
    ) -> Result<(Self, Found), MapError> {
        let (scales, feasible) = (bound.scales(), instance.feasible());
        let roots = roots(instance);
        let first @ (piece, point) = roots[0].middle(feasible, &mut Convex::default());
        let mean = clock.pace(|| bound.mean(feasible.position(first)))?;
        let (rounding, resolution) = (safety * scales.rounding, instance.resolution());
        let mut search = Self {
            instance,
            bound,
            scales,
            levels: Levels { gap, rounding, resolution },
            history: History::default(),
            best: Measured { piece, point, mean },
            finished: vec![],
            basins: vec![],
        };
        let mut queue = Queue::new();
        roots.into_iter().for_each(|root| queue.push(root.bound, root));
        let outcome = run(&mut search, queue, clock)?;
        let point = feasible.place(search.best.site());
        Ok((search, Found { point, optima: vec![Optimum::Point(point)], outcome }))
    }

    fn context<'c>(&'c self, clock: &'c Clock) -> Context<'c> {
        let Self { instance, scales, levels, .. } = *self;
        Context { instance, bound: self.bound, clock, scales, levels }
    }
}

/// The nodes to begin with, which hold every piece from which a site serves all demand.
fn roots(instance: &Instance) -> Vec<Node> {
    let feasible = instance.feasible();
    // Unless distance is straight, the mean jumps from one part to the next.
    let jumps = instance.distance() == Distance::Mixed || !instance.needs().is_empty();
    let part =
        |piece: &PieceId| jumps.then(|| instance.graph().component(feasible.trapezoid(*piece)));
    let mut all: Vec<PieceId> = instance.single_pieces().collect();
    all.sort_by_key(part);
    let parts = all.chunk_by(|a, b| part(a) == part(b));
    parts.map(|part| Node::new(feasible, part.to_vec())).collect()
}

impl Branching for Search<'_> {
    type Node = Node;
    type Error = MapError;

    fn best(&self) -> f64 {
        self.best.mean
    }

    /// Ties stay open, so that every optimum is found.
    fn cutoff(&self) -> f64 {
        self.levels.tied(self.best.mean)
    }

    fn lower_bound(&self, least: f64) -> f64 {
        least.min(self.best.mean) - self.levels.rounding
    }

    fn maps(&self) -> usize {
        self.bound.maps()
    }

    fn round(&mut self, queue: &mut Queue<Node>, clock: &Clock) -> Result<(), MapError> {
        let size = (TRAPEZOIDS_IN_A_BATCH / self.scales.cost.max(1))
            .clamp(2, BATCH.max(queue.waiting() / 16));
        let batch: Vec<Node> = (0..size).map_while(|_| Some(queue.pop(self.cutoff())?.1)).collect();
        self.history.nodes = queue.pushed();
        let (context, best, history) = (self.context(clock), self.best, self.history);
        let fates = batch.into_par_iter().with_max_len(1).map(|node| {
            if clock.is_over() {
                return Ok((None, Fate::open(vec![node])));
            }
            let appraisal = context.bound.appraise(&node, context.levels, best.mean, clock)?;
            let witness = appraisal.witness;
            let best = witness.map_or(best, |site| best.better(site)).mean;
            Ok((witness, examine(&context, appraisal, node.bounds.size(), best, history)?))
        });
        for (witness, fate) in fates.collect::<Result<Vec<_>, MapError>>()? {
            self.best = witness.into_iter().fold(self.best, Measured::better);
            match fate {
                Fate::Open { nodes, wasted } => {
                    self.history.wasted += wasted;
                    for node in nodes {
                        self.history.close_calls +=
                            usize::from(node.bound >= 0.99 * self.best.mean);
                        queue.push(node.bound, node);
                    }
                }
                Fate::Finished { node, bound, basins } => {
                    queue.close(bound);
                    self.finished.push(node);
                    self.best = basins.iter().map(|b| b.site).fold(self.best, Measured::better);
                    self.basins.extend(basins);
                }
            }
        }
        Ok(())
    }
}
