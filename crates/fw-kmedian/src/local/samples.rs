//! A few weighted points that stand in for the demand, or for where sites may stand.

use std::borrow::Cow;

use fw_geom::convex::{Corner, PolygonStack, convex};
use fw_geom::demand::{Content, DemandIndex, DemandNode, DemandPiece, Moments, NodeId};
use fw_geom::number::Linear;
use fw_geom::{Bounds, Point};

/// Some demand, at a point of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample<L> {
    pub(super) point: Point,
    pub(super) mass: f64,
    /// The label of the demand piece that the point lies in.
    pub(super) label: L,
}

/// Up to so many pieces are each looked at.
const FEW_PIECES: usize = 1 << 14;

/// At most `count` samples of about equal mass, each in the middle of what it stands for.
pub(super) fn spread<L: Copy>(pieces: &[(L, &DemandPiece<f64>)], count: usize) -> Vec<Sample<L>> {
    let extent = pieces
        .iter()
        .fold(Bounds::EMPTY, |all, piece| all.union(convex(&piece.1.corners).bounds()));
    let total: f64 = pieces.iter().map(|piece| piece.1.moments().mass).sum();
    let mut crumbs = Crumbs::new(total, extent, count);
    pieces.iter().for_each(|&(label, piece)| crumbs.add(label, piece));
    crumbs.gathered()
}

/// The same for all demand, each labelled with its group. Of much demand, small boxes are taken
/// whole, so that most pieces are never looked at.
///
/// Under mixed distance, a polygon in a trapezoid is a copy of a part of one outside.
pub(super) fn of_index(
    demand: &DemandIndex<f64>,
    is_mixed: bool,
    count: usize,
) -> Vec<Sample<usize>> {
    let bounds = |node: &DemandNode<f64>| Bounds::around(node.bounds.map(Point::from));
    let roots = demand.groups.iter().map(|group| bounds(&demand.node(group.root)));
    let mut crumbs = Crumbs::new(demand.mass, roots.fold(Bounds::EMPTY, Bounds::union), count);
    let (is_dense, (heaviest, longest)) = (demand.pieces().len() > FEW_PIECES, crumbs.limits);
    for (label, group) in demand.groups.iter().enumerate() {
        let counts = |piece: &DemandPiece<f64>| {
            !is_mixed || group.trapezoids.is_empty() || piece.as_point().is_some()
        };
        let mut stack = vec![group.root];
        while let Some(index) = stack.pop() {
            let node = demand.node(index);
            let mass = node.moments.mass;
            let is_small = is_dense && mass.abs() <= heaviest && bounds(&node).size() <= longest;
            match node.content {
                Content::Halves([first, second]) if !is_small => stack.extend([second, first]),
                _ if mass <= 0.0 => {}
                Content::Halves(_) => {
                    let piece = central(demand, index);
                    let point = convex(&piece.corners).centroid();
                    crumbs.all.extend(counts(&piece).then_some(Sample { point, mass, label }));
                }
                Content::Piece(piece) => {
                    let piece = demand.piece(piece);
                    if counts(&piece) {
                        crumbs.add(label, &piece);
                    }
                }
            }
        }
    }
    crumbs.gathered()
}

/// A piece of a node near its centre of mass.
fn central(demand: &DemandIndex<f64>, mut index: NodeId) -> Cow<'_, DemandPiece<f64>> {
    let centre = |index: NodeId| {
        let Moments { mass, first } = demand.node(index).moments;
        Point::from(first.map(|moment| moment / mass))
    };
    let target = centre(index);
    loop {
        index = match demand.node(index).content {
            Content::Piece(piece) => return demand.piece(piece),
            Content::Halves(halves) => {
                let [first, second] = halves.map(|half| centre(half).l1_distance(target));
                halves[usize::from(second < first)]
            }
        };
    }
}

/// Demand in parts that are far smaller than a sample's.
struct Crumbs<L> {
    all: Vec<Sample<L>>,
    /// How many samples they are for.
    count: usize,
    /// The most mass and length of one.
    limits: (f64, f64),
    polygons: PolygonStack<f64>,
}

impl<L: Copy> Crumbs<L> {
    fn new(total: f64, extent: Bounds, count: usize) -> Self {
        let limits = (total / (6 * count) as f64, extent.size() / (2.0 * (count as f64).sqrt()));
        Self { all: vec![], count, limits, polygons: PolygonStack::default() }
    }

    fn add(&mut self, label: L, piece: &DemandPiece<f64>) {
        let mut add = |point, mass| self.all.push(Sample { point, mass, label });
        match piece.as_point() {
            Some(&at) => add(at.into(), piece.density.constant),
            None => {
                crumble(&mut self.polygons, &piece.corners, &piece.density, self.limits, &mut add)
            }
        }
    }

    fn gathered(mut self) -> Vec<Sample<L>> {
        let mut samples = vec![];
        gather(&mut self.all, self.count, &mut samples);
        samples
    }
}

/// Halves a polygon until no piece is heavier or longer than the limits.
fn crumble(
    polygons: &mut PolygonStack<f64>,
    corners: &[Corner<f64>],
    density: &Linear<f64>,
    (heaviest, longest): (f64, f64),
    visit: &mut impl FnMut(Point, f64),
) {
    polygons.corners.clear();
    let mut stack = vec![(polygons.push(corners.iter().copied()), 0)];
    while let Some((polygon, depth)) = stack.pop() {
        let shape = convex(&polygons.corners[polygon.clone()]);
        let (mass, bounds) =
            (Moments::of(&polygons.corners[polygon.clone()], density).mass, shape.bounds());
        if (mass > heaviest || bounds.size() > longest) && depth < 40 {
            let (centre, is_wide) = (bounds.centre(), bounds.width() > bounds.height());
            let (at, normal) =
                if is_wide { (centre.x, [1.0, 0.0]) } else { (centre.y, [0.0, 1.0]) };
            let halves = polygons.split(polygon, &Linear { constant: -at, normal });
            stack.extend(halves.into_iter().flatten().map(|half| (half, depth + 1)));
        } else if mass > 0.0 {
            visit(shape.centroid(), mass);
        }
    }
}

fn gather<L: Copy>(crumbs: &mut [Sample<L>], count: usize, samples: &mut Vec<Sample<L>>) {
    let mass: f64 = crumbs.iter().map(|crumb| crumb.mass).sum();
    if crumbs.len() <= count {
        return samples.extend_from_slice(crumbs);
    }
    let moment = |axis: fn(Point) -> f64| {
        crumbs.iter().map(|crumb| crumb.mass * axis(crumb.point)).sum::<f64>() / mass
    };
    let centre = Point::new(moment(|p| p.x), moment(|p| p.y));
    if count == 1 {
        let nearest = crumbs
            .iter()
            .min_by(|a, b| a.point.l1_distance(centre).total_cmp(&b.point.l1_distance(centre)));
        return samples.extend(nearest.map(|&crumb| Sample { mass, ..crumb }));
    }
    let lean: f64 = crumbs
        .iter()
        .map(|c| c.mass * ((c.point.x - centre.x).abs() - (c.point.y - centre.y).abs()))
        .sum();
    let key = |crumb: &Sample<L>| if lean > 0.0 { crumb.point.x } else { crumb.point.y };
    let order = |a: &Sample<L>, b: &Sample<L>| key(a).total_cmp(&key(b));
    // The weighted median, by bisection: all before `low` lies behind it, and none from `high` on.
    let (half, mut behind, [mut low, mut high]) = (count / 2, 0.0, [0, crumbs.len()]);
    while low < high {
        let (before, middle, _) = crumbs[low..high].select_nth_unstable_by((high - low) / 2, order);
        let passed = behind + before.iter().map(|crumb| crumb.mass).sum::<f64>();
        if (passed + middle.mass / 2.0) * count as f64 > mass * half as f64 {
            high = low + before.len();
        } else {
            (behind, low) = (passed + middle.mass, low + before.len() + 1);
        }
    }
    let at = low.clamp(half, crumbs.len() - (count - half));
    if at != low {
        crumbs.select_nth_unstable_by(at, order);
    }
    let (first, second) = crumbs.split_at_mut(at);
    gather(first, half, samples);
    gather(second, count - half, samples);
}
