//! Choosing the dialect, and reading source as people save it.

use mouse2c::{Dialect, Options, Program};

use crate::support::Folder;

#[test]
fn content_decides() {
    use Dialect::*;
    for (source, dialect, noted) in [
        ("\"Hello!\" $$", Mouse83, false),
        ("' A greeting\n\"Hello!\" $$", Mouse79, false),
        ("X 2 = X. !' print it\n$$", Mouse79, false),
        ("#D,4; ! $D 2%A* @", Mouse79, false),
        ("X 1 = X. plus ! $$", Mouse79, false),
        ("#D,4; $D 1%A: A. ! @", Mouse83, true),
        ("'H !' 'i !' ' !' \"there\"", Mouse83, false),
        ("? 5 = [ \"five\" ]", Mouse83, false),
        ("?' !' $ The end, it's over", Mouse83, false),
        ("5 X: 23. !", Mouse83, false),
        ("1 ! $ costs 0.5 & more_", Mouse83, false),
        ("#Show; $S 1 n: n. ! @", Mouse83, false),
        ("1 [ 2 | 3 ] !", Mouse2002, false),
        ("1 [ 7 | 3 ] 2 / !", Mouse2002, true),
        ("3_ !", Mouse2002, false),
        ("\"~ mouse2c: dialect=79\" 1 X:", Mouse83, false),
        ("1 N: #A; $A 2 n: N. ! @", Mouse83Cpm, true),
        ("#k; #K; $k 1 ! @ $K 2 ! @", Mouse83Rc, true),
        ("\"a\tb\" 1 N:", Mouse83, true),
        ("F ! $$", Mouse83, true),
        ("F !", Mouse83, false),
        ("'H !' $$", Mouse83, false),
        ("#W; \"fine\" $$", Mouse79, false),
        ("X 7 = X. !\n~ 9 !\n$$", Mouse83, true),
        ("~ Note: it's < 8\nX 7 = X. !", Mouse83, true),
        ("#D,4; ! ~ twice\n$D %A %A + @", Mouse83, true),
        ("~ Is it 7?\n? X: X. 7 = Y: Y. !", Mouse83, false),
        ("~ Is it not 7?\n? 7 = 0 = !", Mouse83, false),
    ] {
        let program = Program::parse("p.txt", source.as_bytes(), &Options::new()).unwrap();
        let notes = program
            .warnings()
            .iter()
            .filter(|each| each.severity() == mouse2c::Severity::Note)
            .count();
        assert_eq!((program.dialect(), notes), (dialect, usize::from(noted)), "{source}");
    }
}

#[test]
fn flag_beats_comment_beats_extension() {
    let folder = Folder::with("p.m02", "~ mouse2c: dialect=83\n7 2 / !");
    assert_eq!(folder.mouse2c(&["run", "p.m02"], "").ok(), "3");
    assert_eq!(folder.mouse2c(&["run", "p.m02", "--dialect", "2002"], "").ok(), "3.5");
    assert_eq!(
        folder.mouse2c(&["-v", "run", "p.m02"], "").stderr,
        "p.m02: dialect 83, because a comment names it\n"
    );
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let clean = "~ café\n\"é!\" 1\n2 + !\n$\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for bytes in [
        utf16(&clean.replace('\n', "\r\n")),
        utf16(&format!("\u{feff}{clean}\u{1a}\u{1a}")),
        format!("\u{feff}{clean}").chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        format!("\u{feff}#!/usr/bin/env -S mouse2c run\r\n{clean}").into(),
        clean.replace(' ', "\u{a0}\u{2009}\t").into(),
        [&b"\xa0"[..], clean.trim_end_matches(['$', '\n']).as_bytes()].concat(),
        format!("{clean}Typed in from a magazine (page 3, \"Listing 2").into(),
    ] {
        assert_eq!(
            Folder::with("p.mse", &bytes).mouse2c(&["run", "p.mse"], "").ok(),
            "é\n3",
            "{}",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn columns_count_characters() {
    for source in ["\"é鼠\" +".as_bytes(), b"\"\xe9\xe9\" +"] {
        Folder::with("p.m83", source)
            .mouse2c(&["run", "p.m83"], "")
            .fails(1, "p.m83:1:6: error: stack underflow");
    }
}

#[test]
fn the_extension_may_be_left_off() {
    let folder = Folder::with("hanoi.mou", "\"found\"");
    assert_eq!(folder.mouse2c(&["run", "hanoi"], "").ok(), "found");
    folder.mouse2c(&["hanoi"], "").ok();
    assert_eq!(folder.names(""), ["hanoi", "hanoi.mou"]);
    assert_eq!(folder.mouse2c(&["run", "hanoi"], "").ok(), "found");
    folder.mouse2c(&["run", "missing"], "").fails(2, "cannot read missing");
    assert_eq!(folder.mouse2c(&["run", "-"], "6 7 * !").ok(), "42");
}
