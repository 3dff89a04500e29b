//! Sites that the user gives: reads them, and finds their places in the plane.

use std::sync::Arc;

use fw_geom::Point;
use fw_io::{Role, Rules, SiteReader};
use fw_solve::{Distance, MapError, SolveError};

use crate::error::Error;
use crate::input::Input;
use crate::problem::Problem;
use crate::reading::Reading;
use crate::request::Settings;
use crate::site::{Site, SiteInput};

/// Some sites, and where each is in the plane.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    pub(crate) sites: Vec<Site>,
    pub(crate) points: Vec<Point>,
}

impl Given {
    /// Sites whose coordinates are the plane's.
    pub(crate) fn as_they_are(sites: &[Site]) -> Self {
        Self { sites: sites.into(), points: sites.iter().map(Site::point).collect() }
    }
}

/// The points of an input. The observer hears its warnings.
pub(crate) fn read(
    reader: &SiteReader,
    input: Input,
    settings: &Settings,
) -> Result<Vec<Site>, Error> {
    let input = input.loaded("the sites")?;
    let (listed, notices) =
        reader.read(input.data()).map_err(|e| Error::reading(&input.name, e))?;
    let mut reading = Reading::new(settings, &input.name);
    reading.hear(Role::Region, &notices);
    let input = Arc::new(SiteInput { warnings: reading.warnings, name: input.name });
    Ok(listed.into_iter().map(|listed| Site::listed(listed, &input)).collect())
}

impl Problem {
    /// Reads the points of an input as sites in the region's system, each with its fields. A report
    /// on them lists the warnings of reading them.
    ///
    /// # Errors
    /// If the input is unreadable or has no point, or the region is a solid.
    pub fn sites(&self, input: impl Into<Input>) -> Result<Vec<Site>, Error> {
        self.require_plane("a file of sites")?;
        let reader = self.0.site_reader.as_ref();
        let reader =
            reader.ok_or_else(|| Error::options("read the sites once, for all features"))?;
        read(reader, input.into(), &self.0.settings)
    }

    /// Places sites that `flag` gave. A feature or group passes over those that it cannot reach.
    pub(crate) fn given(&self, sites: &[Site], flag: &str) -> Result<Given, Error> {
        let mut given = Given::default();
        for (site, number) in sites.iter().zip(1..) {
            match self.place(site.flat(flag)?) {
                Ok(point) => {
                    given.sites.push(site.clone());
                    given.points.push(point);
                }
                Err(_) if self.0.is_part => {}
                Err(error) => {
                    let counted = || (flag == "--fixed").then(|| format!("fixed site {number}"));
                    return Err(site
                        .origin()
                        .or_else(counted)
                        .into_iter()
                        .fold(error, Error::within));
                }
            }
        }
        Ok(given)
    }

    /// Where one of the user's points is in the plane. Under geodesic distance that is in the region.
    pub(crate) fn place(&self, site: Point) -> Result<Point, Error> {
        let (layers, coordinates) = (&self.in_plane()?.borrow_owner().layers, self.coordinates());
        let (point, region) = (coordinates.point_in(site, layers), layers.region.region());
        let reach = layers.snap.unwrap_or(0.0).max(coordinates.drift(region));
        match point.as_ref().ok().and_then(|&point| region.nearest_within(point, reach)) {
            Some(near) => Ok(near),
            None if self.0.distance != Distance::Geodesic => point.map_err(Error::read_site),
            None => {
                let nearest = coordinates.nearest(site).unwrap_or_else(|| region.nearest(site));
                let error = Error::solving(MapError::outside(site, nearest));
                Err(error.advising("--snap DISTANCE moves a site that near into the region"))
            }
        }
    }

    /// Whether a site may stand anywhere at all, as one that is given may in a straight line.
    pub(crate) fn is_unconstrained(&self) -> Result<bool, Error> {
        let layers = &self.in_plane()?.borrow_owner().layers;
        let is_whole = layers.feasible.is_none() && layers.lines.is_empty();
        Ok(is_whole && layers.candidates.is_none() && self.0.distance == Distance::Straight)
    }

    /// Moves sites that only rounded digits have taken off the feasible set back onto it.
    pub(crate) fn make_feasible(&self, given: &mut Given) -> Result<(), Error> {
        let (plane, coordinates) = (self.in_plane()?, self.coordinates());
        let region = plane.borrow_owner().region();
        let reach = coordinates.drift(region).max(Rules::SNAP * region.bounds().size());
        for (site, point) in given.sites.iter().zip(&mut given.points) {
            let near = plane.with_dependent(|_, problem| problem.nearest_site(*point));
            let near = near.map_err(|error| coordinates.error(error))?;
            if (near.x - point.x).hypot(near.y - point.y) > reach {
                let error = SolveError::infeasible(site.point(), coordinates.site_out(near));
                let error = Error::solving(error)
                    .advising("A site given with --fixed need not be feasible");
                return Err(site.origin().into_iter().fold(error, Error::within));
            }
            *point = near;
        }
        Ok(())
    }

    /// New sites of the plane.
    pub(crate) fn found(&self, points: &[Point]) -> Given {
        Given { sites: points.iter().map(|&at| self.new_site(at)).collect(), points: points.into() }
    }

    /// A new site of the plane in the user's coordinates, with the fields of its candidate.
    pub(crate) fn new_site(&self, point: Point) -> Site {
        let layers = self.in_plane().ok().map(|plane| &plane.borrow_owner().layers);
        let candidates =
            layers.and_then(|own| own.candidates.as_ref().zip(self.0.candidates.as_ref()));
        let found = candidates.and_then(|(all, input)| {
            let (listed, is_moved) =
                &all.listed[all.points.iter().position(|&own| own == point)?];
            Some((Site::listed(listed.clone(), input), *is_moved))
        });
        match found {
            Some((site, false)) => site,
            Some((site, true)) => site.moved(self.coordinates().site_out(point)),
            None => self.coordinates().site_out(point).into(),
        }
    }
}
