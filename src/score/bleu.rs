//! Corpus BLEU, with sacreBLEU's defaults: the `13a` tokeniser and exponential smoothing.

use rustc_hash::FxHashMap;

use super::{Figure, Measure};

const ORDERS: usize = 4;

/// Puts spaces around the second or first of two neighbours, left to right and without overlap.
fn part(text: &[char], is_pair: impl Fn(char, char) -> bool, spaced: usize) -> Vec<char> {
    let (mut parted, mut rest) = (Vec::new(), text);
    while let [first, after @ ..] = rest {
        rest = match *after {
            [second, ref after @ ..] if is_pair(*first, second) => {
                parted.extend([[' ', *first, ' ', second], [*first, ' ', second, ' ']][spaced]);
                after
            }
            _ => {
                parted.push(*first);
                after
            }
        };
    }
    parted
}

fn tokens(line: &str) -> Vec<String> {
    let is_space = |it: char| it.is_whitespace() || ('\u{1C}'..='\u{1F}').contains(&it);
    let replacements = [("<skipped>", ""), ("-\n", ""), ("&quot;", "\""), ("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">")];
    let line =
        replacements.iter().fold(line.trim_end_matches(is_space).to_owned(), |line, (old, new)| line.replace(old, new));
    let mut text = vec![' '];
    for character in line.chars().chain([' ']) {
        let stands_alone = character.is_ascii_punctuation() && !"'-.,".contains(character);
        text.extend(&[' ', character, ' '][if stands_alone { 0..3 } else { 1..2 }]);
    }
    let is_stop = |it: char| it == '.' || it == ',';
    let text = part(&text, |first, second| !first.is_ascii_digit() && is_stop(second), 1);
    let text = part(&text, |first, second| is_stop(first) && !second.is_ascii_digit(), 0);
    let text = part(&text, |first, second| first.is_ascii_digit() && second == '-', 1);
    text.split(|&it| is_space(it)).filter(|token| !token.is_empty()).map(String::from_iter).collect()
}

fn bleu(pairs: impl Iterator<Item = [Vec<String>; 2]>) -> f64 {
    let (mut correct, mut totals, mut gold_length) = ([0; ORDERS], [0; ORDERS], 0);
    for [gold, system] in pairs {
        gold_length += gold.len();
        let mut left: FxHashMap<&[String], usize> = FxHashMap::default();
        for order in 0..ORDERS {
            gold.windows(order + 1).for_each(|gram| *left.entry(gram).or_default() += 1);
            for gram in system.windows(order + 1) {
                totals[order] += 1;
                correct[order] += left.get_mut(gram).filter(|left| **left > 0).map(|left| *left -= 1).iter().count();
            }
        }
    }
    if correct[0] == 0 || totals.contains(&0) {
        return 0.0;
    }
    let (mut log_sum, mut smoothed) = (0.0, 1.0);
    for (correct, total) in correct.into_iter().zip(totals) {
        smoothed /= if correct == 0 { 2.0 } else { 1.0 };
        log_sum += (if correct == 0 { smoothed } else { correct as f64 } / total as f64).ln();
    }
    (log_sum / ORDERS as f64 + (1.0 - gold_length as f64 / totals[0] as f64).min(0.0)).exp()
}

/// Each pair is a reference and the system's sentence.
pub fn measures(pairs: &[[&str; 2]]) -> Vec<Measure> {
    let cased = bleu(pairs.iter().map(|pair| pair.map(tokens)));
    let uncased = bleu(pairs.iter().map(|pair| pair.map(|line| tokens(&line.to_lowercase()))));
    vec![
        Measure { key: "bleu", title: "BLEU", figure: Figure::Ratio(cased) },
        Measure { key: "bleu_lowercase", title: "BLEU in lower case", figure: Figure::Ratio(uncased) },
    ]
}
