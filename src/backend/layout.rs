//! Breaks long lines of generated code: Rust as rustfmt's defaults would, and C at the same width.
//!
//! It reads the text itself, which has only the few forms that the back ends print.

const WIDTH: usize = 100;
/// rustfmt breaks arguments, and chains of methods, that are longer than this.
const LONGEST_LIST: usize = 60;
const LONGEST_CHOICE: usize = 50;
const STEP: usize = 4;

/// Loosest first.
const OPERATORS: [&[&str]; 9] = [
    &[" ? ", " : "],
    &[" || "],
    &[" && "],
    &[" == ", " != ", " <= ", " >= ", " < ", " > "],
    &[" | ", " ^ ", " & "],
    &[" << ", " >> "],
    &[" + ", " - "],
    &[" * ", " / ", " % "],
    &[" as "],
];
const ASSIGNMENTS: [&str; 9] =
    [" = ", " += ", " -= ", " *= ", " /= ", " %= ", " &= ", " |= ", " ^= "];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    C,
    Rust,
}

pub(super) fn wrap(line: &str, style: Style) -> String {
    let code = line.trim_start();
    let (indent, layout) = (line.len() - code.len(), Layout { style });
    let is_prose = code.starts_with(['/', '#', '*']) && !code.starts_with("*p")
        || !code.ends_with([';', '{', ')', '?', '}']);
    if is_prose || code.len() <= LONGEST_CHOICE && line.len() <= WIDTH || !code.is_ascii() {
        return line.to_owned();
    }
    format!("{}{}", &line[..indent], layout.statement(code, indent))
}

fn new_line(indent: usize) -> String {
    format!("\n{:indent$}", "")
}

/// The offsets that are outside all brackets, literals and comments, with those of the outermost
/// brackets themselves.
fn surface(code: &str) -> impl Iterator<Item = usize> {
    let (bytes, mut depth, mut next) = (code.as_bytes(), 0, 0);
    std::iter::from_fn(move || {
        loop {
            let (here, rest) = (next, bytes.get(next..).filter(|rest| !rest.is_empty())?);
            let through = |end: &str, from: usize| {
                code[here + from..].find(end).map_or(rest.len(), |at| from + at + end.len())
            };
            next += match rest {
                [b'"', ..] => super::shake::string_length(&code[here..]),
                [b'\'', b'\\', _, b'\'', ..] => 4,
                [b'\'', _, b'\'', ..] => 3,
                [b'/', b'*', ..] => through("*/", 2),
                [b'&', b'|', ..] => through("|", 2),
                _ => 1,
            };
            depth -= usize::from(b")]}".contains(&rest[0]) && depth > 0);
            let is_outside = depth == 0;
            depth += usize::from(b"([{".contains(&rest[0]));
            if is_outside {
                return Some(here);
            }
        }
    })
}

/// Cuts before each separator, which stays with what follows it.
fn cut<'a>(code: &'a str, separators: &[&str]) -> Vec<&'a str> {
    let starts = surface(code)
        .filter(|&at| at > 0 && separators.iter().any(|each| code[at..].starts_with(each)));
    let bounds: Vec<_> = [0].into_iter().chain(starts).chain([code.len()]).collect();
    bounds.windows(2).map(|pair| &code[pair[0]..pair[1]]).collect()
}

/// What comes up to and including the last opening bracket, its contents, and the rest.
fn as_brackets(code: &str) -> Option<(&str, &str, &str)> {
    let end = code.trim_end_matches('?').strip_suffix([')', ']'])?.len();
    let open = surface(code).filter(|&at| at < end && code[at..].starts_with(['(', '['])).last()?;
    Some((&code[..=open], &code[open + 1..end], &code[end..]))
}

/// Only a call's last argument may have a comma after it. In a group, that would make a tuple.
fn opens_arguments(start: &str) -> bool {
    let callee = start.strip_suffix('(').map(|callee| callee.trim_end_matches('!'));
    callee
        .is_some_and(|callee| callee.ends_with(|c: char| c.is_alphanumeric() || "_>)".contains(c)))
}

fn arguments(list: &str) -> Vec<&str> {
    let pieces = cut(list, &[", "]).into_iter().map(|piece| piece.trim_start_matches(", "));
    pieces.filter(|piece| !piece.is_empty()).collect()
}

/// The start of a chain of fields and methods, and each link.
fn links(code: &str) -> Vec<&str> {
    let is_link = |at: usize| {
        code[at..].starts_with('.')
            && code[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic())
            && !code[..at].ends_with('.')
    };
    // To rustfmt, what is indexed is not part of the chain.
    let indexed = surface(code).filter(|&at| code[at..].starts_with(']')).last().unwrap_or(0);
    let starts = surface(code).filter(|&at| at > indexed && is_link(at));
    let bounds: Vec<_> = [0].into_iter().chain(starts).chain([code.len()]).collect();
    bounds.windows(2).map(|pair| &code[pair[0]..pair[1]]).collect()
}

fn operands(code: &str) -> Option<Vec<&str>> {
    OPERATORS.iter().map(|level| cut(code, level)).find(|pieces| pieces.len() > 1)
}

/// The operator that a piece starts with, and its operand.
fn without_operator(piece: &str) -> (&str, &str) {
    let length = piece.strip_prefix(' ').and_then(|rest| rest.find(' ')).map_or(0, |at| at + 2);
    (piece[..length].trim_start(), &piece[length..])
}

/// Rust's `if a { b } else { c }`.
fn as_choice(code: &str) -> Option<[&str; 3]> {
    let [condition, first, second] = cut(code.strip_prefix("if ")?, &[" {"])[..] else {
        return None;
    };
    Some([
        condition,
        first.strip_prefix(" { ")?.strip_suffix(" } else")?,
        second.strip_prefix(" { ")?.strip_suffix(" }")?,
    ])
}

struct Layout {
    style: Style,
}

/// Where an expression starts, and how much follows it on its last line.
#[derive(Clone, Copy)]
struct Spot {
    indent: usize,
    column: usize,
    after: usize,
}

impl Spot {
    fn at(indent: usize, after: usize) -> Self {
        Self { indent, column: indent, after }
    }

    fn behind(self, text: &str) -> Self {
        let column = text.rfind('\n').map_or(self.column + text.len(), |at| text.len() - at - 1);
        Self { column, ..self }
    }
}

impl Layout {
    fn statement(&self, code: &str, indent: usize) -> String {
        if let Some(head) = code.strip_suffix(" {") {
            return self.head(head, indent);
        }
        let (code, end) = code.strip_suffix(';').map_or((code, ""), |code| (code, ";"));
        let spot = Spot::at(indent, end.len());
        let (start, value) = match cut(code, &ASSIGNMENTS)[..] {
            _ if self.style == Style::C && code.starts_with("if ") => {
                return format!("{code}{end}");
            }
            [target, value] => code.split_at(
                code.len() - without_operator(value).1.len().min(code.len() - target.len()),
            ),
            _ => code.split_at(if code.starts_with("return ") { "return ".len() } else { 0 }),
        };
        let below = Spot::at(indent + STEP, end.len());
        let moves_down = start.ends_with("= ")
            && !self.fits(value, spot.behind(start))
            && self.fits(value, below);
        match moves_down {
            true => format!("{}{}{value}{end}", start.trim_end(), new_line(below.indent)),
            false => format!("{start}{}{end}", self.expr(value, spot.behind(start))),
        }
    }

    /// Of a function, a conditional or a loop.
    fn head(&self, head: &str, indent: usize) -> String {
        let keyword = ["} else if ", "if ", "while "].iter().find_map(|each| {
            head.find(each)
                .filter(|&at| at == 0 || head.starts_with('\''))
                .map(|at| at + each.len())
        });
        if let Some((start, condition)) = keyword.map(|length| head.split_at(length)) {
            let condition = self.expr(condition, Spot::at(indent, 2).behind(start));
            let is_closed = condition
                .rsplit('\n')
                .next()
                .is_some_and(|last| last.trim().chars().all(|c| ")]}?".contains(c)));
            let is_apart = self.style == Style::Rust && condition.contains('\n') && !is_closed;
            return format!(
                "{start}{condition}{}{{",
                if is_apart { new_line(indent) } else { " ".to_owned() }
            );
        }
        let signature = cut(head, &[" -> "]);
        match as_brackets(signature[0])
            .filter(|_| head.contains("fn ") && indent + head.len() + 2 > WIDTH)
        {
            Some((name, list, _)) => {
                let parameters =
                    list.split_inclusive(", ").fold(Vec::<String>::new(), |mut all, piece| {
                        match all
                            .last_mut()
                            .filter(|last| last.matches('<').count() > last.matches('>').count())
                        {
                            Some(open) => open.push_str(piece),
                            None => all.push(piece.to_owned()),
                        }
                        all
                    });
                let lines = parameters.iter().map(|each| {
                    format!("{}{},", new_line(indent + STEP), each.trim_end_matches(", "))
                });
                format!(
                    "{name}{}{}){} {{",
                    lines.collect::<String>(),
                    new_line(indent),
                    signature[1..].concat()
                )
            }
            None => format!("{head} {{"),
        }
    }

    fn fits(&self, code: &str, spot: Spot) -> bool {
        spot.column + code.len() + spot.after <= WIDTH
            && (self.style == Style::C || is_compact(code))
    }

    fn expr(&self, code: &str, spot: Spot) -> String {
        if self.fits(code, spot) {
            code.to_owned()
        } else if let Some([condition, first, second]) = as_choice(code) {
            let (inner, outer) = (new_line(spot.indent + STEP), new_line(spot.indent));
            let arm = |value| self.expr(value, Spot::at(spot.indent + STEP, 0));
            format!(
                "if {condition} {{{inner}{}{outer}}} else {{{inner}{}{outer}}}",
                arm(first),
                arm(second)
            )
        } else if let Some(pieces) = operands(code) {
            self.operation(code, &pieces, spot)
        } else if self.style == Style::Rust && links(code).len() > 1 {
            self.chain(code, spot)
        } else {
            self.call(code, spot)
        }
    }

    /// A run of one operator gets a line for each operand; otherwise only the last moves.
    fn operation(&self, code: &str, pieces: &[&str], spot: Spot) -> String {
        let operator = |piece| without_operator(piece).0;
        let run = pieces[1..]
            .iter()
            .rev()
            .take_while(|piece| operator(piece) == operator(pieces[pieces.len() - 1]))
            .count();
        let moved = &pieces[pieces.len() - run..];
        let first = &code[..code.len() - moved.concat().len()];
        let mut text = self.expr(first, Spot { after: 0, ..spot });
        for piece in moved {
            let (operator, operand) = without_operator(piece);
            let below = Spot::at(spot.indent + STEP, spot.after).behind(operator);
            let stays = text.len() <= STEP && spot.column == spot.indent || operator == "as ";
            text += &match stays {
                true => format!(
                    " {operator}{}",
                    self.expr(operand, spot.behind(&format!("{text} {operator}")))
                ),
                false => {
                    format!("{}{operator}{}", new_line(below.indent), self.expr(operand, below))
                }
            };
        }
        text
    }

    fn chain(&self, code: &str, spot: Spot) -> String {
        let links = links(code);
        // A short start, such as `self`, keeps its first link.
        let kept = if spot.column - spot.indent + links[0].len() <= STEP && links.len() > 2 {
            2
        } else {
            1
        };
        let (start, last) = code.split_at(code.len() - links[links.len() - 1].len());
        let below = Spot::at(spot.indent + STEP, spot.after);
        let is_short = links.len() == 2 && spot.column - spot.indent + start.len() <= STEP;
        let overflows = as_brackets(last)
            .is_some_and(|(_, list, _)| arguments(list).len() > 2 && !is_compact(last));
        if self.fits(start, spot) && (is_short || overflows || !self.fits(last, below)) {
            return format!("{start}{}", self.call(last, spot.behind(start)));
        }
        let rest = links[kept..]
            .iter()
            .map(|link| format!("{}{}", new_line(below.indent), self.call(link, below)));
        self.call(&links[..kept].concat(), Spot { after: 0, ..spot }) + &rest.collect::<String>()
    }

    fn call(&self, code: &str, spot: Spot) -> String {
        let Some((start, list, end)) = as_brackets(code).filter(|_| !self.fits(code, spot)) else {
            return code.to_owned();
        };
        let (items, inner) = (arguments(list), spot.indent + STEP);
        match items[..] {
            [] => code.to_owned(),
            [only]
                if !opens_arguments(start)
                    || operands(only).is_none() && as_brackets(only).is_some() =>
            {
                format!(
                    "{start}{}{end}",
                    self.expr(only, Spot { after: spot.after + end.len(), ..spot.behind(start) })
                )
            }
            _ if self.style == Style::C => {
                let mut text = start.to_owned();
                for (index, item) in items.iter().enumerate() {
                    let (gap, after) = if index + 1 == items.len() {
                        ("", spot.after + end.len())
                    } else {
                        (", ", 1)
                    };
                    if index > 0 && !self.fits(item, Spot { after, ..spot.behind(&text) }) {
                        text = text.trim_end().to_owned() + &new_line(inner);
                    }
                    text += &(self.expr(item, Spot { indent: inner, after, ..spot.behind(&text) })
                        + gap);
                }
                text + end
            }
            _ => {
                let lines = items.iter().map(|item| {
                    format!("{}{},", new_line(inner), self.expr(item, Spot::at(inner, 1)))
                });
                format!("{start}{}{}{end}", lines.collect::<String>(), new_line(spot.indent))
            }
        }
    }
}

/// Whether rustfmt would leave it on one line, given room.
fn is_compact(code: &str) -> bool {
    if code.len() <= LONGEST_CHOICE {
        true
    } else if as_choice(code).is_some() {
        false
    } else if let Some(pieces) = operands(code) {
        pieces.iter().all(|piece| is_compact(without_operator(piece).1))
    } else {
        let links = links(code);
        let is_short = |link: &&str| {
            as_brackets(link).is_none_or(|(_, list, _)| {
                let items = arguments(list);
                (items.len() < 2 || list.len() <= LONGEST_LIST) && items.into_iter().all(is_compact)
            })
        };
        (links.len() < 3 || code.len() <= LONGEST_LIST) && links.iter().all(is_short)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn commas_after_wrapping(start: &str) -> usize {
        let sum = ["a_long_name"; 10].join(" + ");
        let wrapped = wrap(&format!("x = {start}{sum});"), Style::Rust);
        assert!(wrapped.contains('\n'), "{wrapped}");
        wrapped.matches(',').count()
    }

    #[test]
    fn a_broken_group_does_not_become_a_tuple() {
        for start in ["(", "!(", "-(", "&(", "*(", "-!(", "&mut (", "/* heap */ (", "/* heap */ !("]
        {
            assert_eq!(commas_after_wrapping(start), 0, "{start}");
        }
    }

    #[test]
    fn a_broken_call_ends_with_a_comma() {
        for start in ["f(", "f_(", "f::<T>(", "assert!(", "/* heap */ f("] {
            assert_eq!(commas_after_wrapping(start), 1, "{start}");
        }
    }
}
