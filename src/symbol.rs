//! The labels and source names that a grammar mentions, interned.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use index_vec::IndexVec;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use unicode_normalization::{UnicodeNormalization, is_nfc};

index_vec::define_index_type! {
    pub struct Symbol = u32;
}

impl Symbol {
    /// Sorts before every other source, so a child's root is its first external node.
    pub const ROOT: Self = Self::from_raw_unchecked(0);
    /// `_`, the value of a label variable that nothing decides.
    pub const BLANK: Self = Self::from_raw_unchecked(1);
    /// Any input label that the grammar does not mention.
    pub const UNKNOWN: Self = Self::from_raw_unchecked(u32::MAX);
}

/// Marks a relation that stands for itself and all its subtypes, as in `obl:*`.
pub const ANY_SUBTYPE: &str = ":*";

/// `é` can be one character or two, which look the same and are to match. This is the one, Unicode's NFC.
#[inline]
pub fn composed<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let text = text.into();
    if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() }
}

/// Gives each distinct name a dense index.
#[derive(Clone, Debug)]
pub struct Names<I: index_vec::Idx> {
    names: IndexVec<I, Box<str>>,
    table: HashTable<I>,
}

impl<I: index_vec::Idx> Default for Names<I> {
    fn default() -> Self {
        Self { names: IndexVec::new(), table: HashTable::new() }
    }
}

impl<I: index_vec::Idx> Names<I> {
    pub fn intern(&mut self, name: &str) -> I {
        let names = &mut self.names;
        let hash = FxBuildHasher.hash_one(name);
        if let Some(&id) = self.table.find(hash, |&id| &*names[id] == name) {
            return id;
        }
        let id = names.push(name.into());
        self.table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(&*names[id]));
        id
    }

    pub fn get(&self, name: &str) -> Option<I> {
        self.table.find(FxBuildHasher.hash_one(name), |&id| &*self.names[id] == name).copied()
    }

    pub fn name(&self, id: I) -> &str {
        &self.names[id]
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, &str)> {
        self.names.iter_enumerated().map(|(id, name)| (id, &**name))
    }
}

#[derive(Clone, Debug)]
pub struct Symbols {
    names: Names<Symbol>,
    /// From `obl` to the symbol `obl:*`, which stands for the subtypes that have no symbol.
    families: FxHashMap<Box<str>, Symbol>,
    /// The names beyond ASCII, by their composed spelling.
    by_composed: FxHashMap<Box<str>, Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut names = Names::default();
        names.intern("root");
        names.intern("_");
        Self { names, families: FxHashMap::default(), by_composed: FxHashMap::default() }
    }
}

impl Symbols {
    /// A name with white space brings its [words](Self::words) along, so that patterns can ask for them.
    pub fn intern(&mut self, name: &str) -> Symbol {
        let symbol = self.intern_word(name);
        pieces(name).for_each(|word| _ = self.intern_word(word));
        symbol
    }

    fn intern_word(&mut self, name: &str) -> Symbol {
        if name.is_ascii() {
            return self.names.intern(name);
        }
        *self.by_composed.entry(composed(name).into()).or_insert_with(|| self.names.intern(name))
    }

    /// The words of a name with white space. Any other name has none.
    pub fn words(&self, symbol: Symbol) -> Vec<Symbol> {
        pieces(self.name(symbol)).map(|word| self.classify(word)).collect()
    }

    /// Interns a relation, and makes [`Self::classify`] tell its subtypes from other labels.
    pub fn intern_family(&mut self, base: &str) -> Symbol {
        let others = self.intern(&format!("{base}{ANY_SUBTYPE}"));
        self.families.insert(base.into(), others);
        self.intern(base)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.names.name(symbol)
    }

    /// The symbol that decides every test which the grammar can make of this input label.
    pub fn classify(&self, label: &str) -> Symbol {
        let family = || {
            let mut bases = label.rmatch_indices(':').map(|(colon, _)| &label[..colon]);
            bases.find_map(|base| self.families.get(base).copied())
        };
        let may_be_respelt = || !self.by_composed.is_empty() && !label.is_ascii();
        let known = self
            .names
            .get(label)
            .or_else(|| may_be_respelt().then(|| self.by_composed.get(&*composed(label)).copied())?);
        known.or_else(|| label.bytes().any(|byte| byte == b':').then(family)?).unwrap_or(Symbol::UNKNOWN)
    }

    /// The known subtypes of each relation that was interned as a family.
    pub fn subtypes(&self) -> FxHashMap<Symbol, Vec<Symbol>> {
        let mut subtypes = FxHashMap::<_, Vec<_>>::default();
        if self.families.is_empty() {
            return subtypes;
        }
        for (symbol, name) in self.names.iter() {
            let bases = name.match_indices(':').filter_map(|(colon, _)| self.names.get(&name[..colon]));
            bases.for_each(|base| subtypes.entry(base).or_default().push(symbol));
        }
        subtypes
    }
}

/// Cuts a name as a line of input is cut into words, unless that leaves it whole.
fn pieces(name: &str) -> impl Iterator<Item = &str> {
    name.split_ascii_whitespace().filter(|word| word.len() < name.len())
}

/// A finite set of labels, or all labels but a finite set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LabelSet {
    listed: SmallVec<[Symbol; 4]>,
    negated: bool,
}

impl LabelSet {
    pub fn new(symbols: impl IntoIterator<Item = Symbol>, negated: bool) -> Self {
        let mut listed: SmallVec<_> = symbols.into_iter().collect();
        listed.sort_unstable();
        listed.dedup();
        Self { listed, negated }
    }

    pub fn all() -> Self {
        Self::new([], true)
    }

    pub fn only(symbol: Symbol) -> Self {
        Self::new([symbol], false)
    }

    #[inline]
    pub fn contains(&self, symbol: Symbol) -> bool {
        let listed = match self.listed.as_slice() {
            [] => false,
            [only] => *only == symbol,
            several => several.binary_search(&symbol).is_ok(),
        };
        listed != self.negated
    }

    pub fn is_all(&self) -> bool {
        self.negated && self.listed.is_empty()
    }

    /// The members, unless there are infinitely many.
    pub fn members(&self) -> Option<&[Symbol]> {
        (!self.negated).then_some(&self.listed)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let listed = self.listed.iter().chain(&other.listed).copied();
        if self.negated && other.negated {
            return Self::new(listed, true);
        }
        Self::new(listed.filter(|&symbol| self.contains(symbol) && other.contains(symbol)), false)
    }
}
