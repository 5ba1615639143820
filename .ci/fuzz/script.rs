//! Runs any bytes as a script, and writes its outputs in every format. Nothing may panic.
#![no_main]

use std::io::sink;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use walkform::Monitor;
use walkform_render::{Format, file_bytes};
use walkform_script::{Output, Script, Session, Settings};

const FORMATS: [Format; 5] = [
    Format::Text,
    Format::Terminal { width: 40, colour: true },
    Format::Json,
    Format::Csv,
    Format::Latex,
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut settings, deadline) =
        (Settings::default(), Instant::now() + Duration::from_millis(100));
    settings.options.max_states = 200;
    settings.options.monitor = Monitor::new(move |_| {
        if Instant::now() < deadline { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    settings.check_only = bytes.len() % 8 == 1;
    settings.digits = (bytes.len() % 8 == 2).then_some(5);
    let outcome =
        Session::new(settings).run(&Script::read("fuzz", bytes).unwrap(), |output| match &output {
            Output::File { content, .. } => file_bytes(content).map(drop),
            _ => FORMATS.iter().try_for_each(|format| format.write(&output, &mut sink())),
        });
    if let Err(diagnostic) = outcome {
        assert!(diagnostic.to_string().len() < 10_000);
    }
});
