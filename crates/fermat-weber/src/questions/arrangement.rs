//! The exact overlay of watersheds, and the cells on which the mean is one cubic.

use std::fmt;

use fw_arrangement::Arrangement;
use fw_geom::Metric;
use fw_geom::exact::ExactRegion;
use fw_io::PlaneLayers;
use fw_solve::Distance;
use self_cell::self_cell;
use serde::{Serialize, Serializer};

use crate::coordinates::Coordinates;
use crate::error::Error;
use crate::problem::only_in_plane;
use crate::reading::Reading;
use crate::request::{OwnMap, Request, first_given};
use crate::stated::summary;
use crate::text;
use crate::warning::{Warned, Warning};

/// The size of a region's arrangement.
pub struct ArrangementReport {
    built: Built,
    counts: Counts,
    warnings: Vec<Warning>,
}

self_cell! {
    struct Built {
        owner: PlaneLayers<ExactRegion>,
        #[not_covariant]
        dependent: Arrangement,
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Counts {
    segments: usize,
    vertices: usize,
    edges: usize,
    faces: usize,
    cells: usize,
}

impl Request {
    /// Reads the region exactly, and builds its arrangement. That is for small regions.
    ///
    /// # Errors
    /// If the region is invalid, too large or in degrees, or the request states more than even
    /// demand under geodesic L1 distance.
    pub fn arrangement(mut self) -> Result<ArrangementReport, Error> {
        if self.settings.repair || self.settings.largest_part {
            let refusal =
                "the arrangement is exact, so it takes neither --repair nor --largest-part";
            return Err(Error::options(refusal));
        }
        let flags = [
            ("--metric", self.settings.metric != Metric::l1()),
            ("--distance", self.settings.distance(false) != Distance::Geodesic),
            (OwnMap::NAME, self.settings.map.is_some()),
        ];
        if let Some(flag) = first_given(self.layer_flags().chain(flags)) {
            return Err(Error::options(format!("the arrangement does not go with {flag}")));
        }
        let (threads, region) = (self.settings.begin()?, self.region.loaded("the region")?);
        if region.mesh().is_some() {
            return Err(only_in_plane(&region.name, "this"));
        }
        threads.run(|| {
            let mut reading = Reading::new(&self.settings, &region.name);
            let layers = reading.layers(region, vec![])?;
            if layers.is_points_alone() {
                return Err(Error::options("the arrangement is of polygons, and there are none"));
            }
            let (layers, warnings) = (reading.in_plane(layers)?.layers, reading.warnings);
            let built = Built::try_new(layers, |layers| Arrangement::new(layers.region.region()));
            let built = built.map_err(Error::arranging)?;
            let counts = built.with_dependent(|_, arrangement| Counts {
                segments: arrangement.overlay().segment_count(),
                vertices: arrangement.overlay().vertex_count(),
                edges: arrangement.overlay().edge_count(),
                faces: arrangement.overlay().faces().len(),
                cells: arrangement.cells().len(),
            });
            Ok(ArrangementReport { built, counts, warnings })
        })
    }
}

impl ArrangementReport {
    /// How many faces the overlay has.
    pub fn faces(&self) -> usize {
        self.counts.faces
    }

    /// How many cells refine them.
    pub fn cells(&self) -> usize {
        self.counts.cells
    }

    /// What the user should know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A picture of the overlay and the cells.
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> String {
        use crate::svg::{arrangement::draw, scene::Scene};
        let region = self.built.borrow_owner().region.region();
        let scene = Scene::of_region(region.polygons(), region.area().to_f64(), self.coordinates());
        self.built.with_dependent(|_, arrangement| draw(&scene, arrangement))
    }

    fn coordinates(&self) -> Coordinates {
        Coordinates::of(self.built.borrow_owner(), Distance::Geodesic)
    }
}

impl Serialize for ArrangementReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Warned { answer: self.counts, warnings: &self.warnings }.serialize(serializer)
    }
}

impl fmt::Display for ArrangementReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counts { segments, vertices, edges, faces, cells } = self.counts;
        let region = self.built.borrow_owner().region.region();
        let overlay =
            format!("{segments} segments, {vertices} vertices, {edges} edges, {faces} faces");
        let rows = [
            summary(&region.polygons(), region.area().to_f64(), &self.coordinates().suffix()),
            ("overlay", overlay),
            ("cells", format!("{cells}, each with one cubic")),
        ];
        text::rows(f, rows)
    }
}

impl fmt::Debug for ArrangementReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArrangementReport").field("counts", &self.counts).finish_non_exhaustive()
    }
}
