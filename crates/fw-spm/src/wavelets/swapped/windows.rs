//! Cuts each door into the stretches that belong to one root.

use fw_geom::decomposition::{Decomposition, Door, DoorId, Heading, TrapezoidId};
use fw_geom::{Norm, Point};

use super::cells::{Slab, is_sliver};
use super::roots::Apex;
use super::starts::around;
use crate::{MapError, MapFault, RootId};

/// A stretch of a door on which paths come straight from one root.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub(super) door: DoorId,
    pub(super) root: RootId,
    /// Its lower and upper end.
    pub(super) span: [f64; 2],
}

/// Where a slab lies on a door.
#[derive(Clone, Copy)]
struct Trace<'a> {
    slab: &'a Slab,
    span: [f64; 2],
    trust: Trust,
}

/// How well a trace speaks for a door, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trust {
    Sliver,
    /// The slab comes within the tolerance. Borders often run along a door, and rounding can then
    /// leave the door in neither cell.
    Beside,
    Across,
}

/// Windows that make up every door that paths reach.
pub(super) fn windows(
    decomposition: &Decomposition,
    norm: &Norm<f64>,
    apexes: &[Apex],
    slabs: &[Slab],
    is_reached: impl Fn(TrapezoidId) -> bool,
    tolerance: f64,
) -> Result<Vec<Window>, MapError> {
    let mut windows = vec![];
    let doors = DoorId::up_to(decomposition.doors().len()).zip(decomposition.doors());
    for ((id, door), traces) in doors.zip(traces(decomposition, slabs, tolerance)) {
        if is_reached(door.trapezoids[0]) {
            let chain = Chain { decomposition, door, traces: &traces, norm, apexes, tolerance };
            windows.extend(chain.links()?.into_iter().map(|(root, span)| Window {
                door: id,
                root,
                span,
            }));
        }
    }
    Ok(windows)
}

/// For each door, those that come near it.
fn traces<'a>(
    decomposition: &Decomposition,
    slabs: &'a [Slab],
    tolerance: f64,
) -> Vec<Vec<Trace<'a>>> {
    let mut traces = vec![vec![]; decomposition.doors().len()];
    for slab in slabs {
        let near = decomposition.trapezoids_near(slab.shape().bounds().grown(tolerance));
        for id in
            near.into_iter().flat_map(|near| decomposition.trapezoid(near).doors(Heading::East))
        {
            let Door { x, low, high, .. } = *decomposition.door(id);
            let aside = (slab.walls[0] - x).max(x - slab.walls[1]);
            let [west, east] = [x - tolerance, x + tolerance].map(|x| slab.span(x));
            let loose = [west[0].min(east[0]), west[1].max(east[1])];
            let kinds = [(slab.span(x), Trust::Across, 0.0), (loose, Trust::Beside, tolerance)];
            for (span, trust, limit) in kinds {
                let trust = if slab.is_sliver { Trust::Sliver } else { trust };
                if aside <= limit && span[0] <= high + tolerance && low - tolerance <= span[1] {
                    traces[id].push(Trace { slab, span, trust });
                }
            }
        }
    }
    traces
}

/// Picks the traces that make up one door.
///
/// Near a door's end, rounding can let in a cell from the other side of a pinch or a thin wall.
/// But distance is continuous along the door. So the chain begins in the middle, and each link
/// must agree with the one before it.
struct Chain<'a> {
    decomposition: &'a Decomposition,
    door: &'a Door,
    traces: &'a [Trace<'a>],
    norm: &'a Norm<f64>,
    apexes: &'a [Apex],
    tolerance: f64,
}

impl Chain<'_> {
    /// Each root with its span, from bottom to top.
    fn links(&self) -> Result<Vec<(RootId, [f64; 2])>, MapError> {
        let middle = 0.5 * (self.door.low + self.door.high);
        let mut links = vec![(self.root_at(middle)?, [middle; 2])];
        for (side, sign, end) in [(0, -1.0, self.door.low), (1, 1.0, self.door.high)] {
            links.reverse();
            while let Some((root, span)) = links.last_mut().filter(|link| link.1[side] != end) {
                let y = span[side];
                let gain = |trace: &Trace| sign * (trace.span[side] - y);
                let onward = || self.near(y).filter(|trace| gain(trace) > 0.0);
                let next = onward().filter(|trace| self.agree(*root, trace.slab.root, y));
                let next =
                    next.max_by(|a, b| a.trust.cmp(&b.trust).then(gain(a).total_cmp(&gain(b))));
                let reach = |trace: &Trace| trace.span[side].max(self.door.low).min(self.door.high);
                match next {
                    _ if sign * (end - y) <= self.tolerance => span[side] = end,
                    Some(next) if next.slab.root == *root => span[side] = reach(next),
                    Some(next) => {
                        links.push((next.slab.root, [y.min(reach(next)), y.max(reach(next))]))
                    }
                    None if onward().next().is_some() => return Err(self.fault(MapFault::Jump, y)),
                    None => return Err(self.fault(MapFault::Uncovered, y)),
                }
            }
        }
        Ok(links)
    }

    /// Even the middle may lie beside a pinch, if the door is short. A slab that is more than a
    /// sliver in one of the trapezoids around the point is on the door's side.
    fn root_at(&self, y: f64) -> Result<RootId, MapError> {
        let point = Point::new(self.door.x, y);
        let side = around(self.decomposition, self.door.trapezoids[0], point, self.tolerance);
        let is_on_side = |trace: &&Trace| {
            side.iter()
                .any(|&id| !is_sliver(&trace.slab.within(self.decomposition, id), self.tolerance))
        };
        let mut traces: Vec<&Trace> = self.near(y).filter(is_on_side).collect();
        // In a passage that is itself a sliver, nothing tells the sides apart, so all must agree.
        if traces.is_empty() {
            traces.extend(self.near(y));
        }
        let best = traces.iter().max_by_key(|trace| trace.trust);
        let root = best.ok_or_else(|| self.fault(MapFault::Uncovered, y))?.slab.root;
        let is_agreed = traces.iter().all(|other| self.agree(root, other.slab.root, y));
        is_agreed.then_some(root).ok_or_else(|| self.fault(MapFault::Jump, y))
    }

    fn near(&self, y: f64) -> impl Iterator<Item = &Trace<'_>> {
        let holds =
            move |[low, high]: [f64; 2]| low - self.tolerance <= y && y <= high + self.tolerance;
        self.traces.iter().filter(move |trace| holds(trace.span))
    }

    /// Each cell is within three tolerances of the point, which changes its distance by six.
    fn agree(&self, a: RootId, b: RootId, y: f64) -> bool {
        let distance =
            |root: RootId| self.apexes[root].distance_to(self.norm, Point::new(self.door.x, y));
        a == b || (distance(a) - distance(b)).abs() <= 12.0 * self.tolerance
    }

    fn fault(&self, fault: MapFault, y: f64) -> MapError {
        MapError::malformed(fault, Point::new(self.door.x, y))
    }
}
