//! The JSON Schema of a scenario, and the keys that it allows. Both come from the settings' types.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use bittrue_fixtures::{closest, design_names};
use bittrue_golden::DesignFields;
use bittrue_golden::internals::OptionalKey;
use bittrue_sim::link::{LinkSettings, Study};
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

use super::entries::Entry;
use super::header::{Header, Target};
use crate::Error;

/// Stands for the number of a list's member.
const MEMBER: &str = "1";
const MAX_MEMBERS: usize = 1000;

static SETTINGS: LazyLock<BTreeMap<String, Field>> = LazyLock::new(|| fields(&settings_schema()));
static HEADER: LazyLock<BTreeMap<String, Field>> = LazyLock::new(|| fields(&schema_of::<Header>()));

/// What a key holds.
pub(super) struct Field {
    /// Without null, and for a list that of its items.
    kind: String,
    pub(super) is_list: bool,
    words: Vec<String>,
}

fn schema_of<T: JsonSchema>() -> Value {
    let generator =
        SchemaSettings::draft07().with(|it| it.inline_subschemas = true).into_generator();
    generator.into_root_schema_for::<T>().to_value()
}

/// All that a case can set.
fn settings_schema() -> Value {
    let mut design = json!({
        "name": { "description": "The named design to start from.", "enum": design_names().collect::<Vec<_>>() },
        "metric_bits": { "type": "integer" },
    });
    for (key, default) in json!(DesignFields::default()).as_object().into_iter().flatten() {
        let kind = match default {
            Value::Null => continue,
            Value::String(_) => "string",
            Value::Bool(_) => "boolean",
            _ if default.is_u64() => "integer",
            _ => "number",
        };
        design[key] = json!({ "type": kind });
    }
    OptionalKey::all().for_each(|key| design[key.name] = json!({ "type": key.kind }));
    let mut schema = schema_of::<LinkSettings>();
    schema["properties"]["design"] = json!({
        "description": "The keys of a design file: the iteration limit, and a fixed receiver's word lengths.",
        "type": "object", "properties": design, "additionalProperties": false,
    });
    schema["properties"]["target"] = schema_of::<Target>();
    schema
}

/// Calls `visit` for each setting under `schema`, with its key.
fn each_leaf(schema: &mut Value, key: &str, visit: &mut impl FnMut(&str, &mut Value)) {
    if let Some(object) = schema.as_object_mut() {
        object.shift_remove("$schema");
    }
    let below = |name: &str| if key.is_empty() { name.into() } else { format!("{key}.{name}") };
    if let Some(Value::Object(properties)) = schema.get_mut("properties") {
        properties.iter_mut().for_each(|(name, schema)| each_leaf(schema, &below(name), visit));
    } else if schema["items"].get("properties").is_some() {
        each_leaf(&mut schema["items"], &below(MEMBER), visit);
    } else {
        visit(key, schema);
    }
}

fn words(schema: &Value) -> Vec<String> {
    let listed = schema["enum"].as_array().into_iter().flatten().chain([&schema["const"]]);
    let nested =
        ["oneOf", "anyOf", "allOf"].into_iter().filter_map(|key| schema[key].as_array()).flatten();
    listed.filter_map(Value::as_str).map(String::from).chain(nested.flat_map(words)).collect()
}

fn field(schema: &Value) -> Field {
    let is_list = schema["type"] == "array";
    let kind = &(if is_list { &schema["items"] } else { schema })["type"];
    Field {
        kind: kind.as_str().or(kind[0].as_str()).unwrap_or("string").into(),
        is_list,
        words: words(schema),
    }
}

fn fields(schema: &Value) -> BTreeMap<String, Field> {
    let mut fields = BTreeMap::new();
    each_leaf(&mut schema.clone(), "", &mut |key, schema| {
        drop(fields.insert(key.into(), field(schema)))
    });
    fields
}

/// The JSON Schema (draft 7) of a scenario file.
pub fn json_schema() -> Value {
    let mut settings = settings_schema();
    each_leaf(&mut settings, "", &mut |_, schema| {
        let mut forms =
            vec![schema.clone(), json!({ "type": "array", "minItems": 1, "items": schema })];
        if matches!(&*field(schema).kind, "integer" | "number") {
            forms.push(json!({ "type": "string", "pattern": "^[^:]+:[^:]+:[^:]+$" }));
        }
        let notes = ["description", "default"]
            .into_iter()
            .filter_map(|key| Some((key.into(), schema.get(key)?.clone())));
        *schema = notes.chain([("anyOf".into(), forms.into())]).collect::<Map<_, _>>().into();
    });
    let mut schema = schema_of::<Header>();
    schema["title"] = "A bittrue scenario".into();
    schema["description"] = "A list of values, or a range \"A:STEP:B\", sweeps a setting.".into();
    for name in settings["properties"].as_object().into_iter().flat_map(Map::keys) {
        schema["properties"][name] =
            json!({ "$ref": format!("#/definitions/settings/properties/{name}") });
    }
    schema["properties"]["cases"] = json!({
        "description": "Named variants, each with settings of its own.",
        "type": "object", "additionalProperties": { "$ref": "#/definitions/settings" },
    });
    schema["definitions"] = json!({ "settings": settings });
    schema
}

/// Whether a key that starts with `name` belongs to the header.
pub(super) fn is_of_header(name: &str) -> bool {
    HEADER.keys().any(|key| key.split('.').next() == Some(name))
}

/// The study that the last of `entries` to name one names.
pub(super) fn study<'a>(entries: impl Iterator<Item = &'a Entry>) -> Study {
    let word = entries
        .filter(|it| it.path == ["study"])
        .last()
        .and_then(|it| SETTINGS["study"].scalar(&it.value, false).ok());
    word.and_then(|it| serde_json::from_value(it).ok()).unwrap_or(Study::Downlink)
}

/// The path of the one setting of `study` whose key is `path` or ends in it; otherwise `path`.
pub(super) fn completed(path: Vec<String>, study: Study) -> Vec<String> {
    let key = path.join(".");
    let mut longer = SETTINGS
        .keys()
        .filter(|it| it.ends_with(&format!(".{key}")) && !it.contains(MEMBER) && study.reads(it));
    match (longer.next(), longer.next()) {
        (Some(only), None) if !SETTINGS.contains_key(&key) => {
            only.split('.').map(String::from).collect()
        }
        _ => path,
    }
}

/// The field that `entry` sets; `None` if it only opens a member of a list.
pub(super) fn field_of(entry: &Entry) -> Result<Option<&'static Field>, Error> {
    let is_member =
        |part: &String| part.parse().is_ok_and(|number| (1..=MAX_MEMBERS).contains(&number));
    let general: Vec<_> =
        entry.path.iter().map(|part| if is_member(part) { MEMBER } else { part }).collect();
    let (key, all) = (general.join("."), || SETTINGS.iter().chain(&*HEADER));
    let is_table = all().any(|(known, _)| known.starts_with(&format!("{key}.")));
    match all().find(|(known, _)| **known == key) {
        Some((_, field)) => Ok(Some(field)),
        None if is_table && entry.value == json!({}) => Ok(None),
        None => Err(entry.refuse(format_args!(
            "there is no key {:?}; {}",
            entry.key(),
            suggestion(&key)
        ))),
    }
}

/// A key in the same table that is spelt alike, or one of that name in another table.
fn suggestion(key: &str) -> String {
    let parts = |key: &'static str| key.rsplit_once('.').unwrap_or(("", key));
    let all: Vec<_> =
        SETTINGS.keys().chain(HEADER.keys()).map(|key| (key.as_str(), parts(key))).collect();
    let (table, name) = key.rsplit_once('.').unwrap_or(("", key));
    let inside: Vec<_> = all.iter().filter(|(_, it)| it.0 == key).map(|(_, it)| it.1).collect();
    if !inside.is_empty() {
        return format!("it is a table, with the keys {}", inside.join(", "));
    }
    let near = closest(table, all.iter().map(|(_, it)| it.0)).unwrap_or(table);
    let beside: Vec<_> = all.iter().filter(|(_, it)| it.0 == near).map(|(_, it)| it.1).collect();
    let named = |name: &str| -> Vec<_> {
        all.iter().filter(|(_, it)| it.1 == name).map(|(key, _)| *key).collect()
    };
    let guesses = match closest(name, beside.iter().copied()) {
        Some(alike) if alike == name || named(name).is_empty() => {
            all.iter().filter(|(_, it)| *it == (near, alike)).map(|it| it.0).collect()
        }
        _ => named(closest(name, all.iter().map(|(_, it)| it.1)).unwrap_or(name)),
    };
    match (&guesses[..], &beside[..]) {
        ([], []) => "`bittrue sim --schema` lists the keys".into(),
        ([], _) => format!("the keys there are {}", beside.join(", ")),
        _ => format!("did you mean {}?", guesses.join(" or ")),
    }
}

impl Field {
    /// One value in the form that the settings take. Numbers may be in quotes, and words in any letter case.
    pub(super) fn scalar(&self, value: &Value, is_prose: bool) -> Result<Value, String> {
        let text = value.as_str().map_or_else(|| value.to_string(), String::from);
        let word = text.trim().to_lowercase();
        let number = word.parse::<f64>().ok().filter(|number| number.is_finite());
        let whole = || {
            word.parse().ok().or(number
                .filter(|it| it.fract() == 0.0 && (0.0..1e15).contains(it))
                .map(|it| it as u64))
        };
        let (read, expected) = match &*self.kind {
            "integer" => (whole().map(Value::from), "a whole number that is not negative"),
            "number" => (number.map(Value::from), "a number"),
            "boolean" => (word.parse::<bool>().ok().map(Value::from), "true or false"),
            _ if value.is_array() || value.is_object() => (None, "a word"),
            _ if self.words.is_empty() => return Ok(if is_prose { text } else { word }.into()),
            _ => return self.word(&word.replace(['_', ' '], "-")),
        };
        read.ok_or_else(|| {
            format!(
                "is {}, but must be {expected}",
                if value.is_null() { "not finite".into() } else { value.to_string() }
            )
        })
    }

    fn word(&self, word: &str) -> Result<Value, String> {
        const OTHER_NAMES: [(&str, &str); 3] =
            [("ls", "least-squares"), ("mmse-irc", "irc"), ("localized", "localised")];
        let word =
            OTHER_NAMES.iter().find(|(other, _)| *other == word).map_or(word, |(_, name)| name);
        let known = self.words.iter().find(|known| known.replace('-', "") == word.replace('-', ""));
        known.map(|known| known.as_str().into()).ok_or_else(|| {
            let guess = closest(word, self.words.iter().map(String::as_str))
                .map(|it| format!("; did you mean {it}?"));
            format!(
                "is {word:?}, but must be one of {}{}",
                self.words.join(", "),
                guess.unwrap_or_default()
            )
        })
    }
}
