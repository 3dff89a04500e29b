//! Which band is meant, and what GDAL's own tags say of its numbers.

use std::collections::BTreeMap;

use super::directory::{Directory, Tiff, malformed};
use super::image::Image;
use crate::purpose::is_like;
use crate::raster::Coding;
use crate::text::quoted;
use crate::{ReadError, text};

const EXTRA_SAMPLES: u16 = 338;
const GDAL_METADATA: u16 = 42112;
const GDAL_NODATA: u16 = 42113;

/// A band, counted from 0.
pub(super) struct Chosen {
    pub(super) band: usize,
    pub(super) coding: Coding,
    /// The band that says how opaque each cell is.
    pub(super) alpha: Option<usize>,
}

/// The band with a number from 1 or a description, or else the only one.
pub(super) fn choose(
    tiff: &mut Tiff,
    tags: &Directory,
    image: &Image,
    asked: Option<&str>,
) -> Result<Chosen, ReadError> {
    let extra = tiff.numbers(tags, EXTRA_SAMPLES)?;
    let is_alpha = image.bands > 1 && matches!(extra.last(), Some(1.0 | 2.0));
    let count = image.bands - usize::from(is_alpha);
    let metadata = tiff.text(tags, GDAL_METADATA)?;
    let metadata = text::decode(&metadata);
    let items: BTreeMap<_, _> = metadata.split("<Item ").filter_map(item).collect();
    let described = |band: usize| items.get(&(band, "description")).map(|own| unescaped(own));
    let band = match asked {
        None => (count == 1).then_some(0),
        Some(asked) => {
            let numbered =
                asked.trim().parse::<usize>().ok().filter(|own| (1..=count).contains(own));
            let mut named =
                (0..count).filter(|&band| described(band).is_some_and(|own| is_like(&own, asked)));
            numbered
                .map(|number| number - 1)
                .or_else(|| named.next().filter(|_| named.next().is_none()))
        }
    };
    let band = band.ok_or_else(|| {
        let name = |band: usize| match described(band) {
            Some(description) => format!("{} ({description})", band + 1),
            None => (band + 1).to_string(),
        };
        ReadError::Bands { asked: asked.map(str::to_owned), bands: (0..count).map(name).collect() }
    })?;
    let factor = |role: &str, default: f64| match items.get(&(band, role)) {
        None => Ok(default),
        Some(own) => number(own).filter(|own| own.is_finite()).ok_or_else(|| {
            malformed(None, format!("the band's {role} is not a number: {}", quoted(own)))
        }),
    };
    let coding = Coding {
        // What is no number, such as Windows' "1.#QNAN", marks nothing that would count.
        nodata: number(&String::from_utf8_lossy(&tiff.text(tags, GDAL_NODATA)?)),
        rounding: image.samples.rounding(),
        largest: image.samples.largest(),
        scale: factor("scale", 1.0)?,
        offset: factor("offset", 0.0)?,
    };
    Ok(Chosen { band, coding, alpha: is_alpha.then_some(count) })
}

/// The band, role and text of what follows `<Item `, as in `sample="0" role="scale">0.01</Item>`.
fn item(rest: &str) -> Option<((usize, &str), &str)> {
    let (attributes, rest) = rest.split_once('>')?;
    let value = |name: &str| attributes.split_once(name)?.1.split(['"', '\'']).nth(1);
    Some(((value("sample=")?.parse().ok()?, value("role=")?), rest.split_once('<')?.0))
}

/// GDAL escapes an item's text twice.
fn unescaped(text: &str) -> String {
    let entities = [("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];
    entities.iter().fold(text.to_owned(), |text, (entity, plain)| text.replace(entity, plain))
}

/// Some writers use their locale's decimal comma.
fn number(text: &str) -> Option<f64> {
    text.split('\0').next()?.trim().replace(',', ".").parse().ok()
}
