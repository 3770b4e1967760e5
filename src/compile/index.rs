//! Finds the plans worth trying by the input's edges, so that the size of a lexicon costs no time.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pattern::{Production, StateId};
use super::plan::{Entry, ModeId, Plan, PlanId, Planner};
use super::reach::{End, Key, add_key};
use super::required::Required;
use super::shape::{Joint, Place, Shape, ShapeId};
use super::{Mode, Pivots, Program};
use crate::symbol::Symbol;

index_vec::define_index_type! { pub struct BucketId = u32; }

/// With more plans than this, a bucket is narrowed by the labels that the whole input has.
const MAX_BUCKET: usize = 8;

#[derive(Debug, Default)]
pub struct Bucket {
    pub plans: SmallVec<[PlanId; 4]>,
    /// More of its plans are in [`Program::by_label`].
    pub is_narrowed: bool,
}

/// From an edge at one node to plans.
#[derive(Debug, Default)]
pub struct Table {
    labelled: FxHashMap<(Symbol, End), BucketId>,
    any_label: Vec<(End, BucketId)>,
}

impl Table {
    #[inline]
    pub fn buckets(&self, label: Symbol, end: End) -> [Option<BucketId>; 2] {
        let labelled = if label == Symbol::UNKNOWN { None } else { self.labelled.get(&(label, end)).copied() };
        [labelled, self.any_label.iter().find(|entry| entry.0 == end).map(|entry| entry.1)]
    }

    fn add(&mut self, (label, end): Key, plan: PlanId, buckets: &mut IndexVec<BucketId, Bucket>) {
        let bucket = match (label, self.any_label.iter().find(|entry| entry.0 == end)) {
            (Some(label), _) => *self.labelled.entry((label, end)).or_insert_with(|| buckets.push(Bucket::default())),
            (None, Some(entry)) => entry.1,
            (None, None) => {
                self.any_label.push((end, buckets.next_idx()));
                buckets.push(Bucket::default())
            }
        };
        buckets[bucket].plans.push(plan);
    }
}

pub struct Indexer<'a> {
    planner: Planner<'a>,
    required: Required<'a>,
    program: Program,
    mode_ids: FxHashMap<(StateId, SmallVec<[bool; 8]>), ModeId>,
    mode_keys: IndexVec<ModeId, (StateId, SmallVec<[bool; 8]>)>,
    first_shapes: FxHashMap<StateId, ShapeId>,
    productions: IndexVec<PlanId, &'a Production>,
}

impl<'a> Indexer<'a> {
    /// Plans every mode that the start states lead to.
    pub fn run(planner: Planner<'a>, program: Program) -> Program {
        let patterns = planner.patterns;
        let mut indexer = Self {
            required: Required::new(patterns),
            planner,
            program,
            mode_ids: FxHashMap::default(),
            mode_keys: IndexVec::new(),
            first_shapes: FxHashMap::default(),
            productions: IndexVec::new(),
        };
        for &(fixed, state) in &patterns.starts {
            let mode = indexer.mode_keys.push((state, vec![true; patterns.states[state].rank].into()));
            indexer.program.starts.push((fixed, mode));
        }
        while let Some((state, bound)) = indexer.mode_keys.get(indexer.program.modes.next_idx()).cloned() {
            let mode = indexer.mode(state, &bound);
            indexer.program.modes.push(mode);
        }
        indexer.narrow_buckets();
        indexer.program
    }

    fn plan(&mut self, state: StateId, index: usize, bound: &[bool], entry: Entry) -> PlanId {
        let productions = &self.planner.patterns.states[state].productions;
        let shapes = &mut self.program.shapes;
        let first = *self.first_shapes.entry(state).or_insert_with(|| {
            shapes.extend(productions.iter().map(shape));
            ShapeId::new(shapes.len() - productions.len())
        });
        let plan: Plan =
            self.planner.plan((state, &productions[index], first + index), bound, entry, |state, passed| {
                *self.mode_ids.entry((state, passed.into())).or_insert_with_key(|key| self.mode_keys.push(key.clone()))
            });
        self.productions.push(&productions[index]);
        self.program.plans.push(plan)
    }

    fn mode(&mut self, state: StateId, bound: &[bool]) -> Mode {
        let source = &self.planner.patterns.states[state];
        let positions: Vec<usize> = (0..bound.len()).filter(|&position| bound[position]).collect();
        let mut demand: FxHashMap<(usize, Key), usize> = FxHashMap::default();
        for production in &source.productions {
            for (position, terminal, end) in seeds(production, &positions) {
                production.terminals[terminal]
                    .keys(end)
                    .for_each(|key| *demand.entry((position, key)).or_default() += 1);
            }
        }
        let always = self.program.buckets.push(Bucket::default());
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
                    self.program.buckets[always].plans.push(plan);
                    continue;
                }
            };
            let plan = self.plan(state, index, bound, entry);
            keys.into_iter().for_each(|key| tables[position].add(key, plan, &mut self.program.buckets));
        }
        let is_used = |(_, table): &(usize, Table)| !(table.labelled.is_empty() && table.any_label.is_empty());
        let touches_externals = |production: &Production| seeds(production, &positions).next().is_some();
        Mode {
            rank: bound.len(),
            always,
            tables: tables.into_iter().enumerate().filter(is_used).collect(),
            pivots: positions
                .iter()
                .filter(|_| source.is_filler)
                .map(|&position| self.pivots(state, bound, position))
                .collect(),
            is_idle_when_empty: source.is_filler && source.productions[1..].iter().all(touches_externals),
        }
    }

    /// Edges at a bound node, of which the production's children need one.
    fn guard(&mut self, production: &Production, positions: &[usize]) -> Option<(usize, SmallVec<[Key; 2]>)> {
        let sets = positions.iter().flat_map(|&position| {
            self.required
                .sets(production, Some(production.externals[position]))
                .into_iter()
                .map(move |set| (position, set))
        });
        let (position, keys) = sets.min_by_key(|(_, set)| set.len())?;
        self.required.afford(keys.len()).then(|| (position, keys.iter().copied().collect()))
    }

    /// Each way in which an attachment can cover an edge at this position.
    fn pivots(&mut self, state: StateId, bound: &[bool], position: usize) -> Pivots {
        let reach = self.planner.reach.expect("only graphs have fillers");
        let mut pivots = Pivots { position, table: Table::default(), entangled: Vec::new() };
        for (index, production) in self.planner.patterns.states[state].productions.iter().enumerate().skip(1) {
            let node = production.externals[position];
            let children = &production.calls[..production.calls.len() - 1];
            let mut below = Vec::new();
            children.iter().flat_map(|call| reach.keys_at(call, node)).for_each(|key| _ = add_key(&mut below, key));
            let direct = seeds(production, &[position]).collect::<Vec<_>>().into_iter();
            let mut ways: Vec<(Entry, Vec<Key>)> = direct
                .map(|(_, terminal, end)| (Entry::Seeded(terminal), production.terminals[terminal].keys(end).collect()))
                .collect();
            ways.extend((!below.is_empty()).then_some((Entry::ThroughChild(node), below)));

            let is_external = |node: &u32| production.externals.contains(node);
            let own_ends =
                production.terminals.iter().flat_map(|terminal| &terminal.nodes).filter(|node| is_external(node));
            let shares =
                children.iter().any(|call| reach.touched(call.state, &call.nodes).any(|node| is_external(&node)));
            let is_entangled = shares || own_ends.count() > 1;
            for (entry, keys) in ways {
                let plan = self.plan(state, index, bound, entry);
                keys.iter().for_each(|&key| pivots.table.add(key, plan, &mut self.program.buckets));
                keys.iter().filter(|_| is_entangled).for_each(|&key| _ = add_key(&mut pivots.entangled, key));
            }
        }
        pivots
    }

    /// Files each plan of a crowded bucket under the labels that set it apart from the others.
    fn narrow_buckets(&mut self) {
        for (id, bucket) in
            self.program.buckets.iter_mut_enumerated().filter(|(_, bucket)| bucket.plans.len() > MAX_BUCKET)
        {
            let plans = std::mem::take(&mut bucket.plans);
            let needs: Vec<_> = plans.iter().map(|&plan| self.required.sets(self.productions[plan], None)).collect();
            let mut demand: FxHashMap<Key, usize> = FxHashMap::default();
            needs.iter().flatten().flat_map(|set| set.iter()).for_each(|&key| *demand.entry(key).or_default() += 1);
            for (&plan, sets) in plans.iter().zip(&needs) {
                let rivals = |set: &[Key]| set.iter().map(|key| demand[key]).sum::<usize>();
                match sets.iter().min_by_key(|set| rivals(set)).filter(|set| 2 * rivals(set) <= plans.len()) {
                    Some(set) => {
                        bucket.is_narrowed = true;
                        set.iter()
                            .flat_map(|key| key.0)
                            .for_each(|label| self.program.by_label.entry(label).or_default().push((id, plan)));
                    }
                    None => bucket.plans.push(plan),
                }
            }
        }
    }
}

/// The terminal edges at the external nodes in these positions.
fn seeds<'p>(production: &'p Production, positions: &'p [usize]) -> impl Iterator<Item = (usize, usize, End)> + 'p {
    positions.iter().flat_map(move |&position| {
        let terminals = production.terminals.iter().enumerate();
        let node = production.externals[position];
        terminals.flat_map(move |(index, terminal)| terminal.ends_at(node).map(move |(_, end)| (position, index, end)))
    })
}

fn shape(production: &Production) -> Shape {
    let dropped = production.dropped.iter().map(|&(child, _)| Joint::at(Place::Child(child)));
    Shape {
        role: production.role,
        children: production.calls.iter().map(|call| call.joint.clone()).chain(dropped).collect(),
        captures: production.terminals.iter().filter_map(|terminal| terminal.binding).collect(),
    }
}
