//! The demand as a bound integrates it: over any convex cell, with its points apart.

use fw_geom::convex::{Convex, Corner, HalfPlane, convex};
use fw_geom::decomposition::{Decomposition, TrapezoidId};
use fw_geom::demand::{Content, DemandIndex, Moments, NodeId};
use fw_geom::number::Linear;
use fw_geom::{Bounds, Point};

pub(super) struct SplitDemand {
    /// Without the points.
    pub(super) demand: DemandIndex<f64>,
    /// For each of its groups, a polygon around the demand.
    pub(super) shapes: Vec<Convex>,
    /// Each with its trapezoids and its weight.
    pub(super) points: Vec<(Vec<TrapezoidId>, Point, f64)>,
}

pub(super) const NOTHING: Moments<f64> = Moments { mass: 0.0, first: [0.0; 2] };

impl SplitDemand {
    pub(super) fn new(all: &DemandIndex<f64>, decomposition: &Decomposition) -> Self {
        let (mut areas, mut points) = (vec![], vec![]);
        for group in &all.groups {
            all.each_piece(group.root, &mut |piece| match piece.as_point() {
                Some(&at) => {
                    points.push((group.trapezoids.clone(), at.into(), piece.density.constant))
                }
                None => areas.push((group.trapezoids.clone(), piece.clone())),
            });
        }
        let demand = DemandIndex::new(areas);
        let shapes = demand.groups.iter().map(|group| {
            let node = demand.node(group.root);
            let bounds = Bounds::around(node.bounds.map(Point::from));
            let mut shape = match (node.content, group.trapezoids.first()) {
                (Content::Piece(piece), _) => {
                    return convex(&demand.piece(piece).corners);
                }
                (_, Some(&trapezoid)) => {
                    Convex::new(decomposition.trapezoid(trapezoid).shape.corners())
                }
                (_, None) => Convex::new(bounds.corners()),
            };
            shape.clip_to(bounds);
            shape
        });
        Self { shapes: shapes.collect(), demand, points }
    }

    /// The demand in a part of a group's polygon.
    pub(super) fn moments(
        &self,
        group: usize,
        cell: &Convex,
        scratch: &mut Convex,
    ) -> Moments<f64> {
        let (root, mut sum) = (self.demand.groups[group].root, NOTHING);
        match self.demand.node(root).content {
            _ if cell.corners().len() < 3 => {}
            Content::Piece(piece) => sum = of(cell, &self.demand.piece(piece).density),
            Content::Halves(_) => {
                // Where rounding gives an edge its direction, the box around the cell does its work.
                let (bounds, size) = (cell.bounds(), cell.bounds().magnitude());
                let long =
                    cell.edges().filter(|[a, b]| a.l1_distance(*b) > 1e-12 * (size.x + size.y));
                let around = Convex::new(bounds.corners());
                let walls: Vec<_> =
                    long.chain(around.edges()).map(|[a, b]| HalfPlane::left_of(a, b)).collect();
                if cell.area() > 1e-13 * (size.x + size.y) * bounds.size() {
                    self.add(root, (cell, &walls), scratch, &mut sum);
                }
            }
        }
        sum
    }

    fn add(
        &self,
        node: NodeId,
        (cell, walls): (&Convex, &[HalfPlane]),
        scratch: &mut Convex,
        sum: &mut Moments<f64>,
    ) {
        let node = self.demand.node(node);
        let (corners, mut is_inside) =
            (Bounds::around(node.bounds.map(Point::from)).corners(), true);
        for values in walls.iter().map(|side| corners.map(|corner| side.at(corner))) {
            if values.iter().all(|&value| value < 0.0) {
                return;
            }
            is_inside &= values.iter().all(|&value| value > 0.0);
        }
        match node.content {
            _ if is_inside => *sum = sum.plus(&node.moments),
            Content::Halves(halves) => {
                halves.into_iter().for_each(|half| self.add(half, (cell, walls), scratch, sum))
            }
            Content::Piece(piece) => {
                let piece = &self.demand.piece(piece);
                scratch.reset(cell.corners().iter().copied());
                clip(scratch, sides(&piece.corners));
                *sum = sum.plus(&of(scratch, &piece.density));
            }
        }
    }
}

/// Keeps what lies in a polygon. Its own directions stay true where an edge is too short to have one.
#[inline]
pub(super) fn clip(cell: &mut Convex, sides: impl Iterator<Item = HalfPlane>) {
    sides.for_each(|side| _ = cell.clip(side));
}

/// The half-planes that make up a polygon.
pub(super) fn sides(corners: &[Corner<f64>]) -> impl Iterator<Item = HalfPlane> {
    let count = corners.len() as f64;
    let inside = [0, 1].map(|axis| {
        corners.iter().map(|corner| corner.at[axis] - corners[0].at[axis]).sum::<f64>() / count
    });
    corners.iter().map(move |&Corner { at, along: [x, y] }| {
        let towards = [0, 1].map(|axis| inside[axis] - (at[axis] - corners[0].at[axis]));
        let sign = (x * towards[1] - y * towards[0]).signum();
        HalfPlane::through(at.into(), [-y * sign, x * sign])
    })
}

#[inline]
fn of(cell: &Convex, density: &Linear<f64>) -> Moments<f64> {
    Moments::of_points(cell.corners().iter().map(|&corner| corner.into()), density)
}
