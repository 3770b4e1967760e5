//! Tokens inside graphs: `(k_2 / dog :upos NOUN :feats "Number=Plur")`.
//!
//! PENMAN has no columns, so the option `keep` writes them as attributes. No grammar has rules for those, so they are
//! taken off the graph and made its tokens again before it is parsed.

use rustc_hash::FxHashSet;

use crate::algebra::TermLabel;
use crate::format::MAX_VALUE_SIZE;
use crate::format::vocabulary::MISC_KEYS;
use crate::grammar::{GrammarError, InterpretationId, Irtg};
use crate::hypergraph::Node;
use crate::symbol::Symbol;
use crate::value::{Field, LabelStyle, Token, Value, Words, with_entry};

/// The field that an attribute with this role holds. `ARG0` and `op1` are no keys, but `Number` is.
pub fn field(role: &str) -> Option<Field> {
    let column = Field::COLUMNS.into_iter().find(|column| column.0 == role && role != "id");
    let is_key = role.starts_with(char::is_uppercase) && role.contains(char::is_lowercase)
        || role.contains(':') && role.starts_with(char::is_uppercase);
    match (role.split_once('.'), column) {
        (_, Some((_, column))) => Some(column),
        (Some(("feats", key)), _) => Some(Field::FeatureKey(key.into())),
        (Some(("misc", key)), _) => Some(Field::MiscKey(key.into())),
        _ => (is_key || role == "ner").then(|| Field::Key(role.into())),
    }
}

pub fn fields(roles: &[String]) -> Result<Vec<(String, Field)>, GrammarError> {
    let named = |role: &String| {
        let field = field(role).filter(|_| !role.contains(['|', '='])).ok_or_else(|| {
            GrammarError::new(format!(
                "`{role}` cannot be kept; name a column (form, lemma, upos, xpos, feats, head, deprel, deps, misc) or a \
                 key such as `Number`, and any other key as `feats.{role}` or `misc.{role}`"
            ))
        })?;
        Ok((role.clone(), field))
    };
    roles.iter().map(named).collect()
}

/// The roles that an interpretation's terms spell out, or list for a variable.
pub fn named_roles(grammar: &Irtg, interpretation: InterpretationId) -> FxHashSet<Symbol> {
    let mut roles = FxHashSet::default();
    for (rule, term) in grammar.labels.iter().filter_map(|rule| Some((rule, rule.term(interpretation)?))) {
        for (label, _) in term.edges().filter(|(_, nodes)| nodes.len() == 2) {
            match *label {
                TermLabel::Literal(role) => _ = roles.insert(role),
                TermLabel::Variable(it) => {
                    roles.extend(rule.variables[usize::from(it)].allowed.members().unwrap_or_default())
                }
            }
        }
    }
    roles
}

/// The graph with tokens in place of such attributes, if it has any. A role that the grammar names stays an edge.
pub fn as_tokens(value: &Value, is_named: impl Fn(&str) -> bool) -> Option<Value> {
    let graph = &value.graph;
    if !value.tokens.is_empty() || graph.edges().all(|(label, _)| label.style == LabelStyle::Concept) {
        return None;
    }
    let words = Words::of(value);
    let attributes: Vec<_> = (0..graph.edge_count()).filter_map(|edge| attribute(&words, edge, &is_named)).collect();
    let mut bare = value.clone();
    bare.tokens.resize(attributes.iter().map(|attribute| attribute.2).max()? as usize, Token::default());
    for (label, _) in graph.edges() {
        let token = bare.tokens.get_mut((label.token as usize).wrapping_sub(1));
        token.into_iter().for_each(|token| (token.form, token.lemma) = (label.text, label.text));
    }
    let (mut is_dropped, mut numbers) =
        (vec![false; graph.edge_count()], vec![Some(Node::FIRST); graph.node_count as usize]);
    for (edge, text, token, field) in attributes {
        set(&mut bare, token as usize - 1, &field, value.label(text));
        (is_dropped[edge], is_dropped[text], numbers[graph.nodes(text)[0]]) = (true, true, None);
        if bare.kept.iter().all(|kept| kept.0 != value.label(edge)) {
            bare.kept.push((value.label(edge).into(), field));
        }
    }
    bare.graph.retain_edges(|edge| !is_dropped[edge]);
    bare.graph.node_count = 0;
    numbers.iter_mut().flatten().for_each(|number| *number = bare.graph.add_node());
    let number = |node: Node| numbers[node].expect("only an attribute has the node of its text");
    bare.graph.rename_nodes(number);
    bare.top.iter_mut().chain(&mut bare.marked_root).chain(&mut bare.externals).for_each(|node| *node = number(*node));
    Some(bare)
}

/// If the edge leads from a token's node to a kept column or key: the edge, that of the text, the token and the field.
fn attribute(words: &Words, edge: usize, is_named: impl Fn(&str) -> bool) -> Option<(usize, usize, u32, Field)> {
    let (value, graph) = (words.value, &words.value.graph);
    let &[node, target] = graph.nodes(edge) else { return None };
    let text = words.edge(target).filter(|&text| graph.label(text).style != LabelStyle::Concept)?;
    let token =
        words.token(node).filter(|&token| token as usize <= MAX_VALUE_SIZE.min(1000 + 16 * graph.edge_count()))?;
    let role = Some(value.label(edge)).filter(|role| !is_named(role))?;
    Some((edge, text, token, field(role)?))
}

pub fn is_kept_attribute(words: &Words, edge: usize) -> bool {
    attribute(words, edge, |_| false).is_some()
}

fn set(value: &mut Value, index: usize, field: &Field, text: &str) {
    let mut token = value.tokens[index];
    let (column, key) = match field {
        Field::Form => (&mut token.form, None),
        Field::Lemma => (&mut token.lemma, None),
        Field::Upos => (&mut token.upos, None),
        Field::Xpos => (&mut token.xpos, None),
        Field::Features => (&mut token.features, None),
        Field::Head => (&mut token.head, None),
        Field::Relation => (&mut token.relation, None),
        Field::Enhanced => (&mut token.enhanced, None),
        Field::MiscKey(key) => (&mut token.misc, Some(key)),
        Field::Key(key) if &**key == "ner" || MISC_KEYS.contains(&&**key) => (&mut token.misc, Some(key)),
        Field::Key(key) | Field::FeatureKey(key) => (&mut token.features, Some(key)),
        Field::Misc | Field::Label | Field::Id | Field::Entity => (&mut token.misc, None),
    };
    let text = key.map_or(text.into(), |key| with_entry(value.str(*column), key, text));
    *column = value.store(&text);
    value.tokens[index] = token;
}
