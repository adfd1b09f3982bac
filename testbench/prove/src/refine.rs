//! The search for a proof: merge all the state that seems equal, and split what a trace shows is not.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use crate::aig::Lit;
use crate::aiger::Cone;
use crate::miter::{Miter, Pair};
use crate::simulate::{Trace, simulate};
use crate::yosys::{Answer, Yosys};
use crate::{Error, Result, Verdict};

/// Nodes times cycles of one random simulation.
const SIMULATION_EFFORT: usize = 200_000_000;

/// How many times longer it runs for a mutant that the quick stages do not settle.
const LONG_SIMULATION: usize = 8;

/// In gates. A smaller cone is checked whole at once.
const LARGE_CONE: usize = 30_000;

/// Starting Yosys takes part of it.
const SHORTEST_STAGE: Duration = Duration::from_secs(2);

const WHOLE: u32 = u32::MAX;

/// One run of ABC.
struct Stage {
    /// In latches. See [`Cone::new`].
    radius: u32,
    commands: &'static str,
    /// Its share of the time limit, since PDR has no limit on its total of conflicts.
    share: f64,
}

const QUICK: [Stage; 4] = [
    Stage { radius: 1, commands: "pdr -F 8", share: 0.05 },
    Stage { radius: 4, commands: "pdr -F 16", share: 0.05 },
    Stage { radius: WHOLE, commands: "pdr -F 32", share: 0.04 },
    Stage { radius: WHOLE, commands: "scorr; dc2; pdr -F 32", share: 0.05 },
];

const THOROUGH: [Stage; 3] = [
    Stage { radius: WHOLE, commands: "scorr; dc2; bmc3 -F 64 -C 5000", share: 0.06 },
    // With abstraction, and with counterexamples to generalisation.
    Stage { radius: WHOLE, commands: "scorr; dc2; pdr -nct", share: 0.4 },
    Stage { radius: WHOLE, commands: "scorr -F 3; dc2; pdr", share: 1.0 },
];

/// The depth of k-induction, in cycles, and its share of the time limit. It proves the arithmetic of
/// a unit that starts afresh within so many cycles, where PDR would need a clause for each value.
const INDUCTION_CYCLES: usize = 46;
const INDUCTION_SHARE: f64 = 0.3;

struct Checker<'a> {
    yosys: &'a Yosys<'a>,
    start: Instant,
    limit: Duration,
}

pub(crate) fn decide(pair: &Pair, yosys: &Yosys, limit: Duration) -> Result<Verdict> {
    let checker = Checker { yosys, start: Instant::now(), limit };
    let mut merged = vec![true; pair.variables.len()];
    if pair.miter(&merged).bad == Lit::FALSE {
        return Ok(Verdict::Equivalent);
    }
    let full = pair.miter(&vec![false; merged.len()]);
    // State that reaches no output is free to differ.
    let distances = full.aig.distances(full.mismatch);
    for (merged, latch) in merged.iter_mut().zip(&full.latches) {
        *merged = distances[latch.node()].is_some();
    }
    let usual_cycles = (SIMULATION_EFFORT / full.aig.nodes.len()).clamp(128, 8192);
    let (mut trace, mut cycles, mut is_hard) = (Trace::new(), usual_cycles, false);
    loop {
        let diverged = match simulate(&full, &trace, cycles) {
            Ok(diverged) => diverged,
            Err(cycles) => return Ok(Verdict::Counterexample { cycles }),
        };
        if !split(pair, &mut merged, &diverged) && !trace.is_empty() {
            return Ok(Verdict::Undecided("ABC's counterexample does not replay".into()));
        }
        let miter = pair.miter(&merged);
        if is_hard && checker.is_inductive(&miter) {
            return Ok(Verdict::Equivalent);
        }
        let stages: &[_] = if is_hard { &THOROUGH } else { &QUICK };
        (trace, cycles) = match checker.check(&miter, stages)? {
            Answer::Proved => return Ok(Verdict::Equivalent),
            Answer::Refuted(trace) if !trace.is_empty() => (trace, usual_cycles),
            _ if is_hard || checker.start.elapsed() > limit => {
                return Ok(Verdict::Undecided("no proof within the limits".into()));
            }
            _ => {
                is_hard = true;
                (Trace::new(), LONG_SIMULATION * usual_cycles)
            }
        };
    }
}

/// Splits each variable of which a merged bit has diverged, and says whether there was one.
fn split(pair: &Pair, merged: &mut [bool], diverged: &[bool]) -> bool {
    let bits = (0..merged.len()).filter(|&n| merged[n] && diverged[n]);
    let variables: HashSet<_> = bits.map(|n| pair.variables[n]).collect();
    for (merged, variable) in merged.iter_mut().zip(&pair.variables) {
        *merged &= !variables.contains(variable);
    }
    !variables.is_empty()
}

impl Checker<'_> {
    fn left(&self) -> Duration {
        self.limit.saturating_sub(self.start.elapsed())
    }

    /// ABC's `ind` checks only the step, so a bounded model check must give the base case.
    fn is_inductive(&self, miter: &Miter) -> bool {
        let (cone, base_cycles) = (Cone::new(&miter.aig, miter.bad, WHOLE), INDUCTION_CYCLES + 2);
        let run = |command: String, limit| {
            self.yosys.check(&cone, &format!("scorr; dc2; {command}"), limit)
        };
        let step_limit = self.left().min(self.limit.mul_f64(INDUCTION_SHARE));
        cone.gates <= LARGE_CONE
            && matches!(run(format!("ind -F {INDUCTION_CYCLES}"), step_limit), Ok(Answer::Proved))
            && match run(format!("bmc3 -F {base_cycles}"), self.left()) {
                Ok(Answer::SafeFor(cycles)) => cycles >= base_cycles,
                answer => matches!(answer, Ok(Answer::Proved)),
            }
    }

    fn check(&self, miter: &Miter, stages: &[Stage]) -> Result<Answer> {
        if miter.bad == Lit::FALSE {
            return Ok(Answer::Proved);
        }
        let is_large = Cone::new(&miter.aig, miter.bad, WHOLE).gates > LARGE_CONE;
        for stage in stages.iter().filter(|it| is_large || it.radius == WHOLE) {
            let left = self.left();
            if left.is_zero() {
                break;
            }
            let cone = Cone::new(&miter.aig, miter.bad, stage.radius);
            let limit = left.min(self.limit.mul_f64(stage.share).max(SHORTEST_STAGE));
            match self.yosys.check(&cone, stage.commands, limit) {
                Ok(Answer::Unknown | Answer::SafeFor(_)) => {}
                Ok(Answer::Refuted(_)) if !cone.is_whole() => {}
                // If ABC fails in one stage, a later one may still answer.
                Err(Error::Yosys(_)) if stage.share < 1.0 => {}
                answer => return answer,
            }
        }
        Ok(Answer::Unknown)
    }
}
