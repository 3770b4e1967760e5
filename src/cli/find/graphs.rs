//! Gets the graph to search out of each record: as it is, or through a grammar.

use std::fmt::Display;
use std::path::Path;
use std::sync::OnceLock;

use super::Find;
use crate::cli::inputs::{InputArgs, Inputs};
use crate::cli::{Fatal, GrammarArgs};
use crate::diagnostic::listed;
use crate::format::decode::Encoding;
use crate::grammar::DEFAULT_GRAMMAR;
use crate::stream::{BadInput, Record, RecordSource, is_archive};
use crate::value::Notation;
use crate::{Grammar, GrammarError, Input, Kind, Options, Translation, Translator, Value};

/// Why a record could not be searched.
pub struct Unsearched {
    pub status: &'static str,
    pub line: usize,
    pub id: Option<String>,
    pub message: String,
}

impl Unsearched {
    pub fn new(status: &'static str, line: usize, id: Option<&str>, message: impl Display) -> Self {
        Self { status, line, id: id.map(str::to_owned), message: message.to_string() }
    }
}

impl From<BadInput> for Unsearched {
    fn from(BadInput { line, id, message, .. }: BadInput) -> Self {
        Self { status: "bad-input", line, id, message }
    }
}

/// The way through a grammar to the interpretation that is searched.
pub struct Route {
    translator: Translator,
    name: String,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    Input(usize),
    Output(usize),
}

impl Route {
    fn new(grammar: &Grammar, options: &Options) -> Result<Self, GrammarError> {
        let translator = Translator::new(grammar, options)?;
        let Options { from, to, .. } = translator.options();
        let offered = if to.is_empty() { from } else { to };
        let is_graph = |name: &&String| matches!(grammar.kind(name), Some(Kind::Graph | Kind::Hypergraph));
        let name = match offered.iter().filter(is_graph).collect::<Vec<_>>()[..] {
            [only] => only.clone(),
            [] => {
                let names = listed(offered.iter().map(String::as_str));
                return Err(GrammarError::new(format!("only graphs can be searched, and not {names}; see --in")));
            }
            ref several => return Err(GrammarError::new(several_graphs("the grammar", several))),
        };
        let among = |names: &[String]| names.iter().position(|other| *other == name);
        let place = among(from).map(Place::Input).or(among(to).map(Place::Output)).expect("it is one of them");
        Ok(Self { translator, name, place })
    }
}

fn several_graphs(owner: &str, names: &[impl AsRef<str>]) -> String {
    format!("{owner} has several graphs, {}; choose one with --in", listed(names.iter().map(AsRef::as_ref)))
}

/// An input with the graph that is searched.
pub struct Subject<'a> {
    pub input: Input,
    route: Option<&'a Route>,
    translation: Option<Translation>,
}

impl Subject<'_> {
    fn value(&self) -> Option<&Value> {
        match self.route.map_or(Place::Input(0), |route| route.place) {
            Place::Input(index) => self.input.values().nth(index),
            Place::Output(index) => self.translation.as_ref()?.results()[0].values()[index].as_ref(),
        }
    }

    pub fn graph(&self) -> &Value {
        self.value().expect("a subject is made only with its graph")
    }

    pub fn name(&self) -> &str {
        self.route.map_or("graph", |route| &route.name)
    }

    /// The values that the graph was translated from, with their names.
    pub fn sources(&self) -> impl Iterator<Item = (&String, &Value)> {
        let route = self.route.filter(|_| self.translation.is_some());
        route.into_iter().flat_map(|route| route.translator.options().from.iter().zip(self.input.values()))
    }

    /// Each with whether a run shows it only once.
    pub fn warnings(&self) -> impl Iterator<Item = (String, bool)> {
        let of_input = self.input.warning.filter(|_| self.translation.is_none()).map(|it| (it.into(), false));
        let of_translation = self.translation.iter().flat_map(|translation| {
            let fallback = translation.fallback().map(|name| format!("it needed the fallback `{name}`"));
            let all = translation.warnings().iter().cloned().chain(fallback);
            all.map(|warning| (translation.advice.as_ref() == Some(&warning), warning)).map(|(once, it)| (it, once))
        });
        of_input.into_iter().chain(of_translation)
    }
}

pub struct Graphs {
    options: Options,
    encoding: Encoding,
    /// The way of all records, if a grammar or a direction was named.
    named: Option<Route>,
    /// Otherwise that of CoNLL-U, which a run over graph files never needs.
    default: OnceLock<Result<Route, GrammarError>>,
}

impl Graphs {
    pub fn new(find: &Find) -> Result<Self, Fatal> {
        let (from, to) = (find.from.clone(), find.interpretation.iter().cloned().collect());
        let options = Options { from, to, ..Options::within(find.limits.limits()) };
        let mut named = None;
        if find.grammar.is_some() || !find.from.is_empty() {
            let grammar = find.grammar.clone().unwrap_or(DEFAULT_GRAMMAR.into());
            let arguments = GrammarArgs { grammar, encoding: find.encoding };
            named = Some(Route::new(&if find.quiet { arguments.load_quietly() } else { arguments.load() }?, &options)?);
        }
        Ok(Self { options, encoding: find.encoding.get(), named, default: OnceLock::new() })
    }

    pub fn interpretation(&self) -> Option<&str> {
        self.options.to.first().map(String::as_str)
    }

    pub fn grammar_files(&self) -> impl Iterator<Item = &Path> {
        self.named.iter().flat_map(|route| route.translator.grammar().files())
    }

    pub fn inputs(&self, arguments: &InputArgs) -> Inputs {
        match &self.named {
            Some(route) => Inputs::for_translator(arguments, self.encoding, &route.translator),
            None => Inputs::find(arguments, self.encoding, Vec::new()),
        }
    }

    /// None for a file whose graphs are searched as they are.
    pub fn route(&self, file: &RecordSource) -> Result<Option<&Route>, GrammarError> {
        if self.named.is_some() || !file.is_conllu() {
            return Ok(self.named.as_ref());
        }
        let route = self.default.get_or_init(|| Route::new(&Grammar::load(DEFAULT_GRAMMAR)?, &self.options));
        route.as_ref().map(Some).map_err(Clone::clone)
    }

    /// None for a record that holds another of an input's values.
    pub fn read<'a>(&self, route: Option<&'a Route>, record: Record) -> Result<Option<Subject<'a>>, Unsearched> {
        let Some(Route { translator, place, name }) = route else {
            return Ok(self.as_it_is(record)?.map(|input| Subject { input, route, translation: None }));
        };
        let input = match self.named {
            Some(_) => record.read(),
            None => record.read_value(&translator.options().from[0], Notation::Graph),
        }?;
        let translation = matches!(place, Place::Output(_)).then(|| translator.translate(&input)).transpose();
        let translation = translation.map_err(|it| Unsearched::new(it.status(), record.line, input.id(), &it))?;
        let subject = Subject { input, route, translation };
        if subject.value().is_none() {
            let message = format!("its value in `{name}` is undefined");
            return Err(Unsearched::new("bad-input", record.line, subject.input.id(), message));
        }
        Ok(Some(subject))
    }

    fn as_it_is(&self, record: Record) -> Result<Option<Input>, Unsearched> {
        let read = |name: &str| record.read_value(name, Notation::Graph);
        if let Some(name) = self.interpretation() {
            let is_other = record.source.has_record_a_value() && record.interpretations().iter().any(|it| it != name);
            return Ok((!is_other).then(|| read(name)).transpose()?);
        }
        let mut names = record.interpretations();
        // A damaged graph counts as one, or another would silently be searched in its place.
        let may_be_graph = |name: &String| {
            let words = record.read_value(name, Notation::String).ok();
            words.is_none_or(|input| input.values().any(|words| words.to_string().starts_with(['(', '{'])))
        };
        if names.len() > 1 && names.iter().any(may_be_graph) {
            names.retain(may_be_graph);
        }
        let input = read(names.first().map_or("graph", String::as_str))?;
        if names.len() > 1 {
            return Err(Unsearched::new("bad-input", record.line, input.id(), several_graphs("the record", &names)));
        }
        Ok(Some(input))
    }
}

/// Whether the path may stand for several files.
pub fn is_collection(path: &Path) -> bool {
    path.is_dir() || is_archive(path)
}
