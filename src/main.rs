fn main() -> std::process::ExitCode {
    mouse2c::cli_main()
}
