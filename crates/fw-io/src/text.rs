//! What the formats and their messages know of text.

#[cfg(feature = "formats")]
pub(crate) use crate::encoding::{decode, decode_or_guess};

/// The notice for text whose encoding is a guess.
pub(crate) const GUESSED: &str = "the text is not Unicode, so names are read as Windows-1252";

/// White space, or a mark that editors and the joining of files leave behind.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\u{1e}' | '\0')
}

/// The beginning of some text, in quotes and safe to print.
pub(crate) fn quoted(text: &str) -> String {
    const LENGTH: usize = 40;
    let more = text.chars().nth(LENGTH).map(|_| '…');
    format!("{:?}", text.chars().take(LENGTH).chain(more).collect::<String>())
}
