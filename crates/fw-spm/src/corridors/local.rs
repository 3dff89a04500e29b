//! Unfolds a folded field in one trapezoid.

use fw_geom::Point;
use fw_geom::decomposition::{Heading, TrapezoidId};

use super::fold::above;
use super::profile::{MOST_CONES, Profile};
use super::{CorridorGraph, FoldedField, Member, Section, indices};
use crate::cones::{Cone, ConeSource, along, is_dominated, prune};
use crate::cones::{Majorant, View};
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
        folded: &FoldedField,
        section: &Section,
        index: usize,
        offset: Ticks,
    ) {
        let (member, arrivals) = (&corridors.members[index], &folded.arrivals);
        self.envelopes.iter_mut().for_each(Vec::clear);
        self.sources.clear();
        for (slot, entry) in indices(&section.entries).enumerate() {
            for cone in arrivals.through(entry).iter().map(|cone| cone.raised(-offset)) {
                let (heading, cone) = if section.is_junction() {
                    let entry = &corridors.entries[entry];
                    (entry.heading, cone.raised(along(entry.heading.back(), entry.opening.x)))
                } else {
                    (member.headings[slot], member.transfers[slot].apply(cone))
                };
                self.envelopes[heading as usize].push(cone);
            }
        }
        if folded.is_sourced(member.section) {
            let from_sources = &arrivals.from_sources
                [arrivals.from_sources.partition_point(|s| (s.0 as usize) < index)..];
            for &(_, heading, cone) in
                from_sources.iter().take_while(|from_sources| from_sources.0 as usize == index)
            {
                self.envelopes[heading as usize].push(cone.raised(-offset));
            }
            let sources = &folded.sources
                [folded.sources.partition_point(|s| s.trapezoid < member.trapezoid)..];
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
            _ => self.view().integral(scale, &member.shape, &member.moments),
        }
    }

    fn fill_trapezoid(
        &mut self,
        corridors: &CorridorGraph,
        folded: &FoldedField,
        trapezoid: TrapezoidId,
        offset: Ticks,
    ) {
        let index = corridors.member_of[trapezoid] as usize;
        let section = &corridors.sections[corridors.members[index].section as usize];
        self.fill(corridors, folded, section, index, offset);
    }

    /// A folded field's distance at a local point of a trapezoid.
    pub fn distance(
        &mut self,
        corridors: &CorridorGraph,
        folded: &FoldedField,
        trapezoid: TrapezoidId,
        point: Point,
    ) -> Ticks {
        self.fill_trapezoid(corridors, folded, trapezoid, 0);
        self.view().value(corridors.graph.ticks(point)).unwrap_or(0)
    }

    /// The majorant that touches a folded field's distance, less `offset`, at a local point of a trapezoid.
    pub fn majorant(
        &mut self,
        corridors: &CorridorGraph,
        (folded, offset): (&FoldedField, Ticks),
        trapezoid: TrapezoidId,
        point: Point,
    ) -> Majorant {
        self.fill_trapezoid(corridors, folded, trapezoid, offset);
        let graph = corridors.graph;
        self.view().majorant(
            graph.scale(),
            graph.decomposition().trapezoid(trapezoid).shape.walls(),
            point,
        )
    }
}

/// Whether one of some cones is nowhere in a member above a cone that goes the other way.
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
        let (mass, Point { x, y }) = (self.moments.area, self.moments.centroid);
        let lines = [mass * (heading.sign() * x - y), mass * (heading.sign() * x + y)];
        Profile { span: self.moments.twice_y, mass, lines, above: |y| above(&self.shape, y) }
    }
}
