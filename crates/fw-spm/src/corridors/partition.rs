//! Groups trapezoids into sections.

use fw_geom::count::count;
use fw_geom::decomposition::{DoorId, Heading, TrapezoidId};
use fw_geom::index::Ids;

use super::section::Section;
use crate::graph::{DoorGraph, Role};

pub(super) struct Partition {
    /// Section by section.
    pub(super) trapezoids: Vec<TrapezoidId>,
    /// Section by section, its ports with the heading into it. Its other doors make it a tree.
    pub(super) entries: Vec<(DoorId, Heading)>,
    /// Without their demand.
    pub(super) sections: Vec<Section>,
}

impl Partition {
    /// A corridor has at most two ports, and at most a few times `size` trapezoids.
    pub(super) fn new(graph: &DoorGraph, size: usize) -> Self {
        let decomposition = graph.decomposition();
        let all = decomposition.ids();
        // A twig is a dead end of at most `size` trapezoids. `behind` counts a trapezoid and the
        // dead ends behind it, and `weights` counts it and the twigs alone.
        let (mut behind, mut weights) = (vec![1; all.len()], vec![1; all.len()]);
        let mut is_twig = vec![false; all.len()];
        for trapezoid in graph.dead_ends.iter().rev().copied() {
            if let Role::DeadEnd(door, way_out) = graph.roles[trapezoid] {
                let parent = decomposition.beyond(door, way_out);
                behind[parent] += behind[trapezoid];
                is_twig[trapezoid] = behind[trapezoid] <= size;
                weights[parent] += if is_twig[trapezoid] { behind[trapezoid] } else { 0 };
            }
        }
        let mut ways = vec![0u32; all.len()];
        for pair in decomposition.doors().iter().map(|door| door.trapezoids) {
            ways[pair[0]] += u32::from(!is_twig[pair[1]]);
            ways[pair[1]] += u32::from(!is_twig[pair[0]]);
        }
        let is_junction = |(ways, &weight): (u32, &usize)| ways > 2 || weight > 4 * size;
        let is_junction: Vec<bool> = ways.into_iter().zip(&weights).map(is_junction).collect();

        let mut partition =
            Self { trapezoids: Vec::with_capacity(all.len()), entries: vec![], sections: vec![] };
        let (mut is_taken, mut is_inner) =
            (vec![false; all.len()], vec![false; decomposition.doors().len()]);
        // What is left after the others are the twigs of junctions, whose roots come first.
        let others = all.filter(|&trapezoid| !is_twig[trapezoid]);
        for first in others.chain(graph.dead_ends.iter().copied()) {
            if std::mem::replace(&mut is_taken[first], true) {
                continue;
            }
            let (members, entries) = (partition.trapezoids.len(), partition.entries.len());
            let (mut grown, mut weight) = (members, weights[first]);
            partition.trapezoids.push(first);
            while let Some(&trapezoid) = partition.trapezoids.get(grown) {
                grown += 1;
                for (door, wall) in decomposition.trapezoid(trapezoid).exits() {
                    count(1);
                    let next = decomposition.beyond(door, wall);
                    let fits = is_twig[next] || (!is_junction[next] && weight < size);
                    if fits && !is_taken[next] && !is_junction[trapezoid] {
                        weight += if is_twig[next] { 0 } else { weights[next] };
                        (is_taken[next], is_inner[door]) = (true, true);
                        partition.trapezoids.push(next);
                    } else if !is_inner[door] {
                        partition.entries.push((door, wall.back()));
                    }
                }
            }
            let members = Ids::new(members..partition.trapezoids.len());
            let entries = Ids::new(entries..partition.entries.len());
            debug_assert!(members.len() == 1 || entries.len() <= 2);
            partition.sections.push(Section { entries, members, mass: 0.0 });
        }
        // None is taken twice, so the sections partition the trapezoids.
        debug_assert_eq!(partition.trapezoids.len(), is_taken.len());
        partition
    }
}
