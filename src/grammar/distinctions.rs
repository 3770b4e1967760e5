//! All by which some rules can tell two words apart, beyond the shape of the graph around them.
//!
//! In "very very good", the two adverbs may be exchanged: whatever derives the sentence one way derives it the
//! other way too. That holds only as long as no condition sees a difference between them. A test of one word is
//! simply made for both. For a test of several words that would take all pairs, so the words are compared by
//! every field that such a test reads.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::condition::NamedId;
use super::{
    Expression, Facet, InterpretationId, Irtg, Referent, RuleId, RuleLabel, Scene, Subject, Term, Test, TestId,
};
use crate::algebra::TermLabel;
use crate::grammar::VariableKind;
use crate::value::{Field, Word};

/// What must stay the same when two words are exchanged.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// Whether the rules apply, and what they weigh.
    Weight,
    /// The labels that they build as well.
    Output,
}

#[derive(Clone, Debug, Default)]
pub struct Distinctions {
    tests: IndexSet<TestId, FxBuildHasher>,
    fields: IndexSet<Field, FxBuildHasher>,
    /// A rule that reads the positions of words, so that no two tokens are alike.
    pub by_position: Option<RuleId>,
    /// The named conditions whose fields have been added.
    read: FxHashSet<NamedId>,
}

/// Numbers for the texts of fields.
pub type TextNumbers = FxHashMap<String, u32>;

impl Distinctions {
    pub fn of(grammar: &Irtg, parsed: InterpretationId, rules: impl Iterator<Item = RuleId>, purpose: Purpose) -> Self {
        let mut distinctions = Self::default();
        for rule in rules {
            let label = &grammar.labels[grammar.rules[rule].label];
            let Some(term) = label.term(parsed) else { continue };
            distinctions.add_rule(grammar, label, term, purpose);
            if distinctions.by_position.is_none() && distinctions.fields.contains(&Field::Id) {
                distinctions.by_position = Some(rule);
            }
        }
        distinctions
    }

    pub fn test_count(&self) -> usize {
        self.tests.len()
    }

    /// Adds to the key all that can be seen of an edge, and of those of its nodes that have no word.
    pub fn describe(&self, scene: Scene, edge: usize, texts: &mut TextNumbers, key: &mut Vec<u32>) {
        let at_nodes = scene.value.graph.nodes(edge).iter().map(|&node| scene.at_node(node));
        let wordless = at_nodes.filter(|referent| matches!(referent.word, Word::Missing));
        for referent in wordless.chain([scene.at_edge(edge)]) {
            self.describe_word(scene, referent, texts, key);
        }
    }

    fn describe_word<'a>(&self, scene: Scene<'a>, referent: Referent<'a>, texts: &mut TextNumbers, key: &mut Vec<u32>) {
        key.extend(self.tests.iter().map(|&test| u32::from(scene.holds(test, &[referent]))));
        for field in &self.fields {
            let (text, next) = (field.of(referent.word), texts.len() as u32);
            key.push(texts.get(&*text).copied().unwrap_or_else(|| *texts.entry(text.into_owned()).or_insert(next)));
        }
    }

    fn add_rule(&mut self, grammar: &Irtg, label: &RuleLabel, term: &Term, purpose: Purpose) {
        let is_input = |variable: u16| {
            term.binds(variable) || matches!(label.variables[usize::from(variable)].kind, VariableKind::ChildWord(_))
        };
        let reads_input = |subject: &Subject| !matches!(*subject, Subject::Variable(variable) if !is_input(variable));
        for condition in term.conditions.iter().chain(label.shared_conditions()) {
            match &condition.subjects[..] {
                subjects if !subjects.iter().any(reads_input) => {}
                [_] => _ = self.tests.insert(condition.test),
                _ => self.add_test(grammar, grammar.conditions.test(condition.test)),
            }
        }
        for table in &term.tables {
            table.expressions().for_each(|expression| self.add_expression(expression));
            table.tests().for_each(|test| self.add_test(grammar, grammar.conditions.test(test)));
            self.fields.extend(table.variable.is_some_and(is_input).then_some(Field::Label));
        }
        // A label that is only built can fail a rule too, if something is required of it.
        let is_required = |variable: u16| {
            let is_tested = label.shared_conditions().any(|it| it.subjects.contains(&Subject::Variable(variable)));
            let is_read = label.lookups().next().is_some() || !term.tables.is_empty();
            is_input(variable) || is_tested || is_read || !label.variables[usize::from(variable)].allowed.is_all()
        };
        let built =
            label.variables.iter().zip(0..).filter_map(|(it, variable)| Some((variable, it.spelling.as_ref()?)));
        let built = built.filter(|&(variable, _)| purpose == Purpose::Output || is_required(variable));
        let is_taken_apart = built.clone().any(|(variable, _)| is_input(variable));
        let spellings = built.map(|built| built.1).chain(label.lookups().flat_map(|lookup| &lookup.cells));
        for expression in spellings.flat_map(|spelling| spelling.expressions()).filter(|it| is_input(it.word)) {
            self.add_expression(expression);
        }
        let variables = term.edges().filter(|(label, _)| matches!(label, TermLabel::Variable(_))).map(|edge| edge.0);
        let mut seen = FxHashSet::default();
        let has_repeat = variables.into_iter().any(|variable| !seen.insert(*variable));
        self.fields.extend((is_taken_apart || has_repeat).then_some(Field::Label));
    }

    fn add_test(&mut self, grammar: &Irtg, test: &Test) {
        test.expressions().into_iter().for_each(|expression| self.add_expression(expression));
        test.parts().iter().for_each(|part| self.add_test(grammar, part));
        match test {
            Test::Call(called, _) if self.read.insert(*called) => {
                self.add_test(grammar, &grammar.conditions.named.all[*called].body);
            }
            Test::Has(edge) if !edge.patterns.is_empty() => _ = self.fields.insert(Field::Label),
            _ => {}
        }
    }

    fn add_expression(&mut self, expression: &Expression) {
        self.fields.insert(match &expression.facet {
            Facet::Field(field) => field.clone(),
            Facet::Edges => Field::Label,
            Facet::Offset { .. } => Field::Id,
        });
    }
}
