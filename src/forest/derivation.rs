//! Derivation trees, and how one is read out of a forest.

use std::ops::Range;

use super::{EdgeId, Forest, ItemId, Origin};
use crate::compile::shape::{LayerId, Place, Role, Shape, Shapes};
use crate::format::term::{self, Visit};
use crate::grammar::{Irtg, RuleId};
use crate::hypergraph::NONE;
use crate::limits::{Budget, Exceeded};
use crate::value::{Value, Word};

/// An edge of one of the inputs that were parsed together. The input after the last holds no edges, but numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binding(pub u32);

impl Binding {
    pub const MAX_INPUTS: usize = 15;
    const EDGE_BITS: u32 = 28;
    const FIRST_NUMBER: u32 = (Self::MAX_INPUTS as u32) << Self::EDGE_BITS;
    /// Bound, but to no word: an optional attribute that is absent, or a node without a label.
    pub const BLANK: Self = Self(NONE - 1);

    /// For the number of a solution. None if it is too large.
    pub fn of_number(number: u64) -> Option<Self> {
        u32::try_from(number).ok()?.checked_add(Self::FIRST_NUMBER).filter(|&raw| raw < Self::BLANK.0).map(Self)
    }

    pub fn number(self) -> Option<u32> {
        self.0.checked_sub(Self::FIRST_NUMBER).filter(|_| self.0 < Self::BLANK.0)
    }

    #[inline]
    pub fn as_word<'a>(self, inputs: &[&'a Value]) -> Option<Word<'a>> {
        match self.resolve(inputs) {
            Some((input, edge)) => Some(Word::Edge(input, edge)),
            None => (self == Self::BLANK).then_some(Word::Missing),
        }
    }

    /// Equal for two bindings that no output can tell apart.
    pub fn identity<'a>(self, inputs: &[&'a Value]) -> (&'a str, u32) {
        self.word(inputs).unwrap_or(("", self.0))
    }

    pub fn in_input(self, input: usize) -> Self {
        if self.0 == NONE { self } else { Self(self.0 | (input as u32) << Self::EDGE_BITS) }
    }

    /// The input and its edge, or None for a variable that no input binds.
    #[inline]
    pub fn resolve<'a>(self, inputs: &[&'a Value]) -> Option<(&'a Value, usize)> {
        let input = inputs.get((self.0 >> Self::EDGE_BITS) as usize)?;
        Some((input, (self.0 & ((1 << Self::EDGE_BITS) - 1)) as usize))
    }

    /// The label and its token's number.
    #[inline]
    pub fn word<'a>(self, inputs: &[&'a Value]) -> Option<(&'a str, u32)> {
        self.resolve(inputs).map(|(input, edge)| (input.label(edge), input.graph.label(edge).token))
    }
}

#[derive(Clone, Debug)]
struct Node {
    rule: RuleId,
    slots: Range<u32>,
    bindings: Range<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Derivation {
    nodes: Vec<Node>,
    /// The root, then the children of each node.
    pub(super) slots: Vec<u32>,
    bindings: Vec<Binding>,
}

impl Derivation {
    /// Makes a node the root. Its children are nodes that were made before.
    pub fn push(&mut self, rule: RuleId, children: &[u32], bindings: &[Binding]) -> u32 {
        self.slots.resize(self.slots.len().max(1), NONE);
        let (slots, bound) = (self.slots.len(), self.bindings.len());
        self.slots[0] = self.add_node(rule, children.len(), bindings.len());
        self.slots[slots..].copy_from_slice(children);
        self.bindings[bound..].copy_from_slice(bindings);
        self.root()
    }

    pub fn root(&self) -> u32 {
        self.slots[0]
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn rule(&self, node: u32) -> RuleId {
        self.nodes[node as usize].rule
    }

    #[inline]
    pub fn children(&self, node: u32) -> &[u32] {
        let slots = &self.nodes[node as usize].slots;
        &self.slots[slots.start as usize..slots.end as usize]
    }

    /// The rule's variables, then the input's words that it spells out. It may stop short.
    #[inline]
    pub fn bindings(&self, node: u32) -> &[Binding] {
        let bindings = &self.nodes[node as usize].bindings;
        &self.bindings[bindings.start as usize..bindings.end as usize]
    }

    /// All nodes, each before its children.
    pub fn top_down(&self) -> Vec<u32> {
        let mut nodes = vec![self.root()];
        for index in 0..self.size() {
            nodes.extend_from_slice(self.children(nodes[index]));
        }
        nodes
    }

    /// As a term of rule labels.
    pub fn write(&self, grammar: &Irtg, out: &mut String) {
        term::walk(
            self.root(),
            |node| self.children(node),
            |visit| match visit {
                Visit::Enter { node, follows, has_children } => {
                    term::write_visit(
                        Visit::Enter { node: grammar.label_name(self.rule(node)), follows, has_children },
                        out,
                    );
                }
                Visit::Leave => term::write_visit(Visit::Leave, out),
            },
        );
    }

    #[inline]
    fn add_node(&mut self, rule: RuleId, arity: usize, binding_count: usize) -> u32 {
        let (slots, bindings) = (self.slots.len(), self.bindings.len());
        (0..arity).for_each(|_| self.slots.push(NONE));
        (0..binding_count).for_each(|_| self.bindings.push(Binding(NONE)));
        let (slots, bindings) = (slots as u32..self.slots.len() as u32, bindings as u32..self.bindings.len() as u32);
        self.nodes.push(Node { rule, slots, bindings });
        self.nodes.len() as u32 - 1
    }
}

/// A slot at which the attachments of a layer may stand.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub layer: LayerId,
    pub slot: u32,
    pub above: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Attachment {
    pub site: u32,
    pub node: u32,
    pub hole: u32,
}

impl Attachment {
    pub fn insert_at(self, slot: u32, slots: &mut [u32]) {
        slots[self.hole as usize] = std::mem::replace(&mut slots[slot as usize], self.node);
    }
}

#[derive(Clone, Copy)]
struct Task {
    item: ItemId,
    rank: u32,
    slot: u32,
    /// The node that a production which is only part of a rule belongs to.
    node: u32,
    site: u32,
}

/// Reads derivations out of forests, and keeps its tables between them.
#[derive(Default)]
pub struct Reader {
    pub derivation: Derivation,
    pub(super) sites: Vec<Site>,
    pub(super) attachments: Vec<Attachment>,
    tasks: Vec<Task>,
}

impl Reader {
    /// `choose` gives the edge of an item's derivation of some rank, and its children's ranks,
    /// which are 0 if it gives none. The attachments are put in the order they were found in.
    pub fn read<'r>(
        &mut self,
        (grammar, shapes, forest): (&Irtg, &Shapes, &Forest),
        root: (ItemId, u32),
        mut choose: impl FnMut(ItemId, u32) -> (EdgeId, &'r [u32]),
        budget: &mut Budget,
    ) -> Result<(), Exceeded> {
        self.derivation.nodes.clear();
        self.derivation.bindings.clear();
        self.derivation.slots.clear();
        self.derivation.slots.push(NONE);
        self.sites.clear();
        self.attachments.clear();
        self.tasks.clear();
        self.tasks.push(Task { item: root.0, rank: root.1, slot: 0, node: NONE, site: NONE });
        while let Some(task) = self.tasks.pop() {
            budget.work(2)?;
            budget.allows(64 * self.derivation.size())?;
            let (edge, ranks) = choose(task.item, task.rank);
            let children = forest.children(edge).iter().enumerate().rev();
            let children = children
                .map(|(index, &item)| (index, Task { item, rank: ranks.get(index).map_or(0, |&rank| rank), ..task }));
            match forest.edge(edge).origin {
                Origin::Shape(shape) => self.shaped(grammar, &shapes[shape], forest.captures(edge), task, children),
                Origin::Start => self.tasks.extend(children.map(|(_, child)| child)),
                Origin::Rule(rule) => {
                    let derivation = &mut self.derivation;
                    let first = derivation.slots.len();
                    derivation.slots[task.slot as usize] = derivation.add_node(rule, children.len(), 0);
                    derivation.bindings.extend(forest.captures(edge).iter().map(|&capture| Binding(capture)));
                    derivation.nodes.last_mut().expect("it was just added").bindings.end =
                        derivation.bindings.len() as u32;
                    self.tasks.extend(children.map(|(index, child)| Task {
                        slot: (first + index) as u32,
                        site: NONE,
                        ..child
                    }));
                }
            }
        }
        for attachment in &self.attachments {
            attachment.insert_at(self.sites[attachment.site as usize].slot, &mut self.derivation.slots);
        }
        Ok(())
    }

    #[inline]
    fn shaped(
        &mut self,
        grammar: &Irtg,
        shape: &Shape,
        captures: &[u32],
        task: Task,
        children: impl Iterator<Item = (usize, Task)>,
    ) {
        let derivation = &mut self.derivation;
        let node = shape.role.application().map_or(task.node, |application| {
            derivation.add_node(
                application.rule,
                grammar.rules[application.rule].children.len(),
                application.binding_count.into(),
            )
        });
        let (first_slot, first_binding) =
            derivation.nodes.get(node as usize).map_or((0, 0), |node| (node.slots.start, node.bindings.start));
        for (&binding, &capture) in shape.captures.iter().zip(captures) {
            derivation.bindings[first_binding as usize + usize::from(binding)] = Binding(capture);
        }
        match shape.role {
            Role::Rule(_) => derivation.slots[task.slot as usize] = node,
            Role::Attachment { layer, hole, .. } => {
                let mut site = task.site;
                while self.sites[site as usize].layer != layer {
                    site = self.sites[site as usize].above;
                }
                self.attachments.push(Attachment { site, node, hole: first_slot + u32::from(hole) });
            }
            Role::Part => {}
        }
        let slot_at = |place| if let Place::Child(child) = place { first_slot + u32::from(child) } else { task.slot };
        for (index, child) in children {
            let joint = &shape.children[index];
            let mut site = if joint.inherits { task.site } else { NONE };
            for &(place, layer) in &joint.sites {
                self.sites.push(Site { layer, slot: slot_at(place), above: site });
                site = self.sites.len() as u32 - 1;
            }
            self.tasks.push(Task { slot: slot_at(joint.place), node, site, ..child });
        }
    }
}
