//! Finds values for the variables that the input does not bind itself: from the rows of tables, and
//! by taking built labels apart.
//!
//! ```text
//! X -> phrasal
//!   [ud]  edge(node(?verb), compound:prt, node(?particle)) where frames(lemma = ?verb, frame = ?frame)
//!   [amr] edge(node(?verb+_+?particle), frame, node(?frame))
//! ```
//!
//! From `ud`, the input binds `?verb`, and each row with that lemma gives a solution. From `amr` it
//! binds the built label and `?frame`. Each way to cut the label at a `_` gives a `?verb` and a
//! `?particle`, and is a solution if the table has a row for that verb and frame.
//!
//! The parser only asks whether there is a solution. A derivation keeps the number of the one that it
//! takes, and evaluation finds it again.

use std::borrow::Cow;
use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::lexicon::LexiconId;
use super::spelling::Piece;
use super::{Expression, InputIndex, Irtg, Referent, RuleLabel, Scene, Spelling, Subject, VariableKind};
use crate::diagnostic::Span;
use crate::symbol::composed;
use crate::value::{BLANK, Field, Notation, Value, Word};

/// A label of n characters can be cut into k parts in about n^k ways. No more are tried than this.
const MAX_CUTS: usize = 100_000;

/// `frames(lemma = ?verb, frame = ?frame)`, as one of the conditions that must all hold.
#[derive(Debug)]
pub struct Lookup {
    pub table: LexiconId,
    pub columns: Vec<u16>,
    pub cells: Vec<Spelling>,
    /// The variable that is bound when the lookup's own term is parsed. Only then are children read.
    pub parsed: Option<u16>,
    pub span: Span,
}

impl Lookup {
    /// The columns whose cells read no variable, and their texts.
    pub fn fixed_cells(&self) -> (Vec<u16>, Vec<Cow<'_, str>>) {
        let cells = self.columns.iter().zip(&self.cells);
        cells.filter_map(|(&column, cell)| Some((column, cell.only_text()?.into()))).unzip()
    }
}

impl PartialEq for Lookup {
    fn eq(&self, other: &Self) -> bool {
        (self.table, &self.columns, &self.cells) == (other.table, &other.columns, &other.cells)
    }
}

/// A field of a variable's word, and its text.
type Fact<'a> = (u16, &'a Field, Cow<'a, str>);
type Facts<'a> = SmallVec<[Fact<'a>; 2]>;

#[derive(Clone, Debug)]
pub struct Solution<'a> {
    pub facts: Facts<'a>,
    /// The choice made at each step, as the digits of a number whose bases are the numbers of choices.
    pub number: u64,
    pub log_weight: f64,
    /// What the next digit is worth.
    place: u64,
    done: SmallVec<[SolverStep; 4]>,
}

impl Solution<'_> {
    /// A table gives its rows heaviest first, and nothing else has a weight.
    pub fn outweighs_later_ones(&self, label: &RuleLabel) -> bool {
        label.lookups().count() == usize::from(matches!(self.done[..], [SolverStep::LookUp(_), ..]))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum SolverStep {
    TakeApart(u16),
    LookUp(u16),
}

/// The facts after the nth choice, and its weight.
type Choose<'c, 'a> = &'c dyn Fn(usize) -> Option<(Facts<'a>, f64)>;
type Visit<'v, 'a> = &'v mut dyn FnMut(Solution<'a>) -> ControlFlow<()>;

/// One use of a rule.
#[derive(Clone, Copy)]
pub struct Solver<'a, 'b> {
    pub grammar: &'a Irtg,
    pub label: &'a RuleLabel,
    /// The word that the input binds a variable to.
    pub bound: &'b dyn Fn(u16) -> Option<Word<'a>>,
}

/// A word without a token is its own lemma.
fn canonical(field: &Field) -> &Field {
    if *field == Field::Lemma { &Field::Label } else { field }
}

impl<'a> Solver<'a, '_> {
    pub fn each(self, mut visit: impl FnMut(Solution<'a>) -> ControlFlow<()>) {
        self.start(None, &mut visit);
    }

    /// The solution with this number, or else the first.
    pub fn find(self, number: Option<u32>) -> Option<Solution<'a>> {
        let mut found = None;
        self.start(number, &mut |solution| {
            found = Some(solution);
            ControlFlow::Break(())
        });
        found
    }

    fn start(self, wanted: Option<u32>, visit: Visit<'_, 'a>) {
        let empty = Solution { facts: Facts::new(), number: 0, log_weight: 0.0, place: 1, done: SmallVec::new() };
        let _was_stopped = self.search(empty, wanted, visit);
    }

    /// A field's text. What nothing has decided is `_`, or the variable's default.
    pub fn value(self, facts: &[Fact<'a>], variable: u16, field: &Field) -> Cow<'a, str> {
        let declared = &self.label.variables[usize::from(variable)];
        self.known(facts, variable, field).unwrap_or_else(|| match ((self.bound)(variable), &declared.spelling) {
            (Some(word), _) => field.of(word),
            _ if !field.is_spelling() => BLANK.into(),
            (None, Some(spelling)) => self.built(facts, spelling),
            (None, None) => [&Field::Label, &Field::Form]
                .into_iter()
                .find_map(|other| self.known(facts, variable, other))
                .unwrap_or(self.grammar.symbols.name(declared.default).into()),
        })
    }

    fn built(self, facts: &[Fact<'a>], spelling: &'a Spelling) -> Cow<'a, str> {
        spelling.text(|it| Some(self.value(facts, it.word, it.field()?))).expect("a label reads only fields")
    }

    /// A field's text, if the input or an earlier step has decided it. The features of a word without
    /// a token are open: parsing `:tense Past` with `?w.Tense` is how they become known.
    fn known(self, facts: &[Fact<'a>], variable: u16, field: &Field) -> Option<Cow<'a, str>> {
        let is_given = |word: &Word| {
            matches!(field, Field::Label | Field::Lemma | Field::Id)
                || word.token().is_some_and(|(input, _)| input.kept.is_empty() || field.of(*word) != BLANK)
                || matches!(word, Word::Missing)
        };
        if let Some(word) = (self.bound)(variable).filter(is_given) {
            return Some(field.of(word));
        }
        if let Some(fact) = facts.iter().find(|fact| fact.0 == variable && fact.1 == canonical(field)) {
            return Some(fact.2.clone());
        }
        let spelling = self.label.variables[usize::from(variable)].spelling.as_ref().filter(|_| field.is_spelling())?;
        let is_decided = |part: &Expression| {
            (self.bound)(part.word).is_some()
                || part.field().is_some_and(|it| self.known(facts, part.word, it).is_some())
        };
        spelling.expressions().all(is_decided).then(|| self.built(facts, spelling))
    }

    fn search(self, solution: Solution<'a>, wanted: Option<u32>, visit: Visit<'_, 'a>) -> ControlFlow<()> {
        if let Some((variable, spelling, text)) = self.next_built_label(&solution) {
            let mut ways = Vec::new();
            self.take_apart(&spelling.0, &text, solution.facts.clone(), &mut { MAX_CUTS }, &mut |facts| {
                ways.push(facts)
            });
            let choose = |choice: usize| Some((ways[choice].clone(), 0.0));
            return self.branch(&solution, SolverStep::TakeApart(variable), (ways.len(), &choose), wanted, visit);
        }
        let Some((position, lookup, cells)) = self.next_lookup(&solution) else {
            return if self.meets_conditions(&solution.facts) { visit(solution) } else { ControlFlow::Continue(()) };
        };
        let lexicon = self.grammar.lexicons.get(lookup.table);
        let rows = lexicon.rows(&cells.given, &cells.texts, &cells.wanted);
        let choose = |choice: usize| {
            let read = |facts, (&column, spelling): (&u16, &&'a Spelling)| {
                self.read_cell(spelling, lexicon.cell(rows[choice], column), facts)
            };
            let facts = cells.wanted.iter().zip(&cells.open).try_fold(solution.facts.clone(), read)?;
            Some((facts, lexicon.log_weight(rows[choice])))
        };
        self.branch(&solution, SolverStep::LookUp(position), (rows.len(), &choose), wanted, visit)
    }

    fn branch(
        self,
        solution: &Solution<'a>,
        step: SolverStep,
        (count, choose): (usize, Choose<'_, 'a>),
        wanted: Option<u32>,
        visit: Visit<'_, 'a>,
    ) -> ControlFlow<()> {
        let digit = wanted.and_then(|number| (u64::from(number) / solution.place).checked_rem(count as u64));
        for choice in digit.map_or(0..count, |digit| digit as usize..digit as usize + 1) {
            let Some((facts, log_weight)) = choose(choice) else { continue };
            let next = Solution {
                facts,
                number: solution.number.saturating_add(solution.place.saturating_mul(choice as u64)),
                log_weight: solution.log_weight + log_weight,
                place: solution.place.saturating_mul(count as u64),
                done: solution.done.iter().copied().chain([step]).collect(),
            };
            self.search(next, wanted, visit)?;
        }
        ControlFlow::Continue(())
    }

    /// A built label whose text is known, but not yet its parts.
    fn next_built_label(self, solution: &Solution<'a>) -> Option<(u16, &'a Spelling, Cow<'a, str>)> {
        self.label.variables.iter().zip(0..).find_map(|(declared, variable)| {
            let spelling =
                declared.spelling.as_ref().filter(|_| !solution.done.contains(&SolverStep::TakeApart(variable)))?;
            let found = || solution.facts.iter().find(|fact| fact.0 == variable && *fact.1 == Field::Label);
            let text = (self.bound)(variable).map(|word| word.label().into()).or_else(|| Some(found()?.2.clone()))?;
            Some((variable, spelling, text))
        })
    }

    /// The lookup to do next: the first of those that leave the fewest cells open.
    fn next_lookup(self, solution: &Solution<'a>) -> Option<(u16, &'a Lookup, Cells<'a>)> {
        let waiting = self
            .label
            .lookups()
            .zip(0..)
            .filter(|(_, position)| !solution.done.contains(&SolverStep::LookUp(*position)));
        let asked = waiting.map(|(lookup, position)| (position, lookup, self.cells(&solution.facts, lookup)));
        asked.min_by_key(|(.., cells)| (cells.given.is_empty(), cells.wanted.len()))
    }

    fn cells(self, facts: &[Fact<'a>], lookup: &'a Lookup) -> Cells<'a> {
        let is_parsed = lookup.parsed.is_some_and(|parsed| (self.bound)(parsed).is_some());
        let mut cells = Cells::default();
        for (&column, spelling) in lookup.columns.iter().zip(&lookup.cells) {
            if !is_parsed && spelling.expressions().any(|part| self.is_child(part)) {
                continue;
            }
            let read = |part: &'a Expression| match (self.bound)(part.word) {
                Some(word) if is_parsed => Some(part.field()?.of(word)),
                _ => self.known(facts, part.word, part.field()?),
            };
            match spelling.text(read) {
                Some(text) => (cells.given.push(column), cells.texts.push(composed(text))),
                None => (cells.wanted.push(column), cells.open.push(spelling)),
            };
        }
        cells
    }

    fn is_child(self, part: &Expression) -> bool {
        matches!(self.label.variables[usize::from(part.word)].kind, VariableKind::ChildWord(_))
    }

    /// What a cell says of the variables in its column's spelling. A cell is cut in one way only.
    fn read_cell(self, spelling: &'a Spelling, cell: &'a str, mut facts: Facts<'a>) -> Option<Facts<'a>> {
        if let Some((only, field)) = spelling.only_expression().and_then(|only| Some((only, only.plain_field()?)))
            && self.known(&facts, only.word, field).is_none()
        {
            facts.push((only.word, canonical(field), cell.into()));
            return Some(facts);
        }
        let mut first = None;
        self.take_apart(&spelling.0, cell, facts, &mut { MAX_CUTS }, &mut |facts| _ = first.get_or_insert(facts));
        first
    }

    /// Reports each way in which the pieces can spell the text.
    fn take_apart(
        self,
        pieces: &'a [Piece],
        text: &str,
        facts: Facts<'a>,
        cuts: &mut usize,
        found: &mut dyn FnMut(Facts<'a>),
    ) {
        let Some((piece, rest)) = pieces.split_first() else {
            if text.is_empty() {
                found(facts);
            }
            return;
        };
        let (part, field) = match piece {
            Piece::Read(part) => (part, part.field().expect("a label reads only fields")),
            Piece::Text(fixed) => {
                return text
                    .strip_prefix(&**fixed)
                    .into_iter()
                    .for_each(|text| self.take_apart(rest, text, facts.clone(), cuts, found));
            }
        };
        if let Some(known) = self.known(&facts, part.word, field) {
            let after = text.strip_prefix(&*part.apply(known));
            return after.into_iter().for_each(|text| self.take_apart(rest, text, facts.clone(), cuts, found));
        }
        // A child's word is not the rule's to choose, and no label tells a token's number.
        if self.is_child(part) && canonical(field) == &Field::Label || *field == Field::Id {
            return;
        }
        let can_follow = |after: &str| match rest.first() {
            Some(Piece::Text(fixed)) => after.starts_with(&**fixed),
            next => next.is_some() != after.is_empty(),
        };
        // In `ice_cream_Sing`, the `_` is more likely to be the word's than the feature's.
        let is_feature =
            |piece: &Piece| matches!(piece, Piece::Read(it) if !it.field().is_some_and(Field::is_spelling));
        let is_greedy = field.is_spelling() && rest.iter().any(is_feature);
        let ends = (1..=text.len()).map(|end| if is_greedy { text.len() + 1 - end } else { end });
        for (taken, after) in ends.filter_map(|end| text.split_at_checked(end)).filter(|cut| can_follow(cut.1)) {
            let Some(left) = cuts.checked_sub(1) else { return };
            *cuts = left;
            for original in self.originals(part, field, taken) {
                let facts = facts.iter().cloned().chain([(part.word, canonical(field), original.into())]).collect();
                self.take_apart(rest, after, facts, cuts, found);
            }
        }
    }

    fn originals(self, part: &Expression, field: &Field, text: &str) -> Vec<String> {
        let allowed = self.label.variables[usize::from(part.word)].allowed.members();
        let names = allowed.into_iter().flatten().map(|&label| self.grammar.symbols.name(label));
        let is_listed = allowed.is_some() && canonical(field) == &Field::Label;
        if is_listed && !names.clone().any(|name| name.ends_with(crate::symbol::ANY_SUBTYPE)) {
            return names.filter(|name| part.apply((*name).into()) == text).map(str::to_owned).collect();
        }
        let mut originals = part.originals(text);
        originals.retain(|original| field.can_be(original));
        originals
    }

    /// Whether the labels that were found meet the conditions that hold in every direction.
    fn meets_conditions(self, facts: &[Fact<'a>]) -> bool {
        let label_of = |variable| self.known(facts, variable, &Field::Label);
        let is_allowed = |(declared, variable): (&super::Variable, u16)| {
            declared.allowed.is_all()
                || (self.bound)(variable).is_some()
                || label_of(variable)
                    .is_none_or(|label| declared.allowed.contains(self.grammar.symbols.classify(&label)))
        };
        let (value, index) = (&Value::new(Notation::Graph), &InputIndex::default());
        let scene = Scene { grammar: self.grammar, value, index };
        // A word that is told to be singular is not given to a term that requires a plural.
        let is_admitted = |(variable, field, text): &Fact| {
            let conditions = self.label.terms.iter().flatten().flat_map(|term| &term.conditions);
            let mut own = conditions.filter(|condition| condition.subjects[..] == [Subject::Variable(*variable)]);
            **field == Field::Label || own.all(|condition| scene.admits(condition.test, field, text))
        };
        let holds = |condition: &super::Condition| {
            let label_of = |subject: &Subject| if let Subject::Variable(it) = *subject { label_of(it) } else { None };
            let Some(labels) = condition.subjects.iter().map(label_of).collect::<Option<SmallVec<[_; 2]>>>() else {
                return true;
            };
            let referents: SmallVec<[_; 2]> =
                labels.iter().map(|label| Referent::of_word(Word::Label(label))).collect();
            scene.holds(condition.test, &referents)
        };
        self.label.variables.iter().zip(0..).all(is_allowed)
            && facts.iter().all(is_admitted)
            && self.label.shared_conditions().all(holds)
    }
}

/// A lookup's columns whose texts are known, and the others with what stands in them.
#[derive(Default)]
struct Cells<'a> {
    given: SmallVec<[u16; 4]>,
    texts: SmallVec<[Cow<'a, str>; 4]>,
    wanted: SmallVec<[u16; 4]>,
    open: SmallVec<[&'a Spelling; 4]>,
}
