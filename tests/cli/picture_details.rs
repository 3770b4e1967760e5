//! What a picture tells apart, what it shows on hover, and how it keeps within a page's width.

use std::collections::BTreeSet;

use fastrand::Rng;
use irtg::{Difference, Kind, Value};

use crate::pictures::{after, assert_nodes_apart, element, number};
use crate::support::{conllu, example, irtg};

const MAX_WIDTH: i64 = 1200;

fn graph(penman: &str) -> Value {
    Value::parse(Kind::Graph, penman).unwrap()
}

fn class(element: &str) -> &str {
    after(element, "class=\"").split('"').next().unwrap()
}

/// The class of the first edge label with this text.
fn look<'a>(svg: &'a str, label: &str) -> &'a str {
    class(svg.lines().find(|line| line.starts_with("<text") && line.contains(&format!(">{label}<"))).expect(label))
}

fn star(labels: &[&str]) -> String {
    let edges: String = labels.iter().zip(0..).map(|(label, n)| format!(" :{label} (n{n} / leaf-01)")).collect();
    graph(&format!("(top / top{edges})")).to_svg()
}

/// The page's drawings, each from its opening tag on.
fn drawings(page: &str) -> Vec<&str> {
    page.split("<svg").skip(1).map(|rest| rest.split("</svg>").next().unwrap()).collect()
}

#[test]
fn a_labels_look_goes_by_its_number_or_its_name_alone() {
    let labels = ["0", "ARG1", "op2", "ARG3", "op99999999999999999999999", "ARG1/EQ", "agent", "patient", "theme"];
    let together = star(&labels);
    let looks = labels.map(|label| look(&together, label));
    assert_eq!(looks[..6], ["label n0", "label n1", "label n2", "label n3", "label n3", "label n1"]);
    assert!(looks[6..].iter().all(|look| !look.contains(" n")) && looks[6..].iter().any(|look| *look != looks[6]));
    for (label, expected) in labels.into_iter().zip(looks) {
        assert_eq!(look(&star(&[label]), label), expected);
        assert!(together.contains(&format!("<path class=\"{}\"", expected.replace("label", "lines"))));
    }
}

#[test]
fn the_strong_looks_differ_without_their_colours() {
    let svg = star(&["0"]);
    let line = |look| after(after(&svg, &format!(".lines.{look} {{")), ";").split('}').next().unwrap();
    assert_eq!(BTreeSet::from(["n0", "n1", "n2", "n3"].map(line)).len(), 4);
}

#[test]
fn a_marked_edge_keeps_its_look_above_a_band() {
    let svg = Difference::of_values(graph("(k_1 / a :1 (k_2 / b))"), graph("(k_1 / a :2 (k_2 / b))")).to_svg();
    let paths: Vec<&str> = svg.lines().filter(|line| line.starts_with("<path")).map(class).collect();
    assert_eq!(paths[3..], ["lines changed", "lines n2", "lines arrows n2"]);
}

#[test]
fn made_up_nodes_stand_out_only_beside_words() {
    let svg = graph("(k_1 / dog :0 (u_1 / NEG))").to_svg();
    assert_eq!(["dog", "NEG"].map(|label| class(element(&svg, label))), ["concept top", "concept made-up"]);
    assert_eq!(class(element(&star(&["0"]), "leaf-01")), "concept");
}

#[test]
fn attributes_sit_in_their_node_with_their_marks() {
    let old = graph("(g / go-01 :polarity - :ARG0 (n / name :op1 \"<Bo>\") :ARG1 (t / thing))");
    let svg = old.to_svg();
    assert_nodes_apart(&svg, 3);
    assert!(element(&svg, "go-01").contains(">:polarity -<"));
    assert!(element(&svg, "name").contains(">:op1 &quot;&lt;Bo&gt;&quot;<"));
    assert!(number(element(&svg, "go-01"), "height") > number(element(&svg, "thing"), "height"));
    let new = graph("(g / go-01 :ARG0 (n / name :op1 \"<Bo>\") :ARG1 (t / thing))");
    let marked = Difference::of_values(old, new).to_svg();
    assert!(element(&marked, ":polarity -").contains("<g class=\"attribute removed\"><rect"), "{marked}");
    let kept = irtg("translate --keep upos --format svg", example("sentences.conllu")).ok();
    assert!(element(&kept, "mouse").contains(">:upos NOUN<"));
}

#[test]
fn a_tokens_columns_are_the_title_of_its_word_and_its_node() {
    let input = "1\t</title>\t<b>&\tNOUN\tN\"\u{1}\tCase=Nom|Number=Plur\t0\troot\t_\tSpaceAfter=No\n";
    let title = "<title>token 1&#10;form: &lt;/title&gt;&#10;lemma: &lt;b&gt;&amp;&#10;upos: NOUN&#10;\
                 xpos: N&quot;␁&#10;feats: Case=Nom|Number=Plur</title>";
    for verb in ["translate --format svg", "translate --format html", "find (x) --format html"] {
        let drawn = irtg(verb, input).ok();
        assert_eq!(drawn.matches(title).count(), 2, "{verb}: {drawn}");
        assert!(!drawn.contains(" style="));
    }
    let bare = graph("(k_7 / dog :0 (u_1 / NEG))").to_svg();
    assert!(element(&bare, "dog").contains("<title>token 7</title>") && !element(&bare, "NEG").contains("<title>"));
}

/// Each text's left, right and baseline, taking half its font's size for a letter.
fn texts(drawing: &str) -> Vec<(i64, i64, i64)> {
    let extent = |text: &str| {
        let letters = after(text, ">").split('<').next().unwrap().chars().count() as i64;
        let half = letters * if text.starts_with(" class=\"tag") { 5 } else { 6 } / 2;
        (number(text, "x") - half, number(text, "x") + half, number(text, "y"))
    };
    drawing.split("<text").skip(1).map(extent).collect()
}

#[test]
fn long_sentences_wrap_and_lose_no_arc() {
    let mut random = Rng::with_seed(1);
    let relations = ["obj", "nmod:poss", "conj", "compound:prt"];
    for (letter, is_leftward) in [("a", false), ("א", true)] {
        let sentence = |_| {
            let forms: Vec<String> = (0..random.usize(40..120)).map(|_| letter.repeat(random.usize(1..20))).collect();
            let mut order: Vec<usize> = (0..forms.len()).collect();
            order.rotate_left(random.usize(..forms.len()));
            let mut arcs = vec![(0, "root"); forms.len()];
            for (place, &word) in order.iter().enumerate().skip(1) {
                arcs[word] = (order[random.usize(place.saturating_sub(9)..place)] + 1, relations[random.usize(..4)]);
            }
            (conllu(forms.iter().zip(&arcs).map(|(form, arc)| (&**form, arc.0, arc.1))), arcs)
        };
        let (input, trees): (String, Vec<_>) = (0..10).map(sentence).unzip();
        let page = irtg("translate --to ud --format html", input).ok();
        assert_eq!(drawings(&page).len(), 2 * trees.len());
        for (drawing, arcs) in drawings(&page).into_iter().step_by(2).zip(trees) {
            let (width, texts) = (number(drawing, "width"), texts(drawing));
            assert!(width <= MAX_WIDTH, "{width}");
            for (index, one) in texts.iter().enumerate() {
                assert!(one.0 >= 0 && one.1 <= width && one.2 < number(drawing, "height"));
                assert!(texts[..index].iter().all(|it| it.1 <= one.0 || one.1 <= it.0 || (it.2 - one.2).abs() >= 12));
            }
            let of_class = |class| drawing.lines().filter(move |line| line.starts_with(&format!("<g class=\"{class}")));
            let places: Vec<_> = of_class("word").map(|word| (number(word, "y"), number(word, "x"))).collect();
            assert!(places.len() == arcs.len() && places[0].0 < places[arcs.len() - 1].0);
            assert!(places.is_sorted_by_key(|&(y, x)| (y, if is_leftward { -x } else { x })));
            // Each end of a cut arc names the word at the other.
            let cut = arcs.iter().zip(1..).filter(|(arc, id)| arc.0 > 0 && places[arc.0 - 1].0 != places[id - 1].0);
            let mut expected: Vec<usize> = cut.flat_map(|(arc, id)| [arc.0, id]).collect();
            let named = |note| after(after(note, "<text"), ">").split(':').next().unwrap().parse::<usize>().unwrap();
            let mut notes: Vec<usize> = of_class("elsewhere").map(named).collect();
            expected.sort_unstable();
            notes.sort_unstable();
            assert_eq!(notes, expected);
            assert_eq!(drawing.matches("<text class=\"label").count(), arcs.len() + notes.len() / 2);
        }
    }
}

#[test]
fn a_string_wraps_and_an_overlong_word_has_its_own_row() {
    let draw = |text: &str| Value::parse(Kind::String, text).unwrap().to_svg();
    assert!(number(&draw(&["word"; 300].join(" ")), "width") <= MAX_WIDTH + 42);
    let long = "x".repeat(300);
    let svg = draw(&format!("a {long} b"));
    assert!(["a", &long, "b"].map(|word| number(element(&svg, word), "y")).is_sorted_by(|one, next| one < next));
}

#[test]
fn a_wide_graph_takes_more_rows() {
    let svg = star(&["0"; 30]);
    assert_nodes_apart(&svg, 31);
    assert!(number(&svg, "width") <= MAX_WIDTH + 42, "{}", number(&svg, "width"));
}
