//! Regions with rational coordinates.

use std::collections::HashSet;

use super::{ExactConvex, ExactPoint, Integer, Rational};
use crate::decomposition::TrapezoidId;
use crate::number::Scalar;
use crate::predicates::turn;
use crate::region::{check_range, normalised};
use crate::{Bounds, Point, Polygon, Region, RegionError, RingId};

/// A valid region whose coordinates are fractions, usually the decimals of a file.
///
/// It is shifted and scaled until its coordinates are whole numbers below 2⁵³. Doubles hold those
/// exactly, so the exact predicates decide its topology.
#[derive(Clone, Debug)]
pub struct ExactRegion {
    grid: Region,
    origin: ExactPoint,
    unit: Rational,
}

impl ExactRegion {
    /// The union of the polygons, with each coordinate taken as its shortest decimal: 0.1 is 1/10.
    ///
    /// # Errors
    /// As [`Region::union`]; or if the coordinates have more than about 15 digits between the
    /// region's extent and their last decimal place; or if edges of two polygons cross off that
    /// grid.
    pub fn new(polygons: impl IntoIterator<Item = Polygon>) -> Result<Self, RegionError> {
        Self::with_values(polygons, Rational::from_decimal)
    }

    /// As [`new`](Self::new), with `value` saying which fraction each double stands for, if just
    /// one.
    ///
    /// # Errors
    /// As `new`, or if `value` gives `None`.
    pub fn with_values(
        polygons: impl IntoIterator<Item = Polygon>,
        value: impl Fn(f64) -> Option<Rational>,
    ) -> Result<Self, RegionError> {
        let polygons: Vec<Polygon> = polygons.into_iter().collect();
        let mut points = vec![];
        for (polygon, rings) in polygons.iter().enumerate() {
            for (ring, corners) in rings.rings().enumerate() {
                check_range(corners, RingId { polygon, ring })?;
                for &at in corners {
                    let (x, y) =
                        value(at.x).zip(value(at.y)).ok_or(RegionError::TooPrecise { at })?;
                    points.push(ExactPoint::new(x, y));
                }
            }
        }
        let least = |axis: fn(&ExactPoint) -> &Rational| {
            points.iter().map(axis).min().cloned().unwrap_or_default()
        };
        let origin = ExactPoint::new(least(|p| &p.x), least(|p| &p.y));
        let unit = common_unit(points.iter().flat_map(|p| [&p.x - &origin.x, &p.y - &origin.y]));
        let whole = |value: Rational| {
            (value / &unit).floor().to_i128().filter(|&n| n <= 1 << 53).map(|n| n as f64)
        };
        let on_grid =
            |p: &ExactPoint| Some(Point::new(whole(&p.x - &origin.x)?, whole(&p.y - &origin.y)?));
        let Some(steps) = points.iter().map(on_grid).collect::<Option<Vec<Point>>>() else {
            let finest = points.iter().max_by_key(|p| p.x.parts().1.max(p.y.parts().1));
            return Err(RegionError::TooPrecise { at: finest.unwrap_or(&origin).to_point() });
        };
        let mut steps = steps.into_iter();
        let polygons: Vec<Polygon> =
            polygons.iter().map(|part| part.map(|p| steps.next().unwrap_or(p))).collect();
        let world = |p: Point| {
            ExactPoint::new(
                &origin.x + &unit * Rational::of(p.x),
                &origin.y + &unit * Rational::of(p.y),
            )
        };
        let grid = exact_union(polygons).map_err(|error| error.moved(|p| world(p).to_point()))?;
        Ok(Self { grid, origin, unit })
    }

    /// Whether the point is in the region or on its boundary.
    pub fn contains(&self, point: &ExactPoint) -> bool {
        !self.trapezoids_at(&self.to_grid(point)).is_empty()
    }

    /// The area.
    pub fn area(&self) -> Rational {
        self.grid_area() * &self.unit * &self.unit
    }

    /// The separate parts in the nearest doubles, which need not be valid.
    pub fn polygons(&self) -> Vec<Polygon> {
        self.grid.polygons().iter().map(|part| part.map(|p| self.rounded(p))).collect()
    }

    /// The region in whole numbers. Its local coordinates are the same.
    pub fn grid(&self) -> &Region {
        &self.grid
    }

    /// The area of the [grid](Self::grid).
    pub fn grid_area(&self) -> Rational {
        let outline = self.grid.vertical().outline();
        let edges = outline.edges().map(|edge| outline.edge(edge).map(ExactPoint::of));
        edges.map(|[a, b]| a.x * b.y - a.y * b.x).sum::<Rational>() / Rational::from(2)
    }

    /// The length of one step of the grid.
    pub fn unit(&self) -> &Rational {
        &self.unit
    }

    /// From the user's coordinates to the grid's.
    pub fn to_grid(&self, point: &ExactPoint) -> ExactPoint {
        ExactPoint::new(
            (&point.x - &self.origin.x) / &self.unit,
            (&point.y - &self.origin.y) / &self.unit,
        )
    }

    /// From the grid's coordinates to the user's.
    pub fn to_world(&self, point: &ExactPoint) -> ExactPoint {
        ExactPoint::new(
            &point.x * &self.unit + &self.origin.x,
            &point.y * &self.unit + &self.origin.y,
        )
    }

    /// The user's nearest doubles for a point in grid coordinates.
    pub fn rounded(&self, point: Point) -> Point {
        self.to_world(&ExactPoint::of(point)).to_point()
    }

    /// The trapezoids that hold a point in grid coordinates, in order.
    pub fn trapezoids_at(&self, point: &ExactPoint) -> Vec<TrapezoidId> {
        let decomposition = self.grid.vertical();
        let mut near = decomposition
            .trapezoids_near(Bounds::at(point.to_point()).grown(self.grid.tolerance()));
        near.retain(|&trapezoid| {
            ExactConvex::new(decomposition.exact_corners(trapezoid)).contains(point)
        });
        near
    }
}

/// The largest length of which all are whole multiples.
fn common_unit(lengths: impl Iterator<Item = Rational>) -> Rational {
    let (divisor, multiple) =
        lengths.fold((Integer::default(), Integer::from(1)), |(divisor, multiple), length| {
            let (p, q) = length.parts();
            (divisor.gcd(&p), &multiple / multiple.gcd(&q) * q)
        });
    Rational::ratio(divisor.max(1.into()), multiple)
}

/// The union, if each of its vertices is an input's or lies exactly where two edges cross.
fn exact_union(polygons: Vec<Polygon>) -> Result<Region, RegionError> {
    let rings = || polygons.iter().flat_map(Polygon::rings);
    let region = Region::merged(normalised(polygons.clone())?, false)?;
    let key = |p: &Point| (p.x.to_bits(), p.y.to_bits());
    let given: HashSet<_> = rings().flatten().map(key).collect();
    for &at in region.vertical().outline().points().iter().filter(|p| !given.contains(&key(p))) {
        let edges = rings().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let mut through = edges
            .filter(|&(&a, &b)| Bounds::around([a, b]).clamp(at) == at && turn(a, b, at).is_eq());
        let is_crossing =
            through.next().is_some_and(|(&a, &b)| through.any(|(&c, _)| turn(a, b, c).is_ne()));
        if !is_crossing || at.x.fract() != 0.0 || at.y.fract() != 0.0 {
            return Err(RegionError::InexactUnion { at });
        }
    }
    Ok(region)
}
