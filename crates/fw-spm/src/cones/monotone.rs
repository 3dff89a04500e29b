//! Distances along paths that never turn back in x, as every straight leg is.

use fw_geom::decomposition::{Heading, TrapezoidId};

use super::{ConeField, ConeSource, prune};
use crate::graph::DoorGraph;
use crate::length::Length;

/// The distance by such paths from the sources, and from the corners whose distance is `known`.
pub(crate) fn spread<L: Length + Copy>(
    graph: &DoorGraph,
    sources: &[ConeSource<L>],
    known: &[Option<L>],
) -> ConeField<L> {
    crate::searches::note_search();
    let corners = graph.corners();
    let mut field = ConeField::new(graph, sources);
    for heading in Heading::BOTH {
        for trapezoid in in_order(graph, heading) {
            let start = field.cones.len();
            for door in graph.decomposition().trapezoid(trapezoid).doors(heading.back()) {
                field.push_onward(&graph.doors[door], heading);
            }
            for &id in corners.on_wall(trapezoid, heading.back()) {
                if let Some(offset) = known[id] {
                    let [x, y] = graph.ticks(corners.all[id].point).map(L::from_ticks);
                    field.cones.push(ConeSource { trapezoid, x, y, offset }.cone(heading));
                }
            }
            prune(&mut field.cones, start);
            field.close(trapezoid, heading, start);
        }
    }
    field
}

/// Every trapezoid, after all those from which a path with this heading can enter it.
pub(crate) fn in_order(
    graph: &DoorGraph,
    heading: Heading,
) -> impl Iterator<Item = TrapezoidId> + use<> {
    let count = graph.roles.len();
    (0..count)
        .map(move |step| if heading == Heading::East { step } else { count - 1 - step })
        .map(TrapezoidId::new)
}
