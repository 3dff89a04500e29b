//! Bounds for any metric, demand and map: tangent planes cut each node down.

use std::sync::atomic::{AtomicUsize, Ordering};

use fw_arrangement::local::LocalCubic;
use fw_geom::Bounds;
use fw_geom::convex::{Convex, HalfPlane};
use fw_spm::MapError;

use super::cutting::{FEW, centre, least_highest};
use super::plane::View;
use super::point_maps::PointMaps;
use super::settle;
use crate::driver::Clock;
use crate::parts::maps::Around;
use crate::parts::node::Cut;
use crate::parts::{FeasibleSet, Node, Objective, PieceId, Position, Site};
use crate::search::{Appraisal, Levels, LowerBound, Measured, Scales};
use crate::{Distance, Optimum};

/// The polygons that stand in for a circle while the bound is still far off, by their gaps.
const COARSE_GAPS: [f64; 6] = [0.16, 0.04, 0.01, 2.5e-3, 6e-4, 1e-4];

pub(super) struct TangentBound<'a> {
    objective: &'a Objective<'a>,
    /// For Euclidean paths, the same with fewer directions, from the fewest.
    coarser: Vec<Objective<'a>>,
    point_maps: Option<PointMaps>,
    maps: AtomicUsize,
}

/// The least that the mean can be in the fragment of one piece, and where it might be so low.
#[derive(Clone, Copy)]
struct Floor {
    site: Site,
    value: f64,
}

/// What measuring one site has shown of a node.
struct Findings {
    /// The site's mean, unless it is known to be no match for the best.
    mean: Option<f64>,
    /// Below the mean on all of the node.
    plane: Option<HalfPlane>,
    /// For each fragment in order, or for none.
    floors: Vec<Floor>,
}

impl<'a> TangentBound<'a> {
    pub(super) fn new(
        objective: &'a Objective<'a>,
        point_maps: Option<PointMaps>,
    ) -> Result<Self, MapError> {
        let maps = AtomicUsize::new(point_maps.as_ref().map_or(0, PointMaps::count));
        let gaps = if objective.gauge().shrink < 1.0 { &COARSE_GAPS[..] } else { &[] };
        let mut coarser = vec![];
        for &gap in gaps {
            let coarse = objective.polygonal(gap)?;
            if 3 * coarse.gauge().norm.fan() >= 2 * objective.gauge().norm.fan() {
                break;
            }
            coarser.push(coarse);
        }
        Ok(Self { objective, coarser, point_maps, maps })
    }

    fn feasible(&self) -> &'a FeasibleSet<'a> {
        self.objective.instance().feasible()
    }

    /// Measures a site of a node in the cheapest way that the problem allows.
    fn measure(
        &self,
        node: &Node,
        site: Site,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Findings, MapError> {
        let (objective, feasible) = (self.objective, self.feasible());
        if objective.instance().distance() == Distance::Straight {
            // The mean is convex, so it lies above its tangent plane everywhere.
            let share = objective.shares(&[feasible.position(site)])?[0];
            let plane = HalfPlane { origin: site.1, value: share.cost, normal: share.gradient };
            return Ok(Findings { mean: Some(share.cost), plane: Some(plane), floors: vec![] });
        }
        let Some(maps) = &self.point_maps else {
            return self.walk(node, site, levels, best, clock);
        };
        let (pieces, polygons): (Vec<_>, Vec<_>) = node
            .fragments(feasible)
            .into_iter()
            .map(|(piece, fragment)| (piece, (feasible.trapezoid(piece), fragment)))
            .unzip();
        let least = pieces.into_iter().zip(maps.least(objective, &polygons));
        let floors =
            least.map(|(piece, (point, value))| Floor { site: (piece, point), value }).collect();
        Ok(Findings {
            mean: Some(maps.mean(objective, feasible.position(site))),
            plane: None,
            floors,
        })
    }

    /// Measures a site by its own map.
    fn walk(
        &self,
        node: &Node,
        site: Site,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Findings, MapError> {
        // A bound that is still far off needs few directions.
        let suffices =
            |coarse: &&Objective| 4.0 * (1.0 - coarse.gauge().shrink) * best <= best - node.bound;
        let (coarse, feasible) = (self.coarser.iter().find(suffices), self.feasible());
        // Shrunk, the coarse norm is below Euclidean length, and so below the fine norm.
        let scale = coarse.map_or(1.0, |coarse| {
            coarse.gauge().shrink * coarse.gauge().unit / self.objective.gauge().unit
        });
        let (objective, position) = (coarse.unwrap_or(self.objective), feasible.position(site));
        let view = View::new(objective, position)?;
        self.maps.fetch_add(1, Ordering::Relaxed);
        let mean = match coarse {
            None => Some(view.mean),
            Some(_) => (scale * view.mean < best && !clock.is_over())
                .then(|| self.mean(position))
                .transpose()?,
        };
        let best = mean.map_or(best, |mean| mean.min(best));

        // The mean falls by no more than the site walks, which gives each fragment a floor.
        let (mut splitter, mut radius) = (objective.splitter(&view.field), 0f64);
        let (mut floors, mut open) = (vec![], vec![]);
        for (piece, fragment) in node.fragments(feasible) {
            let walk = splitter.most(feasible.trapezoid(piece), fragment.corners());
            let floor =
                Floor { site: (piece, fragment.centre()), value: scale * (view.mean - walk) };
            open.extend((floor.value <= levels.tied(best)).then_some((piece, fragment)));
            floors.push(floor);
            radius = radius.max(walk);
        }
        // Over a long way, a plane says less than the floors do.
        if open.is_empty() || (radius > 0.5 * view.mean && open.len() > 4) {
            return Ok(Findings { mean, plane: None, floors });
        }
        // The plane errs by about radius² / mean anyway, so a small share of that is not worth a map.
        let spare =
            (levels.slack(best) / 4.0).max(0.02 * radius * radius / view.mean).min(0.1 * radius);
        let (mut plane, maps) = view.plane(objective, &open, [radius, spare], clock)?;
        self.maps.fetch_add(maps, Ordering::Relaxed);
        (plane.value, plane.normal) =
            (scale * plane.value, plane.normal.map(|slope| scale * slope));
        Ok(Findings { mean, plane: Some(plane), floors })
    }

    /// Measures a site of the node, and gives what is left of the node by that.
    fn cut(
        &self,
        node: &Node,
        site: Site,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Appraisal, MapError> {
        let Findings { mean, plane, mut floors } = self.measure(node, site, levels, best, clock)?;
        let (feasible, mut node) = (self.feasible(), node.clone());
        let before = area(&node.fragments(feasible));
        let level = levels.tied(mean.map_or(best, |mean| mean.min(best)));
        if !floors.is_empty() {
            floors.retain(|floor| floor.value <= level);
            node.pieces = floors.iter().map(|floor| floor.site.0).collect();
        }
        node.lower(level);
        plane.into_iter().for_each(|plane| node.add(Cut { plane, level }));
        let rest = node.part(feasible, node.bounds, node.pieces.iter().copied());
        let fragments = rest.as_ref().map_or(vec![], |rest| rest.fragments(feasible));
        let by_value = |a: &Floor, b: &Floor| a.value.total_cmp(&b.value);
        let floor = |&(piece, ref fragment): &(PieceId, Convex)| {
            let walked = floors.binary_search_by_key(&piece, |floor| floor.site.0).ok();
            let planes = least_highest(fragment, &node.cuts, fragments.len() <= FEW);
            let planes = planes.map(|(point, value)| Floor { site: (piece, point), value });
            planes.into_iter().chain(walked.map(|index| floors[index])).max_by(by_value)
        };
        let least = fragments.iter().filter_map(floor).min_by(by_value);
        let rest = rest
            .zip(least)
            .map(|(rest, least)| (Node { bound: least.value.max(node.bound), ..rest }, least.site));
        let witness = mean.map(|mean| Measured { piece: site.0, point: site.1, mean });
        Ok(Appraisal { rest, has_shrunk: area(&fragments) < 0.7 * before, witness })
    }
}

fn area(fragments: &[(PieceId, Convex)]) -> f64 {
    fragments.iter().map(|fragment| fragment.1.area()).sum()
}

impl LowerBound for TangentBound<'_> {
    fn scales(&self) -> Scales {
        let (instance, decomposition) =
            (self.objective.instance(), self.feasible().decomposition());
        let is_straight = instance.distance() == Distance::Straight;
        let doors = if is_straight { 0 } else { decomposition.doors().len() };
        let pieces = instance.domain().demand.pieces().len();
        let cost = (pieces + doors) * self.objective.gauge().norm.normals().len() / 4;
        let lines = if self.point_maps.is_some() { pieces } else { cost } as f64;
        Scales {
            rounding: self.objective.rounding() + instance.resolution(),
            cell: 2.0 * decomposition.bounds().size() / (lines * (lines / 64.0).max(1.0)),
            cell_price: 8,
            cost,
        }
    }

    fn mean(&self, site: Position) -> Result<f64, MapError> {
        match &self.point_maps {
            Some(maps) => Ok(maps.mean(self.objective, site)),
            None => self.objective.mean(&[site]),
        }
    }

    fn cell(&self, around: Around) -> Result<Option<LocalCubic>, MapError> {
        match &self.point_maps {
            Some(maps) => Ok(Some(maps.cell(self.objective, around))),
            None => self.objective.cell(around),
        }
    }

    fn appraise(
        &self,
        node: &Node,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Appraisal, MapError> {
        let Some(centre) = centre(&node.fragments(self.feasible())) else {
            return Ok(Appraisal { rest: None, has_shrunk: true, witness: None });
        };
        let first = self.cut(node, centre, levels, best, clock)?;
        let best = first.witness.map_or(best, |site| site.mean.min(best));
        // Beside a crease, every centre may fall on one side of it. The bound is least on the other.
        match &first.rest {
            Some((rest, lowest))
                if !first.has_shrunk
                    && !clock.is_over()
                    && rest.bounds.size() <= levels.small(best)
                    && rest.bound < best - levels.slack(best) =>
            {
                let second = self.cut(rest, *lowest, levels, best, clock)?;
                Ok(Appraisal {
                    witness: first
                        .witness
                        .into_iter()
                        .chain(second.witness)
                        .reduce(Measured::better),
                    ..second
                })
            }
            _ => Ok(first),
        }
    }

    fn maps(&self) -> usize {
        self.maps.load(Ordering::Relaxed)
    }

    fn settle(&self, site: Measured, within: Bounds, clock: &Clock) -> Result<Measured, MapError> {
        settle::settle(self.objective, site, within, clock)
    }

    fn flat_optima(&self) -> Vec<Optimum> {
        settle::flat_stretches(self.objective)
    }
}
