//! Decides what becomes of one node: it is dropped, finished, shrunk or divided.

use fw_geom::Bounds;
use fw_spm::MapError;

use super::context::Context;
use super::cover::{Basin, Cover, cover};
use super::{Appraisal, Measured};
use crate::parts::{Creases, Node, PieceId};

/// After so many close calls the objective may be flat, and cubic cells are tried at any size.
const PATIENCE: usize = 512;
/// The cells that one node may take. It grows by as much each time that patience runs out.
const BUDGET: usize = 24;

pub(super) enum Fate {
    /// What is left to search; nothing if the node is dropped. `wasted` cells were built in vain.
    Open { nodes: Vec<Node>, wasted: usize },
    /// The node's least mean is known well enough.
    Finished { node: Node, bound: f64, basins: Vec<Basin> },
}

impl Fate {
    pub(super) fn open(nodes: Vec<Node>) -> Self {
        Self::Open { nodes, wasted: 0 }
    }
}

/// What the search has seen so far.
#[derive(Clone, Copy, Default)]
pub(super) struct History {
    pub(super) nodes: usize,
    /// The nodes whose bound came near the best mean.
    pub(super) close_calls: usize,
    /// The cells of covers that failed.
    pub(super) wasted: usize,
}

/// `size` is the node's before it was appraised.
pub(super) fn examine(
    context: &Context,
    Appraisal { rest, has_shrunk, witness }: Appraisal,
    size: f64,
    best: f64,
    history: History,
) -> Result<Fate, MapError> {
    let (feasible, levels) = (context.feasible(), context.levels);
    let Some((mut node, lowest)) = rest else { return Ok(Fate::open(vec![])) };
    let (slack, small) = (levels.slack(best), levels.small(best));
    debug_assert!(node.pieces.is_sorted() && !node.pieces.is_empty());
    let is_point =
        |&piece: &PieceId| feasible.is_thin(piece) && feasible.extent(piece).size() == 0.0;
    if node.bounds.size() <= 4.0 * levels.resolution && node.pieces.iter().all(is_point) {
        return points(context, node, witness);
    } else if feasible.is_discrete() {
        return Ok(Fate::open(if has_shrunk {
            vec![node]
        } else {
            divide(context, &node, size <= small)
        }));
    }
    // A node is finished if doubles cannot divide it, or if it is small and a site of it is about
    // as low as its bound. That site may be above the best: it then only joins optima.
    let is_atom = size <= 4.0 * levels.resolution;
    if is_atom || (node.bounds.size() <= small && node.bound >= best - slack) {
        let proves = |site: &Measured| site.mean - node.bound <= slack;
        let site = match witness
            .filter(|site| proves(site) && node.bounds.meets(Bounds::at(site.point)))
        {
            Some(site) => site,
            None => context.measure(lowest)?,
        };
        if proves(&site) || is_atom {
            let basins = vec![Basin::of_node(feasible, &node, site)];
            return Ok(Fate::Finished { bound: node.bound, basins, node });
        }
    }
    if has_shrunk {
        return Ok(Fate::open(vec![node]));
    }
    // A large node that is bounded so nearly at the best mean holds a flat optimum.
    let is_level = size > 8.0 * small && node.bound >= best - 16.0 * slack;
    // On a mere suspicion, failed covers may cost as much as the bounds have, and no more.
    let is_suspect = history.close_calls > PATIENCE
        && history.wasted * context.scales.cell_price <= history.nodes;
    let mut wasted = 0;
    if size <= node.cover_below && (size <= context.scales.cell || is_level || is_suspect) {
        match cover(context, &node, best, BUDGET * (1 + history.close_calls / PATIENCE))? {
            (Cover::Done { bound, basins }, _) => {
                return Ok(Fate::Finished { node, bound, basins });
            }
            (Cover::TooLarge { by }, cells) => (node.cover_below, wasted) = (size / by, cells),
        }
    }
    Ok(Fate::Open { nodes: divide(context, &node, size <= small), wasted })
}

/// Finishes a node whose pieces are points, by measuring each.
fn points(context: &Context, node: Node, witness: Option<Measured>) -> Result<Fate, MapError> {
    let basin = |&piece: &PieceId| {
        let measure = || context.measure((piece, context.feasible().extent(piece).min));
        witness.filter(|site| site.piece == piece).map_or_else(measure, Ok).map(Basin::of_site)
    };
    let basins: Vec<Basin> = node.pieces.iter().map(basin).collect::<Result<_, _>>()?;
    let bound = basins.iter().map(|basin| basin.site.mean).fold(f64::INFINITY, f64::min);
    Ok(Fate::Finished { node, bound, basins })
}

fn divide(context: &Context, node: &Node, is_small: bool) -> Vec<Node> {
    let feasible = context.feasible();
    // One bound serves badly on both sides of an obstacle.
    let components = node.components(feasible);
    match components.len() {
        count if count > 1 && (count <= 4 || is_small) => {
            let part = |kept: Vec<PieceId>| node.part(feasible, node.bounds, kept.into_iter());
            components.into_iter().filter_map(part).collect()
        }
        _ => node.halves(feasible, &Creases::default(), context.levels.resolution),
    }
}
