//! Unfolds one or more fields in one member.

use fw_geom::decomposition::Heading;
use fw_geom::number::Linear;

use super::contest::Plane;
use super::lanes::{Lanes, upwards};
use super::load::Load;
use super::search::Arrivals;
use super::section::{MemberId, Section};
use super::sections::Sections;
use super::wave::{Outset, Traced, Wave};
use crate::cones::along;
use crate::length::Ticks;

/// With more fronts than this, comparing all pairs would cost more than it saves.
const CROWD: usize = 24;

/// A wave within a trapezoid, where the distance is its value plus λx for the east, or −λx for the
/// west.
#[derive(Clone, Copy, Debug)]
pub(super) struct Front<L, const N: usize> {
    pub(super) wave: Wave<L, N>,
    pub(super) heading: Heading,
    /// The field that it belongs to.
    pub(super) field: u8,
}

/// A site: the distance in its own trapezoid is at most its wave plus the difference in λx.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source<L, const N: usize> {
    pub(super) x: L,
    pub(super) wave: Wave<L, N>,
}

/// In one member, the greatest of some fields, each of which is the least of its fronts. Sources
/// count for the one field that there is then.
#[derive(Debug)]
pub(super) struct Local<L, const N: usize> {
    /// Field by field.
    pub(super) fronts: Vec<Front<L, N>>,
    pub(super) sources: Vec<Source<L, N>>,
}

impl<L, const N: usize> Default for Local<L, N> {
    fn default() -> Self {
        Self { fronts: vec![], sources: vec![] }
    }
}

impl<L: Traced, const N: usize> Source<L, N> {
    /// What it sends one way.
    #[inline]
    pub(super) fn front(&self, heading: Heading) -> Front<L, N> {
        let outset = Outset::new(self.wave.outset.site(), heading);
        let wave = Wave { outset, ..self.wave }.raised(along(heading.back(), self.x));
        Front { wave, heading, field: 0 }
    }
}

impl<L: Traced, const N: usize> Front<L, N> {
    /// Whether it is plainly nowhere on a load above another.
    #[inline]
    fn is_below(&self, other: &Self, load: &Load<N>) -> bool {
        if self.heading == other.heading {
            return self.wave.is_below(&other.wave, L::from_ticks(0), Some(self.heading));
        }
        // It grows as the other falls, so the wall that it travels towards decides.
        let turn = along(other.heading, 2 * load.walls[self.heading as usize]);
        self.wave.is_below(&other.wave, L::from_ticks(turn), None)
    }

    /// Adds the terms that can be its greatest on a load, as parts of one convex function.
    #[inline]
    fn add_planes(
        &self,
        (lanes, load): (&Lanes<N>, &Load<N>),
        wave: usize,
        planes: &mut Vec<Plane<L::Amount>>,
    ) {
        let Self { heading, field, wave: Wave { outset, apexes, .. } } = *self;
        let (order, end) =
            (upwards::<N>(heading), |lane: usize, end: usize| L::from_ticks(load.spans[lane][end]));
        let first = order.iter().take_while(|&&lane| apexes[lane] <= end(lane, 0)).count();
        let last = N - order[first..]
            .iter()
            .rev()
            .take_while(|&&lane| end(lane, 1) <= apexes[lane])
            .count();
        for (place, term) in self.wave.terms(heading).enumerate().take(last + 1).skip(first) {
            let constant = term.lift(lanes.scale.tick());
            let length = Linear { constant, normal: *lanes.norm.normal(heading, place) };
            planes.push(Plane {
                length,
                outset,
                heading,
                place: place as u8,
                wave: wave as u32,
                field,
            });
        }
    }
}

impl<L: Traced, const N: usize> Local<L, N> {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.fronts.clear();
        self.sources.clear();
    }

    /// Adds what enters a member's section in one field, less `offset`. With `is_sourced`, also
    /// what comes from within that section.
    #[inline]
    pub(super) fn add_field(
        &mut self,
        sections: &Sections<N>,
        (section, id): (&Section, MemberId),
        (arrivals, offset, field): (&Arrivals<L, N>, L, u8),
        is_sourced: bool,
    ) {
        let (member, lowered) = (&sections.members[id], L::from_ticks(0) - offset);
        let mut add = |heading, wave: Wave<L, N>| {
            self.fronts.push(Front { wave: wave.raised(lowered), heading, field });
        };
        for (slot, entry) in section.entries.clone().enumerate() {
            for &wave in arrivals.through(entry) {
                if section.is_junction() {
                    let entry = &sections.entries[entry];
                    let back = L::from_ticks(along(entry.heading.back(), entry.port.x));
                    add(entry.heading, wave.raised(back));
                } else {
                    add(member.headings[slot], member.transfers[slot].apply(wave));
                }
            }
        }
        if is_sourced {
            arrivals.inner(id).for_each(|(heading, &wave)| add(heading, wave));
        }
    }

    /// Keeps only what matters on a load: the fronts and fields that are not plainly beaten there.
    #[inline]
    pub(super) fn narrow(&mut self, load: &Load<N>) {
        let fronts = &mut self.fronts;
        fronts.iter_mut().for_each(|front| front.wave = front.wave.within(&load.spans));
        if fronts.len() <= 1 || fronts.len() > CROWD {
            return;
        }
        let mut is_out = [false; CROWD];
        for (index, front) in fronts.iter().enumerate() {
            is_out[index] = fronts.iter().enumerate().any(|(rival, other)| {
                let is_rival = rival != index && !is_out[rival] && other.field == front.field;
                is_rival && other.is_below(front, load)
            });
        }
        retain(fronts, &is_out);
        if fronts.first().map(|front| front.field) == fronts.last().map(|front| front.field) {
            return;
        }
        let (mut beaten, fields) = (0u32, || fronts.chunk_by(|a, b| a.field == b.field));
        for own in fields() {
            let is_beaten = fields().any(|other| {
                let is_rival = other[0].field != own[0].field && beaten >> other[0].field & 1 == 0;
                is_rival && other.iter().all(|high| own.iter().any(|low| low.is_below(high, load)))
            });
            beaten |= u32::from(is_beaten) << own[0].field;
        }
        fronts.retain(|front| beaten >> front.field & 1 == 0);
    }

    /// The linear functions of all fronts and sources.
    #[inline]
    pub(super) fn add_planes(&self, on: (&Lanes<N>, &Load<N>), planes: &mut Vec<Plane<L::Amount>>) {
        for (index, front) in self.fronts.iter().enumerate() {
            front.add_planes(on, index, planes);
        }
        for (index, source) in (self.fronts.len()..).zip(&self.sources) {
            Heading::BOTH
                .into_iter()
                .for_each(|way| source.front(way).add_planes(on, index, planes));
        }
    }
}

impl<const N: usize> Local<Ticks, N> {
    /// Keeps only the field that is highest in the middle of a load.
    #[inline]
    pub(super) fn keep_highest(&mut self, load: &Load<N>) {
        let (x, middle) = (
            load.walls[0].midpoint(load.walls[1]),
            load.spans.map(|[low, high]| low.midpoint(high)),
        );
        let value = |front: &Front<Ticks, N>| front.wave.at(middle) + along(front.heading, x);
        let fields = self.fronts.chunk_by(|a, b| a.field == b.field);
        let highest =
            fields.max_by_key(|fronts| fronts.iter().map(value).min()).map(|own| own[0].field);
        self.fronts.retain(|front| Some(front.field) == highest);
    }
}

#[inline]
fn retain<T>(list: &mut Vec<T>, is_out: &[bool]) {
    let mut is_out = is_out.iter();
    list.retain(|_| is_out.next() != Some(&true));
}
