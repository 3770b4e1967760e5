//! Translation: parse in one interpretation, and evaluate in others.

mod canonical;
mod contract;
mod evaluate;
mod generate;
mod groups;
mod kept;
mod labels;
mod no_parse;
mod options;
mod parse;
#[cfg(test)]
mod properties;
mod regroup;
mod results;
mod select;
mod totals;
mod weigh;

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub use canonical::CanonicalForm;
pub use evaluate::Evaluator;
pub use generate::Generator;
pub use labels::Context;
pub use options::{Options, interpretations};
pub use results::{Derivation, Failure, Translation};
pub use select::{Parsed, Selector, Tools};
pub use weigh::Weighed;

use crate::algebra::Instruction;
use crate::chart::Chart;
use crate::compile::shape::Shapes;
use crate::compile::{self, Compiled, Coverage, Strategy};
use crate::forest::{self, Best, Binding, Forest, FreeRules, ItemId};
use crate::grammar::{Grammar, GrammarError, InterpretationId, Irtg, RuleId, Tier};
use crate::limits::{Budget, Interrupt};
use crate::stream::{Input, Reading, Wanted};
use crate::symbol::Symbol;
use crate::value::{Field, Value};
use no_parse::{Diagnosis, KnownLabels};

/// A grammar compiled for one direction. Many threads can share one.
pub struct Translator {
    selector: Selector,
    parsers: Vec<Parser>,
    free_rules: FreeRules,
    wants_one: bool,
    never_gains: bool,
    has_tables: bool,
    /// Whether the forest needs an edge for each row of a table, or the weight of the best one.
    adds_solutions: bool,
    /// The attributes to write, by their roles.
    kept: Vec<(String, Field)>,
    tier: Tier,
    /// For what these rules do not derive. It is compiled when an input first needs it.
    fallback: OnceLock<Result<Box<Self>, GrammarError>>,
}

impl fmt::Debug for Translator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Translator").field(&self.selector.grammar).field(self.options()).finish()
    }
}

/// One interpretation to parse from.
struct Parser {
    interpretation: InterpretationId,
    compiled: Compiled,
    known_labels: OnceLock<KnownLabels>,
    named_roles: OnceLock<FxHashSet<Symbol>>,
}

#[derive(Default)]
struct Workspace {
    chart: Chart,
    forest: Forest,
    best: Best,
    tools: Tools,
    diagnosis: Option<Diagnosis>,
}

thread_local! {
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

impl Translator {
    /// Compiles the grammar. It fails if an interpretation is unknown or cannot be parsed from.
    pub fn new(grammar: &Grammar, options: &Options) -> Result<Self, GrammarError> {
        Self::for_tier(grammar, options, None, 0)
    }

    fn for_tier(
        grammar: &Grammar,
        options: &Options,
        strategy: Option<Strategy>,
        tier: Tier,
    ) -> Result<Self, GrammarError> {
        let irtg = &*grammar.0;
        let first = irtg.usable().next();
        let from = options::interpretations(irtg, &options.from, |id| Some(id) == first)?;
        let to = options::interpretations(irtg, &options.to, |id| !from.contains(&id))?;
        match from.len() {
            0 => {
                return Err(GrammarError::new(
                    "none of the grammar's interpretations has an algebra that is supported",
                ));
            }
            1..=Binding::MAX_INPUTS if options.best > 0 => {}
            1..=Binding::MAX_INPUTS => return Err(GrammarError::new("the number of derivations must be at least 1")),
            _ => {
                return Err(GrammarError::new(format!(
                    "at most {} interpretations can be parsed at once",
                    Binding::MAX_INPUTS
                )));
            }
        }
        let kept = kept::fields(&options.keep)?;
        let has_tables = from.len() == 1 && irtg.has_tables(from[0]);
        let has_row_weights = irtg.labels.iter().any(|label| irtg.has_row_weights(label));
        let has_gain = has_tables || has_row_weights || irtg.rules.iter().any(|rule| rule.log_weight > 0.0);
        let is_distinct = options.distinct && options.best > 1;
        let commuting = if is_distinct { commuting(irtg, from[0], &to) } else { FxHashSet::default() };
        let is_unseen = |rule| {
            to.iter()
                .all(|&id| irtg.term(rule, id).is_some_and(|term| matches!(term.program[..], [Instruction::Child(_)])))
        };
        let is_idle = |rule: RuleId| {
            let cannot_gain = irtg.rules[rule].log_weight <= 0.0 && (!has_gain || irtg.rules[rule].children.len() == 1);
            let is_weighed = irtg.term(rule, from[0]).is_some_and(|term| !term.tables.is_empty());
            let is_weighed = is_weighed || irtg.has_row_weights(&irtg.labels[irtg.rules[rule].label]);
            !is_weighed && cannot_gain && (options.best == 1 || commuting.contains(&rule) && is_unseen(rule))
        };
        let coverage = match from.len() {
            1 if !options.count && !options.inside => Coverage::Reduced { is_idle: &is_idle },
            _ => Coverage::Whole,
        };
        let parser = |&interpretation| {
            let compiled = Compiled::new(irtg, interpretation, tier, coverage, strategy)
                .map_err(|fault| GrammarError::report(&irtg.sources, &[fault]))?;
            Ok(Parser { interpretation, compiled, known_labels: OnceLock::new(), named_roles: OnceLock::new() })
        };
        let parsers = from.iter().map(parser).collect::<Result<Vec<_>, GrammarError>>()?;
        let wants_one = options.best == 1 && matches!(coverage, Coverage::Reduced { .. });
        let free_rules = match coverage {
            _ if wants_one => FreeRules::for_best(irtg, &parsers[0].compiled.usual.dropped(), tier),
            _ => FreeRules::All(tier),
        };
        let names = |ids: &[InterpretationId]| ids.iter().map(|&id| irtg.interpretations[id].name.clone()).collect();
        let options = Options { from: names(&from), to: names(&to), ..options.clone() };
        Ok(Self {
            selector: Selector { grammar: grammar.clone(), to, options, commuting },
            parsers,
            free_rules,
            wants_one,
            never_gains: !has_gain,
            has_tables,
            adds_solutions: (!wants_one || has_tables || has_row_weights)
                && irtg.labels.iter().any(|it| it.choice.is_some()),
            kept,
            tier,
            fallback: OnceLock::new(),
        })
    }

    /// The options that it was made with, where `from` and `to` have their defaults filled in.
    pub fn options(&self) -> &Options {
        &self.selector.options
    }

    /// Reads inputs as the command reads a file of this name: in any format it knows, and one at a
    /// time. A record that cannot be read is an error of its own, and reading goes on.
    pub fn read<'a, R: Read + Send + 'a>(
        &self,
        name: &str,
        reader: R,
    ) -> io::Result<impl Iterator<Item = Result<Input, Failure>> + use<'a, R>> {
        let mut records = Reading { warns_of_title: true, ..self.reading() }.open(Path::new(name), reader)?;
        let inputs = std::iter::from_fn(move || records.next_batch(1)?.records().next().map(|record| record.read()));
        Ok(inputs.map(|input| input.map_err(|bad| Failure::BadInput(bad.to_string()))))
    }

    /// Translates one input.
    pub fn translate(&self, input: &Input) -> Result<Translation, Failure> {
        self.translate_until(input, None)
    }

    /// An interrupted input fails as if it had no steps left.
    pub(crate) fn translate_until(&self, input: &Input, interrupt: Option<Interrupt>) -> Result<Translation, Failure> {
        let notations = self.parsers.iter().map(|parser| self.irtg().algebra(parser.interpretation).notation());
        if !notations.eq(input.values.iter().map(|value| value.notation)) {
            return Err(Failure::BadInput("the input was read for other interpretations".into()));
        }
        let mut translation = self.in_workspace(input, |inputs, workspace, budget| {
            budget.interrupt = interrupt;
            self.attempt(inputs, workspace, budget)
        })?;
        translation.warn(input.warning.map(str::to_owned));
        Ok(translation)
    }

    /// Parses the input, and lends out its forest with the rules' own weights.
    pub(crate) fn with_forest<T>(
        &self,
        input: &Input,
        read: impl FnOnce(&mut Forest, ItemId, &Shapes) -> T,
    ) -> Result<T, Failure> {
        self.in_workspace(input, |inputs, workspace, budget| {
            let (root, shapes, _) = self.parse_or_fall_back(inputs, false, workspace, budget)?;
            Ok(read(&mut workspace.forest, root, shapes))
        })
    }

    /// Parses the input as for a translation, and leaves the choice of derivations to `select`.
    pub(crate) fn with_parse<T>(
        &self,
        input: &Input,
        select: impl FnOnce(&Selector, Parsed, &mut Tools) -> T,
    ) -> Result<T, Failure> {
        self.in_workspace(input, |inputs, workspace, budget| {
            let (root, shapes, _) = self.parse_or_fall_back(inputs, true, workspace, budget)?;
            let parsed = Parsed { forest: &workspace.forest, best: &workspace.best, root, shapes, inputs };
            Ok(select(&self.selector, parsed, &mut workspace.tools))
        })
    }

    /// None unless one of the input's values has no derivation.
    pub(crate) fn diagnose(&self, input: &Input) -> Option<Diagnosis> {
        self.in_workspace(input, |inputs, workspace, budget| {
            workspace.diagnosis = None;
            self.parse_or_fall_back(inputs, false, workspace, budget).err().and(workspace.diagnosis.take())
        })
    }

    pub(crate) fn failure(&self, failure: impl Into<forest::Failure>, shapes: &Shapes) -> Failure {
        self.selector.failure(failure, shapes)
    }

    /// Gives `work` the input's values as the patterns expect them, and this thread's tables.
    fn in_workspace<T>(&self, input: &Input, work: impl FnOnce(&[&Value], &mut Workspace, &mut Budget) -> T) -> T {
        let values = self.imported(input);
        let choices = self.has_tables.then_some(&self.irtg().weights.choices);
        let inputs: SmallVec<[&Value; 2]> = values.iter().map(|value| &**value).chain(choices).collect();
        let mut workspace = WORKSPACE.take().unwrap_or_default();
        let outcome = work(&inputs, &mut workspace, &mut Budget::new(self.selector.options.limits()));
        // The tables of one hard input are not kept for all the easy ones.
        WORKSPACE.set(Some(workspace).filter(|workspace| workspace.forest.item_count() < 1 << 20));
        outcome
    }

    pub(crate) fn imported<'a>(&self, input: &'a Input) -> SmallVec<[Cow<'a, Value>; 1]> {
        let import = |(parser, value): (&Parser, &'a Value)| {
            let named = || parser.named_roles.get_or_init(|| kept::named_roles(self.irtg(), parser.interpretation));
            let imported = kept::as_tokens(value, |role| named().contains(&self.irtg().symbols.classify(role)))
                .map_or_else(|| self.irtg().imported(parser.interpretation, value), Cow::Owned);
            self.regrouped(parser, imported)
        };
        self.parsers.iter().zip(&input.values).map(import).collect()
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.selector.grammar
    }

    pub(crate) fn irtg(&self) -> &Irtg {
        &self.selector.grammar.0
    }

    pub(crate) fn output_ids(&self) -> &[InterpretationId] {
        &self.selector.to
    }

    pub(crate) fn input_ids(&self) -> impl Iterator<Item = InterpretationId> {
        self.parsers.iter().map(|parser| parser.interpretation)
    }

    /// A blank line in a file of strings is an input only if the grammar derives the empty string.
    pub(crate) fn reading(&self) -> Reading {
        let wanted = |id: InterpretationId| Wanted {
            name: self.irtg().interpretations[id].name.clone(),
            notation: self.irtg().algebra(id).notation(),
        };
        let skips_blank_lines = matches!(self.translate(&Input::empty_string()), Err(Failure::NoParse(_)));
        Reading { wanted: self.input_ids().map(wanted).collect(), skips_blank_lines, ..Reading::default() }
    }

    fn attempt(
        &self,
        inputs: &[&Value],
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Translation, Failure> {
        let (root, shapes, tier) = self.parse_or_fall_back(inputs, true, workspace, budget)?;
        let parsed = Parsed { forest: &workspace.forest, best: &workspace.best, root, shapes, inputs };
        let selector = &self.selector;
        let mut translation = selector
            .select(parsed, &mut workspace.tools, budget)
            .map_err(|exceeded| selector.failure(exceeded, shapes))?;
        translation.fallback = tier.checked_sub(1).map(|index| self.irtg().fallbacks[index].clone());
        if selector.options.count || selector.options.inside {
            totals::add_totals(selector, parsed, &mut workspace.tools, &mut translation, budget)
                .map_err(|failure| selector.failure(failure, shapes))?;
        }
        self.keep(&inputs[..self.parsers.len()], &mut translation);
        if let [only] = &self.parsers[..] {
            translation.advice = self.irtg().advice_on(only.interpretation, inputs[0], workspace.chart.labels());
            translation.warn(translation.advice.clone());
        }
        Ok(translation)
    }

    /// Writes the attributes that were asked for, and again those that the input had.
    fn keep(&self, inputs: &[&Value], translation: &mut Translation) {
        let Some(origin) = inputs.iter().find(|input| !input.tokens.is_empty()) else { return };
        if self.kept.is_empty() && origin.kept.is_empty() {
            return;
        }
        let fields: Vec<_> =
            self.kept.iter().chain(origin.kept.iter().filter(|it| !self.kept.contains(it))).cloned().collect();
        let values = translation.derivations.iter_mut().flat_map(|derivation| &mut derivation.values).flatten();
        values.filter(|value| !value.notation.is_ordered()).for_each(|value| value.add_attributes(origin, &fields));
        translation.tokens = (!origin.kept.is_empty()).then(|| Box::new((*origin).clone()));
    }
}

/// The rules that attach to the same child in the input and in every output.
fn commuting(grammar: &Irtg, from: InterpretationId, to: &[InterpretationId]) -> FxHashSet<RuleId> {
    let mut holes = compile::attachments(grammar, from);
    for &output in to {
        let in_output = compile::attachments(grammar, output);
        holes.retain(|rule, hole| in_output.get(rule) == Some(hole));
    }
    holes.into_keys().collect()
}
