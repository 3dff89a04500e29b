//! What the formats with typed fields share: their fields, their system, and their features' faults.

use serde_json::Value;

use super::faults::Stop;
use crate::contents::{Contents, Record};
use crate::{NoticeKind, Place, ReadError, crs, limits};

/// Takes a layer's features one by one.
pub(super) struct Features {
    format: &'static str,
    count: usize,
    /// About how much memory the fields have taken.
    bytes: usize,
}

impl Features {
    pub(super) fn new(format: &'static str) -> Self {
        Self { format, count: 0, bytes: 0 }
    }

    /// The record of the next feature.
    pub(super) fn begin(&mut self) -> Record {
        self.count += 1;
        Record { place: Some(Place::Feature(self.count)), ..Record::default() }
    }

    /// Gives the first record all fields, for a message that lists them.
    pub(super) fn name_all(&self, fields: &[Field], contents: &Contents, record: &mut Record) {
        if self.count == 1 && contents.purpose.needs_properties() {
            record.properties.extend(fields.iter().map(|own| (own.name.clone(), Value::Null)));
        }
    }

    /// Adds a record, and how the reading of its geometry ended.
    pub(super) fn end(
        &mut self,
        mut record: Record,
        outcome: Result<(), Stop>,
        contents: &mut Contents,
    ) -> Result<(), ReadError> {
        /// What a field costs besides its text.
        const OVERHEAD: usize = 128;
        let is_kept = usize::from(contents.purpose.needs_text());
        let size = |(name, value): (&String, &Value)| {
            is_kept * (OVERHEAD + name.len()) + size_of_value(value)
        };
        self.bytes +=
            is_kept * size_of::<Record>() + record.properties.iter().map(size).sum::<usize>();
        limits::check(self.bytes, limits::BYTES, "bytes of fields")?;
        match outcome.and_then(|()| record.check_finite().map_err(|cause| Stop::At(0, cause))) {
            Ok(()) => {}
            Err(Stop::Fatal(error)) => return Err(error),
            Err(Stop::At(_, cause)) => {
                (record.polygons, record.points, record.lines) = Default::default();
                record.fault = Some(ReadError::malformed(self.format, record.place, cause).into());
            }
        }
        contents.push(record)
    }
}

fn size_of_value(value: &Value) -> usize {
    let within = |value| size_of::<Value>() + size_of_value(value);
    match value {
        Value::String(text) => text.len(),
        Value::Array(all) => all.iter().map(within).sum(),
        Value::Object(all) => all.iter().map(|(name, value)| name.len() + within(value)).sum(),
        _ => 0,
    }
}

pub(super) struct Field {
    /// Not empty, and no other field's.
    pub(super) name: String,
    pub(super) is_needed: bool,
}

pub(super) fn fields(
    format: &'static str,
    names: &[String],
    contents: &Contents,
) -> Result<Vec<Field>, ReadError> {
    limits::check(names.len(), limits::FIELDS, "fields")?;
    let names = contents.purpose.distinct(names);
    let names = names.map_err(|cause| ReadError::malformed(format, None, cause))?;
    let field = |name: String| Field { is_needed: contents.purpose.needs(&name), name };
    Ok(names.into_iter().map(field).collect())
}

/// NaN stands for no value. JSON has no infinity, which must not pass for that.
pub(super) fn real(number: f64) -> Value {
    if number.is_infinite() { number.to_string().into() } else { number.into() }
}

pub(super) fn text(bytes: &[u8]) -> Value {
    String::from_utf8_lossy(bytes).into()
}

/// Names the system by its authority's code, or by its definition where the code is not known.
pub(super) fn name_system(code: Option<(&str, &str)>, definition: &str, contents: &mut Contents) {
    let coded = code.and_then(|(authority, code)| {
        let number = code.parse::<u32>().ok().filter(|&number| number > 0);
        match &authority.to_ascii_uppercase()[..] {
            "EPSG" | "ESRI" => Some(crs::epsg_name(number?.into())),
            "OGC" if code.starts_with("CRS") => Some(format!("urn:ogc:def:crs:OGC:1.3:{code}")),
            _ => None,
        }
    });
    let definition = definition.trim();
    let defined = || crs::name_of(definition);
    contents.crs =
        coded.clone().filter(|name| crs::name_of(name).is_some()).or_else(defined).or(coded);
    let is_local = ["LOCAL_CS", "ENGCRS"].iter().any(|word| definition.starts_with(word));
    if contents.crs.is_none()
        && contents.purpose.declared.is_none()
        && definition.contains(['[', '{'])
        && !is_local
    {
        let notice = "the definition of the coordinate system is not understood";
        contents.notices.add(NoticeKind::UnknownSystem, notice.to_owned());
    }
}
