//! The ways to compute the mean, its gradient and a direct answer, behind one interface.
//!
//! | Kernel | Serves | Direct method |
//! |---|---|---|
//! | `Cones` | L1 paths, even demand | the medians of two trees |
//! | `Axes` | straight L1, even demand | the medians of two profiles |
//! | `Wavelets` | everything | those two, after a linear map |

mod axes;
mod cones;
mod gradient;
mod image;
mod kernel;
mod wavelets;

pub(crate) use kernel::Kernel;

use crate::Distance;
use crate::parts::Objective;

/// The fastest kernel for a metric and a demand. Where sites may stand has no say.
pub(crate) fn choose(objective: Objective<'_>) -> Box<dyn Kernel + '_> {
    let is_tuned = objective.gauge().is_l1() && objective.instance().is_uniform();
    match (objective.finder().filter(|_| is_tuned), objective.instance().distance()) {
        (Some(_), Distance::Straight) => Box::new(axes::Axes(objective)),
        (Some(finder), _) => Box::new(cones::Cones { objective, finder }),
        (None, _) => Box::new(wavelets::Wavelets(objective)),
    }
}
