//! The command line.

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use relshock::Primitive;

use crate::support::cases::Energy;

/// Solves a Riemann problem on [0, 1], split at 0.5, and compares it with the exact solution.
#[derive(Parser)]
#[command(name = "riemann", allow_negative_numbers = true, args_override_self = true)]
pub struct Flags {
    /// The ideal gas's adiabatic index, as a number or a fraction
    #[arg(long, default_value = "5/3", value_parser = fraction)]
    pub gamma: f64,
    /// The left state: rho,u,p or rho,u,p,ut, where u and ut are four-velocities
    #[arg(long, default_value = "10,0,40/3", value_parser = state, allow_hyphen_values = true)]
    pub left: Primitive,
    /// The right state
    #[arg(long, default_value = "1,0,2e-6/3", value_parser = state, allow_hyphen_values = true)]
    pub right: Primitive,
    /// The magnetic field across the grid on the left, in the fluid frame; its pressure is b²/2
    #[arg(long, default_value = "0", value_parser = fraction, allow_hyphen_values = true)]
    pub left_field: f64,
    /// The same on the right
    #[arg(long, default_value = "0", value_parser = fraction, allow_hyphen_values = true)]
    pub right_field: f64,
    /// The number of cells; on a moving mesh, the most there may be
    #[arg(long, default_value_t = 400)]
    pub cells: usize,
    /// The end time
    #[arg(long, default_value_t = 0.4)]
    pub time: f64,
    /// The energy formulation
    #[arg(long, default_value = "total")]
    pub energy: Energy,
    /// The time stepper
    #[arg(long, default_value = "implicit")]
    pub stepper: Stepper,
    /// The Courant number [default: 0.4 implicit, 0.8 explicit; implicit steps on a moving mesh follow the flow]
    #[arg(long)]
    pub courant: Option<f64>,
    /// The reconstruction
    #[arg(long, default_value = "luis-muscl")]
    pub scheme: Scheme,
    /// Whether the mesh moves with the gas
    #[arg(long, default_value = "fixed")]
    pub mesh: Mesh,
    /// The equation of state
    #[arg(long, default_value = "ideal")]
    pub eos: Eos,
    /// The number of threads; more than one needs `--features rayon`
    #[arg(long, default_value_t = 1)]
    pub threads: usize,
    /// Where to write the final state as CSV
    #[arg(long)]
    pub csv: Option<PathBuf>,
    /// Where to write the plot, as SVG
    #[arg(long, default_value = "riemann.svg")]
    pub plot: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Stepper {
    Implicit,
    Explicit,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Scheme {
    Upwind,
    Muscl,
    SigmaMuscl,
    Luis,
    LuisMuscl,
    Sharp,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Mesh {
    Fixed,
    Moving,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Eos {
    Ideal,
    TaubMathews,
}

fn fraction(text: &str) -> Result<f64, String> {
    let number =
        |part: &str| part.trim().parse::<f64>().map_err(|_| format!("'{text}' is not a number"));
    match text.split_once('/') {
        Some((numerator, denominator)) => Ok(number(numerator)? / number(denominator)?),
        None => number(text),
    }
}

fn state(text: &str) -> Result<Primitive, String> {
    let state = match text.split(',').map(fraction).collect::<Result<Vec<f64>, String>>()?[..] {
        [rho, u, p] => Primitive::new(rho, u, p),
        [rho, u, p, ut] => Primitive::new(rho, u, p).with_transverse(ut),
        _ => return Err("a state is rho,u,p or rho,u,p,ut".to_owned()),
    };
    state.validated().map_err(|error| error.to_string())
}
