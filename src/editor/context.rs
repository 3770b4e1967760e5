//! Says what can stand at the cursor, from the tokens before it. The statement there seldom parses.

use crate::syntax::KEYWORDS;
use crate::syntax::tokens::{Token, TokenKind, code_tokens, tokens, unquoted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted<'a> {
    Keywords(&'static [&'static str]),
    Nonterminals,
    Labels,
    Interpretations,
    Algebras,
    Fallbacks,
    Includes,
    TableFiles,
    Macros,
    Conditions,
    Tables,
    /// Those of the table, or else variables, if this is a condition's name.
    Arguments(&'a str),
    /// A table and one of its columns.
    Cells(&'a str, &'a str),
    Variables,
    /// After this much of a reading, such as `?w.feats`.
    Fields(&'a str),
    /// Of this reading.
    Values(&'a str),
    Relations,
}

pub struct Context<'a> {
    pub wanted: Vec<Wanted<'a>>,
    /// Where the text that a completion replaces begins.
    pub start: usize,
    /// The statement's tokens, those after the cursor too.
    pub statement: Vec<Token<'a>>,
}

const NEW_STATEMENT: [Wanted; 2] = [Wanted::Keywords(&KEYWORDS), Wanted::Nonterminals];
/// How far the rest of a statement is looked for.
const MAX_TOKENS_AHEAD: usize = 500;

/// Where in these tokens each statement begins.
fn beginnings(tokens: &[Token]) -> impl DoubleEndedIterator<Item = usize> {
    let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
    (0..tokens.len()).filter(move |&at| {
        let is_left_side = text(at + 1) == "->" && tokens[at].kind != TokenKind::Mark
            || matches!(text(at + 1), "!" | "°") && text(at + 2) == "->";
        let is_modified = at > 0 && matches!(text(at - 1), "private" | "replace" | "remove");
        tokens[at].is_keyword() || is_left_side && !is_modified
    })
}

impl<'a> Context<'a> {
    /// `from` is the beginning of some statement before the cursor.
    pub fn at(text: &'a str, from: usize, cursor: usize) -> Self {
        let mut before: Vec<Token> = tokens(text, from..cursor).collect();
        let typed = before.pop_if(|last| last.end() == cursor && last.kind != TokenKind::Mark);
        before.retain(|token| token.kind != TokenKind::Comment);
        let earlier = beginnings(&before).next_back().unwrap_or(0);
        before.drain(..earlier);
        let mut start = typed.map_or(cursor, |typed| typed.start);
        let first = before.first().map_or(start, |first| first.start);
        let mut statement: Vec<Token> =
            code_tokens(text, first..text.len()).take(before.len() + MAX_TOKENS_AHEAD).collect();
        let end = beginnings(&statement).find(|&at| statement[at].start > cursor);
        statement.truncate(end.unwrap_or(statement.len()));

        let words: Vec<&str> = before.iter().map(|token| token.text).collect();
        let written = &text[start..cursor];
        let wanted = match (typed.map(|typed| typed.kind), &words[..]) {
            (Some(TokenKind::Comment | TokenKind::Regex), _) => Vec::new(),
            (Some(TokenKind::Quoted), _) if unquoted(written) != written => Vec::new(),
            (Some(TokenKind::Quoted), ["include"] | [.., "table", _, "="]) => {
                start += 1;
                vec![if words[0] == "include" { Wanted::Includes } else { Wanted::TableFiles }]
            }
            (Some(TokenKind::Quoted | TokenKind::Braces | TokenKind::Reading), _) => {
                let (skipped, wanted) = within_label(written);
                start += skipped;
                wanted.into_iter().collect()
            }
            (_, ["interpretation"]) if written.contains(':') => {
                start += written.find(':').unwrap_or_default() + 1;
                vec![Wanted::Algebras, Wanted::Keywords(&["rooted"])]
            }
            _ => after(&before, &words).unwrap_or_else(|inner| {
                let begins_line = before.last().is_none_or(|last| text[last.end()..start].contains('\n'));
                [Wanted::Keywords(inner)].into_iter().chain(NEW_STATEMENT.into_iter().filter(|_| begins_line)).collect()
            }),
        };
        Self { wanted, start, statement }
    }
}

/// For the beginning of a reading, a constant or braces: how much of it stays, and what can follow that.
fn within_label(written: &str) -> (usize, Option<Wanted<'_>>) {
    let last = written.rsplit(|it: char| it.is_whitespace() || "()<>{},/|\"'".contains(it)).next().unwrap_or_default();
    let reading = last.rfind('?').map(|at| &last[at..]).filter(|reading| !reading.contains('+'));
    match (reading, last.strip_prefix(':')) {
        (Some(reading), _) => match reading.rsplit_once('.') {
            Some((path, step)) => (written.len() - step.len(), Some(Wanted::Fields(path))),
            None => (written.len() - reading.len(), Some(Wanted::Variables)),
        },
        (None, Some(role)) => (written.len() - role.len(), Some(Wanted::Relations)),
        (None, None) => (0, None),
    }
}

/// An error means that the statement may be complete, and has the keywords with which it could go on.
type Sequel<'a> = Result<Vec<Wanted<'a>>, &'static [&'static str]>;

fn after<'a>(before: &[Token<'a>], words: &[&'a str]) -> Sequel<'a> {
    let last_of = |wanted: &str| words.iter().rposition(|word| *word == wanted);
    let opening = words.iter().find(|word| !matches!(**word, "private" | "replace")).copied().unwrap_or_default();
    let is_rule = words.contains(&"->");
    let conditions = match opening {
        "condition" => words.iter().position(|word| *word == "="),
        _ => last_of("where").filter(|&at| Some(at) > last_of("]")),
    };
    Ok(match words {
        [] => NEW_STATEMENT.into(),
        ["private"] => vec![Wanted::Keywords(&["macro", "condition", "table"]), Wanted::Nonterminals],
        ["replace"] => vec![Wanted::Keywords(&["condition"]), Wanted::Nonterminals],
        ["replace", "condition"] => vec![Wanted::Conditions],
        ["remove"] => vec![Wanted::Labels, Wanted::Nonterminals],
        ["remove", .., ","] if !is_rule => vec![Wanted::Labels],
        ["weights"] | [.., "->"] => vec![Wanted::Labels],
        ["fallback"] => vec![Wanted::Fallbacks],
        ["interpretation", _, ":"] => vec![Wanted::Algebras, Wanted::Keywords(&["rooted"])],
        ["interpretation", _, ":", "rooted"] => vec![Wanted::Algebras],
        ["interpretation", name, "rooted"] if name.ends_with(':') => vec![Wanted::Algebras],
        ["interpretation" | "include" | "module" | "macro" | "condition" | "table"] => Vec::new(),
        ["private", "macro" | "condition" | "table"] => Vec::new(),
        [.., "["] => vec![Wanted::Interpretations],
        _ if conditions.is_some() => return in_conditions(&before[conditions.unwrap_or_default() + 1..]),
        ["weights", .., "=" | "|"] => vec![Wanted::Relations],
        ["weights" | "warning", ..] => return Err(&["where"]),
        [.., "(" | ","] if !words.contains(&"[") && !words.contains(&"=") => {
            if is_rule || !KEYWORDS.contains(&opening) { vec![Wanted::Nonterminals] } else { Vec::new() }
        }
        [.., "(" | ","] => vec![Wanted::Macros, Wanted::Variables, Wanted::Relations],
        [.., weight, "]"] if weight.parse::<f64>().is_ok() => return Err(&[]),
        [.., "]"] => vec![Wanted::Macros, Wanted::Variables],
        [.., "="] if opening == "macro" => vec![Wanted::Macros, Wanted::Variables],
        _ => return Err(if words.contains(&"]") || opening == "macro" { &["where"] } else { &[] }),
    })
}

fn in_conditions<'a>(tokens: &[Token<'a>]) -> Sequel<'a> {
    // The name before each bracket that is still open.
    let mut open: Vec<Option<&str>> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let is_name = |it: &&Token| it.kind == TokenKind::Word && !matches!(it.text, "not" | "or");
        match token.text {
            "(" => open.push(tokens[..at].last().filter(is_name).map(|name| name.text)),
            ")" => _ = open.pop(),
            _ => {}
        }
    }
    let mut words: &[&str] = &tokens.iter().map(|token| token.text).collect::<Vec<_>>();
    while let [earlier @ .., _, "|"] = words {
        words = earlier;
    }
    Ok(match (words, open.pop().flatten()) {
        ([.., "(" | ","], Some(called)) => vec![Wanted::Arguments(called)],
        ([.., column, "="], Some(table)) => vec![Wanted::Cells(table, column), Wanted::Variables],
        ([.., reading, "=" | "!="], _) => vec![Wanted::Values(reading)],
        ([.., "<" | ">"], _) => vec![Wanted::Variables],
        ([.., "has"], _) => vec![Wanted::Keywords(&["no"]), Wanted::Relations],
        ([.., "has", "no"], _) => vec![Wanted::Relations],
        ([] | [.., "(" | "," | "or" | "not"], _) => {
            vec![Wanted::Variables, Wanted::Conditions, Wanted::Tables, Wanted::Keywords(&["not"])]
        }
        ([word] | [.., "(" | "," | "or" | "not", word], None) if word.starts_with('?') => {
            vec![Wanted::Keywords(&["has"])]
        }
        _ => return Err(&["or"]),
    })
}
