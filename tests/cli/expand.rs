//! `irtg expand`, and the score that goes with it.

use irtg::{Definitions, ErrorKind, ExpandOptions, Grammar, Input, Kind, Options, Translator, Value, edge_recall};

use crate::support::{Folder, example, irtg};

fn dictionary(entries: &[(&str, &str)]) -> Folder {
    let text: String = entries.iter().map(|(headword, graph)| format!("# ::id {headword}\n{graph}\n\n")).collect();
    Folder::new().with("d.penman", text)
}

#[track_caller]
fn expanded(entries: &[(&str, &str)], flags: &str, graph: &str) -> String {
    dictionary(entries).irtg(&format!("expand -d d.penman --format lines {flags}"), graph).ok().trim_end().into()
}

#[track_caller]
fn merged(graph: &str) -> String {
    irtg("expand --merge --format lines", graph).ok().trim_end().into()
}

const DOG: [(&str, &str); 2] = [("dog", "(k_2 / animal :0 (k_1 / tame))"), ("animal", "(k_1 / being)")];

#[test]
fn definitions_are_linked_to_a_depth_without_their_tokens() {
    let at = |flags| expanded(&DOG, flags, "(k_7 / dog)");
    assert_eq!(at("--depth 0"), "(k_7 / dog)");
    assert_eq!(at(""), "(k_7 / dog :0 (u_1 / animal :0 (u_2 / tame)))");
    assert_eq!(at("--depth 2 --link is"), "(k_7 / dog :is (u_1 / animal :0 (u_2 / tame) :is (u_3 / being)))");
    assert_eq!(at("--depth 2 --substitute"), "(k_7 / being :0 (u_1 / tame))");
}

#[test]
fn placeholders_take_all_dependents_or_stay() {
    let hug = [("hug", "(h / hold :1 (a / =AGT :near (p / =pat) :0 (b / =agt)))")];
    assert_eq!(
        expanded(&hug, "", "(k_3 / hug :1 (k_1 / a) :1 (k_2 / b) :2 (k_4 / c))"),
        "(k_3 / hug :1 (k_1 / a :0 k_1 :near (k_4 / c)) :1 (k_2 / b :0 k_2 :near k_4) :2 k_4 :0 (u_1 / hold :1 k_1 :1 k_2))"
    );
    assert_eq!(
        expanded(&[("eat", "(s / swallow :2 =pat)"), ("=pat", "(x / wrong)")], "--depth 3", "(k_1 / eat)"),
        "(k_1 / eat :0 (u_1 / swallow :2 =pat))"
    );
    assert_eq!(
        expanded(&[("go", "(m / move :ARG0 WHO :1 =agt)")], "--placeholders who:ARG0", "(k_2 / go :ARG0 (k_1 / I))"),
        "(k_2 / go :ARG0 (k_1 / I) :0 (u_1 / move :ARG0 k_1 :1 =agt))"
    );
}

#[test]
fn deeper_words_have_their_own_dependents_or_inherit_them() {
    let entries = [
        ("sprint", "(r / run)"),
        ("run", "(m / move :1 =agt)"),
        ("chase", "(r / run :1 =pat)"),
        ("flee", "(r / run :from =agt)"),
    ];
    let at = |verb| expanded(&entries, "--depth 2", &format!("(k_2 / {verb} :1 (k_1 / a) :2 (k_3 / b))"));
    assert!(at("sprint").ends_with(":0 (u_1 / run :0 (u_2 / move :1 k_1)))"));
    assert!(at("chase").ends_with(":0 (u_1 / run :1 k_3 :0 (u_2 / move :1 k_3)))"));
    assert!(at("flee").ends_with(":0 (u_1 / run :from k_1 :0 (u_2 / move :1 =agt)))"));
}

#[test]
fn substitution_drops_the_edges_that_the_definition_replaces() {
    let at = |definition| expanded(&[("v", definition)], "--substitute", "(k_2 / v :1 (k_1 / a :0 k_2) :2 (k_3 / b))");
    assert_eq!(at("(w / w)"), "(k_2 / w :1 (k_1 / a :0 k_2) :2 (k_3 / b))");
    assert_eq!(at("(w / w :1 =agt :2 (x / x :1 =pat))"), "(k_2 / w :1 (k_1 / a :0 k_2) :2 (u_1 / x :1 (k_3 / b)))");
    assert_eq!(at("(w / w :1 =pat :2 =agt)"), "(k_2 / w :2 (k_1 / a) :1 (k_3 / b))");
    assert_eq!(at("(p / =pat :0 (x / x))"), "(k_2 / v :1 (k_1 / a :0 k_2) :2 (k_3 / b :0 (u_1 / x)) :0 k_3)");
}

#[test]
fn circular_definitions_end() {
    let at =
        |flags| expanded(&[("a", "(x / b)"), ("b", "(x / a)")], &format!("--depth 4000000000 {flags}"), "(k_1 / a)");
    assert_eq!(at(""), "(k_1 / a :0 (u_1 / b :0 (u_2 / a)))");
    assert_eq!(at("--merge"), "(k_1 / a :0 (u_1 / b :0 k_1))");
    assert_eq!(at("--substitute"), "(k_1 / a)");
}

#[test]
fn an_input_that_explodes_fails_alone() {
    let entry = |n: usize| format!("# ::id w{n}\n(a / w{0} :0 (b / w{0}))\n\n", n + 1);
    let folder = Folder::new().with("d.penman", (0..60).map(entry).collect::<String>());
    for (flag, limit) in [("--max-steps", 10_000), ("--max-memory", 1)] {
        let arguments = format!("expand -d d.penman --depth 60 --format jsonl {flag} {limit}");
        let run = folder.irtg(&arguments, "(a / w58)\n(a / w0)\n(a / w59)\n");
        let records = run.records();
        assert_eq!(records.iter().map(|it| it["status"].as_str().unwrap()).collect::<Vec<_>>(), ["ok", "limit", "ok"]);
        assert!(run.status == 1 && records[1]["message"].as_str().unwrap().contains(flag), "{run:?}");
    }
    let merged = folder.irtg("expand -d d.penman --depth 60 --merge --max-memory 1", "(a / w0)").ok();
    assert_eq!(merged.matches(" / ").count(), 61);
}

#[test]
fn stop_words_are_not_expanded_at_any_level() {
    let folder =
        dictionary(&DOG).with("stop.txt", "\u{FEFF}animal\t12\r\n\r\n# dog\r\n").with("old.txt", b"a\ncaf\xE9");
    let run = |list| {
        folder.irtg(
            &format!("expand -d d.penman --depth 2 --format lines --stop-words {list}"),
            "(a / animal :0 (d / dog))",
        )
    };
    assert_eq!(run("stop.txt").ok(), "(u_1 / animal :0 (u_2 / dog :0 (u_3 / animal :0 (u_4 / tame))))\n");
    assert!(run("old.txt").stderr.contains("old.txt: line 2: "));
    assert_eq!(run("none.txt").status, 2);
}

#[test]
fn headwords_match_with_case_and_in_any_normal_form() {
    let entries = [("cafe\u{301}", "(a / first)"), ("café", "(a / second)"), ("at", "(a / place)")];
    assert_eq!(expanded(&entries, "--substitute", "(a / AT :1 (b / café))"), "(u_1 / AT :1 (u_2 / first))");
    let run = dictionary(&entries).irtg("expand -d d.penman", "(a / Café)");
    assert!(run.status == 0 && run.stderr.contains("warning: no word was expanded"), "{run:?}");
}

#[test]
fn a_part_of_speech_narrows_the_choice() {
    let at = |graph| irtg("expand -d examples/glosses.conllu --substitute --format lines", graph).ok();
    assert!(at("(k_1 / bark)").starts_with("(k_1 / skin"));
    assert!(at("(k_1 / bark :upos VERB)").starts_with("(k_1 / make"));
    assert_eq!(at("(k_1 / bark :upos PROPN)"), "(k_1 / bark :upos PROPN)\n");
}

#[test]
fn every_format_of_definitions_and_inputs_gives_the_same() {
    let folder = Folder::new().with("d.conllu", example("glosses.conllu")).with("p.conllu", example("premises.conllu"));
    for (name, format) in [("d", "penman"), ("d", "jsonl"), ("p", "penman"), ("p", "jsonl")] {
        let keep = if name == "d" { "upos,head,feats" } else { "upos" };
        folder.irtg(&format!("translate {name}.conllu --keep {keep} --format {format} -o {name}.{format}"), "").ok();
    }
    let run = |flags: &str| folder.irtg(&format!("expand --depth 2 --keep upos {flags}"), "").ok();
    let expected = run("-d d.conllu p.conllu");
    assert!(
        expected.contains("# ::id sound\n# ::snt The puppy barks.\n# ::comment These") && expected.contains("loud")
    );
    for flags in ["-d d.penman p.jsonl", "-d d.jsonl p.penman --jobs 1", "-d d.penman -g ud-4lang p.conllu --jobs 3"] {
        assert_eq!(run(flags), expected, "{flags}");
    }
    assert_eq!(run("-d d.conllu p.penman p.conllu"), expected.repeat(2));
    folder.irtg("expand -d d.conllu --depth 2 --keep upos --format jsonl p.conllu -o out/", "").ok();
    assert_eq!(folder.irtg("expand -d d.conllu --depth 0 out/p.jsonl", "").ok(), expected);
}

#[test]
fn a_named_grammar_translates_graphs_too_but_not_definitions() {
    let (graph, entries) = ("(k_2 / see :obj (k_1 / dog))", [("dog", "(a / animal :obj (b / bone))")]);
    let result = |edge| format!("(k_2 / see :{edge} (k_1 / dog :0 (u_1 / animal :obj (u_2 / bone))))");
    assert_eq!(expanded(&entries, "", graph), result("obj"));
    assert_eq!(expanded(&entries, "-g ud-4lang", graph), result("2"));
}

#[test]
fn a_record_with_several_values_needs_a_choice() {
    let both =
        |format| irtg(&format!("translate --to ud,fourlang --format {format} examples/premises.conllu"), "").ok();
    let expected = irtg("expand --merge examples/premises.conllu", "").ok();
    for format in ["jsonl", "penman"] {
        assert_eq!(irtg("expand --merge --in fourlang", both(format)).ok(), expected);
        let run = irtg("expand --merge", both(format));
        assert!(run.status == 1 && run.stderr.contains("choose one with --in"), "{run:?}");
    }
}

#[test]
fn a_bad_definition_is_reported_and_costs_no_other() {
    let text = "# ::id a\n(x / one :0)\n\n(x / nameless)\n\n# ::id b\n(x)\n\n# ::id 7\n# ::headword c\n(x / three)\n";
    let later = "{\"id\":\"c\",\"g\":\"(x / late)\"}\n{\"headword\":\"a\",\"g\":\"(x / four)\"}\n";
    let folder = Folder::new().with("d.penman", text).with("e.jsonl", later);
    let run = folder.irtg("expand -d d.penman -d e.jsonl --substitute --format lines", "(x / a :0 (y / b) :0 (z / c))");
    assert_eq!((run.status, &*run.stdout), (1, "(u_1 / four :0 (u_2 / b) :0 (u_3 / three))\n"));
    for part in
        ["d.penman:2: a: bad-input", "d.penman:4: input 2: bad-input", "d.penman:6: b: ", "read 3 of 6 definitions"]
    {
        assert!(run.stderr.contains(part), "{part}: {}", run.stderr);
    }
}

#[test]
fn what_cannot_run_has_status_2() {
    let folder = dictionary(&DOG).with("empty.penman", "");
    let flags = [
        "-d none",
        "-d -",
        "-o d.penman",
        "--format conllu",
        "--nodes",
        "--placeholders =agt",
        "-g ud-4lang --in tree",
    ];
    let calls = flags.map(|flags| format!("expand -d d.penman {flags}"));
    for call in calls.iter().map(String::as_str).chain(["expand", "expand -d empty.penman"]) {
        let run = folder.irtg(call, "(d / dog)");
        assert_eq!((run.status, &*run.stdout), (2, ""), "{call}");
    }
    assert!(folder.read("d.penman").contains("tame"));
}

#[test]
fn pictures_show_the_result() {
    for (format, ending) in [("dot", "}"), ("svg", "</svg>"), ("html", "</html>")] {
        let picture = dictionary(&DOG).irtg(&format!("expand -d d.penman --format {format}"), "(k_1 / dog)").ok();
        assert!(picture.contains("tame") && picture.trim_end().ends_with(ending), "{picture}");
    }
}

#[test]
fn merging_keeps_loops_parallel_edges_and_the_first_token() {
    assert_eq!(merged("(u / a :0 (k_5 / a) :1 (k_3 / a))"), "(k_3 / a :0 k_3 :1 k_3)");
    assert_eq!(merged("(k_1 / v :1 (k_2 / a) :2 (k_3 / a) :2 (k_4 / a))"), "(k_1 / v :1 (k_2 / a) :2 k_2)");
    assert_eq!(
        merged("(k_2 / a :upos X :0 (k_1 / a :upos Y :0 (k_3 / b :upos Y)))"),
        "(k_1 / a :0 k_1 :0 (k_3 / b :upos Y) :upos Y)"
    );
    let apart = "(u_1 / v :1 (u_2) :1 (u_3) :2 (u_4 / =pat) :2 (u_5 / =pat) :0 (u_6 / V))";
    assert_eq!(merged(apart), apart);
}

#[test]
fn the_library_goes_from_glosses_to_scores() {
    let translator = Translator::new(&Grammar::load("ud-4lang").unwrap(), &Options::default()).unwrap();
    let graphs = |name| -> Vec<(Input, Value)> {
        let graph = |input: &Input| translator.translate(input).unwrap().results()[0].values()[0].clone().unwrap();
        let inputs = translator.read(name, std::io::Cursor::new(example(name))).unwrap().map(Result::unwrap);
        inputs.map(|input| (input.clone(), graph(&input))).collect()
    };
    let (mut definitions, mut options) = (Definitions::new(), ExpandOptions::default());
    graphs("glosses.conllu").iter().for_each(|(gloss, graph)| definitions.add(gloss, graph).unwrap());
    options.substitute = true;
    let premises: Vec<Value> =
        graphs("premises.conllu").iter().map(|it| definitions.expand(&it.1, &options).unwrap()).collect();
    let scores: Vec<_> =
        graphs("hypotheses.conllu").iter().zip(&premises).map(|(it, premise)| edge_recall(&it.1, premise)).collect();
    assert_eq!(scores, [Some(1.0), Some(1.0), Some(0.25)]);
    let dog = &premises[0].nodes()[0];
    assert_eq!((dog.label.as_deref(), dog.token, dog.attribute("form")), (Some("dog"), Some(2), Some("puppy")));

    let string = Value::parse(Kind::String, "a dog").unwrap();
    assert_eq!(edge_recall(&string, &string), None);
    assert_eq!(definitions.expand(&string, &options).unwrap_err().kind(), ErrorKind::BadInput);
    options.max_steps = 1;
    let error = definitions.expand(&premises[0], &options).unwrap_err();
    assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Limit, "gave up after 1 steps; max_steps allows more"));
    options.link.clear();
    assert_eq!(definitions.expand(&premises[0], &options).unwrap_err().kind(), ErrorKind::Usage);
}
