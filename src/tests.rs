//! What the tests of several theories share.

use crate::{Script, Settings};

/// The reply to a check after `commands`.
pub fn verdict(commands: &str) -> String {
    let mut output = Vec::new();
    Script::new(Settings::default()).run(format!("{commands} (check-sat)").as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap().trim().to_owned()
}
