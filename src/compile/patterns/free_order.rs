//! Productions for free word order: two for each member of a group, however many orders there are.
//!
//! A group gets a state whose items are the first few members in some order, and which has the set
//! of those members as one more external node. The parser adds one member at a time, as that of
//! Riedl, Seifert and Fischer does. The nodes of a part that has other stretches are external too.

use std::ops::Range;

use super::shape::Place;
use super::{Call, Nodes, Patterns, Production, StateId, Tally};
use crate::algebra::{Part, WordOrder};
use crate::hypergraph::Node;

/// A group whose members are not yet joined to each other or to its ends.
pub struct OpenGroup {
    ends: [Node; 2],
    members: Vec<Member>,
}

struct Member {
    /// Its nodes, of which it starts at the first.
    nodes: Range<Node>,
    end: Node,
    predecessors: u32,
}

/// Lays a production's parts out anew, so that the members of each group have their own ends.
pub fn open(production: &mut Production, order: &WordOrder) -> Vec<OpenGroup> {
    let mut groups = Vec::new();
    production.node_count = 0;
    production.externals.clear();
    for stretch in &order.stretches {
        let start = production.add_node();
        let end = lay_out(production, order, stretch, start, &mut groups);
        production.externals.extend([start, end]);
    }
    groups
}

fn lay_out(
    production: &mut Production,
    order: &WordOrder,
    row: &[Part],
    mut start: Node,
    groups: &mut Vec<OpenGroup>,
) -> Node {
    for part in row {
        let end = production.add_node();
        match *part {
            Part::Word(word) => production.terminals[word].nodes = [start, end][..].into(),
            Part::Stretch { child, index } => {
                let call = production.calls.iter_mut().find(|call| call.link.place == Place::Child(child));
                call.expect("a child in the term is called").nodes[2 * index..][..2].copy_from_slice(&[start, end]);
            }
            Part::Group(group) => {
                let mut members = Vec::new();
                for (row, &predecessors) in order.groups[group].members.iter().zip(&order.groups[group].predecessors) {
                    let first = production.add_node();
                    let end = lay_out(production, order, row, first, groups);
                    members.push(Member { nodes: first..Node::from_raw(production.node_count), end, predecessors });
                }
                groups.push(OpenGroup { ends: [start, end], members });
            }
        }
        start = end;
    }
    start
}

/// Moves each group, the inner ones first, out of the production and into states of its own.
pub fn close(production: &mut Production, groups: &[OpenGroup], patterns: &mut Patterns) {
    let bindings: Vec<u16> = production.terminals.iter().filter_map(|terminal| terminal.binding).collect();
    // A variable that occurs twice is compared within one match, and pinned ones are looked at in one.
    let pinned = production.pinned.clone();
    let stays =
        |binding: u16| pinned.contains(&binding) || bindings.iter().filter(|&&other| other == binding).count() > 1;
    for group in groups {
        let take = |member: &Member| {
            let lies_within = |nodes: &Nodes| nodes.iter().all(|node| member.nodes.contains(node));
            let terminals = production
                .terminals
                .extract_if(.., |terminal| lies_within(&terminal.nodes) && !terminal.binding.is_some_and(stays))
                .collect();
            let calls = production.calls.extract_if(.., |call| lies_within(&call.nodes)).collect();
            Production { node_count: production.node_count, terminals, calls, ..Production::part(0) }
        };
        let bodies: Vec<Production> = group.members.iter().map(take).collect();
        let used = production.used_nodes();
        let inner = group.members.iter().flat_map(|member| Node::among(member.nodes.clone()));
        let shown: Nodes = inner.filter(|node| used.contains(node)).collect();
        let (whole, partial) = (patterns.add_state(2 + shown.len()), patterns.add_state(3 + shown.len()));
        for (index, body) in bodies.into_iter().enumerate() {
            let step = |follows| add_member(body.clone(), &group.members[index], 1 << index, &shown, partial, follows);
            let steps = [(group.members[index].predecessors == 0).then(|| step(false)), Some(step(true))];
            patterns.states[partial].productions.extend(steps.into_iter().flatten());
        }
        let mut all = Production::part(2 + shown.len());
        let placed = all.add_node();
        all.calls.push(Call::new(partial, all.externals.iter().copied().chain([placed]).collect(), Place::Same));
        all.tallies.push(Tally::constant(placed, (1 << group.members.len()) - 1));
        patterns.states[whole].productions.push(all);
        production.calls.push(Call::new(whole, group.ends.into_iter().chain(shown).collect(), Place::Same));
    }
    production.drop_unused_nodes();
}

/// The member as the first of its group, or after others. A shown node is 0 until it is placed.
fn add_member(
    mut step: Production,
    member: &Member,
    bit: u32,
    shown: &[Node],
    partial: StateId,
    follows: bool,
) -> Production {
    let (mut start, mut before, after) = (member.nodes.start, None, step.add_node());
    if follows {
        let (group_start, placed) = (step.add_node(), step.add_node());
        let earlier = shown.iter().map(|node| if member.nodes.contains(node) { step.add_node() } else { *node });
        let nodes = [group_start, start].into_iter().chain(earlier).chain([placed]).collect();
        step.calls.insert(0, Call::new(partial, nodes, Place::Same));
        (start, before) = (group_start, Some(placed));
    } else {
        step.tallies
            .extend(shown.iter().filter(|&node| !member.nodes.contains(node)).map(|&node| Tally::constant(node, 0)));
    }
    step.tallies.push(Tally { before, after, adds: bit, requires: member.predecessors });
    step.externals = [start, member.end].into_iter().chain(shown.iter().copied()).chain([after]).collect();
    step.drop_unused_nodes();
    step
}
