//! An input value, indexed for matching.
//!
//! Items see only the edges at their nodes, which leaves two things unseen. An edge of rank zero is at no node. And
//! a match only checks that each node has the right edges, which holds too of a derivation that leaves out a whole
//! connected component, or that winds twice around a cycle:
//!
//! ```text
//! input:  a ⇄ b          wrongly matched:  a ─▶ b ─▶ a' ─▶ b' ─▶ a
//! ```
//!
//! So every graph gets one more node, the *hub*, which every item has on its boundary. It has the edges of rank zero,
//! and a *claim* for each component, which is covered like an edge. One node *represents* each component, and to bind
//! that node covers the claim. A derivation must cover each claim exactly once, and so has each component just once.

use super::Task;
use super::cuts::CutTest;
use super::edge_set::{EdgeSet, EdgeSets};
use super::spanning::SpanningForest;
use super::twins;
use crate::compile::plans::plan::PlanId;
use crate::compile::plans::{Bucket, BucketId, Direction};
use crate::compile::{Optimisation, Program};
use crate::grammar::InputIndex;
use crate::hypergraph::{Node, NodeClasses};
use crate::index::PackedOption;
use crate::symbol::{Symbol, composed};
use crate::value::{Incidence, Value, Word, members};

#[derive(Default)]
pub struct IndexedInput {
    /// The edges at each node, then at the hub, and what conditions have found out.
    pub index: InputIndex,
    pub hub: Node,
    /// For each tentacle, its edge's *position* at its node. Edge sets are sets of those.
    pub positions: Vec<u32>,
    all_edges: Vec<EdgeSet>,
    /// For each node that represents a component, the position of its claim at the hub.
    claims: Vec<PackedOption<u32>>,
    pub cuts: CutTest,
    /// The plans of narrowed buckets that this input's labels call for.
    active: Vec<(BucketId, PlanId)>,
    components: NodeClasses,
    spanning: SpanningForest,
}

impl IndexedInput {
    #[inline(always)]
    pub fn incidences(&self, node: Node) -> &[Incidence] {
        self.index.adjacency.incidences.get(node)
    }

    /// The first of each run of edges with one label and end. Where they are not sorted, that is each edge.
    pub fn runs(&self, node: Node) -> impl Iterator<Item = &Incidence> {
        let incidences = self.incidences(node);
        let starts = std::iter::successors(Some(0), |&at| Some(at + 1 + incidences.get(at)?.alike as usize));
        starts.map_while(|at| incidences.get(at))
    }

    #[inline(always)]
    pub fn labels(&self) -> &[Symbol] {
        &self.index.adjacency.labels
    }

    #[inline(always)]
    pub fn all_edges(&self, node: Node) -> EdgeSet {
        self.all_edges[node]
    }

    #[inline(always)]
    pub fn claim_of(&self, node: Node) -> Option<u32> {
        self.claims[node].get()
    }

    /// Conditions may take so many `steps` on this input.
    pub fn refill(&mut self, task: Task, sets: &mut EdgeSets, steps: usize) {
        let Task { value, program, grammar, .. } = task;
        self.hub = Node::from_raw(value.graph.node_count);
        self.index.refill(grammar, value, program.tuning.thresholds.max_unsorted_degree, steps);
        self.activate(program, value);
        self.cuts.clear();
        if program.tracks_edges {
            let (component_count, has_cycle) = self.choose_representatives(value);
            self.analyse(task, has_cycle);
            self.number_edges(value, component_count, sets);
        }
    }

    /// Returns the number of components, and whether the graph has a cycle.
    fn choose_representatives(&mut self, value: &Value) -> (u32, bool) {
        self.components.clear();
        self.components.grow_to(self.hub.raw());
        let mut joins = 0;
        for (_, nodes) in value.graph.edges() {
            nodes.iter().skip(1).for_each(|&node| self.components.join(nodes[0], node));
            joins += nodes.len().saturating_sub(1) as u32;
        }
        let (first_claim, mut count) = (self.incidences(self.hub).len() as u32, 0);
        self.claims.clear();
        self.claims.resize(self.hub.index(), PackedOption::NONE);
        let top_component = value.top.map(|top| self.components.find(top));
        for node in Node::below(self.hub.raw()).filter(|&node| self.components.find(node) == node) {
            // The top is the node most likely to be bound first, which leaves the hub empty.
            let representative = value.top.filter(|_| top_component == Some(node)).unwrap_or(node);
            self.claims[representative] = PackedOption::some(first_claim + count);
            count += 1;
        }
        // In a forest, each join makes one component of two.
        (count, joins + count > self.hub.raw())
    }

    /// Prepares the cut test and finds the twins, where this input gives them anything to do.
    fn analyse(&mut self, task: Task, has_cycle: bool) {
        let Task { value, program, .. } = task;
        let is_downward = matches!(program.direction, Direction::Down(_));
        let tests_cuts = has_cycle && is_downward && program.tuning.uses(Optimisation::CutTest);
        let distinctions = task.distinctions.filter(|_| is_downward);
        if distinctions.is_some() && !program.entangled.is_empty() {
            self.sort_contested_nodes(program);
        }
        let distinctions = distinctions.filter(|_| !self.index.adjacency.crowded.is_empty());
        if tests_cuts || distinctions.is_some() {
            let representatives = Node::below(self.hub.raw()).filter(|&node| self.claims[node].is_some());
            self.spanning.search(value, &self.index.adjacency.incidences, representatives);
        }
        if tests_cuts {
            self.cuts.refill(value, &self.spanning);
        }
        if let Some(distinctions) = distinctions {
            twins::mark(&mut self.index, (task.grammar, value), &self.spanning, distinctions);
        }
    }

    /// Where attachments take several edges at once, each edge doubles the items. So twins pay at a lower degree.
    fn sort_contested_nodes(&mut self, program: &Program) {
        let thresholds = &program.tuning.thresholds;
        for node in Node::below(self.hub.raw()) {
            let incidences = self.incidences(node);
            if (thresholds.max_contested_edges + 1..=thresholds.max_unsorted_degree).contains(&incidences.len())
                && incidences.iter().filter(|it| it.is_among(&program.entangled)).count()
                    > thresholds.max_contested_edges
            {
                self.index.adjacency.sort_at(node);
            }
        }
    }

    /// The edges must be in their final order.
    fn number_edges(&mut self, value: &Value, component_count: u32, sets: &mut EdgeSets) {
        let graph = &value.graph;
        self.positions.resize(graph.tentacles().len(), 0);
        self.all_edges.clear();
        for node in Node::below(self.hub.raw()) {
            let incidences = self.index.adjacency.incidences.get(node);
            for (incidence, position) in incidences.iter().zip(0..) {
                self.positions[incidence.tentacle_in(graph)] = position;
            }
            self.all_edges.push(sets.first_positions(incidences.len() as u32));
        }
        self.all_edges.push(sets.first_positions(self.incidences(self.hub).len() as u32 + component_count));
    }

    fn activate(&mut self, program: &Program, value: &Value) {
        self.active.clear();
        if !program.by_label.is_empty() {
            let mut labels = self.labels().to_vec();
            labels.sort_unstable();
            labels.dedup();
            self.active.extend(labels.iter().filter_map(|label| program.by_label.get(label)).flatten());
        }
        for (field, by_text) in &program.by_token {
            let mut texts: Vec<_> =
                (0..value.graph.edge_count()).map(|edge| composed(field.of(Word::Edge(value, edge)))).collect();
            texts.sort_unstable();
            texts.dedup();
            let texts = texts.iter().flat_map(|text| members(text, field.is_list()));
            self.active.extend(texts.filter_map(|text| by_text.get(text)).flatten());
        }
        self.active.sort_unstable();
        self.active.dedup();
    }

    #[inline]
    pub fn active_plans(&self, id: BucketId, bucket: &Bucket) -> &[(BucketId, PlanId)] {
        if !bucket.is_narrowed {
            return &[];
        }
        let later = &self.active[self.active.partition_point(|entry| entry.0 < id)..];
        &later[..later.partition_point(|entry| entry.0 == id)]
    }
}
