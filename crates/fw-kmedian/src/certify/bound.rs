//! The bound for a tuple of site boxes: the integral of the least of their distance bounds.
//!
//! With the least taken inside the integral, the bound is concave in the tuple of sites, so it is
//! least at a tuple of corners. The least of separate bounds would be no bound.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::number::{Linear, dot};
use fw_solve::driver::Clock;

use super::demand::{SplitDemand, clip};
use super::distance_bound::{DistanceBound, Term};

/// The most tuples of corners for one cell, and in all. Beyond these, the bound is only weaker.
const IN_A_CELL: usize = 256;
const IN_ALL: usize = 20_000;

/// The integrals over the cells that the same sites contest, for each tuple of their corners.
struct Contest {
    sites: Vec<usize>,
    integrals: Vec<f64>,
}

struct Overlay<'a> {
    demand: &'a SplitDemand,
    clock: &'a Clock<'a>,
    distances: &'a [&'a DistanceBound],
    /// The integrals of each site's length and slope where it alone can be nearest.
    own: Vec<[f64; 3]>,
    contests: Vec<Contest>,
    /// The sites with their terms on the present cell.
    terms: Vec<(usize, Term)>,
    rivals: Vec<(usize, Term)>,
    spare: Vec<Convex>,
}

/// The integral's least value over the tuples of corners, and its average. `None` once the clock is
/// over.
pub(super) fn bound(
    demand: &SplitDemand,
    distances: &[&DistanceBound],
    clock: &Clock,
) -> Option<[f64; 2]> {
    let (contests, terms, rivals, spare) = Default::default();
    let mut overlay = Overlay {
        demand,
        clock,
        distances,
        own: vec![[0.0; 3]; distances.len()],
        contests,
        terms,
        rivals,
        spare,
    };
    let mut sites = vec![];
    for (group, shape) in demand.shapes.iter().enumerate() {
        let range = |site: usize| distances[site].leaves[group].range;
        let Some(best) = (0..distances.len()).min_by(|&a, &b| range(a)[1].total_cmp(&range(b)[1]))
        else {
            continue;
        };
        sites.clear();
        sites.push(best);
        sites.extend(
            (0..distances.len()).filter(|&site| site != best && range(site)[0] < range(best)[1]),
        );
        match sites[..] {
            [only] => overlay.add(only, distances[only].leaves[group].totals),
            _ => overlay.divide(group, shape, &sites),
        }
    }
    for (index, &(_, at, weight)) in demand.points.iter().enumerate() {
        overlay.terms = distances
            .iter()
            .enumerate()
            .map(|(site, distance)| (site, distance.points[index]))
            .collect();
        let least = |lengths: &[Linear<f64>]| {
            weight
                * lengths.iter().map(|length| length.at(&at.into())).fold(f64::INFINITY, f64::min)
        };
        overlay.settle(&Convex::new([at]), weight, least);
    }
    (!clock.is_over()).then(|| overlay.extremes())
}

impl Overlay<'_> {
    fn add(&mut self, site: usize, totals: [f64; 3]) {
        self.own[site].iter_mut().zip(totals).for_each(|(sum, total)| *sum += total);
    }

    /// Cuts a cell by the pieces of each site that may be nearest somewhere in it.
    fn divide(&mut self, group: usize, cell: &Convex, sites: &[usize]) {
        let Some((&site, rest)) = sites.split_first() else { return self.integrate(group, cell) };
        // In a fine norm one overlay can take seconds.
        if self.terms.len() < 2 && self.clock.is_over() {
            return;
        }
        let (distance, bounds) = (self.distances[site], cell.bounds());
        let most = |(_, term): &(usize, Term)| {
            cell.corners()
                .iter()
                .map(|&corner| term.length.at(&corner.into()))
                .fold(f64::NEG_INFINITY, f64::max)
                + term.swing[1]
        };
        if self.terms.iter().any(|term| most(term) <= distance.leaves[group].range[0]) {
            return self.divide(group, cell, rest);
        }
        let mut part = self.spare.pop().unwrap_or_default();
        for piece in distance.pieces[distance.leaves[group].pieces.clone()]
            .iter()
            .filter(|piece| piece.bounds.meets(bounds))
        {
            part.reset(cell.corners().iter().copied());
            part.clip_to(piece.bounds);
            clip(&mut part, distance.sides[piece.sides.clone()].iter().copied());
            if part.corners().len() > 2 {
                self.terms.push((site, piece.term));
                self.divide(group, &part, rest);
                self.terms.pop();
            }
        }
        self.spare.push(part);
    }

    fn integrate(&mut self, group: usize, cell: &Convex) {
        let (demand, [mut part, mut scratch]) =
            (self.demand, [(); 2].map(|()| self.spare.pop().unwrap_or_default()));
        let whole = demand.moments(group, cell, &mut scratch);
        // The first length everywhere, and what each other one saves where it is least.
        self.settle(cell, whole.mass, |lengths| {
            let saving = |own: usize| {
                part.reset(cell.corners().iter().copied());
                for (other, length) in lengths.iter().enumerate().filter(|other| other.0 != own) {
                    let lead = length.minus(&lengths[own]);
                    if lead.is_level() && lead.constant == 0.0 && other < own {
                        return 0.0;
                    }
                    part.clip(HalfPlane {
                        origin: Default::default(),
                        value: lead.constant,
                        normal: lead.normal,
                    });
                }
                demand
                    .moments(group, &part, &mut scratch)
                    .integral(&lengths[own].minus(&lengths[0]))
            };
            whole.integral(&lengths[0]) + (1..lengths.len()).map(saving).sum::<f64>()
        });
        self.spare.extend([part, scratch]);
    }

    /// Adds a cell on which every term is linear. `least` integrates the least of some lengths.
    fn settle(&mut self, cell: &Convex, mass: f64, mut least: impl FnMut(&[Linear<f64>]) -> f64) {
        let beats = |a: &Term, b: &Term| {
            let lead = b.length.minus(&a.length);
            cell.corners()
                .iter()
                .all(|&corner| lead.at(&corner.into()) + b.swing[0] - a.swing[1] >= 0.0)
        };
        self.rivals.clear();
        for &(site, term) in &self.terms {
            if !self.rivals.iter().any(|rival| beats(&rival.1, &term)) {
                self.rivals.retain(|rival| !beats(&term, &rival.1));
                self.rivals.push((site, term));
            }
        }
        if let [(site, Term { length, slope: [x, y], .. })] = self.rivals[..] {
            return self.add(site, [least(&[length]), mass * x, mass * y]);
        }
        self.rivals.sort_by_key(|rival| rival.0);
        let (distances, rivals) = (self.distances, &self.rivals);
        let moved =
            |term: &Term, by: f64| Linear { constant: term.length.constant + by, ..term.length };
        let mut lengths: Vec<_> =
            rivals.iter().map(|(_, term)| moved(term, term.swing[0])).collect();
        let count = rivals
            .iter()
            .fold(1, |count: usize, rival| count.saturating_mul(distances[rival.0].moves.len()));
        if count > IN_A_CELL {
            return self.add(0, [least(&lengths), 0.0, 0.0]);
        }
        let sites = || rivals.iter().map(|rival| rival.0);
        let index = self
            .contests
            .iter()
            .position(|contest| sites().eq(contest.sites.iter().copied()))
            .unwrap_or_else(|| {
                self.contests
                    .push(Contest { sites: sites().collect(), integrals: vec![0.0; count] });
                self.contests.len() - 1
            });
        for (mut tuple, integral) in self.contests[index].integrals.iter_mut().enumerate() {
            for (length, (site, term)) in lengths.iter_mut().zip(rivals) {
                let moves = &distances[*site].moves;
                *length = moved(term, -dot(&term.slope, &moves[tuple % moves.len()]));
                tuple /= moves.len();
            }
            *integral += least(&lengths);
        }
    }

    fn extremes(mut self) -> [f64; 2] {
        let distances = self.distances;
        for (site, [length, x, y]) in self.own.into_iter().enumerate() {
            let integrals =
                distances[site].moves.iter().map(|change| length - dot(&[x, y], change)).collect();
            self.contests.push(Contest { sites: vec![site], integrals });
        }
        let average = self
            .contests
            .iter()
            .map(|c| c.integrals.iter().sum::<f64>() / c.integrals.len() as f64)
            .sum();
        let count = distances
            .iter()
            .fold(1, |count: usize, distance| count.saturating_mul(distance.moves.len()));
        if count > IN_ALL {
            return [
                self.contests
                    .iter()
                    .map(|c| c.integrals.iter().copied().fold(f64::INFINITY, f64::min))
                    .sum(),
                average,
            ];
        }
        let mut corners = vec![0; distances.len()];
        let totals = (0..count).map(|mut tuple| {
            for (corner, distance) in corners.iter_mut().zip(distances) {
                (*corner, tuple) = (tuple % distance.moves.len(), tuple / distance.moves.len());
            }
            let index = |sites: &[usize]| {
                sites
                    .iter()
                    .rev()
                    .fold(0, |index, &site| index * distances[site].moves.len() + corners[site])
            };
            self.contests.iter().map(|contest| contest.integrals[index(&contest.sites)]).sum()
        });
        [totals.fold(f64::INFINITY, f64::min), average]
    }
}
