//! Exact numbers in reports.

use fw_solve::{Algebraic, ExactMedian, ExactSite};
use serde::Serialize;

/// A longer number would swamp a report for a person.
const LONGEST: usize = 120;

#[derive(Serialize)]
pub(crate) struct Answer {
    #[serde(flatten)]
    site: Site,
    mean: Number,
    /// One site of each optimum.
    sites: Vec<Site>,
}

#[derive(Serialize)]
struct Site {
    x: Number,
    y: Number,
}

#[derive(Serialize)]
struct Number {
    polynomial: Vec<String>,
    interval: [String; 2],
    text: String,
    /// The closed form in ASCII, up to degree 2.
    expression: Option<String>,
}

impl From<&ExactMedian> for Answer {
    fn from(median: &ExactMedian) -> Self {
        let site = |site: &ExactSite| Site { x: site.x().into(), y: site.y().into() };
        Self {
            site: site(median.site()),
            mean: median.mean().into(),
            sites: median.sites().iter().map(site).collect(),
        }
    }
}

impl From<&Algebraic> for Number {
    fn from(number: &Algebraic) -> Self {
        Self {
            polynomial: number.polynomial().iter().map(ToString::to_string).collect(),
            interval: number.interval().each_ref().map(ToString::to_string),
            text: number.to_string(),
            expression: (number.degree() <= 2).then(|| format!("{number:#}")),
        }
    }
}

/// The closed form if it is short, else where to find it.
pub(crate) fn text(number: &Algebraic) -> String {
    match number.to_string() {
        text if number.degree() > 2 => format!("{text}; --json gives its polynomial"),
        text if text.len() > LONGEST => {
            format!("a closed form of {} characters; --json gives it", text.chars().count())
        }
        text => text,
    }
}
