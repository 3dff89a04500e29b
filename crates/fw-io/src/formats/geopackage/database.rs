//! Opens an SQLite database that is not trusted, and leaves nothing beside it.

use std::fs;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags};
use tempfile::TempDir;

use crate::formats::faults::brief;
use crate::{Document, ReadError, limits};

pub(super) const FORMAT: &str = "GeoPackage";

pub(super) struct Database {
    pub(super) connection: Connection,
    /// Holds a copy, until the connection is closed.
    _folder: Option<TempDir>,
}

pub(super) fn fault(error: rusqlite::Error) -> ReadError {
    let cause = match error.sqlite_error_code() {
        Some(ErrorCode::OperationInterrupted) => "a view takes too many steps to compute".into(),
        Some(ErrorCode::TooBig) => {
            return ReadError::Limit { what: "bytes in a feature", limit: limits::PIECE };
        }
        _ => brief(error),
    };
    ReadError::malformed(FORMAT, None, cause)
}

impl Database {
    pub(super) fn open(document: &Document) -> Result<Self, ReadError> {
        let (mut database, size) = match document.path() {
            Some(path) => {
                let path = fs::canonicalize(path).map_err(ReadError::unreadable)?;
                (Self::on_disk(&path)?, fs::metadata(path).map_err(ReadError::unreadable)?.len())
            }
            None => {
                let bytes = document.bytes().unwrap_or_default();
                (Self::in_memory(bytes).map_err(fault)?, bytes.len() as u64)
            }
        };
        database.restrain(size).map_err(fault)?;
        Ok(database)
    }

    fn in_memory(bytes: &[u8]) -> rusqlite::Result<Self> {
        let (header, rest) = bytes.split_at(bytes.len().min(20));
        let mut header = header.to_vec();
        // These two bytes ask for a write-ahead log, which memory cannot have.
        header.iter_mut().skip(18).for_each(|version| *version = 1);
        let mut connection = Connection::open_in_memory()?;
        let stream = Cursor::new(header).chain(rest);
        connection.deserialize_read_exact(MAIN_DB, stream, bytes.len(), true)?;
        Ok(Self { connection, _folder: None })
    }

    /// While a GIS has the file open, its last edits are in a log beside it. Replaying that writes,
    /// so it is done to a copy.
    fn on_disk(path: &Path) -> Result<Self, ReadError> {
        let size = |suffix| fs::metadata(suffixed(path, suffix)).map_or(0, |about| about.len());
        let logs: Vec<_> = ["-wal", "-journal"].into_iter().filter(|own| size(own) > 0).collect();
        if logs.is_empty() {
            let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
            let connection = Connection::open_with_flags(uri(path), flags).map_err(fault)?;
            return Ok(Self { connection, _folder: None });
        }
        let total = size("") + logs.iter().map(|own| size(own)).sum::<u64>();
        let what = "bytes in a GeoPackage that another program has open";
        limits::check_large(total, limits::BYTES_UNPACKED, what)?;
        let folder = TempDir::new().map_err(ReadError::unreadable)?;
        let copy = folder.path().join("copy");
        for suffix in logs.into_iter().chain([""]) {
            // Not `fs::copy`, which would keep a file read-only.
            let [from, to] = [path, &copy].map(|path| suffixed(path, suffix));
            let copied = || io::copy(&mut fs::File::open(from)?, &mut fs::File::create(to)?);
            copied().map_err(ReadError::unreadable)?;
        }
        let connection = Connection::open_with_flags(copy, OpenFlags::SQLITE_OPEN_READ_WRITE);
        Ok(Self { connection: connection.map_err(fault)?, _folder: Some(folder) })
    }

    /// A view is a program. It gets steps and lengths in proportion to the file's size.
    fn restrain(&mut self, size: u64) -> rusqlite::Result<()> {
        const STEPS: u16 = 10_000;
        let connection = &mut self.connection;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
        for setting in [
            DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA,
            DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER,
            DbConfig::SQLITE_DBCONFIG_DQS_DML,
        ] {
            connection.set_db_config(setting, false)?;
        }
        let length = size.clamp(1 << 16, limits::PIECE as u64);
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, length as i32)?;
        let mut left = (10_000_000 + 20 * size) / u64::from(STEPS);
        let is_spent = move || {
            left = left.saturating_sub(1);
            left == 0
        };
        connection.progress_handler(STEPS.into(), Some(is_spent))?;
        connection.execute_batch("PRAGMA query_only = ON; PRAGMA cell_size_check = ON")
    }
}

fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

/// An immutable file gets no lock and no log.
fn uri(path: &Path) -> String {
    let escape = |&byte: &u8| match byte {
        b'/' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let escaped: String = path.as_os_str().as_encoded_bytes().iter().map(escape).collect();
    format!("file:{escaped}?immutable=1")
}
