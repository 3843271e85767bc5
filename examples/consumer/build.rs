fn main() -> Result<(), mouse2c::BuildError> {
    mouse2c::Build::new()
        .folder("mouse")
        .file("mouse/numbers.m83")
        .name_macro('G', "gcd")
        .name_macro('D', "divide")
        .generate()
}
