//! The turbo decoder that a design describes.

use super::checked::Design;
use crate::fec::turbo::{Arithmetic, Fixed, TurboDecoder};

impl Fixed {
    /// The arithmetic of a design's word lengths.
    pub fn new(design: &Design) -> Self {
        Self {
            llr: design.llr_format(),
            extrinsic: design.extrinsic_format(),
            soft: design.soft_format(),
            scale: design.extrinsic_scale(),
        }
    }
}

impl TurboDecoder<Fixed> {
    /// The bit-exact model of a design's hardware. Input beyond its format is saturated.
    pub fn fixed(design: &Design) -> Self {
        Self::on_one_lane(Fixed::new(design)).with_lanes_of(design)
    }
}

impl<A: Arithmetic> TurboDecoder<A> {
    /// The same arithmetic with a design's sub-blocks and warm-up. This separates the loss due to
    /// parallel decoding from the loss due to quantisation.
    pub fn with_lanes_of(self, design: &Design) -> Self {
        Self { partition: design.partition(), ..self }
    }
}
