//! Reads a layer of features from a GeoPackage (OGC 12-128).

mod database;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OptionalExtension, Row};
use serde_json::Value;

use super::choice::{Holds, choose};
use super::faults::{CONVERT, Stop};
use super::features::{self, Features};
use super::wkb;
use crate::contents::{Contents, Record};
use crate::purpose::{Purpose, Wants, is_like};
use crate::sql::identifier;
use crate::{Document, ReadError, limits};
use database::{Database, FORMAT, fault};

/// So many features show what a layer of mixed geometries holds.
const SURVEY: usize = 10_000;

struct Layer {
    table: String,
    column: String,
    geometry: String,
    system: i64,
}

struct Column {
    name: String,
    is_boolean: bool,
    is_key: bool,
}

pub(super) fn read(document: &Document, contents: &mut Contents) -> Result<(), ReadError> {
    let database = Database::open(document)?;
    let connection = &database.connection;
    let layers = layers(connection)?;
    let names: Vec<_> = layers.iter().map(|layer| layer.table.clone()).collect();
    let chosen = choose(&names, &contents.purpose, |index| Ok(layers[index].holds(connection)))?;
    layers[chosen].name_system(connection, contents).map_err(fault)?;
    layers[chosen].read(connection, contents, usize::MAX)
}

fn layers(connection: &Connection) -> Result<Vec<Layer>, ReadError> {
    let has = |table: &str| {
        let query = "SELECT 1 FROM sqlite_schema WHERE name = ?1 COLLATE NOCASE";
        connection.prepare(query).and_then(|mut query| query.exists([table])).map_err(fault)
    };
    let all = || {
        let mut query = connection.prepare(&format!(
            "SELECT table_name, column_name, geometry_type_name, srs_id \
             FROM gpkg_geometry_columns LIMIT {}",
            limits::LAYERS + 1
        ))?;
        let layer = |row: &Row| {
            let system = row.get(3).unwrap_or(-1);
            Ok(Layer { table: row.get(0)?, column: row.get(1)?, geometry: row.get(2)?, system })
        };
        query.query_map([], layer)?.collect::<rusqlite::Result<Vec<_>>>()
    };
    let layers = if has("gpkg_geometry_columns")? { all().map_err(fault)? } else { vec![] };
    limits::check(layers.len(), limits::LAYERS, "layers")?;
    let (format, remedy) = match layers.is_empty() {
        false => return Ok(layers),
        true if has("gpkg_contents")? => (
            "a GeoPackage with no layer of features",
            "convert a raster to GeoTIFF, and a table to CSV",
        ),
        true => ("an SQLite database that is no GeoPackage", CONVERT),
    };
    Err(ReadError::Unsupported { format, remedy })
}

impl Layer {
    fn holds(&self, connection: &Connection) -> Holds {
        let declared = match self.geometry.to_ascii_uppercase().trim_start_matches("MULTI") {
            "POLYGON" | "CURVEPOLYGON" | "SURFACE" => Some(Holds::POLYGONS),
            "LINESTRING" | "CIRCULARSTRING" | "COMPOUNDCURVE" | "CURVE" => Some(Holds::LINES),
            "POINT" => Some(Holds::POINTS),
            _ => None,
        };
        declared.unwrap_or_else(|| {
            let mut trial = Contents::new(Purpose { wants: Wants::Demand, ..Purpose::default() });
            self.read(connection, &mut trial, SURVEY)
                .map_or(Holds::ANYTHING, |()| Holds::of(&trial))
        })
    }

    fn name_system(&self, database: &Connection, contents: &mut Contents) -> rusqlite::Result<()> {
        // Older programs write 0 for any unknown system.
        if self.system == 0 {
            contents.convention =
                Some("a GeoPackage of an undefined geographic system, in the range of degrees");
        }
        let name = |row: &Row| {
            let text = |column: &str| row.get::<_, String>(column).unwrap_or_default();
            let code = row.get::<_, i64>("organization_coordsys_id").unwrap_or(0).to_string();
            // An extension adds WKT 2, for what the first version cannot say.
            let definitions = ["definition", "definition_12_063"].map(text);
            let definition = definitions.iter().find(|own| own.contains('['));
            let is_undefined = text("srs_name").starts_with("Undefined");
            let definition = definition.filter(|_| !is_undefined).map_or("", String::as_str);
            features::name_system(Some((&text("organization"), &code)), definition, contents);
            Ok(())
        };
        let query = "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
        database.query_row(query, [self.system], name).optional().map(drop)
    }

    /// All but the geometry's.
    fn columns(&self, connection: &Connection) -> rusqlite::Result<Vec<Column>> {
        let mut query = connection.prepare("SELECT name, type, pk FROM pragma_table_xinfo(?1)")?;
        let column = |row: &Row| {
            let (kind, key): (String, i64) = (row.get(1)?, row.get(2)?);
            let is = |name: &str| kind.eq_ignore_ascii_case(name);
            let is_key = key == 1 && is("INTEGER");
            Ok(Column { name: row.get(0)?, is_boolean: is("BOOLEAN"), is_key })
        };
        let mut all = query.query_map([&self.table], column)?.collect::<Result<Vec<_>, _>>()?;
        all.retain(|own| !own.name.eq_ignore_ascii_case(&self.column));
        Ok(all)
    }

    /// Reads at most so many features.
    fn read(
        &self,
        connection: &Connection,
        contents: &mut Contents,
        most: usize,
    ) -> Result<(), ReadError> {
        let mut columns = self.columns(connection).map_err(fault)?;
        let key = columns.iter().find(|own| own.is_key).map(|own| identifier(&own.name));
        let key = key.filter(|_| contents.purpose.needs_text()).unwrap_or("NULL".into());
        // The key is the feature's id, and a field only for whoever asks for it.
        let Purpose { fields, labels, .. } = &contents.purpose;
        let is_asked = |name| fields.include(name) || labels.iter().any(|own| is_like(name, own));
        let kept: Vec<_> = columns.iter().map(|own| !own.is_key || is_asked(&own.name)).collect();
        let mut kept = kept.into_iter();
        columns.retain(|_| kept.next() == Some(true));

        let names: Vec<_> = columns.iter().map(|own| own.name.clone()).collect();
        let fields = features::fields(FORMAT, &names, contents)?;
        let needed: Vec<_> = columns.iter().zip(&fields).filter(|own| own.1.is_needed).collect();
        let list: String =
            needed.iter().map(|own| format!(", {}", identifier(&own.0.name))).collect();
        let [geometry, table] = [&self.column, &self.table].map(|name| identifier(name));
        let query = format!("SELECT {geometry}, {key}{list} FROM {table}");
        let mut query = connection.prepare(&query).map_err(fault)?;
        let (mut rows, mut features) = (query.query([]).map_err(fault)?, Features::new(FORMAT));
        for _ in 0..most {
            let Some(row) = rows.next().map_err(fault)? else { break };
            let cell = |index: usize| row.get_ref(index).map_err(fault);
            let mut record = features.begin();
            features.name_all(&fields, contents, &mut record);
            record.id = cell(1)?.as_i64().ok().map(|id| Box::new(id.into()));
            for (index, (column, field)) in needed.iter().enumerate() {
                record.properties.insert(field.name.clone(), value(cell(index + 2)?, column));
            }
            let outcome = add_geometry(cell(0)?, contents, &mut record);
            features.end(record, outcome, contents)?;
        }
        Ok(())
    }
}

fn value(cell: ValueRef, column: &Column) -> Value {
    match cell {
        ValueRef::Integer(number @ (0 | 1)) if column.is_boolean => (number == 1).into(),
        ValueRef::Integer(number) => number.into(),
        ValueRef::Real(number) => features::real(number),
        ValueRef::Text(text) => features::text(text),
        ValueRef::Null | ValueRef::Blob(_) => Value::Null,
    }
}

/// A header comes before the WKB: two letters, a version, flags, the system, and a bounding box.
fn add_geometry(cell: ValueRef, contents: &mut Contents, record: &mut Record) -> Result<(), Stop> {
    const IS_EXTENDED: u8 = 1 << 5;
    const IS_EMPTY: u8 = 1 << 4;
    let fault = |cause: &str| Stop::At(0, cause.into());
    let (flags, rest) = match cell {
        ValueRef::Null => {
            record.skipped.push("null");
            return Ok(());
        }
        ValueRef::Blob([b'G', b'P', 0, flags, _, _, _, _, rest @ ..]) => (*flags, rest),
        _ => return Err(fault("its geometry does not begin with a GeoPackage's header")),
    };
    if flags & IS_EXTENDED != 0 {
        return Err(fault("its geometry is of a type that an extension defines"));
    } else if flags & IS_EMPTY != 0 {
        record.skipped.push("empty");
        return Ok(());
    }
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7));
    let bytes = envelope.and_then(|&length| rest.get(length..));
    wkb::read_blob(bytes.ok_or_else(|| fault("its bounding box is damaged"))?, contents, record)
}
