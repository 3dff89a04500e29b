//! Where sites may stand, as convex pieces that each lie in one trapezoid.

use fw_geom::convex::Convex;
use fw_geom::decomposition::{Decomposition, TrapezoidId};
use fw_geom::index::Ids;
use fw_geom::{Bounds, Point, Region};

fw_geom::typed_index! {
    /// A piece of a [`FeasibleSet`]. They are in the order of their trapezoids.
    pub PieceId
}

/// A local point with a trapezoid that holds it, which at a pinch says on which side it is.
pub type Position = (TrapezoidId, Point);

/// A local point where a site may stand, with its piece.
pub type Site = (PieceId, Point);

/// The part of a region where sites may stand.
#[derive(Debug)]
pub struct FeasibleSet<'a> {
    region: &'a Region,
    /// Without these, each trapezoid is a piece.
    cut: Option<Vec<(TrapezoidId, Convex)>>,
    /// What the pieces were cut from, where doubles hold that.
    within: Option<&'a Region>,
}

impl<'a> FeasibleSet<'a> {
    pub(crate) fn new(
        region: &'a Region,
        cut: Option<Vec<(TrapezoidId, Convex)>>,
        within: Option<&'a Region>,
    ) -> Self {
        debug_assert!(cut.as_ref().is_none_or(|cut| cut.is_sorted_by_key(|piece| piece.0)));
        Self { region, cut, within }
    }

    /// The region that it is a part of.
    pub(crate) fn region(&self) -> &'a Region {
        self.region
    }

    /// That region's trapezoids.
    #[inline]
    pub fn decomposition(&self) -> &'a Decomposition {
        self.region.vertical()
    }

    /// Whether it is all of the region.
    pub(crate) fn is_whole(&self) -> bool {
        self.cut.is_none()
    }

    /// Every piece.
    pub fn all(&self) -> Ids<PieceId> {
        PieceId::up_to(self.cut.as_ref().map_or(self.decomposition().ids().len(), Vec::len))
    }

    /// The trapezoid that a piece lies in.
    #[inline]
    pub fn trapezoid(&self, piece: PieceId) -> TrapezoidId {
        self.cut.as_ref().map_or(TrapezoidId::new(piece.index()), |cut| cut[piece].0)
    }

    /// Where a site stands.
    #[inline]
    pub fn position(&self, (piece, point): Site) -> Position {
        (self.trapezoid(piece), point)
    }

    /// The pieces in a trapezoid.
    #[inline]
    pub fn in_trapezoid(&self, trapezoid: TrapezoidId) -> Ids<PieceId> {
        Ids::new(match &self.cut {
            None => trapezoid.index()..trapezoid.index() + 1,
            Some(cut) => {
                cut.partition_point(|piece| piece.0 < trapezoid)
                    ..cut.partition_point(|piece| piece.0 <= trapezoid)
            }
        })
    }

    /// The smallest box around a piece.
    #[inline]
    pub(crate) fn extent(&self, piece: PieceId) -> Bounds {
        match &self.cut {
            Some(cut) => cut[piece].1.bounds(),
            None => self.decomposition().trapezoid(self.trapezoid(piece)).shape.bounds(),
        }
    }

    /// Makes `shape` a piece's shape.
    #[inline]
    pub fn fill(&self, piece: PieceId, shape: &mut Convex) {
        match &self.cut {
            Some(cut) => shape.reset(cut[piece].1.corners().iter().copied()),
            None => {
                shape.reset(self.decomposition().trapezoid(self.trapezoid(piece)).shape.corners())
            }
        }
    }

    /// A piece's shape.
    pub fn shape(&self, piece: PieceId) -> Convex {
        let mut shape = Convex::default();
        self.fill(piece, &mut shape);
        shape
    }

    /// For each side of a point that has any, the pieces within `tolerance` of it.
    pub fn sides(&self, point: Point, tolerance: f64) -> Vec<Vec<PieceId>> {
        let decomposition = self.decomposition();
        let close = |trapezoids: &[TrapezoidId]| -> Vec<PieceId> {
            let pieces = trapezoids.iter().flat_map(|&trapezoid| self.in_trapezoid(trapezoid));
            let is_close = |&piece: &PieceId| {
                self.is_whole() || self.shape(piece).distance(point) <= tolerance
            };
            pieces.filter(is_close).collect()
        };
        // A sliver that was dropped may have lain between the point and a piece nearby.
        let nearby = |trapezoid: TrapezoidId| {
            let near = decomposition.trapezoids_near(Bounds::at(point).grown(tolerance));
            let mut groups = decomposition.connected(near).into_iter();
            groups.find(|group| group.contains(&trapezoid)).unwrap_or_default()
        };
        let sides = decomposition.sides(point, tolerance).into_iter();
        let sides = sides.map(|side| match close(&side.trapezoids) {
            own if own.is_empty() => close(&nearby(side.trapezoids[0])),
            own => own,
        });
        sides.filter(|pieces| !pieces.is_empty()).collect()
    }

    /// The pieces at a site, on its side.
    pub(crate) fn around(&self, (piece, point): Site, tolerance: f64) -> Vec<PieceId> {
        let side = self.sides(point, tolerance).into_iter().find(|side| side.contains(&piece));
        side.unwrap_or(vec![piece])
    }

    /// The pieces whose boxes meet a box.
    pub fn near(&self, query: Bounds) -> impl Iterator<Item = PieceId> {
        let trapezoids = self.decomposition().trapezoids_near(query).into_iter();
        let pieces = trapezoids.flat_map(|trapezoid| self.in_trapezoid(trapezoid));
        pieces.filter(move |&piece| self.extent(piece).meets(query))
    }

    /// The site that is nearest to a local point, in O(n).
    pub(crate) fn nearest(&self, point: Point) -> Site {
        let feet = self.all().map(|piece| (piece, self.shape(piece).nearest(point)));
        feet.min_by(|a, b| a.1.l1_distance(point).total_cmp(&b.1.l1_distance(point)))
            .unwrap_or((PieceId::new(0), point))
    }

    /// The user's double for a site, moved by as little as it takes to be [admitted](Self::admits).
    pub fn place(&self, (piece, point): Site) -> Point {
        let world = |point| self.region.frame().world(point);
        let near = self.region.nearest(world(point));
        let Some(within) = self.within else { return near };
        let centre = self.shape(piece).centre();
        let inwards =
            (0..=52).rev().map(|halvings| world(point.towards(centre, 0.5f64.powi(halvings))));
        let is_close = |p: &Point| p.l1_distance(near) <= 2.0 * self.region.tolerance();
        let mut tries =
            [near].into_iter().chain(Some(within.nearest(near)).filter(is_close)).chain(inwards);
        tries.find(|&p| self.admits(p)).unwrap_or(near)
    }

    /// Exactly whether one of the user's points lies in both the region and the feasible set.
    pub fn admits(&self, site: Point) -> bool {
        self.region.contains(site) && self.within.is_none_or(|within| within.contains(site))
    }
}
