//! What a file is read for.

use std::collections::HashSet;

use crate::text::quoted;

/// What the reading is for, so that nothing else is paid for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Purpose {
    pub(crate) fields: Fields,
    /// Each feature stands alone: it keeps its properties, and its fault spoils no other.
    pub(crate) is_each: bool,
    pub(crate) is_exact: bool,
    pub(crate) declared: Option<Declared>,
    /// The file goes with a region that is not in degrees.
    pub(crate) joins_plane: bool,
    pub(crate) wants: Wants,
    /// The layer, sheet or band that the user names.
    pub(crate) layer: Option<String>,
    /// The system of a file that names none.
    pub(crate) crs: Option<String>,
    /// Fields that pick features, or put them in groups.
    pub(crate) labels: Vec<String>,
    /// The features to keep; all if it is empty.
    pub(crate) conditions: Vec<Condition>,
    /// Every field of a feature is reported with it.
    pub(crate) is_listed: bool,
}

/// The geometries that fit a file's role.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Wants {
    /// Polygons, or failing those points.
    #[default]
    Region,
    Polygons,
    /// Polygons, points or a raster.
    Demand,
    /// Polygons or lines. Only for this role are lines kept.
    Feasible,
    Points,
}

impl Purpose {
    pub(crate) fn needs_properties(&self) -> bool {
        self.needs_text() || self.fields.are_given()
    }

    /// Whether a field's text is shown or compared, so that its encoding matters.
    pub(crate) fn needs_text(&self) -> bool {
        self.is_each || self.is_listed || !self.labels.is_empty()
    }

    /// Whether a column's values are needed.
    pub(crate) fn needs(&self, field: &str) -> bool {
        let is_label = || self.labels.iter().any(|label| is_like(field, label));
        self.is_each || self.is_listed || self.fields.include(field) || is_label()
    }

    /// A table's names, with a column's number added to one that is empty or taken.
    ///
    /// The error is for a name that is asked for and could mean two columns.
    pub(crate) fn distinct(&self, names: &[String]) -> Result<Vec<String>, String> {
        let (given, mut seen): (HashSet<_>, _) = (names.iter().collect(), HashSet::new());
        let rename = |(number, name): (usize, _)| {
            if !String::is_empty(name) && seen.insert(name) {
                return Ok(name.clone());
            } else if self.fields.include(name) {
                return Err(format!("two columns are named {}", quoted(name)));
            }
            let mut own = format!("{}_{number}", if name.is_empty() { "field" } else { name });
            while given.contains(&own) {
                own += &format!("_{number}");
            }
            Ok(own)
        };
        (1..).zip(names).map(rename).collect()
    }
}

/// What the user says that the numbers are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Declared {
    Planar,
    Degrees,
}

/// The fields that say how much demand each feature has.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    pub(crate) weight: Option<String>,
    pub(crate) density: Option<String>,
    /// A value that stands for no demand.
    pub(crate) nodata: Option<f64>,
    pub(crate) is_missing_zero: bool,
}

/// A field's value that a feature must have, unless it has another that is asked for.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    pub(crate) field: String,
    pub(crate) value: String,
}

impl Fields {
    pub(crate) fn are_given(&self) -> bool {
        self.weight.is_some() || self.density.is_some()
    }

    /// Whether a file's field may be one of these.
    pub(crate) fn include(&self, field: &str) -> bool {
        self.weight.iter().chain(&self.density).any(|name| is_like(field, name))
    }
}

/// Whether two names differ in no more than letter case and padding.
pub(crate) fn is_like(field: &str, name: &str) -> bool {
    let lower = |text: &str| text.trim().to_lowercase();
    match field.is_ascii() && name.is_ascii() {
        true => field.trim().eq_ignore_ascii_case(name.trim()),
        false => lower(field) == lower(name),
    }
}
