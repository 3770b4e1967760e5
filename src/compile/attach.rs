//! Rewrites patterns so that attachments are found in one order only.
//!
//! An attachment has a child of its own state on its own external nodes. It can move along any
//! chain of rules that keep those nodes, without changing the input value or the weight. So each
//! is taken out of its state and handed down that chain, to a *filler* at its end. The filler
//! covers whatever edges the other rules left, each time branching on one of them alone.
//!
//! A state that was passed on the way is a *layer*. The forest notes where each layer stood, which
//! is where its attachments go back when a derivation is read out.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::pattern::{Call, Nodes, Patterns, Production, StateId};
use super::reach::Reach;
use super::shape::{Joint, LayerId, Place, Role};
use crate::grammar::RuleId;
use crate::hypergraph::Node;

/// These bound the rewriting. Where they stop it, parsing is slower but finds the same.
const MAX_LAYERS: usize = 6;
const MAX_GROWN_RANK: usize = 3;
const MAX_NEW_PRODUCTIONS: usize = 4000;
/// A lexicon is shared between the states that need it, not copied into each.
const MAX_COPIED_LEAVES: usize = 8;

/// A state of the original patterns, on some of the external nodes of a new state.
type Placed = (StateId, Nodes);

#[derive(Clone, PartialEq, Eq, Hash)]
enum NewState {
    /// The rules of `core` that do not attach, and then the attachments of the layers.
    Core {
        core: Placed,
        layers: Vec<LayerId>,
        rank: usize,
    },
    /// Those rules of a state that lead to no attachment.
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
    attaches: IndexVec<StateId, bool>,
    leads_to_attachments: IndexVec<StateId, bool>,
    hangs_edges: IndexVec<StateId, Vec<bool>>,
    layers: IndexVec<LayerId, Placed>,
    layer_ids: FxHashMap<Placed, LayerId>,
    new: Patterns,
    ids: FxHashMap<NewState, StateId>,
    keys: IndexVec<StateId, NewState>,
    hands_down: bool,
}

/// Leaves out the attachments that cover nothing, where `is_idle` says that they are of no use.
pub fn drop_idle(patterns: &mut Patterns, is_idle: &dyn Fn(RuleId) -> bool) {
    for (id, state) in patterns.states.iter_mut_enumerated() {
        state.productions.retain(|production| {
            let adds_nothing = production.node_count as usize == state.rank && production.terminals.is_empty();
            let is_empty = adds_nothing && production.calls.len() == 1 && production.hole(id).is_some();
            !(is_empty && production.role.application().is_some_and(|application| is_idle(application.rule)))
        });
    }
}

pub fn has_attachments(patterns: &Patterns) -> bool {
    patterns
        .states
        .iter_enumerated()
        .any(|(id, state)| state.productions.iter().any(|production| production.hole(id).is_some()))
}

/// Where few of the rules with several children attach, the others compete for the same
/// edges, and to put attachments in order saves nothing.
pub fn are_common(patterns: &Patterns) -> bool {
    let productions =
        patterns.states.iter_enumerated().flat_map(|(id, state)| state.productions.iter().map(move |it| (id, it)));
    let attachments = productions.clone().filter(|(id, production)| production.hole(*id).is_some()).count();
    let branching = productions.filter(|(_, production)| production.calls.len() > 1).count();
    10 * attachments >= branching
}

pub fn order_attachments(patterns: &Patterns) -> Patterns {
    let attaches =
        patterns.states.iter_enumerated().map(|(id, state)| state.productions.iter().any(|p| p.hole(id).is_some()));
    let attaches: IndexVec<StateId, bool> = attaches.collect();
    // Where states pass their nodes round in many ways, the sets of layers are too many. Each
    // state then gets just a filler of its own.
    let rewrite = |hands_down| Rewriter::new(patterns, attaches.clone(), hands_down).run();
    rewrite(true).or_else(|| rewrite(false)).expect("only handing down is given up")
}

fn identity(rank: usize) -> Nodes {
    (0..rank as Node).collect()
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
    fn new(old: &'a Patterns, attaches: IndexVec<StateId, bool>, hands_down: bool) -> Self {
        let reach = Reach::of(old);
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
            attaches,
            leads_to_attachments: leads,
            hangs_edges: hangs_edges(old),
            layers: IndexVec::new(),
            layer_ids: FxHashMap::default(),
            new: Patterns::default(),
            ids: FxHashMap::default(),
            keys: IndexVec::new(),
            hands_down,
        }
    }

    fn run(mut self) -> Option<Patterns> {
        let mut allowance = MAX_NEW_PRODUCTIONS + 4 * self.old.size();
        for &(fixed, start) in &self.old.starts {
            let rank = self.old.states[start].rank;
            let state = self.state(NewState::Core { core: (start, identity(rank)), layers: Vec::new(), rank });
            self.new.starts.push((fixed, state));
        }
        let mut next = StateId::new(0);
        while let Some(key) = self.keys.get(next).cloned() {
            let productions = match key {
                NewState::Core { core, layers, rank } => self.core(&core, &layers, rank),
                NewState::Filler { layers, rank } => self.filler(&layers, rank),
                NewState::Layer { layer, rank } => self.attachments(next, layer, rank),
                NewState::Leaves(state) => {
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

    fn state(&mut self, key: NewState) -> StateId {
        if let Some(&id) = self.ids.get(&key) {
            return id;
        }
        let (rank, is_greedy) = match &key {
            NewState::Core { core, layers, rank } => (*rank, !layers.is_empty() || self.calls_greedily(core.0)),
            NewState::Leaves(state) => (self.old.states[*state].rank, false),
            NewState::Filler { rank, .. } | NewState::Layer { rank, .. } => (*rank, true),
        };
        let id = self.new.add_state(rank);
        self.new.states[id].is_greedy = is_greedy;
        self.new.states[id].is_filler = matches!(key, NewState::Filler { .. });
        self.new.states[id].is_layer = matches!(key, NewState::Layer { .. });
        self.keys.push(key.clone());
        self.ids.insert(key, id);
        id
    }

    fn plain_productions(&self, state: StateId) -> impl Iterator<Item = &'a Production> + use<'a> {
        self.old.states[state].productions.iter().filter(move |production| production.hole(state).is_none())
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
        let shares_leaves = leaves > MAX_COPIED_LEAVES && !layers.is_empty();
        let mut productions = Vec::new();
        for production in self.plain_productions(*state) {
            if !(shares_leaves && self.is_leaf(production)) {
                productions.push(self.rewrite(widen(production, positions, rank), layers));
            }
        }
        if shares_leaves {
            let mut production = Production::part(rank);
            production.calls.push(Call::new(self.state(NewState::Leaves(*state)), positions.clone(), Place::Same));
            self.add_filler(&mut production, layers);
            productions.push(production);
        }
        productions
    }

    fn filler(&mut self, layers: &[LayerId], rank: usize) -> Vec<Production> {
        let call = |&layer| Production {
            calls: vec![Call::new(self.state(NewState::Layer { layer, rank }), identity(rank), Place::Same)],
            ..Production::part(rank)
        };
        [Production::part(rank)].into_iter().chain(layers.iter().map(call)).collect()
    }

    fn attachments(&mut self, own: StateId, layer: LayerId, rank: usize) -> Vec<Production> {
        let ((state, positions), mut productions) = (self.layers[layer].clone(), Vec::new());
        for production in &self.old.states[state].productions {
            let Some(hole) = production.hole(state) else { continue };
            let mut attachment = widen(production, &positions, rank);
            let (Role::Rule(application), Place::Child(hole)) =
                (production.role, attachment.calls.remove(hole).joint.place)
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
        let filler = self.state(NewState::Filler { layers: layers.to_vec(), rank: production.externals.len() });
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
            |node: &Node| nodes.iter().position(|other| other == node).expect("a host has its guests' nodes") as Node;
        let placed = |call: &Call| (call.state, call.nodes.iter().map(position).collect::<Nodes>());
        let mut joint = Joint { inherits: !inherited.is_empty(), ..Joint::at(call.joint.place) };
        for owner in owners.into_iter().filter(|owner| self.attaches[owner.state]) {
            let layer =
                *self.layer_ids.entry(placed(owner)).or_insert_with_key(|placed| self.layers.push(placed.clone()));
            joint.sites.push((owner.joint.place, layer));
        }
        let mut layers: Vec<LayerId> = inherited.iter().copied().chain(joint.sites.iter().map(|site| site.1)).collect();
        layers.sort_unstable();
        layers.dedup();
        let state = self.state(NewState::Core { core: placed(call), layers, rank: nodes.len() });
        Call { state, nodes: nodes.clone(), joint }
    }

    /// The call that takes over others' attachments, with the nodes that it then needs. Without
    /// one, two calls that both attach at a node would try every way to share its edges.
    fn choose_host(&self, calls: &[Call], externals: &Nodes, inherited: &[LayerId]) -> Option<(usize, Nodes)> {
        if inherited.len() >= MAX_LAYERS || !self.hands_down {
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
            (competes && nodes.len() <= externals.len().max(MAX_GROWN_RANK)).then_some((index, nodes))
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
        (0..calls.len()).filter(|&index| index != host && is_guest(&calls[index])).take(MAX_LAYERS).collect()
    }
}

/// Puts a production's external nodes at `positions` among `rank` of them.
fn widen(production: &Production, positions: &[Node], rank: usize) -> Production {
    let mut wide = production.clone();
    let external = |position| match positions.iter().position(|&taken| taken == position) {
        Some(own) => production.externals[own],
        None => wide.add_node(),
    };
    wide.externals = (0..rank as Node).map(external).collect();
    wide
}
