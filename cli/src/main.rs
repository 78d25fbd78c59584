//! The `auricle` command.

fn main() -> std::process::ExitCode {
    auricle_cli::main()
}
