//! The folded map of some sites, and the questions that it answers.

use fw_geom::Point;
use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::demand::{Content, DemandIndex, Moments, NodeId, Share, ShareSum};
use fw_geom::number::{Linear, dot};

use super::contest::{Contest, Portion};
use super::integrator::Folding;
use super::local::{Local, Source};
use super::search::{Arrivals, Search};
use super::section::{MemberId, Section};
use super::sections::Sections;
use super::wave::{Outset, Traced, Wave};
use crate::cones::along;
use crate::length::Ticks;

pub(super) struct SiteMap<'a, L, const N: usize> {
    pub(super) sections: &'a Sections<'a, N>,
    pub(super) arrivals: Arrivals<L, N>,
    /// In the order of their members.
    sources: Vec<(MemberId, Source<L, N>)>,
    /// For each section.
    pub(super) is_sourced: Vec<bool>,
}

impl<'a, L: Traced, const N: usize> SiteMap<'a, L, N> {
    /// Each site starts `delay` after the one before it. `length` makes one of a site's lengths from
    /// its present value and its gradient.
    pub(super) fn new(
        sections: &'a Sections<'a, N>,
        sites: &[(TrapezoidId, Point)],
        delay: Ticks,
        length: impl Fn(Ticks, [f64; 2]) -> L,
    ) -> Self {
        let Sections { graph, lanes, .. } = sections;
        let (mut search, mut sources) = (Search::new(sections, &[]), vec![]);
        let mut is_sourced = vec![false; sections.all.len()];
        for (site, &(trapezoid, point)) in sites.iter().enumerate() {
            let (at, base) = (lanes.ticks(point), L::from_ticks(site as Ticks * delay));
            let heights = lanes.heights(at);
            let apexes = std::array::from_fn(|lane| length(heights[lane], lanes.normals[lane]));
            let wave = Wave { base, apexes, outset: Outset::new(site, Heading::East) };
            let source = Source { x: length(lanes.abscissa(at[0]), [lanes.across, 0.0]), wave };
            for exit @ (door, heading) in graph.decomposition().trapezoid(trapezoid).exits() {
                let x = L::from_ticks(along(heading, lanes.abscissa(graph.doors[door].x)));
                search.emit(exit, source.front(heading).wave.raised(x), |_| false);
            }
            let member = sections.member_of[trapezoid];
            is_sourced[sections.members[member].section] = true;
            sources.push((member, source));
        }
        sources.sort_by_key(|source| source.0);
        Self { sections, arrivals: search.finish(), sources, is_sourced }
    }

    /// Makes `local` the map in one member.
    #[inline]
    pub(super) fn unfold(&self, id: MemberId, local: &mut Local<L, N>) {
        let section = self.sections.members[id].section;
        let (is_sourced, field) = (self.is_sourced[section], (&self.arrivals, L::from_ticks(0), 0));
        local.clear();
        local.add_field(self.sections, (&self.sections.all[section], id), field, is_sourced);
        if is_sourced {
            let later = &self.sources[self.sources.partition_point(|source| source.0 < id)..];
            local.sources.extend(later.iter().take_while(|own| own.0 == id).map(|own| own.1));
        }
    }

    /// A section's members with demand.
    pub(super) fn loaded(&self, section: &Section) -> impl Iterator<Item = MemberId> {
        section.members.clone().filter(|&id| !self.sections.members[id].load.is_empty())
    }
}

impl<'a, const N: usize> SiteMap<'a, Ticks, N> {
    pub(super) fn fixed(
        sections: &'a Sections<N>,
        sites: &[(TrapezoidId, Point)],
        delay: Ticks,
    ) -> Self {
        Self::new(sections, sites, delay, |ticks, _| ticks)
    }

    /// What each site serves, with the delays left in.
    pub(super) fn shares(&self, folding: &Folding<N>) -> Vec<Share> {
        let mut sums = vec![ShareSum::default(); self.sources.len()];
        let mut add = |site: usize, terms| sums[site].add(terms);
        folding.integrate(|integrator| {
            for (id, section) in self.sections.loaded() {
                if !self.is_sourced[id] {
                    integrator.section(id, &[(&self.arrivals, 0, 0)], &mut add);
                    continue;
                }
                for id in self.loaded(section) {
                    self.unfold(id, &mut integrator.memory.local);
                    integrator.member(&self.sections.members[id], &mut add);
                }
            }
        });
        sums.into_iter().map(|sum| sum.share_of(self.sections.mass)).collect()
    }

    /// The distances to some points; infinite for those that no path reaches.
    pub(super) fn distances(&self, points: &[(TrapezoidId, Point)]) -> Vec<f64> {
        let (lanes, mut local) = (&self.sections.lanes, Local::default());
        let distance = |&(trapezoid, point): &(TrapezoidId, Point)| {
            self.unfold(self.sections.member_of[trapezoid], &mut local);
            let at = lanes.ticks(point);
            let (x, heights) = (lanes.abscissa(at[0]), lanes.heights(at));
            let fronts = local.fronts.iter().map(|own| own.wave.raised(along(own.heading, x)));
            let sources = local.sources.iter().map(|own| own.wave.raised((own.x - x).abs()));
            let least = fronts.chain(sources).map(|wave| wave.at(heights)).min();
            least.map_or(f64::INFINITY, |ticks| lanes.scale.real(ticks))
        };
        points.iter().map(distance).collect()
    }

    /// The greatest distance to any demand.
    pub(super) fn farthest(&self) -> f64 {
        let (sections, lanes) = (self.sections, &self.sections.lanes);
        let (mut local, mut contest, mut most) = (Local::default(), Contest::default(), 0f64);
        // The farthest demand is likely to lie behind the highest waves, and then rules out the rest.
        let entering =
            |section: &Section| self.arrivals.entering(section).first().map(|own| own.base);
        let likely = sections.loaded().max_by_key(|(_, section)| entering(section));
        for id in likely.into_iter().chain(sections.loaded()).flat_map(|own| self.loaded(own.1)) {
            let member = &sections.members[id];
            self.unfold(id, &mut local);
            let highest = local.fronts.iter().map(|front| {
                let ends = front.wave.apexes.iter().zip(member.load.spans);
                let heights = ends.map(|(apex, [low, high])| (apex - low).max(high - apex));
                let wall = along(front.heading, member.load.walls[front.heading as usize]);
                front.wave.base + wall + heights.sum::<Ticks>()
            });
            if highest.min().is_some_and(|ticks| lanes.scale.real(ticks) <= most) {
                continue;
            }
            local.narrow(&member.load);
            local.add_planes((lanes, &member.load), &mut contest.planes);
            let demand = sections.demand.as_deref().map(|own| (own, member.load.node));
            contest.divide(demand, &member.shape, &mut |portion, plane| match (&portion, demand) {
                (Portion::Node(node, _), Some((demand, _))) => {
                    raise(&mut most, demand, *node, &plane.length)
                }
                (Portion::Point(at, _), _) => most = most.max(plane.at(at)),
                (Portion::Polygon(corners, _), _) if portion.moments().mass > 0.0 => {
                    most = corners.iter().map(|corner| plane.at(&corner.at)).fold(most, f64::max);
                }
                _ => {}
            });
        }
        most
    }
}

/// Raises `most` to the greatest value of a linear function on a node's demand.
fn raise(most: &mut f64, demand: &DemandIndex<f64>, index: NodeId, length: &Linear<f64>) {
    let node = demand.node(index);
    let corner = [0, 1].map(|axis| node.bounds[usize::from(length.normal[axis] > 0.0)][axis]);
    if length.constant + dot(&length.normal, &corner) <= *most {
        return;
    }
    let is_done = demand.each_of_few(index, |corners, density| {
        if corners.len() == 1 || Moments::of(corners, density).mass > 0.0 {
            *most = corners.iter().map(|corner| length.at(&corner.at)).fold(*most, f64::max);
        }
    });
    if let (false, Content::Halves(halves)) = (is_done, node.content) {
        halves.into_iter().for_each(|half| raise(most, demand, half, length));
    }
}
