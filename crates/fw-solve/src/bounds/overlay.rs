//! A lower bound on the mean from the maps of a few landmarks.
//!
//! For a landmark c, d(Z, p) ≥ d(c, p) - d(c, Z). Give each demand point p to one landmark. With wᵢ
//! the share given to cᵢ and A the mean of the chosen distances, f(Z) ≥ A - Σ wᵢ·d(cᵢ, Z) for every
//! Z. Any assignment is valid. The one that is best for a point in the middle of a box errs by the
//! square of the box's size, away from creases.

use fw_geom::Point;
use fw_geom::decomposition::TrapezoidId;
use fw_spm::cones::Majorant;
use fw_spm::corridors::{CorridorGraph, FoldedField, LANDMARKS, Local, Overlay};
use fw_spm::graph::Ticks;

pub(super) struct Bound<'a> {
    corridors: &'a CorridorGraph<'a>,
    /// Each with its distance at the middle, which is taken off all its distances.
    fields: [(&'a FoldedField, Ticks); LANDMARKS],
    overlay: Overlay,
    local: Local,
}

impl<'a> Bound<'a> {
    /// The bound that is tightest at a point of a trapezoid.
    pub(super) fn new(
        corridors: &'a CorridorGraph<'a>,
        fields: [&'a FoldedField; LANDMARKS],
        trapezoid: TrapezoidId,
        middle: Point,
    ) -> Self {
        let mut local = Local::default();
        let fields =
            fields.map(|folded| (folded, local.distance(corridors, folded, trapezoid, middle)));
        Self { corridors, fields, overlay: Overlay::new(corridors, fields), local }
    }

    /// A concave function below the mean on a trapezoid, tightest at `near`.
    pub(super) fn on(
        &mut self,
        trapezoid: TrapezoidId,
        near: Point,
    ) -> impl Fn(Point) -> f64 + use<> {
        let (majorants, Overlay { mean, shares, .. }) =
            (self.majorants(trapezoid, near), self.overlay);
        move |site| {
            let spent =
                majorants.iter().zip(shares).map(|(majorant, share)| share * majorant.at(site));
            mean - spent.sum::<f64>()
        }
    }

    /// Its gradient at a point of a trapezoid.
    pub(super) fn slope(&mut self, trapezoid: TrapezoidId, point: Point) -> [f64; 2] {
        let slopes = self.majorants(trapezoid, point).map(|majorant| majorant.slope(point));
        let terms = slopes.iter().zip(self.overlay.shares);
        terms.fold([0.0; 2], |[x, y], (slope, share)| [x - share * slope[0], y - share * slope[1]])
    }

    fn majorants(&mut self, trapezoid: TrapezoidId, near: Point) -> [Majorant; LANDMARKS] {
        self.fields.map(|folded| self.local.majorant(self.corridors, folded, trapezoid, near))
    }
}
