//! The distance from some sources, known along the ports and integrated over each section.

use fw_geom::Point;
use fw_geom::count::count;
use fw_geom::decomposition::TrapezoidId;
use fw_geom::number::Sum;

use super::graph::{CorridorGraph, EntryId, Section};
use super::local::Local;
use super::member::SectionId;
use super::profile::MOST_CONES;
use super::search::Arrivals;
use crate::cones::{Cone, ConeField, ConeSource, Majorant};
use crate::length::Ticks;
use crate::{MapError, PathFinder};

/// A shortest-path map in a [`CorridorGraph`].
#[derive(Debug)]
pub struct FoldedField {
    pub(super) arrivals: Arrivals,
    /// For each section, of the distance less its [base](Self::base).
    pub(super) integrals: Vec<f64>,
    mean: f64,
}

impl FoldedField {
    /// Where the distances differ from one of the `neighbours` by a constant, its integral is taken
    /// over. That has the same bits as a new one, so neighbours change the time alone.
    ///
    /// # Errors
    /// If the finder leaves a bend out.
    pub fn new(
        corridors: &CorridorGraph,
        finder: &impl PathFinder,
        sources: &[ConeSource<Ticks>],
        neighbours: &[&Self],
    ) -> Result<Self, MapError> {
        let (graph, scale) = (corridors.graph, corridors.graph.scale());
        let arrivals = match finder.is_built_in() {
            true => Arrivals::search(corridors, sources),
            false => Arrivals::of_field(
                corridors,
                &ConeField::with_finder(graph, sources, finder)?,
                sources,
            ),
        };
        let integrals = Vec::with_capacity(corridors.sections.len());
        let mut folded = Self { arrivals, integrals, mean: 0.0 };

        let (mut total, mut local) = (Sum::default(), Local::default());
        for (section, id) in corridors.sections() {
            let base = folded.base(section);
            let is_like = |other: &&&Self| {
                !other.arrivals.is_sourced(id) && folded.is_parallel(other, section, base)
            };
            let is_sourced = folded.arrivals.is_sourced(id);
            let integral = match neighbours.iter().filter(|_| !is_sourced).find(is_like) {
                Some(other) => other.integrals[id],
                None => folded.integrate(corridors, id, base, &mut local),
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
        let Arrivals { starts, cones, from_sources, .. } = &self.arrivals;
        let lists = size_of_val(&starts[..]) + size_of_val(&from_sources[..]);
        lists + cones.capacity() * size_of::<Cone<Ticks>>() + size_of_val(&self.integrals[..]) + 512
    }

    /// A distance in a section that moves with all the others there.
    #[inline]
    pub(super) fn base(&self, section: &Section) -> Ticks {
        self.arrivals.entering(section).first().map_or(0, |cone| (cone.up + cone.down) >> 1)
    }

    /// Whether what enters a section in another folded field differs by a constant.
    #[inline]
    fn is_parallel(&self, other: &Self, section: &Section, base: Ticks) -> bool {
        let (own, theirs) = (self.arrivals.entering(section), other.arrivals.entering(section));
        let (entries, shift) = (section.entries.positions(), other.base(section) - base);
        let starts = [self, other].map(|folded| &folded.arrivals.starts[entries.clone()]);
        count(own.len() + entries.len());
        own.len() == theirs.len()
            && own.iter().zip(theirs).all(|(a, b)| a.up + shift == b.up && a.down + shift == b.down)
            && starts[0].iter().zip(starts[1]).all(|(a, b)| a - starts[0][0] == b - starts[1][0])
    }

    /// The entry by which all paths come into a corridor that folds onto it.
    #[inline]
    pub(super) fn only_entry(&self, corridors: &CorridorGraph, id: SectionId) -> Option<EntryId> {
        let section = &corridors.sections[id];
        let all = self.arrivals.entering(section).len();
        let holds_all = |&entry: &EntryId| self.arrivals.through(entry).len() == all;
        let entry = section.entries.clone().take(2).find(holds_all)?;
        (corridors.folds[entry].is_sound && all > 0 && !self.arrivals.is_sourced(id))
            .then_some(entry)
    }

    fn integrate(
        &self,
        corridors: &CorridorGraph,
        id: SectionId,
        base: Ticks,
        local: &mut Local,
    ) -> f64 {
        let (section, scale) = (&corridors.sections[id], corridors.graph.scale());
        let cones = self.arrivals.entering(section);
        if let Some(entry) = self.only_entry(corridors, id).filter(|_| cones.len() <= MOST_CONES) {
            return corridors.profile(section, entry).highest(scale, &[(cones, base)], |_, _| {});
        }
        let integrals = section.members.clone().map(|member| {
            local.fill(corridors, &self.arrivals, section, member, base);
            local.integral(scale, &corridors.members[member])
        });
        integrals.collect::<Sum>().total()
    }
}

impl Local {
    fn fill_trapezoid(
        &mut self,
        corridors: &CorridorGraph,
        folded: &FoldedField,
        trapezoid: TrapezoidId,
        offset: Ticks,
    ) {
        let section = &corridors.sections[corridors.section_of(trapezoid)];
        self.fill(corridors, &folded.arrivals, section, corridors.member_of[trapezoid], offset);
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

    /// The majorant that touches that distance there, less an offset.
    pub fn majorant(
        &mut self,
        corridors: &CorridorGraph,
        (folded, offset): (&FoldedField, Ticks),
        trapezoid: TrapezoidId,
        point: Point,
    ) -> Majorant {
        self.fill_trapezoid(corridors, folded, trapezoid, offset);
        let graph = corridors.graph;
        let walls = graph.decomposition().trapezoid(trapezoid).shape.walls();
        self.view().majorant(graph.scale(), walls, point)
    }
}
