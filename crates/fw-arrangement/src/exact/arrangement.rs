//! The overlay's faces, refined into cells on which the mean is one cubic.

use fw_geom::decomposition::TrapezoidId;
use fw_geom::exact::{Affine, ExactConvex, ExactPoint, ExactRegion, Rational};
use fw_spm::graph::DoorGraph;
use fw_spm::{DoorSearch, PathFinder};
use rayon::prelude::*;

use super::cells::{CellBuilder, CubicPatch};
use super::cubic::ExactCubic;
use super::error::{ArrangementError, check_size};
use super::overlay::Overlay;

const MAX_VERTICES: usize = 100;
const MAX_FACES: usize = 50_000;

/// Convex cells that partition a region, on each of which the mean geodesic distance is a cubic.
///
/// ```
/// use fw_arrangement::Arrangement;
/// use fw_geom::Polygon;
/// use fw_geom::exact::{ExactPoint, ExactRegion};
///
/// let yard = Polygon::new([(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)])
///     .with_hole([(3.0, 4.0), (7.0, 3.0), (6.0, 7.0)]);
/// let region = ExactRegion::new([yard])?;
/// let arrangement = Arrangement::new(&region)?;
///
/// let cell = arrangement.cell_at(&ExactPoint::new("4.6".parse()?, "6.7".parse()?)).unwrap();
/// assert_eq!(cell.cubic().coefficient(2, 1).to_string(), "-2/925");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Arrangement<'a> {
    overlay: Overlay<'a>,
    /// Each with its face, in the order of the faces.
    patches: Vec<(usize, CubicPatch)>,
}

/// A convex polygon on which the mean is one cubic.
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    region: &'a ExactRegion,
    face: usize,
    patch: &'a CubicPatch,
}

impl<'a> Arrangement<'a> {
    /// The arrangement of a connected region, built on the current rayon pool.
    ///
    /// # Errors
    /// If the region has separate parts, more than 100 vertices or more than 50,000 faces.
    pub fn new(region: &'a ExactRegion) -> Result<Self, ArrangementError> {
        Self::with_finder(region, &DoorSearch::default())
    }

    /// As [`new`](Self::new), with distances from another algorithm.
    ///
    /// # Errors
    /// As `new`, or if the finder leaves a bend out.
    pub fn with_finder(
        region: &'a ExactRegion,
        finder: &impl PathFinder,
    ) -> Result<Self, ArrangementError> {
        Self::until(region, finder, &|| false)
    }

    /// As [`with_finder`](Self::with_finder), but cells are missing once `stop` has said so.
    ///
    /// # Errors
    /// As `with_finder`.
    pub fn until(
        region: &'a ExactRegion,
        finder: &impl PathFinder,
        stop: &(impl Fn() -> bool + Sync),
    ) -> Result<Self, ArrangementError> {
        check_size("vertices", region.grid().vertex_count(), MAX_VERTICES)?;
        let overlay = Overlay::with_finder(region, finder)?;
        check_size("faces", overlay.faces().len(), MAX_FACES)?;
        let graph = DoorGraph::new(region.grid()).and_then(DoorGraph::on_grid)?;
        let cells = |(position, faces): (usize, &Vec<usize>)| {
            let (id, mut patches) = (TrapezoidId::new(position), vec![]);
            let whole = ExactConvex::new(graph.decomposition().exact_corners(id));
            let mut builder = CellBuilder::new(region, &graph, finder, id, whole);
            for &face in faces {
                for part in &overlay.faces()[face].parts {
                    let cells = builder.cover(part.clone(), stop)?;
                    patches.extend(cells.into_iter().map(|patch| (face, patch)));
                }
            }
            Ok(patches)
        };
        let in_trapezoids = overlay.by_trapezoid.par_iter().enumerate().with_max_len(1).map(cells);
        let in_trapezoids: Vec<Vec<_>> = in_trapezoids.collect::<Result<_, ArrangementError>>()?;
        let mut patches: Vec<_> = in_trapezoids.into_iter().flatten().collect();
        patches.sort_by_key(|patch| patch.0);
        Ok(Self { overlay, patches })
    }

    /// The overlay that the cells refine.
    pub fn overlay(&self) -> &Overlay<'a> {
        &self.overlay
    }

    /// Every cell, face by face. Neighbours may have the same cubic.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        self.patches.iter().map(|patch| self.cell(patch))
    }

    /// A cell that holds the point, unless that is outside. On a pinch it is on the better side.
    pub fn cell_at(&self, point: &ExactPoint) -> Option<Cell<'_>> {
        let point = self.overlay.region.to_grid(point);
        let in_face = |face| {
            let first = self.patches.partition_point(|patch| patch.0 < face);
            self.patches[first..].iter().take_while(move |patch| patch.0 == face)
        };
        let holding = self
            .overlay
            .faces_at(&point)
            .into_iter()
            .flat_map(in_face)
            .filter(|p| p.1.polygon.contains(&point));
        holding.min_by_key(|patch| patch.1.cubic.value(&point)).map(|patch| self.cell(patch))
    }

    fn cell<'s>(&'s self, (face, patch): &'s (usize, CubicPatch)) -> Cell<'s> {
        Cell { region: self.overlay.region, face: *face, patch }
    }

    /// The cells in the coordinates of the region's grid.
    pub fn into_patches(self) -> Vec<CubicPatch> {
        self.patches.into_iter().map(|patch| patch.1).collect()
    }
}

impl Cell<'_> {
    /// The index of its face in the overlay.
    pub fn face(&self) -> usize {
        self.face
    }

    /// The corners, anticlockwise.
    pub fn corners(&self) -> Vec<ExactPoint> {
        self.patch.polygon.corners().iter().map(|corner| self.region.to_world(corner)).collect()
    }

    /// The mean distance from a site in the closed cell.
    pub fn cubic(&self) -> ExactCubic {
        let (start, step) =
            (self.region.to_grid(&ExactPoint::default()), Rational::from(1) / self.region.unit());
        let x = Affine { constant: start.x, normal: [step.clone(), 0.into()] };
        let y = Affine { constant: start.y, normal: [0.into(), step] };
        self.patch.cubic.of(&x, &y).scaled(self.region.unit())
    }
}
