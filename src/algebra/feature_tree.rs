//! Ordered trees with labels on nodes and edges, which are the meanings of the COGS and SLOG data sets.
//!
//! Control and relative clauses copy subtrees, so a subtree is shared until one of its copies is changed.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use super::direct::{DirectAlgebra, Environment};
use super::{Fault, require_operands};
use crate::limits::{Budget, Exceeded};

/// A node with the edge that leads to it, and the slack of its parent's list.
const NODE_BYTES: usize = 160;

pub struct FeatureTrees {
    /// Whether values are written as in COGS: `* toy ( nmod . in = box )` for
    /// `toy(det = the , nmod = box(case = in))`.
    pub is_cogs: bool,
}

pub enum TreeOperation {
    Leaf {
        label: Arc<str>,
        may_control: bool,
    },
    /// In the new child, each node with the label `replaced` first becomes a copy of the parent.
    Attach {
        edge: Arc<str>,
        is_first: bool,
        replaced: Option<Box<str>>,
    },
}

#[derive(Clone)]
pub struct Tree {
    label: Arc<str>,
    /// Whether the label may end in a [`Control`]. A word of the input is never read as notation.
    may_control: bool,
    children: VecDeque<(Arc<str>, Rc<Tree>)>,
}

/// The label `want[agent=xcomp!agent]` gives the node's `agent` to its `xcomp`, as that one's `agent`.
struct Control<'a> {
    word: &'a str,
    given: &'a str,
    receiver: &'a str,
    role: &'a str,
    /// With `->` for `=`, the node does not keep what it gives.
    is_raising: bool,
}

impl<'a> Control<'a> {
    fn of(label: &'a str) -> Option<Self> {
        let (word, inside) = label.strip_suffix(']')?.rsplit_once('[')?;
        let (path, role) = inside.split_once('!')?;
        let (given, receiver) = path.split_once('=').or_else(|| path.split_once("->"))?;
        let (given, receiver, role) = (given.trim_ascii_end(), receiver.trim_ascii(), role.trim_ascii_start());
        let is_name = |name: &&str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_raising = !path.contains('=');
        [given, receiver, role].iter().all(is_name).then_some(Self { word, given, receiver, role, is_raising })
    }
}

impl DirectAlgebra for FeatureTrees {
    type Operation = TreeOperation;
    type Value = Rc<Tree>;

    fn operation(&self, name: &str, arity: usize) -> Result<TreeOperation, Fault> {
        if name.contains(['\n', '\r']) {
            return Err(Fault::new("a label cannot have a line break", "check its quotes"));
        }
        if arity == 0 {
            return Ok(TreeOperation::Leaf { label: name.into(), may_control: Control::of(name).is_some() });
        }
        let hint = "an edge joins a parent and its new child, as in `agent(sleep, cat)`".into();
        require_operands(name, arity, 2).map_err(|fault| Fault { hint, ..fault })?;
        let marked = name.strip_suffix('>').and_then(|name| name.rsplit_once('<'));
        let marked = marked.filter(|(_, word)| !word.is_empty() && !word.contains('>'));
        let name = marked.map_or(name, |(name, _)| name);
        let edge = name.strip_prefix("pre_").or_else(|| name.strip_prefix("post_")).unwrap_or(name).into();
        Ok(TreeOperation::Attach { edge, is_first: name.starts_with("pre_"), replaced: marked.map(|it| it.1.into()) })
    }

    fn labelled(&self, label: &str, arity: usize) -> Option<TreeOperation> {
        match arity {
            0 => Some(TreeOperation::Leaf { label: label.into(), may_control: false }),
            2 => Some(TreeOperation::Attach { edge: label.into(), is_first: false, replaced: None }),
            _ => None,
        }
    }

    fn apply(
        &self,
        operation: &TreeOperation,
        mut operands: Vec<Rc<Tree>>,
        Environment { budget, .. }: &mut Environment,
    ) -> Result<Option<Rc<Tree>>, Exceeded> {
        match operation {
            &TreeOperation::Leaf { ref label, may_control } => {
                budget.store(NODE_BYTES)?;
                Ok(Some(Rc::new(Tree { label: label.clone(), may_control, children: VecDeque::new() })))
            }
            TreeOperation::Attach { edge, is_first, replaced } => {
                let (mut child, mut parent) = operands.pop().zip(operands.pop()).expect("an edge has two operands");
                if let Some(label) = replaced {
                    replace(&mut child, label, &parent, budget)?;
                }
                let (node, child) = (unshared(&mut parent, budget)?, (edge.clone(), child));
                if *is_first {
                    node.children.push_front(child)
                } else {
                    node.children.push_back(child)
                }
                Ok(resolve_control(node, budget)?.then_some(parent))
            }
        }
    }

    fn write(&self, tree: &Rc<Tree>, Environment { budget, .. }: &mut Environment) -> Result<String, Exceeded> {
        let (opening, closing) = if self.is_cogs { (" ( ", " )") } else { ("(", ")") };
        let is_shown = |(edge, _): &&(Arc<str>, Rc<Tree>)| !(self.is_cogs && matches!(&**edge, "det" | "case"));
        // For each open bracket, the children that are still to be written.
        let (mut out, mut open, mut node) = (String::with_capacity(128), Vec::new(), &**tree);
        loop {
            budget.work(4 + node.children.len())?;
            budget.allows(out.len())?;
            let [determiner, case] = ["det", "case"].map(|edge| self.is_cogs.then(|| node.child(edge)).flatten());
            out.push_str(if determiner.is_some_and(|word| &*word.label == "the") { "* " } else { "" });
            out.push_str(&node.label);
            // As in Alto, a second `det` or `case` is hidden too, but leaves its brackets.
            let mut is_first = node.children.len() > determiner.iter().chain(&case).count();
            if is_first {
                out.push_str(opening);
                open.push(node.children.iter().filter(is_shown));
            }
            node = loop {
                let Some(children) = open.last_mut() else { return Ok(out) };
                if let Some((edge, child)) = children.next() {
                    out.extend([if is_first { "" } else { " , " }, edge]);
                    if let Some(case) = (self.is_cogs && &**edge == "nmod").then(|| child.child("case")).flatten() {
                        out.extend([" . ", &case.label]);
                    }
                    out.push_str(" = ");
                    break child;
                }
                out.push_str(closing);
                open.pop();
                is_first = false;
            };
        }
    }
}

impl Tree {
    fn position(&self, edge: &str) -> Option<usize> {
        self.children.iter().position(|(label, _)| &**label == edge)
    }

    fn child(&self, edge: &str) -> Option<&Rc<Self>> {
        self.position(edge).map(|at| &self.children[at].1)
    }
}

/// The derived one would recurse on the depth of the tree.
impl Drop for Tree {
    fn drop(&mut self) {
        while let Some((_, child)) = self.children.pop_back() {
            if let Some(mut child) = Rc::into_inner(child) {
                self.children.append(&mut child.children);
            }
        }
    }
}

/// The node to be changed, which is first copied if it is shared.
fn unshared<'a>(tree: &'a mut Rc<Tree>, budget: &mut Budget) -> Result<&'a mut Tree, Exceeded> {
    if Rc::strong_count(tree) > 1 {
        budget.work(4 + tree.children.len())?;
        budget.store(NODE_BYTES + size_of::<(Arc<str>, Rc<Tree>)>() * tree.children.len())?;
    }
    Ok(Rc::make_mut(tree))
}

fn replace(tree: &mut Rc<Tree>, label: &str, replacement: &Rc<Tree>, budget: &mut Budget) -> Result<(), Exceeded> {
    let mut pending = vec![tree];
    while let Some(node) = pending.pop() {
        budget.work(2)?;
        if &*node.label == label {
            *node = replacement.clone();
        } else if !node.children.is_empty() {
            pending.extend(unshared(node, budget)?.children.iter_mut().map(|(_, child)| child));
        }
    }
    Ok(())
}

/// Carries out the node's [`Control`] if it has both children, and then that of the receiver, which has gained a child.
/// False if a receiver has that role filled already.
fn resolve_control(mut node: &mut Tree, budget: &mut Budget) -> Result<bool, Exceeded> {
    while node.may_control {
        budget.work(8 + node.children.len())?;
        let label = node.label.clone();
        let Some(control) = Control::of(&label) else { break };
        let Some((given, _)) = node.child(control.given).cloned().zip(node.child(control.receiver)) else { break };
        node.label = control.word.into();
        node.children.retain(|(edge, _)| !(control.is_raising && &**edge == control.given));
        let Some(receiver) = node.position(control.receiver) else { break };
        node = unshared(&mut node.children[receiver].1, budget)?;
        if node.position(control.role).is_some() {
            return Ok(false);
        }
        budget.store(NODE_BYTES)?;
        node.children.push_back((control.role.into(), given));
    }
    Ok(true)
}
