//! Diagnosis of common mistakes. A cause is named only if it explains every value of the fields
//! that differ, and those are too many and too varied for it to fit by chance.

use std::collections::BTreeSet;

use bittrue_rtlgen::ANY;

use crate::channel::Channel;
use crate::slot::{Encoding, Slot, UNKNOWN};
use crate::verdict::Cause;

/// Errors up to this many LSBs may be accumulated rounding.
const MAX_ROUNDING_LSBS: u64 = 8;
/// The bits of wrong values that a rule must explain.
const MIN_EVIDENCE_BITS: u32 = 16;
/// The values that must show a mistake which changes only some.
const MIN_EVIDENCE_VALUES: usize = 8;

/// An actual value, with the whole expected beat.
#[derive(Clone, Copy)]
struct ValuePair<'a> {
    slots: &'a [Slot],
    slot: usize,
    expected_row: &'a [i64],
    actual: i64,
}

impl ValuePair<'_> {
    fn slot(&self) -> &Slot {
        &self.slots[self.slot]
    }

    fn expected(&self) -> i64 {
        self.expected_row[self.slot]
    }

    fn error(&self) -> i64 {
        self.actual.saturating_sub(self.expected())
    }

    fn is_signed(&self) -> bool {
        self.slot().encoding.is_some()
    }

    fn is_at_limit(&self) -> bool {
        self.slot().is_at_limit(self.expected())
    }

    /// Whether the actual bits equal `change` applied to the expected ones.
    fn has_bits(&self, change: impl Fn(u64, u32) -> u64) -> bool {
        let slot = self.slot();
        self.actual == slot.value(change(slot.code(self.expected()), slot.width()) & slot.mask())
    }

    /// Whether the actual value is the one expected in element `number` of `field`.
    fn is_from(&self, field: &str, number: usize) -> bool {
        let other =
            self.slots.iter().position(|other| other.field == field && other.number == number);
        other.is_some_and(|other| [ANY, self.actual].contains(&self.expected_row[other]))
    }
}

/// A mistake that maps each expected value to one wrong value.
pub(crate) struct Rule {
    name: &'static str,
    /// `{}` stands for the fields.
    text: String,
    holds: Box<dyn Fn(ValuePair) -> bool>,
}

impl Rule {
    fn new(
        name: &'static str,
        text: impl Into<String>,
        holds: impl Fn(ValuePair) -> bool + 'static,
    ) -> Self {
        Self { name, text: text.into(), holds: Box::new(holds) }
    }

    /// Rounding and overflow, which leave a stream easy to find.
    pub(crate) fn near(tolerance: u32) -> Self {
        Self::new("", "", move |it| {
            it.is_signed()
                && (it.error().unsigned_abs() <= u64::from(tolerance) + 1 || it.is_at_limit())
        })
    }

    pub(crate) fn explains_beat(
        &self,
        channel: &Channel,
        expected_row: &[i64],
        actual: &[i64],
    ) -> bool {
        actual.iter().enumerate().all(|(slot, &actual)| {
            let pair = ValuePair { slots: &channel.slots, slot, expected_row, actual };
            let is_plain = !pair.is_signed() && pair.slot().width() == 1;
            // A single bit is always either right or inverted.
            expected_row[slot] == ANY
                || actual == expected_row[slot] && !(is_plain && self.name == "inverted")
                || actual != UNKNOWN && (self.holds)(pair)
        })
    }
}

/// All rules, the most likely first.
pub(crate) fn rules(channel: &Channel) -> Vec<Rule> {
    let mut rules = vec![
        Rule::new(
            "flipped_sign",
            "the sign of {} is flipped. In the model a positive LLR means 0; if the other sign is meant, put \"-\" before the port",
            |it| it.is_signed() && it.actual == -it.expected(),
        ),
        Rule::new(
            "inverted",
            "every bit of {} is inverted: a flipped sign, if it is a decision, or a negation without its + 1",
            |it| it.has_bits(|code, _| !code),
        ),
        Rule::new("bit_order", "the bit order of {} is reversed", |it| {
            it.has_bits(|code, width| code.reverse_bits() >> (64 - width))
        }),
        // A decimal dump, or a padded port, has more bits than were reversed.
        Rule::new("bit_order", "the bit order of {} is reversed", |it| {
            it.is_signed()
                && it.actual == it.expected().reverse_bits() >> (64 - it.slot().model_bits)
        }),
        Rule::new("byte_order", "the byte order of {} is reversed", |it| {
            it.has_bits(|code, width| code.swap_bytes() >> (64 - width))
        }),
        Rule::new(
            "bit_order",
            "the values of {} are in reverse order within a beat; if that is meant, change `order`",
            |it| it.is_from(&it.slot().field, it.slot().siblings - 1 - it.slot().number),
        ),
        Rule::new(
            "sign_not_extended",
            "the sign of {} is not extended to the whole port; map only its low bits",
            |it| it.actual == it.expected() & (i64::MAX >> (63 - it.slot().model_bits)),
        ),
    ];
    let fields: Vec<_> =
        channel.slots.iter().filter(|slot| slot.number == 0 && !slot.is_control).take(6).collect();
    for (place, first) in fields.iter().enumerate() {
        for second in &fields[place + 1..] {
            let pair = [first.field.clone(), second.field.clone()];
            let (name, text) = match pair == ["re", "im"] {
                true => ("swapped_iq", "I and Q are swapped"),
                false => ("swapped_fields", "{} are swapped"),
            };
            rules.push(Rule::new(name, text, move |it| {
                let own = pair.iter().position(|field| *field == it.slot().field);
                own.is_some_and(|own| it.is_from(&pair[1 - own], it.slot().number))
            }));
        }
    }
    for (step, side) in [(1, "high"), (-1, "low")] {
        rules.push(Rule::new(
            "offset_of_one",
            format!("an offset of one: {{}} is always one too {side}"),
            move |it| {
                it.slot().width() > 1
                    && (it.has_bits(|code, _| code.wrapping_add_signed(step))
                        || it.error() == 0 && it.is_at_limit())
            },
        ));
    }
    for encoding in Encoding::ALL {
        let text = format!(
            "{{}} is in another encoding; if that is meant, set encoding = \"{}\"",
            encoding.name()
        );
        rules.push(Rule::new("encoding", text, move |it| {
            it.is_signed() && it.has_bits(|_, _| it.slot().code_in(Some(encoding), it.expected()))
        }));
    }
    for shift in 1..=8 {
        let is_scaled = move |fine: i64, coarse: i64| (fine >> shift).abs_diff(coarse) <= 1;
        let text = |side| {
            format!("the binary point of {{}} is elsewhere: it is {} times too {side}", 1 << shift)
        };
        rules.push(Rule::new("binary_point", text("large"), move |it| {
            it.is_signed()
                && (is_scaled(it.actual, it.expected()) || it.slot().is_at_limit(it.actual))
        }));
        rules.push(Rule::new("binary_point", text("small"), move |it| {
            it.is_signed() && (is_scaled(it.expected(), it.actual) || it.is_at_limit())
        }));
    }
    rules
}

/// What explains the differences between `rows` and the expected beats.
pub(crate) fn explain(channel: &Channel, rows: &[&[i64]], tolerance: u32) -> Vec<Cause> {
    let slots = &channel.slots[..];
    let all = || {
        let beats = channel.rows().zip(rows);
        let pairs = beats.flat_map(|(expected_row, row)| {
            row.iter().enumerate().map(move |(slot, &actual)| ValuePair {
                slots,
                slot,
                expected_row,
                actual,
            })
        });
        pairs.filter(|it| it.expected() != ANY && it.actual != UNKNOWN)
    };
    let is_wrong = |it: &ValuePair| !channel.accepts(it.slot, it.expected(), it.actual, tolerance);
    let mut differs = vec![false; slots.len()];
    all().filter(is_wrong).for_each(|it| differs[it.slot] = true);
    let mut fields: Vec<_> = slots
        .iter()
        .zip(&differs)
        .filter(|(_, differs)| **differs)
        .map(|(slot, _)| slot.field.as_str())
        .collect();
    fields.dedup();
    let in_fields: Vec<_> =
        slots.iter().map(|slot| fields.contains(&slot.field.as_str())).collect();
    let pairs = || all().filter(|it| in_fields[it.slot]);
    let cause = |name, text: &str| Cause { name, text: text.replace("{}", &fields.join(" and ")) };

    // A constant, such as a stuck output, would fit a scale that leaves nothing.
    let first = pairs().next().map(|it| it.actual);
    if pairs().all(|it| Some(it.actual) == first) {
        let is_conclusive =
            pairs().filter(is_wrong).count() >= MIN_EVIDENCE_VALUES && rows.len() > 1;
        return first
            .filter(|_| is_conclusive)
            .map(|value| cause("stuck", &format!("{{}} is stuck at {value}")))
            .into_iter()
            .collect();
    }
    let is_small = |it: ValuePair| it.error().unsigned_abs() <= 1;
    let fits = |rule: &Rule| {
        // Where either side is at full scale, any gain would fit.
        let is_gain = rule.name == "binary_point";
        let shows =
            |it: &ValuePair| !is_gain || !it.is_at_limit() && !it.slot().is_at_limit(it.actual);
        pairs().all(&rule.holds)
            && !(is_gain && pairs().all(is_small))
            && is_conclusive(pairs().filter(is_wrong).filter(shows))
    };
    if let Some(rule) = rules(channel).into_iter().find(fits) {
        return vec![cause(rule.name, &rule.text)];
    }

    let wrong = Vec::from_iter(pairs().filter(is_wrong));
    let is_flipped = |it: &ValuePair| it.is_signed() && it.actual == -it.expected();
    if wrong.iter().all(is_flipped)
        && wrong.iter().filter(|it| !it.is_at_limit()).count() >= MIN_EVIDENCE_VALUES
    {
        let text = format!(
            "the sign of {{}} is flipped in {} values, whose magnitudes are right",
            wrong.len()
        );
        return vec![cause("flipped_sign", &text)];
    }

    // Where the model saturates, its value says nothing of how the RTL rounds.
    let (overflowed, rest): (Vec<_>, Vec<_>) = wrong.into_iter().partition(|it| {
        it.is_at_limit()
            && (it.error().unsigned_abs() > 1 || it.error().signum() == it.expected().signum())
    });
    let rest: Vec<_> = rest.into_iter().filter(|it| !it.is_at_limit()).collect();
    let at_limit = pairs().filter(ValuePair::is_at_limit).count();
    let overflow = Some(&overflowed[..])
        .filter(|wrong| wrong.len() > 1 && 4 * wrong.len() >= at_limit)
        .and_then(|wrong| overflow(wrong, pairs().count() - at_limit));
    let largest = pairs().map(|it| it.expected().unsigned_abs()).max().unwrap_or(0);
    // All that is wrong must be explained, and values at full scale alone show no such cause.
    let is_conclusive = rest.len() >= MIN_EVIDENCE_VALUES;
    let unexplained = if overflow.is_some() { rest } else { [rest, overflowed].concat() };
    let others = rounding(&unexplained, largest).filter(|_| is_conclusive);
    if others.is_none() && !unexplained.is_empty() {
        return Vec::new();
    }
    overflow.into_iter().chain(others).map(|(name, text)| cause(name, &text)).collect()
}

/// Whether `wrong` values hold so much information that a rule would hardly fit them by chance.
fn is_conclusive<'a>(wrong: impl Iterator<Item = ValuePair<'a>>) -> bool {
    let (mut seen, mut bits) = (BTreeSet::new(), 0);
    wrong.into_iter().any(|it| {
        let size = u64::BITS - it.expected().unsigned_abs().leading_zeros();
        bits += match it.slot().model_bits {
            1 => 1,
            _ if seen.insert(it.expected()) => size + 1,
            _ => 0,
        };
        bits >= MIN_EVIDENCE_BITS
    })
}

/// Explains the values that are `wrong` where the model saturates. `within_range` counts all
/// values, right or wrong, that it does not saturate.
fn overflow(wrong: &[ValuePair], within_range: usize) -> Option<(&'static str, String)> {
    let all = |holds: &dyn Fn(&ValuePair) -> bool| wrong.iter().all(holds);
    let is_beyond = |it: &ValuePair| it.error().signum() == it.expected().signum();
    let level = wrong[0].actual.unsigned_abs();
    let saturation = |text: String| Some(("saturation", text));
    if all(&|it| it.error() == -1 && is_beyond(it)) {
        saturation("{} saturates at the most negative code; the model stops one above it, so that its range is symmetric".into())
    } else if all(&is_beyond) {
        saturation("{} goes beyond the model's range, where the model saturates".into())
    } else if within_range < MIN_EVIDENCE_VALUES {
        // With nothing to compare them to, these could be wrong in any way.
        None
    } else if all(&|it| {
        it.actual.unsigned_abs().abs_diff(level) <= 1
            && it.actual.signum() == it.expected().signum()
    }) {
        saturation(format!("{{}} has the magnitude {level} where the model saturates"))
    } else {
        let times = wrong.len();
        Some((
            "wrap",
            format!(
                "wrap instead of saturation: {{}} is wrong in {times} samples where the model saturates"
            ),
        ))
    }
}

/// A rounding that explains the values which are `wrong`. The model's go up to `largest`.
fn rounding(wrong: &[ValuePair], largest: u64) -> Option<(&'static str, String)> {
    let all = |holds: fn(&ValuePair) -> bool| wrong.iter().all(holds);
    let worst = wrong
        .iter()
        .map(|it| it.error().unsigned_abs())
        .max()
        .filter(|_| all(|it| it.is_signed()))?;
    let magnitude = wrong[0].expected().unsigned_abs();
    let how = match worst {
        1 if wrong.iter().all(|it| it.expected().unsigned_abs() == magnitude) => {
            "only one magnitude is off by one, as with a wrong entry in a table"
        }
        1 if all(|it| it.error() == -1) => "it rounds down, as dropping bits does",
        1 if all(|it| it.error() == 1 && it.expected() < 0) => "it rounds halves upwards",
        1 if all(|it| it.error() == 1) => "it rounds up",
        1 if all(|it| it.error() == -it.expected().signum() && it.actual % 2 == 0) => {
            "it rounds halves to even"
        }
        1 if all(|it| it.error() == -it.expected().signum()) => "it rounds towards zero",
        1 => "it is off by one either way, as a slightly wrong constant would make it too",
        ..=MAX_ROUNDING_LSBS if 16 * worst < largest => {
            "its errors are small, as those of a slightly wrong constant would be too"
        }
        _ => return None,
    };
    let text = format!(
        "another rounding of {{}}: {how}. The model rounds halves away from zero; tolerance = {worst} would allow it"
    );
    Some(("rounding", text))
}
