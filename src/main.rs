//! The `bittrue` command.

mod checkpoints;
mod commands;
mod dut;
mod farm;
mod given;
mod options;
mod output;
#[cfg(test)]
mod reference;
mod signals;
mod stimulus;
mod supervision;
mod unused_keys;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use commands::{
    Outcome, abstraction, bler, blocks, compare, completions, conform, decode, explore, model,
    qualify, receive, rtl, setup, sim, synth, vectors, verify,
};

/// The chain allocates and frees large buffers for every subframe. The system's allocator would
/// hand their pages back each time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FIRST_STEPS: &str = "\
To make test vectors:               bittrue vectors turbo_decoder --out vectors
To verify your RTL, start from:     bittrue verify BLOCK --print-map > ports.toml
To compare fixed point with float:  bittrue bler -k 1024 --ebn0 0.7:0.1:1.3

Exit status: 0 success; 1 a check failed; 2 bad input or a missing tool; 130 Ctrl-C; 143 SIGTERM.";

/// A bit-exact LTE receiver model, its RTL, the checks between them, and a link simulator.
#[derive(Parser)]
#[command(
    version,
    after_help = FIRST_STEPS
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print the result as one JSON document
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Find or install Verilator, Yosys and nextpnr, and self-test the simulator
    Setup,
    /// List the blocks, or show one's settings, streams and Q formats
    Blocks(blocks::Arguments),
    /// Write the turbo decoder and the transport channel as synthesisable SystemVerilog
    Rtl(rtl::Arguments),
    /// Write a block's test vectors and a self-checking testbench
    #[command(arg_required_else_help = true)]
    Vectors(vectors::Arguments),
    /// Check your RTL, or the built-in RTL, against the bit-exact model in Verilator
    Verify(verify::Arguments),
    /// Plant faults in your RTL, or the built-in RTL, and count those that verify catches
    Qualify(qualify::Arguments),
    /// Check a waveform or a dump from any simulator against test vectors
    Compare(compare::Arguments),
    /// Count a block's LUTs and RAMs with Yosys, and find its Fmax with nextpnr
    Synth(synth::Arguments),
    /// Search word lengths and architectures for the smallest decoder within a loss in dB
    Explore(explore::Arguments),
    /// Turbo-decode a file of LLRs
    Decode(decode::Arguments),
    /// Run cell search on a recorded downlink, and decode its MIB and system information
    Receive(receive::Arguments),
    /// Measure the BLER of fixed-point and floating-point turbo decoders on AWGN
    Bler(bler::Arguments),
    /// Run a link-level or system-level simulation from a scenario file
    #[command(arg_required_else_help = true)]
    Sim(sim::Arguments),
    /// Measure a receiver's link-to-system tables, for system-level simulation
    Abstraction(abstraction::Arguments),
    /// Test the receiver against the requirements of TS 36.101 (PDSCH) or TS 36.104 (PUSCH)
    Conform(conform::Arguments),
    /// Run one block of the model on your inputs, given as JSON Lines
    #[command(arg_required_else_help = true)]
    Model(model::Arguments),
    /// Print a shell's completion script for commands, options and blocks
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    if let Err(error) = signals::watch() {
        output::warn(format_args!("an interrupt will save nothing: {error}"));
    }
    let result = match command {
        Command::Setup => setup::run(json),
        Command::Blocks(arguments) => blocks::run(&arguments, json),
        Command::Rtl(arguments) => rtl::run(&arguments, json),
        Command::Vectors(arguments) => vectors::run(&arguments, json),
        Command::Verify(arguments) => verify::run(&arguments, json),
        Command::Qualify(arguments) => qualify::run(&arguments, json),
        Command::Compare(arguments) => compare::run(&arguments, json),
        Command::Synth(arguments) => synth::run(&arguments, json),
        Command::Explore(arguments) => explore::run(&arguments, json),
        Command::Decode(arguments) => decode::run(&arguments, json),
        Command::Receive(arguments) => receive::run(&arguments, json),
        Command::Bler(arguments) => bler::run(&arguments, json),
        Command::Sim(arguments) => sim::run(&arguments, json),
        Command::Abstraction(arguments) => abstraction::run(&arguments, json),
        Command::Conform(arguments) => conform::run(&arguments, json),
        Command::Model(arguments) => model::run(&arguments, json),
        Command::Completions(shell) => completions::run(&shell, Arguments::command(), json),
    };
    ExitCode::from(match result {
        Ok(Outcome::Success) => 0,
        Ok(Outcome::CheckFailed) => 1,
        Ok(Outcome::Interrupted) => signals::exit_status(),
        Err(error) => {
            let reader_left = error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|io| io.kind() == ErrorKind::BrokenPipe);
            if !reader_left {
                let _ = writeln!(std::io::stderr(), "error: {error:#}");
            }
            2
        }
    })
}
