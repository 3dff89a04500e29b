//! Bounds for any metric and demand: tangent planes cut each node down.

use std::sync::atomic::{AtomicUsize, Ordering};

use fw_arrangement::local::LocalCubic;
use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::{Bounds, Point};
use fw_spm::MapError;

use super::plane::View;
use super::point_maps::PointMaps;
use super::settle;
use crate::driver::Clock;
use crate::parts::maps::Around;
use crate::parts::node::Cut;
use crate::parts::{FeasibleSet, Node, Objective, PieceId, Position, Site};
use crate::search::{Appraisal, Levels, LowerBound, Measured, Scales};
use crate::{Distance, Optimum};

/// How many planes a node keeps.
const CUTS: usize = 8;
/// The polygons that stand in for a circle while the bound is still far off, by their gaps.
const COARSE_GAPS: [f64; 6] = [0.16, 0.04, 0.01, 2.5e-3, 6e-4, 1e-4];

pub(crate) struct TangentBound<'a> {
    objective: &'a Objective<'a>,
    /// For Euclidean paths, the same with fewer directions, from the fewest.
    coarser: Vec<Objective<'a>>,
    point_maps: Option<PointMaps>,
    maps: AtomicUsize,
}

/// A feasible piece, and the least that the mean can be in its fragment, with where.
type Floor = (PieceId, Point, f64);

/// A site's mean, a plane below the mean, and floors.
type Findings = (Option<f64>, Option<HalfPlane>, Vec<Floor>);

impl<'a> TangentBound<'a> {
    pub(crate) fn new(objective: &'a Objective<'a>, clock: &Clock) -> Result<Self, MapError> {
        let point_maps = PointMaps::new(objective, clock)?;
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

    /// From a site's map: its mean, unless that is no match for `best`; a plane below the mean; and
    /// each fragment's floor, since the mean falls by no more than the site walks.
    fn walk(
        &self,
        node: &Node,
        mut fragments: Vec<(PieceId, Convex)>,
        (piece, point): Site,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Findings, MapError> {
        // A bound that is still far off needs few directions.
        let suffices =
            |coarse: &&Objective| 4.0 * (1.0 - coarse.gauge().shrink) * best <= best - node.bound;
        let (coarse, feasible) = (self.coarser.iter().find(suffices), self.feasible());
        let scale = coarse.map_or(1.0, |coarse| {
            coarse.gauge().shrink * coarse.gauge().unit / self.objective.gauge().unit
        });
        let objective = coarse.unwrap_or(self.objective);
        let view = View::new(objective, feasible.position((piece, point)))?;
        let mean = match coarse {
            None => Some(view.mean),
            Some(_) => (scale * view.mean < best)
                .then(|| self.mean(feasible.position((piece, point))))
                .transpose()?,
        };
        let (mut splitter, best) =
            (objective.splitter(&view.field), mean.map_or(best, |mean| mean.min(best)));
        let radii: Vec<f64> = fragments
            .iter()
            .map(|(piece, fragment)| splitter.most(feasible.trapezoid(*piece), fragment.corners()))
            .collect();
        let floor = |((piece, fragment), radius): (&(PieceId, Convex), &f64)| {
            (*piece, fragment.centre(), scale * (view.mean - radius))
        };
        let floors: Vec<Floor> = fragments.iter().zip(&radii).map(floor).collect();
        let mut is_kept = floors.iter().map(|floor| floor.2 <= levels.tied(best));
        fragments.retain(|_| is_kept.next() == Some(true));
        let radius = radii.into_iter().fold(0.0, f64::max);
        // Over a long way, a plane says less than the floors do.
        if fragments.is_empty() || (radius > 0.5 * view.mean && fragments.len() > 4) {
            self.maps.fetch_add(1, Ordering::Relaxed);
            return Ok((mean, None, floors));
        }
        let spare =
            (levels.slack(best) / 4.0).max(0.02 * radius * radius / view.mean).min(0.1 * radius);
        let (plane, maps) = view.plane(objective, &fragments, [radius, spare], clock)?;
        self.maps.fetch_add(1 + maps, Ordering::Relaxed);
        Ok((
            mean,
            Some(HalfPlane {
                value: scale * plane.value,
                normal: plane.normal.map(|n| scale * n),
                ..plane
            }),
            floors,
        ))
    }

    /// Measures a point of the node, and gives what is left of the node by that.
    fn cut(
        &self,
        node: &Node,
        (piece, point): Site,
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Appraisal, MapError> {
        let (objective, feasible, mut node) = (self.objective, self.feasible(), node.clone());
        let (trapezoid, fragments) = (feasible.trapezoid(piece), node.fragments(feasible));
        let (before, mut floors) = (area(&fragments), vec![]);
        let mean;
        let plane = if objective.instance().distance() == Distance::Straight {
            let share = objective.shares(&[(trapezoid, point)])?[0];
            mean = Some(share.cost);
            Some(HalfPlane { origin: point, value: share.cost, normal: share.gradient })
        } else if let Some(point_maps) = &self.point_maps {
            let in_trapezoids: Vec<_> = fragments
                .iter()
                .map(|(piece, fragment)| (feasible.trapezoid(*piece), fragment.clone()))
                .collect();
            let least = fragments.iter().zip(point_maps.least(objective, &in_trapezoids));
            floors = least.map(|(fragment, (point, floor))| (fragment.0, point, floor)).collect();
            mean = Some(point_maps.mean(objective, (trapezoid, point)));
            None
        } else {
            let plane;
            (mean, plane, floors) =
                self.walk(&node, fragments, (piece, point), levels, best, clock)?;
            plane
        };
        let witness = mean.map(|mean| Measured { piece, point, mean });
        let level = levels.tied(mean.map_or(best, |mean| mean.min(best)));
        if !floors.is_empty() {
            floors.retain(|floor| floor.2 <= level);
            node.pieces = floors.iter().map(|floor| floor.0).collect();
        }
        node.cuts.drain(..node.cuts.len().saturating_sub(CUTS - 1));
        node.cuts.extend(plane.map(|plane| Cut { plane, level }));
        node.cuts.iter_mut().for_each(|cut| cut.level = cut.level.min(level));
        let rest = node.part(feasible, node.bounds, node.pieces.iter().copied());
        let fragments = rest.as_ref().map_or(vec![], |rest| rest.fragments(feasible));
        let floor = |(piece, fragment): &(PieceId, Convex)| {
            let walked =
                floors.binary_search_by_key(piece, |floor| floor.0).ok().map(|index| floors[index]);
            let planes = least_highest(fragment, &node.cuts, fragments.len() <= 16);
            higher(planes.map(|(point, floor)| (*piece, point, floor)), walked)
        };
        let least = fragments.iter().filter_map(floor).min_by(|a, b| a.2.total_cmp(&b.2));
        let rest = rest.zip(least).map(|(rest, (piece, point, floor))| {
            (Node { bound: floor.max(node.bound), ..rest }, (piece, point))
        });
        Ok(Appraisal { rest, plane: None, has_shrunk: area(&fragments) < 0.7 * before, witness })
    }
}

fn higher(a: Option<Floor>, b: Option<Floor>) -> Option<Floor> {
    a.into_iter().chain(b).max_by(|a, b| a.2.total_cmp(&b.2))
}

fn area(fragments: &[(PieceId, Convex)]) -> f64 {
    fragments.iter().map(|fragment| fragment.1.area()).sum()
}

/// Where on a polygon the highest of the planes is least, and that value; or with less care, a
/// lower one.
fn least_highest(polygon: &Convex, cuts: &[Cut], is_careful: bool) -> Option<(Point, f64)> {
    let mut part = Convex::default();
    let least = cuts.iter().filter_map(|Cut { plane, .. }| {
        part.reset(polygon.corners().iter().copied());
        for other in cuts.iter().filter(|_| is_careful).map(|cut| cut.plane) {
            let normal = [0, 1].map(|axis| plane.normal[axis] - other.normal[axis]);
            let origin = polygon.corners()[0];
            part.clip(HalfPlane { origin, value: plane.at(origin) - other.at(origin), normal });
        }
        part.corners()
            .iter()
            .map(|&corner| (corner, plane.at(corner)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    });
    let order = |a: &(Point, f64), b: &(Point, f64)| a.1.total_cmp(&b.1);
    if is_careful { least.min_by(order) } else { least.max_by(order) }
}

/// The fragments' centre of mass, or a point well inside the nearest fragment.
fn centre(fragments: &[(PieceId, Convex)]) -> Option<Site> {
    let (mut mass, mut centre) = (0.0, fragments.first()?.1.centre());
    for (_, fragment) in fragments.iter().filter(|fragment| fragment.1.area() > 0.0) {
        mass += fragment.area();
        centre = centre.towards(fragment.centroid(), fragment.area() / mass);
    }
    let distances =
        fragments.iter().map(|(piece, fragment)| (fragment.distance(centre), *piece, fragment));
    let (distance, piece, fragment) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((
        piece,
        if distance == 0.0 {
            centre
        } else {
            fragment.nearest(centre).towards(fragment.centre(), 0.3)
        },
    ))
}

impl LowerBound for TangentBound<'_> {
    fn scales(&self) -> Scales {
        let (instance, decomposition) =
            (self.objective.instance(), self.feasible().decomposition());
        let is_straight = instance.distance() == Distance::Straight;
        let doors = if is_straight { 0 } else { decomposition.doors().len() };
        let pieces = instance.domain().demand.pieces.len();
        let cost = (pieces + doors) * self.objective.gauge().norm.normals().len() / 4;
        let lines = if self.point_maps.is_some() { pieces } else { cost } as f64;
        Scales {
            rounding: self.objective.rounding() + instance.resolution(),
            cell: 2.0 * decomposition.bounds().size() / (lines * (lines / 64.0).max(1.0)),
            cell_price: 8,
            cost,
            first_halvings: 0,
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
        (_, node): (usize, &Node),
        levels: Levels,
        best: f64,
        clock: &Clock,
    ) -> Result<Appraisal, MapError> {
        let Some(centre) = centre(&node.fragments(self.feasible())) else {
            return Ok(Appraisal { rest: None, plane: None, has_shrunk: true, witness: None });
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
