//! Divides demand into the portions on which the greatest of some fields is linear.
//!
//! A field is the least of its waves, and a wave the greatest of its planes. On a polygon, most
//! planes are beaten everywhere. The polygon is cut where two of the others cross, until one is left.

use std::ops::Range;

use fw_geom::convex::{Corner, PolygonStack};
use fw_geom::count::count;
use fw_geom::decomposition::Heading;
use fw_geom::demand::{Content, DemandIndex, Moments, NodeId};
use fw_geom::number::{Amount, Linear, dot, estimate, minus};
use fw_geom::{Bounds, Point, Trapezoid};

use super::halves::{self, Halves};
use super::wave::Outset;

/// A polygon with more planes is first halved, unless it has been so many times.
const CROWD: usize = 24;
const HALVINGS: u32 = 24;

/// One term of a wave.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane<R> {
    pub(super) length: Linear<R, f64>,
    pub(super) outset: Outset,
    pub(super) heading: Heading,
    /// In the fan.
    pub(super) place: u8,
    pub(super) field: u8,
    pub(super) wave: u32,
}

/// Some demand on which the distance is linear.
#[derive(Debug)]
pub enum Portion<'a, R> {
    /// All of a node of the index, with its moments; or with [`NodeId::NONE`], any demand.
    Node(NodeId, Moments<f64>),
    /// So much at one point.
    Point([f64; 2], f64),
    /// A convex polygon with its density.
    Polygon(&'a [Corner<R, f64>], &'a Linear<f64>),
}

impl Portion<'_, f64> {
    #[inline]
    pub(super) fn moments(&self) -> Moments<f64> {
        match *self {
            Self::Node(_, moments) => moments,
            Self::Point([x, y], mass) => Moments { mass, first: [x * mass, y * mass] },
            Self::Polygon(corners, density) => Moments::of(corners, density),
        }
    }
}

type Visit<'v, R> = dyn FnMut(Portion<'_, R>, &Plane<R>) + 'v;

/// It keeps its buffers from call to call.
#[derive(Debug)]
pub(super) struct Contest<R> {
    /// A stack of lists, each wave by wave and field by field.
    pub(super) planes: Vec<Plane<R>>,
    /// Whether the visitor needs only the moments of each portion, as they are at present.
    pub(super) takes_moments: bool,
    polygons: PolygonStack<R, f64>,
    /// For each wave of the list in hand, its highest plane in the middle, and the value there.
    tops: Vec<(usize, f64)>,
}

impl<R> Default for Contest<R> {
    fn default() -> Self {
        Self {
            planes: vec![],
            takes_moments: false,
            polygons: PolygonStack::default(),
            tops: vec![],
        }
    }
}

impl<R: Amount + Copy> Contest<R> {
    /// Divides a node of some demand, or else density 1 on a trapezoid, by all its planes. Then it
    /// forgets them.
    pub(super) fn divide(
        &mut self,
        demand: Option<(&DemandIndex<f64>, NodeId)>,
        shape: &Trapezoid,
        visit: &mut Visit<R>,
    ) {
        let planes = 0..self.planes.len();
        match demand {
            _ if planes.is_empty() => {}
            Some((demand, node)) => self.node(demand, node, planes, visit),
            None => {
                let polygon = self.quadrilateral(shape.corners());
                self.polygon((polygon, &Linear::level(1.0)), planes, HALVINGS, visit);
            }
        }
        self.planes.clear();
        self.polygons.corners.clear();
    }

    fn quadrilateral(&mut self, corners: [Point; 4]) -> Range<usize> {
        let corner = |index: usize| {
            let (at, next): ([f64; 2], [f64; 2]) =
                (corners[index].into(), corners[(index + 1) % 4].into());
            Corner { at: [R::fixed(at[0]), R::fixed(at[1])], along: minus(&next, &at) }
        };
        self.polygons.push((0..4).map(corner))
    }

    fn node(
        &mut self,
        demand: &DemandIndex<f64>,
        index: NodeId,
        mut planes: Range<usize>,
        visit: &mut Visit<R>,
    ) {
        let (node, marks) = (demand.node(index), (self.planes.len(), self.polygons.corners.len()));
        if planes.len() > 2 || !self.takes_moments {
            let corners =
                self.quadrilateral(Bounds::around(node.bounds.map(Point::from)).corners());
            planes = self.unbeaten(corners, planes);
        }
        if let ([first, second], true) = (&self.planes[planes.clone()], self.takes_moments) {
            duel([first, second], visit, |by, sums| halves::of_node(demand, index, by, sums));
            planes = 0..0;
        }
        let piece = |corners: &[Corner<f64>], density: &Linear<f64>| match corners {
            [point] => {
                let winner = self.winner(planes.clone(), &point.at.map(R::fixed));
                visit(Portion::Point(point.at, density.constant), winner);
            }
            _ => {
                let polygon = self.polygons.push(corners.iter().map(Corner::lifted));
                self.polygon((polygon, density), planes.clone(), HALVINGS, visit);
            }
        };
        if planes.len() <= 1 {
            self.planes[planes]
                .iter()
                .for_each(|only| visit(Portion::Node(index, node.moments), only));
        } else if let (false, Content::Halves(halves)) =
            (demand.each_of_few(index, piece), node.content)
        {
            halves.into_iter().for_each(|half| self.node(demand, half, planes.clone(), visit));
        }
        self.planes.truncate(marks.0);
        self.polygons.corners.truncate(marks.1);
    }

    /// The plane that gives the value at a point.
    #[inline]
    pub(super) fn winner(&self, planes: Range<usize>, at: &[R; 2]) -> &Plane<R> {
        count(planes.len());
        let planes = &self.planes[planes];
        let valued = |plane| (plane, Plane::at(plane, at));
        let [mut top, mut least, mut most] = [valued(&planes[0]); 3];
        let (mut has_least, mut has_most) = (false, false);
        for (index, plane) in planes.iter().enumerate() {
            let (own, next) = (valued(plane), planes.get(index + 1));
            if plane.wave != top.0.wave || top.1.is_below(&own.1) {
                top = own;
            }
            if next.is_none_or(|next| next.wave != plane.wave) {
                least = if !has_least || top.1.is_below(&least.1) { top } else { least };
                has_least = next.is_some_and(|next| next.field == plane.field);
                if !has_least && (!has_most || most.1.is_below(&least.1)) {
                    (most, has_most) = (least, true);
                }
            }
        }
        most.0
    }

    fn polygon(
        &mut self,
        (polygon, density): (Range<usize>, &Linear<f64>),
        planes: Range<usize>,
        halvings: u32,
        visit: &mut Visit<R>,
    ) {
        let marks = (self.planes.len(), self.polygons.corners.len());
        // Of so few, the cuts themselves tell as quickly which are beaten.
        let planes = if planes.len() > 3 { self.unbeaten(polygon.clone(), planes) } else { planes };
        let list = &self.planes[planes.clone()];
        if let [only] = list {
            visit(Portion::Polygon(&self.polygons.corners[polygon], density), only);
        } else if let ([first, second], true) = (list, self.takes_moments) {
            let corners =
                self.polygons.corners[polygon].iter().map(|corner| estimate(&corner.at).into());
            duel([first, second], visit, |by, sums| halves::of_piece(corners, density, by, sums));
        } else if list.len() > CROWD && halvings > 0 {
            // Planes that tie all over never thin out.
            let halvings = (halvings - 1).min(list.len().ilog2() + 4);
            for half in self.halves(polygon).into_iter().flatten() {
                self.polygon((half, density), planes.clone(), halvings, visit);
            }
        } else {
            // Two planes of one wave; or else two waves of one field; or else two fields.
            let pair = |is_like: fn(&Plane<R>, &Plane<R>) -> bool| {
                list.windows(2).position(|pair| is_like(&pair[0], &pair[1]))
            };
            let (first, is_least) = match pair(|a, b| a.wave == b.wave) {
                Some(first) => (first, false),
                None => pair(|a, b| a.field == b.field).map_or((0, false), |first| (first, true)),
            };
            let lead = list[first].length.minus(&list[first + 1].length);
            for (side, part) in self.polygons.split(polygon, &lead).into_iter().enumerate() {
                let Some(part) = part else { continue };
                let (start, loser) =
                    (self.planes.len(), planes.start + first + (side ^ usize::from(is_least)));
                self.planes.extend_from_within(planes.start..loser);
                self.planes.extend_from_within(loser + 1..planes.end);
                self.polygon((part, density), start..self.planes.len(), halvings, visit);
            }
        }
        self.planes.truncate(marks.0);
        self.polygons.corners.truncate(marks.1);
    }

    fn halves(&mut self, polygon: Range<usize>) -> [Option<Range<usize>>; 2] {
        let corners = self.polygons.corners[polygon.clone()].iter();
        let bounds = Bounds::around(corners.map(|corner| estimate(&corner.at)));
        let normal = if bounds.width() > bounds.height() { [1.0, 0.0] } else { [0.0, 1.0] };
        let middle: f64 = dot(&normal, &bounds.centre().into());
        self.polygons.split(polygon, &Linear { constant: R::fixed(-middle), normal })
    }

    /// Pushes the planes that those which lead in the middle of a polygon do not beat all over it.
    fn unbeaten(&mut self, polygon: Range<usize>, planes: Range<usize>) -> Range<usize> {
        if planes.len() == 1 {
            return planes;
        }
        count(planes.len());
        let (corners, start) = (&self.polygons.corners[polygon], self.planes.len());
        let is_below = |low: &Plane<R>, high: &Plane<R>| {
            let (lead, zero) = (high.length.minus(&low.length), R::fixed(0.0));
            corners.iter().all(|corner| !lead.at(&corner.at).is_below(&zero))
        };
        let points = corners.iter().map(|corner| estimate(&corner.at));
        let sum = points.fold([0.0; 2], |[x, y], point| [x + point.x, y + point.y]);
        let middle = [sum[0] / corners.len() as f64, sum[1] / corners.len() as f64];
        let value = |plane: &Plane<R>| {
            plane.length.constant.estimate() + dot(&plane.length.normal, &middle)
        };

        // Within each wave. Its top comes first in the new list.
        let (all, tops, mut first) = (&mut self.planes, &mut self.tops, planes.start);
        tops.clear();
        while first < planes.end {
            let (mut end, mut top) = (first + 1, (first, value(&all[first])));
            while end < planes.end && all[end].wave == all[first].wave {
                top = if value(&all[end]) > top.1 { (end, value(&all[end])) } else { top };
                end += 1;
            }
            tops.push((all.len(), top.1));
            all.push(all[top.0]);
            for other in first..end {
                if other != top.0 && !is_below(&all[other], &all[top.0]) {
                    all.push(all[other]);
                }
            }
            first = end;
        }
        if tops.len() == 1 {
            return start..all.len();
        }

        // Within each field, and then between the fields.
        let end = all.len();
        let wave = |index: usize| tops[index].0..tops.get(index + 1).map_or(end, |next| next.0);
        let field = |all: &[Plane<R>], first: usize| {
            let is_own = |top: &&(usize, f64)| all[top.0].field == all[tops[first].0].field;
            let waves = first..first + tops[first..].iter().take_while(is_own).count();
            let least = waves.clone().reduce(|a, b| if tops[b].1 < tops[a].1 { b } else { a });
            (waves, least.unwrap_or(first))
        };
        let mut best = field(all, 0);
        let mut next = best.0.end;
        while next < tops.len() {
            let other = field(all, next);
            next = other.0.end;
            best = if tops[other.1].1 > tops[best.1].1 { other } else { best };
        }
        next = 0;
        while next < tops.len() {
            let (waves, least) = field(all, next);
            next = waves.end;
            let clears = |all: &[Plane<R>], other: usize| {
                all[wave(least)].iter().all(|plane| is_below(plane, &all[tops[other].0]))
            };
            if least == best.1 || !best.0.clone().all(|other| clears(all, other)) {
                for own in waves {
                    if own == least || !clears(all, own) {
                        all.extend_from_within(wave(own));
                    }
                }
            }
        }
        end..all.len()
    }
}

/// Gives each of two planes the moments of the demand that it wins.
#[inline]
fn duel<R: Amount + Copy>(
    [first, second]: [&Plane<R>; 2],
    visit: &mut Visit<R>,
    divide: impl FnOnce(&Linear<f64>, &mut Halves),
) {
    let is_least = first.field == second.field && first.wave != second.wave;
    let lead = if is_least {
        first.length.minus(&second.length)
    } else {
        second.length.minus(&first.length)
    };
    let mut sums = halves::EMPTY;
    divide(&Linear { constant: lead.constant.estimate(), normal: lead.normal }, &mut sums);
    for (moments, plane) in sums.into_iter().zip([first, second]).filter(|own| own.0.mass != 0.0) {
        visit(Portion::Node(NodeId::NONE, moments), plane);
    }
}

impl<R: Amount + Copy> Plane<R> {
    #[inline]
    pub(super) fn at(&self, point: &[R; 2]) -> R {
        self.length.at(point)
    }
}
