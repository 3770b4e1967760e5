//! The changes to the nodes of two graphs, and to their attributes.

use smallvec::SmallVec;

use super::change::{BECOMES, Change, ChangeKind, Part};
use super::graphs::Listing;
use super::{NEW, OLD};
use crate::hypergraph::Node;
use crate::value::BLANK;

impl Listing<'_> {
    /// A constant that came or went is one change, and not a node and an edge. Returns those constants, in order.
    pub fn constants(&mut self, edges: &mut [Vec<usize>; 2]) -> [Vec<Node>; 2] {
        [OLD, NEW].map(|which| {
            let (side, mut constants) = (&self.sides[which], Vec::new());
            edges[which].retain(|&edge| {
                let &[owner, node] = side.ends(edge) else { return true };
                let is_own_change = side.nodes[node].is_constant && side.nodes[node].partner.is_none();
                if is_own_change {
                    let (mut parts, mut texts) = ([None; 2], [BLANK; 2]);
                    (parts[which], texts[which]) = (Some(Part::Node(node)), side.nodes[node].label.unwrap_or(BLANK));
                    self.attribute(parts, (which, owner), side.value.label(edge), texts);
                    constants.push(node);
                }
                !is_own_change
            });
            constants.sort_unstable();
            constants
        })
    }

    /// `cat[3] Number: Sing → Plur`
    fn attribute(&mut self, parts: [Option<Part>; 2], (side, owner): (usize, Node), name: &str, texts: [&str; 2]) {
        let mut description = String::new();
        self.sides[side].write_node(owner, &mut description);
        description.extend([" ", name, ": ", texts[OLD], BECOMES, texts[NEW]]);
        let change = Change::new(ChangeKind::AttributeChanged, parts, description);
        self.changes.push(Change { topic: name.into(), ..change.at([self.sides[side].nodes[owner].token]) });
    }

    /// A label alone does not say which made-up node is meant, so it is given with its first neighbours.
    pub fn lone_nodes(&mut self, edges: &[Vec<usize>; 2], constants: &[Vec<Node>; 2]) {
        for (which, kind) in [(OLD, ChangeKind::NodeRemoved), (NEW, ChangeKind::NodeAdded)] {
            let (side, mut neighbours) = (&self.sides[which], Vec::new());
            let is_made_up = |node: Node| side.nodes[node].token == 0 && side.nodes[node].partner.is_none();
            for &edge in &edges[which] {
                if let &[source, target] = side.ends(edge) {
                    neighbours.extend([(source, target), (target, source)].into_iter().filter(|it| is_made_up(it.0)));
                }
            }
            neighbours.sort_unstable_by_key(|&(node, neighbour)| (node, side.nodes[neighbour].token, neighbour));
            neighbours.dedup();
            for node in side.free_nodes().filter(|node| constants[which].binary_search(node).is_err()) {
                let own = neighbours[neighbours.partition_point(|it| it.0 < node)..].iter();
                let own: SmallVec<[Node; 2]> = own.take_while(|it| it.0 == node).take(2).map(|it| it.1).collect();
                let mut change = self.node(kind, [OLD, NEW].map(|side| (side == which).then_some(node)));
                change.description.push_str(if own.is_empty() { "" } else { " beside " });
                side.write_nodes(&own, &mut change.description);
                self.changes.push(change.at(own.iter().map(|&neighbour| side.nodes[neighbour].token)));
            }
        }
    }

    pub fn paired_nodes(&mut self) {
        let [old, new] = self.sides;
        let mut roles = Vec::new();
        for (node, partner) in old.all_nodes().filter_map(|node| Some((node, old.nodes[node].partner?))) {
            let (before, after) = (&old.nodes[node], &new.nodes[partner]);
            let parts = [node, partner].map(|node| Some(Part::Node(node)));
            if before.label != after.label {
                if roles.is_empty() && after.is_constant {
                    roles = vec![None; new.nodes.len()];
                    let binary = new.edges.iter().filter(|&&edge| new.ends(edge).len() == 2);
                    binary.for_each(|&edge| roles[new.ends(edge)[1]] = Some(edge));
                }
                match roles.get(partner.index()).copied().flatten().filter(|_| before.is_constant && after.is_constant)
                {
                    Some(role) => {
                        let texts = [before, after].map(|constant| constant.label.unwrap_or(BLANK));
                        self.attribute(parts, (NEW, new.ends(role)[0]), new.value.label(role), texts);
                    }
                    None => self.changes.push(self.node(ChangeKind::NodeRelabelled, [Some(node), Some(partner)])),
                }
            } else if before.token != after.token && old.has_tokens && new.has_tokens {
                self.changes.push(self.node(ChangeKind::TokenChanged, [Some(node), Some(partner)]));
            }
            let attributes = [old.attributes(node), new.attributes(partner)];
            if attributes[OLD] != attributes[NEW] {
                self.columns([node, partner], attributes);
            }
        }
    }

    fn columns(&mut self, nodes: [Node; 2], attributes: [&[(String, String)]; 2]) {
        let mut names: Vec<&str> = attributes.into_iter().flatten().map(|attribute| attribute.0.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        for name in names {
            let texts =
                attributes.map(|own| own.binary_search_by_key(&name, |it| &it.0).map_or(BLANK, |at| &own[at].1));
            let is_label = |side: usize| Some(texts[side]) == self.sides[side].nodes[nodes[side]].label;
            let only_repeats_the_label = matches!(name, "lemma" | "form") && is_label(OLD) && is_label(NEW);
            if texts[OLD] != texts[NEW] && !only_repeats_the_label {
                self.attribute(nodes.map(|node| Some(Part::Node(node))), (NEW, nodes[NEW]), name, texts);
            }
        }
    }

    fn node(&self, kind: ChangeKind, nodes: [Option<Node>; 2]) -> Change {
        let present = || self.sides.iter().zip(nodes).filter_map(|(side, node)| Some((side, node?)));
        let mut description = String::with_capacity(32);
        for (index, (side, node)) in present().enumerate() {
            description.push_str(if index > 0 { BECOMES } else { "" });
            side.write_node(node, &mut description);
        }
        let change = Change::new(kind, nodes.map(|node| node.map(Part::Node)), description);
        change.at(present().map(|(side, node)| side.nodes[node].token))
    }
}
