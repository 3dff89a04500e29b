//! The nodes of a search: boxes with the feasible pieces in them, and how they divide.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::decomposition::{Heading, Outline, TrapezoidId};
use fw_geom::{Bounds, Orientation, Point, orientation};
use petgraph::unionfind::UnionFind;

use super::{FeasibleSet, PieceId, Site};

/// How many planes a node keeps.
const CUTS: usize = 8;

const COMPASS: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [1.0, 1.0],
    [0.0, 1.0],
    [-1.0, 1.0],
    [-1.0, 0.0],
    [-1.0, -1.0],
    [0.0, -1.0],
    [1.0, -1.0],
];

/// A box of sites. A *fragment* is what the box and the cuts leave of one of its pieces.
#[derive(Clone, Debug)]
pub struct Node {
    /// The smallest box around the fragments.
    pub(crate) bounds: Bounds,
    /// In order.
    pub(crate) pieces: Vec<PieceId>,
    /// The newest last.
    pub(crate) cuts: Vec<Cut>,
    /// No site in a fragment has a lower mean, rounding apart.
    pub(crate) bound: f64,
    /// Covering the node with cubic cells is not worth trying above this size.
    pub(crate) cover_below: f64,
}

/// A linear function below the mean on a node. Where it exceeds `level`, no site ties with the best.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub(crate) plane: HalfPlane,
    pub(crate) level: f64,
}

impl Cut {
    /// Where sites may still tie with the best.
    #[inline]
    pub(crate) fn kept(&self) -> HalfPlane {
        HalfPlane { value: self.plane.value - self.level, ..self.plane }.flipped()
    }
}

impl Node {
    /// The node that holds some feasible pieces, which are in order.
    pub fn new(feasible: &FeasibleSet, pieces: Vec<PieceId>) -> Self {
        debug_assert!(pieces.is_sorted());
        let bounds = pieces
            .iter()
            .fold(Bounds::EMPTY, |bounds, &piece| bounds.union(feasible.extent(piece)));
        Self { bounds, pieces, cuts: vec![], bound: 0.0, cover_below: f64::INFINITY }
    }

    /// The smallest box around its fragments.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Its feasible pieces, in order.
    pub fn pieces(&self) -> &[PieceId] {
        &self.pieces
    }

    /// Makes `fragment` the fragment of a feasible piece.
    #[inline]
    pub(crate) fn fragment(&self, feasible: &FeasibleSet, piece: PieceId, fragment: &mut Convex) {
        let extent = feasible.extent(piece);
        feasible.fill(piece, fragment);
        if self.bounds.union(extent) != self.bounds {
            feasible.clip_to(piece, fragment, self.bounds);
        }
        let near = clamped(extent, self.bounds);
        for half in self.cuts.iter().map(Cut::kept).filter(|&half| !holds(half, near)) {
            feasible.clip(piece, fragment, half);
        }
    }

    /// The convex hull of its fragments.
    pub(crate) fn hull(&self, feasible: &FeasibleSet) -> Convex {
        let (mut points, mut fragment) =
            (Vec::with_capacity(4 * self.pieces.len()), Convex::default());
        for &piece in &self.pieces {
            self.fragment(feasible, piece, &mut fragment);
            points.extend_from_slice(fragment.corners());
        }
        // Most lie in the polygon of those that are furthest in eight directions.
        let furthest = |[x, y]: [f64; 2]| {
            points
                .iter()
                .copied()
                .max_by(|a, b| (x * a.x + y * a.y).total_cmp(&(x * b.x + y * b.y)))
        };
        let inner = Convex::hull(COMPASS.into_iter().filter_map(furthest));
        let edges: Vec<_> = inner.edges().map(|[a, b]| HalfPlane::left_of(a, b)).collect();
        points.retain(|&point| edges.iter().any(|edge| edge.at(point) < 0.0) || edges.len() < 3);
        Convex::hull(points.into_iter().chain(inner.corners().iter().copied()))
    }

    /// What the cuts leave of its box.
    pub(crate) fn outline(&self) -> Convex {
        let mut outline = Convex::new(self.bounds.corners());
        self.cuts.iter().for_each(|cut| _ = outline.clip(cut.kept()));
        outline
    }

    /// Adds a cut. Forgetting an old one only gives back sites that are no better than the best.
    pub(crate) fn add(&mut self, cut: Cut) {
        self.cuts.drain(..self.cuts.len().saturating_sub(CUTS - 1));
        self.cuts.push(cut);
        self.lower(cut.level);
    }

    /// Lets no cut keep what lies above a level.
    pub(crate) fn lower(&mut self, level: f64) {
        self.cuts.iter_mut().for_each(|cut| cut.level = cut.level.min(level));
    }

    /// What its cuts leave of it within a box, unless that is nothing.
    pub(crate) fn within(&self, feasible: &FeasibleSet, bounds: Bounds) -> Option<Self> {
        self.part(feasible, clamped(bounds, self.bounds), self.pieces.iter().copied())
    }

    /// Each piece with its fragment, unless that is empty.
    pub fn fragments(&self, feasible: &FeasibleSet) -> Vec<(PieceId, Convex)> {
        let fragment = |&piece: &PieceId| {
            let mut fragment = Convex::default();
            self.fragment(feasible, piece, &mut fragment);
            (!fragment.is_empty()).then_some((piece, fragment))
        };
        self.pieces.iter().filter_map(fragment).collect()
    }

    /// The node for some of the feasible pieces within a box, unless nothing of them is there.
    pub fn part(
        &self,
        feasible: &FeasibleSet,
        bounds: Bounds,
        kept: impl Iterator<Item = PieceId>,
    ) -> Option<Self> {
        let mut part = Self { bounds, pieces: vec![], cuts: self.cuts.clone(), ..*self };
        let (mut tight, mut fragment) = (Bounds::EMPTY, Convex::default());
        for piece in kept {
            // Of many pieces, most lie plainly inside or outside.
            let extent = feasible.extent(piece);
            if !extent.meets(bounds) && !feasible.is_thin(piece) {
                continue;
            } else if bounds.union(extent) == bounds
                && self.cuts.iter().all(|cut| holds(cut.kept(), extent))
            {
                tight = tight.union(extent);
                part.pieces.push(piece);
                continue;
            }
            part.fragment(feasible, piece, &mut fragment);
            if !fragment.is_empty() {
                tight = tight.union(fragment.bounds());
                part.pieces.push(piece);
            }
        }
        part.bounds = clamped(tight, bounds);
        (!part.pieces.is_empty()).then_some(part)
    }

    /// A point well inside a fragment, near the middle of the box.
    pub fn middle(&self, feasible: &FeasibleSet, fragment: &mut Convex) -> Site {
        self.beside(feasible, self.bounds.centre(), fragment)
    }

    /// The same near any point.
    pub(crate) fn beside(
        &self,
        feasible: &FeasibleSet,
        point: Point,
        fragment: &mut Convex,
    ) -> Site {
        let (mut least, mut found) = (f64::INFINITY, None);
        let apart = |piece: PieceId| feasible.extent(piece).clamp(point).l1_distance(point);
        // With the nearest box first, few others need be cut.
        let likely = self.pieces.iter().min_by(|&&a, &&b| apart(a).total_cmp(&apart(b)));
        for &piece in likely.into_iter().chain(&self.pieces) {
            if apart(piece) < least {
                self.fragment(feasible, piece, fragment);
                if !fragment.is_empty() && fragment.distance(point) < least {
                    least = fragment.distance(point);
                    found = Some((piece, fragment.nearest(point).towards(fragment.centre(), 0.3)));
                }
            }
        }
        found.unwrap_or_else(|| (self.pieces[0], feasible.shape(self.pieces[0]).nearest(point)))
    }

    /// The trapezoids that its pieces lie in, in order.
    pub(crate) fn trapezoids(&self, feasible: &FeasibleSet) -> Vec<TrapezoidId> {
        let mut all: Vec<_> = self.pieces.iter().map(|&piece| feasible.trapezoid(piece)).collect();
        all.dedup();
        all
    }

    /// The groups of fragments whose trapezoids are joined by doors in the box.
    pub fn components(&self, feasible: &FeasibleSet) -> Vec<Vec<PieceId>> {
        let (decomposition, mut sets) =
            (feasible.decomposition(), UnionFind::new(self.pieces.len()));
        let first_in = |trapezoid: TrapezoidId| {
            let index = self.pieces.partition_point(|&piece| feasible.trapezoid(piece) < trapezoid);
            self.pieces
                .get(index)
                .is_some_and(|&piece| feasible.trapezoid(piece) == trapezoid)
                .then_some(index)
        };
        for (index, trapezoid) in
            self.pieces.iter().map(|&piece| feasible.trapezoid(piece)).enumerate()
        {
            if index > 0 && feasible.trapezoid(self.pieces[index - 1]) == trapezoid {
                sets.union(index - 1, index);
                continue;
            }
            let doors =
                decomposition.trapezoids().get(trapezoid.index()).map(|t| t.doors(Heading::East));
            for door in doors.into_iter().flatten().map(|door| decomposition.door(door)) {
                let opening = Bounds::around([door.low, door.high].map(|y| Point::new(door.x, y)));
                if self.bounds.meets(opening)
                    && let Some(other) = first_in(door.trapezoids[1])
                {
                    sets.union(index, other);
                }
            }
        }
        let mut groups = vec![vec![]; self.pieces.len()];
        for (label, &piece) in sets.into_labeling().into_iter().zip(&self.pieces) {
            groups[label].push(piece);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// Cuts the longer side, at a crease of the objective where one is near the middle.
    pub fn halves(&self, feasible: &FeasibleSet, creases: &Creases, resolution: f64) -> Vec<Self> {
        let decomposition = feasible.decomposition();
        let axis = usize::from(self.bounds.height() > self.bounds.width());
        let along = |p: Point| [p.x, p.y][axis];
        let (from, to) = (along(self.bounds.min), along(self.bounds.max));
        let inner = from + resolution..to - resolution;

        let all = &creases.0[axis];
        let all = &all[all.partition_point(|&v| v < inner.start)..];
        let mut stops = all[..all.partition_point(|&v| v < inner.end)].to_vec();
        if self.pieces.len() <= 16 {
            let edges = self
                .pieces
                .iter()
                .filter_map(|&piece| {
                    decomposition.trapezoids().get(feasible.trapezoid(piece).index())
                })
                .flat_map(|t| [t.floor, t.ceiling]);
            let vertices = edges.flat_map(|edge| decomposition.outline().edge(edge));
            let vertices = vertices.filter(|&p| self.bounds.meets(Bounds::at(p))).map(along);
            stops.extend(vertices.filter(|v| inner.contains(v)));
            stops.sort_by(f64::total_cmp);
            stops.dedup();
        }
        let middle = (from + to) / 2.0;
        let nearest =
            stops.iter().min_by(|a, b| (*a - middle).abs().total_cmp(&(*b - middle).abs()));
        let is_near = |v: &&f64| stops.len() <= 2 || (*v - middle).abs() <= 0.25 * (to - from);
        let at = nearest.filter(is_near).copied().unwrap_or(middle);

        debug_assert!((from..=to).contains(&at));

        // A piece that only touches the cut belongs to the half that holds the rest of it. One that
        // lies wholly on the cut goes to the upper half, so that none is lost.
        let with = |p: Point| if axis == 0 { Point::new(at, p.y) } else { Point::new(p.x, at) };
        let extent = |piece: PieceId| feasible.extent(piece);
        let low = self.pieces.iter().copied().filter(|&t| along(extent(t).min) < at);
        let is_high = |&t: &PieceId| along(extent(t).max) > at || along(extent(t).min) >= at;
        let high = self.pieces.iter().copied().filter(is_high);
        let low = self.part(feasible, Bounds { max: with(self.bounds.max), ..self.bounds }, low);
        let high = self.part(feasible, Bounds { min: with(self.bounds.min), ..self.bounds }, high);
        low.into_iter().chain(high).collect()
    }
}

#[inline]
fn clamped(Bounds { min, max }: Bounds, within: Bounds) -> Bounds {
    Bounds { min: within.clamp(min), max: within.clamp(max) }
}

#[inline]
fn holds(half: HalfPlane, Bounds { min, max }: Bounds) -> bool {
    let [x, y] = half.normal;
    half.at(Point::new(if x > 0.0 { min.x } else { max.x }, if y > 0.0 { min.y } else { max.y }))
        >= 0.0
}

/// For each axis, the coordinates of the critical vertices: the tips of obstacles, along whose
/// chords the objective has creases.
#[derive(Debug, Default)]
pub struct Creases([Vec<f64>; 2]);

impl Creases {
    /// Also the coordinates of some points of demand.
    #[must_use]
    pub fn with(mut self, points: impl Iterator<Item = Point>) -> Self {
        points.for_each(|p| {
            self.0.iter_mut().zip([p.x, p.y]).for_each(|(stops, value)| stops.push(value))
        });
        for stops in &mut self.0 {
            stops.sort_unstable_by(f64::total_cmp);
            stops.dedup();
        }
        self
    }

    /// Takes O(n log n).
    pub fn new(outline: &Outline) -> Self {
        Self([0, 1].map(|axis| {
            let critical = outline.edges().filter_map(|vertex| {
                let ([before, at], [_, after]) =
                    (outline.edge(outline.previous(vertex)), outline.edge(vertex));
                let [a, v, b] = [before, at, after].map(|p| [p.x, p.y][axis]);
                let is_tip = v >= a.max(b) || v <= a.min(b);
                (is_tip && orientation(before, at, after) == Orientation::Clockwise).then_some(v)
            });
            let mut stops: Vec<f64> = critical.collect();
            stops.sort_unstable_by(f64::total_cmp);
            stops.dedup();
            stops
        }))
    }
}
