//! Alto's synchronous context-free grammars: the start symbol, then a left and a right rule for each pair.
//!
//! ```text
//! NP -> NP of NP
//! NP -> NP[2] no NP[1]
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::cfg::{self, Written};
use super::cursor::Word;
use super::production::{Production, Symbol, check_start, terms};
use super::{Import, Source, syntax_error};
use crate::diagnostic::{RawDiagnostic, counted};

const PAIRS: &str = "rules come in pairs with one left-hand side: first for `left`, then for `right`";
const INDICES: &str = "in the right rule, `X[2]` is the second nonterminal of the left rule; there are no weights";

pub fn import(source: Source, import: &mut Import) -> Result<(), RawDiagnostic> {
    let (start, rules) = cfg::read(source, true, import)?;
    check_start(start, rules.iter().map(|rule| rule.lhs.text))?;
    let nonterminals: FxHashSet<_> = rules.iter().map(|rule| rule.lhs.text).collect();
    import
        .declare(start.span, &[("left", "string"), ("left_tree", "tree"), ("right", "string"), ("right_tree", "tree")]);
    for pair in rules.chunks(2) {
        let [left, right] = pair else {
            return Err(syntax_error(pair[0].span, "this rule has no partner").hint(PAIRS));
        };
        if left.lhs.text != right.lhs.text {
            let message = format!("expected a second rule for `{}`, found one for `{}`", left.lhs.text, right.lhs.text);
            return Err(syntax_error(right.span, message).related(left.span, "the first rule").hint(PAIRS));
        }
        if let Err(error) = add_pair([left, right], start, &nonterminals, import) {
            import.report(error);
        }
    }
    Ok(())
}

fn add_pair(
    [left, right]: [&Written; 2],
    start: Word,
    nonterminals: &FxHashSet<&str>,
    import: &mut Import,
) -> Result<(), RawDiagnostic> {
    let mut production = Production::new(left.lhs.text, left.span.to(right.span));
    for &(symbol, index) in &left.symbols {
        if let Some(index) = index {
            return Err(syntax_error(index.span, "the left rule has no numbers in brackets").hint(INDICES));
        }
        production.push(symbol.text, nonterminals.contains(symbol.text));
    }
    // A nonterminal that the left rule has several times has no one place.
    let mut places = FxHashMap::default();
    for (place, &child) in production.children.iter().enumerate() {
        places.entry(child).and_modify(|known| *known = None).or_insert(Some(place));
    }
    let mut symbols = Vec::new();
    for &(Word { text, span }, index) in &right.symbols {
        let number = |index: Word| {
            let error = || syntax_error(index.span, format!("`{}` is not an index", index.text)).hint(INDICES);
            index.text.parse::<usize>().map_err(|_| error())
        };
        let (index, count) = (index.map(number).transpose()?, production.children.len());
        let symbol = match (places.get(text), index) {
            _ if !nonterminals.contains(text) => Symbol::Word(text),
            (Some(&Some(only)), _) => Symbol::Child(only),
            (Some(None), Some(index)) if (1..=count).contains(&index) => Symbol::Child(index - 1),
            (place, _) => {
                let message = match (place, index) {
                    (None, _) => format!("the left rule has no `{text}`"),
                    (_, None) => format!("`{text}` needs an index, since the left rule has it more than once"),
                    _ => format!("the left rule has {}", counted(count, "nonterminal", "nonterminals")),
                };
                return Err(RawDiagnostic::error(span, message).related(left.span, "the left rule").hint(INDICES));
            }
        };
        if index.is_some_and(|index| !matches!(symbol, Symbol::Child(child) if child + 1 == index)) {
            import.report(RawDiagnostic::warning(span, format!("the index of `{text}` is ignored")).hint(INDICES));
        }
        symbols.push(symbol);
    }
    let ([left, left_tree], [right, right_tree]) =
        (terms(production.lhs, &production.symbols), terms(production.lhs, &symbols));
    let terms = [("left", left), ("left_tree", left_tree), ("right", right), ("right_tree", right_tree)];
    production.add_to(import, start, &terms);
    Ok(())
}
