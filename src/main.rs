//! The `cfpn` command.

fn main() -> std::process::ExitCode {
    cfpn::run_command()
}
