//! The `volery` command.

fn main() -> std::process::ExitCode {
    volery::main(volery::engine::Registry::builtin())
}
