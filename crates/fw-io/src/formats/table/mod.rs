//! Reads CSV with a geometry in each row, or with a point's coordinates.

mod columns;
mod layout;
mod numbers;
mod rows;
mod widths;

use fw_geom::{Bounds, Point};
use serde_json::Value;

use super::faults::Stop;
use super::{wkb, wkt};
use crate::contents::{Contents, Record};
use crate::crs::{self, CRS84, Kind};
use crate::nodata::is_null;
use crate::purpose::Declared;
use crate::system::check_degrees;
use crate::text::{is_blank, quoted};
use crate::{NoticeKind, Place, ReadError, encoding};
use layout::{Columns, Layout};
use numbers::Numbers;
use rows::{FORMAT, RUNAWAY, Row, Rows};
use widths::Misfit;

pub(super) fn read(text: &str, contents: &mut Contents) -> Result<(), ReadError> {
    let recoded = encoding::recode(text, &contents.purpose);
    if let Some((_, page)) = &recoded {
        contents.notices.retain(|kind| kind != NoticeKind::GuessedEncoding);
        contents.notices.add(NoticeKind::GuessedEncoding, page.notice());
    }
    let text = recoded.as_ref().map_or(text, |own| &own.0).trim_start_matches('\u{feff}');
    let is_planar = contents.purpose.declared == Some(Declared::Planar);
    let Some(layout) = layout::find(text, is_planar || contents.purpose.joins_plane)? else {
        return Err(ReadError::UnknownFormat { start: quoted(text.trim_start_matches(is_blank)) });
    };
    contents.notices.add(NoticeKind::ChosenColumns, choice(&layout));
    let is_in_degrees = matches!(layout.columns, Columns::Degrees(_)) && !is_planar;
    // The header says that there are degrees, and the user may say on which datum.
    let given = contents.purpose.crs.as_deref().map(crs::given).transpose()?;
    let system = match given.map(|name| (crs::kind(&name), name)) {
        _ if !is_in_degrees => None,
        Some((Kind::Degrees, name)) => Some(name),
        Some(_) if layout.exceeds_degrees => None,
        _ => Some(CRS84.to_owned()),
    };
    let is_in_degrees = system.map(|name| contents.name_system(name)).transpose()?.is_some();
    contents.convention =
        layout.hints_degrees.then_some("a table that has longitudes and latitudes");

    let names = contents.purpose.distinct(&layout.names);
    let names =
        names.map_err(|cause| ReadError::malformed(FORMAT, Place::Line(layout.line), cause))?;
    let purpose = &contents.purpose;
    let columns = || (0..names.len()).filter(|&column| layout.columns != Columns::Geometry(column));
    let amounts: Vec<_> = columns().filter(|&at| purpose.fields.include(&names[at])).collect();
    let fields = columns().filter(|_| purpose.needs_properties()).map(|column| match column {
        _ if amounts.contains(&column) => (column, Use::Number),
        _ if purpose.needs(&names[column]) => (column, Use::Text),
        _ => (column, Use::Name),
    });
    let (fields, numbers) = (fields.collect(), Numbers::new(text, &layout, amounts.clone()));
    let table = Table {
        layout: &layout,
        names,
        fields,
        numbers,
        is_in_degrees,
        sum: Default::default(),
        doubtful: None,
    };
    table.read(Rows::new(text, layout.delimiter), contents)
}

/// A notice if other columns might have been meant.
fn choice(layout: &Layout) -> Option<String> {
    let name = |column: usize| quoted(&layout.names[column]);
    match layout.columns {
        Columns::Degrees([x, y]) | Columns::Plane([x, y]) if layout.is_guess => Some(format!(
            "{} and {} are taken as the coordinates, though such names may mean something else, as \
             after a merge of two tables; to be sure, call the coordinates x and y",
            name(x),
            name(y)
        )),
        _ if !layout.is_choice => None,
        Columns::Geometry(column) => {
            Some(format!("of several geometry columns, {} is used", name(column)))
        }
        Columns::Degrees([x, y]) | Columns::Plane([x, y]) => {
            Some(format!("of several coordinate columns, {} and {} are used", name(x), name(y)))
        }
    }
}

/// A rule under the header, or a count of rows, as database clients print them.
fn is_decoration(row: &Row) -> bool {
    let is_rule = |cell: &str| cell.bytes().all(|byte| b"-+=:".contains(&byte)) && cell.len() != 1;
    let is_count =
        |cell: &str| cell.starts_with('(') && (cell.ends_with(" row)") || cell.ends_with(" rows)"));
    row.cells().all(is_rule) || row.filled() == 1 && is_count(row.cell(0))
}

/// Whether a row is called a total, which alone may be a name.
fn is_called_total(row: &Row) -> bool {
    let words =
        ["total", "grand total", "sum", "gesamt", "ergebnis", "somme", "итого", "合计", "合計"];
    let is_total = |cell: &str| words.iter().any(|word| cell.to_lowercase().starts_with(word));
    row.cells().any(is_total)
}

fn fault(cause: String) -> Stop {
    Stop::At(0, cause)
}

/// What is wanted of a column.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Number,
    Text,
    /// The first record names all fields, for a message that lists them.
    Name,
}

struct Table<'a> {
    layout: &'a Layout,
    /// Distinct and not empty.
    names: Vec<String>,
    fields: Vec<(usize, Use)>,
    numbers: Numbers<'a>,
    is_in_degrees: bool,
    /// How many points there are so far, and their sum.
    sum: (usize, Point),
    /// The first row that was read though its width is odd, and how many there are.
    doubtful: Option<(String, usize)>,
}

impl Table<'_> {
    fn read(mut self, mut rows: Rows, contents: &mut Contents) -> Result<(), ReadError> {
        let mut row = Row::default();
        while rows.read(&mut row) {
            // Joined files repeat their header.
            let is_header = row.line <= self.layout.line || row.cells().eq(&self.layout.names);
            if is_header || is_decoration(&row) {
                continue;
            }
            let mut record = Record { place: Some(Place::Line(row.line)), ..Record::default() };
            match self.add(&row, contents, &mut record) {
                Ok(()) => {}
                Err(Stop::Fatal(error)) => return Err(error),
                // Only a row that cannot be read is a comment, since a name may begin so too.
                Err(Stop::At(..)) if row.cell(0).starts_with('#') && !row.is_runaway => {
                    record.skipped.push("comment");
                }
                Err(Stop::At(_, cause)) => {
                    record.fault = Some(ReadError::malformed(FORMAT, record.place, cause).into());
                }
            }
            contents.push(record)?;
        }
        let notice = self.doubtful.map(|(first, count)| {
            let more = (count > 1).then(|| format!(", and {} more rows differ too", count - 1));
            format!("{first}{}; if the cause is not at a row's end, its values are in the wrong columns", more.unwrap_or_default())
        });
        contents.notices.add(NoticeKind::RaggedRows, notice);
        Ok(())
    }

    fn add(&mut self, row: &Row, contents: &mut Contents, record: &mut Record) -> Result<(), Stop> {
        self.add_properties(row, contents, record)?;
        let doubt = match self.layout.widths.misfit(row, self.layout.delimiter) {
            _ if row.is_runaway => return Err(fault(RUNAWAY.into())),
            Some(Misfit::Shifted(cause)) => return Err(fault(cause)),
            Some(Misfit::Doubtful(counts)) => Some(counts),
            None => None,
        };
        let may_mislead = match self.layout.columns {
            Columns::Geometry(column) => {
                self.add_geometry(row.cell(column), column, contents, record)?;
                // The geometry shows that the cells before it are in their places.
                self.fields.last().is_some_and(|field| field.0 > column)
            }
            Columns::Degrees(columns) | Columns::Plane(columns) => {
                self.add_point(row, columns, contents, record).map(|()| true)?
            }
        };
        if let Some(counts) = doubt.filter(|_| may_mislead && record.skipped.is_empty()) {
            self.doubtful.get_or_insert_with(|| (format!("line {} {counts}", row.line), 0)).1 += 1;
        }
        Ok(())
    }

    fn add_properties(
        &mut self,
        row: &Row,
        contents: &mut Contents,
        record: &mut Record,
    ) -> Result<(), Stop> {
        for &(column, wanted) in &self.fields {
            let cell = row.cell(column);
            let value = match wanted {
                Use::Number => {
                    self.number(row, column, contents)?.map_or_else(|| cell.into(), Value::from)
                }
                Use::Text => cell.into(),
                Use::Name => Value::Null,
            };
            record.properties.insert(self.names[column].clone(), value);
        }
        self.fields.retain(|field| field.1 != Use::Name);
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
            contents.written.extend(plain.iter().flat_map(|plain| [&plain[..], " "]));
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
        let (unit, first, read) = match wkb::begins_digits(cell) {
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
        &mut self,
        row: &Row,
        columns: [usize; 2],
        contents: &mut Contents,
        record: &mut Record,
    ) -> Result<(), Stop> {
        let cells = columns.map(|column| row.cell(column));
        // Such as a row of totals, or a note below the table.
        let is_words = |cell: &str| is_null(cell) || cell.starts_with(char::is_alphabetic);
        if cells.into_iter().all(is_words) && cells.into_iter().any(is_null) {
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
        let (count, sum) = self.sum;
        if count > 1
            && point.l1_distance(sum) <= 1e-3 * (sum.x.abs() + sum.y.abs())
            && is_called_total(row)
        {
            record.skipped.push("total");
            return Ok(());
        }
        self.sum = (count + 1, Point::new(sum.x + point.x, sum.y + point.y));
        if self.is_in_degrees {
            check_degrees(Bounds::at(point), record.place)?;
        }
        record.points = vec![point];
        Ok(())
    }
}
