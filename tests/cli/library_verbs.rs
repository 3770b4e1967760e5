//! The library does what the command does.

use std::path::Path;

use irtg::{Coverage, DiagnosticKind, ErrorKind, Explainer, Format, Generator, Grammar, Input, Options, ResultFile};
use irtg::{Progress, Scoring, Severity, TestEvent, Tester, Trainer, TrainingOptions, Translator, Writer};

use crate::support::{PROJECT, irtg};

fn example(name: &str) -> String {
    format!("{PROJECT}/examples/{name}")
}

fn translator(grammar: &str) -> Translator {
    Translator::new(&Grammar::load(grammar).unwrap(), &Options::default()).unwrap()
}

fn inputs(translator: &Translator, name: &str) -> Vec<Input> {
    translator.reader().open(example(name)).map(Result::unwrap).collect()
}

#[test]
fn diagnostics_have_kinds_and_spans() {
    let text = "interpretation s: string\nS! -> é [t] a";
    let error = Grammar::from_text(text).unwrap_err();
    let name = &error.diagnostics()[0];
    assert_eq!(name.to_string(), "<grammar>:2:10: error: there is no interpretation `t`");
    assert_eq!((name.kind, &text[name.location.span().unwrap()]), (DiagnosticKind::Name, "t"));
    assert_eq!(irtg::Error::from(error).location().unwrap().line(), 2);
    for (text, kind) in [("include \"absent\"", DiagnosticKind::File), ("S -> -> b", DiagnosticKind::Syntax)] {
        assert_eq!(Grammar::from_text(text).unwrap_err().diagnostics()[0].kind, kind);
    }

    let check = Grammar::from_text("interpretation s: string\nS! -> a [s] a\nT -> b [s] b").unwrap().check();
    let found: Vec<_> = check.diagnostics().iter().map(|it| (it.severity, it.kind, it.location.line())).collect();
    assert_eq!((found, check.has_errors()), (vec![(Severity::Warning, DiagnosticKind::Unused, 3)], false));
}

#[test]
fn a_derivation_is_walked_in_the_order_of_its_term() {
    let translator = translator("ud-4lang");
    for input in inputs(&translator, "sentences.conllu") {
        let translation = translator.translate(&input).unwrap();
        let best = &translation.results()[0];
        let term = best.to_string().replace('\'', "");
        let labels: Vec<String> = best.steps().map(|step| step.rule().label().into()).collect();
        assert_eq!(labels, term.split(['(', ')', ',']).filter(|it| !it.is_empty()).collect::<Vec<_>>());
        assert!(best.steps().all(|step| step.rule().children().len() == step.children().len()));
        let tokens: Vec<u32> = best.steps().flat_map(|step| step.tokens()).collect();
        let nodes = best.values()[0].as_ref().unwrap().nodes();
        assert!(nodes.iter().filter_map(|node| node.token).all(|token| tokens.contains(&token)));
        let has_word = |label: &str| best.steps().any(|step| step.variables().iter().any(|it| it.1 == label));
        assert!(nodes.iter().filter(|node| node.token.is_some()).any(|node| has_word(node.label.as_ref().unwrap())));
    }
}

#[test]
fn the_writer_writes_what_the_command_does() {
    let (translator, file) = (translator("ud-4lang"), example("sentences.conllu"));
    for (format, name) in
        [(Format::Jsonl, "jsonl"), (Format::Corpus, "corpus"), (Format::Svg, "svg"), (Format::Html, "html")]
    {
        let mut writer = Writer::new(&translator, Some(format), Vec::new()).unwrap();
        for input in inputs(&translator, "sentences.conllu") {
            writer.write(Some(&input), translator.translate(&input)).unwrap();
        }
        let written = String::from_utf8(writer.finish().unwrap()).unwrap();
        assert_eq!(written, irtg(&format!("translate --format {name} {file}"), "").ok());
    }
    let mut writer = Writer::new(&translator, Some(Format::Conllu), Vec::new()).unwrap();
    let input = &inputs(&translator, "sentences.conllu")[0];
    assert_eq!(writer.write(Some(input), translator.translate(input)).unwrap_err().kind(), ErrorKind::BadInput);
}

#[test]
fn check_explain_and_generate_say_what_the_command_does() {
    let (grammar, file) = (Grammar::load("ud-4lang-basic").unwrap(), example("sentences.conllu"));
    let mut coverage = Coverage::new(&grammar, &Options::default()).unwrap();
    let sentences = inputs(coverage.translator(), "sentences.conllu");
    sentences.iter().for_each(|input| drop(coverage.add(input)));
    let printed = irtg(&format!("check ud-4lang-basic {file}"), "").ok();
    assert_eq!(printed, format!("{}\n{coverage}", grammar.check().summary()));
    assert!(coverage.uses().any(|(rule, count)| rule.label() == "modifier" && count > 0));

    let explanation = Explainer::new(&grammar, &Options::default()).unwrap().explain(&sentences[0]);
    assert!(explanation.has_derivation());
    assert!(irtg(&format!("explain -g ud-4lang-basic {file}"), "").ok().ends_with(&explanation.to_string()));

    let telescope = example("telescope.irtg");
    let mut options = Options::default();
    options.best = 10;
    let generator = Generator::new(&Grammar::load(&telescope).unwrap(), &options).unwrap();
    let mut writer = Writer::for_generator(&generator, None, Vec::new()).unwrap();
    generator.samples(7).unwrap().take(5).for_each(|sample| writer.write(None, sample).unwrap());
    let written = String::from_utf8(writer.finish().unwrap()).unwrap();
    assert_eq!(written, irtg(&format!("generate {telescope} --samples 5 --seed 7"), "").ok());
}

#[test]
fn training_gives_the_commands_grammar() {
    let (telescope, mut iterations) = (example("telescope.irtg"), 0);
    let translator = translator(&telescope);
    let trainer = Trainer::new(&translator, &TrainingOptions::default()).unwrap();
    let count = |progress| iterations += usize::from(matches!(progress, Progress::Iteration { .. }));
    let text = trainer.train(&inputs(&translator, "telescope.corpus"), count).unwrap();
    assert!(iterations > 0);
    assert_eq!(text, irtg(&format!("train -g {telescope} {}", example("telescope.corpus")), "").stdout);
    let trees = inputs(&self::translator("ud-4lang"), "sentences.conllu");
    assert_eq!(trainer.train(&trees, drop).unwrap_err().kind(), ErrorKind::BadInput);
}

#[test]
fn scores_and_tests_are_values() {
    let answers = |text: &'static str| ResultFile::from_reader("x.penman", text.as_bytes());
    let scores = Scoring::default().run(answers("(k_1 / a :r (k_2 / b))"), answers("(k_1 / a :s (k_2 / b))"), drop);
    let scores = scores.unwrap();
    assert_eq!((scores.records, scores.get("nodes", "f1"), scores.get("edges", "f1")), (1, Some(1.0), Some(0.0)));

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("g.irtg"),
        "interpretation s: string\ninterpretation t: string\nS! -> r [s] a [t] b",
    )
    .unwrap();
    std::fs::write(folder.path().join("g.test"), "test one\n  [s] a\n  [t] c\n").unwrap();
    let (mut tester, paths, mut lines) = (Tester::default(), [Path::to_owned(folder.path())], Vec::new());
    let note = |event| {
        if let TestEvent::Mismatch(mismatch) = event {
            lines.push((mismatch.case, mismatch.location.line()));
        }
    };
    assert_eq!(tester.run(&paths, note).unwrap().to_string(), "0 passed, 1 failed");
    assert_eq!(lines, [("one".into(), 3)]);
    tester.update = true;
    assert_eq!([0, 1].map(|_| tester.run(&paths, drop).unwrap().updated), [1, 0]);
}
