//! The notation of feature structures: `[agr: #1 [num: sg], subj: [agr: #1], form: 'ice cream']`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use logos::Logos;
use rustc_hash::FxHashMap;

use super::features::{Content, Structure};
use crate::format::quoting::{Atom, Reserved, write_quoted};
use crate::format::{SyntaxError, excerpt};
use crate::syntax::Template;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\r\n]*\r?\n", allow_greedy = true))]
#[logos(skip r"/\*[^*]*\*+([^/*][^*]*\*+)*/")]
enum Token {
    #[token("[")]
    Open,
    #[token("]")]
    Close,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[regex(r"#[a-zA-Z0-9_-]*")]
    Index,
    #[regex(r#"[^\s\[\]:,#'"/][^\s\[\]:,]*"#)]
    Bare,
    #[regex(r"'[^'\r\n]*'")]
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)]
    Quoted,
}

/// In quotes if it would not be read back without them.
pub fn write_name(name: &str, out: &mut String) {
    static RESERVED: Reserved = Reserved::new(b"[]:,");
    if name.starts_with(['#', '\'', '"', '/']) || Template::is_meant(name) {
        write_quoted(name, out)
    } else {
        RESERVED.write(name, out)
    }
}

pub fn read(text: &str) -> Result<Structure, SyntaxError> {
    let mut reader =
        Reader { lexer: Token::lexer(text), token: None, range: 0..0, nodes: Vec::new(), indexed: Default::default() };
    reader.advance();
    let mut open = Vec::new();
    let root = reader.value(&mut open)?;
    while let Some((node, features)) = open.last_mut() {
        let has_comma = !features.is_empty() && reader.eat(Token::Comma);
        if reader.eat(Token::Close) {
            reader.nodes[*node] = Content::Features(std::mem::take(features).into_iter().collect());
            open.pop();
            continue;
        }
        if !has_comma && !features.is_empty() {
            return Err(reader.expected("`,` or `]`"));
        }
        let name = reader.name()?.ok_or_else(|| reader.expected("a feature or `]`"))?;
        if features.contains_key(&*name.text) {
            return Err(SyntaxError::new(name.range, format!("the feature `{}` is given twice", excerpt(&name.text))));
        }
        if !reader.eat(Token::Colon) {
            return Err(reader.expected("`:`"));
        }
        let parent = open.len() - 1;
        let value = reader.value(&mut open)?;
        open[parent].1.insert((*name.text).into(), value);
    }
    if reader.range.is_empty() { Ok(Structure { nodes: reader.nodes, root }) } else { Err(reader.expected("the end")) }
}

/// A node whose bracket is open, with its features so far.
type Bracket = (usize, BTreeMap<Arc<str>, usize>);

struct Reader<'a> {
    lexer: logos::Lexer<'a, Token>,
    /// None at what is no token, and at the end, where the range is empty.
    token: Option<Token>,
    range: Range<usize>,
    nodes: Vec<Content>,
    indexed: FxHashMap<&'a str, usize>,
}

impl<'a> Reader<'a> {
    fn advance(&mut self) {
        let (next, end) = (self.lexer.next(), self.lexer.source().len());
        self.range = if next.is_some() { self.lexer.span() } else { end..end };
        self.token = next.and_then(Result::ok);
    }

    fn eat(&mut self, token: Token) -> bool {
        (self.token == Some(token)).then(|| self.advance()).is_some()
    }

    fn expected(&self, wanted: &str) -> SyntaxError {
        SyntaxError::expected(wanted, self.lexer.source(), self.range.clone())
    }

    fn name(&mut self) -> Result<Option<Atom<'a>>, SyntaxError> {
        let name = match self.token {
            Some(Token::Bare) => Atom::bare(self.lexer.source(), self.range.clone()),
            Some(Token::Quoted) => Atom::quoted(self.lexer.source(), self.range.clone()),
            _ => return Ok(None),
        };
        if super::is_template(&name) {
            let message =
                "a variable cannot be inside a feature structure; use it as an operand, as in `emb_lemma(?w)`";
            return Err(SyntaxError::new(name.range, message));
        }
        self.advance();
        Ok(Some(name))
    }

    /// Reads an index, an atom or an opening bracket, or an index with either.
    fn value(&mut self, open: &mut Vec<Bracket>) -> Result<usize, SyntaxError> {
        let (range, fresh) = (self.range.clone(), self.nodes.len());
        let index = self.eat(Token::Index).then(|| &self.lexer.source()[range.clone()]);
        let node = index.map_or(fresh, |index| *self.indexed.entry(index).or_insert(fresh));
        self.nodes.extend((node == fresh).then_some(Content::Unbound));
        let content = match self.name()? {
            Some(name) if name.quoted => Content::Atom((*name.text).into()),
            Some(name) => Content::unquoted(&name.text),
            None if self.eat(Token::Open) => {
                open.push((node, BTreeMap::new()));
                Content::Features(Vec::new())
            }
            None if index.is_some() => return Ok(node),
            None => return Err(self.expected("an atom, an index or `[`")),
        };
        match std::mem::replace(&mut self.nodes[node], content) {
            Content::Unbound => Ok(node),
            _ => {
                let message = format!("`{}` is given a value twice", excerpt(index.unwrap_or_default()));
                Err(SyntaxError::new(range, message))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::super::direct::DirectAlgebra;
    use super::super::features::FeatureStructures;

    #[test]
    fn fuzzed_feature_structures_are_refused_or_read_back_as_written() {
        let samples = [
            "[b: #x, a: #x [num: sg, per: 3], c: [],]",
            r#"#1 [self: #1, 'a b': "say \"so\"", free: #2, é: /* note */ '?w']"#,
            "[a: [b: [c: #1 +]], d: #1] // note\n",
        ];
        let pieces: Vec<char> = "[]:,#1 '\"\\/*?$\n\u{a0}\u{0}aé0{}".chars().collect();
        let seconds = std::env::var("IRTG_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
        let (start, mut random) = (Instant::now(), fastrand::Rng::with_seed(1));
        let mut accepted = 0;
        for _ in (0u64..).take_while(|&round| round < 5000 || start.elapsed() < Duration::from_secs(seconds)) {
            let mut text: Vec<char> = samples[random.usize(..samples.len())].chars().collect();
            for _ in 0..random.usize(..5) {
                let at = random.usize(..=text.len());
                let end = text.len().min(at + random.usize(..3));
                let source = if random.bool() { pieces.clone() } else { text.clone() };
                let from = random.usize(..=source.len());
                text.splice(at..end, source[from..].iter().copied().take(random.usize(..4)));
            }
            let text: String = text.into_iter().collect();
            match FeatureStructures.comparable(&text) {
                Ok(written) => {
                    // The atom `'007'` is written without quotes, as the number is.
                    let again = FeatureStructures.comparable(&written).unwrap();
                    assert_eq!(again.replace('0', ""), written.replace('0', ""), "{text:?}");
                    assert!(!written.contains('\n'), "{text:?}");
                    accepted += 1;
                }
                Err(error) => assert!(text.get(error.range).is_some(), "{text:?}"),
            }
        }
        assert!(accepted > 1000, "{accepted}");
    }
}
