fn main() -> std::process::ExitCode {
    irtg::run_command(std::env::args_os()).into()
}
