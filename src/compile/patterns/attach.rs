//! Rewrites patterns so that attachments are found in one order only.
//!
//! An *attachment* has a child of its own state on its own external nodes, its *hole*. Two attachments can swap
//! places with no change in the input value or the weight. So a word with n dependents has n! derivations, and a
//! chart that follows the rules has an item for each of the 2^n sets of dependents taken so far.
//!
//! ```text
//! Phrase(h) -> nsubj(h, d), Phrase(h), Phrase(d)      subject, an attachment
//! Phrase(h) -> Head(h)                                phrase
//! Head(h)   -> amod(h, d), Head(h), Phrase(d)         modifier, an attachment
//! Head(h)   -> word(h)                                word
//! ```
//!
//! The rewriting takes each attachment out of its state. What is left of the state is its *core*, and its
//! attachments are its *layer*. The layer is handed down along the calls that keep its nodes, and at the end of
//! that chain one *filler* covers whatever edges the cores left. `Head{P,H}` is the core of `Head`, followed
//! by the layers of `Phrase` and `Head`:
//!
//! ```text
//! Phrase{P}(h)   -> Head{P,H}(h)                           phrase, with a site for H at its child
//! Head{P,H}(h)   -> word(h), Filler{P,H}(h)                word
//! Filler{P,H}(h) -> nothing
//! Filler{P,H}(h) -> nsubj(h, d), Phrase{P}(d), Filler{P,H}(h)      subject, of layer P
//! Filler{P,H}(h) -> amod(h, d), Phrase{P}(d), Filler{P,H}(h)       modifier, of layer H
//! ```
//!
//! In the result a filler has one production for each layer, which calls that layer's state, and the attachments are
//! productions of that state. So fillers with a layer in common share its attachments.
//!
//! So far nothing is saved. But the order within a filler means nothing, so the parser may pick one edge that is
//! left and try only the attachments that cover it (`chart/filler.rs`). That makes n items.
//!
//! Each call of a state with attachments is marked as a *site* of its layer. That is where the attachments go back
//! when a derivation is read out (`forest/derivation.rs`), where they are permuted for the k best
//! (`forest/arrange.rs`), and where their orders are counted (`forest/orders.rs`).
//!
//! Two calls in one production may both attach at one node, as in `A(h) -> Phrase(h), Head(h)`. With a filler each,
//! they would try every way to share its edges. So one call, the *host*, takes over the layers of the others, its
//! *guests*. A production hands the layers that it inherits to its host too.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::reach::Reach;
use super::shape::{ChildLink, LayerId, Place, Role, Site};
use super::{Call, Nodes, Patterns, Positions, Production, StateId, StateKind};
use crate::compile::decision::{Optimisation, Thresholds, Tuning};
use crate::hypergraph::Node;

/// A state of the original patterns, on some of the external nodes of a new state.
type Placed = (StateId, Positions);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Rewritten {
    /// The rules of `core` that do not attach, and then the attachments of the layers.
    Core {
        core: Placed,
        layers: Vec<LayerId>,
        rank: usize,
    },
    /// Those rules of a state that lead to no attachment, such as a lexicon. All cores of the state share them.
    Leaves(StateId),
    Filler {
        layers: Vec<LayerId>,
        rank: usize,
    },
    Layer {
        layer: LayerId,
        rank: usize,
    },
}

struct Rewriter<'a> {
    old: &'a Patterns,
    reach: Reach,
    thresholds: Thresholds,
    /// Whether layers are handed down. If not, each state with attachments gets a filler of its own.
    hands_down: bool,
    attaches: IndexVec<StateId, bool>,
    /// Whether a state has attachments, or calls one that has at its own external nodes.
    leads_to_attachments: IndexVec<StateId, bool>,
    hangs_edges: IndexVec<StateId, Vec<bool>>,
    layers: IndexVec<LayerId, Placed>,
    layer_ids: FxHashMap<Placed, LayerId>,
    new: Patterns,
    /// The new states, which are made as they are called.
    ids: FxHashMap<Rewritten, StateId>,
    keys: IndexVec<StateId, Rewritten>,
}

/// Keeps the attachments that can cover nothing out of the fillers. Any number of them fits in one, while a sum
/// needs to know how many there are. In their own place they are a plain cycle of the forest.
pub fn keep_empty_ones_in_place(patterns: &mut Patterns) {
    let mut is_nullable: IndexVec<StateId, bool> = patterns.states.iter().map(|_| false).collect();
    patterns.until_stable(|lhs, production| {
        let is_empty = production.terminals.is_empty() && production.calls.iter().all(|call| is_nullable[call.state]);
        is_empty && !std::mem::replace(&mut is_nullable[lhs], true)
    });
    for (lhs, state) in patterns.states.iter_mut_enumerated() {
        for production in state.productions.iter_mut().filter(|production| production.terminals.is_empty()) {
            let hole = production.hole(lhs);
            let mut others = production.calls.iter().enumerate().filter(|&(index, _)| Some(index) != hole);
            production.stays_in_place = others.all(|(_, call)| is_nullable[call.state]);
        }
    }
}

pub fn order_attachments(patterns: &Patterns, tuning: &Tuning) -> Patterns {
    let rewrite = |hands_down| Rewriter::new(patterns, tuning.thresholds, hands_down).run();
    // Where states pass their nodes round in many ways, the sets of layers are too many.
    let handed_down = tuning.uses(Optimisation::HandingDown).then(|| rewrite(true)).flatten();
    handed_down.or_else(|| rewrite(false)).expect("only handing down is given up")
}

fn identity(rank: usize) -> Positions {
    (0..rank as u32).collect()
}

/// The nodes of a [`Production::part`] at these positions. Its external nodes are numbered by their positions.
fn part_nodes(positions: impl IntoIterator<Item = u32>) -> Nodes {
    positions.into_iter().map(Node::from_raw).collect()
}

/// For each state and external node: whether an attachment's own edge can be there, in the state or below it.
fn hangs_edges(patterns: &Patterns) -> IndexVec<StateId, Vec<bool>> {
    let mut hangs: IndexVec<StateId, Vec<bool>> = patterns.states.iter().map(|state| vec![false; state.rank]).collect();
    patterns.until_stable(|lhs, production| {
        let mut is_news = false;
        for (position, node) in production.externals.iter().enumerate() {
            let is_own =
                || production.hole(lhs).is_some() && production.terminals.iter().any(|it| it.nodes.contains(node));
            let is_below = |call: &Call| call.nodes.iter().zip(&hangs[call.state]).any(|it| it.0 == node && *it.1);
            if !hangs[lhs][position] && (production.calls.iter().any(is_below) || is_own()) {
                (hangs[lhs][position], is_news) = (true, true);
            }
        }
        is_news
    });
    hangs
}

impl<'a> Rewriter<'a> {
    fn new(old: &'a Patterns, thresholds: Thresholds, hands_down: bool) -> Self {
        let reach = Reach::of(old, thresholds.max_reached_labels);
        let has_attachment =
            |(id, state): (StateId, &super::State)| state.productions.iter().any(|it| it.movable_hole(id).is_some());
        let attaches: IndexVec<StateId, bool> = old.states.iter_enumerated().map(has_attachment).collect();
        let mut leads = attaches.clone();
        old.until_stable(|lhs, production| {
            let at_externals =
                |call: &Call| reach.touched(call.state, &call.nodes).any(|node| production.externals.contains(&node));
            let is_news = !leads[lhs] && production.calls.iter().any(|call| leads[call.state] && at_externals(call));
            leads[lhs] |= is_news;
            is_news
        });
        Self {
            old,
            reach,
            thresholds,
            attaches,
            leads_to_attachments: leads,
            hangs_edges: hangs_edges(old),
            layers: IndexVec::new(),
            layer_ids: FxHashMap::default(),
            new: Patterns { tracks_edges: old.tracks_edges, ..Patterns::default() },
            ids: FxHashMap::default(),
            keys: IndexVec::new(),
            hands_down,
        }
    }

    /// None if handing down makes too many productions.
    fn run(mut self) -> Option<Patterns> {
        let mut allowance = self.thresholds.max_new_productions + 4 * self.old.size();
        for &(fixed, start) in &self.old.starts {
            let rank = self.old.states[start].rank;
            let state = self.state(Rewritten::Core { core: (start, identity(rank)), layers: Vec::new(), rank });
            self.new.starts.push((fixed, state));
        }
        let mut next = StateId::new(0);
        while let Some(key) = self.keys.get(next).cloned() {
            let productions = match key {
                Rewritten::Core { core, layers, rank } => self.core(&core, &layers, rank),
                Rewritten::Filler { layers, rank } => self.filler(&layers, rank),
                Rewritten::Layer { layer, rank } => self.attachments(next, layer, rank),
                Rewritten::Leaves(state) => {
                    let leaves: Vec<_> =
                        self.plain_productions(state).filter(|production| self.is_leaf(production)).collect();
                    leaves.into_iter().map(|leaf| self.rewrite(leaf.clone(), &[])).collect()
                }
            };
            if self.hands_down {
                allowance = allowance.checked_sub(productions.len())?;
            }
            self.new.states[next].productions = productions;
            next += 1;
        }
        let hangs = hangs_edges(&self.new);
        self.new.states.iter_mut().zip(hangs).for_each(|(state, hangs)| state.hangs_edges = hangs);
        Some(self.new)
    }

    fn state(&mut self, key: Rewritten) -> StateId {
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let (rank, kind, is_greedy) = match &key {
            Rewritten::Core { core, layers, rank } => {
                (*rank, StateKind::Plain, !layers.is_empty() || self.calls_greedily(core.0))
            }
            Rewritten::Leaves(state) => (self.old.states[*state].rank, StateKind::Plain, false),
            Rewritten::Filler { rank, .. } => (*rank, StateKind::Filler, true),
            Rewritten::Layer { rank, .. } => (*rank, StateKind::Layer, true),
        };
        let id = self.new.states.push(super::State { rank, kind, is_greedy, ..Default::default() });
        self.keys.push(key.clone());
        self.ids.insert(key, id);
        id
    }

    fn plain_productions(&self, state: StateId) -> impl Iterator<Item = &'a Production> + use<'a> {
        self.old.states[state].productions.iter().filter(move |production| production.movable_hole(state).is_none())
    }

    /// Whether the state leads to attachments at its external nodes, even where another has taken over its own.
    fn calls_greedily(&self, state: StateId) -> bool {
        let is_greedy = |production: &Production, call: &Call| {
            self.leads_to_attachments[call.state]
                && self.reach.touched(call.state, &call.nodes).any(|node| production.externals.contains(&node))
        };
        self.leads_to_attachments[state]
            && self.plain_productions(state).any(|it| it.calls.iter().any(|call| is_greedy(it, call)))
    }

    fn is_leaf(&self, production: &Production) -> bool {
        !production.calls.iter().any(|call| self.leads_to_attachments[call.state])
    }

    fn core(&mut self, (state, positions): &Placed, layers: &[LayerId], rank: usize) -> Vec<Production> {
        let leaves = self.plain_productions(*state).filter(|production| self.is_leaf(production)).count();
        let shares_leaves = leaves > self.thresholds.max_copied_leaves && !layers.is_empty();
        let mut productions = Vec::new();
        for production in self.plain_productions(*state) {
            if !(shares_leaves && self.is_leaf(production)) {
                productions.push(self.rewrite(widen(production, positions, rank), layers));
            }
        }
        if shares_leaves {
            let mut production = Production::part(rank);
            production.calls.push(Call::new(
                self.state(Rewritten::Leaves(*state)),
                part_nodes(positions.iter().copied()),
                Place::Same,
            ));
            self.add_filler(&mut production, layers);
            productions.push(production);
        }
        productions
    }

    fn filler(&mut self, layers: &[LayerId], rank: usize) -> Vec<Production> {
        let call = |&layer| Production {
            calls: vec![Call::new(
                self.state(Rewritten::Layer { layer, rank }),
                part_nodes(0..rank as u32),
                Place::Same,
            )],
            ..Production::part(rank)
        };
        [Production::part(rank)].into_iter().chain(layers.iter().map(call)).collect()
    }

    /// A layer's productions: each attachment without its hole, and with a tail.
    fn attachments(&mut self, own: StateId, layer: LayerId, rank: usize) -> Vec<Production> {
        let ((state, positions), mut productions) = (self.layers[layer].clone(), Vec::new());
        for production in &self.old.states[state].productions {
            let Some(hole) = production.movable_hole(state) else { continue };
            let mut attachment = widen(production, &positions, rank);
            let (Role::Rule(application), Place::Child(hole)) =
                (production.role, attachment.calls.remove(hole).link.place)
            else {
                unreachable!("an attachment is a rule, and its hole a child");
            };
            attachment.role = Role::Attachment { application, layer, hole };
            attachment = self.rewrite(attachment, &[]);
            attachment.calls.push(Call::new(own, attachment.externals.clone(), Place::Same));
            productions.push(attachment);
        }
        productions
    }

    fn add_filler(&mut self, production: &mut Production, layers: &[LayerId]) {
        let filler = self.state(Rewritten::Filler { layers: layers.to_vec(), rank: production.externals.len() });
        production.calls.push(Call::new(filler, production.externals.clone(), Place::Same));
    }

    /// Points a production's calls to new states, and hands `inherited` on to one call or a filler.
    fn rewrite(&mut self, mut production: Production, inherited: &[LayerId]) -> Production {
        let old_calls = std::mem::take(&mut production.calls);
        let host = self.choose_host(&old_calls, &production.externals, inherited);
        let guests: Vec<usize> =
            host.as_ref().map_or(Vec::new(), |(host, nodes)| self.guests(&old_calls, *host, nodes));
        for (index, call) in old_calls.iter().enumerate() {
            let call = match &host {
                Some((host, nodes)) if *host == index => {
                    let guests = guests.iter().map(|&guest| &old_calls[guest]);
                    self.call(call, nodes, inherited, guests.chain([call]))
                }
                _ => self.call(call, &call.nodes, &[], (!guests.contains(&index)).then_some(call)),
            };
            production.calls.push(call);
        }
        if host.is_none() && !inherited.is_empty() {
            self.add_filler(&mut production, inherited);
        }
        debug_assert!(
            inherited.is_empty() || production.calls.iter().filter(|call| call.link.inherits).count() == 1,
            "layers are handed to exactly one call"
        );
        production
    }

    /// `call` on `nodes`, which finds the attachments of `inherited` and those of the `owners`.
    fn call<'c>(
        &mut self,
        call: &Call,
        nodes: &Nodes,
        inherited: &[LayerId],
        owners: impl IntoIterator<Item = &'c Call>,
    ) -> Call {
        let position =
            |node: &Node| nodes.iter().position(|other| other == node).expect("a host has its guests' nodes") as u32;
        let placed = |call: &Call| (call.state, call.nodes.iter().map(position).collect::<Positions>());
        let mut link = ChildLink { inherits: !inherited.is_empty(), ..ChildLink::at(call.link.place) };
        let mut layers = inherited.to_vec();
        for owner in owners.into_iter().filter(|owner| self.attaches[owner.state]) {
            let layer =
                *self.layer_ids.entry(placed(owner)).or_insert_with_key(|placed| self.layers.push(placed.clone()));
            link.sites.push(Site { place: owner.link.place, layer, closes: !layers.contains(&layer) });
            layers.push(layer);
        }
        layers.sort_unstable();
        layers.dedup();
        let state = self.state(Rewritten::Core { core: placed(call), layers, rank: nodes.len() });
        Call { state, nodes: nodes.clone(), link }
    }

    /// The host, with the nodes that it then needs: its own, and those of the layers that it inherits.
    fn choose_host(&self, calls: &[Call], externals: &Nodes, inherited: &[LayerId]) -> Option<(usize, Nodes)> {
        if inherited.len() >= self.thresholds.max_layers || !self.hands_down {
            return None;
        }
        let layers = inherited.iter().map(|&layer| &self.layers[layer]);
        let contested = layers.flat_map(|(state, positions)| self.reach.touched(*state, positions));
        let contested: Nodes = contested.map(|position| externals[position as usize]).collect();
        let candidates = calls.iter().enumerate().filter(|(_, call)| self.leads_to_attachments[call.state]);
        let hosts = candidates.filter_map(|(index, call)| {
            if inherited.is_empty() {
                return (!self.guests(calls, index, &call.nodes).is_empty()).then(|| (index, call.nodes.clone()));
            }
            let added = call.nodes.iter().filter(|node| !externals.contains(node));
            let nodes: Nodes = externals.iter().chain(added).copied().collect();
            let competes = self.reach.touched(call.state, &call.nodes).any(|node| contested.contains(&node));
            (competes && nodes.len() <= externals.len().max(self.thresholds.max_grown_rank)).then_some((index, nodes))
        });
        // A call that attaches only elsewhere would leave the true rival to try every set of edges.
        let merit = |call: &Call| {
            let is_shared = |node| calls.iter().filter(|other| other.nodes.contains(node)).count() > 1;
            let mut places = call.nodes.iter().zip(&self.hangs_edges[call.state]);
            (places.any(|(node, &hangs)| hangs && is_shared(node)), call.nodes.len())
        };
        hosts.min_by_key(|(index, _)| std::cmp::Reverse(merit(&calls[*index])))
    }

    /// The other calls whose attachments the host can find.
    fn guests(&self, calls: &[Call], host: usize, nodes: &Nodes) -> Vec<usize> {
        let is_guest = |call: &Call| self.attaches[call.state] && call.nodes.iter().all(|node| nodes.contains(node));
        (0..calls.len())
            .filter(|&index| index != host && is_guest(&calls[index]))
            .take(self.thresholds.max_layers)
            .collect()
    }
}

/// Puts a production's external nodes at `positions` among `rank` of them.
fn widen(production: &Production, positions: &[u32], rank: usize) -> Production {
    let mut wide = production.clone();
    let external = |position| match positions.iter().position(|&taken| taken == position) {
        Some(own) => production.externals[own],
        None => wide.add_node(),
    };
    wide.externals = (0..rank as u32).map(external).collect();
    wide
}
