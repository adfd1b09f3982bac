//! Propagation. Every model is a few paths, each a delay and a sum of rays, and applies in the time
//! domain or per subcarrier. The mean power from any antenna to any other is 1.

mod blocks;
mod convolution;
mod fading;
mod profile;
mod response;
mod settings;
mod spatial;

pub(crate) use blocks::{BlockFading, BlockSpectra};
pub use convolution::Convolver;
pub(crate) use convolution::windowed_sinc;
pub use fading::{Channel, Fading};
pub use response::Response;
pub use settings::{ChannelSettings, Correlation, Domain, Model, Timing};
pub(crate) use spatial::{Sector, pattern_loss_db};
