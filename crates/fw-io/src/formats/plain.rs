//! Tells the format of a file that is read whole: text, or WKB.

use super::faults::{CONVERT, UNPACK};
use super::kml::{self, Link};
use super::{choice, geojson, table, wkb, wkt};
use crate::contents::Contents;
use crate::{NoticeKind, ReadError, limits, text};

/// How formats begin that are often tried, what they are, and what to do.
const FOREIGN: [(&[u8], &str, &str); 8] = [
    (b"ARROW1\0\0", "an Arrow or Feather file", CONVERT),
    (b"PARE\x15", "encrypted Parquet", "decrypt it first"),
    (b"BZh91AY", "compressed with bzip2", UNPACK),
    (b"\xd0\xcf\x11\xe0", "an old or locked Office file", "save it as CSV or xlsx"),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
];

pub(super) fn read(bytes: &[u8], contents: &mut Contents) -> Result<(), ReadError> {
    if kml::begins(bytes) {
        return kml::read(bytes, &mut |_| Ok(Link::Lost), contents);
    }
    choice::expect_none(&contents.purpose)?;
    if wkb::begins(bytes) {
        return wkb::read(bytes, contents);
    } else if let Some(&(_, format, remedy)) = FOREIGN.iter().find(|f| bytes.starts_with(f.0)) {
        return Err(ReadError::Unsupported { format, remedy });
    }
    limits::check(limits::decoded_length(bytes), limits::BYTES, "bytes in UTF-8")?;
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
        _ => return table::read(&text, contents),
    }
    if contents.purpose.is_exact {
        contents.written = text.into_owned();
    }
    Ok(())
}
