//! Walking and building values through the library.

use irtg::{Edge, ErrorKind, Grammar, Input, Kind, Node, Options, Translator, Value};

const DOGS: &str = "# sent_id = dogs
1\tDogs\tdog\tNOUN\tNNS\tNumber=Plur\t2\tnsubj\t_\t_
2\tbark\tbark\tVERB\tVBP\tMood=Ind\t0\troot\t_\tSpaceAfter=No
";

fn translator(grammar: &str) -> Translator {
    Translator::new(&Grammar::load(grammar).unwrap(), &Options::default()).unwrap()
}

fn best(translator: &Translator, input: &Input) -> Value {
    translator.translate(input).unwrap().results()[0].values()[0].clone().unwrap()
}

fn rebuilt(value: &Value) -> Value {
    Value::build(value.kind(), &value.nodes(), &value.edges(), &value.externals()).unwrap()
}

#[test]
fn a_result_has_its_tokens_columns() {
    let input = irtg::Reader::new(Kind::Graph).read("dogs.conllu", DOGS.as_bytes()).unwrap().next().unwrap().unwrap();
    assert_eq!(input.location().unwrap().to_string(), "dogs.conllu:1");
    let graph = best(&translator("ud-4lang"), &input);
    drop(input);
    let nodes = graph.nodes();
    assert_eq!((&*nodes[0].name, nodes[0].label.as_deref(), nodes[0].token), ("k_1", Some("dog"), Some(1)));
    assert_eq!((nodes[0].attribute("form"), nodes[1].attribute("SpaceAfter")), (Some("Dogs"), Some("No")));
    assert!(graph.edges().contains(&Edge::new("1", [1, 0])));
    assert_eq!(graph.top(), Some(1));
    assert_eq!(rebuilt(&graph).nodes(), nodes);
}

#[test]
fn building_undoes_walking() {
    for (kind, text) in [
        (Kind::Graph, "(u_1 / go :polarity - :name \"Ada\" :0 (k_2 / x :1 u_1) :2 (u_2))"),
        (Kind::Hypergraph, "{x, y | a(x, y, z), b(z), c(z), d()}"),
        (Kind::Hypergraph, "{| a(x, y)}"),
        (Kind::String, "a b a"),
        (Kind::String, ""),
        (Kind::Tree, "S(NP(a),VP(b,c,d))"),
    ] {
        let value = Value::parse(kind, text).unwrap();
        let again = rebuilt(&value);
        assert_eq!((again.kind(), again.externals().len()), (kind, value.externals().len()), "{text}");
        assert_eq!((again.nodes().len(), again.edges().len()), (value.nodes().len(), value.edges().len()), "{text}");
        assert!(kind == Kind::Hypergraph || again.to_string() == value.to_string(), "{again} for {value}");
    }
}

#[test]
fn a_built_sentence_is_translated_as_its_conllu_is() {
    let word = |token, lemma: &str, upos: &str| {
        let mut node = Node::new(lemma);
        (node.token, node.attributes) = (Some(token), vec![("upos".into(), upos.into())]);
        node
    };
    let mut nodes = [word(1, "no", "DET"), word(2, "dog", "NOUN"), word(3, "bark", "VERB")];
    nodes[0].attributes.push(("PronType".into(), "Neg".into()));
    let tree = Value::build(Kind::Graph, &nodes, &[Edge::new("nsubj", [2, 1]), Edge::new("det", [1, 0])], &[2]);
    let conllu = "1\tno\tno\tDET\t_\tPronType=Neg\t2\tdet\t_\t_\n2\tdog\tdog\tNOUN\t_\t_\t3\tnsubj\t_\t_\n\
                  3\tbark\tbark\tVERB\t_\t_\t0\troot\t_\t_\n";
    let translator = translator("ud-4lang");
    let read = translator.read("x.conllu", conllu.as_bytes()).unwrap().next().unwrap().unwrap();
    let (built, expected) = (best(&translator, &Input::new([tree.unwrap()])), best(&translator, &read));
    assert_eq!(expected.nodes().len(), 3, "the negation is kept only for its feature");
    assert_eq!((built.to_string(), built.nodes()), (expected.to_string(), expected.nodes()));
}

#[test]
fn parts_that_make_no_value_are_refused() {
    let (nodes, edge) = (["a", "b"].map(Node::new), |nodes: &[usize]| Edge::new("r", nodes.to_vec()));
    for (kind, edges, message) in [
        (Kind::Graph, vec![edge(&[0, 2])], "there is no node 2"),
        (Kind::Graph, vec![edge(&[0])], "has two nodes"),
        (Kind::String, vec![edge(&[0, 1])], "only nodes"),
        (Kind::Tree, vec![], "not below the root"),
        (Kind::Tree, vec![edge(&[0, 1]), edge(&[1, 0])], "in two ways"),
    ] {
        let error = Value::build(kind, &nodes, &edges, &[]).unwrap_err();
        assert!(error.kind() == ErrorKind::BadInput && error.to_string().contains(message), "{error}");
    }
    let error = Value::parse(Kind::Graph, "(a / b\n  :ä / c)").unwrap_err();
    let location = error.location().unwrap();
    assert_eq!((location.line(), location.column()), (2, Some(6)), "{error}");
}

#[test]
fn a_failure_has_its_place_and_its_tokens() {
    let grammar = Grammar::from_text("interpretation s: string\ninterpretation t: string\nS! -> r [s] *(a, b) [t] c");
    let translator = Translator::new(&grammar.unwrap(), &Options::default()).unwrap();
    let input = translator.read("words.txt", &b"a b\na x\n"[..]).unwrap().nth(1).unwrap().unwrap();
    let failure = translator.translate(&input).unwrap_err();
    assert_eq!((failure.location().unwrap().to_string(), failure.tokens()), ("words.txt:2".into(), &[2][..]));
}
