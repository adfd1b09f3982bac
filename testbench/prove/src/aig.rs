//! A sequential and-inverter graph with structural hashing.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Not;

/// A node or its complement, numbered as in AIGER.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lit(pub(crate) u32);

impl Lit {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub(crate) fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(crate) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    /// This literal in a copy of the graph, given the copy of each node.
    pub(crate) fn mapped(self, copies: &[Self]) -> Self {
        Self(copies[self.node()].0 ^ (self.0 & 1))
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    False,
    /// An index into `Aig::inputs`.
    Input(u32),
    /// Its next state. It starts at 0.
    Latch(Lit),
    And(Lit, Lit),
}

/// SipHash would take most of the time that building a graph takes.
#[derive(Default)]
struct PairHasher(u64);

impl Hasher for PairHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, value: u64) {
        self.0 = (self.0 ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// The nodes are in topological order. Each input has a `Label` that says what it stands for.
pub(crate) struct Aig<Label> {
    pub(crate) nodes: Vec<Node>,
    pub(crate) inputs: Vec<Label>,
    gates: HashMap<u64, Lit, BuildHasherDefault<PairHasher>>,
}

impl<Label> Aig<Label> {
    pub(crate) fn new() -> Self {
        Self { nodes: vec![Node::False], inputs: Vec::new(), gates: HashMap::default() }
    }

    fn push(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        Lit(2 * (self.nodes.len() as u32 - 1))
    }

    pub(crate) fn input(&mut self, label: Label) -> Lit {
        self.inputs.push(label);
        self.push(Node::Input(self.inputs.len() as u32 - 1))
    }

    /// A latch whose next state `drive` gives later.
    pub(crate) fn latch(&mut self) -> Lit {
        self.push(Node::Latch(Lit::FALSE))
    }

    pub(crate) fn drive(&mut self, latch: Lit, next: Lit) {
        assert!(matches!(self.nodes[latch.node()], Node::Latch(_)) && !latch.is_inverted());
        self.nodes[latch.node()] = Node::Latch(next);
    }

    pub(crate) fn delayed(&mut self, next: Lit) -> Lit {
        self.push(Node::Latch(next))
    }

    pub(crate) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = (a.min(b), a.max(b));
        if a == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if a == Lit::TRUE || a == b {
            return b;
        }
        let fresh = Lit(2 * self.nodes.len() as u32);
        let gate = *self.gates.entry(u64::from(a.0) << 32 | u64::from(b.0)).or_insert(fresh);
        if gate == fresh {
            self.nodes.push(Node::And(a, b));
        }
        gate
    }

    pub(crate) fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub(crate) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (both, neither) = (self.and(a, b), self.and(!a, !b));
        self.and(!both, !neither)
    }

    pub(crate) fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.and(select, then), self.and(!select, otherwise));
        self.or(then, otherwise)
    }

    pub(crate) fn any(&mut self, bits: &[Lit]) -> Lit {
        bits.iter().fold(Lit::FALSE, |any, &bit| self.or(any, bit))
    }

    pub(crate) fn has_gate_on(&self, lit: Lit) -> bool {
        let node = lit.node();
        self.nodes
            .iter()
            .any(|it| matches!(it, Node::And(a, b) if a.node() == node || b.node() == node))
    }

    /// For each node in the cone of influence of `root`, the fewest latches that lie between them.
    pub(crate) fn distances(&self, root: Lit) -> Vec<Option<u32>> {
        let mut distances = vec![None; self.nodes.len()];
        let (mut pending, mut distance) = (vec![root], 0);
        while !pending.is_empty() {
            let mut earlier = Vec::new();
            while let Some(lit) = pending.pop() {
                if distances[lit.node()].is_some() {
                    continue;
                }
                distances[lit.node()] = Some(distance);
                match self.nodes[lit.node()] {
                    Node::And(a, b) => pending.extend([a, b]),
                    Node::Latch(next) => earlier.push(next),
                    Node::False | Node::Input(_) => {}
                }
            }
            (pending, distance) = (earlier, distance + 1);
        }
        distances
    }
}
