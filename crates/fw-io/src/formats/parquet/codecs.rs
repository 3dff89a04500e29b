//! Unpacks a page into the room that its header claims, and no further.

use std::io::Read;

use crate::ReadError;

#[derive(Clone, Copy)]
pub(super) enum Codec {
    None,
    Snappy,
    Gzip,
    Brotli,
    /// Blocks, each after its two lengths, as Hadoop writes them. Others wrote one bare block.
    FramedLz4,
    Zstd,
    Lz4,
}

impl Codec {
    pub(super) fn of(code: i64) -> Result<Self, ReadError> {
        Ok(match code {
            0 => Self::None,
            1 => Self::Snappy,
            2 => Self::Gzip,
            4 => Self::Brotli,
            5 => Self::FramedLz4,
            6 => Self::Zstd,
            7 => Self::Lz4,
            _ => {
                let format = "Parquet in LZO or an unknown compression";
                return Err(ReadError::Unsupported { format, remedy: "write it with Snappy" });
            }
        })
    }

    /// `None` unless the packed bytes fill the page.
    pub(super) fn unpack(self, packed: &[u8], page: &mut [u8]) -> Option<()> {
        let fill = |stream: &mut dyn Read, page: &mut [u8]| {
            stream.read_exact(page).ok()?;
            // Reading on to the end checks the checksum.
            (stream.read(&mut [0]).ok()? == 0).then_some(page.len())
        };
        let length = match self {
            _ if page.is_empty() => 0,
            Self::None => page
                .get_mut(..packed.len())
                .map(|own| own.copy_from_slice(packed))
                .map(|()| packed.len())?,
            Self::Snappy => snap::raw::Decoder::new().decompress(packed, page).ok()?,
            Self::Gzip => fill(&mut flate2::bufread::MultiGzDecoder::new(packed), page)?,
            Self::Brotli => {
                fill(&mut brotli_decompressor::Decompressor::new(packed, 1 << 15), page)?
            }
            Self::Zstd => ruzstd::decoding::FrameDecoder::new().decode_all(packed, page).ok()?,
            Self::Lz4 => lz4_flex::block::decompress_into(packed, page).ok()?,
            Self::FramedLz4 => {
                return frames(packed, page).or_else(|| Self::Lz4.unpack(packed, page));
            }
        };
        (length == page.len()).then_some(())
    }
}

fn frames(mut packed: &[u8], mut page: &mut [u8]) -> Option<()> {
    while !page.is_empty() {
        let (&full, rest) = packed.split_first_chunk()?;
        let (&short, rest) = rest.split_first_chunk()?;
        let [full, short] = [full, short].map(|length| u32::from_be_bytes(length) as usize);
        let (block, room);
        (block, packed) = rest.split_at_checked(short)?;
        (room, page) = page.split_at_mut_checked(full)?;
        Codec::Lz4.unpack(block, room)?;
    }
    Some(())
}
