//! Weight tables: factors that a rule gets from the words around it, and from the value that it
//! gives to a label variable.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::observe::{Aspect, Observation, Observer};
use super::{LabelId, RuleLabel};
use crate::diagnostic::{Diagnostic, Span, counted, did_you_mean};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::{Condition, Name, WeightLine};
use crate::value::{Notation, Value};

/// Values of the table's variable, each with the index of its factor.
pub type Row = SmallVec<[(u16, u32); 2]>;

/// Some observations, and the rows by what they show. No observations always apply.
pub type Rows = (Vec<Observation>, FxHashMap<Box<str>, Row>);

pub struct Table {
    /// Without one, the table has one nameless value.
    pub variable: Option<u16>,
    /// Edges of [`Weights::choices`].
    pub values: Vec<u32>,
    pub rows: Vec<Rows>,
}

/// What all of a grammar's tables share.
pub struct Weights {
    pub log_factors: Vec<f64>,
    /// An edge for each value of each table, so that a derivation can be bound to it as to an input.
    pub choices: Value,
    /// To be checked against their variables, once the grammar is complete.
    pub listed: Vec<(LabelId, u16, Symbol, Span)>,
}

impl Default for Weights {
    fn default() -> Self {
        Self { log_factors: Vec::new(), choices: Value::new(Notation::Graph), listed: Vec::new() }
    }
}

impl Table {
    /// The rows that apply where the rule's children have these roots.
    pub fn rows_at<'a>(&'a self, observer: &Observer, roots: &[u32], key: &mut String) -> SmallVec<[&'a Row; 16]> {
        let row = |(observations, rows): &'a Rows| {
            observer.key(observations, roots, key);
            rows.get(key.as_str())
        };
        self.rows.iter().filter_map(row).collect()
    }

    /// The logarithm of each value's weight.
    pub fn scores(&self, rows: &[&Row], log_factors: &[f64]) -> SmallVec<[f64; 8]> {
        let mut scores: SmallVec<_> = smallvec::smallvec![0.0; self.values.len().max(1)];
        rows.iter()
            .copied()
            .flatten()
            .for_each(|&(value, factor)| scores[usize::from(value)] += log_factors[factor as usize]);
        scores
    }
}

impl Weights {
    pub fn tables(
        &mut self,
        id: LabelId,
        label: &RuleLabel,
        lines: &[WeightLine],
        symbols: &mut Symbols,
    ) -> Result<Vec<Table>, Diagnostic> {
        let mut tables: Vec<Table> = Vec::new();
        let mut known_values: FxHashMap<(u16, Symbol), u16> = FxHashMap::default();
        for line in lines {
            let variable = line.variable.as_ref().map(|name| variable_named(name, label)).transpose()?;
            let index = tables.iter().position(|table| table.variable == variable).unwrap_or(tables.len());
            tables.extend((index == tables.len()).then(|| Table { variable, values: Vec::new(), rows: Vec::new() }));
            let table = &mut tables[index];
            let mut row = Row::new();
            for (name, weight) in &line.factors {
                let mut value = 0;
                if let (Some(variable), Some(name)) = (variable, name) {
                    let symbol = symbols.intern(&name.text);
                    let next = u16::try_from(table.values.len())
                        .map_err(|_| Diagnostic::error(name.span, "a table has at most 65536 values"))?;
                    value = *known_values.entry((variable, symbol)).or_insert_with(|| {
                        table.values.push(self.choices.graph.edge_count() as u32);
                        self.choices.add_edge(&name.text, 0, []);
                        self.listed.push((id, variable, symbol, name.span));
                        next
                    });
                }
                row.push((value, self.log_factors.len() as u32));
                self.log_factors.push(weight.ln());
            }
            let observations = line
                .conditions
                .iter()
                .map(|condition| observation(condition, label.arity))
                .collect::<Result<Vec<_>, _>>()?;
            let seen: Vec<&str> = line.conditions.iter().map(|condition| &*condition.values[0].text).collect();
            let at = table.rows.iter().position(|rows| rows.0 == observations).unwrap_or(table.rows.len());
            table.rows.extend((at == table.rows.len()).then(|| (observations, FxHashMap::default())));
            table.rows[at].1.entry(seen.join(Observer::SEPARATOR).into()).or_default().extend(row);
        }
        Ok(tables)
    }
}

fn variable_named(name: &Name, label: &RuleLabel) -> Result<u16, Diagnostic> {
    let names = || label.variables.iter().map(|variable| variable.name.as_str());
    names().position(|known| *known == *name.text).map(|index| index as u16).ok_or_else(|| {
        let hint =
            did_you_mean(&name.text, names()).unwrap_or("a line without a variable is just a weight: `[0.5]`".into());
        Diagnostic::error(name.span, format!("the rule has no label variable `?{}`", name.text)).hint(hint)
    })
}

fn observation(condition: &Condition, arity: usize) -> Result<Observation, Diagnostic> {
    let Condition { subject, attribute, negated, values } = condition;
    let form = "a table's condition looks like `?2 = very` or `?2.last2 = ly`";
    if *negated || values.len() > 1 {
        return Err(Diagnostic::error(subject.span, "a table's condition has `=` and one value").hint(form));
    }
    let child =
        subject.text.parse::<u16>().ok().filter(|&number| (1..=arity).contains(&usize::from(number))).ok_or_else(
            || {
                let message =
                    format!("`?{}` is not a child: the rule has {}", subject.text, counted(arity, "child", "children"));
                Diagnostic::error(subject.span, message).hint(form)
            },
        )?;
    let Some(name) = attribute else { return Ok((child - 1, Aspect::Label)) };
    let names = Aspect::NAMED.map(|(name, _)| name);
    let found = Aspect::NAMED.iter().find(|(known, _)| **known == *name.text).ok_or_else(|| {
        let hint = did_you_mean(&name.text, names).unwrap_or(format!("a table can test {}", names.join(", ")));
        Diagnostic::error(name.span, format!("a table cannot test `{}`", name.text)).hint(hint)
    })?;
    Ok((child - 1, found.1))
}
