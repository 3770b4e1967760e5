//! What fuzzing the readers found, each cut down to its cause.

use crate::samples::GRAPHS;
use crate::support::translate_with;

#[test]
fn a_graph_written_in_braces_reads_back() {
    let braces = translate_with(GRAPHS, "--format hypergraph", "(a / b :r-of (c / d))").ok();
    assert_eq!(translate_with(GRAPHS, "--format lines", braces).ok(), "(u_1 / b :r-of (u_2 / d))\n");
}

#[test]
fn an_escape_in_a_role_cannot_put_a_line_break_in_a_label() {
    for role in ["%0D", "%0a"] {
        let braces = translate_with(GRAPHS, "--format hypergraph", format!("(a / b :{role} c)")).ok();
        assert!(braces.contains(&format!("{role}(u_1, u_2)")), "{braces}");
        translate_with(GRAPHS, "", braces).ok();
    }
}
