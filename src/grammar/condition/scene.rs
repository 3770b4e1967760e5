//! Tests conditions on an input.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::recursion::Tabling;
use super::signature::Signature;
use super::{Alternatives, EdgeTest, NamedId, Pattern, Test, TestId};
use crate::grammar::expression::Facet;
use crate::grammar::lexicon::LexiconId;
use crate::grammar::{Expression, Irtg, Spelling};
use crate::hypergraph::Node;
use crate::index::PackedOption;
use crate::symbol::composed;
use crate::value::{Adjacency, BLANK, End, Field, Incidence, Notation, Value, Word, members};

/// An input's edges by their nodes, and what the conditions have found out about it so far.
#[derive(Default)]
pub struct InputIndex {
    pub adjacency: Adjacency,
    recursive: Tabling,
    /// For each node: what the first tests, and the first named conditions, have said of its word.
    verdicts: Vec<[Verdicts; 2]>,
    signatures: Vec<Signature>,
    /// The answers of a `has`, known by its address, at nodes with many edges.
    at_crowded: RefCell<FxHashMap<(usize, Node), bool>>,
    roles: OnceCell<Vec<String>>,
    /// The edges looked at since the count was last taken, and how many that may be.
    steps: Cell<usize>,
    allowance: usize,
    max_unsorted: usize,
}

/// A bit for each test that has been made, and one for each that holds.
#[derive(Default)]
struct Verdicts {
    known: Cell<u64>,
    holding: Cell<u64>,
}

impl Verdicts {
    #[inline]
    fn get_or(&self, index: usize, test: impl FnOnce() -> bool) -> bool {
        let bit = if index < 64 { 1 << index } else { 0 };
        if self.known.get() & bit != 0 {
            return self.holding.get() & bit != 0;
        }
        let holds = test();
        self.known.set(self.known.get() | bit);
        self.holding.set(self.holding.get() | if holds { bit } else { 0 });
        holds
    }
}

impl InputIndex {
    pub fn of(grammar: &Irtg, value: &Value) -> Self {
        let mut index = Self::default();
        index.refill(grammar, value, Adjacency::MAX_UNSORTED, crate::limits::Limits::default().steps as usize);
        index
    }

    /// After `allowance` steps, tests give up with any answer. [`Self::take_steps`] then shows it.
    pub fn refill(&mut self, grammar: &Irtg, value: &Value, max_unsorted: usize, allowance: usize) {
        self.adjacency.refill(value, &grammar.symbols, max_unsorted);
        self.max_unsorted = max_unsorted;
        self.recursive.clear();
        self.verdicts.clear();
        self.signatures.clear();
        // In a hypergraph, a node does not tell which of its labels is meant.
        if !grammar.conditions.tests.is_empty() && value.notation != Notation::Hypergraph {
            self.verdicts.resize_with(value.graph.node_count as usize, Default::default);
            Signature::refill(&mut self.signatures, value, &self.adjacency);
        }
        self.at_crowded.get_mut().clear();
        (self.roles, self.steps, self.allowance) = (OnceCell::new(), Cell::new(0), allowance);
    }

    #[inline]
    pub fn take_steps(&self) -> usize {
        self.steps.take()
    }
}

/// What a test's parameter stands for. A relation has a word but no node, and a node may lack a word.
#[derive(Clone, Copy, Debug)]
pub struct Referent<'a> {
    pub word: Word<'a>,
    pub node: PackedOption<Node>,
}

impl<'a> Referent<'a> {
    pub fn of_word(word: Word<'a>) -> Self {
        Self { word, node: PackedOption::NONE }
    }
}

#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub grammar: &'a Irtg,
    pub value: &'a Value,
    pub index: &'a InputIndex,
}

impl<'a> Scene<'a> {
    #[inline]
    pub fn at_edge(self, edge: usize) -> Referent<'a> {
        let nodes = self.value.graph.nodes(edge);
        let node = self.value.notation.is_word(nodes.len()).then(|| nodes[0]).into();
        Referent { word: Word::Edge(self.value, edge), node }
    }

    #[inline]
    pub fn at_node(self, node: Node) -> Referent<'a> {
        let edge = self.index.adjacency.words[node].get();
        let word = edge.map_or(Word::Missing, |edge| Word::Edge(self.value, edge as usize));
        Referent { word, node: PackedOption::some(node) }
    }

    /// A child may have no root, or one that is not in the finished value.
    pub fn at_root(self, root: Option<Node>) -> Referent<'a> {
        root.filter(|&root| root.raw() < self.value.graph.node_count)
            .map_or(Referent::of_word(Word::Missing), |root| self.at_node(root))
    }

    #[inline]
    pub fn holds(self, test: TestId, referents: &[Referent<'a>]) -> bool {
        match referents {
            [only] if only.node.is_some() && !self.index.verdicts.is_empty() => self.holds_at(test, only.node.known()),
            _ => self.passes(self.grammar.conditions.test(test), referents),
        }
    }

    /// For a test of one word, which is the node's.
    #[inline]
    pub fn holds_at(self, test: TestId, node: Node) -> bool {
        self.recall((0, test.index()), PackedOption::some(node), || {
            self.passes(self.grammar.conditions.test(test), &[self.at_node(node)])
        })
    }

    /// The answer of a test (kind 0) or a named condition (kind 1), which is made only if it must be.
    #[inline(always)]
    fn recall(self, (kind, index): (usize, usize), node: PackedOption<Node>, make: impl FnOnce() -> bool) -> bool {
        let Some(signature) = node.look_up(&self.index.signatures) else { return make() };
        let shortcut = self.grammar.conditions.shortcuts[kind][index].as_ref();
        let answer = shortcut.and_then(|shortcut| shortcut.answer(signature));
        answer.unwrap_or_else(|| self.index.verdicts[node.known()][kind].get_or(index, make))
    }

    /// Whether the test can hold of a word of which nothing is known but this field.
    pub fn admits(self, test: TestId, field: &Field, text: &str) -> bool {
        let (test, is_wanted) = match self.grammar.conditions.test(test) {
            Test::Not(inner) => (&**inner, false),
            test => (test, true),
        };
        let Test::Equal(left, right) = test else { return true };
        let is_about_it = left.field().is_some_and(|own| own.name() == field.name()) && right.spellings.is_empty();
        let is_among = || members(&left.apply(text.into()), is_list(left)).any(|it| self.is_among(it, right, &[]));
        !is_about_it || is_among() == is_wanted
    }

    /// This only chooses the way, so that the tests which nest take little stack and time.
    pub(super) fn passes(self, test: &'a Test, referents: &[Referent<'a>]) -> bool {
        match test {
            Test::Equal(left, right) => self.equals(left, right, referents),
            Test::Less(one, other) => self.is_less(one, other, referents),
            Test::Has(edge) => self.has(edge, referents),
            Test::Call(called, words) => self.calls(*called, words, referents),
            Test::Listed(table, columns, cells) => self.is_listed(*table, columns, cells, referents),
            Test::Not(inner) => !self.passes(inner, referents),
            Test::All(parts) => parts.iter().all(|part| self.passes(part, referents)),
            Test::Any(parts) => parts.iter().any(|part| self.passes(part, referents)),
        }
    }

    #[inline(never)]
    fn equals(self, left: &Expression, right: &'a Alternatives, referents: &[Referent<'a>]) -> bool {
        let signature = referents[usize::from(left.word)].node.look_up(&self.index.signatures);
        if let (Some(Field::Key(key)), Some(signature)) = (left.plain_field(), signature)
            && !signature.may_have(key)
        {
            return self.is_among(BLANK, right, referents);
        }
        members(&self.text(left, referents), is_list(left)).any(|member| self.is_among(member, right, referents))
    }

    #[inline(never)]
    fn is_less(self, one: &'a Spelling, other: &'a Spelling, referents: &[Referent<'a>]) -> bool {
        self.number(one, referents).zip(self.number(other, referents)).is_some_and(|(one, other)| one < other)
    }

    #[inline(never)]
    fn calls(self, called: NamedId, words: &[u16], referents: &[Referent<'a>]) -> bool {
        let (named, first) = (&self.grammar.conditions.named.all[called], referents[usize::from(words[0])]);
        match (named.cycle, words) {
            (Some(cycle), _) => {
                first.node.get().is_some_and(|node| self.index.recursive.holds(self, (called, node), cycle))
            }
            (None, [_]) => self.recall((1, called.index()), first.node, || self.passes(&named.body, &[first])),
            (None, _) => {
                let given: SmallVec<[_; 4]> = words.iter().map(|&word| referents[usize::from(word)]).collect();
                self.passes(&named.body, &given)
            }
        }
    }

    #[inline(never)]
    fn is_listed(self, table: LexiconId, columns: &[u16], cells: &'a [Spelling], referents: &[Referent<'a>]) -> bool {
        let texts: SmallVec<[_; 4]> = cells.iter().map(|cell| self.spelt(cell, referents)).collect();
        !self.grammar.lexicons.get(table).rows(columns, &texts, &[]).is_empty()
    }

    #[inline]
    pub fn text(self, expression: &Expression, referents: &[Referent<'a>]) -> Cow<'a, str> {
        expression.apply(composed(self.read(expression, referents)))
    }

    #[inline]
    fn read(self, expression: &Expression, referents: &[Referent<'a>]) -> Cow<'a, str> {
        let Referent { word, node } = referents[usize::from(expression.word)];
        match &expression.facet {
            Facet::Field(field) => field.of(word),
            Facet::Edges => node.look_up(self.roles()).map_or(BLANK, String::as_str).into(),
            Facet::Offset { from } => place(word, referents[usize::from(*from)].word).into(),
        }
    }

    fn spelt(self, spelling: &'a Spelling, referents: &[Referent<'a>]) -> Cow<'a, str> {
        spelling.text(|expression| Some(self.read(expression, referents))).map(composed).expect("all is known")
    }

    fn number(self, spelling: &'a Spelling, referents: &[Referent<'a>]) -> Option<f64> {
        match spelling.only_expression().filter(|only| only.plain_field() == Some(&Field::Id)) {
            Some(only) => referents[usize::from(only.word)].word.position().map(f64::from),
            None => self.spelt(spelling, referents).parse().ok().filter(|number: &f64| number.is_finite()),
        }
    }

    #[inline]
    fn is_among(self, text: &str, alternatives: &'a Alternatives, referents: &[Referent<'a>]) -> bool {
        let Alternatives { texts, families, patterns, spellings } = alternatives;
        let is_listed = match texts.len() {
            ..=8 => texts.iter().any(|listed| **listed == *text),
            _ => texts.binary_search_by(|listed| (**listed).cmp(text)).is_ok(),
        };
        let is_in_family =
            |base: &str| text.strip_prefix(base).is_some_and(|rest| rest.is_empty() || rest.starts_with(':'));
        let is_spelt = |spelling: &'a Spelling| {
            let is_list = spelling.only_expression().is_some_and(is_list);
            members(&self.spelt(spelling, referents), is_list).any(|member| member == text)
        };
        is_listed
            || families.iter().any(|base| is_in_family(base))
            || patterns.iter().any(|pattern| pattern.0.is_match(text))
            || spellings.iter().any(is_spelt)
    }

    #[inline(never)]
    fn has(self, test: &'a EdgeTest, referents: &[Referent<'a>]) -> bool {
        let node = referents[usize::from(test.word)].node;
        let Some(node) = node.get().filter(|_| !self.value.notation.is_ordered()) else { return false };
        let incidences = self.index.adjacency.incidences.get(node);
        if !test.is_closed || incidences.len() <= self.index.max_unsorted {
            return self.search(test, incidences, referents);
        }
        // Each of a word's d dependents may ask this of it, which would take d² steps.
        let key = (std::ptr::from_ref(test).addr(), node);
        let known = self.index.at_crowded.borrow().get(&key).copied();
        known.unwrap_or_else(|| {
            let answer = self.search(test, incidences, referents);
            if !self.index.recursive.is_under_way() {
                self.index.at_crowded.borrow_mut().insert(key, answer);
            }
            answer
        })
    }

    fn search(self, test: &'a EdgeTest, incidences: &[Incidence], referents: &[Referent<'a>]) -> bool {
        let [outgoing, incoming] = &self.grammar.conditions.role_labels[test.roles];
        let mut next = 0;
        while let Some(&Incidence { edge, end, label, alike, .. }) = incidences.get(next) {
            next += 1;
            let is_named =
                end == End::SOURCE && outgoing.contains(label) || end == End::TARGET && incoming.contains(label);
            if !is_named && (test.patterns.is_empty() || !self.has_matching_role(test, edge as usize, end)) {
                next += if test.patterns.is_empty() { alike as usize } else { 0 };
                continue;
            }
            let Some(other) = &test.other else { return true };
            self.index.steps.set(self.index.steps.get() + 1);
            if self.index.steps.get() > self.index.allowance {
                return false;
            }
            let found = self.at_node(self.value.graph.nodes(edge as usize)[1 - end.tentacle()]);
            let passes = match (referents, test.found) {
                (&[only], 1) => self.passes(other, &[only, found]),
                _ => {
                    // A weight table gives only the parameters that it reads.
                    let mut all: SmallVec<[_; 6]> = referents.into();
                    all.resize(usize::from(test.found) + 1, found);
                    self.passes(other, &all)
                }
            };
            if passes {
                return true;
            }
        }
        false
    }

    fn has_matching_role(self, test: &EdgeTest, edge: usize, end: End) -> bool {
        let role: Cow<str> = match end {
            End::SOURCE => self.value.label(edge).into(),
            End::TARGET => format!("{}-of", self.value.label(edge)).into(),
            _ => return false,
        };
        let looks_at_this_end = |pattern: &&Pattern| end == End::SOURCE || pattern.0.as_str().contains("-of");
        test.patterns.iter().filter(looks_at_this_end).any(|pattern| pattern.0.is_match(&role))
    }

    /// For each node, its different roles in order, as PENMAN would write them from there.
    fn roles(self) -> &'a [String] {
        let spell = |node| {
            let incidences = self.index.adjacency.incidences.get(node).iter();
            let relations =
                incidences.filter(|incidence| incidence.end != End::LABEL && !self.value.notation.is_ordered());
            let mut roles: Vec<_> =
                relations.map(|it| (it.end.tentacle() > 0, self.value.label(it.edge as usize))).collect();
            roles.sort_unstable();
            roles.dedup();
            let spelt =
                roles.iter().map(|(is_inverse, role)| format!("{role}{}", if *is_inverse { "-of" } else { "" }));
            spelt.collect::<Vec<_>>().join(" ")
        };
        self.index.roles.get_or_init(|| self.value.graph.all_nodes().map(spell).collect())
    }
}

fn is_list(expression: &Expression) -> bool {
    expression.field().is_some_and(Field::is_list)
}

fn place(word: Word, from: Word) -> &'static str {
    match word.position().zip(from.position()).map(|(token, from)| i64::from(token) - i64::from(from)) {
        None | Some(0) => BLANK,
        Some(..=-3) => "left",
        Some(-2) => "left2",
        Some(-1) => "left1",
        Some(1) => "right1",
        Some(2) => "right2",
        Some(3..) => "right",
    }
}
