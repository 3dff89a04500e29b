//! Decodes a file's bytes.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text without a byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_or_guess(bytes).0
}

/// The text, and whether some is in no form of Unicode and so was taken as Windows-1252.
///
/// The formats give meaning only to ASCII, so a wrong guess can only garble names.
pub(crate) fn decode_or_guess(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let utf32 = |bytes: &[u8], unit: fn([u8; 4]) -> u32| {
        let chars = bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)));
        (chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect(), false)
    };
    let (encoding, mark) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf32(rest, u32::from_be_bytes),
        [1..=255, 0, 1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, 1..=255, ..] => (UTF_16BE, 0),
        _ => match (Encoding::for_bom(bytes), str::from_utf8(bytes)) {
            (Some(marked), _) => marked,
            (None, Ok(text)) => return (Cow::Borrowed(text), false),
            (None, Err(_)) => return (Cow::Owned(mixed(bytes)), true),
        },
    };
    (encoding.decode_without_bom_handling(&bytes[mark..]).0, false)
}

/// UTF-8 wherever it is that, since one name in a code page should not garble the others.
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    text
}
