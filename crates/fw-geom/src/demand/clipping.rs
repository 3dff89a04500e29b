//! What lies in a region of some demand.

use std::sync::Arc;

use super::cells::{Cell, Cells};
use super::piece::DemandPiece;
use super::sieve::{Found, Sieve, part_of};
use super::stated::{Demand, cell_piece, localised};
use crate::convex::convex;
use crate::number::Sum;
use crate::{Bounds, Point, Region, rounding};

impl Demand {
    /// Only what lies in a region.
    ///
    /// A piece that the boundary cuts keeps the demand of its area inside. A point within the
    /// region's [tolerance](Region::tolerance) of the boundary stays. An area that only touches the
    /// region goes.
    #[must_use]
    pub fn clipped(self, region: &Region) -> Self {
        self.within(region)
    }

    /// As [`clipped`](Self::clipped), for demand that several regions take their shares of.
    #[must_use]
    pub fn within(&self, region: &Region) -> Self {
        let (clipper, origin) =
            (Clipper::new(self, region), region.frame().world(Point::default()));
        let mut pieces = vec![];
        let keep = |pieces: &mut Vec<_>, kept: Kept| match kept {
            Kept::Whole(_) => true,
            Kept::Cuts(cuts) => {
                pieces.extend(cuts.into_iter().map(|(_, cut)| (origin, cut)));
                false
            }
        };
        for piece in &self.pieces {
            if keep(&mut pieces, clipper.piece(piece)) {
                pieces.push(piece.clone());
            }
        }
        let is_whole = |cell: &&Cell| keep(&mut pieces, clipper.cell(&self.cells, cell));
        let mut list: Vec<Cell> = self.cells.list.iter().filter(is_whole).copied().collect();
        list.shrink_to_fit();
        let points = self.points.iter().filter(|point| clipper.point(point.0).is_some());
        let cells = Cells { corners: Arc::clone(&self.cells.corners), list: Arc::new(list) };
        Self { pieces, points: points.copied().collect(), cells }
    }

    /// How much of what [`clipped`](Self::clipped) keeps lies in each of a region's polygons.
    ///
    /// A point where polygons touch counts for the first of them.
    pub fn by_part(&self, region: &Region) -> Vec<f64> {
        let clipper = Clipper::new(self, region);
        let mut sums = vec![Sum::default(); region.polygons().len()];
        let mut add = |kept: Kept, mass: f64| match kept {
            Kept::Whole(part) => sums[part] += mass,
            Kept::Cuts(cuts) => {
                cuts.iter().for_each(|(part, cut)| sums[*part] += cut.moments().mass)
            }
        };
        self.pieces.iter().for_each(|piece| add(clipper.piece(piece), piece.1.moments().mass));
        self.cells.list.iter().for_each(|cell| add(clipper.cell(&self.cells, cell), cell.total));
        for &(at, weight) in &self.points {
            clipper.point(at).into_iter().for_each(|part| sums[part] += weight);
        }
        sums.into_iter().map(|sum| sum.total().max(0.0)).collect()
    }
}

/// What a region keeps of an area, with the polygon of the region that it is in.
enum Kept {
    Whole(usize),
    /// In local coordinates.
    Cuts(Vec<(usize, DemandPiece<f64>)>),
}

struct Clipper<'a> {
    region: &'a Region,
    sieve: Sieve,
    /// How far what only touches the region can reach into it.
    overlap: f64,
}

impl<'a> Clipper<'a> {
    fn new(demand: &Demand, region: &'a Region) -> Self {
        let count = demand.pieces.len() + demand.points.len() + demand.cells.list.len();
        let (world, local) = (region.bounds().magnitude(), region.vertical().bounds().magnitude());
        Self { region, sieve: Sieve::new(region, count), overlap: rounding::overlap(world, local) }
    }

    #[inline]
    fn point(&self, at: Point) -> Option<usize> {
        let (region, at) = (self.region, self.region.frame().local(at));
        match self.sieve.find(Bounds::at(at)) {
            Found::Outside => None,
            Found::Inside(part) => Some(part),
            Found::Unsure => {
                let sides = region.vertical().sides(at, region.tolerance());
                sides.iter().map(|side| part_of(region, side.trapezoids[0])).min()
            }
        }
    }

    #[inline]
    fn cell(&self, cells: &Cells, cell: &Cell) -> Kept {
        let corners = cells.corners(cell);
        self.area(Bounds::around(corners), || {
            localised(&cell_piece(corners, cell.total), self.region.frame())
        })
    }

    fn piece(&self, piece: &(Point, DemandPiece<f64>)) -> Kept {
        let (origin, corners) = (piece.0, piece.1.corners.iter());
        let corners = corners.map(|own| Point::new(origin.x + own.at[0], origin.y + own.at[1]));
        self.area(Bounds::around(corners), || localised(piece, self.region.frame()))
    }

    /// `bounds` are in the user's coordinates, and the piece in local ones.
    #[inline]
    fn area(&self, bounds: Bounds, piece: impl FnOnce() -> DemandPiece<f64>) -> Kept {
        let [min, max] = [bounds.min, bounds.max].map(|corner| self.region.frame().local(corner));
        match self.sieve.find(Bounds { min, max }) {
            Found::Outside => Kept::Cuts(vec![]),
            Found::Inside(part) => Kept::Whole(part),
            Found::Unsure => self.cut(&piece()),
        }
    }

    fn cut(&self, piece: &DemandPiece<f64>) -> Kept {
        let (decomposition, overlap) = (self.region.vertical(), self.overlap);
        let (mut cuts, mut area) = (vec![], Sum::default());
        for (trapezoid, corners) in decomposition.cut(&piece.corners) {
            let shape = convex(&corners);
            if corners.len() > 2 && !decomposition.is_sliver_at_boundary(&shape, overlap) {
                area += shape.area();
                let cut = DemandPiece { corners, density: piece.density };
                cuts.push((part_of(self.region, trapezoid), cut));
            }
        }
        // What loses no more than rounding is not left in shards.
        let whole = convex(&piece.corners);
        let lost = whole.area() - area.total();
        let is_whole = lost <= (overlap * whole.bounds().size()).min(1e-9 * whole.area());
        match cuts.first() {
            Some(&(part, _)) if is_whole && cuts.iter().all(|cut| cut.0 == part) => {
                Kept::Whole(part)
            }
            _ => Kept::Cuts(cuts),
        }
    }
}
