//! From the bytes of a file to its text.

use crate::Outcome;
use std::collections::HashSet;

/// Text that is neither UTF-8 nor marked as UTF-16 is taken for Latin-1, so that different names stay different.
pub fn decode(mut bytes: Vec<u8>) -> Outcome<String> {
    match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => return from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => return from_utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok(text),
        Err(error) => {
            expect_one_spelling(error.as_bytes())?;
            Ok(from_latin1(error.as_bytes()))
        }
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Outcome<String> {
    let (pairs, _) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    String::from_utf16(&units).map_err(|error| error.to_string())
}

fn from_latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The solver decodes each quoted symbol by itself, so to it a name in UTF-8 is the same as that name in Latin-1.
/// To other readers they differ. Such a name lies between two bars.
fn expect_one_spelling(bytes: &[u8]) -> Outcome<()> {
    let mut in_utf8 = HashSet::new();
    let mut in_latin1 = HashSet::new();
    for part in bytes.split(|&byte| byte == b'|').filter(|part| !part.is_ascii()) {
        match std::str::from_utf8(part) {
            Ok(text) => in_utf8.insert(text.to_owned()),
            Err(_) => in_latin1.insert(from_latin1(part)),
        };
    }
    if !in_utf8.is_disjoint(&in_latin1) {
        return Err("a name is written both in UTF-8 and in Latin-1".into());
    }
    Ok(())
}
