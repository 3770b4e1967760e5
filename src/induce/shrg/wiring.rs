//! The graph side of a production, which leaves open how many external nodes its children have.

use crate::hypergraph::{Node, NodeClasses};

/// What a phrase's external nodes are: its INDEX, its LTOP if that is another node, and the named ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Boundary {
    pub has_ltop: bool,
    /// Arguments that it lacks, by their links' labels, and [`INNER`] nodes. They are in order.
    pub named: Vec<String>,
}

/// A node of the phrase that the rest of the graph needs, though it is neither INDEX nor LTOP.
pub const INNER: &str = "inner";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NodeRef {
    Own(usize),
    Index(usize),
    Ltop(usize),
    /// A child's external node of this name, after so many others of the name.
    Named(usize, String, usize),
    /// An argument that no child has.
    Missing(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wiring {
    pub own_count: usize,
    pub links: Vec<(String, [NodeRef; 2])>,
    /// Places that are one node.
    pub joins: Vec<[NodeRef; 2]>,
    pub index: NodeRef,
    pub ltop: NodeRef,
    /// The named external nodes that it decides on. Those that it does not mention pass through.
    pub kept: Vec<(String, NodeRef)>,
}

/// A wiring, for children with certain boundaries. The external nodes have the lowest numbers.
pub struct Instance {
    pub boundary: Boundary,
    pub named: Vec<NodeRef>,
    pub own: Vec<Node>,
    pub links: Vec<[Node; 2]>,
    pub children: Vec<Vec<Node>>,
    pub node_count: u32,
}

impl Boundary {
    pub fn rank(&self) -> usize {
        1 + usize::from(self.has_ltop) + self.named.len()
    }

    /// How a nonterminal's name shows it.
    pub fn suffix(&self) -> String {
        let names = self.has_ltop.then_some("ltop").into_iter().chain(self.named.iter().map(String::as_str));
        names.flat_map(|name| ["+", name]).collect()
    }

    pub fn places(&self, child: usize) -> impl Iterator<Item = NodeRef> {
        self.named.iter().enumerate().map(move |(at, name)| {
            NodeRef::Named(child, name.clone(), self.named[..at].iter().filter(|other| *other == name).count())
        })
    }
}

impl Wiring {
    pub fn mentioned(&self) -> impl Iterator<Item = &NodeRef> {
        let pairs = self.links.iter().map(|link| &link.1).chain(&self.joins).flatten();
        pairs.chain(self.kept.iter().map(|kept| &kept.1)).chain([&self.index, &self.ltop])
    }

    /// None if a child lacks a node that is mentioned, or two of its nodes would be one.
    pub fn instantiate(&self, children: &[&Boundary]) -> Option<Instance> {
        let missing = self.mentioned().map(|place| if let NodeRef::Missing(at) = place { at + 1 } else { 0 }).max()?;
        let mut starts = vec![self.own_count + missing];
        children.iter().for_each(|child| starts.push(starts[starts.len() - 1] + child.rank()));
        let raw = |place: &NodeRef| {
            Some(Node::new(match *place {
                NodeRef::Own(at) => at,
                NodeRef::Missing(at) => self.own_count + at,
                NodeRef::Index(child) => starts[child],
                NodeRef::Ltop(child) => starts[child] + usize::from(children[child].has_ltop),
                NodeRef::Named(child, ref name, earlier) => {
                    let named = &children[child].named;
                    let (at, _) = named.iter().enumerate().filter(|(_, other)| *other == name).nth(earlier)?;
                    starts[child + 1] - named.len() + at
                }
            }))
        };
        let mut classes = NodeClasses::default();
        classes.grow_to(starts[children.len()] as u32);
        for [one, other] in &self.joins {
            classes.join(raw(one)?, raw(other)?);
        }
        let mut named = self.kept.clone();
        for (child, boundary) in children.iter().enumerate() {
            let all = boundary.named.iter().cloned().zip(boundary.places(child));
            named.extend(all.filter(|(_, place)| self.mentioned().all(|mentioned| mentioned != place)));
        }
        named.sort_by(|one, other| one.0.cmp(&other.0));

        let (mut numbers, mut node_count) = (vec![None; starts[children.len()]], 0);
        let mut number = |node: Node| *numbers[classes.find(node)].get_or_insert_with(|| Node::fresh(&mut node_count));
        let has_ltop = number(raw(&self.index)?) != number(raw(&self.ltop)?);
        for ((_, place), expected) in named.iter().zip(1 + usize::from(has_ltop)..) {
            (number(raw(place)?) == expected).then_some(())?;
        }
        let own = Node::below(self.own_count as u32).map(&mut number).collect();
        let links = self.links.iter().map(|(_, [from, to])| Some([number(raw(from)?), number(raw(to)?)]));
        let links = links.collect::<Option<_>>()?;
        let children: Vec<Vec<Node>> =
            starts.windows(2).map(|range| (range[0]..range[1]).map(Node::new).map(&mut number).collect()).collect();
        let is_distinct = |nodes: &Vec<Node>| (1..nodes.len()).all(|at| !nodes[..at].contains(&nodes[at]));
        let (names, named) = named.into_iter().unzip();
        let boundary = Boundary { has_ltop, named: names };
        children.iter().all(is_distinct).then_some(Instance { boundary, named, own, links, children, node_count })
    }

    /// The same composition, with each other choice of the children that give the INDEX and the LTOP.
    pub fn with_other_heads(&self, child_count: usize) -> impl Iterator<Item = Self> {
        let choices = (0..child_count).flat_map(move |index| (0..child_count).map(move |ltop| (index, ltop)));
        let others = choices.map(|(index, ltop)| Self {
            index: NodeRef::Index(index),
            ltop: NodeRef::Ltop(ltop),
            ..self.clone()
        });
        others.filter(move |other| child_count > 1 && other != self)
    }
}

impl Instance {
    pub fn is_connected(&self) -> bool {
        let mut classes = NodeClasses::default();
        classes.grow_to(self.node_count);
        for nodes in self.links.iter().map(|link| &link[..]).chain(self.children.iter().map(Vec::as_slice)) {
            nodes.iter().for_each(|&node| classes.join(nodes[0], node));
        }
        classes.number().1 == 1
    }
}
