//! Tests of all that needs no Yosys, on netlists that are written here.

use serde_json::{Value, json};

use crate::aig::{Aig, Lit};
use crate::aiger::{Cone, is_constant_false};
use crate::blast::blast;
use crate::circuit::Circuit;
use crate::miter::Pair;
use crate::simulate::simulate;
use crate::{Interface, Result, Sink};

// The nets of the harness. The data is 4 bits of `A` and 4 of `B`, and the output is `Y`.
const CLOCK: [usize; 1] = [2];
const RESET_N: [usize; 1] = [3];
const VALID: [usize; 1] = [4];
const A: [usize; 4] = [10, 11, 12, 13];
const B: [usize; 4] = [14, 15, 16, 17];
const Y: [usize; 4] = [20, 21, 22, 23];
const INNER: [usize; 4] = [30, 31, 32, 33];

fn interface(reset_cycles: usize) -> Interface {
    let sinks = vec![Sink { bits: 4, stalls: false, is_probe: false }];
    Interface { source_bits: vec![8], sinks, reset_cycles }
}

fn cell(kind: &str, parameters: Value, connections: Value) -> Value {
    let is_output = |port| matches!(port, "Y" | "Q") || (port, kind) == ("DATA", "$memrd_v2");
    let direction = |port| if is_output(port) { "output" } else { "input" };
    let ports = connections.as_object().unwrap().keys();
    let directions: Value = ports.map(|port| (port, direction(port.as_str()))).collect();
    json!({"type": kind, "parameters": parameters, "port_directions": directions, "connections": connections})
}

/// A harness that is always ready and always valid, with a memory `m` of 4-bit words.
fn circuit(cells: &[Value], words: usize) -> Result<Circuit> {
    let port = |bits: Value| json!({"bits": bits});
    let output: Vec<_> = (0..32).map(|n| Y.get(n).map_or(json!("0"), |net| json!(net))).collect();
    let module = json!({
        "ports": {
            "clk": port(json!(CLOCK)), "rst_n": port(json!(RESET_N)), "in_valid": port(json!(VALID)),
            "variant": port(json!([5])), "out_ready": port(json!([6])), "settings": port(json!([7])),
            "in_data": port(json!([A, B].concat())), "in_ready": port(json!(["1"])),
            "out_valid": port(json!(["1"])), "out_data": port(json!(output)),
        },
        "cells": cells.iter().zip(0..).map(|(cell, n)| (format!("${n}"), cell.clone())).collect::<Value>(),
        "memories": {"m": {"width": 4, "start_offset": 0, "size": words}},
        "netnames": {"y": port(json!(Y)), "inner": port(json!(INNER))},
    });
    blast(&serde_json::from_value(module).unwrap(), &interface(1))
}

/// The cycle in which random simulation first tells the two apart.
fn differ(
    original: &[Value],
    mutant: &[Value],
    words: usize,
    reset_cycles: usize,
) -> Option<usize> {
    let [original, mutant] = [original, mutant].map(|cells| circuit(cells, words).unwrap());
    let interface = interface(reset_cycles);
    let pair = Pair::new(&original, &mutant, &interface);
    let miter = |merged| pair.miter(&vec![merged; pair.variables.len()]);
    let (full, mut reduced) = (miter(false), miter(true));
    assert_eq!(full.aig.inputs, reduced.aig.inputs);
    let cycle = simulate(&full, &Vec::new(), 100).err();
    // The reduced miter must fail no later than the full one.
    reduced.mismatch = reduced.bad;
    let reduced_cycle = simulate(&reduced, &Vec::new(), 100).err();
    assert!(reduced_cycle.unwrap_or(usize::MAX) <= cycle.unwrap_or(usize::MAX));
    cycle
}

fn register(data: Value, state: [usize; 4]) -> Value {
    cell("$dff", json!({"CLK_POLARITY": "1"}), json!({"CLK": CLOCK, "D": data, "Q": state}))
}

fn constant(value: i64, width: usize) -> Vec<&'static str> {
    (0..width).map(|n| if value >> n & 1 == 1 { "1" } else { "0" }).collect()
}

#[test]
fn operators_agree_with_integers() {
    type Model = fn(i64, i64) -> Option<i64>;
    let models: [(&str, Model); 13] = [
        ("$add", |a, b| Some(a + b)),
        ("$sub", |a, b| Some(a - b)),
        ("$mul", |a, b| Some(a * b)),
        ("$div", i64::checked_div),
        ("$mod", i64::checked_rem),
        ("$xnor", |a, b| Some(!(a ^ b))),
        ("$lt", |a, b| Some((a < b).into())),
        ("$le", |a, b| Some((a <= b).into())),
        ("$eq", |a, b| Some((a == b).into())),
        ("$shl", |a, b| Some(a << (b & 7))),
        ("$sshr", |a, b| Some(a >> (b & 7))),
        ("$shr", |a, b| Some((a & 15) >> (b & 7))),
        ("$shift", |a, b| Some(if b < 0 { a << -b } else { (a & 15) >> b })),
    ];
    for (kind, model) in models {
        for (sign, values) in [("0", 0..8), ("1", -4..4)] {
            for (a, b) in values.clone().flat_map(|a| values.clone().map(move |b| (a, b))) {
                let ports = json!({"A": constant(a, 3), "B": constant(b, 3), "Y": Y});
                let cells = [cell(kind, json!({"A_SIGNED": sign, "B_SIGNED": sign}), ports)];
                let bits = circuit(&cells, 1).unwrap().outputs.out_data;
                let bit = |sum, lit: &Lit| (lit.node() == 0).then(|| 2 * sum + i64::from(lit.0));
                let value = bits[..4].iter().rev().try_fold(0, bit);
                assert_eq!(value, model(a, b).map(|it| it & 15), "{a} {kind} {b}");
            }
        }
    }
}

#[test]
fn registers_of_one_name_start_alike() {
    let holds = |state| {
        [register(json!(state), state), cell("$buf", json!({}), json!({"A": state, "Y": Y}))]
    };
    assert_eq!(differ(&holds(INNER), &holds(INNER), 1, 1), None);
    assert_eq!(differ(&holds(INNER), &holds(Y)[..1], 1, 1), Some(2));
}

#[test]
fn a_fault_shows_after_the_reset() {
    let pipeline = |data| [register(json!(data), INNER), register(json!(INNER), Y)];
    assert_eq!(differ(&pipeline(A), &pipeline(B), 1, 1), Some(3));
    assert_eq!(differ(&pipeline(A), &pipeline(B), 1, 5), Some(6));
}

#[test]
fn valid_is_low_in_reset() {
    let gate = cell("$and", json!({}), json!({"A": VALID, "B": RESET_N, "Y": [40]}));
    let design = |net: usize| [gate.clone(), register(json!([net, "0", "0", "0"]), Y)];
    assert_eq!(differ(&design(40), &design(VALID[0]), 1, 1), None);
    assert!(differ(&design(40), &design(RESET_N[0]), 1, 1).is_some());
}

#[test]
fn x_is_no_dont_care() {
    let design =
        |rest| [cell("$mux", json!({}), json!({"A": vec![rest; 4], "B": A, "S": VALID, "Y": Y}))];
    assert_eq!(differ(&design("x"), &design("x"), 1, 1), None);
    assert!(differ(&design("0"), &design("x"), 1, 1).is_some());
    let beyond =
        |index| [cell("$shiftx", json!({}), json!({"A": A, "B": constant(index, 4), "Y": Y}))];
    assert!(differ(&beyond(8), &beyond(9), 1, 1).is_some());
}

#[test]
fn memories_differ_by_any_port() {
    let design = |[address, data, enables, read]: [[usize; 4]; 4]| {
        let parameters = json!({"MEMID": "\\m", "CLK_ENABLE": "1", "CLK_POLARITY": "1"});
        [
            cell(
                "$memwr_v2",
                parameters,
                json!({"CLK": CLOCK, "ADDR": address, "DATA": data, "EN": enables}),
            ),
            cell("$memrd_v2", json!({"MEMID": "\\m"}), json!({"ADDR": read, "DATA": Y})),
        ]
    };
    let ports = [A, B, [VALID[0]; 4], B];
    for words in [12, 16, 1000] {
        assert_eq!(differ(&design(ports), &design(ports), words, 1), None);
        for port in 0..4 {
            let mut faulty = ports;
            faulty[port][3] = A[0];
            assert!(differ(&design(ports), &design(faulty), words, 1).is_some(), "{words} {port}");
        }
    }
}

#[test]
fn refuses_what_it_cannot_model() {
    let reason = |cell| circuit(&[cell], 1).err().unwrap().to_string();
    let flip_flop = |clock, edge| {
        cell("$dff", json!({"CLK_POLARITY": edge}), json!({"CLK": clock, "D": A, "Q": Y}))
    };
    assert!(reason(flip_flop(VALID, "1")).contains("gated"));
    assert!(reason(flip_flop(CLOCK, "0")).contains("falling-edge"));
    assert!(reason(register(json!(vec![CLOCK[0]; 4]), Y)).contains("used as data"));
    assert!(reason(cell("$not", json!({}), json!({"A": Y, "Y": Y}))).contains("loop"));
    assert!(
        reason(cell("$dlatch", json!({}), json!({"EN": VALID, "D": A, "Q": Y}))).contains("latch")
    );
    let ports = json!({"CLK": CLOCK, "ALOAD": VALID, "AD": constant(0, 4), "D": A, "Q": Y});
    assert!(reason(cell("$aldff", json!({"CLK_POLARITY": "1"}), ports)).contains("asynchronous"));
}

#[test]
fn a_cone_leaves_out_what_is_far() {
    let mut aig = Aig::new();
    let [_, a, b] = [(); 3].map(|()| aig.input(()));
    let late = aig.delayed(!a);
    let bad = aig.and(late, b);
    let whole = Cone::new(&aig, bad, u32::MAX);
    assert_eq!(whole.aiger, b"aig 4 2 1 1 1\n3\n8\n\x02\x02");
    assert_eq!(whole.inputs, [Some(1), Some(2)]);
    assert_eq!(Cone::new(&aig, bad, 0).inputs, [Some(2), None]);
}

#[test]
fn only_a_false_output_is_a_proof() {
    assert!(is_constant_false(b"aig 2 2 0 1 0\n0\nc"));
    for aiger in ["", "aig 2 2 0 1 0\n1\n", "aig 2 2 0 1 0\n2\n", "aig 2 1 1 1 0\n0\n4\n"] {
        assert!(!is_constant_false(aiger.as_bytes()), "{aiger}");
    }
}
