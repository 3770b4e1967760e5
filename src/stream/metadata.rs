//! What the comments above a record say of it.

/// Keys with their values, in the order written.
pub type Metadata = Vec<(String, String)>;

/// The keys under which the output format `penman` writes what is no metadata of the input.
pub const OF_RESULTS: [&str; 6] = ["interpretation", "log-weight", "fallback", "count", "log-inside", "undefined"];

/// A sentence takes the rest of its line, whatever it holds, unless one of these follows and is news.
const AFTER_SENTENCE: [&str; 8] = ["id", "date", "annotator", "preferred", "tok", "alignments", "save-date", "file"];

/// `# key = value`, or a bare `# newpar`. Any other comment has the key `comment`.
pub fn of_conllu(comments: &str) -> impl Iterator<Item = (&str, &str)> {
    let comments =
        comments.lines().filter_map(|line| line.trim_start_matches([' ', '\t', '\u{FEFF}']).strip_prefix('#'));
    comments.map(str::trim_ascii).filter(|comment| !comment.is_empty()).map(|comment| match comment.split_once('=') {
        Some((key, value)) if !key.is_empty() => (key.trim(), value.trim()),
        _ if comment.starts_with("sent_id ") => comment.split_at(7),
        _ if comment.contains(' ') => ("comment", comment),
        _ => (comment, ""),
    })
}

/// `# ::key value ::key value`
pub fn of_penman(comments: &str) -> Vec<(&str, &str)> {
    let mut found: Vec<(&str, &str)> = Vec::new();
    for line in comments.lines() {
        let mut rest = line.split_once("::").map(|parts| parts.1);
        while let Some(text) = rest {
            let (key, value) = text.split_at(text.find([' ', '\t']).unwrap_or(text.len()));
            let begins_next = |&at: &usize| {
                let next = value[at + 2..].split_ascii_whitespace().next().unwrap_or_default();
                let is_news = AFTER_SENTENCE.contains(&next) && found.iter().all(|earlier| earlier.0 != next);
                value[..at].ends_with([' ', '\t']) && (key != "snt" || is_news)
            };
            let end = value.match_indices("::").map(|found| found.0).find(begins_next);
            found.push((key, value[..end.unwrap_or(value.len())].trim_ascii()));
            rest = end.map(|end| &value[end + 2..]);
        }
    }
    found.retain(|entry| !entry.0.is_empty());
    found
}

/// The last value of a key, unless it is empty.
pub fn last<'a>(entries: &[(&str, &'a str)], key: &str) -> Option<&'a str> {
    entries.iter().rfind(|entry| entry.0 == key && !entry.1.is_empty()).map(|entry| entry.1)
}

/// A key in PENMAN and in a corpus has no space, so `newdoc id` is `newdoc_id` there.
pub fn without<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str)>, keys: &[&str]) -> Metadata {
    let restored =
        |key: &str| if matches!(key, "newdoc_id" | "newpar_id") { key.replace('_', " ") } else { key.into() };
    let others = entries.into_iter().filter(|entry| !keys.contains(&entry.0));
    others.map(|(key, value)| (restored(key), value.into())).collect()
}
