//! Takes the bytes of a stream, through gzip and within the limits.

use std::io::{self, Cursor, Read};

use flate2::bufread::GzDecoder;

use crate::signature::{self, Signature};
use crate::{ReadError, limits};

/// The first bytes of a stream, and the whole stream again.
pub(crate) fn peek<R: Read>(mut stream: R) -> io::Result<(Vec<u8>, impl Read + use<R>)> {
    let mut start = vec![];
    stream.by_ref().take(signature::LENGTH as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(stream)))
}

/// All of a stream, for which room is made if its length is known.
pub(crate) fn whole(
    mut stream: impl Read,
    length: Option<u64>,
    what: &'static str,
) -> Result<Vec<u8>, ReadError> {
    let length = usize::try_from(length.unwrap_or(0)).unwrap_or(usize::MAX);
    limits::check(length, limits::BYTES, what)?;
    let (mut bytes, mut piece) = (vec![], vec![0; 1 << 16]);
    let no_room = |_| ReadError::unreadable(io::ErrorKind::OutOfMemory.into());
    bytes.try_reserve_exact(length).map_err(no_room)?;
    loop {
        let count = match stream.read(&mut piece) {
            Ok(0) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            count => count.map_err(ReadError::unreadable)?,
        };
        let needed = bytes.len() + count;
        limits::check(needed, limits::BYTES, what)?;
        if needed > bytes.capacity() {
            // Doubling must not pass the limit.
            let room = (2 * needed).min(limits::BYTES);
            bytes.try_reserve_exact(room - bytes.len()).map_err(no_room)?;
        }
        bytes.extend_from_slice(&piece[..count]);
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}

/// What the members of a gzip file hold, one after the other.
pub(crate) struct Gunzip<R> {
    member: Option<GzDecoder<io::BufReader<R>>>,
}

impl<R: Read> Gunzip<R> {
    pub(crate) fn new(stream: R) -> Self {
        Self { member: Some(GzDecoder::new(io::BufReader::with_capacity(1 << 16, stream))) }
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof => io::Error::new(
                io::ErrorKind::InvalidData,
                format!("its gzip data is damaged or cut short: {error}"),
            ),
            _ => error,
        };
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            match member.read(buffer).map_err(damaged)? {
                0 => {}
                count => return Ok(count),
            }
            // Tapes and some servers pad a file with zeros, which `MultiGzDecoder` refuses.
            let is_last = matches!(io::BufRead::fill_buf(member.get_mut())?, [] | [0, ..]);
            let rest = self.member.take().filter(|_| !is_last).map(GzDecoder::into_inner);
            self.member = rest.map(GzDecoder::new);
        }
        Ok(0)
    }
}

/// A stream that is unpacked if it turns out to be gzip. Nothing is read before it is asked for.
pub(crate) struct Unpacked {
    stream: Box<dyn Read + Send>,
    is_known: bool,
}

impl Unpacked {
    pub(crate) fn new(stream: impl Read + Send + 'static) -> Self {
        Self { stream: Box::new(stream), is_known: false }
    }
}

impl Read for Unpacked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.is_known, true) {
            let (start, stream) = peek(std::mem::replace(&mut self.stream, Box::new(io::empty())))?;
            self.stream = match Signature::of(&start) {
                Some(Signature::Gzip) => Box::new(Gunzip::new(stream)),
                _ => Box::new(stream),
            };
        }
        self.stream.read(buffer)
    }
}
