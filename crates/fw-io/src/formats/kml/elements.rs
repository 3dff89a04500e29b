//! Walks the elements of an XML text, whatever their namespace.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::formats::faults::brief;
use crate::{ReadError, limits};

pub(super) const FORMAT: &str = "KML";

/// A tag is copied, and searched for each attribute.
const LONGEST_TAG: usize = 1 << 16;

pub(super) struct Elements<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
}

pub(super) struct Element<'a>(BytesStart<'a>);

impl Element<'_> {
    /// Without its prefix.
    pub(super) fn name(&self) -> &str {
        let name = self.0.split(char::is_whitespace).next().unwrap_or_default();
        name.rsplit(':').next().unwrap_or(name)
    }

    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        let found = self.0.try_get_attribute(name).ok()??;
        let value = found.normalized_value(XmlVersion::Implicit1_0).ok().map(String::from);
        value.or_else(|| Some(found.value.to_string()))
    }
}

impl<'a> Elements<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        let config = reader.config_mut();
        // People type a bare `&` in names.
        (config.expand_empty_elements, config.allow_dangling_amp) = (true, true);
        Self { text, reader, depth: 0 }
    }

    fn fault(&self, offset: u64, cause: impl Into<String>) -> ReadError {
        ReadError::syntax(FORMAT, self.text, offset as usize, cause)
    }

    fn event(&mut self) -> Result<Event<'a>, ReadError> {
        let event = self.reader.read_event();
        let event =
            event.map_err(|error| self.fault(self.reader.error_position(), brief(error)))?;
        let offset = self.reader.buffer_position();
        match event {
            Event::Start(_) if self.depth == limits::NESTING => {
                let cause = format!("past the limit of {} nested elements", limits::NESTING);
                return Err(self.fault(offset, cause));
            }
            Event::Start(ref tag) if tag.len() > LONGEST_TAG => {
                return Err(
                    self.fault(offset, format!("past the limit of {LONGEST_TAG} bytes in a tag"))
                );
            }
            Event::Start(_) => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => {
                return Err(self.fault(offset, "the text ends before its elements do"));
            }
            _ => {}
        }
        Ok(event)
    }

    /// Enters the next child of the element that is open, or else leaves that element.
    pub(super) fn child(&mut self) -> Result<Option<Element<'a>>, ReadError> {
        loop {
            match self.event()? {
                Event::Start(start) => return Ok(Some(Element(start))),
                Event::End(_) | Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Leaves the element that is open.
    pub(super) fn skip(&mut self) -> Result<(), ReadError> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.event()?;
        }
        Ok(())
    }

    /// Leaves it too, and gives all text within it. No entity that the file defines is expanded.
    pub(super) fn text(&mut self) -> Result<String, ReadError> {
        let (depth, mut text) = (self.depth, String::new());
        while self.depth >= depth.max(1) {
            let event = self.event()?;
            if let Event::Text(_) | Event::CData(_) = event {
                text.push_str(&event);
            } else if let Event::GeneralRef(name) = event {
                match (name.resolve_char_ref(), resolve_predefined_entity(&name)) {
                    (Ok(Some(letter)), _) => text.push(letter),
                    (_, Some(known)) => text.push_str(known),
                    _ => text.extend(["&", &name, ";"]),
                }
            }
        }
        Ok(if text.trim().len() == text.len() { text } else { text.trim().into() })
    }
}
