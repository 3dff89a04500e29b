//! Validated solids: polyhedra from meshes, and unions of simplices or boxes in any dimension.
//!
//! ```
//! use fw_geom::solid::Solid;
//!
//! let corners = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 1.0]];
//! let tetrahedron = Solid::from_mesh(&corners, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])?;
//! assert_eq!(tetrahedron.volume(), 1.0);
//! assert!(tetrahedron.contains([1.5, 1.0, 0.0]));
//!
//! let overlapping = Solid::from_boxes([[[0.0; 4], [2.0; 4]], [[1.0; 4], [3.0; 4]]])?;
//! assert_eq!(overlapping.volume(), 31.0);
//! # Ok::<(), fw_geom::solid::SolidError>(())
//! ```

mod block;
mod boundary;
mod cover;
mod error;
pub mod pieces;
mod simplex;
mod surface;
mod triangle;
mod walls;

use std::array::from_fn;

use crate::number::Sum;
use crate::rounding;
use block::{Block, Tree};
use error::checked;
pub use error::{MAX_COORDINATE, MIN_COORDINATE, Place, SolidError};
use pieces::{Piece, PieceKind};
use simplex::Barycentric;
use triangle::Triangle;

/// A closed, bounded set with volume in `D` dimensions. It may have cavities and separate parts.
#[derive(Clone, Debug)]
pub struct Solid<const D: usize = 3> {
    kind: PieceKind,
    pieces: Vec<Piece<D>>,
    /// For simplices, one for each piece.
    barycentric: Vec<Barycentric>,
    tree: Tree<D>,
    bounds: Block<D>,
    volume: f64,
}

impl Solid<3> {
    /// The polyhedron that faces enclose. Each face is a ring of indices into `vertices`.
    ///
    /// Vertices with equal coordinates are one. Faces may be non-convex and run either way; one
    /// that is not flat is cut into triangles. A shell within a shell is a cavity. Shells may
    /// touch, and where two stand face to face they are joined. A vertex may lie exactly on another
    /// face's edge.
    ///
    /// # Errors
    /// If the mesh is not closed, has no volume, or has faces that cross or shells that overlap.
    pub fn from_mesh(
        vertices: &[[f64; 3]],
        faces: impl IntoIterator<Item: AsRef<[usize]>>,
    ) -> Result<Self, SolidError> {
        let triangles = boundary::boundary(surface::Surface::new(vertices, faces)?)?;
        let bounds = Block::around(triangles.iter().flat_map(|triangle| triangle.0));
        let (low, sides) = (bounds.min, bounds.sides());
        let swept = |t| (0..3).map(|k| triangle::shadow(t, k).abs() * sides[k]).sum::<f64>();
        let least = rounding::least_measure(triangles.iter().map(|(t, _)| swept(t)).sum());
        let piece = |(corners, source): (Triangle, usize)| {
            let local = corners.map(|corner| from_fn(|k| corner[k] - low[k]));
            let heights: f64 = local.iter().map(|corner: &[f64; 3]| corner[2]).sum();
            let volume = triangle::shadow(&local, 2) * heights / 3.0;
            Piece { corners: corners.to_vec(), volume, source }
        };
        let pieces: Vec<_> = triangles.into_iter().map(piece).collect();
        // Every integral is a signed sum of columns, and must keep some digits.
        if pieces.iter().map(|piece| piece.volume).collect::<Sum>().total() <= least {
            return Err(SolidError::ZeroVolume);
        }
        Self::new(PieceKind::Triangle, pieces, vec![])
    }
}

impl<const D: usize> Solid<D> {
    /// The union of axis-parallel boxes, each given as its least and its greatest corner. They may
    /// overlap.
    ///
    /// # Errors
    /// If there is no box, or one has no volume.
    pub fn from_boxes(boxes: impl IntoIterator<Item = [[f64; D]; 2]>) -> Result<Self, SolidError> {
        let mut blocks = vec![];
        for (member, [min, max]) in boxes.into_iter().enumerate() {
            let place = Place::Member(member);
            blocks.push(Block { min: checked(min, place)?, max: checked(max, place)? });
            if (0..D).any(|k| min[k] >= max[k]) {
                return Err(SolidError::FlatMember { member });
            }
        }
        if D == 0 {
            return Err(SolidError::Empty);
        }
        let (tree, mut pieces) = (Tree::new(blocks.iter().copied()), vec![]);
        for (source, block) in blocks.iter().enumerate() {
            let mut parts = vec![*block];
            for earlier in tree.meeting(block).into_iter().filter(|&other| other < source) {
                for part in std::mem::take(&mut parts) {
                    part.subtract(&blocks[earlier], &mut parts);
                }
            }
            pieces.extend(parts.iter().map(|part| Piece {
                corners: vec![part.min, part.max],
                volume: part.volume(),
                source,
            }));
        }
        Self::new(PieceKind::Box, pieces, vec![])
    }

    /// The union of simplices, each given as its `D` + 1 corners. They may touch but not overlap.
    ///
    /// # Errors
    /// If there is no simplex, one has no volume, or two overlap.
    pub fn from_simplices(
        simplices: impl IntoIterator<Item: AsRef<[[f64; D]]>>,
    ) -> Result<Self, SolidError> {
        let (mut pieces, mut frames) = (vec![], vec![]);
        for (member, corners) in simplices.into_iter().enumerate() {
            let (place, found) = (Place::Member(member), corners.as_ref().len());
            if found != D + 1 {
                return Err(SolidError::Corners { place, found, needed: D + 1 });
            }
            let corners = corners.as_ref().iter().map(|&corner| checked(corner, place));
            let corners = corners.collect::<Result<Vec<_>, _>>()?;
            let frame = Barycentric::new(&corners).ok_or(SolidError::FlatMember { member })?;
            pieces.push(Piece { corners, volume: frame.volume, source: member });
            frames.push(frame);
        }
        let solid = Self::new(PieceKind::Simplex, pieces, frames)?;
        for (a, first) in solid.pieces.iter().enumerate() {
            let bounds = first.bounds();
            for b in solid.tree.meeting(&bounds).into_iter().filter(|&b| b > a) {
                let second = &solid.pieces[b];
                if bounds.overlaps(&second.bounds())
                    && !solid.barycentric[a].excludes(&first.corners, &second.corners)
                    && !solid.barycentric[b].excludes(&second.corners, &first.corners)
                    && solid.barycentric[a].is_entered(&second.corners)
                {
                    return Err(SolidError::MembersOverlap { members: [a, b] });
                }
            }
        }
        Ok(solid)
    }

    fn new(
        kind: PieceKind,
        pieces: Vec<Piece<D>>,
        barycentric: Vec<Barycentric>,
    ) -> Result<Self, SolidError> {
        if pieces.is_empty() || D == 0 {
            return Err(SolidError::Empty);
        }
        let volume = pieces.iter().map(|piece| piece.volume).collect::<Sum>().total();
        if !(1e-200..1e200).contains(&volume) {
            return Err(SolidError::VolumeOutOfRange);
        }
        let bounds = Block::around(pieces.iter().flat_map(|piece| piece.corners.iter().copied()));
        let tree = Tree::new(pieces.iter().map(Piece::bounds));
        Ok(Self { kind, pieces, barycentric, tree, bounds, volume })
    }

    /// Its volume.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// The least and the greatest coordinate on each axis.
    pub fn bounds(&self) -> [[f64; D]; 2] {
        [self.bounds.min, self.bounds.max]
    }

    /// Whether the point is inside or on the boundary, exactly.
    pub fn contains(&self, point: [f64; D]) -> bool {
        if self.bounds.clamp(point) != point {
            return false;
        }
        let near = self.tree.meeting(&Block::around([point]));
        match self.kind {
            PieceKind::Box => !near.is_empty(),
            PieceKind::Simplex => near.iter().any(|&k| self.barycentric[k].holds(&point)),
            PieceKind::Triangle => {
                let [x, y, z] = from_fn(|k| point[k]);
                let probe = [[x, y, z], [2.0 * x.abs() + 1.0, y, z], [x, 2.0 * y.abs() + 1.0, z]];
                let is_hit = |&k: &usize| triangle::is_hit(&self.pieces[k].triangle(), &probe, 2);
                let above = self.tree.meeting(&triangle::ray(point, 2));
                near.iter().any(|&k| triangle::holds(&self.pieces[k].triangle(), [x, y, z]))
                    || above.into_iter().filter(is_hit).count() % 2 == 1
            }
        }
    }

    /// What its pieces are.
    pub fn kind(&self) -> PieceKind {
        self.kind
    }

    /// The pieces that its integrals are sums over.
    pub fn pieces(&self) -> &[Piece<D>] {
        &self.pieces
    }

    /// A point whose subtraction is exact within the bounds, and leaves coordinates of at most
    /// twice the extent (Sterbenz).
    pub fn origin(&self) -> [f64; D] {
        from_fn(|k| match (self.bounds.min[k], self.bounds.max[k]) {
            (min, max) if min > 0.0 && max <= 2.0 * min => min,
            (min, max) if max < 0.0 && min >= 2.0 * max => max,
            _ => 0.0,
        })
    }

    /// How far rounding can move a point off the boundary.
    pub fn tolerance(&self) -> f64 {
        rounding::solid_position(self.bounds())
    }

    /// The pieces within rounding of a finite point.
    pub fn pieces_at(&self, point: [f64; D]) -> Vec<usize> {
        let reach = self.tolerance();
        let around = Block { min: point.map(|x| x - reach), max: point.map(|x| x + reach) };
        let mut near = self.tree.meeting(&around);
        if self.kind != PieceKind::Box {
            near.retain(|&k| simplex::distance(&self.pieces[k].corners, point) <= reach);
        }
        near
    }

    /// Whether the point is in the solid or within rounding of it.
    pub fn admits(&self, point: [f64; D]) -> bool {
        point.iter().all(|x| x.is_finite())
            && (self.contains(point) || !self.pieces_at(point).is_empty())
    }
}
