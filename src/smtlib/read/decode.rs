//! Text encodings. UTF-16 and UTF-32 input becomes UTF-8 here; everything else passes through.

use std::io::{self, Read};

const CHUNK: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Encoding {
    unit: usize,
    big_endian: bool,
}

pub struct Decoder<R> {
    input: R,
    encoding: Option<Encoding>,
    /// Bytes that were read, but do not yet make a character.
    raw: Vec<u8>,
    chunk: Vec<u8>,
}

/// A script starts with a byte-order mark or an ASCII character, and either shows the encoding.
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

/// Text that is UTF-8 if it can be, and otherwise Latin-1.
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

    /// Replaces `output` by the next bytes, waiting for no more than it must. It stays empty at the end.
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

    fn read_more(&mut self) -> io::Result<usize> {
        loop {
            match self.input.read(&mut self.chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.inspect(|&count| self.raw.extend_from_slice(&self.chunk[..count])),
            }
        }
    }

    fn transcode(&mut self, Encoding { unit, big_endian }: Encoding, output: &mut Vec<u8>) {
        let append = |sum: u32, &byte: &u8| sum << 8 | u32::from(byte);
        let number = |bytes: &[u8]| {
            if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
        };
        let mut units: Vec<u32> = self.raw.chunks_exact(unit).map(number).collect();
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
