//! Chooses the dialect of a source, and says so where another would make it do something else.

use std::path::Path;

use super::clues::Clue::*;
use super::clues::{Clue, Clues};
use super::dialect::Dialect::{self, Mouse79, Mouse83, Mouse83Cpm, Mouse83Rc, Mouse2002};
use super::pragma::DIALECT as PRAGMA;
use super::resolve::{Extent, parse};
use super::source::{Position, Source, Span, displayable};
use crate::diagnostic::{Diagnostic, Severity, any_error};

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub dialect: Dialect,
    /// Completes "because ...".
    pub reason: String,
    /// Present when another guess would make the program do something else.
    pub note: Option<Diagnostic>,
    /// It rests on the content alone.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub guessed: bool,
}

impl Choice {
    fn new(dialect: Dialect, reason: impl Into<String>) -> Self {
        Self { dialect, reason: reason.into(), note: None, guessed: false }
    }

    fn noting(
        mut self,
        source: &Source,
        span: Span,
        consequence: &str,
        alternative: Dialect,
    ) -> Self {
        let Self { dialect, reason, .. } = &self;
        let message = format!("read as dialect {dialect} because {reason}, so {consequence}");
        let hint = format!("to choose, pass `--dialect {alternative}` or `--dialect {dialect}`");
        let hint = format!("{hint}, or add the comment `~ {PRAGMA}{dialect}`");
        let note = Diagnostic::new(Severity::Note, span, message).with_hint(hint);
        self.note = Some([*dialect, alternative].into_iter().fold(note, |note, dialect| {
            let marker = char::from(dialect.properties().comment_marker());
            let title = format!("Name dialect {dialect} in a comment");
            note.with_fix(title, after_shebang(source), format!("{marker} {PRAGMA}{dialect}\n"))
        }));
        self
    }
}

fn after_shebang(source: &Source) -> Span {
    let first_break = source.text().iter().position(|&byte| byte == b'\n');
    match first_break.filter(|_| source.text().starts_with(b"#!")) {
        Some(end) => {
            Span { start: end as u32 + 1, end: end as u32 + 1, at: Position { line: 2, column: 1 } }
        }
        None => Span::START,
    }
}

pub(crate) fn choose_dialect(
    source: &Source,
    asked: Option<Dialect>,
) -> Result<Choice, Diagnostic> {
    if let Some(dialect) = asked {
        return Ok(Choice::new(dialect, "it was asked for"));
    }
    if let Some(dialect) = named_in_comment(source)? {
        return Ok(Choice::new(dialect, "a comment names it"));
    }
    let extension = Path::new(source.name()).extension().unwrap_or_default().to_ascii_lowercase();
    let by_extension = |dialect| Choice::new(dialect, "the file's extension names it");
    Ok(match extension.to_str() {
        Some("m79") => by_extension(Mouse79),
        Some("m83") => by_extension(Mouse83),
        Some("m02") => by_extension(Mouse2002),
        _ => Choice { guessed: true, ..guess(source) },
    })
}

fn named_in_comment(source: &Source) -> Result<Option<Dialect>, Diagnostic> {
    let (mut start, mut in_string) = (0, false);
    for (line, bytes) in (1..=5).zip(source.text().split(|&byte| byte == b'\n')) {
        let marker = bytes.iter().position(|&byte| {
            in_string ^= byte == b'"';
            !in_string && matches!(byte, b'~' | b'\'')
        });
        let comment = displayable(&bytes[marker.unwrap_or(bytes.len())..]);
        if let Some((_, rest)) = comment.split_once(PRAGMA) {
            let is_name = |c: &char| c.is_ascii_alphanumeric() || *c == '-';
            let name: String = rest.trim_start().chars().take_while(is_name).collect();
            let at = Position { line, column: 1 };
            let span = Span { start, end: start + bytes.len() as u32, at };
            let names = Dialect::ALL.map(Dialect::name).join(", ");
            return Dialect::from_name(&name).map(Some).ok_or_else(|| {
                Diagnostic::error(span, format!("unknown dialect `{name}`"))
                    .with_hint(format!("the dialects are {names}"))
            });
        }
        start += bytes.len() as u32 + 1;
    }
    Ok(None)
}

/// A clue that makes the choice matter, what it then means, and the dialect where it does not.
type Doubt = (Clue, &'static str, Dialect);

const LAYOUT: &str = "a line break or tab in a string prints as a space";
const GLOBAL: Doubt = (UpperCaseInMacro, "upper case in a macro is global", Mouse83);
const LOCAL: Doubt = (UpperCaseInMacro, "upper case in a macro is local", Mouse83Cpm);
const REAL: Doubt = (Division, "`/` is real division", Mouse83);
const CASES: Doubt = (MacroInBothCases, "lower case has macros and variables of its own", Mouse83);
const FLOWED: Doubt = (Layout, LAYOUT, Mouse83Cpm);
const UNLIKE_79: [Doubt; 3] = [
    (Character, "`'` pushes a character and starts no comment", Mouse79),
    (Address, "the address of `A` is 0", Mouse79),
    (Layout, LAYOUT, Mouse79),
];

fn guess(source: &Source) -> Choice {
    let clues = Clues::in_source(source);
    let (all, any) = (
        |wanted: &[Clue]| wanted.iter().all(|&clue| clues.has(clue)),
        |wanted: &[Clue]| wanted.iter().any(|&clue| clues.has(clue)),
    );
    let fits_79 = !any(&[Tilde, LaterSyntax, LaterOperator]);
    let stores_as_79 = all(&[StoreWithEquals, Address]) && !clues.has(LaterApostrophe);
    let (dialect, reason, doubts): (_, _, &[Doubt]) = match () {
        () if clues.has(NamedParameter) && !any(&[Tilde, LaterSyntax]) => {
            (Mouse79, "it names a parameter as `%A` does", &[])
        }
        () if fits_79 && clues.has(Prose) => (Mouse79, "prose follows `'`", &[]),
        () if fits_79 && stores_as_79 => (Mouse79, "it stores with `=`", &[]),
        () if clues.has(Word) => (Mouse2002, "it uses an `&` word", &[]),
        () if clues.has(Negation) => (Mouse2002, "it negates with `_`", &[]),
        () if clues.has(Fraction) => (Mouse2002, "it has a number with a fraction", &[]),
        () if clues.has(Else) => (Mouse2002, "it uses `|`", &[REAL, GLOBAL, FLOWED]),
        () if clues.has(MacroInBothCases) => {
            (Mouse83Rc, "it defines a macro letter in both cases", &[CASES])
        }
        () if all(&[UpperCaseInMacro, LowerCaseVariable]) => {
            (Mouse83Cpm, "it has variables in both cases", &[GLOBAL])
        }
        () if clues.has(FetchedFirst) => {
            (Mouse83Cpm, "a macro fetches a variable it has not set", &[GLOBAL])
        }
        () => (Mouse83, "nothing in it belongs to another dialect", &[LOCAL, FLOWED]),
    };

    if let Some(tilde) = clues.place(Tilde).filter(|_| !any(&[LaterSyntax, LaterOperator])) {
        let stores = stores_as_79 || all(&[StoreWithEquals, Address, Prose]);
        let meanings = [
            (stores, "`=` compares and does not store"),
            (clues.has(NamedParameter), "`%A` does not name a parameter"),
        ];
        if let Some((_, meaning)) = meanings.into_iter().find(|&(applies, _)| applies) {
            return Choice::new(dialect, "`~` starts a comment in it")
                .noting(source, tilde, meaning, Mouse79);
        }
    }

    let may_be_79 = dialect != Mouse79
        && fits_79
        && !clues.has(LaterApostrophe)
        && source.text().trim_ascii_end().ends_with(b"$$");
    let accepts = |dialect| !any_error(&parse(source, dialect, Extent::WholeProgram).diagnostics);
    if may_be_79 && !accepts(dialect) && accepts(Mouse79) {
        return Choice::new(Mouse79, "it ends in `$$` and no other dialect accepts it");
    }
    let unlike_79 = UNLIKE_79.iter().filter(|_| may_be_79 && dialect == Mouse83);
    let placed = |&(clue, meaning, other): &Doubt| Some((clues.place(clue)?, meaning, other));
    match unlike_79.chain(doubts).find_map(placed) {
        Some((span, meaning, other)) => {
            Choice::new(dialect, reason).noting(source, span, meaning, other)
        }
        None => Choice::new(dialect, reason),
    }
}
