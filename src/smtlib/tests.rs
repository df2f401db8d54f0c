//! The reader: its tokens beside those of an independent parser, its positions, and how it goes on after an error.

use super::read::reader::{ReadOutcome, Reader};
use super::read::syntax::{Class, Command, Position, Sexp};
use crate::base::{Choices, Context, property};
use smt2parser::CommandStream;
use smt2parser::concrete::{
    AttributeValue, Command as Parsed, Constant, Keyword, SExpr, Symbol, SyntaxBuilder,
};
use std::io::{self, Read};

/// An input that gives one byte at a time, so that every token and character is split between reads.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// Each command of the input, or the error for it.
fn read_all(input: &mut dyn Read) -> Vec<Result<Command, String>> {
    let mut reader = Reader::new(input);
    let mut commands = Vec::new();
    loop {
        let mut command = Command::default();
        match reader.read(&mut command, &Context::default()).unwrap() {
            ReadOutcome::Complete => commands.push(Ok(command)),
            ReadOutcome::Garbled(problem) => commands.push(Err(problem.to_string())),
            ReadOutcome::EndOfInput => return commands,
        }
    }
}

fn texts(input: &mut dyn Read) -> Vec<String> {
    let text =
        |read: Result<Command, String>| read.map_or_else(|error| error, |command| command.root().to_string());
    read_all(input).into_iter().map(text).collect()
}

fn random_list(random: &mut Choices, depth: usize) -> String {
    const ATOMS: [&str; 13] = [
        "x",
        "<=",
        "a.b!1",
        "0",
        "42",
        "1.50",
        "#xA0",
        "#b01",
        ":key",
        "|a (b; \"c|",
        "\"\"",
        "\"say \"\"(|\"\" ;\"",
        "|é\n|",
    ];
    const BLANKS: [&str; 5] = [" ", "\t", "\n", "\r\n", " ; a ) \" | comment\n"];
    let mut text = String::from("(");
    for _ in 0..random.below(5) {
        if depth > 0 && random.below(3) == 2 {
            text += &random_list(random, depth - 1);
        } else {
            text += random.pick(&ATOMS);
            text += random.pick(&BLANKS);
        }
    }
    text + ")"
}

fn assert_same_items(ours: Sexp, theirs: &[SExpr]) {
    assert_eq!(ours.items().count(), theirs.len(), "{ours}");
    for (own, other) in ours.items().zip(theirs) {
        match (own.class(), other) {
            (Class::List, SExpr::Application(items)) => assert_same_items(own, items),
            (Class::Symbol | Class::Quoted, SExpr::Symbol(Symbol(text)))
            | (Class::String, SExpr::Constant(Constant::String(text))) => assert_eq!(own.text(), text),
            (Class::Keyword, SExpr::Keyword(Keyword(name))) => assert_eq!(own.text(), format!(":{name}")),
            (Class::Numeral, SExpr::Constant(Constant::Numeral(number))) => {
                assert_eq!(own.text(), number.to_string())
            }
            (Class::Decimal, SExpr::Constant(Constant::Decimal(_)))
            | (Class::BitVector, SExpr::Constant(Constant::Hexadecimal(_) | Constant::Binary(_))) => {}
            _ => panic!("{own} is {other:?} to smt2parser"),
        }
    }
}

#[test]
fn the_reader_agrees_with_smt2parser() {
    property(100, |random| {
        let script: String =
            (0..3).map(|_| format!("(set-info :value {})", random_list(random, 3))).collect();
        let ours = read_all(&mut Trickle(script.as_bytes()));
        let theirs: Vec<_> = CommandStream::new(script.as_bytes(), SyntaxBuilder, None).collect();
        assert_eq!([ours.len(), theirs.len()], [3, 3]);
        for (own, other) in ours.into_iter().zip(theirs) {
            let Ok(Parsed::SetInfo { value: AttributeValue::SExpr(items), .. }) = other else {
                panic!("smt2parser gives {other:?} for {script}")
            };
            assert_same_items(own.unwrap().root().items().nth(2).unwrap(), &items);
        }
    });
}

#[test]
fn positions_count_characters_and_every_kind_of_line_ending() {
    let commands = read_all(&mut "\u{feff}(a\r\n b\rc\n\"é\" d ; e\n\t|\n| f)".as_bytes());
    let positions: Vec<Position> =
        commands[0].as_ref().unwrap().tokens.iter().map(|token| token.position).collect();
    let wanted = [(1, 1), (1, 2), (2, 2), (3, 1), (4, 1), (4, 5), (5, 2), (6, 3)];
    assert_eq!(positions, wanted.map(|(line, column)| Position { line, column }));
}

#[test]
fn a_faulty_command_gets_one_error_and_the_next_is_read() {
    let script = "(a 007 (1x))\n(b)) word\n(c (d)";
    let wanted = [
        "line 1 column 4: the numeral '007' has a leading zero",
        "(b)",
        "line 2 column 4: unexpected ')': no command is open",
        "line 2 column 6: expected '(' to start a command, found 'word'",
        "line 3 column 1: the input ends inside this command: 1 ')' missing",
    ];
    assert_eq!(texts(&mut script.as_bytes()), wanted);
}

#[test]
fn the_reader_takes_no_byte_after_a_command() {
    let mut input = Trickle(b"(check-sat)(exit)");
    let read = Reader::new(&mut input).read(&mut Command::default(), &Context::default());
    assert!(matches!(read, Ok(ReadOutcome::Complete)));
    assert_eq!(input.0, b"(exit)");
}

#[test]
fn wide_encodings_read_like_utf8() {
    let script = "(echo \"é𝔸\")";
    let utf16: Vec<u8> = script.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let utf32: Vec<u8> = script.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect();
    assert_eq!(texts(&mut Trickle(&utf16)), [script]);
    assert_eq!(texts(&mut Trickle(&utf32)), [script]);
}
