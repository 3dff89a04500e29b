//! Unfolds a folded field in one trapezoid.

use fw_geom::Point;
use fw_geom::decomposition::Heading;

use super::fold::above;
use super::graph::{CorridorGraph, Section};
use super::member::{Member, MemberId};
use super::profile::{MOST_CONES, Profile};
use super::search::Arrivals;
use crate::cones::{Cone, ConeSource, View, along, is_dominated, prune};
use crate::length::{Scale, Ticks};

/// Room for the distance in one trapezoid, to be used again and again.
#[derive(Debug, Default)]
pub struct Local {
    envelopes: [Vec<Cone<Ticks>>; 2],
    sources: Vec<ConeSource<Ticks>>,
}

impl Local {
    /// Becomes a folded field's distance in a member, less `offset`.
    #[inline]
    pub(super) fn fill(
        &mut self,
        corridors: &CorridorGraph,
        arrivals: &Arrivals,
        section: &Section,
        id: MemberId,
        offset: Ticks,
    ) {
        let member = &corridors.members[id];
        self.envelopes.iter_mut().for_each(Vec::clear);
        self.sources.clear();
        for (slot, entry) in section.entries.clone().enumerate() {
            for cone in arrivals.through(entry).iter().map(|cone| cone.raised(-offset)) {
                let (heading, cone) = if section.is_junction() {
                    let entry = &corridors.entries[entry];
                    (entry.heading, cone.raised(along(entry.heading.back(), entry.port.x)))
                } else {
                    (member.headings[slot], member.transfers[slot].apply(cone))
                };
                self.envelopes[heading as usize].push(cone);
            }
        }
        if arrivals.is_sourced(member.section) {
            let Arrivals { from_sources, sources, .. } = arrivals;
            let inner = &from_sources[from_sources.partition_point(|arrival| arrival.0 < id)..];
            for &(_, heading, cone) in inner.iter().take_while(|arrival| arrival.0 == id) {
                self.envelopes[heading as usize].push(cone.raised(-offset));
            }
            let sources = &sources[sources.partition_point(|s| s.trapezoid < member.trapezoid)..];
            let sources = sources.iter().take_while(|source| source.trapezoid == member.trapezoid);
            self.sources.extend(
                sources.map(|&source| ConeSource { offset: source.offset - offset, ..source }),
            );
        }
        self.envelopes.iter_mut().for_each(|cones| prune(cones, 0));
        let [west, east] = &mut self.envelopes;
        if !west.is_empty() && !east.is_empty() {
            west.retain(|cone| !covers(east, Heading::East, cone, member));
            east.retain(|cone| !covers(west, Heading::West, cone, member));
        }
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_, Ticks> {
        View { envelopes: [&self.envelopes[0], &self.envelopes[1]], sources: &self.sources }
    }

    /// The envelope, if all paths go one way.
    #[inline]
    pub(super) fn one_way(&self) -> Option<(Heading, &[Cone<Ticks>])> {
        match (self.view().envelopes, &self.sources[..]) {
            ([[], cones @ [_, ..]], []) => Some((Heading::East, cones)),
            ([cones @ [_, ..], []], []) => Some((Heading::West, cones)),
            _ => None,
        }
    }

    /// Whether it is plain that this distance is nowhere in the member above another.
    #[inline]
    pub(super) fn is_below(&self, other: &Self, member: &Member) -> bool {
        let has_lower = |heading: Heading, cone: &Cone<Ticks>| {
            is_dominated(cone, &self.envelopes[heading as usize])
                || covers(&self.envelopes[heading.back() as usize], heading.back(), cone, member)
        };
        other.sources.is_empty()
            && Heading::BOTH.into_iter().all(|heading| {
                other.envelopes[heading as usize].iter().all(|cone| has_lower(heading, cone))
            })
    }

    /// The integral over the member.
    #[inline]
    pub(super) fn integral(&self, scale: Scale, member: &Member) -> f64 {
        match self.one_way() {
            Some((heading, cones)) if cones.len() <= MOST_CONES && !member.is_thin => {
                member.profile(heading).highest(scale, &[(cones, 0)], |_, _| {})
            }
            _ => self.view().integral(scale, &member.shape, &member.measures),
        }
    }
}

/// Whether one of some cones is nowhere in a member above a cone that goes the other way.
///
/// It grows as the other falls, so the wall that it travels towards decides.
#[inline]
fn covers(
    cones: &[Cone<Ticks>],
    heading: Heading,
    oncoming: &Cone<Ticks>,
    member: &Member,
) -> bool {
    let turn = along(heading, member.twice_walls[heading as usize]);
    is_dominated(&oncoming.raised(-turn), cones)
}

impl Member {
    /// Its demand, for paths with one heading.
    #[inline]
    pub(super) fn profile(&self, heading: Heading) -> Profile<impl Fn(f64) -> [f64; 2]> {
        let (mass, Point { x, y }) = (self.measures.area, self.measures.centroid);
        let lines = [mass * (heading.sign() * x - y), mass * (heading.sign() * x + y)];
        Profile { span: self.measures.twice_y, mass, lines, above: |y| above(&self.shape, y) }
    }
}
