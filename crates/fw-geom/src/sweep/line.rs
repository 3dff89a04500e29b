//! The sweep line, and what it meets at one point.

use super::status::{NONE, SlotId, Status};
use crate::Point;
use crate::decomposition::{EdgeId, Outline};

/// The edges at one point of the sweep, each list from bottom to top.
#[derive(Default)]
pub(super) struct Event {
    pub(super) at: Point,
    pub(super) below: Option<EdgeId>,
    pub(super) above: Option<EdgeId>,
    /// Edges that end here or pass through.
    pub(super) arriving: Vec<EdgeId>,
    /// Edges that start here or pass through.
    pub(super) leaving: Vec<EdgeId>,
}

impl Event {
    /// The bottom and top of each gap that `edges` leave between the edges below and above.
    pub(super) fn gaps<'a>(
        &self,
        edges: &'a [EdgeId],
    ) -> impl Iterator<Item = [Option<EdgeId>; 2]> + use<'a> {
        let inner = edges.iter().copied().map(Some);
        let bottoms = [self.below].into_iter().chain(inner.clone());
        bottoms.zip(inner.chain([self.above])).map(Into::into)
    }
}

/// The edges that the line cuts, from bottom to top.
pub(super) struct SweepLine<'a> {
    pub(super) outline: &'a Outline,
    pub(super) status: Status,
    pub(super) slot_of: Vec<SlotId>,
    slots: Vec<SlotId>,
}

impl<'a> SweepLine<'a> {
    pub(super) fn new(outline: &'a Outline) -> Self {
        let slot_of = vec![NONE; outline.points().len()];
        Self { outline, status: Status::new(), slot_of, slots: vec![] }
    }

    /// Moves past the point where `vertices` lie, and describes it in `event`.
    pub(super) fn advance(&mut self, vertices: impl Iterator<Item = EdgeId>, event: &mut Event) {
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
