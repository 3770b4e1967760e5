//! Improves a mapping by hill climbing, with restarts from a fixed seed and a bound on the work.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::mapping::Mapping;
use super::side::Side;
use super::{GOLD, SYSTEM};
use crate::hypergraph::Node;

const RESTARTS: usize = 40;
const MOST_CANDIDATES: usize = 16;
const BASE_STEPS: usize = 200_000;
const STEPS_BY_SIZE: usize = 100;

/// Gold nodes with their new partners.
type Move = SmallVec<[(Node, Node); 4]>;

/// What a node or an edge of the system must have to be worth a try.
#[derive(PartialEq, Eq, Hash)]
enum Want {
    Node { label: u32 },
    Edge { label: u32 },
    EdgeAt { label: u32, tentacle: usize, node: Node },
}

struct Climber<'a> {
    mapping: &'a mut Mapping,
    random: fastrand::Rng,
    steps_left: usize,
}

pub fn improve(mapping: &mut Mapping) {
    let size = mapping.sides[GOLD].size() + mapping.sides[SYSTEM].size();
    let unavoidable = unavoidable_losses(&mapping.sides);
    let [gold, system] = [GOLD, SYSTEM]
        .map(|side| mapping.sides[side].nodes().filter(|&node| !mapping.is_pinned(side, node)).collect::<Vec<_>>());
    let mut best = (usize::MAX, mapping.partners.clone());
    let steps_left = BASE_STEPS + STEPS_BY_SIZE * size;
    let mut climber = Climber { mapping, random: fastrand::Rng::with_seed(0), steps_left };
    // Few free nodes have few arrangements.
    for round in 0..=RESTARTS.min(2 * gold.len() * system.len()) {
        while climber.spend(size) && climber.pass() {}
        let losses = climber.mapping.unmatched_nodes(GOLD).count() + climber.mapping.unmatched_edges(GOLD).count();
        if losses < best.0 {
            best = (losses, climber.mapping.partners.clone());
        }
        if best.0 == unavoidable || climber.steps_left == 0 {
            break;
        }
        climber.mapping.partners.clone_from(&best.1);
        climber.shake(&gold, &system, 2 + round);
    }
    mapping.partners = best.1;
}

/// The gold nodes and edges for which the system has too few of their label.
fn unavoidable_losses(sides: &[Side; 2]) -> usize {
    let mut surplus: FxHashMap<Want, isize> = FxHashMap::default();
    for (side, sign) in sides.iter().zip([1, -1]) {
        let nodes = side.labels.iter().map(|&label| Want::Node { label });
        let edges = side.graph.edges().map(|(&label, _)| Want::Edge { label });
        nodes.chain(edges).for_each(|want| *surplus.entry(want).or_default() += sign);
    }
    surplus.into_values().map(|surplus| surplus.max(0) as usize).sum()
}

impl Climber<'_> {
    fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    fn shake(&mut self, gold: &[Node], system: &[Node], times: usize) {
        for _ in 0..times {
            if let (Some(&gold), Some(&system)) = (self.random.choice(gold), self.random.choice(system))
                && self.mapping.may_join(gold, system)
            {
                self.mapping.assign(gold, Some(system));
            }
        }
    }

    /// Tries to match each lost node and edge, and says whether anything was gained.
    fn pass(&mut self) -> bool {
        let offers = self.offers();
        let mut has_gained = false;
        for node in self.mapping.sides[GOLD].nodes() {
            if !self.mapping.node_matches(GOLD, node) && !self.mapping.is_pinned(GOLD, node) {
                let want = Want::Node { label: self.mapping.sides[GOLD].labels[node] };
                has_gained |=
                    self.try_some(offers.get(&want), |_, offer| [(node, Node::new(offer))].into_iter().collect());
            }
        }
        for edge in 0..self.mapping.sides[GOLD].graph.edge_count() {
            if self.mapping.edge_matches(GOLD, edge) {
                continue;
            }
            let graph = &self.mapping.sides[GOLD].graph;
            let label = *graph.label(edge);
            let partners = graph.nodes(edge).iter().map(|&node| self.mapping.partner(GOLD, node));
            let nearby =
                partners.enumerate().filter_map(|(tentacle, node)| Some(Want::EdgeAt { label, tentacle, node: node? }));
            let wants: Vec<Want> = nearby.chain([Want::Edge { label }]).collect();
            let onto = |mapping: &Mapping, offer: usize| {
                let (gold, system) = (mapping.sides[GOLD].graph.nodes(edge), mapping.sides[SYSTEM].graph.nodes(offer));
                let pairs = gold.iter().copied().zip(system.iter().copied());
                pairs.filter(|&(gold, system)| mapping.partner(GOLD, gold) != Some(system)).collect()
            };
            has_gained |= wants.iter().any(|want| self.try_some(offers.get(want), onto));
        }
        has_gained
    }

    /// The system's nodes and edges that a move could use, by what they have.
    fn offers(&self) -> FxHashMap<Want, Vec<usize>> {
        let system = &self.mapping.sides[SYSTEM];
        let mut offers: FxHashMap<Want, Vec<usize>> = FxHashMap::default();
        for node in system.nodes().filter(|&node| !self.mapping.is_pinned(SYSTEM, node)) {
            offers.entry(Want::Node { label: system.labels[node] }).or_default().push(node.index());
        }
        for (edge, (&label, nodes)) in system.graph.edges().enumerate() {
            if nodes.iter().any(|&node| !self.mapping.is_pinned(SYSTEM, node)) {
                let nearby = nodes.iter().enumerate().map(|(tentacle, &node)| Want::EdgeAt { label, tentacle, node });
                nearby.chain([Want::Edge { label }]).for_each(|want| offers.entry(want).or_default().push(edge));
            }
        }
        offers
    }

    fn try_some(&mut self, offers: Option<&Vec<usize>>, to_move: impl Fn(&Mapping, usize) -> Move) -> bool {
        let Some(offers) = offers.filter(|_| self.steps_left > 0) else { return false };
        let (before, after) = offers.split_at(self.random.u32(..offers.len() as u32) as usize);
        after.iter().chain(before).take(MOST_CANDIDATES).any(|&offer| self.try_move(&to_move(self.mapping, offer)))
    }

    /// Makes the move if it gains. A gold node that loses its partner to another gets that one's.
    fn try_move(&mut self, pairs: &Move) -> bool {
        if !self.spend(pairs.len()) || !pairs.iter().all(|&(gold, system)| self.mapping.may_join(gold, system)) {
            return false;
        }
        let touched = pairs.iter().flat_map(|&(gold, system)| [Some(gold), self.mapping.partner(SYSTEM, system)]);
        let mut former: SmallVec<[(Node, Option<Node>); 4]> =
            touched.flatten().map(|node| (node, self.mapping.partner(GOLD, node))).collect();
        former.sort_unstable();
        former.dedup();
        let incident = &self.mapping.sides[GOLD].incident;
        let mut edges: SmallVec<[u32; 16]> =
            former.iter().flat_map(|&(node, _)| incident.get(node)).map(|&(edge, _)| edge).collect();
        edges.sort_unstable();
        edges.dedup();
        self.spend(edges.len());
        let matches = |mapping: &Mapping| {
            former.iter().filter(|&&(node, _)| mapping.node_matches(GOLD, node)).count()
                + edges.iter().filter(|&&edge| mapping.edge_matches(GOLD, edge as usize)).count()
        };
        let before = matches(self.mapping);
        for &(gold, system) in pairs {
            let (rival, vacated) = (self.mapping.partner(SYSTEM, system), self.mapping.partner(GOLD, gold));
            self.mapping.assign(gold, Some(system));
            if let (Some(rival), Some(vacated)) = (rival, vacated) {
                self.mapping.join_if_free(rival, vacated);
            }
        }
        let gains = matches(self.mapping) > before;
        if !gains {
            former.iter().for_each(|&(gold, system)| self.mapping.assign(gold, system));
        }
        gains
    }
}
