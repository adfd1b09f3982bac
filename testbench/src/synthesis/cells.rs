//! From a netlist's cells to the resources of the device.

use std::collections::BTreeMap;

use serde::Serialize;

/// A block's resource utilisation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Resources {
    /// All LUTs: logic, carry logic on ECP5, and `memory_luts`.
    pub luts: usize,
    /// The LUTs that are RAM or shift registers.
    pub memory_luts: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// Block RAMs of 18 kbit. One of 36 kbit counts as two.
    pub block_rams: usize,
    /// DSP slices.
    pub dsps: usize,
    /// The netlist's cells by type.
    pub cells: BTreeMap<String, usize>,
}

impl Resources {
    /// `Err` has a type of cell whose cost is not known, such as a latch.
    pub(super) fn of(cells: BTreeMap<String, usize>) -> Result<Self, String> {
        let mut all = Self::default();
        for (cell, &count) in &cells {
            let (resource, each) = match cell.as_str() {
                "INV" | "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6" => (&mut all.luts, 1),
                "CCU2C" => (&mut all.luts, 2),
                "SRL16E" | "SRLC32E" | "RAM64X1S" => (&mut all.memory_luts, 1),
                "RAM32X1D" | "RAM64X1D" | "RAM128X1S" => (&mut all.memory_luts, 2),
                "RAM32M" | "RAM64M" | "RAM128X1D" | "RAM256X1S" => (&mut all.memory_luts, 4),
                // Two slices hold the words, and a third is the write port.
                "TRELLIS_DPR16X4" => (&mut all.memory_luts, 6),
                "FDRE" | "FDSE" | "FDCE" | "FDPE" | "TRELLIS_FF" => (&mut all.flip_flops, 1),
                "RAMB18E1" | "DP16KD" | "PDPW16KD" => (&mut all.block_rams, 1),
                "RAMB36E1" => (&mut all.block_rams, 2),
                "DSP48E1" | "MULT18X18D" => (&mut all.dsps, 1),
                // These come with the LUTs' slices, or are no hardware.
                "CARRY4" | "MUXF7" | "MUXF8" | "PFUMX" | "L6MUX21" | "$scopeinfo" => continue,
                _ => return Err(cell.clone()),
            };
            *resource += each * count;
        }
        Ok(Self { luts: all.luts + all.memory_luts, cells, ..all })
    }
}
