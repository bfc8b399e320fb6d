//! A module for `solve.test.mjs`, which hands it a file and reads the answer, a byte at a time.
#![cfg(target_family = "wasm")]
// Naming an import or an export counts as unsafe.
#![allow(unsafe_code)]

use std::error::Error;
use std::time::Duration;

use gomory::Clock;
use gomory_jobs::{Input, Monitor, Saved, cutstock, lotsize, solve, verify};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn now() -> f64;
    /// The next byte of the input, or -1 at its end.
    safe fn read() -> i32;
    safe fn write(byte: u8);
}

/// Gives the solvers the host's clock.
#[unsafe(no_mangle)]
pub extern "C" fn connect_clock() {
    Clock::set_source(|| now());
}

/// Runs the command in the input's first line on the rest. A negative limit is none.
#[unsafe(no_mangle)]
pub extern "C" fn run(seconds: f64) {
    let say = |text: &str| text.bytes().for_each(|byte| write(byte));
    std::panic::set_hook(Box::new(move |panic| say(&panic.to_string())));
    say(&answer(seconds).unwrap_or_else(|error| error.to_string()));
}

fn answer(seconds: f64) -> Result<String, Box<dyn Error>> {
    let text = String::from_utf8(std::iter::from_fn(|| read().try_into().ok()).collect())?;
    let (command, file) = text.split_once('\n').ok_or("the input has one line")?;
    let inputs = [Input::from_text("input", file)];
    let job = match command {
        "cutstock" => cutstock::Options::default().read(&inputs),
        "lotsize" => lotsize::Options::default().read(&inputs),
        _ => solve::Options::default().read(&inputs),
    }?;
    let limit = Duration::try_from_secs_f64(seconds);
    let mut monitor = limit.into_iter().fold(Monitor::default(), Monitor::time_limit);
    let answer = job.solve(&mut monitor)?;
    if answer.status() == "optimal" {
        verify(&inputs, &Saved::read(&Input::from_text("answer", answer.to_json()))?)?;
    }
    answer.report().to_html().find("<html").ok_or("there is no page")?;
    Ok(answer.to_json())
}
