//! What the command says about itself: help, and shell completions.

use crate::support::irtg;

fn verbs() -> Vec<String> {
    let help = irtg("--help", "").ok();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    // A description that wraps goes on further to the right.
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let verbs: Vec<String> = names.filter(|name| !matches!(*name, "" | "help")).map(str::to_owned).collect();
    assert!(verbs.iter().any(|verb| verb == "translate"), "{help}");
    verbs
}

#[test]
fn the_help_of_every_verb_has_an_example() {
    for verb in verbs() {
        let help = irtg(&format!("{verb} --help"), "").ok();
        let examples = help.split_once("\nExample").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("irtg {verb}")), "`{verb}` has no example:\n{help}");
    }
}

#[test]
fn completions_know_every_verb() {
    let verbs = verbs();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = irtg(&format!("completions {shell}"), "").ok();
        assert!(verbs.iter().all(|verb| script.contains(verb)) && script.contains("max-steps"), "{shell}");
    }
    assert_eq!(irtg("completions abacus", "").status, 2);
}
