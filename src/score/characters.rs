//! A system may merge and split the gold's tokens, so words are aligned by their places in the text.
//!
//! The steps are those of the UD evaluation script, ties included, so that the scores are the same.

use std::ops::Range;

use crate::format::conllu::surface::{Spelling, Surface};
use crate::format::excerpt;

/// The table for one run of multiword tokens grows with the product of both sides' words.
const MOST_CELLS: usize = 1 << 24;

/// Why two texts cannot be aligned.
pub struct Refusal {
    /// In the gold file, and in the system's.
    pub lines: [usize; 2],
    pub message: String,
}

struct Word<'a> {
    /// In the whole text.
    span: Range<usize>,
    spelling: &'a Spelling,
    /// The caller's number for it.
    index: usize,
}

/// The sentences of one side, end to end.
#[derive(Default)]
pub struct Text<'a> {
    characters: String,
    words: Vec<Word<'a>>,
}

impl<'a> Text<'a> {
    pub fn of(sentences: impl IntoIterator<Item = &'a Surface>) -> Self {
        let mut text = Self::default();
        sentences.into_iter().for_each(|sentence| text.push(sentence, text.words.len()));
        text
    }

    /// Adds a sentence, whose words are numbered from `first_index`.
    pub fn push(&mut self, sentence: &'a Surface, first_index: usize) {
        let offset = self.characters.len();
        self.characters.push_str(&sentence.text);
        for (spelling, index) in sentence.words.iter().zip(first_index..) {
            self.words.push(Word { span: offset + spelling.span.start..offset + spelling.span.end, spelling, index });
        }
    }

    /// The line of the token at this byte, and how the text goes on from there.
    fn at(&self, byte: usize) -> (usize, String) {
        let word = self.words.iter().find(|word| word.span.end > byte).or(self.words.last());
        let line = word.map_or(1, |word| word.spelling.line);
        match &self.characters[byte..] {
            "" => (line, "nothing more".into()),
            rest => (line, format!("`{}`", excerpt(rest))),
        }
    }
}

/// Where two texts first differ, if they do.
pub fn difference(gold: &Text, system: &Text) -> Option<Refusal> {
    (gold.characters != system.characters).then(|| {
        let pairs = gold.characters.chars().zip(system.characters.chars());
        let shared = pairs.take_while(|(gold, system)| gold == system).map(|(same, _)| same.len_utf8()).sum();
        let ((gold_line, wanted), (system_line, found)) = (gold.at(shared), system.at(shared));
        let message = format!("the texts differ: the system has {found} where the gold has {wanted}");
        Refusal { lines: [gold_line, system_line], message }
    })
}

/// The numbers of each gold word that has a partner, and of that partner. The texts must not differ.
pub fn align(gold: &Text, system: &Text) -> Result<Vec<[usize; 2]>, Refusal> {
    let (mut gold, mut system) = (&gold.words[..], &system.words[..]);
    let mut pairs = Vec::new();
    while let (Some(wanted), Some(found)) = (gold.first(), system.first()) {
        if wanted.spelling.is_in_multiword || found.spelling.is_in_multiword {
            let [of_gold, of_system] = take_multiword_span(&mut gold, &mut system);
            if of_gold.len().saturating_mul(of_system.len()) > MOST_CELLS {
                let message = format!("the multiword tokens from here on join too many words: {}", of_gold.len());
                return Err(Refusal { lines: [wanted.spelling.line, found.spelling.line], message });
            }
            align_forms(of_gold, of_system, &mut pairs);
        } else if wanted.span == found.span {
            pairs.push([wanted.index, found.index]);
            (gold, system) = (&gold[1..], &system[1..]);
        } else if (wanted.span.start, found.span.is_empty()) <= (found.span.start, false) {
            // A word that is only a space has no characters, and must not cost the next word its partner.
            gold = &gold[1..];
        } else {
            system = &system[1..];
        }
    }
    Ok(pairs)
}

/// Takes the shortest stretch from which no multiword token of either side sticks out.
/// One of the two sides must begin with such a token.
fn take_multiword_span<'w, 'a>(gold: &mut &'w [Word<'a>], system: &mut &'w [Word<'a>]) -> [&'w [Word<'a>]; 2] {
    let (opener, other) =
        if gold[0].spelling.is_in_multiword { (&gold[0], &mut *system) } else { (&system[0], &mut *gold) };
    let mut end = opener.span.end;
    if !other[0].spelling.is_in_multiword && other[0].span.start < opener.span.start {
        *other = &other[1..];
    }
    let is_inside =
        |word: &Word, end| if word.spelling.is_in_multiword { word.span.start < end } else { word.span.end <= end };
    let mut taken = [0, 0];
    loop {
        let next = [gold.get(taken[0]), system.get(taken[1])];
        let (side, word) = match next {
            _ if !next.iter().flatten().any(|word| is_inside(word, end)) => break,
            [Some(wanted), found] if found.is_none_or(|found| wanted.span.start <= found.span.start) => (0, wanted),
            [_, Some(found)] => (1, found),
            _ => break,
        };
        if word.spelling.is_in_multiword {
            end = end.max(word.span.end);
        }
        taken[side] += 1;
    }
    let spans = [&gold[..taken[0]], &system[..taken[1]]];
    (*gold, *system) = (&gold[taken[0]..], &system[taken[1]..]);
    spans
}

/// The words of a multiword token have no characters of their own, as `de` and `le` in `du`.
/// So these follow a longest common subsequence of their forms.
fn align_forms(gold: &[Word], system: &[Word], pairs: &mut Vec<[usize; 2]>) {
    let is_same = |row: usize, column: usize| gold[row].spelling.form == system[column].spelling.form;
    // The length of that subsequence for the words from each row and column on.
    let mut longest = vec![vec![0_u32; system.len() + 1]; gold.len() + 1];
    for row in (0..gold.len()).rev() {
        for column in (0..system.len()).rev() {
            let with_both = if is_same(row, column) { 1 + longest[row + 1][column + 1] } else { 0 };
            longest[row][column] = with_both.max(longest[row + 1][column]).max(longest[row][column + 1]);
        }
    }
    let (mut row, mut column) = (0, 0);
    while row < gold.len() && column < system.len() {
        if is_same(row, column) {
            pairs.push([gold[row].index, system[column].index]);
            (row, column) = (row + 1, column + 1);
        } else if longest[row][column] == longest[row + 1][column] {
            row += 1;
        } else {
            column += 1;
        }
    }
}
