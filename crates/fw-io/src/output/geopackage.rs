//! Writes a GeoPackage, version 1.3.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use fw_geom::Bounds;
use rusqlite::types::Value as Cell;
use rusqlite::{Connection, params, params_from_iter};
use serde_json::Value;

use super::table::{Table, Type};
use super::wkb::{Wkb, joined};
use crate::sql::identifier;
use crate::{Feature, Replacement, Space, crs};

/// The tables that the standard requires, and the two systems that stand for none.
const CORE: &str = "
    PRAGMA application_id = 0x47504B47;
    PRAGMA user_version = 10300;
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    BEGIN;
    CREATE TABLE gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '',
        last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
        srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
    CREATE TABLE gpkg_geometry_columns (
        table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
        column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
        srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
        z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
    INSERT INTO gpkg_spatial_ref_sys VALUES
        ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
        ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);";

/// The id of a system with no code, past those of any authority.
const OWN_SYSTEM: i32 = 1_000_000;

#[derive(Debug)]
pub(super) struct GeoPackage {
    file: Replacement,
    layers: Vec<Layer>,
}

#[derive(Debug)]
struct Layer {
    name: String,
    table: Table,
    /// The type of its geometries, once there is one.
    kind: Option<&'static str>,
    bounds: Bounds,
}

impl GeoPackage {
    pub(super) fn new(path: &Path, layer: &str) -> io::Result<Self> {
        // SQLite would replay the old file's log over the new one.
        for suffix in ["-wal", "-journal"] {
            let mut log = fs::canonicalize(path).unwrap_or_else(|_| path.into()).into_os_string();
            log.push(suffix);
            if fs::metadata(&log).is_ok_and(|about| about.len() > 0) {
                let log = Path::new(log.as_os_str()).file_name().unwrap_or_default().display();
                let cause = format!("another program is editing it, as {log} shows; close that");
                return Err(io::Error::other(cause));
            }
        }
        Ok(Self { file: Replacement::new(path)?, layers: vec![Layer::new(layer)] })
    }

    pub(super) fn write(&mut self, layer: &str, feature: &Feature) -> io::Result<()> {
        let found = self.layers.iter().position(|own| own.name.eq_ignore_ascii_case(layer));
        let index = found.unwrap_or_else(|| {
            self.layers.push(Layer::new(layer));
            self.layers.len() - 1
        });
        self.layers[index].write(feature)
    }

    /// SQLite needs a file of its own, and the one that is replaced may be a pipe.
    pub(super) fn commit(mut self, space: &Space) -> io::Result<()> {
        let path = tempfile::NamedTempFile::new()?.into_temp_path();
        let database = Connection::open(&path).map_err(io::Error::other)?;
        database.execute_batch(CORE).map_err(io::Error::other)?;
        add_system(&database, crs::CRS84).map_err(io::Error::other)?;
        let system = space.name().map_or(Ok(-1), |name| add_system(&database, name));
        let system = system.map_err(io::Error::other)?;
        self.layers.into_iter().try_for_each(|layer| layer.insert(&database, system))?;
        database.execute_batch("COMMIT").map_err(io::Error::other)?;
        database.close().map_err(|(_, error)| io::Error::other(error))?;
        io::copy(&mut File::open(&path)?, &mut self.file)?;
        self.file.commit()
    }
}

/// Its id, which is -1 if nothing is known of it.
fn add_system(database: &Connection, name: &str) -> rusqlite::Result<i32> {
    let code = crs::authority(name).and_then(|(own, code)| Some((own, i32::try_from(code).ok()?)));
    let definition = crs::wkt(name);
    let (authority, id) = match code {
        Some(code) => code,
        None if definition.is_some() => ("NONE", OWN_SYSTEM),
        None => return Ok(-1),
    };
    let title = definition.as_deref().and_then(|text| text.split('"').nth(1)).unwrap_or(name);
    let row = params![title, id, authority, definition.as_deref().unwrap_or("undefined")];
    let insert = "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)";
    database.execute(insert, row).map(|_| id)
}

impl Layer {
    fn new(name: &str) -> Self {
        Self { name: name.into(), table: Table::new(), kind: None, bounds: Bounds::EMPTY }
    }

    /// Keeps all of the geometry's blob but the system's id: the flags, a box, and the WKB.
    fn write(&mut self, feature: &Feature) -> io::Result<()> {
        const IS_LITTLE_ENDIAN: u8 = 1;
        const HAS_BOX: u8 = 2;
        let wkb = feature.geometry.as_ref().map(Wkb::of).filter(|own| own.bounds != Bounds::EMPTY);
        let Some(Wkb { bytes, bounds, kind }) = wkb else { return self.table.push(feature, &[]) };
        self.kind = Some(if self.kind.is_none_or(|own| own == kind) { kind } else { "GEOMETRY" });
        self.bounds = joined(self.bounds, bounds);
        let sides = [bounds.min.x, bounds.max.x, bounds.min.y, bounds.max.y].map(f64::to_le_bytes);
        let blob = match kind {
            "POINT" => [&[IS_LITTLE_ENDIAN][..], &bytes].concat(),
            _ => [&[IS_LITTLE_ENDIAN | HAS_BOX], sides.as_flattened(), &bytes].concat(),
        };
        self.table.push(feature, &blob)
    }

    fn insert(self, database: &Connection, system: i32) -> io::Result<()> {
        let columns = self.table.columns(|name| ["fid", "geom"].contains(&name));
        self.create(database, system, &columns).map_err(brief)?;
        let places = ", ?".repeat(columns.len());
        let insert = format!("INSERT INTO {} VALUES (NULL, ?{places})", identifier(&self.name));
        let mut insert = database.prepare(&insert).map_err(brief)?;
        self.table.for_each(|blob, values| {
            let blob = blob.split_at_checked(1).map_or(Cell::Null, |(flags, rest)| {
                Cell::Blob([b"GP\0", flags, &system.to_le_bytes(), rest].concat())
            });
            let cells = values.iter().zip(&columns).map(|(value, column)| cell(value, column.1));
            insert
                .execute(params_from_iter([blob].into_iter().chain(cells)))
                .map(drop)
                .map_err(brief)
        })
    }

    fn create(
        &self,
        database: &Connection,
        system: i32,
        columns: &[(String, Type)],
    ) -> rusqlite::Result<()> {
        let declared = |(name, kind): &(String, Type)| {
            let kind = match kind {
                Type::Boolean => "BOOLEAN",
                Type::Integer => "INTEGER",
                Type::Real => "REAL",
                Type::Text | Type::Null => "TEXT",
            };
            format!(", {} {kind}", identifier(name))
        };
        let (kind, fields) = (self.kind.unwrap_or("POINT"), columns.iter().map(declared));
        let create = format!(
            "CREATE TABLE {} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}{})",
            identifier(&self.name),
            fields.collect::<String>()
        );
        database.execute(&create, [])?;
        let Bounds { min, max } = self.bounds;
        let [west, south, east, north] =
            [min.x, min.y, max.x, max.y].map(|own| self.kind.and(Some(own)));
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, \
             max_y, srs_id) VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6)",
            params![self.name, west, south, east, north, system],
        )?;
        let insert = "INSERT INTO gpkg_geometry_columns VALUES (?1, 'geom', ?2, ?3, 0, 0)";
        database.execute(insert, params![self.name, kind, system]).map(drop)
    }
}

/// Without the statement, which may be long.
fn brief(error: rusqlite::Error) -> io::Error {
    match error {
        rusqlite::Error::SqlInputError { msg, .. } => io::Error::other(msg),
        other => io::Error::other(other),
    }
}

fn cell(value: &Value, kind: Type) -> Cell {
    match (value, kind) {
        (Value::Null, _) => Cell::Null,
        (Value::String(text), _) => text.clone().into(),
        (&Value::Bool(value), Type::Boolean) => value.into(),
        (_, Type::Integer) => value.as_i64().into(),
        (_, Type::Real) => value.as_f64().into(),
        _ => value.to_string().into(),
    }
}
