//! Why a problem on a solid has no answer.

use fw_geom::solid::pieces::show;

/// A problem or a question that cannot be answered as it is put. Fields count from 0, and messages
/// from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what the fields mean")]
pub enum SolidSolveError {
    /// The options are invalid, or the list of sites is empty.
    #[error(transparent)]
    Request(#[from] crate::SolveError),
    /// A site is farther from the solid than rounding explains.
    #[error("the site {} is outside the solid", show(site))]
    #[non_exhaustive]
    Outside { site: Vec<f64> },
    /// Geodesic distance meets a face that is not axis-parallel.
    #[error(
        "face {}, at {}, is slanted; geodesic distance needs every face parallel to two axes, \
         since shortest paths among general polyhedra are NP-hard",
        face + 1, show(at)
    )]
    #[non_exhaustive]
    SlantedFace { face: usize, at: [f64; 3] },
    /// Geodesic distance meets simplices, or a dimension other than three.
    #[error("geodesic distance needs a mesh or boxes in three dimensions")]
    NotRectilinear,
    /// Geodesic distance meets parts with no passage between them. Each has a point inside it.
    #[error(
        "the solid has {} parts with no passage between them, at {}{}; contact along an edge or \
         at a vertex is no passage",
        parts.len(),
        parts.iter().take(5).map(|part| show(part)).collect::<Vec<_>>().join(", "),
        if parts.len() > 5 { " and elsewhere" } else { "" }
    )]
    #[non_exhaustive]
    SeparateParts { parts: Vec<[f64; 3]> },
    /// The planes through the corners and the sites make too fine a grid for geodesic distance.
    #[error(
        "geodesic distance needs a grid of {} × {} × {} points, and the limit is {limit} in all",
        planes[0], planes[1], planes[2]
    )]
    #[non_exhaustive]
    GridTooLarge { planes: [usize; 3], limit: usize },
    /// So many sites stand on contacts that not every choice of their sides can be tried.
    #[error("{sites} sites stand where the solid touches itself, too many to try each side")]
    #[non_exhaustive]
    TooManyPinches { sites: usize },
    /// Several sites were given in too many dimensions.
    #[error("the mean to several sites is limited to {limit} dimensions")]
    #[non_exhaustive]
    TooManyDimensions { limit: usize },
}
