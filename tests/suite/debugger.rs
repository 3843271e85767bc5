//! `mouse2c debug`, with piped commands.

use crate::support::{Folder, Ran};

const PROGRAM: &str = "\
0 T: 1 I:
( I. 3 < ^
  #A,I. 10 *; \"*\"
  I. 1 + I: )
T. ? / !
$A 1% v:
   T. v. + T: @
";

fn debug(commands: &str) -> Ran {
    let folder = Folder::with("p.m02", PROGRAM);
    folder.write("zero", "0");
    folder.mouse2c(&["debug", "p.m02", "--input", "zero"], commands)
}

/// Where it stopped each time, after the first.
fn stops(commands: &str) -> Vec<String> {
    debug(commands)
        .text()
        .lines()
        .filter_map(|line| line.strip_prefix("p.m02:")?.split(',').next().map(str::to_owned))
        .skip(1)
        .collect()
}

#[test]
fn stepping_goes_in_over_and_out() {
    assert_eq!(stops("s\n\n\n"), ["1:3", "1:4", "1:6"]);
    assert_eq!(stops("b 3\nc\nn\n"), ["3:3", "3:15"]);
    assert_eq!(stops("b 3\nc\nstep 3\nfinish\nf\n"), ["3:3", "3:6", "6:7", "3:15"]);
}

#[test]
fn a_line_breaks_once_each_time_it_is_entered() {
    assert_eq!(stops("b 2\nc\nc\nc\nc\n"), ["2:1", "2:3", "2:3", "5:6"]);
    assert_eq!(stops("b 7\nb a\nc\nc\ndelete 1\nc\nd\nc\n"), ["6:4", "7:4", "6:4", "5:6"]);
}

#[test]
fn a_whole_session() {
    let ran = debug(
        "watch T\nbreak A\nbreak\nc\ns 3\nwhere\nvars\nc\np v\np 19\nstack\nlist\ndelete\nc\nstack\ns\nquit\nc\n",
    );
    insta::assert_snapshot!(ran.text());
    assert_eq!(
        (ran.status, ran.stderr.as_str()),
        (1, "p.m02:5:6: error: division by zero\nthe program has ended; `quit` leaves\n")
    );
}

#[test]
fn mistakes_are_explained() {
    let ran = debug("jump\nb 99\nb Z\np\np 99999999999\ndelete 4\nstep x\nhelp\n");
    let expected = "unknown command `jump`; try `help`\nthere is no code at or after line 99\nthere is no macro Z\n\
        `print` takes a letter or an address\naddress 99999999999 is out of range\nthere is no breakpoint 4\n`step` takes a count\n";
    assert_eq!(ran.stderr, expected);
    assert!(ran.ok().contains("break LETTER"));
}

#[test]
fn without_a_file_the_program_reads_the_next_line() {
    let ran = Folder::with("p.m02", PROGRAM).mouse2c(&["debug", "p.m02"], "c\n4\np T\n");
    assert!(ran.ok().ends_with("**7.5\nthe program has finished\nstack: []\nT = 30\n"), "{ran:?}");
}
