//! Tells whether a file lies where the region does, and if not, why that may be.

use fw_geom::{Bounds, Point};

use crate::parsed::Parsed;
use crate::system::System;

/// A box, and in degrees also the same a turn to the east and to the west.
pub(super) fn turns(bounds: Bounds, system: &System) -> impl Iterator<Item = Bounds> + use<> {
    let shifts: &[f64] = if system.degrees.is_some() { &[0.0, -360.0, 360.0] } else { &[0.0] };
    shifts.iter().map(move |shift| {
        let [min, max] = [bounds.min, bounds.max].map(|p| Point::new(p.x + shift, p.y));
        Bounds { min, max }
    })
}

pub(super) fn meets(region: Bounds, other: Bounds, system: &System) -> bool {
    turns(region, system).any(|region| region.meets(other))
}

/// A notice if no feature of a file comes within the region's own size of it.
pub(super) fn doubt(parsed: &Parsed, region: Bounds, system: &System) -> Option<String> {
    let (contents, near) = (&parsed.contents, region.grown(region.size()));
    let records = contents.records.iter().map(|record| Bounds::around(record.vertices()));
    let cells = contents.raster.iter().filter_map(|raster| {
        let forward = |at| parsed.conversions.iter().try_fold(at, |at, step| step.forward(at));
        let own = raster.bounds();
        // The corners of a large raster say little of where its middle goes.
        let corners: Option<Vec<_>> = own.corners().into_iter().map(forward).collect();
        let around = Bounds::around(corners?).including(forward(own.centre())?);
        Some(around.grown(if parsed.conversions.is_empty() { 0.0 } else { around.size() }))
    });
    let all = records.chain(contents.rows.iter().map(|row| Bounds::at(row.at))).chain(cells);
    let all = all.filter(|&bounds| bounds != Bounds::EMPTY);
    if region.size() <= 0.0 || all.clone().any(|bounds| meets(near, bounds, system)) {
        return None;
    }
    let first = { all }.next()?.centre();
    let swap = |at: Point| Point::new(at.y, at.x);
    let swapped = match &parsed.conversions[..] {
        [own] => own.inverse(first).and_then(|at| own.forward(swap(at))),
        _ => Some(swap(first)),
    };
    let cause = match swapped.is_some_and(|at| meets(near, Bounds::at(at), system)) {
        true => "its x and y seem to be swapped, as with latitude before longitude; swap them back",
        false if contents.crs.is_none() => {
            "it names no coordinate system, and may be in another; --crs names that"
        }
        false => "it may be the wrong file, or name the wrong coordinate system",
    };
    let short = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
    let [there, here] = [first, region.centre()].map(|at| Point::new(short(at.x), short(at.y)));
    Some(format!("all of it lies far from the region, as at {there} against {here}: {cause}"))
}
