//! Shows matches in their sentence and in pictures.

use std::ops::Range;

use super::matches::{Match, listed_edges};
use crate::picture::{Figure, Mark, Marks, Panel, svg};
use crate::stream::Input;
use crate::value::{Value, Words};

impl Match {
    /// A picture of the graph that these matches were found in, with their nodes and edges marked.
    pub fn to_svg(matches: &[Self], graph: &Value) -> String {
        let inputs = vec![Self::graph_panel(matches, graph.notation.name(), graph)];
        svg::document(&Figure { id: "", text: None, inputs, readings: Vec::new(), failure: None })
    }

    /// The bytes of [`Input::text`] that the matched words take, in order. A part of a contraction may take all of it.
    /// There are none if the input lacks its tokens' forms, as PENMAN does, or if they are not those of its text.
    pub fn spans(matches: &[Self], input: &Input) -> Vec<Range<usize>> {
        Self::spans_of_tokens(tokens_of(matches).collect(), input)
    }

    /// The same for any tokens, which are numbered from 1.
    pub(crate) fn spans_of_tokens(mut tokens: Vec<u32>, input: &Input) -> Vec<Range<usize>> {
        tokens.sort_unstable();
        tokens.dedup();
        let all = tokens.last().and_then(|&last| token_spans(input, last as usize)).unwrap_or_default();
        let mut spans: Vec<_> = tokens.iter().filter_map(|&token| all.get(token as usize - 1).cloned()).collect();
        spans.dedup();
        spans
    }

    pub(crate) fn graph_panel<'a>(matches: &[Self], name: &'a str, graph: &'a Value) -> Panel<'a> {
        let (nodes, edges, mut marks) = (graph.outline().order, listed_edges(&Words::of(graph)), Marks::default());
        for found in matches {
            found.nodes().filter_map(|it| nodes.get(it.position)).for_each(|&it| marks.mark_node(it, Mark::Found));
            found.edges().iter().filter_map(|&it| edges.get(it)).for_each(|&it| marks.mark_edge(it, Mark::Found));
        }
        Panel { name, value: Some(graph), marks }
    }

    /// For the input that the graph was translated from.
    pub(crate) fn input_panel<'a>(matches: &[Self], name: &'a str, input: &'a Value) -> Panel<'a> {
        let mut panel = Panel::new(name, Some(input));
        tokens_of(matches).for_each(|token| panel.marks.mark_token(token, Mark::Found));
        panel
    }
}

fn tokens_of(matches: &[Match]) -> impl Iterator<Item = u32> {
    matches.iter().flat_map(Match::nodes).filter_map(|node| node.token)
}

/// Where the first `count` tokens stand in the text, each of which must follow the one before. The words of a multiword
/// token may spell it, as `do` and `n't` do. If they don't, as `zu` and `dem` in `zum`, each stands for all of it.
fn token_spans(input: &Input, count: usize) -> Option<Vec<Range<usize>>> {
    let (text, value) = (input.text()?, input.values().next()?);
    let forms: Vec<&str> = match input.tokens() {
        Some(value) => value.tokens.iter().map(|token| value.str(token.form)).collect(),
        None if value.notation.is_ordered() => (0..value.graph.edge_count()).map(|edge| value.label(edge)).collect(),
        None => return None,
    };
    let rows = input.frame.iter().flat_map(|frame| &frame.rows).filter_map(|row| {
        let value = input.tokens()?;
        let (first, last) = value.str(row[0]).split_once('-')?;
        Some((first.parse::<usize>().ok()?, last.parse::<usize>().ok()?, value.str(row[1])))
    });
    let (mut multiword, mut spans, mut end) = (rows.peekable(), Vec::with_capacity(forms.len()), 0);
    while spans.len() < count {
        let next = spans.len() + 1;
        let (last, surface) = match multiword.next_if(|token| token.0 <= next) {
            Some((_, last, surface)) => (last.max(next), surface),
            None => (next, *forms.get(next - 1)?),
        };
        let (words, rest) = (forms.get(next - 1..last)?, text[end..].trim_start());
        let mut start = text.len() - rest.len();
        end = text.len() - rest.strip_prefix(surface.trim())?.len();
        if words.len() > 1 && words.concat() == text[start..end] {
            for word in words {
                spans.push(start..start + word.len());
                start += word.len();
            }
        } else {
            spans.resize(last, start..end);
        }
    }
    Some(spans)
}
