//! Unpacks a strip or tile as a stream, so that a long one takes no more memory than a short one.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::StreamingDecoder;
use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

use crate::ReadError;

pub(super) const REWRITE: &str =
    "write it again, as `gdal_translate -co COMPRESS=DEFLATE -ot Float32 FILE out.tif` does";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstandard,
}

impl Compression {
    /// From the value of its tag.
    pub(super) fn of(code: u64) -> Result<Self, ReadError> {
        let format = match code {
            1 => return Ok(Self::None),
            5 => return Ok(Self::Lzw),
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            50000 => return Ok(Self::Zstandard),
            2..=4 => "a TIFF with CCITT compression",
            6 | 7 => "a TIFF with JPEG compression",
            34887 => "a TIFF with LERC compression",
            34925 => "a TIFF with LZMA compression",
            50001 => "a TIFF with WebP compression",
            50002 | 52546 => "a TIFF with JPEG XL compression",
            _ => "a TIFF with an unknown compression",
        };
        Err(ReadError::Unsupported { format, remedy: REWRITE })
    }

    /// Whether the tag `Predictor` applies.
    pub(super) fn predicts(self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Zstandard)
    }

    pub(super) fn unpack<'a>(self, packed: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::None => Box::new(packed),
            Self::Lzw => {
                let tiff = Configuration::with_tiff_size_switch(BitOrder::Msb, 8);
                // Some writers leave out the code for the end.
                Box::new(Lzw { packed, decoder: tiff.with_yield_on_full_buffer(true).build() })
            }
            Self::Deflate => Box::new(flate2::bufread::ZlibDecoder::new(packed)),
            Self::PackBits => Box::new(PackBits { packed, left: 0, repeated: None }),
            Self::Zstandard => Box::new(StreamingDecoder::new(packed).map_err(io::Error::other)?),
        })
    }
}

struct Lzw<R> {
    packed: R,
    decoder: Decoder,
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.packed.fill_buf()?, buffer);
            self.packed.consume(step.consumed_in);
            let has_ended = matches!(step.status.map_err(io::Error::other)?, LzwStatus::Done);
            if has_ended || step.consumed_out > 0 || step.consumed_in == 0 {
                return Ok(step.consumed_out);
            }
        }
    }
}

struct PackBits<R> {
    packed: R,
    /// Bytes of the present run, which either repeats one or is copied.
    left: usize,
    repeated: Option<u8>,
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut byte = || {
            let mut byte = [0];
            self.packed.read_exact(&mut byte).map(|()| byte[0])
        };
        while self.left == 0 {
            (self.left, self.repeated) = match usize::from(byte()?) {
                head @ ..128 => (head + 1, None),
                128 => (0, None),
                head => (257 - head, Some(byte()?)),
            };
        }
        let count = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..count].fill(byte),
            None => self.packed.read_exact(&mut buffer[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}
