//! Reads the placemarks of KML (OGC 07-147), in all folders or in one.
//!
//! The `kml` crate builds the whole tree by recursion, and fails a file for one bad placemark.

mod elements;
mod placemark;

use std::borrow::Cow;
use std::collections::HashMap;

use encoding_rs::Encoding;

use super::faults::CONVERT;
use super::features::Features;
use crate::contents::Contents;
use crate::crs::CRS84;
use crate::purpose::is_like;
use crate::text::{self, quoted};
use crate::{NoticeKind, ReadError, limits};
use elements::{Element, Elements, FORMAT};
use placemark::{Placemark, Types};

/// What a link leads to. Only another file of a KMZ is at hand.
pub(super) enum Link {
    File(Vec<u8>),
    Seen,
    Lost,
}

pub(super) type Follow<'a> = &'a mut dyn FnMut(&str) -> Result<Link, ReadError>;

/// Whether bytes begin as XML does.
pub(super) fn begins(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(1024)]);
    start.trim_start_matches(text::is_blank).starts_with('<')
}

pub(super) fn read(bytes: &[u8], follow: Follow, contents: &mut Contents) -> Result<(), ReadError> {
    contents.crs = Some(CRS84.to_owned());
    contents.convention = Some("KML");
    let is_chosen = contents.purpose.layer.is_none();
    let mut walk = Walk {
        contents,
        features: Features::new(FORMAT),
        schemas: HashMap::new(),
        folders: vec![],
        links: vec![],
        has_placemark: false,
        is_found: is_chosen,
    };
    walk.file(bytes, is_chosen)?;
    let (mut next, mut lost) = (0, None);
    while let Some((link, is_chosen)) = walk.links.get(next).cloned() {
        match follow(&link)? {
            Link::File(bytes) => walk.file(&bytes, is_chosen)?,
            Link::Seen => {}
            Link::Lost => lost = lost.or(is_chosen.then_some(link)),
        }
        next += 1;
    }
    let Walk { contents, folders, has_placemark, is_found, .. } = walk;
    if let Some(layer) = contents.purpose.layer.clone().filter(|_| !is_found) {
        return Err(ReadError::UnknownLayer { layer, layers: folders });
    }
    let lost = lost.map(|link| format!("the link to {} is not followed", quoted(&link)));
    if !has_placemark {
        let cause = lost.map_or(String::new(), |lost| format!(", and {lost}"));
        return Err(ReadError::malformed(FORMAT, None, format!("it has no placemark{cause}")));
    }
    contents.notices.add(NoticeKind::Skipped, lost);
    Ok(())
}

struct Walk<'a> {
    contents: &'a mut Contents,
    features: Features,
    schemas: HashMap<String, Types>,
    /// The names of folders and documents.
    folders: Vec<String>,
    /// Each with whether it is in the folder that is meant.
    links: Vec<(String, bool)>,
    has_placemark: bool,
    is_found: bool,
}

impl Walk<'_> {
    fn file(&mut self, bytes: &[u8], is_chosen: bool) -> Result<(), ReadError> {
        limits::check(limits::decoded_length(bytes), limits::PIECE, "bytes of KML")?;
        let (text, is_guess) = decode(bytes);
        if is_guess && self.contents.purpose.needs_text() {
            self.contents.notices.add(NoticeKind::GuessedEncoding, text::GUESSED.to_owned());
        }
        let mut elements = Elements::new(&text);
        // Files that were joined have several roots.
        while let Some(root) = elements.child()? {
            if !["kml", "Document", "Folder", "Placemark"].contains(&root.name()) {
                return Err(ReadError::Unsupported {
                    format: "XML other than KML",
                    remedy: CONVERT,
                });
            }
            self.feature(&root, &mut elements, is_chosen)?;
        }
        Ok(())
    }

    /// Reads the element that is open.
    fn feature(
        &mut self,
        element: &Element,
        elements: &mut Elements,
        mut is_chosen: bool,
    ) -> Result<(), ReadError> {
        match element.name() {
            "kml" | "Document" | "Folder" | "NetworkLink" | "Link" | "Url" => {
                while let Some(child) = elements.child()? {
                    match child.name() {
                        "name" => is_chosen |= self.note_folder(elements.text()?),
                        "href" => {
                            limits::check(self.links.len() + 1, limits::LAYERS, "links")?;
                            self.links.push((elements.text()?, is_chosen));
                        }
                        _ => self.feature(&child, elements, is_chosen)?,
                    }
                }
                Ok(())
            }
            "Schema" => self.schema(element, elements),
            "Placemark" if is_chosen => {
                let mut record = self.features.begin();
                let id = element.attribute("id").filter(|_| self.contents.purpose.needs_text());
                record.id = id.map(|id| Box::new(id.into()));
                let placemark = Placemark {
                    elements,
                    contents: self.contents,
                    record: &mut record,
                    schemas: &self.schemas,
                    names_all: !std::mem::replace(&mut self.has_placemark, true),
                    fault: None,
                };
                let outcome = placemark.read();
                self.features.end(record, outcome, self.contents)
            }
            _ => elements.skip(),
        }
    }

    /// Whether it is the one that is meant.
    fn note_folder(&mut self, name: String) -> bool {
        let Some(layer) = &self.contents.purpose.layer else { return false };
        let is_meant = is_like(&name, layer);
        self.is_found |= is_meant;
        if self.folders.len() < 1000 && !self.folders.contains(&name) {
            self.folders.push(name);
        }
        is_meant
    }

    fn schema(&mut self, element: &Element, elements: &mut Elements) -> Result<(), ReadError> {
        let mut types = Types::new();
        while let Some(field) = elements.child()? {
            types.extend(field.attribute("name").zip(field.attribute("type")));
            self.contents.count(1)?;
            limits::check(types.len(), limits::FIELDS, "fields")?;
            elements.skip()?;
        }
        let id = element.attribute("id").or_else(|| element.attribute("name"));
        self.schemas.insert(id.unwrap_or_default(), types);
        limits::check(self.schemas.len(), limits::LAYERS, "schemas")
    }
}

/// The text, and whether its encoding is a guess. Editors change an encoding and leave its
/// declaration, so that counts only where the text is not Unicode.
fn decode(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let declared = || {
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
        let label = start.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
        let is_code_page =
            |own: &&'static Encoding| own.is_ascii_compatible() && own.name() != "UTF-8";
        Encoding::for_label(label.as_bytes()).filter(is_code_page)
    };
    match (text::decode_or_guess(bytes), declared()) {
        ((_, true), Some(encoding)) => (encoding.decode_without_bom_handling(bytes).0, false),
        (decoded, _) => decoded,
    }
}
