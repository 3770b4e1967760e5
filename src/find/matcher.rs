//! Finds the places where a pattern lies on a graph.
//!
//! A match is a subgraph monomorphism: different nodes and edges of the pattern take different ones of the graph,
//! which may have more edges between them. First each node of the pattern gets its candidates, by labels and
//! conditions. Then a backtracking search follows the pattern's steps, with a cursor for each in place of recursion.

use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::graph::{Graph, Neighbour};
use super::pattern::{Path, Pattern, PatternEdge, PatternNode, Step, Subgraph};
use crate::hypergraph::{Groups, Node};
use crate::limits::{Budget, Exceeded};
use crate::value::members;

/// What a match takes for each of its nodes, from being found to being written.
const BYTES_PER_NODE: usize = 256;

/// The graph's node and edge for each of a pattern's.
#[derive(Clone, Default)]
pub struct Embedding {
    pub nodes: SmallVec<[Node; 4]>,
    pub edges: SmallVec<[u32; 4]>,
}

impl Embedding {
    pub fn followed_by(mut self, other: &Self) -> Self {
        self.nodes.extend_from_slice(&other.nodes);
        self.edges.extend_from_slice(&other.edges);
        self
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    First,
    All,
}

pub struct Matcher<'a> {
    pub graph: Graph<'a>,
    pub budget: Budget,
}

/// A regular expression takes time in the length of its text.
fn cost_of(text: &str) -> usize {
    1 + text.len() / 16
}

impl Matcher<'_> {
    pub fn first(&mut self, pattern: &Pattern) -> Result<Option<Embedding>, Exceeded> {
        let earlier = self.budget.clone();
        let first = self.embeddings(pattern, Extent::First)?.pop();
        self.budget.release_since(&earlier);
        Ok(first)
    }

    pub fn matches_any(&mut self, patterns: &[Pattern]) -> Result<bool, Exceeded> {
        for pattern in patterns {
            if self.first(pattern)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn embeddings(&mut self, pattern: &Pattern, extent: Extent) -> Result<Vec<Embedding>, Exceeded> {
        let Some(candidates) = self.candidates(&pattern.first)? else { return Ok(Vec::new()) };
        let Some((path, second)) = &pattern.second else { return self.search(&pattern.first, &candidates, extent) };
        let Some(of_second) = self.candidates(second)? else { return Ok(Vec::new()) };
        let mut starts = self.search(&pattern.first, &candidates, Extent::All)?;
        let ends = if starts.is_empty() { Vec::new() } else { self.search(second, &of_second, Extent::All)? };
        let (root, mut ends_by_root, mut joined) = (pattern.first.root, Groups::<usize>::default(), Vec::new());
        ends_by_root.refill(self.graph.node_count(), ends.iter().map(|end| end.nodes[second.root]).zip(0..));
        starts.sort_by_key(|start| start.nodes[root]);
        for alike in starts.chunk_by(|one, other| one.nodes[root] == other.nodes[root]).filter(|_| !ends.is_empty()) {
            let reached = self.reachable(alike[0].nodes[root], *path)?;
            for end in reached.into_iter().flat_map(|node| ends_by_root.get(node)).map(|&end| &ends[end]) {
                for start in alike {
                    self.budget.store(BYTES_PER_NODE * (start.nodes.len() + end.nodes.len()))?;
                    joined.push(start.clone().followed_by(end));
                    if extent == Extent::First {
                        return Ok(joined);
                    }
                }
            }
        }
        Ok(joined)
    }

    /// For each node of the pattern, a row that says which nodes of the graph fit it. None if a row has none.
    fn candidates(&mut self, pattern: &Subgraph) -> Result<Option<Vec<bool>>, Exceeded> {
        let count = self.graph.node_count();
        if pattern.nodes.len() > count {
            return Ok(None);
        }
        self.budget.allows(pattern.nodes.len() * count)?;
        let mut table = Vec::new();
        for &wanted in &pattern.by_selectivity {
            let mut has_any = false;
            for node in self.graph.value.graph.all_nodes() {
                if self.fits(&pattern.nodes[wanted], node)? {
                    table.resize(pattern.nodes.len() * count, false);
                    (table[wanted * count + node.index()], has_any) = (true, true);
                }
            }
            if !has_any {
                return Ok(None);
            }
        }
        Ok(Some(table))
    }

    #[inline]
    fn fits(&mut self, wanted: &PatternNode, node: Node) -> Result<bool, Exceeded> {
        let label = self.graph.words.label(node);
        self.budget.work(label.map_or(1, cost_of))?;
        if wanted.label.as_ref().is_some_and(|test| !label.map_or_else(|| test.fits_no_label(), |it| test.fits(it))) {
            return Ok(false);
        }
        if wanted.variable.is_some() && self.graph.is_kept_text(node) {
            return Ok(false);
        }
        for condition in &wanted.conditions {
            let text = self.graph.field(node, &condition.field);
            self.budget.work(cost_of(&text))?;
            if members(&text, condition.field.is_list()).any(|it| condition.test.fits(it)) == condition.is_negated {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn search(&mut self, pattern: &Subgraph, candidates: &[bool], extent: Extent) -> Result<Vec<Embedding>, Exceeded> {
        let mut attempt = Attempt {
            graph: &self.graph,
            budget: &mut self.budget,
            pattern,
            candidates,
            current: Embedding {
                nodes: SmallVec::from_elem(Node::FIRST, pattern.nodes.len()),
                edges: SmallVec::from_elem(0, pattern.edges.len()),
            },
            is_taken: SmallVec::from_elem(false, self.graph.node_count()),
            found: Vec::new(),
        };
        for node in self.graph.value.graph.all_nodes() {
            if attempt.is_free_candidate(pattern.by_selectivity[0], node) && attempt.start_at(node, extent)?.is_break()
            {
                break;
            }
        }
        Ok(attempt.found)
    }

    /// By a breadth-first search. A node reaches itself.
    fn reachable(&mut self, start: Node, path: Path) -> Result<Vec<Node>, Exceeded> {
        self.budget.work(self.graph.node_count() / 64)?;
        let (mut reached, mut is_reached, mut done) = (vec![start], vec![false; self.graph.node_count()], 0);
        is_reached[start] = true;
        for _ in 0..path.max_length {
            let level = std::mem::replace(&mut done, reached.len())..reached.len();
            if level.is_empty() {
                break;
            }
            for index in level {
                let forwards = self.graph.outgoing(reached[index]);
                let backwards = if path.is_directed { &[] } else { self.graph.incoming(reached[index]) };
                self.budget.work(1 + forwards.len() + backwards.len())?;
                let neighbours = forwards.iter().chain(backwards).map(|neighbour| neighbour.1);
                reached.extend(neighbours.filter(|&node| !std::mem::replace(&mut is_reached[node], true)));
            }
        }
        Ok(reached)
    }
}

/// The backtracking search for one subgraph.
struct Attempt<'a, 'v> {
    graph: &'a Graph<'v>,
    budget: &'a mut Budget,
    pattern: &'a Subgraph,
    candidates: &'a [bool],
    /// It is valid as far as the steps have got.
    current: Embedding,
    is_taken: SmallVec<[bool; 64]>,
    found: Vec<Embedding>,
}

impl<'a> Attempt<'a, '_> {
    fn is_free_candidate(&self, wanted: usize, node: Node) -> bool {
        self.candidates[wanted * self.is_taken.len() + node.index()] && !self.is_taken[node.index()]
    }

    fn start_at(&mut self, node: Node, extent: Extent) -> Result<ControlFlow<()>, Exceeded> {
        let steps = &self.pattern.steps;
        (self.current.nodes[self.pattern.by_selectivity[0]], self.is_taken[node.index()]) = (node, true);
        // For each step that has begun, how many of its choices it has tried.
        let mut cursors: SmallVec<[usize; 8]> = SmallVec::from_elem(0, 1);
        while let Some(depth) = cursors.len().checked_sub(1) {
            if depth == steps.len() {
                self.budget.store(BYTES_PER_NODE * self.current.nodes.len())?;
                self.found.push(self.current.clone());
                if extent == Extent::First {
                    return Ok(ControlFlow::Break(()));
                }
            } else if self.advance(depth, &mut cursors[depth])? {
                cursors.push(0);
                continue;
            }
            cursors.pop();
            if let Some(bound) = depth.checked_sub(1).and_then(|earlier| steps[earlier].binds) {
                self.is_taken[self.current.nodes[bound].index()] = false;
            }
        }
        self.is_taken[node.index()] = false;
        Ok(ControlFlow::Continue(()))
    }

    /// The edges at a bound end of the step, and the pattern's node at their other end.
    fn choices(&self, step: Step) -> (&'a [Neighbour], usize) {
        let (graph, PatternEdge { source, target, .. }) = (self.graph, &self.pattern.edges[step.edge]);
        let forwards = || (graph.outgoing(self.current.nodes[*source]), *target);
        let backwards = || (graph.incoming(self.current.nodes[*target]), *source);
        match step.binds {
            Some(node) if node == *target => forwards(),
            Some(_) => backwards(),
            None => std::cmp::min_by_key(forwards(), backwards(), |choices| choices.0.len()),
        }
    }

    /// Takes the step's next choice that fits, if it has one.
    fn advance(&mut self, depth: usize, cursor: &mut usize) -> Result<bool, Exceeded> {
        let (earlier, step) = (&self.pattern.steps[..depth], self.pattern.steps[depth]);
        let (choices, far_end) = self.choices(step);
        while let Some(&(edge, node)) = choices.get(*cursor) {
            *cursor += 1;
            let label = self.graph.value.label(edge as usize);
            self.budget.work(cost_of(label))?;
            let is_open = match step.binds {
                Some(_) => self.is_free_candidate(far_end, node),
                None if self.current.nodes[far_end] != node => false,
                None => {
                    self.budget.work(depth / 8)?;
                    earlier.iter().all(|other| self.current.edges[other.edge] != edge)
                }
            };
            if is_open && self.pattern.edges[step.edge].label.fits(label) {
                (self.current.edges[step.edge], self.current.nodes[far_end]) = (edge, node);
                self.is_taken[node.index()] = true;
                return Ok(true);
            }
        }
        Ok(false)
    }
}
