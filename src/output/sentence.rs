//! A result as a sentence of CoNLL-U: its comments, and then its rows.

use super::{Outcome, write_comment};
use crate::format::conllu_writer::{STANDARD_COLUMNS, Tree};
use crate::stream::metadata;

pub struct Sentence<'a> {
    pub outcome: &'a Outcome<'a>,
    pub tree: Tree<'a>,
    /// From 1, among the input's results.
    pub rank: usize,
    pub log_weight: Option<f64>,
}

impl Sentence<'_> {
    /// A treebank's comments stay as they are. An identifier and a text are added where it lacks them,
    /// unless the sentence is just the input again.
    pub fn write(&self, out: &mut String) {
        let (input, tree) = (self.outcome.input, &self.tree);
        let id = self.outcome.id().replace(char::is_whitespace, "_");
        let id = if self.rank > 1 { format!("{id}-{}", self.rank) } else { id };
        let (mut has_id, mut has_text) = (tree.is_echo && self.rank == 1, tree.is_echo);
        for line in tree.comments().lines().map(|line| line.trim_start_matches([' ', '\t', '\u{FEFF}'])) {
            match metadata::of_conllu(line).next().map(|entry| entry.0) {
                _ if !line.starts_with('#') => {}
                Some("global.columns") if self.rank > 1 => {}
                Some("global.columns") => {
                    let names: Vec<&str> = [STANDARD_COLUMNS].into_iter().chain(tree.further_columns()).collect();
                    write_comment("# global.columns = ", &names.join(" "), out)
                }
                Some("sent_id") if !tree.is_echo || self.rank > 1 => {
                    write_comment("# sent_id = ", &id, out);
                    has_id = true;
                }
                Some("text") if !tree.has_same_text() => {}
                Some("newdoc" | "newdoc id" | "newpar" | "newpar id") if self.rank > 1 => {}
                key => {
                    has_text |= key == Some("text");
                    write_comment("", line.trim_end_matches('\t'), out)
                }
            }
        }
        if !has_id {
            write_comment("# sent_id = ", &id, out);
        }
        for (key, value) in input.filter(|input| input.frame.is_none()).iter().flat_map(|input| &input.metadata) {
            write_comment(&format!("# {key}{}", if value.is_empty() { "" } else { " = " }), value, out);
        }
        if let Some(log_weight) = self.log_weight {
            write_comment("# log_weight = ", &(log_weight + 0.0).to_string(), out);
        }
        if !has_text {
            let text = tree.text();
            // The words of a graph are lemmas, and some are missing. What was said is not lost for that.
            if let Some(said) =
                input.and_then(|input| input.text()).filter(|said| **said != text && !tree.has_same_text())
            {
                write_comment("# source_text = ", said, out);
            }
            write_comment("# text = ", &text, out);
        }
        tree.write(out);
        out.push('\n');
    }
}
