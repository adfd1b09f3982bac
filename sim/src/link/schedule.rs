//! The allocation and the reference signals of each subframe in a radio frame.

use bittrue_golden::Error;
use bittrue_golden::downlink::{
    Allocation, Bandwidth, Cell, CellId, CsiRs, CyclicPrefix, FftSize, Gap, Ports, Subframe,
};

use super::check::{Refusal, ensure, refusal, within};
use super::settings::{AllocationName, LinkSettings, PrefixName, SchemeName};

/// With a smaller FFT, the fractional-delay filter of a path would itself exceed the CP.
const SMALLEST_FFT: usize = 512;

/// A subframe with data for the UE.
#[derive(Clone, Debug)]
pub(super) struct DataSubframe {
    pub(super) subframe: Subframe,
    pub(super) allocation: Allocation,
    pub(super) has_csi_rs: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    cell: Cell,
    pub(super) fft_size: FftSize,
    pub(super) cfi: usize,
    /// By subframe number.
    pub(super) subframes: Vec<Option<DataSubframe>>,
}

impl Schedule {
    pub(super) fn new(settings: &LinkSettings, scheme: SchemeName) -> Result<Self, Refusal> {
        let (given, is_dmrs) = (&settings.cell, scheme == SchemeName::Dmrs);
        let cell = cell(settings, is_dmrs)?;
        let cfi = cfi(settings)?;
        let fft_size = fft_size(settings, &cell)?;
        for (key, numbers) in [
            ("pdsch.subframes", &settings.pdsch.subframes),
            ("cell.csi_rs_subframes", &given.csi_rs_subframes),
            ("cell.muted_subframes", &given.muted_subframes),
            ("cell.mbsfn_subframes", &given.mbsfn_subframes),
        ] {
            numbers.iter().try_for_each(|&number| within(key, number, 0..=9).map(drop))?;
        }
        ensure(
            is_dmrs
                || given.csi_rs.is_none()
                    && given.muted_csi_rs.is_none()
                    && given.mbsfn_subframes.is_empty(),
            "cell.csi_rs cell.muted_csi_rs cell.mbsfn_subframes",
            "CSI-RS and MBSFN subframes need pdsch.scheme = \"dmrs\"",
        )?;
        let feedback = &settings.feedback;
        let needs_csi_rs = is_dmrs && (feedback.cqi || feedback.pmi || feedback.ri);
        let ports = given.csi_rs_ports.unwrap_or(given.antennas);
        ensure(
            !needs_csi_rs || ports == given.antennas,
            "cell.csi_rs_ports",
            "feedback needs a CSI-RS port for each antenna; remove this setting",
        )?;
        let csi_rs = given.csi_rs.or(needs_csi_rs.then_some(0)).map(|it| CsiRs::new(it, ports));
        let csi_rs =
            csi_rs.transpose().map_err(|error| refusal("cell.csi_rs cell.csi_rs_ports", error))?;

        let allocation = allocation(settings, cell.bandwidth, is_dmrs)?;
        let scheduled = |number: usize| {
            let allocation = if is_dmrs {
                without_broadcast_rbgs(&allocation, &cell, number)
            } else {
                allocation.clone()
            };
            if !settings.pdsch.subframes.contains(&number) || allocation.slot(0).is_empty() {
                return Ok(None);
            }
            let csi_rs = csi_rs.filter(|_| given.csi_rs_subframes.contains(&number));
            let subframe = subframe(settings, Subframe::new(cell, 0, number, cfi), csi_rs)?;
            Ok(Some(DataSubframe { subframe, allocation, has_csi_rs: csi_rs.is_some() }))
        };
        let subframes: Vec<_> = (0..10).map(scheduled).collect::<Result<_, _>>()?;
        ensure(
            subframes.iter().any(Option::is_some),
            "pdsch.subframes",
            "no subframe can carry data; try [1, 2, 3, 4]",
        )?;
        ensure(
            !needs_csi_rs || subframes.iter().flatten().any(|scheduled| scheduled.has_csi_rs),
            "cell.csi_rs_subframes pdsch.subframes",
            "feedback needs CSI-RS in a subframe with data; let the two lists share one",
        )?;
        Ok(Self { cell, fft_size, cfi, subframes })
    }

    pub(super) fn cell(&self) -> &Cell {
        &self.cell
    }

    pub(super) fn max_prbs(&self) -> usize {
        self.subframes
            .iter()
            .flatten()
            .map(|scheduled| scheduled.allocation.slot(0).len())
            .fold(0, usize::max)
    }
}

/// The subband size in PRBs for a cell of `prbs` PRBs, TS 36.213 Table 7.2.1-3.
pub(crate) fn subband_prbs(prbs: usize) -> usize {
    match prbs {
        8..=26 => 4,
        64.. => 8,
        _ => 6,
    }
}

pub(crate) fn fft_size(settings: &LinkSettings, cell: &Cell) -> Result<FftSize, Refusal> {
    let others = settings.interferers.iter().filter_map(|it| Bandwidth::new(it.prbs?).ok());
    let widest = others.fold(cell.bandwidth, |a, b| if b.prbs() > a.prbs() { b } else { a });
    let points = settings.cell.fft_size.unwrap_or(widest.fft_size().points().max(SMALLEST_FFT));
    let fft_size = FftSize::new(points).map_err(|error| refusal("cell.fft_size", error))?;
    ensure(
        fft_size.holds(widest),
        "cell.fft_size",
        "the FFT is too small for the bandwidth; remove this setting",
    )?;
    Ok(fft_size)
}

/// The narrowest band has one more control symbol than its CFI says.
pub(crate) fn cfi(LinkSettings { cell, .. }: &LinkSettings) -> Result<usize, Refusal> {
    let extra = usize::from(cell.prbs == 6);
    Ok(within("cell.control_symbols", cell.control_symbols, 1 + extra..=3 + extra)? - extra)
}

pub(crate) fn cell(settings: &LinkSettings, is_dmrs: bool) -> Result<Cell, Refusal> {
    let given = &settings.cell;
    let ports =
        given.crs_ports.unwrap_or(if is_dmrs { given.antennas.min(2) } else { given.antennas });
    ensure(
        ports == given.antennas || is_dmrs && ports < given.antennas,
        "cell.crs_ports",
        "there is a CRS port for each antenna, or with dmrs fewer; remove this setting",
    )?;
    let why = format_args!("cell.prbs is {}, but must be 6, 15, 25, 50, 75 or 100", given.prbs);
    Ok(Cell::new(
        CellId::new(given.id).map_err(|error| refusal("cell.id", error))?,
        Bandwidth::new(given.prbs).map_err(|_| refusal("cell.prbs", why))?,
        if given.prefix == PrefixName::Normal {
            CyclicPrefix::Normal
        } else {
            CyclicPrefix::Extended
        },
        Ports::new(ports).map_err(|error| refusal("cell.crs_ports", error))?,
    ))
}

/// `plain` with the reference signals that its number calls for.
fn subframe(
    settings: &LinkSettings,
    plain: Result<Subframe, Error>,
    csi_rs: Option<CsiRs>,
) -> Result<Subframe, Refusal> {
    let given = &settings.cell;
    let mut subframe = plain.map_err(|error| refusal("cell.control_symbols", error))?;
    if let Some(csi_rs) = csi_rs {
        subframe = subframe
            .with_csi_rs(csi_rs)
            .map_err(|error| refusal("cell.csi_rs cell.csi_rs_subframes", error))?;
    }
    if let Some(muted) =
        given.muted_csi_rs.filter(|_| given.muted_subframes.contains(&subframe.number()))
    {
        subframe =
            subframe.with_muted(muted).map_err(|error| refusal("cell.muted_csi_rs", error))?;
    }
    if given.mbsfn_subframes.contains(&subframe.number()) {
        subframe = subframe.as_mbsfn().map_err(|error| refusal("cell.mbsfn_subframes", error))?;
    }
    Ok(subframe)
}

fn allocation(
    settings: &LinkSettings,
    bandwidth: Bandwidth,
    is_dmrs: bool,
) -> Result<Allocation, Refusal> {
    let given = &settings.pdsch;
    let of = |end: usize| match given.allocation {
        AllocationName::Localised => Some(Allocation::localised(given.first_prb..end)),
        AllocationName::Distributed => {
            Allocation::distributed(bandwidth, Gap::First, given.first_prb..end).ok()
        }
    };
    ensure(
        !is_dmrs || given.allocation == AllocationName::Localised,
        "pdsch.allocation",
        "DMRS needs pdsch.allocation = \"localised\"",
    )?;
    let available = (1..=bandwidth.prbs()).rfind(|&end| of(end).is_some()).unwrap_or(1);
    let room = available - within("pdsch.first_prb", given.first_prb, 0..=available - 1)?;
    let prbs = within("pdsch.prbs", given.prbs.unwrap_or(room), 1..=room)?;
    of(given.first_prb + prbs)
        .ok_or_else(|| refusal("pdsch.prbs", "there are no such resource blocks"))
}

/// `allocation` without the groups of resource blocks in which DMRS would meet the PSS, SSS or PBCH.
pub(super) fn without_broadcast_rbgs(
    allocation: &Allocation,
    cell: &Cell,
    subframe: usize,
) -> Allocation {
    let prbs = cell.bandwidth.prbs();
    // TS 36.213 Table 7.1.6.1-1.
    let group = [10, 26, 63].iter().filter(|&&most| prbs > most).count() + 1;
    let taken = (prbs - 6) / 2 / group..=((prbs + 6).div_ceil(2) - 1) / group;
    let is_free = |prb: &usize| !subframe.is_multiple_of(5) || !taken.contains(&(prb / group));
    Allocation::localised(allocation.slot(0).iter().copied().filter(is_free))
}
