//! Cuts a grammar's text into statements, those into rows, and rows into lexemes with the comments before them.
//!
//! pest decides where each lexeme begins and ends, so the formatter cannot read the text otherwise than the parser.
//! It gives no pair for a comment or for `[`, `|` and `::`, which are found in the gaps between its pairs.

use pest::Parser;
use pest::iterators::Pair;

use crate::syntax::parser::{IrtgParser, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment<'a> {
    pub text: &'a str,
    /// The line ends between it and what precedes it. None makes it a comment on that line.
    pub line_ends_before: usize,
}

impl Comment<'_> {
    pub fn ends_line(&self) -> bool {
        self.text.starts_with("//")
    }
}

#[derive(Debug)]
pub struct Lexeme<'a> {
    pub text: &'a str,
    /// None for punctuation without a name.
    pub kind: Option<Rule>,
    /// The construct that it is a direct part of.
    pub parent: Rule,
    pub comments: Vec<Comment<'a>>,
    /// Those after the last of its comments.
    pub line_ends_before: usize,
}

/// What begins a line of its own: a statement's head, a term with its interpretation, or a line of a weight table.
pub type Row<'a> = Vec<Lexeme<'a>>;

pub struct Block<'a> {
    /// The kind of statement.
    pub kind: Rule,
    pub rows: Vec<Row<'a>>,
}

pub struct Document<'a> {
    pub blocks: Vec<Block<'a>>,
    pub last_comments: Vec<Comment<'a>>,
}

impl<'a> Document<'a> {
    /// None if the text has a syntax error.
    pub fn read(text: &'a str) -> Option<Self> {
        let mut cutter = Cutter { text, base: 0, done: 0, rows: Vec::new(), comments: Vec::new(), line_ends: 0 };
        let mut blocks = Vec::new();
        loop {
            let statement = IrtgParser::parse(Rule::statement, &text[cutter.base..]).ok()?.next()?;
            let (kind, end) = (statement.as_rule(), statement.as_span().end());
            if kind == Rule::EOI {
                cutter.gap(text.len(), kind);
                return Some(Self { blocks, last_comments: cutter.comments });
            }
            cutter.rows.push(Vec::new());
            cutter.construct(statement);
            cutter.base += end;
            blocks.push(Block { kind, rows: std::mem::take(&mut cutter.rows) });
        }
    }

    /// All that a layout must keep: the lexemes as pest read them, and the comments.
    pub fn content(&self) -> impl Iterator<Item = (Option<Rule>, &str)> {
        let lexemes = self.blocks.iter().flat_map(|block| block.rows.iter().flatten());
        let of_lexeme = |lexeme: &'_ Lexeme<'a>| {
            // `S->r` is read by a rule of its own.
            let kind = lexeme.kind.map(|kind| if kind == Rule::tight_state { Rule::bare } else { kind });
            lexeme.comments.iter().map(|comment| (None, comment.text)).chain([(kind, lexeme.text)]).collect::<Vec<_>>()
        };
        lexemes.flat_map(of_lexeme).chain(self.last_comments.iter().map(|comment| (None, comment.text)))
    }
}

struct Cutter<'a> {
    text: &'a str,
    /// Where the text that the current pairs were parsed from begins.
    base: usize,
    /// How much of the text is in `rows` and `comments`.
    done: usize,
    rows: Vec<Row<'a>>,
    comments: Vec<Comment<'a>>,
    line_ends: usize,
}

impl<'a> Cutter<'a> {
    /// Terms and conditions are flat, so pairs nest only a few levels deep.
    fn construct(&mut self, pair: Pair<Rule>) {
        let parent = pair.as_rule();
        for part in pair.into_inner() {
            let (kind, span) = (part.as_rule(), part.as_span());
            // Only white space and comments are left of a construct that is absent.
            if matches!(kind, Rule::children | Rule::parameters) && part.clone().into_inner().is_empty() {
                continue;
            }
            self.gap(self.base + span.start(), parent);
            if matches!(kind, Rule::label | Rule::quoted_label) || part.clone().into_inner().is_empty() {
                self.push(self.base + span.end(), Some(kind), parent);
                continue;
            }
            if matches!(kind, Rule::clause | Rule::weight_line) {
                self.rows.push(Vec::new());
            }
            self.construct(part);
        }
    }

    fn push(&mut self, end: usize, kind: Option<Rule>, parent: Rule) {
        let (comments, line_ends_before) = (std::mem::take(&mut self.comments), std::mem::take(&mut self.line_ends));
        let lexeme = Lexeme { text: &self.text[self.done..end], kind, parent, comments, line_ends_before };
        self.rows.last_mut().expect("a statement has a row").push(lexeme);
        self.done = end;
    }

    fn gap(&mut self, end: usize, parent: Rule) {
        while let Some(first) = self.text[self.done..end].chars().next() {
            let rest = &self.text[self.done..end];
            let comment_length = match rest.as_bytes() {
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |at| at + 4),
                [b':', b':', ..] => {
                    self.push(self.done + 2, None, parent);
                    continue;
                }
                [b'[' | b'|', ..] => {
                    self.push(self.done + 1, None, parent);
                    continue;
                }
                _ => {
                    self.line_ends += usize::from(first == '\n');
                    self.done += first.len_utf8();
                    continue;
                }
            };
            let line_ends_before = std::mem::take(&mut self.line_ends);
            self.comments.push(Comment { text: rest[..comment_length].trim_end(), line_ends_before });
            self.done += comment_length;
        }
    }
}
