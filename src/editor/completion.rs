//! What to offer at the cursor.

use std::path::Path;

use indexmap::IndexMap;

use super::context::{Context, Wanted};
use super::index::{Kind, Occurrence, Role, Scope};
use super::{Analysis, written_label, written_name};
use crate::algebra;
use crate::choice::Choice;
use crate::diagnostic::Span;
use crate::grammar::draft::Entry;
use crate::grammar::{BUILT_IN, field_named, field_names, function_names};
use crate::syntax::tokens::{TokenKind, unquoted, variables_in};
use crate::syntax::{Name, Statement};
use crate::value::Field;

/// Of a table's rows.
const MAX_CELLS: u32 = 5000;
const TABLE_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];

#[derive(Clone, Copy, PartialEq)]
pub enum Category {
    Symbol(Kind),
    Keyword,
    Field,
    Value,
}

pub struct Completion {
    pub category: Category,
    pub detail: String,
    /// Those of a macro or a named condition, each with its `?`.
    pub parameters: Vec<String>,
}

struct Completer<'a> {
    analysis: &'a Analysis,
    context: &'a Context<'a>,
    typed: Span,
    module: Option<usize>,
    offers: IndexMap<String, Completion>,
}

impl Analysis {
    /// The text to replace, and the texts for it. The editor picks those that fit what has been typed.
    pub fn completions(&self, cursor: Span) -> (Span, IndexMap<String, Completion>) {
        // Text with an error may be the rest of the statement before it.
        let is_earlier = |entry: &&Entry| entry.statement.is_some() && entry.span.end < cursor.start;
        let from = self.entries_of(cursor.file).rfind(is_earlier).map_or(0, |entry| entry.span.start as usize);
        let context = &Context::at(self.source(cursor.file), from, cursor.start as usize);
        let (typed, module) =
            (Span { start: context.start as u32, ..cursor }, self.entry_at(cursor).map(|it| it.module));
        let mut completer = Completer { analysis: self, context, typed, module, offers: IndexMap::new() };
        context.wanted.iter().for_each(|&wanted| completer.offer(wanted));
        (typed, completer.offers)
    }
}

impl<'a> Completer<'a> {
    fn add(&mut self, text: String, category: Category, detail: &str) -> &mut Completion {
        self.offers.entry(text).or_insert_with(|| Completion {
            category,
            detail: detail.into(),
            parameters: Vec::new(),
        })
    }

    fn add_all<T: Into<String>>(&mut self, texts: impl IntoIterator<Item = T>, category: Category, detail: &str) {
        texts.into_iter().for_each(|text| _ = self.add(text.into(), category, detail));
    }

    fn offer(&mut self, wanted: Wanted) {
        let (analysis, file) = (self.analysis, Category::Symbol(Kind::File));
        match wanted {
            Wanted::Keywords(keywords) => self.add_all(keywords.iter().copied(), Category::Keyword, "keyword"),
            Wanted::Nonterminals => self.symbols(Kind::Nonterminal),
            Wanted::Labels => self.symbols(Kind::Label),
            Wanted::Interpretations => self.symbols(Kind::Interpretation),
            Wanted::Fallbacks => self.symbols(Kind::Fallback),
            Wanted::Macros => self.symbols(Kind::Macro),
            Wanted::Conditions => self.symbols(Kind::Condition),
            Wanted::Tables => self.symbols(Kind::Table),
            Wanted::Algebras => self.add_all(algebra::names().map(|(short, _)| short), Category::Value, "algebra"),
            Wanted::Includes => {
                self.add_all(self.neighbours(&["irtg"]), file, "file");
                self.add_all(BUILT_IN.iter().map(|it| it.0).filter(|name| !name.ends_with(".tsv")), file, "built in");
            }
            Wanted::TableFiles => self.add_all(self.neighbours(&TABLE_EXTENSIONS), file, "file"),
            Wanted::Arguments(called) => match self.table(called) {
                Some(table) => {
                    let columns = analysis.grammar.lexicons.named(table).into_iter().flat_map(|table| &table.columns);
                    let named = columns.filter(|column| !column.is_empty()).map(|column| written_name(column));
                    self.add_all(named, Category::Symbol(Kind::Column), "column")
                }
                None => self.variables(),
            },
            Wanted::Cells(table, column) => {
                let Some(table) = self.table(table).and_then(|name| analysis.grammar.lexicons.named(name)) else {
                    return;
                };
                let Some(column) = table.column(&unquoted(column)) else { return };
                let cells = (0..table.row_count().min(MAX_CELLS)).map(|row| written_label(table.cell(row, column)));
                self.add_all(cells, Category::Value, "cell");
            }
            Wanted::Variables => self.variables(),
            Wanted::Fields(path) => self.fields(path),
            Wanted::Values(reading) => self.values(reading),
            Wanted::Relations => analysis
                .relations()
                .for_each(|(relation, gloss)| _ = self.add(written_label(relation), Category::Value, gloss)),
        }
    }

    fn symbols(&mut self, kind: Kind) {
        let (analysis, index, typed) = (self.analysis, self.analysis.index(), self.typed);
        // A nonterminal may be used before it has a rule. Anything else is defined above its uses.
        let here = analysis.entries.iter().rposition(|it| it.span.file == typed.file && it.span.start <= typed.start);
        let is_above = |entry: usize, span: Span| {
            if span.file == typed.file {
                span.end < typed.start
            } else {
                here.is_some_and(|here| self.is_read_by(entry, here))
            }
        };
        let known: Vec<_> =
            (index.written().filter(|it| index.symbols[it.symbol].kind == kind && !it.span.contains(typed)))
                .filter(|it| {
                    matches!(kind, Kind::Nonterminal | Kind::Fallback)
                        || it.role == Role::Definition && is_above(it.entry, it.span)
                })
                .collect();
        for occurrence in known {
            let Some(name) = index.name_in(occurrence.symbol, self.module) else { continue };
            let written = |parameters: &[Name]| parameters.iter().map(|it| format!("?{}", it.text)).collect::<Vec<_>>();
            let (detail, parameters) = match (kind, &analysis.entries[occurrence.entry].statement) {
                (Kind::Label, Some(Statement::Rule(rule))) => (analysis.grammar.sources.quote(rule.span), Vec::new()),
                (_, Some(Statement::Macro { heading, .. } | Statement::Condition { heading, .. }))
                    if !heading.parameters.is_empty() =>
                {
                    let parameters = written(&heading.parameters);
                    (format!("{name}({})", parameters.join(", ")), parameters)
                }
                _ => (kind.name().into(), Vec::new()),
            };
            self.add(written_name(name), Category::Symbol(kind), &detail).parameters = parameters;
        }
    }

    /// Whether a statement of another file is read before what follows the statement `here`, which may include it.
    fn is_read_by(&self, entry: usize, here: usize) -> bool {
        let entries = &self.analysis.entries;
        let is_included = || entries[here + 1..entry].iter().all(|between| between.span.file > self.typed.file);
        entry < here || matches!(entries[here].statement, Some(Statement::Include(_))) && is_included()
    }

    /// The full name of the table that this module calls so.
    fn table(&self, written: &str) -> Option<&'a str> {
        let index = self.analysis.index();
        let is_it =
            |&id: &usize| index.symbols[id].kind == Kind::Table && index.name_in(id, self.module) == Some(written);
        (0..index.symbols.len()).rfind(is_it).map(|id| &*index.symbols[id].name)
    }

    /// The files in the folder that has been typed so far.
    fn neighbours(&self, extensions: &[&str]) -> Vec<String> {
        let Some(own) = &self.analysis.grammar.sources.files[self.typed.file].path else { return Vec::new() };
        let typed = self.analysis.text(self.typed);
        let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
        let files = own.parent().unwrap_or(Path::new("")).join(folder).read_dir().into_iter().flatten().flatten();
        let fits = |path: &Path| path != own && extensions.iter().any(|&it| path.extension() == Some(it.as_ref()));
        let files = files.filter(|file| fits(&file.path()));
        let mut names: Vec<String> =
            files.map(|file| format!("{folder}{}", file.file_name().to_string_lossy())).collect();
        names.sort_unstable();
        names
    }

    fn variables(&mut self) {
        let (tokens, index) = (&self.context.statement, self.analysis.index());
        let variable = Category::Symbol(Kind::Variable);
        let head = tokens.iter().skip_while(|token| token.text != "->").skip(2);
        let children =
            head.take_while(|token| !matches!(token.text, ")" | "[")).filter(|it| it.kind != TokenKind::Mark);
        children.zip(1..).for_each(|(child, number)| _ = self.add(format!("?{number}"), variable, child.text));
        for token in tokens {
            let inner = if token.kind == TokenKind::Quoted { 1 } else { 0 };
            let outer_quote = token.text[..inner].chars().next();
            let found = variables_in(&token.text[inner..], outer_quote).into_iter();
            let others = found.filter(|range| token.start + inner + range.start != self.typed.start as usize);
            let names: Vec<_> = others.map(|range| &token.text[inner..][range]).collect();
            self.add_all(names, variable, "variable");
        }
        // A weight table and a `replace` have the variables of their label.
        let label =
            tokens.windows(2).find(|pair| matches!(pair[0].text, "weights" | "->")).map(|pair| unquoted(pair[1].text));
        let is_shared = |it: &&Occurrence| match index.symbols[it.symbol].scope {
            Scope::Label(owner) => {
                index.name_in(owner, self.module) == label.as_deref() && !it.span.contains(self.typed)
            }
            _ => false,
        };
        let shared: Vec<_> =
            index.occurrences.iter().filter(is_shared).map(|it| &index.symbols[it.symbol].name).collect();
        self.add_all(shared.into_iter().map(|name| format!("?{name}")), variable, "variable");
    }

    fn fields(&mut self, path: &str) {
        let steps: Vec<&str> = path.split('.').skip(1).collect();
        self.add_all(function_names(), Category::Field, "function");
        match steps[..] {
            [] => {
                self.add_all(field_names(), Category::Field, "field");
                self.add_all(self.analysis.keys().filter(|key| field_named(key).is_some()), Category::Field, "feature");
            }
            ["feats" | "misc"] => self.add_all(self.analysis.keys(), Category::Field, "feature"),
            _ => {}
        }
    }

    fn values(&mut self, reading: &str) {
        let steps: Vec<&str> = reading.split('.').skip(1).collect();
        let field = match steps[..] {
            [] => Some(Field::Relation),
            ["place"] => {
                return self.add_all(["left", "left2", "left1", "right1", "right2", "right"], Category::Value, "place");
            }
            ["feats" | "misc", key] => Some(Field::Key(key.into())),
            [name] => field_named(name),
            _ => None,
        };
        match field {
            Some(Field::Relation) => self.offer(Wanted::Relations),
            Some(field) => {
                self.add_all(self.analysis.values(field.name()).map(written_label), Category::Value, field.name())
            }
            None => {}
        }
    }
}
