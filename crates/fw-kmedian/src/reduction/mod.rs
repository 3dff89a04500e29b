//! The reduction from Planar 3SAT to placing k sites in a polygon with holes (Theorem 11).
//!
//! ```
//! use fw_geom::Region;
//! use fw_kmedian::reduction::{Formula, Options, Reduction};
//! use fw_solve::Problem;
//!
//! let formula = Formula::new(4, [[1, 2, -3], [-1, 3, 4], [-2, -3, -4]])?;
//! let reduction = Reduction::new(&formula, &Options::new())?;
//! let region = Region::new(reduction.polygon())?;
//!
//! for (assignment, satisfies) in [([true, false, true, true], true), ([true; 4], false)] {
//!     let sites = reduction.sites(&assignment)?;
//!     let points: Vec<_> = sites.iter().map(|site| site.to_point()).collect();
//!     let mean = Problem::new(&region).mean(&points)?;
//!     assert_eq!(mean <= reduction.threshold().to_f64(), satisfies);
//!     assert_eq!(reduction.assignment(&sites)?, assignment);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each variable becomes a loop of false, true and nil squares, and each clause one square. Narrow
//! corridors join them. `docs/reduction.md` has the construction and the proof.

mod error;
mod formula;
mod gadgets;
mod homes;
mod incidence;
mod planarity;
mod scale;
mod skeleton;
mod visibility;

use fw_geom::exact::{ExactPoint, Integer, Rational};
use fw_geom::{Point, Polygon};

pub use error::ReductionError;
pub use formula::Formula;
use homes::Homes;
pub use scale::Corridors;
use scale::{Counts, Scale};
use skeleton::Skeleton;
pub use skeleton::{Role, Square};

/// Choices for [`Reduction::new`].
#[derive(Clone, Debug)]
pub struct Options {
    corridors: Corridors,
    max_squares: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { corridors: Corridors::default(), max_squares: 2_000_000 }
    }
}

impl Options {
    /// The widest corridors, and at most two million squares.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the width of the corridors.
    #[must_use]
    pub fn corridors(self, corridors: Corridors) -> Self {
        Self { corridors, ..self }
    }

    /// Refuses a larger polygon, before it fills the memory. A square has about eight vertices.
    /// The limit is never above 2³¹.
    #[must_use]
    pub fn max_squares(self, limit: usize) -> Self {
        Self { max_squares: limit.min(1 << 31), ..self }
    }
}

/// A polygon, a number k and a threshold, such that some k sites have a mean geodesic L1 distance
/// of at most the threshold exactly when a formula is satisfiable.
#[derive(Clone, Debug)]
pub struct Reduction {
    skeleton: Skeleton,
    variables: usize,
    counts: Counts,
    scale: Scale,
}

impl Reduction {
    /// Reduces a formula. With n variables, m clauses and E literals, the polygon has at most
    /// 16(n + m)E + 4E + 6n + m squares. The same formula always gives the same polygon.
    ///
    /// # Errors
    /// If the formula is not planar, or the polygon has more squares than the options allow.
    pub fn new(formula: &Formula, options: &Options) -> Result<Self, ReductionError> {
        let check = |squares: usize| match options.max_squares {
            limit if squares > limit => Err(ReductionError::TooLarge { squares, limit }),
            _ => Ok(()),
        };
        let (variables, clauses) = (formula.variable_count(), formula.clauses().len());
        // No loop is shorter than six squares.
        check(variables.saturating_mul(6).saturating_add(clauses))?;
        let layouts = incidence::layouts(formula)?;
        check(layouts.iter().map(|(part, layout)| gadgets::least_squares(part, layout)).sum())?;
        let mut skeleton = Skeleton::default();
        layouts.iter().for_each(|(part, layout)| skeleton.append(gadgets::build(part, layout)));
        skeleton.settle();
        let (squares, links) = (skeleton.squares.len(), skeleton.links);
        check(squares)?;

        let literals = formula.clauses().map(<[i32]>::len).sum();
        let counts = Counts { squares, sites: (squares - clauses) / 3, literals, links };
        Ok(Self { skeleton, variables, counts, scale: Scale::new(counts, options.corridors) })
    }

    /// The number of sites: one for every three squares of the loops.
    pub fn k(&self) -> usize {
        self.counts.sites
    }

    /// The mean distance that decides the formula.
    pub fn threshold(&self) -> &Rational {
        &self.scale.threshold
    }

    /// The k sites of an assignment, at whole numbers. Their mean is within the threshold exactly
    /// when it satisfies the formula.
    ///
    /// # Errors
    /// Unless there is one value for each variable.
    pub fn sites(&self, assignment: &[bool]) -> Result<Vec<ExactPoint>, ReductionError> {
        formula::check_length(assignment, self.variables)?;
        let chosen = self.squares().iter().filter(|square| {
            vote(square).is_some_and(|(variable, value)| assignment[variable] == value)
        });
        let centres = chosen.map(|square| square.place().map(|line| self.scale.centre(line)));
        Ok(centres.map(|[x, y]| ExactPoint::new(x.into(), y.into())).collect())
    }

    /// The assignment of any k sites. If their mean is within the threshold, it satisfies the
    /// formula.
    ///
    /// A site counts for the square that it is in, or for the nearer end of its corridor. A
    /// variable is true if its true squares have more sites than its false ones.
    ///
    /// # Errors
    /// If there are not k sites, or one is outside the polygon by however little.
    pub fn assignment(&self, sites: &[ExactPoint]) -> Result<Vec<bool>, ReductionError> {
        if sites.len() != self.k() {
            return Err(ReductionError::SiteCount { expected: self.k(), found: sites.len() });
        }
        let (homes, mut leads) = (Homes::new(self.squares(), &self.scale), vec![0; self.variables]);
        for (site, point) in (1..).zip(sites) {
            let home = homes.of(point).ok_or(ReductionError::SiteOutside { site })?;
            if let Some((variable, value)) = vote(home) {
                leads[variable] += if value { 1 } else { -1 };
            }
        }
        Ok(leads.into_iter().map(|lead: i64| lead > 0).collect())
    }

    /// The outer ring, anticlockwise, and then the holes, clockwise. No ring repeats its first
    /// point.
    pub fn rings(&self) -> impl Iterator<Item = impl Iterator<Item = [Integer; 2]>> {
        self.skeleton.rings().map(|ring| ring.into_iter().map(|vertex| self.scale.point(vertex)))
    }

    /// The polygon, if it [fits in doubles](Self::fits_in_doubles).
    pub fn polygon(&self) -> Option<Polygon> {
        if !self.fits_in_doubles() {
            return None;
        }
        let double = |value: Integer| Rational::from(value).to_f64();
        let mut rings =
            self.rings().map(|ring| ring.map(|[x, y]| Point::new(double(x), double(y))));
        let exterior = Polygon::new(rings.next()?);
        Some(rings.fold(exterior, Polygon::with_hole))
    }

    /// Whether no coordinate is above 2⁵³, so that doubles hold them all exactly.
    pub fn fits_in_doubles(&self) -> bool {
        self.extent() <= Integer::from(1 << 53)
    }

    /// The largest coordinate. The least is 0.
    pub fn extent(&self) -> Integer {
        let last = self.squares().iter().flat_map(Square::place).max().unwrap_or(0);
        self.pitch() * Integer::from(last) + self.side()
    }

    /// The number of vertices on all rings.
    pub fn vertex_count(&self) -> usize {
        4 * (self.counts.squares + self.counts.corridors())
    }

    /// The number of holes.
    pub fn hole_count(&self) -> usize {
        self.counts.corridors() + 1 - self.counts.squares
    }

    /// The squares. Those of a loop are consecutive, and in its order.
    pub fn squares(&self) -> &[Square] {
        &self.skeleton.squares
    }

    /// The side of a square.
    pub fn side(&self) -> &Integer {
        &self.scale.side
    }

    /// The distance between the centres of neighbours on a loop.
    pub fn pitch(&self) -> &Integer {
        &self.scale.pitch
    }

    /// The width of a corridor.
    pub fn corridor_width(&self) -> Integer {
        scale::WIDTH.into()
    }
}

/// The variable, from 0, and the value for which a site on this square speaks.
fn vote(square: &Square) -> Option<(usize, bool)> {
    match square.role() {
        Role::True(variable) => Some((variable - 1, true)),
        Role::False(variable) => Some((variable - 1, false)),
        Role::Nil(_) | Role::Clause(_) => None,
    }
}
