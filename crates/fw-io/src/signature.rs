//! How the binary formats begin.

/// So many bytes tell a format.
pub(crate) const LENGTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Signature {
    FlatGeobuf,
    Gzip,
    Parquet,
    Shapefile,
    Sqlite,
    Tiff,
    Zip,
}

impl Signature {
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            [b'f', b'g', b'b', _, b'f', b'g', b'b', ..] => Self::FlatGeobuf,
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            // The first page's header follows, where a table's first name would go on.
            [b'P', b'A', b'R', b'1', 0x15, ..] => Self::Parquet,
            [0, 0, 0x27, 0x0a, ..] => Self::Shapefile,
            _ if start.starts_with(b"SQLite format 3\0") => Self::Sqlite,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            _ => return None,
        })
    }

    /// Whether such a file is read in pieces, and so need not be in memory.
    pub(crate) fn stays_on_disk(self) -> bool {
        !matches!(self, Self::Gzip | Self::Shapefile)
    }
}
