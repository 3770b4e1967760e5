//! An input value, indexed for matching.

use super::Task;
use super::edge_set::{EdgeSet, EdgeSets};
use super::spanning::Spanning;
use crate::compile::plan::PlanId;
use crate::compile::{Bucket, BucketId, Direction, Program};
use crate::grammar::{InputIndex, Scene};
use crate::hypergraph::{NONE, Node, NodeClasses};
use crate::symbol::composed;
use crate::value::{Incidence, Value, Word, members};

/// At a node with more edges, to sum their flows for each goal would take quadratic time.
const MAX_SUMMED_DEGREE: usize = 200;

/// Matching only sees that each node has the right edges, which a graph that winds twice around
/// the input has too. So one node of each component is an *anchor*: to bind it takes a token from
/// the hub, and a derivation must take each token exactly once.
#[derive(Default)]
pub struct Input {
    /// The edges at each node, then at the hub, and what conditions have found out.
    pub index: InputIndex,
    /// For each tentacle, its edge's position at its node.
    pub positions: Vec<u32>,
    pub all_edges: Vec<EdgeSet>,
    /// For each node, the position of its token at the hub, or `NONE`.
    pub anchors: Vec<u32>,
    pub hub: Node,
    /// See [`Spanning::circulate`]. Empty where there is no cycle, or no use for it.
    flows: Vec<u32>,
    /// The plans of narrowed buckets that this input's labels call for.
    active: Vec<(BucketId, PlanId)>,
    components: NodeClasses,
    spanning: Spanning,
}

impl Input {
    #[inline]
    pub fn incidences(&self, node: Node) -> &[Incidence] {
        self.index.adjacency.incidences.get(node)
    }

    #[inline]
    pub fn labels(&self) -> &[crate::symbol::Symbol] {
        &self.index.adjacency.labels
    }

    /// Conditions may take so many `steps` on this input.
    pub fn refill(&mut self, task: Task, sets: &mut EdgeSets, steps: usize) {
        let Task { value, program, grammar, .. } = task;
        self.hub = value.graph.node_count;
        self.index.refill(grammar, value, steps);
        self.activate(program, value);
        self.flows.clear();
        if program.tracks_edges {
            self.index_coverage(task, sets);
        }
    }

    fn index_coverage(&mut self, task: Task, sets: &mut EdgeSets) {
        let graph = &task.value.graph;
        let (tokens, has_cycle) = self.place_anchors(task.value);
        let is_crowded = !self.index.adjacency.crowded.is_empty();
        let needs_flows = has_cycle && matches!(task.program.direction, Direction::Down(_));
        if is_crowded || needs_flows {
            self.spanning.search(task.value, &self.index.adjacency.incidences, &self.anchors);
        }
        if needs_flows {
            self.spanning.circulate(task.value, &mut self.flows);
        }
        if is_crowded {
            self.find_twins(task);
        }
        self.positions.clear();
        self.positions.resize(graph.tentacles().len(), NONE);
        self.all_edges.clear();
        for node in 0..self.hub {
            let incidences = self.index.adjacency.incidences.get(node);
            for (incidence, position) in incidences.iter().zip(0..) {
                self.positions[graph.tentacle_range(incidence.edge as usize).start + incidence.end.tentacle()] =
                    position;
            }
            self.all_edges.push(sets.first_positions(incidences.len() as u32));
        }
        self.all_edges.push(sets.first_positions(self.incidences(self.hub).len() as u32 + tokens));
    }

    /// Returns how many there are, and whether the graph has a cycle.
    fn place_anchors(&mut self, value: &Value) -> (u32, bool) {
        self.components.clear();
        self.components.grow_to(self.hub);
        let mut joins = 0;
        for (_, nodes) in value.graph.edges() {
            nodes.iter().skip(1).for_each(|&node| self.components.join(nodes[0], node));
            joins += nodes.len().saturating_sub(1) as u32;
        }
        let (first_token, mut count) = (self.incidences(self.hub).len() as u32, 0);
        self.anchors.clear();
        self.anchors.resize(self.hub as usize, NONE);
        let top_component = value.top.map(|top| self.components.find(top));
        for node in (0..self.hub).filter(|&node| self.components.find(node) == node) {
            // The top is the node most likely to be bound first, which leaves the hub empty.
            let anchor = value.top.filter(|_| top_component == Some(node)).unwrap_or(node);
            self.anchors[anchor as usize] = first_token + count;
            count += 1;
        }
        (count, joins + count > self.hub)
    }

    /// Sorts like edges at a crowded node further, by the trees that hang from them.
    fn find_twins(&mut self, task: Task) {
        let Task { grammar, value, program, .. } = task;
        let Some(predicates) = program.distinctions().filter(|_| task.wants_one) else { return };
        let scene = Scene { grammar, value, index: &self.index };
        let twins = self.spanning.twins(value, |edge, key| {
            key.push(self.labels()[edge].raw());
            let at_nodes = value.graph.nodes(edge).iter().map(|&node| scene.at_node(node));
            for word in at_nodes.filter(|it| matches!(it.word, Word::Missing)).chain([scene.at_edge(edge)]) {
                key.extend(predicates.iter().map(|predicate| u32::from(predicate.holds(scene, &[word]))));
            }
        });
        let adjacency = &mut self.index.adjacency;
        for &node in &adjacency.crowded {
            let twin = |incidence: &Incidence| {
                Some(twins[incidence.edge as usize])
                    .filter(|twin| twin.0 == node)
                    .map(|twin| twin.1)
                    .ok_or(incidence.edge)
            };
            for alike in adjacency.incidences.get_mut(node).chunk_by_mut(|one, _| one.alike > 0) {
                alike.sort_by_key(twin);
                alike.iter_mut().rev().zip(0..).for_each(|(incidence, later)| incidence.alike = later);
                for run in alike.chunk_by_mut(|one, other| twin(one) == twin(other)) {
                    run.iter_mut().rev().zip(0..).for_each(|(incidence, later)| incidence.twins = later);
                }
            }
        }
    }

    /// False only if no part of the input has these edges at its boundary.
    #[inline]
    pub fn may_bound(&self, value: &Value, sets: &EdgeSets, boundary: &[u32]) -> bool {
        if self.flows.is_empty() {
            return true;
        }
        let mut sum = 0;
        for words in boundary.chunks_exact(2).filter(|words| words[0] != self.hub) {
            let (set, incidences) = (EdgeSet(words[1]), self.incidences(words[0]));
            let flow = |position: usize| {
                let Incidence { edge, end, .. } = incidences[position];
                self.flows[value.graph.tentacle_range(edge as usize).start + end.tentacle()]
            };
            sum ^= match set.few_positions() {
                Some(positions) => positions.fold(0, |sum, position| sum ^ flow(position)),
                None if incidences.len() > MAX_SUMMED_DEGREE => return true,
                None => {
                    let positions = std::iter::successors(sets.first_from(set, 0), |&at| sets.first_from(set, at + 1));
                    positions.fold(0, |sum, position| sum ^ flow(position as usize))
                }
            };
        }
        sum == 0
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
