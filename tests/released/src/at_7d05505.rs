// Written by `scripts/freeze-api 7d05505`.

use bittrue_explore::Area as _;
fn f0(it: &bittrue_explore::Area) { match it { bittrue_explore::Area { luts: v0, block_rams: v1, flip_flops: v2, dsps: v3 } => { let _: &usize = v0; let _: &usize = v1; let _: &usize = v2; let _: &usize = v3; } } }
fn f1() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + serde::Serialize>() {} has::<bittrue_explore::Area>() }
use bittrue_explore::EstimateError as _;
fn f2(it: &bittrue_explore::EstimateError) { match it { bittrue_explore::EstimateError { designs: v0, rms: v1, worst: v2 } => { let _: &usize = v0; let _: &f64 = v1; let _: &f64 = v2; } } }
fn f3() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_explore::EstimateError>() }
use bittrue_explore::Family as _;
fn f4(it: &bittrue_explore::Family) { match it { bittrue_explore::Family::Xc7 {  } => {} bittrue_explore::Family::Ecp5 {  } => {} } }
fn f5() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_explore::Family>() }
use bittrue_explore::StageCost as _;
fn f6(it: &bittrue_explore::StageCost) { match it { bittrue_explore::StageCost { stage: v0, words: v1, loss: v2, area: v3, cost_in_bits: v4 } => { let _: &&'static str = v0; let _: &serde_json::Map<std::string::String, serde_json::Value> = v1; let _: &std::option::Option<bittrue_explore::Loss> = v2; let _: &std::option::Option<bittrue_explore::Area> = v3; let _: &std::option::Option<u64> = v4; } } }
fn f7() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_explore::StageCost>() }
use bittrue_explore::Condition as _;
fn f8(it: &bittrue_explore::Condition) { match it { bittrue_explore::Condition { label: v0, .. } => { let _: &std::string::String = v0; } } }
fn f9(a0: bittrue_golden::BlockSize, a1: std::option::Option<f64>) -> bittrue_explore::Condition { <bittrue_explore::Condition>::blocks(a0, a1) }
fn f10(a0: std::string::String, a1: bittrue_sim::link::LinkSettings) -> anyhow::Result<bittrue_explore::Condition> { <bittrue_explore::Condition>::link(a0, a1) }
fn f11<'own>(a0: &'own bittrue_explore::Condition) -> bool { <bittrue_explore::Condition>::is_link(a0) }
fn f12<'own>(a0: &'own bittrue_explore::Condition) -> std::string::String { <bittrue_explore::Condition>::identity(a0) }
fn f13() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_explore::Condition>() }
use bittrue_explore::Loss as _;
fn f14(it: &bittrue_explore::Loss) { match it { bittrue_explore::Loss { loss_db: v0, loss_margin_db: v1, .. } => { let _: &f64 = v0; let _: &f64 = v1; } } }
fn f15() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + serde::Serialize>() {} has::<bittrue_explore::Loss>() }
use bittrue_explore::Need as _;
fn f16(it: &bittrue_explore::Need) { match it { bittrue_explore::Need { conditions: v0, target_bler: v1, max_loss_db: v2, front_end_share: v3, clock_mhz: v4, throughput_mbps: v5, latency_us: v6, family: v7, errors: v8, contenders: v9, seed: v10 } => { let _: &std::vec::Vec<bittrue_explore::Condition> = v0; let _: &f64 = v1; let _: &f64 = v2; let _: &f64 = v3; let _: &f64 = v4; let _: &std::option::Option<f64> = v5; let _: &std::option::Option<f64> = v6; let _: &bittrue_explore::Family = v7; let _: &u32 = v8; let _: &usize = v9; let _: &u64 = v10; } } }
fn f17<'own>(a0: &'own bittrue_explore::Need) -> std::vec::Vec<bittrue_golden::BlockSize> { <bittrue_explore::Need>::sizes(a0) }
fn f18() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_explore::Need>() }
use bittrue_explore::Speed as _;
fn f19(it: &bittrue_explore::Speed) { match it { bittrue_explore::Speed { throughput_mbps: v0, latency_us: v1 } => { let _: &f64 = v0; let _: &f64 = v1; } } }
fn f20() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_explore::Speed>() }
use bittrue_explore::Point as _;
fn f21(it: &bittrue_explore::Point) { match it { bittrue_explore::Point { role: v0, loss: v1, area: v2, front_end_bits: v3, estimated_luts: v4, speed: v5, meets_speed: v6, meets_loss: v7, on_front: v8, losses: v9, design: v10 } => { let _: &bittrue_explore::Role = v0; let _: &std::option::Option<bittrue_explore::Loss> = v1; let _: &std::option::Option<bittrue_explore::Area> = v2; let _: &std::option::Option<u32> = v3; let _: &usize = v4; let _: &bittrue_explore::Speed = v5; let _: &bool = v6; let _: &bool = v7; let _: &bool = v8; let _: &std::vec::Vec<std::option::Option<bittrue_explore::Loss>> = v9; let _: &bittrue_golden::Design = v10; } } }
fn f22() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_explore::Point>() }
use bittrue_explore::Role as _;
fn f23(it: &bittrue_explore::Role) { match it { bittrue_explore::Role::Chosen {  } => {} bittrue_explore::Role::Nearest {  } => {} bittrue_explore::Role::Start {  } => {} bittrue_explore::Role::Other {  } => {} } }
fn f24() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_explore::Role>() }
use bittrue_explore::Exploration as _;
fn f25(it: &bittrue_explore::Exploration) { match it { bittrue_explore::Exploration { points: v0, float_levels_db: v1, float_iterations: v2, budget: v3, unexercised: v4, candidates: v5, tried: v6, unconfirmed: v7, more_contenders: v8, estimate_error: v9 } => { let _: &std::vec::Vec<bittrue_explore::Point> = v0; let _: &std::vec::Vec<f64> = v1; let _: &u32 = v2; let _: &std::vec::Vec<bittrue_explore::StageCost> = v3; let _: &std::vec::Vec<&'static str> = v4; let _: &usize = v5; let _: &usize = v6; let _: &usize = v7; let _: &bool = v8; let _: &std::option::Option<bittrue_explore::EstimateError> = v9; } } }
fn f26<'own>(a0: &'own bittrue_explore::Exploration) -> &'own bittrue_explore::Point { <bittrue_explore::Exploration>::answer(a0) }
fn f27() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + serde::Serialize>() {} has::<bittrue_explore::Exploration>() }
use bittrue_explore::explore as _;
fn f28(a0: &bittrue_explore::Need, a1: &bittrue_explore::Space, a2: &mut bittrue_explore::Checkpoint, a3: &(dyn bittrue_explore::Workshop)) -> anyhow::Result<bittrue_explore::Exploration> { bittrue_explore::explore(a0, a1, a2, a3) }
use bittrue_explore::Space as _;
fn f29(it: &bittrue_explore::Space) { match it { bittrue_explore::Space { start: v0, values: v1 } => { let _: &bittrue_golden::Design = v0; let _: &std::collections::BTreeMap<&'static str, std::vec::Vec<std::string::String>> = v1; } } }
fn f30(a0: bittrue_golden::Design, a1: bool, a2: &[std::string::String], a3: &[std::string::String]) -> anyhow::Result<bittrue_explore::Space> { <bittrue_explore::Space>::new(a0, a1, a2, a3) }
fn f31() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_explore::Space>() }
use bittrue_explore::Checkpoint as _;
fn f32(it: &bittrue_explore::Checkpoint) { match it { bittrue_explore::Checkpoint { .. } => { } } }
fn f33(a0: &str) -> anyhow::Result<bittrue_explore::Checkpoint> { <bittrue_explore::Checkpoint>::parse(a0) }
fn f34<'own>(a0: &'own bittrue_explore::Checkpoint) -> std::string::String { <bittrue_explore::Checkpoint>::to_json(a0) }
fn f35<'own>(a0: &'own bittrue_explore::Checkpoint) -> u64 { <bittrue_explore::Checkpoint>::blocks(a0) }
fn f36() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize + serde::Deserialize<'static> + std::default::Default>() {} has::<bittrue_explore::Checkpoint>() }
use bittrue_explore::Workshop as _;
fn f37<'own, S: bittrue_explore::Workshop>(a0: &'own S, a1: &bittrue_golden::Design, a2: &str) -> anyhow::Result<bittrue_explore::Area> { <S>::synthesise(a0, a1, a2) }
fn f38<'own, S: bittrue_explore::Workshop>(a0: &'own S, a1: &str) { <S>::announce(a0, a1) }
fn f39<'own, S: bittrue_explore::Workshop>(a0: &'own S, a1: &bittrue_explore::Checkpoint) { <S>::keep(a0, a1) }
struct S40<T>(T); impl<T> bittrue_explore::Workshop for S40<T> where Self: bittrue_sim::Monitor { fn synthesise(self: &Self, _: &bittrue_golden::Design, _: &str) -> anyhow::Result<bittrue_explore::Area> { loop {} } fn announce(self: &Self, _: &str) { loop {} } fn keep(self: &Self, _: &bittrue_explore::Checkpoint) { loop {} } }

use bittrue_files::Array as _;
fn f41(it: &bittrue_files::Array) { match it { bittrue_files::Array { shape: v0, numbers: v1, is_complex: v2, is_signed: v3 } => { let _: &std::vec::Vec<usize> = v0; let _: &std::vec::Vec<f64> = v1; let _: &bool = v2; let _: &bool = v3; } } }
fn f42(a0: bittrue_files::Array) -> bittrue_files::Array { <bittrue_files::Array>::transposed(a0) }
fn f43<'own>(a0: &'own bittrue_files::Array) -> std::string::String { <bittrue_files::Array>::size(a0) }
fn f44() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} has::<bittrue_files::Array>() }
use bittrue_files::Element as _;
fn f45(it: &bittrue_files::Element) { match it { bittrue_files::Element::Signed { 0: v0 } => { let _: &usize = v0; } bittrue_files::Element::Unsigned { 0: v0 } => { let _: &usize = v0; } bittrue_files::Element::Single {  } => {} bittrue_files::Element::Double {  } => {} } }
fn f46(a0: bittrue_files::Element) -> usize { <bittrue_files::Element>::bytes(a0) }
fn f47(a0: bittrue_files::Element, a1: &[u8], a2: bool) -> (impl std::iter::Iterator<Item = f64>) { <bittrue_files::Element>::read(a0, a1, a2) }
fn f48() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_files::Element>() }
use bittrue_files::Columns as _;
fn f49<'a>(it: &bittrue_files::Columns<'a>) { match it { bittrue_files::Columns { .. } => { } } }
fn f50<'a, 't>(a0: &'t str, a1: &[&str]) -> std::option::Option<(usize,&'t str,)> { <bittrue_files::Columns<'a>>::header(a0, a1) }
fn f51<'a>(a0: &str, a1: &[&'a str], a2: &[&'a str]) -> std::result::Result<bittrue_files::Columns<'a>, bittrue_files::BadTable> { <bittrue_files::Columns<'a>>::parse(a0, a1, a2) }
fn f52<'own, 'a>(a0: &'own bittrue_files::Columns<'a>) -> (impl std::iter::Iterator<Item = (impl std::ops::Fn(&str) -> std::option::Option<f64>)>) { <bittrue_files::Columns<'a>>::rows(a0) }
use bittrue_files::parse_complex as _;
fn f53(a0: &str) -> std::result::Result<std::vec::Vec<f64>, bittrue_files::BadTable> { bittrue_files::parse_complex(a0) }
use bittrue_files::guarded as _;
fn f54<T: >(a0: (impl std::ops::FnOnce() -> T)) -> std::option::Option<T> { bittrue_files::guarded::<T>(a0) }
use bittrue_files::Limit as _;
fn f55(it: &bittrue_files::Limit) { match it { bittrue_files::Limit { .. } => { } } }
fn f56() { let _: bittrue_files::Limit = <bittrue_files::Limit>::SETTINGS; }
fn f57() { let _: bittrue_files::Limit = <bittrue_files::Limit>::TABLE; }
fn f58() { let _: bittrue_files::Limit = <bittrue_files::Limit>::LINE; }
fn f59() { let _: bittrue_files::Limit = <bittrue_files::Limit>::DATA; }
fn f60(a0: bittrue_files::Limit, a1: u64) -> anyhow::Result<()> { <bittrue_files::Limit>::check(a0, a1) }
fn f61(a0: bittrue_files::Limit, a1: (impl std::io::Read)) -> anyhow::Result<std::vec::Vec<u8>> { <bittrue_files::Limit>::read(a0, a1) }
fn f62() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} has::<bittrue_files::Limit>() }
use bittrue_files::BadTable as _;
fn f63(it: &bittrue_files::BadTable) { match it { bittrue_files::BadTable { .. } => { } } }
fn f64() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display>() {} has::<bittrue_files::BadTable>() }
use bittrue_files::Numbers as _;
fn f65(it: &bittrue_files::Numbers) { match it { bittrue_files::Numbers { first_line: v0, columns: v1, values: v2 } => { let _: &usize = v0; let _: &usize = v1; let _: &std::vec::Vec<f64> = v2; } } }
fn f66<'own>(a0: &'own bittrue_files::Numbers) -> usize { <bittrue_files::Numbers>::rows(a0) }
fn f67() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_files::Numbers>() }
use bittrue_files::is_spreadsheet_error as _;
fn f68(a0: &str) -> bool { bittrue_files::is_spreadsheet_error(a0) }
use bittrue_files::parse_numbers as _;
fn f69(a0: &str, a1: &[&str], a2: (impl std::ops::Fn(usize) -> bool)) -> std::result::Result<bittrue_files::Numbers, bittrue_files::BadTable> { bittrue_files::parse_numbers(a0, a1, a2) }
use bittrue_files::Content as _;
fn f70(it: &bittrue_files::Content) { match it { bittrue_files::Content::Text { 0: v0 } => { let _: &std::string::String = v0; } bittrue_files::Content::Array { 0: v0 } => { let _: &bittrue_files::Array = v0; } } }
fn f71(a0: std::vec::Vec<u8>, a1: bittrue_files::Limit) -> anyhow::Result<bittrue_files::Content> { <bittrue_files::Content>::of(a0, a1) }
fn f72() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_files::Content>() }
use bittrue_files::find as _;
fn f73(a0: &std::path::Path, a1: &str) -> std::path::PathBuf { bittrue_files::find(a0, a1) }
use bittrue_files::open as _;
fn f74(a0: &std::path::Path) -> anyhow::Result<std::boxed::Box<(dyn std::io::BufRead)>> { bittrue_files::open(a0) }
use bittrue_files::read_bytes as _;
fn f75(a0: &std::path::Path, a1: bittrue_files::Limit) -> anyhow::Result<std::vec::Vec<u8>> { bittrue_files::read_bytes(a0, a1) }
use bittrue_files::read_content as _;
fn f76(a0: &std::path::Path, a1: bittrue_files::Limit) -> anyhow::Result<bittrue_files::Content> { bittrue_files::read_content(a0, a1) }
use bittrue_files::read_lines as _;
fn f77(a0: &std::path::Path) -> anyhow::Result<(impl std::iter::Iterator<Item = anyhow::Result<std::string::String>>)> { bittrue_files::read_lines(a0) }
use bittrue_files::read_prose as _;
fn f78(a0: &std::path::Path, a1: bittrue_files::Limit) -> anyhow::Result<(std::string::String,std::option::Option<&'static str>,)> { bittrue_files::read_prose(a0, a1) }
use bittrue_files::read_text as _;
fn f79(a0: &std::path::Path, a1: bittrue_files::Limit) -> anyhow::Result<std::string::String> { bittrue_files::read_text(a0, a1) }
use bittrue_files::Settings as _;
fn f80(it: &bittrue_files::Settings) { match it { bittrue_files::Settings { .. } => { } } }
fn f81(a0: &str) -> anyhow::Result<bittrue_files::Settings> { <bittrue_files::Settings>::new(a0) }
fn f82<'own>(a0: &'own bittrue_files::Settings) -> toml::Spanned<toml::de::DeTable<'own>> { <bittrue_files::Settings>::table(a0) }
fn f83<'own>(a0: &'own bittrue_files::Settings, a1: usize) -> usize { <bittrue_files::Settings>::line(a0, a1) }
fn f84() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_files::Settings>() }
use bittrue_files::closest as _;
fn f85<'a>(a0: &str, a1: (impl std::iter::IntoIterator<Item = &'a str>)) -> std::option::Option<&'a str> { bittrue_files::closest(a0, a1) }
use bittrue_files::suggestion as _;
fn f86(a0: &str, a1: &str, a2: &[&str]) -> std::string::String { bittrue_files::suggestion(a0, a1, a2) }
use bittrue_files::NotText as _;
fn f87(it: &bittrue_files::NotText) { match it { bittrue_files::NotText::Known { 0: v0 } => { let _: &&'static str = v0; } bittrue_files::NotText::Binary {  } => {} } }
fn f88() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display>() {} has::<bittrue_files::NotText>() }
use bittrue_files::decode_text as _;
fn f89(a0: &[u8]) -> std::result::Result<std::string::String, bittrue_files::NotText> { bittrue_files::decode_text(a0) }
use bittrue_files::is_packed as _;
fn f90(a0: &[u8]) -> bool { bittrue_files::is_packed(a0) }
use bittrue_files::Staged as _;
fn f91(it: &bittrue_files::Staged) { match it { bittrue_files::Staged { .. } => { } } }
fn f92(a0: &std::path::Path, a1: &[u8]) -> std::io::Result<bittrue_files::Staged> { <bittrue_files::Staged>::new(a0, a1) }
fn f93(a0: bittrue_files::Staged) -> std::io::Result<()> { <bittrue_files::Staged>::commit(a0) }
fn f94() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_files::Staged>() }
use bittrue_files::is_stream as _;
fn f95(a0: &std::path::Path) -> bool { bittrue_files::is_stream(a0) }
use bittrue_files::write_whole as _;
fn f96(a0: &std::path::Path, a1: &[u8]) -> std::io::Result<()> { bittrue_files::write_whole(a0, a1) }

use bittrue_fixtures::closest as _;
use bittrue_fixtures::DesignFileError as _;
fn f97(it: &bittrue_fixtures::DesignFileError) { match it { bittrue_fixtures::DesignFileError { .. } => { } } }
fn f98() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display>() {} has::<bittrue_fixtures::DesignFileError>() }
use bittrue_fixtures::design_to_toml as _;
fn f99(a0: &bittrue_golden::Design) -> std::string::String { bittrue_fixtures::design_to_toml(a0) }
use bittrue_fixtures::parse_design as _;
fn f100(a0: &str) -> std::result::Result<bittrue_golden::Design, bittrue_fixtures::DesignFileError> { bittrue_fixtures::parse_design(a0) }
use bittrue_fixtures::with_settings as _;
fn f101(a0: &bittrue_golden::Design, a1: &[std::string::String]) -> std::result::Result<bittrue_golden::Design, bittrue_fixtures::DesignFileError> { bittrue_fixtures::with_settings(a0, a1) }
use bittrue_fixtures::NAMED_SCENARIOS as _;
const _: &[(&str,&str,)] = bittrue_fixtures::NAMED_SCENARIOS;
use bittrue_fixtures::design_names as _;
fn f102() -> (impl std::iter::Iterator<Item = &'static str>) { bittrue_fixtures::design_names() }
use bittrue_fixtures::named_design as _;
fn f103(a0: &str) -> std::option::Option<bittrue_golden::Design> { bittrue_fixtures::named_design(a0) }

use bittrue_golden::downlink as _;
use bittrue_golden::downlink::Allocation as _;
fn f104(it: &bittrue_golden::downlink::Allocation) { match it { bittrue_golden::downlink::Allocation { .. } => { } } }
fn f105(a0: (impl std::iter::IntoIterator<Item = usize>)) -> bittrue_golden::downlink::Allocation { <bittrue_golden::downlink::Allocation>::localised(a0) }
fn f106(a0: bittrue_golden::downlink::Bandwidth, a1: bittrue_golden::downlink::Gap, a2: std::ops::Range<usize>) -> std::result::Result<bittrue_golden::downlink::Allocation, bittrue_golden::Error> { <bittrue_golden::downlink::Allocation>::distributed(a0, a1, a2) }
fn f107<'own>(a0: &'own bittrue_golden::downlink::Allocation, a1: usize) -> &'own [usize] { <bittrue_golden::downlink::Allocation>::slot(a0, a1) }
fn f108() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Allocation>() }
use bittrue_golden::downlink::Gap as _;
fn f109(it: &bittrue_golden::downlink::Gap) { match it { bittrue_golden::downlink::Gap::First {  } => {} bittrue_golden::downlink::Gap::Second {  } => {} } }
fn f110() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Gap>() }
use bittrue_golden::downlink::Bandwidth as _;
fn f111(it: &bittrue_golden::downlink::Bandwidth) { match it { bittrue_golden::downlink::Bandwidth { .. } => { } } }
fn f112() { let _: [bittrue_golden::downlink::Bandwidth; 6] = <bittrue_golden::downlink::Bandwidth>::ALL; }
fn f113(a0: usize) -> std::result::Result<bittrue_golden::downlink::Bandwidth, bittrue_golden::Error> { <bittrue_golden::downlink::Bandwidth>::new(a0) }
fn f114(a0: bittrue_golden::downlink::Bandwidth) -> usize { <bittrue_golden::downlink::Bandwidth>::prbs(a0) }
fn f115(a0: bittrue_golden::downlink::Bandwidth) -> usize { <bittrue_golden::downlink::Bandwidth>::subcarriers(a0) }
fn f116(a0: bittrue_golden::downlink::Bandwidth) -> bittrue_golden::downlink::FftSize { <bittrue_golden::downlink::Bandwidth>::fft_size(a0) }
fn f117() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord>() {} has::<bittrue_golden::downlink::Bandwidth>() }
use bittrue_golden::downlink::Cell as _;
fn f118(it: &bittrue_golden::downlink::Cell) { match it { bittrue_golden::downlink::Cell { id: v0, bandwidth: v1, prefix: v2, ports: v3, phich: v4, .. } => { let _: &bittrue_golden::downlink::CellId = v0; let _: &bittrue_golden::downlink::Bandwidth = v1; let _: &bittrue_golden::downlink::Prefix = v2; let _: &bittrue_golden::downlink::Ports = v3; let _: &bittrue_golden::downlink::Phich = v4; } } }
fn f119(a0: bittrue_golden::downlink::CellId, a1: bittrue_golden::downlink::Bandwidth, a2: bittrue_golden::downlink::Prefix, a3: bittrue_golden::downlink::Ports) -> bittrue_golden::downlink::Cell { <bittrue_golden::downlink::Cell>::new(a0, a1, a2, a3) }
fn f120<'own>(a0: &'own bittrue_golden::downlink::Cell) -> usize { <bittrue_golden::downlink::Cell>::elements(a0) }
fn f121() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Cell>() }
use bittrue_golden::downlink::CellId as _;
fn f122(it: &bittrue_golden::downlink::CellId) { match it { bittrue_golden::downlink::CellId { .. } => { } } }
fn f123(a0: usize) -> std::result::Result<bittrue_golden::downlink::CellId, bittrue_golden::Error> { <bittrue_golden::downlink::CellId>::new(a0) }
fn f124(a0: bittrue_golden::downlink::CellId) -> usize { <bittrue_golden::downlink::CellId>::number(a0) }
fn f125() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::CellId>() }
use bittrue_golden::downlink::FftSize as _;
fn f126(it: &bittrue_golden::downlink::FftSize) { match it { bittrue_golden::downlink::FftSize { .. } => { } } }
fn f127() { let _: bittrue_golden::downlink::FftSize = <bittrue_golden::downlink::FftSize>::SMALLEST; }
fn f128() -> (impl std::iter::Iterator<Item = bittrue_golden::downlink::FftSize>) { <bittrue_golden::downlink::FftSize>::all() }
fn f129(a0: usize) -> std::result::Result<bittrue_golden::downlink::FftSize, bittrue_golden::Error> { <bittrue_golden::downlink::FftSize>::new(a0) }
fn f130(a0: bittrue_golden::downlink::FftSize) -> usize { <bittrue_golden::downlink::FftSize>::points(a0) }
fn f131(a0: bittrue_golden::downlink::FftSize) -> f64 { <bittrue_golden::downlink::FftSize>::sample_rate(a0) }
fn f132(a0: bittrue_golden::downlink::FftSize) -> usize { <bittrue_golden::downlink::FftSize>::subframe_samples(a0) }
fn f133(a0: bittrue_golden::downlink::FftSize, a1: bittrue_golden::downlink::Bandwidth) -> bool { <bittrue_golden::downlink::FftSize>::holds(a0, a1) }
fn f134() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::FftSize>() }
use bittrue_golden::downlink::Phich as _;
fn f135(it: &bittrue_golden::downlink::Phich) { match it { bittrue_golden::downlink::Phich { .. } => { } } }
fn f136(a0: bool, a1: usize) -> std::result::Result<bittrue_golden::downlink::Phich, bittrue_golden::Error> { <bittrue_golden::downlink::Phich>::new(a0, a1) }
fn f137() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Phich>() }
use bittrue_golden::downlink::Ports as _;
fn f138(it: &bittrue_golden::downlink::Ports) { match it { bittrue_golden::downlink::Ports { .. } => { } } }
fn f139() { let _: [bittrue_golden::downlink::Ports; 3] = <bittrue_golden::downlink::Ports>::ALL; }
fn f140(a0: usize) -> std::result::Result<bittrue_golden::downlink::Ports, bittrue_golden::Error> { <bittrue_golden::downlink::Ports>::new(a0) }
fn f141(a0: bittrue_golden::downlink::Ports) -> usize { <bittrue_golden::downlink::Ports>::count(a0) }
fn f142() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Ports>() }
use bittrue_golden::downlink::Prefix as _;
fn f143(it: &bittrue_golden::downlink::Prefix) { match it { bittrue_golden::downlink::Prefix::Normal {  } => {} bittrue_golden::downlink::Prefix::Extended {  } => {} } }
fn f144(a0: bittrue_golden::downlink::Prefix) -> usize { <bittrue_golden::downlink::Prefix>::slot_symbols(a0) }
fn f145(a0: bittrue_golden::downlink::Prefix) -> usize { <bittrue_golden::downlink::Prefix>::symbols(a0) }
fn f146() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Prefix>() }
use bittrue_golden::downlink::Subframe as _;
fn f147(it: &bittrue_golden::downlink::Subframe) { match it { bittrue_golden::downlink::Subframe { .. } => { } } }
fn f148(a0: bittrue_golden::downlink::Cell, a1: usize, a2: usize, a3: usize) -> std::result::Result<bittrue_golden::downlink::Subframe, bittrue_golden::Error> { <bittrue_golden::downlink::Subframe>::new(a0, a1, a2, a3) }
fn f149(a0: bittrue_golden::downlink::Subframe, a1: bittrue_golden::downlink::CsiRs) -> std::result::Result<bittrue_golden::downlink::Subframe, bittrue_golden::Error> { <bittrue_golden::downlink::Subframe>::with_csi_rs(a0, a1) }
fn f150<'own>(a0: &'own bittrue_golden::downlink::Subframe) -> &'own bittrue_golden::downlink::Cell { <bittrue_golden::downlink::Subframe>::cell(a0) }
fn f151<'own>(a0: &'own bittrue_golden::downlink::Subframe) -> usize { <bittrue_golden::downlink::Subframe>::number(a0) }
fn f152<'own>(a0: &'own bittrue_golden::downlink::Subframe) -> usize { <bittrue_golden::downlink::Subframe>::control_symbols(a0) }
fn f153() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Subframe>() }
use bittrue_golden::downlink::Chain as _;
fn f154(it: &bittrue_golden::downlink::Chain) { match it { bittrue_golden::downlink::Chain { .. } => { } } }
fn f155(a0: &bittrue_golden::Design, a1: bittrue_golden::downlink::Stages) -> bittrue_golden::downlink::Chain { <bittrue_golden::downlink::Chain>::new(a0, a1) }
fn f156(a0: bittrue_golden::downlink::Chain) -> bittrue_golden::downlink::Chain { <bittrue_golden::downlink::Chain>::with_meters(a0) }
fn f157<'own>(a0: &'own bittrue_golden::downlink::Chain, a1: bittrue_golden::downlink::Stage) -> std::option::Option<bittrue_golden::downlink::Meter> { <bittrue_golden::downlink::Chain>::meter_of(a0, a1) }
fn f158<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: &bittrue_golden::downlink::Received) -> std::result::Result<std::option::Option<bittrue_golden::downlink::Mib>, bittrue_golden::Error> { <bittrue_golden::downlink::Chain>::decode_pbch(a0, a1) }
fn f159<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: &bittrue_golden::downlink::Received) -> std::result::Result<std::option::Option<usize>, bittrue_golden::Error> { <bittrue_golden::downlink::Chain>::decode_pcfich(a0, a1) }
fn f160<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: &bittrue_golden::downlink::Received, a2: &bittrue_golden::downlink::Subframe, a3: &[u16]) -> std::result::Result<std::vec::Vec<bittrue_golden::downlink::Pdcch>, bittrue_golden::Error> { <bittrue_golden::downlink::Chain>::decode_pdcch(a0, a1, a2, a3) }
fn f161<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: bittrue_golden::downlink::FftSize, a2: &[std::vec::Vec<num_complex::Complex64>]) -> bittrue_golden::downlink::Signal { <bittrue_golden::downlink::Chain>::adc(a0, a1, a2) }
fn f162<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: &bittrue_golden::downlink::Cell, a2: bittrue_golden::downlink::FftSize, a3: &bittrue_golden::downlink::Signal) -> std::result::Result<bittrue_golden::downlink::Signal, bittrue_golden::Error> { <bittrue_golden::downlink::Chain>::ofdm(a0, a1, a2, a3) }
fn f163<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: &bittrue_golden::downlink::Cell, a2: usize, a3: bittrue_golden::downlink::FftSize, a4: &bittrue_golden::downlink::Signal, a5: f64) -> std::result::Result<bittrue_golden::downlink::Received, bittrue_golden::Error> { <bittrue_golden::downlink::Chain>::demodulate(a0, a1, a2, a3, a4, a5) }
fn f164<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: &bittrue_golden::downlink::Received, a2: &bittrue_golden::downlink::Subframe, a3: &bittrue_golden::downlink::Pdsch, a4: bittrue_golden::downlink::Detector, a5: &mut [bittrue_golden::downlink::SoftBuffer]) -> std::result::Result<std::vec::Vec<bittrue_golden::downlink::TransportBlock>, bittrue_golden::Error> { <bittrue_golden::downlink::Chain>::decode_pdsch(a0, a1, a2, a3, a4, a5) }
fn f165<'own>(a0: &'own mut bittrue_golden::downlink::Chain, a1: &bittrue_golden::downlink::Subframe, a2: &[bittrue_golden::downlink::Pdcch], a3: &[(&bittrue_golden::downlink::Pdsch,std::vec::Vec<std::vec::Vec<bool>>,)]) -> std::result::Result<bittrue_golden::downlink::Signal, bittrue_golden::Error> { <bittrue_golden::downlink::Chain>::resource_grid(a0, a1, a2, a3) }
fn f166() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_golden::downlink::Chain>() }
use bittrue_golden::downlink::Meter as _;
fn f167(it: &bittrue_golden::downlink::Meter) { match it { bittrue_golden::downlink::Meter { .. } => { } } }
fn f168<'own>(a0: &'own bittrue_golden::downlink::Meter) -> f64 { <bittrue_golden::downlink::Meter>::sqnr_db(a0) }
fn f169<'own>(a0: &'own bittrue_golden::downlink::Meter) -> f64 { <bittrue_golden::downlink::Meter>::saturation(a0) }
fn f170() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default>() {} has::<bittrue_golden::downlink::Meter>() }
use bittrue_golden::downlink::Stage as _;
fn f171(it: &bittrue_golden::downlink::Stage) { match it { bittrue_golden::downlink::Stage::Qam {  } => {} bittrue_golden::downlink::Stage::Precoder {  } => {} bittrue_golden::downlink::Stage::Grid {  } => {} bittrue_golden::downlink::Stage::Ofdm {  } => {} bittrue_golden::downlink::Stage::Adc {  } => {} bittrue_golden::downlink::Stage::Decimator {  } => {} bittrue_golden::downlink::Stage::CellSearch {  } => {} bittrue_golden::downlink::Stage::Nco {  } => {} bittrue_golden::downlink::Stage::Fft {  } => {} bittrue_golden::downlink::Stage::Estimator {  } => {} bittrue_golden::downlink::Stage::Detector {  } => {} bittrue_golden::downlink::Stage::Demapper {  } => {} bittrue_golden::downlink::Stage::Harq {  } => {} bittrue_golden::downlink::Stage::Scaler {  } => {} bittrue_golden::downlink::Stage::TurboDecoder {  } => {} bittrue_golden::downlink::Stage::Viterbi {  } => {} bittrue_golden::downlink::Stage::Canceller {  } => {} _ => {} } }
fn f172() { let _: &[(bittrue_golden::downlink::Stage,&str,)] = <bittrue_golden::downlink::Stage>::ALL; }
fn f173() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord>() {} has::<bittrue_golden::downlink::Stage>() }
use bittrue_golden::downlink::Stages as _;
fn f174(it: &bittrue_golden::downlink::Stages) { match it { bittrue_golden::downlink::Stages { .. } => { } } }
fn f175() { let _: bittrue_golden::downlink::Stages = <bittrue_golden::downlink::Stages>::ALL; }
fn f176() { let _: bittrue_golden::downlink::Stages = <bittrue_golden::downlink::Stages>::NONE; }
fn f177(a0: bittrue_golden::downlink::Stages, a1: bittrue_golden::downlink::Stage, a2: bool) -> bittrue_golden::downlink::Stages { <bittrue_golden::downlink::Stages>::with(a0, a1, a2) }
fn f178(a0: bittrue_golden::downlink::Stages, a1: bittrue_golden::downlink::Stage) -> bool { <bittrue_golden::downlink::Stages>::contains(a0, a1) }
fn f179() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Stages>() }
use bittrue_golden::downlink::Mib as _;
fn f180(it: &bittrue_golden::downlink::Mib) { match it { bittrue_golden::downlink::Mib { bits: v0, bandwidth: v1, phich: v2, ports: v3, frame: v4, .. } => { let _: &std::vec::Vec<bool> = v0; let _: &bittrue_golden::downlink::Bandwidth = v1; let _: &bittrue_golden::downlink::Phich = v2; let _: &bittrue_golden::downlink::Ports = v3; let _: &usize = v4; } } }
fn f181() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Mib>() }
use bittrue_golden::downlink::Pdcch as _;
fn f182(it: &bittrue_golden::downlink::Pdcch) { match it { bittrue_golden::downlink::Pdcch { rnti: v0, bits: v1, aggregation: v2, first_cce: v3, .. } => { let _: &u16 = v0; let _: &std::vec::Vec<bool> = v1; let _: &usize = v2; let _: &usize = v3; } } }
fn f183(a0: u16, a1: std::vec::Vec<bool>, a2: usize, a3: usize) -> bittrue_golden::downlink::Pdcch { <bittrue_golden::downlink::Pdcch>::new(a0, a1, a2, a3) }
fn f184() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Pdcch>() }
use bittrue_golden::downlink::Dci as _;
fn f185(it: &bittrue_golden::downlink::Dci) { match it { bittrue_golden::downlink::Dci { format: v0, blocks: v1, gap: v2, mcs: v3, tbs_column: v4, rv: v5, .. } => { let _: &bittrue_golden::downlink::DciFormat = v0; let _: &std::ops::Range<usize> = v1; let _: &std::option::Option<bittrue_golden::downlink::Gap> = v2; let _: &usize = v3; let _: &usize = v4; let _: &bittrue_golden::RedundancyVersion = v5; } } }
fn f186(a0: bittrue_golden::downlink::DciFormat, a1: std::ops::Range<usize>, a2: std::option::Option<bittrue_golden::downlink::Gap>, a3: usize) -> bittrue_golden::downlink::Dci { <bittrue_golden::downlink::Dci>::new(a0, a1, a2, a3) }
fn f187<'own>(a0: &'own bittrue_golden::downlink::Dci, a1: bittrue_golden::downlink::Bandwidth) -> std::result::Result<std::vec::Vec<bool>, bittrue_golden::Error> { <bittrue_golden::downlink::Dci>::pack(a0, a1) }
fn f188(a0: &[bool], a1: bittrue_golden::downlink::Bandwidth) -> std::option::Option<bittrue_golden::downlink::Dci> { <bittrue_golden::downlink::Dci>::parse(a0, a1) }
fn f189<'own>(a0: &'own bittrue_golden::downlink::Dci, a1: &bittrue_golden::downlink::Cell, a2: u16) -> std::result::Result<bittrue_golden::downlink::Pdsch, bittrue_golden::Error> { <bittrue_golden::downlink::Dci>::pdsch(a0, a1, a2) }
fn f190() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Dci>() }
use bittrue_golden::downlink::DciFormat as _;
fn f191(it: &bittrue_golden::downlink::DciFormat) { match it { bittrue_golden::downlink::DciFormat::Format1A {  } => {} bittrue_golden::downlink::DciFormat::Format1C {  } => {} _ => {} } }
fn f192(a0: bittrue_golden::downlink::DciFormat, a1: bittrue_golden::downlink::Bandwidth) -> usize { <bittrue_golden::downlink::DciFormat>::bits(a0, a1) }
fn f193() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::DciFormat>() }
use bittrue_golden::downlink::P_RNTI as _;
const _: u16 = bittrue_golden::downlink::P_RNTI;
use bittrue_golden::downlink::SI_RNTI as _;
const _: u16 = bittrue_golden::downlink::SI_RNTI;
use bittrue_golden::downlink::TransportBlock as _;
fn f194(it: &bittrue_golden::downlink::TransportBlock) { match it { bittrue_golden::downlink::TransportBlock { bits: v0, crc_ok: v1, iterations: v2, .. } => { let _: &std::vec::Vec<bool> = v0; let _: &bool = v1; let _: &u32 = v2; } } }
fn f195() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::TransportBlock>() }
use bittrue_golden::downlink::Detector as _;
fn f196(it: &bittrue_golden::downlink::Detector) { match it { bittrue_golden::downlink::Detector::ZeroForcing {  } => {} bittrue_golden::downlink::Detector::Mmse {  } => {} bittrue_golden::downlink::Detector::MaximumLikelihood {  } => {} _ => {} } }
fn f197() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Detector>() }
use bittrue_golden::downlink::Acquisition as _;
fn f198(it: &bittrue_golden::downlink::Acquisition) { match it { bittrue_golden::downlink::Acquisition { cell: v0, mib: v1, frequency_offset: v2, frame_start: v3, .. } => { let _: &bittrue_golden::downlink::Cell = v0; let _: &std::option::Option<bittrue_golden::downlink::Mib> = v1; let _: &f64 = v2; let _: &i64 = v3; } } }
fn f199() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} has::<bittrue_golden::downlink::Acquisition>() }
use bittrue_golden::downlink::Event as _;
fn f200(it: &bittrue_golden::downlink::Event) { match it { bittrue_golden::downlink::Event::Cell { 0: v0 } => { let _: &bittrue_golden::downlink::Acquisition = v0; } bittrue_golden::downlink::Event::Cfi { subframe: v0, cfi: v1 } => { let _: &usize = v0; let _: &usize = v1; } bittrue_golden::downlink::Event::Data { 0: v0 } => { let _: &std::boxed::Box<bittrue_golden::downlink::SystemInformation> = v0; } _ => {} } }
fn f201() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} has::<bittrue_golden::downlink::Event>() }
use bittrue_golden::downlink::SystemInformation as _;
fn f202(it: &bittrue_golden::downlink::SystemInformation) { match it { bittrue_golden::downlink::SystemInformation { frame: v0, subframe: v1, pdcch: v2, dci: v3, pdsch: v4, elements: v5, block: v6, .. } => { let _: &usize = v0; let _: &usize = v1; let _: &bittrue_golden::downlink::Pdcch = v2; let _: &bittrue_golden::downlink::Dci = v3; let _: &bittrue_golden::downlink::Pdsch = v4; let _: &usize = v5; let _: &bittrue_golden::downlink::TransportBlock = v6; } } }
fn f203() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} has::<bittrue_golden::downlink::SystemInformation>() }
use bittrue_golden::downlink::McsTable as _;
fn f204(it: &bittrue_golden::downlink::McsTable) { match it { bittrue_golden::downlink::McsTable::Qam64 {  } => {} bittrue_golden::downlink::McsTable::Qam256 {  } => {} _ => {} } }
fn f205(a0: bittrue_golden::downlink::McsTable, a1: usize) -> std::result::Result<(bittrue_golden::downlink::Modulation,usize,), bittrue_golden::Error> { <bittrue_golden::downlink::McsTable>::entry(a0, a1) }
fn f206() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::McsTable>() }
use bittrue_golden::downlink::transport_block_size as _;
fn f207(a0: usize, a1: usize, a2: usize) -> std::result::Result<usize, bittrue_golden::Error> { bittrue_golden::downlink::transport_block_size(a0, a1, a2) }
use bittrue_golden::downlink::Modulation as _;
fn f208(it: &bittrue_golden::downlink::Modulation) { match it { bittrue_golden::downlink::Modulation::Qpsk {  } => {} bittrue_golden::downlink::Modulation::Qam16 {  } => {} bittrue_golden::downlink::Modulation::Qam64 {  } => {} bittrue_golden::downlink::Modulation::Qam256 {  } => {} _ => {} } }
fn f209(a0: usize) -> std::result::Result<bittrue_golden::downlink::Modulation, bittrue_golden::Error> { <bittrue_golden::downlink::Modulation>::new(a0) }
fn f210(a0: bittrue_golden::downlink::Modulation) -> usize { <bittrue_golden::downlink::Modulation>::bits(a0) }
fn f211() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Modulation>() }
use bittrue_golden::downlink::Complex64 as _;
use bittrue_golden::downlink::CodewordFormat as _;
fn f212(it: &bittrue_golden::downlink::CodewordFormat) { match it { bittrue_golden::downlink::CodewordFormat { tbs: v0, modulation: v1, rv: v2, new_data: v3, soft_buffer_bits: v4, .. } => { let _: &usize = v0; let _: &bittrue_golden::downlink::Modulation = v1; let _: &bittrue_golden::RedundancyVersion = v2; let _: &bool = v3; let _: &std::option::Option<usize> = v4; } } }
fn f213(a0: usize, a1: bittrue_golden::downlink::Modulation) -> bittrue_golden::downlink::CodewordFormat { <bittrue_golden::downlink::CodewordFormat>::new(a0, a1) }
fn f214(a0: bittrue_golden::downlink::McsTable, a1: usize, a2: usize, a3: usize) -> std::result::Result<bittrue_golden::downlink::CodewordFormat, bittrue_golden::Error> { <bittrue_golden::downlink::CodewordFormat>::from_mcs(a0, a1, a2, a3) }
fn f215() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::CodewordFormat>() }
use bittrue_golden::downlink::Pdsch as _;
fn f216(it: &bittrue_golden::downlink::Pdsch) { match it { bittrue_golden::downlink::Pdsch { rnti: v0, allocation: v1, scheme: v2, codewords: v3, .. } => { let _: &u16 = v0; let _: &bittrue_golden::downlink::Allocation = v1; let _: &bittrue_golden::downlink::Scheme = v2; let _: &std::vec::Vec<bittrue_golden::downlink::CodewordFormat> = v3; } } }
fn f217(a0: u16, a1: bittrue_golden::downlink::Allocation, a2: bittrue_golden::downlink::Scheme, a3: std::vec::Vec<bittrue_golden::downlink::CodewordFormat>) -> bittrue_golden::downlink::Pdsch { <bittrue_golden::downlink::Pdsch>::new(a0, a1, a2, a3) }
fn f218() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Pdsch>() }
use bittrue_golden::downlink::Scheme as _;
fn f219(it: &bittrue_golden::downlink::Scheme) { match it { bittrue_golden::downlink::Scheme::Single {  } => {} bittrue_golden::downlink::Scheme::Diversity {  } => {} bittrue_golden::downlink::Scheme::Cdd { layers: v0 } => { let _: &usize = v0; } bittrue_golden::downlink::Scheme::Codebook { layers: v0, index: v1 } => { let _: &usize = v0; let _: &usize = v1; } bittrue_golden::downlink::Scheme::Dmrs { layers: v0, scrambling_id: v1 } => { let _: &usize = v0; let _: &bool = v1; } _ => {} } }
fn f220(a0: bittrue_golden::downlink::Ports) -> bittrue_golden::downlink::Scheme { <bittrue_golden::downlink::Scheme>::for_control(a0) }
fn f221(a0: bittrue_golden::downlink::Scheme) -> usize { <bittrue_golden::downlink::Scheme>::streams(a0) }
fn f222(a0: bittrue_golden::downlink::Scheme, a1: usize, a2: usize) -> std::ops::Range<usize> { <bittrue_golden::downlink::Scheme>::layers_of(a0, a1, a2) }
fn f223() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::Scheme>() }
use bittrue_golden::downlink::Received as _;
fn f224(it: &bittrue_golden::downlink::Received) { match it { bittrue_golden::downlink::Received { .. } => { } } }
fn f225<'own>(a0: &'own bittrue_golden::downlink::Received) -> &'own bittrue_golden::downlink::Signal { <bittrue_golden::downlink::Received>::channel(a0) }
fn f226<'own>(a0: &'own bittrue_golden::downlink::Received) -> f64 { <bittrue_golden::downlink::Received>::noise_power(a0) }
fn f227() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_golden::downlink::Received>() }
use bittrue_golden::downlink::CsiRs as _;
fn f228(it: &bittrue_golden::downlink::CsiRs) { match it { bittrue_golden::downlink::CsiRs { .. } => { } } }
fn f229(a0: usize, a1: usize) -> std::result::Result<bittrue_golden::downlink::CsiRs, bittrue_golden::Error> { <bittrue_golden::downlink::CsiRs>::new(a0, a1) }
fn f230() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::downlink::CsiRs>() }
use bittrue_golden::downlink::scan as _;
fn f231(a0: &mut bittrue_golden::downlink::Chain, a1: bittrue_golden::downlink::FftSize, a2: &mut (dyn std::ops::FnMut(&mut std::vec::Vec<num_complex::Complex64>) -> bool), a3: &mut (dyn std::ops::FnMut(bittrue_golden::downlink::Event))) -> std::result::Result<(), bittrue_golden::Error> { bittrue_golden::downlink::scan(a0, a1, a2, a3) }
use bittrue_golden::downlink::SoftBuffer as _;
fn f232(it: &bittrue_golden::downlink::SoftBuffer) { match it { bittrue_golden::downlink::SoftBuffer { .. } => { } } }
fn f233() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default>() {} has::<bittrue_golden::downlink::SoftBuffer>() }
use bittrue_golden::downlink::Signal as _;
fn f234(it: &bittrue_golden::downlink::Signal) { match it { bittrue_golden::downlink::Signal { .. } => { } } }
fn f235(a0: (impl std::iter::IntoIterator<Item = f64>)) -> bittrue_golden::downlink::Signal { <bittrue_golden::downlink::Signal>::from_reals(a0) }
fn f236(a0: (impl std::iter::IntoIterator<Item = num_complex::Complex64>)) -> bittrue_golden::downlink::Signal { <bittrue_golden::downlink::Signal>::from_complex(a0) }
fn f237<'own>(a0: &'own bittrue_golden::downlink::Signal) -> usize { <bittrue_golden::downlink::Signal>::len(a0) }
fn f238<'own>(a0: &'own bittrue_golden::downlink::Signal) -> bool { <bittrue_golden::downlink::Signal>::is_empty(a0) }
fn f239<'own>(a0: &'own bittrue_golden::downlink::Signal) -> bool { <bittrue_golden::downlink::Signal>::is_complex(a0) }
fn f240<'own>(a0: &'own bittrue_golden::downlink::Signal) -> std::option::Option<(&'own [i64],bittrue_golden::Format,)> { <bittrue_golden::downlink::Signal>::codes(a0) }
fn f241<'own>(a0: &'own bittrue_golden::downlink::Signal) -> std::vec::Vec<f64> { <bittrue_golden::downlink::Signal>::reals(a0) }
fn f242<'own>(a0: &'own bittrue_golden::downlink::Signal) -> std::vec::Vec<num_complex::Complex64> { <bittrue_golden::downlink::Signal>::complex(a0) }
fn f243() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq>() {} has::<bittrue_golden::downlink::Signal>() }
use bittrue_golden::AddressGenerator as _;
fn f244(it: &bittrue_golden::AddressGenerator) { match it { bittrue_golden::AddressGenerator { .. } => { } } }
fn f245(a0: bittrue_golden::Qpp, a1: bittrue_golden::Lanes) -> std::result::Result<bittrue_golden::AddressGenerator, bittrue_golden::Error> { <bittrue_golden::AddressGenerator>::forward(a0, a1) }
fn f246(a0: bittrue_golden::Qpp, a1: bittrue_golden::Lanes) -> std::result::Result<bittrue_golden::AddressGenerator, bittrue_golden::Error> { <bittrue_golden::AddressGenerator>::reverse(a0, a1) }
fn f247() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::iter::Iterator>() {} has::<bittrue_golden::AddressGenerator>() }
use bittrue_golden::RowAddresses as _;
fn f248(it: &bittrue_golden::RowAddresses) { match it { bittrue_golden::RowAddresses { row: v0, banks: v1, .. } => { let _: &usize = v0; let _: &std::vec::Vec<usize> = v1; } } }
fn f249() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::RowAddresses>() }
use bittrue_golden::BlockSize as _;
fn f250(it: &bittrue_golden::BlockSize) { match it { bittrue_golden::BlockSize { .. } => { } } }
fn f251() { let _: bittrue_golden::BlockSize = <bittrue_golden::BlockSize>::MIN; }
fn f252() { let _: bittrue_golden::BlockSize = <bittrue_golden::BlockSize>::MAX; }
fn f253(a0: usize) -> std::result::Result<bittrue_golden::BlockSize, bittrue_golden::Error> { <bittrue_golden::BlockSize>::new(a0) }
fn f254() -> (impl std::iter::DoubleEndedIterator<Item = bittrue_golden::BlockSize>) { <bittrue_golden::BlockSize>::all() }
fn f255(a0: bittrue_golden::BlockSize) -> usize { <bittrue_golden::BlockSize>::bits(a0) }
fn f256(a0: bittrue_golden::BlockSize) -> usize { <bittrue_golden::BlockSize>::stream_length(a0) }
fn f257(a0: bittrue_golden::BlockSize) -> bittrue_golden::Qpp { <bittrue_golden::BlockSize>::qpp(a0) }
fn f258() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + std::fmt::Display>() {} has::<bittrue_golden::BlockSize>() }
use bittrue_golden::Codeword as _;
fn f259<T: >(it: &bittrue_golden::Codeword<T>) { match it { bittrue_golden::Codeword { .. } => { } } }
fn f260<T: std::marker::Copy>(a0: std::vec::Vec<[T; 3]>) -> std::result::Result<bittrue_golden::Codeword<T>, bittrue_golden::Error> { <bittrue_golden::Codeword<T>>::from_rows(a0) }
fn f261<T: std::marker::Copy>(a0: [&[T]; 3]) -> std::result::Result<bittrue_golden::Codeword<T>, bittrue_golden::Error> { <bittrue_golden::Codeword<T>>::from_streams(a0) }
fn f262<T: std::marker::Copy>(a0: bittrue_golden::BlockSize, a1: T) -> bittrue_golden::Codeword<T> { <bittrue_golden::Codeword<T>>::filled(a0, a1) }
fn f263<'own, T: std::marker::Copy>(a0: &'own bittrue_golden::Codeword<T>) -> bittrue_golden::BlockSize { <bittrue_golden::Codeword<T>>::size(a0) }
fn f264<'own, T: std::marker::Copy>(a0: &'own bittrue_golden::Codeword<T>) -> &'own [[T; 3]] { <bittrue_golden::Codeword<T>>::rows(a0) }
fn f265<'own, T: std::marker::Copy>(a0: &'own bittrue_golden::Codeword<T>) -> [std::vec::Vec<T>; 3] { <bittrue_golden::Codeword<T>>::streams(a0) }
fn f266<'own, T: std::marker::Copy>(a0: &'own bittrue_golden::Codeword<T>) -> &'own [T] { <bittrue_golden::Codeword<T>>::values(a0) }
fn f267<'own, T: std::marker::Copy>(a0: &'own mut bittrue_golden::Codeword<T>) -> &'own mut [T] { <bittrue_golden::Codeword<T>>::values_mut(a0) }
fn f268<'own, T: std::marker::Copy, U: >(a0: &'own bittrue_golden::Codeword<T>, a1: (impl std::ops::FnMut(T) -> U)) -> bittrue_golden::Codeword<U> { <bittrue_golden::Codeword<T>>::map::<U>(a0, a1) }
use bittrue_golden::Crc as _;
fn f269(it: &bittrue_golden::Crc) { match it { bittrue_golden::Crc::Crc24A {  } => {} bittrue_golden::Crc::Crc24B {  } => {} bittrue_golden::Crc::Crc16 {  } => {} bittrue_golden::Crc::Crc8 {  } => {} _ => {} } }
fn f270(a0: bittrue_golden::Crc) -> u32 { <bittrue_golden::Crc>::polynomial(a0) }
fn f271(a0: bittrue_golden::Crc) -> usize { <bittrue_golden::Crc>::length(a0) }
fn f272(a0: bittrue_golden::Crc, a1: &[bool]) -> std::vec::Vec<bool> { <bittrue_golden::Crc>::parity(a0, a1) }
fn f273(a0: bittrue_golden::Crc, a1: &[bool]) -> std::vec::Vec<bool> { <bittrue_golden::Crc>::attach(a0, a1) }
fn f274(a0: bittrue_golden::Crc, a1: &[bool]) -> bool { <bittrue_golden::Crc>::holds(a0, a1) }
fn f275() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::str::FromStr>() {} has::<bittrue_golden::Crc>() }
use bittrue_golden::Cycles as _;
fn f276(it: &bittrue_golden::Cycles) { match it { bittrue_golden::Cycles { half_iteration: v0, decode: v1, total: v2, .. } => { let _: &usize = v0; let _: &usize = v1; let _: &usize = v2; } } }
fn f277() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_golden::Cycles>() }
use bittrue_golden::Design as _;
fn f278(it: &bittrue_golden::Design) { match it { bittrue_golden::Design { .. } => { } } }
fn f279<'own>(a0: &'own bittrue_golden::Design, a1: bittrue_golden::BlockSize, a2: bittrue_golden::Iterations) -> bittrue_golden::Cycles { <bittrue_golden::Design>::cycles(a0, a1, a2) }
fn f280(a0: bittrue_golden::DesignFields) -> std::result::Result<bittrue_golden::Design, bittrue_golden::Error> { <bittrue_golden::Design>::new(a0) }
fn f281<'own>(a0: &'own bittrue_golden::Design) -> &'own bittrue_golden::DesignFields { <bittrue_golden::Design>::fields(a0) }
fn f282<'own>(a0: &'own bittrue_golden::Design) -> bittrue_golden::Lanes { <bittrue_golden::Design>::lanes(a0) }
fn f283<'own>(a0: &'own bittrue_golden::Design, a1: bittrue_golden::BlockSize) -> bittrue_golden::Lanes { <bittrue_golden::Design>::lanes_for(a0, a1) }
fn f284<'own>(a0: &'own bittrue_golden::Design, a1: bittrue_golden::BlockSize) -> usize { <bittrue_golden::Design>::warm_up_for(a0, a1) }
fn f285<'own>(a0: &'own bittrue_golden::Design, a1: bittrue_golden::BlockSize) -> usize { <bittrue_golden::Design>::rows_for(a0, a1) }
fn f286<'own>(a0: &'own bittrue_golden::Design) -> bittrue_golden::Iterations { <bittrue_golden::Design>::iterations(a0) }
fn f287<'own>(a0: &'own bittrue_golden::Design) -> bittrue_golden::Format { <bittrue_golden::Design>::llr_format(a0) }
fn f288<'own>(a0: &'own bittrue_golden::Design) -> bittrue_golden::Format { <bittrue_golden::Design>::extrinsic_format(a0) }
fn f289<'own>(a0: &'own bittrue_golden::Design) -> bittrue_golden::Format { <bittrue_golden::Design>::soft_format(a0) }
fn f290<'own>(a0: &'own bittrue_golden::Design) -> u32 { <bittrue_golden::Design>::metric_bits(a0) }
fn f291<'own>(a0: &'own bittrue_golden::Design) -> bittrue_golden::Quantiser { <bittrue_golden::Design>::quantiser(a0) }
fn f292() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::default::Default>() {} has::<bittrue_golden::Design>() }
use bittrue_golden::DesignFields as _;
fn f293(it: &bittrue_golden::DesignFields) { match it { bittrue_golden::DesignFields { lanes: v0, lane_rule: v1, warm_up: v2, schedule: v3, blocks_in_flight: v4, input_width: v5, output_width: v6, iterations: v7, llr_bits: v8, llr_mean: v9, extrinsic_bits: v10, extrinsic_scale: v11, soft_bits: v12, metric_style: v13, metric_bits: v14, grid_bits: v15, dac_bits: v16, adc_bits: v17, coefficient_bits: v18, phase_bits: v19, fft_bits: v20, channel_bits: v21, matrix_bits: v22, symbol_bits: v23, weight_bits: v24, demap_bits: v25, harq_bits: v26, soft_buffers: v27, max_tbs: v28, .. } => { let _: &usize = v0; let _: &bittrue_golden::LaneRule = v1; let _: &usize = v2; let _: &bittrue_golden::Schedule = v3; let _: &usize = v4; let _: &usize = v5; let _: &usize = v6; let _: &u32 = v7; let _: &u32 = v8; let _: &f64 = v9; let _: &u32 = v10; let _: &f64 = v11; let _: &u32 = v12; let _: &bittrue_golden::MetricStyle = v13; let _: &std::option::Option<u32> = v14; let _: &u32 = v15; let _: &u32 = v16; let _: &u32 = v17; let _: &u32 = v18; let _: &u32 = v19; let _: &u32 = v20; let _: &u32 = v21; let _: &u32 = v22; let _: &u32 = v23; let _: &u32 = v24; let _: &u32 = v25; let _: &u32 = v26; let _: &usize = v27; let _: &usize = v28; } } }
fn f294() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize + serde::Deserialize<'static> + std::default::Default>() {} has::<bittrue_golden::DesignFields>() }
use bittrue_golden::MetricStyle as _;
fn f295(it: &bittrue_golden::MetricStyle) { match it { bittrue_golden::MetricStyle::Modulo {  } => {} bittrue_golden::MetricStyle::Sticky {  } => {} _ => {} } }
fn f296() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::Deserialize<'static>>() {} has::<bittrue_golden::MetricStyle>() }
use bittrue_golden::Schedule as _;
fn f297(it: &bittrue_golden::Schedule) { match it { bittrue_golden::Schedule::Throughput {  } => {} bittrue_golden::Schedule::Latency {  } => {} _ => {} } }
fn f298() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::Deserialize<'static>>() {} has::<bittrue_golden::Schedule>() }
use bittrue_golden::Error as _;
fn f299(it: &bittrue_golden::Error) { match it { bittrue_golden::Error::BlockSize { size: v0, below: v1, above: v2 } => { let _: &usize = v0; let _: &std::option::Option<usize> = v1; let _: &std::option::Option<usize> = v2; } bittrue_golden::Error::Parameter { name: v0, value: v1, allowed: v2 } => { let _: &&'static str = v0; let _: &std::string::String = v1; let _: &std::string::String = v2; } bittrue_golden::Error::Conflict { 0: v0 } => { let _: &std::string::String = v0; } _ => {} } }
fn f300() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display>() {} has::<bittrue_golden::Error>() }
use bittrue_golden::Format as _;
fn f301(it: &bittrue_golden::Format) { match it { bittrue_golden::Format { .. } => { } } }
fn f302(a0: u32, a1: u32, a2: bittrue_golden::Rounding, a3: bittrue_golden::Overflow) -> std::result::Result<bittrue_golden::Format, bittrue_golden::Error> { <bittrue_golden::Format>::new(a0, a1, a2, a3) }
fn f303(a0: bittrue_golden::Format) -> u32 { <bittrue_golden::Format>::bits(a0) }
fn f304(a0: bittrue_golden::Format) -> i64 { <bittrue_golden::Format>::max(a0) }
fn f305(a0: bittrue_golden::Format) -> i64 { <bittrue_golden::Format>::min(a0) }
fn f306(a0: bittrue_golden::Format, a1: i64) -> i64 { <bittrue_golden::Format>::fit(a0, a1) }
fn f307(a0: bittrue_golden::Format, a1: i64, a2: u32) -> i64 { <bittrue_golden::Format>::convert(a0, a1, a2) }
fn f308(a0: bittrue_golden::Format) -> u32 { <bittrue_golden::Format>::fraction_bits(a0) }
fn f309(a0: bittrue_golden::Format, a1: f64) -> i64 { <bittrue_golden::Format>::quantise(a0, a1) }
fn f310(a0: bittrue_golden::Format, a1: i64) -> f64 { <bittrue_golden::Format>::value(a0, a1) }
fn f311() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::Format>() }
use bittrue_golden::Overflow as _;
fn f312(it: &bittrue_golden::Overflow) { match it { bittrue_golden::Overflow::Wrap {  } => {} bittrue_golden::Overflow::Saturate {  } => {} bittrue_golden::Overflow::Symmetric {  } => {} _ => {} } }
fn f313() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::Overflow>() }
use bittrue_golden::Rounding as _;
fn f314(it: &bittrue_golden::Rounding) { match it { bittrue_golden::Rounding::Floor {  } => {} bittrue_golden::Rounding::TowardZero {  } => {} bittrue_golden::Rounding::HalfAway {  } => {} bittrue_golden::Rounding::HalfEven {  } => {} _ => {} } }
fn f315() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::Rounding>() }
use bittrue_golden::LaneRule as _;
fn f316(it: &bittrue_golden::LaneRule) { match it { bittrue_golden::LaneRule::Fewest {  } => {} bittrue_golden::LaneRule::Most {  } => {} bittrue_golden::LaneRule::Thesis {  } => {} _ => {} } }
fn f317(a0: bittrue_golden::LaneRule, a1: bittrue_golden::Lanes, a2: bittrue_golden::BlockSize) -> bittrue_golden::Lanes { <bittrue_golden::LaneRule>::lanes(a0, a1, a2) }
fn f318() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + serde::Deserialize<'static>>() {} has::<bittrue_golden::LaneRule>() }
use bittrue_golden::Lanes as _;
fn f319(it: &bittrue_golden::Lanes) { match it { bittrue_golden::Lanes { .. } => { } } }
fn f320() { let _: bittrue_golden::Lanes = <bittrue_golden::Lanes>::ONE; }
fn f321(a0: usize) -> std::result::Result<bittrue_golden::Lanes, bittrue_golden::Error> { <bittrue_golden::Lanes>::new(a0) }
fn f322(a0: bittrue_golden::Lanes) -> usize { <bittrue_golden::Lanes>::count(a0) }
fn f323(a0: bittrue_golden::Lanes) -> u32 { <bittrue_golden::Lanes>::log2(a0) }
fn f324() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord>() {} has::<bittrue_golden::Lanes>() }
use bittrue_golden::Llr as _;
fn f325(it: &bittrue_golden::Llr) { match it { bittrue_golden::Llr { .. } => { } } }
fn f326(a0: u32) -> std::result::Result<bittrue_golden::Format, bittrue_golden::Error> { <bittrue_golden::Llr>::format(a0) }
fn f327(a0: i64) -> bittrue_golden::Llr { <bittrue_golden::Llr>::new(a0) }
fn f328(a0: bittrue_golden::Llr) -> i16 { <bittrue_golden::Llr>::code(a0) }
fn f329(a0: bittrue_golden::Llr) -> bool { <bittrue_golden::Llr>::bit(a0) }
fn f330() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord>() {} has::<bittrue_golden::Llr>() }
use bittrue_golden::Qpp as _;
fn f331(it: &bittrue_golden::Qpp) { match it { bittrue_golden::Qpp { .. } => { } } }
fn f332(a0: usize, a1: usize, a2: usize) -> std::result::Result<bittrue_golden::Qpp, bittrue_golden::Error> { <bittrue_golden::Qpp>::new(a0, a1, a2) }
fn f333(a0: bittrue_golden::Qpp) -> usize { <bittrue_golden::Qpp>::size(a0) }
fn f334(a0: bittrue_golden::Qpp) -> usize { <bittrue_golden::Qpp>::f1(a0) }
fn f335(a0: bittrue_golden::Qpp) -> usize { <bittrue_golden::Qpp>::f2(a0) }
fn f336(a0: bittrue_golden::Qpp) -> (impl std::iter::Iterator<Item = usize>) { <bittrue_golden::Qpp>::indices(a0) }
fn f337() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::Qpp>() }
use bittrue_golden::Quantised as _;
fn f338(it: &bittrue_golden::Quantised) { match it { bittrue_golden::Quantised { block: v0, gain: v1, clipped: v2, .. } => { let _: &bittrue_golden::Codeword<bittrue_golden::Llr> = v0; let _: &f64 = v1; let _: &usize = v2; } } }
fn f339() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_golden::Quantised>() }
use bittrue_golden::Quantiser as _;
fn f340(it: &bittrue_golden::Quantiser) { match it { bittrue_golden::Quantiser { .. } => { } } }
fn f341(a0: bittrue_golden::Quantiser, a1: f64) -> std::result::Result<bittrue_golden::Quantiser, bittrue_golden::Error> { <bittrue_golden::Quantiser>::with_gain(a0, a1) }
fn f342<'own>(a0: &'own bittrue_golden::Quantiser, a1: &bittrue_golden::Codeword<f32>) -> bittrue_golden::Quantised { <bittrue_golden::Quantiser>::quantise(a0, a1) }
fn f343() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} has::<bittrue_golden::Quantiser>() }
use bittrue_golden::RateMatcher as _;
fn f344(it: &bittrue_golden::RateMatcher) { match it { bittrue_golden::RateMatcher { .. } => { } } }
fn f345(a0: bittrue_golden::BlockSize, a1: usize, a2: std::option::Option<usize>) -> std::result::Result<bittrue_golden::RateMatcher, bittrue_golden::Error> { <bittrue_golden::RateMatcher>::new(a0, a1, a2) }
fn f346<'own>(a0: &'own bittrue_golden::RateMatcher, a1: &bittrue_golden::Codeword<bool>, a2: bittrue_golden::RedundancyVersion, a3: usize) -> std::vec::Vec<bool> { <bittrue_golden::RateMatcher>::select(a0, a1, a2, a3) }
fn f347<'own>(a0: &'own bittrue_golden::RateMatcher, a1: &mut bittrue_golden::Codeword<f32>, a2: bittrue_golden::RedundancyVersion, a3: &[f32]) { <bittrue_golden::RateMatcher>::combine(a0, a1, a2, a3) }
fn f348<'own>(a0: &'own bittrue_golden::RateMatcher, a1: &mut bittrue_golden::Codeword<bittrue_golden::Llr>, a2: bittrue_golden::RedundancyVersion, a3: &[bittrue_golden::Llr], a4: bittrue_golden::Format) { <bittrue_golden::RateMatcher>::combine_fixed(a0, a1, a2, a3, a4) }
fn f349() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_golden::RateMatcher>() }
use bittrue_golden::RedundancyVersion as _;
fn f350(it: &bittrue_golden::RedundancyVersion) { match it { bittrue_golden::RedundancyVersion { .. } => { } } }
fn f351(a0: usize) -> std::result::Result<bittrue_golden::RedundancyVersion, bittrue_golden::Error> { <bittrue_golden::RedundancyVersion>::new(a0) }
fn f352(a0: bittrue_golden::RedundancyVersion) -> usize { <bittrue_golden::RedundancyVersion>::number(a0) }
fn f353() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::RedundancyVersion>() }
use bittrue_golden::Arithmetic as _;
use bittrue_golden::Constituent as _;
fn f354(it: &bittrue_golden::Constituent) { match it { bittrue_golden::Constituent::Natural {  } => {} bittrue_golden::Constituent::Interleaved {  } => {} } }
fn f355() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::Constituent>() }
use bittrue_golden::Decoded as _;
fn f356<S: >(it: &bittrue_golden::Decoded<S>) { match it { bittrue_golden::Decoded { bits: v0, soft: v1, iterations: v2, crc_ok: v3, .. } => { let _: &std::vec::Vec<bool> = v0; let _: &std::vec::Vec<S> = v1; let _: &u32 = v2; let _: &std::option::Option<bool> = v3; } } }
use bittrue_golden::Fixed as _;
fn f357(it: &bittrue_golden::Fixed) { match it { bittrue_golden::Fixed { .. } => { } } }
fn f358() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + bittrue_golden::Arithmetic + bittrue_golden::internals::Operations<bittrue_golden::Llr>>() {} has::<bittrue_golden::Fixed>() }
use bittrue_golden::HalfIteration as _;
fn f359<S: >(it: &bittrue_golden::HalfIteration<S>) { match it { bittrue_golden::HalfIteration { constituent: v0, extrinsics: v1, .. } => { let _: &bittrue_golden::Constituent = v0; let _: &std::vec::Vec<S> = v1; } } }
use bittrue_golden::Iterations as _;
fn f360(it: &bittrue_golden::Iterations) { match it { bittrue_golden::Iterations { .. } => { } } }
fn f361() { let _: bittrue_golden::Iterations = <bittrue_golden::Iterations>::MAX; }
fn f362(a0: u32) -> std::result::Result<bittrue_golden::Iterations, bittrue_golden::Error> { <bittrue_golden::Iterations>::new(a0) }
fn f363(a0: bittrue_golden::Iterations) -> u32 { <bittrue_golden::Iterations>::count(a0) }
fn f364() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::fmt::Display>() {} has::<bittrue_golden::Iterations>() }
use bittrue_golden::LogMap as _;
fn f365(it: &bittrue_golden::LogMap) { match it { bittrue_golden::LogMap { .. } => {} } }
fn f366() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + bittrue_golden::Arithmetic + bittrue_golden::internals::Operations<f32>>() {} has::<bittrue_golden::LogMap>() }
use bittrue_golden::Map as _;
fn f367(it: &bittrue_golden::Map) { match it { bittrue_golden::Map { .. } => {} } }
fn f368() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + bittrue_golden::Arithmetic + bittrue_golden::internals::Operations<f32>>() {} has::<bittrue_golden::Map>() }
use bittrue_golden::MaxLogMap as _;
fn f369(it: &bittrue_golden::MaxLogMap) { match it { bittrue_golden::MaxLogMap { .. } => {} } }
fn f370() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + bittrue_golden::Arithmetic + bittrue_golden::internals::Operations<f32>>() {} has::<bittrue_golden::MaxLogMap>() }
use bittrue_golden::StopRule as _;
fn f371(it: &bittrue_golden::StopRule) { match it { bittrue_golden::StopRule { limit: v0, crc: v1, early: v2, .. } => { let _: &bittrue_golden::Iterations = v0; let _: &std::option::Option<bittrue_golden::Crc> = v1; let _: &bool = v2; } } }
fn f372(a0: bittrue_golden::Iterations) -> bittrue_golden::StopRule { <bittrue_golden::StopRule>::after(a0) }
fn f373(a0: bittrue_golden::Iterations, a1: bittrue_golden::Crc) -> bittrue_golden::StopRule { <bittrue_golden::StopRule>::on_crc(a0, a1) }
fn f374(a0: bittrue_golden::StopRule) -> bittrue_golden::StopRule { <bittrue_golden::StopRule>::without_early_stop(a0) }
fn f375() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_golden::StopRule>() }
use bittrue_golden::TurboDecoder as _;
fn f376<A: >(it: &bittrue_golden::TurboDecoder<A>) { match it { bittrue_golden::TurboDecoder { .. } => { } } }
fn f377(a0: &bittrue_golden::Design) -> bittrue_golden::TurboDecoder<bittrue_golden::Fixed> { <bittrue_golden::TurboDecoder<bittrue_golden::Fixed>>::fixed(a0) }
fn f378() -> bittrue_golden::TurboDecoder<bittrue_golden::MaxLogMap> { <bittrue_golden::TurboDecoder<bittrue_golden::MaxLogMap>>::float() }
fn f379() -> bittrue_golden::TurboDecoder<bittrue_golden::LogMap> { <bittrue_golden::TurboDecoder<bittrue_golden::LogMap>>::log_map() }
fn f380() -> bittrue_golden::TurboDecoder<bittrue_golden::Map> { <bittrue_golden::TurboDecoder<bittrue_golden::Map>>::map() }
fn f381<A: bittrue_golden::Arithmetic>(a0: bittrue_golden::TurboDecoder<A>, a1: &bittrue_golden::Design) -> bittrue_golden::TurboDecoder<A> { <bittrue_golden::TurboDecoder<A>>::with_lanes_of(a0, a1) }
fn f382<'own, A: bittrue_golden::Arithmetic>(a0: &'own bittrue_golden::TurboDecoder<A>, a1: &bittrue_golden::Codeword<<A as bittrue_golden::Arithmetic>::Soft>, a2: bittrue_golden::StopRule) -> bittrue_golden::Decoded<<A as bittrue_golden::Arithmetic>::Soft> { <bittrue_golden::TurboDecoder<A>>::decode(a0, a1, a2) }
fn f383<'own, A: bittrue_golden::Arithmetic>(a0: &'own bittrue_golden::TurboDecoder<A>, a1: &bittrue_golden::Codeword<<A as bittrue_golden::Arithmetic>::Soft>, a2: bittrue_golden::StopRule) -> (bittrue_golden::Decoded<<A as bittrue_golden::Arithmetic>::Soft>,std::vec::Vec<bittrue_golden::HalfIteration<<A as bittrue_golden::Arithmetic>::Soft>>,) { <bittrue_golden::TurboDecoder<A>>::trace(a0, a1, a2) }
fn f384<'own>(a0: &'own bittrue_golden::TurboDecoder<bittrue_golden::Fixed>, a1: &[bittrue_golden::Codeword<bittrue_golden::Llr>], a2: bittrue_golden::StopRule, a3: bittrue_golden::InstructionSet) -> std::vec::Vec<bittrue_golden::Decoded<bittrue_golden::Llr>> { <bittrue_golden::TurboDecoder<bittrue_golden::Fixed>>::decode_batch(a0, a1, a2, a3) }
fn f385<'own>(a0: &'own bittrue_golden::TurboDecoder<bittrue_golden::MaxLogMap>, a1: &[bittrue_golden::Codeword<f32>], a2: bittrue_golden::StopRule, a3: bittrue_golden::InstructionSet) -> std::vec::Vec<bittrue_golden::Decoded<f32>> { <bittrue_golden::TurboDecoder<bittrue_golden::MaxLogMap>>::decode_batch(a0, a1, a2, a3) }
use bittrue_golden::turbo_encode as _;
fn f386(a0: &[bool]) -> std::result::Result<bittrue_golden::Codeword<bool>, bittrue_golden::Error> { bittrue_golden::turbo_encode(a0) }
use bittrue_golden::InstructionSet as _;
fn f387(it: &bittrue_golden::InstructionSet) { match it { bittrue_golden::InstructionSet { .. } => { } } }
fn f388() -> bittrue_golden::InstructionSet { <bittrue_golden::InstructionSet>::best() }
fn f389() -> std::vec::Vec<bittrue_golden::InstructionSet> { <bittrue_golden::InstructionSet>::available() }
fn f390() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::fmt::Display>() {} has::<bittrue_golden::InstructionSet>() }

use bittrue_hdl::SOURCES as _;
const _: &[(&str,&str,)] = bittrue_hdl::SOURCES;
use bittrue_hdl::TRANSPORT_SOURCES as _;
const _: &[(&str,&str,)] = bittrue_hdl::TRANSPORT_SOURCES;

use bittrue_input::port_map as _;
use bittrue_input::port_map::read_port_map as _;
fn f391(a0: &std::path::Path) -> anyhow::Result<bittrue_scoreboard::PortMap> { bittrue_input::port_map::read_port_map(a0) }
use bittrue_input::port_map::usual_port_map as _;
fn f392(a0: &bittrue_scoreboard::Vectors) -> anyhow::Result<bittrue_scoreboard::PortMap> { bittrue_input::port_map::usual_port_map(a0) }
use bittrue_input::recording as _;
use bittrue_input::recording::Recording as _;
fn f393(it: &bittrue_input::recording::Recording) { match it { bittrue_input::recording::Recording { path: v0, format: v1, tells_its_format: v2, sample_rate: v3, bytes: v4, .. } => { let _: &std::path::PathBuf = v0; let _: &std::option::Option<bittrue_input::SampleFormat> = v1; let _: &bool = v2; let _: &std::option::Option<f64> = v3; let _: &std::option::Option<u64> = v4; } } }
fn f394(a0: &std::path::Path) -> anyhow::Result<bittrue_input::recording::Recording> { <bittrue_input::recording::Recording>::open(a0) }
fn f395<'own>(a0: &'own bittrue_input::recording::Recording, a1: bittrue_input::SampleFormat) -> bittrue_input::recording::Samples<'own> { <bittrue_input::recording::Recording>::head(a0, a1) }
fn f396<'own>(a0: &'own mut bittrue_input::recording::Recording, a1: bittrue_input::SampleFormat) -> bittrue_input::recording::Samples<'own> { <bittrue_input::recording::Recording>::all(a0, a1) }
use bittrue_input::recording::Samples as _;
fn f397<'a>(it: &bittrue_input::recording::Samples<'a>) { match it { bittrue_input::recording::Samples { bytes_read: v0, has_signal: v1, error: v2, .. } => { let _: &u64 = v0; let _: &bool = v1; let _: &std::option::Option<anyhow::Error> = v2; } } }
fn f398<'own, 'a>(a0: &'own bittrue_input::recording::Samples<'a>) -> u64 { <bittrue_input::recording::Samples<'a>>::count(a0) }
fn f399<'own, 'a>(a0: &'own bittrue_input::recording::Samples<'a>) -> bool { <bittrue_input::recording::Samples<'a>>::ends_in_mid_sample(a0) }
fn f400<'own, 'a>(a0: &'own mut bittrue_input::recording::Samples<'a>, a1: &mut std::vec::Vec<num_complex::Complex64>) -> bool { <bittrue_input::recording::Samples<'a>>::read(a0, a1) }
use bittrue_input::soft_bits as _;
use bittrue_input::soft_bits::Order as _;
fn f401(it: &bittrue_input::soft_bits::Order) { match it { bittrue_input::soft_bits::Order::Rows {  } => {} bittrue_input::soft_bits::Order::Streams {  } => {} } }
fn f402() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + clap::ValueEnum>() {} has::<bittrue_input::soft_bits::Order>() }
use bittrue_input::soft_bits::Raw as _;
fn f403(it: &bittrue_input::soft_bits::Raw) { match it { bittrue_input::soft_bits::Raw::F32 {  } => {} bittrue_input::soft_bits::Raw::F64 {  } => {} bittrue_input::soft_bits::Raw::I8 {  } => {} bittrue_input::soft_bits::Raw::I16 {  } => {} bittrue_input::soft_bits::Raw::I32 {  } => {} } }
fn f404() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + clap::ValueEnum>() {} has::<bittrue_input::soft_bits::Raw>() }
use bittrue_input::soft_bits::SoftBits as _;
fn f405(it: &bittrue_input::soft_bits::SoftBits) { match it { bittrue_input::soft_bits::SoftBits { .. } => { } } }
fn f406(a0: &std::path::Path, a1: std::option::Option<bittrue_input::soft_bits::Raw>) -> anyhow::Result<bittrue_input::soft_bits::SoftBits> { <bittrue_input::soft_bits::SoftBits>::read(a0, a1) }
fn f407(a0: std::vec::Vec<u8>, a1: std::option::Option<bittrue_input::soft_bits::Raw>) -> anyhow::Result<bittrue_input::soft_bits::SoftBits> { <bittrue_input::soft_bits::SoftBits>::parse(a0, a1) }
fn f408<'own>(a0: &'own bittrue_input::soft_bits::SoftBits, a1: std::option::Option<bittrue_input::soft_bits::Order>) -> anyhow::Result<bittrue_input::soft_bits::Order> { <bittrue_input::soft_bits::SoftBits>::order(a0, a1) }
fn f409<'own>(a0: &'own bittrue_input::soft_bits::SoftBits) -> bool { <bittrue_input::soft_bits::SoftBits>::order_is_open(a0) }
fn f410<'own>(a0: &'own bittrue_input::soft_bits::SoftBits, a1: std::option::Option<bittrue_golden::BlockSize>) -> anyhow::Result<bittrue_golden::BlockSize> { <bittrue_input::soft_bits::SoftBits>::size(a0, a1) }
fn f411<'own>(a0: &'own bittrue_input::soft_bits::SoftBits, a1: bittrue_golden::BlockSize, a2: bittrue_input::soft_bits::Order, a3: f32) -> std::vec::Vec<bittrue_golden::Codeword<f32>> { <bittrue_input::soft_bits::SoftBits>::blocks(a0, a1, a2, a3) }
fn f412() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_input::soft_bits::SoftBits>() }
use bittrue_input::vectors as _;
use bittrue_input::vectors::read_vectors as _;
fn f413(a0: &std::path::Path, a1: &(dyn std::ops::Fn(&str) -> bool)) -> anyhow::Result<bittrue_scoreboard::Vectors> { bittrue_input::vectors::read_vectors(a0, a1) }
use bittrue_input::waveform as _;
use bittrue_input::waveform::Radix as _;
fn f414(it: &bittrue_input::waveform::Radix) { match it { bittrue_input::waveform::Radix::Bin {  } => {} bittrue_input::waveform::Radix::Oct {  } => {} bittrue_input::waveform::Radix::Dec {  } => {} bittrue_input::waveform::Radix::Hex {  } => {} } }
fn f415() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + clap::ValueEnum>() {} has::<bittrue_input::waveform::Radix>() }
use bittrue_input::waveform::Scope as _;
fn f416(it: &bittrue_input::waveform::Scope) { match it { bittrue_input::waveform::Scope { path: v0, ports: v1, .. } => { let _: &std::string::String = v0; let _: &bittrue_scoreboard::Ports = v1; } } }
fn f417(a0: &[bittrue_input::waveform::Variable], a1: &bittrue_scoreboard::PortMap) -> anyhow::Result<std::option::Option<bittrue_input::waveform::Scope>> { <bittrue_input::waveform::Scope>::find(a0, a1) }
fn f418(a0: &[bittrue_input::waveform::Variable]) -> bittrue_input::waveform::Scope { <bittrue_input::waveform::Scope>::whole(a0) }
fn f419() { fn has<T: std::marker::Send + std::marker::Sync + std::default::Default>() {} has::<bittrue_input::waveform::Scope>() }
use bittrue_input::waveform::Variable as _;
fn f420(it: &bittrue_input::waveform::Variable) { match it { bittrue_input::waveform::Variable { port: v0, key: v1 } => { let _: &bittrue_scoreboard::Port = v0; let _: &usize = v1; } } }
fn f421() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_input::waveform::Variable>() }
use bittrue_input::waveform::Waveform as _;
fn f422<'own, S: bittrue_input::waveform::Waveform>(a0: &'own S) -> &'own [bittrue_input::waveform::Variable] { <S>::variables(a0) }
fn f423<'own, S: bittrue_input::waveform::Waveform>(a0: &'own S) -> bool { <S>::is_table(a0) }
fn f424<'own, S: bittrue_input::waveform::Waveform>(a0: &'own mut S, a1: &mut bittrue_input::waveform::Listener<'_>) -> anyhow::Result<()> { <S>::play(a0, a1) }
fn f425<'own, S: bittrue_input::waveform::Waveform>(a0: &'own S, a1: u64) -> std::string::String { <S>::when(a0, a1) }
struct S426<T>(T); impl<T> bittrue_input::waveform::Waveform for S426<T> where Self:  { fn variables(self: &Self) -> &[bittrue_input::waveform::Variable] { loop {} } fn play(self: &mut Self, _: &mut bittrue_input::waveform::Listener<'_>) -> anyhow::Result<()> { loop {} } fn when(self: &Self, _: u64) -> std::string::String { loop {} } }
use bittrue_input::waveform::Listener as _;
fn f427<'a>(it: &bittrue_input::waveform::Listener<'a>) { match it { bittrue_input::waveform::Listener { sampler: v0, .. } => { let _: &bittrue_scoreboard::Sampler<'a> = v0; } } }
fn f428<'a>(a0: bittrue_scoreboard::Sampler<'a>, a1: &bittrue_input::waveform::Scope, a2: &'a (dyn std::ops::Fn(f64))) -> bittrue_input::waveform::Listener<'a> { <bittrue_input::waveform::Listener<'a>>::new(a0, a1, a2) }
use bittrue_input::waveform::open_waveform as _;
fn f429(a0: &std::path::Path, a1: std::option::Option<bittrue_input::waveform::Radix>, a2: &(dyn std::ops::Fn(&str) -> bool)) -> anyhow::Result<std::boxed::Box<(dyn bittrue_input::waveform::Waveform)>> { bittrue_input::waveform::open_waveform(a0, a1, a2) }
use bittrue_input::SampleFormat as _;
fn f430(it: &bittrue_input::SampleFormat) { match it { bittrue_input::SampleFormat::Cf32 {  } => {} bittrue_input::SampleFormat::Ci16 {  } => {} bittrue_input::SampleFormat::Ci8 {  } => {} bittrue_input::SampleFormat::Cu8 {  } => {} bittrue_input::SampleFormat::Cf64 {  } => {} } }
fn f431(a0: bittrue_input::SampleFormat) -> std::string::String { <bittrue_input::SampleFormat>::name(a0) }
fn f432() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + clap::ValueEnum>() {} has::<bittrue_input::SampleFormat>() }

use bittrue_jobs::bler as _;
use bittrue_jobs::bler::Options as _;
fn f433(it: &bittrue_jobs::bler::Options) { match it { bittrue_jobs::bler::Options { size: v0, ebn0: v1, rate: v2, decoder: v3, iterations: v4, no_early_stop: v5, blocks: v6, errors: v7, max_blocks: v8, target_bler: v9, seed: v10 } => { let _: &bittrue_golden::BlockSize = v0; let _: &bittrue_jobs::words::Levels = v1; let _: &std::option::Option<f64> = v2; let _: &std::vec::Vec<bittrue_jobs::decoders::Decoder> = v3; let _: &std::option::Option<bittrue_golden::Iterations> = v4; let _: &bool = v5; let _: &std::option::Option<std::num::NonZeroU64> = v6; let _: &std::num::NonZeroU64 = v7; let _: &std::num::NonZeroU64 = v8; let _: &f64 = v9; let _: &u64 = v10; } } }
fn f434() { fn has<T: std::marker::Send + std::marker::Sync + clap::FromArgMatches + clap::Args>() {} has::<bittrue_jobs::bler::Options>() }
use bittrue_jobs::bler::Sweep as _;
fn f435(it: &bittrue_jobs::bler::Sweep) { match it { bittrue_jobs::bler::Sweep { experiment: v0, .. } => { let _: &bittrue_sim::BlerExperiment = v0; } } }
fn f436(a0: &bittrue_jobs::bler::Options, a1: &bittrue_golden::Design, a2: &(dyn std::ops::Fn())) -> anyhow::Result<bittrue_jobs::bler::Sweep> { <bittrue_jobs::bler::Sweep>::new(a0, a1, a2) }
fn f437<'own>(a0: &'own bittrue_jobs::bler::Sweep, a1: &bittrue_sim::BlerResult) -> serde_json::Value { <bittrue_jobs::bler::Sweep>::document(a0, a1) }
fn f438() { fn has<T: std::marker::Send + std::marker::Sync + bittrue_jobs::Job>() {} has::<bittrue_jobs::bler::Sweep>() }
use bittrue_jobs::decoders as _;
use bittrue_jobs::decoders::Decoder as _;
fn f439(it: &bittrue_jobs::decoders::Decoder) { match it { bittrue_jobs::decoders::Decoder::Fixed {  } => {} bittrue_jobs::decoders::Decoder::Rtl {  } => {} bittrue_jobs::decoders::Decoder::Float {  } => {} bittrue_jobs::decoders::Decoder::LogMap {  } => {} bittrue_jobs::decoders::Decoder::Map {  } => {} } }
fn f440(a0: bittrue_jobs::decoders::Decoder) -> std::string::String { <bittrue_jobs::decoders::Decoder>::name(a0) }
fn f441(a0: bittrue_jobs::decoders::Decoder) -> bool { <bittrue_jobs::decoders::Decoder>::is_quantised(a0) }
fn f442(a0: bittrue_jobs::decoders::Decoder, a1: &bittrue_golden::Design, a2: bittrue_golden::Quantiser, a3: &(dyn std::ops::Fn())) -> anyhow::Result<std::boxed::Box<(dyn bittrue_sim::BlockDecoder + std::marker::Send)>> { <bittrue_jobs::decoders::Decoder>::build(a0, a1, a2, a3) }
fn f443() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + clap::ValueEnum>() {} has::<bittrue_jobs::decoders::Decoder>() }
use bittrue_jobs::downlink_names as _;
use bittrue_jobs::downlink_names::prefix as _;
fn f444(a0: &str) -> anyhow::Result<bittrue_golden::downlink::Prefix> { bittrue_jobs::downlink_names::prefix(a0) }
use bittrue_jobs::downlink_names::prefix_name as _;
fn f445(a0: bittrue_golden::downlink::Prefix) -> &'static str { bittrue_jobs::downlink_names::prefix_name(a0) }
use bittrue_jobs::downlink_names::dci_format_name as _;
fn f446(a0: bittrue_golden::downlink::DciFormat) -> &'static str { bittrue_jobs::downlink_names::dci_format_name(a0) }
use bittrue_jobs::downlink_names::mcs_table as _;
fn f447(a0: &str) -> anyhow::Result<bittrue_golden::downlink::McsTable> { bittrue_jobs::downlink_names::mcs_table(a0) }
use bittrue_jobs::downlink_names::detector as _;
fn f448(a0: &str) -> anyhow::Result<bittrue_golden::downlink::Detector> { bittrue_jobs::downlink_names::detector(a0) }
use bittrue_jobs::downlink_names::scheme as _;
fn f449(a0: &str, a1: usize, a2: usize) -> anyhow::Result<bittrue_golden::downlink::Scheme> { bittrue_jobs::downlink_names::scheme(a0, a1, a2) }
use bittrue_jobs::model as _;
use bittrue_jobs::model::Output as _;
fn f450(it: &bittrue_jobs::model::Output) { match it { bittrue_jobs::model::Output::Plain { 0: v0 } => { let _: &serde_json::Value = v0; } bittrue_jobs::model::Output::Bits { 0: v0 } => { let _: &std::vec::Vec<bool> = v0; } bittrue_jobs::model::Output::Integers { 0: v0 } => { let _: &std::vec::Vec<i64> = v0; } bittrue_jobs::model::Output::Singles { 0: v0 } => { let _: &std::vec::Vec<f32> = v0; } bittrue_jobs::model::Output::Reals { 0: v0 } => { let _: &std::vec::Vec<f64> = v0; } bittrue_jobs::model::Output::Complex { 0: v0 } => { let _: &std::vec::Vec<num_complex::Complex64> = v0; } bittrue_jobs::model::Output::List { 0: v0 } => { let _: &std::vec::Vec<bittrue_jobs::model::Output> = v0; } bittrue_jobs::model::Output::Record { 0: v0 } => { let _: &bittrue_jobs::model::Outputs = v0; } } }
fn f451() { fn has<T: std::marker::Send + std::marker::Sync + std::convert::From<bool> + std::convert::From<u16> + std::convert::From<u32> + std::convert::From<usize> + std::convert::From<i64> + std::convert::From<f64> + std::convert::From<&'static str> + std::convert::From<std::vec::Vec<bool>> + std::convert::From<std::vec::Vec<f32>> + std::convert::From<std::vec::Vec<usize>> + std::convert::From<std::vec::Vec<bittrue_golden::Llr>> + std::convert::From<std::vec::Vec<bittrue_jobs::model::Output>> + std::convert::From<bittrue_golden::downlink::Signal> + std::convert::From<&'static bittrue_golden::downlink::Signal>>() {} has::<bittrue_jobs::model::Output>() }
use bittrue_jobs::model::Outputs as _;
fn f452(it: bittrue_jobs::model::Outputs) -> std::vec::Vec<(std::string::String,bittrue_jobs::model::Output,)> { it }
use bittrue_jobs::model::Record as _;
fn f453(it: &bittrue_jobs::model::Record) { match it { bittrue_jobs::model::Record { 0: v0 } => { let _: &serde_json::Map<std::string::String, serde_json::Value> = v0; } } }
fn f454(a0: &str, a1: &[&str]) -> anyhow::Result<bittrue_jobs::model::Record> { <bittrue_jobs::model::Record>::parse(a0, a1) }
fn f455<'own>(a0: &'own bittrue_jobs::model::Record) -> (impl std::iter::Iterator<Item = &'own str>) { <bittrue_jobs::model::Record>::keys(a0) }
fn f456(a0: bittrue_jobs::model::Record, a1: bittrue_jobs::model::Outputs) -> bittrue_jobs::model::Outputs { <bittrue_jobs::model::Record>::with(a0, a1) }
fn f457<'own, T: >(a0: &'own bittrue_jobs::model::Record, a1: &str, a2: (impl std::ops::FnOnce(&bittrue_jobs::model::Record, &str) -> anyhow::Result<T>)) -> anyhow::Result<std::option::Option<T>> { <bittrue_jobs::model::Record>::optional::<T>(a0, a1, a2) }
fn f458<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<usize> { <bittrue_jobs::model::Record>::count(a0, a1) }
fn f459<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<usize> { <bittrue_jobs::model::Record>::length(a0, a1) }
fn f460<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<f64> { <bittrue_jobs::model::Record>::real(a0, a1) }
fn f461<'own, T: >(a0: &'own bittrue_jobs::model::Record, a1: &str, a2: (impl std::ops::Fn(&bittrue_jobs::model::Record, &str) -> anyhow::Result<T>)) -> anyhow::Result<std::vec::Vec<T>> { <bittrue_jobs::model::Record>::each::<T>(a0, a1, a2) }
fn f462<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<bittrue_jobs::model::Record> { <bittrue_jobs::model::Record>::object(a0, a1) }
fn f463<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<std::string::String> { <bittrue_jobs::model::Record>::text(a0, a1) }
fn f464<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<bool> { <bittrue_jobs::model::Record>::flag(a0, a1) }
fn f465<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str, a2: usize) -> anyhow::Result<std::vec::Vec<bool>> { <bittrue_jobs::model::Record>::bits(a0, a1, a2) }
fn f466<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str, a2: &str) -> anyhow::Result<std::vec::Vec<bool>> { <bittrue_jobs::model::Record>::counted_bits(a0, a1, a2) }
fn f467<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<std::vec::Vec<num_complex::Complex64>> { <bittrue_jobs::model::Record>::complex(a0, a1) }
fn f468<'own>(a0: &'own bittrue_jobs::model::Record, a1: &str) -> anyhow::Result<std::vec::Vec<f64>> { <bittrue_jobs::model::Record>::numbers(a0, a1) }
fn f469() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_jobs::model::Record>() }
use bittrue_jobs::model::Model as _;
fn f470(it: &bittrue_jobs::model::Model) { match it { bittrue_jobs::model::Model { .. } => { } } }
fn f471(a0: &bittrue_golden::Design, a1: bittrue_golden::downlink::Stages) -> bittrue_jobs::model::Model { <bittrue_jobs::model::Model>::new(a0, a1) }
fn f472<'own>(a0: &'own mut bittrue_jobs::model::Model, a1: &bittrue_jobs::model::Block, a2: &bittrue_jobs::model::Record) -> anyhow::Result<bittrue_jobs::model::Outputs> { <bittrue_jobs::model::Model>::run(a0, a1, a2) }
fn f473() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_jobs::model::Model>() }
use bittrue_jobs::model::Block as _;
fn f474(it: &bittrue_jobs::model::Block) { match it { bittrue_jobs::model::Block { name: v0, inputs: v1, outputs: v2, .. } => { let _: &&'static str = v0; let _: &&'static str = v1; let _: &&'static str = v2; } } }
fn f475() -> (impl std::iter::Iterator<Item = &'static bittrue_jobs::model::Block>) { <bittrue_jobs::model::Block>::all() }
fn f476(a0: &str) -> anyhow::Result<&'static bittrue_jobs::model::Block> { <bittrue_jobs::model::Block>::named(a0) }
fn f477<'own>(a0: &'own bittrue_jobs::model::Block) -> std::vec::Vec<&'static str> { <bittrue_jobs::model::Block>::field_names(a0) }
fn f478() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_jobs::model::Block>() }
use bittrue_jobs::scenario as _;
use bittrue_jobs::scenario::Source as _;
fn f479(it: &bittrue_jobs::scenario::Source) { match it { bittrue_jobs::scenario::Source { name: v0, text: v1, folder: v2, warning: v3 } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &std::path::PathBuf = v2; let _: &std::option::Option<std::string::String> = v3; } } }
fn f480(a0: &str, a1: &str) -> bittrue_jobs::scenario::Source { <bittrue_jobs::scenario::Source>::new(a0, a1) }
fn f481(a0: &std::path::Path) -> anyhow::Result<bittrue_jobs::scenario::Source> { <bittrue_jobs::scenario::Source>::find(a0) }
fn f482<'own>(a0: &'own bittrue_jobs::scenario::Source, a1: &bittrue_studies::Overrides) -> anyhow::Result<bittrue_studies::Scenario> { <bittrue_jobs::scenario::Source>::parse(a0, a1) }
fn f483() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_jobs::scenario::Source>() }
use bittrue_jobs::scenario::plan as _;
fn f484(a0: &bittrue_studies::Scenario, a1: bool) -> anyhow::Result<bittrue_studies::Plan<'_>> { bittrue_jobs::scenario::plan(a0, a1) }
use bittrue_jobs::scenario::Findings as _;
fn f485<'a>(it: &bittrue_jobs::scenario::Findings<'a>) { match it { bittrue_jobs::scenario::Findings { source: v0, overrides: v1, scenario: v2, is_quick: v3, result: v4 } => { let _: &&'a bittrue_jobs::scenario::Source = v0; let _: &&'a bittrue_studies::Overrides = v1; let _: &&'a bittrue_studies::Scenario = v2; let _: &bool = v3; let _: &bittrue_studies::ScenarioResult = v4; } } }
fn f486<'own>(a0: &'own bittrue_jobs::scenario::Findings<'_>) -> &'own str { <bittrue_jobs::scenario::Findings<'_>>::title(a0) }
fn f487<'own>(a0: &'own bittrue_jobs::scenario::Findings<'_>) -> std::vec::Vec<std::string::String> { <bittrue_jobs::scenario::Findings<'_>>::changes(a0) }
fn f488<'own>(a0: &'own bittrue_jobs::scenario::Findings<'_>) -> std::vec::Vec<&'static str> { <bittrue_jobs::scenario::Findings<'_>>::cautions(a0) }
fn f489<'own>(a0: &'own bittrue_jobs::scenario::Findings<'_>) -> serde_json::Value { <bittrue_jobs::scenario::Findings<'_>>::document(a0) }
use bittrue_jobs::shards as _;
use bittrue_jobs::shards::Stored as _;
fn f490<P: >(it: &bittrue_jobs::shards::Stored<P>) { match it { bittrue_jobs::shards::Stored { shard: v0, is_finished: v1, digest: v2, .. } => { let _: &bittrue_sim::Shard = v0; let _: &bool = v1; let _: &std::string::String = v2; } } }
use bittrue_jobs::shards::Shards as _;
fn f491<'a, J: >(it: &bittrue_jobs::shards::Shards<'a, J>) { match it { bittrue_jobs::shards::Shards { .. } => { } } }
fn f492<'a, J: bittrue_jobs::Job>(a0: &'a J) -> bittrue_jobs::shards::Shards<'a, J> { <bittrue_jobs::shards::Shards<'a, J>>::new(a0) }
fn f493<'own, 'a, J: bittrue_jobs::Job>(a0: &'own bittrue_jobs::shards::Shards<'a, J>) -> std::string::String { <bittrue_jobs::shards::Shards<'a, J>>::name(a0) }
fn f494<'own, 'a, J: bittrue_jobs::Job>(a0: &'own bittrue_jobs::shards::Shards<'a, J>, a1: &std::path::Path) -> anyhow::Result<bittrue_jobs::shards::Stored<<J as bittrue_jobs::Job>::Part>> { <bittrue_jobs::shards::Shards<'a, J>>::read(a0, a1) }
fn f495<'own, 'a, J: bittrue_jobs::Job>(a0: &'own bittrue_jobs::shards::Shards<'a, J>, a1: &str) -> anyhow::Result<bittrue_jobs::shards::Stored<<J as bittrue_jobs::Job>::Part>> { <bittrue_jobs::shards::Shards<'a, J>>::parse(a0, a1) }
fn f496<'own, 'a, J: bittrue_jobs::Job>(a0: &'own bittrue_jobs::shards::Shards<'a, J>, a1: &std::path::Path, a2: bittrue_sim::Shard) -> anyhow::Result<std::option::Option<bittrue_jobs::shards::Stored<<J as bittrue_jobs::Job>::Part>>> { <bittrue_jobs::shards::Shards<'a, J>>::find(a0, a1, a2) }
fn f497<'own, 'a, J: bittrue_jobs::Job>(a0: &'own bittrue_jobs::shards::Shards<'a, J>, a1: &std::path::Path, a2: bittrue_sim::Shard, a3: &(dyn bittrue_sim::Monitor)) -> anyhow::Result<bool> { <bittrue_jobs::shards::Shards<'a, J>>::run(a0, a1, a2, a3) }
fn f498<'own, 'a, J: bittrue_jobs::Job>(a0: &'own bittrue_jobs::shards::Shards<'a, J>, a1: &[std::path::PathBuf], a2: &(dyn std::ops::Fn(std::string::String))) -> anyhow::Result<(<J as bittrue_jobs::Job>::Part,u32,)> { <bittrue_jobs::shards::Shards<'a, J>>::merge(a0, a1, a2) }
use bittrue_jobs::shards::file_of as _;
fn f499(a0: &std::path::Path, a1: bittrue_sim::Shard) -> std::path::PathBuf { bittrue_jobs::shards::file_of(a0, a1) }
use bittrue_jobs::shards::ranges as _;
fn f500(a0: &[u32]) -> std::string::String { bittrue_jobs::shards::ranges(a0) }
use bittrue_jobs::words as _;
use bittrue_jobs::words::block_name as _;
fn f501(a0: &str) -> std::string::String { bittrue_jobs::words::block_name(a0) }
use bittrue_jobs::words::parse_size as _;
fn f502(a0: &str) -> anyhow::Result<bittrue_golden::BlockSize> { bittrue_jobs::words::parse_size(a0) }
use bittrue_jobs::words::parse_stage as _;
fn f503(a0: &str) -> anyhow::Result<bittrue_golden::downlink::Stage> { bittrue_jobs::words::parse_stage(a0) }
use bittrue_jobs::words::parse_iterations as _;
fn f504(a0: &str) -> anyhow::Result<bittrue_golden::Iterations> { bittrue_jobs::words::parse_iterations(a0) }
use bittrue_jobs::words::parse_rate as _;
fn f505(a0: &str) -> anyhow::Result<f64> { bittrue_jobs::words::parse_rate(a0) }
use bittrue_jobs::words::parse_target_bler as _;
fn f506(a0: &str) -> anyhow::Result<f64> { bittrue_jobs::words::parse_target_bler(a0) }
use bittrue_jobs::words::Levels as _;
fn f507(it: &bittrue_jobs::words::Levels) { match it { bittrue_jobs::words::Levels { 0: v0 } => { let _: &std::vec::Vec<f64> = v0; } } }
fn f508() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone>() {} has::<bittrue_jobs::words::Levels>() }
use bittrue_jobs::words::parse_levels as _;
fn f509(a0: &str) -> anyhow::Result<bittrue_jobs::words::Levels> { bittrue_jobs::words::parse_levels(a0) }
use bittrue_jobs::NowAndThen as _;
fn f510(it: &bittrue_jobs::NowAndThen) { match it { bittrue_jobs::NowAndThen { .. } => { } } }
fn f511<'own, E: >(a0: &'own bittrue_jobs::NowAndThen, a1: (impl std::ops::FnOnce() -> std::result::Result<(), E>)) { <bittrue_jobs::NowAndThen>::save::<E>(a0, a1) }
fn f512() { fn has<T: std::marker::Send + std::marker::Sync + std::default::Default>() {} has::<bittrue_jobs::NowAndThen>() }
use bittrue_jobs::FORMAT as _;
const _: u32 = bittrue_jobs::FORMAT;
use bittrue_jobs::VERSION as _;
const _: &str = bittrue_jobs::VERSION;
use bittrue_jobs::BUILD as _;
const _: &str = bittrue_jobs::BUILD;
use bittrue_jobs::document as _;
fn f513(a0: (impl std::iter::IntoIterator<Item = serde_json::Value>)) -> serde_json::Value { bittrue_jobs::document(a0) }
use bittrue_jobs::Job as _;
fn f514<S: bittrue_jobs::Job>() { let _: [&'static str; 2] = <S>::UNITS; }
fn f515<'own, S: bittrue_jobs::Job>(a0: &'own S) -> std::vec::Vec<std::string::String> { <S>::steps(a0) }
fn f516<'own, S: bittrue_jobs::Job>(a0: &'own S) -> serde_json::Map<std::string::String, serde_json::Value> { <S>::identity(a0) }
fn f517<'own, S: bittrue_jobs::Job>(a0: &'own S, a1: bittrue_sim::Shard, a2: &mut <S as bittrue_jobs::Job>::Part, a3: &(dyn bittrue_sim::Monitor), a4: &(dyn std::ops::Fn(&<S as bittrue_jobs::Job>::Part) + std::marker::Sync)) -> anyhow::Result<()> { <S>::run_shard(a0, a1, a2, a3, a4) }
fn f518<S: bittrue_jobs::Job>(a0: &mut <S as bittrue_jobs::Job>::Part, a1: <S as bittrue_jobs::Job>::Part) { <S>::join(a0, a1) }
fn f519<'own, S: bittrue_jobs::Job>(a0: &'own S, a1: <S as bittrue_jobs::Job>::Part, a2: &(dyn bittrue_sim::Monitor)) -> anyhow::Result<<S as bittrue_jobs::Job>::Result> { <S>::finish(a0, a1, a2) }

use bittrue_rtlgen::blocks as _;
use bittrue_rtlgen::blocks::turbo_decoder as _;
use bittrue_rtlgen::blocks::turbo_decoder::BLOCK as _;
const _: bittrue_rtlgen::blocks::Block = bittrue_rtlgen::blocks::turbo_decoder::BLOCK;
use bittrue_rtlgen::blocks::turbo_decoder::OutputBeat as _;
fn f520(it: &bittrue_rtlgen::blocks::turbo_decoder::OutputBeat) { match it { bittrue_rtlgen::blocks::turbo_decoder::OutputBeat { rows: v0, error: v1, crc_ok: v2, iterations: v3, last: v4, .. } => { let _: &std::vec::Vec<(bool,i64,)> = v0; let _: &i64 = v1; let _: &bool = v2; let _: &u32 = v3; let _: &bool = v4; } } }
fn f521(a0: &[i64]) -> bittrue_rtlgen::blocks::turbo_decoder::OutputBeat { <bittrue_rtlgen::blocks::turbo_decoder::OutputBeat>::from_values(a0) }
fn f522() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_rtlgen::blocks::turbo_decoder::OutputBeat>() }
use bittrue_rtlgen::blocks::turbo_decoder::input_beats as _;
fn f523(a0: &bittrue_golden::Design, a1: &bittrue_golden::Codeword<bittrue_golden::Llr>, a2: bittrue_golden::StopRule) -> std::option::Option<bittrue_rtlgen::Beats> { bittrue_rtlgen::blocks::turbo_decoder::input_beats(a0, a1, a2) }
use bittrue_rtlgen::blocks::turbo_decoder::timing_case as _;
fn f524(a0: &bittrue_golden::Design, a1: bittrue_golden::BlockSize, a2: &mut bittrue_rtlgen::Dice) -> bittrue_rtlgen::Case { bittrue_rtlgen::blocks::turbo_decoder::timing_case(a0, a1, a2) }
use bittrue_rtlgen::blocks::receiver as _;
use bittrue_rtlgen::blocks::receiver::BLOCK as _;
const _: bittrue_rtlgen::blocks::Block = bittrue_rtlgen::blocks::receiver::BLOCK;
use bittrue_rtlgen::blocks::receiver::input_beats as _;
fn f525(a0: &bittrue_golden::Design, a1: &bittrue_golden::downlink::blocks::Equalised) -> bittrue_rtlgen::Beats { bittrue_rtlgen::blocks::receiver::input_beats(a0, a1) }
use bittrue_rtlgen::blocks::receiver::answer as _;
fn f526(a0: &[std::vec::Vec<i64>]) -> (std::vec::Vec<bool>,bool,) { bittrue_rtlgen::blocks::receiver::answer(a0) }
use bittrue_rtlgen::blocks::receiver::Timed as _;
fn f527(it: &bittrue_rtlgen::blocks::receiver::Timed) { match it { bittrue_rtlgen::blocks::receiver::Timed { tbs: v0, coded_bits: v1, code_blocks: v2 } => { let _: &usize = v0; let _: &usize = v1; let _: &usize = v2; } } }
fn f528() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} has::<bittrue_rtlgen::blocks::receiver::Timed>() }
use bittrue_rtlgen::blocks::receiver::timing_case as _;
fn f529(a0: &bittrue_golden::Design, a1: &mut bittrue_rtlgen::Dice) -> (bittrue_rtlgen::Case,bittrue_rtlgen::blocks::receiver::Timed,) { bittrue_rtlgen::blocks::receiver::timing_case(a0, a1) }
use bittrue_rtlgen::blocks::Block as _;
fn f530(it: &bittrue_rtlgen::blocks::Block) { match it { bittrue_rtlgen::blocks::Block { name: v0, summary: v1, takes_every_size: v2, interface: v3, cases: v4 } => { let _: &&'static str = v0; let _: &&'static str = v1; let _: &bool = v2; let _: &fn(&bittrue_golden::Design) -> bittrue_rtlgen::Interface = v3; let _: &fn(&bittrue_golden::Design, &[bittrue_golden::BlockSize], &mut bittrue_rtlgen::Dice) -> std::vec::Vec<bittrue_rtlgen::Case> = v4; } } }
fn f531() { let _: &[&bittrue_rtlgen::blocks::Block] = <bittrue_rtlgen::blocks::Block>::ALL; }
fn f532(a0: &str) -> std::option::Option<&'static bittrue_rtlgen::blocks::Block> { <bittrue_rtlgen::blocks::Block>::for_stage(a0) }
fn f533<'own>(a0: &'own bittrue_rtlgen::blocks::Block) -> bittrue_rtlgen::Part { <bittrue_rtlgen::blocks::Block>::part(a0) }
fn f534(a0: &str) -> std::option::Option<&'static bittrue_rtlgen::blocks::Block> { <bittrue_rtlgen::blocks::Block>::named(a0) }
fn f535<'own>(a0: &'own bittrue_rtlgen::blocks::Block) -> std::string::String { <bittrue_rtlgen::blocks::Block>::module(a0) }
fn f536() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} has::<bittrue_rtlgen::blocks::Block>() }
use bittrue_rtlgen::to_hex as _;
fn f537(a0: &[bool]) -> std::string::String { bittrue_rtlgen::to_hex(a0) }
use bittrue_rtlgen::Block as _;
use bittrue_rtlgen::ANY as _;
const _: i64 = bittrue_rtlgen::ANY;
use bittrue_rtlgen::Beats as _;
fn f538(it: &bittrue_rtlgen::Beats) { match it { bittrue_rtlgen::Beats { .. } => { } } }
fn f539<'own>(a0: &'own bittrue_rtlgen::Beats) -> usize { <bittrue_rtlgen::Beats>::len(a0) }
fn f540<'own>(a0: &'own bittrue_rtlgen::Beats) -> bool { <bittrue_rtlgen::Beats>::is_empty(a0) }
fn f541<'own>(a0: &'own bittrue_rtlgen::Beats) -> (impl std::iter::Iterator<Item = &'own [i64]>) { <bittrue_rtlgen::Beats>::iter(a0) }
fn f542() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default>() {} has::<bittrue_rtlgen::Beats>() }
use bittrue_rtlgen::Case as _;
fn f543(it: &bittrue_rtlgen::Case) { match it { bittrue_rtlgen::Case { label: v0, stimulus: v1, expected: v2, trace: v3, place_of_output: v4, place_of_trace: v5 } => { let _: &std::string::String = v0; let _: &bittrue_rtlgen::Beats = v1; let _: &bittrue_rtlgen::Beats = v2; let _: &bittrue_rtlgen::Beats = v3; let _: &std::boxed::Box<(dyn std::ops::Fn(usize) -> bittrue_rtlgen::Place + std::marker::Send + std::marker::Sync)> = v4; let _: &std::boxed::Box<(dyn std::ops::Fn(usize) -> bittrue_rtlgen::Place + std::marker::Send + std::marker::Sync)> = v5; } } }
fn f544<'own>(a0: &'own bittrue_rtlgen::Case) -> usize { <bittrue_rtlgen::Case>::beats(a0) }
fn f545() { fn has<T: std::marker::Send + std::marker::Sync>() {} has::<bittrue_rtlgen::Case>() }
use bittrue_rtlgen::Place as _;
fn f546(it: &bittrue_rtlgen::Place) { match it { bittrue_rtlgen::Place { half_iteration: v0, lane: v1, row: v2 } => { let _: &std::option::Option<usize> = v0; let _: &std::option::Option<usize> = v1; let _: &std::option::Option<usize> = v2; } } }
fn f547() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display>() {} has::<bittrue_rtlgen::Place>() }
use bittrue_rtlgen::DESIGN_FILE as _;
const _: &str = bittrue_rtlgen::DESIGN_FILE;
use bittrue_rtlgen::FILE_LIST as _;
const _: &str = bittrue_rtlgen::FILE_LIST;
use bittrue_rtlgen::Part as _;
fn f548(it: &bittrue_rtlgen::Part) { match it { bittrue_rtlgen::Part::Decoder {  } => {} bittrue_rtlgen::Part::Transport {  } => {} } }
fn f549(a0: bittrue_rtlgen::Part) -> &'static str { <bittrue_rtlgen::Part>::file_list(a0) }
fn f550() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_rtlgen::Part>() }
use bittrue_rtlgen::core as _;
fn f551(a0: &bittrue_golden::Design) -> bittrue_rtlgen::Folder { bittrue_rtlgen::core(a0) }
use bittrue_rtlgen::Dice as _;
fn f552(it: &bittrue_rtlgen::Dice) { match it { bittrue_rtlgen::Dice { .. } => { } } }
fn f553(a0: u64, a1: u64) -> bittrue_rtlgen::Dice { <bittrue_rtlgen::Dice>::new(a0, a1) }
fn f554<'own>(a0: &'own mut bittrue_rtlgen::Dice, a1: i64, a2: i64) -> i64 { <bittrue_rtlgen::Dice>::between(a0, a1, a2) }
fn f555<'own>(a0: &'own mut bittrue_rtlgen::Dice, a1: usize) -> usize { <bittrue_rtlgen::Dice>::below(a0, a1) }
fn f556<'own>(a0: &'own mut bittrue_rtlgen::Dice) -> bool { <bittrue_rtlgen::Dice>::coin(a0) }
fn f557<'own>(a0: &'own mut bittrue_rtlgen::Dice, a1: usize) -> std::vec::Vec<bool> { <bittrue_rtlgen::Dice>::bits(a0, a1) }
fn f558<'own, T: std::marker::Copy>(a0: &'own mut bittrue_rtlgen::Dice, a1: &[T]) -> T { <bittrue_rtlgen::Dice>::pick::<T>(a0, a1) }
fn f559<'own>(a0: &'own mut bittrue_rtlgen::Dice, a1: u32) -> i64 { <bittrue_rtlgen::Dice>::signed(a0, a1) }
fn f560<'own>(a0: &'own mut bittrue_rtlgen::Dice, a1: i64) -> i64 { <bittrue_rtlgen::Dice>::noise(a0, a1) }
fn f561<'own, T: >(a0: &'own mut bittrue_rtlgen::Dice, a1: &mut [T]) { <bittrue_rtlgen::Dice>::shuffle::<T>(a0, a1) }
fn f562() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} has::<bittrue_rtlgen::Dice>() }
use bittrue_rtlgen::Folder as _;
fn f563(it: &bittrue_rtlgen::Folder) { match it { bittrue_rtlgen::Folder { .. } => { } } }
fn f564(a0: serde_json::Value) -> bittrue_rtlgen::Folder { <bittrue_rtlgen::Folder>::new(a0) }
fn f565<'own>(a0: &'own mut bittrue_rtlgen::Folder, a1: (impl std::convert::Into<std::string::String>), a2: (impl std::convert::Into<std::vec::Vec<u8>>)) { <bittrue_rtlgen::Folder>::add(a0, a1, a2) }
fn f566<'own>(a0: &'own bittrue_rtlgen::Folder, a1: &str) -> std::option::Option<&'own [u8]> { <bittrue_rtlgen::Folder>::file(a0, a1) }
fn f567<'own>(a0: &'own bittrue_rtlgen::Folder) -> serde_json::Value { <bittrue_rtlgen::Folder>::manifest(a0) }
fn f568<'own>(a0: &'own bittrue_rtlgen::Folder, a1: &std::path::Path, a2: bool) -> std::result::Result<(), bittrue_rtlgen::FolderError> { <bittrue_rtlgen::Folder>::write(a0, a1, a2) }
fn f569() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_rtlgen::Folder>() }
use bittrue_rtlgen::FolderError as _;
fn f570(it: &bittrue_rtlgen::FolderError) { match it { bittrue_rtlgen::FolderError::WouldOverwrite { 0: v0 } => { let _: &std::path::PathBuf = v0; } bittrue_rtlgen::FolderError::Io { 0: v0, 1: v1 } => { let _: &std::path::PathBuf = v0; let _: &std::io::Error = v1; } _ => {} } }
fn f571() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display>() {} has::<bittrue_rtlgen::FolderError>() }
use bittrue_rtlgen::sha256 as _;
fn f572(a0: (impl std::convert::AsRef<[u8]>)) -> std::string::String { bittrue_rtlgen::sha256(a0) }
use bittrue_rtlgen::Field as _;
fn f573(it: &bittrue_rtlgen::Field) { match it { bittrue_rtlgen::Field { name: v0, port: v1, bits: v2, used_bits: v3, signed: v4, count: v5, element: v6, is_enable: v7 } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &u32 = v2; let _: &std::option::Option<u32> = v3; let _: &bool = v4; let _: &usize = v5; let _: &std::option::Option<&'static str> = v6; let _: &bool = v7; } } }
fn f574<'own>(a0: &'own bittrue_rtlgen::Field) -> usize { <bittrue_rtlgen::Field>::width(a0) }
fn f575() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_rtlgen::Field>() }
use bittrue_rtlgen::Interface as _;
fn f576(it: &bittrue_rtlgen::Interface) { match it { bittrue_rtlgen::Interface { input: v0, output: v1, probe: v2, tied_high: v3, patience: v4 } => { let _: &bittrue_rtlgen::Stream = v0; let _: &bittrue_rtlgen::Stream = v1; let _: &std::option::Option<bittrue_rtlgen::Probe> = v2; let _: &&'static [&'static str] = v3; let _: &usize = v4; } } }
fn f577<'own>(a0: &'own bittrue_rtlgen::Interface, a1: &str, a2: [&str; 3], a3: [&str; 3]) -> std::string::String { <bittrue_rtlgen::Interface>::instance(a0, a1, a2, a3) }
fn f578() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_rtlgen::Interface>() }
use bittrue_rtlgen::Probe as _;
fn f579(it: &bittrue_rtlgen::Probe) { match it { bittrue_rtlgen::Probe { stream: v0, slot: v1, slots: v2 } => { let _: &bittrue_rtlgen::Stream = v0; let _: &&'static str = v1; let _: &usize = v2; } } }
fn f580() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_rtlgen::Probe>() }
use bittrue_rtlgen::Stream as _;
fn f581(it: &bittrue_rtlgen::Stream) { match it { bittrue_rtlgen::Stream { valid: v0, ready: v1, fields: v2 } => { let _: &std::option::Option<&'static str> = v0; let _: &std::option::Option<&'static str> = v1; let _: &std::vec::Vec<bittrue_rtlgen::Field> = v2; } } }
fn f582<'own>(a0: &'own bittrue_rtlgen::Stream) -> usize { <bittrue_rtlgen::Stream>::width(a0) }
fn f583<'own>(a0: &'own bittrue_rtlgen::Stream) -> (impl std::iter::Iterator<Item = (&'own bittrue_rtlgen::Field,usize,usize,)>) { <bittrue_rtlgen::Stream>::layout(a0) }
fn f584<'own>(a0: &'own bittrue_rtlgen::Stream, a1: &[i64]) -> std::vec::Vec<u32> { <bittrue_rtlgen::Stream>::pack(a0, a1) }
fn f585<'own, 'a>(a0: &'a bittrue_rtlgen::Stream, a1: &'a [u32]) -> (impl std::iter::Iterator<Item = i64> + 'a) { <bittrue_rtlgen::Stream>::unpack(a0, a1) }
fn f586<'own>(a0: &'own bittrue_rtlgen::Stream) -> (impl std::iter::Iterator<Item = (&'own bittrue_rtlgen::Field,usize,usize,)>) { <bittrue_rtlgen::Stream>::ports(a0) }
fn f587() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_rtlgen::Stream>() }
use bittrue_rtlgen::ChainBlock as _;
fn f588(it: &bittrue_rtlgen::ChainBlock) { match it { bittrue_rtlgen::ChainBlock { name: v0, inputs: v1, outputs: v2 } => { let _: &&'static str = v0; let _: &&'static str = v1; let _: &&'static str = v2; } } }
fn f589() { let _: &[bittrue_rtlgen::ChainBlock] = <bittrue_rtlgen::ChainBlock>::ALL; }
fn f590() { let _: &[bittrue_rtlgen::ChainBlock] = <bittrue_rtlgen::ChainBlock>::UPLINK; }
fn f591() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} has::<bittrue_rtlgen::ChainBlock>() }
use bittrue_rtlgen::Scenario as _;
fn f592(it: &bittrue_rtlgen::Scenario) { match it { bittrue_rtlgen::Scenario { cell: v0, subframe: v1, cfi: v2, csi_rs: v3, scheme: v4, mcs: v5, detector: v6, snr_db: v7, frequency_offset: v8, frames: v9 } => { let _: &bittrue_golden::downlink::Cell = v0; let _: &usize = v1; let _: &usize = v2; let _: &std::option::Option<bittrue_golden::downlink::CsiRs> = v3; let _: &bittrue_golden::downlink::Scheme = v4; let _: &(bittrue_golden::downlink::McsTable,usize,) = v5; let _: &bittrue_golden::downlink::Detector = v6; let _: &f64 = v7; let _: &f64 = v8; let _: &usize = v9; } } }
fn f593() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug>() {} has::<bittrue_rtlgen::Scenario>() }
use bittrue_rtlgen::UplinkScenario as _;
fn f594(it: &bittrue_rtlgen::UplinkScenario) { match it { bittrue_rtlgen::UplinkScenario { pusch: v0, tbs: v1, antennas: v2, snr_db: v3 } => { let _: &bittrue_golden::uplink::Pusch = v0; let _: &usize = v1; let _: &usize = v2; let _: &f64 = v3; } } }
fn f595<'own>(a0: &'own bittrue_rtlgen::UplinkScenario, a1: &[bittrue_rtlgen::ChainBlock], a2: &bittrue_golden::Design, a3: u64, a4: &str) -> std::result::Result<bittrue_rtlgen::Folder, bittrue_golden::Error> { <bittrue_rtlgen::UplinkScenario>::vectors(a0, a1, a2, a3, a4) }
fn f596() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_rtlgen::UplinkScenario>() }
use bittrue_rtlgen::chain_vectors as _;
fn f597(a0: std::option::Option<&bittrue_rtlgen::ChainBlock>, a1: &bittrue_golden::Design, a2: &bittrue_rtlgen::Scenario, a3: u64, a4: &str) -> std::result::Result<bittrue_rtlgen::Folder, bittrue_golden::Error> { bittrue_rtlgen::chain_vectors(a0, a1, a2, a3, a4) }
use bittrue_rtlgen::complex_memory as _;
fn f598(a0: &str, a1: u32, a2: &[std::vec::Vec<[i64; 2]>]) -> [(&'static str,std::string::String,); 4] { bittrue_rtlgen::complex_memory(a0, a1, a2) }
use bittrue_rtlgen::plain_vectors as _;
fn f599(a0: &bittrue_rtlgen::blocks::Block, a1: &bittrue_golden::Design, a2: &[bittrue_golden::BlockSize], a3: u64) -> bittrue_rtlgen::Folder { bittrue_rtlgen::plain_vectors(a0, a1, a2, a3) }
use bittrue_rtlgen::stage_meters as _;
fn f600(a0: &bittrue_golden::downlink::Chain) -> std::vec::Vec<serde_json::Value> { bittrue_rtlgen::stage_meters(a0) }
use bittrue_rtlgen::vectors as _;
fn f601(a0: &bittrue_rtlgen::blocks::Block, a1: &bittrue_golden::Design, a2: &[bittrue_golden::BlockSize], a3: u64) -> bittrue_rtlgen::Folder { bittrue_rtlgen::vectors(a0, a1, a2, a3) }

use bittrue_scoreboard::Breach as _;
fn f602(it: &bittrue_scoreboard::Breach) { match it { bittrue_scoreboard::Breach::Unknown { 0: v0 } => { let _: &&'static str = v0; } bittrue_scoreboard::Breach::Withdrawn {  } => {} bittrue_scoreboard::Breach::InputRefused {  } => {} bittrue_scoreboard::Breach::Stopped { 0: v0 } => { let _: &std::string::String = v0; } } }
fn f603() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_scoreboard::Breach>() }
use bittrue_scoreboard::Capture as _;
fn f604(it: &bittrue_scoreboard::Capture) { match it { bittrue_scoreboard::Capture { .. } => { } } }
fn f605(a0: &bittrue_scoreboard::Channel) -> bittrue_scoreboard::Capture { <bittrue_scoreboard::Capture>::new(a0) }
fn f606<'own>(a0: &'own mut bittrue_scoreboard::Capture, a1: bittrue_scoreboard::Moment, a2: (impl std::iter::IntoIterator<Item = i64>)) { <bittrue_scoreboard::Capture>::push(a0, a1, a2) }
fn f607<'own>(a0: &'own mut bittrue_scoreboard::Capture, a1: bittrue_scoreboard::Moment, a2: bittrue_scoreboard::Breach) { <bittrue_scoreboard::Capture>::note(a0, a1, a2) }
fn f608<'own>(a0: &'own bittrue_scoreboard::Capture) -> std::slice::Chunks<'own, i64> { <bittrue_scoreboard::Capture>::rows(a0) }
fn f609() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_scoreboard::Capture>() }
use bittrue_scoreboard::Moment as _;
fn f610(it: &bittrue_scoreboard::Moment) { match it { bittrue_scoreboard::Moment { cycle: v0, time: v1 } => { let _: &u64 = v0; let _: &u64 = v1; } } }
fn f611() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_scoreboard::Moment>() }
use bittrue_scoreboard::Channel as _;
fn f612(it: &bittrue_scoreboard::Channel) { match it { bittrue_scoreboard::Channel { name: v0, is_input: v1, valid: v2, ready: v3, slots: v4, interval: v5, skip: v6, .. } => { let _: &std::string::String = v0; let _: &bool = v1; let _: &std::option::Option<bittrue_scoreboard::Wire> = v2; let _: &std::option::Option<bittrue_scoreboard::Wire> = v3; let _: &std::vec::Vec<bittrue_scoreboard::Slot> = v4; let _: &usize = v5; let _: &usize = v6; } } }
fn f613<'own>(a0: &'own mut bittrue_scoreboard::Channel, a1: std::ops::Range<usize>) -> anyhow::Result<()> { <bittrue_scoreboard::Channel>::narrow(a0, a1) }
fn f614<'own>(a0: &'own bittrue_scoreboard::Channel) -> usize { <bittrue_scoreboard::Channel>::beats(a0) }
fn f615<'own>(a0: &'own bittrue_scoreboard::Channel) -> std::slice::Chunks<'own, i64> { <bittrue_scoreboard::Channel>::rows(a0) }
fn f616() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_scoreboard::Channel>() }
use bittrue_scoreboard::judge as _;
fn f617(a0: &bittrue_scoreboard::Wiring, a1: &[bittrue_scoreboard::Capture], a2: &(dyn std::ops::Fn(bittrue_scoreboard::Moment) -> std::string::String)) -> std::vec::Vec<bittrue_scoreboard::Verdict> { bittrue_scoreboard::judge(a0, a1, a2) }
use bittrue_scoreboard::PortMap as _;
fn f618(it: &bittrue_scoreboard::PortMap) { match it { bittrue_scoreboard::PortMap { block: v0, top: v1, sources: v2, flags: v3, scope: v4, tolerance: v5, takes_all_cases: v6, .. } => { let _: &std::option::Option<std::string::String> = v0; let _: &std::option::Option<std::string::String> = v1; let _: &std::vec::Vec<std::string::String> = v2; let _: &std::vec::Vec<std::string::String> = v3; let _: &std::option::Option<std::string::String> = v4; let _: &u32 = v5; let _: &bool = v6; } } }
fn f619(a0: &str) -> anyhow::Result<bittrue_scoreboard::PortMap> { <bittrue_scoreboard::PortMap>::parse(a0) }
fn f620<'own>(a0: &'own bittrue_scoreboard::PortMap) -> (impl std::iter::Iterator<Item = &'own str>) { <bittrue_scoreboard::PortMap>::signals(a0) }
fn f621<'own>(a0: &'own bittrue_scoreboard::PortMap) -> bool { <bittrue_scoreboard::PortMap>::has_clock(a0) }
fn f622<'own>(a0: &'own mut bittrue_scoreboard::PortMap, a1: (impl std::ops::Fn(&str) -> bool)) { <bittrue_scoreboard::PortMap>::retain_signals(a0, a1) }
fn f623<'own>(a0: &'own bittrue_scoreboard::PortMap, a1: &str, a2: &bittrue_scoreboard::Ports) -> bool { <bittrue_scoreboard::PortMap>::finds(a0, a1, a2) }
fn f624<'own>(a0: &'own bittrue_scoreboard::PortMap, a1: &bittrue_scoreboard::Ports) -> usize { <bittrue_scoreboard::PortMap>::misses(a0, a1) }
fn f625<'own>(a0: &'own bittrue_scoreboard::PortMap) -> std::collections::BTreeSet<std::string::String> { <bittrue_scoreboard::PortMap>::port_names(a0) }
fn f626<'own>(a0: &'own mut bittrue_scoreboard::PortMap, a1: &bittrue_scoreboard::Signal, a2: &[&str]) { <bittrue_scoreboard::PortMap>::check_only(a0, a1, a2) }
fn f627<'own>(a0: &'own mut bittrue_scoreboard::PortMap, a1: &bittrue_scoreboard::Ports) -> std::vec::Vec<std::string::String> { <bittrue_scoreboard::PortMap>::fit_table(a0, a1) }
fn f628<'own>(a0: &'own bittrue_scoreboard::PortMap, a1: &bittrue_scoreboard::Vectors) -> anyhow::Result<std::vec::Vec<(std::string::String,i64,)>> { <bittrue_scoreboard::PortMap>::parameters(a0, a1) }
fn f629<'own>(a0: &'own bittrue_scoreboard::PortMap, a1: &bittrue_scoreboard::Vectors, a2: &bittrue_scoreboard::Ports) -> anyhow::Result<std::vec::Vec<(bittrue_scoreboard::Wire,i64,)>> { <bittrue_scoreboard::PortMap>::ties(a0, a1, a2) }
fn f630() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default>() {} has::<bittrue_scoreboard::PortMap>() }
use bittrue_scoreboard::Bit as _;
fn f631(it: &bittrue_scoreboard::Bit) { match it { bittrue_scoreboard::Bit::Of { 0: v0, 1: v1 } => { let _: &usize = v0; let _: &usize = v1; } bittrue_scoreboard::Bit::Fixed { 0: v0 } => { let _: &bool = v0; } } }
fn f632() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_scoreboard::Bit>() }
use bittrue_scoreboard::Port as _;
fn f633(it: &bittrue_scoreboard::Port) { match it { bittrue_scoreboard::Port { name: v0, width: v1, range: v2, is_elastic: v3 } => { let _: &std::string::String = v0; let _: &usize = v1; let _: &std::option::Option<(i64,i64,)> = v2; let _: &bool = v3; } } }
fn f634(a0: &str, a1: std::option::Option<usize>) -> bittrue_scoreboard::Port { <bittrue_scoreboard::Port>::declared(a0, a1) }
fn f635() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_scoreboard::Port>() }
use bittrue_scoreboard::Ports as _;
fn f636(it: &bittrue_scoreboard::Ports) { match it { bittrue_scoreboard::Ports { 0: v0 } => { let _: &std::vec::Vec<bittrue_scoreboard::Port> = v0; } } }
fn f637<'own>(a0: &'own bittrue_scoreboard::Ports, a1: &str) -> bool { <bittrue_scoreboard::Ports>::has(a0, a1) }
fn f638() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default>() {} has::<bittrue_scoreboard::Ports>() }
use bittrue_scoreboard::Wire as _;
fn f639(it: &bittrue_scoreboard::Wire) { match it { bittrue_scoreboard::Wire { bits: v0, is_inverted: v1 } => { let _: &std::vec::Vec<bittrue_scoreboard::Bit> = v0; let _: &bool = v1; } } }
fn f640<'own>(a0: &'own bittrue_scoreboard::Wire, a1: &(impl std::ops::Fn(usize, usize) -> std::option::Option<bool>)) -> std::option::Option<u64> { <bittrue_scoreboard::Wire>::read(a0, a1) }
fn f641() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_scoreboard::Wire>() }
use bittrue_scoreboard::Sampler as _;
fn f642<'a>(it: &bittrue_scoreboard::Sampler<'a>) { match it { bittrue_scoreboard::Sampler { .. } => { } } }
fn f643<'a>(a0: &'a bittrue_scoreboard::Wiring, a1: usize) -> bittrue_scoreboard::Sampler<'a> { <bittrue_scoreboard::Sampler<'a>>::new(a0, a1) }
fn f644<'own, 'a>(a0: &'own bittrue_scoreboard::Sampler<'a>) -> std::vec::Vec<usize> { <bittrue_scoreboard::Sampler<'a>>::watched(a0) }
fn f645<'own, 'a>(a0: &'own mut bittrue_scoreboard::Sampler<'a>, a1: usize, a2: &[u8]) { <bittrue_scoreboard::Sampler<'a>>::change(a0, a1, a2) }
fn f646<'own, 'a>(a0: &'own mut bittrue_scoreboard::Sampler<'a>, a1: u64) { <bittrue_scoreboard::Sampler<'a>>::settle(a0, a1) }
fn f647<'a>(a0: bittrue_scoreboard::Sampler<'a>) -> (std::vec::Vec<bittrue_scoreboard::Capture>,u64,) { <bittrue_scoreboard::Sampler<'a>>::finish(a0) }
use bittrue_scoreboard::Slot as _;
fn f648(it: &bittrue_scoreboard::Slot) { match it { bittrue_scoreboard::Slot { field: v0, wire: v1, .. } => { let _: &std::string::String = v0; let _: &bittrue_scoreboard::Wire = v1; } } }
fn f649<'own>(a0: &'own bittrue_scoreboard::Slot) -> u32 { <bittrue_scoreboard::Slot>::width(a0) }
fn f650<'own>(a0: &'own bittrue_scoreboard::Slot, a1: i64) -> u64 { <bittrue_scoreboard::Slot>::code(a0, a1) }
fn f651<'own>(a0: &'own bittrue_scoreboard::Slot, a1: u64) -> i64 { <bittrue_scoreboard::Slot>::value(a0, a1) }
fn f652() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_scoreboard::Slot>() }
use bittrue_scoreboard::dump_template as _;
fn f653(a0: &bittrue_scoreboard::Signal, a1: &bittrue_scoreboard::Ports) -> anyhow::Result<std::string::String> { bittrue_scoreboard::dump_template(a0, a1) }
use bittrue_scoreboard::template as _;
fn f654(a0: &bittrue_scoreboard::Vectors) -> std::string::String { bittrue_scoreboard::template(a0) }
use bittrue_scoreboard::Field as _;
fn f655(it: &bittrue_scoreboard::Field) { match it { bittrue_scoreboard::Field { name: v0, port: v1, bits: v2, used_bits: v3, signed: v4, count: v5, lsb: v6 } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &u32 = v2; let _: &std::option::Option<u32> = v3; let _: &bool = v4; let _: &usize = v5; let _: &usize = v6; } } }
fn f656<'own>(a0: &'own bittrue_scoreboard::Field) -> usize { <bittrue_scoreboard::Field>::width(a0) }
fn f657() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Deserialize<'static>>() {} has::<bittrue_scoreboard::Field>() }
use bittrue_scoreboard::Signal as _;
fn f658(it: &bittrue_scoreboard::Signal) { match it { bittrue_scoreboard::Signal { name: v0, is_input: v1, fields: v2, beats: v3, values: v4, cases: v5, .. } => { let _: &std::string::String = v0; let _: &bool = v1; let _: &std::vec::Vec<bittrue_scoreboard::Field> = v2; let _: &usize = v3; let _: &std::vec::Vec<i64> = v4; let _: &std::vec::Vec<(usize,std::string::String,)> = v5; } } }
fn f659() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Deserialize<'static>>() {} has::<bittrue_scoreboard::Signal>() }
use bittrue_scoreboard::Vectors as _;
fn f660(it: &bittrue_scoreboard::Vectors) { match it { bittrue_scoreboard::Vectors { block: v0, is_chain: v1, signals: v2, constants: v3 } => { let _: &std::string::String = v0; let _: &bool = v1; let _: &std::vec::Vec<bittrue_scoreboard::Signal> = v2; let _: &std::collections::BTreeMap<std::string::String, i64> = v3; } } }
fn f661(a0: &bittrue_rtlgen::Folder) -> anyhow::Result<bittrue_scoreboard::Vectors> { <bittrue_scoreboard::Vectors>::of(a0) }
fn f662(a0: &serde_json::Value, a1: &(dyn std::ops::Fn(&str) -> anyhow::Result<std::string::String>), a2: &(dyn std::ops::Fn(&str) -> bool)) -> anyhow::Result<bittrue_scoreboard::Vectors> { <bittrue_scoreboard::Vectors>::read(a0, a1, a2) }
fn f663<'own>(a0: &'own bittrue_scoreboard::Vectors) -> std::collections::BTreeSet<std::string::String> { <bittrue_scoreboard::Vectors>::column_names(a0) }
fn f664<'own>(a0: &'own mut bittrue_scoreboard::Vectors, a1: &serde_json::Value) { <bittrue_scoreboard::Vectors>::add_constants(a0, a1) }
fn f665<'own>(a0: &'own bittrue_scoreboard::Vectors, a1: &str) -> anyhow::Result<&'own bittrue_scoreboard::Signal> { <bittrue_scoreboard::Vectors>::signal(a0, a1) }
fn f666() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_scoreboard::Vectors>() }
use bittrue_scoreboard::Fault as _;
fn f667(it: &bittrue_scoreboard::Fault) { match it { bittrue_scoreboard::Fault::Value { field: v0, expected: v1, actual: v2 } => { let _: &std::string::String = v0; let _: &i64 = v1; let _: &i64 = v2; } bittrue_scoreboard::Fault::Unknown { field: v0 } => { let _: &std::string::String = v0; } bittrue_scoreboard::Fault::Empty {  } => {} bittrue_scoreboard::Fault::MissingBeat {  } => {} bittrue_scoreboard::Fault::ExtraBeat {  } => {} bittrue_scoreboard::Fault::Withdrawn {  } => {} bittrue_scoreboard::Fault::InputRefused {  } => {} bittrue_scoreboard::Fault::NotFound {  } => {} bittrue_scoreboard::Fault::Stopped { message: v0 } => { let _: &std::string::String = v0; } _ => {} } }
fn f668() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_scoreboard::Fault>() }
use bittrue_scoreboard::Verdict as _;
fn f669(it: &bittrue_scoreboard::Verdict) { match it { bittrue_scoreboard::Verdict { signal: v0, passed: v1, expected_beats: v2, beats: v3, mismatches: v4, largest_error: v5, latency_cycles: v6, first_difference: v7, causes: v8, .. } => { let _: &std::string::String = v0; let _: &bool = v1; let _: &usize = v2; let _: &usize = v3; let _: &usize = v4; let _: &u64 = v5; let _: &std::option::Option<u64> = v6; let _: &_ = v7; let _: &_ = v8; } } }
fn f670() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize + std::fmt::Display>() {} has::<bittrue_scoreboard::Verdict>() }
use bittrue_scoreboard::Wiring as _;
fn f671(it: &bittrue_scoreboard::Wiring) { match it { bittrue_scoreboard::Wiring { clock: v0, reset: v1, channels: v2, latency: v3, tolerance: v4, is_axi: v5, stalls: v6, patience: v7, unchecked: v8 } => { let _: &std::option::Option<bittrue_scoreboard::Wire> = v0; let _: &std::option::Option<bittrue_scoreboard::Wire> = v1; let _: &std::vec::Vec<bittrue_scoreboard::Channel> = v2; let _: &std::option::Option<u32> = v3; let _: &u32 = v4; let _: &bool = v5; let _: &bool = v6; let _: &u32 = v7; let _: &std::vec::Vec<std::string::String> = v8; } } }
fn f672(a0: &bittrue_scoreboard::PortMap, a1: &bittrue_scoreboard::Vectors, a2: &bittrue_scoreboard::Ports) -> anyhow::Result<bittrue_scoreboard::Wiring> { <bittrue_scoreboard::Wiring>::new(a0, a1, a2) }
fn f673<'own>(a0: &'own bittrue_scoreboard::Wiring) -> (impl std::iter::Iterator<Item = &'own bittrue_scoreboard::Channel>) { <bittrue_scoreboard::Wiring>::inputs(a0) }
fn f674<'own>(a0: &'own bittrue_scoreboard::Wiring) -> (impl std::iter::Iterator<Item = &'own bittrue_scoreboard::Channel>) { <bittrue_scoreboard::Wiring>::outputs(a0) }
fn f675<'own>(a0: &'own bittrue_scoreboard::Wiring) -> std::vec::Vec<std::string::String> { <bittrue_scoreboard::Wiring>::never_saturated(a0) }
fn f676() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_scoreboard::Wiring>() }

use bittrue_sim::BlerExperiment as _;
fn f677(it: &bittrue_sim::BlerExperiment) { match it { bittrue_sim::BlerExperiment { size: v0, sent_bits: v1, stop: v2, budget: v3, target_bler: v4, seed: v5, .. } => { let _: &bittrue_golden::BlockSize = v0; let _: &std::option::Option<usize> = v1; let _: &bittrue_golden::StopRule = v2; let _: &bittrue_sim::Budget = v3; let _: &f64 = v4; let _: &u64 = v5; } } }
fn f678(a0: bittrue_golden::BlockSize, a1: bittrue_golden::StopRule, a2: bittrue_sim::Budget) -> bittrue_sim::BlerExperiment { <bittrue_sim::BlerExperiment>::new(a0, a1, a2) }
fn f679<'own>(a0: &'own bittrue_sim::BlerExperiment) -> f64 { <bittrue_sim::BlerExperiment>::rate(a0) }
fn f680<'own>(a0: &'own bittrue_sim::BlerExperiment, a1: &[f64], a2: &[(&str,&(dyn bittrue_sim::BlockDecoder),)], a3: usize, a4: &(dyn bittrue_sim::Monitor)) -> std::result::Result<bittrue_sim::BlerResult, bittrue_sim::DecoderError> { <bittrue_sim::BlerExperiment>::run(a0, a1, a2, a3, a4) }
fn f681() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_sim::BlerExperiment>() }
use bittrue_sim::BlerPoint as _;
fn f682(it: &bittrue_sim::BlerPoint) { match it { bittrue_sim::BlerPoint { decoder: v0, ebn0_db: v1, blocks: v2, errors: v3, bler: v4, bler_low: v5, bler_high: v6, ber: v7, mean_iterations: v8, .. } => { let _: &std::string::String = v0; let _: &f64 = v1; let _: &u64 = v2; let _: &u64 = v3; let _: &f64 = v4; let _: &f64 = v5; let _: &f64 = v6; let _: &f64 = v7; let _: &f64 = v8; } } }
fn f683() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize>() {} has::<bittrue_sim::BlerPoint>() }
use bittrue_sim::BlerResult as _;
fn f684(it: &bittrue_sim::BlerResult) { match it { bittrue_sim::BlerResult { points: v0, reference: v1, crossings: v2, interrupted: v3, .. } => { let _: &std::vec::Vec<bittrue_sim::BlerPoint> = v0; let _: &std::string::String = v1; let _: &std::vec::Vec<bittrue_sim::Crossing> = v2; let _: &bool = v3; } } }
fn f685() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize>() {} has::<bittrue_sim::BlerResult>() }
use bittrue_sim::Crossing as _;
fn f686(it: &bittrue_sim::Crossing) { match it { bittrue_sim::Crossing { decoder: v0, ebn0_db: v1, ebn0_margin_db: v2, loss_db: v3, loss_margin_db: v4, .. } => { let _: &std::string::String = v0; let _: &std::option::Option<f64> = v1; let _: &std::option::Option<f64> = v2; let _: &std::option::Option<f64> = v3; let _: &std::option::Option<f64> = v4; } } }
fn f687() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize>() {} has::<bittrue_sim::Crossing>() }
use bittrue_sim::BlockDecoder as _;
fn f688<'own, S: bittrue_sim::BlockDecoder>(a0: &'own S, a1: &[bittrue_golden::Codeword<f32>], a2: bittrue_golden::StopRule) -> std::result::Result<std::vec::Vec<bittrue_sim::Decision>, bittrue_sim::DecoderError> { <S>::decide(a0, a1, a2) }
struct S689<T>(T); impl<T> bittrue_sim::BlockDecoder for S689<T> where Self: std::marker::Sync { fn decide(self: &Self, _: &[bittrue_golden::Codeword<f32>], _: bittrue_golden::StopRule) -> std::result::Result<std::vec::Vec<bittrue_sim::Decision>, bittrue_sim::DecoderError> { loop {} } }
use bittrue_sim::Decision as _;
fn f690(it: &bittrue_sim::Decision) { match it { bittrue_sim::Decision { bits: v0, iterations: v1, crc_ok: v2, .. } => { let _: &std::vec::Vec<bool> = v0; let _: &u32 = v1; let _: &std::option::Option<bool> = v2; } } }
fn f691(a0: std::vec::Vec<bool>, a1: u32, a2: std::option::Option<bool>) -> bittrue_sim::Decision { <bittrue_sim::Decision>::new(a0, a1, a2) }
fn f692() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_sim::Decision>() }
use bittrue_sim::DecoderError as _;
fn f693(it: bittrue_sim::DecoderError) -> std::boxed::Box<(dyn std::error::Error + std::marker::Send + std::marker::Sync)> { it }
use bittrue_sim::FixedModel as _;
fn f694(it: &bittrue_sim::FixedModel) { match it { bittrue_sim::FixedModel { .. } => { } } }
fn f695(a0: &bittrue_golden::Design, a1: bittrue_golden::Quantiser) -> bittrue_sim::FixedModel { <bittrue_sim::FixedModel>::new(a0, a1) }
fn f696() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + bittrue_sim::BlockDecoder>() {} has::<bittrue_sim::FixedModel>() }
use bittrue_sim::Budget as _;
fn f697(it: &bittrue_sim::Budget) { match it { bittrue_sim::Budget { .. } => { } } }
fn f698(a0: u64) -> bittrue_sim::Budget { <bittrue_sim::Budget>::exactly(a0) }
fn f699(a0: u64, a1: u64) -> bittrue_sim::Budget { <bittrue_sim::Budget>::until_errors(a0, a1) }
fn f700() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq>() {} has::<bittrue_sim::Budget>() }
use bittrue_sim::Monitor as _;
fn f701<'own, S: bittrue_sim::Monitor>(a0: &'own S, a1: usize, a2: f64, a3: u64) { <S>::progress(a0, a1, a2, a3) }
fn f702<'own, S: bittrue_sim::Monitor>(a0: &'own S) -> bool { <S>::interrupted(a0) }
struct S703<T>(T); impl<T> bittrue_sim::Monitor for S703<T> where Self: std::marker::Sync { }

use bittrue_studies::Checkpoint as _;
fn f704(it: &bittrue_studies::Checkpoint) { match it { bittrue_studies::Checkpoint { .. } => { } } }
fn f705(a0: &str) -> std::result::Result<bittrue_studies::Checkpoint, bittrue_studies::Error> { <bittrue_studies::Checkpoint>::parse(a0) }
fn f706<'own>(a0: &'own mut bittrue_studies::Checkpoint, a1: bittrue_studies::Checkpoint) { <bittrue_studies::Checkpoint>::join(a0, a1) }
fn f707<'own>(a0: &'own bittrue_studies::Checkpoint) -> std::string::String { <bittrue_studies::Checkpoint>::to_json(a0) }
fn f708() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize + serde::Deserialize<'static> + std::default::Default>() {} has::<bittrue_studies::Checkpoint>() }
use bittrue_studies::Margin as _;
fn f709(it: &bittrue_studies::Margin) { match it { bittrue_studies::Margin { margin_db: v0, margin_error_db: v1, loss_db: v2, loss_error_db: v3 } => { let _: &f64 = v0; let _: &f64 = v1; let _: &std::option::Option<f64> = v2; let _: &std::option::Option<f64> = v3; } } }
fn f710() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_studies::Margin>() }
use bittrue_studies::Requirement as _;
fn f711(it: &bittrue_studies::Requirement) { match it { bittrue_studies::Requirement { clause: v0, test: v1, frc: v2, .. } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &std::string::String = v2; } } }
fn f712(a0: &bittrue_studies::Overrides) -> std::result::Result<std::vec::Vec<bittrue_studies::Requirement>, bittrue_studies::Error> { <bittrue_studies::Requirement>::all(a0) }
fn f713(a0: &bittrue_studies::Overrides) -> std::result::Result<std::vec::Vec<bittrue_studies::Requirement>, bittrue_studies::Error> { <bittrue_studies::Requirement>::of_pusch(a0) }
fn f714<'own>(a0: &'own bittrue_studies::Requirement) -> &'own bittrue_sim::link::LinkSettings { <bittrue_studies::Requirement>::settings(a0) }
fn f715<'own>(a0: &'own bittrue_studies::Requirement) -> std::result::Result<bittrue_sim::link::Link, bittrue_studies::Error> { <bittrue_studies::Requirement>::link(a0) }
fn f716<'own>(a0: &'own bittrue_studies::Requirement) -> &'own bittrue_golden::Design { <bittrue_studies::Requirement>::design(a0) }
fn f717<'own>(a0: &'own bittrue_studies::Requirement) -> f64 { <bittrue_studies::Requirement>::required_pct(a0) }
fn f718<'own>(a0: &'own bittrue_studies::Requirement, a1: &[bittrue_sim::link::ArithmeticName], a2: usize, a3: &(dyn bittrue_sim::Monitor)) -> std::result::Result<std::vec::Vec<bittrue_studies::TestResult>, bittrue_studies::Error> { <bittrue_studies::Requirement>::test(a0, a1, a2, a3) }
fn f719<'own>(a0: &'own bittrue_studies::Requirement, a1: &[bittrue_sim::link::ArithmeticName], a2: u64, a3: usize, a4: &(dyn bittrue_sim::Monitor)) -> std::result::Result<std::vec::Vec<std::option::Option<bittrue_studies::Margin>>, bittrue_studies::Error> { <bittrue_studies::Requirement>::margins(a0, a1, a2, a3, a4) }
fn f720() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_studies::Requirement>() }
use bittrue_studies::TestResult as _;
fn f721(it: &bittrue_studies::TestResult) { match it { bittrue_studies::TestResult { clause: v0, test: v1, frc: v2, arithmetic: v3, required_db: v4, required_pct: v5, throughput_pct: v6, throughput_pct_low: v7, throughput_pct_high: v8, subframes: v9, passed: v10, margin: v11 } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &std::string::String = v2; let _: &bittrue_sim::link::ArithmeticName = v3; let _: &f64 = v4; let _: &f64 = v5; let _: &f64 = v6; let _: &f64 = v7; let _: &f64 = v8; let _: &u64 = v9; let _: &bool = v10; let _: &std::option::Option<bittrue_studies::Margin> = v11; } } }
fn f722() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_studies::TestResult>() }
use bittrue_studies::Crossing as _;
fn f723(it: &bittrue_studies::Crossing) { match it { bittrue_studies::Crossing { curve: v0, metric: v1, level: v2, snr_db: v3, snr_margin_db: v4, reference: v5, loss_db: v6, loss_margin_db: v7 } => { let _: &std::string::String = v0; let _: &&'static str = v1; let _: &f64 = v2; let _: &f64 = v3; let _: &f64 = v4; let _: &std::option::Option<std::string::String> = v5; let _: &std::option::Option<f64> = v6; let _: &std::option::Option<f64> = v7; } } }
fn f724() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_studies::Crossing>() }
use bittrue_studies::Curve as _;
fn f725(it: &bittrue_studies::Curve) { match it { bittrue_studies::Curve { label: v0, rows: v1, .. } => { let _: &std::string::String = v0; let _: &std::vec::Vec<bittrue_studies::Row> = v1; } } }
fn f726<'own>(a0: &'own bittrue_studies::Curve, a1: &bittrue_sim::Metric) -> std::vec::Vec<(f64,bittrue_sim::Estimate,)> { <bittrue_studies::Curve>::series(a0, a1) }
fn f727() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_studies::Curve>() }
use bittrue_studies::TablesFile as _;
fn f728(it: &bittrue_studies::TablesFile) { match it { bittrue_studies::TablesFile { tables: v0, .. } => { let _: &bittrue_sim::abstraction::Tables = v0; } } }
fn f729(a0: &bittrue_sim::abstraction::Calibration, a1: bittrue_sim::abstraction::Tables) -> bittrue_studies::TablesFile { <bittrue_studies::TablesFile>::new(a0, a1) }
fn f730<'own>(a0: &'own bittrue_studies::TablesFile) -> std::string::String { <bittrue_studies::TablesFile>::to_text(a0) }
fn f731() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize + serde::Deserialize<'static>>() {} has::<bittrue_studies::TablesFile>() }
use bittrue_studies::Plan as _;
fn f732<'a>(it: &bittrue_studies::Plan<'a>) { match it { bittrue_studies::Plan { .. } => { } } }
fn f733<'a>(a0: &'a bittrue_studies::Scenario) -> bittrue_studies::Plan<'a> { <bittrue_studies::Plan<'a>>::new(a0) }
fn f734<'a>(a0: bittrue_studies::Plan<'a>) -> std::result::Result<bittrue_studies::Plan<'a>, bittrue_studies::Error> { <bittrue_studies::Plan<'a>>::quick(a0) }
fn f735<'own, 'a>(a0: &'own bittrue_studies::Plan<'a>) -> std::vec::Vec<std::string::String> { <bittrue_studies::Plan<'a>>::steps(a0) }
fn f736<'own, 'a>(a0: &'own bittrue_studies::Plan<'a>) -> std::string::String { <bittrue_studies::Plan<'a>>::identity(a0) }
fn f737<'own, 'a>(a0: &'own bittrue_studies::Plan<'a>) -> [std::string::String; 2] { <bittrue_studies::Plan<'a>>::scenario_and_designs(a0) }
fn f738<'own, 'a>(a0: &'own bittrue_studies::Plan<'a>, a1: &bittrue_studies::Checkpoint) -> u64 { <bittrue_studies::Plan<'a>>::drops_in(a0, a1) }
fn f739<'own, 'a>(a0: &'own bittrue_studies::Plan<'a>, a1: &mut bittrue_studies::Checkpoint, a2: &(dyn bittrue_sim::Monitor), a3: &(dyn std::ops::Fn(&bittrue_studies::Checkpoint) + std::marker::Sync)) -> std::result::Result<bittrue_studies::ScenarioResult, bittrue_studies::Error> { <bittrue_studies::Plan<'a>>::run(a0, a1, a2, a3) }
fn f740<'own>(a0: &'own bittrue_studies::Plan<'_>, a1: bittrue_sim::Shard, a2: &mut bittrue_studies::Checkpoint, a3: &(dyn bittrue_sim::Monitor), a4: &(dyn std::ops::Fn(&bittrue_studies::Checkpoint) + std::marker::Sync)) -> std::result::Result<(), bittrue_studies::Error> { <bittrue_studies::Plan<'_>>::run_shard(a0, a1, a2, a3, a4) }
use bittrue_studies::Row as _;
fn f741(it: &bittrue_studies::Row) { match it { bittrue_studies::Row { x: v0, drops: v1, subframes: v2, closed_form_ber: v3, .. } => { let _: &f64 = v0; let _: &u64 = v1; let _: &u64 = v2; let _: &std::option::Option<f64> = v3; } } }
fn f742<'own>(a0: &'own bittrue_studies::Row, a1: &bittrue_sim::Metric) -> std::option::Option<bittrue_sim::Estimate> { <bittrue_studies::Row>::estimate(a0, a1) }
fn f743<'own>(a0: &'own bittrue_studies::Row, a1: &str) -> std::option::Option<std::vec::Vec<f64>> { <bittrue_studies::Row>::distribution(a0, a1) }
fn f744<'own>(a0: &'own bittrue_studies::Row) -> std::string::String { <bittrue_studies::Row>::label(a0) }
fn f745<'own>(a0: &'own bittrue_studies::Row, a1: &str) -> std::option::Option<std::string::String> { <bittrue_studies::Row>::parameter(a0, a1) }
fn f746<'own>(a0: &'own bittrue_studies::Row) -> serde_json::Map<std::string::String, serde_json::Value> { <bittrue_studies::Row>::record(a0) }
fn f747() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_studies::Row>() }
use bittrue_studies::ScenarioResult as _;
fn f748(it: &bittrue_studies::ScenarioResult) { match it { bittrue_studies::ScenarioResult { axis: v0, axis_label: v1, best_of: v2, metrics: v3, seeds: v4, rows: v5, curves: v6, crossings: v7, thresholds_along: v8, thresholds: v9, findings: v10, interrupted: v11, .. } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &std::option::Option<std::string::String> = v2; let _: &std::vec::Vec<&'static bittrue_sim::Metric> = v3; let _: &std::vec::Vec<u64> = v4; let _: &std::vec::Vec<bittrue_studies::Row> = v5; let _: &std::vec::Vec<bittrue_studies::Curve> = v6; let _: &std::vec::Vec<bittrue_studies::Crossing> = v7; let _: &std::option::Option<std::string::String> = v8; let _: &std::vec::Vec<bittrue_studies::Trace> = v9; let _: &std::vec::Vec<bittrue_studies::Finding> = v10; let _: &bool = v11; } } }
fn f749<'own>(a0: &'own bittrue_studies::ScenarioResult) -> std::result::Result<std::vec::Vec<(std::string::String,std::vec::Vec<bittrue_sim::exhibit::Exhibit>,)>, bittrue_studies::Error> { <bittrue_studies::ScenarioResult>::exhibits(a0) }
fn f750<'own>(a0: &'own bittrue_studies::ScenarioResult) -> bool { <bittrue_studies::ScenarioResult>::is_searched(a0) }
fn f751<'own>(a0: &'own bittrue_studies::ScenarioResult) -> serde_json::Value { <bittrue_studies::ScenarioResult>::to_json(a0) }
fn f752() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_studies::ScenarioResult>() }
use bittrue_studies::Overrides as _;
fn f753(it: &bittrue_studies::Overrides) { match it { bittrue_studies::Overrides { settings: v0, design: v1 } => { let _: &std::vec::Vec<std::string::String> = v0; let _: &std::option::Option<bittrue_golden::Design> = v1; } } }
fn f754() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default>() {} has::<bittrue_studies::Overrides>() }
use bittrue_studies::Scenario as _;
fn f755(it: &bittrue_studies::Scenario) { match it { bittrue_studies::Scenario { .. } => { } } }
fn f756(a0: &str, a1: &bittrue_studies::Overrides) -> std::result::Result<bittrue_studies::Scenario, bittrue_studies::Error> { <bittrue_studies::Scenario>::parse(a0, a1) }
fn f757(a0: &std::path::Path, a1: &str, a2: &bittrue_studies::Overrides) -> std::result::Result<bittrue_studies::Scenario, bittrue_studies::Error> { <bittrue_studies::Scenario>::parse_in(a0, a1, a2) }
fn f758(a0: &str) -> std::result::Result<std::string::String, bittrue_studies::Error> { <bittrue_studies::Scenario>::title_of(a0) }
fn f759<'own>(a0: &'own bittrue_studies::Scenario) -> &'own str { <bittrue_studies::Scenario>::title(a0) }
fn f760<'own>(a0: &'own bittrue_studies::Scenario) -> &'own str { <bittrue_studies::Scenario>::description(a0) }
fn f761<'own>(a0: &'own bittrue_studies::Scenario) -> std::vec::Vec<(std::string::String,bittrue_sim::link::LinkSettings,)> { <bittrue_studies::Scenario>::links(a0) }
fn f762<'own>(a0: &'own bittrue_studies::Scenario) -> (&'own bittrue_golden::Design,std::option::Option<f64>,) { <bittrue_studies::Scenario>::design_and_target_bler(a0) }
fn f763<'own>(a0: &'own bittrue_studies::Scenario) -> usize { <bittrue_studies::Scenario>::point_count(a0) }
fn f764() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_studies::Scenario>() }
use bittrue_studies::json_schema as _;
fn f765() -> serde_json::Value { bittrue_studies::json_schema() }
use bittrue_studies::parse_range as _;
fn f766(a0: &str) -> std::result::Result<std::vec::Vec<f64>, bittrue_studies::Error> { bittrue_studies::parse_range(a0) }
use bittrue_studies::Trace as _;
fn f767(it: &bittrue_studies::Trace) { match it { bittrue_studies::Trace { label: v0, points: v1, .. } => { let _: &std::string::String = v0; let _: &std::vec::Vec<(f64,bittrue_sim::Estimate,)> = v1; } } }
fn f768(a0: &bittrue_studies::Curve, a1: &bittrue_sim::Metric) -> bittrue_studies::Trace { <bittrue_studies::Trace>::of(a0, a1) }
fn f769<'own>(a0: &'own bittrue_studies::Trace) -> std::string::String { <bittrue_studies::Trace>::family(a0) }
fn f770() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_studies::Trace>() }
use bittrue_studies::Finding as _;
fn f771(it: &bittrue_studies::Finding) { match it { bittrue_studies::Finding { id: v0, text: v1, detail: v2, published: v3, bound: v4, tolerance: v5, measured: v6, low: v7, high: v8, holds: v9, verdict: v10 } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &std::string::String = v2; let _: &std::option::Option<f64> = v3; let _: &std::option::Option<&'static str> = v4; let _: &std::option::Option<f64> = v5; let _: &std::option::Option<f64> = v6; let _: &std::option::Option<f64> = v7; let _: &std::option::Option<f64> = v8; let _: &std::option::Option<bool> = v9; let _: &bittrue_studies::Verdict = v10; } } }
fn f772() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_studies::Finding>() }
use bittrue_studies::Verdict as _;
fn f773(it: &bittrue_studies::Verdict) { match it { bittrue_studies::Verdict::Holds {  } => {} bittrue_studies::Verdict::Fails {  } => {} bittrue_studies::Verdict::TooFewTrials {  } => {} bittrue_studies::Verdict::Measured {  } => {} bittrue_studies::Verdict::NotMeasured {  } => {} } }
fn f774() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display>() {} has::<bittrue_studies::Verdict>() }
use bittrue_studies::Error as _;
fn f775(it: &bittrue_studies::Error) { match it { bittrue_studies::Error { .. } => { } } }
fn f776() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<bittrue_golden::Error>>() {} has::<bittrue_studies::Error>() }

use bittrue_testbench::cache_directory as _;
fn f777() -> std::result::Result<std::path::PathBuf, bittrue_testbench::Error> { bittrue_testbench::cache_directory() }
use bittrue_testbench::Fault as _;
fn f778(it: &bittrue_testbench::Fault) { match it { bittrue_testbench::Fault::Value { field: v0, expected: v1, actual: v2 } => { let _: &std::string::String = v0; let _: &i64 = v1; let _: &i64 = v2; } bittrue_testbench::Fault::MissingBeat {  } => {} bittrue_testbench::Fault::ExtraBeat {  } => {} bittrue_testbench::Fault::Withdrawn {  } => {} bittrue_testbench::Fault::Stopped { message: v0 } => { let _: &std::string::String = v0; } _ => {} } }
fn f779() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_testbench::Fault>() }
use bittrue_testbench::Mismatch as _;
fn f780(it: &bittrue_testbench::Mismatch) { match it { bittrue_testbench::Mismatch { case: v0, case_number: v1, conditions: v2, place: v3, fault: v4, cycle: v5, vcd: v6, .. } => { let _: &std::string::String = v0; let _: &usize = v1; let _: &&'static str = v2; let _: &bittrue_rtlgen::Place = v3; let _: &bittrue_testbench::Fault = v4; let _: &u32 = v5; let _: &std::option::Option<std::path::PathBuf> = v6; } } }
fn f781() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display>() {} has::<bittrue_testbench::Mismatch>() }
use bittrue_testbench::Coverage as _;
fn f782(it: &bittrue_testbench::Coverage) { match it { bittrue_testbench::Coverage { lines: v0, missed: v1, .. } => { let _: &usize = v0; let _: &std::vec::Vec<std::string::String> = v1; } } }
fn f783() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_testbench::Coverage>() }
use bittrue_testbench::Error as _;
fn f784(it: &bittrue_testbench::Error) { match it { bittrue_testbench::Error::Tool { 0: v0 } => { let _: &std::string::String = v0; } bittrue_testbench::Error::Failed { task: v0, log: v1 } => { let _: &std::string::String = v0; let _: &std::string::String = v1; } bittrue_testbench::Error::Io { 0: v0, 1: v1 } => { let _: &std::path::PathBuf = v0; let _: &std::io::Error = v1; } bittrue_testbench::Error::Folder { 0: v0 } => { let _: &bittrue_rtlgen::FolderError = v0; } _ => {} } }
fn f785() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<bittrue_rtlgen::FolderError>>() {} has::<bittrue_testbench::Error>() }
use bittrue_testbench::Rtl as _;
fn f786(it: &bittrue_testbench::Rtl) { match it { bittrue_testbench::Rtl { .. } => { } } }
fn f787(a0: &bittrue_golden::Design) -> std::result::Result<bittrue_testbench::Rtl, bittrue_testbench::Error> { <bittrue_testbench::Rtl>::of(a0) }
fn f788(a0: &std::path::Path) -> std::result::Result<bittrue_testbench::Rtl, bittrue_testbench::Error> { <bittrue_testbench::Rtl>::in_folder(a0) }
fn f789(a0: bittrue_testbench::Rtl) -> bittrue_testbench::Rtl { <bittrue_testbench::Rtl>::with_coverage(a0) }
fn f790<'own>(a0: &'own bittrue_testbench::Rtl, a1: &bittrue_rtlgen::blocks::Block) -> bool { <bittrue_testbench::Rtl>::has(a0, a1) }
fn f791() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} has::<bittrue_testbench::Rtl>() }
use bittrue_testbench::RtlBlock as _;
fn f792(it: &bittrue_testbench::RtlBlock) { match it { bittrue_testbench::RtlBlock { .. } => { } } }
fn f793(a0: &bittrue_testbench::Toolchain, a1: &bittrue_golden::Design, a2: &bittrue_rtlgen::blocks::Block, a3: &(dyn std::ops::Fn())) -> std::result::Result<bittrue_testbench::RtlBlock, bittrue_testbench::Error> { <bittrue_testbench::RtlBlock>::new(a0, a1, a2, a3) }
fn f794<'own>(a0: &'own bittrue_testbench::RtlBlock, a1: &[bittrue_rtlgen::Beats], a2: usize) -> std::result::Result<std::vec::Vec<std::vec::Vec<i64>>, bittrue_testbench::Error> { <bittrue_testbench::RtlBlock>::play(a0, a1, a2) }
fn f795() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} has::<bittrue_testbench::RtlBlock>() }
use bittrue_testbench::RtlDecoder as _;
fn f796(it: &bittrue_testbench::RtlDecoder) { match it { bittrue_testbench::RtlDecoder { .. } => { } } }
fn f797(a0: &bittrue_testbench::Toolchain, a1: &bittrue_golden::Design, a2: bittrue_golden::Quantiser, a3: &(dyn std::ops::Fn())) -> std::result::Result<bittrue_testbench::RtlDecoder, bittrue_testbench::Error> { <bittrue_testbench::RtlDecoder>::new(a0, a1, a2, a3) }
fn f798() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + bittrue_sim::BlockDecoder>() {} has::<bittrue_testbench::RtlDecoder>() }
use bittrue_testbench::CriticalPath as _;
fn f799(it: &bittrue_testbench::CriticalPath) { match it { bittrue_testbench::CriticalPath { from: v0, to: v1, logic_ns: v2, routing_ns: v3, nets: v4, .. } => { let _: &std::string::String = v0; let _: &std::string::String = v1; let _: &f64 = v2; let _: &f64 = v3; let _: &std::vec::Vec<std::string::String> = v4; } } }
fn f800() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize>() {} has::<bittrue_testbench::CriticalPath>() }
use bittrue_testbench::Resources as _;
fn f801(it: &bittrue_testbench::Resources) { match it { bittrue_testbench::Resources { luts: v0, memory_luts: v1, flip_flops: v2, block_rams: v3, dsps: v4, cells: v5, .. } => { let _: &usize = v0; let _: &usize = v1; let _: &usize = v2; let _: &usize = v3; let _: &usize = v4; let _: &std::collections::BTreeMap<std::string::String, usize> = v5; } } }
fn f802() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_testbench::Resources>() }
use bittrue_testbench::Synthesis as _;
fn f803(it: &bittrue_testbench::Synthesis) { match it { bittrue_testbench::Synthesis { block: v0, target: v1, resources: v2, device: v3, fmax_mhz: v4, critical_path: v5, no_clock_rate: v6, .. } => { let _: &&'static str = v0; let _: &bittrue_testbench::Target = v1; let _: &bittrue_testbench::Resources = v2; let _: &std::option::Option<&'static str> = v3; let _: &std::option::Option<f64> = v4; let _: &std::option::Option<bittrue_testbench::CriticalPath> = v5; let _: &std::option::Option<std::string::String> = v6; } } }
fn f804() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize>() {} has::<bittrue_testbench::Synthesis>() }
use bittrue_testbench::SynthesisTools as _;
fn f805(it: &bittrue_testbench::SynthesisTools) { match it { bittrue_testbench::SynthesisTools { .. } => { } } }
fn f806() -> std::result::Result<bittrue_testbench::SynthesisTools, bittrue_testbench::Error> { <bittrue_testbench::SynthesisTools>::find() }
fn f807(a0: &(dyn std::ops::Fn(&str))) -> std::result::Result<bittrue_testbench::SynthesisTools, bittrue_testbench::Error> { <bittrue_testbench::SynthesisTools>::find_or_install(a0) }
fn f808<'own>(a0: &'own bittrue_testbench::SynthesisTools) -> [(&'static str,&'own std::path::Path,std::string::String,); 2] { <bittrue_testbench::SynthesisTools>::info(a0) }
fn f809<'own>(a0: &'own bittrue_testbench::SynthesisTools) -> std::process::Command { <bittrue_testbench::SynthesisTools>::yosys(a0) }
fn f810<'own>(a0: &'own bittrue_testbench::SynthesisTools, a1: (&bittrue_golden::Design,&bittrue_rtlgen::blocks::Block,), a2: bittrue_testbench::Target, a3: std::option::Option<u32>, a4: &(dyn std::ops::Fn(&str))) -> std::result::Result<bittrue_testbench::Synthesis, bittrue_testbench::Error> { <bittrue_testbench::SynthesisTools>::synthesise(a0, a1, a2, a3, a4) }
fn f811() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_testbench::SynthesisTools>() }
use bittrue_testbench::Target as _;
fn f812(it: &bittrue_testbench::Target) { match it { bittrue_testbench::Target::Xc7 {  } => {} bittrue_testbench::Target::Ecp5 {  } => {} _ => {} } }
fn f813(a0: bittrue_testbench::Target, a1: &str) -> std::string::String { <bittrue_testbench::Target>::mapping(a0, a1) }
fn f814() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_testbench::Target>() }
use bittrue_testbench::Latency as _;
fn f815(it: &bittrue_testbench::Latency) { match it { bittrue_testbench::Latency { k: v0, lanes: v1, iterations: v2, half_iteration_cycles: v3, decode_cycles: v4, total_cycles: v5, streaming_cycles: v6, predicted: v7, predicted_streaming_cycles: v8, .. } => { let _: &usize = v0; let _: &usize = v1; let _: &u32 = v2; let _: &u32 = v3; let _: &u32 = v4; let _: &u32 = v5; let _: &u32 = v6; let _: &bittrue_golden::Cycles = v7; let _: &usize = v8; } } }
fn f816<'own>(a0: &'own bittrue_testbench::Latency) -> bool { <bittrue_testbench::Latency>::is_as_predicted(a0) }
fn f817() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_testbench::Latency>() }
use bittrue_testbench::Throughput as _;
fn f818(it: &bittrue_testbench::Throughput) { match it { bittrue_testbench::Throughput { tbs: v0, coded_bits: v1, iterations: v2, total_cycles: v3, streaming_cycles: v4, .. } => { let _: &usize = v0; let _: &usize = v1; let _: &u32 = v2; let _: &u32 = v3; let _: &u32 = v4; } } }
fn f819() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize>() {} has::<bittrue_testbench::Throughput>() }
use bittrue_testbench::Toolchain as _;
fn f820(it: &bittrue_testbench::Toolchain) { match it { bittrue_testbench::Toolchain { .. } => { } } }
fn f821() -> std::result::Result<bittrue_testbench::Toolchain, bittrue_testbench::Error> { <bittrue_testbench::Toolchain>::find() }
fn f822(a0: &(dyn std::ops::Fn(&str))) -> std::result::Result<bittrue_testbench::Toolchain, bittrue_testbench::Error> { <bittrue_testbench::Toolchain>::find_or_install(a0) }
fn f823<'own>(a0: &'own bittrue_testbench::Toolchain) -> std::process::Command { <bittrue_testbench::Toolchain>::verilator(a0) }
fn f824<'own>(a0: &'own bittrue_testbench::Toolchain) -> (&'own std::path::Path,&'own str,) { <bittrue_testbench::Toolchain>::verilator_info(a0) }
fn f825<'own>(a0: &'own bittrue_testbench::Toolchain) -> (&'own std::path::Path,&'own str,) { <bittrue_testbench::Toolchain>::compiler_info(a0) }
fn f826() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_testbench::Toolchain>() }
use bittrue_testbench::UserDecoder as _;
fn f827(it: &bittrue_testbench::UserDecoder) { match it { bittrue_testbench::UserDecoder { .. } => { } } }
fn f828(a0: &bittrue_testbench::Toolchain, a1: (&bittrue_scoreboard::PortMap,&std::path::Path,), a2: &bittrue_golden::Design, a3: &[bittrue_golden::BlockSize], a4: &(dyn std::ops::Fn())) -> anyhow::Result<bittrue_testbench::UserDecoder> { <bittrue_testbench::UserDecoder>::new(a0, a1, a2, a3, a4) }
fn f829<'own>(a0: &'own bittrue_testbench::UserDecoder, a1: u64, a2: &std::path::Path, a3: &(dyn std::ops::Fn(usize, usize, &str))) -> anyhow::Result<bittrue_testbench::UserReport> { <bittrue_testbench::UserDecoder>::verify(a0, a1, a2, a3) }
fn f830() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug + bittrue_sim::BlockDecoder>() {} has::<bittrue_testbench::UserDecoder>() }
use bittrue_testbench::UserReport as _;
fn f831(it: &bittrue_testbench::UserReport) { match it { bittrue_testbench::UserReport { passed: v0, runs: v1, unchecked: v2, never_saturated: v3, vcd: v4, .. } => { let _: &bool = v0; let _: &std::vec::Vec<bittrue_testbench::UserRun> = v1; let _: &std::vec::Vec<std::string::String> = v2; let _: &std::vec::Vec<std::string::String> = v3; let _: &std::option::Option<std::path::PathBuf> = v4; } } }
fn f832() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_testbench::UserReport>() }
use bittrue_testbench::UserRtl as _;
fn f833(it: &bittrue_testbench::UserRtl) { match it { bittrue_testbench::UserRtl { .. } => { } } }
fn f834<'own>(a0: &'own bittrue_testbench::UserRtl, a1: u64, a2: &std::path::Path, a3: &(dyn std::ops::Fn(usize, usize, &str))) -> anyhow::Result<bittrue_testbench::UserReport> { <bittrue_testbench::UserRtl>::verify(a0, a1, a2, a3) }
fn f835(a0: &bittrue_testbench::Toolchain, a1: &bittrue_scoreboard::PortMap, a2: &std::path::Path, a3: &bittrue_scoreboard::Vectors, a4: &(dyn std::ops::Fn())) -> anyhow::Result<bittrue_testbench::UserRtl> { <bittrue_testbench::UserRtl>::new(a0, a1, a2, a3, a4) }
fn f836() { fn has<T: std::marker::Send + std::marker::Sync + std::fmt::Debug>() {} has::<bittrue_testbench::UserRtl>() }
use bittrue_testbench::UserRun as _;
fn f837(it: &bittrue_testbench::UserRun) { match it { bittrue_testbench::UserRun { conditions: v0, outputs: v1, .. } => { let _: &&'static str = v0; let _: &std::vec::Vec<bittrue_scoreboard::Verdict> = v1; } } }
fn f838() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_testbench::UserRun>() }
use bittrue_testbench::BlockReport as _;
fn f839(it: &bittrue_testbench::BlockReport) { match it { bittrue_testbench::BlockReport { name: v0, cases: v1, beats: v2, mismatches: v3, latency_cycles: v4, first_mismatch: v5, .. } => { let _: &&'static str = v0; let _: &usize = v1; let _: &usize = v2; let _: &usize = v3; let _: &std::option::Option<u32> = v4; let _: &std::option::Option<bittrue_testbench::Mismatch> = v5; } } }
fn f840() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_testbench::BlockReport>() }
use bittrue_testbench::Report as _;
fn f841(it: &bittrue_testbench::Report) { match it { bittrue_testbench::Report { passed: v0, blocks: v1, latency: v2, throughput: v3, coverage: v4, .. } => { let _: &bool = v0; let _: &std::vec::Vec<bittrue_testbench::BlockReport> = v1; let _: &std::vec::Vec<bittrue_testbench::Latency> = v2; let _: &std::option::Option<bittrue_testbench::Throughput> = v3; let _: &std::option::Option<bittrue_testbench::Coverage> = v4; } } }
fn f842() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug + serde::Serialize>() {} has::<bittrue_testbench::Report>() }
use bittrue_testbench::Verification as _;
fn f843(it: &bittrue_testbench::Verification) { match it { bittrue_testbench::Verification { design: v0, blocks: v1, sizes: v2, seed: v3, waveform_directory: v4, .. } => { let _: &bittrue_golden::Design = v0; let _: &std::vec::Vec<&'static bittrue_rtlgen::blocks::Block> = v1; let _: &std::vec::Vec<bittrue_golden::BlockSize> = v2; let _: &u64 = v3; let _: &std::path::PathBuf = v4; } } }
fn f844(a0: bittrue_golden::Design, a1: std::path::PathBuf) -> bittrue_testbench::Verification { <bittrue_testbench::Verification>::new(a0, a1) }
fn f845<'own>(a0: &'own bittrue_testbench::Verification, a1: &bittrue_testbench::Toolchain, a2: &bittrue_testbench::Rtl, a3: &(dyn std::ops::Fn(usize, usize, &str) + std::marker::Sync)) -> std::result::Result<bittrue_testbench::Report, bittrue_testbench::Error> { <bittrue_testbench::Verification>::run(a0, a1, a2, a3) }
fn f846() { fn has<T: std::marker::Send + std::marker::Sync + std::clone::Clone + std::fmt::Debug>() {} has::<bittrue_testbench::Verification>() }
