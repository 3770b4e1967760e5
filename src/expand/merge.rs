//! Makes one node of those that have the same label.

use rustc_hash::FxHashMap;

use super::ExpandOptions;
use super::draft::Draft;
use crate::hypergraph::Node;
use crate::symbol::composed;

impl Draft<'_> {
    /// Says whether any nodes were merged. Of each group, the node with the first token stays, or else the oldest.
    ///
    /// Placeholders that nothing was bound to stay apart, since the unknown agents of two verbs need not be the same.
    pub fn merge_equal_labels(&mut self, options: &ExpandOptions) -> bool {
        let mut order: Vec<Node> = Node::below(self.words.len() as u32).collect();
        let mut keepers = order.clone();
        order.sort_by_key(|&node| (self.words[node].token == 0, self.words[node].token));
        let mut by_label = FxHashMap::default();
        for node in order {
            let word = self.words[node];
            if let Some(label) = word.label.filter(|label| options.role_of(label).is_none()) {
                keepers[node] = *by_label.entry(composed(label)).or_insert(node);
                self.words[keepers[node]].is_looked_up |= word.is_looked_up;
            }
        }
        let (words, mut places) = (std::mem::take(&mut self.words), keepers.clone());
        for node in Node::below(words.len() as u32).filter(|&node| keepers[node] == node) {
            places[node] = self.add_word(words[node]);
        }
        if self.words.len() == words.len() {
            return false;
        }
        let ends = self.edges.iter_mut().chain(&mut self.inherited).flat_map(|it| [&mut it.source, &mut it.target]);
        ends.chain([&mut self.top]).for_each(|node| *node = places[keepers[*node]]);
        self.drop_repeated_edges();
        true
    }
}
