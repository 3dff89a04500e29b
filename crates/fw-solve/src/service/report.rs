//! The figures by which a choice of sites is judged.

/// How some sites serve the demand, together and each by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Service {
    pub(super) all: Served,
    pub(super) sites: Vec<Served>,
}

/// The demand that is nearest to one site. Where it serves nothing, every figure is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Served {
    pub(super) demand: f64,
    pub(super) share: f64,
    pub(super) mean: f64,
    pub(super) max: f64,
    pub(super) within: Option<f64>,
}

impl Service {
    /// Of one site that serves all.
    pub(crate) fn single(demand: f64, mean: f64, max: f64) -> Self {
        let all = Served { demand, share: 1.0, mean, max: max.max(mean), within: None };
        Self { all, sites: vec![all] }
    }

    /// The same in other units of demand and of length.
    pub(crate) fn scaled(mut self, demand: f64, length: f64) -> Self {
        for served in self.sites.iter_mut().chain([&mut self.all]) {
            served.demand *= demand;
            served.mean *= length;
            served.max *= length;
        }
        self
    }

    /// The total demand that counts; for even demand, the area.
    pub fn demand(&self) -> f64 {
        self.all.demand
    }

    /// The mean distance to the nearest site.
    pub fn mean(&self) -> f64 {
        self.all.mean
    }

    /// The greatest distance from any demand to its nearest site. Places of density 0 do not count.
    pub fn max(&self) -> f64 {
        self.all.max
    }

    /// If a distance was given, the share of the demand that is at most so far from a site.
    pub fn within(&self) -> Option<f64> {
        self.all.within
    }

    /// The new sites and then the fixed ones, in the order given.
    pub fn sites(&self) -> &[Served] {
        &self.sites
    }
}

impl Served {
    /// How much it is.
    pub fn demand(&self) -> f64 {
        self.demand
    }

    /// Its share of all demand, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// Its mean distance to the site.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Its greatest distance to the site.
    pub fn max(&self) -> f64 {
        self.max
    }

    /// If a distance was given, the share of this site's demand that is at most so far from it.
    pub fn within(&self) -> Option<f64> {
        self.within
    }
}
