//! Channel models. Each is a tapped delay line whose path gains are sums of sinusoids, and is
//! applied in the time domain or per subcarrier. The mean power gain between any two antennas is 1.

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
