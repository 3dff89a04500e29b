//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use serde::Serialize;

use crate::failure::Failure;

/// Whether a terminal would act on a character, or reorder the text around it.
fn is_command(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with such characters escaped as in JSON, since names in it may come from any file.
fn printable(text: String) -> String {
    // Without an early exit this runs on whole vectors of bytes, and most text passes.
    let is_plain = text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~'));
    if is_plain || !text.contains(is_command) {
        return text;
    }
    let escape = |c: char| if is_command(c) { format!("\\u{:04x}", c as u32) } else { c.into() };
    text.chars().map(escape).collect()
}

/// A line on standard error. If even that fails, there is nobody to tell.
pub(crate) fn note(kind: &str, message: &str) {
    writeln!(io::stderr(), "{kind}: {}", printable(message.to_owned())).ok();
}

/// Prints the answer. A reader that has gone is no error.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    print_more(text).map(drop)
}

/// Prints a part of the answer, and gives whether anyone still reads it.
pub(crate) fn print_more(text: &str) -> Result<bool, Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write to standard output: {error}")))
        }
        outcome => Ok(outcome.is_ok()),
    }
}

/// One line of JSON.
pub(crate) fn json(value: &impl Serialize) -> Result<String, Failure> {
    let fail = |error: &dyn Display| Failure::Other(error.to_string());
    // Room for a median, of which there may be millions.
    let mut bytes = Vec::with_capacity(1000);
    serde_json::to_writer(&mut bytes, value).map_err(|error| fail(&error))?;
    Ok(printable(String::from_utf8(bytes).map_err(|error| fail(&error))?) + "\n")
}

/// Prints a report as JSON, or for a person.
pub(crate) fn print_report(
    report: &(impl Serialize + Display),
    as_json: bool,
) -> Result<(), Failure> {
    if as_json {
        return print(&json(report)?);
    }
    let text = report.to_string();
    print(&text.lines().map(|line| printable(line.into()) + "\n").collect::<String>())
}
