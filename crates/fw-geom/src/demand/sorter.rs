//! Finds the trees that points, cells and polygons go to.

use std::ops::Range;

use super::band::{Band, Shared};
use super::members::{Member, Sorted};
use super::piece::DemandPiece;
use super::stated::{Demand, cell_piece, localise, localised};
use crate::convex::PolygonStack;
use crate::decomposition::{Clearance, Decomposition, Place, TrapezoidId};
use crate::{Bounds, Point, Region, rounding};

/// Up to so many cells that touch share one search for trapezoids.
const BLOCK: usize = 32;

/// Which groups of an index demand goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// All to one group, which has no trapezoid.
    Together,
    /// What is in the region to its trapezoids. The rest is left out.
    Inside,
    /// The same, and the rest to the group without a trapezoid: of a cell, all less what is inside.
    InsideAndOutside,
}

pub(super) struct Sorter<'a> {
    demand: &'a Demand,
    region: &'a Region,
    decomposition: &'a Decomposition,
    grouping: Grouping,
    /// What is this far from a side does not just touch it.
    margin: f64,
    /// Brings keys into the range of single precision.
    scale: f64,
    /// The tree of what has no trapezoid.
    pub(super) outside: u32,
    /// The tree of the cells that cancel those of them that are inside.
    pub(super) cancelling: u32,
}

impl<'a> Sorter<'a> {
    pub(super) fn new(demand: &'a Demand, region: &'a Region, grouping: Grouping) -> Self {
        let (decomposition, margin) = (region.vertical(), 16.0 * region.tolerance());
        let (outside, scale) = (decomposition.ids().len() as u32, 1.0 / region.bounds().size());
        let cancelling = outside + 1;
        Self { demand, region, decomposition, grouping, margin, scale, outside, cancelling }
    }

    #[inline]
    fn member(&self, tree: u32, source: usize, at: Point) -> Member {
        let key = [at.x, at.y].map(|own| (own * self.scale) as f32);
        Member { tree, source: source as u32, key }
    }

    /// Those on a pinch are left.
    pub(super) fn points(&self, sources: Range<usize>, sorted: &mut Sorted) {
        let local = |point: &(Point, f64)| self.region.frame().local(point.0);
        let points: Vec<_> = self.demand.points[sources.clone()].iter().map(local).collect();
        let places = match self.grouping {
            Grouping::Together => vec![Place::OUTSIDE; points.len()],
            _ => self.decomposition.places(&points, self.margin),
        };
        let outside = (self.grouping != Grouping::Inside).then_some(self.outside);
        sorted.members.reserve(points.len());
        for ((source, at), place) in sources.zip(points).zip(places) {
            let mut trapezoid = place.trapezoid();
            if place == Place::UNSURE {
                let sides = self.decomposition.sides(at, self.region.tolerance());
                if sides.len() > 1 {
                    sorted.left.push(source);
                    continue;
                }
                trapezoid = sides.first().map(|side| side.trapezoids[0]);
            }
            if let Some(tree) = trapezoid.map(|own| own.index() as u32).or(outside) {
                sorted.members.push(self.member(tree, source, at));
            }
        }
    }

    /// A cell is a member of each trapezoid whose walls alone cut it.
    pub(super) fn cells(&self, sources: Range<usize>, sorted: &mut Sorted) {
        let (cells, frame) = (&self.demand.cells, self.region.frame());
        let bounds = |source: usize| {
            let Bounds { min, max } = cells.bounds(&cells.list[source]);
            Bounds { min: frame.local(min), max: frame.local(max) }
        };
        let boxes: Vec<Bounds> = sources.clone().map(bounds).collect();
        let (mut near, mut polygons, mut source) = (vec![], PolygonStack::default(), sources.start);
        for block in boxes.chunk_by(|a, b| a.meets(*b)).flat_map(|row| row.chunks(BLOCK)) {
            near.clear();
            if self.grouping != Grouping::Together {
                let around = block.iter().fold(Bounds::EMPTY, |all, &own| all.union(own));
                self.decomposition.each_near(around.grown(self.margin), |trapezoid| {
                    near.push(Clearance::new(self.decomposition, trapezoid, self.margin));
                });
            }
            if !near.is_empty() || self.grouping != Grouping::Inside {
                for (source, &bounds) in (source..).zip(block) {
                    self.cell(source, bounds, &near, &mut polygons, sorted);
                }
            }
            source += block.len();
        }
    }

    #[inline]
    fn cell(
        &self,
        source: usize,
        bounds: Bounds,
        near: &[Clearance],
        polygons: &mut PolygonStack<f64>,
        sorted: &mut Sorted,
    ) {
        let (first, centre, mut piece) = (sorted.members.len(), bounds.centre(), None);
        // How far east the trapezoids cover it without a gap.
        let mut covered = bounds.min.x;
        for own in near.iter().take_while(|own| own.walls[0] < bounds.max.x) {
            let [west, east] = own.walls;
            match if bounds.min.x < east { own.of_box(bounds) } else { Place::OUTSIDE } {
                Place::OUTSIDE => {}
                Place::UNSURE if self.grouping == Grouping::Inside => {
                    let piece = piece.get_or_insert_with(|| {
                        let (cells, frame) = (&self.demand.cells, self.region.frame());
                        let cell = &cells.list[source];
                        localised(&cell_piece(cells.corners(cell), cell.total), frame)
                    });
                    self.cut(piece, own.trapezoid, polygons, sorted);
                }
                Place::UNSURE => {
                    sorted.members.truncate(first);
                    return sorted.left.push(source);
                }
                _ => {
                    let at = Point::new(centre.x.max(west).min(east), centre.y);
                    sorted.members.push(self.member(own.trapezoid.index() as u32, source, at));
                    covered = if west <= covered { east } else { covered };
                }
            }
        }
        if self.grouping == Grouping::Inside {
            return;
        } else if sorted.members.len() > first {
            if covered < bounds.max.x {
                sorted.members.truncate(first);
                return sorted.left.push(source);
            }
            sorted.members.push(self.member(self.cancelling, source, centre));
        }
        sorted.members.push(self.member(self.outside, source, centre));
    }

    /// Each polygon in local coordinates, if it is a band.
    pub(super) fn bands(&self) -> Vec<Option<Band>> {
        let mut piece = DemandPiece::blank();
        let band = |stated| {
            localise(stated, self.region.frame(), &mut piece);
            Band::of(&piece)
        };
        self.demand.pieces.iter().map(band).collect()
    }

    /// A band is a member of each trapezoid that cuts a band from it, unless that may be a sliver.
    pub(super) fn polygons(
        &self,
        bands: &[Option<Band>],
        sources: Range<usize>,
        sorted: &mut Sorted,
    ) {
        let (mut polygons, mut piece) = (PolygonStack::default(), DemandPiece::blank());
        for source in sources {
            let Some(band) = &bands[source] else {
                sorted.left.push(source);
                continue;
            };
            piece.corners.clear();
            let bounds = band.shape.bounds();
            let query = bounds.grown(rounding::position(bounds.magnitude()));
            self.decomposition.each_near(query, |trapezoid| {
                match band.within(self.decomposition, trapezoid) {
                    Shared::Nothing => return,
                    Shared::Band(Band { shape, .. }) => {
                        let bounds = shape.bounds();
                        if shape.area() > self.margin * bounds.size() {
                            let tree = trapezoid.index() as u32;
                            return sorted.members.push(self.member(tree, source, bounds.centre()));
                        }
                    }
                    Shared::Other => {}
                }
                if piece.corners.is_empty() {
                    localise(&self.demand.pieces[source], self.region.frame(), &mut piece);
                }
                self.cut(&piece, trapezoid, &mut polygons, sorted);
            });
        }
    }

    fn cut(
        &self,
        piece: &DemandPiece<f64>,
        trapezoid: TrapezoidId,
        polygons: &mut PolygonStack<f64>,
        sorted: &mut Sorted,
    ) {
        let corners = self.decomposition.part(trapezoid, &piece.corners, polygons);
        if let Some(corners) = corners.filter(|corners| corners.len() > 2) {
            sorted.cuts.push((trapezoid, DemandPiece { corners, density: piece.density }));
        }
    }
}
