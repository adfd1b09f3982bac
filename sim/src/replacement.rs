//! A stage of the receiver that is replaced by the user's block.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use bittrue_golden::downlink::Chain;

/// The user's block in the loop.
pub trait Replacement: Debug + Send + Sync + RefUnwindSafe {
    /// `chain` with the block in the place of its own stage.
    fn applied_to(self: Arc<Self>, chain: Chain) -> Chain;

    /// The name of the block.
    fn block(&self) -> &str;

    /// A digest of all that its results depend on.
    fn digest(&self) -> &str;

    /// Whether it works on samples, so that the channel must be applied in the time domain.
    fn needs_samples(&self) -> bool;

    /// How often it has run.
    fn calls(&self) -> usize;
}

impl PartialEq for dyn Replacement {
    fn eq(&self, other: &Self) -> bool {
        self.digest() == other.digest()
    }
}
