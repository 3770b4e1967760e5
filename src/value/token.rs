//! Tokens as open records: the columns of CoNLL-U, the keys inside FEATS and MISC, and any further column.

use std::borrow::Cow;

use super::{Text, Value};

/// What an input does not say.
pub const BLANK: &str = "_";

/// The columns of a CoNLL-U word. Any others are in [`Value::further_columns`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Token {
    pub form: Text,
    pub lemma: Text,
    pub upos: Text,
    pub xpos: Text,
    pub features: Text,
    pub head: Text,
    pub relation: Text,
    pub enhanced: Text,
    pub misc: Text,
}

/// One token's cell in a column that CoNLL-U lacks, as in CoNLL-U Plus.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub token: u32,
    pub column: Text,
    pub text: Text,
}

/// Something that can be read from a word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    Label,
    Id,
    Form,
    Lemma,
    Upos,
    Xpos,
    Features,
    Head,
    Relation,
    Enhanced,
    Misc,
    /// The type in a tagger's `ner=B-PERSON`.
    Entity,
    /// A key of FEATS, or else of MISC, or else the name of a column.
    Key(Box<str>),
    FeatureKey(Box<str>),
    MiscKey(Box<str>),
}

/// What a condition or a label is about.
#[derive(Clone, Copy, Debug)]
pub enum Word<'a> {
    /// An edge of an input, which may come from a token.
    Edge(&'a Value, usize),
    /// A label that no input has, such as a cell of a table.
    Label(&'a str),
    Missing,
}

impl Field {
    pub const COLUMNS: [(&str, Self); 10] = [
        ("id", Self::Id),
        ("form", Self::Form),
        ("lemma", Self::Lemma),
        ("upos", Self::Upos),
        ("xpos", Self::Xpos),
        ("feats", Self::Features),
        ("head", Self::Head),
        ("deprel", Self::Relation),
        ("deps", Self::Enhanced),
        ("misc", Self::Misc),
    ];

    /// The column or key.
    pub fn name(&self) -> &str {
        match self {
            Self::Key(key) | Self::FeatureKey(key) | Self::MiscKey(key) => key,
            Self::Entity => "entity",
            column => Self::COLUMNS.iter().find(|known| known.1 == *column).map_or("label", |known| known.0),
        }
    }

    /// Whether it spells the word, rather than saying something about it.
    pub fn is_spelling(&self) -> bool {
        matches!(self, Self::Label | Self::Lemma | Self::Form)
    }

    /// Whether its text may list several values, as `PronType=Int,Rel` does.
    pub fn is_list(&self) -> bool {
        matches!(self, Self::Key(_) | Self::FeatureKey(_) | Self::MiscKey(_))
    }

    /// A part of speech is in capitals, or one letter as in DMRS, and a key's value is one item of its list.
    pub fn can_be(&self, text: &str) -> bool {
        match self {
            Self::Upos => text.len() == 1 || !text.contains(|letter: char| letter.is_lowercase() || letter == '_'),
            _ => !(self.is_list() && text.contains('|')),
        }
    }

    /// What the input does not say of a word is `_`, but a word without a token is its own lemma and form.
    #[inline]
    pub fn of<'a>(&self, word: Word<'a>) -> Cow<'a, str> {
        match (self, word.token()) {
            (Self::Label, _) | (Self::Lemma | Self::Form, None) => word.label().into(),
            (Self::Id, _) => word.position().map_or(BLANK.into(), |position| position.to_string().into()),
            (_, None) => BLANK.into(),
            (_, Some((value, token))) => match self.of_token(value, token, word) {
                "" => BLANK.into(),
                text => text.into(),
            },
        }
    }

    #[inline]
    fn of_token<'a>(&self, value: &'a Value, token: &Token, word: Word) -> &'a str {
        value.str(match self {
            Self::Label | Self::Id => unreachable!("these need no token"),
            Self::Form => token.form,
            Self::Lemma => token.lemma,
            Self::Upos => token.upos,
            Self::Xpos => token.xpos,
            Self::Features => token.features,
            Self::Head => token.head,
            Self::Relation => token.relation,
            Self::Enhanced => token.enhanced,
            Self::Misc => token.misc,
            Self::Entity => {
                let tag = ["ner", "NER", "NE"]
                    .into_iter()
                    .find_map(|key| value.entry(token.misc, key).or_else(|| value.cell(word.position()?, key)));
                return entity_type(value.str(tag.unwrap_or_default()));
            }
            Self::FeatureKey(key) => value.entry(token.features, key).unwrap_or_default(),
            Self::MiscKey(key) => value.entry(token.misc, key).unwrap_or_default(),
            Self::Key(key) => value
                .entry(token.features, key)
                .or_else(|| value.entry(token.misc, key))
                .or_else(|| value.cell(word.position()?, key))
                .unwrap_or_default(),
        })
    }
}

impl<'a> Word<'a> {
    #[inline]
    pub fn label(self) -> &'a str {
        match self {
            Self::Edge(value, edge) => value.label(edge),
            Self::Label(label) => label,
            Self::Missing => BLANK,
        }
    }

    /// Its token's number, which a word may have without the token's columns.
    #[inline]
    pub fn position(self) -> Option<u32> {
        let Self::Edge(value, edge) = self else { return None };
        Some(value.graph.label(edge).token).filter(|&token| token > 0)
    }

    #[inline]
    pub fn token(self) -> Option<(&'a Value, &'a Token)> {
        let Self::Edge(value, edge) = self else { return None };
        Some((value, value.token(edge)?))
    }
}

impl Value {
    #[inline]
    pub(crate) fn token(&self, edge: usize) -> Option<&Token> {
        self.tokens.get((self.graph.label(edge).token as usize).checked_sub(1)?)
    }

    /// `_` if the token lacks it.
    pub(crate) fn feature(&self, token: &Token, name: &str) -> &str {
        self.entry(token.features, name).map_or(BLANK, |text| self.str(text))
    }

    /// The value of a key in a list such as `Case=Nom|Number=Sing`.
    #[inline]
    fn entry(&self, list: Text, key: &str) -> Option<Text> {
        let (key, mut rest) = (key.as_bytes(), &self.text.as_bytes()[list.start as usize..list.end as usize]);
        let length = |entries: &[u8]| entries.iter().position(|&byte| byte == b'|').unwrap_or(entries.len());
        while rest.len() > key.len() {
            if rest[key.len()] == b'=' && rest.starts_with(key) {
                let (start, value) = (list.end - (rest.len() - key.len() - 1) as u32, &rest[key.len() + 1..]);
                return Some(Text { start, end: start + length(value) as u32 });
            }
            rest = rest.get(length(rest) + 1..)?;
        }
        None
    }

    #[inline]
    pub(crate) fn cells(&self, token: u32) -> impl Iterator<Item = &Cell> {
        let later = &self.further_columns[self.further_columns.partition_point(|cell| cell.token < token)..];
        later.iter().take_while(move |cell| cell.token == token)
    }

    #[inline]
    fn cell(&self, token: u32, column: &str) -> Option<Text> {
        self.cells(token).find(|cell| self.str(cell.column) == column).map(|cell| cell.text)
    }
}

/// A tag without the letter that says where in its entity the word stands.
fn entity_type(tag: &str) -> &str {
    match tag.split_once('-') {
        Some(("B" | "I" | "E" | "S" | "L" | "U", entity)) => entity,
        _ => {
            if tag == "O" {
                BLANK
            } else {
                tag
            }
        }
    }
}

/// The text, and if it is a list with commas, each of its members too.
#[inline]
pub fn members(text: &str, is_list: bool) -> impl Iterator<Item = &str> {
    let has_several = is_list && text.as_bytes().contains(&b',');
    std::iter::once(text).chain(has_several.then(|| text.split(',')).into_iter().flatten())
}
