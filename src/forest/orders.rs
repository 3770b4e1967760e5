//! Counts the orders of attachments, which a forest with fillers does not hold.
//!
//! A filler finds each *set* of attachments once (`chart/filler.rs`), while the grammar has a derivation for each
//! order of them: n! for n attachments at one site. That factor cannot go on the edges, since an attachment does not
//! know how many others there are. So each item is split by its *grade*: how many attachments of each layer lie
//! below it and still wait for their site. The site then knows n.
//!
//! Let `one` attach any edge, and `two` attach an `a` and a `b` at once. For a word with the edges a, b and c:
//!
//! ```text
//! Filler {c}        one(c)                     grade 1: 1 set
//! Filler {b, c}     one(b) + Filler {c}        grade 2: 1 set
//! Filler {a, b, c}  one(a) + Filler {b, c}     grade 3: 1 set
//!                   two(a, b) + Filler {c}     grade 2: 1 set
//! at the site       1 · 3! + 1 · 2! = 8 derivations
//! ```
//!
//! The result is an ordinary forest with some factors in it, and has polynomially many items for each old one.
//! Where a layer has several sites above one filler, each but the highest takes any k of the n that wait.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Best, EdgeId, Expansion, Forest, ItemId, Origin};
use crate::compile::patterns::shape::{LayerId, Role, Shapes};
use crate::index::small_index;
use crate::limits::{Budget, Exceeded};

/// What counts as a derivation of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Orders {
    Each,
    /// Those that differ only in the order of the attachments at a site count as one.
    Merged,
}

/// A ratio of products of consecutive numbers.
#[derive(Clone, Copy, Debug)]
pub struct Factor {
    kind: FactorKind,
    log: f64,
}

#[derive(Clone, Copy, Debug)]
enum FactorKind {
    /// The ways to stack so many of `of` attachments: n (n - 1) … (n - k + 1).
    Stacks { of: u32, taken: u32 },
    /// The ways to choose them, which is that over k!.
    Subsets { of: u32, taken: u32 },
    /// One over this.
    OneOf(u32),
}

impl Factor {
    pub fn numerators(self) -> std::ops::Range<u32> {
        match self.kind {
            FactorKind::Stacks { of, taken } | FactorKind::Subsets { of, taken } => of - taken + 1..of + 1,
            FactorKind::OneOf(_) => 0..0,
        }
    }

    pub fn denominators(self) -> std::ops::Range<u32> {
        match self.kind {
            FactorKind::Stacks { .. } => 0..0,
            FactorKind::Subsets { taken, .. } => 1..taken + 1,
            FactorKind::OneOf(count) => count..count + 1,
        }
    }

    pub fn log(self) -> f64 {
        self.log
    }
}

/// What an edge of the graded forest multiplies its children by.
#[derive(Clone, Copy)]
pub enum Term {
    /// The weight of this edge of the original forest.
    Edge(EdgeId),
    Factor(Factor),
}

/// Each of its items has a derivation.
#[derive(Default)]
pub struct Graded {
    pub forest: Forest,
    pub terms: IndexVec<EdgeId, Term>,
}

/// For each layer with attachments that wait, how many. It is sorted.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Grade(SmallVec<[(LayerId, u32); 2]>);

impl Grade {
    fn of(&self, layer: LayerId) -> u32 {
        self.0.iter().find(|own| own.0 == layer).map_or(0, |own| own.1)
    }

    fn total(&self) -> u32 {
        self.0.iter().map(|own| own.1).sum()
    }

    fn set(&mut self, layer: LayerId, count: u32) {
        self.0.retain(|own| own.0 != layer);
        if count > 0 {
            self.0.insert(self.0.partition_point(|own| own.0 < layer), (layer, count));
        }
    }

    fn add(&mut self, layer: LayerId, count: u32) {
        self.set(layer, self.of(layer) + count);
    }
}

small_index! {
    /// An item of the original forest, or one with something done to its grade.
    struct VertexId;
}

/// One way from the grades of some vertices to a grade of another.
struct Inference {
    head: VertexId,
    children: SmallVec<[VertexId; 3]>,
    action: Action,
}

#[derive(Clone, Copy)]
enum Action {
    /// Adds the children's grades up, and one more if the edge is an attachment.
    Edge(EdgeId, Option<LayerId>),
    Site {
        layer: LayerId,
        closes: bool,
    },
    /// A filler that began with each of its n attachments in turn has found each set n times.
    Unrepeat,
}

/// The original forest with its sites written out.
#[derive(Default)]
struct Outline {
    inferences: Vec<Inference>,
    /// For each vertex, the inferences that it is a child of, and which child.
    uses: IndexVec<VertexId, SmallVec<[(u32, u32); 2]>>,
    of_items: FxHashMap<ItemId, VertexId>,
    of_sites: FxHashMap<(VertexId, LayerId, bool), VertexId>,
    /// The items that have a vertex but no inferences yet.
    pending: Vec<(ItemId, VertexId)>,
}

impl Outline {
    fn vertex(&mut self, item: ItemId) -> VertexId {
        *self.of_items.entry(item).or_insert_with(|| {
            self.pending.push((item, self.uses.next_idx()));
            self.uses.push(SmallVec::new())
        })
    }

    fn infer(&mut self, head: VertexId, children: SmallVec<[VertexId; 3]>, action: Action) {
        let number = self.inferences.len() as u32;
        children.iter().zip(0..).for_each(|(&child, position)| self.uses[child].push((number, position)));
        self.inferences.push(Inference { head, children, action });
    }

    fn through_site(&mut self, below: VertexId, layer: LayerId, closes: bool) -> VertexId {
        let next = self.uses.next_idx();
        let above = *self.of_sites.entry((below, layer, closes)).or_insert(next);
        if above == next {
            self.uses.push(SmallVec::new());
            self.infer(above, [below][..].into(), Action::Site { layer, closes });
        }
        above
    }

    fn add_edge(&mut self, head: VertexId, (forest, shapes): (&Forest, &Shapes), edge: EdgeId) {
        let shape = if let Origin::Shape(shape) = forest.edge(edge).origin { Some(&shapes[shape]) } else { None };
        let child = |(position, &item): (usize, &ItemId)| {
            // A link lists its sites from the highest down.
            let sites = shape.iter().flat_map(|shape| shape.children[position].sites.iter().rev());
            let vertex = self.vertex(item);
            sites.fold(vertex, |below, site| self.through_site(below, site.layer, site.closes))
        };
        let children = forest.children(edge).iter().enumerate().map(child).collect();
        let layer = if let Some(Role::Attachment { layer, .. }) = shape.map(|it| it.role) { Some(layer) } else { None };
        self.infer(head, children, Action::Edge(edge, layer));
    }
}

/// Finds the grades that each vertex can have, from the leaves up. They are finitely many even where the forest has
/// cycles, since each attachment in a filler covers an edge.
struct Grader<'a> {
    original: &'a Forest,
    orders: Orders,
    graded: Graded,
    items: FxHashMap<(VertexId, Grade), ItemId>,
    grades: IndexVec<ItemId, (VertexId, Grade)>,
    /// For each vertex, those of its items that have been combined with the others.
    finished: IndexVec<VertexId, SmallVec<[ItemId; 2]>>,
    log_factorials: Vec<f64>,
    budget: &'a mut Budget,
}

impl Graded {
    /// Gives the new root too.
    pub fn of(
        (forest, best, root): (&Forest, &Best, ItemId),
        shapes: &Shapes,
        orders: Orders,
        budget: &mut Budget,
    ) -> Result<(Self, ItemId), Exceeded> {
        let mut outline = Outline::default();
        let root = outline.vertex(root);
        while let Some((item, mut head)) = outline.pending.pop() {
            if forest.fillers.get(&item) == Some(&Expansion::EachFirst) {
                let repeated = outline.uses.push(SmallVec::new());
                outline.infer(std::mem::replace(&mut head, repeated), [repeated][..].into(), Action::Unrepeat);
            }
            for edge in best.live_edges(forest, item) {
                budget.work(8)?;
                budget.store(128)?;
                outline.add_edge(head, (forest, shapes), edge);
            }
        }
        let finished = outline.uses.iter().map(|_| SmallVec::new()).collect();
        let (graded, items, grades) = Default::default();
        let mut grader =
            Grader { original: forest, orders, graded, items, grades, finished, log_factorials: vec![0.0], budget };
        grader.run(&outline)?;
        debug_assert_eq!(grader.finished[root].len(), 1, "every attachment has a site below the root");
        let root = grader.items[&(root, Grade::default())];
        Ok((grader.graded, root))
    }
}

impl Grader<'_> {
    fn run(&mut self, outline: &Outline) -> Result<(), Exceeded> {
        for leaf in outline.inferences.iter().filter(|inference| inference.children.is_empty()) {
            self.apply(leaf, &[])?;
        }
        let mut next = ItemId::new(0);
        while let Some(&(vertex, _)) = self.grades.get(next) {
            self.finished[vertex].push(next);
            for &(inference, position) in &outline.uses[vertex] {
                self.combine(&outline.inferences[inference as usize], position as usize, next)?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Tries each choice of finished items in which the child at `position` is the first to be the `newest`.
    fn combine(&mut self, inference: &Inference, position: usize, newest: ItemId) -> Result<(), Exceeded> {
        let choices = |(other, &vertex): (usize, &VertexId)| {
            let count = self.finished[vertex].len();
            match other.cmp(&position) {
                std::cmp::Ordering::Less => 0..count - usize::from(self.finished[vertex].last() == Some(&newest)),
                std::cmp::Ordering::Equal => count - 1..count,
                std::cmp::Ordering::Greater => 0..count,
            }
        };
        let choices: SmallVec<[_; 3]> = inference.children.iter().enumerate().map(choices).collect();
        for mut number in 0..choices.iter().map(|choice| choice.len()).product::<usize>() {
            let chosen = inference.children.iter().zip(&choices).map(|(&vertex, choice)| {
                let digit = number % choice.len();
                number /= choice.len();
                self.finished[vertex][choice.start + digit]
            });
            let children: SmallVec<[ItemId; 3]> = chosen.collect();
            self.apply(inference, &children)?;
        }
        Ok(())
    }

    fn apply(&mut self, inference: &Inference, children: &[ItemId]) -> Result<(), Exceeded> {
        let mut grade = Grade::default();
        children.iter().flat_map(|&child| &self.grades[child].1.0).for_each(|&(layer, count)| grade.add(layer, count));
        match inference.action {
            Action::Edge(edge, layer) => {
                layer.into_iter().for_each(|layer| grade.add(layer, 1));
                self.add_edge((inference.head, grade), Term::Edge(edge), children)
            }
            Action::Unrepeat => {
                let count = grade.total().max(1);
                let factor = Factor { kind: FactorKind::OneOf(count), log: -f64::from(count).ln() };
                self.add_edge((inference.head, grade), Term::Factor(factor), children)
            }
            Action::Site { layer, closes } => {
                let waiting = grade.of(layer);
                (if closes { waiting } else { 0 }..=waiting).try_for_each(|taken| {
                    grade.set(layer, waiting - taken);
                    let factor = self.ways_to_take(waiting, taken);
                    self.budget.work(taken as usize / 4)?;
                    self.add_edge((inference.head, grade.clone()), Term::Factor(factor), children)
                })
            }
        }
    }

    fn ways_to_take(&mut self, of: u32, taken: u32) -> Factor {
        while self.log_factorials.len() <= of as usize {
            let next = self.log_factorials.len();
            self.log_factorials.push(self.log_factorials[next - 1] + (next as f64).ln());
        }
        let [all, rest, own] = [of, of - taken, taken].map(|count| self.log_factorials[count as usize]);
        match self.orders {
            Orders::Each => Factor { kind: FactorKind::Stacks { of, taken }, log: all - rest },
            Orders::Merged => Factor { kind: FactorKind::Subsets { of, taken }, log: all - rest - own },
        }
    }

    fn add_edge(&mut self, head: (VertexId, Grade), term: Term, children: &[ItemId]) -> Result<(), Exceeded> {
        let (Graded { forest, terms }, known) = (&mut self.graded, self.grades.len());
        let item = *self.items.entry(head).or_insert_with_key(|head| {
            self.grades.push(head.clone());
            forest.add_item()
        });
        let log_weight = if let Term::Edge(edge) = term { self.original.edge(edge).log_weight } else { 0.0 };
        forest.add_edge(item, Origin::Start, log_weight, children, &[]);
        terms.push(term);
        self.budget.work(8)?;
        self.budget.store(96 * (self.grades.len() - known) + size_of::<Term>() + Forest::edge_bytes(children.len()))
    }
}
