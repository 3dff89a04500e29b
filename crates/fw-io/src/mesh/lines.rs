//! The words of a text mesh, with their lines.

use super::error::MeshError;

/// OBJ's statements that list numbers, which writers wrap.
const NUMERIC: [&str; 12] =
    ["v", "vn", "vt", "vp", "f", "fo", "l", "p", "curv", "curv2", "parm", "bmat"];

/// A line that has words, with those that a backslash joins to it.
pub(super) struct Line<'a> {
    pub(super) format: &'static str,
    pub(super) number: usize,
    pub(super) words: Vec<&'a str>,
}

/// The lines without comments. They may end in LF, CRLF or CR.
pub(super) fn lines<'a>(text: &'a str, format: &'static str) -> impl Iterator<Item = Line<'a>> {
    let physical = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    let mut physical = (1..).zip(physical);
    // Marks of byte order and of the end of a file are left behind when files are joined.
    let is_space =
        |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}' | '\0');
    std::iter::from_fn(move || {
        let mut line = Line { format, number: 0, words: vec![] };
        for (number, text) in physical.by_ref() {
            let text = text.split('#').next().unwrap_or_default().trim_end_matches(is_space);
            if line.words.is_empty() {
                line.number = number;
            }
            // A name or a path may end in a backslash that joins nothing.
            let joined = text.strip_suffix('\\');
            line.words
                .extend(joined.unwrap_or(text).split(is_space).filter(|word| !word.is_empty()));
            let goes_on =
                joined.is_some() && line.words.first().is_some_and(|first| NUMERIC.contains(first));
            if !goes_on && !line.words.is_empty() {
                break;
            }
        }
        (!line.words.is_empty()).then_some(line)
    })
}

impl Line<'_> {
    pub(super) fn starts_with(&self, keyword: &str) -> bool {
        self.words[0].eq_ignore_ascii_case(keyword)
    }

    pub(super) fn error(&self, cause: impl Into<String>) -> MeshError {
        MeshError::Syntax { format: self.format, line: self.number, cause: cause.into() }
    }

    pub(super) fn expected(&self, what: &str, word: &str) -> MeshError {
        self.error(format!(
            "expected {what}, found {:?}",
            word.chars().take(40).collect::<String>()
        ))
    }

    /// The three numbers from word `first` on.
    pub(super) fn point(&self, first: usize) -> Result<[f64; 3], MeshError> {
        let Some(&[x, y, z]) = self.words.get(first..first + 3) else {
            return Err(self.error("a vertex needs three coordinates, with spaces between them"));
        };
        Ok([self.number(x)?, self.number(y)?, self.number(z)?])
    }

    pub(super) fn number(&self, word: &str) -> Result<f64, MeshError> {
        let number = word.parse().or_else(|_| word.replace('\u{2212}', "-").parse::<f64>());
        let what = if word.contains(',') { "a number without commas" } else { "a finite number" };
        number.ok().filter(|number| number.is_finite()).ok_or_else(|| self.expected(what, word))
    }
}
