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
}

impl Purpose {
    pub(crate) fn needs_properties(&self) -> bool {
        self.is_each || self.fields.are_given()
    }

    /// Whether a column's values are needed.
    pub(crate) fn needs(&self, field: &str) -> bool {
        self.is_each || self.fields.include(field)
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
    field.trim().to_lowercase() == name.trim().to_lowercase()
}
