//! Integrates the greatest of some fields over one section: folded if it can, else member by member.

use std::sync::{Mutex, PoisonError};

use fw_geom::decomposition::Heading;
use fw_geom::number::{Linear, Sum, dot};

use super::contest::Contest;
use super::local::{Front, Local};
use super::member::Member;
use super::search::Arrivals;
use super::section::{EntryId, Section, SectionId};
use super::sections::Sections;
use super::spread::{Spread, Terms};
use crate::length::Ticks;

/// A field, what to take off its distances, and its number.
pub(super) type Rival<'a, const N: usize> = (&'a Arrivals<Ticks, N>, Ticks, u8);

/// Takes a site, and what it serves of some demand.
pub(super) type Add<'a> = dyn FnMut(usize, Terms) + 'a;

/// What is kept from map to map.
#[derive(Debug, Default)]
pub(super) struct Memory<const N: usize> {
    /// For each section, the waves that last entered it and their integral, less the first's base.
    ///
    /// Far from the site, waves differ from map to map by a constant only. An integral that is
    /// taken over has the same bits as a new one, so this changes the time alone.
    known: Vec<(Vec<Ticks>, f64)>,
    key: Vec<Ticks>,
    pub(super) local: Local<Ticks, N>,
    pub(super) contest: Contest<f64>,
}

/// A corridor graph, with a memory for each thread that has used it.
#[derive(Debug)]
pub(super) struct Folding<'a, const N: usize> {
    pub(super) sections: Sections<'a, N>,
    pub(super) idle: Mutex<Vec<Memory<N>>>,
}

impl<const N: usize> Folding<'_, N> {
    pub(super) fn integrate<T>(&self, work: impl FnOnce(&mut Integrator<N>) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let memory = idle().pop().unwrap_or_default();
        let mut integrator = Integrator { sections: &self.sections, memory, small: 0.0 };
        integrator.memory.contest.takes_moments = true;
        integrator.memory.known.resize(self.sections.all.len(), (vec![], 0.0));
        let result = work(&mut integrator);
        idle().push(integrator.memory);
        result
    }
}

pub(super) struct Integrator<'a, const N: usize> {
    sections: &'a Sections<'a, N>,
    pub(super) memory: Memory<N>,
    /// A member that is smaller than this goes whole to one field, which gives a lower bound.
    pub(super) small: f64,
}

impl<const N: usize> Integrator<'_, N> {
    /// Integrates over a section without a source.
    #[inline]
    pub(super) fn section(&mut self, id: SectionId, rivals: &[Rival<N>], add: &mut Add) {
        let section = &self.sections.all[id];
        if let &[(arrivals, offset, _)] = rivals
            && let waves @ [first, ..] = arrivals.entering(section)
            && first.outset.is_forced::<N>()
            && waves.iter().all(|wave| wave.outset == first.outset)
        {
            let [x, y] = first.outset.pull(&self.sections.lanes, Heading::East, 0);
            let (mass, cost) = (section.mass, self.integral(id, arrivals, offset));
            return add(first.outset.site(), [mass, cost, x * mass, y * mass]);
        }
        self.anew(section, rivals, add);
    }

    /// The integral of one field, less an offset, over a section without a source.
    #[inline]
    pub(super) fn integral(
        &mut self,
        id: SectionId,
        arrivals: &Arrivals<Ticks, N>,
        offset: Ticks,
    ) -> f64 {
        let (section, scale) = (&self.sections.all[id], self.sections.lanes.scale);
        let Some(base) = arrivals.entering(section).first().map(|wave| wave.base) else {
            return 0.0;
        };
        let mut key = std::mem::take(&mut self.memory.key);
        key.clear();
        for entry in section.entries.clone() {
            for wave in arrivals.through(entry) {
                // Who serves whom decides how it is summed, and so the last bits.
                key.extend([(entry.index() | wave.outset.site() << 32) as Ticks, wave.base - base]);
                key.extend(wave.apexes);
            }
        }
        if self.memory.known[id].0 != key {
            let mut integral = Sum::default();
            self.anew(section, &[(arrivals, base, 0)], &mut |_, terms| integral += terms[1]);
            let known = &mut self.memory.known[id];
            known.0.clone_from(&key);
            known.1 = integral.total();
        }
        self.memory.key = key;
        self.memory.known[id].1 + scale.real(base - offset) * section.mass
    }

    fn anew(&mut self, section: &Section, rivals: &[Rival<N>], add: &mut Add) {
        let entry = rivals[0].0.only_entry(section);
        let entry =
            entry.filter(|_| rivals[1..].iter().all(|own| own.0.only_entry(section) == entry));
        if let Some((site, terms)) = entry.and_then(|entry| self.folded(section, entry, rivals)) {
            return add(site, terms);
        }
        for id in section.members.clone() {
            let member = &self.sections.members[id];
            if !member.load.is_empty() {
                self.memory.local.clear();
                for &rival in rivals {
                    self.memory.local.add_field(self.sections, (section, id), rival, false);
                }
                self.member(member, add);
            }
        }
    }

    fn folded(
        &mut self,
        section: &Section,
        entry: EntryId,
        rivals: &[Rival<N>],
    ) -> Option<(usize, Terms)> {
        let (sections, fronts) = (self.sections, &mut self.memory.local.fronts);
        let (fold, heading) = (&sections.folds[entry], sections.entries[entry].heading);
        fronts.clear();
        for &(arrivals, offset, field) in rivals {
            let waves = arrivals.through(entry).iter();
            fronts.extend(waves.map(|wave| Front { wave: wave.raised(-offset), heading, field }));
        }
        let members = &sections.members[section.members.positions()];
        let spread = Spread {
            lanes: &sections.lanes,
            heading,
            x: fold.x,
            mass: section.mass,
            shared: fold.shared,
            firsts: fold.firsts,
            spans: &fold.spans,
            above: |lane, height| {
                fold.above((sections.setting(), sections.arch), members, lane, height)
            },
        };
        Some((one_way(fronts)?.1, spread.integrate(fronts)?))
    }

    /// Integrates what has been put in the memory's [`Local`] over a member.
    pub(super) fn member(&mut self, member: &Member<N>, add: &mut Add) {
        let (Memory { local, contest, .. }, load) = (&mut self.memory, &member.load);
        let setting @ (lanes, demand) = self.sections.setting();
        if local.fronts.len() > 1 && member.shape.bounds().size() < self.small {
            local.keep_highest(load);
        }
        // Around a lone source, the distance is what it sends east, plus twice the way west in x.
        if let ([], &[source]) = (&local.fronts[..], &local.sources[..]) {
            local.fronts.push(source.front(Heading::East));
            local.sources.clear();
            if lanes.across > 0.0 {
                let behind =
                    Linear { constant: lanes.scale.real(source.x), normal: [-lanes.across, 0.0] };
                let west = member.halves(demand, &behind)[1];
                let terms =
                    [0.0, 2.0 * west.integral(&behind), 2.0 * lanes.across * west.mass, 0.0];
                add(source.wave.outset.site(), terms);
            }
        }
        local.narrow(load);
        if let Some((heading, site)) = one_way(&local.fronts).filter(|_| local.sources.is_empty()) {
            let spread = Spread {
                lanes,
                heading,
                x: member.shape.walls()[heading.back() as usize],
                mass: load.moments.mass,
                shared: heading.sign() * lanes.across * load.moments.first[0],
                firsts: std::array::from_fn(|lane| dot(&lanes.normals[lane], &load.moments.first)),
                spans: &load.spans,
                above: |lane, height| member.above(setting, lane, height),
            };
            if let Some(terms) = spread.integrate(&local.fronts) {
                return add(site, terms);
            }
        }
        local.add_planes((lanes, load), &mut contest.planes);
        contest.divide(demand.map(|own| (own, load.node)), &member.shape, &mut |portion, plane| {
            let (moments, [x, y]) =
                (portion.moments(), plane.outset.pull(lanes, plane.heading, plane.place.into()));
            let (mass, cost) = (moments.mass, moments.integral(&plane.length));
            add(plane.outset.site(), [mass, cost, x * mass, y * mass]);
        });
    }
}

/// The heading and the site that all of some fronts share.
#[inline]
fn one_way<const N: usize>(fronts: &[Front<Ticks, N>]) -> Option<(Heading, usize)> {
    let way = |front: &Front<Ticks, N>| (front.heading, front.wave.outset.site());
    let (first, rest) = fronts.split_first()?;
    rest.iter().all(|front| way(front) == way(first)).then(|| way(first))
}
