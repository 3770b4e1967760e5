//! Mutates a grammar of each format. What an importer accepts must be sound `.irtg`, and what it refuses must have an
//! error with a place in the text.

use std::time::{Duration, Instant};

use super::{Format, Source};
use crate::Grammar;
use crate::diagnostic::{FileId, RawDiagnostic, SourceFile, Sources};

const PIECES: &str = "-> | \\ ' \" '' [ ] [0.5] [2] ( ) { } . * *1 ! + : ; , = # $ / /* */ // ?x ?1 < > @NA %start é \0 \
                      \u{A0} \u{FEFF} ~ x. :X$ '*E*' '?w' where include tree word lemma -of 1e999";

fn mutated(sample: &str, random: &mut fastrand::Rng) -> String {
    let pieces: Vec<_> = PIECES.split(' ').chain(["\n", " "]).collect();
    let mut text: Vec<char> = sample.chars().collect();
    for _ in 0..random.usize(1..4) {
        let (at, from) = (random.usize(..=text.len()), random.usize(..=text.len()));
        let new: Vec<char> = match random.u8(..4) {
            0 => Vec::new(),
            1 => text[from..].iter().copied().take(random.usize(..20)).collect(),
            2 => pieces[random.usize(..pieces.len())].chars().collect(),
            _ => format!(" {} ", pieces[random.usize(..pieces.len())]).chars().collect(),
        };
        text.splice(at..text.len().min(at + random.usize(..3)), new);
    }
    text.into_iter().collect()
}

fn fuzz(name: &str, sample: &str) {
    let seconds = std::env::var("IRTG_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (start, mut random, mut accepted) = (Instant::now(), fastrand::Rng::with_seed(1), 0);
    for _ in (0u64..).take_while(|&round| round < 300 || start.elapsed() < Duration::from_secs(seconds)) {
        let text = mutated(sample, &mut random);
        let Some(format) = Format::of(name, &text, false) else { continue };
        let (pieces, diagnostics) =
            format.import(Source { file: FileId::from_raw(0), text: &text }, Vec::new(), 0, None, Default::default());
        for span in pieces.iter().map(|piece| piece.span).chain(diagnostics.iter().map(|fault| fault.span)) {
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "{text:?}");
        }
        let mut sources = Sources::default();
        sources.files.push(SourceFile { name: name.into(), text: text.clone(), ..SourceFile::default() });
        assert_eq!(sources.render(&diagnostics, false).is_empty(), diagnostics.is_empty());
        if !diagnostics.iter().any(RawDiagnostic::is_error) {
            let irtg: String = pieces.iter().flat_map(|piece| [&piece.text, "\n"]).collect();
            let loaded = Grammar::format("", &irtg).and_then(|irtg| Grammar::from_text(&irtg));
            loaded.unwrap_or_else(|error| panic!("{text:?}\n{error}"));
            accepted += 1;
        }
    }
    assert!(accepted > 20, "{accepted}");
}

#[test]
fn fuzz_cfg() {
    fuzz("a.cfg", include_str!("../../examples/sums.cfg"));
}

#[test]
fn fuzz_pcfg() {
    fuzz("a.pcfg", include_str!("../../examples/ducks.pcfg"));
}

#[test]
fn fuzz_scfg() {
    fuzz("a.scfg", include_str!("../../examples/possessives.scfg"));
}

#[test]
fn fuzz_hrg() {
    fuzz("a.hrg", include_str!("../../examples/promises.hrg"));
}

#[test]
fn fuzz_tag() {
    fuzz("a.tag", include_str!("../../examples/birds.tag"));
}
