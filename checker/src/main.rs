//! The `bezout-check` command.

fn main() -> std::process::ExitCode {
    bezout_check::run(std::env::args_os().skip(1)).into()
}
