//! A plane below the mean on some fragments, which touches it at one site up to the square of their
//! size.
//!
//! For a linear ℓ, let g(p) be the least of ℓ(q) + d(q, p) over the fragments. For each of their
//! points Z, then d(Z, p) ≥ g(p) - ℓ(Z). Each p takes the ℓ of the sector in which its path from
//! the site begins. Where that path is not bent, g(p) = ℓ(p) will do, and needs no map.

use std::ops::Range;

use fw_geom::Point;
use fw_geom::convex::{Convex, Corner, HalfPlane};
use fw_geom::demand::{DemandId, NodeId};
use fw_geom::number::{Sum, dot};
use fw_spm::MapError;
use fw_spm::wavelets::{Part, WaveletField};
use rayon::prelude::*;

use crate::driver::Clock;
use crate::parts::{Objective, PieceId, Position, moments};

/// The demand as one site sees it.
pub(super) struct View {
    pub(super) field: WaveletField<f64>,
    pub(super) mean: f64,
    site: Point,
    /// The sum of mass times sector normal, over the demand whose paths are not bent.
    pull: [Sum; 2],
    /// The rest, by the sector in which it leaves the site.
    bent: Vec<Shadow>,
}

/// Demand behind obstacles, kept so that another field can be integrated over it.
#[derive(Clone, Default)]
struct Shadow {
    mass: f64,
    integral: Sum,
    /// Each with the index of its group.
    parts: Vec<(usize, Kept)>,
    corners: Vec<Corner<f64>>,
}

/// A [`Part`] whose corners are in a shadow's list.
#[derive(Clone)]
enum Kept {
    Node(NodeId),
    Polygon(Range<usize>, DemandId),
}

impl Shadow {
    fn keep(&mut self, group: usize, part: Part<'_, f64>) {
        let kept = match part {
            Part::Node(node) => Kept::Node(node),
            Part::Polygon(corners, piece) => {
                self.corners.extend_from_slice(corners);
                Kept::Polygon(self.corners.len() - corners.len()..self.corners.len(), piece)
            }
        };
        self.parts.push((group, kept));
    }

    /// A field's integral over it, and its mass as that field cuts it.
    fn integrate(&self, objective: &Objective, field: &WaveletField<f64>) -> [f64; 2] {
        let demand = &objective.instance().domain().demand;
        let (mut splitter, mut sums) = (objective.splitter(field), [Sum::default(); 2]);
        for (group, kept) in &self.parts {
            let part = match kept {
                Kept::Node(node) => Part::Node(*node),
                Kept::Polygon(range, piece) => Part::Polygon(&self.corners[range.clone()], *piece),
            };
            splitter.within(&demand.groups[*group].trapezoids, part, &mut |part, leg| {
                let moments = moments(demand, &part);
                sums[0] += moments.integral(&leg.length);
                sums[1] += moments.mass;
            });
        }
        sums.map(Sum::total)
    }
}

impl View {
    pub(super) fn new(objective: &Objective, site: Position) -> Result<Self, MapError> {
        let (field, normals) = (objective.field(&[site], 0.0)?, objective.gauge().norm.normals());
        let demand = &objective.instance().domain().demand;
        let (mut total, mut pull) = (Sum::default(), [Sum::default(); 2]);
        let mut bent = vec![Shadow::default(); normals.len()];
        objective.splitter(&field).all(&mut |group, part, leg| {
            let (moments, sector) = (moments(demand, &part), leg.departure.sector());
            let integral = moments.integral(&leg.length);
            total += integral;
            if leg.departure.is_bent() {
                bent[sector].mass += moments.mass;
                bent[sector].integral += integral;
                bent[sector].keep(group, part);
            } else {
                (0..2).for_each(|axis| pull[axis] += moments.mass * normals[sector][axis]);
            }
        });
        Ok(Self { field, mean: (total.total() / demand.mass).max(0.0), site: site.1, pull, bent })
    }

    /// The plane, and how many maps it took. No fragment is further from the site than `radius`.
    ///
    /// A sector with no map of its own loses `radius` on all its demand, since a distance falls by
    /// no more than the site walks. The lightest go without, while that costs at most `spare`.
    pub(super) fn plane(
        &self,
        objective: &Objective,
        fragments: &[(PieceId, Convex)],
        [radius, spare]: [f64; 2],
        clock: &Clock,
    ) -> Result<(HalfPlane, usize), MapError> {
        let (total, normals) =
            (objective.instance().domain().demand.mass, objective.gauge().norm.normals());
        let mut sectors: Vec<_> =
            self.bent.iter().zip(normals).filter(|(shadow, _)| !shadow.parts.is_empty()).collect();
        sectors.sort_by(|a, b| a.0.mass.total_cmp(&b.0.mass));
        let (mut loss, mut light) = (0.0, 0);
        while let Some((shadow, _)) = sectors.get(light)
            && loss + shadow.mass * radius <= spare * total
        {
            (loss, light) = (loss + shadow.mass * radius, light + 1);
        }
        let losses = sectors[light..].par_iter().map(|&(shadow, normal)| {
            if clock.is_over() {
                return Ok((shadow.mass * radius, [0.0; 2]));
            }
            let field = objective.sloped_field(fragments, *normal)?;
            let [integral, mass] = shadow.integrate(objective, &field);
            let at_site = integral - mass * dot(normal, &self.site.into());
            Ok((shadow.integral.total() - at_site, normal.map(|slope| mass * slope)))
        });
        let mut pull = self.pull;
        for (lost, more) in losses.collect::<Result<Vec<_>, MapError>>()? {
            loss += lost;
            (0..2).for_each(|axis| pull[axis] += more[axis]);
        }
        let (value, normal) = (self.mean - loss / total, pull.map(|sum| -sum.total() / total));
        Ok((HalfPlane { origin: self.site, value, normal }, sectors.len() - light))
    }
}
