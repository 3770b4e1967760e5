//! Finds sentence borders in a large file without reading all of it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use super::Records;
use super::records::CHUNK;
use super::split::{Cut, Splitter};

impl Records<'_> {
    /// Offsets about `size` bytes apart at which these records can be [resumed](Self::resumed). `file`
    /// must be their plain CoNLL-U.
    pub fn borders(&self, file: File, size: u64) -> io::Result<Vec<u64>> {
        let (mut file, mut borders) = (BufReader::new(file), Vec::new());
        // A title would pass for a sentence.
        let mut offset = size.max(if self.title_lines.is_empty() { 0 } else { CHUNK as u64 });
        while let Some(border) = self.border_after(&mut file, offset)? {
            borders.push(border);
            offset = border.saturating_add(size);
        }
        Ok(borders)
    }

    /// After one row, a fresh splitter knows all that one from the start of the file would.
    fn border_after(&self, file: &mut BufReader<File>, mut offset: u64) -> io::Result<Option<u64>> {
        if offset >= file.get_ref().metadata()?.len() {
            return Ok(None);
        }
        file.seek(SeekFrom::Start(offset))?;
        offset += file.skip_until(b'\n')? as u64;
        let (mut splitter, mut line) = (Splitter::default(), Vec::new());
        loop {
            line.clear();
            let mut length = file.by_ref().take(CHUNK as u64).read_until(b'\n', &mut line)?;
            let end = line.iter().rposition(|byte| !matches!(byte, b'\r' | b'\n')).map_or(0, |last| last + 1);
            if length == 0 {
                return Ok(None);
            } else if !line.ends_with(b"\n") {
                length += file.skip_until(b'\n')?;
                splitter = Splitter::default();
            } else if line[..end].contains(&b'\r') {
                splitter = Splitter::default();
            } else if splitter.cut(&self.source.layout, &line[..end]) == Cut::Before {
                return Ok(Some(offset));
            }
            offset += length as u64;
        }
    }
}
