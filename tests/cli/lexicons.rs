//! Rules that take rows from a table.

use crate::support::{Folder, snapshot};

const GRAMMAR: &str = r#"interpretation en: string interpretation de: string
table words = "data/words.tsv"
S! -> noun [en] ?word where words(english = ?word, german = ?wort) [de] ?wort
S -> unknown [0.1] [en] ?word where not words(english = ?word) [de] ?word
"#;
const TABLE: &str = "english\tgerman\tweight\ncat\tKater\t0.25\ncat\tKatze\t0.5\n\"\tZoll\t1\n#\tRaute\n";

fn folder(table: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("sub/g.irtg", GRAMMAR).with("sub/data/words.tsv", table)
}

#[test]
fn rows_apply_in_both_directions_with_their_weights() {
    let folder = folder(TABLE);
    assert_eq!(folder.irtg("translate -g sub/g.irtg", "cat\ndog\n\"\n").ok(), "Katze\ndog\nZoll\n");
    assert_eq!(folder.irtg("translate -g sub/g.irtg --from de", "Kater\nRaute\n").ok(), "cat\n#\n");
    let record = &folder.irtg("translate -g sub/g.irtg --count --inside --format jsonl", "cat").records()[0];
    assert_eq!((record["count"].as_u64(), record["inside"].as_f64()), (Some(2), Some(0.75)));
    let both = folder.irtg("translate -g sub/g.irtg --from en,de --format jsonl", "cat\tKater\ncat\tZoll\n").records();
    assert_eq!((both[0]["results"][0]["weight"].as_f64(), &both[1]["status"]), (Some(0.25), &"no-parse".into()));
}

#[test]
fn samples_follow_the_weights_of_the_rows() {
    let samples = folder(TABLE).irtg("generate sub/g.irtg --to de --samples 2000", "").ok();
    let share = |word| samples.lines().filter(|line| *line == word).count() as f64 / 2000.0 * 2.85;
    assert!((share("Katze") - 0.5).abs() < 0.1 && (share("Kater") - 0.25).abs() < 0.1);
}

#[test]
fn a_child_that_is_left_out_takes_its_heaviest_row() {
    let grammar = format!("{GRAMMAR} T! -> guess(S) [en] something [de] ?1\nremove unknown");
    let folder = folder("english\tgerman\tweight\na\tA\t0.2\nb\tB\t0.6\n").with("sub/g.irtg", grammar);
    assert_eq!(folder.irtg("translate -g sub/g.irtg", "something").ok(), "B\n");
    assert_eq!(folder.irtg("translate -g sub/g.irtg --best 5", "something").ok(), "B\nA\n");
}

#[test]
fn a_table_is_read_as_people_save_it() {
    let utf16: Vec<u8> =
        "\u{FEFF}English\tGerman\r\ncat\tKätzchen, \"klein\"\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let tables: [&[u8]; 5] = [
        "\u{FEFF}english,german,,\r\n\r\n cat ,\"Kätzchen, \"\"klein\"\"\",,\r\n,,,\r\n".as_bytes(),
        "sep=;\n\"english\";\"german\";weight\ncat;\"Kätzchen, \"\"klein\"\"\";0,5\n".as_bytes(),
        "# nouns, by gender\n\nenglish\tgerman\tnote\ncat\t\"Kätzchen, \"\"klein\"\"\"".as_bytes(),
        "english\tgerman\rcat\u{A0}\tKätzchen, \"klein\"\r".as_bytes(),
        &utf16,
    ];
    for table in tables {
        assert_eq!(folder(table).irtg("translate -g sub/g.irtg", "cat").ok(), "Kätzchen, \"klein\"\n");
    }
}

#[test]
fn errors_point_at_the_row() {
    let tables = [
        "english\tgerman\ncat\tKatze\ndog\tHund\tm\n",
        "english,german,weight\ncat,Katze,often\n",
        "english,german\n\"cat,Katze\ndog,Hund\n",
        "english\tgerman\ncat Katze\n",
        "cat\tKatze\n",
    ];
    let runs = tables.map(|table| folder(table).irtg("translate -g sub/g.irtg", "cat"));
    assert!(runs.iter().all(|run| run.status == 2));
    snapshot("error-lexicons", &runs.map(|run| run.stderr).concat());
}

#[test]
fn a_table_is_never_overwritten_and_follows_a_trained_grammar() {
    let folder = folder(TABLE);
    assert_eq!(folder.irtg("translate -g sub/g.irtg -o sub/data/words.tsv", "cat").status, 2);
    folder.irtg("train -g sub/g.irtg --rule-weights -o trained.irtg", "cat\ndog\n").ok();
    assert_eq!(folder.irtg("translate -g trained.irtg", "cat").ok(), "Katze\n");
}

#[test]
fn check_and_explain_know_lookups() {
    let grammar = format!("{GRAMMAR}S -> typo [en] ?w where words(english = ?w, german = Katzee) [de] x");
    let folder = folder(TABLE).with("sub/g.irtg", grammar);
    let report = folder.irtg("check sub/g.irtg", "").stderr;
    assert!(
        report.contains("no row of the table `words` fits") && report.contains("did you mean `Katze`?"),
        "{report}"
    );
    assert_eq!(report.matches("Warning").count(), 1);
    let explanation = folder.irtg("explain -g sub/g.irtg --rule noun", "dog").ok();
    assert!(explanation.contains("no row meets `words(english = ?word, german = ?wort)` for `dog`"), "{explanation}");
}
