//! Translation: parse in one interpretation, and evaluate in others.

mod canonical;
mod evaluate;
mod generate;
mod no_parse;
mod options;
#[cfg(test)]
mod properties;
mod results;
mod select;
mod totals;
mod weigh;

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::io::{self, Read};
use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub use canonical::CanonicalForm;
pub use evaluate::{Context, Evaluator};
pub use generate::Generator;
pub use options::{Options, interpretations};
pub use results::{Derivation, Failure, Translation};
pub use weigh::Weighed;

use crate::algebra::Instruction;
use crate::chart::{Chart, Task};
use crate::compile::shape::{Shapes, no_shapes};
use crate::compile::{self, Compiled, Coverage, Strategy};
use crate::forest::{self, Best, Binding, Forest, FreeRules, ItemId, Plain};
use crate::grammar::{Grammar, GrammarError, InterpretationId, Irtg, RuleId, Tier};
use crate::hypergraph::NONE;
use crate::limits::{Budget, Interrupt};
use crate::stream::{Input, Records, Wanted};
use crate::value::Value;
use no_parse::{Diagnosis, KnownLabels};
use select::{Parsed, Selector, Tools};

/// A grammar compiled for one direction. Many threads can share one.
pub struct Translator {
    selector: Selector,
    parsers: Vec<Parser>,
    free_rules: FreeRules,
    wants_one: bool,
    never_gains: bool,
    has_tables: bool,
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
        let first = irtg.interpretations.position(|interpretation| interpretation.algebra.is_some());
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
        let has_tables = from.len() == 1 && irtg.has_tables(from[0]);
        let has_gain = has_tables || irtg.rules.iter().any(|rule| rule.log_weight > 0.0);
        let is_distinct = options.distinct && options.best > 1;
        let commuting = if is_distinct { commuting(irtg, from[0], &to) } else { FxHashSet::default() };
        let is_unseen = |rule| {
            to.iter()
                .all(|&id| irtg.term(rule, id).is_some_and(|term| matches!(term.program[..], [Instruction::Child(_)])))
        };
        let is_idle = |rule: RuleId| {
            let cannot_gain = irtg.rules[rule].log_weight <= 0.0 && (!has_gain || irtg.rules[rule].children.len() == 1);
            let is_weighed = irtg.term(rule, from[0]).is_some_and(|term| !term.tables.is_empty());
            !is_weighed && cannot_gain && (options.best == 1 || commuting.contains(&rule) && is_unseen(rule))
        };
        let coverage = match from.len() {
            1 if !options.count && !options.inside => Coverage::Reduced { is_idle: &is_idle },
            _ => Coverage::Whole,
        };
        let parser = |&interpretation| {
            let compiled = Compiled::new(irtg, interpretation, tier, coverage, strategy)
                .map_err(|fault| GrammarError::report(&irtg.sources, &[fault]))?;
            Ok(Parser { interpretation, compiled, known_labels: OnceLock::new() })
        };
        let parsers = from.iter().map(parser).collect::<Result<Vec<_>, GrammarError>>()?;
        let wants_one = options.best == 1 && matches!(coverage, Coverage::Reduced { .. });
        let free_rules = match coverage {
            _ if wants_one => FreeRules::for_best(irtg, &parsers[0].compiled.usual.dropped(), tier),
            _ => FreeRules::All(tier),
        };
        let names = |ids: &[InterpretationId]| ids.iter().map(|&id| irtg.interpretations[id].name.clone()).collect();
        let options = Options { from: names(&from), to: names(&to), ..*options };
        Ok(Self {
            selector: Selector { grammar: grammar.clone(), to, options, commuting },
            parsers,
            free_rules,
            wants_one,
            never_gains: !has_gain,
            has_tables,
            tier,
            fallback: OnceLock::new(),
        })
    }

    /// The options that it was made with, where `from` and `to` have their defaults filled in.
    pub fn options(&self) -> &Options {
        &self.selector.options
    }

    /// Reads inputs as the command does: in any format it knows, and one at a time. `name` is for
    /// messages. A record that cannot be read is an error of its own, and reading goes on.
    pub fn read<'a, R: Read + Send + 'a>(
        &self,
        name: &str,
        reader: R,
    ) -> io::Result<impl Iterator<Item = Result<Input, Failure>> + use<'a, R>> {
        let mut records = Records::open(name, reader, None, Default::default(), &self.wanted())?;
        if self.skips_blank_lines() {
            records.skip_blank_lines();
        }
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

    /// A blank line in a file of strings is an input only if the grammar derives the empty string.
    pub(crate) fn skips_blank_lines(&self) -> bool {
        matches!(self.translate(&Input::empty_string()), Err(Failure::NoParse(_)))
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
        let layouts = self.input_ids().map(|id| self.irtg().algebra(id).layout());
        let values = input
            .values
            .iter()
            .zip(layouts)
            .map(|(value, layout)| layout.map_or(Cow::Borrowed(value), |layout| Cow::Owned(layout.import(value))));
        let values: SmallVec<[Cow<Value>; 1]> = values.collect();
        let choices = self.has_tables.then_some(&self.irtg().weights.choices);
        let inputs: SmallVec<[&Value; 2]> = values.iter().map(|value| &**value).chain(choices).collect();
        let mut workspace = WORKSPACE.take().unwrap_or_default();
        let outcome = work(&inputs, &mut workspace, &mut Budget::new(self.selector.options.limits()));
        // The tables of one hard input are not kept for all the easy ones.
        WORKSPACE.set(Some(workspace).filter(|workspace| workspace.forest.item_count() < 1 << 20));
        outcome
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

    pub(crate) fn wanted(&self) -> Vec<Wanted> {
        let wanted = |id: InterpretationId| Wanted {
            name: self.irtg().interpretations[id].name.clone(),
            notation: self.irtg().algebra(id).notation(),
        };
        self.input_ids().map(wanted).collect()
    }

    fn attempt(
        &self,
        inputs: &[&Value],
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Translation, Failure> {
        let (root, shapes, tier) = self.parse_or_fall_back(inputs, self.has_tables, workspace, budget)?;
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
        Ok(translation)
    }

    /// Leaves the forest and its best derivations in the workspace.
    fn parse_or_fall_back(
        &self,
        inputs: &[&Value],
        weighs: bool,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(ItemId, &Shapes, Tier), Failure> {
        let before = budget.clone();
        match self.parse_all(inputs, weighs, workspace, budget) {
            Err(Failure::NoParse(_)) if self.tier < self.irtg().fallbacks.len() => {
                let Selector { grammar, options, .. } = &self.selector;
                let fallback =
                    self.fallback.get_or_init(|| Self::for_tier(grammar, options, None, self.tier + 1).map(Box::new));
                let fallback = fallback
                    .as_ref()
                    .map_err(|error| Failure::NoParse(format!("its fallback cannot be used:\n{error}")))?;
                budget.release_since(&before);
                fallback.parse_or_fall_back(inputs, weighs, workspace, budget)
            }
            outcome => outcome.map(|(root, shapes)| (root, shapes, self.tier)),
        }
    }

    fn parse_all(
        &self,
        inputs: &[&Value],
        weighs: bool,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(ItemId, &Shapes), Failure> {
        if let [only] = &self.parsers[..] {
            return self.parse(only, inputs[0], weighs, workspace, budget);
        }
        let common = self.parse_together(inputs, workspace, budget)?;
        workspace.forest = common.forest;
        Ok((common.root, no_shapes()))
    }

    fn parse<'a>(
        &self,
        parser: &'a Parser,
        value: &Value,
        weighs: bool,
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<(ItemId, &'a Shapes), Failure> {
        let program = parser.compiled.program_for(value);
        let task = Task {
            grammar: self.irtg(),
            program,
            free_rules: &self.free_rules,
            value,
            wants_one: self.wants_one,
            never_gains: self.never_gains,
        };
        let root = workspace
            .chart
            .parse(task, &mut workspace.forest, budget)
            .map_err(|exceeded| self.selector.failure(exceeded, &program.shapes))?;
        if weighs {
            let source = (self.irtg(), parser.interpretation, &program.shapes[..]);
            weigh::weigh(source, value, &mut workspace.forest, self.wants_one, budget)
                .map_err(|exceeded| self.failure(exceeded, &program.shapes))?;
        }
        match root.map(|root| workspace.best.compute(&workspace.forest, root, budget)) {
            // Another input may yet cut the cycle.
            Some(Err(forest::Failure::GainingCycle(_))) if self.parsers.len() > 1 => {}
            Some(Err(failure)) => return Err(self.selector.failure(failure, &program.shapes)),
            _ => {}
        }
        if let Some(root) = root.filter(|&root| workspace.best.edge(root).is_some()) {
            return Ok((root, &program.shapes));
        }
        let mut edges = parser.known_labels.get_or_init(|| KnownLabels::of(program)).unknown_edges(self.irtg(), value);
        let are_unknown = !edges.is_empty();
        edges.extend(
            (!are_unknown).then(|| workspace.chart.blame(task, &workspace.forest, &workspace.best, root)).flatten(),
        );
        let input = self.parsers.iter().position(|other| std::ptr::eq(other, parser)).unwrap_or(0);
        Err(Failure::NoParse(workspace.diagnosis.insert(Diagnosis { input, edges, are_unknown }).message(value)))
    }

    fn parse_together(
        &self,
        inputs: &[&Value],
        workspace: &mut Workspace,
        budget: &mut Budget,
    ) -> Result<Plain, Failure> {
        let mut common: Option<Plain> = None;
        for (index, (parser, value)) in self.parsers.iter().zip(inputs).enumerate() {
            let (root, shapes) = self.parse(parser, value, false, workspace, budget)?;
            let plain = Plain::of_parse(self.irtg(), shapes, (&workspace.forest, &workspace.best, root), index, budget)
                .map_err(|exceeded| self.failure(exceeded, shapes))?;
            let combine = |rule, one: &[u32], other: &[u32]| {
                joint_bindings(self.irtg().variables(rule).len(), one, other, inputs)
            };
            common = Some(match common {
                Some(earlier) => earlier
                    .intersect(&plain, combine, |rule| self.irtg().rules[rule].recursive_child(), budget)
                    .map_err(|exceeded| self.selector.failure(exceeded, shapes))?,
                None => plain,
            });
        }
        let common = common.expect("there is an input");
        workspace
            .best
            .compute(&common.forest, common.root, budget)
            .map_err(|failure| self.selector.failure(failure, no_shapes()))?;
        match workspace.best.edge(common.root) {
            Some(_) => Ok(common),
            None => Err(Failure::NoParse("each input has a derivation, but none has them all".into())),
        }
    }
}

/// A variable that two inputs bind must have one label. Of the two, a token's is kept.
fn joint_bindings(variables: usize, one: &[u32], other: &[u32], inputs: &[&Value]) -> Option<Vec<u32>> {
    let joint = |variable: usize| {
        let [one, other] = [one, other].map(|bindings| bindings.get(variable).copied().unwrap_or(NONE));
        match (Binding(one).word(inputs), Binding(other).word(inputs)) {
            (Some((label, token)), Some((twin, _))) => (label == twin).then_some(if token > 0 { one } else { other }),
            (word, _) => Some(if word.is_some() { one } else { other }),
        }
    };
    let spelled = one.iter().skip(variables).chain(other.iter().skip(variables));
    (0..variables).map(joint).chain(spelled.copied().map(Some)).collect()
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
