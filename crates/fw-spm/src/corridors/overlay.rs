//! Planes below the mean on a polygon of sites, from the sloped field of each sector.
//!
//! A sector's field g has d(Z, p) ≥ g(p) − ℓ(Z) for each of the sites Z. So giving each point of
//! demand to one sector gives a plane below the mean, whichever way they are given. The way that is
//! best for one site errs there by about the square of the polygon's size.

use fw_geom::convex::HalfPlane;
use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::demand::ShareSum;
use fw_geom::number::{Sum, dot, minus};
use fw_geom::{Bounds, Point, rounding};
use rayon::prelude::*;

use super::flood::{Flood, SlopedField};
use super::integrator::{Folding, Integrator, Rival};
use super::local::Source;
use super::section::{Section, SectionId};
use super::sections::Sections;
use super::spread::Terms;
use super::wave::{Outset, Wave};
use crate::length::Ticks;

/// The most sectors.
const MOST: usize = 10;
/// A map that costs less is not worth another thread.
const GRAIN: usize = 4096;
/// Beside the polygon of sites, a member of this size loses next to nothing by going to one field.
const SMALL: f64 = 0.1;

/// How far one field may be above another and still be no higher once their offsets are taken off.
type Margins = [[Ticks; MOST]; MOST];

/// A set of fields, as bits.
type Rivals = u16;

pub(super) struct Fields<'a, const N: usize> {
    folding: &'a Folding<'a, N>,
    flood: Flood,
    fields: Vec<SlopedField<N>>,
    /// For each field, the mass and the integral of the sections that it wins for every site.
    settled: Vec<[f64; 2]>,
    /// A member that is smaller than this goes whole to one field.
    small: f64,
    /// The other sections, with the fields that may win there.
    open: Vec<(SectionId, Rivals)>,
}

impl<'a, const N: usize> Fields<'a, N> {
    /// For the sites that lie both in some trapezoids and in a convex polygon.
    pub(super) fn new(
        folding: &'a Folding<'a, N>,
        trapezoids: &[TrapezoidId],
        hull: &[Point],
    ) -> Self {
        let (sections, norm) = (&folding.sections, &folding.sections.lanes.norm);
        let flood = Flood::new(sections, trapezoids);
        let half = norm.normals().len() / 2;
        let sector = |index| {
            if index < half { (Heading::East, index) } else { (Heading::West, N + half - index) }
        };
        let each = if sections.cost() < GRAIN { MOST } else { 1 };
        let sectors = (0..2 * half).into_par_iter().with_min_len(each);
        let fields = sectors.map(|index| flood.field(sections, hull, sector(index))).collect();
        let small = SMALL * Bounds::around(hull.iter().copied()).size();
        let mut own = Self { folding, flood, fields, small, settled: vec![], open: vec![] };

        let (margins, all) = (own.margins(hull), (1 << own.fields.len()) - 1);
        let (mut settled, mut leader) = (vec![[Sum::default(); 2]; own.fields.len()], 0);
        folding.integrate(|integrator| {
            for (id, section) in sections.loaded() {
                let rivals = match own.flood.counts[id] {
                    0 => own.unbeaten(section, all, leader, &margins),
                    _ => all,
                };
                if rivals.is_power_of_two() {
                    leader = rivals.ilog2() as usize;
                    settled[leader][0] += section.mass;
                    settled[leader][1] += integrator.integral(id, &own.fields[leader].arrivals, 0);
                } else {
                    own.open.push((id, rivals));
                }
            }
        });
        Self { settled: settled.into_iter().map(|sums| sums.map(Sum::total)).collect(), ..own }
    }

    /// Each field with its offset for a site.
    fn rivals(&self, site: Point) -> Vec<Rival<'_, N>> {
        let scale = self.folding.sections.lanes.scale;
        let offset =
            |field: &SlopedField<N>| scale.ticks(dot(&field.normal, &site.into()) - field.least);
        self.fields
            .iter()
            .zip(0..)
            .map(|(own, index)| (&own.arrivals, offset(own), index))
            .collect()
    }

    /// The margins that hold at each of some points. Fields that differ by rounding alone tie.
    fn margins(&self, points: &[Point]) -> Margins {
        let (graph, mut margins) = (&self.folding.sections.graph, [[0; MOST]; MOST]);
        let magnitude = graph.decomposition().bounds().magnitude();
        let tie = rounding::tie(16, magnitude.x + magnitude.y);
        for (low, row) in self.fields.iter().zip(&mut margins) {
            for (high, margin) in self.fields.iter().zip(row) {
                let slope = minus(&low.normal, &high.normal);
                let leads = points.iter().map(|&point| dot(&slope, &point.into()));
                let lead = leads.fold(f64::INFINITY, f64::min) - (low.least - high.least);
                *margin = graph.scale().ticks(lead + tie);
            }
        }
        margins
    }

    /// Those of some rivals that are not plainly below another all over a section.
    #[inline]
    fn unbeaten(
        &self,
        section: &Section,
        rivals: Rivals,
        likely: usize,
        margins: &Margins,
    ) -> Rivals {
        let is_below =
            |low: usize, high: usize| self.is_below([low, high], section, margins[low][high]);
        let mut kept = rivals & 1 << likely;
        for new in each(rivals & !kept) {
            if !each(kept).any(|old| is_below(new, old)) {
                kept = each(kept)
                    .filter(|&old| !is_below(old, new))
                    .fold(1 << new, |all, old| all | 1 << old);
            }
        }
        kept
    }

    /// Without a source in a section, each path of the higher field enters by a port, where the
    /// lower can join it.
    #[inline]
    fn is_below(&self, [low, high]: [usize; 2], section: &Section, margin: Ticks) -> bool {
        let (low, high) = (&self.fields[low].arrivals, &self.fields[high].arrivals);
        section.entries.clone().all(|id| {
            high.through(id).iter().all(|wave| {
                let entry = &self.folding.sections.entries[id];
                let has = |id, heading| {
                    low.through(id).iter().any(|own| own.is_below(wave, margin, heading))
                };
                has(id, Some(entry.heading)) || has(entry.twin, None)
            })
        })
    }

    /// The plane that is highest at a point.
    pub(super) fn plane(&self, site: Point) -> HalfPlane {
        let (sections, mut sum) = (&self.folding.sections, ShareSum::default());
        let (margins, scale) = (self.margins(&[site]), sections.lanes.scale);
        let (all, mut rivals) = (self.rivals(site), vec![]);
        for ((field, &[mass, integral]), own) in self.fields.iter().zip(&self.settled).zip(&all) {
            let [x, y] = field.normal;
            sum.add([mass, integral - scale.real(own.1) * mass, -x * mass, -y * mass]);
        }
        let mut add = |_, terms: Terms| sum.add(terms);
        self.folding.integrate(|integrator| {
            integrator.small = self.small;
            for &(id, open) in &self.open {
                let section = &sections.all[id];
                if self.flood.counts[id] > 0 {
                    self.flooded(integrator, section, (&all, site), &mut add);
                    continue;
                }
                rivals.clear();
                rivals.extend(
                    each(self.unbeaten(section, open, 0, &margins)).map(|field| all[field]),
                );
                integrator.section(id, &rivals, &mut add);
            }
        });
        let share = sum.share_of(sections.mass);
        HalfPlane { origin: site, value: sum.cost() / sections.mass, normal: share.gradient }
    }

    /// In a flooded member, the highest field is the distance in a straight line.
    fn flooded(
        &self,
        integrator: &mut Integrator<N>,
        section: &Section,
        (rivals, site): (&[Rival<N>], Point),
        add: &mut dyn FnMut(usize, Terms),
    ) {
        let sections @ Sections { lanes, members, .. } = &self.folding.sections;
        let wave =
            Wave { base: 0, apexes: lanes.heights(lanes.ticks(site)), outset: Outset::default() };
        let source = Source { x: lanes.abscissa(lanes.ticks(site)[0]), wave };
        for id in section.members.clone().filter(|&id| !members[id].load.is_empty()) {
            let local = &mut integrator.memory.local;
            local.clear();
            match members[id].shape.walls() {
                _ if !self.flood.is_flooded[id] => {
                    rivals
                        .iter()
                        .for_each(|&rival| local.add_field(sections, (section, id), rival, true));
                }
                [west, _] if site.x <= west => local.fronts.push(source.front(Heading::East)),
                [_, east] if east <= site.x => local.fronts.push(source.front(Heading::West)),
                _ => local.sources.push(source),
            }
            integrator.member(&members[id], add);
        }
    }
}

#[inline]
fn each(mut rivals: Rivals) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (rivals != 0).then(|| rivals.trailing_zeros() as usize);
        rivals &= rivals.wrapping_sub(1);
        first
    })
}
