//! Writes an elementary tree with its word as a rule's children and terms.
//!
//! The children are the places where another tree can go, in post-order: `NP_S` for substitution at an `NP`, and `VP_A`
//! for adjunction at a `VP`. Where nothing adjoins, `VP_A` derives the empty context.
//!
//! ```text
//! S @NA { NP! V+ }       S_S -> intransitive-sleeps(NP_S, V_A)
//!                          [string] *CONC11*(?1, *WRAP21*(?2, 'sleeps'))
//!                          [tree]   'S_2'(?1, @(?2, 'V_1'('sleeps_0')))
//! ```

use super::reader::{Features, Kind, Node, Value};
use crate::format::quoting::write_quoted;
use crate::import::write::applied;
use crate::syntax::quoted;

/// The nonterminal of the child that a node gives, if it gives one.
pub fn child(node: &Node) -> Option<String> {
    match node.kind {
        Kind::Substitution => Some(nonterminal(node.label.text, false)),
        Kind::Inner | Kind::Anchor if node.allows_adjunction => Some(nonterminal(node.label.text, true)),
        _ => None,
    }
}

pub fn nonterminal(label: &str, is_auxiliary: bool) -> String {
    format!("{label}_{}", if is_auxiliary { 'A' } else { 'S' })
}

/// Each node, with the variable of the child that it gives.
fn with_variables<'a>(nodes: &'a [Node<'a>]) -> impl Iterator<Item = (&'a Node<'a>, Option<String>)> {
    let mut numbers = 1..;
    nodes.iter().map(move |node| (node, child(node).and_then(|_| numbers.next()).map(|number| format!("?{number}"))))
}

pub fn tree(nodes: &[Node], word: &str) -> String {
    let labelled = |label: &str, below: &[String]| applied(&quoted(&format!("{label}_{}", below.len())), below);
    let mut stack: Vec<String> = Vec::new();
    for (node, variable) in with_variables(nodes) {
        let below = stack.split_off(stack.len() - node.child_count);
        let below = if node.kind == Kind::Anchor { vec![labelled(word, &[])] } else { below };
        stack.push(match (node.kind, variable) {
            (Kind::Foot, _) => "*".into(),
            (Kind::Substitution, Some(variable)) => variable,
            (_, Some(variable)) => format!("@({variable}, {})", labelled(node.label.text, &below)),
            (_, None) => labelled(node.label.text, &below),
        });
    }
    stack.concat()
}

pub fn string(nodes: &[Node], word: &str) -> String {
    // A word such as `*E*` would be an operation even in quotes, so it is the only value of a variable.
    let mut conditions = Vec::new();
    let mut leaf = |word: &str| {
        if !(word.len() > 2 && word.starts_with('*') && word.ends_with('*')) {
            return quoted(word);
        }
        conditions.push(format!("?word{} = {}", conditions.len() + 1, quoted(word)));
        format!("?word{}", conditions.len())
    };
    // Each term has its number of strings, which is 2 above the foot.
    let mut stack: Vec<(String, usize)> = Vec::new();
    for (node, variable) in with_variables(nodes) {
        let below = stack.drain(stack.len() - node.child_count..).rev().reduce(|(right, after), (left, before)| {
            (format!("*CONC{before}{after}*({left}, {right})"), before.max(after))
        });
        let (term, count) = match node.kind {
            Kind::Foot => ("*EE*".into(), 2),
            Kind::Substitution => (variable.clone().unwrap_or_default(), 1),
            Kind::Anchor => (leaf(word), 1),
            Kind::Inner => below.unwrap_or_else(|| (leaf(node.label.text), 1)),
        };
        stack.push(match variable.filter(|_| node.kind != Kind::Substitution) {
            Some(variable) => (format!("*WRAP2{count}*({variable}, {term})"), count),
            None => (term, count),
        });
    }
    let term = stack.remove(0).0;
    if conditions.is_empty() { term } else { format!("{term} where {}", conditions.join(", ")) }
}

/// The tree's own structure has a feature for each node's top and bottom. It is unified with the word's and the
/// children's.
pub fn features(nodes: &[Node], of_word: &Features) -> String {
    let (mut own, mut others, mut number) = (Vec::new(), Vec::new(), 0);
    for (place, (node, variable)) in with_variables(nodes).enumerate() {
        number += usize::from(node.kind != Kind::Foot);
        // No variable has a `-` in its name.
        let index = if place + 1 == nodes.len() { "#the-root " } else { "" };
        let top = format!("{index}{}", structure(node.top.as_ref()));
        match (node.kind, variable) {
            (Kind::Foot, _) => own.push(format!("foot: {top}")),
            (Kind::Substitution, Some(variable)) => {
                own.push(format!("n{number}: {top}"));
                others.push(format!("emb_n{number}(proj_root({variable}))"));
            }
            (_, variable) => {
                own.push(format!("n{number}t: {top}, n{number}b: {}", structure(node.bottom.as_ref())));
                others.push(match variable {
                    Some(variable) => format!("emba_n{number}t_n{number}b({variable})"),
                    None => format!("'[n{number}t: #1, n{number}b: #1]'"),
                });
            }
        }
        if node.kind == Kind::Anchor && !of_word.is_empty() {
            others.push(format!("emb_n{number}b({})", quoted(&structure(Some(of_word)))));
        }
    }
    let mut term = "unify(".repeat(others.len()) + &quoted(&format!("[{}, root: #the-root]", own.join(", ")));
    term.extend(others.iter().flat_map(|other| [", ", other, ")"]));
    term
}

fn structure(features: Option<&Features>) -> String {
    let name = |name: &str| {
        let mut text = String::new();
        let is_plain = name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
        if is_plain {
            text.push_str(name)
        } else {
            write_quoted(name, &mut text)
        }
        text
    };
    let pair = |(feature, value): (&&str, &Value)| match value {
        Value::Atom(atom) => format!("{}: {}", name(feature), name(atom)),
        Value::Variable(variable) => format!("{}: #{variable}", name(feature)),
    };
    format!("[{}]", features.into_iter().flatten().map(pair).collect::<Vec<_>>().join(", "))
}
