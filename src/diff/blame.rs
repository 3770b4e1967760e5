//! Finds the rule responsible for each change.
//!
//! That is the rule whose term wrote the edge or node. But every word is written by the same lexical rule, which
//! explains nothing. Whether a word appears is decided by its *handler*, the rule that covers its relation to its
//! head, or else by another lexical rule. Handlers also link the two derivations: if `complement` handled "sing"
//! and `control` does now, then an edge that `control` added comes from `complement → control`.

use std::cell::OnceCell;
use std::sync::OnceLock;

use index_vec::IndexVec;

use super::change::{Change, ChangeKind, Part, ResponsibleRule, bare};
use crate::error::Location;
use crate::forest::UseId;
use crate::grammar::{Irtg, LabelId};
use crate::hypergraph::scramble;
use crate::stream::Input;
use crate::translate::{Derivation, Handlers, Makers, Translator};
use crate::value::Value;

/// How far a derivation is climbed for one moved word, so that a long chain does not cost its square.
const MOST_CLIMBED: usize = 1000;

/// A translator, with what is known of its rules' labels.
pub struct Version {
    pub translator: Translator,
    /// For each label, a hash by which the other grammar's can be compared with it, and its rule once that is needed.
    labels: IndexVec<LabelId, (u64, OnceLock<ResponsibleRule>)>,
}

impl Version {
    pub fn new(translator: Translator) -> Self {
        let grammar = translator.irtg();
        let hash = |label| (scramble(bare(grammar.label_names.name(label))), OnceLock::new());
        Self { labels: grammar.labels.indices().map(hash).collect(), translator }
    }

    fn label(&self, derivation: &Derivation, rule_use: UseId) -> LabelId {
        self.translator.irtg().rules[derivation.tree.rule(rule_use)].label
    }

    /// The same for derivations that use the same rules, in any order.
    pub fn fingerprint(&self, derivation: &Derivation) -> u64 {
        derivation.tree.uses().map(|it| self.labels[self.label(derivation, it)].0).fold(0, u64::wrapping_add)
    }

    /// A rule stands where its label first does, unless another file has replaced its term.
    fn describe(&self, label: LabelId) -> ResponsibleRule {
        let Irtg { labels, label_names, sources, .. } = self.translator.irtg();
        let terms = self.translator.output_ids().iter().filter_map(|&output| labels[label].term(output));
        let own = labels[label].span;
        let place = sources.place(terms.map(|term| term.span).find(|span| span.file != own.file).unwrap_or(own));
        let location =
            place.rsplit_once(':').and_then(|(file, line)| Some(Location::at_line(file, line.parse().ok()?)));
        ResponsibleRule::new(label_names.name(label), location)
    }
}

/// One side's derivation. Each of its tables is made when a change first needs it.
pub struct Witness<'a> {
    version: &'a Version,
    input: &'a Input,
    derivation: &'a Derivation,
    values: &'a [Option<Value>],
    makers: Vec<OnceCell<Makers>>,
    handlers: OnceCell<Handlers>,
    /// For each use, its depth and its parent.
    ancestry: OnceCell<Vec<(usize, UseId)>>,
}

impl<'a> Witness<'a> {
    pub fn new(
        version: &'a Version,
        input: &'a Input,
        derivation: &'a Derivation,
        values: &'a [Option<Value>],
    ) -> Self {
        let makers = values.iter().map(|_| OnceCell::new()).collect();
        Self { version, input, derivation, values, makers, handlers: OnceCell::new(), ancestry: OnceCell::new() }
    }

    fn makers(&self, output: usize) -> &Makers {
        self.makers[output].get_or_init(|| {
            let trace = |value| self.version.translator.makers(self.input, self.derivation, output, value);
            self.values[output].as_ref().map(trace).unwrap_or_default()
        })
    }

    fn maker(&self, output: usize, part: Part) -> Option<UseId> {
        match part {
            Part::Node(node) => self.makers(output).of_node(node),
            Part::Edge(edge) => self.makers(output).of_edge(edge),
        }
    }

    fn handlers(&self) -> &Handlers {
        self.handlers.get_or_init(|| self.version.translator.handlers(self.input, self.derivation))
    }

    fn name(&self, rule_use: UseId) -> u64 {
        self.version.labels[self.version.label(self.derivation, rule_use)].0
    }

    fn rule(&self, rule_use: UseId) -> ResponsibleRule {
        let label = self.version.label(self.derivation, rule_use);
        self.version.labels[label].1.get_or_init(|| self.version.describe(label)).clone()
    }

    /// The lowest use above both, which is the one that puts them in their order.
    fn common_ancestor(&self, mut one: UseId, mut other: UseId) -> Option<UseId> {
        let tree = &self.derivation.tree;
        let ancestry = self.ancestry.get_or_init(|| {
            let mut ancestry = vec![(0, tree.root()); tree.size()];
            for parent in tree.top_down() {
                tree.children(parent).iter().for_each(|&child| ancestry[child] = (ancestry[parent].0 + 1, parent));
            }
            ancestry
        });
        for _ in 0..MOST_CLIMBED {
            if one == other {
                return Some(one);
            }
            let deeper = if ancestry[one].0 > ancestry[other].0 { &mut one } else { &mut other };
            *deeper = ancestry[*deeper].1;
        }
        None
    }
}

/// A side that failed has no witness.
pub fn blame(change: &mut Change, witnesses: &[Option<Witness>; 2]) {
    let Some(own) = &witnesses[change.side] else { return };
    let Some(other) = &witnesses[1 - change.side] else {
        // The tokens are those that the failing grammar could not cover.
        let handler = change.tokens.iter().find_map(|&token| own.handlers().of_token(token));
        change.rules[change.side] = handler.map(|handler| own.rule(handler));
        return;
    };
    let Some((responsible, counterpart)) = uses(change, own, other) else { return };
    let counterpart = counterpart.filter(|&it| other.name(it) != own.name(responsible));
    change.rules[change.side] = Some(own.rule(responsible));
    change.rules[1 - change.side] = counterpart.map(|it| other.rule(it));
}

/// The use that is responsible, and the one that stands for it on the other side.
fn uses(change: &Change, own: &Witness, other: &Witness) -> Option<(UseId, Option<UseId>)> {
    let (part, makers) = (change.parts[change.side]?, own.makers(change.output));
    let maker = own.maker(change.output, part)?;
    if let Some(landmark) = change.landmark {
        return Some((own.common_ancestor(maker, makers.of_node(landmark)?)?, None));
    }
    let handlers = |token: u32| Some((own.handlers().of_token(token)?, other.handlers().of_token(token)?));
    let readers = |token: u32| Some((own.handlers().reader_of(token)?, other.handlers().reader_of(token)?));
    let differ = |uses: &(UseId, UseId)| own.name(uses.0) != other.name(uses.1);
    let cause = |token: u32| {
        handlers(token).filter(differ).or_else(|| readers(token).filter(differ)).map(|uses| (uses.0, Some(uses.1)))
    };
    let lexical_word = match part {
        Part::Node(node) if own.derivation.tree.children(maker).is_empty() => makers.token_of(node),
        _ => None,
    };
    if let Some(earlier) = change.parts[1 - change.side].filter(|_| change.kind != ChangeKind::TopChanged) {
        let earlier = other.maker(change.output, earlier);
        let deeper_cause = match change.kind {
            ChangeKind::AttributeChanged => lexical_word.and_then(cause),
            // The same rule still makes the edge, but is handed another word for one end.
            ChangeKind::EdgeReattached if earlier.is_some_and(|earlier| !differ(&(maker, earlier))) => {
                change.tokens.iter().find_map(|&token| cause(token))
            }
            _ => None,
        };
        return deeper_cause.or(Some((maker, earlier)));
    }
    if let Some(found) = lexical_word.and_then(cause) {
        return Some(found);
    }
    // The link is a word that the maker handles, preferably one of the change's, or else the word at its root.
    let about = change.tokens.iter().filter_map(|&token| handlers(token)).find(|uses| uses.0 == maker);
    let handled = about.or_else(|| handlers(own.handlers().token_of(maker)?)).map(|uses| uses.1);
    Some((maker, handled.or_else(|| cause(makers.root_token(maker)?)?.1)))
}
