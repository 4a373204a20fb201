fn main() -> std::process::ExitCode {
    replenish::cli::run()
}
