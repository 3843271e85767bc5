//! `mouse2c PROG`: an executable, or translated text.

use std::path::{Path, PathBuf};

use super::args::{Backend, BuildArgs, Common, Emit};
use super::load::SourceFile;
use super::output::Destination;
use super::process::Scratch;
use super::{Refusal, Status, naming, tell, toolchain};
use crate::backend::c::runtime;
use crate::options::Linkage;
use crate::{Options, Target};

pub(super) fn build(args: &BuildArgs, common: &Common) -> Result<Status, Refusal> {
    let file = SourceFile::read(args.program.as_deref().expect("clap requires a program"))?;
    let program = file.parse(
        &Options {
            line_directives: args.debug_info,
            stack: args.stack,
            ..common.options_for(args.runtime)
        },
        common,
    )?;
    let emit = args.emit.unwrap_or_else(|| naming::implied_by_output(args));
    let is_c = emit == Emit::C || emit == Emit::Exe && args.backend == Backend::C;
    if args.runtime == Linkage::Link && !is_c {
        return Err(Refusal::Because(
            "only C can link its runtime; leave out `--runtime link`".to_owned(),
        ));
    }
    if args.runtime == Linkage::Tiny && !is_c && emit != Emit::Ir {
        return Err(Refusal::Because(
            "only C has a tiny runtime; leave out `--runtime tiny`".to_owned(),
        ));
    } else if args.runtime != Linkage::Tiny && args.stack.is_some() {
        return Err(Refusal::Because("`--stack` is only for `--runtime tiny`".to_owned()));
    }
    // An executable's default name depends on the platform that it turns out to be for.
    let named = args.output.clone().or((emit != Emit::Exe).then(|| PathBuf::from("-")));
    let destination = named.as_ref().map(|path| Destination::check(path, &file)).transpose()?;
    let translate = |target| {
        let listing = program.listing(target);
        listing.fault.iter().for_each(|fault| tell(&format!("warning: {fault}\n")));
        listing.text
    };
    let contents = match emit {
        Emit::C => translate(Target::C).into_bytes(),
        Emit::Rust => translate(Target::Rust).into_bytes(),
        Emit::RustModule => translate(Target::RustModule).into_bytes(),
        Emit::Ir => program.with_translation(Target::C, None, |ir| ir.to_string()).into_bytes(),
        Emit::Exe => {
            let source = translate(args.backend.target());
            let scratch = Scratch::new()?;
            let executable =
                toolchain::compile(args.backend, &source, scratch.path(), common, &program)?;
            std::fs::read(&executable)
                .map_err(|cause| Refusal::io("find the compiler's output", &executable, &cause))?
        }
    };
    let path =
        named.unwrap_or_else(|| naming::default_name(file.path.as_deref(), &contents, common));
    let destination = destination.map_or_else(|| Destination::check(&path, &file), Ok)?;
    destination.write(&contents, emit == Emit::Exe)?;
    if args.emit.is_none() && emit == Emit::Exe {
        naming::warn_if_misleading(&path, &contents, common);
    }
    Ok(Status::Success)
}

/// `mouse2c runtime DIR`
pub(super) fn write_runtime(folder: &Path) -> Result<Status, Refusal> {
    std::fs::create_dir_all(folder).map_err(|cause| Refusal::io("create", folder, &cause))?;
    let files = runtime::library().map(|(name, text)| (folder.join(name), text));
    let is_foreign = |old: Vec<u8>| {
        !old.is_empty()
            && !String::from_utf8_lossy(&old[..old.len().min(200)]).contains("@generated")
    };
    if let Some((path, _)) =
        files.iter().find(|(path, _)| path.is_file() && std::fs::read(path).is_ok_and(is_foreign))
    {
        return Err(Refusal::Because(format!(
            "cannot write {}: mouse2c did not write the file that is there",
            path.display()
        )));
    }
    for (path, text) in files {
        // An unchanged file keeps its time, so that make rebuilds nothing.
        if !(path.is_file() && std::fs::read(&path).is_ok_and(|old| old == text.as_bytes())) {
            Destination::file(&path).write(text.as_bytes(), false)?;
        }
    }
    Ok(Status::Success)
}
