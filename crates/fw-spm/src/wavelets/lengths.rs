//! Lengths of shortest paths between corners, in any norm.

use fw_geom::Norm;
use fw_geom::number::minus;

use super::WaveletSource;
use super::domain::doors;
use super::search::{Turns, search};
use crate::graph::DoorGraph;

/// The lengths in a norm from one corner to each of some others, by the built-in search.
pub(crate) fn lengths(
    graph: &DoorGraph,
    norm: &Norm<f64>,
    from: usize,
    targets: &[usize],
) -> Vec<Option<f64>> {
    let (corners, doors) = (&graph.corners().all, doors(graph));
    let source =
        WaveletSource::point(norm, corners[from].trapezoid, corners[from].point.into(), 0.0, 0);
    let field = search(graph, &doors, norm, vec![source], Turns::Any);
    let length = |&to: &usize| {
        let (trapezoid, at) = (corners[to].trapezoid, corners[to].point);
        let direct = (trapezoid == corners[from].trapezoid)
            .then(|| norm.length(&minus(&at.into(), &corners[from].point.into())));
        direct.or_else(|| {
            field
                .entering(trapezoid)
                .iter()
                .map(|&wavelet| field.guess(norm, wavelet, at).1)
                .reduce(f64::min)
        })
    };
    targets.iter().map(length).collect()
}
