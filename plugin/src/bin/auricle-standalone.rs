//! The plugin as an application.

fn main() -> std::process::ExitCode {
    auricle_plugin::standalone::main()
}
