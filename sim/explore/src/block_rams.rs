//! An estimate of the decoder's block RAMs, from the shapes of its memories.

use bittrue_golden::{Design, Schedule};

use crate::area::Family;

/// The depths and widths of a block RAM of 18 kbit with one read port and one write port.
const SHAPES: [(usize, usize); 6] =
    [(16384, 1), (8192, 2), (4096, 4), (2048, 9), (1024, 18), (512, 36)];
/// What Yosys takes a block RAM to cost, in the units of `Memory::cost_in_luts`.
const BLOCK_RAM_COST: usize = 129;

/// The estimate is never more than this times what synthesis finds.
pub(crate) const RAM_TOLERANCE: f64 = 1.1;

#[derive(Clone, Copy)]
struct Memory {
    depth: usize,
    /// The bits of a column, which has a write enable of its own.
    width: usize,
    columns: usize,
    has_one_port: bool,
}

impl Memory {
    fn new(depth: usize, width: usize) -> Self {
        Self { depth, width, columns: 1, has_one_port: false }
    }

    /// A write enable covers nine bits.
    fn bytes(self) -> usize {
        self.columns * self.width.div_ceil(9)
    }

    fn cost_in_luts(self, family: Family) -> usize {
        self.columns
            * match family {
                Family::Xc7 => {
                    self.width * self.depth.max(32) / if self.has_one_port { 32 } else { 24 }
                }
                Family::Ecp5 => 5 * self.width.div_ceil(4) * self.depth.div_ceil(16),
            }
    }

    /// None if LUT RAM is cheaper.
    fn block_rams(self, family: Family) -> usize {
        let in_shape = |(depth, width): (usize, usize)| {
            let across = match width {
                9.. => self.bytes().div_ceil(width / 9),
                _ => self.columns * self.width.div_ceil(width),
            };
            across * self.depth.div_ceil(depth)
        };
        let rams = SHAPES.into_iter().map(in_shape).min().unwrap_or(0);
        if rams * BLOCK_RAM_COST < self.cost_in_luts(family) { rams } else { 0 }
    }

    /// As `bt_slot_ram`, which rounds a small depth up to a power of two.
    fn as_slot_ram(self, family: Family) -> usize {
        let depth = if self.depth <= 2048 { self.depth.next_power_of_two() } else { self.depth };
        Self { depth, ..self }.block_rams(family)
    }

    /// As `bt_row_ram`, which may split three quarters of a power of two into two memories.
    fn as_row_ram(self, family: Family) -> usize {
        let words = self.depth.next_power_of_two();
        let nominal = |part: usize| ((words / part).max(512) * self.bytes()).div_ceil(2048);
        let splits = 4 * self.depth <= 3 * words && nominal(2) + nominal(4) < nominal(1);
        let parts: &[usize] = if splits { &[2, 4] } else { &[1] };
        parts.iter().map(|part| Self { depth: words / part, ..self }.block_rams(family)).sum()
    }
}

pub(crate) fn estimated_block_rams(design: &Design, family: Family) -> usize {
    let fields = design.fields();
    let (lanes, slots, window) = (fields.lanes, fields.blocks_in_flight, fields.window);
    let is_latency = fields.schedule == Schedule::Latency;
    let rows = design.block_sizes().map(|size| design.rows_for(size)).max().unwrap_or(1);
    let [llr, extrinsic, soft, metrics] =
        [fields.llr_bits, fields.extrinsic_bits, fields.soft_bits, 8 * design.metric_bits()]
            .map(|bits| bits as usize);
    let branch = llr.max(extrinsic) + 1 + llr;

    // With one row a beat, the lanes share `of_all_lanes`. Otherwise each has memories of its own.
    let banked = |beat_rows: usize, groups: usize, width: usize, of_all_lanes: Memory| {
        let depth = slots * rows.div_ceil(groups);
        groups
            * match beat_rows {
                1 => Memory { depth, ..of_all_lanes }.as_row_ram(family),
                _ => lanes * Memory::new(depth, width).as_row_ram(family),
            }
    };
    let lower = llr.next_multiple_of(9).min(2 * llr);
    let input = [lower, 3 * llr - lower].map(|width| {
        let groups = (fields.input_width / lanes).max(1);
        banked(
            fields.input_width,
            groups,
            width,
            Memory { columns: lanes, ..Memory::new(0, width) },
        )
    });
    let groups = (fields.output_width / lanes).max(1 + usize::from(is_latency));
    let output = banked(fields.output_width, groups, soft, Memory::new(0, lanes * soft));
    let extrinsics = Memory::new(if is_latency { rows } else { slots * rows }, lanes * extrinsic)
        .as_row_ram(family);

    let stored = |depth, width| Memory::new(depth, width).as_slot_ram(family);
    let siso = if window > 0 {
        let address = rows.ilog2() as usize + 1 + lanes * lanes.ilog2().max(1) as usize;
        let starts = Memory {
            has_one_port: true,
            ..Memory::new(slots * 2 * rows.div_ceil(window), metrics)
        };
        lanes * (2 * stored(window, branch) + stored(window, metrics) + starts.as_slot_ram(family))
            + 2 * stored(window, address)
    } else {
        let (stacks, depth) = match (is_latency, fields.warm_up, slots) {
            (true, ..) => (2, rows.div_ceil(2)),
            (false, 0, 2) => (1, rows.next_power_of_two()),
            _ => (1, slots * rows),
        };
        lanes * stacks * (stored(depth, branch) + stored(depth, metrics))
    };
    let qpp_table = usize::from(family == Family::Ecp5);
    input[0] + input[1] + output + extrinsics + siso + qpp_table
}
