//! Attachment scores of dependency trees.

use rustc_hash::FxHashMap;

use super::{Figure, Measure, Overlap};
use crate::format::conllu::Dependency;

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

/// Each pair is a gold sentence and the system's, if it has one.
pub fn measures<'a>(pairs: impl Iterator<Item = (&'a [Dependency], Option<&'a [Dependency]>)>) -> Vec<Measure> {
    let mut overlaps = [Overlap::default(); SCORES.len()];
    let mut exact = [0; EXACT_MATCHES.len()];
    for (gold, answer) in pairs {
        let system = answer.unwrap_or_default();
        let (of_gold, of_system) = agreements(gold, system);
        for (overlap, (_, _, words, needed)) in overlaps.iter_mut().zip(SCORES) {
            for (share, sentence, agreements) in
                [(&mut overlap.gold, gold, &of_gold), (&mut overlap.system, system, &of_system)]
            {
                among(words, sentence, agreements).for_each(|agreement| share.add(1, usize::from(agreement < needed)));
            }
        }
        for (count, (_, _, words)) in exact.iter_mut().zip(EXACT_MATCHES) {
            let mut both = among(words, gold, &of_gold).chain(among(words, system, &of_system));
            *count += usize::from(answer.is_some() && both.all(|agreement| agreement == Agreement::Subtype));
        }
    }
    let scores = SCORES.into_iter().zip(overlaps).map(|((key, title, ..), sum)| (key, title, Figure::Overlap(sum)));
    let exact = EXACT_MATCHES.into_iter().zip(exact).map(|((key, title, _), sum)| (key, title, Figure::Records(sum)));
    scores.chain(exact).map(|(key, title, figure)| Measure { key, title, figure }).collect()
}

fn base(word: &Dependency) -> &str {
    word.relation.split_once(':').map_or(&word.relation, |(base, _)| base)
}

fn among(words: Words, sentence: &[Dependency], agreements: &[Agreement]) -> impl Iterator<Item = Agreement> {
    let counts = move |word| words == Words::All || CONTENT_RELATIONS.contains(&base(word));
    sentence.iter().zip(agreements).filter(move |(word, _)| counts(word)).map(|(_, &agreement)| agreement)
}

/// For each system word, the index of its gold word. Of words with the same token number, the first
/// goes with the first. A made-up word goes only with one that the gold made up at the same ID.
fn gold_partners(gold: &[Dependency], system: &[Dependency]) -> Vec<Option<usize>> {
    let identity = |index: usize, word: &Dependency| word.token.ok_or(index);
    let mut unclaimed: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, word) in gold.iter().enumerate().rev() {
        unclaimed.entry(identity(index, word)).or_default().push(index);
    }
    system.iter().enumerate().map(|(index, word)| unclaimed.get_mut(&identity(index, word))?.pop()).collect()
}

/// The agreement of each gold word, and of each system word.
fn agreements(gold: &[Dependency], system: &[Dependency]) -> (Vec<Agreement>, Vec<Agreement>) {
    let partners = gold_partners(gold, system);
    let gold_id = |id: u32| if id == 0 { Some(0) } else { partners[id as usize - 1].map(|index| index as u32 + 1) };
    let (mut of_gold, mut of_system) = (vec![Agreement::Nothing; gold.len()], vec![Agreement::Nothing; system.len()]);
    for (index, word) in system.iter().enumerate() {
        let Some(partner) = partners[index] else { continue };
        let agreement = match &gold[partner] {
            wanted if gold_id(word.head) != Some(wanted.head) => Agreement::Nothing,
            wanted if base(wanted) != base(word) => Agreement::Head,
            wanted if wanted.relation != word.relation => Agreement::Relation,
            _ => Agreement::Subtype,
        };
        (of_gold[partner], of_system[index]) = (agreement, agreement);
    }
    (of_gold, of_system)
}
