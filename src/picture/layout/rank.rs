//! Gives each vertex its depth below the top.

use crate::hypergraph::{Groups, Node};
use crate::picture::diagram::Diagram;

/// Linked vertices differ in rank, and each but a root is linked to one of the rank above.
pub struct Ranking {
    pub ranks: Vec<usize>,
    /// The number of each vertex's connected part.
    pub parts: Vec<u32>,
    /// The first vertex of each connected part.
    pub roots: Vec<Node>,
    /// Whether the vertex has been given its part.
    is_claimed: Vec<bool>,
}

impl Ranking {
    /// As in PENMAN, arrows point down wherever a path of them comes from the top. What only points
    /// into that hangs below it, which keeps a graph that is nearly a tree free of crossings.
    pub fn of(diagram: &Diagram) -> Self {
        let count = diagram.vertices.len();
        let (mut targets, mut sources) = (Groups::default(), Groups::default());
        targets.refill(count, diagram.links.iter().map(|link| (link.source, link.target)));
        sources.refill(count, diagram.links.iter().map(|link| (link.target, link.source)));
        let mut ranking =
            Self { ranks: vec![0; count], parts: vec![0; count], roots: Vec::new(), is_claimed: vec![false; count] };
        let mut is_ranked = vec![false; count];
        let parentless = Node::below(count as u32).filter(|&vertex| sources.get(vertex).is_empty());
        for root in diagram.top.into_iter().chain(parentless).chain(Node::below(count as u32)) {
            let mut order = ranking.claim_from(root, &targets);
            let mut next = 0;
            while let Some(&vertex) = order.get(next) {
                next += 1;
                let neighbours = targets.get(vertex).iter().chain(sources.get(vertex)).copied();
                let rank = neighbours.filter(|&other| is_ranked[other]).map(|other| ranking.ranks[other] + 1).max();
                ranking.ranks[vertex] = rank.unwrap_or(0);
                is_ranked[vertex] = true;
                for &source in sources.get(vertex) {
                    order.extend(ranking.claim_from(source, &targets));
                }
            }
            ranking.roots.extend(order.first());
        }
        ranking
    }

    /// Adds all that arrows lead to from `start` to the current part, and lists it in reverse postorder.
    fn claim_from(&mut self, start: Node, targets: &Groups<Node>) -> Vec<Node> {
        let (mut finished, mut open, mut next) = (Vec::new(), Vec::new(), Some(start));
        loop {
            if let Some(vertex) = next.filter(|&vertex| !self.is_claimed[vertex]) {
                self.is_claimed[vertex] = true;
                self.parts[vertex] = self.roots.len() as u32;
                open.push((vertex, targets.get(vertex).iter()));
            }
            let Some((vertex, remaining)) = open.last_mut() else { break };
            next = remaining.next().copied();
            if next.is_none() {
                finished.push(*vertex);
                open.pop();
            }
        }
        finished.reverse();
        finished
    }
}
