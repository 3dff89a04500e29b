//! The demand in one trapezoid.

use fw_geom::demand::{DemandIndex, Moments, NodeId};
use fw_geom::{Bounds, Point, Trapezoid};

use super::lanes::Lanes;
use crate::length::Ticks;

#[derive(Clone, Debug)]
pub(super) struct Load<const N: usize> {
    /// All of it, in the index; `NONE` for density 1, or for no demand.
    pub(super) node: NodeId,
    pub(super) moments: Moments<f64>,
    /// Its least and greatest height in each lane.
    pub(super) spans: [[Ticks; 2]; N],
    /// Its least and greatest λx.
    pub(super) walls: [Ticks; 2],
}

impl<const N: usize> Load<N> {
    pub(super) const EMPTY: Self = Self {
        node: NodeId::NONE,
        moments: Moments { mass: 0.0, first: [0.0; 2] },
        spans: [[0; 2]; N],
        walls: [0; 2],
    };

    /// Density 1.
    pub(super) fn even(lanes: &Lanes<N>, shape: &Trapezoid) -> Self {
        let (mass, centroid) = (shape.area(), shape.centroid());
        let moments = Moments { mass, first: [mass * centroid.x, mass * centroid.y] };
        Self::within(lanes, shape.corners(), NodeId::NONE, moments)
    }

    pub(super) fn indexed(lanes: &Lanes<N>, demand: &DemandIndex<f64>, node: NodeId) -> Self {
        let root = demand.node(node);
        Self::within(
            lanes,
            Bounds::around(root.bounds.map(Point::from)).corners(),
            node,
            root.moments,
        )
    }

    /// The corners begin with the south-west and the south-east.
    fn within(lanes: &Lanes<N>, corners: [Point; 4], node: NodeId, moments: Moments<f64>) -> Self {
        let corners = corners.map(|corner| lanes.ticks(corner));
        let [a, b, c, d] = corners.map(|corner| lanes.heights(corner));
        let spans = std::array::from_fn(|lane| [a[lane].min(b[lane]), c[lane].max(d[lane])]);
        Self { node, moments, spans, walls: [0, 1].map(|side| lanes.abscissa(corners[side][0])) }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.moments.mass <= 0.0
    }
}
