//! Demand: where it is, and how much.

use std::sync::Arc;

use super::cells::{Cell, Cells, quadrilateral, twice_area};
use super::error::{DemandError, checked, checked_point};
use super::{DemandPiece, samples};
use crate::convex::{Convex, Corner, directed};
use crate::decomposition::Frame;
use crate::number::{Linear, Sum, dot};
use crate::{Bounds, Point, Region};

/// A sum of even densities on regions, interpolated samples, weighted points and cells.
///
/// ```
/// use fw_geom::{Demand, Point, Polygon, Region};
///
/// let town = Region::new([Polygon::new([(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (0.0, 2.0)])])?;
/// let demand = Demand::new().with_density(&town, 100.0)?.with_point(Point::new(1.0, 1.0), 250.0)?;
/// assert_eq!(demand.total(), 1050.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Demand {
    /// Polygons, each in coordinates from a point near it, which keeps it precise.
    pub(super) pieces: Vec<(Point, DemandPiece<f64>)>,
    /// Each with its weight.
    pub(super) points: Vec<(Point, f64)>,
    pub(super) cells: Cells,
}

impl Demand {
    /// No demand yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Density 1 on a region.
    pub fn even(region: &Region) -> Self {
        Self::new().spread(region, 1.0)
    }

    /// Adds so much demand in all, spread evenly over a region.
    ///
    /// # Errors
    /// Unless the weight is a number from 0 to 1e50.
    pub fn with_weight(self, region: &Region, weight: f64) -> Result<Self, DemandError> {
        Ok(self.spread(region, checked(weight)? / region.area()))
    }

    /// Adds so much demand for each unit of a region's area.
    ///
    /// # Errors
    /// Unless the density is a number from 0 to 1e50.
    pub fn with_density(self, region: &Region, density: f64) -> Result<Self, DemandError> {
        Ok(self.spread(region, checked(density)?))
    }

    /// Adds demand at one point.
    ///
    /// # Errors
    /// Unless the weight is a number from 0 to 1e50, and the point is finite.
    pub fn with_point(mut self, at: Point, weight: f64) -> Result<Self, DemandError> {
        let (at, weight) = (checked_point(at)?, checked(weight)?);
        self.points.extend((weight > 0.0).then_some((at, weight)));
        Ok(self)
    }

    /// Adds a raster, whose `totals` come in rows of so many columns. Each is spread evenly over
    /// the convex hull of its cell's corners.
    ///
    /// `corner` takes a column and a row to the corner that comes before that cell in both. It is
    /// asked once for each corner of a cell with demand, and for no other.
    ///
    /// ```
    /// use fw_geom::{Demand, Point};
    ///
    /// let corner = |column, row| Point::new(100.0 * column as f64, -100.0 * row as f64);
    /// let demand = Demand::new().with_cells(3, &[5.0, 0.0, 2.0, 1.0, 4.0, 0.0], corner)?;
    /// assert_eq!((demand.total(), demand.bounds().min), (12.0, Point::new(0.0, -200.0)));
    /// # Ok::<(), fw_geom::DemandError>(())
    /// ```
    ///
    /// # Errors
    /// Unless each total is a number from 0 to 1e50, and each corner is finite.
    pub fn with_cells(
        mut self,
        columns: usize,
        totals: &[f64],
        mut corner: impl FnMut(usize, usize) -> Point,
    ) -> Result<Self, DemandError> {
        totals.iter().try_for_each(|&total| checked(total).map(drop))?;
        let (mut corners, mut list) = (vec![], vec![]);
        let columns = columns.min(totals.len()).max(1);
        // Where the corners of the last two lines are in the list.
        let (mut earlier, mut later) = (vec![0; columns + 1], vec![0; columns + 1]);
        let mut before: &[f64] = &[];
        for (line, after) in totals.chunks(columns).chain([&[][..]]).enumerate() {
            let has_demand =
                |row: &[f64], column| row.get(column).is_some_and(|&own: &f64| own > 0.0);
            let mut ends_cell = false;
            for (column, position) in later.iter_mut().enumerate() {
                let begins_cell = has_demand(before, column) || has_demand(after, column);
                if std::mem::replace(&mut ends_cell, begins_cell) || begins_cell {
                    *position = corners.len() as u32;
                    corners.push(checked_point(corner(column, line))?);
                }
            }
            for (column, &total) in before.iter().enumerate().filter(|cell| *cell.1 > 0.0) {
                list.extend(self.cell(&corners, [earlier[column], later[column]], total));
            }
            std::mem::swap(&mut earlier, &mut later);
            before = after;
        }
        self.cells.append(Cells { corners: Arc::new(corners), list: Arc::new(list) });
        Ok(self)
    }

    /// The cell between two sides. One that is not strictly convex is added in another form.
    fn cell(&mut self, corners: &[Point], [near, far]: [u32; 2], total: f64) -> Option<Cell> {
        let own = quadrilateral(corners, [near, far]);
        let turns = [0, 1, 2, 3].map(|i| twice_area(own[i], own[(i + 1) % 4], own[(i + 2) % 4]));
        // Far above underflow, so that the density is finite.
        const LEAST: f64 = 1e-200;
        if turns.iter().all(|&turn| turn > LEAST) {
            return Some(Cell { sides: [near, far], total });
        } else if turns.iter().all(|&turn| turn < -LEAST) {
            return Some(Cell { sides: [far, near], total });
        }
        match Convex::hull(own) {
            hull if hull.area() > LEAST => self.pieces.push(cell_piece(hull.corners(), total)),
            _ => self.points.push((Bounds::around(own).centre(), total)),
        }
        None
    }

    /// Adds a density that is linear on the Delaunay triangles of the samples, and 0 outside them.
    ///
    /// # Errors
    /// As [`with_point`](Self::with_point), or if the samples span no triangle or disagree.
    pub fn with_samples(
        mut self,
        samples: impl IntoIterator<Item = (Point, f64)>,
    ) -> Result<Self, DemandError> {
        let samples =
            samples.into_iter().map(|(at, value)| Ok((checked_point(at)?, checked(value)?)));
        let (origin, triangles) = samples::triangles(samples.collect::<Result<_, DemandError>>()?)?;
        self.pieces.extend(triangles.into_iter().map(|triangle| (origin, triangle)));
        Ok(self)
    }

    /// The sum of two demands.
    #[must_use]
    pub fn plus(mut self, mut other: Self) -> Self {
        self.pieces.extend(other.pieces);
        if self.points.is_empty() {
            // Millions are not copied.
            std::mem::swap(&mut self.points, &mut other.points);
        }
        self.points.extend(other.points);
        self.cells.append(other.cells);
        self
    }

    /// How much demand there is.
    pub fn total(&self) -> f64 {
        let masses = self.pieces.iter().map(|(_, piece)| piece.moments().mass);
        let weights = self.points.iter().map(|point| point.1);
        masses
            .chain(weights)
            .chain(self.cells.list.iter().map(|cell| cell.total))
            .collect::<Sum>()
            .total()
    }

    /// The smallest box around it; [`Bounds::EMPTY`] if there is none.
    pub fn bounds(&self) -> Bounds {
        let corners = self.pieces.iter().flat_map(|(origin, piece)| {
            piece.corners.iter().map(|own| Point::new(origin.x + own.at[0], origin.y + own.at[1]))
        });
        let cells = self.cells.list.iter().flat_map(|cell| self.cells.corners(cell));
        Bounds::around(corners.chain(self.points.iter().map(|point| point.0)).chain(cells))
    }

    fn spread(mut self, region: &Region, density: f64) -> Self {
        let (origin, decomposition) = (region.frame().world(Point::default()), region.vertical());
        let piece = |trapezoid| DemandPiece {
            corners: decomposition.polygon(trapezoid),
            density: Linear::level(density),
        };
        let pieces = decomposition.ids().filter(|_| density > 0.0).map(piece);
        self.pieces.extend(pieces.filter(|p| p.corners.len() > 2).map(|piece| (origin, piece)));
        self
    }

    /// The pieces in a region's local coordinates, or else in the user's.
    pub fn pieces(&self, frame: Option<Frame>) -> impl Iterator<Item = DemandPiece<f64>> {
        let moved = move |piece: &(Point, DemandPiece<f64>)| match frame {
            Some(frame) => localised(piece, frame),
            None => piece.1.moved(&piece.0.into(), &1.0),
        };
        let point = move |&(at, weight): &(Point, f64)| {
            DemandPiece::point(frame.map_or(at, |frame| frame.local(at)).into(), weight)
        };
        let cell = move |cell: &Cell| moved(&cell_piece(self.cells.corners(cell), cell.total));
        let (points, cells) = (self.points.iter().map(point), self.cells.list.iter().map(cell));
        self.pieces.iter().map(moved).chain(points).chain(cells)
    }
}

/// A convex polygon with so much demand in all, in coordinates from its first corner.
pub(super) fn cell_piece(corners: impl AsRef<[Point]>, total: f64) -> (Point, DemandPiece<f64>) {
    let (corners, origin) = (corners.as_ref(), corners.as_ref()[0]);
    let twice: f64 = corners.windows(2).map(|pair| twice_area(origin, pair[0], pair[1])).sum();
    let corners: Vec<_> = corners.iter().map(|at| [at.x - origin.x, at.y - origin.y]).collect();
    (
        origin,
        DemandPiece { corners: directed(&corners), density: Linear::level(2.0 * total / twice) },
    )
}

/// A piece in coordinates from a point, taken to a region's local coordinates.
pub(super) fn localised(stated: &(Point, DemandPiece<f64>), frame: Frame) -> DemandPiece<f64> {
    let mut moved = DemandPiece::blank();
    localise(stated, frame, &mut moved);
    moved
}

/// The same, into a piece that keeps its allocation.
pub(super) fn localise(
    (origin, piece): &(Point, DemandPiece<f64>),
    frame: Frame,
    moved: &mut DemandPiece<f64>,
) {
    let shift: [f64; 2] = frame.local(*origin).into();
    let corner = |&Corner { at: [x, y], along }| Corner { at: [shift[0] + x, shift[1] + y], along };
    moved.corners.clear();
    moved.corners.extend(piece.corners.iter().map(corner));
    let Linear { constant, normal } = piece.density;
    moved.density = Linear { constant: constant - dot(&normal, &shift), normal };
    // Far from the region, the shift rounds the corners. A small piece then keeps its mass,
    // so that its demand only moves by that rounding.
    let world = |[x, y]: [f64; 2]| Point::new(origin.x + x, origin.y + y);
    if !piece.corners.iter().all(|corner| frame.is_exact_at(world(corner.at))) {
        let factor = piece.moments().mass / moved.moments().mass;
        if (0.5..=2.0).contains(&factor) {
            let Linear { constant, normal } = moved.density;
            let normal = normal.map(|slope| slope * factor);
            moved.density = Linear { constant: constant * factor, normal };
        }
    }
}
