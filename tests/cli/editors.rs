//! The highlighters in `editors/` keep up with the language.

use serde_json::Value as Json;

const TEXTMATE: &str = include_str!("../../editors/vscode/irtg.tmLanguage.json");
const VIM: &str = include_str!("../../editors/vim/syntax/irtg.vim");

/// Every quoted word of two or more letters in a rule of the syntax.
fn keywords() -> Vec<&'static str> {
    let rules = include_str!("../../grammar/irtg.pest").lines().filter(|line| !line.starts_with("//"));
    let is_word = |text: &&str| text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    rules.flat_map(|line| line.split('"').filter(is_word)).collect()
}

/// The regular expressions that give text a scope.
fn patterns(json: &Json) -> Vec<&str> {
    match json {
        Json::Array(items) => items.iter().flat_map(patterns).collect(),
        Json::Object(fields) => {
            let own = ["match", "begin"].into_iter().filter_map(|key| fields.get(key)?.as_str());
            own.chain(fields.values().flat_map(patterns)).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn each_highlighter_has_every_keyword() {
    let (keywords, textmate) = (keywords(), serde_json::from_str(TEXTMATE).unwrap());
    assert!(["interpretation", "or", "rooted"].iter().all(|known| keywords.contains(known)), "{keywords:?}");
    let vim = VIM.lines().filter(|line| !line.starts_with('"')).flat_map(|line| line.split('\'').skip(1).step_by(2));
    for (editor, patterns) in [("vscode", patterns(&textmate)), ("vim", vim.collect())] {
        let words: Vec<&str> =
            patterns.iter().flat_map(|it| it.split(|it: char| !it.is_alphabetic() && it != '_')).collect();
        let missing: Vec<_> = keywords.iter().filter(|keyword| !words.contains(keyword)).collect();
        assert!(missing.is_empty(), "editors/{editor} does not highlight {missing:?}");
    }
}
