//! From a file as it was saved to UTF-8 with plain line ends.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::str::FromStr;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::unpack::Compression;
use crate::option_names::OptionNames;

pub const MAX_GRAMMAR_BYTES: u64 = 256 << 20;

pub fn not_utf8(names: &OptionNames) -> String {
    match names.encoding {
        Some(option) => format!("the text is not UTF-8; name its encoding with {option}, such as windows-1252"),
        None => "the text is not UTF-8; save it as UTF-8".into(),
    }
}

/// The encoding of files that do not say their own. UTF-8 by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Encoding(Option<&'static encoding_rs::Encoding>);

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        // Python's spellings, such as `latin-1` and `iso8859_2`, differ from the web's by a dash.
        let spellings =
            [name.to_owned(), name.replace('_', "-"), name.replace(['-', '_'], ""), name.replace("-sig", "")];
        let found = spellings.iter().find_map(|name| encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()));
        found.map(|encoding| Self(Some(encoding).filter(|&encoding| encoding != UTF_8))).ok_or(
            "not a known encoding; some that are: utf-8, latin1, windows-1250, windows-1252, iso-8859-2, koi8-r, gbk, shift_jis",
        )
    }
}

pub type Reader<'a> = Box<dyn Read + Send + 'a>;

/// The first bytes of a reader, and a reader that still has them. It waits for no second line.
fn peek(mut reader: Reader) -> io::Result<(Vec<u8>, Reader)> {
    let (mut head, mut length) = (vec![0; 1 << 16], 0);
    // Four bytes tell every kind of file but bzip2.
    while length < (if head.starts_with(b"BZh") { 6 } else { 4 }) && !head[..length].contains(&b'\n') {
        match reader.read(&mut head[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(length);
    Ok((head[..length.min(512)].to_vec(), Box::new(Cursor::new(head).chain(reader))))
}

fn unreadable(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why)
}

/// Text that is mostly ASCII has a zero in every other byte in UTF-16, with or without a mark.
fn marked_encoding(head: &[u8], told: Encoding) -> io::Result<Option<&'static encoding_rs::Encoding>> {
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match head {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err(unreadable("it is UTF-32; save it as UTF-8")),
        [b'P', b'K', 3, 4, ..] => Err(unreadable(
            "it is a zip archive or a spreadsheet, not text; unpack or export it, or give the command a .zip file",
        )),
        _ if head.get(257..).is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0")) => {
            Err(unreadable("it is a tar archive, not text; unpack it, or give the command a .tar or .tgz file"))
        }
        _ if Compression::of(head).is_some() => Err(unreadable("it is compressed twice; unpack it first")),
        _ => match (encoding_rs::Encoding::for_bom(head), zeros(0), zeros(1)) {
            (Some((encoding, _)), ..) => Ok(Some(encoding)),
            _ if told.0 == Some(UTF_16LE) || told.0 == Some(UTF_16BE) => Ok(told.0),
            (None, even, odd) if 8 * odd > head.len() && odd > 8 * even => Ok(Some(UTF_16LE)),
            (None, even, odd) if 8 * even > head.len() && even > 8 * odd => Ok(Some(UTF_16BE)),
            (None, even, odd) if 8 * (even + odd) > head.len() => Err(unreadable("it is not a text file")),
            _ => Ok(None),
        },
    }
}

/// The first bytes of what a file holds, compressed or not, and a reader of all of it.
pub fn unpacked<'a>(raw: impl Read + Send + 'a) -> io::Result<(Vec<u8>, Reader<'a>)> {
    let (head, reader) = peek(Box::new(raw))?;
    match Compression::of(&head) {
        Some(compression) => peek(compression.unpack(reader)),
        None => Ok((head, reader)),
    }
}

/// Unpacks, decodes, and makes every line end `\n`. Invalid UTF-8 passes through, so that it
/// can be reported with its line and cost only its own input.
pub fn decode<'a>(raw: impl Read + Send + 'a, encoding: Encoding) -> io::Result<Reader<'a>> {
    let (head, mut reader) = unpacked(raw)?;
    match marked_encoding(&head, encoding)?.or(encoding.0) {
        Some(encoding) if encoding == UTF_8 => reader.read_exact(&mut [0; 3])?,
        None => {}
        encoding => reader = Box::new(DecodeReaderBytesBuilder::new().encoding(encoding).strip_bom(true).build(reader)),
    }
    Ok(with_plain_line_ends(reader))
}

pub fn with_plain_line_ends(reader: Reader) -> Reader {
    Box::new(PlainLineEnds { reader, returns: 0, pending: Cursor::default() })
}

/// Whether the file's own bytes are lines of UTF-8, so that it can be entered in the middle.
#[cfg(feature = "python")]
pub fn is_plain(raw: impl Read + Send, encoding: Encoding) -> io::Result<bool> {
    let (head, _) = peek(Box::new(raw))?;
    Ok(Compression::of(&head).is_none()
        && (head.contains(&b'\n') || !head.contains(&b'\r'))
        && marked_encoding(&head, encoding)?.or(encoding.0).is_none_or(|encoding| encoding == UTF_8))
}

/// A whole file. `encoding` applies only if it is not UTF-8, as it is meant for the inputs too.
pub fn read_to_string(path: &Path, encoding: Encoding, names: &OptionNames) -> io::Result<String> {
    let file = File::open(path)?;
    if file.metadata()?.len() > MAX_GRAMMAR_BYTES {
        return Err(too_large());
    }
    text_of(file, encoding, names)
}

fn too_large() -> io::Error {
    unreadable(&format!("it is larger than {} MiB", MAX_GRAMMAR_BYTES >> 20))
}

/// As [`read_to_string`], for what is no file.
pub fn text_of(raw: impl Read + Send, encoding: Encoding, names: &OptionNames) -> io::Result<String> {
    let mut bytes = Vec::new();
    if decode(raw, Encoding::default())?.take(MAX_GRAMMAR_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_GRAMMAR_BYTES
    {
        return Err(too_large());
    }
    String::from_utf8(bytes).or_else(|error| match encoding.0 {
        Some(encoding) => Ok(encoding.decode_without_bom_handling(error.as_bytes()).0.into_owned()),
        None => {
            let line = 1 + memchr::memchr_iter(b'\n', &error.as_bytes()[..error.utf8_error().valid_up_to()]).count();
            Err(unreadable(&format!("line {line}: {}", not_utf8(names))))
        }
    })
}

/// Each `\r` ends a line, but a run of them before a `\n` is part of that line end.
struct PlainLineEnds<'a> {
    reader: Reader<'a>,
    returns: usize,
    pending: Cursor<Vec<u8>>,
}

impl Read for PlainLineEnds<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.pending.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let count = self.reader.read(buffer)?;
            if count == 0 || self.returns == 0 && memchr::memchr(b'\r', &buffer[..count]).is_none() {
                return Ok(count);
            }
            // The first `\r` of a run is passed on at once, and the others when the run is over.
            let mut plain = Vec::with_capacity(count);
            for &byte in &buffer[..count] {
                match (byte, self.returns) {
                    (b'\r', 0) => plain.push(b'\n'),
                    (b'\r', _) | (b'\n', 1..) => {}
                    (_, returns) => {
                        plain.extend(std::iter::repeat_n(b'\n', returns.saturating_sub(1).min(1 << 16)).chain([byte]))
                    }
                }
                self.returns = if byte == b'\r' { self.returns + 1 } else { 0 };
            }
            self.pending = Cursor::new(plain);
        }
    }
}

impl Encoding {
    pub fn named(name: &str) -> Result<Self, crate::error::Error> {
        name.parse().map_err(|why| crate::error::Error::usage(format!("`{name}` is {why}")))
    }
}
