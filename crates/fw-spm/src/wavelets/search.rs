//! Dijkstra's algorithm over wavelets, from door to door.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fw_geom::Norm;
use fw_geom::count::count;
use fw_geom::decomposition::{DoorId, Heading, TrapezoidId};
use fw_geom::number::{Amount, Scalar, dot};

use super::door::{ArrivalId, Stretch, merge};
use super::field::{Departure, Term, Wavelet, WaveletField, WaveletSource};
use crate::graph::DoorGraph;
use crate::searches::note_search;

/// Which paths a search follows.
pub(crate) enum Turns<R> {
    Any,
    /// Only those that never turn back in x. These bends start wavelets too.
    None(Vec<Bend<R>>),
}

/// A vertex on a trapezoid's wall, whose distance is known.
pub(crate) struct Bend<R> {
    pub(super) trapezoid: TrapezoidId,
    /// Away from the wall.
    pub(super) heading: Heading,
    pub(super) at: [R; 2],
    pub(super) distance: R,
    pub(super) departure: Departure,
}

/// A wavelet at a door, with the places in its fan that reach the door.
#[derive(Clone, Copy)]
struct Arrival {
    wavelet: Wavelet,
    door: DoorId,
    reach: [u32; 2],
}

#[derive(Clone)]
enum Envelope {
    Empty,
    /// Most doors see one arrival, which needs no stretches.
    Only(ArrivalId),
    Stretches(Range<u32>),
}

struct Search<'a, R, S> {
    graph: &'a DoorGraph<'a>,
    doors: &'a [[S; 3]],
    norm: &'a Norm<S>,
    field: WaveletField<R>,
    arrivals: Vec<Arrival>,
    /// By the least value on the door.
    queue: BinaryHeap<Reverse<(i64, ArrivalId)>>,
    /// Many sources in a row would each improve every door after them. So their wavelets first sweep
    /// west and east, door by door, and only what is left at a door goes on.
    sweep: BinaryHeap<Reverse<(Heading, i64, DoorId, ArrivalId)>>,
    is_sweeping: bool,
    /// Two for each door. The second is for eastward wavelets where the headings are kept apart.
    envelopes: Vec<Envelope>,
    is_parted: Vec<bool>,
    stretches: Vec<Stretch<R, S>>,
    scratch: Vec<Stretch<R, S>>,
    tolerance: R,
}

/// The distance from the nearest source, everywhere in their parts of the door graph.
pub(crate) fn search<R: Amount<S>, S: Scalar>(
    graph: &DoorGraph,
    doors: &[[S; 3]],
    norm: &Norm<S>,
    sources: Vec<WaveletSource<R>>,
    turns: Turns<R>,
) -> WaveletField<R> {
    note_search();
    debug_assert_eq!(doors.len(), graph.decomposition().doors().len());
    let (decomposition, may_turn) = (graph.decomposition(), matches!(turns, Turns::Any));
    let is_sweeping = sources.len() > 2 || !may_turn;
    let mut search = Search {
        graph,
        doors,
        norm,
        field: WaveletField::open(sources),
        arrivals: Vec::with_capacity(2 * doors.len()),
        queue: BinaryHeap::new(),
        sweep: BinaryHeap::new(),
        is_sweeping,
        envelopes: vec![Envelope::Empty; 2 * doors.len()],
        is_parted: vec![!may_turn; doors.len()],
        stretches: vec![],
        scratch: vec![],
        tolerance: R::fixed(S::of(if S::EXACT { 0.0 } else { graph.noise() })),
    };
    search.field.terms.reserve(2 * doors.len() * norm.fan());
    for index in
        0..search.field.sources.partition_point(|source| source.trapezoid != TrapezoidId::NONE)
    {
        let source = &search.field.sources[index];
        let (trapezoid, is_point) = (source.trapezoid, source.is_point());
        for (door, heading) in decomposition.trapezoid(trapezoid).exits() {
            // What leaves a slope is not its value at the door, so it cannot stop what comes in.
            search.is_parted[door] |= !is_point;
            search.send(WaveletField::<R>::sent(norm.fan(), index, heading), door);
        }
    }
    let mut entering = Vec::with_capacity(2 * doors.len());
    if let Turns::None(bends) = turns {
        for Bend { trapezoid, heading, at, distance, departure } in bends {
            let wavelet = search.apex(heading, &at, Term { value: distance, departure });
            entering.push((trapezoid, wavelet));
            decomposition
                .trapezoid(trapezoid)
                .doors(heading)
                .for_each(|door| search.send(wavelet, door));
        }
    }
    search.sweep(may_turn);
    while let Some(Reverse((_, index))) = search.queue.pop() {
        if search.keep(index) {
            search.cross(search.arrivals[index], may_turn);
        }
    }
    search.gather(&mut entering);
    search.field.close(decomposition.trapezoids().len(), &entering);
    search.field
}

impl<R: Amount<S>, S: Scalar> Search<'_, R, S> {
    fn ends(&self, door: DoorId) -> [[R; 2]; 2] {
        let [x, low, high] = &self.doors[door];
        [low, high].map(|y| [R::fixed(x.clone()), R::fixed(y.clone())])
    }

    /// The term of a path that has come to a point and goes on in a sector.
    #[inline]
    fn onward(&self, heading: Heading, index: usize, at: &[R; 2], so_far: &Term<R>) -> Term<R> {
        let value = so_far.value.clone() - dot(self.norm.normal(heading, index), at);
        Term { value, departure: so_far.departure.bent() }
    }

    /// The wavelet that spreads from a point.
    fn apex(&mut self, heading: Heading, at: &[R; 2], so_far: Term<R>) -> Wavelet {
        let wavelet = self.field.next_wavelet(heading);
        for index in 0..self.norm.fan() {
            self.field.terms.push(self.onward(heading, index, at, &so_far));
        }
        wavelet
    }

    /// Queues what is left of a wavelet beyond a door.
    ///
    /// The places that are greatest somewhere on the door pass unchanged. Any other is best reached
    /// by a path that bends at the nearer end of the door.
    #[inline]
    fn send(&mut self, mut wavelet: Wavelet, door: DoorId) {
        let (ends, fan) = (self.ends(door), self.norm.fan());
        let [(first, low), (last, high)] =
            [0, 1].map(|end| self.field.highest(self.norm, wavelet, &ends[end]));
        let last = last.max(first);
        let index = ArrivalId::new(self.arrivals.len());
        if self.is_sweeping {
            self.sweep.push(Reverse((
                wavelet.heading,
                ordered(wavelet.heading.sign() * ends[0][0].estimate()),
                door,
                index,
            )));
        } else {
            let nearest =
                self.nearest(wavelet, door, [first, last], [low.estimate(), high.estimate()]);
            self.queue.push(Reverse((ordered(nearest), index)));
        }
        if first > 0 || last + 1 < fan {
            let clipped = self.field.next_wavelet(wavelet.heading);
            let old = std::mem::replace(&mut wavelet, clipped);
            let [low, high] = [(low, first), (high, last)].map(|(value, index)| Term {
                value,
                departure: self.field.terms[old.term(index)].departure,
            });
            for index in 0..fan {
                let term = match index {
                    _ if index < first => self.onward(wavelet.heading, index, &ends[0], &low),
                    _ if index > last => self.onward(wavelet.heading, index, &ends[1], &high),
                    _ => self.field.terms[old.term(index)].clone(),
                };
                self.field.terms.push(term);
            }
        }
        self.arrivals.push(Arrival { wavelet, door, reach: [first as u32, last as u32] });
    }

    /// About the wavelet's least value on a door: at an end, or where it turns from falling to rising.
    #[inline]
    fn nearest(
        &self,
        wavelet: Wavelet,
        door: DoorId,
        [first, last]: [usize; 2],
        ends: [f64; 2],
    ) -> f64 {
        let line = |index: usize| {
            let [x, y] = self.norm.normal(wavelet.heading, index).each_ref().map(S::estimate);
            let constant = self.field.terms[wavelet.term(index)].value.estimate();
            (constant + x * self.doors[door][0].estimate(), y)
        };
        let rises = |&index: &usize| self.norm.normal(wavelet.heading, index)[1] > S::of(0.0);
        match (first..=last).find(rises).filter(|&index| index > first) {
            Some(index) => {
                let [(a, falling), (b, rising)] = [index - 1, index].map(line);
                (a * rising - b * falling) / (rising - falling)
            }
            None => ends[0].min(ends[1]),
        }
    }

    /// Puts an arrival's stretches into `scratch`.
    fn unfold(&mut self, index: ArrivalId) {
        let Arrival { wavelet, door, reach } = self.arrivals[index];
        let [x, low, high] = &self.doors[door];
        self.scratch.clear();
        for place in reach[0]..=reach[1] {
            let length = self.field.leg(self.norm, wavelet, place as usize).length;
            let [across, slope] = length.normal;
            let base = length.constant + R::fixed(across * x.clone());
            let from = match self.scratch.last() {
                None => R::fixed(low.clone()),
                Some(last) if slope <= last.slope => continue,
                Some(last) => {
                    (last.base.clone() - base.clone())
                        * (S::of(1.0) / (slope.clone() - last.slope.clone()))
                }
            };
            if S::EXACT || self.scratch.is_empty() || from.estimate() < high.estimate() {
                self.scratch.push(Stretch { from, base, slope, arrival: index, place });
            }
        }
    }

    /// Where a door's envelope for a heading is kept.
    fn slot(&self, door: DoorId, heading: Heading) -> usize {
        2 * door.index() + usize::from(self.is_parted[door] && heading == Heading::East)
    }

    /// The highest wavelet below some arrivals. A slope's field need only be low enough, and the
    /// trapezoids along a slanted edge would otherwise each send a wavelet through all later doors.
    fn below_all(&mut self, arrivals: &[ArrivalId]) -> Wavelet {
        let wavelet = self.field.next_wavelet(self.arrivals[arrivals[0]].wavelet.heading);
        for place in 0..self.norm.fan() {
            let terms = arrivals
                .iter()
                .map(|&index| &self.field.terms[self.arrivals[index].wavelet.term(place)]);
            let least = terms
                .reduce(|least, term| if term.value.is_below(&least.value) { term } else { least });
            self.field.terms.extend(least.cloned());
        }
        wavelet
    }

    /// Takes the doors in order, westwards and then eastwards, so each has all its arrivals at once.
    fn sweep(&mut self, may_turn: bool) {
        let mut kept = vec![];
        while let Some(Reverse((heading, _, door, index))) = self.sweep.pop() {
            kept.push(index);
            if self.sweep.peek().is_some_and(|Reverse(next)| (next.0, next.2) == (heading, door)) {
                continue;
            }
            let (sources, before) =
                (&self.field.sources, self.graph.decomposition().beyond(door, heading.back()));
            let source = sources.get(sources.partition_point(|source| source.trapezoid < before));
            if kept.len() > 2
                && source.is_some_and(|source| source.trapezoid == before && !source.is_point())
            {
                let wavelet = self.below_all(&kept);
                kept.clear();
                self.send(wavelet, door);
                continue;
            }
            kept.retain(|&index| self.keep(index));
            if let Envelope::Stretches(range) = &self.envelopes[self.slot(door, heading)] {
                let stretches = &self.stretches[range.start as usize..range.end as usize];
                kept.retain(|&index| stretches.iter().any(|stretch| stretch.arrival == index));
            }
            kept.drain(..).for_each(|index| self.cross(self.arrivals[index], may_turn));
        }
        self.is_sweeping = false;
    }

    /// Adds an arrival to its door's envelope, unless it is nowhere below it.
    #[inline]
    fn keep(&mut self, index: ArrivalId) -> bool {
        count(1);
        let Arrival { wavelet, door, .. } = self.arrivals[index];
        let slot = self.slot(door, wavelet.heading);
        let old = match self.envelopes[slot].clone() {
            Envelope::Empty => {
                self.envelopes[slot] = Envelope::Only(index);
                return true;
            }
            Envelope::Only(only) => {
                self.unfold(only);
                let start = self.stretches.len() as u32;
                self.stretches.append(&mut self.scratch);
                start..self.stretches.len() as u32
            }
            Envelope::Stretches(range) => range,
        };
        self.unfold(index);
        let (start, high) = (self.stretches.len() as u32, R::fixed(self.doors[door][2].clone()));
        let range = old.start as usize..old.end as usize;
        let is_kept = merge(&mut self.stretches, range, &self.scratch, &high, &self.tolerance);
        let envelope = if is_kept { start..self.stretches.len() as u32 } else { old };
        self.envelopes[slot] = Envelope::Stretches(envelope);
        is_kept
    }

    /// Sends an arrival to the other doors of the trapezoid that it enters.
    #[inline]
    fn cross(&mut self, Arrival { wavelet, door, .. }: Arrival, may_turn: bool) {
        let (decomposition, back) = (self.graph.decomposition(), wavelet.heading.back());
        let trapezoid = decomposition.trapezoid(decomposition.beyond(door, wavelet.heading));
        trapezoid.doors(wavelet.heading).for_each(|exit| self.send(wavelet, exit));
        for exit in trapezoid.doors(back).filter(|&exit| may_turn && exit != door) {
            // The path runs along the wall to the nearer end of the other door.
            let [low, high] = self.ends(exit);
            let (at, place) = if exit > door { (low, self.norm.fan() - 1) } else { (high, 0) };
            let leg = self.field.leg(self.norm, wavelet, place);
            let turned =
                self.apex(back, &at, Term { value: leg.length.at(&at), departure: leg.departure });
            let was_sweeping = std::mem::take(&mut self.is_sweeping);
            self.send(turned, exit);
            self.is_sweeping = was_sweeping;
        }
    }

    /// Lists the wavelets in the envelopes, with the trapezoids that they enter.
    fn gather(&self, entering: &mut Vec<(TrapezoidId, Wavelet)>) {
        let mut is_listed = vec![false; self.arrivals.len()];
        let mut list = |index: ArrivalId| {
            let Arrival { wavelet, door, .. } = self.arrivals[index];
            if !std::mem::replace(&mut is_listed[index], true) {
                entering.push((self.graph.decomposition().beyond(door, wavelet.heading), wavelet));
            }
        };
        for envelope in &self.envelopes {
            match envelope {
                Envelope::Empty => {}
                Envelope::Only(index) => list(*index),
                Envelope::Stretches(range) => {
                    range.clone().for_each(|at| list(self.stretches[at as usize].arrival));
                }
            }
        }
    }
}

/// An integer that is ordered as the double is.
fn ordered(value: f64) -> i64 {
    // Negative doubles run the wrong way, so all their bits but the sign are flipped.
    let bits = value.to_bits() as i64;
    bits ^ (bits >> 63 & i64::MAX)
}
