//! serde for [`Sizing`], in the form that a derive gives, without depending on the macro.

use super::Sizing;
use serde::de::{EnumAccess, Error, Unexpected, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

const VARIANTS: &[&str] = &["Fixed", "Sqrt", "Percent"];

impl Serialize for Sizing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Fixed(size) => {
                serializer.serialize_newtype_variant("Sizing", 0, VARIANTS[0], size)
            }
            Self::Sqrt => serializer.serialize_unit_variant("Sizing", 1, VARIANTS[1]),
            Self::Percent(percent) => {
                serializer.serialize_newtype_variant("Sizing", 2, VARIANTS[2], percent)
            }
        }
    }
}

/// Refuses a rule that a list would panic on.
impl<'de> Deserialize<'de> for Sizing {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let sizing = deserializer.deserialize_enum("Sizing", VARIANTS, Rule)?;
        sizing.check().map(|()| sizing).map_err(Error::custom)
    }
}

struct Rule;

impl<'de> Visitor<'de> for Rule {
    type Value = Sizing;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sizing rule")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<Sizing, A::Error> {
        match data.variant()? {
            (Variant(0), size) => size.newtype_variant().map(Sizing::Fixed),
            (Variant(1), nothing) => nothing.unit_variant().map(|()| Sizing::Sqrt),
            (_, percent) => percent.newtype_variant().map(Sizing::Percent),
        }
    }
}

/// An index into `VARIANTS`, and the visitor that reads one.
struct Variant(usize);

impl<'de> Deserialize<'de> for Variant {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_identifier(Self(0))
    }
}

impl Visitor<'_> for Variant {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "one of {VARIANTS:?}")
    }

    fn visit_u64<E: Error>(self, index: u64) -> Result<Self, E> {
        let known = (index < VARIANTS.len() as u64).then_some(Self(index as usize));
        known.ok_or_else(|| E::invalid_value(Unexpected::Unsigned(index), &self))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Self, E> {
        let index = VARIANTS.iter().position(|&known| known == name);
        index
            .map(Self)
            .ok_or_else(|| E::unknown_variant(name, VARIANTS))
    }

    fn visit_bytes<E: Error>(self, name: &[u8]) -> Result<Self, E> {
        self.visit_str(&String::from_utf8_lossy(name))
    }
}
