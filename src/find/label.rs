//! Whether a label fits a regular expression.
//!
//! As in tuw-nlp, the expression must match from the label's start up to a word boundary. So `say` fits `say` and
//! `say-01`, but not `saying`. A label such as `%` has no word boundary at its start, and fits only if it is spelt out.

use std::sync::OnceLock;

use regex::{Regex, RegexBuilder};

use crate::symbol::composed;

/// A longer list of words is left to the regular expression, which does not try them one by one.
const MAX_LISTED_WORDS: usize = 8;
/// A much longer expression might be too large to compile.
const MAX_LISTED_BYTES: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Strictness {
    pub is_case_sensitive: bool,
    pub is_whole: bool,
}

/// Most expressions are `.*` or a few words, and most labels are ASCII. Those need no automaton.
#[derive(Clone, Debug)]
enum Shortcut {
    Anything,
    Words(Vec<String>),
    None,
}

#[derive(Clone, Debug)]
pub struct LabelTest {
    /// The expression as it was written, and without its escapes.
    spellings: [String; 2],
    shortcut: Shortcut,
    /// The expression without the word boundaries, which are slow beyond ASCII. Few labels pass it.
    prefilter: LazyRegex,
    exact: LazyRegex,
    strictness: Strictness,
}

/// Compiling takes longer than testing thousands of labels, and an expression with a shortcut may never need it.
#[derive(Clone, Debug)]
struct LazyRegex {
    text: String,
    is_case_sensitive: bool,
    compiled: OnceLock<Result<Regex, String>>,
}

impl LazyRegex {
    fn compile(&self) -> Result<&Regex, &String> {
        let build = || {
            let mut builder = RegexBuilder::new(&self.text);
            builder.case_insensitive(!self.is_case_sensitive).dot_matches_new_line(true);
            builder.build().map_err(|error| {
                error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned()
            })
        };
        self.compiled.get_or_init(build).as_ref()
    }

    fn is_match(&self, label: &str) -> bool {
        self.compile().expect("it was compiled at once, or has a shortcut").is_match(label)
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// `\$` as `$`.
fn without_escapes(expression: &str) -> String {
    let (mut plain, mut characters) = (String::new(), expression.chars().peekable());
    while let Some(character) = characters.next() {
        plain.push(characters.next_if(|next| character == '\\' && next.is_ascii_punctuation()).unwrap_or(character));
    }
    plain
}

impl LabelTest {
    /// Says what is wrong, if it is no regular expression.
    pub fn new(expression: &str, strictness: Strictness) -> Result<Self, String> {
        let expression = &*composed(expression);
        let lazy =
            |text| LazyRegex { text, is_case_sensitive: strictness.is_case_sensitive, compiled: OnceLock::new() };
        let words: Vec<String> = expression.split('|').map(str::to_owned).collect();
        let are_plain = expression.len() <= MAX_LISTED_BYTES
            && words.iter().all(|word| !word.is_empty() && word.bytes().all(is_word_byte));
        let (start, end) = if strictness.is_whole { ("^", "$") } else { (r"^\b", r"\b") };
        let test = Self {
            spellings: [expression.into(), without_escapes(expression)],
            shortcut: match expression {
                ".*" => Shortcut::Anything,
                _ if are_plain && words.len() <= MAX_LISTED_WORDS => Shortcut::Words(words),
                _ => Shortcut::None,
            },
            prefilter: lazy(expression.into()),
            exact: lazy(format!("{start}(?:{expression}){end}")),
            strictness,
        };
        if matches!(test.shortcut, Shortcut::None) {
            test.prefilter.compile().and(test.exact.compile())?;
        }
        Ok(test)
    }

    /// A guess at how few labels fit, from 0 for nearly all of them.
    pub fn selectivity(&self) -> u8 {
        match self.shortcut {
            Shortcut::Anything => 0,
            Shortcut::None => 1,
            Shortcut::Words(_) => 2,
        }
    }

    /// tuw-nlp lets a node without a label fit any expression. As a whole label, it is the empty one.
    pub fn fits_no_label(&self) -> bool {
        !self.strictness.is_whole || self.fits("")
    }

    #[inline]
    pub fn fits(&self, label: &str) -> bool {
        match &self.shortcut {
            Shortcut::Anything if self.strictness.is_whole || label.starts_with(char::is_alphabetic) => true,
            Shortcut::Anything if label.bytes().next().is_some_and(is_word_byte) => true,
            Shortcut::Anything if label.is_ascii() => label == self.spellings[0],
            Shortcut::Words(words) if label.is_ascii() => words.iter().any(|word| self.begins_with(label, word)),
            _ => {
                let label = &*composed(label);
                (label.is_ascii() || self.prefilter.is_match(label)) && self.exact.is_match(label)
                    || self.spellings.iter().any(|spelling| spelling == label)
            }
        }
    }

    fn begins_with(&self, label: &str, word: &str) -> bool {
        let Strictness { is_case_sensitive, is_whole } = self.strictness;
        let Some((start, rest)) = label.split_at_checked(word.len()) else { return false };
        rest.bytes().next().is_none_or(|next| !is_whole && !is_word_byte(next))
            && if is_case_sensitive { start == word } else { start.eq_ignore_ascii_case(word) }
    }
}
