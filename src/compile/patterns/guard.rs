//! A rule's conditions as the parser sees them: predicates on the edges and nodes of a match.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Note, Production};
use crate::diagnostic::Span;
use crate::grammar::{
    InterpretationId, Irtg, LabelId, Referent, RuleLabel, Scene, Solver, Subject, TestId, VariableKind,
};
use crate::hypergraph::Node;
use crate::value::{Field, Word};

#[derive(Clone, Debug)]
pub struct Guard {
    pub predicate: Predicate,
    pub operands: SmallVec<[Operand; 2]>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    /// The input edge that a variable is bound to.
    Binding(u16),
    /// The word at a node.
    Node(Node),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Predicate {
    Test(TestId),
    Solvable(Arc<Solvable>),
}

/// The rule's lookups and built labels have a [solution](crate::grammar::Solution).
#[derive(Debug, PartialEq)]
pub struct Solvable {
    pub label: LabelId,
    /// The variable that each operand is.
    variables: Vec<u16>,
    /// Those that are bound to no word.
    blanks: Vec<u16>,
}

/// A predicate holds only if a field of one of its operands has one of these texts.
pub struct Requirement<'g> {
    pub operand: usize,
    pub field: &'g Field,
    pub texts: Vec<&'g str>,
}

impl Guard {
    pub fn is_like(&self, other: &Self) -> bool {
        (&self.predicate, &self.operands) == (&other.predicate, &other.operands)
    }
}

impl Predicate {
    #[inline]
    pub fn holds<'a>(&self, scene: Scene<'a>, operands: &[Referent<'a>]) -> bool {
        match self {
            Self::Test(test) => scene.holds(*test, operands),
            Self::Solvable(solvable) => solvable.has_solution(scene.grammar, operands),
        }
    }

    /// What the predicate can be indexed by. To list a table's keys takes long, so that must be asked for.
    pub fn requirement<'g>(&self, grammar: &'g Irtg, reads_tables: bool) -> Option<Requirement<'g>> {
        match self {
            Self::Test(test) => {
                let (read, texts) = grammar.conditions.test(*test).listed_texts()?;
                let texts = texts.iter().map(|text| &**text).collect();
                Some(Requirement { operand: read.word.into(), field: read.plain_field()?, texts })
            }
            Self::Solvable(solvable) => reads_tables.then(|| solvable.keys(grammar)).flatten(),
        }
    }
}

impl Solvable {
    fn has_solution<'a>(&self, grammar: &'a Irtg, operands: &[Referent<'a>]) -> bool {
        let bound = |variable| match self.variables.iter().position(|&own| own == variable) {
            Some(operand) => Some(operands[operand].word),
            None => self.blanks.contains(&variable).then_some(Word::Missing),
        };
        Solver { grammar, label: &grammar.labels[self.label], bound: &bound }.find(None).is_some()
    }

    /// The cells of a column that an operand must match, in the rows that have the lookup's fixed texts.
    fn keys<'g>(&self, grammar: &'g Irtg) -> Option<Requirement<'g>> {
        let is_parsed = |parsed: u16| self.blanks.contains(&parsed);
        grammar.labels[self.label].lookups().filter(|lookup| lookup.parsed.is_none_or(is_parsed)).find_map(|lookup| {
            let (column, operand, field) = lookup.columns.iter().zip(&lookup.cells).find_map(|(&column, cell)| {
                let read = cell.only_expression()?;
                Some((column, self.variables.iter().position(|&own| own == read.word)?, read.plain_field()?))
            })?;
            let (given, texts) = lookup.fixed_cells();
            let lexicon = grammar.lexicons.get(lookup.table);
            let texts = lexicon.rows(&given, &texts, &[column]).iter().map(|&row| lexicon.cell(row, column)).collect();
            Some(Requirement { operand, field, texts })
        })
    }
}

/// Gives a production its rule's conditions, and has it note what evaluation will need. `roots` has
/// the node of each child's root. None if a condition asks about the root of a child that has none.
pub fn add(
    production: &mut Production,
    (grammar, interpretation, id): (&Irtg, InterpretationId, LabelId),
    roots: &[Option<Node>],
) -> Option<()> {
    let label = &grammar.labels[id];
    for (variable, index) in label.variables.iter().zip(0..) {
        let note = match variable.kind {
            VariableKind::ChildWord(child) => roots[usize::from(child)].map(Note::WordAt),
            VariableKind::Parsed(own) => (own == interpretation).then_some(Note::Blank),
            _ => None,
        };
        production.notes.extend(note.map(|note| (index, note)));
    }
    let mut is_undecided = false;
    for (own, term) in label.terms.iter_enumerated().filter_map(|(own, term)| Some((own, term.as_ref()?))) {
        for condition in term.conditions.iter().filter(|condition| own == interpretation || condition.is_shared) {
            let operand = |subject: &Subject| match *subject {
                Subject::Variable(variable) => operand_of(production, variable),
                Subject::Child(child) => roots[usize::from(child)].map(Operand::Node),
            };
            match condition.subjects.iter().map(operand).collect() {
                Some(operands) => place(
                    production,
                    Guard { predicate: Predicate::Test(condition.test), operands, span: condition.span },
                ),
                None if condition.is_shared => is_undecided = true,
                None if condition.subjects.iter().any(|subject| matches!(subject, Subject::Child(_))) => return None,
                // The variable's label was lost in a merge.
                None => {}
            }
        }
    }
    if let Some(choice) = label.choice.filter(|_| is_undecided || needs_solving(production, label)) {
        let involved = involved(label);
        let (variables, operands) = involved.iter().filter_map(|&it| Some((it, operand_of(production, it)?))).unzip();
        let blanks = production.notes.iter().filter(|(_, note)| *note == Note::Blank).map(|note| note.0).collect();
        let predicate = Predicate::Solvable(Arc::new(Solvable { label: id, variables, blanks }));
        let span = label.lookups().next().map_or(label.term(interpretation)?.span, |lookup| lookup.span);
        place(production, Guard { predicate, operands, span });
        production.notes.push((choice, Note::Open));
        production.pinned.extend(involved);
    }
    Some(())
}

fn operand_of(production: &Production, variable: u16) -> Option<Operand> {
    match production.notes.iter().find(|note| note.0 == variable) {
        Some(&(_, Note::WordAt(node))) => Some(Operand::Node(node)),
        _ => production.binds(variable).then_some(Operand::Binding(variable)),
    }
}

/// A condition on one edge is tested as that edge is taken, and goes wherever the edge is moved to.
fn place(production: &mut Production, guard: Guard) {
    if let [Operand::Binding(variable)] = guard.operands[..] {
        let bound = production.terminals.iter_mut().filter(|terminal| terminal.binding == Some(variable));
        return bound.for_each(|terminal| terminal.guards.push(guard.clone()));
    }
    let variable = |operand: &Operand| if let Operand::Binding(variable) = *operand { Some(variable) } else { None };
    production.pinned.extend(guard.operands.iter().filter_map(variable));
    production.guards.push(guard);
}

/// A label that is only built, and of which nothing is required, cannot make a rule fail.
fn needs_solving(production: &Production, label: &RuleLabel) -> bool {
    let mut built = label.variables.iter().zip(0..).filter(|(variable, _)| variable.spelling.is_some());
    label.lookups().next().is_some()
        || built.any(|(variable, index)| production.decides(index) || !variable.allowed.is_all())
}

/// The variables that a solution depends on, or gives a value.
fn involved(label: &RuleLabel) -> Vec<u16> {
    let built =
        label.variables.iter().zip(0..).filter_map(|(variable, index)| Some((index, variable.spelling.as_ref()?)));
    let spellings = built.clone().map(|built| built.1).chain(label.lookups().flat_map(|lookup| &lookup.cells));
    let tested = label.shared_conditions().flat_map(|condition| &condition.subjects);
    let mut variables: Vec<u16> = spellings
        .flat_map(|spelling| spelling.expressions().map(|part| part.word))
        .chain(built.map(|built| built.0))
        .chain(
            tested.filter_map(|subject| if let Subject::Variable(variable) = *subject { Some(variable) } else { None }),
        )
        .collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}

/// Whether a solution gives this variable its value, which a weight table then cannot choose.
pub fn is_solved(production: &Production, label: &RuleLabel, variable: u16) -> bool {
    let matched = label.variables.iter().zip(0..).filter(|&(_, index)| production.decides(index));
    let spellings =
        matched.filter_map(|(built, _)| built.spelling.as_ref()).chain(label.lookups().flat_map(|it| &it.cells));
    label.variables[usize::from(variable)].spelling.is_some()
        || spellings.flat_map(|spelling| spelling.expressions()).any(|part| part.word == variable)
}
