//! Builds the index from the statements, in the order in which they were read.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Analysis;
use super::index::{Index, Kind, Occurrence, Role, Scope, Symbol, SymbolId};
use crate::diagnostic::{FileId, Span};
use crate::syntax::condition::ConditionKind;
use crate::syntax::tokens::{unquoted, variables_in};
use crate::syntax::{Condition, Form, Heading, Modifier, Name, Rule, Statement, Term};

struct Indexer<'a> {
    analysis: &'a Analysis,
    index: Index,
    entry: usize,
    /// That of the statement's variables.
    scope: Scope,
    /// The words that the enclosing `has` conditions have named.
    locals: Vec<(&'a str, Scope)>,
    /// The macros so far, each with its variables that are no parameters.
    macros: FxHashMap<Rc<str>, Vec<Rc<str>>>,
    table_files: FxHashMap<Rc<str>, Option<FileId>>,
    /// For each label, how often it has been removed, and its rules since.
    labels: FxHashMap<Rc<str>, (usize, Vec<&'a Rule>)>,
    defined_variables: FxHashSet<SymbolId>,
}

pub fn index(analysis: &Analysis) -> Index {
    let mut indexer = Indexer {
        analysis,
        index: Index::default(),
        entry: 0,
        scope: Scope::Grammar,
        locals: Vec::new(),
        macros: FxHashMap::default(),
        table_files: FxHashMap::default(),
        labels: FxHashMap::default(),
        defined_variables: FxHashSet::default(),
    };
    for (position, entry) in analysis.entries.iter().enumerate() {
        (indexer.entry, indexer.scope) = (position, Scope::Within(entry.span));
        entry.statement.iter().for_each(|statement| indexer.statement(statement));
    }
    indexer.index
}

fn nonterminals(rule: &Rule) -> impl Iterator<Item = &str> {
    [&rule.lhs].into_iter().chain(&rule.children).map(|state| &*state.name.text)
}

impl<'a> Indexer<'a> {
    fn add(&mut self, symbol: Symbol, span: Span, role: Role) -> SymbolId {
        let symbol = self.index.symbols.insert_full(symbol).0;
        self.index.occurrences.push(Occurrence { symbol, role, span, entry: self.entry });
        symbol
    }

    fn name(&mut self, kind: Kind, name: &Name, role: Role) -> SymbolId {
        let removals = || self.labels.get(&name.text).map_or(0, |known| known.0);
        let scope = if kind == Kind::Label { Scope::Removals(removals()) } else { Scope::Grammar };
        let symbol = self.add(Symbol { kind, name: name.text.clone(), scope }, name.span, role);
        if name.text.contains('/') && !self.index.private.contains_key(&symbol) {
            let (module, written) = (self.analysis.entries[self.entry].module, unquoted(self.analysis.text(name.span)));
            self.index.private.extend((written != *name.text).then_some((symbol, (module, written))));
        }
        symbol
    }

    fn file(&mut self, path: &Name) -> Option<FileId> {
        let includes = &self.analysis.grammar.sources.files[path.span.file].includes;
        let file = includes.iter().find(|(written, _)| **written == *path.text)?.1;
        self.add(Symbol { kind: Kind::File, name: "".into(), scope: Scope::File(file) }, path.span, Role::Use);
        Some(file)
    }

    fn heading(&mut self, kind: Kind, heading: &Heading) {
        let is_replaced = heading.modifier == Some(Modifier::Replace);
        self.name(kind, &heading.name, if is_replaced { Role::Replacement } else { Role::Definition });
        heading.parameters.iter().for_each(|parameter| self.variables(parameter));
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Interpretation { name, .. } => _ = self.name(Kind::Interpretation, name, Role::Definition),
            Statement::Fallback(name) => _ = self.name(Kind::Fallback, name, Role::Definition),
            Statement::Include(path) => _ = self.file(path),
            Statement::Feature(_) | Statement::Module(_) => {}
            Statement::Warning { interpretation, message, conditions } => {
                self.name(Kind::Interpretation, interpretation, Role::Use);
                self.conditions(conditions);
                self.variables_in_quotes(message);
            }
            Statement::PrivateStates(names) => {
                names.iter().for_each(|it| _ = self.name(Kind::Nonterminal, it, Role::Use))
            }
            Statement::Macro { heading, body } => self.define_macro(heading, body),
            Statement::Condition { heading, body } => {
                self.heading(Kind::Condition, heading);
                self.conditions(body);
            }
            Statement::Table { heading, file } => {
                self.heading(Kind::Table, heading);
                let file = self.file(file);
                self.table_files.insert(heading.name.text.clone(), file);
            }
            Statement::Rule(rule) if rule.modifier == Some(Modifier::Replace) => {
                self.rule(rule, Role::Use, Role::Replacement)
            }
            Statement::Rule(rule) => {
                let rules = &mut self.labels.entry(rule.label.text.clone()).or_default().1;
                let gives_terms = rules.is_empty() || !rule.clauses.is_empty();
                rules.push(rule);
                self.rule(rule, Role::Definition, if gives_terms { Role::Definition } else { Role::Use });
            }
            Statement::RemoveRule(rule) => {
                self.rule(rule, Role::Use, Role::Use);
                self.remove(&rule.label, |other| nonterminals(other).eq(nonterminals(rule)));
            }
            Statement::RemoveLabels(labels) => labels.iter().for_each(|label| {
                self.name(Kind::Label, label, Role::Use);
                self.remove(label, |_| true);
            }),
            Statement::Weights { label, interpretation, lines, .. } => {
                self.scope = Scope::Label(self.name(Kind::Label, label, Role::Use));
                self.name(Kind::Interpretation, interpretation, Role::Use);
                for line in lines {
                    line.variable.iter().for_each(|variable| self.variables(variable));
                    self.conditions(&line.conditions);
                }
            }
        }
    }

    fn remove(&mut self, label: &Name, is_removed: impl Fn(&Rule) -> bool) {
        if let Some((removals, rules)) = self.labels.get_mut(&label.text) {
            rules.retain(|rule| !is_removed(rule));
            *removals += usize::from(rules.is_empty());
        }
    }

    fn define_macro(&mut self, heading: &Heading, body: &'a Term) {
        self.heading(Kind::Macro, heading);
        let known = self.index.symbols.len();
        self.term(body, true);
        let symbols = &self.index.symbols;
        let is_free = |&id: &SymbolId| symbols[id].kind == Kind::Variable && symbols[id].scope == self.scope;
        let free: Vec<SymbolId> = (known..symbols.len()).filter(is_free).collect();
        self.macros.insert(heading.name.text.clone(), free.iter().map(|&id| symbols[id].name.clone()).collect());
        self.index.free_variables.extend(free);
    }

    fn rule(&mut self, rule: &'a Rule, of_left_side: Role, of_label: Role) {
        self.name(Kind::Nonterminal, &rule.lhs.name, of_left_side);
        self.scope = Scope::Label(self.name(Kind::Label, &rule.label, of_label));
        for (child, number) in rule.children.iter().zip(1..) {
            self.name(Kind::Nonterminal, &child.name, Role::Use);
            if !rule.clauses.is_empty() {
                let symbol = Symbol { kind: Kind::Child, name: format!("{number}").into(), scope: self.scope };
                self.add(symbol, child.name.span, Role::Implied);
            }
        }
        let grammar = &self.analysis.grammar;
        for clause in &rule.clauses {
            self.name(Kind::Interpretation, &clause.interpretation, Role::Use);
            let declared = grammar.interpretation_named(&clause.interpretation.text);
            let algebra = declared.and_then(|id| grammar.interpretations[id].algebra);
            self.term(&clause.term, algebra.is_none_or(|algebra| !algebra.notation().is_ordered()));
        }
    }

    /// In a string or a tree, text in quotes is a word, whatever it looks like.
    fn term(&mut self, term: &'a Term, may_be_graph: bool) {
        for (name, _) in &term.postfix {
            match (name.form, self.macros.get(&name.text)) {
                (Form::Bare, Some(free)) => {
                    for variable in free.clone() {
                        self.add(
                            Symbol { kind: Kind::Variable, name: variable, scope: self.scope },
                            name.span,
                            Role::Implied,
                        );
                    }
                    self.name(Kind::Macro, name, Role::Use);
                }
                (Form::Quoted, _) if may_be_graph && name.text.trim_start().starts_with('(') => {
                    self.variables_in_quotes(name)
                }
                _ => self.variables(name),
            }
        }
        self.conditions(&term.conditions);
    }

    fn conditions(&mut self, conditions: &'a [Condition]) {
        for condition in conditions {
            match &condition.kind {
                ConditionKind::Comparison { left, right, .. } => {
                    [left].into_iter().chain(right).for_each(|it| self.variables(it))
                }
                ConditionKind::Has { word, labels, other } => {
                    [word].into_iter().chain(labels).for_each(|name| self.variables(name));
                    let Some((local, inner)) = other else { continue };
                    self.locals.push((self.analysis.text(local.span), Scope::Within(local.span)));
                    self.variables(local);
                    self.conditions(std::slice::from_ref(inner));
                    self.locals.pop();
                }
                ConditionKind::Call { name, arguments } => self.call(name, arguments),
                ConditionKind::Not(inner) => self.conditions(std::slice::from_ref(inner)),
                ConditionKind::All(parts) | ConditionKind::Any(parts) => self.conditions(parts),
            }
        }
    }

    fn call(&mut self, name: &Name, arguments: &[(Option<Name>, Name)]) {
        let table = self.table_files.get(&name.text).copied();
        let is_lookup = table.is_some() || arguments.iter().any(|(column, _)| column.is_some());
        self.name(if is_lookup { Kind::Table } else { Kind::Condition }, name, Role::Use);
        for (column, value) in arguments {
            if let Some((column, file)) = column.as_ref().zip(table.flatten()) {
                let name = column.text.to_ascii_lowercase().into();
                self.add(Symbol { kind: Kind::Column, name, scope: Scope::File(file) }, column.span, Role::Use);
            }
            self.variables(value);
        }
    }

    fn variables(&mut self, name: &Name) {
        if matches!(name.form, Form::Variable | Form::Template | Form::Braces) {
            self.variables_at(name.span, None);
        }
    }

    fn variables_in_quotes(&mut self, Name { span, .. }: &Name) {
        self.variables_at(
            Span { start: span.start + 1, end: span.end - 1, ..*span },
            self.analysis.text(*span).chars().next(),
        );
    }

    fn variables_at(&mut self, span: Span, outer_quote: Option<char>) {
        let text = self.analysis.text(span);
        for range in variables_in(text, outer_quote) {
            let written = &text[range.clone()];
            let scope = self.locals.iter().rfind(|local| local.0 == written).map_or(self.scope, |local| local.1);
            let is_child = written[1..].starts_with(|first: char| first.is_ascii_digit());
            let kind = if is_child { Kind::Child } else { Kind::Variable };
            let symbol = self.index.symbols.insert_full(Symbol { kind, name: written[1..].into(), scope }).0;
            let role = if !is_child && self.defined_variables.insert(symbol) { Role::Definition } else { Role::Use };
            self.index.occurrences.push(Occurrence { symbol, role, span: span.part(range), entry: self.entry });
        }
    }
}
