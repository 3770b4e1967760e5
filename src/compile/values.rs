//! Prepares an interpretation that is matched by its values: which rules take part, and where each child is used.

use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::algebra::{Applied, Instruction, ValueMatching};
use crate::diagnostic::RawDiagnostic;
use crate::grammar::{InterpretationId, Irtg, Nonterminal, RuleId, Term, Tier};

pub struct ValueRules {
    pub interpretation: InterpretationId,
    pub matching: &'static dyn ValueMatching,
    /// Those whose value can reach a start symbol.
    pub rules: Vec<ValueRule>,
    /// For each nonterminal, the positions in `rules` and in their `used` where its value is needed.
    pub uses: IndexVec<Nonterminal, Vec<(usize, usize)>>,
    /// Whether an item weighs just the product of its rule and its used children, and no more than any of those.
    pub weights_only_fall: bool,
}

pub struct ValueRule {
    pub id: RuleId,
    /// The children that its term mentions, each once.
    pub used: SmallVec<[usize; 4]>,
    /// How many bindings its edges have.
    pub unbound: usize,
}

impl ValueRules {
    /// Rules past the tier are left out.
    pub fn new(
        grammar: &Irtg,
        interpretation: InterpretationId,
        matching: &'static dyn ValueMatching,
        tier: Tier,
    ) -> Result<Self, RawDiagnostic> {
        let uses = grammar.rules_of.iter().map(|_| Vec::new()).collect();
        let mut found = Self { interpretation, matching, rules: Vec::new(), uses, weights_only_fall: true };
        let mut is_seen: IndexVec<Nonterminal, bool> = grammar.rules_of.iter().map(|_| false).collect();
        let mut pending = grammar.starts.clone();
        while let Some(nonterminal) = pending.pop() {
            if std::mem::replace(&mut is_seen[nonterminal], true) {
                continue;
            }
            for &id in grammar.rules_of[nonterminal].iter().filter(|&&id| grammar.rules[id].tier <= tier) {
                let (rule, Some(term)) = (&grammar.rules[id], grammar.term(id, interpretation)) else { continue };
                if let Some(obstacle) = obstacle(term) {
                    let (name, label) = (&grammar.interpretations[interpretation].name, grammar.label_name(id));
                    let message = format!("cannot parse from `{name}`: the rule `{label}` has {obstacle}");
                    return Err(RawDiagnostic::error(term.span, message).hint("write a rule for each predicate"));
                }
                let Some(unbound) = grammar.free_bindings(id) else { continue };
                let mut used: SmallVec<[usize; 4]> = term.children().map(usize::from).collect();
                used.sort_unstable();
                used.dedup();
                for (position, &child) in used.iter().enumerate() {
                    found.uses[rule.children[child]].push((found.rules.len(), position));
                    pending.push(rule.children[child]);
                }
                found.weights_only_fall &= rule.log_weight <= 0.0 && unbound == 0 && used.len() == rule.children.len();
                found.rules.push(ValueRule { id, used, unbound });
            }
        }
        Ok(found)
    }
}

/// What only the words of an input could decide.
fn obstacle(term: &Term) -> Option<&'static str> {
    let is_variable =
        |it: &Instruction| matches!(it, Instruction::Apply(it) if matches!(it.head, Applied::Variable(_)));
    if term.program.iter().any(is_variable) {
        Some("a label variable")
    } else if !term.conditions.is_empty() {
        Some("a condition on a word")
    } else {
        (!term.tables.is_empty()).then_some("a weight table")
    }
}
