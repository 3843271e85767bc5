//! Mouse-2002's numbered files, `mouse.000` to `mouse.999` in the working directory.

//: each line
use std::collections::BTreeMap;
use std::io;
use std::io::BufReader;

use super::*;

//: Channel needs Input BufReader File Output
enum Channel {
    Reading(Input<BufReader<File>>),
    Writing(Output<File>),
}

//: Files needs BTreeMap Channel
#[derive(Default)]
pub(crate) struct Files(BTreeMap<i64, Channel>);

//: Files needs channel
impl Files {
    /// Flushes every file, and reports the first that fails.
    pub(crate) fn flush(&mut self) -> Outcome<()> {
        let mut outcome = Ok(());
        for channel in self.0.values_mut() {
            if let Channel::Writing(output) = channel {
                outcome = outcome.and(output.flush());
            }
        }
        outcome
    }
}

//: file_number needs require nearest
fn file_number(x: f64, at: At) -> Outcome<i64> {
    require((0..1000).contains(&nearest(x)), at).map(|()| nearest(x))
}

//: file_name
pub(crate) fn file_name(number: i64) -> String {
    std::format!("mouse.{number:03}")
}

//: not_open needs Error
fn not_open(purpose: &str, at: At) -> Error {
    Error::new(ErrorKind::FileNotOpen, at).detailed(purpose.to_owned())
}

//: channel needs Files file_number not_open
fn channel(files: &mut Files, x: f64, at: At) -> Outcome<&mut Channel> {
    files.0.get_mut(&file_number(x, at)?).ok_or_else(|| not_open("", at))
}

//: file_input needs channel
fn file_input(files: &mut Files, x: f64, at: At) -> Outcome<&mut Input<BufReader<File>>> {
    match channel(files, x, at)? {
        Channel::Reading(input) => Ok(input),
        Channel::Writing(_) => Err(not_open(" for reading", at)),
    }
}

//: file_output needs channel
fn file_output(files: &mut Files, x: f64, at: At) -> Outcome<&mut Output<File>> {
    match channel(files, x, at)? {
        Channel::Writing(output) => Ok(output),
        Channel::Reading(_) => Err(not_open(" for writing", at)),
    }
}

//: file_close needs Files
pub(crate) fn file_close(files: &mut Files, x: f64, at: At) -> Outcome<()> {
    match files.0.remove(&file_number(x, at)?) {
        Some(Channel::Writing(mut output)) => output.flush(),
        Some(Channel::Reading(_)) => Ok(()),
        None => Err(not_open("", at)),
    }
}

//: file_open needs file_close file_name
pub(crate) fn file_open(files: &mut Files, y: f64, x: f64, at: At) -> Outcome<()> {
    let (number, mode) = (file_number(y, at)?, nearest(x));
    require((0..4).contains(&mode), at)?;
    if files.0.contains_key(&number) {
        file_close(files, y, at)?;
    }
    let name = file_name(number);
    let opened = if mode % 2 == 0 {
        File::open(&name).map(|file| Channel::Reading(Input::new(BufReader::new(file))))
    } else {
        File::create(&name).map(|file| Channel::Writing(Output::named(file, false, name.clone())))
    };
    let opened = opened.map_err(|cause| io_error(ErrorKind::CannotOpen, &name, &cause, at))?;
    files.0.insert(number, opened);
    Ok(())
}

//: file_rewind needs channel
pub(crate) fn file_rewind(files: &mut Files, x: f64, at: At) -> Outcome<()> {
    // Like C's `rewind`, this does nothing to a file that cannot seek.
    match channel(files, x, at)? {
        Channel::Reading(input) => {
            let _ = io::Seek::rewind(&mut input.reader);
            input.forget();
        }
        Channel::Writing(output) => {
            output.flush()?;
            let _ = io::Seek::rewind(&mut output.writer);
        }
    }
    Ok(())
}

//: file_ended needs channel
pub(crate) fn file_ended(files: &mut Files, x: f64, at: At) -> Outcome<f64> {
    let ended = std::matches!(channel(files, x, at)?, Channel::Reading(input) if input.ended);
    Ok(u8::from(ended).into())
}

//: file_read_real needs read_real_or_zero file_input
pub(crate) fn file_read_real(files: &mut Files, x: f64, at: At) -> Outcome<f64> {
    read_real_or_zero(file_input(files, x, at)?, at)
}

//: file_read_byte needs Scanner file_input
pub(crate) fn file_read_byte(files: &mut Files, x: f64, at: At) -> Outcome<f64> {
    Ok(Scanner { input: file_input(files, x, at)?, flush: &mut || Ok(()), at }.byte()? as f64)
}

//: file_write_real needs print_real file_output
pub(crate) fn file_write_real(
    files: &mut Files,
    format: &Format,
    y: f64,
    x: f64,
    at: At,
) -> Outcome<()> {
    print_real(file_output(files, x, at)?, format, y, at)
}

//: file_write_byte needs print_byte file_output
pub(crate) fn file_write_byte(files: &mut Files, y: f64, x: f64, at: At) -> Outcome<()> {
    print_byte(file_output(files, x, at)?, nearest(y), at)
}

//: file_write_text needs file_output LONGEST_TEXT print_text
pub(crate) fn file_write_text(files: &mut Files, x: f64, text: &[u8], at: At) -> Outcome<()> {
    let output = file_output(files, x, at)?;
    text.chunks(LONGEST_TEXT).try_for_each(|piece| print_text(output, piece, at))
}
