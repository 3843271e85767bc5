//! The glossary as a list to read: every operator and word that a dialect has.

use serde::Serialize;

use super::{WORDS, explain, picture, word_picture};
use crate::ide::Document;
use crate::syntax::Lexeme;
use crate::{Dialect, Options, words};

#[derive(Serialize)]
pub(crate) struct Group {
    title: &'static str,
    entries: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    written: String,
    /// Empty if it has none.
    picture: String,
    /// In Markdown, as the example is.
    summary: &'static str,
    example: &'static str,
}

/// An operator, an example of it, and the example in the syntax of 1979 if that differs.
type Row = (&'static str, &'static str, Option<&'static str>);

/// The lexer says which of these a dialect has, and what they mean there.
const OPERATORS: [(&str, &[Row]); 6] = [
    (
        "Values and variables",
        &[
            ("42", "", None),
            ("1.5", "", None),
            ("'A", "`'A !` prints 65.", None),
            ("N", "", None),
            (":", "`5 N:` sets N. `5 A. I. + :` sets cell I of the array at A.", None),
            ("=", "", Some("`N 5 =` sets N.")),
            (".", "`N.` is the value of N. `A. I. + .` is cell I of the array at A.", None),
        ],
    ),
    (
        "Arithmetic",
        &[
            ("+", "`2 3 +` leaves 5.", None),
            ("-", "", None),
            ("*", "", None),
            ("/", "", None),
            ("\\", "`7 2 \\` leaves 1.", None),
            ("_", "`3_` leaves −3.", None),
            ("<", "`2 3 <` leaves 1.", None),
            ("=", "`N. 3 = 0 =` is 1 unless N is 3.", None),
            (">", "`N. 3 > 0 =` is 1 if N is at most 3.", None),
        ],
    ),
    (
        "Printing and reading",
        &[
            ("\"text\"", "", None),
            ("&F\" text\"", "", None),
            ("!", "", None),
            ("!'", "`33 !'` prints an exclamation mark.", None),
            ("?", "`? N:` reads N.", Some("`N ? =` reads N.")),
            ("?'", "", None),
        ],
    ),
    (
        "Conditions and loops",
        &[
            ("[", "`N. [ \"positive\" ]`", None),
            ("|", "`N. 2 \\ [ \"odd\" | \"even\" ]`", None),
            ("]", "", None),
            ("(", "`( N. ^  N. 1 - N: )` counts N down to 0.", Some("`( ? ^ \"again\" )`")),
            ("^", "", None),
            (")", "", None),
        ],
    ),
    (
        "Macros",
        &[
            ("$M", "`$S 1% 1% * @` squares its parameter.", Some("`$S %A %A * @`")),
            ("#M", "`#S,5;` or `#Square,5;`", Some("`#S,5;`")),
            (",", "", None),
            (";", "", None),
            ("%", "`1% n:` runs the first parameter once, and keeps its value.", None),
            ("%A", "", None),
            ("@", "", None),
        ],
    ),
    (
        "The rest",
        &[("~", "", None), ("'", "", None), ("$", "", None), ("{", "", None), ("}", "", None)],
    ),
];

impl Document {
    pub fn reference(dialect: Dialect) -> Vec<Group> {
        let operators = OPERATORS.iter().map(|&(title, rows)| Group {
            title,
            entries: rows.iter().filter_map(|row| operator(title, row, dialect)).collect(),
        });
        let words = WORDS.split("# ").skip(1).filter(|_| dialect.properties().reals);
        operators.chain(words.filter_map(word_group)).collect()
    }
}

fn operator(group: &str, &(written, example, in_79): &Row, dialect: Dialect) -> Option<Entry> {
    let properties = dialect.properties();
    let (arity, summary) = match written {
        "N" => (Some((0, 1)), variable(dialect)),
        "$M" => (None, "Starts macro M, after the main program. Its name is one letter."),
        "#M" => (None, "Calls macro M. Only the first letter counts."),
        "$" => explain(&Lexeme::Dollar)?,
        "%A" if properties.original_syntax => (None, "Runs the first parameter; `%B`, the second."),
        _ if written.as_bytes() == [properties.comment_marker()] => {
            (None, "Starts a comment, which runs to the end of the line.")
        }
        // It stores in 1979, and compares later.
        "=" if properties.original_syntax == (group == "Arithmetic") => return None,
        _ => explain(&sole_lexeme(written, dialect)?)?,
    };
    Some(Entry {
        written: written.to_owned(),
        picture: arity.map(|arity| picture(arity, None)).unwrap_or_default(),
        summary,
        example: in_79.filter(|_| properties.original_syntax).unwrap_or(example),
    })
}

fn variable(dialect: Dialect) -> &'static str {
    match dialect.properties() {
        properties if properties.has_52_names => {
            "A letter pushes a variable's address. The cases differ, and all 52 are global."
        }
        properties if properties.upper_case_is_global => {
            "A letter pushes a variable's address. In a macro, lower case is local to the call \
             and upper case is global."
        }
        _ => "A letter pushes a variable's address. In a macro it is local to the call.",
    }
}

fn sole_lexeme(written: &str, dialect: Dialect) -> Option<Lexeme> {
    let options = Options { dialect: Some(dialect), ..Options::new() };
    match Document::new("", written.as_bytes(), &options).tokens() {
        [token] => token.lexeme.clone(),
        _ => None,
    }
}

fn word_group(text: &'static str) -> Option<Group> {
    let (title, lines) = text.split_once('\n')?;
    let entries = lines.lines().filter_map(|line| {
        let (name, summary) = line.split_once(' ')?;
        let picture = word_picture(words::find(name)?);
        Some(Entry { written: format!("&{name}"), picture, summary, example: "" })
    });
    Some(Group { title, entries: entries.collect() })
}
