//! Adds one level of definitions to a draft.
//!
//! A definition can give a dependent new edges, and a substitution takes some away. For the result not to depend on
//! the order of the words, all of them are bound to the dependents that they had when the round began.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::definitions::{Concept, Definition, DefinitionId};
use super::draft::{CopyId, Draft, Edge, Word};
use super::{Definitions, ExpandOptions};
use crate::hypergraph::{Groups, Node};
use crate::limits::{Budget, Exceeded};

/// What a node or an edge takes beside its label: in the draft, in the value, and as indented text.
const PART_BYTES: usize = 200;
/// A label is stored in the value and in its text, and that may be copied once more.
const LABEL_COPIES: usize = 3;

/// The nodes of the draft that one node of a definition stands for. Only a placeholder can have several.
type Image = SmallVec<[Node; 2]>;

pub struct Expansion<'a, 'd> {
    definitions: &'a Definitions,
    options: &'a ExpandOptions,
    draft: &'d mut Draft<'a>,
    budget: Budget,
    /// For each copy of a definition: which it is, and the copy that its word came from.
    copies: IndexVec<CopyId, (DefinitionId, Option<CopyId>)>,
    /// The edges that the substitutions of this round make untrue.
    obsolete: FxHashSet<Edge<'a>>,
}

/// Each word's roles with their dependents.
struct Dependents<'a> {
    own: Groups<(&'a str, Node)>,
    inherited: Groups<(&'a str, Node)>,
}

impl<'a> Dependents<'a> {
    fn of(draft: &Draft<'a>, options: &ExpandOptions) -> Self {
        let grouped = |edges: &[Edge<'a>]| {
            let (mut groups, roles) = (Groups::default(), edges.iter().filter(|edge| options.is_role(edge.label)));
            groups.refill(draft.words.len(), roles.map(|edge| (edge.source, (edge.label, edge.target))));
            groups
        };
        Self { own: grouped(&draft.edges), inherited: grouped(&draft.inherited) }
    }

    fn get(&self, word: Node, role: &str) -> Image {
        let among = |groups: &Groups<(&str, Node)>| -> Image {
            groups.get(word).iter().filter(|dependent| dependent.0 == role).map(|dependent| dependent.1).collect()
        };
        Some(among(&self.own)).filter(|own| !own.is_empty()).unwrap_or_else(|| among(&self.inherited))
    }
}

impl<'a, 'd> Expansion<'a, 'd> {
    pub fn new(
        definitions: &'a Definitions,
        options: &'a ExpandOptions,
        draft: &'d mut Draft<'a>,
        budget: Budget,
    ) -> Self {
        Self { definitions, options, draft, budget, copies: IndexVec::new(), obsolete: FxHashSet::default() }
    }

    /// Defines the words that have not been looked up yet, and says whether any had a definition.
    pub fn add_level(&mut self) -> Result<bool, Exceeded> {
        let (word_count, edge_count, copy_count) = (self.draft.words.len(), self.draft.edges.len(), self.copies.len());
        self.budget.work(word_count + edge_count)?;
        let dependents = Dependents::of(self.draft, self.options);
        self.draft.inherited.clear();
        for word in Node::below(word_count as u32) {
            if let Some(id) = self.look_up(word)? {
                self.define(word, id, &dependents)?;
            }
        }
        if self.copies.len() == copy_count {
            return Ok(false);
        }
        let (obsolete, mut positions) = (std::mem::take(&mut self.obsolete), 0..);
        self.draft.edges.retain(|edge| positions.next() >= Some(edge_count) || !obsolete.contains(edge));
        if !(self.options.merge && self.draft.merge_equal_labels(self.options)) {
            self.draft.drop_repeated_edges();
        }
        Ok(true)
    }

    /// A definition is not used inside itself, however far down, so circular ones end at any depth.
    fn look_up(&mut self, node: Node) -> Result<Option<DefinitionId>, Exceeded> {
        let word = self.draft.words[node];
        self.draft.words[node].is_looked_up = true;
        let label = word.label.filter(|label| !word.is_looked_up && self.options.role_of(label).is_none());
        let Some(id) = label.and_then(|label| self.definitions.find(label, word.upos)) else { return Ok(None) };
        for copy in std::iter::successors(word.copy, |&copy| self.copies[copy].1) {
            self.budget.work(1)?;
            if self.copies[copy].0 == id {
                return Ok(None);
            }
        }
        Ok(Some(id))
    }

    fn define(&mut self, word: Node, id: DefinitionId, dependents: &Dependents) -> Result<(), Exceeded> {
        let (definition, options) = (self.definitions.get(id), self.options);
        let copy = self.copies.push((id, self.draft.words[word].copy));
        let role_of = |concept: &Concept| options.role_of(concept.label.as_deref()?);
        let roles: Vec<Option<&str>> = definition.concepts.iter().map(role_of).collect();
        // A placeholder stands for other nodes, which cannot take the word's place.
        let has_own_top = roles[definition.top].is_none();
        let is_substituted = options.substitute && has_own_top;

        let mut images: Vec<Image> = Vec::with_capacity(roles.len());
        let mut bound: SmallVec<[(&str, Image); 2]> = SmallVec::new();
        for (concept, &role) in definition.concepts.iter().zip(&roles) {
            let (label, upos) = (concept.label.as_deref(), concept.upos.as_deref());
            let new = Word { label, upos, style: concept.style, copy: Some(copy), ..Word::default() };
            self.charge(label.unwrap_or_default())?;
            let image = match (role, bound.iter().find(|earlier| Some(earlier.0) == role)) {
                (_, Some((_, image))) => image.clone(),
                (Some(role), None) => {
                    let found = Some(dependents.get(word, role)).filter(|found| !found.is_empty());
                    let image = found.unwrap_or_else(|| smallvec![self.draft.add_word(new)]);
                    bound.push((role, image.clone()));
                    image
                }
                _ if is_substituted && images.len() == definition.top.index() => {
                    let Word { token, original, .. } = self.draft.words[word];
                    self.draft.words[word] = Word { token, original, ..new };
                    smallvec![word]
                }
                _ => smallvec![self.draft.add_word(new)],
            };
            self.budget.work(image.len())?;
            self.budget.store(size_of_val(&image[..]))?;
            images.push(image);
        }

        self.copy_edges(definition, &roles, &images)?;
        if is_substituted {
            for (role, image) in bound.iter().filter(|(role, _)| !keeps_role(definition, &roles, role)) {
                self.release(word, role, image);
            }
            return Ok(());
        }
        for &top in &images[definition.top] {
            self.add_edge(word, &options.link, top)?;
        }
        // With "sprint: to run fast", whoever sprints runs, though the definition does not say so.
        let is_unmentioned = |role: &&str| has_own_top && !roles.contains(&Some(*role));
        for role in options.placeholders.iter().map(|(_, role)| role.as_str()).filter(is_unmentioned) {
            for target in dependents.get(word, role) {
                self.charge("")?;
                self.draft.inherited.push(Edge { source: images[definition.top][0], label: role, target });
            }
        }
        Ok(())
    }

    /// An edge is copied for each dependent at either end. From a placeholder to itself, it is a loop on each.
    fn copy_edges(
        &mut self,
        definition: &'a Definition,
        roles: &[Option<&str>],
        images: &[Image],
    ) -> Result<(), Exceeded> {
        for &(from, ref label, to) in &definition.edges {
            let is_loop = roles[from].is_some() && roles[from] == roles[to];
            for source in &images[from] {
                let targets = if is_loop { std::slice::from_ref(source) } else { &images[to][..] };
                targets.iter().try_for_each(|&target| self.add_edge(*source, label, target))?;
            }
        }
        Ok(())
    }

    /// With "fear: =pat frightens =agt", the one who fears must not stay on as the one who frightens. So the edge to
    /// that dependent goes, and a link back from it.
    fn release(&mut self, word: Node, role: &'a str, dependents: &Image) {
        for &dependent in dependents {
            self.obsolete.insert(Edge { source: word, label: role, target: dependent });
            self.obsolete.insert(Edge { source: dependent, label: &self.options.link, target: word });
        }
    }

    fn add_edge(&mut self, source: Node, label: &'a str, target: Node) -> Result<(), Exceeded> {
        self.charge(label)?;
        self.draft.edges.push(Edge { source, label, target });
        Ok(())
    }

    fn charge(&mut self, label: &str) -> Result<(), Exceeded> {
        self.budget.work(1)?;
        self.budget.store(PART_BYTES + LABEL_COPIES * label.len())
    }
}

/// Whether the definition's top has the placeholder in the very role that it stands for.
fn keeps_role(definition: &Definition, roles: &[Option<&str>], role: &str) -> bool {
    definition
        .edges
        .iter()
        .any(|(from, label, to)| *from == definition.top && **label == *role && roles[*to] == Some(role))
}
