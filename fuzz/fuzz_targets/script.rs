//! Any bytes, as a script: no panic, no hang, and no model that fails its check.
#![no_main]

use std::time::{Duration, Instant};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A script may name a file to write to, and fuzzing must not. Wide encodings have zeros in between.
    let narrow: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    if narrow.windows(7).any(|word| word == b"regular") {
        return;
    }
    let mut settings = bezout::Settings::default();
    settings.options.deadline = Some(Instant::now() + Duration::from_millis(100));
    let mut replies = Vec::new();
    bezout::Script::new(settings).run(bytes, &mut replies).unwrap();
    assert!(!String::from_utf8(replies).unwrap().contains(": internal error: "));
});
