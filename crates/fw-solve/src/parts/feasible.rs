//! Where sites may stand, as convex pieces: polygons, segments and points.
//!
//! Each lies in one trapezoid. In a straight line, segments and points are *loose*: they may lie
//! anywhere, and their trapezoid is [`TrapezoidId::NONE`].

use std::sync::OnceLock;

use fw_geom::convex::{Convex, HalfPlane};
use fw_geom::decomposition::{Decomposition, TrapezoidId};
use fw_geom::index::Ids;
use fw_geom::{Bounds, Point, Region};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::segment;

fw_geom::typed_index! {
    /// A piece of a [`FeasibleSet`]. They are in the order of their trapezoids.
    pub PieceId
}

/// A local point with a trapezoid that holds it, which at a pinch says on which side it is.
pub type Position = (TrapezoidId, Point);

/// A local point where a site may stand, with its piece.
pub type Site = (PieceId, Point);

/// What a piece was made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Area,
    Line,
    /// With the user's own double.
    Candidate(Point),
}

#[derive(Debug)]
pub(super) struct Piece {
    pub(super) trapezoid: TrapezoidId,
    pub(super) shape: Convex,
    pub(super) kind: Kind,
}

impl Piece {
    pub(super) fn area((trapezoid, shape): (TrapezoidId, Convex)) -> Self {
        Self { trapezoid, shape, kind: Kind::Area }
    }
}

type Boxes = RTree<GeomWithData<Rectangle<[f64; 2]>, PieceId>>;

/// Where sites may stand.
#[derive(Debug)]
pub struct FeasibleSet<'a> {
    region: &'a Region,
    /// Without these, each trapezoid is a piece.
    cut: Option<Vec<Piece>>,
    /// What the areas were cut from, where doubles hold that.
    within: Option<&'a Region>,
    has_thin: bool,
    /// One trapezoid can hold a whole road network.
    boxes: OnceLock<Boxes>,
}

impl<'a> FeasibleSet<'a> {
    pub(crate) fn new(
        region: &'a Region,
        cut: Option<Vec<(TrapezoidId, Convex)>>,
        within: Option<&'a Region>,
    ) -> Self {
        debug_assert!(cut.as_ref().is_none_or(|cut| cut.is_sorted_by_key(|piece| piece.0)));
        let cut = cut.map(|cut| cut.into_iter().map(Piece::area).collect());
        Self { region, cut, within, has_thin: false, boxes: OnceLock::new() }
    }

    /// A set with lines or candidates, unless there is no piece at all.
    pub(super) fn thin(
        region: &'a Region,
        mut pieces: Vec<Piece>,
        within: Option<&'a Region>,
    ) -> Option<Self> {
        pieces.sort_by_key(|piece| piece.trapezoid);
        let cut = Some(pieces).filter(|pieces| !pieces.is_empty())?;
        Some(Self { region, cut: Some(cut), within, has_thin: true, boxes: OnceLock::new() })
    }

    fn boxes(&self) -> &Boxes {
        let entry = |piece: PieceId| {
            let Bounds { min, max } = self.extent(piece);
            GeomWithData::new(Rectangle::from_corners(min.into(), max.into()), piece)
        };
        self.boxes.get_or_init(|| RTree::bulk_load(self.all().map(entry).collect()))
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

    /// Whether it has any lines or candidates.
    pub fn has_thin(&self) -> bool {
        self.has_thin
    }

    /// Whether it is all candidates.
    pub fn is_discrete(&self) -> bool {
        matches!(self.kind(PieceId::new(0)), Kind::Candidate(_))
    }

    /// Whether a piece is a segment or a point.
    #[inline]
    pub fn is_thin(&self, piece: PieceId) -> bool {
        self.has_thin && piece != PieceId::NONE && self.kind(piece) != Kind::Area
    }

    #[inline]
    fn kind(&self, piece: PieceId) -> Kind {
        self.cut.as_ref().map_or(Kind::Area, |cut| cut[piece].kind)
    }

    /// The pieces that lie in no trapezoid.
    pub(crate) fn loose(&self) -> Ids<PieceId> {
        if self.has_thin { self.in_trapezoid(TrapezoidId::NONE) } else { Ids::new(0..0) }
    }

    /// Every piece.
    pub fn all(&self) -> Ids<PieceId> {
        PieceId::up_to(self.cut.as_ref().map_or(self.decomposition().ids().len(), Vec::len))
    }

    /// The trapezoid that a piece lies in.
    #[inline]
    pub fn trapezoid(&self, piece: PieceId) -> TrapezoidId {
        self.cut.as_ref().map_or(TrapezoidId::new(piece.index()), |cut| cut[piece].trapezoid)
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
                cut.partition_point(|piece| piece.trapezoid < trapezoid)
                    ..cut.partition_point(|piece| piece.trapezoid <= trapezoid)
            }
        })
    }

    /// The smallest box around a piece.
    #[inline]
    pub fn extent(&self, piece: PieceId) -> Bounds {
        match &self.cut {
            Some(cut) => cut[piece].shape.bounds(),
            None => self.decomposition().trapezoid(self.trapezoid(piece)).shape.bounds(),
        }
    }

    /// Makes `shape` a piece's shape.
    #[inline]
    pub fn fill(&self, piece: PieceId, shape: &mut Convex) {
        match &self.cut {
            Some(cut) => shape.reset(cut[piece].shape.corners().iter().copied()),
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

    /// Keeps what a box holds of a part of a piece.
    #[inline]
    pub fn clip_to(&self, piece: PieceId, part: &mut Convex, bounds: Bounds) {
        if self.is_thin(piece) { segment::clip_to(part, bounds) } else { part.clip_to(bounds) }
    }

    /// Keeps what a half-plane holds of a part of a piece.
    #[inline]
    pub(crate) fn clip(&self, piece: PieceId, part: &mut Convex, half: HalfPlane) {
        if self.is_thin(piece) { segment::clip(part, half) } else { _ = part.clip(half) }
    }

    /// What a box holds of a piece's trapezoid: room around a thin piece, in which a site could move.
    pub(crate) fn room(&self, piece: PieceId, bounds: Bounds) -> Convex {
        let trapezoid = self.decomposition().trapezoids().get(self.trapezoid(piece).index());
        let mut room = Convex::new(trapezoid.map_or(bounds.corners(), |t| t.shape.corners()));
        room.clip_to(bounds);
        room
    }

    /// For each side of a point that has any, the pieces within `tolerance` of it.
    pub fn sides(&self, point: Point, tolerance: f64) -> Vec<Vec<PieceId>> {
        let decomposition = self.decomposition();
        let indexed: Option<Vec<PieceId>> =
            self.has_thin.then(|| self.near(Bounds::at(point).grown(tolerance)).collect());
        let close = |trapezoids: &[TrapezoidId]| -> Vec<PieceId> {
            let mut pieces = vec![];
            for &trapezoid in trapezoids {
                match &indexed {
                    Some(near) => {
                        pieces.extend(near.iter().filter(|&&p| self.trapezoid(p) == trapezoid))
                    }
                    None => pieces.extend(self.in_trapezoid(trapezoid)),
                }
            }
            pieces
                .retain(|&piece| self.is_whole() || self.shape(piece).distance(point) <= tolerance);
            pieces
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
        let loose = self.has_thin.then(|| close(&[TrapezoidId::NONE]));
        sides.chain(loose).filter(|pieces| !pieces.is_empty()).collect()
    }

    /// The pieces at a site, on its side.
    pub(crate) fn around(&self, (piece, point): Site, tolerance: f64) -> Vec<PieceId> {
        let side = self.sides(point, tolerance).into_iter().find(|side| side.contains(&piece));
        side.unwrap_or(vec![piece])
    }

    /// The pieces whose boxes meet a box, in order.
    pub fn near(&self, query: Bounds) -> impl Iterator<Item = PieceId> {
        let mut pieces: Vec<PieceId> = if self.has_thin {
            let query = AABB::from_corners(query.min.into(), query.max.into());
            self.boxes().locate_in_envelope_intersecting(&query).map(|entry| entry.data).collect()
        } else {
            let trapezoids = self.decomposition().trapezoids_near(query).into_iter();
            let pieces = trapezoids.flat_map(|trapezoid| self.in_trapezoid(trapezoid));
            pieces.filter(|&piece| self.extent(piece).meets(query)).collect()
        };
        pieces.sort_unstable();
        pieces.into_iter()
    }

    /// Every piece, by the Euclidean distance from a local point to its box.
    pub fn nearest_first(&self, point: Point) -> impl Iterator<Item = PieceId> {
        self.boxes().nearest_neighbor_iter(&point.into()).map(|entry| entry.data)
    }

    /// The site that is nearest to a local point. Without thin pieces, it takes O(n).
    pub fn nearest(&self, point: Point) -> Site {
        let foot = |piece| (piece, self.shape(piece).nearest(point));
        let length = |site: &Site| site.1.l1_distance(point);
        let pieces: Vec<PieceId> = match self.has_thin.then(|| self.nearest_first(point).next()) {
            Some(Some(first)) => {
                let reach = length(&foot(first));
                self.near(Bounds::at(point).grown(reach)).chain([first]).collect()
            }
            _ => self.all().collect(),
        };
        let feet = pieces.into_iter().map(foot);
        feet.min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or((PieceId::new(0), point))
    }

    /// The user's double for a site, moved by as little as it takes to be [admitted](Self::admits).
    pub fn place(&self, (piece, point): Site) -> Point {
        let world = |point| self.region.frame().world(point);
        let near = match self.kind(piece) {
            Kind::Candidate(given) => return given,
            _ if self.trapezoid(piece) == TrapezoidId::NONE => return world(point),
            _ => self.region.nearest(world(point)),
        };
        let Some(within) = self.within.filter(|_| !self.is_thin(piece)) else { return near };
        let centre = self.shape(piece).centre();
        let inwards =
            (0..=52).rev().map(|halvings| world(point.towards(centre, 0.5f64.powi(halvings))));
        let is_close = |p: &Point| p.l1_distance(near) <= 2.0 * self.region.tolerance();
        let mut tries =
            [near].into_iter().chain(Some(within.nearest(near)).filter(is_close)).chain(inwards);
        tries.find(|&p| self.admits(p)).unwrap_or(near)
    }

    /// Whether one of the user's points is a site: exactly, but on a line up to rounding.
    pub fn admits(&self, site: Point) -> bool {
        let is_in_areas =
            || self.region.contains(site) && self.within.is_none_or(|within| within.contains(site));
        if !self.has_thin {
            return is_in_areas();
        }
        let pieces = self.sides(self.region.frame().local(site), self.region.tolerance());
        pieces.into_iter().flatten().any(|piece| match self.kind(piece) {
            Kind::Area => is_in_areas(),
            Kind::Line => self.trapezoid(piece) == TrapezoidId::NONE || self.region.contains(site),
            Kind::Candidate(given) => given == site,
        })
    }
}
