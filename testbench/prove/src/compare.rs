//! What counts as a difference between the two copies.

use crate::aig::{Aig, Lit};
use crate::circuit::{Memory, Outputs};
use crate::environment::{Choice, Environment};
use crate::interface::Interface;
use crate::words::mapped;

/// Whether the outputs differ in this cycle. `old` and `new` are the copies of the circuits' nodes.
pub(crate) fn outputs_differ(
    aig: &mut Aig<Choice>,
    (interface, environment): (&Interface, &Environment),
    [a, b]: [&Outputs; 2],
    [old, new]: [&[Lit]; 2],
) -> Lit {
    let mut faults = Vec::new();
    for (n, &valid) in environment.in_valid.iter().enumerate() {
        let differs = aig.xor(a.in_ready[n].mapped(old), b.in_ready[n].mapped(new));
        faults.push(aig.and(valid, differs));
    }
    for (n, bits) in interface.sink_ranges().enumerate() {
        let valid = a.out_valid[n].mapped(old);
        let differs =
            aig.differ(&mapped(&a.out_data[bits.clone()], old), &mapped(&b.out_data[bits], new));
        faults.extend([aig.xor(valid, b.out_valid[n].mapped(new)), aig.and(valid, differs)]);
    }
    let any = aig.any(&faults);
    aig.and(environment.reset_n, any)
}

/// For each column, whether the two memories are written differently in this cycle.
pub(crate) fn writes_differ(
    aig: &mut Aig<Choice>,
    [a, b]: [&Memory; 2],
    [old, new]: [&[Lit]; 2],
) -> Vec<Lit> {
    let mut columns = vec![Lit::FALSE; a.width];
    for (a, b) in a.writes.iter().zip(&b.writes) {
        let elsewhere = aig.differ(&mapped(&a.address, old), &mapped(&b.address, new));
        for (n, column) in columns.iter_mut().enumerate() {
            let enable = a.enables[n].mapped(old);
            let other_enable = aig.xor(enable, b.enables[n].mapped(new));
            let other_data = aig.xor(a.data[n].mapped(old), b.data[n].mapped(new));
            let other_write = aig.or(elsewhere, other_data);
            let other_write = aig.and(enable, other_write);
            *column = aig.any(&[*column, other_enable, other_write]);
        }
    }
    columns
}
