//! Where a word or a node comes from: its token, with the columns that show on hover.

use super::text::escape;
use crate::hypergraph::Node;
use crate::value::{Annotated, Annotation, BLANK, Value};

#[derive(Clone, Default)]
pub struct Provenance {
    /// 0 for none.
    pub token: u32,
    /// It has no token, in a value where that sets it apart.
    pub is_made_up: bool,
    details: Vec<String>,
}

impl Provenance {
    /// What follows an element's own class.
    pub fn class(&self) -> &'static str {
        if self.is_made_up { " made-up" } else { "" }
    }

    /// The element that a browser shows as a tooltip, with no need of a script.
    pub fn title(&self) -> String {
        let lines: Vec<String> = self.details.iter().map(|line| escape(line)).collect();
        if lines.is_empty() { String::new() } else { format!("<title>{}</title>", lines.join("&#10;")) }
    }
}

/// The tokens of one value.
pub struct Tokens<'a> {
    annotated: Annotated<'a>,
    /// A graph that is not aligned with a sentence, as in most graph banks, has no made-up nodes.
    is_aligned: bool,
}

impl<'a> Tokens<'a> {
    pub fn of(value: &'a Value) -> Self {
        let annotated = Annotated::new(value, value.token_source());
        Self { is_aligned: annotated.origin.is_some() || value.graph.edges().any(|edge| edge.0.token > 0), annotated }
    }

    /// Of the word that labels the node, or starts at it.
    pub fn at(&self, node: Node) -> Provenance {
        let (words, mut annotation) = (&self.annotated.words, self.annotated.at(node));
        let Some(label) = words.label(node) else { return Provenance::default() };
        // The label is in sight already. Where it stands in for a column, the token's own says more.
        let token = words.token(node).unwrap_or(0);
        let own = self.columns(token);
        for (column, own) in [(&mut annotation.form, own.form), (&mut annotation.lemma, own.lemma)] {
            if column == label {
                *column = own;
            }
        }
        self.provenance(token, &annotation)
    }

    /// Of a word that is a hyperedge, and so has no node of its own.
    pub fn numbered(&self, token: u32) -> Provenance {
        self.provenance(token, &self.columns(token))
    }

    fn columns(&self, number: u32) -> Annotation<'a> {
        let (blank, index) = (Annotation::of_label(BLANK), (number as usize).wrapping_sub(1));
        let Some((input, token)) = self.annotated.origin.and_then(|it| Some((it, it.tokens.get(index)?))) else {
            return blank;
        };
        let [form, lemma, upos, xpos, features] =
            [token.form, token.lemma, token.upos, token.xpos, token.features].map(|text| input.str(text).into());
        Annotation { form, lemma, upos, xpos, features, ..blank }
    }

    fn provenance(&self, token: u32, annotation: &Annotation) -> Provenance {
        let columns = annotation.columns().into_iter().filter(|it| it.0 != "misc" && !matches!(it.1, "" | BLANK));
        let number = (token > 0).then(|| format!("token {token}"));
        let details = number.into_iter().chain(columns.map(|(name, text)| format!("{name}: {text}"))).collect();
        Provenance { token, is_made_up: token == 0 && self.is_aligned, details }
    }
}
