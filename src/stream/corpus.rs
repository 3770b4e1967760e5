//! The header of an Alto corpus, which says what each line of an instance is.

#[derive(Clone, Debug)]
pub struct Header {
    /// What comments begin with: whatever stands before `IRTG` in the first line.
    prefix: String,
    pub is_annotated: bool,
    pub interpretations: Vec<String>,
}

impl Header {
    /// From a line such as `# IRTG unannotated corpus file, v1.0`.
    pub fn opening(line: &str) -> Option<Self> {
        let lower = line.get(..line.len().min(100)).unwrap_or(line).to_ascii_lowercase();
        let at = lower.find("irtg")?;
        let is_annotated = match lower[at..].split_whitespace().collect::<Vec<_>>()[..] {
            ["irtg", kind @ ("annotated" | "unannotated"), "corpus", file, ..] if file.starts_with("file") => {
                kind == "annotated"
            }
            _ => return None,
        };
        let prefix = line[..at].trim();
        let is_prefix = !prefix.is_empty() && !prefix.contains(char::is_whitespace);
        is_prefix.then(|| Self { prefix: prefix.into(), is_annotated, interpretations: Vec::new() })
    }

    pub fn read<'a>(mut lines: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let opening = lines.find_map(Self::opening);
        let mut header = opening.ok_or("a corpus begins with the line `# IRTG unannotated corpus file, v1.0`")?;
        let declared = |comment: &'a str| {
            let (keyword, rest) = comment.trim_start().split_once(char::is_whitespace)?;
            let (name, _) = rest.split_once(':').filter(|_| keyword.eq_ignore_ascii_case("interpretation"))?;
            Some(name.trim().to_owned()).filter(|name| !name.contains(' '))
        };
        header.interpretations =
            lines.map_while(|line| line.strip_prefix(&header.prefix)).filter_map(declared).collect();
        Ok(header)
    }

    pub fn is_comment(&self, line: &[u8]) -> bool {
        line.trim_ascii_start().starts_with(self.prefix.as_bytes())
    }

    pub fn lines_an_instance(&self) -> usize {
        (self.interpretations.len() + usize::from(self.is_annotated)).max(1)
    }

    /// An instance's comments `key: value`, but for those of the header above the first.
    pub fn comments<'a>(&self, instance: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let comments = instance.lines().filter_map(|line| line.trim_start().strip_prefix(&self.prefix));
        let entries =
            comments.filter_map(|comment| comment.split_once(": ").or_else(|| Some((comment.strip_suffix(':')?, ""))));
        entries.map(|(key, value)| (key.trim(), value.trim())).filter(|entry| !entry.0.contains(' '))
    }

    /// The value of an instance's last comment `key: value`.
    pub fn comment<'a>(&self, instance: &'a str, key: &str) -> Option<&'a str> {
        let value = |line: &'a str| {
            line.trim_start().strip_prefix(&self.prefix)?.trim_start().strip_prefix(key)?.strip_prefix(": ")
        };
        instance.lines().rev().find_map(value).map(str::trim)
    }
}
