//! Derivation trees, and how one is read out of a forest.
//!
//! A derivation's nodes are uses of rules, and each has a *slot* for each child. Most edges of the forest become one
//! node. An attachment that a filler found is set aside, and at the end spliced in at its site:
//!
//! ```text
//! slot of the site ──▶ word          becomes          slot ──▶ modifier ──(hole)──▶ word
//! ```

use std::ops::Range;

use index_vec::IndexVec;

use super::{Binding, EdgeId, Forest, ItemId, Origin};
use crate::compile::patterns::shape::{LayerId, Place, Role, Shape, Shapes};
use crate::format::term::{self, Visit};
use crate::grammar::{Irtg, RuleId};
use crate::index::{PackedOption, indexes_slices, small_index};
use crate::limits::{Budget, Exceeded};

small_index! {
    /// A use of a rule: a node of a derivation. It indexes any slice or vector with an entry for each use.
    pub struct UseId;
}

indexes_slices!(UseId);

/// What a slot holds until its node is read.
const UNFILLED: UseId = UseId::from_raw_unchecked(0);

small_index! { pub(super) struct SiteId; }

#[derive(Clone, Debug)]
struct RuleUse {
    rule: RuleId,
    slots: Range<u32>,
    bindings: Range<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Derivation {
    nodes: Vec<RuleUse>,
    /// The root, then the children of each node.
    pub(super) slots: Vec<UseId>,
    bindings: Vec<Binding>,
}

impl Derivation {
    /// Makes a node the root. Its children are nodes that were made before.
    pub fn push(&mut self, rule: RuleId, children: &[UseId], bindings: &[Binding]) -> UseId {
        self.slots.resize(self.slots.len().max(1), UNFILLED);
        let (slots, bound) = (self.slots.len(), self.bindings.len());
        self.slots[0] = self.add_node(rule, children.len(), bindings.len());
        self.slots[slots..].copy_from_slice(children);
        self.bindings[bound..].copy_from_slice(bindings);
        self.root()
    }

    pub fn root(&self) -> UseId {
        self.slots[0]
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn rule(&self, node: UseId) -> RuleId {
        self.nodes[node].rule
    }

    #[inline]
    pub fn children(&self, node: UseId) -> &[UseId] {
        let slots = &self.nodes[node].slots;
        &self.slots[slots.start as usize..slots.end as usize]
    }

    /// The rule's variables, then the input's words that it spells out. It may stop short.
    #[inline]
    pub fn bindings(&self, node: UseId) -> &[Binding] {
        let bindings = &self.nodes[node].bindings;
        &self.bindings[bindings.start as usize..bindings.end as usize]
    }

    /// All nodes, in the order in which they were made.
    pub fn uses(&self) -> impl DoubleEndedIterator<Item = UseId> + ExactSizeIterator + use<> {
        (0..self.size() as u32).map(UseId::from_raw)
    }

    /// All nodes, each before its children.
    pub fn top_down(&self) -> Vec<UseId> {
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
    fn add_node(&mut self, rule: RuleId, arity: usize, binding_count: usize) -> UseId {
        let (slots, bindings) = (self.slots.len(), self.bindings.len());
        (0..arity).for_each(|_| self.slots.push(UNFILLED));
        (0..binding_count).for_each(|_| self.bindings.push(Binding::UNBOUND));
        let (slots, bindings) = (slots as u32..self.slots.len() as u32, bindings as u32..self.bindings.len() as u32);
        self.nodes.push(RuleUse { rule, slots, bindings });
        UseId::new(self.nodes.len() - 1)
    }
}

/// A slot at which the attachments of a layer may stand.
#[derive(Clone, Copy)]
pub(super) struct OpenSite {
    pub layer: LayerId,
    pub slot: u32,
    pub above: PackedOption<SiteId>,
}

#[derive(Clone, Copy)]
pub(super) struct Attachment {
    pub site: SiteId,
    pub node: UseId,
    pub hole: u32,
}

impl Attachment {
    pub fn insert_at(self, slot: u32, slots: &mut [UseId]) {
        slots[self.hole as usize] = std::mem::replace(&mut slots[slot as usize], self.node);
    }
}

/// An item whose derivation of this rank is still to be read into this slot.
#[derive(Clone, Copy)]
struct Unread {
    item: ItemId,
    rank: u32,
    slot: u32,
    /// The node that a production which is only part of a rule belongs to.
    node: PackedOption<UseId>,
    /// The nearest of the sites that attachments below it may go to.
    site: PackedOption<SiteId>,
}

/// Reads derivations out of forests, and keeps its tables between them.
#[derive(Default)]
pub struct Reader {
    pub derivation: Derivation,
    pub(super) sites: IndexVec<SiteId, OpenSite>,
    pub(super) attachments: Vec<Attachment>,
    unread: Vec<Unread>,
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
        self.derivation.slots.push(UNFILLED);
        self.sites.clear();
        self.attachments.clear();
        self.unread.clear();
        self.unread.push(Unread {
            item: root.0,
            rank: root.1,
            slot: 0,
            node: PackedOption::NONE,
            site: PackedOption::NONE,
        });
        while let Some(task) = self.unread.pop() {
            budget.work(2)?;
            budget.allows(64 * self.derivation.size())?;
            let (edge, ranks) = choose(task.item, task.rank);
            let children = forest.children(edge).iter().enumerate().rev();
            let children = children
                .map(|(index, &item)| (index, Unread { item, rank: ranks.get(index).map_or(0, |&rank| rank), ..task }));
            match forest.edge(edge).origin {
                Origin::Shape(shape) => self.shaped(grammar, &shapes[shape], forest.captures(edge), task, children),
                Origin::Start => self.unread.extend(children.map(|(_, child)| child)),
                Origin::Rule(rule) => {
                    let derivation = &mut self.derivation;
                    let first = derivation.slots.len();
                    derivation.slots[task.slot as usize] = derivation.add_node(rule, children.len(), 0);
                    derivation.bindings.extend_from_slice(forest.captures(edge));
                    derivation.nodes.last_mut().expect("it was just added").bindings.end =
                        derivation.bindings.len() as u32;
                    self.unread.extend(children.map(|(index, child)| Unread {
                        slot: (first + index) as u32,
                        site: PackedOption::NONE,
                        ..child
                    }));
                }
            }
        }
        for attachment in &self.attachments {
            attachment.insert_at(self.sites[attachment.site].slot, &mut self.derivation.slots);
        }
        Ok(())
    }

    #[inline]
    fn shaped(
        &mut self,
        grammar: &Irtg,
        shape: &Shape,
        captures: &[Binding],
        task: Unread,
        children: impl Iterator<Item = (usize, Unread)>,
    ) {
        let derivation = &mut self.derivation;
        let node = shape.role.application().map_or(task.node, |application| {
            let arity = grammar.rules[application.rule].children.len();
            PackedOption::some(derivation.add_node(application.rule, arity, application.binding_count.into()))
        });
        let (first_slot, first_binding) =
            node.look_up(&derivation.nodes).map_or((0, 0), |node| (node.slots.start, node.bindings.start));
        for (&binding, &capture) in shape.captures.iter().zip(captures) {
            derivation.bindings[first_binding as usize + usize::from(binding)] = capture;
        }
        match shape.role {
            Role::Rule(_) => derivation.slots[task.slot as usize] = node.known(),
            Role::Attachment { layer, hole, .. } => {
                let mut site = task.site.known();
                while self.sites[site].layer != layer {
                    site = self.sites[site].above.known();
                }
                self.attachments.push(Attachment { site, node: node.known(), hole: first_slot + u32::from(hole) });
            }
            Role::Part => {}
        }
        let slot_at = |place| if let Place::Child(child) = place { first_slot + u32::from(child) } else { task.slot };
        for (index, child) in children {
            let link = &shape.children[index];
            let mut above = if link.inherits { task.site } else { PackedOption::NONE };
            for site in &link.sites {
                above = PackedOption::some(self.sites.push(OpenSite {
                    layer: site.layer,
                    slot: slot_at(site.place),
                    above,
                }));
            }
            self.unread.push(Unread { slot: slot_at(link.place), node, site: above, ..child });
        }
    }
}
