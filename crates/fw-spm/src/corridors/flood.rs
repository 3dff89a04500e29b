//! Fields that start from a whole polygon of sites, one for each sector.
//!
//! With ℓ the length in a sector, its field is nowhere above the least of ℓ(q) + d(q, p) over the
//! sites q. The trapezoids that hold them are *flooded*: there it is ℓ itself, and paths that leave
//! them start as if they had come in a straight line.

use fw_geom::Point;
use fw_geom::decomposition::{DoorId, Heading, TrapezoidId};
use fw_geom::number::{dot, minus};

use super::lanes::{MOST_TERMS, upwards};
use super::search::{Arrivals, Search};
use super::sections::Sections;
use super::wave::{Outset, Wave};
use crate::cones::along;
use crate::length::Ticks;

/// What the fields of all sectors share.
pub(super) struct Flood {
    /// For each member.
    pub(super) is_flooded: Vec<bool>,
    /// For each section, how many of its members are.
    pub(super) counts: Vec<u32>,
    /// For each entry, whether all of its section is.
    shut: Vec<bool>,
    /// The ways out of the flooded trapezoids.
    exits: Vec<(DoorId, Heading)>,
}

/// One sector's field.
pub(super) struct SlopedField<const N: usize> {
    pub(super) normal: [f64; 2],
    /// The least of ℓ over the sites, which is taken off all distances.
    pub(super) least: f64,
    pub(super) arrivals: Arrivals<Ticks, N>,
}

impl Flood {
    pub(super) fn new<const N: usize>(sections: &Sections<N>, trapezoids: &[TrapezoidId]) -> Self {
        let (decomposition, member_of) = (sections.graph.decomposition(), &sections.member_of);
        let mut is_flooded = vec![false; sections.members.len()];
        let (mut counts, mut shut) =
            (vec![0; sections.all.len()], vec![false; sections.entries.len()]);
        for &trapezoid in trapezoids {
            let id = sections.members[member_of[trapezoid]].section;
            is_flooded[member_of[trapezoid]] = true;
            counts[id] += 1;
            if counts[id] as usize == sections.all[id].members.len() {
                shut[sections.all[id].entries.positions()].fill(true);
            }
        }
        let exits = trapezoids.iter().flat_map(|&own| decomposition.trapezoid(own).exits());
        let exits =
            exits.filter(|&(door, wall)| !is_flooded[member_of[decomposition.beyond(door, wall)]]);
        Self { exits: exits.collect(), is_flooded, counts, shut }
    }

    /// The field of the sector at a place in a fan, for the sites in a convex polygon.
    pub(super) fn field<const N: usize>(
        &self,
        sections: &Sections<N>,
        hull: &[Point],
        (heading, place): (Heading, usize),
    ) -> SlopedField<N> {
        let (lanes, doors) = (&sections.lanes, &sections.graph.doors);
        let normal = *lanes.norm.normal(heading, place);
        let least =
            hull.iter().map(|&point| dot(&normal, &point.into())).fold(f64::INFINITY, f64::min);
        let outset = Outset::in_sector::<N>(heading, place);
        let mut search = Search::new(sections, &self.shut);
        for &exit @ (door, way) in &self.exits {
            let x = lanes.scale.real(doors[door].x);
            let mut terms = [0; MOST_TERMS];
            for (place, term) in terms[..=N].iter_mut().enumerate() {
                let slope = minus(&normal, lanes.norm.normal(way, place));
                let value = least_behind(hull, slope, (x, way), lanes.detours[way as usize][place]);
                // Even, so that halves are whole.
                *term = lanes.scale.ticks(value - least) & !1;
            }
            let mut apexes = [0; N];
            for (place, lane) in upwards::<N>(way).into_iter().enumerate() {
                apexes[lane] = (terms[place] - terms[place + 1]) / 2;
            }
            let base = (terms[0] + terms[N]) / 2 + along(way, lanes.abscissa(doors[door].x));
            search.emit(exit, Wave { base, apexes, outset }, |member| self.is_flooded[member]);
        }
        SlopedField { normal, least, arrivals: search.finish() }
    }
}

/// The least of a linear function on a convex polygon, where a point that has already passed the
/// line at x pays `detour` for each unit that it must go back.
#[inline]
fn least_behind(
    polygon: &[Point],
    slope: [f64; 2],
    (x, heading): (f64, Heading),
    detour: f64,
) -> f64 {
    let Some(&(mut before)) = polygon.last() else { return f64::INFINITY };
    let value = |point: Point| dot(&slope, &point.into());
    polygon.iter().fold(f64::INFINITY, |mut least, &point| {
        if (before.x < x) != (point.x < x) {
            let share = (x - before.x) / (point.x - before.x);
            least = least.min(value(before) + share * (value(point) - value(before)));
        }
        before = point;
        least.min(value(point) + detour * (heading.sign() * (point.x - x)).max(0.0))
    })
}
