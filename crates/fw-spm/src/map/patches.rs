//! Labels every piece of the distance field with its root.
//!
//! Where the distance grows north-eastwards, the root lies to the south-west, and is the best that
//! a monotone path leads from. One sweep for each quadrant carries those best roots along as a
//! staircase in y.

use fw_geom::decomposition::{Heading, TrapezoidId};
use fw_geom::slab::{Form, Slab};

use super::roots::{RootId, Tree};
use crate::cones::in_order;
use crate::length::{TickDoor, Ticks};

/// A slab with one root, on which the distance is linear.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub(super) slab: Slab<f64>,
    pub(super) form: Form<f64>,
    pub(super) root: RootId,
}

/// From `start` on, in the direction of the climb, `root` is the best.
#[derive(Clone, Copy)]
struct Step {
    start: Ticks,
    root: RootId,
}

struct Sweep<'a> {
    tree: &'a Tree<'a>,
    heading: Heading,
    /// 1 going north, -1 going south.
    climb: Ticks,
    /// Less is better: the distance that a root gives, then how far it is, then how far in y.
    ranks: Vec<[Ticks; 3]>,
    patches: &'a mut Vec<Patch>,
    /// Each root's last rectangle, which the next trapezoid may lengthen.
    open: Vec<usize>,
}

pub(super) fn patches(tree: &Tree) -> Vec<Patch> {
    let mut patches = vec![];
    for (heading, climb) in Heading::BOTH.into_iter().flat_map(|h| [(h, 1), (h, -1)]) {
        let ranks = tree.roots().iter().map(|root| {
            let (x, y) = (heading.sign() as Ticks * root.at[0], climb * root.at[1]);
            [root.distance - x - y, -root.distance, -y]
        });
        let open = vec![usize::MAX; tree.roots().len()];
        Sweep { tree, heading, climb, ranks: ranks.collect(), patches: &mut patches, open }.run();
    }
    patches
}

impl Sweep<'_> {
    fn run(&mut self) {
        let (tree, heading) = (self.tree, self.heading);
        let graph = &tree.graph;
        let mut at_doors: Vec<Vec<Step>> = vec![vec![]; graph.doors.len()];
        let mut stairs = vec![];
        for trapezoid in in_order(graph, heading) {
            stairs.clear();
            for door in graph.decomposition().trapezoid(trapezoid).doors(heading.back()) {
                stairs.extend(std::mem::take(&mut at_doors[door]));
            }
            let corners = graph.corners().on_wall(trapezoid, heading.back());
            self.add(&mut stairs, corners.iter().map(|&corner| tree.root_id(corner)));
            if trapezoid == tree.source_trapezoid {
                let x = graph.scale().real(tree.roots()[tree.source_id()].at[0]);
                self.label(trapezoid, &stairs, |middle| heading.sign() * (middle - x) < 0.0);
                self.add(&mut stairs, [tree.source_id()].into_iter());
                self.label(trapezoid, &stairs, |middle| heading.sign() * (middle - x) >= 0.0);
            } else {
                self.label(trapezoid, &stairs, |_| true);
            }
            for door in graph.decomposition().trapezoid(trapezoid).doors(heading) {
                let TickDoor { twice_low, twice_high, .. } = graph.doors[door];
                let [a, b] = [twice_low, twice_high].map(|end| self.climb * end / 2);
                let reached = |end| stairs.partition_point(|step: &Step| step.start <= end);
                let passing = &stairs[reached(a.min(b)).saturating_sub(1)..reached(a.max(b))];
                let raised = |step: &Step| Step { start: step.start.max(a.min(b)), ..*step };
                at_doors[door] = passing.iter().map(raised).collect();
            }
        }
    }

    fn add(&self, stairs: &mut Vec<Step>, roots: impl Iterator<Item = RootId>) {
        let start = |root: RootId| self.climb * self.tree.roots()[root].at[1];
        stairs.extend(roots.map(|root| Step { start: start(root), root }));
        let rank = |step: &Step| &self.ranks[step.root];
        stairs.sort_by(|a, b| a.start.cmp(&b.start).then_with(|| rank(a).cmp(rank(b))));
        stairs.dedup_by(|next, kept| rank(next) >= rank(kept));
    }

    /// Labels the trapezoid's pieces that slope this sweep's way and whose middle x is `wanted`.
    fn label(&mut self, trapezoid: TrapezoidId, stairs: &[Step], wanted: impl Fn(f64) -> bool) {
        let (tree, scale) = (self.tree, self.tree.graph.scale());
        let (east, north) = (self.heading == Heading::East, self.climb > 0);
        let mut visit = |mut slab: Slab<f64>, form: Form<f64>| {
            let y = 0.5 * (slab.y[0] + slab.y[1]);
            let middle = 0.5 * (slab.west.at(y) + slab.east.at(y));
            if (form.east, form.north) != (east, north) || !wanted(middle) {
                return;
            }
            let first = self.climb * scale.ticks(slab.y[usize::from(!north)]);
            let first = stairs.partition_point(|step| step.start <= first).saturating_sub(1);
            for (index, step) in stairs.iter().enumerate().skip(first) {
                let [done, rest] = match stairs.get(index + 1) {
                    Some(next) if north => slab.cut(scale.real(next.start)),
                    Some(next) => {
                        let [below, above] = slab.cut(scale.real(-next.start));
                        [above, below]
                    }
                    None => [Some(slab), None],
                };
                if let Some(slab) = done.filter(|slab| slab.area() > 0.0) {
                    self.push(Patch { slab, form, root: step.root });
                }
                let Some(rest) = rest else { break };
                slab = rest;
            }
        };
        for slab in tree.graph.decomposition().trapezoid(trapezoid).shape.slabs() {
            tree.field.pieces(trapezoid, slab, |ticks| scale.real(ticks), &mut visit);
        }
    }

    /// Without joining rectangles, a long coast would give a patch for each pair of vertices.
    fn push(&mut self, patch: Patch) {
        let Slab { y, west, east } = patch.slab;
        if west.slope == 0.0 && east.slope == 0.0 {
            let open = &mut self.open[patch.root];
            match self.patches.get_mut(*open).map(|last| &mut last.slab).filter(|last| last.y == y)
            {
                Some(last) if last.east.x == west.x => return last.east = east,
                Some(last) if last.west.x == east.x => return last.west = west,
                _ => *open = self.patches.len(),
            }
        }
        self.patches.push(patch);
    }
}
