//! Reads a file feature by feature, and newline-delimited GeoJSON line by line.

use std::io::{BufRead, BufReader, Cursor, Read};

use fw_geom::Bounds;

use crate::contents::{Contents, Record};
use crate::each::{Entries, Stream};
use crate::formats::{self, geojson};
use crate::system::System;
use crate::{Notices, ReadError, Reader, Source, crs, limits, text};

/// So many features of a stream decide whether it is in degrees.
const DECIDING: usize = 1000;

impl Reader {
    /// Reads each feature as a region of its own, so that a fault in one spoils no other.
    ///
    /// Newline-delimited GeoJSON is read as the features are taken, and may be of any length. Its
    /// first 1,000 features decide whether it is in degrees. Any other file is read whole.
    ///
    /// # Errors
    /// If the file as a whole is malformed or past a limit.
    pub fn read_each(&self, source: Source) -> Result<Entries, ReadError> {
        let purpose = self.purpose_for_each();
        match by_lines(source)? {
            Ok(source) => {
                let (stream, contents) = (BufReader::new(source.stream), Contents::new(purpose));
                let mut lines =
                    Lines { stream, length: source.length, taken: 0, count: 0, contents };
                while lines.contents.records.len() < DECIDING && lines.read()? {}
                Ok(Entries::new(self, &mut lines.contents)?.followed_by(lines))
            }
            Err(bytes) => Entries::new(self, &mut formats::read(&bytes, purpose)?),
        }
    }
}

/// The source again, in UTF-8 or a code page, if it has a GeoJSON object on each line. Else its bytes.
fn by_lines(source: Source) -> Result<Result<Source, Vec<u8>>, ReadError> {
    /// A file whose first line is longer is read whole.
    const LOOK: u64 = 1 << 24;
    let (mut stream, mut start) = (BufReader::new(source.stream), vec![]);
    let (mut ahead, mut lines) = (stream.by_ref().take(LOOK), 0);
    while lines < 2 {
        let from = start.len();
        if ahead.read_until(b'\n', &mut start).map_err(ReadError::unreadable)? == 0 {
            break;
        }
        lines += usize::from(start[from..].iter().any(u8::is_ascii_graphic));
    }
    let (is_lines, is_wide) = (geojson::is_lines(&text::decode(&start)), start.contains(&0));
    let source = Source { stream: Box::new(Cursor::new(start).chain(stream)), ..source };
    Ok(match (is_lines, is_wide) {
        (true, false) => Ok(source),
        (true, true) => {
            Ok(Source::new(Cursor::new(text::decode(&source.into_bytes()?).into_owned())))
        }
        (false, _) => Err(source.into_bytes()?),
    })
}

/// Newline-delimited GeoJSON.
struct Lines {
    stream: BufReader<Box<dyn Read + Send>>,
    /// In bytes.
    length: Option<u64>,
    taken: u64,
    count: usize,
    contents: Contents,
}

impl Stream for Lines {
    fn progress(&self) -> Option<f64> {
        Some((self.taken as f64 / self.length? as f64).min(1.0))
    }

    fn more(&mut self, system: &System) -> Result<Option<Vec<Record>>, ReadError> {
        Ok(self.read()?.then(|| self.take(system)))
    }
}

impl Lines {
    /// A line, and any that go on with it, and how many they are. In RFC 8142, a text begins with a
    /// separator and lasts until the next.
    fn next_text(&mut self) -> Result<(Vec<u8>, usize), ReadError> {
        const SEPARATOR: u8 = 0x1e;
        let (mut text, mut count) = (vec![], 0);
        loop {
            let room = (limits::BYTES - text.len()) as u64;
            let read = self.stream.by_ref().take(room).read_until(b'\n', &mut text);
            self.taken += read.map_err(ReadError::unreadable)? as u64;
            limits::check(text.len() + 1, limits::BYTES, "bytes in a line")?;
            count += 1;
            if text.first() != Some(&SEPARATOR)
                || matches!(
                    self.stream.fill_buf().map_err(ReadError::unreadable)?,
                    [] | [SEPARATOR, ..]
                )
            {
                return Ok((text, count));
            }
        }
    }

    /// Adds a line's features to the contents, unless there is none left.
    fn read(&mut self) -> Result<bool, ReadError> {
        let (line, count) = self.next_text()?;
        let contents = &mut self.contents;
        contents.vertices = 0;
        let ((text, is_guess), before) = (text::decode_or_guess(&line), contents.records.len());
        if let Err(fault) = geojson::read(text.trim_end(), contents) {
            let fault = if is_guess { fault.in_code_page() } else { fault };
            contents.features += 1;
            contents.push(Record::spoilt(fault.below(self.count)))?;
        }
        contents.records[before..].iter_mut().for_each(|record| record.is_guessed = is_guess);
        self.count += count;
        Ok(!line.is_empty())
    }

    /// The records so far, which are spoilt if they name another system than was decided on.
    fn take(&mut self, system: &System) -> Vec<Record> {
        let mut records = std::mem::take(&mut self.contents.records);
        if let Some(name) = self.contents.crs.clone().filter(|own| Some(own) != system.crs.as_ref())
        {
            let fault = match system.admit(&self.contents, Bounds::EMPTY, &mut Notices::default()) {
                Ok(conversion) => conversion.map(|_| system.refusal(crs::label(&name))),
                Err(fault) => Some(fault),
            };
            if let (Some(fault), None) = (fault, self.contents.purpose.declared) {
                records.iter_mut().for_each(|record| record.fault = Some(Box::new(fault.clone())));
            }
            self.contents.crs = None;
        }
        records
    }
}
