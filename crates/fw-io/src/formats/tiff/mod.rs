//! Reads the header of a GeoTIFF file. Its cells are read later, for a window.

mod band;
mod bands;
mod compression;
mod directory;
mod image;
mod keys;
mod samples;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use fw_geom::Point;

use crate::contents::Contents;
use crate::crs::{self, Kind};
use crate::purpose::Wants;
use crate::raster::{Grid, Raster};
use crate::{Document, NoticeKind, Notices, ReadError};
use band::TiffBand;
use directory::{Directory, Tiff, malformed};
use image::Image;
use keys::Keys;

const NEW_SUBFILE_TYPE: u16 = 254;
const MODEL_PIXEL_SCALE: u16 = 33550;
const MODEL_TIEPOINT: u16 = 33922;
const MODEL_TRANSFORMATION: u16 = 34264;

/// A mask comes before or after the overviews, of which there is one for each halving.
const MAX_IMAGES: usize = 80;

pub(super) fn read(document: &Document, contents: &mut Contents) -> Result<(), ReadError> {
    if contents.purpose.wants != Wants::Demand {
        return Err(ReadError::RasterRole);
    }
    let mut tiff = Tiff::open(document)?;
    let (tags, mask) = images(&mut tiff, &mut contents.notices)?;
    let image = Image::new(&mut tiff, &tags)?;
    let chosen = bands::choose(&mut tiff, &tags, &image, contents.purpose.layer.as_deref())?;
    let mask = match mask.map(|tags| Image::new(&mut tiff, &tags)).transpose()? {
        None => chosen.alpha.map(|alpha| (image.clone(), alpha)),
        Some(mask) if (mask.counts, mask.chunk[0]) != (image.counts, image.chunk[0]) => {
            return Err(malformed(None, "its mask is of another size, or in other tiles"));
        }
        Some(mask) => {
            let band = chosen.band.min(mask.bands - 1);
            Some((mask, band))
        }
    };
    let keys = Keys::new(&mut tiff, &tags)?;
    let (system, unit) = keys.system().unzip();
    let (origin, steps) = placement(&mut tiff, &tags, &keys, &mut contents.notices)?;
    let unit = unit.unwrap_or(1.0);
    let grid = Grid {
        counts: image.counts,
        origin: Point::from(origin.map(|own| own * unit)),
        steps: steps.map(|step| step.map(|own| own * unit)),
        is_in_degrees: system.as_deref().map(|name| crs::kind(name) == Kind::Degrees),
    };
    if !grid.is_sound() {
        return Err(malformed(None, "its cells have no area, or lie at no finite coordinates"));
    }
    if system.is_none() && keys.describe_system() && contents.purpose.crs.is_none() {
        let notice = "the raster's keys describe no known coordinate system; name it with --crs";
        contents.notices.add(NoticeKind::UnknownSystem, notice.to_owned());
    }
    let (values, absent) = ((image, chosen.band), chosen.coding.nodata.unwrap_or(0.0));
    let band = Arc::new(TiffBand { document: document.clone(), values, mask, absent });
    (contents.crs, contents.raster) = (system, Some(Raster { grid, coding: chosen.coding, band }));
    Ok(())
}

/// The tags of the first image that is no overview, and those of its mask.
fn images(
    tiff: &mut Tiff,
    notices: &mut Notices,
) -> Result<(Directory, Option<Directory>), ReadError> {
    const OVERVIEW: u64 = 1;
    const MASK: u64 = 4;
    let (mut main, mut mask, mut seen, mut offset) = (None, None, vec![], tiff.first);
    while offset != 0 && seen.len() < MAX_IMAGES && !seen.contains(&offset) {
        seen.push(offset);
        let tags = tiff.directory(offset)?;
        offset = tags.next;
        match tiff.integer(&tags, NEW_SUBFILE_TYPE)?.unwrap_or(0) & (OVERVIEW | MASK) {
            0 if main.is_some() => {
                let notice = "the TIFF file holds several images, and only the first is read";
                notices.add(NoticeKind::ChosenLayer, notice.to_owned());
                break;
            }
            0 => main = Some(tags),
            MASK => mask = mask.or(Some(tags)),
            _ => {}
        }
    }
    Ok((main.ok_or_else(|| malformed(None, "it holds no image at full resolution"))?, mask))
}

/// The outer corner of the first cell, and the steps to the next column and the next row.
fn placement(
    tiff: &mut Tiff,
    tags: &Directory,
    keys: &Keys,
    notices: &mut Notices,
) -> Result<([f64; 2], [[f64; 2]; 2]), ReadError> {
    let [scale, ties, matrix] = [MODEL_PIXEL_SCALE, MODEL_TIEPOINT, MODEL_TRANSFORMATION]
        .map(|tag| tiff.numbers(tags, tag));
    let (origin, [across, down]) = match (&scale?[..], &ties?[..], &matrix?[..]) {
        (&[width, height, ..], &[column, row, _, x, y, ..], _) if width * height != 0.0 => {
            if height < 0.0 {
                let notice = "the raster's cells have a negative height, so its first row is taken \
                    as the southern one, as the standard says; GDAL takes it as the northern one";
                notices.add(NoticeKind::SouthUp, notice.to_owned());
            }
            ([x - column * width, y + row * height], [[width, 0.0], [0.0, -height]])
        }
        (_, _, &[a, b, _, x, c, d, _, y, ..]) => ([x, y], [[a, c], [b, d]]),
        (_, [], _) => {
            let format = "a TIFF that does not say where its cells lie";
            let remedy = "if a .tfw file does, `gdal_translate FILE out.tif` joins the two";
            return Err(ReadError::Unsupported { format, remedy });
        }
        _ => {
            let format = "a TIFF that is placed by control points alone";
            let remedy = "put it on a grid, as `gdalwarp -r sum FILE out.tif` does";
            return Err(ReadError::Unsupported { format, remedy });
        }
    };
    let back = if keys.is_by_points() { 0.5 } else { 0.0 };
    Ok(([0, 1].map(|axis| origin[axis] - back * (across[axis] + down[axis])), [across, down]))
}
