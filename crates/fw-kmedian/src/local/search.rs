//! From many starts to one local optimum.
//!
//! Each start has random numbers of its own, and results are merged in order, so the answer does
//! not depend on the threads.

use fastrand::Rng;
use fw_solve::driver::Clock;
use fw_solve::parts::{Objective, Site, best_sides, choices};
use fw_solve::{MapError, SolveError};
use rayon::prelude::*;

use super::descent::{Effort, descend};
use super::discrete::{exchange, exhaust};
use super::mend::{anchors, mended};
use super::samples::Sample;
use super::starts::candidates;
use super::swaps::Choice;
use super::table::{Table, demand_samples};
use crate::task::{Layout, Task};

/// Beyond this many sites, a table is too large, and an even spread is a good start.
const MOST_SWAPPED: usize = 600;
const RESTARTS: u64 = 16;
const SHAKES: usize = 10;
/// For each round of descent: the most layouts that take part, their steps, and by what share of the
/// best mean one may be behind and still go on.
const ROUNDS: [(usize, usize, f64); 4] =
    [(32, 5, 1e-2), (32, 10, 4e-3), (10, 30, 3e-4), (3, 60, 0.0)];
/// Where a mean takes no more steps than this, descent goes on to the last digits.
const CHEAP: usize = 2000;
/// The most ways to put fixed sites on the sides of pinches that each get a search of their own.
const MOST_SIDES: usize = 8;

/// Sites spread evenly over the demand.
pub(crate) fn spread(task: &Task, k: usize) -> Result<Vec<Site>, SolveError> {
    let sites = candidates(task.objective.instance(), k).into_iter().cycle().take(k);
    Ok(mended(task, &anchors(task)?, sites.collect()))
}

/// The best layout found, which once the clock is over may be the `spread` one. The task's fixed
/// sites are left on the sides that go with it.
pub(crate) fn search(
    task: &mut Task,
    spread: Vec<Site>,
    seed: u64,
    clock: &Clock,
) -> Result<Layout, SolveError> {
    let (k, spread) = (spread.len(), Layout { sites: spread, mean: f64::INFINITY });
    // A fixed site's better side depends on where the new ones go, and they on it.
    let mut best = (task.fixed.clone(), spread.clone());
    let ways = choices(&task.sides)?.take_while(|_| !clock.is_over()).filter_map(|fixed| {
        let way = Task { fixed, ..task.clone() };
        Some((anchors(&way).ok().filter(|anchors| anchors.len() <= k)?, way))
    });
    for (anchors, way) in ways.take(MOST_SIDES) {
        let found = from_starts(&way, &spread.sites, &anchors, seed, clock)?;
        if found.mean < best.1.mean {
            best = (way.fixed, found);
        }
    }
    let mut layout;
    (task.fixed, layout) = best;
    // Where there are more ways than that, sides and sites take turns.
    while !clock.is_over() {
        let new = layout
            .sites
            .iter()
            .map(|&site| vec![task.objective.instance().feasible().position(site)]);
        let all: Vec<_> = new.chain(task.sides.iter().cloned()).collect();
        let other = Task {
            fixed: best_sides(&all, |all| task.objective.mean(all))?.split_off(k),
            ..task.clone()
        };
        let turned =
            (other.fixed != task.fixed).then(|| other.measure(layout.sites.clone())).transpose()?;
        let Some(turned) = turned.filter(|turned| turned.mean < layout.mean) else { break };
        (layout, *task) = (polish(&other, turned, clock)?, other);
    }
    Ok(layout)
}

/// `spread` is the start where swaps give none.
fn from_starts(
    task: &Task,
    spread: &[Site],
    anchors: &[Site],
    seed: u64,
    clock: &Clock,
) -> Result<Layout, MapError> {
    let k = spread.len();
    let table = if k <= MOST_SWAPPED { tabled(task, k, anchors, clock)? } else { None };
    let mend = |sites| mended(task, anchors, sites);
    let mut layouts = vec![];
    if let Some(table) =
        table.as_ref().filter(|_| task.objective.instance().feasible().is_discrete())
    {
        let best = exhaust(task, table, k, clock).into_par_iter().filter(|_| !clock.is_over());
        layouts = best.map(|sites| task.measure(mend(sites))).collect::<Result<_, _>>()?;
        layouts.sort_by(|a, b| a.mean.total_cmp(&b.mean));
    }
    if layouts.is_empty() {
        let starts = table.map_or(vec![spread.to_vec()], |table| swapped(&table, k, seed, clock));
        layouts.extend(starts.into_iter().map(|s| Layout { sites: mend(s), mean: f64::INFINITY }));
    }
    // With much demand, all rounds but the last take samples of it.
    let (instance, last) = (task.objective.instance(), ROUNDS.len() - 1);
    let (demand, count) = (&instance.domain().demand, (500 * (k + task.fixed.len())).max(4000));
    let mut first = 0;
    if demand.pieces().len() > 2 * count && !clock.is_over() {
        let point =
            |own: &Sample<usize>| (&demand.groups[own.label].trapezoids[..], own.point, own.mass);
        let points: Vec<_> = demand_samples(instance, count).iter().map(point).collect();
        let rough = task.objective.on_points(&points, |rough| {
            (0..last).try_fold(layouts.clone(), |all, round| race((task, rough), all, round, clock))
        });
        if let Some(best) = rough.transpose()? {
            layouts = best.into_iter().map(|own| Layout { mean: f64::INFINITY, ..own }).collect();
            first = last;
        }
    }
    for round in first..=last {
        layouts = race((task, &task.objective), layouts, round, clock)?;
        if layouts[0].mean.is_finite() {
            clock.report(layouts[0].mean * task.objective.gauge().unit, 0.0, 0);
        }
    }
    polish(task, layouts.swap_remove(0), clock)
}

/// One round of descent for the first layouts. Gives those that go on, the best first.
fn race(
    (task, objective): (&Task, &Objective),
    mut layouts: Vec<Layout>,
    round: usize,
    clock: &Clock,
) -> Result<Vec<Layout>, MapError> {
    let (count, steps, behind) = ROUNDS[round];
    let cost =
        task.cost_over(objective.instance().domain().demand.pieces().len(), layouts[0].sites.len());
    // A very large problem affords fewer.
    layouts.truncate(if clock.is_over() { 1 } else { (count * 20_000 / cost).clamp(2, count) });
    let (boldness, tolerance) =
        (0.5 / (1 + round * round / 2) as f64, behind / 100.0 + tolerance(cost));
    let effort = Effort { steps, boldness, tolerance };
    let better = layouts
        .par_iter()
        .with_max_len(1)
        .map(|own| descend((task, objective), own, effort, clock));
    layouts = better.collect::<Result<_, _>>()?;
    layouts.sort_by(|a, b| a.mean.total_cmp(&b.mean));
    layouts.dedup_by(|next, kept| next.mean - kept.mean <= 1e-7 * kept.mean);
    let worst = layouts[0].mean * (1.0 + behind);
    layouts.retain(|layout| cost <= CHEAP || layout.mean <= worst);
    Ok(layouts)
}

/// The share of the mean that is not worth more steps, where each costs so much.
fn tolerance(cost: usize) -> f64 {
    if cost <= CHEAP { 0.0 } else { (3e-11 * cost as f64).min(1e-5) }
}

/// Descends until fresh starts, bold and cautious, gain nothing.
pub(crate) fn polish(task: &Task, mut layout: Layout, clock: &Clock) -> Result<Layout, MapError> {
    let tolerance = tolerance(task.cost(layout.sites.len()));
    for _ in 0..20 {
        let effort = |boldness| Effort { steps: 120, boldness, tolerance };
        let run = |boldness| descend((task, &task.objective), &layout, effort(boldness), clock);
        let (bold, cautious) = rayon::join(|| run(0.3), || run(0.003));
        let (bold, cautious, before) = (bold?, cautious?, layout.mean);
        layout = if bold.mean < cautious.mean { bold } else { cautious };
        if layout.mean >= before * (1.0 - 1e-7 - 10.0 * tolerance) || clock.is_over() {
            break;
        }
    }
    let is_discrete = task.objective.instance().feasible().is_discrete();
    if is_discrete { exchange(task, layout, clock) } else { Ok(layout) }
}

/// The sampled problem; `None` if the clock says stop first.
fn tabled(
    task: &Task,
    k: usize,
    anchors: &[Site],
    clock: &Clock,
) -> Result<Option<Table>, MapError> {
    if clock.is_over() {
        return Ok(None);
    }
    // Fixed sites make the service areas as small as new ones do.
    let (instance, areas) = (task.objective.instance(), k + task.fixed.len());
    let samples = (100 * areas).clamp(1200, 4000);
    // A row takes the samples and a map, so finer demand must not thin the rows out: descent cannot
    // make up for a hamlet, a road or a candidate that has none. A straight Euclidean row has no map.
    let is_round = task.objective.gauge().is_round;
    let cost = if is_round { samples } else { task.cost(k).min(task.cost_over(samples, k)) };
    let count = (40 * areas).clamp(500, 2500).min(40_000_000 / cost).max(4 * k).max(50);
    let mut sites = candidates(instance, count);
    let lacking: Vec<Site> = anchors.iter().filter(|a| !sites.contains(a)).copied().collect();
    sites.extend(lacking);
    Table::new(task, samples, sites, clock)
}

/// Different local optima of the sampled problem, the best first.
fn swapped(table: &Table, k: usize, seed: u64, clock: &Clock) -> Vec<Vec<Site>> {
    let chain = |restart: u64| {
        let mut random =
            Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(restart));
        let mut best = Choice::seeded(table, k, &mut random);
        best.descend(&mut random, clock);
        let mut found = vec![(best.cost(), best.chosen.clone())];
        for _ in (0..SHAKES).take_while(|_| !clock.is_over()) {
            let mut other = best.clone();
            other.shake(&mut random);
            other.descend(&mut random, clock);
            found.push((other.cost(), other.chosen.clone()));
            if other.cost() < best.cost() {
                best = other;
            }
        }
        // One restart's optima are much alike, so each gets few places.
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.dedup_by(|next, kept| next.0 == kept.0);
        found.truncate(3);
        found
    };
    let mut found: Vec<(f64, Vec<usize>)> = (0..RESTARTS)
        .into_par_iter()
        .filter(|&restart| restart == 0 || !clock.is_over())
        .flat_map_iter(chain)
        .collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.dedup_by(|next, kept| next.0 == kept.0);
    found
        .into_iter()
        .map(|(_, chosen)| chosen.into_iter().map(|index| table.candidates[index]).collect())
        .collect()
}
