//! A trapezoid as a member of a section.

use fw_geom::Trapezoid;
use fw_geom::decomposition::Heading;
use fw_geom::demand::DemandIndex;
use fw_geom::number::{Linear, dot};

use super::lanes::Lanes;
use super::load::Load;
use super::section::SectionId;
use super::wave::Transfer;
use super::{blocks, halves};
use crate::length::Ticks;

/// A trapezoid, with all that integrating over it takes.
#[derive(Clone, Debug)]
pub(super) struct Member<const N: usize> {
    pub(super) section: SectionId,
    pub(super) shape: Trapezoid,
    pub(super) load: Load<N>,
    /// In a corridor, the way here from each entry, and the heading on arrival. A wave that comes
    /// by it is the distance less λx for the east, or less −λx for the west.
    pub(super) transfers: [Transfer<N>; 2],
    pub(super) headings: [Heading; 2],
}

impl<const N: usize> Member<N> {
    /// Its demand on either side of a line.
    #[inline]
    pub(super) fn halves(
        &self,
        demand: Option<&DemandIndex<f64>>,
        by: &Linear<f64>,
    ) -> halves::Halves {
        let (mut sums, corners) = (halves::EMPTY, self.shape.corners().map(Into::into));
        match demand {
            Some(demand) => halves::of_node(demand, self.load.node, by, &mut sums),
            None => halves::of_piece(corners.into_iter(), &Linear::level(1.0), by, &mut sums),
        }
        sums
    }

    /// Its demand above a height in a lane, and the integral of the excess.
    #[inline]
    pub(super) fn above(
        &self,
        (lanes, demand): (&Lanes<N>, Option<&DemandIndex<f64>>),
        lane: usize,
        height: Ticks,
    ) -> [f64; 2] {
        let (Load { moments, spans, .. }, normal) = (&self.load, lanes.normals[lane]);
        let level = lanes.scale.real(height);
        match demand {
            _ if height >= spans[lane][1] => [0.0; 2],
            _ if height <= spans[lane][0] => {
                [moments.mass, dot(&normal, &moments.first) - level * moments.mass]
            }
            Some(_) => {
                let excess = Linear { constant: -level, normal };
                let [_, above] = self.halves(demand, &excess);
                [above.mass, above.integral(&excess)]
            }
            None => blocks::above(&self.shape, normal, level),
        }
    }
}
