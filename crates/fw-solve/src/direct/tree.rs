//! The geodesic median of a region in which no path goes around a hole (Theorems 7 and 8).
//!
//! Distance is then the sum of two tree distances: along x in the vertical decomposition and along
//! y in the horizontal one. Each tree's weighted median is a chord, and the two chords cross at the
//! one optimum. After the two sweeps, all of it is linear.

use std::borrow::Cow;
use std::sync::OnceLock;

use fw_geom::convex::Convex;
use fw_geom::{Point, Region};

use super::chains::Chord;
use crate::driver::Outcome;
use crate::median::Found;
use crate::{Optimum, SolveError};

/// The two median chords, each found when it is first needed.
#[derive(Debug)]
pub(crate) struct Trees<'a> {
    region: Cow<'a, Region>,
    chords: [OnceLock<Chord>; 2],
}

fn swap(p: Point) -> Point {
    Point::new(p.y, p.x)
}

impl<'a> Trees<'a> {
    pub(crate) fn new(region: Cow<'a, Region>) -> Option<Self> {
        region.is_tree().then(|| Self { region, chords: Default::default() })
    }

    pub(super) fn region(&self) -> &Region {
        &self.region
    }

    fn x(&self) -> &Chord {
        self.chords[0].get_or_init(|| Chord::median(self.region.vertical()))
    }

    fn y(&self) -> &Chord {
        self.chords[1].get_or_init(|| Chord::median(self.region.horizontal()))
    }

    /// No two points are further apart than this.
    pub(crate) fn reach(&self) -> f64 {
        2.0 * (self.x().reach + self.y().reach)
    }

    /// The mean of a local point at or beside the optimum, which takes no map.
    pub(crate) fn mean(&self, site: Point) -> Option<f64> {
        let along_x = self.x().mean_at(self.region.vertical(), site)?;
        let mean = along_x + self.y().mean_at(self.region.horizontal(), swap(site))?;
        (self.region.vertical().sides(site, 0.0).len() == 1).then_some(mean)
    }

    /// `measure` gives the mean of any site.
    pub(crate) fn solve(
        &self,
        measure: impl Fn(Point) -> Result<f64, SolveError>,
    ) -> Result<Found, SolveError> {
        let (region, (y, x)) = (&*self.region, rayon::join(|| self.y(), || self.x()));
        let crossing = Point::new(x.at, y.at);
        let place = |local| region.nearest(region.frame().world(local));
        let mut point = place(crossing);
        if region.vertical().sides(crossing, 0.0).is_empty() {
            // In a narrow passage, rounding can part the chords; each chord's own trapezoid then
            // guides.
            let across = Convex::new(region.vertical().trapezoid(x.trapezoid).shape.corners());
            let along = Convex::new(region.horizontal().trapezoid(y.trapezoid).shape.corners());
            let mut least = measure(point)?;
            for other in [across.nearest(crossing), swap(along.nearest(swap(crossing)))].map(place)
            {
                let mean = measure(other)?;
                if mean < least {
                    (least, point) = (mean, other);
                }
            }
        }
        let rounding = region.vertical().rounding(self.reach());
        let outcome = Outcome::proved(x.mean(x.at) + y.mean(y.at) - rounding);
        Ok(Found { point, optima: vec![Optimum::Point(point)], outcome })
    }
}
