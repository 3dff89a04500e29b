//! Integrates waves that all go one way, lane by lane, over a folded corridor or over one member.
//!
//! Such a distance is its lowest term, continued, plus ±2·max(t − c, 0) for each crease c where the
//! slope in a lane turns between −1 and 1. That integrates to twice the moment above c.

use fw_geom::decomposition::Heading;

use super::lanes::{Lanes, MOST_CREASES, MOST_TERMS, upwards};
use super::local::Front;
use super::wave::Outset;
use crate::length::Ticks;

/// Creases that are nearer than this share of a path's length could be in either order.
const APART: f64 = 1e-10;

/// Demand, of which each point has a height in each lane and a shared distance φ.
pub(super) struct Spread<'a, F, const N: usize> {
    pub(super) lanes: &'a Lanes<N>,
    pub(super) heading: Heading,
    /// From here on, creases only part further.
    pub(super) x: f64,
    pub(super) mass: f64,
    /// The integral of φ.
    pub(super) shared: f64,
    /// The integrals of the heights.
    pub(super) firsts: [f64; N],
    pub(super) spans: &'a [[Ticks; 2]; N],
    /// The mass above a height in a lane, and the integral of the excess.
    pub(super) above: F,
}

/// A mass, the integral of the distance, and the two parts of its gradient as the site moves.
pub(super) type Terms = [f64; 4];

/// One linear term of a front.
#[derive(Clone, Copy, PartialEq)]
struct Stretch {
    constant: Ticks,
    /// In the fan.
    place: usize,
    outset: Outset,
}

impl<F: Fn(usize, Ticks) -> [f64; 2], const N: usize> Spread<'_, F, N> {
    /// Integrates φ plus the greatest of some fields, unless they are too tangled. There is at least
    /// one front, and all are of one site.
    #[inline]
    pub(super) fn integrate(&self, fronts: &[Front<Ticks, N>]) -> Option<Terms> {
        if fronts.windows(2).all(|pair| pair[0].field != pair[1].field) {
            self.convex(fronts)
        } else {
            (N == 1 && 2 * fronts.len() <= MOST_CREASES).then(|| self.along_one_lane(fronts))
        }
    }

    /// The greatest of some waves is the greatest term at each place.
    #[inline]
    fn convex(&self, fronts: &[Front<Ticks, N>]) -> Option<Terms> {
        let mut terms =
            [Stretch { constant: Ticks::MIN, place: 0, outset: Outset::default() }; MOST_TERMS];
        for Front { wave, .. } in fronts {
            for (place, constant) in wave.terms(self.heading).enumerate() {
                if constant > terms[place].constant {
                    terms[place] = Stretch { constant, place, outset: wave.outset };
                }
            }
        }
        let lanes = upwards::<N>(self.heading);
        let crease = |place: usize| (terms[place].constant - terms[place + 1].constant) >> 1;
        let (mut first, mut last) = (0, N);
        while first < N && crease(first) <= self.spans[lanes[first]][0] {
            first += 1;
        }
        while first < last && crease(last - 1) >= self.spans[lanes[last - 1]][1] {
            last -= 1;
        }
        if fronts.len() > 1 {
            // Else a term could be hidden, or demand on two creases could count with a mix of pulls.
            let level = |place: usize| self.lanes.level(lanes[place], crease(place), self.x);
            let margin = APART * self.lanes.scale.real(Ticks::MAX >> 3);
            if (first + 1..last).any(|place| level(place) <= level(place - 1) + margin) {
                return None;
            }
        }
        let mut sums = self.linear(terms[first]);
        for place in first..last {
            self.turn(&mut sums, (lanes[place], crease(place)), [terms[place], terms[place + 1]]);
        }
        Some(sums)
    }

    /// With one lane, the distance is linear between the heights at which two terms cross.
    fn along_one_lane(&self, fronts: &[Front<Ticks, N>]) -> Terms {
        let ([mut from, end], mut last) = (self.spans[0], None::<(Stretch, Terms)>);
        let constants = |front: &Front<Ticks, N>| {
            [front.wave.base + front.wave.apexes[0], front.wave.base - front.wave.apexes[0]]
        };
        loop {
            // Its value at `from`, and of two that tie there, the one that rises is the higher.
            let height = |own: &Stretch| {
                (own.constant + if own.place == 1 { from } else { -from }, own.place)
            };
            let stretch = |front: &Front<Ticks, N>| {
                let place = usize::from(front.wave.apexes[0] <= from);
                Stretch { constant: constants(front)[place], place, outset: front.wave.outset }
            };
            let fields = fronts.chunk_by(|a, b| a.field == b.field);
            let least = fields.filter_map(|field| field.iter().map(stretch).min_by_key(height));
            let Some(own) = least.max_by_key(height) else { return [0.0; 4] };
            let (before, sums) = last.get_or_insert_with(|| (own, self.linear(own)));
            if *before != own {
                self.turn(sums, (0, from), [*before, own]);
                *before = own;
            }
            // Parallel terms never cross, so only one of the other slope can take over.
            let crossings = fronts.iter().map(|front| match own.place {
                0 => (own.constant - constants(front)[1] + 1) >> 1,
                _ => (constants(front)[0] - own.constant + 1) >> 1,
            });
            match crossings.filter(|&height| from < height && height < end).min() {
                Some(next) => from = next,
                None => return *sums,
            }
        }
    }

    /// The sums if one term held everywhere.
    #[inline]
    fn linear(&self, Stretch { constant, place, outset }: Stretch) -> Terms {
        let lanes = upwards::<N>(self.heading).into_iter().enumerate();
        let heights =
            lanes.map(|(k, lane)| if k < place { self.firsts[lane] } else { -self.firsts[lane] });
        let cost = self.lanes.scale.real(constant) * self.mass + self.shared + heights.sum::<f64>();
        let [x, y] = outset.pull(self.lanes, self.heading, place);
        [self.mass, cost, x * self.mass, y * self.mass]
    }

    /// Lets another term take over above a height in a lane.
    #[inline]
    fn turn(&self, sums: &mut Terms, (lane, height): (usize, Ticks), terms: [Stretch; 2]) {
        let [mass, moment] = (self.above)(lane, height);
        let pull = |own: Stretch| own.outset.pull(self.lanes, self.heading, own.place);
        let (before, after) = (pull(terms[0]), pull(terms[1]));
        sums[1] += 2.0 * moment * (terms[1].place as f64 - terms[0].place as f64);
        sums[2] += mass * (after[0] - before[0]);
        sums[3] += mass * (after[1] - before[1]);
    }
}
