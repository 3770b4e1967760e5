//! An input value, indexed for matching.

use super::Task;
use super::edge_set::{EdgeSet, EdgeSets};
use super::spanning::Spanning;
use crate::compile::plan::PlanId;
use crate::compile::{BucketId, Direction, End, Program};
use crate::hypergraph::{Groups, NONE, Node, NodeClasses};
use crate::limits::Exceeded;
use crate::symbol::Symbol;
use crate::value::Value;

/// At a node with more edges than this, they are sorted, so that matching can leap over them.
/// Tests sort nearly all, so that small random inputs try this too.
const MAX_UNSORTED: usize = if cfg!(test) { 2 } else { 24 };

/// An edge as seen from one of its nodes.
#[derive(Clone, Copy)]
pub struct Incidence {
    pub edge: u32,
    pub end: End,
    pub label: Symbol,
    /// How many of the next ones have the same end and label.
    pub alike: u32,
    /// How many of the next ones the grammar cannot tell from this, however deep it looks.
    pub twins: u32,
}

impl Default for Incidence {
    fn default() -> Self {
        Self { edge: NONE, end: End::default(), label: Symbol::UNKNOWN, alike: 0, twins: 0 }
    }
}

/// Matching only sees that each node has the right edges, which a graph that winds twice around
/// the input has too. So one node of each component is an *anchor*: to bind it takes a token from
/// the hub, and a derivation must take each token exactly once.
#[derive(Default)]
pub struct Input {
    pub labels: Vec<Symbol>,
    /// The edges at each node, then at the hub.
    pub incidences: Groups<Incidence>,
    /// For each tentacle, its edge's position at its node.
    pub positions: Vec<u32>,
    pub all_edges: Vec<EdgeSet>,
    /// For each node, the position of its token at the hub, or `NONE`.
    pub anchors: Vec<u32>,
    pub words: Vec<u32>,
    pub hub: Node,
    /// See [`Spanning::circulate`]. Empty where there is no cycle, or no use for it.
    flows: Vec<u32>,
    /// The plans of narrowed buckets that this input's labels call for.
    active: Vec<(BucketId, PlanId)>,
    components: NodeClasses,
    spanning: Spanning,
}

impl Input {
    pub fn index(&mut self, task: Task, sets: &mut EdgeSets) {
        let Task { value, program, grammar, .. } = task;
        let graph = &value.graph;
        self.hub = graph.node_count;
        self.labels.clear();
        self.labels.extend(graph.edges().map(|(label, _)| grammar.symbols.classify(value.str(label.text))));
        let hub = [self.hub];
        let incidences = graph.edges().zip(&self.labels).zip(0..).flat_map(|(((_, nodes), &label), edge)| {
            let rank = nodes.len();
            let nodes = if rank == 0 { &hub[..] } else { nodes };
            let incidence =
                move |tentacle| Incidence { edge, end: End::new(rank, tentacle), label, alike: 0, twins: 0 };
            nodes.iter().enumerate().map(move |(tentacle, &node)| (node, incidence(tentacle)))
        });
        self.incidences.refill(self.hub as usize + 1, incidences);
        value.words_by_node(&mut self.words);
        self.activate(program);
        self.flows.clear();
        if program.tracks_edges {
            self.index_coverage(task, sets);
        }
    }

    fn index_coverage(&mut self, task: Task, sets: &mut EdgeSets) {
        let graph = &task.value.graph;
        let (tokens, has_cycle) = self.place_anchors(task.value);
        let is_crowded = (0..self.hub).any(|node| self.incidences.get(node).len() > MAX_UNSORTED);
        let needs_flows = has_cycle && matches!(task.program.direction, Direction::Down(_));
        if is_crowded || needs_flows {
            self.spanning.search(task.value, &self.incidences, &self.anchors);
        }
        if needs_flows {
            self.spanning.circulate(task.value, &mut self.flows);
        }
        if is_crowded {
            self.sort_crowded_nodes(task);
        }
        self.positions.clear();
        self.positions.resize(graph.tentacles().len(), NONE);
        self.all_edges.clear();
        for node in 0..self.hub {
            let incidences = self.incidences.get(node);
            for (incidence, position) in incidences.iter().zip(0..) {
                self.positions[graph.tentacle_range(incidence.edge as usize).start + incidence.end.tentacle()] =
                    position;
            }
            self.all_edges.push(sets.first_positions(incidences.len() as u32));
        }
        self.all_edges.push(sets.first_positions(self.incidences.get(self.hub).len() as u32 + tokens));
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
        let (first_token, mut count) = (self.incidences.get(self.hub).len() as u32, 0);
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

    fn sort_crowded_nodes(&mut self, task: Task) {
        let Task { value, program, .. } = task;
        let conditions = program.distinctions().filter(|_| task.wants_one);
        let twins = conditions.map(|conditions| {
            self.spanning.twins(value, |edge, key| {
                key.push(self.labels[edge].raw());
                key.extend(conditions.iter().map(|condition| u32::from(condition.holds(value, Some(edge)))));
            })
        });
        for node in 0..self.hub {
            let incidences = self.incidences.get_mut(node);
            if incidences.len() <= MAX_UNSORTED {
                continue;
            }
            let twin = |incidence: &Incidence| {
                let hanging = twins.as_ref().map(|twins| twins[incidence.edge as usize]).filter(|twin| twin.0 == node);
                hanging.map(|twin| twin.1).ok_or(incidence.edge)
            };
            incidences.sort_by_key(|incidence| (incidence.end, incidence.label, twin(incidence)));
            for position in (0..incidences.len() - 1).rev() {
                let (this, next) = (incidences[position], incidences[position + 1]);
                if (this.end, this.label) == (next.end, next.label) {
                    incidences[position].alike = next.alike + 1;
                    incidences[position].twins = if twin(&this) == twin(&next) { next.twins + 1 } else { 0 };
                }
            }
        }
    }

    /// False only if no part of the input has these edges at its boundary.
    #[inline]
    pub fn may_bound(&self, value: &Value, boundary: &[u32]) -> bool {
        if self.flows.is_empty() {
            return true;
        }
        let mut sum = 0;
        for words in boundary.chunks_exact(2).filter(|words| words[0] != self.hub) {
            let Some(positions) = EdgeSet(words[1]).few_positions() else { return true };
            let incidences = self.incidences.get(words[0]);
            for Incidence { edge, end, .. } in positions.map(|position| incidences[position]) {
                sum ^= self.flows[value.graph.tentacle_range(edge as usize).start + end.tentacle()];
            }
        }
        sum == 0
    }

    fn activate(&mut self, program: &Program) {
        self.active.clear();
        if program.by_label.is_empty() {
            return;
        }
        let mut labels = self.labels.clone();
        labels.sort_unstable();
        labels.dedup();
        self.active.extend(labels.iter().filter_map(|label| program.by_label.get(label)).flatten());
        self.active.sort_unstable();
        self.active.dedup();
    }

    #[inline]
    pub fn each_plan(
        &self,
        program: &Program,
        id: BucketId,
        mut run: impl FnMut(PlanId) -> Result<(), Exceeded>,
    ) -> Result<(), Exceeded> {
        let bucket = &program.buckets[id];
        let (mut plans, mut active) = (bucket.plans.iter(), [].iter());
        if bucket.is_narrowed {
            let first = self.active.partition_point(|entry| entry.0 < id);
            active = self.active[first..first + self.active[first..].partition_point(|entry| entry.0 == id)].iter();
        }
        while let Some(&plan) = plans.next().or_else(|| active.next().map(|entry| &entry.1)) {
            run(plan)?;
        }
        Ok(())
    }
}
