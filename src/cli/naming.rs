//! What an output's name says about it, and what an executable is called.

use std::path::{Path, PathBuf};

use super::args::{Backend, BuildArgs, Common, Emit};
use super::tell;

/// What a file with one of these extensions is taken for.
const NOT_EXECUTABLES: [(&str, &str); 8] = [
    ("an object file", "o obj lo ko"),
    ("a library", "a lib la rlib so dll dylib"),
    ("assembly or a compiler's own code", "s asm i ii ll bc ir wat"),
    ("a header", "h hh hpp hxx h++ inc"),
    ("WebAssembly", "wasm"),
    (
        "source code",
        "c cc cpp cxx c++ rs m mm cs d f f90 go hs java js mjs cjs kt lua ml nim pas php pl py rb \
         swift ts zig sh bat cmd ps1",
    ),
    ("a document", "txt md html htm json xml toml yaml yml csv pdf svg dot"),
    ("an archive or an image of memory", "zip tar gz tgz xz jar class deb rpm hex ihx srec"),
];

/// In lower case, and past a library's version, as in `libp.so.1`.
fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let last = name.rsplit_once('.')?.1;
    let is_versioned = name.contains(".so.") && last.bytes().all(|byte| byte.is_ascii_digit());
    Some(if is_versioned { "so" } else { last }.to_owned())
}

pub(super) fn implied_by_output(args: &BuildArgs) -> Emit {
    let Some(output) = &args.output else { return Emit::Exe };
    let is_stdout = ["-", "/dev/stdout"].iter().any(|name| output == Path::new(name));
    match extension(output).as_deref() {
        Some("c" | "cc" | "cpp" | "cxx" | "c++") => Emit::C,
        Some("rs") => Emit::Rust,
        _ if is_stdout && args.backend == Backend::Rust => Emit::Rust,
        _ if is_stdout => Emit::C,
        _ => Emit::Exe,
    }
}

/// The extension that an executable needs on the platform that it was built for.
fn needed_extension(executable: &[u8]) -> Option<&'static str> {
    match executable {
        [b'M', b'Z', ..] => Some("exe"),
        [0, b'a', b's', b'm', ..] => Some("wasm"),
        _ => None,
    }
}

pub(super) fn default_name(source: Option<&Path>, executable: &[u8], common: &Common) -> PathBuf {
    let needed = needed_extension(executable);
    match source {
        Some(source) if source.extension().is_some() => {
            // The `./` keeps a program called `-.mse` from meaning standard output.
            Path::new(".").join(source).with_extension(needed.unwrap_or_default())
        }
        _ => {
            let name =
                source.unwrap_or(Path::new("a")).with_added_extension(needed.unwrap_or("out"));
            if !common.quiet {
                tell(&format!(
                    "note: the source has no extension to drop, so the executable is {}\n",
                    name.display()
                ));
            }
            name
        }
    }
}

/// Says so if an executable's name passes it off as something else.
pub(super) fn warn_if_misleading(path: &Path, executable: &[u8], common: &Common) {
    let given = extension(path).filter(|given| Some(&**given) != needed_extension(executable));
    let is_listed = |list: &str| list.split(' ').any(|known| Some(known) == given.as_deref());
    if let Some((kind, _)) = NOT_EXECUTABLES.iter().find(|(_, list)| is_listed(list)) {
        common.warn(&format!(
            "{} is an executable, not {kind}; `--emit` lists what else mouse2c can write",
            path.display()
        ));
    }
}
