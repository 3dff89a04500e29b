//! How the length of a straight step is measured.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::fmt;

use crate::exact::Rational;
use crate::norm::Norm;
use crate::predicates::turn;
use crate::{MAX_COORDINATE, MIN_COORDINATE, Point};

/// The most travel directions. Work grows with their square.
const MAX_DIRECTIONS: usize = 1024;
/// Directions nearer than this many degrees are too close to tell apart.
const MIN_ANGLE: f64 = 1e-3;

/// L1, travel along fixed directions, any polygonal norm, or Euclidean length.
///
/// ```
/// use fw_geom::{Metric, Point};
///
/// let (a, b) = (Point::new(0.0, 0.0), Point::new(3.0, 4.0));
/// assert_eq!(Metric::l1().distance(a, b), 7.0);
/// assert_eq!(Metric::euclidean().distance(a, b), 5.0);
/// // Three steps diagonally, then one north.
/// let king = Metric::directions([0.0, 45.0, 90.0, 135.0])?;
/// assert!((king.distance(a, b) - (18f64.sqrt() + 1.0)).abs() < 1e-14);
/// # Ok::<(), fw_geom::MetricError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Metric(Kind);

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    /// Half of the ball's corners, as [`Norm::new`] takes them.
    Ball(Vec<Point>),
    /// In order, from -90 up to 90.
    Directions(Vec<f64>),
    /// With the gap of a geodesic mean.
    Euclidean(f64),
}

/// Directions or a ball that give no metric.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields mean")]
pub enum MetricError {
    /// Fewer than two directions, or corners that span no area.
    #[error("travel needs at least two directions")]
    TooFew,
    /// More directions than the solvers take.
    #[error("there are {directions} directions; the limit is {limit}")]
    #[non_exhaustive]
    TooMany { directions: usize, limit: usize },
    /// All directions are parallel, or two are nearly so.
    #[error("the directions {first}° and {second}° are parallel, or too nearly so")]
    #[non_exhaustive]
    Parallel { first: f64, second: f64 },
    /// An angle or a coordinate is not finite, or is out of range.
    #[error("the number {value} cannot be used in a metric")]
    #[non_exhaustive]
    OutOfRange { value: f64 },
    /// The ball lacks the opposite of a corner.
    #[error("the unit ball is not symmetric: it has the corner {corner} but not its opposite")]
    #[non_exhaustive]
    Asymmetric { corner: Point },
    /// A corner lies inside the hull of the others.
    #[error("the unit ball is not convex at {corner}")]
    #[non_exhaustive]
    NotConvex { corner: Point },
}

impl Metric {
    /// The gap of geodesic Euclidean answers, unless another is set.
    pub const EUCLIDEAN_GAP: f64 = 1e-3;

    /// |Δx| + |Δy|.
    pub fn l1() -> Self {
        Self(Kind::Ball(vec![Point::new(0.0, -1.0), Point::new(1.0, 0.0)]))
    }

    /// Euclidean length. Around obstacles, a mean is an upper bound within
    /// [`EUCLIDEAN_GAP`](Self::EUCLIDEAN_GAP).
    pub fn euclidean() -> Self {
        Self(Kind::Euclidean(Self::EUCLIDEAN_GAP))
    }

    /// As [`euclidean`](Self::euclidean), with another gap. Below 2.4e-6 it gets no finer.
    ///
    /// # Errors
    /// Unless the gap is from 0 up to 1.
    pub fn euclidean_within(gap: f64) -> Result<Self, MetricError> {
        let metric = (0.0..1.0).contains(&gap).then_some(Self(Kind::Euclidean(gap)));
        metric.ok_or(MetricError::OutOfRange { value: gap })
    }

    /// Travel at unit speed, both ways, along these angles in degrees from the x axis.
    ///
    /// # Errors
    /// Unless at least two differ; if two differ by less than 0.001°; or with over 1,024.
    pub fn directions(degrees: impl IntoIterator<Item = f64>) -> Result<Self, MetricError> {
        let mut angles = vec![];
        for value in degrees {
            let angle = value.rem_euclid(180.0);
            if !angle.is_finite() {
                return Err(MetricError::OutOfRange { value });
            }
            angles.push((if angle >= 90.0 { angle - 180.0 } else { angle }, value));
        }
        angles.sort_by(|a, b| a.0.total_cmp(&b.0));
        let [(least, first), .., (most, second)] = angles[..] else {
            return Err(MetricError::TooFew);
        };
        // 10.1 and 190.1 differ only by rounding.
        angles.dedup_by(|next, kept| next.0 - kept.0 < 1e-12);
        if angles.len() < 2 || least + 180.0 - most < MIN_ANGLE {
            return Err(MetricError::Parallel { first, second });
        } else if let Some(pair) = angles.windows(2).find(|pair| pair[1].0 - pair[0].0 < MIN_ANGLE)
        {
            return Err(MetricError::Parallel { first: pair[0].1, second: pair[1].1 });
        }
        let angles: Vec<f64> = angles.into_iter().map(|angle| angle.0).collect();
        check_count(angles.len())?;
        Ok(Self::along(angles))
    }

    /// The norm whose unit ball is the convex polygon with these corners, in any order.
    ///
    /// Exact mode takes each coordinate as its shortest decimal.
    ///
    /// # Errors
    /// Unless the polygon has area, is convex, and is symmetric about the origin.
    pub fn unit_ball(
        corners: impl IntoIterator<Item = impl Into<Point>>,
    ) -> Result<Self, MetricError> {
        let mut corners: Vec<Point> = corners.into_iter().map(Into::into).collect();
        let in_range = |v: &f64| *v == 0.0 || (MIN_COORDINATE..=MAX_COORDINATE).contains(&v.abs());
        if let Some(value) = corners.iter().flat_map(|p| [p.x, p.y]).find(|v| !in_range(v)) {
            return Err(MetricError::OutOfRange { value });
        }
        corners.sort_by(Point::lexicographic);
        corners.dedup();
        let (origin, opposite) = (Point::default(), |p: Point| Point::new(-p.x, -p.y));
        let lacks = |p: Point| corners.binary_search_by(|other| other.lexicographic(&p)).is_err();
        if let Some(&corner) = corners.iter().find(|&&corner| lacks(opposite(corner))) {
            return Err(MetricError::Asymmetric { corner });
        } else if !lacks(origin) {
            return Err(MetricError::NotConvex { corner: origin });
        }
        corners.retain(|p| p.x > 0.0 || (p.x == 0.0 && p.y < 0.0));
        corners.sort_by(|&a, &b| turn(origin, b, a));
        let (Some(&first), Some(&last)) = (corners.first(), corners.last()) else {
            return Err(MetricError::TooFew);
        };
        if turn(origin, first, last).is_eq() {
            return Err(MetricError::TooFew);
        }
        let chain: Vec<Point> =
            [opposite(last)].into_iter().chain(corners).chain([opposite(first)]).collect();
        let mut half = vec![];
        for three in chain.windows(3) {
            let bend = turn(three[0], three[1], three[2]);
            if bend.is_lt() || turn(origin, three[1], three[2]).is_eq() {
                return Err(MetricError::NotConvex { corner: three[1] });
            }
            half.extend(bend.is_gt().then_some(three[1]));
        }
        check_count(half.len())?;
        Ok(Self(Kind::Ball(half)))
    }

    /// The length of the straight step between two points.
    pub fn distance(&self, from: Point, to: Point) -> f64 {
        let step = [to.x - from.x, to.y - from.y];
        if self.is_euclidean() { step[0].hypot(step[1]) } else { self.norm().0.length(&step) }
    }

    /// Whether it is Euclidean length.
    pub fn is_euclidean(&self) -> bool {
        self.euclidean_gap().is_some()
    }

    /// For Euclidean length, the gap of a mean around obstacles.
    pub fn euclidean_gap(&self) -> Option<f64> {
        if let Kind::Euclidean(gap) = self.0 { Some(gap) } else { None }
    }

    /// A polygonal norm, and a factor that takes it below the metric. It is never below it itself.
    ///
    /// In place of Euclidean length, it takes half of the gap.
    pub fn norm(&self) -> (Norm<f64>, f64) {
        let of =
            |half: Vec<Point>| Norm::new(&half.into_iter().map(Into::into).collect::<Vec<_>>());
        match &self.0 {
            Kind::Ball(half) => (of(half.clone()), 1.0),
            Kind::Directions(angles) => (of(angles.iter().copied().map(step).collect()), 1.0),
            Kind::Euclidean(gap) => {
                let angles = even_angles(*gap);
                // The ball is inscribed in the circle, and is furthest from it between two corners.
                let shrink = (FRAC_PI_2 / angles.len() as f64).cos() * (1.0 - 1e-15);
                (of(angles.into_iter().map(step).collect()), shrink)
            }
        }
    }

    /// The metric of [`norm`](Self::norm): itself, or the directions that stand in for Euclidean length.
    #[must_use]
    pub fn polygonal(&self) -> Self {
        self.euclidean_gap().map_or_else(|| self.clone(), |gap| Self::along(even_angles(gap)))
    }

    /// From distinct angles in order, from -90 up to 90.
    fn along(angles: Vec<f64>) -> Self {
        if angles == [-90.0, 0.0] { Self::l1() } else { Self(Kind::Directions(angles)) }
    }

    /// The norm in fractions, if its ball has rational corners.
    pub fn exact_norm(&self) -> Option<Norm<Rational>> {
        let Kind::Ball(half) = &self.0 else { return None };
        let corner = |p: &Point| Some([Rational::from_decimal(p.x)?, Rational::from_decimal(p.y)?]);
        let mut half: Vec<[Rational; 2]> = half.iter().map(corner).collect::<Option<_>>()?;
        // As a decimal, a corner can be flat, or just not convex.
        while let Some(flat) = (0..half.len()).find(|&i| !bends(&half, i)) {
            half.remove(flat);
        }
        (half.len() > 1).then(|| Norm::new(&half))
    }
}

/// The fewest evenly spaced directions, both axes among them, that lengthen no step by half the gap.
fn even_angles(gap: f64) -> Vec<f64> {
    let needed = FRAC_PI_2 / (1.0 - gap / 2.0).acos();
    let count = 2.0 * (needed / 2.0).ceil().clamp(1.0, MAX_DIRECTIONS as f64 / 2.0);
    (0..count as u32).map(|i| 180.0 * f64::from(i) / count - 90.0).collect()
}

/// Whether the ball turns left at one of the corners in its half.
fn bends(half: &[[Rational; 2]], index: usize) -> bool {
    let count = half.len();
    let [a, b, c] = [2 * count - 1, 0, 1]
        .map(|step| (index + step) % (2 * count))
        .map(|i| half[i % count].clone().map(|value| if i < count { value } else { -value }));
    (&b[0] - &a[0]) * (&c[1] - &a[1]) > (&b[1] - &a[1]) * (&c[0] - &a[0])
}

fn check_count(directions: usize) -> Result<(), MetricError> {
    match directions {
        ..=MAX_DIRECTIONS => Ok(()),
        _ => Err(MetricError::TooMany { directions, limit: MAX_DIRECTIONS }),
    }
}

/// The unit step at an angle from -90 up to 90, with the axes and diagonals exact.
fn step(degrees: f64) -> Point {
    let (y, x) = match degrees.abs() {
        45.0 => (FRAC_1_SQRT_2, FRAC_1_SQRT_2),
        angle @ ..45.0 => angle.to_radians().sin_cos(),
        angle => ((90.0 - angle).to_radians().cos(), (90.0 - angle).to_radians().sin()),
    };
    Point::new(x, y.copysign(degrees))
}

impl Default for Metric {
    fn default() -> Self {
        Self::l1()
    }
}

/// An adjective for "distance": `L1`, `Euclidean` or, for example, `3-direction`.
impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            _ if *self == Self::l1() => f.write_str("L1"),
            Kind::Euclidean(_) => f.write_str("Euclidean"),
            Kind::Ball(half) => write!(f, "{}-direction", half.len()),
            Kind::Directions(angles) => write!(f, "{}-direction", angles.len()),
        }
    }
}
