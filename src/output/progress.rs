//! Progress: a bar on a terminal, and a line now and then in a log.

use std::io::{IsTerminal, stderr};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::note;

const STEPS: u64 = 1000;
const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub enum Progress {
    Bar(ProgressBar),
    /// When the last line was written.
    Log(Mutex<Option<Instant>>),
}

impl Progress {
    pub fn new() -> Self {
        if !stderr().is_terminal() {
            return Self::Log(Mutex::new(None));
        }
        let style =
            ProgressStyle::with_template("{elapsed:>4} {bar:30} {percent:>3} %  {wide_msg}");
        let bar = ProgressBar::new(STEPS).with_style(style.expect("the template is valid"));
        bar.enable_steady_tick(Duration::from_millis(200));
        Self::Bar(bar.with_finish(ProgressFinish::AndClear))
    }

    /// `activity` begins, and nothing is known of its length.
    pub fn step(&self, activity: &str) {
        match self {
            Self::Bar(bar) => {
                let style = ProgressStyle::with_template("{elapsed:>4} {spinner}  {wide_msg}");
                bar.set_style(style.expect("the template is valid"));
                bar.set_message(activity.to_string());
            }
            Self::Log(_) => note(activity),
        }
    }

    /// The share `done` of the work is done, and `activity` is under way.
    pub fn show(&self, done: f64, activity: &str) {
        match self {
            Self::Bar(bar) => {
                bar.set_position((done * STEPS as f64) as u64);
                bar.set_message(activity.to_string());
            }
            Self::Log(last) => {
                if let Ok(mut last) = last.lock()
                    && last.is_none_or(|last| last.elapsed() >= LOG_INTERVAL)
                {
                    *last = Some(Instant::now());
                    note(format_args!("{:3.0} %  {activity}", 100.0 * done));
                }
            }
        }
    }
}
