//! What only a finite set of candidates allows: trying every choice, and swaps by the true mean.

use std::collections::HashSet;

use fw_solve::MapError;
use fw_solve::driver::Clock;
use fw_solve::parts::Site;
use rayon::prelude::*;

use super::mend::place;
use super::table::Table;
use crate::task::{Layout, Task};

/// The most choices that are all tried, and the most distances that this may read.
const MOST_CHOICES: f64 = 2e5;
const MOST_READ: f64 = 3e8;
/// What the true means of one pass may [cost](Task::cost), and the most that one site gets.
const BUDGET: usize = 2_000_000;
const MOST_TRIED: usize = 256;
/// However dear they are, a pass may take so many.
const LEAST_MEANS: usize = 32;
const PASSES: usize = 20;

/// The best of all choices of k candidates by the table, the best first. Nothing if
/// there are too many choices.
pub(super) fn exhaust(task: &Task, table: &Table, k: usize, clock: &Clock) -> Vec<Vec<Site>> {
    let count = table.candidates.len();
    // With those that are not yet complete, they are (count + 1) choose k.
    let choices: f64 = (0..k).map(|i| (count as f64 + 1.0 - i as f64) / (k - i) as f64).product();
    if k > count || choices > MOST_CHOICES.min(MOST_READ / table.masses.len() as f64) {
        return vec![];
    }
    let keep = (BUDGET / task.cost(k)).clamp(8, MOST_TRIED);
    let mut all = Exhaustion { table, clock, k, keep, chosen: vec![], found: vec![] };
    all.extend(&vec![f32::INFINITY; table.masses.len()]);
    all.trim();
    all.found
        .into_iter()
        .map(|found| found.1.iter().map(|&i| table.candidates[i]).collect())
        .collect()
}

struct Exhaustion<'a> {
    table: &'a Table,
    clock: &'a Clock<'a>,
    k: usize,
    keep: usize,
    chosen: Vec<usize>,
    found: Vec<(f64, Vec<usize>)>,
}

impl Exhaustion<'_> {
    /// Tries every way to go on from the chosen, which leave each sample so far from its `nearest`.
    fn extend(&mut self, nearest: &[f32]) {
        let Table { candidates, masses, .. } = self.table;
        if self.chosen.len() == self.k {
            let cost = nearest.iter().zip(masses).map(|(d, mass)| f64::from(d * mass)).sum();
            self.found.push((cost, self.chosen.clone()));
            return if self.found.len() >= 16 * self.keep {
                self.trim()
            };
        }
        let first = self.chosen.last().map_or(0, |last| last + 1);
        for next in first..=candidates.len() - (self.k - self.chosen.len()) {
            // The sides of a pinch are one candidate.
            let is_taken = self.chosen.iter().any(|&i| candidates[i].1 == candidates[next].1);
            if !is_taken && !self.clock.is_over() {
                let row = nearest.iter().zip(self.table.row(next));
                let nearer: Vec<f32> = row.map(|(a, b)| a.min(*b)).collect();
                self.chosen.push(next);
                self.extend(&nearer);
                self.chosen.pop();
            }
        }
    }

    fn trim(&mut self) {
        self.found.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.found.truncate(self.keep);
    }
}

/// Swaps each site for the best of the free candidates near it, while the true mean falls.
pub(super) fn exchange(task: &Task, mut layout: Layout, clock: &Clock) -> Result<Layout, MapError> {
    let (feasible, k) = (task.objective.instance().feasible(), layout.sites.len());
    let tried = (BUDGET / task.cost(k)).max(LEAST_MEANS) / k;
    for _ in (0..PASSES).take_while(|_| tried > 0) {
        let before = layout.mean;
        for index in (0..k).take_while(|_| !clock.is_over()) {
            let (own, at) = layout.sites[index];
            let mut taken: HashSet<_> = layout.sites.iter().map(|site| place(site.1)).collect();
            taken.remove(&place(at));
            let near = feasible.nearest_first(at).map(|piece| (piece, feasible.extent(piece).min));
            let free = near.filter(|site| site.0 != own && !taken.contains(&place(site.1)));
            let free: Vec<Site> = free.take(tried.min(MOST_TRIED)).collect();
            let swapped = free.into_par_iter().filter(|_| !clock.is_over()).map(|site| {
                let mut sites = layout.sites.clone();
                sites[index] = site;
                task.measure(sites)
            });
            let swapped: Vec<Layout> = swapped.collect::<Result<_, _>>()?;
            layout = swapped.into_iter().fold(layout, |a, b| if b.mean < a.mean { b } else { a });
        }
        if layout.mean >= before {
            break;
        }
    }
    Ok(layout)
}
