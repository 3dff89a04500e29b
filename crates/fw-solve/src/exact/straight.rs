//! The straight-line median of Theorem 5, exactly.

use fw_geom::decomposition::{EdgeId, Outline, TrapezoidId};
use fw_geom::exact::{Algebraic, ExactPoint, ExactRegion, Polynomial, Rational};
use fw_geom::{Bounds, Point};

use super::candidates::{Candidate, least};
use super::optimal_set::{Element, Solution};
use super::spot::{Spot, dip, line};
use crate::direct::Profiles;
use crate::direct::straight::close_edges;

pub(super) fn solve(region: &ExactRegion, rough: &Profiles) -> Option<Solution> {
    let (outline, area) = (region.grid().vertical().outline(), region.grid_area());
    let (x, y) =
        rayon::join(|| Profile::new(outline, &area, false), || Profile::new(outline, &area, true));
    let centre = [x.median()?, y.median()?];
    if is_interior(region, &centre) {
        let mean = x.value(&centre[0]).plus(&y.value(&centre[1]))?;
        return Some(Solution { mean, elements: vec![Element::isolated(centre)] });
    }
    let lowest = |edge: EdgeId| lowest_on(&outline.edge(edge).map(ExactPoint::of), [&x, &y]);
    let (mean, spots) =
        least(vec![close_edges(region.grid(), rough).into_iter().map(lowest).collect()])?;
    Some(Solution { mean, elements: spots.into_iter().flatten().map(Element::spot).collect() })
}

/// Whether the point is in a trapezoid and off its floor and ceiling, with demand on both sides in x.
fn is_interior(region: &ExactRegion, [x, y]: &[Algebraic; 2]) -> bool {
    let decomposition = region.grid().vertical();
    let near = Bounds::at(Point::new(x.to_f64(), y.to_f64())).grown(region.grid().tolerance());
    let holding: Vec<TrapezoidId> = decomposition
        .trapezoids_near(near)
        .into_iter()
        .filter(|&trapezoid| {
            let [west, east, ..] =
                decomposition.exact_corners(trapezoid).map(|corner| Algebraic::from(corner.x));
            let height = |edge| x.value_of(&Polynomial::new(decomposition.line(edge)));
            west <= *x
                && *x <= east
                && height(decomposition.trapezoid(trapezoid).floor) < *y
                && *y < height(decomposition.trapezoid(trapezoid).ceiling)
        })
        .collect();
    let is_off_the_walls = |trapezoid: TrapezoidId| {
        decomposition
            .exact_corners(trapezoid)
            .into_iter()
            .all(|corner| Algebraic::from(corner.x) != *x)
    };
    holding.len() > 1 || holding.into_iter().any(is_off_the_walls)
}

/// The point of an edge with the least mean, by bisection over the stops of both axes.
fn lowest_on([a, b]: &[ExactPoint; 2], profiles: [&Profile; 2]) -> Candidate {
    let curve = line(a, b);
    let mean_near = |t: &Rational| {
        let [x, y] =
            [0, 1].map(|axis| profiles[axis].piece(&curve[axis].at(t).into()).of(&curve[axis]));
        &x + &y
    };
    let falls = |t: &Rational| mean_near(t).derivative().at(t).sign().is_lt();
    let (mut from, mut to) = (Rational::from(0), Rational::from(1));
    for (axis, profile) in curve.iter().zip(profiles).filter(|(axis, _)| axis.degree() == 1) {
        let parameter = |stop: &Rational| (stop - axis.term(0)) / axis.term(1);
        let is_before = |t: Rational| t <= from || (t < to && falls(&t));
        let index = profile
            .stops
            .partition_point(|stop| is_before(parameter(stop)) == axis.term(1).sign().is_gt());
        let around =
            profile.stops[index.saturating_sub(1)..].iter().take(if index == 0 { 1 } else { 2 });
        for t in around.map(parameter).filter(|t| from < *t && *t < to).collect::<Vec<_>>() {
            if falls(&t) { from = t } else { to = t }
        }
    }
    let mean = mean_near(&((&from + &to) / Rational::from(2)));
    let end = || if falls(&from) { to.clone() } else { from.clone() }.into();
    let parameter = dip(&mean, [&from, &to]).unwrap_or_else(end);
    Candidate::new(Spot { parameter, curve }, &mean)
}

/// The mean distance along one axis: a cubic from each stop to the next.
struct Profile {
    stops: Vec<Rational>,
    pieces: Vec<Polynomial>,
}

impl Profile {
    /// The second derivative is twice the cross-section, which is a signed sum of the edges' heights.
    fn new(outline: &Outline, area: &Rational, transposed: bool) -> Self {
        let point = |p: Point| ExactPoint::of(if transposed { Point::new(p.y, p.x) } else { p });
        let mut events: Vec<(Rational, Polynomial)> = vec![];
        for [a, b] in outline.edges().map(|edge| outline.edge(edge).map(point)) {
            if a.x != b.x {
                let slope = (&b.y - &a.y) / (&b.x - &a.x);
                for (end, is_start) in [(a, true), (b, false)] {
                    let bend =
                        Polynomial::new([0.into(), 0.into(), end.y, &slope / Rational::from(3)]);
                    let bend =
                        bend.scaled(&Rational::from(if is_start == transposed { 1 } else { -1 }));
                    events.push((end.x.clone(), bend.of(&Polynomial::new([-end.x, 1.into()]))));
                }
            }
        }
        events.sort_by(|a, b| a.0.cmp(&b.0));
        let (mut stops, mut pieces, mut behind) = (vec![], vec![], Polynomial::default());
        for group in events.chunk_by(|a, b| a.0 == b.0) {
            behind = group.iter().fold(behind, |sum, event| &sum + &event.1);
            stops.push(group[0].0.clone());
            pieces.push(behind.clone());
        }
        // Each piece is twice ∫ max(x - u, 0) so far, and beyond the last stop that is twice ∫ (x -
        // u).
        let (all, share) =
            (behind.scaled(&(Rational::from(1) / Rational::from(2))), Rational::from(1) / area);
        pieces.iter_mut().for_each(|piece| *piece = (&*piece - &all).scaled(&share));
        Self { stops, pieces }
    }

    fn piece(&self, x: &Algebraic) -> &Polynomial {
        &self.pieces[self
            .stops
            .partition_point(|stop| Algebraic::from(stop.clone()) <= *x)
            .saturating_sub(1)]
    }

    fn value(&self, x: &Algebraic) -> Algebraic {
        x.value_of(self.piece(x))
    }

    /// The least coordinate that halves the demand.
    fn median(&self) -> Option<Algebraic> {
        let falls =
            |stop: &Rational| self.piece(&stop.clone().into()).derivative().at(stop).sign().is_lt();
        let after = self.stops.partition_point(falls);
        let (from, to) = (self.stops.get(after.checked_sub(1)?)?, self.stops.get(after)?);
        Some(dip(&self.pieces[after - 1], [from, to]).unwrap_or_else(|| to.clone().into()))
    }
}
