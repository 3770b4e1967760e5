//! Counts the automorphisms of a hypergraph: the ways to lay it on itself.
//!
//! A star with 1,000 like rays has 1000! of them, so they cannot be listed. But by the orbit-stabiliser theorem their
//! number is a product: the places that a first vertex can go to, times those of a second while the first stays, and
//! so on. For three like rays that is 3 · 2 · 1.
//!
//! This is the search of nauty and saucy. It fixes one vertex after another until colour refinement tells all apart,
//! and then takes them back, last first. For each, it looks for an automorphism that moves it to each vertex of its
//! colour, unless those found so far do that already. One is usually enough, and it moves few vertices.

use crate::hypergraph::{Hypergraph, Node, Partition, scramble};
use crate::limits::{Budget, Exceeded};

/// Factors whose product is the number of automorphisms that keep each edge's colour and the `fixed` nodes.
pub fn orbit_sizes(graph: &Hypergraph<u32>, fixed: &[Node], budget: &mut Budget) -> Result<Vec<u32>, Exceeded> {
    let (incident, node_count) = (graph.incident(), graph.node_count as usize);
    let count = node_count + graph.edge_count();
    let mut search = Search { partition: Partition::new([(graph, &incident); 2], count), budget };
    let mut colours: Vec<u64> = (0..node_count).map(|_| 0).chain(graph.edges().map(|edge| scramble(edge.0))).collect();
    fixed.iter().enumerate().for_each(|(position, &node)| colours[node] = scramble((position, node, true)));
    let partition = &mut search.partition;
    let marks = (0..2).flat_map(|side| colours.iter().enumerate().map(move |(vertex, &colour)| (side, vertex, colour)));
    partition.refine(marks.map(|(side, vertex, colour)| partition.mark(side, vertex, colour)).collect());

    let (mut levels, mut place) = (Vec::new(), 0);
    while let Some(open) = (place..count).find(|&place| search.partition.cell_at(place).len() > 1) {
        let vertex = search.partition.orders[0][open];
        levels.push((search.partition.cell_count(), open, vertex));
        let is_even = search.pair([vertex; 2])?;
        debug_assert!(is_even, "a graph is like itself");
        place = open;
    }
    let mut orbits = Orbits::new(if levels.is_empty() { 0 } else { count });
    let orbit_size = |(cell_count, place, vertex)| {
        search.partition.merge_down_to(cell_count);
        search.complete_orbit(vertex, place, &mut orbits)
    };
    levels.into_iter().rev().map(orbit_size).collect()
}

/// The partition has the graph on both of its sides, and pairs each vertex with its image.
struct Search<'a> {
    partition: Partition<'a>,
    budget: &'a mut Budget,
}

/// A vertex of one side, for which those of the other side of its cell are tried as partners.
struct Guess {
    cells_before: usize,
    cursor: usize,
    side: usize,
    vertex: usize,
    first: usize,
    /// Listed only once the first has failed, or a star would cost its size squared.
    untried: Option<Vec<usize>>,
}

impl Search<'_> {
    /// False if refinement shows that no automorphism maps the one to the other.
    fn pair(&mut self, vertices: [usize; 2]) -> Result<bool, Exceeded> {
        let partition = &mut self.partition;
        let is_even = partition.refine(vec![partition.mark(0, vertices[0], 0), partition.mark(1, vertices[1], 0)]);
        self.budget.work(4 * std::mem::take(&mut partition.steps)).map(|()| is_even)
    }

    /// Joins the vertex with all of its cell, which is at `place`, that it can be moved to. Gives their number.
    fn complete_orbit(&mut self, vertex: usize, place: usize, orbits: &mut Orbits) -> Result<u32, Exceeded> {
        let cell = self.partition.cell_at(place);
        let mut refused: Vec<usize> = Vec::new();
        // A few candidates mostly settle it, and then the cell need not be listed.
        for most in [2, cell.len()] {
            if orbits.size(vertex) == cell.len() {
                break;
            }
            self.budget.work(most / 8)?;
            let candidates = self.partition.orders[0][cell.start..][..most].to_vec();
            for candidate in candidates {
                let is_known = refused.iter().chain([&vertex]).any(|&known| orbits.are_joined(known, candidate));
                if !is_known && !self.find_automorphism([vertex, candidate], orbits)? {
                    refused.push(candidate);
                }
            }
        }
        Ok(orbits.size(vertex) as u32)
    }

    /// Joins each vertex with its image under an automorphism that maps the one to the other, if there is one.
    fn find_automorphism(&mut self, vertices: [usize; 2], orbits: &mut Orbits) -> Result<bool, Exceeded> {
        let base = self.partition.cell_count();
        let (mut guesses, mut cursor) = (Vec::<Guess>::new(), base);
        let mut is_even = self.pair(vertices)?;
        loop {
            let partner = if is_even {
                let Some(guess) = self.next_guess(&mut cursor)? else { break };
                guesses.push(guess);
                guesses.last().map(|guess| guess.first)
            } else {
                self.back_out(&mut guesses)
            };
            let (Some(partner), Some(guess)) = (partner, guesses.last()) else { break };
            cursor = guess.cursor;
            is_even = self.pair(if guess.side == 0 { [guess.vertex, partner] } else { [partner, guess.vertex] })?;
        }
        for cell in (base..self.partition.cell_count()).filter(|_| is_even) {
            for &vertex in (0..2).flat_map(|side| self.partition.members(side, cell)) {
                if let [image] = *self.partition.members(1, self.partition.cell_of(0, vertex)) {
                    orbits.join(vertex, image);
                }
            }
        }
        self.partition.merge_down_to(base);
        Ok(is_even)
    }

    /// A vertex that must move, but has no partner yet. Without one the automorphism is complete, since all that are
    /// in one cell on both sides can stay where they are. The cells before the cursor have none.
    fn next_guess(&mut self, cursor: &mut usize) -> Result<Option<Guess>, Exceeded> {
        let partition = &self.partition;
        while *cursor < partition.cell_count() {
            for &vertex in (0..2).flat_map(|side| partition.members(side, *cursor)) {
                self.budget.work(1)?;
                let cells = [0, 1].map(|side| partition.cell_of(side, vertex));
                let is_open = |&side: &usize| cells[0] != cells[1] && partition.members(side, cells[side]).len() > 1;
                let Some(side) = (0..2).find(is_open) else { continue };
                // Where one has been sent to another, sending that one back makes a swap, which moves the fewest.
                let sender = partition.members(side, cells[1 - side])[0];
                let can_swap = partition.cell_of(1 - side, sender) == cells[side];
                let first = if can_swap { sender } else { partition.members(1 - side, cells[side])[0] };
                let cells_before = partition.cell_count();
                return Ok(Some(Guess { cells_before, cursor: *cursor, side, vertex, first, untried: None }));
            }
            *cursor += 1;
        }
        Ok(None)
    }

    /// Takes guesses back until one has another partner to try, and gives that.
    fn back_out(&mut self, guesses: &mut Vec<Guess>) -> Option<usize> {
        loop {
            let Guess { cells_before, side, vertex, first, untried, .. } = guesses.last_mut()?;
            self.partition.merge_down_to(*cells_before);
            let others = self.partition.members(1 - *side, self.partition.cell_of(*side, *vertex));
            match untried.get_or_insert_with(|| others.iter().copied().filter(|other| other != first).collect()).pop() {
                Some(partner) => return Some(partner),
                None => guesses.pop(),
            };
        }
    }
}

/// Disjoint sets of vertices, with their sizes.
struct Orbits {
    parents: Vec<usize>,
    sizes: Vec<usize>,
}

impl Orbits {
    fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), sizes: vec![1; count] }
    }

    /// The smaller set is always joined to the larger, so the way up is short.
    fn root(&self, mut vertex: usize) -> usize {
        while self.parents[vertex] != vertex {
            vertex = self.parents[vertex];
        }
        vertex
    }

    fn size(&self, vertex: usize) -> usize {
        self.sizes[self.root(vertex)]
    }

    fn are_joined(&self, one: usize, other: usize) -> bool {
        self.root(one) == self.root(other)
    }

    fn join(&mut self, one: usize, other: usize) {
        let mut roots = [self.root(one), self.root(other)];
        roots.sort_by_key(|&root| self.sizes[root]);
        if roots[0] != roots[1] {
            self.parents[roots[0]] = roots[1];
            self.sizes[roots[1]] += self.sizes[roots[0]];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(graph: &Hypergraph<u32>, fixed: &[Node]) -> usize {
        orbit_sizes(graph, fixed, &mut Budget::unlimited()).unwrap().into_iter().map(|size| size as usize).product()
    }

    fn permutations(count: u32) -> Vec<Vec<Node>> {
        let extend = |shorter: Vec<Vec<Node>>, new: Node| {
            let insertions = |old: Vec<Node>| (0..=old.len()).map(move |at| [&old[..at], &[new], &old[at..]].concat());
            shorter.into_iter().flat_map(insertions).collect()
        };
        Node::below(count).fold(vec![Vec::new()], extend)
    }

    #[test]
    fn the_number_is_that_of_the_permutations_that_fit() {
        let (mut random, mut symmetric) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..600 {
            let mut graph = Hypergraph::with_nodes(random.u32(1..7));
            // Each edge comes with its images under one permutation, which makes symmetries common.
            let all = permutations(graph.node_count);
            let turn = &all[random.usize(..all.len())];
            for _ in 0..random.usize(..4) {
                let colour = random.u32(..2);
                let mut nodes: Vec<Node> =
                    (0..random.usize(1..4)).map(|_| Node::from_raw(random.u32(..graph.node_count))).collect();
                for _ in 0..6 {
                    nodes.iter_mut().for_each(|node| *node = turn[*node]);
                    graph.add_edge(colour, nodes.iter().copied());
                }
            }
            graph.drop_repeated_edges(|&colour| Some(colour));
            let fixed: Vec<Node> = random.bool().then_some(Node::FIRST).into_iter().collect();
            let fits = |image: &&Vec<Node>| {
                let has_image = |(colour, nodes): (&u32, &[Node])| {
                    let moved: Vec<Node> = nodes.iter().map(|&node| image[node]).collect();
                    graph.edges().any(|edge| edge == (colour, &moved[..]))
                };
                fixed.iter().all(|&node| image[node] == node) && graph.edges().all(has_image)
            };
            let expected = all.iter().filter(fits).count();
            assert_eq!(order(&graph, &fixed), expected, "{graph:?}, fixing {fixed:?}");
            symmetric += usize::from(expected > 1);
        }
        assert!(symmetric > 200);
    }

    /// Colour refinement cannot tell a node of a triangle from one of a hexagon.
    #[test]
    fn nodes_that_only_look_alike_are_told_apart() {
        let mut graph = Hypergraph::with_nodes(12);
        for (first, length) in [(0, 3), (3, 6), (9, 3)] {
            (0..length).for_each(|step| graph.add_edge(0, [first + step, first + (step + 1) % length].map(Node::new)));
        }
        assert_eq!(order(&graph, &[]), 3 * 6 * 3 * 2);
    }
}
