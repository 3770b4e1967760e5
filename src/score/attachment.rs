//! Attachment scores of dependency trees.

use std::ops::Range;

use super::words::{Word, WordAlignment};
use super::{Figure, Measure, Overlap};

/// The relations that the CLAS metric of the CoNLL 2018 shared task counts.
#[rustfmt::skip]
const CONTENT_RELATIONS: [&str; 29] = [
    "acl", "advcl", "advmod", "amod", "appos", "ccomp", "compound", "conj", "csubj", "dep", "discourse", "dislocated",
    "expl", "fixed", "flat", "goeswith", "iobj", "list", "nmod", "nsubj", "nummod", "obj", "obl", "orphan",
    "parataxis", "reparandum", "root", "vocative", "xcomp",
];

/// How much of a word's attachment is right. Each level includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Agreement {
    Nothing,
    Head,
    Relation,
    Subtype,
}

#[derive(Clone, Copy, PartialEq)]
enum Words {
    All,
    Content,
}

const SCORES: [(&str, &str, Words, Agreement); 6] = [
    ("uas", "UAS", Words::All, Agreement::Head),
    ("las", "LAS", Words::All, Agreement::Relation),
    ("las_subtypes", "LAS with subtypes", Words::All, Agreement::Subtype),
    ("content_uas", "content UAS", Words::Content, Agreement::Head),
    ("content_las", "content LAS", Words::Content, Agreement::Relation),
    ("content_las_subtypes", "content LAS with subtypes", Words::Content, Agreement::Subtype),
];

const EXACT_MATCHES: [(&str, &str, Words); 2] =
    [("exact", "exact match", Words::All), ("content_exact", "content exact match", Words::Content)];

pub fn measures(alignment: &WordAlignment) -> Vec<Measure> {
    let WordAlignment { gold, system, sentences, .. } = alignment;
    let (of_gold, of_system) = agreements(alignment);
    let overlaps = SCORES.map(|(_, _, words, needed)| {
        let mut overlap = Overlap::default();
        for (share, side, agreements) in
            [(&mut overlap.gold, gold, &of_gold), (&mut overlap.system, system, &of_system)]
        {
            among(words, side, agreements).for_each(|agreement| share.add(1, usize::from(agreement < needed)));
        }
        overlap
    });
    let exact = EXACT_MATCHES.map(|(_, _, words)| {
        let is_exact = |[wanted, found]: &&[Range<usize>; 2]| {
            among(words, &gold[wanted.clone()], &of_gold[wanted.clone()])
                .chain(among(words, &system[found.clone()], &of_system[found.clone()]))
                .all(|agreement| agreement == Agreement::Subtype)
        };
        sentences.iter().filter(is_exact).count()
    });
    let scores = SCORES.into_iter().zip(overlaps).map(|((key, title, ..), sum)| (key, title, Figure::Overlap(sum)));
    let exact = EXACT_MATCHES.into_iter().zip(exact).map(|((key, title, _), sum)| (key, title, Figure::Records(sum)));
    scores.chain(exact).map(|(key, title, figure)| Measure { key, title, figure }).collect()
}

fn base<'a>(word: &Word<'a>) -> &'a str {
    word.relation.split_once(':').map_or(word.relation, |(base, _)| base)
}

fn among(words: Words, side: &[Word], agreements: &[Agreement]) -> impl Iterator<Item = Agreement> {
    let counts = move |word| words == Words::All || CONTENT_RELATIONS.contains(&base(word));
    side.iter().zip(agreements).filter(move |(word, _)| counts(word)).map(|(_, &agreement)| agreement)
}

/// The agreement of each gold word, and of each system word.
fn agreements(WordAlignment { gold, system, partners, .. }: &WordAlignment) -> (Vec<Agreement>, Vec<Agreement>) {
    let mut in_gold = vec![None; system.len()];
    partners.iter().for_each(|&[partner, index]| in_gold[index] = Some(partner));
    let (mut of_gold, mut of_system) = (vec![Agreement::Nothing; gold.len()], vec![Agreement::Nothing; system.len()]);
    for &[partner, index] in partners {
        let word = &system[index];
        let agreement = match &gold[partner] {
            wanted if word.head.map(|head| in_gold[head]) != wanted.head.map(Some) => Agreement::Nothing,
            wanted if base(wanted) != base(word) => Agreement::Head,
            wanted if wanted.relation != word.relation => Agreement::Relation,
            _ => Agreement::Subtype,
        };
        (of_gold[partner], of_system[index]) = (agreement, agreement);
    }
    (of_gold, of_system)
}
