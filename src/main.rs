//! The `bezout` command.

#[global_allocator]
static ALLOCATOR: bezout::Allocator = bezout::Allocator;

fn main() -> std::process::ExitCode {
    bezout::run_command(std::env::args_os()).into()
}
