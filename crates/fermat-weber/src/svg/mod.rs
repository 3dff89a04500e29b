//! Pictures of reports, as SVG.

pub(crate) mod areas;
pub(crate) mod arrangement;
mod bands;
mod canvas;
mod demand;
pub(crate) mod heat;
pub(crate) mod map;
mod page;
#[cfg(feature = "formats")]
pub(crate) mod reduction;
pub(crate) mod scene;
pub(crate) mod sites;
