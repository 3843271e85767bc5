//! Times each program and kernel in every engine against its twin in C, and prints Markdown tables.
//!
//! `cargo bench --bench speed -- fib sieve` runs only those, `--native` only translated C and Rust,
//! and `--chart FILE` also draws the programs as an SVG. `MOUSE2C_REFERENCE` may name a folder that
//! holds the reference interpreters, `mouse79`, `mouse83` and `mouse2002`.

use std::error::Error;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MOUSE2C: &str = env!("CARGO_BIN_EXE_mouse2c");
const RUNS: usize = 5;
const TWIN_FLAGS: [&[&str]; 2] = [&["-O2", "-lm"], &["-O3", "-funroll-loops", "-lm"]];
const COLUMNS: [&str; 6] =
    ["C", "Rust", "C -O1", "C -O0", "interpreter", "reference ÷ interpreter"];
/// In a mean, a lower ratio counts as this, so that one short cut cannot hide the other programs.
const FLOOR: f64 = 0.5;

struct Row {
    name: String,
    twin_seconds: f64,
    /// Time over the twin's, in the order of [`COLUMNS`].
    ratios: [Option<f64>; 6],
}

fn main() -> Result<()> {
    let mut arguments: Vec<_> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let chart = arguments
        .iter()
        .position(|argument| argument == "--chart")
        .map(|index| arguments.remove(index + 1));
    let native_only = arguments.iter().any(|argument| argument == "--native");
    arguments.retain(|argument| !argument.starts_with("--"));

    let is_wanted =
        |name: &str| arguments.is_empty() || arguments.iter().any(|each| name.contains(each));
    let mut programs = table("programs", &is_wanted, native_only)?;
    programs.extend(table("everyday", &is_wanted, native_only)?);
    table("kernels", &is_wanted, native_only)?;
    chart.map_or(Ok(()), |path| Ok(fs::write(path, draw(&programs)?)?))
}

fn table(kind: &str, is_wanted: &dyn Fn(&str) -> bool, native_only: bool) -> Result<Vec<Row>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(kind);
    let rule = "--:|".repeat(COLUMNS.len() + 1);
    println!("\n| {kind} | twin | {} |\n|---|{rule}", COLUMNS.join(" | "));
    let mut rows = Vec::new();
    for line in fs::read_to_string(folder.join("sizes.tsv"))?.lines().skip(1) {
        let [name, _, small, full] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err("sizes.tsv has four columns".into());
        };
        if is_wanted(name) {
            let row = measure(&folder.join(name), (!native_only).then_some(small), full)?;
            println!("| {name} | {:.0} ms | {} |", 1000.0 * row.twin_seconds, cells(row.ratios));
            rows.push(row);
        }
    }
    let mean = |column: usize| {
        let ratios = rows.iter().filter_map(|row| row.ratios[column]);
        let logs: Vec<_> = ratios.map(|ratio| ratio.max(FLOOR).ln()).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    };
    println!("| **geometric mean** | | {} |", cells(std::array::from_fn(mean)));
    Ok(rows)
}

fn cells(ratios: [Option<f64>; 6]) -> String {
    let cell = |ratio: f64| format!("{ratio:.*}", if ratio < 10.0 { 2 } else { 0 });
    ratios.map(|ratio| ratio.map_or("–".to_owned(), cell)).join(" | ")
}

fn measure(source: &Path, small: Option<&str>, full: &str) -> Result<Row> {
    let scratch = tempfile::tempdir()?;
    let build = |name: &str, compiler: &str, source: &Path, flags: &[&str]| {
        let executable = scratch.path().join(name);
        let built = Command::new(compiler)
            .arg(source)
            .args(flags)
            .arg("-o")
            .arg(&executable)
            .status()?
            .success();
        if built {
            Result::Ok(vec![executable])
        } else {
            Err(format!("cannot build {}", source.display()).into())
        }
    };
    let twin = |flags: &[&str]| build(flags[0], "cc", &source.with_extension("c"), flags);
    let twins = [twin(TWIN_FLAGS[0])?, twin(TWIN_FLAGS[1])?];
    let input = |size: &str| {
        let path = scratch.path().join(size);
        fs::write(&path, size.replace(' ', "\n") + "\n").map(|()| path)
    };
    let required = |command: &[PathBuf], size| {
        ratio(command, &twins, &input(size)?)?
            .ok_or_else(|| Box::<dyn Error>::from(format!("{command:?} is wrong")))
    };

    let (c, twin_seconds) = required(&build("c", MOUSE2C, source, &[])?, full)?;
    let (rust, _) = required(&build("rust", MOUSE2C, source, &["--backend", "rust"])?, full)?;
    let mut ratios = [Some(c), Some(rust), None, None, None, None];
    if let Some(small) = small {
        let interpreter = required(&[MOUSE2C.into(), "run".into(), source.into()], small)?.0;
        ratios[4] = Some(interpreter);
        ratios[2] = Some(required(&build("readable", MOUSE2C, source, &["-O1"])?, full)?.0);
        ratios[3] = Some(required(&build("plain", MOUSE2C, source, &["-O0"])?, small)?.0);
        // None of them reads 83-cpm, which the files named .mse are in.
        let has_reference = source.extension().is_some_and(|extension| extension != "mse");
        if let Some(folder) = std::env::var_os("MOUSE2C_REFERENCE").filter(|_| has_reference) {
            let name = match source.extension().and_then(|extension| extension.to_str()) {
                Some("m79") => "mouse79",
                Some("m02") => "mouse2002",
                _ => "mouse83",
            };
            let reference = Path::new(&folder).join(name);
            // It has room for only short file names, and cannot run every kernel.
            let copy = scratch.path().join("kernel.mse");
            fs::copy(source, &copy)?;
            let timed = ratio(&[reference, copy], &twins, &input(small)?)?;
            ratios[5] = timed.map(|(reference, _)| reference / interpreter);
        }
    }
    Ok(Row {
        name: source.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        twin_seconds,
        ratios,
    })
}

/// The median of alternating runs: time over that of the twin's faster build, and that time.
/// `None` if the outputs differ.
fn ratio(ours: &[PathBuf], twins: &[Vec<PathBuf>; 2], input: &Path) -> Result<Option<(f64, f64)>> {
    let command = |words: &[PathBuf]| {
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(File::open(input)?);
        // Some programs write a file.
        command.current_dir(input.parent().ok_or("the input is in no folder")?);
        Result::Ok(command)
    };
    if command(ours)?.output()?.stdout != command(&twins[0])?.output()?.stdout {
        return Ok(None);
    }
    let seconds = |words| {
        let (mut command, start) = (command(words)?, Instant::now());
        command.stdout(Stdio::null()).status()?;
        Result::Ok(start.elapsed().as_secs_f64())
    };
    let mut runs = Vec::new();
    for _ in 0..RUNS {
        let (ours, twin) = (seconds(ours)?, seconds(&twins[0])?.min(seconds(&twins[1])?));
        runs.push((ours / twin, twin));
    }
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Some(runs[RUNS / 2]))
}

fn draw(rows: &[Row]) -> Result<String> {
    let (left, top, unit, step) = (130.0, 50, 190.0, 32);
    let bottom = top + step * rows.len();
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{}" font-family="sans-serif" font-size="12">"#,
        bottom + 30
    );
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="10" y="22" font-size="14">Time over hand-written C's (shorter is faster)</text>"#
    )?;
    for (series, (name, colour)) in [("C", "#0072b2"), ("Rust", "#e69f00")].into_iter().enumerate()
    {
        let x = 520 + 70 * series;
        writeln!(
            svg,
            r#"<rect x="{x}" y="12" width="12" height="12" fill="{colour}"/><text x="{}" y="22">{name}</text>"#,
            x + 16
        )?;
        for (index, row) in rows.iter().enumerate() {
            let (ratio, y) =
                (row.ratios[series].unwrap_or_default(), top + step * index + 13 * series);
            writeln!(
                svg,
                r#"<rect x="{left}" y="{y}" width="{:.0}" height="12" fill="{colour}"/>"#,
                unit * ratio
            )?;
            writeln!(
                svg,
                r#"<text x="{:.0}" y="{}">{ratio:.2}</text>"#,
                left + unit * ratio + 4.0,
                y + 10
            )?;
        }
    }
    for (index, row) in rows.iter().enumerate() {
        writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
            left - 8.0,
            top + step * index + 17,
            row.name
        )?;
    }
    let x = left + unit;
    writeln!(
        svg,
        r#"<line x1="{x}" x2="{x}" y1="{}" y2="{bottom}" stroke="gray" stroke-dasharray="3"/>"#,
        top - 8
    )?;
    writeln!(
        svg,
        r#"<text x="{x}" y="{}" text-anchor="middle">the twin</text></svg>"#,
        bottom + 16
    )?;
    Ok(svg)
}
