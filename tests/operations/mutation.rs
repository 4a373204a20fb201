//! Pushes a request to the edges of its schema, and past them.

use rand::RngExt;
use rand_pcg::Pcg64;
use serde_json::{Value, json};

const NUMBERS: [f64; 18] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    0.999_999_999,
    5e-324,
    1e-300,
    1e-9,
    1e-3,
    1e6,
    1e9,
    -1e9,
    1e12,
    9e15,
    1.9e19,
    1e308,
    -1e308,
];
const DATES: [&str; 5] = ["0000-01-01", "9999-12-31", "2028-02-29", "2027-02-29", "2027-03-01"];
/// Lists and texts grow only while they stay under this size.
const LIST_BYTES: usize = 40_000;

pub struct Mutator<'a> {
    pub spec: &'a Value,
    pub random: Pcg64,
}

impl<'a> Mutator<'a> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())].clone()
    }

    pub fn resolve(&self, schema: &'a Value) -> &'a Value {
        schema["$ref"].as_str().map_or(schema, |path| self.spec.pointer(&path[1..]).unwrap())
    }

    /// Changes one place in `value`.
    pub fn mutate(&mut self, value: &mut Value, schema: &'a Value) {
        let schema = self.resolve(schema);
        match value {
            Value::Object(object) if !object.is_empty() => {
                let declared =
                    schema["properties"].as_object().filter(|_| self.random.random_bool(0.4));
                let names: Vec<_> = declared.unwrap_or(object).keys().cloned().collect();
                let name = self.pick(&names);
                let field =
                    schema["properties"].get(&name).unwrap_or(&schema["additionalProperties"]);
                match object.get_mut(&name) {
                    Some(_) if self.random.random_bool(0.04) => _ = object.remove(&name),
                    Some(inner) => self.mutate(inner, field),
                    None => _ = object.insert(name, self.extreme(field)),
                }
            }
            Value::Array(list) if !list.is_empty() => match self.random.random_range(0..10) {
                0 => self.resize(list, schema),
                1..=3 if list[0].is_number() => list.fill(self.extreme(&schema["items"])),
                _ => {
                    let index = self.random.random_range(0..list.len());
                    self.mutate(&mut list[index], &schema["items"]);
                }
            },
            _ => *value = self.extreme(schema),
        }
    }

    fn resize(&mut self, list: &mut Vec<Value>, schema: &Value) {
        let most = schema["maxItems"].as_u64().unwrap_or(1000) as usize;
        let length = self.pick(&[0, 1, 2, most, most + 1]);
        let affordable = LIST_BYTES * list.len() / json!(list).to_string().len();
        let entries = list.iter().cycle().take(length.min(affordable)).cloned().enumerate();
        let distinct = entries.map(|(index, mut entry)| {
            if let Some(id) = entry.get_mut("id").filter(|_| index >= list.len()) {
                *id = format!("copy-{index}").into();
            }
            entry
        });
        *list = distinct.collect();
    }

    /// Mostly a value that the schema allows, so that it gets as far as an engine.
    fn extreme(&mut self, schema: &'a Value) -> Value {
        let schema = self.resolve(schema);
        if let Some(words) = schema["enum"].as_array() {
            return self.pick(words);
        }
        match schema["type"].as_str() {
            Some(kind @ ("number" | "integer")) => {
                let [least, most] = [("minimum", 0.0), ("maximum", 1e9)]
                    .map(|(name, usual)| schema[name].as_f64().unwrap_or(usual));
                let wild = self.pick(&NUMBERS);
                let tame = wild.clamp(least, most);
                let number = self.pick(&[least, most, tame, tame, wild]);
                if kind == "integer" && number.abs() < 1e18 {
                    json!(number as i64)
                } else {
                    json!(number)
                }
            }
            Some("boolean") => self.random.random_bool(0.5).into(),
            Some("string") if schema["format"] == "date" => self.pick(&DATES).into(),
            Some("string") => {
                let most = schema["maxLength"].as_u64().unwrap_or(300) as usize;
                let longest = "\u{1f4e6}".repeat(most.min(LIST_BYTES));
                self.pick(&["", "\0\"\\\n<b>", "a", &longest, &longest.repeat(2)]).into()
            }
            Some("array") => {
                let length = self.pick(&[1, 1, 2, 3]);
                (0..length).map(|_| self.extreme(&schema["items"])).collect()
            }
            Some("object") => {
                let required =
                    schema["required"].as_array().into_iter().flatten().filter_map(Value::as_str);
                let mut object: Value = required
                    .map(|name| (name, self.extreme(&schema["properties"][name])))
                    .collect();
                let names: Vec<_> =
                    schema["properties"].as_object().into_iter().flatten().collect();
                if !names.is_empty() {
                    let (name, field) = self.pick(&names);
                    object[name] = self.extreme(field);
                }
                object
            }
            _ => Value::Null,
        }
    }
}
