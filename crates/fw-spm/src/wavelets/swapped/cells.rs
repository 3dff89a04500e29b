//! A builder's cells, cut into slabs, and the check that they cover the region once.

use std::collections::BTreeMap;

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::decomposition::{Decomposition, TrapezoidId};
use fw_geom::number::Sum;
use fw_geom::{Point, Polygon};

use super::roots::is_in_range;
use crate::{CellMap, MapError, MapFault, RootId};

/// An edge that is not vertical, from west to east.
type Edge = [Point; 2];

/// The part of a cell between two of its edges and two vertical lines.
pub(super) struct Slab {
    pub(super) root: RootId,
    pub(super) walls: [f64; 2],
    /// The one below, and the one above.
    edges: [Edge; 2],
    /// Whether it is so thin that it may be left over from clipping, with any root at all.
    pub(super) is_sliver: bool,
}

fn height([a, b]: Edge, x: f64) -> f64 {
    a.towards(b, (x - a.x) / (b.x - a.x)).y
}

impl Slab {
    /// Its bottom and top at `x`, or at the nearer wall. Edges that cross by rounding leave a point.
    pub(super) fn span(&self, x: f64) -> [f64; 2] {
        let [low, high] =
            self.edges.map(|edge| height(edge, x.clamp(self.walls[0], self.walls[1])));
        [low, high.max(low)]
    }

    pub(super) fn shape(&self) -> Convex {
        let ([west, east], [[sw, nw], [se, ne]]) = (self.walls, self.walls.map(|x| self.span(x)));
        Convex::new([(west, sw), (east, se), (east, ne), (west, nw)].map(Point::from))
    }

    /// Its part in a trapezoid.
    pub(super) fn within(&self, decomposition: &Decomposition, trapezoid: TrapezoidId) -> Convex {
        let trapezoid = decomposition.trapezoid(trapezoid);
        let [west, east] = trapezoid.shape.walls();
        let walls = [west.max(self.walls[0]), east.min(self.walls[1])];
        if walls[0] >= walls[1] {
            return Convex::default();
        }
        let mut part = Self { walls, ..*self }.shape();
        for [a, b] in [trapezoid.floor, trapezoid.ceiling].map(|e| decomposition.outline().edge(e))
        {
            part.clip(HalfPlane::left_of(a, b));
        }
        part
    }
}

/// Whether a shape is so thin that several side by side are still within the tolerance.
pub(super) fn is_sliver(shape: &Convex, tolerance: f64) -> bool {
    shape.is_empty() || shape.area() <= tolerance / 8.0 * shape.bounds().size()
}

/// The slabs of all cells. The map's roots must be sound.
pub(super) fn slabs(map: &CellMap, tolerance: f64) -> Result<Vec<Slab>, MapError> {
    let mut slabs = vec![];
    for (root, cell) in map.cells() {
        let corners = || cell.rings().flatten().copied();
        let Some(at) = map.roots().get(root.index()).map(|root| root.point) else {
            let at = corners().find(|&corner| is_in_range(corner)).unwrap_or(map.roots()[0].point);
            return Err(MapError::malformed(MapFault::NoSuchRoot, at));
        };
        if !corners().all(is_in_range) {
            return Err(MapError::malformed(MapFault::OutOfRange, at));
        }
        sweep(root, cell, &mut slabs);
    }
    for slab in &mut slabs {
        slab.is_sliver = is_sliver(&slab.shape(), tolerance);
    }
    Ok(slabs)
}

/// Cuts a cell by the even-odd rule, which asks nothing of its rings.
fn sweep(root: RootId, cell: &Polygon, slabs: &mut Vec<Slab>) {
    let sides = cell.rings().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let sloped = sides.filter(|(a, b)| a.x != b.x);
    let mut edges: Vec<Edge> =
        sloped.map(|(&a, &b)| if a.x < b.x { [a, b] } else { [b, a] }).collect();
    edges.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
    let mut walls: Vec<f64> = edges.iter().flatten().map(|end| end.x).collect();
    walls.sort_by(f64::total_cmp);
    walls.dedup();
    // The edges over the present stretch of x, and the last slab between each pair of edges.
    let (mut open, mut last) = (Vec::<usize>::new(), BTreeMap::<[usize; 2], usize>::new());
    let mut waiting = (0..edges.len()).peekable();
    for (&west, &east) in walls.iter().zip(walls.iter().skip(1)) {
        open.retain(|&edge| edges[edge][1].x > west);
        open.extend(std::iter::from_fn(|| waiting.next_if(|&edge| edges[edge][0].x <= west)));
        debug_assert!(open.len() % 2 == 0, "a closed ring crosses a line an even number of times");
        let level = |edge: usize| height(edges[edge], west) + height(edges[edge], east);
        open.sort_by(|&a, &b| level(a).total_cmp(&level(b)));
        for pair in open.chunks_exact(2).map(|pair| [pair[0], pair[1]]) {
            match last.get(&pair).map(|&slab| &mut slabs[slab].walls[1]) {
                Some(wall) if *wall == west => *wall = east,
                _ => {
                    last.insert(pair, slabs.len());
                    let edges = pair.map(|edge| edges[edge]);
                    slabs.push(Slab { root, walls: [west, east], edges, is_sliver: false });
                }
            }
        }
    }
}

/// Checks that in each trapezoid that paths reach, the slabs have its area.
///
/// Their borders may sweep a strip as wide as `tolerance`.
pub(super) fn check_cover(
    decomposition: &Decomposition,
    slabs: &[Slab],
    is_reached: impl Fn(TrapezoidId) -> bool,
    tolerance: f64,
) -> Result<(), MapError> {
    let strip =
        |shape: &Convex| tolerance * shape.edges().map(|[a, b]| a.l1_distance(b)).sum::<f64>();
    let mut covered = vec![(Sum::default(), 0.0); decomposition.trapezoids().len()];
    for slab in slabs {
        for trapezoid in decomposition.trapezoids_near(slab.shape().bounds()) {
            let (part, (area, slack)) =
                (slab.within(decomposition, trapezoid), &mut covered[trapezoid]);
            *area += part.area();
            *slack += strip(&part);
        }
    }
    for trapezoid in decomposition.ids().filter(|&trapezoid| is_reached(trapezoid)) {
        let whole = Convex::new(decomposition.trapezoid(trapezoid).shape.corners());
        let (area, slack) = covered[trapezoid];
        let excess = area.total() - whole.area();
        if excess.abs() > slack + strip(&whole) {
            let parts = slabs.iter().map(|slab| slab.within(decomposition, trapezoid));
            let parts: Vec<Convex> = parts.filter(|part| part.area() > strip(part)).collect();
            let (fault, place) = match excess < 0.0 {
                true => (MapFault::Uncovered, largest(gaps(&whole, &parts))),
                false => (MapFault::CoveredTwice, largest(overlaps(&parts))),
            };
            return Err(MapError::malformed(fault, place.unwrap_or(whole).centroid()));
        }
    }
    Ok(())
}

fn largest(shapes: impl IntoIterator<Item = Convex>) -> Option<Convex> {
    shapes.into_iter().filter(|s| s.area() > 0.0).max_by(|a, b| a.area().total_cmp(&b.area()))
}

/// The sides of a polygon, but for those so short that rounding has set their direction.
fn sides(shape: &Convex) -> impl Iterator<Item = HalfPlane> {
    let least = 1e-9 * shape.bounds().size();
    let long = shape.edges().filter(move |[a, b]| a.l1_distance(*b) > least);
    long.map(|[a, b]| HalfPlane::left_of(a, b))
}

fn gaps(whole: &Convex, parts: &[Convex]) -> Vec<Convex> {
    let mut gaps = vec![whole.clone()];
    for part in parts {
        for mut rest in std::mem::take(&mut gaps) {
            for side in sides(part) {
                let mut outside = rest.clone();
                outside.clip(side.flipped());
                gaps.extend(Some(outside).filter(|outside| outside.area() > 0.0));
                rest.clip(side);
            }
        }
    }
    gaps
}

fn overlaps(parts: &[Convex]) -> impl Iterator<Item = Convex> {
    let pairs = (0..parts.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| {
        let mut both = parts[a].clone();
        sides(&parts[b]).for_each(|side| _ = both.clip(side));
        both
    })
}
