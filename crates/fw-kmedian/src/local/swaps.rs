//! Chooses among candidates by swapping one for another, for as long as that gains.
//!
//! With each sample's nearest and second nearest site known, one pass over the samples prices a
//! candidate against every site that it could replace.

use fastrand::Rng;
use fw_geom::count::count;
use fw_solve::driver::Clock;

use super::table::Table;

/// Beyond every distance in a table.
const FAR: f32 = 2.0;
/// Samples are tested this many at a time, and most runs are too far from a candidate to count.
const RUN: usize = 16;

#[derive(Clone)]
pub(super) struct Choice<'a> {
    table: &'a Table,
    pub(super) chosen: Vec<usize>,
    /// For each sample, its two nearest places in `chosen`, and their distances.
    places: Vec<[u32; 2]>,
    nearest: Vec<f32>,
    second: Vec<f32>,
    /// What it costs to take each site away.
    losses: Vec<f32>,
    /// For each run, the place that is nearest to all of it, if one is.
    owners: Vec<Option<u32>>,
}

impl<'a> Choice<'a> {
    /// Each site in turn is the best of a few candidates drawn at random.
    pub(super) fn seeded(table: &'a Table, k: usize, random: &mut Rng) -> Self {
        let samples = table.masses.len();
        let (mut nearest, mut chosen) = (vec![FAR; samples], vec![]);
        for _ in 0..k {
            let cost = |candidate: usize| -> f32 {
                table
                    .row(candidate)
                    .iter()
                    .zip(&nearest)
                    .zip(&table.masses)
                    .map(|((a, b), mass)| mass * a.min(*b))
                    .sum()
            };
            let drawn = (0..4)
                .map(|_| random.u32(..table.candidates.len() as u32) as usize)
                .map(|c| (c, cost(c)));
            let best = drawn.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
            nearest
                .iter_mut()
                .zip(table.row(best))
                .for_each(|(nearest, distance)| *nearest = nearest.min(*distance));
            chosen.push(best);
        }
        let mut choice = Self {
            table,
            chosen,
            places: vec![[0; 2]; samples],
            nearest,
            second: vec![FAR; samples],
            losses: vec![0.0; k],
            owners: vec![],
        };
        (0..samples).for_each(|sample| choice.rank(sample));
        choice.price();
        choice
    }

    pub(super) fn cost(&self) -> f64 {
        self.nearest
            .iter()
            .zip(&self.table.masses)
            .map(|(distance, mass)| f64::from(distance * mass))
            .sum()
    }

    fn offer(&mut self, sample: usize, place: usize) {
        count(1);
        let (distance, [first, _]) =
            (self.table.row(self.chosen[place])[sample], self.places[sample]);
        if distance < self.nearest[sample] {
            self.second[sample] = std::mem::replace(&mut self.nearest[sample], distance);
            self.places[sample] = [place as u32, first];
        } else if distance < self.second[sample] {
            (self.second[sample], self.places[sample][1]) = (distance, place as u32);
        }
    }

    fn rank(&mut self, sample: usize) {
        (self.nearest[sample], self.second[sample]) = (FAR, FAR);
        (0..self.chosen.len()).for_each(|place| self.offer(sample, place));
    }

    fn price(&mut self) {
        self.losses.fill(0.0);
        for (sample, mass) in self.table.masses.iter().enumerate() {
            self.losses[self.places[sample][0] as usize] +=
                mass * (self.second[sample] - self.nearest[sample]);
        }
        let owner = |run: &[[u32; 2]]| run.iter().all(|own| own[0] == run[0][0]).then(|| run[0][0]);
        self.owners.clear();
        self.owners.extend(self.places.chunks(RUN).map(owner));
    }

    fn replace(&mut self, place: usize, candidate: usize) {
        self.chosen[place] = candidate;
        for sample in 0..self.places.len() {
            if self.places[sample].contains(&(place as u32)) {
                self.rank(sample)
            } else {
                self.offer(sample, place)
            }
        }
        self.price();
    }

    /// Moves a few sites at random, to get out of a local optimum.
    pub(super) fn shake(&mut self, random: &mut Rng) {
        for _ in 0..random.u32(1..=3) {
            let [place, candidate] = [self.chosen.len(), self.table.candidates.len()]
                .map(|len| random.u32(..len as u32) as usize);
            self.replace(place, candidate);
        }
    }

    /// What a candidate changes whichever site goes for it, and in `changes` what each adds to that.
    fn appraise(&self, candidate: usize, changes: &mut [f32]) -> f32 {
        count(self.second.len() / RUN + changes.len());
        changes.copy_from_slice(&self.losses);
        let rows = [self.table.row(candidate), &self.second, &self.nearest, &self.table.masses];
        let [(row, _), (second, _), (nearest, _), (masses, _)] =
            rows.map(<[f32]>::as_chunks::<RUN>);
        // Each place in a run has its own sum, which lets vector instructions take a whole run.
        let mut shared = [0.0; RUN];
        for (run, (row, second)) in row.iter().zip(second).enumerate() {
            if !row.iter().zip(second).fold(false, |any, (a, b)| any | (a < b)) {
                continue;
            }
            count(RUN);
            let (nearest, masses, mut own) = (&nearest[run], &masses[run], [0.0; RUN]);
            for i in 0..RUN {
                let [gain, change] = effects(row[i], nearest[i], second[i]);
                shared[i] += masses[i] * gain;
                own[i] = masses[i] * change;
            }
            match self.owners[run] {
                Some(place) => changes[place as usize] += total(own),
                None => own
                    .iter()
                    .zip(&self.places[run * RUN..])
                    .for_each(|(own, at)| changes[at[0] as usize] += own),
            }
        }
        for sample in row.len() * RUN..self.second.len() {
            let [gain, change] =
                effects(rows[0][sample], self.nearest[sample], self.second[sample]);
            shared[0] += self.table.masses[sample] * gain;
            changes[self.places[sample][0] as usize] += self.table.masses[sample] * change;
        }
        total(shared)
    }

    /// Swaps until no candidate gains, or the clock says stop.
    pub(super) fn descend(&mut self, random: &mut Rng, clock: &Clock) {
        let mut order: Vec<usize> = (0..self.table.candidates.len()).collect();
        (1..order.len()).for_each(|i| order.swap(i, random.u32(..=i as u32) as usize));
        let (mut changes, mut idle, mut cost) = (self.losses.clone(), 0, self.cost());
        for (step, &candidate) in order.iter().cycle().enumerate().take(50 * order.len()) {
            if idle == order.len() || (step % 256 == 0 && clock.is_over()) {
                break;
            }
            let shared = self.appraise(candidate, &mut changes);
            idle += 1;
            let best = changes.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1));
            if let Some((place, _)) = best.filter(|best| f64::from(best.1 + shared) < -1e-5 * cost)
            {
                let old = self.chosen[place];
                self.replace(place, candidate);
                // The price is in single precision, and may have promised what is not there.
                match self.cost() {
                    new if new < cost => (cost, idle) = (new, 0),
                    _ => self.replace(place, old),
                }
            }
        }
    }
}

/// What a candidate at some distance changes for a sample, and what more if its nearest site goes.
#[inline(always)]
fn effects(distance: f32, nearest: f32, second: f32) -> [f32; 2] {
    // These compile to one instruction each, where `f32::min` takes several for the sake of NaN.
    let (least, most) = if distance < nearest { (distance, nearest) } else { (nearest, distance) };
    [least - nearest, if most < second { most - second } else { 0.0 }]
}

#[inline(always)]
fn total(run: [f32; RUN]) -> f32 {
    let quarter = |i: usize| (run[i] + run[i + 4]) + (run[i + 8] + run[i + 12]);
    (quarter(0) + quarter(1)) + (quarter(2) + quarter(3))
}
