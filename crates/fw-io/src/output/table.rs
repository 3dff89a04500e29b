//! Rows that wait in a temporary file until all their fields and types are known.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use serde_json::Value;
use tempfile::SpooledTempFile;

use crate::Feature;

/// So many bytes of rows wait in memory.
const IN_MEMORY: usize = 1 << 23;

/// What all of a column's values are, nulls aside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    Null,
    Boolean,
    Integer,
    Real,
    Text,
}

impl Type {
    fn with(self, value: &Value) -> Self {
        let own = match value {
            Value::Null => return self,
            Value::Bool(_) => Self::Boolean,
            Value::Number(number) if number.is_i64() => Self::Integer,
            Value::Number(number) if number.is_f64() => Self::Real,
            _ => Self::Text,
        };
        match (self, own) {
            (Self::Integer, Self::Real) | (Self::Real, Self::Integer) => Self::Real,
            _ if self == own || self == Self::Null => own,
            _ => Self::Text,
        }
    }
}

#[derive(Debug)]
pub(super) struct Table {
    /// In the order in which they first appeared. The features' ids have no name.
    columns: Vec<(Option<String>, Type)>,
    indices: HashMap<Option<String>, usize>,
    rows: BufWriter<SpooledTempFile>,
}

impl Table {
    pub(super) fn new() -> Self {
        let rows = BufWriter::new(SpooledTempFile::new(IN_MEMORY));
        Self { columns: vec![], indices: HashMap::new(), rows }
    }

    /// Adds a feature's fields, and some bytes for its geometry.
    pub(super) fn push(&mut self, feature: &Feature, geometry: &[u8]) -> io::Result<()> {
        let properties = feature.properties.iter().map(|(name, value)| (Some(name.clone()), value));
        let mut cells = vec![];
        for (name, value) in feature.id.iter().map(|id| (None, id)).chain(properties) {
            let index = *self.indices.entry(name).or_insert_with_key(|name| {
                self.columns.push((name.clone(), Type::Null));
                self.columns.len() - 1
            });
            self.columns[index].1 = self.columns[index].1.with(value);
            cells.push((index, value));
        }
        serde_json::to_writer(&mut self.rows, &(geometry.len(), cells))?;
        self.rows.write_all(b"\n")?;
        self.rows.write_all(geometry)
    }

    /// Each column's name and type. A name that is reserved gets a prefix, and one that is taken, in
    /// any letter case, a number.
    pub(super) fn columns(&self, is_reserved: impl Fn(&str) -> bool) -> Vec<(String, Type)> {
        let names = self.columns.iter().filter_map(|own| own.0.as_deref());
        let (given, mut taken): (HashSet<_>, _) =
            (names.map(str::to_lowercase).collect(), HashSet::new());
        let column = |(name, kind): &(Option<String>, Type)| {
            let base = match name.as_deref().map(|own| own.replace(char::is_control, " ")) {
                None => "id".to_owned(),
                Some(own) if own.trim().is_empty() => "field".to_owned(),
                Some(own) if is_reserved(&own.trim().to_lowercase()) => format!("source_{own}"),
                Some(own) => own,
            };
            let numbered = (2..).map(|number| format!("{base}_{number}"));
            // A made-up name gives way to one that a later column has of its own.
            let is_free = |own: &String| {
                (Some(own) == name.as_ref() || !given.contains(&own.to_lowercase()))
                    && taken.insert(own.to_lowercase())
            };
            let found = [base.clone()].into_iter().chain(numbered).find(is_free);
            (found.unwrap_or_default(), *kind)
        };
        self.columns.iter().map(column).collect()
    }

    /// Gives each row's geometry, and its value in each column.
    pub(super) fn for_each(
        self,
        mut take: impl FnMut(&[u8], &[Value]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut rows = self.rows.into_inner().map_err(io::IntoInnerError::into_error)?;
        rows.rewind()?;
        let (mut rows, mut bytes) = (BufReader::new(rows), vec![]);
        while rows.read_until(b'\n', &mut bytes)? > 0 {
            let (length, cells): (usize, Vec<(usize, Value)>) = serde_json::from_slice(&bytes)?;
            let mut values = vec![Value::Null; self.columns.len()];
            cells.into_iter().for_each(|(index, value)| values[index] = value);
            bytes.resize(length, 0);
            rows.read_exact(&mut bytes)?;
            take(&bytes, &values)?;
            bytes.clear();
        }
        Ok(())
    }
}
