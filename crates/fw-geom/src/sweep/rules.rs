//! The OGC validity rules, checked at each point of the sweep.

use petgraph::unionfind::UnionFind;

use super::line::Event;
use crate::decomposition::{EdgeId, Frame, Outline};
use crate::predicates::crossing;
use crate::{Point, RegionError, RingId};

pub(super) struct Rules<'a> {
    outline: &'a Outline,
    frame: Frame,
    /// Rings of one polygon that touch. A cycle of them cuts the interior.
    touching: UnionFind<usize>,
    seen: Vec<bool>,
    /// Held back because a crossing further on would be the real cause.
    deferred: Option<RegionError>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(outline: &'a Outline, frame: Frame) -> Self {
        let rings = outline.ring_count();
        let (touching, seen) = (UnionFind::new(rings), vec![false; rings]);
        Self { outline, frame, touching, seen, deferred: None }
    }

    /// Whether everything swept so far is valid.
    pub(super) fn hold(&self) -> bool {
        self.deferred.is_none()
    }

    pub(super) fn finish(self) -> Result<(), RegionError> {
        self.deferred.map_or(Ok(()), Err)
    }

    pub(super) fn check(&mut self, event: &Event) -> Result<(), RegionError> {
        let outline = self.outline;
        for pair in event.leaving.windows(2) {
            if outline.side(pair[0], outline.span(pair[1])[1]).is_eq() {
                let [ring, other] = self.rings(pair[0], pair[1]);
                return Err(RegionError::SharedEdge {
                    ring,
                    other,
                    at: self.frame.world(event.at),
                });
            }
        }
        if event.arriving.len() + event.leaving.len() > 2 {
            self.check_touch(event)?;
        }
        for gap in event.gaps(&event.leaving) {
            if let [Some(bottom), Some(top)] = gap
                && let Some(at) = crossing(outline.span(bottom), outline.span(top))
            {
                return Err(self.crossing(bottom, top, at));
            }
            if self.hold() {
                self.check_nesting(gap, event.at);
            }
        }
        for &edge in &event.leaving {
            self.seen[outline.ring_index(edge)] = true;
        }
        Ok(())
    }

    /// The rings of two edges, the later one first.
    fn rings(&self, a: EdgeId, b: EdgeId) -> [RingId; 2] {
        [self.outline.ring(a.max(b)), self.outline.ring(a.min(b))]
    }

    fn crossing(&self, a: EdgeId, b: EdgeId, at: Point) -> RegionError {
        let [ring, other] = self.rings(a, b);
        RegionError::Crossing { ring, other, at: self.frame.world(at) }
    }

    /// Rings only touch at a point if their passes nest like brackets around it.
    fn check_touch(&mut self, event: &Event) -> Result<(), RegionError> {
        let outline = self.outline;
        let pass = |&edge: &EdgeId| match outline.edge(edge)[1] == event.at {
            true => outline.next(edge),
            false => edge,
        };
        let (mut open, mut passes) = (vec![], vec![]);
        for pass in event.leaving.iter().chain(event.arriving.iter().rev()).map(pass) {
            if open.last() == Some(&pass) {
                passes.extend(open.pop());
            } else {
                open.push(pass);
            }
        }
        if let [a, b, ..] = open[..] {
            return Err(self.crossing(a, b, event.at));
        }
        passes.sort_unstable();
        let at = self.frame.world(event.at);
        for pair in passes.windows(2) {
            let [ring, other] = self.rings(pair[0], pair[1]);
            if ring == other {
                return Err(RegionError::SelfTouch { ring, at });
            }
            if ring.polygon == other.polygon
                && !self.touching.union(outline.ring_index(pair[0]), outline.ring_index(pair[1]))
            {
                self.deferred.get_or_insert(RegionError::CutInterior { ring, other, at });
            }
        }
        Ok(())
    }

    /// Both edges of a gap must agree on which polygon, if any, fills it.
    fn check_nesting(&mut self, [bottom, top]: [Option<EdgeId>; 2], at: Point) {
        let outline = self.outline;
        let owner = |edge: Option<EdgeId>, floor: bool| {
            edge.filter(|&e| outline.is_floor(e) == floor).map(|e| outline.ring(e).polygon)
        };
        if owner(bottom, true) == owner(top, false) {
            return;
        }
        // The fault shows where the misplaced ring begins.
        let edges = [bottom, top].into_iter().flatten();
        let culprit = edges.max_by_key(|&edge| (!self.seen[outline.ring_index(edge)], edge));
        let at = self.frame.world(at);
        self.deferred = culprit.map(|edge| match outline.ring(edge) {
            ring if ring.hole().is_some() => RegionError::StrayHole { ring, at },
            ring => RegionError::NestedPolygon { ring, at },
        });
    }
}
