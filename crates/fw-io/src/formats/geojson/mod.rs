//! Reads GeoJSON: one object, an array of them, or a sequence.
//!
//! `serde_json` parses, and visitors put each number straight into its ring. They take any JSON, so
//! that a feature which is no GeoJSON spoils only itself.

mod any;
mod coordinates;
mod object;
mod state;

use std::borrow::Cow;

use serde::de::DeserializeSeed;
use serde_json::Deserializer;

use crate::contents::Contents;
use crate::text::is_blank;
use crate::{ReadError, limits};
use any::Any;
use object::{FORMAT, Features};
use state::State;

pub(crate) fn begins(text: &str) -> bool {
    let text = text.trim_start_matches(is_blank);
    let inner = text.strip_prefix('[').map_or(text, str::trim_start);
    // A table may begin with a GUID in braces.
    let is_guid = text.as_bytes().get(9) == Some(&b'-') && text.as_bytes()[1].is_ascii_hexdigit();
    inner.starts_with('{') && !is_guid
}

/// Whether a text that begins so has an object on each line, though perhaps a broken one.
pub(crate) fn is_lines(start: &str) -> bool {
    let mut lines = start.lines().map(|line| line.trim_matches(is_blank)).filter(|l| !l.is_empty());
    let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return false };
    let goes_on = first.ends_with(['[', '{', ':'])
        || ["\"features\"", "\"geometries\""].iter().any(|name| first.contains(name))
            && !first.ends_with('}');
    first.starts_with('{') && second.starts_with('{') && !goes_on
}

pub(crate) fn read(text: &str, contents: &mut Contents) -> Result<(), ReadError> {
    contents.convention =
        Some("GeoJSON with no projected \"crs\" member and all numbers in the range of degrees");
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c| is_blank(c) || c == ',');
        if rest.is_empty() {
            return Ok(());
        }
        let start = text.len() - rest.len();
        let at = |offset: usize, cause| ReadError::syntax(FORMAT, text, start + offset, cause);
        let Extent { length, not_finite } = extent(rest).map_err(|offset| {
            at(offset, format!("past the limit of {} nested brackets", limits::NESTING))
        })?;
        let json = with_quotes(&rest[..length], &not_finite);
        let mut state = State { contents, fatal: None };
        let mut parser = Deserializer::from_str(&json);
        match Any(Features(&mut state)).deserialize(&mut parser) {
            Ok(Ok(())) => {}
            Ok(Err(found)) => return Err(at(0, format!("expected an object, not {found}"))),
            Err(error) => {
                return Err(state.fatal.unwrap_or_else(|| {
                    let offset = offset_of(&json, &error);
                    let added = (0..).zip(&not_finite).filter(|(i, word)| word.1 + 2 * i < offset);
                    at(offset.saturating_sub(2 * added.count()), cause_of(&error))
                }));
            }
        }
        rest = &rest[length..];
    }
}

/// What a first look at a JSON value shows.
struct Extent {
    length: usize,
    /// Where words such as `NaN` begin and end. They are no JSON, but Python writes them.
    not_finite: Vec<(usize, usize)>,
}

/// The error is the offset of a bracket that is nested too deeply.
fn extent(text: &str) -> Result<Extent, usize> {
    let (bytes, mut at, mut depth, mut not_finite) = (text.as_bytes(), 0, 0usize, vec![]);
    let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'[' | b'{' if depth == limits::NESTING => return Err(at),
            b'[' | b'{' => depth += 1,
            b']' | b'}' if depth <= 1 => return Ok(Extent { length: at + 1, not_finite }),
            b']' | b'}' => depth -= 1,
            b'"' => {
                at += 1;
                while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'"') {
                    at += 1 + usize::from(byte == b'\\');
                }
            }
            b'A'..=b'Z' | b'a'..=b'z' => {
                let start = at - bytes[..at].iter().rev().take_while(is_word).count();
                let end = at + bytes[at..].iter().take_while(is_word).count();
                if text[start..end].parse::<f64>().is_ok_and(|number| !number.is_finite()) {
                    not_finite.push((start, end));
                }
                at = end - 1;
            }
            _ => {}
        }
        at += 1;
    }
    Ok(Extent { length: text.len(), not_finite })
}

/// Makes strings of some words.
fn with_quotes<'a>(text: &'a str, words: &[(usize, usize)]) -> Cow<'a, str> {
    if words.is_empty() {
        return Cow::Borrowed(text);
    }
    let (mut json, mut from) = (String::with_capacity(text.len() + 2 * words.len()), 0);
    for &(start, end) in words {
        json.extend([&text[from..start], "\"", &text[start..end], "\""]);
        from = end;
    }
    Cow::Owned(json + &text[from..])
}

fn offset_of(json: &str, error: &serde_json::Error) -> usize {
    let lines = json.split_inclusive('\n').take(error.line().saturating_sub(1));
    lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1)
}

fn cause_of(error: &serde_json::Error) -> String {
    if error.is_eof() {
        return "the text ends before the object does".into();
    }
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
    cause.chars().take(300).filter(|c| !c.is_control()).collect()
}
