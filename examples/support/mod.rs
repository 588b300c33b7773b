//! What the examples share. Each uses only a part.
#![allow(dead_code)]

pub mod cases;
pub mod plot;
pub mod radiative;
pub mod random;
pub mod setups;
pub mod shell;

use std::process::ExitCode;

/// The result of an example.
pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// Turns an error into one line on standard error and a failing exit status.
pub fn exit_with(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
