//! The tags and features that CoNLL-U files commonly have. A file may have any others.

pub const UPOS: &str = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X";

/// Keys that belong in MISC, though they look like features.
pub const MISC_KEYS: &[&str] = &[
    "CorrectForm",
    "Entity",
    "Gloss",
    "Lang",
    "LTranslit",
    "NamedEntity",
    "SpaceAfter",
    "SpacesAfter",
    "TemporalNPAdjunct",
    "Translit",
];

/// The universal features and some keys of MISC, each with its usual values.
pub const KEYS: &[(&str, &str)] = &[
    ("Abbr", "Yes"),
    ("Animacy", "Anim Hum Inan Nhum"),
    ("Aspect", "Hab Imp Iter Perf Prog Prosp"),
    (
        "Case",
        "Abe Abl Abs Acc Add Ade All Ben Cau Cmp Cns Com Dat Del Dis Ela Equ Erg Ess Gen Ill Ine Ins Lat Loc Nom Par \
         Per Sbe Sbl Spl Sub Sup Tem Ter Tra Voc",
    ),
    ("Clusivity", "Ex In"),
    ("Definite", "Com Cons Def Ind Spec"),
    ("Degree", "Abs Aug Cmp Dim Equ Pos Sup"),
    ("Deixis", "Abv Bel Even Med Nvis Prox Remt"),
    ("DeixisRef", ""),
    ("Evident", "Fh Nfh"),
    ("ExtPos", UPOS),
    ("Foreign", "Yes"),
    ("Gender", "Com Fem Masc Neut"),
    ("Mood", "Adm Cnd Des Imp Ind Int Irr Jus Nec Opt Pot Prp Qot Sub"),
    ("NounClass", ""),
    ("NumForm", "Combi Digit Roman Word"),
    ("NumType", "Card Dist Frac Mult Ord Range Sets"),
    ("Number", "Coll Count Dual Grpa Grpl Inv Pauc Plur Ptan Sing Tri"),
    ("Person", ""),
    ("Polarity", "Neg Pos"),
    ("Polite", "Elev Form Humb Infm"),
    ("Poss", "Yes"),
    ("PronType", "Art Dem Emp Exc Ind Int Neg Prs Rcp Rel Tot"),
    ("Reflex", "Yes"),
    ("Tense", "Fut Imp Past Pqp Pres"),
    ("Typo", "Yes"),
    ("VerbForm", "Conv Fin Gdv Ger Inf Part Sup Vnoun"),
    ("Voice", "Act Antip Bfoc Cau Dir Inv Lfoc Mid Pass Rcp"),
    // Common keys that look like misspelt features.
    ("AdpType", ""),
    ("AdvType", ""),
    ("ConjType", ""),
    ("NameType", ""),
    ("NounType", ""),
    ("PartForm", ""),
    ("PartType", ""),
    ("PronClass", ""),
    ("PunctType", ""),
    ("VerbType", ""),
    ("NamedEntity", "Yes"),
    ("SpaceAfter", "No"),
    ("SpacesAfter", ""),
];
