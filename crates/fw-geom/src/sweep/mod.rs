//! One plane sweep that checks a region's validity and cuts it into trapezoids, in O(n log n).
//!
//! Vertices are met by x, then y, which treats a vertical edge as if it leaned slightly.

mod cutter;
mod line;
mod rules;
mod status;
mod warm;

use crate::count::count;
use crate::decomposition::{Decomposition, EdgeId, Frame, Outline};
use crate::{Point, RegionError};
use cutter::Cutter;
use line::{Event, SweepLine};
use rules::Rules;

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
