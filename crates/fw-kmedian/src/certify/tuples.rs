//! Branch and bound over tuples of boxes, one box for each new site.
//!
//! The sites have no order, so a tuple is a multiset, and all copies of a box split at once.

use fw_geom::rounding;
use fw_solve::driver::{Branching, Clock, Outcome, Queue, run};
use fw_solve::parts::{Objective, Position, choices};
use fw_solve::{MapError, SolveError};
use rayon::prelude::*;

use super::bound::bound;
use super::boxes::{BoxId, SiteBoxes};
use super::demand::SplitDemand;
use super::distance_bound::DistanceBound;
use crate::local::{mended, polish};
use crate::task::{Layout, Task};

/// The most tuples in a batch. Fewer where distance bounds are large.
const BATCH: usize = 256;
/// With about this many words in the queue, the search goes deep first and stops growing.
const QUEUE_WORDS: usize = 32_000_000;

struct Tuple {
    /// In order.
    boxes: Vec<BoxId>,
    /// Which sides the fixed sites stand on.
    sides: usize,
}

/// Means and bounds are in the norm of the task's objective.
struct Search<'s, 'a> {
    task: &'s mut Task<'a>,
    /// Distance bounds are piecewise linear, so a polygon stands in for a circle in a straight line
    /// too.
    polygonal: Objective<'a>,
    demand: SplitDemand,
    /// Each way to put the fixed sites on the sides of pinches, with the distance from them.
    fixed: Vec<(Vec<Position>, Option<DistanceBound>)>,
    boxes: SiteBoxes,
    best: Layout,
    /// The first best mean, in the polygon's norm.
    first_mean: f64,
    gap: f64,
    rounding: f64,
}

/// The best layout, which is no worse than `start`, and what is proved of it.
pub(crate) fn prove(
    task: &mut Task,
    start: Layout,
    gap: f64,
    clock: &mut Clock,
) -> Result<(Layout, Outcome), SolveError> {
    let own = task.objective.clone();
    let polygonal = if own.gauge().is_round { own.polygonal(gap)? } else { own.clone() };
    let (instance, k) = (own.instance(), start.sites.len());
    let best = if clock.is_over() { start } else { clock.pace(|| task.measure(start.sites))? };
    let (clock, mut queue) =
        (clock.scaled(own.gauge().unit, 1.0), Queue::holding(QUEUE_WORDS / (k + 8)));
    let demand = SplitDemand::new(&instance.domain().demand, instance.feasible().decomposition());
    let fixed = choices(&task.sides)?.map(|sites| {
        let distance = DistanceBound::fixed(&polygonal, &demand, &sites, &clock)?;
        Ok::<_, MapError>((sites, distance))
    });
    let mut search = Search {
        fixed: fixed.collect::<Result<_, _>>()?,
        boxes: SiteBoxes::new(instance, &demand),
        first_mean: best.mean * own.gauge().unit / polygonal.gauge().unit,
        rounding: rounding::SEVERAL_SITES * own.rounding(),
        task,
        polygonal,
        demand,
        best,
        gap,
    };
    let floor = search.scale() * balls(&search.polygonal, k + search.task.sides.len());
    for sides in 0..search.fixed.len() {
        queue.push(floor, Tuple { boxes: vec![SiteBoxes::ROOT; k], sides });
    }
    let outcome = run(&mut search, queue, &clock)?;
    Ok((search.best, outcome))
}

impl Search<'_, '_> {
    /// Takes a bound in the polygon's norm to one for the true metric.
    fn scale(&self) -> f64 {
        let polygon = self.polygonal.gauge();
        polygon.unit / self.task.objective.gauge().unit * polygon.shrink
    }

    /// The tuples that make up one; none if its boxes are too small to split.
    fn split(&mut self, tuple: &Tuple) -> Vec<Tuple> {
        let (instance, size) = (self.polygonal.instance(), |id: &BoxId| self.boxes.size(*id));
        let open = tuple.boxes.iter().copied().filter(|&id| self.boxes.is_divisible(instance, id));
        let Some(largest) = open.max_by(|a, b| size(a).total_cmp(&size(b))) else {
            return vec![];
        };
        let children = self.boxes.children(instance, largest);
        let copies = tuple.boxes.iter().filter(|&&id| id == largest).count();
        let child = |in_second: usize| {
            let others = tuple.boxes.iter().copied().filter(|&id| id != largest);
            let shared_out = (0..copies).map(|copy| children[usize::from(copy < in_second)]);
            let mut boxes: Vec<BoxId> = others.chain(shared_out).collect();
            boxes.sort_unstable();
            Tuple { boxes, sides: tuple.sides }
        };
        match children.len() {
            0 => vec![],
            count => (0..=copies * (count - 1)).map(child).collect(),
        }
    }

    /// Whether a tuple takes one candidate twice.
    fn repeats(&self, tuple: &Tuple) -> bool {
        let point = |id: &BoxId| self.boxes.point(*id);
        let points: Vec<_> = tuple.boxes.iter().filter_map(point).collect();
        self.polygonal.instance().feasible().is_discrete()
            && (1..points.len()).any(|index| points[..index].contains(&points[index]))
    }

    /// A tuple's bound, and if its boxes are small, about the mean at their middles. `None` once
    /// the clock is over.
    fn appraise(&self, tuple: &Tuple, clock: &Clock) -> Option<(f64, Option<f64>)> {
        let moving = tuple.boxes.iter().map(|id| self.boxes.distances.get(id));
        let fixed = (!self.task.sides.is_empty()).then(|| self.fixed[tuple.sides].1.as_ref());
        let all: Vec<&DistanceBound> = moving.chain(fixed).collect::<Option<_>>()?;
        let mass = self.polygonal.instance().domain().demand.mass;
        let [least, average] =
            bound(&self.demand, &all, clock)?.map(|sum| self.scale() * sum / mass);
        let are_small = all[..tuple.boxes.len()].iter().all(|distance| distance.is_small);
        Some((least - self.rounding, are_small.then_some(average)))
    }

    /// Descends from the middles of a tuple's boxes, if they beat the best layout.
    fn try_middles(&mut self, tuple: &Tuple, clock: &Clock) -> Result<(), MapError> {
        let middles =
            tuple.boxes.iter().map(|&id| self.boxes.middle(self.polygonal.instance(), id));
        self.task.fixed.clone_from(&self.fixed[tuple.sides].0);
        let layout = self.task.measure(mended(self.task, &[], middles.collect()))?;
        if layout.mean < self.best.mean {
            self.best = polish(self.task, layout, clock)?;
        }
        Ok(())
    }
}

impl Branching for Search<'_, '_> {
    type Node = Tuple;
    type Error = MapError;

    fn best(&self) -> f64 {
        self.best.mean
    }

    /// A little of the gap is left for moving the sites to doubles.
    fn cutoff(&self) -> f64 {
        let gap = (0.999 * self.gap).max(2.0 * (1.0 - self.polygonal.gauge().shrink));
        (self.best.mean * (1.0 - gap)).min(self.best.mean - 4.0 * self.rounding).next_down()
    }

    fn lower_bound(&self, least: f64) -> f64 {
        least.min(self.best.mean * self.task.objective.gauge().shrink - self.rounding)
    }

    fn maps(&self) -> usize {
        self.boxes.distances.built()
    }

    fn round(&mut self, queue: &mut Queue<Tuple>, clock: &Clock) -> Result<(), MapError> {
        let places = self.demand.shapes.len() + self.demand.points.len();
        let work = self.best.sites.len() * places * self.polygonal.gauge().norm.fan();
        let (size, cutoff, mut batch) = ((100_000 / work).clamp(4, BATCH), self.cutoff(), vec![]);
        while batch.len() < size
            && let Some((bound, tuple)) = queue.pop(cutoff)
        {
            match self.split(&tuple) {
                children if children.is_empty() => {
                    // A choice of candidates that is still open may be the best.
                    if self.polygonal.instance().feasible().is_discrete() && !clock.is_over() {
                        self.try_middles(&tuple, clock)?;
                    }
                    queue.close(bound);
                }
                children => {
                    let distinct = children.into_iter().filter(|child| !self.repeats(child));
                    batch.extend(distinct.map(|child| (bound, child)));
                }
            }
        }
        let needed = batch.iter().flat_map(|(_, tuple)| &tuple.boxes);
        self.boxes.prepare(&self.polygonal, &self.demand, self.first_mean, needed, clock)?;
        let appraisals: Vec<_> =
            batch.par_iter().map(|(_, tuple)| self.appraise(tuple, clock)).collect();
        let averages =
            batch.iter().zip(&appraisals).filter_map(|((_, t), found)| Some((t, (*found)?.1?)));
        let promising = averages.filter(|found| found.1 < self.best.mean && !clock.is_over());
        if let Some((tuple, _)) = promising.min_by(|a, b| a.1.total_cmp(&b.1)) {
            self.try_middles(tuple, clock)?;
        }
        for ((before, tuple), appraisal) in batch.into_iter().zip(appraisals) {
            match appraisal.map_or(before, |(bound, _)| bound.max(before)) {
                bound if bound > cutoff => queue.close(bound),
                bound => queue.push(bound, tuple),
            }
        }
        Ok(())
    }
}

/// Even demand is served no better than by so many equal balls that hold it.
fn balls(objective: &Objective, sites: usize) -> f64 {
    let normals = objective.gauge().norm.normals();
    let cross = |a: [f64; 2], b: [f64; 2]| a[0] * b[1] - a[1] * b[0];
    let around = |step: usize| normals.iter().copied().cycle().skip(step).take(normals.len());
    let corner =
        |(a, b): ([f64; 2], [f64; 2])| [b[1] - a[1], a[0] - b[0]].map(|value| value / cross(a, b));
    let corners: Vec<[f64; 2]> = around(0).zip(around(1)).map(corner).collect();
    let ball: f64 =
        corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| cross(a, b) / 2.0).sum();
    let area = if objective.instance().is_even() {
        objective.instance().domain().demand.mass
    } else {
        0.0
    };
    2.0 / 3.0 * (area / (sites as f64 * ball)).sqrt() * (1.0 - 1e-6)
}
