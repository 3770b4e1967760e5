//! Plans for parsing from the top down, for each way in which a state is asked for.
//!
//! Planning a start state asks for its children's modes, planning those asks for others, and so on until no new
//! mode turns up. Only the modes that can occur get plans.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::{Bucket, BucketId, EdgeIndex, Indexer};
use super::plan::{ModeId, PlanId, Seeding};
use super::planner::Onset;
use super::{Direction, Program};
use crate::compile::decision::Optimisation;
use crate::compile::patterns::reach::EdgeKey;
use crate::compile::patterns::{Production, StateId, StateKind};
use crate::value::End;

#[derive(Debug)]
pub struct Downward {
    pub modes: IndexVec<ModeId, Mode>,
    /// See [`Strategy::Optimistic`](crate::compile::Strategy::Optimistic).
    pub is_optimistic: bool,
}

impl Downward {
    /// The mode that a filler goes on in, after an attachment whose tail is this layer's mode.
    #[inline]
    pub fn after(&self, filler: ModeId, tail: ModeId) -> ModeId {
        self.modes[filler].tails.iter().find(|known| known.0 == tail).map_or(filler, |known| known.1)
    }
}

#[derive(Debug)]
pub struct Mode {
    pub rank: usize,
    /// For each position, the edges that the state can cover there. Empty unless edges are tracked.
    pub coverable: Vec<Vec<EdgeKey>>,
    /// The plans that no edge calls for.
    pub always: BucketId,
    /// For bound positions, the plans that an edge there calls for.
    pub tables: Vec<(usize, EdgeIndex)>,
    pub is_filler: bool,
    /// Empty unless the state is a filler or a layer.
    pub pivots: Vec<Pivots>,
    /// A filler that has just one way to cover nothing.
    pub has_one_empty_derivation: bool,
    /// Where an attachment finds more of a filler's nodes: its tail's mode, and the filler's with those nodes.
    tails: Vec<(ModeId, ModeId)>,
}

/// For a filler at one bound position: the plans that can cover each edge there, were it the pivot.
#[derive(Debug)]
pub struct Pivots {
    pub position: usize,
    pub table: EdgeIndex,
    /// The edges that an attachment may cover together with another at the filler's nodes.
    pub entangled: Vec<EdgeKey>,
}

type ModeKey = (StateId, SmallVec<[bool; 8]>);

struct Modes<'a> {
    indexer: Indexer<'a>,
    ids: FxHashMap<ModeKey, ModeId>,
    keys: IndexVec<ModeId, ModeKey>,
    modes: IndexVec<ModeId, Option<Mode>>,
    /// For two buckets, the one with the plans of both.
    unions: FxHashMap<(BucketId, BucketId), BucketId>,
    /// The modes of the current layer's tails.
    tails: Vec<ModeId>,
    /// The current mode's plans. A layer has many of them in two tables.
    planned: FxHashMap<(usize, Onset), PlanId>,
}

impl Indexer<'_> {
    /// Plans every mode that the start states lead to.
    pub fn downward(self, is_optimistic: bool) -> Program {
        let patterns = self.planner.patterns;
        let (ids, unions, planned) = Default::default();
        let (keys, modes, tails) = Default::default();
        let mut builder = Modes { indexer: self, ids, keys, modes, unions, tails, planned };
        for &(fixed, state) in &patterns.starts {
            let mode = builder.keys.push((state, vec![true; patterns.states[state].rank].into()));
            builder.indexer.program.starts.push((fixed, mode));
        }
        let mut next = ModeId::new(0);
        while next < builder.keys.len() {
            builder.complete(next);
            next += 1;
        }
        let modes = builder.modes.into_iter().flatten().collect();
        builder.indexer.finish(Direction::Down(Downward { modes, is_optimistic }))
    }
}

impl Modes<'_> {
    fn id(&mut self, key: ModeKey) -> ModeId {
        *self.ids.entry(key).or_insert_with_key(|key| self.keys.push(key.clone()))
    }

    fn complete(&mut self, id: ModeId) {
        self.modes.raw.resize_with(self.keys.len(), || None);
        if self.modes[id].is_none() {
            let (state, bound) = self.keys[id].clone();
            let is_filler = self.indexer.planner.patterns.states[state].kind == StateKind::Filler;
            self.modes[id] = Some(if is_filler { self.filler(state, &bound) } else { self.mode(state, &bound) });
        }
    }

    fn plan(&mut self, state: StateId, index: usize, bound: &[bool], onset: Onset) -> PlanId {
        let is_layer = self.indexer.planner.patterns.states[state].kind == StateKind::Layer;
        let mut plan = || {
            self.indexer.plan_with(state, index, bound, onset, |called, passed| {
                let id = *self.ids.entry((called, passed.into())).or_insert_with_key(|key| self.keys.push(key.clone()));
                self.tails.extend((is_layer && called == state && passed != bound).then_some(id));
                id
            })
        };
        if is_layer { *self.planned.entry((index, onset)).or_insert_with(plan) } else { plan() }
    }

    /// A filler has the plans of its layers. Grammars have many more fillers than layers, so they are not copied.
    fn filler(&mut self, state: StateId, bound: &[bool]) -> Mode {
        let reach = self.indexer.planner.reach.expect("only graphs have fillers");
        let (empty, positions) =
            (self.plan(state, 0, bound, Onset::Unseeded), (0..bound.len()).filter(|&at| bound[at]));
        let mut mode = Mode {
            rank: bound.len(),
            coverable: reach.keys[state].clone(),
            always: self.indexer.program.buckets.push(Bucket { plans: [empty][..].into(), ..Bucket::default() }),
            tables: positions.clone().map(|position| (position, EdgeIndex::default())).collect(),
            pivots: positions
                .map(|position| Pivots { position, table: EdgeIndex::default(), entangled: Vec::new() })
                .collect(),
            is_filler: true,
            has_one_empty_derivation: true,
            tails: Vec::new(),
        };
        for production in &self.indexer.planner.patterns.states[state].productions[1..] {
            let id = self.id((production.calls[0].state, bound.into()));
            self.complete(id);
            let (layer, buckets) =
                (self.modes[id].as_ref().expect("it is complete"), &mut self.indexer.program.buckets);
            let mut both = |one, other| {
                *self.unions.entry((one, other)).or_insert_with(|| {
                    let plans = [one, other].iter().flat_map(|&id: &BucketId| &buckets[id].plans).copied().collect();
                    buckets.push(Bucket { plans, ..Bucket::default() })
                })
            };
            for (position, table) in &mut mode.tables {
                layer.tables.iter().filter(|it| it.0 == *position).for_each(|it| table.merge(&it.1, &mut both));
            }
            for (pivots, more) in mode.pivots.iter_mut().zip(&layer.pivots) {
                pivots.table.merge(&more.table, &mut both);
                more.entangled.iter().for_each(|&key| reach.add(&mut pivots.entangled, key));
            }
            mode.always = both(mode.always, layer.always);
            mode.has_one_empty_derivation &= layer.has_one_empty_derivation;
            for (tail, _) in layer.tails.clone() {
                mode.tails.push((tail, self.id((state, self.keys[tail].1.clone()))));
            }
        }
        mode.tables.retain(|(_, table)| !table.is_empty());
        mode
    }

    fn mode(&mut self, state: StateId, bound: &[bool]) -> Mode {
        let source = &self.indexer.planner.patterns.states[state];
        self.planned.clear();
        let positions: Vec<usize> = (0..bound.len()).filter(|&position| bound[position]).collect();
        let demand = Demand::of(&source.productions, &positions);
        let always = self.indexer.program.buckets.push(Bucket::default());
        let mut tables: Vec<EdgeIndex> = bound.iter().map(|_| EdgeIndex::default()).collect();
        for (index, production) in source.productions.iter().enumerate() {
            let seed = demand.rarest(production, &positions);
            let is_selective = seed.is_some_and(|seed| production.terminals[seed.terminal].labels.members().is_some())
                || source.productions.len() <= self.indexer.program.tuning.thresholds.max_bucket;
            let first_set = if is_selective { None } else { self.first_set(production, &positions) };
            let (plan, position, keys) = match (first_set, seed) {
                (Some((position, keys)), _) => (self.plan(state, index, bound, Onset::Unseeded), position, keys),
                (None, Some(seed)) => {
                    let plan = self.plan(state, index, bound, Onset::Seeded(seed.terminal));
                    let elsewhere = positions.iter().filter(|&&position| position != seed.position);
                    let others = elsewhere.filter_map(|&position| demand.rarest(production, &[position]));
                    self.add_alternatives(
                        plan,
                        (state, index),
                        bound,
                        others.map(|it| (it, Onset::Seeded(it.terminal))),
                    );
                    (plan, seed.position, production.terminals[seed.terminal].keys(seed.end).collect())
                }
                (None, None) => {
                    let plan = self.plan(state, index, bound, Onset::Unseeded);
                    self.indexer.program.buckets[always].plans.push(plan);
                    continue;
                }
            };
            keys.into_iter().for_each(|key| tables[position].add(key, plan, &mut self.indexer.program.buckets));
        }
        let is_layer = source.kind == StateKind::Layer;
        let touches_externals = |production: &Production| seeds(production, &positions).next().is_some();
        Mode {
            rank: bound.len(),
            coverable: self.indexer.planner.reach.map(|reach| reach.keys[state].clone()).unwrap_or_default(),
            always,
            tables: tables.into_iter().enumerate().filter(|(_, table)| !table.is_empty()).collect(),
            pivots: positions
                .iter()
                .filter(|_| is_layer)
                .map(|&position| self.pivots(state, bound, position))
                .collect(),
            is_filler: false,
            has_one_empty_derivation: is_layer && source.productions.iter().all(touches_externals),
            tails: self.tails.drain(..).map(|tail| (tail, tail)).collect(),
        }
    }

    fn add_alternatives(
        &mut self,
        plan: PlanId,
        (state, index): (StateId, usize),
        bound: &[bool],
        seeds: impl IntoIterator<Item = (Seed, Onset)>,
    ) {
        if self.indexer.program.tracks_edges && self.indexer.program.tuning.uses(Optimisation::SeedLists) {
            let seeding = |(Seed { position, end, .. }, onset)| Seeding {
                plan: self.plan(state, index, bound, onset),
                position,
                end,
            };
            let alternatives = seeds.into_iter().map(seeding).collect();
            self.indexer.program.plans[plan].alternatives = alternatives;
        }
    }

    /// Edges at a bound node, of which the production's children need one.
    fn first_set(&mut self, production: &Production, positions: &[usize]) -> Option<(usize, SmallVec<[EdgeKey; 2]>)> {
        let sets = positions.iter().flat_map(|&position| {
            self.indexer
                .first_sets
                .sets(production, Some(production.externals[position]))
                .into_iter()
                .map(move |set| (position, set))
        });
        let (position, keys) = sets.min_by_key(|(_, set)| set.len())?;
        self.indexer.first_sets.afford(keys.len()).then(|| (position, keys.iter().copied().collect()))
    }

    /// Each way in which an attachment can cover an edge at this position.
    fn pivots(&mut self, state: StateId, bound: &[bool], position: usize) -> Pivots {
        let reach = self.indexer.planner.reach.expect("only graphs have fillers");
        let mut pivots = Pivots { position, table: EdgeIndex::default(), entangled: Vec::new() };
        for (index, production) in self.indexer.planner.patterns.states[state].productions.iter().enumerate() {
            let node = production.externals[position];
            let children = &production.calls[..production.calls.len() - 1];
            let mut below = Vec::new();
            children.iter().flat_map(|call| reach.keys_at(call, node)).for_each(|key| reach.add(&mut below, key));
            let direct = seeds(production, &[position]).collect::<Vec<_>>().into_iter();
            let mut ways: Vec<(Onset, Vec<EdgeKey>)> = direct
                .map(|Seed { terminal, end, .. }| {
                    (Onset::Seeded(terminal), production.terminals[terminal].keys(end).collect())
                })
                .collect();
            ways.extend((!below.is_empty()).then_some((Onset::ThroughChild(node, None), below)));

            let is_entangled = self.indexer.planner.is_entangled(production);
            for (onset, keys) in ways {
                let plan = self.plan(state, index, bound, onset);
                if let (Onset::ThroughChild(..), Some(seed)) = (onset, seeds(production, &[position]).next()) {
                    self.add_alternatives(
                        plan,
                        (state, index),
                        bound,
                        [(seed, Onset::ThroughChild(node, Some(seed.terminal)))],
                    );
                }
                keys.iter().for_each(|&key| pivots.table.add(key, plan, &mut self.indexer.program.buckets));
                keys.iter().filter(|_| is_entangled).for_each(|&key| {
                    reach.add(&mut pivots.entangled, key);
                    reach.add(&mut self.indexer.program.entangled, key);
                });
            }
        }
        pivots
    }
}

/// A terminal edge with this end at the external node in this position.
#[derive(Clone, Copy)]
struct Seed {
    position: usize,
    terminal: usize,
    end: End,
}

fn seeds<'p>(production: &'p Production, positions: &'p [usize]) -> impl Iterator<Item = Seed> + 'p {
    positions.iter().flat_map(move |&position| {
        let (terminals, node) = (production.terminals.iter().enumerate(), production.externals[position]);
        terminals.flat_map(move |(terminal, it)| it.ends_at(node).map(move |end| Seed { position, terminal, end }))
    })
}

/// How many of a state's productions could be filed under each edge at each position.
struct Demand(FxHashMap<(usize, EdgeKey), usize>);

impl Demand {
    fn of(productions: &[Production], positions: &[usize]) -> Self {
        let mut demand: FxHashMap<_, usize> = FxHashMap::default();
        for production in productions {
            for Seed { position, terminal, end } in seeds(production, positions) {
                production.terminals[terminal]
                    .keys(end)
                    .for_each(|key| *demand.entry((position, key)).or_default() += 1);
            }
        }
        Self(demand)
    }

    /// The seed that shares its bucket with the fewest others: one with listed labels if possible.
    fn rarest(&self, production: &Production, positions: &[usize]) -> Option<Seed> {
        seeds(production, positions).min_by_key(|seed| {
            let terminal = &production.terminals[seed.terminal];
            let rivals: usize = terminal.keys(seed.end).map(|key| self.0[&(seed.position, key)]).sum();
            (terminal.labels.members().is_none(), rivals, std::cmp::Reverse(terminal.nodes.len()))
        })
    }
}
