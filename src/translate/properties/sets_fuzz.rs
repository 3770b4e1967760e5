//! Damaged templates, models and sets are read or refused.

use std::time::{Duration, Instant};

use crate::grammar::{Grammar, MODEL};
use crate::stream::Input;
use crate::translate::{Options, Translator};
use crate::value::Value;

const TEMPLATE: &str = include_str!("../../../examples/describing.tirtg");
const FACTS: &str = include_str!("../../../examples/referring.json");
const INPUTS: [(&str, &str); 3] =
    [("ref", "{(c2, m1)}"), ("ref", "[[\"c3\", m2]]"), ("says", "on(c2,m1) + red(\"m1\")")];
const SPLICES: &str =
    "{ } [ ] ( ) , | : + $ $x \" ' \\ /* */ // -> ! ° é \u{301} \u{FEFF} \0 \n and foreach{ [] ?1 _0 T";

fn mutated(text: &str, random: &mut fastrand::Rng) -> String {
    let (mut text, splices): (Vec<char>, Vec<&str>) = (text.chars().collect(), SPLICES.split(' ').collect());
    for _ in 0..random.usize(1..4) {
        let mut stretch = |most: usize| {
            let start = random.usize(..=text.len());
            start..text.len().min(start + random.usize(..most))
        };
        let (removed, copied) = (stretch(4), stretch(30));
        let inserted = match random.u8(..3) {
            0 => Vec::new(),
            1 => text[copied].to_vec(),
            _ => splices[random.usize(..splices.len())].chars().collect(),
        };
        text.splice(removed, inserted);
    }
    text.into_iter().collect()
}

/// Whether the input has a derivation.
fn run(template: String, model: String, from: &str, input: &str) -> bool {
    let files = vec![("t.tirtg".into(), template, vec![(MODEL.into(), 1)]), ("m.json".into(), model, Vec::new())];
    let Ok(grammar) = Grammar::from_held(files, Default::default()) else { return false };
    let options = Options { from: vec![from.into()], best: 2, max_steps: 100_000, ..Options::default() };
    Translator::new(&grammar, &options).is_ok_and(|it| it.translate(&Input::of(vec![Value::of_text(input)])).is_ok())
}

#[test]
fn fuzz_templates_models_and_sets() {
    let seconds = std::env::var("IRTG_FUZZ_SECONDS").ok().and_then(|seconds| seconds.parse().ok()).unwrap_or(0);
    let (end, mut random) = (Instant::now() + Duration::from_secs(seconds), fastrand::Rng::with_seed(1));
    let mut outcomes = [0; 2];
    for round in (0..).take_while(|&round| round < 600 || Instant::now() < end) {
        let (from, input) = INPUTS[random.usize(..INPUTS.len())];
        let mut texts = [TEMPLATE, FACTS, input].map(str::to_owned);
        texts[round % 3] = mutated(&texts[round % 3], &mut random);
        let [template, model, input] = texts;
        outcomes[usize::from(run(template, model, from, &input))] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}
