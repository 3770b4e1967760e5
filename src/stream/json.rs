//! Inputs in JSON Lines: `{"id": "s1", "ud": "(...)"}`, or what `--format jsonl` wrote.

use serde_json::Value as Json;

pub struct Line(Json);

impl Line {
    pub fn read(text: &str) -> Result<Self, String> {
        serde_json::from_str(text)
            .map(Self)
            .map_err(|error| format!("not JSON: {}", error.to_string().replace(" line 1 ", " ")))
    }

    pub fn id(&self) -> Option<String> {
        match &self.0["id"] {
            Json::String(id) => Some(id.clone()),
            Json::Number(id) => Some(id.to_string()),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        self.0["text"].as_str()
    }

    pub fn derivation(&self) -> Option<&str> {
        self.0["derivation"].as_str().or(self.0["results"][0]["derivation"].as_str())
    }

    /// The names of the line's values. Among its own keys, only those of graphs count.
    pub fn interpretations(&self) -> Vec<String> {
        let line = &self.0;
        if let Some(values) = line["values"].as_object().or(line["results"][0]["values"].as_object()) {
            return values.keys().cloned().collect();
        }
        let is_graph = |(key, value): &(&String, &Json)| {
            !["id", "text", "message", "input"].contains(&key.as_str())
                && value.as_str().is_some_and(|text| text.trim_start().starts_with(['(', '{']))
        };
        line.as_object().into_iter().flatten().filter(is_graph).map(|(key, _)| key.clone()).collect()
    }

    /// The value of an interpretation. Where only one is wanted, it need not be named.
    pub fn value(&self, name: &str, is_only: bool) -> Result<&str, String> {
        let line = &self.0;
        let named = [&line[name], &line["values"][name], &line["results"][0]["values"][name]];
        let unnamed = [&line["input"], line].into_iter().filter(|_| is_only);
        named.into_iter().chain(unnamed).find_map(Json::as_str).ok_or_else(|| match line["status"].as_str() {
            Some(status @ ("no-parse" | "limit" | "bad-input")) => {
                format!("the record has no value, as its status is {status}")
            }
            _ => format!("the record has no string under the key `{name}`"),
        })
    }
}
