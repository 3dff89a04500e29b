//! Finishes a node by covering it with cells on which the mean is one cubic.
//!
//! Along a flat valley, halving alone would need a box for every √gap of its length.

use fw_arrangement::Cubic;
use fw_arrangement::local::LocalCubic;
use fw_geom::convex::Convex;
use fw_geom::{Bounds, Point};
use fw_spm::MapError;

use super::Measured;
use super::context::Context;
use super::generic::{GENERIC, generic_point};
use super::minimise::{Low, minimise};
use crate::parts::{FeasibleSet, Node, PieceId};

/// A finished area around a site that is its lowest, or nearly.
#[derive(Clone, Debug)]
pub(super) struct Basin {
    pub(super) site: Measured,
    pub(super) polygons: Vec<Convex>,
    pub(super) bounds: Bounds,
    /// The mean on the polygon. Without it, the basin is a small node.
    pub(super) cubic: Option<Cubic>,
    /// The site alone, or the corners of the segment or area on which the mean is flat.
    pub(super) floor: Vec<Point>,
}

impl Basin {
    pub(super) fn of_site(site: Measured) -> Self {
        let (polygons, bounds) = (vec![Convex::new([site.point])], Bounds::at(site.point));
        Self { site, polygons, bounds, cubic: None, floor: vec![site.point] }
    }

    pub(super) fn of_node(feasible: &FeasibleSet, node: &Node, site: Measured) -> Self {
        let polygons = node.fragments(feasible).into_iter().map(|fragment| fragment.1).collect();
        Self { site, polygons, bounds: node.bounds, cubic: None, floor: vec![site.point] }
    }
}

pub(super) enum Cover {
    Done {
        bound: f64,
        basins: Vec<Basin>,
    },
    /// Worth another try when the node is smaller by this factor.
    TooLarge {
        by: f64,
    },
}

/// Gives up if the node takes more than `budget` cells. Also says how many it built.
pub(super) fn cover(
    context: &Context,
    node: &Node,
    best: f64,
    budget: usize,
) -> Result<(Cover, usize), MapError> {
    let give_up = |by, built| Ok((Cover::TooLarge { by }, built));
    if node.pieces.len() > budget / 4 {
        return give_up(1.0, 0);
    }
    let levels = context.levels;
    // The node may hold a far lower mean than the best so far, whose gap is smaller too.
    let least = best.min(1.5 * node.bound);
    let (slack, margin) = (levels.slack(least), levels.margin(least));
    let mut cells: Vec<(PieceId, LocalCubic)> = vec![];
    for (piece, fragment) in node.fragments(context.feasible()) {
        let (first, mut uncovered) = (cells.len(), vec![fragment.clone()]);
        while let Some(part) = uncovered.iter().max_by(|a, b| a.area().total_cmp(&b.area())) {
            if cells.len() == budget {
                return give_up(3.0, budget);
            }
            let (site, built) = (generic_point(part), cells.len() + 1);
            let Some(cell) = context.cell((piece, site), fragment.clone(), GENERIC)? else {
                return give_up(f64::INFINITY, cells.len());
            };
            let covered = cell.polygon.grown(margin);
            let needed = match context.feasible().is_thin(piece) {
                true => fragment.bounds().size() / covered.bounds().size(),
                false => fragment.area() / covered.area(),
            };
            if cell.error > slack / 4.0 {
                return give_up(3.0, built);
            } else if cells.len() == first && needed > budget as f64 {
                return give_up(needed.sqrt().min(32.0), built);
            }
            uncovered = uncovered.into_iter().flat_map(|part| part.without(&covered)).collect();
            cells.push((piece, cell));
        }
    }

    let (mut bound, mut basins, built) = (f64::INFINITY, vec![], cells.len());
    for (piece, LocalCubic { polygon, cubic, error, .. }) in cells {
        let minimum = minimise(&cubic, &polygon, slack / 4.0, levels.tied(best) + 2.0 * margin);
        bound = bound.min(minimum.bound - error - 2.0 * margin);
        basins.extend(minimum.lows.into_iter().map(|Low { mean, floor }| Basin {
            site: Measured { piece, point: floor[0], mean },
            bounds: polygon.bounds(),
            polygons: vec![polygon.clone()],
            cubic: Some(cubic),
            floor,
        }));
    }
    Ok((Cover::Done { bound: bound.max(node.bound), basins }, built))
}
