//! A file gives the same result however it was saved.

use std::io::Write;

use crate::samples::{GRAPHS, STRINGS, TREES, assert_says, statuses};
use crate::support::{Folder, conllu, example, irtg, translate_with};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    let (first_half, second_half) = text.as_bytes().split_at(text.len() / 2);
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("CRLF", windows.clone().into()),
        ("CRLF converted twice", text.replace('\n', "\r\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("extra blank lines", format!("\n\n{}\n\n", text.replace("\n\n", "\n\n\n\n")).into()),
        ("double spacing", text.replace('\n', "\n\n").into()),
        ("lines of spaces", format!("  \n{} \t\n", text.replace("\n\n", "\n   \n")).into()),
        ("trailing spaces", text.replace('\n', "  \n").into()),
        ("trailing tabs", text.replace('\n', "\t\n").into()),
        ("gzip", gzip(text.as_bytes())),
        ("gzip in two members", [gzip(first_half), gzip(second_half)].concat()),
        ("gzip of UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
    ]
}

/// The file's name says nothing of its format.
#[track_caller]
fn assert_read_alike(grammar: &str, clean: &str, forms: Vec<(&str, Vec<u8>)>) {
    let result = |bytes: &[u8]| {
        let folder = Folder::new().with("g.irtg", grammar).with("input", bytes);
        let run = folder.irtg("translate -g g.irtg --format penman input", "");
        (run.status, run.stdout)
    };
    let expected = result(clean.as_bytes());
    assert!(expected.0 == 0 && !expected.1.is_empty(), "{expected:?}");
    for (name, bytes) in forms {
        assert_eq!(result(&bytes), expected, "{name}");
    }
}

const UD: &str = "include 'ud-4lang'";
const PENMAN: &str = "# ::id a\n# ::snt Zoë runs\n(r / run\n    :ARG0 (z / Zoë))\n\n# ::id b\n(s / \"a (b\" :mod 5)\n";

fn with_rows(text: &str, change: impl Fn(Vec<&str>) -> String) -> Vec<u8> {
    let line = |line: &str| if line.contains('\t') { change(line.split('\t').collect()) } else { line.into() } + "\n";
    text.lines().map(line).collect::<String>().into()
}

#[test]
fn a_treebank_in_every_saved_form() {
    let treebank = example("sentences.conllu").replace("Mia", "Zoë");
    assert_read_alike(UD, &treebank, saved_forms(&treebank));
}

#[test]
fn a_treebank_in_other_layouts() {
    let clean = example("sentences.conllu");
    let reordered = |row: Vec<&str>| [1, 0, 7, 6, 9, 2, 3, 5].map(|column| row[column]).join("\t");
    let declaration = b"# global.columns = FORM ID DEPREL HEAD MY:NOTE LEMMA UPOS FEATS\n";
    let shouted = |row: Vec<&str>| format!("{}\t{}\t_\t_", row[..7].join("\t"), row[7].to_uppercase());
    let forms = vec![
        ("eight columns", with_rows(&clean, |row| row[..8].join("\t"))),
        ("CoNLL-U Plus", [&declaration[..], &with_rows(&clean, reordered)].concat()),
        ("spaces", with_rows(&clean, |row| row.join(" "))),
        ("aligned", with_rows(&clean, |row| row.iter().map(|field| format!("{field:<9}  ")).collect())),
        ("a space for one tab", with_rows(&clean, |row| format!("{} {}", row[..7].join("\t"), row[7..].join("\t")))),
        ("capitals", with_rows(&clean, shouted)),
        ("ROOT", clean.replace("\troot\t", "\tROOT\t").into()),
        ("title", format!("My treebank (2024)\n{clean}").into()),
        ("title after comments", clean.replacen("1\tThe", "My treebank\t\t\t\n\t\t\n1\tThe", 1).into()),
        ("column names", format!("ID\tFORM\tLEMMA\tUPOS\tXPOS\tFEATS\tHEAD\tDEPREL\tDEPS\tMISC\n{clean}").into()),
        ("indented", clean.replace('\n', "\n\t").into()),
        ("joined without blank lines", clean.replace("\n\n", "\n").into()),
        ("joined with marks", clean.replace("\n\n", "\n\n\u{FEFF}").into()),
        ("no-break spaces between sentences", clean.replace("\n\n", "\n\u{A0}\n").into()),
        ("control-Z", format!("{clean}\x1A").into()),
    ];
    assert_read_alike(UD, &clean, forms);
}

#[test]
fn conll_x_has_no_comments_and_projective_heads() {
    let clean = conllu([("dog", 2, "nsubj"), ("bark", 0, "root")]).repeat(2);
    let conll_x = with_rows(&clean, |row| format!("{}\t{}", row[..8].join("\t"), row[6..8].join("\t")));
    assert_read_alike(UD, &clean, vec![("CoNLL-X", conll_x)]);
}

#[test]
fn aligned_columns_may_hold_single_spaces() {
    let clean = conllu([("New York", 0, "root")]);
    assert_read_alike(UD, &clean, vec![("aligned", clean.replace('\t', "   ").into())]);
}

#[test]
fn a_row_of_conll_u_plus_may_begin_with_a_hash() {
    let run = irtg("translate --format lines", "# global.columns = FORM ID HEAD DEPREL\n#\t1\t0\troot\n");
    assert_eq!(run.ok(), "(k_1 / \"#\")\n");
}

#[test]
fn graphs_in_every_saved_form() {
    let mut forms = saved_forms(PENMAN);
    forms.push(("title", format!("Some graphs\n{PENMAN}").into()));
    forms.push(("indented", PENMAN.replace('\n', "\n  ").into()));
    forms.push(("comments of CoNLL-U", format!("# sent_id = x\n{PENMAN}").into()));
    assert_read_alike(GRAPHS, PENMAN, forms);
}

#[test]
fn corpora_in_every_saved_form() {
    let corpus = "# IRTG unannotated corpus file, v1.0\n# interpretation out: g\n# interpretation in: g\n\n\
                  (x / y)\n(a / Zoë)\n\n(x / y)\n(a / b :r (c / d))\n";
    let mut forms = saved_forms(corpus);
    forms.push(("title", format!("My corpus\n{corpus}").into()));
    forms.push(("no-break spaces", corpus.replacen(' ', "\u{A0}", 4).into()));
    assert_read_alike(GRAPHS, corpus, forms);
}

#[test]
fn json_lines_in_every_saved_form() {
    let lines = "{\"id\": 7, \"in\": \"(a / Zoë)\"}\n{\"input\": \"(a / b)\", \"log_weight\": -1e999}\n";
    let mut forms = saved_forms(lines);
    forms.push(("comments", format!("// exported today\n{lines}# the end\n").into()));
    assert_read_alike(GRAPHS, lines, forms);
}

#[test]
fn strings_and_trees_in_every_saved_form() {
    for (grammar, lines) in [(STRINGS, "Zoë runs\n# is a word\n"), (TREES, "f('Zoë', b)\ng(a)\n")] {
        assert_read_alike(grammar, lines, saved_forms(lines));
    }
}

#[test]
fn a_blank_line_is_a_string_if_the_grammar_has_the_empty_one_or_lines_are_asked_for() {
    let with_empty = format!("{STRINGS} X -> nothing [in] '' [out] nothing");
    assert_eq!(translate_with(&with_empty, "", "\n\n").ok(), "nothing\nnothing\n");
    assert_eq!(statuses(&translate_with(STRINGS, "--input-format lines --format jsonl", "a\n\nb\n")), "ok no-parse ok");
}

#[test]
fn a_grammar_in_every_saved_form() {
    let clean = example("telescope.irtg").replace("Ada", "Zoë");
    let result = |grammar: &[u8]| Folder::new().with("g", grammar).irtg("translate -g g", "Zoë sees a comet").ok();
    for (name, bytes) in saved_forms(&clean) {
        assert_eq!(result(&bytes), result(clean.as_bytes()), "{name}");
    }
}

#[test]
fn unmarked_utf16_may_have_zero_bytes_on_both_sides() {
    let clean = conllu([("一", 0, "root")]);
    assert_read_alike(UD, &clean, vec![("UTF-16", utf16(&clean, u16::to_le_bytes))]);
}

#[test]
fn a_directory_is_its_treebanks_in_order() {
    let word = |lemma| conllu([(lemma, 0, "root")]);
    let folder = Folder::new()
        .with("d/b.conllu.gz", gzip(word("second").as_bytes()))
        .with("d/a.conllu", word("first"))
        .with("d/c/A.CONLLU", word("third"))
        .with("d/._a.conllu", "\0\0\0\0")
        .with("d/README.md", "no treebank")
        .with("empty/README.md", "");
    assert_eq!(folder.irtg("translate --format lines d", "").ok(), "(k_1 / first)\n(k_1 / second)\n(k_1 / third)\n");
    assert_says(&folder.irtg("translate empty", ""), 2, "empty has no .conllu files");
}

#[test]
fn a_code_page_is_read_only_when_it_is_named() {
    let legacy = |text: &str| encoding_rs::WINDOWS_1250.encode(text).0.into_owned();
    let treebank = legacy(&conllu([("tűz", 0, "root")]));
    assert_eq!(irtg("translate --format lines --encoding cp1250", &treebank).ok(), "(k_1 / tűz)\n");
    assert_says(&irtg("translate", &treebank), 1, "not UTF-8; name its encoding with --encoding");
    assert_says(&irtg("translate --encoding runes", &treebank), 2, "not a known encoding");

    let folder = Folder::new().with("g", legacy(&format!("{STRINGS} X -> fire [2] [in] fire [out] tűz")));
    assert_eq!(folder.irtg("translate -g g --encoding windows-1250", "fire").ok(), "tűz\n");
    assert_says(
        &folder.irtg("translate -g g", "fire"),
        2,
        "line 6: the text is not UTF-8; name its encoding with --encoding",
    );
}

#[test]
fn an_empty_file_has_no_inputs() {
    for content in ["", "\n \n", "\u{FEFF}", "# only a comment\n"] {
        assert_eq!(irtg("translate", content).ok(), "");
    }
}
