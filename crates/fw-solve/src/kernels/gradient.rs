//! Tells a smooth point of the mean from a crease, by its limits from several directions.

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::{Bounds, Point};
use fw_spm::MapError;

use crate::parts::maps::Around;
use crate::parts::{Instance, PieceId, Position};
use crate::search::{GENERIC, heading_into};

/// One-sided gradients that differ by less than this are one gradient.
const CREASE: f64 = 1e-12;

/// The gradient that all feasible directions from a site share, up to `noise`, if they do.
///
/// `limit` gives the gradient from one direction, and whether another could give another.
pub(super) fn shared_gradient(
    instance: &Instance,
    (trapezoid, site): Position,
    noise: f64,
    limit: impl Fn(Around) -> Result<([f64; 2], bool), MapError>,
) -> Result<Option<[f64; 2]>, MapError> {
    let (feasible, resolution) = (instance.feasible(), instance.resolution());
    let sides = feasible.sides(site, resolution.max(instance.region().tolerance()));
    let is_here = |side: &&Vec<PieceId>| side.iter().any(|&p| feasible.trapezoid(p) == trapezoid);
    let mut first = None;
    for &piece in sides.iter().find(is_here).or(sides.first()).into_iter().flatten() {
        let shape = match feasible.is_thin(piece) {
            true => feasible.room(piece, Bounds::at(site).grown(instance.size())),
            false => feasible.shape(piece),
        };
        let position = feasible.position((piece, site));
        for heading in headings(&shape, site, resolution) {
            let ([x, y], may_differ) =
                limit(Around { site: position, within: shape.clone(), heading })?;
            let [first_x, first_y] = *first.get_or_insert([x, y]);
            if (x - first_x).abs() + (y - first_y).abs() > CREASE + noise {
                return Ok(None);
            } else if !may_differ {
                break;
            }
        }
    }
    Ok(first)
}

/// Directions into a polygon from one of its points, with some on both sides of any line through it.
fn headings(shape: &Convex, site: Point, resolution: f64) -> Vec<[f64; 2]> {
    let enters = |&[dx, dy]: &[f64; 2]| {
        shape.edges().all(|[a, b]| {
            let edge = HalfPlane::left_of(a, b);
            edge.at(site) > resolution * a.l1_distance(b)
                || edge.normal[0] * dx + edge.normal[1] * dy > 0.0
        })
    };
    let [x, y] = GENERIC;
    let mut headings: Vec<_> =
        [[x, y], [-x, -y], [-y, x], [y, -x]].into_iter().filter(enters).collect();
    // On the boundary, opposite directions do not both enter, but those along its edges nearly do.
    if headings.len() < 4 {
        let inside = shape.corners().iter().map(|&corner| corner.towards(shape.centre(), 0.01));
        headings.extend(inside.map(|point| [point.x - site.x, point.y - site.y]));
        headings.push(heading_into(shape, site));
    }
    headings
}
