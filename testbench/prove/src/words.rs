//! Arithmetic on words of literals, least significant bit first.

use crate::aig::{Aig, Lit};

/// `word`, cut or extended to `width`.
pub(crate) fn resized(word: &[Lit], width: usize, signed: bool) -> Vec<Lit> {
    let fill = word.last().copied().filter(|_| signed).unwrap_or(Lit::FALSE);
    (0..width).map(|n| word.get(n).copied().unwrap_or(fill)).collect()
}

pub(crate) fn inverted(word: &[Lit]) -> Vec<Lit> {
    word.iter().map(|&bit| !bit).collect()
}

pub(crate) fn mapped(word: &[Lit], copies: &[Lit]) -> Vec<Lit> {
    word.iter().map(|lit| lit.mapped(copies)).collect()
}

impl<Label> Aig<Label> {
    pub(crate) fn choose(&mut self, select: Lit, then: &[Lit], otherwise: &[Lit]) -> Vec<Lit> {
        assert_eq!(then.len(), otherwise.len());
        then.iter().zip(otherwise).map(|(&a, &b)| self.mux(select, a, b)).collect()
    }

    /// Words of unequal widths always differ.
    pub(crate) fn differ(&mut self, a: &[Lit], b: &[Lit]) -> Lit {
        let bits: Vec<_> = a.iter().zip(b).map(|(&a, &b)| self.xor(a, b)).collect();
        if a.len() == b.len() { self.any(&bits) } else { Lit::TRUE }
    }

    /// Whether the unsigned `word` is `value`.
    pub(crate) fn is(&mut self, word: &[Lit], value: usize) -> Lit {
        let bits = usize::BITS as usize;
        let value: Vec<_> = (0..bits).map(|n| Lit::constant(value >> n & 1 == 1)).collect();
        let width = word.len().max(bits);
        !self.differ(&resized(word, width, false), &resized(&value, width, false))
    }

    /// The sum and the carry out.
    pub(crate) fn add(&mut self, a: &[Lit], b: &[Lit], mut carry: Lit) -> (Vec<Lit>, Lit) {
        let mut sum = Vec::new();
        for (&a, &b) in a.iter().zip(b) {
            let half = self.xor(a, b);
            sum.push(self.xor(half, carry));
            let (generated, propagated) = (self.and(a, b), self.and(half, carry));
            carry = self.or(generated, propagated);
        }
        (sum, carry)
    }

    /// The difference and the borrow.
    pub(crate) fn subtract(&mut self, a: &[Lit], b: &[Lit]) -> (Vec<Lit>, Lit) {
        let (difference, carry) = self.add(a, &inverted(b), Lit::TRUE);
        (difference, !carry)
    }

    pub(crate) fn negate_if(&mut self, condition: Lit, word: &[Lit]) -> Vec<Lit> {
        let negated = self.subtract(&vec![Lit::FALSE; word.len()], word).0;
        self.choose(condition, &negated, word)
    }

    pub(crate) fn less(&mut self, a: &[Lit], b: &[Lit], signed: bool) -> Lit {
        let width = a.len().max(b.len()) + 1;
        self.subtract(&resized(a, width, signed), &resized(b, width, signed)).0[width - 1]
    }

    pub(crate) fn multiply(&mut self, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let mut product = vec![Lit::FALSE; a.len()];
        for (n, &factor) in b.iter().enumerate() {
            let row: Vec<_> = a[..a.len() - n].iter().map(|&bit| self.and(bit, factor)).collect();
            let sum = self.add(&product[n..], &row, Lit::FALSE).0;
            product[n..].copy_from_slice(&sum);
        }
        product
    }

    /// The unsigned quotient and remainder.
    pub(crate) fn divide(&mut self, a: &[Lit], b: &[Lit]) -> (Vec<Lit>, Vec<Lit>) {
        let divisor = resized(b, a.len() + 1, false);
        let (mut quotient, mut rest) = (a.to_vec(), vec![Lit::FALSE; a.len()]);
        for n in (0..a.len()).rev() {
            rest.insert(0, a[n]);
            let (reduced, borrow) = self.subtract(&rest, &divisor);
            rest = self.choose(borrow, &rest[..a.len()], &reduced[..a.len()]);
            quotient[n] = !borrow;
        }
        (quotient, rest)
    }

    /// The `width` bits of `word` from bit `amount * stride` up, with `fill` above its top.
    pub(crate) fn shift_right(
        &mut self,
        word: &[Lit],
        (amount, stride): (&[Lit], usize),
        fill: Lit,
        width: usize,
    ) -> Vec<Lit> {
        let mut word = word.to_vec();
        for (n, &select) in amount.iter().enumerate().rev() {
            let step = stride.saturating_mul(1 << n.min(31));
            let bit = |n: usize| word.get(n).copied().unwrap_or(fill);
            // The smaller steps that follow reach no further than this.
            let reach = word.len().min(width.saturating_add(step - stride));
            word =
                (0..reach).map(|n| self.mux(select, bit(n.saturating_add(step)), bit(n))).collect();
        }
        word.resize(width, fill);
        word
    }

    pub(crate) fn shift_left(&mut self, word: &[Lit], amount: &[Lit]) -> Vec<Lit> {
        let reversed: Vec<_> = word.iter().rev().copied().collect();
        let mut shifted = self.shift_right(&reversed, (amount, 1), Lit::FALSE, word.len());
        shifted.reverse();
        shifted
    }

    /// A logical shift right, or left if `amount` is `signed` and negative.
    pub(crate) fn shift(
        &mut self,
        word: &[Lit],
        amount: &[Lit],
        signed: bool,
        width: usize,
    ) -> Vec<Lit> {
        let right = self.shift_right(word, (amount, 1), Lit::FALSE, width);
        let Some(&negative) = amount.last().filter(|&&sign| signed && sign != Lit::FALSE) else {
            return right;
        };
        let magnitude = self.negate_if(Lit::TRUE, amount);
        let left = self.shift_left(&resized(word, width, false), &magnitude);
        self.choose(negative, &left, &right)
    }
}
