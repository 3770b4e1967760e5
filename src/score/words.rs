//! Decides which word of the system stands for which gold word.
//!
//! Words are numbered through the whole file, since a system's sentence need not end where the gold's does.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::characters::{self, Refusal, Text};
use crate::format::conllu::Dependency;
use crate::format::conllu::surface::Surface;

/// A sentence of CoNLL-U.
pub struct Parsed {
    pub words: Vec<Dependency>,
    pub surface: Surface,
}

impl Parsed {
    /// A sentence made from a graph has lost its text, and has the words' original numbers instead.
    pub fn aligns_by_characters(&self, other: &Self) -> bool {
        !self.surface.is_renumbered && !other.surface.is_renumbered
    }
}

pub struct Word<'a> {
    /// The index of its head, unless it is a root.
    pub head: Option<usize>,
    pub relation: &'a str,
}

#[derive(Default)]
pub struct WordAlignment<'a> {
    pub gold: Vec<Word<'a>>,
    pub system: Vec<Word<'a>>,
    /// The indices of a gold word and of its partner.
    pub partners: Vec<[usize; 2]>,
    /// The words of a gold sentence, and of the system's version of that same sentence.
    pub sentences: Vec<[Range<usize>; 2]>,
}

fn append<'a>(words: &mut Vec<Word<'a>>, sentence: &'a Parsed) -> Range<usize> {
    let first = words.len();
    words.extend(sentence.words.iter().map(|word| Word {
        head: word.head.checked_sub(1).map(|head| first + head as usize),
        relation: &word.relation,
    }));
    first..words.len()
}

impl<'a> WordAlignment<'a> {
    /// Each pair is a gold sentence and the system's, if it has one.
    /// Those that align by characters must have the same text.
    pub fn of_pairs(pairs: &[(&'a Parsed, Option<&'a Parsed>)]) -> Result<Self, Refusal> {
        let mut alignment = Self::default();
        let (mut gold_text, mut system_text) = (Text::default(), Text::default());
        for &(gold, answer) in pairs {
            let wanted = append(&mut alignment.gold, gold);
            let Some(system) = answer else { continue };
            let found = append(&mut alignment.system, system);
            if gold.aligns_by_characters(system) {
                gold_text.push(&gold.surface, wanted.start);
                system_text.push(&system.surface, found.start);
            } else {
                let partners = by_token_numbers(&gold.words, &system.words).into_iter();
                alignment.partners.extend(partners.map(|[gold, system]| [wanted.start + gold, found.start + system]));
            }
            alignment.sentences.push([wanted, found]);
        }
        alignment.partners.extend(characters::align(&gold_text, &system_text)?);
        Ok(alignment)
    }

    /// For two files with the same text, wherever their sentences end.
    pub fn of_files(gold: &[&'a Parsed], system: &[&'a Parsed]) -> Result<Self, Refusal> {
        let mut alignment = Self::default();
        let by_bytes = |words: &mut Vec<Word<'a>>, sentences: &[&'a Parsed]| {
            let mut end = 0;
            let place = |sentence: &&'a Parsed| {
                let start = end;
                end += sentence.surface.text.len();
                (start..end, append(words, sentence))
            };
            sentences.iter().map(place).collect::<Vec<_>>()
        };
        let mut answers: FxHashMap<_, _> = by_bytes(&mut alignment.system, system).into_iter().collect();
        for (bytes, wanted) in by_bytes(&mut alignment.gold, gold) {
            alignment.sentences.extend(answers.remove(&bytes).map(|found| [wanted, found]));
        }
        alignment.partners = characters::align(&text(gold), &text(system))?;
        Ok(alignment)
    }
}

pub fn text<'a>(sentences: &[&'a Parsed]) -> Text<'a> {
    Text::of(sentences.iter().map(|sentence| &sentence.surface))
}

/// Of words with the same token number, the first goes with the first. A made-up word goes only with
/// one that the gold made up at the same ID.
fn by_token_numbers(gold: &[Dependency], system: &[Dependency]) -> Vec<[usize; 2]> {
    let identity = |index: usize, word: &Dependency| word.token.ok_or(index);
    let mut unclaimed: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, word) in gold.iter().enumerate().rev() {
        unclaimed.entry(identity(index, word)).or_default().push(index);
    }
    let pair = |(index, word)| Some([unclaimed.get_mut(&identity(index, word))?.pop()?, index]);
    system.iter().enumerate().filter_map(pair).collect()
}
