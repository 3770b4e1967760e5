//! A derivation as a tree of rules, with what each covered and added.

use super::{Words, heading};
use crate::format::excerpt;
use crate::grammar::InterpretationId;
use crate::limits::{Budget, Limits};
use crate::translate::{Context, Derivation, Evaluator, Translator};
use crate::value::Value;

/// Deeper rules are indented no further, and longer phrases are cut short.
const MAX_INDENTATION: usize = 240;
const MAX_WORDS: usize = 12;

/// For each node of the derivation, the edges that its own term makes in one interpretation.
fn own_edges(context: Context, interpretation: InterpretationId) -> Vec<Vec<String>> {
    let mut edges = vec![Vec::new(); context.derivation.size()];
    let mut evaluator = Evaluator::tracing();
    let _undefined_shows_as_nothing = evaluator.evaluate(context, interpretation, &mut Budget::new(Limits::default()));
    let Some((built, makers)) = evaluator.trace() else { return edges };
    let words = Words::of(built);
    let has_layout = context.grammar.algebra(interpretation).layout().is_some();
    for ((label, nodes), &maker) in built.graph.edges().zip(makers) {
        edges[maker].push(words.spell(built.str(label.text), if has_layout { &nodes[..1] } else { nodes }));
    }
    edges
}

/// For each node, the first of the input's words that it or a rule below it covers, in order.
fn phrases(context: Context) -> Vec<Vec<(u32, usize, String)>> {
    let Context { derivation, inputs, .. } = context;
    let mut phrases: Vec<Vec<(u32, usize, String)>> = vec![Vec::new(); derivation.size()];
    for node in derivation.top_down().into_iter().rev() {
        let bound = derivation.bindings(node).iter().filter_map(|binding| binding.resolve(&inputs[..1]));
        let own = bound.filter(|(input, edge)| {
            input.graph.nodes(*edge).len() == 1 || input.notation == crate::value::Notation::String
        });
        let form =
            |input: &Value, edge| excerpt(input.token(edge).map_or(input.label(edge), |token| input.str(token.form)));
        let mut words: Vec<_> =
            own.map(|(input, edge)| (input.graph.label(edge).token, edge, form(input, edge))).collect();
        words.extend(derivation.children(node).iter().flat_map(|&child| phrases[child].clone()));
        words.sort_unstable();
        words.truncate(MAX_WORDS + 1);
        phrases[node] = words;
    }
    phrases
}

pub fn write(translator: &Translator, derivation: &Derivation, out: &mut String) {
    let (grammar, tree) = (translator.irtg(), &derivation.tree);
    let inputs = derivation.bound_values();
    let context = Context { grammar, derivation: tree, inputs: &inputs };
    let roles =
        translator.input_ids().map(|id| (id, "covers")).chain(translator.output_ids().iter().map(|&id| (id, "adds")));
    let edges: Vec<_> = roles
        .map(|(id, verb)| (format!("{verb} {}", grammar.interpretations[id].name), own_edges(context, id)))
        .collect();
    let phrases = phrases(context);
    let mut pending = vec![(tree.root(), String::new(), "", "")];
    while let Some((node, indentation, branch, trunk)) = pending.pop() {
        out.extend([&indentation, branch, &heading(grammar, tree.rule(node)), "\n"]);
        let indentation = if indentation.len() < MAX_INDENTATION { indentation + trunk } else { indentation };
        let children = tree.children(node);
        let mut detail = |name: &str, text: String| {
            out.extend([indentation.as_str(), if children.is_empty() { "  " } else { "│ " }, name, ": ", &text, "\n"])
        };
        let phrase = &phrases[node];
        if !phrase.is_empty() {
            let words =
                phrase.iter().enumerate().map(|(index, word)| if index < MAX_WORDS { word.2.as_str() } else { "…" });
            detail("words", words.collect::<Vec<_>>().join(" "));
        }
        for (name, edges) in edges.iter().filter(|(_, edges)| !edges[node].is_empty()) {
            detail(name, edges[node].join(", "));
        }
        for (index, &child) in children.iter().enumerate().rev() {
            let (branch, trunk) = if index + 1 == children.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
            pending.push((child, indentation.clone(), branch, trunk));
        }
    }
}
