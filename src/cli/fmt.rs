//! `irtg fmt`.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use clap::Args;

use super::destination::Destination;
use super::flags::FLAGS;
use super::inputs::{STANDARD_INPUT, STANDARD_INPUT_NAME};
use super::{EncodingArg, Fatal, Status, complain, say};
use crate::Grammar;
use crate::format::decode;
use crate::format::unpack::Compression;
use crate::stream::cannot_read;

#[derive(Args)]
#[command(after_help = "Examples:
  irtg fmt mine.irtg
  irtg fmt --check grammars/
  irtg fmt < mine.irtg")]
pub struct Fmt {
    /// Grammar files to rewrite, or directories of .irtg files; `-` or none is standard input, to standard output
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Change nothing, name each file whose layout differs, and exit with 1 if there is one
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    encoding: EncodingArg,
}

impl Fmt {
    pub fn run(self) -> Result<Status, Fatal> {
        let (mut files, mut outcomes) = (Vec::new(), Vec::new());
        let standard = [STANDARD_INPUT.into()];
        for path in if self.files.is_empty() { &standard[..] } else { &self.files } {
            let before = files.len();
            outcomes
                .extend(grammars_at(path, &mut files).err().map(|error| Err(Fatal::Other(cannot_read(path, &error)))));
            if files.len() == before && path.is_dir() {
                outcomes.push(Err(Fatal::Other(format!("there are no .irtg files in {}", path.display()))));
            }
        }
        let (mut done, mut amiss) = (0, 0);
        for outcome in outcomes.into_iter().chain(files.iter().map(|file| self.format(file))) {
            match &outcome {
                Ok(_) => done += 1,
                Err(Fatal::ClosedPipe) => return Err(Fatal::ClosedPipe),
                Err(fatal) => complain(fatal),
            }
            amiss += usize::from(!matches!(outcome, Ok(true)));
        }
        Ok(match (done, amiss) {
            (0, _) => Status::NothingRan,
            (_, 0) => Status::Success,
            _ => Status::Partial,
        })
    }

    /// Whether the file has the standard layout afterwards.
    fn format(&self, path: &Path) -> Result<bool, Fatal> {
        let is_standard = path == Path::new(STANDARD_INPUT);
        let name = if is_standard { Path::new(STANDARD_INPUT_NAME) } else { path };
        let read = match is_standard {
            true => decode::text_of(io::stdin(), self.encoding.get(), FLAGS),
            false => decode::read_to_string(path, self.encoding.get(), FLAGS),
        };
        let text = read.map_err(|error| Fatal::Other(cannot_read(name, &error)))?;
        let formatted = Grammar::format(&name.to_string_lossy(), &text)?;
        if self.check && formatted != text {
            let same = text.split('\n').zip(formatted.split('\n')).take_while(|(old, new)| old == new).count();
            say(format_args!("{}:{}: the layout differs from here on", name.display(), same + 1));
            return Ok(false);
        }
        if !self.check && (is_standard || formatted != text) {
            if Compression::by_name(path).is_some_and(|kind| kind != Compression::Gzip) {
                return Err(Fatal::Other(format!("cannot rewrite {}: only gzip can be written", path.display())));
            }
            let mut destination = Destination::open(Some(path), [])?;
            destination.write(&if !is_standard && has_crlf(path) {
                formatted.replace('\n', "\r\n")
            } else {
                formatted
            })?;
            destination.finish()?;
        }
        Ok(true)
    }
}

/// Decoding makes all line ends alike, and a file should keep its own.
fn has_crlf(path: &Path) -> bool {
    let first_line = |file| BufReader::new(file).split(b'\n').next()?.ok();
    Compression::by_name(path).is_none()
        && File::open(path).ok().and_then(first_line).is_some_and(|line| line.ends_with(b"\r"))
}

/// A file, or those of a directory and of the directories below it. Hidden ones and links to directories are left out.
fn grammars_at(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let mut entries = path.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')) {
        let is_grammar = entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("irtg"));
        if entry.file_type()?.is_dir() || is_grammar && entry.path().is_file() {
            grammars_at(&entry.path(), files)?;
        }
    }
    Ok(())
}
