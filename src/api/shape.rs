//! Finds every place where JSON text does not have the shape that a request type's schema gives.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::faults::{At, Faults, MAX_LISTED, excerpt};
use super::hints::unknown_field;
use super::problem::FaultCode;
use super::schema::drop_nulls;

pub enum Shape {
    Any,
    Boolean,
    Number,
    Integer { least: i128, most: i128 },
    Text,
    Choice(Vec<String>),
    List(Box<Shape>),
    Map(Box<Shape>),
    Object(Vec<Field>),
}

pub struct Field {
    name: String,
    required: bool,
    shape: Shape,
}

impl Shape {
    pub fn of<T: ToSchema>() -> Arc<Self> {
        static KNOWN: LazyLock<Mutex<HashMap<&str, Arc<Shape>>>> = LazyLock::new(Mutex::default);
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let shape = known.entry(std::any::type_name::<T>()).or_insert_with(|| {
            let mut parts = Vec::new();
            T::schemas(&mut parts);
            let parts: HashMap<_, _> = parts.into_iter().collect();
            let mut schemas = serde_json::json!([T::schema(), parts]);
            drop_nulls(&mut schemas);
            Arc::new(Self::from_schema(&schemas[0], &schemas[1]))
        });
        Arc::clone(shape)
    }

    fn from_schema(schema: &Value, parts: &Value) -> Self {
        if let Some((_, name)) = schema["$ref"].as_str().and_then(|path| path.rsplit_once('/')) {
            return Self::from_schema(&parts[name], parts);
        }
        let inner = |schema| Box::new(Self::from_schema(schema, parts));
        let words = |list: &Value| -> Vec<String> {
            serde_json::from_value(list.clone()).unwrap_or_default()
        };
        match schema["type"].as_str() {
            Some("boolean") => Self::Boolean,
            Some("number") => Self::Number,
            Some("integer") => {
                let widest = if schema["format"] == "int32" {
                    i32::MAX.into()
                } else {
                    i128::from(i64::MAX)
                };
                let bound =
                    |key: &str, default| schema[key].as_f64().map_or(default, |x| x as i128);
                Self::Integer {
                    least: bound("minimum", -widest),
                    most: bound("maximum", widest).min(widest),
                }
            }
            Some("string") if schema["enum"].is_array() => Self::Choice(words(&schema["enum"])),
            Some("string") => Self::Text,
            Some("array") => Self::List(inner(&schema["items"])),
            Some("object") => match schema["properties"].as_object() {
                None => Self::Map(inner(&schema["additionalProperties"])),
                Some(properties) => {
                    let required = words(&schema["required"]);
                    let field = |(name, schema): (&String, _)| Field {
                        name: name.clone(),
                        required: required.contains(name),
                        shape: *inner(schema),
                    };
                    Self::Object(properties.iter().map(field).collect())
                }
            },
            _ => Self::Any,
        }
    }

    /// Reports the faults of well-formed JSON, and returns it with a placeholder at each.
    pub fn repair(&self, json: &str, raw_list: Option<&str>, faults: &mut Faults) -> String {
        let mut walk = Walk { out: String::with_capacity(json.len()), raw_list, faults };
        walk.value(self, json, At::Root);
        walk.out
    }

    fn placeholder(&self) -> String {
        match self {
            Self::Any => "null".into(),
            Self::Boolean => "false".into(),
            Self::Number => "0".into(),
            Self::Integer { least, most } => 0.max(*least).min(*most).to_string(),
            Self::Text => r#""""#.into(),
            Self::Choice(words) => format!("{:?}", words[0]),
            Self::List(_) => "[]".into(),
            Self::Map(_) => "{}".into(),
            Self::Object(fields) => {
                let entry =
                    |field: &Field| format!("{:?}:{}", field.name, field.shape.placeholder());
                let entries: Vec<_> =
                    fields.iter().filter(|field| field.required).map(entry).collect();
                format!("{{{}}}", entries.join(","))
            }
        }
    }
}

/// What a caller should send.
impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => out.write_str("a value"),
            Self::Boolean => out.write_str("true or false"),
            Self::Number => out.write_str("a number, without quotes"),
            Self::Integer { .. } => out.write_str("a whole number, without quotes"),
            Self::Text => out.write_str("text, in quotes"),
            Self::Choice(words) => write!(out, "one of {}", words.join(", ")),
            Self::List(_) => out.write_str("a list"),
            Self::Map(_) | Self::Object(_) => out.write_str("an object"),
        }
    }
}

struct Walk<'a> {
    out: String,
    raw_list: Option<&'a str>,
    faults: &'a mut Faults,
}

impl Walk<'_> {
    /// Past this many faults the rest is skipped: placeholders could outgrow the body many times.
    fn has_given_up(&self) -> bool {
        self.faults.count() > 10 * MAX_LISTED
    }

    fn value(&mut self, shape: &Shape, json: &str, at: At) {
        let is_number = json.starts_with(|c: char| c == '-' || c.is_ascii_digit());
        let text = || serde_json::from_str::<String>(json).ok();
        match shape {
            Shape::Any => self.out.push_str(json),
            Shape::Boolean if matches!(json, "true" | "false") => self.out.push_str(json),
            Shape::Number if is_number => match serde_json::from_str::<f64>(json) {
                Ok(_) => self.out.push_str(json),
                Err(_) => {
                    self.replace(shape, json, at, FaultCode::OutOfRange, "send a smaller number")
                }
            },
            Shape::Integer { least, most } if is_number => {
                // Many clients write 2 as 2.0.
                let as_float =
                    json.parse::<f64>().ok().filter(|x| x.trunc() == *x).map(|x| x as i128);
                match json.parse::<i128>().ok().or(as_float) {
                    Some(whole) if (*least..=*most).contains(&whole) => {
                        _ = write!(self.out, "{whole}")
                    }
                    Some(_) => self.replace(
                        shape,
                        json,
                        at,
                        FaultCode::OutOfRange,
                        format_args!("it must be from {least} to {most}"),
                    ),
                    None => {
                        self.replace(shape, json, at, FaultCode::WrongType, "send a whole number")
                    }
                }
            }
            Shape::Text if text().is_some() => self.out.push_str(json),
            Shape::Choice(words) if json.starts_with('"') => match text() {
                Some(word) if words.contains(&word) => self.out.push_str(json),
                _ => self.replace(
                    shape,
                    json,
                    at,
                    FaultCode::InvalidValue,
                    format_args!("send {shape}"),
                ),
            },
            Shape::List(entry) if json.starts_with('[') => self.list(entry, json, at),
            Shape::Map(entry) if json.starts_with('{') => self.map(entry, json, at),
            Shape::Object(fields) if json.starts_with('{') => self.object(fields, json, at),
            _ => self.replace(shape, json, at, FaultCode::WrongType, format_args!("send {shape}")),
        }
    }

    fn replace(
        &mut self,
        shape: &Shape,
        json: &str,
        at: At,
        code: FaultCode,
        remedy: impl fmt::Display,
    ) {
        self.faults.add_final(
            at,
            code,
            format_args!("{} is {}; {remedy}", at.name(), excerpt(json, 40)),
        );
        self.out.push_str(&shape.placeholder());
    }

    fn list(&mut self, entry: &Shape, json: &str, at: At) {
        if matches!(at, At::Field(At::Root, name) if Some(name) == self.raw_list) {
            return self.out.push_str(json);
        }
        self.out.push('[');
        let mut index = 0;
        for_each_entry(json, |_, value| {
            if !self.has_given_up() {
                self.value(entry, value, at.index(index));
                self.out.push(',');
                index += 1;
            }
        });
        self.close(']');
    }

    fn map(&mut self, entry: &Shape, json: &str, at: At) {
        self.out.push('{');
        let mut seen = HashSet::new();
        for_each_entry(json, |key, value| {
            if !self.has_given_up() && self.is_first(seen.insert(key.to_owned()), at.field(key)) {
                self.member(key, entry, value, at);
            }
        });
        self.close('}');
    }

    fn object(&mut self, fields: &[Field], json: &str, at: At) {
        self.out.push('{');
        let mut seen = vec![false; fields.len()];
        for_each_entry(json, |key, value| {
            match fields.iter().position(|field| field.name == key) {
                Some(i) if value == "null" && !fields[i].required => {}
                Some(i) => {
                    if self.is_first(!std::mem::replace(&mut seen[i], true), at.field(key)) {
                        self.member(key, &fields[i].shape, value, at);
                    }
                }
                None if self.has_given_up() => {}
                None => {
                    let names: Vec<_> = fields.iter().map(|field| field.name.as_str()).collect();
                    let detail = unknown_field(key, &names);
                    self.faults.add(at.field(key), FaultCode::UnknownField, detail);
                }
            }
        });
        for (Field { name, shape, .. }, _) in
            fields.iter().zip(seen).filter(|(field, seen)| field.required && !seen)
        {
            self.faults.add_final(
                at.field(name),
                FaultCode::MissingField,
                format_args!("{name} is missing; send {shape}"),
            );
            _ = write!(self.out, "{name:?}:{},", shape.placeholder());
        }
        self.close('}');
    }

    fn is_first(&mut self, first: bool, at: At) -> bool {
        if !first {
            self.faults.add(
                at,
                FaultCode::Duplicate,
                format_args!("{} is given twice; keep one", at.name()),
            );
        }
        first
    }

    fn member(&mut self, key: &str, shape: &Shape, json: &str, at: At) {
        _ = write!(self.out, "{}:", Value::from(key));
        self.value(shape, json, at.field(key));
        self.out.push(',');
    }

    fn close(&mut self, bracket: char) {
        if self.out.ends_with(',') {
            self.out.pop();
        }
        self.out.push(bracket);
    }
}

/// Calls `each` with the key (empty in a list) and the text of every entry, holding none of them.
fn for_each_entry(json: &str, each: impl FnMut(&str, &str)) {
    struct Entries<F>(F);

    impl<'de, F: FnMut(&str, &str)> Visitor<'de> for Entries<F> {
        type Value = ();

        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("a list or an object")
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<(), A::Error> {
            while let Some(value) = list.next_element::<&RawValue>()? {
                self.0("", value.get());
            }
            Ok(())
        }

        fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<(), A::Error> {
            while let Some((key, value)) = object.next_entry::<&RawValue, &RawValue>()? {
                // A key with half a surrogate pair has no text form; it is shown as written.
                let name = serde_json::from_str::<String>(key.get());
                self.0(name.as_deref().unwrap_or(key.get()), value.get());
            }
            Ok(())
        }
    }

    // The caller has checked the syntax, and raw values cannot fail to convert.
    _ = serde_json::Deserializer::from_str(json).deserialize_any(Entries(each));
}
