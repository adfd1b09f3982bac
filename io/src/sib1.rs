//! SystemInformationBlockType1, TS 36.331 §6.2.2, up to the end of its Release 8 fields.

use bittrue_golden::downlink::TddConfig;
use rasn::prelude::{AsnType, BitString, Decode, Decoder};
use rasn::uper::de;
use serde_json::{Value, json};

/// This band number says that the true one is in an extension.
const BAND_IN_EXTENSION: u8 = 64;

/// An ENUMERATED without an extension marker is coded as the INTEGER of its index, and stands so here.
#[derive(AsnType, Decode, Debug)]
#[rasn(automatic_tags)]
pub struct Sib1 {
    access: CellAccessRelatedInfo,
    selection: CellSelectionInfo,
    #[rasn(value("-30..=33"))]
    p_max: Option<i8>,
    #[rasn(value("1..=64"))]
    band: u8,
    #[rasn(size("1..=32"))]
    schedule: Vec<SchedulingInfo>,
    tdd: Option<TddInfo>,
    #[rasn(value("0..=6"))]
    window: u8,
    #[rasn(value("0..=31"))]
    value_tag: u8,
    _extension: Option<()>,
}

#[derive(AsnType, Decode, Debug)]
#[rasn(automatic_tags)]
struct CellAccessRelatedInfo {
    #[rasn(size("1..=6"))]
    networks: Vec<PlmnIdentityInfo>,
    #[rasn(size(16))]
    tracking_area_code: BitString,
    #[rasn(size(28))]
    cell_identity: BitString,
    is_not_barred: bool,
    _forbids_reselection: bool,
    _is_closed_group: bool,
    #[rasn(size(27))]
    _closed_group: Option<BitString>,
}

#[derive(AsnType, Decode, Debug)]
#[rasn(automatic_tags)]
struct PlmnIdentityInfo {
    #[rasn(size(3))]
    mcc: Option<Vec<Digit>>,
    #[rasn(size("2..=3"))]
    mnc: Vec<Digit>,
    _is_not_reserved: bool,
}

#[derive(AsnType, Decode, Debug)]
#[rasn(delegate, value("0..=9"))]
struct Digit(u8);

#[derive(AsnType, Decode, Debug)]
#[rasn(automatic_tags)]
struct CellSelectionInfo {
    #[rasn(value("-70..=-22"))]
    q_rx_lev_min: i8,
    #[rasn(value("1..=8"))]
    _q_rx_lev_min_offset: Option<u8>,
}

#[derive(AsnType, Decode, Debug)]
#[rasn(automatic_tags)]
struct SchedulingInfo {
    #[rasn(value("0..=6"))]
    periodicity: u8,
    #[rasn(size("0..=31"))]
    _blocks: Vec<SibType>,
}

/// An extensible ENUMERATED. As this CHOICE it has the same bits, and takes any release's values.
#[derive(AsnType, Decode, Debug)]
#[rasn(choice, automatic_tags)]
#[expect(dead_code, reason = "the fields after it need its length")]
enum SibType {
    #[rasn(value("0..=15"))]
    Root(u8),
    #[rasn(value("0..=127"))]
    Extension(u8),
}

#[derive(AsnType, Decode, Debug)]
#[rasn(automatic_tags)]
struct TddInfo {
    #[rasn(value("0..=6"))]
    assignment: u8,
    #[rasn(value("0..=8"))]
    special: u8,
}

impl Sib1 {
    /// From the transport block of a BCCH-DL-SCH-Message; `None` if that is another message.
    pub fn parse(bits: &[bool]) -> Option<Self> {
        // The first two bits choose c1, and in it systemInformationBlockType1.
        let bits = BitString::from_iter(bits.strip_prefix(&[false, true])?);
        // The extensions and the padding after it are left unread.
        let mut decoder = de::Decoder::<0, 0>::new(&bits, de::DecoderOptions::unaligned());
        let sib1 = bittrue_files::guarded(|| Self::decode(&mut decoder).ok())??;
        sib1.is_in_range().then_some(sib1)
    }

    /// A field of n bits can hold values beyond its range.
    fn is_in_range(&self) -> bool {
        let networks = &self.access.networks;
        let mut digits = networks.iter().flat_map(|it| it.mcc.iter().flatten().chain(&it.mnc));
        networks.first().is_some_and(|it| it.mcc.is_some())
            && digits.all(|it| it.0 <= 9)
            && self.window <= 6
            && self.schedule.iter().all(|it| it.periodicity <= 6)
    }

    pub fn tdd_config(&self) -> Option<TddConfig> {
        let TddInfo { assignment, special } = *self.tdd.as_ref()?;
        TddConfig::new(assignment.into(), special.into()).ok()
    }

    /// Its fields by name. `mcc` and `mnc` are those of the first network.
    pub fn to_json(&self) -> Value {
        let text = |digits: &[Digit]| String::from_iter(digits.iter().map(|it| it.0.to_string()));
        let number =
            |bits: &BitString| bits.iter().fold(0, |value, bit| value << 1 | u32::from(*bit));
        let (mut mcc, mut networks) = (String::new(), Vec::new());
        for network in &self.access.networks {
            // A network without an MCC has that of the one before it.
            mcc = network.mcc.as_deref().map_or(mcc, text);
            networks.push(json!({ "mcc": mcc, "mnc": text(&network.mnc) }));
        }
        let window_ms = [1, 2, 5, 10, 15, 20, 40][usize::from(self.window)];
        json!({
            "mcc": networks[0]["mcc"],
            "mnc": networks[0]["mnc"],
            "plmns": networks,
            "tac": number(&self.access.tracking_area_code),
            "cell_identity": number(&self.access.cell_identity),
            "cell_barred": !self.access.is_not_barred,
            "q_rx_lev_min_dbm": 2 * i32::from(self.selection.q_rx_lev_min),
            "p_max_dbm": self.p_max,
            "band": (self.band != BAND_IN_EXTENSION).then_some(self.band),
            "si_periods_ms": Vec::from_iter(self.schedule.iter().map(|it| 80 << it.periodicity)),
            "si_window_ms": window_ms,
            "value_tag": self.value_tag,
            "subframe_assignment": self.tdd.as_ref().map(|it| it.assignment),
            "special_subframe_patterns": self.tdd.as_ref().map(|it| it.special),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An invented message with every optional field, as pycrate's ASN.1 encoder codes it.
    const MESSAGE: &str = "7cc00403661c2469579bde24000002c95aca120621409791804480";

    fn bits() -> Vec<bool> {
        let digits = MESSAGE.chars().map(|it| it.to_digit(16).unwrap());
        digits.flat_map(|digit| (0..4).rev().map(move |n| digit >> n & 1 == 1)).collect()
    }

    #[test]
    fn every_field_is_read() {
        let sib1 = Sib1::parse(&bits()).unwrap();
        let expected = json!({
            "mcc": "001",
            "mnc": "01",
            "plmns": [{ "mcc": "001", "mnc": "01" }, { "mcc": "001", "mnc": "987" }],
            "tac": 0x1234,
            "cell_identity": 0xabc_def1,
            "cell_barred": true,
            "q_rx_lev_min_dbm": -122,
            "p_max_dbm": 23,
            "band": 38,
            "si_periods_ms": [160, 640],
            "si_window_ms": 15,
            "value_tag": 17,
            "subframe_assignment": 1,
            "special_subframe_patterns": 7,
        });
        assert_eq!((sib1.to_json(), sib1.tdd_config()), (expected, TddConfig::new(1, 7).ok()));
    }

    #[test]
    fn a_damaged_message_is_refused_or_read_without_a_panic() {
        let flipped = |place: usize| {
            Vec::from_iter(bits().iter().enumerate().map(|(n, it)| it ^ (n == place)))
        };
        let read =
            (0..bits().len()).filter_map(|it| Sib1::parse(&flipped(it))).map(|it| it.to_json());
        assert!((50..bits().len() - 10).contains(&read.count()));
        assert!((0..150).all(|length| Sib1::parse(&bits()[..length]).is_none()));
    }
}
