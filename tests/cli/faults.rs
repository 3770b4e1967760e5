//! Faults that were once silent or blamed on the wrong rule.

use crate::support::{Folder, translate_with};

/// The first line and the place of what `check` reports, and the message with which `a` fails.
fn blame(rules: &str) -> (String, String) {
    let grammar = format!("interpretation s: string\n{rules}");
    let report = Folder::new().with("test.irtg", &grammar).irtg("check test.irtg", "").stderr;
    let report = report.lines().skip_while(|line| !line.contains("gains weight")).take(2).collect::<String>();
    let run = translate_with(&grammar, "--to s --format jsonl", "a");
    (report, run.records()[0]["message"].as_str().unwrap().to_owned())
}

#[test]
fn a_gaining_cycle_is_blamed_on_the_heavy_rule() {
    for (rules, line) in [
        // Beside the cycle, under a rule that is not heavy. The cycle's way out is heavier, and innocent.
        ("S! -> a [9] [s] a\nS -> pad(S, G) [0.5] [s] *(?1, ?2)\nG -> gap(H) [s] ?1\nH -> heavy [3] [s] ''", 5),
        // In a child that the term leaves out.
        ("S! -> a [s] a\nS -> pad(S, H) [s] ?1\nH -> heavy [3] [s] h", 4),
        // The cycle feeds on its own nonterminal, whose best rule is soon no longer the heavy one.
        ("S! -> a(G) [s] *(a, ?1)\nG -> heavy [3] [s] ''\nG -> pair(G, G) [s] *(?1, ?2)", 3),
        // On the cycle, after a light rule. What lies beside it loses weight as a whole.
        (
            "S! -> a [s] a\nS -> down(T, G) [s] ?1\nT -> heavy(S) [3] [s] ?1\nG -> g(H) [7] [s] ?1\nH -> h [0.1] [s] h",
            4,
        ),
    ] {
        let (report, message) = blame(rules);
        assert!(report.contains("from `heavy` ") && report.contains(&format!("test.irtg:{line}:1")), "{report}");
        assert!(message.contains(&format!("from `heavy` (test.irtg:{line}); it runs through `")), "{message}");
    }
}

#[test]
fn the_heaviest_cause_of_a_gain_comes_first() {
    let (report, message) = blame("S! -> a [s] a\nS -> pad(S, H) [2] [s] ?1\nH -> heavy [3] [s] h");
    assert!(report.contains("from `heavy`, `pad`"), "{report}");
    assert!(message.ends_with("from `heavy` (test.irtg:4), `pad` (test.irtg:3)"), "{message}");
}
