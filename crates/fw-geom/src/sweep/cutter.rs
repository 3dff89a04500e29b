//! Turns the sweep's events into trapezoids and the doors between them.

use std::cmp::Ordering;

use super::line::Event;
use crate::decomposition::{Door, EdgeId, LinkedTrapezoid, Outline, TrapezoidId};
use crate::{Trapezoid, rounding};

/// The trapezoid that is open above a floor edge.
#[derive(Clone, Copy)]
enum Open {
    /// Began in this column, and vanishes if it also ends there. An index into `opening`.
    Tentative(u32),
    Started(TrapezoidId),
}

/// Works one column at a time: all the events that share an x.
pub(super) struct Cutter<'a> {
    outline: &'a Outline,
    x: f64,
    open: Vec<Open>,
    /// Floor and ceiling of what begins in this column, from bottom to top.
    opening: Vec<Option<[EdgeId; 2]>>,
    /// The trapezoids that end in this column, from bottom to top.
    closing: Vec<TrapezoidId>,
    trapezoids: Vec<LinkedTrapezoid>,
    doors: Vec<Door>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(outline: &'a Outline) -> Self {
        let edges = outline.points().len();
        Self {
            outline,
            x: f64::NEG_INFINITY,
            open: vec![Open::Started(TrapezoidId::NONE); edges],
            opening: vec![],
            closing: vec![],
            trapezoids: Vec::with_capacity(edges + 3 * outline.ring_count()),
            doors: Vec::with_capacity(edges + 4 * outline.ring_count()),
        }
    }

    pub(super) fn cut(&mut self, event: &Event) {
        if event.at.x != self.x {
            self.finish_column();
            self.x = event.at.x;
        }
        let outline = self.outline;
        let interior = |gap: [Option<EdgeId>; 2]| match gap {
            [Some(floor), Some(ceiling)] if outline.is_floor(floor) => Some([floor, ceiling]),
            _ => None,
        };
        for [floor, _] in event.gaps(&event.arriving).filter_map(interior) {
            match self.open[floor] {
                Open::Tentative(index) => self.opening[index as usize] = None,
                Open::Started(trapezoid) => self.closing.push(trapezoid),
            }
        }
        for edges in event.gaps(&event.leaving).filter_map(interior) {
            self.open[edges[0]] = Open::Tentative(self.opening.len() as u32);
            self.opening.push(Some(edges));
        }
    }

    /// Reads the trapezoid that is open above an edge, if there is one.
    pub(super) fn peek(&self, edge: EdgeId) -> Option<(EdgeId, f64)> {
        let Open::Started(trapezoid) = self.open[edge] else { return None };
        self.trapezoids
            .get(trapezoid.index())
            .map(|trapezoid| (trapezoid.floor, trapezoid.shape.x[0]))
    }

    pub(super) fn finish(mut self) -> (Vec<LinkedTrapezoid>, Vec<Door>) {
        self.finish_column();
        (self.trapezoids, self.doors)
    }

    fn finish_column(&mut self) {
        let (outline, x) = (self.outline, self.x);
        let wall = |floor, ceiling| {
            let bottom = outline.height(floor, x);
            (x, bottom, outline.height(ceiling, x).max(bottom))
        };
        for &trapezoid in &self.closing {
            let LinkedTrapezoid { shape, floor, ceiling, .. } = &mut self.trapezoids[trapezoid];
            (shape.x[1], shape.bottom[1], shape.top[1]) = wall(*floor, *ceiling);
        }
        let mut east = self.trapezoids.len();
        for [floor, ceiling] in self.opening.drain(..).flatten() {
            self.open[floor] = Open::Started(TrapezoidId::new(self.trapezoids.len()));
            let (x, bottom, top) = wall(floor, ceiling);
            let shape = Trapezoid { x: [x; 2], bottom: [bottom; 2], top: [top; 2] };
            self.trapezoids.push(LinkedTrapezoid { shape, floor, ceiling, doors: [[0; 2]; 2] });
        }
        // The walls that end here and those that begin are both in order, so one merge finds where
        // they overlap: from the higher floor to the lower ceiling.
        let mut closed = 0;
        while closed < self.closing.len() && east < self.trapezoids.len() {
            let west = self.closing[closed].index();
            let (a, b) = (&self.trapezoids[west], &self.trapezoids[east]);
            let higher = |e, f| outline.compare_at(e, f, x).is_gt();
            // Of two edges that meet here, the one that ends here gives the exact height.
            let ends_here = |edge| outline.span(edge).iter().any(|p| p.x == x);
            let choose = |e, f, wanted| match outline.compare_at(e, f, x) {
                Ordering::Equal if ends_here(e) => e,
                order if order == wanted => e,
                _ => f,
            };
            let floor = choose(a.floor, b.floor, Ordering::Greater);
            let ceiling = choose(a.ceiling, b.ceiling, Ordering::Less);
            let east_ends_first = higher(a.ceiling, b.ceiling);
            // Walls that share only a point are a pinch, which is no passage.
            if higher(ceiling, floor) {
                self.add_door([west, east], floor, ceiling);
            }
            if east_ends_first { east += 1 } else { closed += 1 }
        }
        self.closing.clear();
    }

    fn add_door(&mut self, [west, east]: [usize; 2], floor: EdgeId, ceiling: EdgeId) {
        let door = self.doors.len() as u32;
        for (trapezoid, wall) in [(west, 1), (east, 0)] {
            let [start, end] = &mut self.trapezoids[trapezoid].doors[wall];
            if start == end {
                *start = door;
            }
            *end = door + 1;
        }
        let (low, high) = (self.door_end(floor, -1.0), self.door_end(ceiling, 1.0));
        self.doors.push(Door {
            trapezoids: [west, east].map(TrapezoidId::new),
            x: self.x,
            low,
            high,
        });
    }

    /// Exact at a vertex. Elsewhere rounded outwards: a path bends only at vertices, so a door
    /// that is a little too wide changes no distance, where one too narrow would.
    fn door_end(&self, edge: EdgeId, outwards: f64) -> f64 {
        let [a, b] = self.outline.span(edge);
        let y = self.outline.height(edge, self.x);
        if a.x == self.x || b.x == self.x {
            return y;
        }
        let error = rounding::height(a.y.abs().max(b.y.abs()));
        (y + outwards * error).clamp(a.y.min(b.y), a.y.max(b.y))
    }
}
