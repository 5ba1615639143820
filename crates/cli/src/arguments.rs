//! The command line.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Parser, ValueEnum, ValueHint};
use walkform::Options;
use walkform_script::Settings;

const EXAMPLES: &str = "\
Examples:
  walkform -e 'line(10).at(3).exit'
  walkform -e 'explain rectangle(3, 3).duration'
  walkform -e 'symbol N, x; print line(N).at(x).variance'
  walkform --digits 30 -e 'rectangle(500, 500).at(250, 250).duration'
  walkform -e 'plot rectangle(40, 30).exit to \"exits.png\"'
  walkform game.walk --set N=100 --format json
  walkform model.prism --property 'P=? [F s=5]' --set N=16

Status: 0 done; 1 an assertion failed; 2 an error in the call or the script; 3 a limit was reached.";

/// Exact answers about random walks that stop at a boundary.
#[derive(Parser)]
#[command(name = "walkform", bin_name = "walkform", version, after_help = EXAMPLES)]
pub struct Arguments {
    /// The script to run, or a PRISM model; `-` reads standard input. With none, a terminal gets a prompt
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    /// The properties of that model, each of which gets a line
    #[arg(value_hint = ValueHint::FilePath, conflicts_with = "interactive")]
    pub properties: Option<PathBuf>,

    /// Answer only the property of this name, or the one written here; repeatable
    #[arg(long, value_name = "NAME|TEXT", requires = "file", conflicts_with_all = ["interactive", "statements"], allow_hyphen_values = true)]
    pub property: Vec<String>,

    /// Run these statements; repeatable
    #[arg(
        short = 'e',
        value_name = "STATEMENTS",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    pub statements: Vec<String>,

    /// Run the script, and then go on at the prompt with its definitions
    #[arg(short, long)]
    pub interactive: bool,

    /// Replace the value of the script's first top-level `let NAME`, or set a model's constant; repeatable
    #[arg(long, value_name = "NAME=E", value_parser = replacement)]
    pub set: Vec<(String, String)>,

    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    /// Print each number correctly rounded to N significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    digits: Option<u64>,

    /// How to solve; all methods give the same answers
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,

    /// Report the errors that can be found without solving
    #[arg(long)]
    check: bool,

    /// The threads to use [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// The seed of `simulate`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The most states that a walk may have
    #[arg(long, value_name = "N", default_value_t = Options::default().max_states)]
    max_states: usize,

    /// Stop with status 3 after so many seconds; at the prompt, that is for each entry
    #[arg(long, value_name = "N", value_parser = seconds)]
    pub max_seconds: Option<Duration>,

    /// Print the script that completes these options in a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,

    /// Print the licence of the font that is built in
    #[arg(long, exclusive = true)]
    pub font_license: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
    Latex,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// The fastest
    Auto,
    /// Propagate exact linear forms, as in the paper
    Seeds,
    /// Eliminate in the whole system
    Direct,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|own| Duration::try_from_secs_f64(own).ok());
    duration.filter(|own| !own.is_zero()).ok_or("write a positive number, as in 60 or 0.5")
}

fn replacement(text: &str) -> Result<(String, String), &'static str> {
    let (name, expression) = text.split_once('=').ok_or("write NAME=E, as in N=100")?;
    Ok((name.trim().to_owned(), expression.to_owned()))
}

impl Arguments {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.digits = self.digits;
        settings.seed = self.seed;
        settings.streams_tables = self.format == Format::Csv
            || matches!(self.format, Format::Text | Format::Json) && !io::stdout().is_terminal();
        settings.check_only = self.check;
        settings.options.max_states = self.max_states;
        settings.options.method = match self.method {
            Method::Auto => walkform::Method::Auto,
            Method::Seeds => walkform::Method::Seeds,
            Method::Direct => walkform::Method::Direct,
        };
        settings
    }
}
