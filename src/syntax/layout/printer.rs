//! Writes rows of lexemes, and breaks those that are too long.
//!
//! A row is broken first where it is held together most loosely: outside all brackets before inside them, and there at
//! `where`, `=`, a comma and `or`, in that order. Alternatives are broken at `|` last. The parts fill lines, and one
//! that is still too long is broken in the same way, under the bracket that it stands in:
//!
//! ```text
//! condition passive(?v) =
//!   ?v.Voice = Pass
//!   or (?v.Voice = _, subjectless(?v),
//!       ?v has aux:pass or ?v.VerbForm = Part)
//! ```

use unicode_width::UnicodeWidthStr;

use super::lexemes::{Comment, Lexeme};
use crate::syntax::parser::Rule;

pub const WIDTH: usize = 120;
pub const INDENT: usize = 2;
/// Lines that hang under a bracket further right than this would be too narrow.
const MAX_HANG: usize = 72;
/// Parts of parts of parts stay whole from here on, so that no nesting exhausts the stack.
const MAX_LEVELS: usize = 24;

/// A place where a row can be broken, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    Where,
    Definition,
    Comma,
    Or,
    Alternative,
}

fn joint(before: &Lexeme, after: &Lexeme) -> Option<Joint> {
    match (before.kind, after.kind) {
        (Some(Rule::equals), _) if matches!(before.parent, Rule::macro_definition | Rule::condition_definition) => {
            Some(Joint::Definition)
        }
        (_, Some(Rule::keyword_where)) => Some(Joint::Where),
        (Some(Rule::comma), _) => Some(Joint::Comma),
        (_, Some(Rule::keyword_or)) => Some(Joint::Or),
        (_, None) if after.text == "|" => Some(Joint::Alternative),
        _ => None,
    }
}

fn is_spaced(before: &Lexeme, after: &Lexeme) -> bool {
    let is_call = matches!(after.parent, Rule::term | Rule::call | Rule::children | Rule::parameters);
    match (before.kind, after.kind) {
        (_, Some(Rule::open)) if is_call => false,
        (Some(Rule::open), _) => false,
        (_, Some(Rule::close | Rule::close_square | Rule::comma | Rule::colon | Rule::start_mark)) => false,
        (None, _) if before.text != "|" => false,
        (_, None) => after.text != "::",
        _ => true,
    }
}

/// On one line, without the comments before the first. None if a comment or a lexeme ends a line within them.
pub fn flat_width(lexemes: &[Lexeme]) -> Option<usize> {
    let one_line = |text: &str| (!text.contains('\n')).then(|| text.width());
    let mut width = one_line(lexemes.first()?.text)?;
    for pair in lexemes.windows(2) {
        for comment in &pair[1].comments {
            width += 1 + one_line(comment.text).filter(|_| !comment.ends_line())?;
        }
        width += usize::from(is_spaced(&pair[0], &pair[1]) || !pair[1].comments.is_empty()) + one_line(pair[1].text)?;
    }
    Some(width)
}

pub struct Printer {
    pub out: String,
    line_end: &'static str,
    column: usize,
    /// Where the contents of each open bracket begin.
    brackets: Vec<usize>,
    /// Where the last `=` or `!=` stands, under which its alternatives go on.
    sign: Option<usize>,
}

impl Printer {
    pub fn new(line_end: &'static str) -> Self {
        Self { out: String::new(), line_end, column: 0, brackets: Vec::new(), sign: None }
    }

    pub fn column(&self) -> usize {
        self.column
    }

    pub fn text(&mut self, text: &str) {
        self.out.push_str(text);
        self.column = text.rsplit_once('\n').map_or_else(|| self.column + text.width(), |(_, last)| last.width());
    }

    pub fn pad_to(&mut self, column: usize) {
        self.text(&" ".repeat(column.saturating_sub(self.column)));
    }

    /// Nothing precedes a file's first line.
    pub fn new_line(&mut self, is_after_blank: bool, indentation: usize) {
        if !self.out.is_empty() {
            self.text(&self.line_end.repeat(1 + usize::from(is_after_blank)));
        }
        self.pad_to(indentation);
    }

    /// Writes the comments between two rows. Each stays on the line before, or on a line of its own, as it was.
    pub fn comments(&mut self, comments: &[Comment], indentation: usize) {
        for comment in comments {
            if comment.line_ends_before > 0 || self.out.is_empty() {
                self.new_line(comment.line_ends_before > 1, indentation);
            } else {
                self.text(" ");
            }
            self.text(comment.text);
        }
    }

    /// Writes lexemes from here on, without the comments before the first. Further lines begin at `indentation`.
    pub fn row(&mut self, lexemes: &[Lexeme], indentation: usize) {
        self.brackets.clear();
        self.sign = None;
        self.part(lexemes, indentation, 0);
    }

    fn fits(&self, lexemes: &[Lexeme], before: usize) -> bool {
        flat_width(lexemes).is_some_and(|width| self.column + before + width <= WIDTH)
    }

    fn part(&mut self, lexemes: &[Lexeme], indentation: usize, level: usize) {
        let loosest = (level < MAX_LEVELS && !self.fits(lexemes, 0)).then(|| loosest_joints(lexemes)).flatten();
        let Some((depth, kind, starts)) = loosest else { return self.unbroken(lexemes, indentation) };
        let (outer, first_column, first_line) = (self.brackets.len(), self.column, self.out.len());
        self.sign = None;
        self.part(&lexemes[..starts[0]], indentation, level + 1);
        let bracket = self.brackets.get((outer + depth).wrapping_sub(1)).copied().filter(|_| depth > 0);
        let hang = match kind {
            Joint::Alternative => self.sign.unwrap_or(first_column + INDENT),
            Joint::Definition | Joint::Where => indentation,
            Joint::Comma | Joint::Or => bracket.unwrap_or(first_column),
        };
        let hang = if hang > MAX_HANG { (indentation + INDENT).min(MAX_HANG) } else { hang };
        let mut was_broken = self.out[first_line..].contains('\n');
        for (&start, end) in starts.iter().zip(starts[1..].iter().copied().chain([lexemes.len()])) {
            let part = &lexemes[start..end];
            let must_break = kind == Joint::Definition || was_broken;
            if must_break || !part[0].comments.is_empty() || !self.fits(part, 1) {
                self.break_before(&part[0], hang);
            } else {
                self.text(" ");
            }
            let line = self.out.len();
            // The conditions after `where` line up behind it.
            let keyword = usize::from(kind == Joint::Where && part[1].comments.is_empty());
            if keyword > 0 {
                self.text("where ");
            }
            self.part(&part[keyword..], hang + INDENT * usize::from(kind > Joint::Definition), level + 1);
            was_broken = self.out[line..].contains('\n');
        }
    }

    fn break_before(&mut self, lexeme: &Lexeme, indentation: usize) {
        self.inner_comments(&lexeme.comments, indentation);
        self.new_line(false, indentation);
    }

    /// Within a row, only a comment that ends its line keeps a line of its own.
    fn inner_comments(&mut self, comments: &[Comment], indentation: usize) {
        let mut is_line_ended = false;
        for comment in comments {
            if is_line_ended || comment.ends_line() && comment.line_ends_before > 0 {
                self.new_line(false, indentation);
            } else {
                self.text(" ");
            }
            self.text(comment.text);
            is_line_ended = comment.ends_line();
        }
    }

    fn unbroken(&mut self, lexemes: &[Lexeme], indentation: usize) {
        for (index, lexeme) in lexemes.iter().enumerate() {
            match lexeme.comments.last() {
                _ if index == 0 => {}
                Some(last) if last.ends_line() => self.break_before(lexeme, indentation),
                Some(_) => {
                    self.inner_comments(&lexeme.comments, indentation);
                    self.text(" ");
                }
                None if is_spaced(&lexemes[index - 1], lexeme) => self.text(" "),
                None => {}
            }
            self.text(lexeme.text);
            match lexeme.kind {
                Some(Rule::open) => self.brackets.push(self.column),
                Some(Rule::close) => drop(self.brackets.pop()),
                Some(Rule::equals | Rule::differs) => self.sign = Some(self.column - 1),
                _ => {}
            }
        }
    }
}

/// The loosest joints: how many brackets they are in, their kind, and the lexeme after each.
fn loosest_joints(lexemes: &[Lexeme]) -> Option<(usize, Joint, Vec<usize>)> {
    let (mut depth, mut loosest, mut starts) = (0_usize, None, Vec::new());
    for (pair, index) in lexemes.windows(2).zip(1..) {
        match pair[0].kind {
            Some(Rule::open) => depth += 1,
            Some(Rule::close) => depth = depth.saturating_sub(1),
            _ => {}
        }
        let Some(here) = joint(&pair[0], &pair[1]).map(|kind| (kind == Joint::Alternative, depth, kind)) else {
            continue;
        };
        if loosest.is_none_or(|loosest| here < loosest) {
            (loosest, starts) = (Some(here), Vec::new());
        }
        starts.extend((loosest == Some(here)).then_some(index));
    }
    loosest.map(|(_, depth, kind)| (depth, kind, starts))
}
