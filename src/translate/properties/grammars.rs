//! Small random grammars. They have unary cycles, dropped children and terms that are undefined.

use proptest::prelude::*;

const NONTERMINALS: [&str; 3] = ["S", "A", "B"];

/// A stream of choices that proptest can shrink.
pub struct Dice(std::vec::IntoIter<u8>);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % count
    }

    pub fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }

    /// Joins the parts, in any bracketing, by `join`.
    pub fn fold(&mut self, mut parts: Vec<String>, join: impl Fn(&mut Self, String, String) -> String) -> String {
        while parts.len() > 1 {
            let at = self.below(parts.len() - 1);
            let second = parts.remove(at + 1);
            parts[at] = join(self, parts[at].clone(), second);
        }
        parts.remove(0)
    }

    /// The children, with a constant among them sometimes, and always if there is no child.
    pub fn with_constant(&mut self, mut children: Vec<String>, constants: &[&str]) -> Vec<String> {
        if children.is_empty() || self.below(2) == 0 {
            let at = self.below(children.len() + 1);
            children.insert(at, self.pick(constants).into());
        }
        children
    }
}

/// Writes a term from the rule's children, each with the number of its nonterminal.
pub type TermMaker = fn(&mut Dice, usize, Vec<(String, usize)>) -> String;

fn variables(children: Vec<(String, usize)>) -> Vec<String> {
    children.into_iter().map(|child| child.0).collect()
}

/// Each element is one rule's choices. The rules come in any order, and S is the start symbol.
pub fn grammar(algebra: &'static str, term: TermMaker) -> impl Strategy<Value = String> {
    let rules = prop::collection::vec(prop::collection::vec(any::<u8>(), 40), 4..9);
    let rules = rules.prop_map(move |rules| {
        let rule = |(number, choices): (usize, Vec<u8>)| {
            let mut dice = Dice(choices.into_iter());
            let lhs = if number < 2 { number } else { dice.below(3) };
            let arity = if number < 2 { 0 } else { [0, 1, 1, 2, 2, 2, 3][dice.below(7)] };
            let children: Vec<usize> =
                (0..arity).map(|_| if dice.below(3) == 0 { lhs } else { dice.below(3) }).collect();
            let mut used: Vec<_> =
                children.iter().enumerate().map(|(index, &child)| (format!("?{}", index + 1), child)).collect();
            used.retain(|_| dice.below(10) != 9);
            let turn = dice.below(used.len().max(1));
            used.rotate_left(turn);
            let names: Vec<&str> = children.iter().map(|&child| NONTERMINALS[child]).collect();
            let brackets = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
            let weight = dice.pick(&["0.5", "0.9", "0.2", "0.35", "0.7", "1"]);
            format!(
                "{}{} -> r{number}{brackets} [{weight}]\n[i] {}\n",
                NONTERMINALS[lhs],
                if lhs == 0 { "!" } else { "" },
                term(&mut dice, lhs, used)
            )
        };
        rules.into_iter().enumerate().map(rule).collect::<Vec<String>>()
    });
    rules.prop_shuffle().prop_map(move |rules| format!("interpretation i: {algebra}\n{}", rules.concat()))
}

/// Any operation on any operands: disconnected parts, shared sources, loops and all.
pub fn wild_graph(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    let constants = [
        "'(x<root> / a)'",
        "'(x<root> :p (y<d>))'",
        "'(x<root> / b :q (y / a))'",
        "'(x<d> :p (y<root>))'",
        "'(x<root>)'",
        "'(x<root,d> :q x)'",
        "'(x<root> :p (y<d> :p (z :p x)))'",
        "'(x<d> / b)'",
    ];
    let wrap = |dice: &mut Dice, term: String| match dice
        .pick(&["", "", "", "f_d", "r_d", "r_d_root", "s_d_root", "f_root"])
    {
        "" => term,
        operation => format!("{operation}({term})"),
    };
    let parts = dice.with_constant(variables(children), &constants).into_iter().map(|part| wrap(dice, part)).collect();
    dice.fold(parts, |dice, one, other| {
        let merge = dice.pick(&["merge", "merge", "merge", "merge_root_d"]);
        wrap(dice, format!("{merge}({one}, {other})"))
    })
}

/// Dependents that hang from a head, as in grammars for treebanks, some sharing a second source.
pub fn attaching_graph(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    let mut children = variables(children).into_iter();
    let words = ["'(x<root> / a)'", "'(x<root> / a)'", "'(x<root> / b)'", "'(x<root>)'", "'(x<root> / a :q (y<s>))'"];
    let mut head = children.next().unwrap_or_else(|| dice.pick(&words).into());
    let lone = (dice.below(4) == 0).then(|| "'(x<root> / b)'".to_owned());
    for dependent in children.chain(lone) {
        let edges = dice.pick(&[
            "(h<root> :p (x<d>))",
            "(h<root> :p (x<d>))",
            "(h<root> :q (x<d> :p h))",
            "(h<root> :p-of (x<d>))",
            "(h<root> :p (x<d> :q (y<s>)))",
            "",
        ]);
        head = match edges {
            "" => format!("merge({head}, {dependent})"),
            _ => format!("f_d(merge(merge({head}, '{edges}'), r_d({dependent})))"),
        };
    }
    if dice.below(6) == 0 { format!("f_s({head})") } else { head }
}

/// Each part is the argument or the modifier of a constant, or else meets the part before. Many terms are ill typed.
pub fn apply_modify(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    const NOUN: &str = "'(x<root> / a)'";
    const VERB: &str = "'(x<root> / b :p (y<s>))--TYPE--(s)'";
    let wrap = |dice: &mut Dice, part: String| {
        let frame = dice.pick(&[
            "#",
            "#",
            "APP_s(#, '(x<root> / a)')",
            "APP_s('(x<root> / b :p (y<s>))--TYPE--(s)', #)",
            "MOD_m(#, '(x<root> / a :q (y<m>))--TYPE--(m)')",
            "MOD_m(#, '(x<root> :q (y<m>) :p (z<s>))--TYPE--(m, s)')",
            "APP_o('(x<root> / b :p (y<s>) :q (z<o>))--TYPE--(o(s))', #)",
            "APP_o(APP_c('(x<root> :q (y<c>) :p (z<o>))--TYPE--(c(s_UNIFY_o))', #), '(x<root> / a)')",
        ]);
        frame.replace('#', &part)
    };
    let mut parts: Vec<String> = variables(children).into_iter().map(|part| wrap(dice, part)).collect();
    parts.extend(parts.is_empty().then(|| dice.pick(&[NOUN, NOUN, VERB]).into()));
    dice.fold(parts, |dice, one, other| format!("{}({one}, {other})", dice.pick(&["APP_s", "MOD_s"])))
}

pub fn hypergraph(dice: &mut Dice, lhs: usize, children: Vec<(String, usize)>) -> String {
    let rank = |nonterminal: usize| [1, 2, 0][nonterminal];
    let nodes = |dice: &mut Dice, count: usize| {
        let first = dice.below(4) % 3;
        (0..count)
            .map(|at| ["x", "y", "z"][(first + at * [1, 1, 1, 2, 0][dice.below(5)]) % 3])
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut edges: Vec<String> =
        children.iter().map(|(variable, child)| format!("{variable}({})", nodes(dice, rank(*child)))).collect();
    for _ in 0..dice.below(3) {
        let rank = [2, 1, 2, 3, 1, 0][dice.below(6)];
        edges.push(format!("{}({})", dice.pick(&["a", "b"]), nodes(dice, rank)));
    }
    format!("{{{} | {}}}", nodes(dice, rank(lhs)), edges.join(", "))
}

pub fn string(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    let parts = dice.with_constant(variables(children), &["a", "b", "a", "''"]);
    dice.fold(parts, |_, one, other| format!("*({one}, {other})"))
}

pub fn wide_string(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    let parts = dice.with_constant(variables(children), &["a", "b", "__*__"]);
    format!("conc{}({})", parts.len(), parts.join(", "))
}

/// A is a pair of strings, and the others are strings.
pub fn tag_string(dice: &mut Dice, lhs: usize, children: Vec<(String, usize)>) -> String {
    let (mut term, mut is_pair) = (dice.pick(&["a", "b", "*E*"]).to_owned(), false);
    for (child, nonterminal) in children.into_iter().chain((lhs == 1).then(|| ("*EE*".into(), 1))) {
        (term, is_pair) = match (is_pair, nonterminal == 1, dice.below(2)) {
            (false, false, _) => (format!("*CONC11*({term}, {child})"), false),
            (false, true, _) if lhs == 1 => (format!("*CONC12*({term}, {child})"), true),
            (false, true, _) => (format!("*WRAP21*({child}, {term})"), false),
            (true, false, _) => (format!("*CONC21*({term}, {child})"), true),
            (true, true, 0) => (format!("*WRAP22*({child}, {term})"), true),
            (true, true, _) => (format!("*WRAP22*({term}, {child})"), true),
        };
    }
    term
}

pub fn tree(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    match &dice.with_constant(variables(children), &["a", "b_0", "f(a, a)"])[..] {
        [only] if dice.below(2) == 0 => only.clone(),
        parts => format!("{}({})", dice.pick(&["f", "g_2"]), parts.join(", ")),
    }
}

pub fn binarizing_tree(dice: &mut Dice, _: usize, children: Vec<(String, usize)>) -> String {
    let parts = dice.with_constant(variables(children), &["a", "b_0", "f(a, a)"]);
    let row = dice.fold(parts, |_, one, other| format!("'_@_'({one}, {other})"));
    if dice.below(2) == 0 { format!("f({row})") } else { row }
}

/// Only A has a hole, but any tree may be treated as if it had one.
pub fn tag_tree(dice: &mut Dice, lhs: usize, children: Vec<(String, usize)>) -> String {
    let mut term = if lhs == 1 { "*" } else { dice.pick(&["a", "b"]) }.to_owned();
    for (child, nonterminal) in children {
        term = match (nonterminal == 1 || dice.below(8) == 0, dice.below(2)) {
            (true, _) => format!("@({child}, {term})"),
            (false, 0) => format!("f({child}, {term})"),
            (false, _) => format!("f({term}, {child})"),
        };
    }
    if dice.below(2) == 0 { format!("g({term})") } else { term }
}
