//! Text encodings. The reader takes its bytes from the [`Decoder`], which turns UTF-16 and UTF-32 into UTF-8. Some
//! Windows tools save scripts in those.
//!
//! Any other input passes through as it is. Whether an atom in it is UTF-8 or Latin-1 is decided later, by
//! [`push_text`].

use std::io::{self, Read};

/// The most bytes that are read at a time.
const CHUNK: usize = 1 << 16;

/// How the characters of the input are laid out in bytes.
#[derive(Clone, Copy)]
struct Encoding {
    /// The bytes of a code unit: 1 for UTF-8 and Latin-1, 2 for UTF-16, and 4 for UTF-32.
    unit: usize,
    big_endian: bool,
}

/// Reads an input in chunks, finds its encoding from the first bytes, and hands the text on.
pub struct Decoder<R> {
    input: R,
    /// This is `None` until enough bytes have been read to tell.
    encoding: Option<Encoding>,
    /// Bytes that were read, but do not yet make a character.
    raw: Vec<u8>,
    /// The buffer for one read.
    chunk: Vec<u8>,
}

/// The encoding of a script that begins with `start`, or `None` if more bytes are needed to tell. A script starts with
/// a byte-order mark or an ASCII character, and either shows the encoding. For example, `(` is `28 00` in little-endian
/// UTF-16, and `00 00 00 28` in big-endian UTF-32.
fn detect(start: &[u8], at_end: bool) -> Option<Encoding> {
    let (unit, big_endian) = match start {
        [] | [_] | [0xff, 0xfe] | [0xff, 0xfe, 0] | [_, 0] | [_, 0, 0] if !at_end => return None,
        [0, 0, ..] => (4, true),
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => (4, false),
        [0xfe, 0xff, ..] | [0, _, ..] => (2, true),
        [0xff, 0xfe, ..] | [_, 0, ..] => (2, false),
        _ => (1, false),
    };
    Some(Encoding { unit, big_endian })
}

/// Appends `bytes` to `text`, as UTF-8 if they are that, and otherwise as Latin-1.
pub fn push_text(bytes: &[u8], text: &mut String) {
    match std::str::from_utf8(bytes) {
        Ok(valid) => text.push_str(valid),
        Err(_) => text.extend(bytes.iter().map(|&byte| char::from(byte))),
    }
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R) -> Self {
        Self { input, encoding: None, raw: Vec::new(), chunk: vec![0; CHUNK] }
    }

    /// Replaces `output` by the next bytes, waiting for no more than it must. `output` is left empty only at the end of
    /// the input.
    pub fn refill(&mut self, output: &mut Vec<u8>) -> io::Result<()> {
        output.clear();
        while output.is_empty() {
            let count = self.read_more()?;
            self.encoding = self.encoding.or_else(|| detect(&self.raw, count == 0));
            match self.encoding {
                Some(Encoding { unit: 1, .. }) => output.append(&mut self.raw),
                Some(encoding) => self.transcode(encoding, output),
                None => {}
            }
            if count == 0 {
                break;
            }
        }
        Ok(())
    }

    /// Appends to `raw` what the input has ready, and gives the number of bytes. That is 0 at the end.
    fn read_more(&mut self) -> io::Result<usize> {
        loop {
            match self.input.read(&mut self.chunk) {
                Ok(count) => {
                    self.raw.extend_from_slice(&self.chunk[..count]);
                    return Ok(count);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Moves the whole characters of `raw` to `output`, as UTF-8.
    fn transcode(&mut self, Encoding { unit, big_endian }: Encoding, output: &mut Vec<u8>) {
        let append = |sum: u32, &byte: &u8| sum << 8 | u32::from(byte);
        let number = |bytes: &[u8]| {
            if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
        };
        let mut units: Vec<u32> = self.raw.chunks_exact(unit).map(number).collect();
        // UTF-16 writes some characters as two units, a surrogate pair. A first half at the end waits for its second.
        units.pop_if(|last| (0xd800..0xdc00).contains(last));
        self.raw.drain(..units.len() * unit);
        let text: String = match unit {
            2 => char::decode_utf16(units.iter().map(|&unit| unit as u16))
                .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
            _ => units
                .iter()
                .map(|&unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
        };
        output.extend(text.bytes());
    }
}
