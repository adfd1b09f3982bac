//! The cone of influence of a property, as a binary AIGER file.

use crate::aig::{Aig, Lit, Node};

pub(crate) struct Cone {
    pub(crate) aiger: Vec<u8>,
    /// For each of its inputs, the number of the graph's input, or nothing for a latch that was cut.
    pub(crate) inputs: Vec<Option<usize>>,
    pub(crate) gates: usize,
}

impl Cone {
    /// Latches more than `radius` latches away from `bad` become free inputs. That adds behaviour,
    /// so a proof still holds, but a counterexample may not.
    pub(crate) fn new<Label>(aig: &Aig<Label>, bad: Lit, radius: u32) -> Self {
        let (mut inputs, mut latches, mut gates) = (Vec::new(), Vec::new(), Vec::new());
        for (n, distance) in aig.distances(bad).into_iter().enumerate() {
            let Some(distance) = distance.filter(|&it| it <= radius) else { continue };
            match aig.nodes[n] {
                Node::False => {}
                Node::Input(input) => inputs.push((n, Some(input as usize))),
                Node::Latch(next) if distance < radius => latches.push((n, next)),
                Node::Latch(_) => inputs.push((n, None)),
                Node::And(a, b) => gates.push((n, a, b)),
            }
        }
        let order = inputs.iter().map(|it| it.0).chain(latches.iter().map(|it| it.0));
        let mut copies = vec![Lit::FALSE; aig.nodes.len()];
        for (n, number) in order.chain(gates.iter().map(|it| it.0)).zip(1..) {
            copies[n] = Lit(2 * number);
        }
        let [i, l, a] = [inputs.len(), latches.len(), gates.len()];
        let mut text = format!("aig {} {i} {l} 1 {a}\n", i + l + a);
        for lit in latches.iter().map(|it| it.1).chain([bad]) {
            text += &format!("{}\n", lit.mapped(&copies).0);
        }
        let mut aiger = text.into_bytes();
        for &(n, a, b) in &gates {
            let (a, b) = (a.mapped(&copies).0, b.mapped(&copies).0);
            for mut delta in [copies[n].0 - a.max(b), a.abs_diff(b)] {
                while delta >= 0x80 {
                    aiger.push(delta as u8 | 0x80);
                    delta >>= 7;
                }
                aiger.push(delta as u8);
            }
        }
        Self { aiger, inputs: inputs.into_iter().map(|it| it.1).collect(), gates: a }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.inputs.iter().all(Option::is_some)
    }
}

/// Whether a binary AIGER file has no latch, and one output that is the constant 0.
pub(crate) fn is_constant_false(aiger: &[u8]) -> bool {
    let text = String::from_utf8_lossy(aiger);
    let mut lines = text.lines();
    let header: Vec<_> = lines.next().unwrap_or("").split(' ').collect();
    matches!(header[..], ["aig", _, _, "0", "1", _]) && lines.next() == Some("0")
}
