//! Reads a window of one band, down one column of chunks after another.

use std::cell::RefCell;
use std::io::{self, BufReader, Read, SeekFrom};
use std::ops::Range;

use super::compression::Compression;
use super::directory::{Tiff, malformed};
use super::image::Image;
use crate::raster::{Band, Block, Window};
use crate::{Document, ReadError, limits};

const TOO_LARGE: &str = "numbers in the strips or tiles that are read; read fewer with --clip, or \
    cut a part out, as `gdal_translate -projwin` does";

/// An image and one of its bands, counted from 0.
pub(super) type Plane = (Image, usize);

#[derive(Debug)]
pub(super) struct TiffBand {
    pub(super) document: Document,
    pub(super) values: Plane,
    /// Where this is 0, there is no data. Its chunks are as wide as those of the values.
    pub(super) mask: Option<Plane>,
    /// The number in each cell of a chunk that a sparse file leaves out.
    pub(super) absent: f64,
}

impl Band for TiffBand {
    fn read(
        &self,
        window: &Window,
        visit: &mut dyn FnMut(Block) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        for (image, _) in [&self.values].into_iter().chain(&self.mask) {
            limits::check_large(unpacked(image, window), limits::RASTER_WINDOW, TOO_LARGE)?;
        }
        let (tiff, width) = (RefCell::new(Tiff::open(&self.document)?), self.values.0.chunk[0]);
        let (mut start, mut flags) = (window.columns.start, vec![]);
        while start < window.columns.end {
            let columns = start..window.columns.end.min((start / width + 1) * width);
            let scan = |plane, absent| Scan::new(&tiff, plane, columns.clone(), absent);
            let (mut values, mut mask) =
                (scan(&self.values, self.absent), self.mask.as_ref().map(|mask| scan(mask, 0.0)));
            let height = Block::CELLS.div_ceil(columns.len());
            for first in window.rows.clone().step_by(height) {
                let rows = first..window.rows.end.min(first + height);
                let mut numbers = Vec::with_capacity(rows.len() * columns.len());
                rows.clone().try_for_each(|row| values.read(row, &mut numbers))?;
                if let Some(mask) = &mut mask {
                    flags.clear();
                    rows.clone().try_for_each(|row| mask.read(row, &mut flags))?;
                    let masked = numbers.iter_mut().zip(&flags).filter(|cell| *cell.1 == 0.0);
                    masked.for_each(|cell| *cell.0 = f64::NAN);
                }
                visit(Block { first: [start, first], width: columns.len(), values: numbers })?;
            }
            start = columns.end;
        }
        Ok(())
    }
}

/// How many numbers must be unpacked to reach those of a window.
fn unpacked(image: &Image, Window { columns, rows }: &Window) -> u64 {
    let [width, height] = image.chunk;
    let skipped = if image.compression == Compression::None { 0 } else { rows.start % height };
    let across = (columns.end.div_ceil(width) - columns.start / width) as u64;
    let numbers = across * (width * image.samples.stride) as u64;
    numbers.saturating_mul((skipped + rows.len()) as u64)
}

/// Reads some columns within one chunk's width, row after row.
struct Scan<'a> {
    tiff: &'a RefCell<Tiff>,
    plane: &'a Plane,
    columns: Range<usize>,
    absent: f64,
    /// The row at which the open chunk ends.
    end: usize,
    /// Its offset and what it still holds, unless the file leaves it out.
    open: Option<(u64, Box<dyn Read + 'a>)>,
    row: Vec<u8>,
}

impl<'a> Scan<'a> {
    fn new(tiff: &'a RefCell<Tiff>, plane: &'a Plane, columns: Range<usize>, absent: f64) -> Self {
        let row = vec![0; plane.0.samples.row_bytes(plane.0.chunk[0])];
        Self { tiff, plane, columns, absent, end: 0, open: None, row }
    }

    /// Appends a row: any at first, and then each time the next.
    fn read(&mut self, row: usize, out: &mut Vec<f64>) -> Result<(), ReadError> {
        let (image, band) = self.plane;
        if row >= self.end {
            self.open(row)?;
        }
        let Some((offset, stream)) = &mut self.open else {
            out.resize(out.len() + self.columns.len(), self.absent);
            return Ok(());
        };
        stream.read_exact(&mut self.row).map_err(|error| damaged(*offset, &error))?;
        let first = self.columns.start % image.chunk[0];
        let cells = first..first + self.columns.len();
        image.samples.read(&mut self.row, band % image.samples.stride, cells, out);
        Ok(())
    }

    fn open(&mut self, row: usize) -> Result<(), ReadError> {
        let (image, band) = self.plane;
        let before = row % image.chunk[1];
        (self.end, self.open) = ((row - before).saturating_add(image.chunk[1]), None);
        let found = image.locate(&mut self.tiff.borrow_mut(), *band, [self.columns.start, row])?;
        let Some([offset, length]) = found else { return Ok(()) };
        let before = before as u64 * self.row.len() as u64;
        let (jumped, skipped) =
            if image.compression == Compression::None { (before, 0) } else { (0, before) };
        let rest = offset.saturating_add(jumped)..offset.saturating_add(length);
        let packed = BufReader::with_capacity(length.min(1 << 16) as usize, Bytes(self.tiff, rest));
        let stream = image.compression.unpack(packed).and_then(|mut stream| {
            io::copy(&mut stream.by_ref().take(skipped), &mut io::sink()).map(|_| stream)
        });
        self.open = Some((offset, stream.map_err(|error| damaged(offset, &error))?));
        Ok(())
    }
}

fn damaged(offset: u64, error: &io::Error) -> ReadError {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => malformed(offset, "a strip or tile ends too early"),
        _ => malformed(offset, format!("a strip or tile cannot be unpacked: {error}")),
    }
}

/// What is left of a stretch of the file, which others read in between.
struct Bytes<'a>(&'a RefCell<Tiff>, Range<u64>);

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (reader, Range { start, end }) = (&mut self.0.borrow_mut().reader, &mut self.1);
        reader.seek(SeekFrom::Start(*start))?;
        let count = reader.take(end.saturating_sub(*start)).read(buffer)?;
        *start += count as u64;
        Ok(count)
    }
}
