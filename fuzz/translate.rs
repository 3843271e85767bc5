//! No bytes may make the decoder, the parser, the diagnostics or the translator panic or hang.
#![no_main]

use mouse2c::{Dialect, IntBits, Level, Options, Program, Target};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The last byte chooses the options, so that any Mouse file is a good seed.
    let Some((&choice, source)) = data.split_last() else { return };
    let options = match choice % 8 {
        0 => Options::new().dialect(Dialect::Mouse79Fuller),
        1 => Options::new().dialect(Dialect::Mouse2002),
        2 => Options::new().int_bits(IntBits::Bits16),
        3 => Options::new().memory(u32::from(choice)).max_depth(u32::from(choice / 64)),
        4 => Options::new().optimise(false),
        5 => Options::new().level(Level::Readable),
        6 => Options::new().level(Level::Readable).dialect(Dialect::Mouse2002),
        _ => Options::new(),
    };
    let target = [Target::C, Target::Rust, Target::RustModule][usize::from(choice / 8) % 3];
    match Program::parse("fuzz.mse", source, &options) {
        Ok(program) => assert!(program.translate(target).contains("main_program")),
        Err(error) => assert!(error.to_string().contains("error")),
    }
});
