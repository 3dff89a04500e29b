//! Tells the format of a file that is read whole: text, or WKB.

use super::faults::{CONVERT, UNPACK};
use super::{geojson, table, wkb, wkt};
use crate::contents::Contents;
use crate::{NoticeKind, ReadError, text};

/// How formats begin that are often tried, what they are, and what to do.
const FOREIGN: [(&[u8], &str, &str); 8] = [
    (b"SQLite format 3", "a GeoPackage or another SQLite database", CONVERT),
    (b"fgb\x03", "FlatGeobuf", CONVERT),
    (b"PAR1", "Parquet", CONVERT),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet or another Office file", "save it as CSV"),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
];

pub(super) fn read(bytes: &[u8], contents: &mut Contents) -> Result<(), ReadError> {
    if wkb::begins(bytes) {
        return wkb::read(bytes, contents);
    } else if let Some(&(_, format, remedy)) = FOREIGN.iter().find(|f| bytes.starts_with(f.0)) {
        return Err(ReadError::Unsupported { format, remedy });
    }
    let (text, is_guess) = text::decode_or_guess(bytes);
    if is_guess && contents.purpose.needs_text() {
        contents.notices.add(NoticeKind::GuessedEncoding, text::GUESSED.to_owned());
    }
    match text.trim_start_matches(text::is_blank) {
        "" => return Err(ReadError::Empty),
        start if geojson::begins(start) => geojson::read(&text, contents)
            .map_err(|error| if is_guess { error.in_code_page() } else { error })?,
        start if wkt::begins(start) => wkt::read(&text, contents)?,
        start if wkb::begins_hex(start) => return wkb::read_hex(&text, contents),
        start if start.starts_with('<') => {
            return Err(ReadError::Unsupported { format: "XML, such as KML", remedy: CONVERT });
        }
        _ => return table::read(&text, contents),
    }
    if contents.purpose.is_exact {
        contents.written = text.into_owned();
    }
    Ok(())
}
