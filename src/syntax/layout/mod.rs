//! The one layout of `.irtg` files.
//!
//! Only white space changes. Of the author's line breaks, just the blank lines between statements and the places of
//! comments are kept. Neighbours of one kind are aligned:
//!
//! ```text
//! interpretation ud:       rooted graph          at the algebra
//! interpretation fourlang: rooted graph
//!
//! macro node(?w)   = "(n<root> / ?w)"            at `=`
//! macro empty_node = "(n<root>)"
//!
//! Phrase -> word
//!   [ud]       node(?w)                          at the term
//!   [fourlang] node(?w)
//! Gap      -> subject(Phrase, Inner)             at `->`, for rules without terms
//! GapVerbs -> subject(Verbs, Inner)
//! ```

mod lexemes;
mod printer;
#[cfg(test)]
mod properties;

use lexemes::{Block, Comment, Document, Row};
use printer::{INDENT, Printer, WIDTH, flat_width};

use super::parser::Rule;

/// None if the text has a syntax error. A layout that would be read otherwise than the text is never given, and is
/// None too.
pub fn lay_out(text: &str) -> Option<String> {
    let mut document = Document::read(text)?;
    separate_rules(&mut document.blocks);
    let is_crlf = text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
    let mut printer = Printer::new(if is_crlf { "\r\n" } else { "\n" });
    for run in document.blocks.chunk_by(are_aligned) {
        let column = aligned_column(run.iter().map(|block| (&block.rows[0], head_stop(block))), 0);
        for block in run {
            print_row(&mut printer, &block.rows[0], 0, head_stop(block).zip(column));
            let body = || block.rows[1..].iter().map(|row| (row, body_stop(block, row)));
            let column = aligned_column(body(), INDENT);
            body().for_each(|(row, stop)| print_row(&mut printer, row, INDENT, stop.zip(column)));
        }
    }
    printer.comments(&document.last_comments, 0);
    printer.new_line(false, 0);
    let is_same = Document::read(&printer.out)?.content().eq(document.content());
    is_same.then_some(printer.out)
}

/// The lexeme of a row that is aligned with those of its neighbours.
#[derive(Clone, Copy)]
struct Stop {
    index: usize,
    /// Whether what follows is broken below it. If not, a row that is too long is left out of the alignment.
    hangs: bool,
}

fn stop_at(row: &Row, kind: Rule, offset: usize, hangs: bool) -> Option<Stop> {
    let index = row.iter().position(|lexeme| lexeme.kind == Some(kind))? + offset;
    (row[index].comments.is_empty() && flat_width(&row[..index]).is_some()).then_some(Stop { index, hangs })
}

fn head_stop(block: &Block) -> Option<Stop> {
    let head = &block.rows[0];
    match block.kind {
        Rule::interpretation => stop_at(head, Rule::colon, 1, false),
        Rule::macro_definition | Rule::condition_definition | Rule::table => stop_at(head, Rule::equals, 0, false),
        Rule::rule if block.rows.len() == 1 => stop_at(head, Rule::arrow, 0, false),
        _ => None,
    }
}

fn body_stop(block: &Block, row: &Row) -> Option<Stop> {
    match block.kind {
        Rule::weights => stop_at(row, Rule::keyword_where, 0, false),
        _ => stop_at(row, Rule::close_square, 1, true),
    }
}

/// A blank line or a line of comment ends an alignment.
fn are_aligned(earlier: &Block, later: &Block) -> bool {
    let first = &later.rows[0][0];
    let is_next_line = first.line_ends_before < 2 && first.comments.iter().all(|it| it.line_ends_before == 0);
    earlier.kind == later.kind && is_next_line && head_stop(earlier).is_some() && head_stop(later).is_some()
}

fn aligned_column<'a>(rows: impl Iterator<Item = (&'a Row<'a>, Option<Stop>)>, indentation: usize) -> Option<usize> {
    let column = |(row, stop): (&Row, Option<Stop>)| {
        let stop =
            stop.filter(|stop| stop.hangs || flat_width(row).is_some_and(|width| indentation + width <= WIDTH))?;
        Some(indentation + flat_width(&row[..stop.index])? + 1)
    };
    rows.filter_map(column).max()
}

fn print_row(printer: &mut Printer, row: &Row, indentation: usize, alignment: Option<(Stop, usize)>) {
    let is_statement = indentation == 0;
    let within = |comment: &Comment<'_>| comment.line_ends_before.min(if is_statement { 2 } else { 1 });
    let comments: Vec<Comment> =
        row[0].comments.iter().map(|it| Comment { line_ends_before: within(it), ..*it }).collect();
    printer.comments(&comments, indentation);
    printer.new_line(is_statement && row[0].line_ends_before > 1, indentation);
    let fits = |&(stop, column): &(Stop, usize)| {
        let widths = flat_width(&row[..stop.index]).zip(flat_width(&row[stop.index..]));
        stop.hangs || widths.is_some_and(|(head, rest)| indentation + head < column && column + rest <= WIDTH)
    };
    let Some((stop, column)) = alignment.filter(fits) else { return printer.row(row, indentation + INDENT) };
    printer.row(&row[..stop.index], indentation + INDENT);
    printer.pad_to(column.max(printer.column() + 1));
    printer.row(&row[stop.index..], printer.column());
}

/// Puts a blank line between a rule and a later one that has terms, above the later one's comments.
fn separate_rules(blocks: &mut [Block]) {
    for index in 1..blocks.len() {
        if blocks[index - 1].kind != Rule::rule || blocks[index].kind != Rule::rule || blocks[index].rows.len() == 1 {
            continue;
        }
        let first = &mut blocks[index].rows[0][0];
        if first.line_ends_before < 2 && first.comments.iter().all(|comment| comment.line_ends_before < 2) {
            let own_lines =
                first.comments.iter_mut().map(|comment| &mut comment.line_ends_before).find(|ends| **ends > 0);
            *own_lines.unwrap_or(&mut first.line_ends_before) = 2;
        }
    }
}
