//! GeoJSON's objects, with their members in any order and letter case.

use serde::de::{Error, IgnoredAny, MapAccess, SeqAccess};
use serde_json::{Map, Value};

use super::any::{Any, Expect, Word};
use super::coordinates::{Coordinates, Node};
use super::state::State;
use crate::contents::Record;
use crate::crs::epsg_name;
use crate::purpose::Wants;
use crate::{Place, ReadError};

pub(super) const FORMAT: &str = "GeoJSON";

const MEMBERS: [&str; 9] = [
    "type",
    "geometry",
    "coordinates",
    "properties",
    "id",
    "features",
    "geometries",
    "crs",
    "rings",
];

const TYPES: &[&str] = &[
    "Feature",
    "Polygon",
    "MultiPolygon",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "GeometryCollection",
    "FeatureCollection",
    "Topology",
];

impl State<'_> {
    fn push<E: Error>(&mut self, object: Object, is_listed: bool) -> Result<(), E> {
        let mut record = Record::default();
        let is_feature = is_listed || object.is_feature() || object.geometry.is_some();
        self.contents.features += usize::from(is_feature);
        record.place = is_feature.then_some(Place::Feature(self.contents.features));
        if let Err(cause) = object.add_to(&mut record, self.contents.purpose.wants) {
            // In a sequence, a bare geometry counts as a feature.
            let before = self.contents.records.len();
            let place = record.place.or((before > 0).then_some(Place::Feature(before + 1)));
            record.fault = Some(Box::new(ReadError::malformed(FORMAT, place, cause)));
        }
        let pushed = self.contents.push(record);
        self.check(pushed)
    }
}

/// What an object has. Features in it are already in the contents.
#[derive(Default)]
struct Object {
    kind: Option<Result<&'static str, String>>,
    /// What it is, if it is no object.
    instead: Option<&'static str>,
    coordinates: Option<Node>,
    geometry: Option<Box<Object>>,
    geometries: Option<Vec<Object>>,
    properties: Map<String, Value>,
    id: Option<Box<Value>>,
    has_features: bool,
    has_rings: bool,
}

impl Object {
    fn is_feature(&self) -> bool {
        self.kind == Some(Ok("Feature")) || self.kind.is_none() && self.geometry.is_some()
    }

    fn add_to(mut self, record: &mut Record, wants: Wants) -> Result<(), String> {
        record.properties.append(&mut self.properties);
        record.id = record.id.take().or(self.id.take());
        let kind = if self.is_feature() { Some(Ok("Feature")) } else { self.kind };
        let lacks = |kind: &str, member: &str| format!("the {kind} has no {member}");
        match (self.instead, kind) {
            (Some("null"), _) => record.skipped.push("null"),
            (Some(found), _) => return Err(format!("expected an object, not {found}")),
            (_, None) if self.has_rings => return Err("it is Esri JSON; convert it first".into()),
            (_, None) => return Err(lacks("object", "\"type\"")),
            (_, Some(Err(found))) => return Err(format!("{found} is not one of its types")),
            (_, Some(Ok("Topology"))) => return Err("it is TopoJSON; convert it first".into()),
            (_, Some(Ok("Feature"))) => match self.geometry {
                Some(geometry) => geometry.add_to(record, wants)?,
                None => record.skipped.push("null"),
            },
            (_, Some(Ok(kind @ "GeometryCollection"))) => {
                let members = self.geometries.ok_or(lacks(kind, "array of \"geometries\""))?;
                record.skipped.extend(members.is_empty().then_some("empty"));
                members.into_iter().try_for_each(|member| member.add_to(record, wants))?;
            }
            (_, Some(Ok(kind @ "FeatureCollection"))) => {
                return Err(lacks(kind, "array of \"features\", or is within a feature"));
            }
            (_, Some(Ok("LineString" | "MultiLineString"))) if wants != Wants::Feasible => {
                record.skipped.push("line");
            }
            (_, Some(Ok(kind))) => self
                .coordinates
                .ok_or_else(|| lacks(kind, "\"coordinates\""))?
                .add_to(record, kind)?,
        }
        Ok(())
    }
}

/// Which of the [`MEMBERS`] a name is, or nothing. The flags say which have come in lower case.
///
/// Beside `type`, a member `Type` is foreign, and means nothing to GeoJSON.
struct Name<'a>(&'a mut [bool; MEMBERS.len()]);

impl Expect<'_> for Name<'_> {
    type Output = &'static str;

    fn other(self, _: &'static str) -> &'static str {
        ""
    }

    fn text(self, text: &str) -> &'static str {
        let mut known = MEMBERS.into_iter().zip(self.0);
        match known.find(|(name, _)| name.eq_ignore_ascii_case(text.trim())) {
            Some((name, is_spelt)) if name == text || !*is_spelt => {
                *is_spelt = name == text;
                name
            }
            _ => "",
        }
    }
}

/// One object. The flag says whether it may be a collection of features.
struct One<'s, 'c>(&'s mut State<'c>, bool);

impl<'de> Expect<'de> for One<'_, '_> {
    type Output = Object;

    fn other(self, found: &'static str) -> Object {
        Object { instead: Some(found), ..Object::default() }
    }

    fn object<A: MapAccess<'de>>(self, mut members: A) -> Result<Object, A::Error> {
        let (Self(state, may_collect), mut object) = (self, Object::default());
        let needs_properties = state.contents.purpose.needs_properties();
        let mut spelt = [false; MEMBERS.len()];
        while let Some(name) = members.next_key_seed(Any(Name(&mut spelt)))? {
            match name {
                "type" => object.kind = Some(members.next_value_seed(Any(Word(TYPES)))?),
                "coordinates" => {
                    object.coordinates = Some(members.next_value_seed(Any(Coordinates(state)))?);
                }
                "geometry" => {
                    object.geometry =
                        Some(Box::new(members.next_value_seed(Any(One(state, false)))?));
                }
                "geometries" => object.geometries = members.next_value_seed(Any(Members(state)))?,
                "features" if may_collect && !object.is_feature() => {
                    object.has_features = members.next_value_seed(Any(List(state)))?;
                }
                "properties" if needs_properties => {
                    if let Value::Object(properties) = members.next_value()? {
                        object.properties = properties;
                    }
                }
                "id" if needs_properties => object.id = members.next_value()?,
                "crs" => {
                    let name = crs_name(&members.next_value()?);
                    let named = name.map_or(Ok(()), |name| state.contents.name_system(name));
                    state.check(named)?;
                }
                name => {
                    object.has_rings |= name == "rings";
                    members.next_value::<IgnoredAny>()?;
                }
            }
        }
        Ok(object)
    }
}

/// The geometries of a collection.
struct Members<'s, 'c>(&'s mut State<'c>);

impl<'de> Expect<'de> for Members<'_, '_> {
    type Output = Option<Vec<Object>>;

    fn other(self, _: &'static str) -> Self::Output {
        None
    }

    fn array<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Output, A::Error> {
        let mut members = vec![];
        while let Some(member) = items.next_element_seed(Any(One(self.0, false)))? {
            members.push(member);
            self.0.check(crate::limits::check(
                members.len(),
                crate::limits::FEATURES,
                "geometries",
            ))?;
        }
        Ok(Some(members))
    }
}

/// An array of features, each of which goes into the contents. Gives whether it is an array.
struct List<'s, 'c>(&'s mut State<'c>);

impl<'de> Expect<'de> for List<'_, '_> {
    type Output = bool;

    fn other(self, _: &'static str) -> bool {
        false
    }

    fn array<A: SeqAccess<'de>>(self, mut items: A) -> Result<bool, A::Error> {
        while let Some(object) = items.next_element_seed(Any(One(self.0, true)))? {
            if !object.has_features {
                self.0.push(object, true)?;
            }
        }
        Ok(true)
    }
}

/// A whole JSON text.
pub(super) struct Features<'s, 'c>(pub(super) &'s mut State<'c>);

impl<'de> Expect<'de> for Features<'_, '_> {
    type Output = Result<(), &'static str>;

    fn other(self, found: &'static str) -> Self::Output {
        Err(found)
    }

    fn array<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Output, A::Error> {
        List(self.0).array(items).map(|_| Ok(()))
    }

    fn object<A: MapAccess<'de>>(self, members: A) -> Result<Self::Output, A::Error> {
        let object = One(self.0, true).object(members)?;
        if object.has_features { Ok(()) } else { self.0.push(object, false) }.map(Ok)
    }
}

/// The `crs` member of the 2008 specification, which GIS tools still write.
fn crs_name(crs: &Value) -> Option<String> {
    let properties = &crs["properties"];
    let name = [crs, &properties["name"], &properties["href"], &properties["urn"]]
        .into_iter()
        .find_map(Value::as_str);
    let code = [crs, &properties["code"]]
        .into_iter()
        .find_map(|code| code.as_u64().or_else(|| code.as_str()?.trim().parse().ok()));
    code.map(epsg_name).or(name.map(str::to_owned))
}
