//! Private names.
//!
//! A file is a module of its own, unless it names one that it shares with other files. A name that a
//! module makes private gets the module's name before it, wherever the module uses it from then on:
//! `private Gap` in `module ud-4lang` is `ud-4lang/Gap`. The rest of the grammar knows only such full names.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::syntax::condition::ConditionKind;
use crate::syntax::{Condition, Form, Heading, Modifier, Name, Rule, Statement, Term};

/// The module of a grammar's first file. It is not named after the file, which training copies.
pub const MAIN_MODULE: &str = "main";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum NameKind {
    Nonterminal,
    Label,
    Macro,
    /// Both are called in conditions.
    ConditionOrTable,
}

struct Module {
    name: String,
    is_shared: bool,
    full_names: FxHashMap<(NameKind, Rc<str>), Rc<str>>,
}

#[derive(Default)]
pub struct Scopes {
    modules: Vec<Module>,
    /// That of the statements being read.
    pub current: usize,
}

impl Scopes {
    /// Begins a module that no other file can join.
    pub fn enter_file(&mut self, stem: &str) {
        self.add(stem, false);
    }

    pub fn enter_module(&mut self, name: &str) {
        let is_it = |module: &Module| module.is_shared && module.name == name;
        match self.modules.iter().position(is_it) {
            Some(known) => self.current = known,
            None => self.add(name, true),
        }
    }

    pub fn first_file_has_private_names(&self) -> bool {
        !self.modules[0].full_names.is_empty()
    }

    fn add(&mut self, name: &str, is_shared: bool) {
        self.current = self.modules.len();
        self.modules.push(Module { name: name.into(), is_shared, full_names: FxHashMap::default() });
    }

    fn make_private(&mut self, kind: NameKind, name: &Name) {
        let (earlier, module) = (&self.modules[..self.current], &self.modules[self.current]);
        // Files in two folders may have one name. A shared module's name is its own.
        let namesakes = earlier.iter().filter(|other| other.name == module.name).count();
        let mark = if module.is_shared { String::new() } else { format!(".{}", namesakes + 1) };
        let full = format!("{}{}/{}", module.name, mark.strip_suffix(".1").unwrap_or(&mark), name.text);
        self.modules[self.current].full_names.insert((kind, name.text.clone()), full.into());
    }

    /// [`Self::resolve`] leaves the names in `private A, B` as they are, for the builder. This gives them in full.
    pub fn resolve_declaration(&self, statement: &mut Statement) {
        if let Statement::PrivateStates(names) = statement {
            names.iter_mut().for_each(|name| self.modules[self.current].name(NameKind::Nonterminal, name));
        }
    }

    /// Notes the names that the statement makes private, and gives each private name in it its full form.
    pub fn resolve(&mut self, statement: &mut Statement) {
        let is_private = |modifier: &Option<Modifier>| *modifier == Some(Modifier::Private);
        match &*statement {
            Statement::PrivateStates(names) => {
                names.iter().for_each(|name| self.make_private(NameKind::Nonterminal, name))
            }
            Statement::Rule(rule) if is_private(&rule.modifier) => self.make_private(NameKind::Label, &rule.label),
            Statement::Macro { heading, .. } if is_private(&heading.modifier) => {
                self.make_private(NameKind::Macro, &heading.name)
            }
            Statement::Condition { heading, .. } | Statement::Table { heading, .. }
                if is_private(&heading.modifier) =>
            {
                self.make_private(NameKind::ConditionOrTable, &heading.name)
            }
            _ => {}
        }
        let module = &self.modules[self.current];
        if !module.full_names.is_empty() {
            module.statement(statement);
        }
    }
}

impl Module {
    fn statement(&self, statement: &mut Statement) {
        match statement {
            Statement::Rule(rule) | Statement::RemoveRule(rule) => self.rule(rule),
            Statement::RemoveLabels(labels) => labels.iter_mut().for_each(|label| self.name(NameKind::Label, label)),
            Statement::Macro { heading: Heading { name, .. }, body } => {
                self.term(body);
                self.name(NameKind::Macro, name);
            }
            Statement::Condition { heading, body } => {
                self.name(NameKind::ConditionOrTable, &mut heading.name);
                self.conditions(body);
            }
            Statement::Table { heading, .. } => self.name(NameKind::ConditionOrTable, &mut heading.name),
            Statement::Weights { label, lines, .. } => {
                self.name(NameKind::Label, label);
                lines.iter_mut().for_each(|line| self.conditions(&mut line.conditions));
            }
            _ => {}
        }
    }

    fn name(&self, kind: NameKind, name: &mut Name) {
        if let Some(full) = self.full_names.get(&(kind, name.text.clone())) {
            name.text = full.clone();
        }
    }

    fn rule(&self, rule: &mut Rule) {
        self.name(NameKind::Label, &mut rule.label);
        rule.children
            .iter_mut()
            .chain([&mut rule.lhs])
            .for_each(|state| self.name(NameKind::Nonterminal, &mut state.name));
        rule.clauses.iter_mut().for_each(|clause| self.term(&mut clause.term));
    }

    fn term(&self, term: &mut Term) {
        let heads = term.postfix.iter_mut().map(|(name, _)| name);
        heads.filter(|name| name.form == Form::Bare).for_each(|name| self.name(NameKind::Macro, name));
        self.conditions(&mut term.conditions);
    }

    fn conditions(&self, conditions: &mut [Condition]) {
        for condition in conditions {
            if let ConditionKind::Call { name, .. } = &mut condition.kind {
                self.name(NameKind::ConditionOrTable, name);
            }
            self.conditions(condition.parts_mut());
        }
    }
}
