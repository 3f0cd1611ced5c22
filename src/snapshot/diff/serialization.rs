//! serde for [`Change`], in the form that a derive gives, without depending on the macro.

use super::Change;
use serde::de::{Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

const FIELDS: &[&str] = &["old", "new"];

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Change", FIELDS.len())?;
        fields.serialize_field(FIELDS[0], &self.old)?;
        fields.serialize_field(FIELDS[1], &self.new)?;
        fields.end()
    }
}

impl<'de> Deserialize<'de> for Change {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Change", FIELDS, ChangeVisitor)
    }
}

struct ChangeVisitor;

impl<'de> Visitor<'de> for ChangeVisitor {
    type Value = Change;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("struct Change")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Change, A::Error> {
        let missing = |read| A::Error::invalid_length(read, &"struct Change with 2 elements");
        let mut next = |read| fields.next_element()?.ok_or_else(|| missing(read));
        let (old, new) = (next(0)?, next(1)?);
        Ok(Change { old, new })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Change, A::Error> {
        let mut ranges = [None, None];
        while let Some(Field(known)) = fields.next_key()? {
            match known {
                Some(index) if ranges[index].is_some() => {
                    return Err(Error::duplicate_field(FIELDS[index]));
                }
                Some(index) => ranges[index] = Some(fields.next_value()?),
                None => _ = fields.next_value::<IgnoredAny>()?,
            }
        }
        let mut take = |index: usize| {
            (ranges[index].take()).ok_or_else(|| A::Error::missing_field(FIELDS[index]))
        };
        let (old, new) = (take(0)?, take(1)?);
        Ok(Change { old, new })
    }
}

/// An index into `FIELDS` unless the field is unknown, and the visitor that reads one.
struct Field(Option<usize>);

impl<'de> Deserialize<'de> for Field {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(Self(None))
    }
}

impl Visitor<'_> for Field {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a field's name or index")
    }

    fn visit_u64<E: Error>(self, index: u64) -> Result<Self, E> {
        Ok(Self(
            (index < FIELDS.len() as u64).then_some(index as usize),
        ))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Self, E> {
        self.visit_bytes(name.as_bytes())
    }

    fn visit_bytes<E: Error>(self, name: &[u8]) -> Result<Self, E> {
        Ok(Self(
            FIELDS.iter().position(|known| known.as_bytes() == name),
        ))
    }
}
