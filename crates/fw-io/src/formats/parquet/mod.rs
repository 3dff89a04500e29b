//! Reads GeoParquet, and plain Parquet tables with coordinates.
//!
//! The `parquet` crate makes room for any size that a page claims, and would make installing take a
//! quarter longer. So only the compression is left to crates. Fields of Thrift
//! structures go by their numbers in `parquet.thrift`.

mod codecs;
mod column;
mod encodings;
mod geometry;
mod schema;
mod thrift;

use serde_json::Value;

use super::choice::expect_none;
use super::features::{self, Features};
use super::grid::{Cell, Grid};
use crate::contents::Contents;
use crate::{Document, ReadError, limits};
use column::{Column, FORMAT, File};
use geometry::Geometry;
use schema::Leaf;
use thrift::Node;

fn fault(cause: &str) -> ReadError {
    ReadError::malformed(FORMAT, None, cause)
}

pub(super) fn read(document: &Document, contents: &mut Contents) -> Result<(), ReadError> {
    expect_none(&contents.purpose)?;
    let file = File::new(document.reader()?)?;
    let footer = footer(&file)?;
    let damaged = || fault("its footer is damaged");
    let (footer, _) = Node::structure(&footer).ok_or_else(damaged)?;
    let leaves = schema::leaves(footer.list(2)).ok_or_else(damaged)?;
    limits::check(leaves.len(), limits::FIELDS, "fields")?;
    let rows = footer.list(4).try_fold(0usize, |sum, group| sum.checked_add(group.size(3)?));
    limits::check(rows.ok_or_else(damaged)?, limits::FEATURES, "features")?;

    let table = Table { file: &file, footer, leaves: &leaves };
    match Geometry::find(footer, &leaves, contents)? {
        Some(geometry) => table.read_features(geometry, contents),
        None => table.read_plain(contents),
    }
}

/// It ends the file, but for its length and the four letters with which the file also begins.
fn footer(file: &File) -> Result<Vec<u8>, ReadError> {
    let short = || fault("it does not end as Parquet does, so it may be cut short");
    let end = file.length.checked_sub(8).ok_or_else(short)?;
    let [a, b, c, d, b'P', b'A', b'R', b'1'] = file.bytes(end, 8)?[..] else { return Err(short()) };
    let length = u32::from_le_bytes([a, b, c, d]);
    let start = end.checked_sub(length.into()).ok_or_else(short)?;
    limits::check(length as usize, limits::PIECE, "bytes in a footer")?;
    file.bytes(start, length as usize)
}

struct Table<'a> {
    file: &'a File,
    footer: Node<'a>,
    leaves: &'a [Leaf<'a>],
}

impl Table<'_> {
    /// The leaves with one value in a row and their names, but for those of some columns.
    fn fields(&self, except: &[String]) -> (Vec<usize>, Vec<String>) {
        let is_field =
            |leaf: &Leaf| leaf.lists == 0 && !except.iter().any(|own| own == leaf.path[0]);
        // Many leaves may share a long name above them.
        let name = |leaf: &Leaf| {
            let parts = leaf.path.iter().flat_map(|part| ['.'].into_iter().chain(part.chars()));
            parts.skip(1).take(1000).collect::<String>()
        };
        let all = self.leaves.iter().enumerate().filter(|own| is_field(own.1));
        all.map(|(index, leaf)| (index, name(leaf))).unzip()
    }

    /// Calls `row` for each row, with the columns of some leaves.
    fn for_each_row(
        &self,
        leaves: &[usize],
        mut row: impl FnMut(&mut [Column]) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        for group in self.footer.list(4).filter(|group| group.size(3) != Some(0)) {
            let chunks: Vec<_> = group.list(1).take(self.leaves.len() + 1).collect();
            if chunks.len() != self.leaves.len() {
                return Err(fault("a row group has other columns than the schema"));
            }
            let open = |&index: &usize| Column::new(self.file, &self.leaves[index], chunks[index]);
            let mut columns = leaves.iter().map(open).collect::<Result<Vec<_>, _>>()?;
            (0..group.size(3).unwrap_or(0)).try_for_each(|_| row(&mut columns))?;
        }
        Ok(())
    }

    fn read_features(
        &self,
        mut geometry: Geometry,
        contents: &mut Contents,
    ) -> Result<(), ReadError> {
        let (indices, names) = self.fields(&geometry.columns);
        let fields = features::fields(FORMAT, &names, contents)?;
        let needed: Vec<_> = indices.iter().zip(&fields).filter(|own| own.1.is_needed).collect();
        let leaves: Vec<_> =
            needed.iter().map(|own| *own.0).chain(geometry.leaves.clone()).collect();
        let mut features = Features::new(FORMAT);
        self.for_each_row(&leaves, |columns| {
            let (cells, shapes) = columns.split_at_mut(needed.len());
            let mut record = features.begin();
            features.name_all(&fields, contents, &mut record);
            for (column, (_, field)) in cells.iter_mut().zip(&needed) {
                record.properties.insert(field.name.clone(), next_value(column)?);
            }
            let outcome = geometry.add(shapes, contents, &mut record);
            features.end(record, outcome, contents)
        })
    }

    fn read_plain(&self, contents: &mut Contents) -> Result<(), ReadError> {
        let (leaves, names) = self.fields(&[]);
        let fill = |grid: &mut Grid| {
            grid.push(1, names.iter().map(|name| Cell::Text(name.clone())).enumerate())?;
            let mut number = 1;
            self.for_each_row(&leaves, |columns| {
                let cells = columns.iter_mut().map(|column| next_value(column).map(Cell::from));
                number += 1;
                grid.push(number, cells.collect::<Result<Vec<_>, _>>()?.into_iter().enumerate())
            })
        };
        Grid::read(FORMAT, fill, contents)
    }
}

fn next_value(column: &mut Column) -> Result<Value, ReadError> {
    let kind = column.leaf.kind;
    Ok(column.next()?.map_or(Value::Null, |bytes| kind.value(bytes)))
}
