//! The distance from some sources, known along the ports and integrated over each section.

use fw_geom::count::count;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::number::Sum;

use super::profile::{MOST_CONES, Profile};
use super::search::Arrivals;
use super::{CorridorGraph, Local, Section, indices};
use crate::cones::{Cone, ConeSource};
use crate::length::Ticks;
use crate::{MapError, PathFinder};

/// A shortest-path map in an [`CorridorGraph`].
#[derive(Debug)]
pub struct FoldedField {
    pub(super) arrivals: Arrivals,
    /// In the order of their trapezoids.
    pub(super) sources: Vec<ConeSource<Ticks>>,
    /// The sections with sources, in order.
    sourced: Vec<u32>,
    /// For each section, of the distance less its [base](Self::base).
    pub(super) integrals: Vec<f64>,
    mean: f64,
}

impl FoldedField {
    /// Where the distances differ from one of the `neighbours` by a constant, its integral is taken
    /// over. That has the same bits as a new one, so neighbours change the time alone.
    pub fn new(
        corridors: &CorridorGraph,
        finder: &impl PathFinder,
        sources: &[ConeSource<Ticks>],
        neighbours: &[&Self],
    ) -> Result<Self, MapError> {
        let (graph, scale) = (corridors.graph, corridors.graph.scale());
        let arrivals = match finder.is_built_in() {
            true => Arrivals::search(corridors, sources),
            false => Arrivals::of_field(corridors, &finder.field(graph, sources)?, sources),
        };
        let section_of = |trapezoid: TrapezoidId| {
            corridors.members[corridors.member_of[trapezoid] as usize].section
        };
        let (mut sources, mut sourced): (Vec<_>, Vec<_>) =
            sources.iter().map(|&source| (source, section_of(source.trapezoid))).unzip();
        sources.sort_unstable();
        sourced.sort_unstable();
        sourced.dedup();
        let integrals = Vec::with_capacity(corridors.sections.len());
        let mut folded = Self { arrivals, sources, sourced, integrals, mean: 0.0 };

        let (mut total, mut local) = (Sum::default(), Local::default());
        for (section, index) in corridors.sections.iter().zip(0..) {
            let base = folded.base(section);
            let is_like = |other: &&&Self| {
                !other.is_sourced(index) && folded.is_parallel(other, section, base)
            };
            let is_sourced = folded.is_sourced(index);
            let integral = match neighbours.iter().filter(|_| !is_sourced).find(is_like) {
                Some(other) => other.integrals[index as usize],
                None => folded.integrate(corridors, index, base, &mut local),
            };
            folded.integrals.push(integral);
            total += integral + scale.real(base) * section.area;
        }
        Ok(Self { mean: total.total() / graph.decomposition().area(), ..folded })
    }

    /// The mean distance over the region.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let Arrivals { starts, cones, from_sources } = &self.arrivals;
        let lists = size_of_val(&starts[..]) + size_of_val(&from_sources[..]);
        lists + cones.capacity() * size_of::<Cone<Ticks>>() + size_of_val(&self.integrals[..]) + 512
    }

    #[inline]
    pub(super) fn is_sourced(&self, section: u32) -> bool {
        match self.sourced[..] {
            [only] => only == section,
            _ => self.sourced.binary_search(&section).is_ok(),
        }
    }

    /// All that enters a section.
    #[inline]
    pub(super) fn entering(&self, section: &Section) -> &[Cone<Ticks>] {
        let (Arrivals { starts, cones, .. }, entries) = (&self.arrivals, indices(&section.entries));
        &cones[starts[entries.start] as usize..starts[entries.end] as usize]
    }

    /// A distance in a section that moves with all the others there.
    #[inline]
    pub(super) fn base(&self, section: &Section) -> Ticks {
        self.entering(section).first().map_or(0, |cone| (cone.up + cone.down) >> 1)
    }

    /// Whether what enters a section in another folded field differs by a constant.
    #[inline]
    fn is_parallel(&self, other: &Self, section: &Section, base: Ticks) -> bool {
        let (own, theirs) = (self.entering(section), other.entering(section));
        let (entries, shift) = (indices(&section.entries), other.base(section) - base);
        let starts = [self, other].map(|folded| &folded.arrivals.starts[entries.clone()]);
        count(own.len() + entries.len());
        own.len() == theirs.len()
            && own.iter().zip(theirs).all(|(a, b)| a.up + shift == b.up && a.down + shift == b.down)
            && starts[0].iter().zip(starts[1]).all(|(a, b)| a - starts[0][0] == b - starts[1][0])
    }

    /// The entry by which all paths come into a corridor that folds onto it.
    #[inline]
    pub(super) fn only_entry(&self, corridors: &CorridorGraph, index: u32) -> Option<usize> {
        let section = &corridors.sections[index as usize];
        let all = self.entering(section).len();
        let holds_all = |&entry: &usize| self.arrivals.through(entry).len() == all;
        let entry = indices(&section.entries).take(2).find(holds_all)?;
        (corridors.folds[entry].is_sound && all > 0 && !self.is_sourced(index)).then_some(entry)
    }

    fn integrate(
        &self,
        corridors: &CorridorGraph,
        index: u32,
        base: Ticks,
        local: &mut Local,
    ) -> f64 {
        let (section, scale) = (&corridors.sections[index as usize], corridors.graph.scale());
        let cones = self.entering(section);
        if let Some(entry) = self.only_entry(corridors, index).filter(|_| cones.len() <= MOST_CONES)
        {
            return corridors.profile(section, entry).highest(scale, &[(cones, base)], |_, _| {});
        }
        let integrals = indices(&section.members).map(|member| {
            local.fill(corridors, self, section, member, base);
            local.integral(scale, &corridors.members[member])
        });
        integrals.collect::<Sum>().total()
    }
}

impl CorridorGraph<'_> {
    /// A corridor's demand, folded onto an entry.
    #[inline]
    pub(super) fn profile(
        &self,
        section: &Section,
        entry: usize,
    ) -> Profile<impl Fn(f64) -> [f64; 2]> {
        let (opening, fold) = (&self.entries[entry].opening, &self.folds[entry]);
        let span = [opening.twice_low, opening.twice_high];
        Profile { span, mass: section.area, lines: fold.lines, above: |y| fold.above(self.arch, y) }
    }
}
