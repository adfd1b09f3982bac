//! Decodes the system information and the paging that a subframe's common search space grants.

use super::events::{Equalised, Event, SystemInformation};
use super::pdsch::{DecodePdsch, DecodedPdsch};
use super::scanner::Scanner;
use crate::error::Error;
use crate::fec::turbo::RedundancyVersion;
use crate::lte::config::{Duplex, TddConfig};
use crate::lte::control::{Dci, DciFormat, DecodePdcch, P_RNTI, Pdcch, SI_RNTI};
use crate::lte::detection::Detector;
use crate::lte::estimation::Received;
use crate::lte::schedule::{CodewordPlan, Subframe};
use crate::lte::transport::SoftBuffer;

impl Scanner<'_, '_> {
    /// The PDCCH's REs in TDD depend on a configuration that is itself in SIB1. Until that is known,
    /// each layout of the PHICH is tried.
    pub(super) fn decode_grants(
        &mut self,
        received: &Received,
        frame: usize,
        cfi: usize,
    ) -> Result<(), Error> {
        let cell = *received.cell();
        let Ok(plain) = Subframe::new(cell, frame, received.subframe(), cfi) else { return Ok(()) };
        let layouts = match (cell.duplex, self.tdd.filter(|it| it.0 == cell.id)) {
            (Duplex::Fdd, _) => vec![plain],
            (_, Some((_, config))) => Vec::from_iter(plain.with_tdd(config)),
            _ => {
                TddConfig::PHICH_HYPOTHESES.into_iter().flat_map(|it| plain.with_tdd(it)).collect()
            }
        };
        for subframe in &layouts {
            let rntis = &[SI_RNTI, P_RNTI];
            let messages = self.chain.run(DecodePdcch { received, subframe, rntis })?;
            let mut is_right_layout = false;
            for pdcch in messages {
                let Some(data) = self.decode_grant(received, subframe, pdcch)? else { continue };
                is_right_layout |= data.block.crc_ok;
                if data.block.crc_ok && data.pdcch.rnti == SI_RNTI && cell.duplex == Duplex::Tdd {
                    let config = (self.scan.read_tdd_config)(&data.block.bits);
                    self.tdd = config.map(|it| (cell.id, it)).or(self.tdd);
                }
                (self.report)(Event::Data(Box::new(data)));
            }
            if is_right_layout {
                break;
            }
        }
        Ok(())
    }

    /// `None` if `pdcch` is no grant that this subframe can carry, as when noise has passed its CRC.
    fn decode_grant(
        &mut self,
        received: &Received,
        subframe: &Subframe,
        pdcch: Pdcch,
    ) -> Result<Option<SystemInformation>, Error> {
        let cell = &subframe.cell;
        let Some(dci) = Dci::parse_in(&pdcch.bits, cell.bandwidth, cell.duplex) else {
            return Ok(None);
        };
        // In format 1C the redundancy version depends on a schedule that is itself in the data, so
        // all four are tried.
        let versions = if dci.format == DciFormat::Format1C {
            vec![0, 2, 3, 1]
        } else {
            vec![dci.rv.number()]
        };
        let mut first = None;
        for rv in versions {
            let pdsch =
                Dci { rv: RedundancyVersion::new(rv)?, ..dci.clone() }.pdsch(cell, pdcch.rnti)?;
            let Ok(plan) = pdsch.plan(subframe) else { return Ok(None) };
            let (detector, buffers) = (Detector::Mmse, &mut [SoftBuffer::default()]);
            let DecodedPdsch { mut blocks, mut demapped } =
                self.chain.run(DecodePdsch { received, plan: &plan, detector, buffers })?;
            let (block, demapped) = (blocks.remove(0), demapped.remove(0));
            let (symbols, weights) = demapped.symbols.zip(demapped.weights).ok_or_else(|| {
                Error::Conflict("a scan needs a detector that gives symbols".into())
            })?;
            let CodewordPlan { format, c_init, .. } = plan.codewords[0];
            let data = SystemInformation {
                frame: subframe.frame,
                subframe: subframe.number,
                pdcch: pdcch.clone(),
                dci: dci.clone(),
                elements: plan.elements.len(),
                pdsch,
                block,
                equalised: Equalised { format, c_init, symbols, weights },
            };
            if data.block.crc_ok {
                return Ok(Some(data));
            }
            first.get_or_insert(data);
        }
        Ok(first)
    }
}
