//! Goes down the demand index for each site's greatest distance, and its demand within a radius.
//!
//! A box is opened only if it reaches further than all that is known, or the radius cuts it.

use fw_geom::convex::{Convex, convex};
use fw_geom::demand::{Content, DemandIndex, DemandPiece, NodeId};
use fw_geom::number::{Linear, Sum};
use fw_geom::{Bounds, Point};
use fw_spm::MapError;
use fw_spm::wavelets::Part;

use super::length::Length;
use super::report::{Served, Service};
use crate::Distance;
use crate::parts::{Instance, Objective, Position, Share, voronoi};

/// A crease moves by a delay over the angle between two sectors, which is above 1 over this.
const FLATTEST: f64 = 256.0;

/// What some sites serve. Lengths, `radius` too, are in the gauge's norm.
pub(crate) fn survey(
    objective: &Objective,
    sites: &[Position],
    radius: Option<f64>,
) -> Result<Service, MapError> {
    let instance = objective.instance();
    let (demand, delay) = (&instance.domain().demand, objective.delay_among(sites));
    let mut survey = Survey {
        instance,
        demand,
        radius,
        tolerance: instance.resolution() + instance.region().tolerance() + delay,
        sliver: FLATTEST * sites.len() as f64 * delay,
        reaches: vec![Reach::default(); sites.len()],
    };
    let shares = if objective.gauge().is_round {
        let all: Vec<(usize, Point)> = sites.iter().map(|site| site.1).enumerate().collect();
        demand.groups.iter().for_each(|group| survey.contest(group.root, &all));
        objective.shares(sites)?
    } else {
        objective.shares_by_legs(sites, |group, part, site, length| {
            let is_gross = instance.distance() == Distance::Mixed
                && demand.groups[group].trapezoids.is_empty();
            let way = Way { site, length: Length::Linear(length), is_gross };
            match part {
                Part::Node(node) => survey.node(way, node, radius),
                Part::Polygon(corners, piece) => {
                    survey.polygon(way, &convex(corners), &demand.piece(piece), radius);
                }
            }
        })?
    };
    Ok(survey.finish(&shares))
}

struct Survey<'a> {
    instance: &'a Instance<'a>,
    demand: &'a DemandIndex<f64>,
    radius: Option<f64>,
    /// A point of demand so far beyond the radius is at it, but for rounding.
    tolerance: f64,
    /// Along a line of ties, the earlier site's lead gives it a strip up to this wide.
    sliver: f64,
    reaches: Vec<Reach>,
}

#[derive(Clone, Copy, Default)]
struct Reach {
    /// `None` while the site serves nothing.
    max: Option<f64>,
    near: Sum,
}

/// How some demand gets to its site.
#[derive(Clone, Copy)]
struct Way {
    site: usize,
    length: Length,
    /// Under mixed distance, what goes straight is the whole less what is in the feasible set.
    is_gross: bool,
}

impl Survey<'_> {
    /// Finds the nearest site in a straight line, as the shares do. `rivals` are in order.
    fn contest(&mut self, index: NodeId, rivals: &[(usize, Point)]) {
        let node = self.demand.node(index);
        let way = |(site, at)| Way { site, length: Length::Round(at), is_gross: false };
        let cells = |shape: Convex, rivals: &[(usize, Point)]| -> Vec<_> {
            let sites: Vec<Point> = rivals.iter().map(|rival| rival.1).collect();
            voronoi(&shape, &sites).into_iter().map(|(own, cell)| (rivals[own], cell)).collect()
        };
        let corners = Bounds::around(node.bounds.map(Point::from)).corners();
        let rivals: Vec<_> = cells(Convex::new(corners), rivals).into_iter().map(|c| c.0).collect();
        match (&rivals[..], node.content) {
            (&[only], _) => self.node(way(only), index, self.radius),
            (_, Content::Halves(halves)) => {
                halves.into_iter().for_each(|half| self.contest(half, &rivals));
            }
            (_, Content::Piece(piece)) => {
                let piece = self.demand.piece(piece);
                if piece.as_point().is_none() {
                    for (rival, cell) in cells(convex(&piece.corners), &rivals) {
                        self.polygon(way(rival), &cell, &piece, self.radius);
                    }
                } else if let Some(nearest) = rivals
                    .into_iter()
                    .map(way)
                    .min_by(|a, b| a.length.at(corners[0]).total_cmp(&b.length.at(corners[0])))
                {
                    self.node(nearest, index, self.radius);
                }
            }
        }
    }

    /// There is no `radius` once the node's share within it has been counted.
    fn node(&mut self, way: Way, index: NodeId, mut radius: Option<f64>) {
        let (node, reach) = (self.demand.node(index), &mut self.reaches[way.site]);
        let bounds = Bounds::around(node.bounds.map(Point::from));
        let most = way.length.most(&bounds.corners());
        if radius.take_if(|radius| most <= *radius + self.tolerance).is_some() {
            reach.near += node.moments.mass;
        }
        radius.take_if(|radius| way.length.least(bounds) > *radius + self.tolerance);
        let is_empty = node.moments.mass <= 0.0 && !way.is_gross;
        if is_empty || (radius.is_none() && Some(most) <= reach.max) {
            return;
        }
        match node.content {
            Content::Halves(mut halves) => {
                let [first, second] = halves.map(|half| {
                    let bounds = Bounds::around(self.demand.node(half).bounds.map(Point::from));
                    way.length.most(&bounds.corners())
                });
                if first < second {
                    halves.reverse();
                }
                halves.into_iter().for_each(|half| self.node(way, half, radius));
            }
            Content::Piece(piece) => {
                let piece = self.demand.piece(piece);
                if piece.as_point().is_none() {
                    self.polygon(way, &convex(&piece.corners), &piece, radius);
                } else if node.moments.mass > 0.0 {
                    reach.max = Some(most);
                }
            }
        }
    }

    /// Adds a part of a piece.
    fn polygon(&mut self, way: Way, shape: &Convex, piece: &DemandPiece<f64>, radius: Option<f64>) {
        let Reach { mut max, mut near } = self.reaches[way.site];
        if let Some(radius) = radius {
            near += way.length.mass_within(shape, &piece.density, radius);
        }
        let is_further = |part: &Convex| Some(way.length.most(part.corners())) > max;
        if is_further(shape) && is_positive(&piece.density, shape) {
            let mut parts = vec![shape.clone()];
            let decomposition = self.instance.feasible().decomposition();
            let inside = way.is_gross.then(|| decomposition.trapezoids_near(shape.bounds()));
            for id in inside.into_iter().flatten() {
                let taken = Convex::new(decomposition.trapezoid(id).shape.corners());
                parts = parts.into_iter().flat_map(|part| part.without(&taken)).collect();
                parts.retain(is_further);
            }
            let whole = convex(&piece.corners).area();
            let is_solid = |part: &&Convex| {
                part.area() > self.sliver * part.bounds().size()
                    || (!way.is_gross && 2.0 * part.area() > whole)
            };
            let solid = parts.iter().filter(is_solid).map(|part| way.length.most(part.corners()));
            max = solid.reduce(f64::max).or(max);
        }
        self.reaches[way.site] = Reach { max, near };
    }

    fn finish(self, shares: &[Share]) -> Service {
        let demand = self.demand.mass;
        let part_of = |near: f64, mass: f64| {
            self.radius.map(|_| if mass > 0.0 { (near / mass).clamp(0.0, 1.0) } else { 0.0 })
        };
        let served = |(share, reach): (&Share, &Reach)| {
            let max = reach.max.filter(|_| share.mass > 0.0);
            let mass = max.map_or(0.0, |_| share.mass.min(1.0));
            Served {
                demand: mass * demand,
                share: mass,
                mean: max.map_or(0.0, |max| (share.cost / share.mass).min(max)),
                // Demand on the site itself is at 0, not just at 0 up to rounding.
                max: max.filter(|_| share.cost > 0.0).unwrap_or(0.0),
                within: part_of(reach.near.total(), mass * demand),
            }
        };
        let sites: Vec<Served> = shares.iter().zip(&self.reaches).map(served).collect();
        let mean = shares.iter().map(|share| share.cost).sum();
        let max = sites.iter().map(|site| site.max).fold(mean, f64::max);
        let near = self.reaches.iter().map(|reach| reach.near.total()).sum();
        let is_all_near = self.radius.is_some_and(|radius| max <= radius + self.tolerance);
        let within = if is_all_near { Some(1.0) } else { part_of(near, demand) };
        Service { all: Served { demand, share: 1.0, mean, max, within }, sites }
    }
}

/// A linear density that is positive in the middle is so up to the edges.
fn is_positive(density: &Linear<f64>, shape: &Convex) -> bool {
    density.at(&shape.centre().into()) > 0.0
}
