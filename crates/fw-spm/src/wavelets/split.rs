//! Divides demand into the parts on which a field's distance is linear.

use std::ops::Range;

use fw_geom::Norm;
use fw_geom::convex::{Corner, PolygonStack};
use fw_geom::count::count;
use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::demand::{Content, DemandId, NodeId};
use fw_geom::number::{Amount, Linear, Scalar, estimate};
use fw_geom::{Bounds, Point};

use super::Domain;
use super::field::{Leg, Wavelet, WaveletField};

/// The most rivals that contest one polygon, unless it has been halved so many times.
const CROWD: usize = 16;
const HALVINGS: u32 = 24;

/// Some of the demand, or any convex polygon.
pub enum Part<'a, R, S = R> {
    /// A whole node of the demand index.
    Node(NodeId),
    /// A convex part of a demand piece; with [`DemandId::NONE`], any convex polygon.
    Polygon(&'a [Corner<R, S>], DemandId),
}

/// What may be nearest in some place.
#[derive(Clone, Copy)]
enum Rival {
    Wavelet(Wavelet),
    Source(usize),
}

/// Cuts along the creases of one field. It keeps its buffers from call to call.
pub struct Splitter<'a, R, S = R> {
    domain: &'a Domain<'a, S>,
    norm: &'a Norm<S>,
    field: &'a WaveletField<R>,
    polygons: PolygonStack<R, S>,
    /// A stack of lists, each with the likeliest first.
    rivals: Vec<Rival>,
}

/// What stays the same while one polygon is cut.
struct Task<'v, V> {
    piece: DemandId,
    last_rival: usize,
    visit: &'v mut V,
}

impl<'a, R: Amount<S>, S: Scalar> Splitter<'a, R, S> {
    /// The field must be of this domain and norm.
    pub fn new(domain: &'a Domain<'a, S>, norm: &'a Norm<S>, field: &'a WaveletField<R>) -> Self {
        Self { domain, norm, field, polygons: PolygonStack::default(), rivals: vec![] }
    }

    /// Visits all demand, with the index of its group.
    pub fn all(&mut self, visit: &mut impl FnMut(usize, Part<'_, R, S>, &Leg<R, S>)) {
        for (index, group) in self.domain.demand.groups.iter().enumerate() {
            self.within(&group.trapezoids, Part::Node(group.root), &mut |part, leg| {
                visit(index, part, leg)
            });
        }
    }

    /// Visits the pieces of a part that lies in these trapezoids. Nothing, if no source reaches it.
    pub fn within(
        &mut self,
        trapezoids: &[TrapezoidId],
        part: Part<'_, R, S>,
        visit: &mut impl FnMut(Part<'_, R, S>, &Leg<R, S>),
    ) {
        self.gather(trapezoids);
        self.polygons.corners.clear();
        match part {
            _ if self.rivals.is_empty() => {}
            Part::Node(node) => self.node(node, 0..self.rivals.len(), visit),
            Part::Polygon(corners, piece) => {
                let polygon = self.polygons.push(corners.iter().cloned());
                self.polygon(polygon, piece, 0..self.rivals.len(), HALVINGS, visit);
            }
        }
    }

    /// The linear function that gives the distance at a point of these trapezoids.
    pub fn leg_at(&mut self, trapezoids: &[TrapezoidId], at: &[R; 2]) -> Option<Leg<R, S>> {
        self.gather(trapezoids);
        self.least(0..self.rivals.len(), at)
    }

    /// As [`leg_at`](Self::leg_at), but only along paths within the door graph.
    pub fn path_to(&mut self, trapezoid: TrapezoidId, at: &[R; 2]) -> Option<Leg<R, S>> {
        self.gather_paths(&[trapezoid]);
        self.least(0..self.rivals.len(), at)
    }

    /// Lists the wavelets that enter some trapezoids, and the sources in them.
    fn gather_paths(&mut self, trapezoids: &[TrapezoidId]) {
        let sources = &self.field.sources;
        self.rivals.clear();
        for &trapezoid in trapezoids {
            self.rivals.extend(self.field.entering(trapezoid).iter().copied().map(Rival::Wavelet));
            let first = sources.partition_point(|source| source.trapezoid < trapezoid);
            let own =
                (first..sources.len()).take_while(|&index| sources[index].trapezoid == trapezoid);
            self.rivals.extend(own.map(Rival::Source));
        }
    }

    /// Lists those, and the sources in other parts, from which demand is reached in a straight line.
    fn gather(&mut self, trapezoids: &[TrapezoidId]) {
        let (sources, graph) = (&self.field.sources, &self.domain.graph);
        self.gather_paths(trapezoids);
        let is_one_part = graph.region().polygons().len() == 1
            && sources.last().is_none_or(|last| last.trapezoid != TrapezoidId::NONE);
        if trapezoids.is_empty() || !is_one_part {
            let is_apart = |&index: &usize| {
                trapezoids
                    .iter()
                    .all(|&trapezoid| graph.part(trapezoid) != graph.part(sources[index].trapezoid))
            };
            self.rivals.extend((0..sources.len()).filter(is_apart).map(Rival::Source));
        }
    }

    #[inline]
    fn wavelet(&self, rival: Rival, is_west: impl FnOnce(&R) -> bool) -> Wavelet {
        match rival {
            Rival::Wavelet(wavelet) => wavelet,
            Rival::Source(index) => {
                let is_west = is_west(&self.field.sources[index].x);
                let heading = if is_west { Heading::West } else { Heading::East };
                WaveletField::<R>::sent(self.norm.fan(), index, heading)
            }
        }
    }

    /// A function that is nowhere above the rival, and touches it at about this point.
    #[inline]
    fn tangent(&self, rival: Rival, at: Point) -> (Wavelet, usize, f64) {
        count(1);
        let wavelet = self.wavelet(rival, |x| at.x < x.estimate());
        let (index, value) = self.field.guess(self.norm, wavelet, at);
        (wavelet, index, value)
    }

    #[inline]
    fn value(&self, rival: Rival, at: &[R; 2]) -> (Wavelet, usize, R) {
        count(1);
        let wavelet = self.wavelet(rival, |x| at[0].is_below(x));
        let (index, value) = self.field.highest(self.norm, wavelet, at);
        (wavelet, index, value)
    }

    fn least(&self, rivals: Range<usize>, at: &[R; 2]) -> Option<Leg<R, S>> {
        let values = self.rivals[rivals].iter().map(|&rival| self.value(rival, at));
        let least =
            values.reduce(|best, other| if other.2.is_below(&best.2) { other } else { best });
        least.map(|(wavelet, index, _)| self.field.leg(self.norm, wavelet, index))
    }

    fn middle(&self, polygon: Range<usize>) -> Point {
        let count = polygon.len() as f64;
        let corners = self.polygons.corners[polygon].iter().map(|corner| estimate(&corner.at));
        let (x, y) = corners.fold((0.0, 0.0), |sum, p| (sum.0 + p.x, sum.1 + p.y));
        Point::new(x / count, y / count)
    }

    /// Pushes the rivals that the one nearest to the middle does not beat all over a polygon.
    fn cull(&mut self, polygon: Range<usize>, rivals: Range<usize>) -> Range<usize> {
        if rivals.len() == 1 {
            return rivals;
        }
        let (start, middle) = (self.rivals.len(), self.middle(polygon.clone()));
        let values =
            rivals.clone().map(|index| (index, self.tangent(self.rivals[index], middle).2));
        let first = values.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(rivals.start, |best| best.0);
        let best = self.rivals[first];
        self.rivals.push(best);
        // The best is convex, so a tangent that clears it at the corners clears it everywhere.
        let is_convex =
            !matches!(best, Rival::Source(index) if !self.field.sources[index].is_point());
        let mark = self.polygons.corners.len();
        for index in polygon.clone().filter(|_| is_convex) {
            let mut height = self.polygons.corners[index].clone();
            height.at[0] = self.value(best, &height.at).2;
            self.polygons.corners.push(height);
        }
        for index in rivals.filter(|&index| index != first) {
            let (wavelet, place, _) = self.tangent(self.rivals[index], middle);
            let tangent = self.field.leg(self.norm, wavelet, place).length;
            let mut corners =
                self.polygons.corners[polygon.clone()].iter().zip(&self.polygons.corners[mark..]);
            if !is_convex
                || corners.any(|(corner, height)| tangent.at(&corner.at).is_below(&height.at[0]))
            {
                self.rivals.push(self.rivals[index]);
            }
        }
        self.polygons.corners.truncate(mark);
        start..self.rivals.len()
    }

    /// The rival's function on a box, if it is one.
    #[inline]
    fn linear_on(&self, rival: Rival, bounds: &[[S; 2]; 2]) -> Option<Leg<R, S>> {
        let (wavelet, index, _) =
            self.tangent(rival, estimate(&bounds[0]).towards(estimate(&bounds[1]), 0.5));
        if let Rival::Source(source) = rival {
            let x = &self.field.sources[source].x;
            let is_across = match wavelet.heading {
                Heading::West => x.is_below(&R::fixed(bounds[1][0].clone())),
                Heading::East => R::fixed(bounds[0][0].clone()).is_below(x),
            };
            if is_across {
                return None;
            }
        }
        let leg = self.field.leg(self.norm, wavelet, index);
        let stays_above = |other: usize| {
            let lead = leg.length.minus(&self.field.leg(self.norm, wavelet, other).length);
            let worst =
                |axis: usize| bounds[usize::from(lead.normal[axis] < S::of(0.0))][axis].clone();
            !lead.at(&[R::fixed(worst(0)), R::fixed(worst(1))]).is_below(&R::fixed(S::of(0.0)))
        };
        // The values along a fan have one peak, so to beat both neighbours is to beat all.
        let is_linear = (index == 0 || stays_above(index - 1))
            && (index + 1 == self.norm.fan() || stays_above(index + 1));
        is_linear.then_some(leg)
    }

    /// Goes down the demand index until the distance is linear on a node, or the node is one piece.
    fn node(
        &mut self,
        index: NodeId,
        mut rivals: Range<usize>,
        visit: &mut impl FnMut(Part<'_, R, S>, &Leg<R, S>),
    ) {
        let demand = &self.domain.demand;
        let (node, marks) = (demand.node(index), (self.rivals.len(), self.polygons.corners.len()));
        if let Content::Piece(piece) = node.content
            && let Some(at) = demand.point(piece)
        {
            let leg = self.least(rivals, &at.map(R::fixed));
            return leg.into_iter().for_each(|leg| visit(Part::Node(index), &leg));
        }
        if rivals.len() > 1 && matches!(node.content, Content::Halves(_)) {
            let corner = |(i, j): (usize, usize)| Corner {
                at: [R::fixed(node.bounds[i][0].clone()), R::fixed(node.bounds[j][1].clone())],
                along: [S::of(0.0), S::of(0.0)],
            };
            let corners = self.polygons.push([(0, 0), (1, 0), (1, 1), (0, 1)].map(corner));
            rivals = self.cull(corners, rivals);
        }
        let only = (rivals.len() == 1).then(|| self.rivals[rivals.start]);
        match (only.and_then(|only| self.linear_on(only, &node.bounds)), node.content) {
            (Some(leg), _) => visit(Part::Node(index), &leg),
            (None, Content::Halves(halves)) => {
                halves.into_iter().for_each(|half| self.node(half, rivals.clone(), visit));
            }
            (None, Content::Piece(piece)) => {
                let polygon =
                    self.polygons.push(demand.piece(piece).corners.iter().map(Corner::lifted));
                self.polygon(polygon, piece, rivals, HALVINGS, visit);
            }
        }
        self.rivals.truncate(marks.0);
        self.polygons.corners.truncate(marks.1);
    }

    /// A contest is quadratic in its rivals, so a polygon with a crowd of them is first halved.
    fn polygon(
        &mut self,
        polygon: Range<usize>,
        piece: DemandId,
        rivals: Range<usize>,
        halvings: u32,
        visit: &mut impl FnMut(Part<'_, R, S>, &Leg<R, S>),
    ) {
        let marks = (self.rivals.len(), self.polygons.corners.len());
        let rivals = self.cull(polygon.clone(), rivals);
        if rivals.len() > CROWD && halvings > 0 {
            let corners = self.polygons.corners[polygon.clone()].iter();
            let bounds = Bounds::around(corners.map(|corner| estimate(&corner.at)));
            let (at, normal) = match bounds.width() > bounds.height() {
                true => (bounds.centre().x, [1.0, 0.0]),
                false => (bounds.centre().y, [0.0, 1.0]),
            };
            let line = Linear { constant: R::fixed(S::of(-at)), normal: normal.map(S::of) };
            // Rivals that tie all over never thin out.
            let halvings = (halvings - 1).min(rivals.len().ilog2() + 4);
            for half in self.polygons.split(polygon, &line).into_iter().flatten() {
                self.polygon(half, piece, rivals.clone(), halvings, visit);
            }
        } else {
            let mut task = Task { piece, last_rival: rivals.end, visit };
            self.contest(polygon, None, rivals.start, &mut task);
        }
        self.rivals.truncate(marks.0);
        self.polygons.corners.truncate(marks.1);
    }

    /// Lets each rival from `next` on challenge the function that leads on a polygon.
    fn contest<V: FnMut(Part<'_, R, S>, &Leg<R, S>)>(
        &mut self,
        polygon: Range<usize>,
        leader: Option<&Leg<R, S>>,
        next: usize,
        task: &mut Task<'_, V>,
    ) {
        let challenges = |&index: &usize| {
            let Some(leader) = leader else { return true };
            let (wavelet, place, _) =
                self.tangent(self.rivals[index], self.middle(polygon.clone()));
            !self.clears(polygon.clone(), wavelet, place, leader)
        };
        let Some(next) = (next..task.last_rival).find(challenges) else {
            let part = Part::Polygon(&self.polygons.corners[polygon], task.piece);
            return if let Some(leader) = leader {
                (task.visit)(part, leader)
            };
        };
        let (fan, mark) = (self.norm.fan(), self.polygons.corners.len());
        match self.rivals[next] {
            Rival::Wavelet(wavelet) => {
                self.descend(polygon, wavelet, [0, fan - 1], leader, next + 1, task)
            }
            Rival::Source(source) => {
                let constant = self.field.sources[source].x.clone() * S::of(-1.0);
                let sides = self
                    .polygons
                    .split(polygon, &Linear { constant, normal: [S::of(1.0), S::of(0.0)] });
                for (side, heading) in sides.into_iter().zip(Heading::BOTH) {
                    if let Some(side) = side {
                        let wavelet = WaveletField::<R>::sent(fan, source, heading);
                        self.descend(side, wavelet, [0, fan - 1], leader, next + 1, task);
                    }
                }
            }
        }
        self.polygons.corners.truncate(mark);
    }

    /// Whether one of a wavelet's functions, and so the wavelet, is nowhere on a polygon below the leader.
    #[inline]
    fn clears(
        &self,
        polygon: Range<usize>,
        wavelet: Wavelet,
        place: usize,
        leader: &Leg<R, S>,
    ) -> bool {
        let lead = self.field.leg(self.norm, wavelet, place).length.minus(&leader.length);
        let zero = R::fixed(S::of(0.0));
        self.polygons.corners[polygon].iter().all(|corner| !lead.at(&corner.at).is_below(&zero))
    }

    /// Bisects the places in a fan until the wavelet is linear, then lets it challenge the leader.
    fn descend<V: FnMut(Part<'_, R, S>, &Leg<R, S>)>(
        &mut self,
        polygon: Range<usize>,
        wavelet: Wavelet,
        [first, last]: [usize; 2],
        leader: Option<&Leg<R, S>>,
        next: usize,
        task: &mut Task<'_, V>,
    ) {
        let (middle, mark) = ((first + last) / 2, self.polygons.corners.len());
        let leg = self.field.leg(self.norm, wavelet, middle);
        match leader {
            None if first == last => self.contest(polygon, Some(&leg), next, task),
            Some(leader) if first == last => {
                let sides = self.polygons.split(polygon, &leg.length.minus(&leader.length));
                for (side, winner) in sides.into_iter().zip([&leg, leader]) {
                    side.into_iter().for_each(|side| self.contest(side, Some(winner), next, task));
                }
            }
            Some(leader)
                if last - first > 1 && self.clears(polygon.clone(), wavelet, middle, leader) =>
            {
                self.contest(polygon, Some(leader), next, task);
            }
            _ => {
                let rise = self.field.leg(self.norm, wavelet, middle + 1).length.minus(&leg.length);
                let sides = self.polygons.split(polygon, &rise);
                for (side, places) in sides.into_iter().zip([[first, middle], [middle + 1, last]]) {
                    side.into_iter()
                        .for_each(|side| self.descend(side, wavelet, places, leader, next, task));
                }
            }
        }
        self.polygons.corners.truncate(mark);
    }
}

impl Splitter<'_, f64> {
    /// The most that the distance can be on the hull of some points of a trapezoid.
    ///
    /// Each rival is convex and nowhere below the distance, so the points decide.
    pub fn most(&mut self, trapezoid: TrapezoidId, points: &[Point]) -> f64 {
        self.gather(&[trapezoid]);
        let most = |&rival: &Rival| {
            points.iter().map(|&point| self.tangent(rival, point).2).fold(0.0, f64::max)
        };
        self.rivals.iter().map(most).fold(f64::INFINITY, f64::min)
    }

    /// Adds `weight` times a concave function below the distance, tight at `near`, at each point.
    pub fn add_least(
        &mut self,
        trapezoid: TrapezoidId,
        near: Point,
        weight: f64,
        sums: &mut [(Point, f64)],
    ) {
        self.gather(&[trapezoid]);
        for (point, sum) in sums {
            let value = |&rival: &Rival| {
                let (wavelet, place, _) = self.tangent(rival, near);
                self.field.leg(self.norm, wavelet, place).length.at(&(*point).into())
            };
            *sum += weight * self.rivals.iter().map(value).fold(f64::INFINITY, f64::min);
        }
    }
}
