//! Plans for parsing from the top down, for each way in which a state is asked for.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::index::{Bucket, BucketId, Indexer, MAX_BUCKET, Table};
use super::pattern::{Production, StateId};
use super::plan::{ModeId, PlanId};
use super::planner::Entry;
use super::reach::{Key, add_key};
use super::{Direction, Program};
use crate::value::End;

#[derive(Debug)]
pub struct Downward {
    pub modes: IndexVec<ModeId, Mode>,
    /// Whether a match may go on before it knows that a child has a derivation. That saves much
    /// where patterns are predictable, and elsewhere builds on many children that have none.
    pub is_hopeful: bool,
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
    pub coverable: Vec<Vec<Key>>,
    pub always: BucketId,
    /// For bound positions, the plans that an edge there calls for.
    pub tables: Vec<(usize, Table)>,
    /// Empty unless the state is a filler.
    pub pivots: Vec<Pivots>,
    /// A filler that has just one way to cover nothing.
    pub is_idle_when_empty: bool,
    /// Where an attachment finds more of a filler's nodes: its tail's mode, and the filler's with those nodes.
    tails: Vec<(ModeId, ModeId)>,
}

#[derive(Debug)]
pub struct Pivots {
    pub position: usize,
    pub table: Table,
    /// The edges that an attachment may cover together with another at the filler's nodes.
    pub entangled: Vec<Key>,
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
    planned: FxHashMap<(usize, Entry), PlanId>,
}

impl Indexer<'_> {
    /// Plans every mode that the start states lead to.
    pub fn downward(self, is_hopeful: bool) -> Program {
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
        builder.indexer.finish(Direction::Down(Downward { modes, is_hopeful }))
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
            let is_filler = self.indexer.planner.patterns.states[state].is_filler;
            self.modes[id] = Some(if is_filler { self.filler(state, &bound) } else { self.mode(state, &bound) });
        }
    }

    fn plan(&mut self, state: StateId, index: usize, bound: &[bool], entry: Entry) -> PlanId {
        let is_layer = self.indexer.planner.patterns.states[state].is_layer;
        let mut plan = || {
            self.indexer.plan_with(state, index, bound, entry, |called, passed| {
                let id = *self.ids.entry((called, passed.into())).or_insert_with_key(|key| self.keys.push(key.clone()));
                self.tails.extend((is_layer && called == state && passed != bound).then_some(id));
                id
            })
        };
        if is_layer { *self.planned.entry((index, entry)).or_insert_with(plan) } else { plan() }
    }

    /// A filler has the plans of its layers. Grammars have many more fillers than layers, so they are not copied.
    fn filler(&mut self, state: StateId, bound: &[bool]) -> Mode {
        let (empty, positions) =
            (self.plan(state, 0, bound, Entry::Unseeded), (0..bound.len()).filter(|&at| bound[at]));
        let mut mode = Mode {
            rank: bound.len(),
            coverable: self.indexer.planner.reach.map(|reach| reach.keys[state].clone()).unwrap_or_default(),
            always: self.indexer.program.buckets.push(Bucket { plans: [empty][..].into(), ..Bucket::default() }),
            tables: positions.clone().map(|position| (position, Table::default())).collect(),
            pivots: positions
                .map(|position| Pivots { position, table: Table::default(), entangled: Vec::new() })
                .collect(),
            is_idle_when_empty: true,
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
                more.entangled.iter().for_each(|&key| _ = add_key(&mut pivots.entangled, key));
            }
            mode.always = both(mode.always, layer.always);
            mode.is_idle_when_empty &= layer.is_idle_when_empty;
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
        let mut demand: FxHashMap<(usize, Key), usize> = FxHashMap::default();
        for production in &source.productions {
            for (position, terminal, end) in seeds(production, &positions) {
                production.terminals[terminal]
                    .keys(end)
                    .for_each(|key| *demand.entry((position, key)).or_default() += 1);
            }
        }
        let always = self.indexer.program.buckets.push(Bucket::default());
        let mut tables: Vec<Table> = bound.iter().map(|_| Table::default()).collect();
        for (index, production) in source.productions.iter().enumerate() {
            let crowding = |&(position, terminal, end): &(usize, usize, End)| {
                let terminal = &production.terminals[terminal];
                let rivals: usize = terminal.keys(end).map(|key| demand[&(position, key)]).sum();
                (terminal.labels.members().is_none(), rivals, std::cmp::Reverse(terminal.nodes.len()))
            };
            let seed = seeds(production, &positions).min_by_key(crowding);
            let is_selective = seed.is_some_and(|seed| !crowding(&seed).0) || source.productions.len() <= MAX_BUCKET;
            let guard = if is_selective { None } else { self.guard(production, &positions) };
            let (entry, position, keys) = match (guard, seed) {
                (Some((position, keys)), _) => (Entry::Unseeded, position, keys),
                (None, Some((position, terminal, end))) => {
                    (Entry::Seeded(terminal), position, production.terminals[terminal].keys(end).collect())
                }
                (None, None) => {
                    let plan = self.plan(state, index, bound, Entry::Unseeded);
                    self.indexer.program.buckets[always].plans.push(plan);
                    continue;
                }
            };
            let plan = self.plan(state, index, bound, entry);
            keys.into_iter().for_each(|key| tables[position].add(key, plan, &mut self.indexer.program.buckets));
        }
        let is_used = |(_, table): &(usize, Table)| !table.is_empty();
        let touches_externals = |production: &Production| seeds(production, &positions).next().is_some();
        Mode {
            rank: bound.len(),
            coverable: self.indexer.planner.reach.map(|reach| reach.keys[state].clone()).unwrap_or_default(),
            always,
            tables: tables.into_iter().enumerate().filter(is_used).collect(),
            pivots: positions
                .iter()
                .filter(|_| source.is_layer)
                .map(|&position| self.pivots(state, bound, position))
                .collect(),
            is_idle_when_empty: source.is_layer && source.productions.iter().all(touches_externals),
            tails: self.tails.drain(..).map(|tail| (tail, tail)).collect(),
        }
    }

    /// Edges at a bound node, of which the production's children need one.
    fn guard(&mut self, production: &Production, positions: &[usize]) -> Option<(usize, SmallVec<[Key; 2]>)> {
        let sets = positions.iter().flat_map(|&position| {
            self.indexer
                .required
                .sets(production, Some(production.externals[position]))
                .into_iter()
                .map(move |set| (position, set))
        });
        let (position, keys) = sets.min_by_key(|(_, set)| set.len())?;
        self.indexer.required.afford(keys.len()).then(|| (position, keys.iter().copied().collect()))
    }

    /// Each way in which an attachment can cover an edge at this position.
    fn pivots(&mut self, state: StateId, bound: &[bool], position: usize) -> Pivots {
        let reach = self.indexer.planner.reach.expect("only graphs have fillers");
        let mut pivots = Pivots { position, table: Table::default(), entangled: Vec::new() };
        for (index, production) in self.indexer.planner.patterns.states[state].productions.iter().enumerate() {
            let node = production.externals[position];
            let children = &production.calls[..production.calls.len() - 1];
            let mut below = Vec::new();
            children.iter().flat_map(|call| reach.keys_at(call, node)).for_each(|key| _ = add_key(&mut below, key));
            let direct = seeds(production, &[position]).collect::<Vec<_>>().into_iter();
            let mut ways: Vec<(Entry, Vec<Key>)> = direct
                .map(|(_, terminal, end)| (Entry::Seeded(terminal), production.terminals[terminal].keys(end).collect()))
                .collect();
            ways.extend((!below.is_empty()).then_some((Entry::ThroughChild(node), below)));

            let is_entangled = self.indexer.planner.is_entangled(production);
            for (entry, keys) in ways {
                let plan = self.plan(state, index, bound, entry);
                keys.iter().for_each(|&key| pivots.table.add(key, plan, &mut self.indexer.program.buckets));
                keys.iter().filter(|_| is_entangled).for_each(|&key| _ = add_key(&mut pivots.entangled, key));
            }
        }
        pivots
    }
}

/// The terminal edges at the external nodes in these positions.
fn seeds<'p>(production: &'p Production, positions: &'p [usize]) -> impl Iterator<Item = (usize, usize, End)> + 'p {
    positions.iter().flat_map(move |&position| {
        let terminals = production.terminals.iter().enumerate();
        let node = production.externals[position];
        terminals.flat_map(move |(index, terminal)| terminal.ends_at(node).map(move |end| (position, index, end)))
    })
}
