//! Finds the rule responsible for each change.
//!
//! That is the rule whose term wrote the edge or node. But every word is written by the same lexical rule, which
//! explains nothing. Whether a word appears is decided by its *handler*, the rule that covers its relation to its
//! head. Handlers also link the two derivations: if `complement` handled "sing" and `control` does now, then an edge
//! that `control` added comes from `complement → control`.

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
        let location = place.rsplit_once(':').and_then(|(file, line)| Some(Location::at_line(file, line.parse().ok()?)));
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
    pub fn new(version: &'a Version, input: &'a Input, derivation: &'a Derivation, values: &'a [Option<Value>]) -> Self {
        let makers = values.iter().map(|_| OnceCell::new()).collect();
        Self { version, input, derivation, values, makers, handlers: OnceCell::new(), ancestry: OnceCell::new() }
    }

    fn maker(&self, output: usize, part: Part) -> Option<UseId> {
        let value = self.values[output].as_ref()?;
        let makers = self.makers[output].get_or_init(|| self.version.translator.makers(self.input, self.derivation, output, value));
        match part {
            Part::Node(node) => makers.of_node(node),
            Part::Edge(edge) => makers.of_edge(edge),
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
    let part = change.parts[change.side]?;
    let maker = own.maker(change.output, part)?;
    let handlers = |token: u32| Some((own.handlers().of_token(token)?, other.handlers().of_token(token)?));
    let handled_otherwise =
        || change.tokens.iter().filter_map(|&token| handlers(token)).find(|it| own.name(it.0) != other.name(it.1));
    if let Some(landmark) = change.landmark {
        let mover = own.maker(change.output, Part::Node(landmark)).and_then(|it| own.common_ancestor(maker, it));
        return Some((mover?, None));
    }
    let is_lexical = matches!(part, Part::Node(_)) && own.derivation.tree.children(maker).is_empty();
    if let [Some(old), Some(new)] = change.parts
        && change.kind != ChangeKind::TopChanged
    {
        let earlier = other.maker(change.output, [old, new][1 - change.side]);
        // What is said of a word's columns is mostly said by the rule that attaches it.
        let is_by_handler = change.kind == ChangeKind::AttributeChanged && is_lexical;
        return is_by_handler.then(handled_otherwise).flatten().map(|it| (it.0, Some(it.1))).or(Some((maker, earlier)));
    }
    if is_lexical && let Some((handler, counterpart)) = handled_otherwise() {
        return Some((handler, Some(counterpart)));
    }
    // The maker's own word is the best link, preferably one that the change is about.
    let about = change.tokens.iter().filter_map(|&token| handlers(token)).find(|it| it.0 == maker);
    let link = about.or_else(|| handlers(own.handlers().token_of(maker)?)).or_else(handled_otherwise);
    Some((maker, link.map(|it| it.1)))
}
