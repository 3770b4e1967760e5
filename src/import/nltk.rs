//! NLTK's context-free grammars, with a line for each left-hand side: `VP -> V NP [0.6] | 'sleeps' [0.4]`.

use super::cursor::{Cursor, Word, is_space, weight};
use super::production::{Production, add_grammar};
use super::{Import, Source, syntax_error};
use crate::diagnostic::RawDiagnostic;

const FORM: &str = "a rule looks like `VP -> V NP [0.6] | 'sleeps' [0.4]`";

/// NLTK's grammars are named `.cfg` too. Unlike Alto's, they do not begin with a symbol alone, and quote their words.
pub fn is_meant(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let first = lines.clone().next().unwrap_or_default();
    let is_rule = first.split_once("->").is_some_and(|(lhs, _)| lhs.trim().chars().all(continues_name));
    let is_directive = first.strip_prefix('%').is_some_and(|rest| rest.trim_start().starts_with("start"));
    is_directive || is_rule && !first.starts_with("//") && lines.any(|line| line.contains(['\'', '"']))
}

pub fn import(source: Source, import: &mut Import) -> Result<(), RawDiagnostic> {
    let mut reader = Reader { cursor: Cursor::new(source), start: None, productions: Vec::new() };
    while !reader.cursor.rest().is_empty() {
        if let Err(error) = reader.line() {
            import.report(error);
            reader.skip_statement();
        }
        reader.cursor.eat("\n");
    }
    match reader.start {
        _ if import.has_errors() => Ok(()),
        Some(start) => add_grammar(import, start, &reader.productions),
        None => Err(reader.cursor.expected("a rule").hint(FORM)),
    }
}

fn begins_name(character: char) -> bool {
    character.is_ascii_alphanumeric()
        || matches!(character, '_' | '/')
        || !(character.is_ascii() || character.is_whitespace() || is_space(character) || "‘’“”→".contains(character))
}

fn continues_name(character: char) -> bool {
    begins_name(character) || matches!(character, '^' | '<' | '>' | '-')
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    start: Option<Word<'a>>,
    productions: Vec<Production<'a>>,
}

impl<'a> Reader<'a> {
    /// Skips white space and a comment, and says whether the line ends there. After a `\` it goes on in the next.
    fn ends(&mut self) -> bool {
        let is_blank = |next: char| next != '\n' && (next.is_whitespace() || is_space(next));
        loop {
            self.cursor.take_while(is_blank);
            let mut ahead = self.cursor;
            let is_continued = ahead.eat("\\");
            ahead.take_while(is_blank);
            if !(is_continued && (ahead.eat("\n") || ahead.rest().is_empty())) {
                break;
            }
            self.cursor = ahead;
        }
        if self.cursor.eat("#") {
            self.cursor.skip_line();
        }
        self.cursor.rest().is_empty() || self.cursor.rest().starts_with('\n')
    }

    fn skip_statement(&mut self) {
        while self.cursor.take_while(|next| next != '\n').text.trim_end().ends_with('\\') && self.cursor.eat("\n") {}
    }

    fn nonterminal(&mut self, wanted: &str) -> Result<Word<'a>, RawDiagnostic> {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        if !rest.starts_with(begins_name) {
            return Err(self.cursor.expected(wanted).hint(FORM));
        }
        // Alto takes `A|B` for one name, as binarised treebanks have them.
        let name = self.cursor.take_while(|next| continues_name(next) || next == '|').text;
        let name = name.split_once("->").map_or(name, |(before, _)| before).trim_end_matches('|');
        self.cursor.at = start + name.len();
        Ok(Word { text: name, span: self.cursor.since(start) })
    }

    fn line(&mut self) -> Result<(), RawDiagnostic> {
        if self.ends() {
            return Ok(());
        }
        if self.cursor.eat("%") {
            if self.ends() || !self.cursor.eat("start") || self.ends() {
                return Err(self.cursor.expected("`start` and a nonterminal"));
            }
            self.start = Some(self.nonterminal("a nonterminal")?);
            return if self.ends() { Ok(()) } else { Err(self.cursor.expected("the end of the line")) };
        }
        let lhs = self.nonterminal("a nonterminal")?;
        if self.ends() || !self.cursor.eat("->") {
            return Err(self.cursor.expected("`->`").hint(FORM));
        }
        self.start.get_or_insert(lhs);
        let mut production = Production::new(lhs.text, lhs.span);
        while !self.ends() {
            let start = self.cursor.at;
            if self.cursor.eat("|") {
                let next = Production::new(lhs.text, self.cursor.since(start));
                self.productions.push(std::mem::replace(&mut production, next));
            } else {
                self.part(&mut production)?;
                production.span = production.span.to(self.cursor.since(start));
            }
        }
        self.productions.push(production);
        Ok(())
    }

    fn part(&mut self, production: &mut Production<'a>) -> Result<(), RawDiagnostic> {
        if let Some(word) = self.cursor.quoted()? {
            production.push(word.text, false);
        } else if self.cursor.eat("[") {
            let number = self.cursor.take_while(|next| next != ']' && next != '\n');
            if !self.cursor.eat("]") {
                return Err(self.cursor.expected("`]`"));
            }
            if production.weight.replace(weight(number)?).is_some() {
                return Err(syntax_error(number.span, "the rule has two weights").hint(FORM));
            }
        } else {
            production.push(self.nonterminal("a nonterminal, a quoted word, a weight or `|`")?.text, true);
        }
        Ok(())
    }
}
