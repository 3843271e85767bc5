//! The debugger's commands.

use crate::ide::Pace;

pub(super) const HELP: &str = "\
step [N], s      run one operator, or N; Enter repeats the last way of running
next, n          the same, but run a call or a parameter to its end
finish, f        run until this macro or parameter ends
continue, c      run until a breakpoint, a watched cell, an error or the end
break LINE, b    stop on entering a line; alone, list the breakpoints
break LETTER     stop on entering a macro
watch X, w       stop when a variable or an address changes
delete [N], d    delete breakpoint N, or all of them
print X, p       show a variable or an address
vars, v          show the variables in scope that are not zero
stack, st        show the stack, topmost last
where, bt        show the active calls and running parameters
list, l          show the source around this line
help, h          show this
quit, q          leave
";

/// Each with its short forms.
pub(super) const NAMES: [(&str, &[&str]); 14] = [
    ("step", &["s"]),
    ("next", &["n"]),
    ("finish", &["f", "fin"]),
    ("continue", &["c", "cont", "run", "r"]),
    ("break", &["b"]),
    ("watch", &["w"]),
    ("delete", &["d", "del"]),
    ("print", &["p"]),
    ("vars", &["v"]),
    ("stack", &["st"]),
    ("where", &["bt", "backtrace"]),
    ("list", &["l"]),
    ("help", &["h", "?"]),
    ("quit", &["q", "exit"]),
];

#[derive(Clone, Copy)]
pub(super) enum Command {
    Run(Pace),
    BreakAtLine(u32),
    BreakInMacro(char),
    ListBreakpoints,
    Watch(Location),
    Delete(Option<usize>),
    Print(Location),
    Vars,
    Stack,
    Where,
    List,
    Help,
    Quit,
}

#[derive(Clone, Copy)]
pub(super) enum Location {
    Variable(char),
    Address(i64),
}

impl Command {
    pub fn parse(line: &str) -> Result<Self, String> {
        let (word, argument) = line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(word, rest)| (word, rest.trim()));
        let lower = word.to_lowercase();
        let known =
            NAMES.iter().find(|(name, short)| *name == lower || short.contains(&lower.as_str()));
        let (name, _) = known.ok_or_else(|| format!("unknown command `{word}`; try `help`"))?;
        let needs = |what| format!("`{name}` takes {what}");
        let letter = argument
            .trim_start_matches(['$', '#'])
            .trim_end_matches('.')
            .parse()
            .ok()
            .filter(char::is_ascii_alphabetic);
        let count = || {
            if argument.is_empty() {
                Ok(1)
            } else {
                argument.parse().ok().filter(|&count| count > 0).ok_or_else(|| needs("a count"))
            }
        };
        let location = || {
            letter
                .map(Location::Variable)
                .or(argument.parse().ok().map(Location::Address))
                .ok_or_else(|| needs("a letter or an address"))
        };
        Ok(match *name {
            "step" => Self::Run(Pace::Step(count()?)),
            "next" => Self::Run(Pace::Next(count()?)),
            "break" if argument.is_empty() => Self::ListBreakpoints,
            "break" => (letter.map(Self::BreakInMacro))
                .or(argument.parse().ok().map(Self::BreakAtLine))
                .ok_or_else(|| needs("a line number or a macro's letter"))?,
            "watch" => Self::Watch(location()?),
            "print" => Self::Print(location()?),
            "delete" if argument.is_empty() => Self::Delete(None),
            "delete" => {
                Self::Delete(Some(argument.parse().map_err(|_| needs("a breakpoint's number"))?))
            }
            "help" => Self::Help,
            _ if !argument.is_empty() => return Err(needs("no argument")),
            "finish" => Self::Run(Pace::Finish),
            "continue" => Self::Run(Pace::Continue),
            "vars" => Self::Vars,
            "stack" => Self::Stack,
            "where" => Self::Where,
            "list" => Self::List,
            _ => Self::Quit,
        })
    }
}
