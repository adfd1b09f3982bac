//! The few kinds of logic that an adapter is made of.

use std::ops::{BitAnd, BitOr, Not};

/// One bit.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Logic {
    Level(bool),
    /// A scalar signal, or one bit of a vector.
    Net(String, Option<usize>),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
}

/// Bits, the lowest first.
pub(super) type Word = Vec<Logic>;

pub(super) const LOW: Logic = Logic::Level(false);
pub(super) const HIGH: Logic = Logic::Level(true);

pub(super) fn bit(name: &str, place: usize) -> Logic {
    Logic::Net(name.into(), Some(place))
}

pub(super) fn word(name: &str, lowest: usize, width: usize) -> Word {
    (lowest..lowest + width).map(|place| bit(name, place)).collect()
}

/// High outside reset.
pub(super) fn running() -> Logic {
    Logic::Net("rst_n".into(), None)
}

impl Not for Logic {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Level(level) => Self::Level(!level),
            Self::Not(inner) => *inner,
            other => Self::Not(other.into()),
        }
    }
}

impl BitAnd for Logic {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        match (self, other) {
            (Self::Level(level), other) | (other, Self::Level(level)) => {
                if level {
                    other
                } else {
                    LOW
                }
            }
            (Self::And(all), other) => Self::And([all, vec![other]].concat()),
            (one, other) => Self::And(vec![one, other]),
        }
    }
}

impl BitOr for Logic {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        match (self, other) {
            (Self::Level(level), other) | (other, Self::Level(level)) => {
                if level {
                    HIGH
                } else {
                    other
                }
            }
            (Self::Or(all), other) => Self::Or([all, vec![other]].concat()),
            (one, other) => Self::Or(vec![one, other]),
        }
    }
}

/// A language's words for 0 and 1, its brackets around an index, and its `not`, `and` and `or`.
pub(super) struct Syntax {
    pub(super) levels: [&'static str; 2],
    pub(super) brackets: [char; 2],
    pub(super) operators: [&'static str; 3],
}

impl Logic {
    /// `high` if this is high, and otherwise `low`.
    pub(super) fn select(&self, high: Self, low: Self) -> Self {
        if high == low { high } else { self.clone() & high | !self.clone() & low }
    }

    pub(super) fn text(&self, syntax: &Syntax) -> String {
        let ([open, close], [not, and, or]) = (syntax.brackets, syntax.operators);
        let joined = |all: &[Self], operator| {
            format!("({})", Vec::from_iter(all.iter().map(|it| it.text(syntax))).join(operator))
        };
        match self {
            Self::Level(level) => syntax.levels[usize::from(*level)].into(),
            Self::Net(name, None) => name.clone(),
            Self::Net(name, Some(place)) => format!("{name}{open}{place}{close}"),
            Self::Not(inner) => format!("({not}{})", inner.text(syntax)),
            Self::And(all) => joined(all, and),
            Self::Or(all) => joined(all, or),
        }
    }
}

pub(super) fn equal(one: &[Logic], other: &[Logic]) -> Logic {
    one.iter().zip(other).fold(HIGH, |all, (a, b)| all & a.select(b.clone(), !b.clone()))
}

/// What drives a vector of the adapter.
pub(super) enum Cell {
    Wire(Word),
    /// Takes this at each rising edge.
    Register(Word),
    /// Goes to `first` if `clear` is high, and else up by one if `counts` is.
    Counter {
        first: u32,
        clear: Logic,
        counts: Logic,
        is_on_falling_edge: bool,
    },
    /// The word at `read_address`, without a delay.
    Memory {
        write: Logic,
        write_address: Word,
        write_data: Word,
        read_address: Word,
    },
}

#[derive(Default)]
pub(super) struct Netlist {
    /// Each with its name and its width.
    pub(super) cells: Vec<(String, usize, Cell)>,
    /// What drives each port of the module; nothing for an output, which drives `port<number>`.
    pub(super) inputs: Vec<Word>,
    /// `in_ready`, `out_valid` and `out_data`.
    pub(super) outputs: [Word; 3],
}

pub(super) const OUTPUT_NAMES: [&str; 3] = ["in_ready", "out_valid", "out_data"];

impl Netlist {
    pub(super) fn add(&mut self, name: &str, width: usize, cell: Cell) -> Word {
        self.cells.push((name.into(), width, cell));
        word(name, 0, width)
    }

    /// Gives a bit a name, for the waveform and so that it is written once.
    pub(super) fn named(&mut self, name: &str, logic: Logic) -> Logic {
        match logic {
            Logic::Level(_) | Logic::Net(..) => logic,
            _ => self.add(name, 1, Cell::Wire(vec![logic])).remove(0),
        }
    }

    /// A register that takes `data` if `enable` is high.
    pub(super) fn register(&mut self, name: &str, enable: &Logic, data: Word) -> Word {
        let next =
            data.into_iter().enumerate().map(|(place, it)| enable.select(it, bit(name, place)));
        let next = Vec::from_iter(next);
        self.add(name, next.len(), Cell::Register(next))
    }
}
