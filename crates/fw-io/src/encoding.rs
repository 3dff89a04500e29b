//! Decodes a file's bytes, in Unicode or a code page.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use oem_cp::code_table::DECODING_TABLE_CP_MAP as DOS_PAGES;

use crate::purpose::Purpose;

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

/// An encoding in which digits and padding are ASCII.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Page {
    Web(&'static Encoding),
    Dos(u16),
}

impl Page {
    /// By the number that Windows gives it.
    pub(crate) fn numbered(number: u16) -> Option<Self> {
        let label = match number {
            65001 => "utf-8".to_owned(),
            932 => "shift_jis".to_owned(),
            936 => "gbk".to_owned(),
            949 => "euc-kr".to_owned(),
            950 => "big5".to_owned(),
            10000 => "macintosh".to_owned(),
            10007 => "x-mac-cyrillic".to_owned(),
            20866 => "koi8-r".to_owned(),
            28591..=28606 => format!("iso-8859-{}", number - 28590),
            874 | 1250..=1258 => format!("windows-{number}"),
            _ => return DOS_PAGES.get(&number).map(|_| Self::Dos(number)),
        };
        Self::labelled(&label)
    }

    pub(crate) fn labelled(label: &str) -> Option<Self> {
        Encoding::for_label(label.as_bytes()).filter(|own| own.is_ascii_compatible()).map(Self::Web)
    }

    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(number) => DOS_PAGES
                .get(&number)
                .map(|own| own.decode_string_lossy(bytes))
                .unwrap_or_default()
                .into(),
        }
    }

    /// For names that Windows-1252 garbles: the first page in which they have each field asked for.
    pub(crate) fn with_fields(names: &[u8], purpose: &Purpose) -> Option<Self> {
        const USUAL: [u16; 24] = [
            1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 850, 437, 852, 866, 857,
            737, 775, 865, 28592, 10000, 932, 936, 949, 950,
        ];
        let asked =
            purpose.fields.weight.iter().chain(&purpose.fields.density).chain(&purpose.labels);
        let asked: Vec<_> =
            asked.filter(|name| !name.is_ascii()).map(|name| name.trim().to_lowercase()).collect();
        let fits = |page: &Self| {
            let names = page.decode(names).to_lowercase();
            asked.iter().all(|name| names.contains(name))
        };
        let found = USUAL.into_iter().filter_map(Self::numbered).find(fits);
        found.filter(|&page| page != Self::Web(WINDOWS_1252) && str::from_utf8(names).is_err())
    }

    /// For a page that [`with_fields`](Self::with_fields) has found.
    pub(crate) fn notice(self) -> String {
        let name = match self {
            Self::Web(encoding) => encoding.name().to_owned(),
            Self::Dos(number) => format!("code page {number}"),
        };
        format!(
            "the text is not Unicode, and is read as {name}, in which it has the field asked for"
        )
    }
}

/// A table that was decoded as Windows-1252, decoded anew if only that gives it the fields asked for.
pub(crate) fn recode(text: &str, purpose: &Purpose) -> Option<(String, Page)> {
    /// The header is within so many characters.
    const START: usize = 1 << 14;
    let bytes = |text| Some(WINDOWS_1252.encode(text)).filter(|own| !own.2).map(|own| own.0);
    let start = &text[..text.char_indices().nth(START).map_or(text.len(), |end| end.0)];
    let page = Page::with_fields(&bytes(start)?, purpose)?;
    Some((page.decode(&bytes(text)?).into_owned(), page))
}
