//! A solver's problem, together with the inputs that it borrows.

use fw_geom::Polygon;
use fw_geom::exact::ExactRegion;
use fw_io::{Input, PlaneLayers};
use fw_solve::solid::{Solid, SolidProblem};
use fw_solve::{ExactProblem, Problem, SolveError};
use self_cell::self_cell;

use crate::request::Settings;
use crate::text::{count, rounded};

pub(crate) enum Stated {
    Plane(InPlane),
    Exact(Exactly),
    Solid(InSolid),
}

type PlaneProblem<'a> = Problem<'a>;
type FractionProblem<'a> = ExactProblem<'a>;
type SpaceProblem<'a> = SolidProblem<'a>;

self_cell! {
    pub(crate) struct InPlane {
        owner: PlaneLayers,
        #[not_covariant]
        dependent: PlaneProblem,
    }
}

self_cell! {
    pub(crate) struct Exactly {
        owner: PlaneLayers<ExactRegion>,
        #[not_covariant]
        dependent: FractionProblem,
    }
}

self_cell! {
    pub(crate) struct InSolid {
        owner: Solid,
        #[not_covariant]
        dependent: SpaceProblem,
    }
}

impl Stated {
    pub(crate) fn in_plane(layers: PlaneLayers, settings: &Settings) -> Self {
        Self::Plane(InPlane::new(layers, |layers| {
            let problem = Problem::new(layers.region.region());
            let problem = problem.distance(settings.distance).metric(settings.metric.clone());
            let problem = settings.map.iter().map(|own| own.0.clone()).fold(problem, Problem::map);
            let problem = layers.demand.iter().fold(problem, Problem::demand);
            layers.feasible.iter().map(Input::region).fold(problem, Problem::feasible)
        }))
    }

    pub(crate) fn exactly(layers: PlaneLayers<ExactRegion>, settings: &Settings) -> Self {
        Self::Exact(Exactly::new(layers, |layers| {
            let problem = ExactProblem::new(layers.region.region());
            let problem = problem.distance(settings.distance).metric(settings.metric.clone());
            let problem = layers.demand.iter().fold(problem, ExactProblem::demand);
            layers.feasible.iter().map(Input::region).fold(problem, ExactProblem::feasible)
        }))
    }

    pub(crate) fn in_solid(solid: Solid, settings: &Settings) -> Self {
        Self::Solid(InSolid::new(solid, |own| SolidProblem::new(own).distance(settings.distance)))
    }

    /// The share of the demand that no path reaches. This lays the problem out, if it is not yet.
    pub(crate) fn demand_left_out(&self) -> Result<f64, SolveError> {
        match self {
            Self::Plane(own) => own.with_dependent(|_, problem| problem.demand_left_out()),
            Self::Exact(own) => own.with_dependent(|_, problem| problem.demand_left_out()),
            Self::Solid(_) => Ok(0.0),
        }
    }

    /// The region in the plane, and its area. A solid has no polygons, and gives its volume.
    pub(crate) fn outline(&self) -> (Vec<Polygon>, f64) {
        match self {
            Self::Plane(own) => {
                let region = own.borrow_owner().region.region();
                (region.polygons().into(), region.area())
            }
            Self::Exact(own) => {
                let region = own.borrow_owner().region.region();
                (region.polygons(), region.area().to_f64())
            }
            Self::Solid(own) => (vec![], own.borrow_owner().volume()),
        }
    }

    /// The first line of a report for a person. `suffix` follows a length.
    pub(crate) fn summary(&self, suffix: &str) -> (&'static str, String) {
        match (self, self.outline()) {
            (Self::Solid(_), (_, volume)) => ("solid", format!("volume {}", rounded(volume, 7))),
            (_, (polygons, area)) => summary(&polygons, area, suffix),
        }
    }
}

pub(crate) fn summary(polygons: &[Polygon], area: f64, suffix: &str) -> (&'static str, String) {
    let summary = format!(
        "{}, {}, {}, area {}{suffix}{}",
        count(polygons.iter().flat_map(Polygon::rings).map(<[_]>::len).sum(), "vertex", "vertices"),
        count(polygons.iter().map(|part| part.holes().len()).sum(), "hole", "holes"),
        count(polygons.len(), "part", "parts"),
        rounded(area, 7),
        if suffix.is_empty() { "" } else { "²" },
    );
    ("region", summary)
}
