//! The `walkform` command.

mod arguments;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;
use walkform_render::Format;
use walkform_script::{Cause, Script, Session};

use arguments::Arguments;

fn script(arguments: &Arguments) -> Result<Script, String> {
    let script = match &arguments.file {
        _ if !arguments.statements.is_empty() => {
            Script::new("-e", &arguments.statements.join("\n"))
        }
        Some(path) if path.as_os_str() != "-" => {
            let name = path.display().to_string();
            File::open(path)
                .and_then(|file| Script::read(&name, file))
                .map_err(|error| format!("cannot read {name}: {error}"))?
        }
        _ => Script::read("standard input", io::stdin())
            .map_err(|error| format!("cannot read standard input: {error}"))?,
    };
    Ok(arguments.set.iter().fold(script, |script, (name, expression)| script.set(name, expression)))
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.get())
            .build_global()
            .expect("the pool is built once");
    }
    let script = match script(&arguments) {
        Ok(script) => script,
        Err(message) => {
            eprintln!("error: {message}");
            return 2.into();
        }
    };
    let format =
        if arguments.format == arguments::Format::Json { Format::Json } else { Format::Text };
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout());
    match Session::new(arguments.settings())
        .run(&script, |output| format.write(&output, &mut out).and_then(|()| out.flush()))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(diagnostic) if diagnostic.cause() == Cause::Output(io::ErrorKind::BrokenPipe) => {
            ExitCode::SUCCESS
        }
        Err(diagnostic) => {
            eprintln!("{diagnostic}");
            match diagnostic.cause() {
                Cause::Assertion => 1.into(),
                Cause::Limit => 3.into(),
                _ => 2.into(),
            }
        }
    }
}
