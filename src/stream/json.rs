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
