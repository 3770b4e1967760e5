//! Finds an isomorphism: refines, guesses a pair where nodes stay alike, and backs out of bad guesses.

use super::mapping::Mapping;
use super::{GOLD, SYSTEM, scramble};
use crate::hypergraph::{Node, Partition};

/// Only graphs so regular that guess after guess goes wrong come near this bound.
const BASE_STEPS: usize = 5_000_000;
const STEPS_BY_SIZE: usize = 1000;

/// Nodes and edges are coloured in one partition. No node's label has this number, so it keeps them apart.
const EDGE_COLOUR: u32 = u32::MAX;

struct Guess {
    place: usize,
    cells_before: usize,
    gold: usize,
    system: usize,
    /// Listed only once the first candidate has failed, or a star would cost its size squared.
    untried: Option<Vec<usize>>,
}

/// The pairs of an isomorphism that extends the mapping.
pub fn find(mapping: &Mapping) -> Option<Vec<(Node, Node)>> {
    let mut partition = coloured(mapping)?;
    let most_steps = BASE_STEPS + STEPS_BY_SIZE * mapping.sides[GOLD].size();
    let mut guesses: Vec<Guess> = Vec::new();
    let mut place = 0;
    while let Some(open) = (place..partition.orders[GOLD].len()).find(|&place| partition.cell_at(place).len() > 1) {
        let [gold, system] = partition.orders.each_ref().map(|order| order[open]);
        let mut guess = Guess { place: open, cells_before: partition.cell_count(), gold, system, untried: None };
        while !partition.refine(vec![partition.mark(GOLD, guess.gold, 0), partition.mark(SYSTEM, guess.system, 0)]) {
            while !guess.move_on(&mut partition) {
                guess = guesses.pop()?;
            }
            if partition.steps > most_steps {
                return None;
            }
        }
        place = guess.place;
        guesses.push(guess);
    }
    let pairs = partition.orders[GOLD].iter().zip(&partition.orders[SYSTEM]);
    let nodes = pairs.filter(|(gold, system)| **gold.max(system) < mapping.sides[GOLD].labels.len());
    Some(nodes.map(|(&gold, &system)| (Node::new(gold), Node::new(system))).collect())
}

impl Guess {
    /// Takes the guess back and turns to the next candidate, if there is one.
    fn move_on(&mut self, partition: &mut Partition) -> bool {
        partition.merge_down_to(self.cells_before);
        let untried = self.untried.get_or_insert_with(|| {
            let cell = &partition.orders[SYSTEM][partition.cell_at(self.place)];
            partition.steps += cell.len() / 16;
            cell.iter().copied().filter(|&candidate| candidate != self.system).collect()
        });
        untried.pop().map(|next| self.system = next).is_some()
    }
}

/// The partition by labels and pinned pairs, refined.
fn coloured(mapping: &Mapping) -> Option<Partition<'_>> {
    let counts = mapping.sides.each_ref().map(|side| (side.labels.len(), side.graph.edge_count()));
    let (nodes, edges) = Some(counts[GOLD]).filter(|&gold| gold == counts[SYSTEM])?;
    let mut partition =
        Partition::new(mapping.sides.each_ref().map(|side| (&side.graph, &side.incident)), nodes + edges);
    let mut marks = Vec::new();
    for (index, side) in mapping.sides.iter().enumerate() {
        let pin = |node: Node| if mapping.is_pinned(index, node) { side.tokens[node] } else { 0 };
        let of_nodes = side.nodes().map(|node| (side.labels[node], pin(node)));
        let colours = of_nodes.chain(side.graph.edges().map(|(&label, _)| (EDGE_COLOUR, label)));
        marks.extend(colours.enumerate().map(|(vertex, colour)| partition.mark(index, vertex, scramble(colour))));
    }
    partition.refine(marks).then_some(partition)
}
