//! A solver's problem, together with the inputs that it borrows.

use std::sync::Arc;

use fw_geom::exact::ExactRegion;
use fw_geom::{Polygon, Region};
use fw_io::{Input, PlaneLayers};
use fw_solve::solid::{Solid, SolidProblem};
use fw_solve::{Distance, ExactProblem, Problem};
use self_cell::self_cell;

use crate::request::Settings;
use crate::text::{count, rounded};

pub(crate) enum Stated {
    Plane(InPlane),
    Exact(Exactly),
    Solid(InSolid),
}

/// The layers, and what is kept of the region if islets are left out.
pub(crate) struct Kept {
    pub(crate) layers: Arc<PlaneLayers>,
    pub(crate) parts: Option<Region>,
}

impl Kept {
    pub(crate) fn region(&self) -> &Region {
        self.parts.as_ref().unwrap_or(self.layers.region.region())
    }
}

type PlaneProblem<'a> = Problem<'a>;
type FractionProblem<'a> = ExactProblem<'a>;
type SpaceProblem<'a> = SolidProblem<'a>;

self_cell! {
    pub(crate) struct InPlane {
        owner: Kept,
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
    pub(crate) fn in_plane(kept: Kept, distance: Distance, settings: &Settings) -> Self {
        Self::Plane(InPlane::new(kept, |kept| {
            let (mut problem, layers) = (Problem::new(kept.region()), &*kept.layers);
            if !layers.lines.is_empty() {
                problem = problem.feasible_lines(&layers.lines);
            }
            let candidates = layers.candidates.iter().map(|own| &own.points[..]);
            let problem = candidates.fold(problem, Problem::candidates);
            let problem = problem.distance(distance).metric(settings.metric.clone());
            let problem = settings.map.iter().map(|own| own.0.clone()).fold(problem, Problem::map);
            let problem = layers.demand.iter().fold(problem, Problem::demand);
            layers.feasible.iter().map(Input::region).fold(problem, Problem::feasible)
        }))
    }

    pub(crate) fn exactly(
        layers: PlaneLayers<ExactRegion>,
        distance: Distance,
        settings: &Settings,
    ) -> Self {
        Self::Exact(Exactly::new(layers, |layers| {
            let problem = ExactProblem::new(layers.region.region());
            let problem = problem.distance(distance).metric(settings.metric.clone());
            let problem = layers.demand.iter().fold(problem, ExactProblem::demand);
            layers.feasible.iter().map(Input::region).fold(problem, ExactProblem::feasible)
        }))
    }

    pub(crate) fn in_solid(solid: Solid, distance: Distance) -> Self {
        Self::Solid(InSolid::new(solid, |own| SolidProblem::new(own).distance(distance)))
    }

    /// Whether the demand is the area or volume itself.
    pub(crate) fn is_even(&self) -> bool {
        match self {
            Self::Plane(own) => own.borrow_owner().layers.demand.is_none(),
            Self::Exact(own) => own.borrow_owner().demand.is_none(),
            Self::Solid(_) => true,
        }
    }

    /// The region in the plane, and its area. A solid has no polygons, and gives its volume.
    pub(crate) fn outline(&self) -> (Vec<Polygon>, f64) {
        match self {
            Self::Plane(own) => {
                let region = own.borrow_owner().region();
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
    let is_large = suffix == " m" && area >= 1e6;
    let (area, suffix) = if is_large { (area / 1e6, " km") } else { (area, suffix) };
    let summary = format!(
        "{}, {}, {}, area {}{suffix}{}",
        count(polygons.iter().flat_map(Polygon::rings).map(<[_]>::len).sum(), "vertex", "vertices"),
        count(polygons.iter().map(|part| part.holes().len()).sum(), "hole", "holes"),
        count(polygons.len(), "part", "parts"),
        rounded(area, if suffix.is_empty() { 7 } else { 5 }),
        if suffix.is_empty() { "" } else { "²" },
    );
    ("region", summary)
}
