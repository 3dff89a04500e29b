//! Loads what the coming events will need, many at a time.
//!
//! When the sweep line cuts very many edges, each step of an event waits for memory in turn. These
//! loads do not depend on each other, so they wait together. They change nothing but the time.

use std::hint::black_box;

use super::cutter::Cutter;
use super::line::SweepLine;
use super::status::NONE;
use crate::Point;
use crate::decomposition::EdgeId;

/// So many events are prepared at once.
pub(super) const BATCH: usize = 32;
/// With fewer edges on the sweep line, they stay in the cache anyway.
const CROWD: usize = 2048;

pub(super) fn warm(line: &SweepLine, cutter: &Cutter, vertices: impl Iterator<Item = EdgeId>) {
    let (outline, status) = (line.outline, &line.status);
    if status.len() < CROWD {
        return;
    }
    let mut events = [(EdgeId::default(), Point::default(), [NONE; 2]); BATCH];
    let mut len = 0;
    for (event, vertex) in events.iter_mut().zip(vertices) {
        let slots = [outline.previous(vertex), vertex].map(|edge| line.slot_of[edge]);
        (*event, len) = ((vertex, outline.points()[vertex], slots), len + 1);
    }
    let events = &mut events[..len];
    let mut cursors = [NONE; BATCH];
    for (cursor, (vertex, _, slots)) in cursors.iter_mut().zip(&*events) {
        *cursor = if *slots == [NONE; 2] { status.root() } else { NONE };
        black_box((outline.edge(*vertex), outline.ring_index(*vertex), cutter.peek(*vertex)));
    }
    while cursors != [NONE; BATCH] {
        for (cursor, (_, at, slots)) in cursors.iter_mut().zip(&mut *events) {
            if *cursor != NONE {
                (*slots, *cursor) = ([*cursor; 2], status.towards(*cursor, *at));
            }
        }
    }
    let mut edges = [[EdgeId::default(); 2]; BATCH];
    for (edges, (_, _, [a, b])) in edges.iter_mut().zip(&*events) {
        let (a, b) = if *a == NONE { (*b, *b) } else { (*a, if *b == NONE { *a } else { *b }) };
        let (low, high) = if status.above(a) == b { (a, b) } else { (b, a) };
        *edges = [status.below(low), status.above(high)]
            .map(|slot| status.edge(slot).unwrap_or_default());
        black_box(status.peek_family(a));
    }
    for &edge in edges[..len].as_flattened() {
        black_box((outline.edge(edge), outline.ring_index(edge), cutter.peek(edge)));
    }
}
