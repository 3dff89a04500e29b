//! Reads CSV with a geometry in each row, or with a point's coordinates.

mod layout;
mod numbers;
mod rows;

use std::cell::Cell;

use fw_geom::{Bounds, Point};
use serde_json::Value;

use super::faults::Stop;
use super::{wkb, wkt};
use crate::contents::{Contents, Record};
use crate::crs::CRS84;
use crate::purpose::Declared;
use crate::system::check_degrees;
use crate::text::{is_blank, quoted};
use crate::{NoticeKind, Place, ReadError};
use layout::{Columns, Layout};
use numbers::Numbers;
use rows::{FORMAT, RUNAWAY, Row, Rows};

/// What programs write for no value.
const NULLS: [&str; 9] = ["", "null", "na", "n/a", "#n/a", "nan", "none", "\\n", "-"];

pub(super) fn read(text: &str, contents: &mut Contents) -> Result<(), ReadError> {
    let text = text.trim_start_matches('\u{feff}');
    let is_planar = contents.purpose.declared == Some(Declared::Planar);
    let Some(layout) = layout::find(text, is_planar || contents.purpose.joins_plane)? else {
        return Err(ReadError::UnknownFormat { start: quoted(text.trim_start_matches(is_blank)) });
    };
    let name = |column: usize| quoted(&layout.names[column]);
    if layout.is_choice {
        let notice = match layout.columns {
            Columns::Geometry(column) => {
                format!("of several geometry columns, {} is used", name(column))
            }
            Columns::Degrees([x, y]) | Columns::Plane([x, y]) => {
                format!("of several coordinate columns, {} and {} are used", name(x), name(y))
            }
        };
        contents.notices.add(NoticeKind::ChosenColumns, notice);
    }
    if matches!(layout.columns, Columns::Degrees(_)) && !is_planar {
        contents.name_system(CRS84.to_owned())?;
    }
    contents.convention =
        layout.hints_degrees.then_some("a table that has longitudes and latitudes");

    let names = contents.purpose.distinct(&layout.names);
    let names =
        names.map_err(|cause| ReadError::malformed(FORMAT, Place::Line(layout.line), cause))?;
    let needed = names.iter().map(|name| contents.purpose.needs(name)).collect();
    let table = Table {
        layout: &layout,
        names,
        needed,
        numbers: Numbers::new(text, &layout),
        sum: Cell::default(),
    };
    for row in Rows::new(text, layout.delimiter).filter(|row| row.line > layout.line) {
        // Joined files repeat their header.
        if row.cells == layout.names || is_decoration(&row) {
            continue;
        }
        let mut record = Record { place: Some(Place::Line(row.line)), ..Record::default() };
        match table.add(&row, contents, &mut record) {
            Ok(()) => {}
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::At(_, cause)) => {
                record.fault = Some(ReadError::malformed(FORMAT, record.place, cause).into());
            }
        }
        contents.push(record)?;
    }
    Ok(())
}

/// A rule under the header, or a count of rows, as database clients print them.
fn is_decoration(row: &Row) -> bool {
    let is_rule =
        |cell: &String| cell.bytes().all(|byte| b"-+=:".contains(&byte)) && cell.len() != 1;
    let is_count =
        |cell: &str| cell.starts_with('(') && (cell.ends_with(" row)") || cell.ends_with(" rows)"));
    row.cells.iter().all(is_rule) || row.cells.len() == 1 && is_count(row.cell(0))
}

fn is_null(cell: &str) -> bool {
    NULLS.iter().any(|null| null.eq_ignore_ascii_case(cell))
}

/// Whether a row is called a total, which alone may be a name.
fn is_called_total(row: &Row) -> bool {
    let words =
        ["total", "grand total", "sum", "gesamt", "ergebnis", "somme", "итого", "合计", "合計"];
    let is_total = |cell: &String| words.iter().any(|word| cell.to_lowercase().starts_with(word));
    row.cells.iter().any(is_total)
}

fn fault(cause: String) -> Stop {
    Stop::At(0, cause)
}

struct Table<'a> {
    layout: &'a Layout,
    /// Distinct and not empty.
    names: Vec<String>,
    needed: Vec<bool>,
    numbers: Numbers<'a>,
    /// How many points there are so far, and their sum.
    sum: Cell<(usize, Point)>,
}

impl Table<'_> {
    fn add(&self, row: &Row, contents: &mut Contents, record: &mut Record) -> Result<(), Stop> {
        self.add_properties(row, contents, record)?;
        let outcome = match (row.cells.len(), self.names.len()) {
            _ if row.is_runaway => Err(fault(RUNAWAY.into())),
            (cells, columns) if cells > columns => Err(fault(format!(
                "the row has {cells} cells, but the header has {columns}; a value with {:?} in it \
                 needs quotation marks",
                char::from(self.layout.delimiter)
            ))),
            _ => match self.layout.columns {
                Columns::Geometry(column) => {
                    self.add_geometry(row.cell(column), column, contents, record)
                }
                Columns::Degrees(columns) | Columns::Plane(columns) => {
                    self.add_point(row, columns, contents, record)
                }
            },
        };
        // Only a row that cannot be read is a comment, since a name may begin with this mark too.
        if matches!(outcome, Err(Stop::At(..))) && row.cell(0).starts_with('#') && !row.is_runaway {
            record.skipped.push("comment");
            return Ok(());
        }
        outcome
    }

    fn add_properties(
        &self,
        row: &Row,
        contents: &mut Contents,
        record: &mut Record,
    ) -> Result<(), Stop> {
        if !contents.purpose.needs_properties() {
            return Ok(());
        }
        for (column, name) in self.names.iter().enumerate() {
            let cell = row.cell(column);
            let value = match self.needed[column] {
                _ if self.layout.columns == Columns::Geometry(column) => continue,
                true if !contents.purpose.fields.include(name) => cell.into(),
                true => self.number(row, column, contents)?.map_or(cell.into(), Value::from),
                // The first record names all fields, for a message that lists them.
                false if contents.records.is_empty() => Value::Null,
                false => continue,
            };
            record.properties.insert(name.clone(), value);
        }
        Ok(())
    }

    fn number(
        &self,
        row: &Row,
        column: usize,
        contents: &mut Contents,
    ) -> Result<Option<f64>, Stop> {
        let cell = row.cell(column);
        let plain = self.numbers.read(cell, column).map_err(|cause| {
            fault(format!("{} in column {} {cause}", quoted(cell), quoted(&self.names[column])))
        })?;
        if contents.purpose.is_exact {
            contents.written.extend(plain.iter().flat_map(|plain| [plain, " "]));
        }
        Ok(plain.and_then(|plain| plain.parse().ok()).filter(|number: &f64| number.is_finite()))
    }

    fn add_geometry(
        &self,
        cell: &str,
        column: usize,
        contents: &mut Contents,
        record: &mut Record,
    ) -> Result<(), Stop> {
        if is_null(cell) {
            record.skipped.push("empty");
            return Ok(());
        }
        if contents.purpose.is_exact {
            contents.written.extend([cell, " "]);
        }
        let (unit, first, read) = match wkb::begins_hex(cell) {
            true => ("byte", 0, wkb::read_cell(cell, contents, record)),
            false => ("character", 1, wkt::read_cell(cell, contents, record)),
        };
        read.map_err(|stop| match stop {
            Stop::At(at, cause) => {
                record.polygons.clear();
                fault(format!(
                    "at {unit} {} of column {}, {cause}",
                    at + first,
                    quoted(&self.names[column])
                ))
            }
            fatal => fatal,
        })
    }

    fn add_point(
        &self,
        row: &Row,
        columns: [usize; 2],
        contents: &mut Contents,
        record: &mut Record,
    ) -> Result<(), Stop> {
        let cells = columns.map(|column| row.cell(column));
        // Such as a row of totals, or a note below the table.
        let is_words = |cell: &str| is_null(cell) || cell.starts_with(char::is_alphabetic);
        if cells.into_iter().any(is_null) && cells.into_iter().all(is_words) {
            record.skipped.push("empty");
            return Ok(());
        }
        let [x, y] = columns.map(|column| {
            self.number(row, column, contents)?.ok_or_else(|| {
                let [cell, name] = [row.cell(column), &self.names[column]].map(quoted);
                fault(format!("{cell} in column {name} is not a finite number"))
            })
        });
        let point = Point::new(x?, y?);
        // A spreadsheet adds up the coordinates too.
        let (count, sum) = self.sum.get();
        if count > 1
            && point.l1_distance(sum) <= 1e-3 * (sum.x.abs() + sum.y.abs())
            && is_called_total(row)
        {
            record.skipped.push("total");
            return Ok(());
        }
        self.sum.set((count + 1, Point::new(sum.x + point.x, sum.y + point.y)));
        if contents.crs.is_some() {
            check_degrees(Bounds::at(point), record.place)?;
        }
        record.points.push(point);
        Ok(())
    }
}
