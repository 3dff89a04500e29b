//! Two travel directions are L1 after a linear map, so the direct methods serve them too.

use std::borrow::Cow;

use fw_geom::{Norm, Point, Region};

use super::{Profiles, Trees, farthest, straight};
use crate::driver::Outcome;
use crate::median::Found;
use crate::parts::shear::{Shear, turns};
use crate::{Distance, Method, Optimum, SolveError};

/// A region's image under the map that takes a norm to L1.
#[derive(Debug)]
pub(crate) struct Sheared {
    image: Image,
    shear: Shear,
}

#[derive(Debug)]
enum Image {
    Straight(Box<Region>),
    Geodesic(Box<Trees<'static>>),
}

impl Sheared {
    /// Unless the norm has more directions, or the image is not fit for a direct method.
    pub(crate) fn new(region: &Region, norm: &Norm<f64>, distance: Distance) -> Option<Self> {
        let shear = Shear::new(region, norm)?;
        let image = shear.region(region)?;
        let image = match distance {
            Distance::Straight => Image::Straight(image.into()),
            _ => Image::Geodesic(Trees::new(Cow::Owned(image))?.into()),
        };
        Some(Self { image, shear })
    }

    /// The trees, and the image of a local point in their local coordinates.
    fn on_trees(&self, site: Point) -> Option<(&Trees<'_>, Point)> {
        let Image::Geodesic(trees) = &self.image else { return None };
        Some((trees, trees.region().frame().local(self.shear.image(site))))
    }

    /// The mean geodesic distance from a local point at or beside the optimum.
    pub(crate) fn mean(&self, site: Point) -> Option<f64> {
        self.on_trees(site).and_then(|(trees, site)| trees.mean(site))
    }

    /// The same with the greatest distance.
    pub(crate) fn mean_and_max(&self, site: Point) -> Option<[f64; 2]> {
        let (mean, (trees, site)) = (self.mean(site)?, self.on_trees(site)?);
        let image = trees.region().vertical();
        Some([
            mean,
            farthest::in_a_tree(image, image.sides(site, 0.0).first()?.trapezoids[0], site),
        ])
    }

    /// The median of even demand on the region, unless measuring fails. Its bound is in the
    /// norm. `measure` gives the mean of any site.
    pub(crate) fn solve(
        &self,
        region: &Region,
        gap: f64,
        measure: impl Fn(Point) -> Result<f64, SolveError>,
    ) -> Option<(Method, Found)> {
        let place = |point: Point| region.nearest(region.frame().world(self.shear.origin(point)));
        let size = region.vertical().bounds();
        let (method, Found { point, optima, outcome }, reach, turns) = match &self.image {
            Image::Straight(image) => {
                let found = straight::solve(image, &Profiles::new(image), gap);
                (Method::AxisMedians, found, size.width() + size.height(), 0)
            }
            Image::Geodesic(trees) => {
                let found = trees.solve(|site| measure(place(site))).ok()?;
                (Method::TreeMedians, found, trees.reach(), turns(trees.region()))
            }
        };
        let outcome =
            Outcome::proved(outcome.lower_bound - self.shear.rounding(region, reach, turns));
        let optima =
            optima.iter().flat_map(Optimum::points).map(place).map(Optimum::Point).collect();
        Some((method, Found { point: place(point), optima, outcome }))
    }
}
