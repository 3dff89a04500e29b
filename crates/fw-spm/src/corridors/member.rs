//! A trapezoid as a member of a section.

use fw_geom::Trapezoid;
use fw_geom::decomposition::{Heading, TrapezoidId};

use super::transfer::Transfer;
use crate::graph::{DoorGraph, Measures};
use crate::length::Ticks;

fw_geom::typed_index! {
    /// A junction or a corridor.
    pub(super) SectionId
}

fw_geom::typed_index! {
    /// A [`Member`]. Those of one section are consecutive.
    pub(super) MemberId
}

/// A trapezoid, with all that integrating over it takes.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) trapezoid: TrapezoidId,
    pub(super) section: SectionId,
    pub(super) shape: Trapezoid,
    pub(super) measures: Measures,
    pub(super) twice_walls: [Ticks; 2],
    /// In a corridor, the way here from each entry, and the heading on arrival.
    pub(super) transfers: [Transfer; 2],
    pub(super) headings: [Heading; 2],
    /// Whether integrating it as the difference of two areas would cancel too much.
    pub(super) is_thin: bool,
}

impl Member {
    pub(super) fn new(graph: &DoorGraph, trapezoid: TrapezoidId) -> Self {
        let decomposition = graph.decomposition();
        let (shape, measures) =
            (decomposition.trapezoid(trapezoid).shape, graph.measures[trapezoid]);
        let (width, height) = (shape.bounds().width(), shape.bounds().height());
        let fair_share = decomposition.area() * decomposition.bounds().height()
            / decomposition.trapezoids().len() as f64;
        Self {
            trapezoid,
            section: SectionId::NONE,
            shape,
            measures,
            twice_walls: shape.walls().map(|x| 2 * graph.scale().ticks(x)),
            transfers: [Transfer::default(); 2],
            headings: [Heading::East; 2],
            // It fills little of its box, and the box would count in the allowance for folding.
            is_thin: width * height > 8.0 * measures.area && width * height * height > fair_share,
        }
    }
}
