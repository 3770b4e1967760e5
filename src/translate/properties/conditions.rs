//! Label variables, conditions, lexicons, built labels, weight tables and fallbacks, against brute force.
//!
//! Each piece of a random grammar is made twice: as text for the engine, and as a Rust function that says
//! what the manual means by it. The functions then list every derivation of a random dependency tree.
//! The output spells the whole derivation out, so the two lists of outputs and weights must be equal.

use super::strategies::{STRATEGIES, check_switches, forced};
use super::{close, translate};
use crate::compile::Tuning;
use crate::format::conllu::{Columns, Sentence};
use crate::stream::Input;
use crate::value::Notation;
use crate::{Grammar, Options, Translator};

const NONTERMINALS: [&str; 2] = ["S", "A"];
/// Key, value and weight. The second row repeats the first, and counts once with its greater weight.
const ROWS: [(&str, &str, f64); 6] =
    [("a", "x", 0.5), ("a", "x", 1.5), ("a", "y", 0.25), ("b", "x", 1.0), ("p", "z", 2.0), ("q", "y", 0.5)];
const PREAMBLE: &str = r#"include "prelude"
    interpretation i: rooted graph
    interpretation o: tree
    table t = "t.tsv"
    condition deep(?w) = ?w has q-of or ?w has *-of ?head (deep(?head))
"#;

struct Word {
    lemma: &'static str,
    is_capitalised: bool,
    is_verb: bool,
    is_marked: bool,
    head: Option<usize>,
    relation: &'static str,
}

type Tree = [Word];

fn dependents(tree: &Tree, head: usize) -> impl Iterator<Item = usize> {
    (0..tree.len()).filter(move |&word| tree[word].head == Some(head))
}

fn has(tree: &Tree, head: usize, relation: &str) -> bool {
    dependents(tree, head).any(|word| tree[word].relation == relation)
}

fn is_deep(tree: &Tree, word: usize) -> bool {
    tree[word].head.is_some_and(|head| tree[word].relation == "q" || is_deep(tree, head))
}

/// A condition on the word X and its head H.
type Condition = (&'static str, fn(&Tree, usize, usize) -> bool);

const OF_ONE_WORD: usize = 15;
const CONDITIONS: [Condition; 19] = [
    ("X.id > 0", |_, _, _| true),
    ("X.upos = V", |tree, _, x| tree[x].is_verb),
    ("X.upos != V", |tree, _, x| !tree[x].is_verb),
    ("X.lemma = a | b", |tree, _, x| ["a", "b"].contains(&tree[x].lemma)),
    ("X = a | a_b", |tree, _, x| ["a", "a_b"].contains(&tree[x].lemma)),
    ("X != /a./ | /b.*/", |tree, _, x| !tree[x].lemma.starts_with('b')),
    ("X.Mark = y", |tree, _, x| tree[x].is_marked),
    ("X.form != X.lemma, X.form.lower = X.lemma", |tree, _, x| tree[x].is_capitalised),
    ("X has p", |tree, _, x| has(tree, x, "p")),
    ("X has no q", |tree, _, x| !has(tree, x, "q")),
    ("X has p:*-of", |tree, _, x| tree[x].head.is_some() && tree[x].relation != "q"),
    ("X has no * ?o (?o.upos = V, ?o > X)", |tree, _, x| !dependents(tree, x).any(|o| tree[o].is_verb && o > x)),
    ("not deep(X)", |tree, _, x| !is_deep(tree, x)),
    ("not t(key = X.lemma, value = y)", |tree, _, x| tree[x].lemma != "a"),
    ("X.upos = V or (X has p, deep(X))", |tree, _, x| tree[x].is_verb || has(tree, x, "p") && is_deep(tree, x)),
    ("X < H", |_, h, x| x < h),
    ("X.upos = H.upos", |tree, h, x| tree[x].is_verb == tree[h].is_verb),
    ("H.upos = V, X != H", |tree, h, x| tree[h].is_verb && tree[x].lemma != tree[h].lemma),
    ("H.lemma = a", |tree, h, _| tree[h].lemma == "a"),
];

/// What a rule shows of its word X and the relation above it: the label of X in the input, a condition
/// that gives further variables, the output, and each output that these allow, with its weight.
type Labelling = (&'static str, &'static str, &'static str, fn(&Word) -> Vec<(String, f64)>);

fn rows(key: &str) -> Vec<(String, f64)> {
    ROWS[1..].iter().filter(|row| row.0 == key).map(|row| (row.1.into(), row.2)).collect()
}

fn cuts(lemma: &str) -> impl Iterator<Item = (&str, &str)> {
    lemma.match_indices('_').map(|(at, _)| (&lemma[..at], &lemma[at + 1..]))
}

const OF_ANY_WORD: usize = 4;
const LABELLINGS: [Labelling; 7] = [
    ("?w", "", "X.lemma", |word| vec![(word.lemma.into(), 1.0)]),
    ("?w", "", "n+X.lemma.upper+_+X.Mark", |word| {
        vec![(format!("n{}_{}", word.lemma.to_uppercase(), if word.is_marked { "y" } else { "_" }), 1.0)]
    }),
    ("?w", ", t(key = X.lemma, value = ?v)", "?v", |word| rows(word.lemma)),
    ("?w", ", ?v = X.lemma+s, ?v != bs", "?v", |word| {
        (word.lemma != "b").then(|| (format!("{}s", word.lemma), 1.0)).into_iter().collect()
    }),
    ("?x+_+?y", "", "?y+_+?x+_+?x.label.upper", |word| {
        cuts(word.lemma).map(|(x, y)| (format!("{y}_{x}_{}", x.to_uppercase()), 1.0)).collect()
    }),
    ("?x+_+?y", ", t(key = ?x, value = ?v), ?v != y", "?v+_+?y", |word| {
        let found = cuts(word.lemma).flat_map(|(x, y)| rows(x).into_iter().map(move |row| (row, y)));
        found.filter(|(row, _)| row.0 != "y").map(|((v, weight), y)| (format!("{v}_{y}"), weight)).collect()
    }),
    ("?x+_+?x", "", "?x", |word| cuts(word.lemma).filter(|(x, y)| x == y).map(|(x, _)| (x.into(), 1.0)).collect()),
];

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Word,
    /// A child for the head, and a word without dependents.
    Leaf,
    /// A child for the head, and one for the dependent.
    Phrase,
}

struct Rule {
    lhs: usize,
    children: [usize; 2],
    form: Form,
    relation: &'static str,
    condition: Option<Condition>,
    labelling: Labelling,
    weight: f64,
    /// A weight table's condition, under which the weight is tripled.
    bonus: Option<Condition>,
    is_fallback: bool,
}

impl Rule {
    fn random(random: &mut fastrand::Rng, gains: bool) -> Self {
        let form = [Form::Word, Form::Word, Form::Leaf, Form::Phrase, Form::Phrase][random.usize(..5)];
        let choices = match (form, gains) {
            (Form::Phrase, true) => &[0, 0, 1, 2, 3][..],
            (Form::Phrase, false) => &[0, 1, 3],
            (_, true) => &[0, 0, 0, 1, 2, 3, 4, 5, 6],
            (_, false) => &[0, 0, 1, 3, 4, 6],
        };
        let labelling = choices[random.usize(..choices.len())];
        let mut condition = |is_wanted: bool| {
            let count = if form == Form::Word { OF_ONE_WORD } else { CONDITIONS.len() };
            let condition = CONDITIONS[random.usize(..count)];
            (is_wanted && labelling < OF_ANY_WORD && random.u8(..3) > 0).then_some(condition)
        };
        let (condition, bonus) = (condition(true), condition(gains));
        Self {
            lhs: usize::from(random.u8(..4) == 0),
            children: [0; 2].map(|_| usize::from(random.u8(..4) == 0)),
            form,
            relation: ["?r", "?r", "p", "p:*", "q"][random.usize(..5)],
            condition,
            labelling: LABELLINGS[labelling],
            weight: [0.5, 0.3, 1.0, 0.9, 1.7, 3.0][random.usize(..if gains { 6 } else { 4 })],
            bonus: bonus.filter(|_| random.bool()),
            is_fallback: random.u8(..5) == 0,
        }
    }

    fn text(&self, number: usize) -> String {
        let (label, more, shown, _) = self.labelling;
        let (relation, [head, dependent]) = (self.relation, self.children.map(|child| NONTERMINALS[child]));
        let (children, term, below, word) = match self.form {
            Form::Word => (String::new(), format!("node({label})"), "", "?w"),
            Form::Leaf => (format!("({head})"), format!("edge(?1, {relation}, node({label}))"), ", ?1", "?w"),
            Form::Phrase => (format!("({head}, {dependent})"), format!("edge(?1, {relation}, ?2)"), ", ?1, ?2", "?2"),
        };
        let conditions = format!("{}{more}", self.condition.map_or("", |it| it.0));
        let conditions = conditions.trim_start_matches(", ");
        let bonus =
            self.bonus.map(|bonus| format!("weights r{number} [i] [3] where {}\n", bonus.0)).unwrap_or_default();
        let text = format!(
            "{} -> r{number}{children} [{}] [i] {term} {}{conditions} [o] r{number}({shown}{below})\n{bonus}",
            ["S!", "A"][self.lhs],
            self.weight,
            if conditions.is_empty() { "" } else { "where " },
        );
        text.replace('X', word).replace('H', "?1")
    }

    fn admits(&self, relation: &str) -> bool {
        self.relation == "?r" || self.relation == relation || self.relation == "p:*" && relation != "q"
    }

    /// What the rule shows of a word, with its weight there.
    fn labels(&self, tree: &Tree, head: usize, word: usize) -> Vec<(String, f64)> {
        let holds = |condition: Condition| condition.1(tree, head, word);
        let weight = self.weight * if self.bonus.is_some_and(holds) { 3.0 } else { 1.0 };
        let labels = self.labelling.3(&tree[word]).into_iter().filter(|_| self.condition.is_none_or(holds));
        labels.map(|(label, factor)| (label, factor * weight)).collect()
    }
}

/// The outputs and weights of a nonterminal's derivations of a word with these of its dependents.
fn derivations(rules: &[(usize, &Rule)], tree: &Tree, lhs: usize, head: usize, left: &[usize]) -> Vec<(String, f64)> {
    let mut found = Vec::new();
    for &(number, rule) in rules.iter().filter(|(_, rule)| rule.lhs == lhs) {
        if rule.form == Form::Word {
            let labels = rule.labels(tree, head, head).into_iter().filter(|_| left.is_empty());
            found.extend(labels.map(|(label, weight)| (format!("r{number}({label})"), weight)));
            continue;
        }
        for &word in left.iter().filter(|&&word| rule.admits(tree[word].relation)) {
            let own: Vec<usize> = dependents(tree, word).collect();
            let phrases = match rule.form {
                Form::Leaf => own.is_empty().then(|| (String::new(), 1.0)).into_iter().collect(),
                _ => derivations(rules, tree, rule.children[1], word, &own),
            };
            let others: Vec<usize> = left.iter().copied().filter(|&other| other != word).collect();
            for (inner, inner_weight) in derivations(rules, tree, rule.children[0], head, &others) {
                for (label, weight) in rule.labels(tree, head, word) {
                    found.extend(phrases.iter().map(|(phrase, phrase_weight)| {
                        let comma = if phrase.is_empty() { "" } else { "," };
                        (format!("r{number}({label},{inner}{comma}{phrase})"), weight * inner_weight * phrase_weight)
                    }));
                }
            }
        }
    }
    found
}

/// Each word hangs from one that was made before it, and the words are then shuffled.
fn random_tree(random: &mut fastrand::Rng) -> (Vec<Word>, Input) {
    let mut places: Vec<usize> = (0..random.usize(1..=4)).collect();
    random.shuffle(&mut places);
    let word = |place| {
        let made = places.iter().position(|&other| other == place).unwrap();
        Word {
            lemma: ["a", "a", "b", "a_b", "b_b", "a_b_a"][random.usize(..6)],
            is_capitalised: random.bool(),
            is_verb: random.bool(),
            is_marked: random.bool(),
            head: (made > 0).then(|| places[random.usize(..made.min(2))]),
            relation: ["p", "p:sub", "q"][random.usize(..3)],
        }
    };
    let tree: Vec<Word> = (0..places.len()).map(word).collect();
    let row = |(word, id): (&Word, usize)| {
        let form = if word.is_capitalised { word.lemma.to_uppercase() } else { word.lemma.into() };
        let (upos, misc) = (if word.is_verb { "V" } else { "N" }, if word.is_marked { "Z=1|Mark=y" } else { "_" });
        let head = word.head.map_or(0, |head| head + 1);
        format!("{id}\t{form}\t{}\t{upos}\t_\t_\t{head}\t{}\t_\t{misc}\n", word.lemma, word.relation)
    };
    let text: String = tree.iter().zip(1..).map(row).collect();
    let value = Sentence::read(&text, &Columns::default()).unwrap().graph(Notation::Graph).unwrap().0;
    (tree, Input::of(vec![value]))
}

fn grammar(rules: &[Rule]) -> (Grammar, String) {
    let text = |is_fallback| {
        let own = rules.iter().enumerate().filter(|(_, rule)| rule.is_fallback == is_fallback);
        own.map(|(number, rule)| rule.text(number)).collect::<String>()
    };
    let text = format!("{PREAMBLE}{}fallback more\n{}", text(false), text(true));
    let table: String = ROWS.iter().map(|(key, value, weight)| format!("{key}\t{value}\t{weight}\n")).collect();
    let files = vec![
        ("random.irtg".into(), text.clone(), vec![("t.tsv".into(), 1)]),
        ("t.tsv".into(), format!("key\tvalue\tweight\n{table}"), Vec::new()),
    ];
    (Grammar::from_held(files, Default::default()).unwrap_or_else(|error| panic!("{error}")), text)
}

/// Whether two words have the same label, head and relation.
fn has_like_words(input: &Input) -> bool {
    let (value, words) = (&input.values[0], crate::value::Words::of(&input.values[0]));
    let relations = value.graph.edges().enumerate().filter(|(_, (_, nodes))| nodes.len() == 2);
    let mut seen = std::collections::BTreeSet::new();
    !relations.into_iter().all(|(edge, (_, nodes))| seen.insert((nodes[0], value.label(edge), words.label(nodes[1]))))
}

fn check(translator: &Translator, input: &Input, expected: &[(String, f64)], needs_fallback: bool, context: &str) {
    let listed = translate(translator, input);
    let mut found: Vec<(String, f64)> =
        listed.derivations.iter().map(|it| (it.values[0].as_ref().unwrap().to_string(), it.weight())).collect();
    assert_eq!(listed.fallback().is_some(), needs_fallback && !expected.is_empty(), "{context}");
    let is_same = |one: &(String, f64), other: &(String, f64)| one.0 == other.0 && close(one.1.ln(), other.1.ln());
    if translator.options().best == 1 {
        let heaviest = expected.iter().map(|it| it.1).max_by(f64::total_cmp);
        assert_eq!(found.len(), expected.len().min(1), "{context}");
        let is_best = |found: &(String, f64)| close(found.1.ln(), heaviest.unwrap().ln());
        return assert!(
            found.iter().all(|it| is_best(it) && expected.iter().any(|other| is_same(it, other))),
            "{context}"
        );
    }
    found.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    if has_like_words(input) {
        // Brute force tells any two tokens apart, and so may list a derivation several times.
        let is_among = |one, others: &[(String, f64)]| others.iter().any(|other| is_same(one, other));
        assert!(
            found.iter().all(|it| is_among(it, expected)) && expected.iter().all(|it| is_among(it, &found)),
            "{context}"
        );
        return assert!(
            found.len() <= expected.len() && listed.count().is_none_or(|count| count == found.len() as f64),
            "{context}"
        );
    }
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(|(one, other)| is_same(one, other)),
        "{context}\n{found:?}\n{expected:?}"
    );
    if let Some(count) = listed.count() {
        assert_eq!(count, expected.len() as f64, "{context}");
        assert!(close(listed.log_inside.unwrap(), expected.iter().map(|it| it.1).sum::<f64>().ln()), "{context}");
    }
}

#[test]
fn conditions_tables_and_built_labels_mean_what_they_say() {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(120);
    let (mut parsed, mut fell_back) = (0, 0);
    for seed in 0..cases {
        let random = &mut fastrand::Rng::with_seed(seed);
        // Without weights above 1, the parser prunes and searches best first.
        let mut rules: Vec<Rule> = (0..random.usize(5..14)).map(|_| Rule::random(random, seed % 2 == 0)).collect();
        rules[0].lhs = 0;
        let (grammar, text) = grammar(&rules);
        let asked = [(1, false), (usize::MAX, false), (usize::MAX, true)];
        let translators = STRATEGIES.map(|way| {
            asked.map(|(best, totals)| {
                let options = Options { best, count: totals, inside: totals, ..Options::default() };
                Translator::with_setup(&grammar, &options, forced(Tuning::eager(), Some(way))).unwrap()
            })
        });
        for _ in 0..6 {
            let (tree, input) = random_tree(random);
            let root = tree.iter().position(|word| word.head.is_none()).unwrap();
            let all = |with_fallback: bool| {
                let rules: Vec<_> =
                    rules.iter().enumerate().filter(|(_, rule)| with_fallback || !rule.is_fallback).collect();
                derivations(&rules, &tree, 0, root, &dependents(&tree, root).collect::<Vec<_>>())
            };
            let needs_fallback = all(false).is_empty();
            let mut expected = all(needs_fallback);
            expected.sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
            for translator in translators.iter().flatten().filter(|it| expected.len() < 500 || it.options().best == 1) {
                let context = format!("seed {seed}, {translator:?}\n{text}\n{}", input.values[0].text);
                check(translator, &input, &expected, needs_fallback, &context);
            }
            parsed += u64::from(!expected.is_empty());
            fell_back += u64::from(needs_fallback && !expected.is_empty());
        }
    }
    assert!(parsed > 2 * cases && fell_back > cases / 10, "{parsed} inputs parsed, {fell_back} by a fallback");
}

#[test]
fn no_switch_changes_an_answer_of_a_grammar_with_conditions() {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(25);
    let parsed = (0..cases).map(|seed| {
        let random = &mut fastrand::Rng::with_seed(seed as u64);
        let mut rules: Vec<Rule> = (0..random.usize(5..14)).map(|_| Rule::random(random, seed % 2 == 0)).collect();
        rules[0].lhs = 0;
        let inputs: Vec<Input> = (0..6).map(|_| random_tree(random).1).collect();
        println!("seed {seed}\n{}", grammar(&rules).1);
        check_switches(|_| grammar(&rules).0, "", &inputs, seed)
    });
    assert!(parsed.sum::<usize>() > cases);
}
