//! A solid of boxes, with the mean and the gradient of its sites.

use std::array::from_fn;

use fw_geom::number::Sum;
use fw_geom::solid::Solid;
use fw_geom::solid::pieces::{Block, PieceKind};
use petgraph::unionfind::UnionFind;

use super::field::{Field, Site};
use super::grid::Grid;
use crate::solid::{SolidSolveError, centroid, l1_distance, minus, plus, resized};

/// The most choices of sides that one mean tries.
const MAX_CHOICES: usize = 256;

/// Slopes that differ by less than this make no crease.
const LEVEL: f64 = 1e-10;

/// A connected solid on its grid, in local coordinates.
#[derive(Debug)]
pub(crate) struct Building {
    pub(super) grid: Grid,
    pub(super) origin: [f64; 3],
    tolerance: f64,
    volume: f64,
}

impl Building {
    pub(crate) fn new<const D: usize>(solid: &Solid<D>) -> Result<Self, SolidSolveError> {
        let (corners, origin) = (odd_corners(solid)?, resized(solid.origin()));
        let corners: Vec<[f64; 3]> = corners.into_iter().map(|p| minus(p, origin)).collect();
        let planes: [Vec<f64>; 3] = from_fn(|k| {
            let mut planes: Vec<f64> = corners.iter().map(|corner| corner[k]).collect();
            planes.sort_by(f64::total_cmp);
            planes.dedup();
            planes
        });
        let counts = planes.each_ref().map(Vec::len);
        Grid::size(counts.map(|count| count + 1))?;

        // A cell is filled if an odd number of the corners are nowhere above its least one.
        let index = |[x, y, z]: [usize; 3]| x + counts[0] * (y + counts[1] * z);
        let mut filled = vec![false; Grid::size(counts)?];
        for corner in corners {
            filled[index(from_fn(|k| planes[k].partition_point(|&at| at < corner[k])))] = true;
        }
        for (stride, count) in [1, counts[0], counts[0] * counts[1]].into_iter().zip(counts) {
            for run in filled.chunks_mut(stride * count) {
                (stride..run.len()).for_each(|cell| run[cell] ^= run[cell - stride]);
            }
        }
        let grid = Grid::new(planes, |place| filled[index(place)]);

        let mut joined = UnionFind::new(grid.node_count());
        for &cell in &grid.cells {
            for corner in 1..8 {
                joined.union(grid.node(cell, 0), grid.node(cell, corner));
            }
        }
        let roots = (0..grid.node_count()).filter(|&node| joined.find(node) == node);
        let inside = |node: usize| plus(grid.block(grid.home(node).0).centre(), origin);
        let parts: Vec<_> = roots.map(inside).collect();
        if parts.len() > 1 {
            return Err(SolidSolveError::SeparateParts { parts });
        }
        let volume = grid.cells.iter().map(|&cell| grid.block(cell).volume()).collect::<Sum>();
        Ok(Self { volume: volume.total(), grid, origin, tolerance: solid.tolerance() })
    }

    pub(crate) fn mean(&self, sites: &[[f64; 3]]) -> Result<f64, SolidSolveError> {
        Grid::size(self.grid.planes.each_ref().map(|planes| planes.len() + sites.len()))?;
        let sides: Vec<_> = sites.iter().map(|&site| self.sides(site)).collect::<Result<_, _>>()?;
        let choices = sides.iter().map(Vec::len).fold(1, usize::saturating_mul);
        if choices > MAX_CHOICES {
            let sites = sides.iter().filter(|sides| sides.len() > 1).count();
            return Err(SolidSolveError::TooManyPinches { sites });
        }
        let mean = |mut choice: usize| {
            let mut chosen = vec![];
            for sides in &sides {
                chosen.push(sides[choice % sides.len()][0]);
                choice /= sides.len();
            }
            self.mean_of(&Field::new(&self.grid, &chosen))
        };
        Ok((0..choices).map(mean).fold(f64::INFINITY, f64::min))
    }

    /// The common limit of the gradient from the cells on the site's better side.
    pub(crate) fn gradient(&self, site: [f64; 3]) -> Result<Option<[f64; 3]>, SolidSolveError> {
        let best = self.mean(&[site])?;
        let mut slopes: [Vec<f64>; 3] = Default::default();
        for site in self.sides(site)?.into_iter().flatten() {
            let (field, block) = (Field::new(&self.grid, &[site]), self.grid.block(site.cell));
            if self.mean_of(&field) > best * (1.0 + 1e-12) {
                continue;
            }
            for (k, [down, up]) in field.headings().into_iter().enumerate() {
                slopes[k].extend(
                    (block.min[k] < site.point[k]).then_some(2.0 * down / self.volume - 1.0),
                );
                slopes[k]
                    .extend((site.point[k] < block.max[k]).then_some(1.0 - 2.0 * up / self.volume));
            }
        }
        let agree =
            |slopes: &Vec<f64>| slopes.iter().all(|slope| (slope - slopes[0]).abs() <= LEVEL);
        Ok(slopes.iter().all(agree).then(|| from_fn(|k| slopes[k][0])))
    }

    pub(super) fn mean_of(&self, field: &Field) -> f64 {
        field.integral() / self.volume
    }

    /// The cells nearest to a site, in the groups that faces connect.
    fn sides(&self, site: [f64; 3]) -> Result<Vec<Vec<Site>>, SolidSolveError> {
        let (grid, local) = (&self.grid, minus(site, self.origin));
        let [xs, ys, zs] = from_fn(|k| {
            let (planes, reach) = (&grid.planes[k], 2.0 * self.tolerance);
            let first = planes[1..].partition_point(|&at| at < local[k] - reach);
            first..planes[..planes.len() - 1].partition_point(|&at| at <= local[k] + reach)
        });
        let mut near = vec![];
        for z in zs {
            for y in ys.clone() {
                let cells = xs.clone().map(|x| grid.index([x, y, z]));
                let cells = cells.filter(|&cell| grid.is_filled(cell));
                near.extend(cells.map(|cell| Site { point: grid.block(cell).clamp(local), cell }));
            }
        }
        let away = |site: &&Site| l1_distance(site.point, local);
        let nearest = near.iter().min_by(|a, b| away(a).total_cmp(&away(b)));
        let point = nearest.ok_or(SolidSolveError::Outside { site: site.to_vec() })?.point;
        let mut sides: Vec<Vec<Site>> = vec![];
        for site in near.into_iter().filter(|site| site.point == point) {
            let is_beside = |side: &Vec<Site>| {
                side.iter().any(|other| grid.are_adjacent(site.cell, other.cell))
            };
            let (beside, apart): (Vec<_>, _) = sides.into_iter().partition(is_beside);
            sides = apart;
            sides.push(beside.into_iter().flatten().chain([site]).collect());
        }
        Ok(sides)
    }
}

/// The points with an odd number of filled octants around them. They determine the solid, and leave
/// out every vertex that merely subdivides a face.
fn odd_corners<const D: usize>(solid: &Solid<D>) -> Result<Vec<[f64; 3]>, SolidSolveError> {
    if D != 3 || solid.kind() == PieceKind::Simplex {
        return Err(SolidSolveError::NotRectilinear);
    }
    let mut corners = vec![];
    for piece in solid.pieces() {
        let bounds = Block::<3>::around(piece.corners.iter().map(|&corner| resized(corner)));
        if solid.kind() == PieceKind::Box {
            corners.extend((0..8).map(|corner| bounds.corner(corner)));
        } else if !bounds.sides().contains(&0.0) {
            let at = centroid(&piece.triangle());
            return Err(SolidSolveError::SlantedFace { face: piece.source, at });
        } else if bounds.sides()[2] == 0.0 {
            // The ends of the level faces' edges along x; inner edges come twice and cancel.
            let [a, b, c] = piece.triangle();
            corners.extend([[a, b], [b, c], [c, a]].iter().filter(|[p, q]| p[1] == q[1]).flatten());
        }
    }
    corners.sort_unstable_by_key(|corner| corner.map(f64::to_bits));
    Ok(corners.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|s| s[0]).collect())
}
