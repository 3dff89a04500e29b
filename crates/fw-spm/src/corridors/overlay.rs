//! Gives each point to the folded field whose distance, less an offset, is greatest there.
//!
//! In most sections one folded field is highest along every port, and so everywhere within.

use fw_geom::number::Sum;
use fw_geom::slab::{Form, Slab};

use super::field::FoldedField;
use super::graph::{CorridorGraph, Section};
use super::local::Local;
use super::member::{Member, SectionId};
use super::profile::{MOST_CONES, Rival};
use crate::cones::is_dominated;
use crate::length::{Scale, Ticks};

/// The number of folded fields in an overlay.
pub const LANDMARKS: usize = 4;

/// What the highest of some folded fields comes to.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Overlay {
    /// The mean of the greatest distance less offset.
    pub mean: f64,
    /// The share of the area on which each folded field has it.
    pub shares: [f64; LANDMARKS],
}

/// Some of the folded fields.
#[derive(Clone, Copy, Default)]
struct Rivals {
    list: [usize; LANDMARKS],
    len: usize,
}

impl Rivals {
    /// Those that are not below another.
    #[inline]
    fn among(all: &[usize], is_below: impl Fn(usize, usize) -> bool) -> Self {
        let mut rivals = Self::default();
        for &new in all {
            if !rivals.all().iter().any(|&old| is_below(new, old)) {
                let before = std::mem::take(&mut rivals);
                before
                    .all()
                    .iter()
                    .filter(|&&old| !is_below(old, new))
                    .for_each(|&old| rivals.push(old));
                rivals.push(new);
            }
        }
        rivals
    }

    #[inline]
    fn push(&mut self, rival: usize) {
        self.list[self.len] = rival;
        self.len += 1;
    }

    #[inline]
    fn all(&self) -> &[usize] {
        &self.list[..self.len]
    }
}

#[derive(Default)]
struct Tally {
    total: Sum,
    masses: [Sum; LANDMARKS],
}

struct Contest<'a> {
    corridors: &'a CorridorGraph<'a>,
    scale: Scale,
    fields: [(&'a FoldedField, Ticks); LANDMARKS],
    locals: [Local; LANDMARKS],
    tally: Tally,
}

impl Overlay {
    /// Each folded field comes with its offset.
    pub fn new(corridors: &CorridorGraph, fields: [(&FoldedField, Ticks); LANDMARKS]) -> Self {
        let (locals, tally) = Default::default();
        let mut contest =
            Contest { corridors, scale: corridors.graph.scale(), fields, locals, tally };
        for (section, id) in corridors.sections() {
            contest.section(section, id);
        }
        let share = |sum: Sum| sum.total() / corridors.graph.decomposition().area();
        Self { mean: share(contest.tally.total), shares: contest.tally.masses.map(share) }
    }
}

impl Contest<'_> {
    #[inline]
    fn section(&mut self, section: &Section, id: SectionId) {
        let (corridors, scale, fields) = (self.corridors, self.scale, self.fields);
        let integrals = fields.map(|(folded, offset)| {
            let base = scale.real(folded.base(section) - offset);
            folded.integrals[id] + base * section.area
        });
        let leader =
            (1..LANDMARKS).fold(0, |best, i| if integrals[i] > integrals[best] { i } else { best });
        let order: [usize; LANDMARKS] = std::array::from_fn(|i| (leader + i) % LANDMARKS);
        let rivals = Rivals::among(&order, |a, b| self.is_below(a, b, section, id));
        if let &[winner] = rivals.all() {
            self.tally.total += integrals[winner];
            self.tally.masses[winner] += section.area;
            return;
        }
        let entry = |&rival: &usize| fields[rival].0.only_entry(corridors, id);
        let first =
            entry(&rivals.list[0]).filter(|&e| rivals.all().iter().all(|r| entry(r) == Some(e)));
        let envelopes = rivals.list.map(|i| (fields[i].0.arrivals.entering(section), fields[i].1));
        let envelopes = &envelopes[..rivals.len];
        if let Some(entry) = first.filter(|_| are_few(envelopes)) {
            let award = |rival, mass| self.tally.masses[rivals.list[rival]] += mass;
            let integral = corridors.profile(section, entry).highest(scale, envelopes, award);
            self.tally.total += integral;
            return;
        }
        for member in section.members.clone() {
            for &rival in rivals.all() {
                let (folded, offset) = fields[rival];
                self.locals[rival].fill(corridors, &folded.arrivals, section, member, offset);
            }
            self.tally.trapezoid(scale, &corridors.members[member], &self.locals, rivals);
        }
    }

    /// Whether it is plain from the ports that one field is nowhere in a section above another.
    ///
    /// Without a source there, each path of the higher enters by a port, where the lower can join
    /// it.
    #[inline]
    fn is_below(&self, low: usize, high: usize, section: &Section, id: SectionId) -> bool {
        let [(low, low_offset), (high, high_offset)] = [self.fields[low], self.fields[high]];
        !high.arrivals.is_sourced(id)
            && section.entries.clone().all(|entry| {
                high.arrivals.through(entry).iter().all(|cone| {
                    let cone = cone.raised(low_offset - high_offset);
                    let has = |entry| is_dominated(&cone, low.arrivals.through(entry));
                    has(entry) || has(self.corridors.entries[entry].twin)
                })
            })
    }
}

fn are_few(rivals: &[Rival]) -> bool {
    rivals.iter().map(|rival| rival.0.len()).sum::<usize>() <= MOST_CONES
}

impl Tally {
    #[inline]
    fn trapezoid(
        &mut self,
        scale: Scale,
        member: &Member,
        locals: &[Local; LANDMARKS],
        rivals: Rivals,
    ) {
        let rivals = Rivals::among(rivals.all(), |a, b| locals[a].is_below(&locals[b], member));
        if let &[winner] = rivals.all() {
            self.total += locals[winner].integral(scale, member);
            self.masses[winner] += member.measures.area;
            return;
        }
        let ways = rivals.list.map(|rival| locals[rival].one_way());
        let envelopes = ways.map(|way| (way.map_or(&[][..], |way| way.1), 0));
        let (ways, envelopes) = (&ways[..rivals.len], &envelopes[..rivals.len]);
        if let Some((heading, _)) = ways[0]
            && ways.iter().all(|way| way.is_some_and(|way| way.0 == heading))
            && are_few(envelopes)
            && !member.is_thin
        {
            let award = |rival, mass| self.masses[rivals.list[rival]] += mass;
            let integral = member.profile(heading).highest(scale, envelopes, award);
            self.total += integral;
            return;
        }
        for slab in member.shape.slabs() {
            self.challenge(scale, locals, slab, None, rivals.all());
        }
    }

    /// Lets each rival in turn challenge the one that leads on a slab.
    fn challenge(
        &mut self,
        scale: Scale,
        locals: &[Local; LANDMARKS],
        slab: Slab<f64>,
        leader: Option<(usize, Form<f64>)>,
        rivals: &[usize],
    ) {
        let Some((&rival, rest)) = rivals.split_first() else {
            if let Some((winner, form)) = leader {
                self.total += slab.integral(form);
                self.masses[winner] += slab.area();
            }
            return;
        };
        locals[rival].view().pieces(
            slab,
            |ticks| scale.real(ticks),
            &mut |part, form| match leader {
                None => self.challenge(scale, locals, part, Some((rival, form)), rest),
                Some(leader) => part.compare(&leader.1, &form, |part, beaten| {
                    let leader = if beaten { (rival, form) } else { leader };
                    self.challenge(scale, locals, part, Some(leader), rest);
                }),
            },
        );
    }
}
