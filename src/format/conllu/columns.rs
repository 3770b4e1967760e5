//! The columns of a file, which CoNLL-U Plus declares in its first line.

use super::{ID, NAMES, comment_value};

/// Where a file has each of the columns that we read.
#[derive(Clone, Debug)]
pub struct Columns {
    pub(super) positions: [Option<usize>; 8],
    pub(super) enhanced: Option<usize>,
    pub(super) misc: Option<usize>,
    /// The columns of CoNLL-U Plus that CoNLL-U lacks, with their positions.
    pub(super) further: Vec<(usize, String)>,
    pub(super) count: usize,
    pub(super) is_declared: bool,
    /// Whether the graph is that of DEPS.
    pub is_enhanced: bool,
}

impl Default for Columns {
    fn default() -> Self {
        Self {
            positions: std::array::from_fn(Some),
            enhanced: Some(8),
            misc: Some(9),
            further: Vec::new(),
            count: 10,
            is_declared: false,
            is_enhanced: false,
        }
    }
}

impl Columns {
    /// From a line `# global.columns = ID FORM ...`.
    pub fn declared(line: &str) -> Option<Self> {
        let names: Vec<&str> = comment_value(line, "global.columns")?.split_whitespace().collect();
        let position = |name: &str| names.iter().position(|column| column.eq_ignore_ascii_case(name));
        let (positions, enhanced, misc) = (NAMES.map(position), position("DEPS"), position("MISC"));
        let is_further = |at: &usize| !positions.iter().chain([&enhanced, &misc]).any(|known| *known == Some(*at));
        let further = (0..names.len()).filter(is_further).map(|at| (at, names[at].into())).collect();
        Some(Self { positions, enhanced, misc, further, count: names.len(), is_declared: true, is_enhanced: false })
    }

    /// Where the ID is not the first column, a row may begin with the word `#`.
    #[inline]
    pub fn is_comment(&self, line: &[u8]) -> bool {
        let is_row = || !line.starts_with(b"# ") && memchr::memchr_iter(b'\t', line).count() + 1 >= self.count;
        line.starts_with(b"#") && (self.positions[ID] == Some(0) || !is_row())
    }

    /// How many words the sentence has before and after a row, going by its ID.
    #[inline]
    pub fn words_around(&self, row: &[u8]) -> Option<(u32, u32)> {
        let id = match self.positions[ID]? {
            0 => row,
            position => row.split(|&byte| byte == b'\t').nth(position)?,
        };
        let digits = id.iter().take(9).take_while(|byte| byte.is_ascii_digit());
        let (first, length) =
            digits.fold((0, 0), |(sum, length), digit| (10 * sum + u32::from(digit - b'0'), length + 1));
        match id.get(length) {
            Some(b'.') if length > 0 => Some((first, first)),
            Some(b'-') => first.checked_sub(1).map(|before| (before, before)),
            _ => first.checked_sub(1).map(|before| (before, first)),
        }
    }
}
