//! One plane sweep that checks a region's validity and cuts it into trapezoids, in O(n log n).
//!
//! Vertices are met by x, then y, which treats a vertical edge as if it leaned slightly.

mod cutter;
mod rules;
mod status;
mod warm;

use crate::count::count;
use crate::decomposition::Frame;
use crate::decomposition::Outline;
use crate::decomposition::{Decomposition, EdgeId};
use crate::{Point, RegionError};
use cutter::Cutter;
use rules::Rules;
use status::{NONE, Status};

/// The edges at one point of the sweep, each list from bottom to top.
#[derive(Default)]
struct Event {
    at: Point,
    below: Option<EdgeId>,
    above: Option<EdgeId>,
    /// Edges that end here or pass through.
    arriving: Vec<EdgeId>,
    /// Edges that start here or pass through.
    leaving: Vec<EdgeId>,
}

impl Event {
    /// The bottom and top of each gap that `edges` leave between the edges below and above.
    fn gaps<'a>(&self, edges: &'a [EdgeId]) -> impl Iterator<Item = [Option<EdgeId>; 2]> + use<'a> {
        let inner = edges.iter().copied().map(Some);
        let bottoms = [self.below].into_iter().chain(inner.clone());
        bottoms.zip(inner.chain([self.above])).map(Into::into)
    }
}

/// `frame` only places errors.
pub(crate) fn sweep(outline: Outline, frame: Frame) -> Result<Decomposition, RegionError> {
    let mut order: Vec<([u64; 2], EdgeId)> =
        outline.points().iter().map(sort_key).zip(outline.edges()).collect();
    order.sort_unstable_by(|a, b| {
        count(1);
        let key =
            |&([x, y], vertex): &([u64; 2], EdgeId)| (u128::from(x) << 64 | u128::from(y), vertex);
        key(a).cmp(&key(b))
    });

    let mut line = SweepLine::new(&outline);
    let mut rules = Rules::new(&outline, frame);
    let mut cutter = Cutter::new(&outline);
    let mut event = Event::default();
    let (mut passed, mut warmed) = (0, 0);
    for group in order.chunk_by(|a, b| a.0 == b.0) {
        if passed >= warmed {
            warm::warm(&line, &cutter, order[passed..].iter().map(|&(_, vertex)| vertex));
            warmed = passed + warm::BATCH;
        }
        passed += group.len();
        line.advance(group.iter().map(|&(_, vertex)| vertex), &mut event);
        rules.check(&event)?;
        if rules.hold() {
            cutter.cut(&event);
        }
    }
    rules.finish()?;
    let (trapezoids, doors) = cutter.finish();
    Ok(Decomposition::new(outline, trapezoids, doors))
}

/// Integers that order points as the sweep meets them.
fn sort_key(point: &Point) -> [u64; 2] {
    [point.x, point.y].map(|v| v.to_bits() ^ ((v.to_bits() as i64 >> 63) as u64 | 1 << 63))
}

struct SweepLine<'a> {
    outline: &'a Outline,
    status: Status,
    slot_of: Vec<u32>,
    slots: Vec<u32>,
}

impl<'a> SweepLine<'a> {
    fn new(outline: &'a Outline) -> Self {
        let slot_of = vec![NONE; outline.points().len()];
        Self { outline, status: Status::new(), slot_of, slots: vec![] }
    }

    /// Moves past the point where `vertices` lie, and describes it in `event`.
    fn advance(&mut self, vertices: impl Iterator<Item = EdgeId>, event: &mut Event) {
        let (outline, status) = (self.outline, &mut self.status);
        event.arriving.clear();
        event.leaving.clear();
        let mut ending = NONE;
        for vertex in vertices {
            event.at = outline.points()[vertex];
            for edge in [outline.previous(vertex), vertex] {
                match self.slot_of[edge] {
                    NONE => event.leaving.push(edge),
                    slot => ending = slot,
                }
            }
        }
        let at = event.at;
        let [mut below, mut above] = match ending {
            NONE => status.search(at),
            slot => [status.below(slot), slot],
        };
        while status.touching(below, at).is_some() {
            (below, above) = (status.below(below), below);
        }
        self.slots.clear();
        while let Some(edge) = status.touching(above, at) {
            event.arriving.push(edge);
            if outline.span(edge)[1] != at {
                event.leaving.push(edge);
            }
            self.slots.push(above);
            above = status.above(above);
        }
        (event.below, event.above) = (status.edge(below), status.edge(above));
        event.leaving.sort_unstable_by(|&a, &b| outline.side(b, outline.span(a)[1]));

        for (index, &edge) in event.leaving.iter().enumerate() {
            below = match self.slots.get(index) {
                Some(&slot) => slot,
                None => status.insert([below, above]),
            };
            status.replace(below, edge, outline.span(edge));
            self.slot_of[edge] = below;
        }
        for &slot in self.slots.iter().skip(event.leaving.len()) {
            status.remove(slot);
        }
    }
}
