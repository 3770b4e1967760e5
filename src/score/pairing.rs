//! Decides which record of the system answers which gold record.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

pub struct Pairing {
    pub is_by_id: bool,
    /// For each gold record, the index of the system's.
    pub answers: Vec<Option<usize>>,
    /// The system's records that answer no gold record, not even as a second best.
    pub strays: Vec<usize>,
}

/// Pairs the first with the first, and so on, whatever their ids.
pub fn by_position(gold: usize, system: usize) -> Pairing {
    let answers = (0..gold).map(|index| (index < system).then_some(index)).collect();
    Pairing { is_by_id: false, answers, strays: (gold..system).collect() }
}

/// Pairs records, given their ids.
///
/// `translate` gives an input without an id its position for one, and may leave out an input that
/// fails. So ids that are positions say where a record belongs better than its own place does.
pub fn pair(gold: &[Option<&str>], system: &[Option<&str>]) -> Pairing {
    let gold_ids: FxHashSet<&str> = gold.iter().flatten().copied().collect();
    let is_position = |id: &&str| id.parse::<usize>().is_ok_and(|position| (1..=gold.len()).contains(&position));
    let has_own_ids = |ids: &[Option<&str>]| !ids.iter().flatten().all(is_position);
    let is_by_id = system.iter().flatten().any(|id| gold_ids.contains(id)) || has_own_ids(gold) && has_own_ids(system);
    let heeds_system_ids = is_by_id || !has_own_ids(system);
    let key = |id: Option<&str>, index: usize| id.map_or_else(|| (index + 1).to_string(), str::to_owned);

    let mut waiting: FxHashMap<String, VecDeque<usize>> = FxHashMap::default();
    let (named, unnamed): (Vec<usize>, Vec<usize>) = (0..system.len()).partition(|&index| system[index].is_some());
    for index in named.into_iter().chain(unnamed) {
        waiting.entry(key(system[index].filter(|_| heeds_system_ids), index)).or_default().push_back(index);
    }
    let gold_keys: Vec<String> =
        gold.iter().enumerate().map(|(index, id)| key(id.filter(|_| is_by_id), index)).collect();
    let answers = gold_keys.iter().map(|key| waiting.get_mut(key)?.pop_front()).collect();
    for key in &gold_keys {
        waiting.entry(key.clone()).or_default().retain(|&index| system[index].is_none());
    }
    let mut strays: Vec<usize> = waiting.into_values().flatten().collect();
    strays.sort_unstable();
    Pairing { is_by_id, answers, strays }
}
