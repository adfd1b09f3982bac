//! One subframe of a cell, and the reference signals that it carries.

use crate::error::{Error, in_range, require};
use crate::lte::config::{Cell, Duplex, Element, TddConfig};
use crate::lte::signals::{CsiRs, Pilot, crs};

/// One subframe of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subframe {
    pub(crate) cell: Cell,
    pub(crate) frame: usize,
    pub(crate) number: usize,
    pub(crate) cfi: usize,
    pub(crate) csi_rs: Option<CsiRs>,
    /// Bit n is set if CSI-RS configuration n is sent with zero power.
    pub(crate) muted: u16,
    pub(crate) is_mbsfn: bool,
    pub(crate) tdd: Option<TddConfig>,
}

impl Subframe {
    /// Subframe `number` (0 to 9) of `frame` (0 to 1023), with control format indicator `cfi` (1 to 3).
    pub fn new(cell: Cell, frame: usize, number: usize, cfi: usize) -> Result<Self, Error> {
        let subframe = Self {
            cell,
            frame: in_range("sfn", frame, 0, 1023)?,
            number: in_range("subframe", number, 0, 9)?,
            cfi: in_range("cfi", cfi, 1, 3)?,
            csi_rs: None,
            muted: 0,
            is_mbsfn: false,
            tdd: None,
        };
        let fits = subframe.control_symbols() >= subframe.phich_symbols();
        require(fits, "an extended PHICH needs three control symbols").map(|()| subframe)
    }

    /// Gives a TDD cell's subframe its length and its PHICH. Without that, it is a whole downlink
    /// subframe with as many PHICH groups as in FDD.
    pub fn with_tdd(self, config: TddConfig) -> Result<Self, Error> {
        let subframe = Self { tdd: Some(config), ..self };
        require(self.cell.duplex == Duplex::Tdd, "only a TDD cell has a TDD configuration")?;
        require(subframe.symbols() > 0, "this subframe belongs to the uplink").map(|()| subframe)
    }

    /// The number of its OFDM symbols. A special subframe has only those of its DwPTS.
    pub fn symbols(&self) -> usize {
        let prefix = self.cell.prefix;
        self.tdd.map_or(prefix.symbols(), |it| it.downlink_symbols(prefix, self.number))
    }

    /// The PHICH's duration: TS 36.211 Table 6.9.3-1.
    pub(crate) fn phich_symbols(&self) -> usize {
        match (self.cell.phich.is_extended, self.cell.duplex, self.number) {
            (false, ..) => 1,
            (true, Duplex::Tdd, 1 | 6) => 2,
            (true, ..) => 3,
        }
    }

    /// Adds CSI-RS, which must not collide with the PSS, SSS or PBCH.
    pub fn with_csi_rs(self, csi_rs: CsiRs) -> Result<Self, Error> {
        csi_rs.check(&self.cell, self.number).map(|()| Self { csi_rs: Some(csi_rs), ..self })
    }

    /// Adds a zero-power CSI-RS, around which a PDSCH with DMRS is rate-matched.
    pub fn with_muted(self, configuration: usize) -> Result<Self, Error> {
        CsiRs::new(configuration, 4)?.check(&self.cell, self.number)?;
        Ok(Self { muted: self.muted | 1 << configuration, ..self })
    }

    /// Makes this an MBSFN subframe, which has no CRS after its control region.
    pub fn as_mbsfn(self) -> Result<Self, Error> {
        let is_allowed = matches!(self.number, 1..=3 | 6..=8) && self.control_symbols() <= 2;
        let rule =
            "an MBSFN subframe is number 1, 2, 3, 6, 7 or 8, with two control symbols at most";
        require(is_allowed, rule).map(|()| Self { is_mbsfn: true, ..self })
    }

    /// The cell.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// 0 to 9.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The number of OFDM symbols in the control region.
    pub fn control_symbols(&self) -> usize {
        self.cfi + usize::from(self.cell.bandwidth.prbs() <= 10)
    }

    /// The number of OFDM symbols, from the first, that may have CRS. An MBSFN subframe has none
    /// after its control region.
    pub fn crs_symbols(&self) -> usize {
        if self.is_mbsfn { self.control_symbols() } else { self.symbols() }
    }

    /// The CRS of `port` that it carries.
    pub(crate) fn crs(&self, port: usize) -> Vec<Pilot> {
        let mut pilots = crs(&self.cell, self.number, port);
        pilots.retain(|pilot| pilot.element.symbol < self.crs_symbols());
        pilots
    }

    /// The REs of its zero-power CSI-RS: those of four ports, in each muted configuration.
    pub(super) fn muted_elements(&self) -> impl Iterator<Item = Element> {
        let muted = (0..16).filter(|configuration| self.muted >> configuration & 1 == 1);
        let ports = muted
            .flat_map(|it| CsiRs::new(it, 4))
            .flat_map(|it| it.pilots(&self.cell, self.number));
        ports.flatten().map(|pilot| pilot.element)
    }
}

/// The subframe's CSI-RS for each port from 15, by symbol and then by subcarrier.
pub fn csi_rs(subframe: &Subframe) -> Vec<Vec<Pilot>> {
    subframe.csi_rs.map_or(Vec::new(), |it| it.pilots(&subframe.cell, subframe.number))
}
