//! Looks into Thrift's compact protocol, in which Parquet describes itself, and copies nothing.

use crate::limits;

/// The types of values. A field that is a boolean has its value in its type.
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const MAP: u8 = 11;
const STRUCT: u8 = 12;
const UUID: u8 = 13;

/// A value, with whatever follows it.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    kind: u8,
    bytes: &'a [u8],
}

/// A number in groups of seven bits, and what follows it.
pub(super) fn varint(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let length = 1 + bytes.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    let number =
        bytes[..length].iter().rev().fold(0, |all, byte| all << 7 | u64::from(byte & 0x7f));
    Some((number, &bytes[length..]))
}

/// The same with a sign.
pub(super) fn zigzag(bytes: &[u8]) -> Option<(i64, &[u8])> {
    varint(bytes).map(|(number, rest)| ((number >> 1) as i64 ^ -((number & 1) as i64), rest))
}

impl<'a> Node<'a> {
    /// The structure with which some bytes begin and its length, if it is whole.
    pub(super) fn structure(bytes: &'a [u8]) -> Option<(Self, usize)> {
        let node = Self { kind: STRUCT, bytes };
        Some((node, bytes.len() - node.after(0)?.len()))
    }

    pub(super) fn field(self, wanted: i64) -> Option<Self> {
        let (mut id, mut rest) = (0, Some(self.bytes).filter(|_| self.kind == STRUCT)?);
        loop {
            let field = Self::next_field(rest, &mut id)?;
            if id == wanted {
                return Some(field);
            }
            rest = field.after(0)?;
        }
    }

    /// A field that is a whole number.
    pub(super) fn number(self, id: i64) -> Option<i64> {
        let field = self.field(id).filter(|own| (I16..=I64).contains(&own.kind))?;
        Some(zigzag(field.bytes)?.0)
    }

    /// A field that is a count or an offset.
    pub(super) fn size(self, id: i64) -> Option<usize> {
        self.number(id)?.try_into().ok()
    }

    pub(super) fn is_false(self, id: i64) -> bool {
        self.field(id).is_some_and(|own| own.kind == FALSE)
    }

    pub(super) fn text(self, id: i64) -> Option<&'a str> {
        let (length, rest) = varint(self.field(id).filter(|own| own.kind == BINARY)?.bytes)?;
        str::from_utf8(rest.get(..length.try_into().ok()?)?).ok()
    }

    /// The items of a field that is a list.
    pub(super) fn list(self, id: i64) -> impl Iterator<Item = Self> {
        let header = self.field(id).filter(|own| own.kind == LIST).and_then(Self::first_item);
        let next = |item: &Self| Some(Self { kind: item.kind, bytes: item.after(0)? });
        let count = header.map_or(0, |(count, _)| count);
        (0..count).zip(std::iter::successors(header.map(|own| own.1), next)).map(|own| own.1)
    }

    /// `None` at the structure's end.
    fn next_field(bytes: &'a [u8], id: &mut i64) -> Option<Self> {
        let (&header, mut bytes) = bytes.split_first().filter(|own| *own.0 != 0)?;
        match header >> 4 {
            0 => (*id, bytes) = zigzag(bytes)?,
            step => *id = id.wrapping_add(step.into()),
        }
        Some(Self { kind: header & 15, bytes })
    }

    /// A list's length, and its first item.
    fn first_item(self) -> Option<(u64, Self)> {
        let (&header, rest) = self.bytes.split_first()?;
        let (count, bytes) =
            if header >> 4 == 15 { varint(rest)? } else { ((header >> 4).into(), rest) };
        Some((count, Self::item(header & 15, bytes)))
    }

    /// In a collection, a boolean takes a byte.
    fn item(kind: u8, bytes: &'a [u8]) -> Self {
        Self { kind: if kind == TRUE || kind == FALSE { BYTE } else { kind }, bytes }
    }

    /// What follows the value.
    fn after(self, depth: usize) -> Option<&'a [u8]> {
        let mut rest = Some(self.bytes).filter(|_| depth < limits::NESTING)?;
        match self.kind {
            TRUE | FALSE => Some(rest),
            BYTE => rest.get(1..),
            I16..=I64 => Some(varint(rest)?.1),
            DOUBLE => rest.get(8..),
            UUID => rest.get(16..),
            BINARY => varint(rest).and_then(|(length, rest)| rest.get(length.try_into().ok()?..)),
            LIST | SET => {
                let (count, Self { kind, bytes }) = self.first_item()?;
                (0..count).try_fold(bytes, |bytes, _| Self { kind, bytes }.after(depth + 1))
            }
            MAP => {
                let (count, rest) = varint(rest)?;
                let Some((kinds, rest)) = rest.split_first().filter(|_| count > 0) else {
                    return Some(rest);
                };
                let mut kinds = (0..count).flat_map(|_| [kinds >> 4, kinds & 15]);
                kinds.try_fold(rest, |rest, kind| Self::item(kind, rest).after(depth + 1))
            }
            STRUCT => {
                while *rest.first()? != 0 {
                    rest = Self::next_field(rest, &mut 0)?.after(depth + 1)?;
                }
                rest.get(1..)
            }
            _ => None,
        }
    }
}
