//! The rules that come closest to covering an edge, and why each does not.

use rustc_hash::FxHashSet;

use super::Words;
use crate::compile::{self, Place, Production, Terminal};
use crate::diagnostic::listed;
use crate::format::excerpt;
use crate::grammar::{InterpretationId, Irtg, RuleId, TokenCondition};
use crate::hypergraph::{Groups, NONE, Node};
use crate::value::Value;

pub struct NearMiss {
    pub rule: RuleId,
    pub reason: String,
    /// Under 1 for the likeness of a wrong label, and then 1 for each edge that matched.
    closeness: f64,
}

struct Scene<'a> {
    grammar: &'a Irtg,
    value: &'a Value,
    words: Words<'a>,
    edges_at: Groups<u32>,
}

/// The closest first.
pub fn at(grammar: &Irtg, interpretation: InterpretationId, value: &Value, edge: usize) -> Vec<NearMiss> {
    let value = &*grammar.imported(interpretation, value);
    let mut scene = Scene { grammar, value, words: Words::of(value), edges_at: Groups::default() };
    let ends = value.graph.edges().zip(0..).flat_map(|((_, nodes), edge)| nodes.iter().map(move |&node| (node, edge)));
    scene.edges_at.refill(value.graph.node_count as usize, ends);
    let mut misses = Vec::new();
    for production in compile::productions(grammar, interpretation) {
        let Some(rule) = production.role.application().map(|application| application.rule) else { continue };
        for seed in 0..production.terminals.len() {
            misses.extend(scene.attempt(rule, &production, seed, edge).map(|(closeness, reason)| NearMiss {
                rule,
                reason,
                closeness,
            }));
        }
    }
    misses.sort_by(|one, other| other.closeness.total_cmp(&one.closeness).then(one.rule.cmp(&other.rule)));
    let mut seen = FxHashSet::default();
    misses.retain(|miss| seen.insert(miss.rule));
    misses
}

impl Scene<'_> {
    fn admits(&self, terminal: &Terminal, edge: usize) -> bool {
        terminal.labels.contains(self.grammar.symbols.classify(self.value.label(edge)))
    }

    fn wanted(&self, terminal: &Terminal) -> String {
        let Some(labels) = terminal.labels.members() else { return "any label that its conditions allow".into() };
        let names: Vec<&str> = labels.iter().map(|&label| self.grammar.symbols.name(label)).collect();
        let shown =
            names.iter().copied().filter(|name| !name.strip_suffix(":*").is_some_and(|base| names.contains(&base)));
        let more = if names.len() > 8 { ", …" } else { "" };
        format!("{}{}{more}", if shown.clone().count() > 1 { "one of " } else { "" }, listed(shown.take(8)))
    }

    fn failed(&self, condition: &TokenCondition, word: Option<usize>) -> String {
        format!(
            "it needs {condition}, which `{}` does not meet",
            word.map_or("_".into(), |word| excerpt(self.value.label(word)))
        )
    }

    /// Lays terminal `seed` on the edge, and the others on what fits around it.
    fn attempt(&self, rule: RuleId, production: &Production, seed: usize, edge: usize) -> Option<(f64, String)> {
        let (graph, terminal) = (&self.value.graph, &production.terminals[seed]);
        let rank = graph.nodes(edge).len();
        if terminal.nodes.len() != rank {
            let is_named = terminal.labels.members().is_some() && self.admits(terminal, edge);
            return is_named.then(|| {
                (
                    0.99,
                    format!("its `{}` has {} nodes, not {rank}", excerpt(self.value.label(edge)), terminal.nodes.len()),
                )
            });
        }
        if !self.admits(terminal, edge) {
            let found = excerpt(self.value.label(edge));
            let Some(labels) = terminal.labels.members() else {
                return Some((0.98, format!("its conditions rule out `{found}`")));
            };
            let likeness =
                labels.iter().map(|&label| strsim::jaro_winkler(&excerpt(self.grammar.symbols.name(label)), &found));
            return Some((
                0.97 * likeness.fold(0.0, f64::max),
                format!("it needs {}, not `{found}`", self.wanted(terminal)),
            ));
        }
        let mut nodes = vec![NONE; production.node_count as usize];
        let (mut waiting, mut used): (Vec<usize>, _) = ((0..production.terminals.len()).collect(), Vec::new());
        let mut next = Some((seed, edge));
        while let Some((index, edge)) = next.take() {
            let terminal = &production.terminals[index];
            if let Some(condition) =
                terminal.conditions.iter().find(|condition| !condition.holds(self.value, Some(edge)))
            {
                return Some((used.len() as f64 + 1.5, self.failed(condition, Some(edge))));
            }
            terminal.nodes.iter().zip(graph.nodes(edge)).for_each(|(&own, &node)| nodes[own as usize] = node);
            used.push(edge);
            waiting.retain(|&other| other != index);
            let anchor = |index: usize| {
                production.terminals[index]
                    .nodes
                    .iter()
                    .enumerate()
                    .find(|(_, own)| nodes[**own as usize] != NONE)
                    .map(|(tentacle, &own)| (index, tentacle, nodes[own as usize]))
            };
            let Some((index, tentacle, node)) = waiting.iter().find_map(|&index| anchor(index)) else { break };
            let terminal = &production.terminals[index];
            let lies_right = |edge: usize| {
                let fits = |(&own, &node): (&Node, &Node)| [NONE, node].contains(&nodes[own as usize]);
                graph.nodes(edge).len() == terminal.nodes.len()
                    && terminal.nodes.iter().zip(graph.nodes(edge)).all(fits)
            };
            let mut around = self.edges_at.get(node).iter().map(|&edge| edge as usize);
            let Some(edge) =
                around.find(|&edge| !used.contains(&edge) && lies_right(edge) && self.admits(terminal, edge))
            else {
                let place = match (self.value.notation.is_word(terminal.nodes.len()), tentacle) {
                    (true, 0) => "at",
                    (true, _) => "before",
                    (false, 0) => "from",
                    (false, _) => "to",
                };
                return Some((
                    used.len() as f64,
                    format!("it also needs {} {place} `{}`", self.wanted(terminal), self.words.name(node)),
                ));
            };
            next = Some((index, edge));
        }
        Some((used.len() as f64 + 0.6, self.beyond_edges(rule, production, &nodes, &used)))
    }

    /// Why a rule whose own edges are all there may still not apply.
    fn beyond_edges(&self, rule: RuleId, production: &Production, nodes: &[Node], used: &[usize]) -> String {
        let bound = |own: Node| Some(nodes[own as usize]).filter(|&node| node != NONE);
        for (node, condition) in production.checks.iter().filter_map(|(own, condition)| Some((bound(*own)?, condition)))
        {
            if !condition.holds(self.value, self.words.edge(node)) {
                return self.failed(condition, self.words.edge(node));
            }
        }
        let is_closed = |own: &Node| {
            !production.externals.contains(own) && production.calls.iter().all(|call| !call.nodes.contains(own))
        };
        for node in (0..production.node_count).filter(is_closed).filter_map(bound) {
            if let Some(&extra) = self.edges_at.get(node).iter().find(|&&edge| !used.contains(&(edge as usize))) {
                let extra = self.words.spell(self.value.label(extra as usize), self.value.graph.nodes(extra as usize));
                return format!("it leaves no room for `{extra}`");
            }
        }
        let (name, written) = (|nonterminal| self.grammar.nonterminals.name(nonterminal), &self.grammar.rules[rule]);
        let child = |call: &compile::Call| match (call.joint.place, call.nodes.first().copied().and_then(bound)) {
            (Place::Child(child), Some(node)) if call.nodes != production.externals => Some(format!(
                ", or `{}` begins no {}",
                self.words.name(node),
                name(written.children[usize::from(child)])
            )),
            _ => None,
        };
        format!(
            "its edges are there, but no {} fits in this place{}",
            name(written.lhs),
            production.calls.iter().filter_map(child).collect::<String>()
        )
    }
}
