//! A function below the distance from every site in a box, and linear in that site.
//!
//! It is the one of branch and bound for one site: with g(p) the least ℓ(q) + d(q, p) over the box,
//! d(Z, p) ≥ g(p) - ℓ(Z). In a small box, ℓ is that of the sector in which p's path from the middle
//! begins. In a large one, it is 0.

use std::ops::Range;

use fw_geom::convex::{Convex, Corner, HalfPlane, convex, directed};
use fw_geom::demand::{DemandId, Moments};
use fw_geom::number::{Linear, dot};
use fw_geom::{Bounds, Point};
use fw_solve::driver::Clock;
use fw_solve::parts::{Node, Objective, PieceId, Position};
use fw_solve::{Distance, MapError};
use fw_spm::wavelets::{Leg, Part, WaveletField};

use super::demand::{SplitDemand, sides};

/// Up to this radius, as a multiple of the mean, a box is small.
const SMALL: f64 = 0.6;

/// With the site moved from the middle by δ, the bound is `length - slope · δ`.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) length: Linear<f64>,
    pub(super) slope: [f64; 2],
    /// The least and the most that the move adds.
    pub(super) swing: [f64; 2],
}

pub(super) struct Piece {
    pub(super) term: Term,
    pub(super) bounds: Bounds,
    pub(super) sides: Range<usize>,
}

/// A distance bound in one group.
pub(super) struct Leaf {
    pub(super) pieces: Range<usize>,
    /// The least and the most that the bound is there.
    pub(super) range: [f64; 2],
    /// The integrals of the length and of the slope.
    pub(super) totals: [f64; 3],
}

#[derive(Default)]
pub(super) struct DistanceBound {
    middle: Point,
    /// Whether the bound at the middle is about the distance from there.
    pub(super) is_small: bool,
    /// The moves to the corners of a polygon around the box; only 0 where moving changes nothing.
    pub(super) moves: Vec<[f64; 2]>,
    pub(super) leaves: Vec<Leaf>,
    pub(super) pieces: Vec<Piece>,
    pub(super) sides: Vec<HalfPlane>,
    /// For each point of demand.
    pub(super) points: Vec<Term>,
}

impl DistanceBound {
    /// The distance from sites that do not move. `None` without any, or once the clock is over.
    pub(super) fn fixed(
        objective: &Objective,
        demand: &SplitDemand,
        sites: &[Position],
        clock: &Clock,
    ) -> Result<Option<Self>, MapError> {
        if sites.is_empty() || clock.is_over() {
            return Ok(None);
        }
        let still = Self { moves: vec![[0.0; 2]], ..Self::default() };
        Ok(still.read(objective, demand, &objective.field(sites, 0.0)?, None, clock))
    }

    /// `None` once the clock is over.
    pub(super) fn new(
        objective: &Objective,
        demand: &SplitDemand,
        node: &Node,
        mean: f64,
        clock: &Clock,
    ) -> Result<Option<Self>, MapError> {
        let (instance, norm) = (objective.instance(), &objective.gauge().norm);
        let (feasible, is_straight) =
            (instance.feasible(), instance.distance() == Distance::Straight);
        let fragments = node.fragments(feasible);
        let middle @ (piece, point) = node.middle(feasible, &mut Convex::default());
        let hull =
            Convex::hull(fragments.iter().flat_map(|fragment| fragment.1.corners()).copied());
        let view = objective.field(&[feasible.position(middle)], 0.0)?;
        let mut splitter = objective.splitter(&view);
        let part = |piece: PieceId| instance.domain().graph.part(feasible.trapezoid(piece));
        let mut radius = |(other, fragment): &(PieceId, Convex)| match () {
            () if is_straight => norm.steepest() * node.bounds().size(),
            () if part(*other) != part(piece) => f64::INFINITY,
            () => splitter.most(feasible.trapezoid(*other), fragment.corners()),
        };
        if fragments.iter().any(|fragment| radius(fragment) > SMALL * mean) {
            let whole = [(piece, hull)];
            let field =
                objective.sloped_field(if is_straight { &whole } else { &fragments }, [0.0; 2])?;
            let still = Self { middle: point, moves: vec![[0.0; 2]], ..Self::default() };
            return Ok(still.read(objective, demand, &field, None, clock));
        }
        let sectors = norm.normals().iter().take_while(|_| !is_straight && !clock.is_over());
        let slopes = sectors.map(|&normal| objective.sloped_field(&fragments, normal));
        let slopes: Vec<_> = slopes.collect::<Result<_, _>>()?;
        // Each corner multiplies the tuples of corners that a bound must try.
        let hull = Some(hull).filter(|hull| (1..=5).contains(&hull.corners().len()));
        let hull = hull.unwrap_or_else(|| Convex::new(node.bounds().corners()));
        let moves =
            hull.corners().iter().map(|corner| [corner.x - point.x, corner.y - point.y]).collect();
        Ok(Self { middle: point, is_small: true, moves, ..Self::default() }.read(
            objective,
            demand,
            &view,
            Some(&slopes),
            clock,
        ))
    }

    /// For a small box, `first` is from its middle, and `slopes` has g for each sector that needs it.
    fn read(
        mut self,
        objective: &Objective,
        demand: &SplitDemand,
        first: &WaveletField<f64>,
        slopes: Option<&[WaveletField<f64>]>,
        clock: &Clock,
    ) -> Option<Self> {
        let normals = if slopes.is_some() { objective.gauge().norm.normals() } else { &[] };
        let mut slopes: Vec<_> =
            slopes.into_iter().flatten().map(|field| objective.splitter(field)).collect();
        let mut first = objective.splitter(first);
        let (middle, moves) = (<[f64; 2]>::from(self.middle), self.moves.clone());
        // `inner` is from the field of a slope.
        let term = |leg: &Leg<f64>, inner: Option<&Leg<f64>>| {
            let slope = normals.get(leg.departure.sector()).copied().unwrap_or_default();
            let lowered = |inner: &Leg<f64>| Linear {
                constant: inner.length.constant - dot(&slope, &middle),
                ..inner.length
            };
            let changes = || moves.iter().map(|change| -dot(&slope, change));
            let swing = [
                changes().fold(f64::INFINITY, f64::min),
                changes().fold(f64::NEG_INFINITY, f64::max),
            ];
            Term { length: inner.map_or(leg.length, lowered), slope, swing }
        };
        let mut scratch = Convex::default();
        for (index, (group, shape)) in demand.demand.groups.iter().zip(&demand.shapes).enumerate() {
            if clock.is_over() {
                return None;
            }
            let mut leaf = Leaf {
                pieces: self.pieces.len()..0,
                range: [f64::INFINITY, f64::NEG_INFINITY],
                totals: [0.0; 3],
            };
            let mut add = |part: Part<'_, f64>, term: Term| {
                let Part::Polygon(corners, _) = part else { return };
                self.add(
                    &mut leaf,
                    corners,
                    term,
                    demand.moments(index, &convex(corners), &mut scratch),
                );
            };
            let whole =
                directed(&shape.corners().iter().map(|&corner| corner.into()).collect::<Vec<_>>());
            first.within(
                &group.trapezoids,
                Part::Polygon(&whole, DemandId::NONE),
                &mut |part, leg| match slopes
                    .get_mut(leg.departure.sector())
                    .filter(|_| leg.departure.is_bent())
                {
                    Some(slope) => slope.within(&group.trapezoids, part, &mut |part, inner| {
                        add(part, term(leg, Some(inner)))
                    }),
                    None => add(part, term(leg, None)),
                },
            );
            leaf.pieces.end = self.pieces.len();
            self.leaves.push(leaf);
        }
        for (trapezoids, at, _) in &demand.points {
            let Some(leg) = first.leg_at(trapezoids, &(*at).into()) else { continue };
            let slope = slopes.get_mut(leg.departure.sector()).filter(|_| leg.departure.is_bent());
            self.points.push(term(
                &leg,
                slope.and_then(|slope| slope.leg_at(trapezoids, &(*at).into())).as_ref(),
            ));
        }
        // If time ran out, some sector may have lacked its field.
        (!clock.is_over()).then_some(self)
    }

    fn add(&mut self, leaf: &mut Leaf, corners: &[Corner<f64>], term: Term, moments: Moments<f64>) {
        let shape = convex(corners);
        if shape.area() <= 0.0 {
            return;
        }
        for value in corners.iter().map(|corner| term.length.at(&corner.at)) {
            leaf.range = [
                leaf.range[0].min(value + term.swing[0]),
                leaf.range[1].max(value + term.swing[1]),
            ];
        }
        let totals = [
            moments.integral(&term.length),
            moments.mass * term.slope[0],
            moments.mass * term.slope[1],
        ];
        leaf.totals.iter_mut().zip(totals).for_each(|(sum, total)| *sum += total);
        let start = self.sides.len();
        self.sides.extend(sides(corners));
        self.pieces.push(Piece { term, bounds: shape.bounds(), sides: start..self.sides.len() });
    }

    /// Roughly the memory that it holds.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.pieces[..])
            + size_of_val(&self.sides[..])
            + size_of_val(&self.leaves[..])
            + size_of_val(&self.points[..])
    }
}
