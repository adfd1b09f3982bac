//! What a search found: as text, JSON and a page.

use anyhow::Result;
use bittrue_explore::{AreaLimits, Exploration, Loss, Point, Requirements, Role, Space, StageCost};
use bittrue_fixtures::design_to_toml;
use bittrue_golden::Schedule;
use bittrue_sim::Estimate;
use serde_json::{Value, json};

use crate::output::html::{element, html_table, page, section};
use crate::output::plot::{MAX_SERIES, Plot, Series};
use crate::output::sheets::sheet;
use crate::output::table::Table;

pub struct Report<'a> {
    pub need: &'a Requirements,
    pub limits: AreaLimits,
    pub space: &'a Space,
    pub found: &'a Exploration,
}

fn decibels(loss: Option<&Loss>) -> String {
    loss.map_or("not reached".into(), |loss| {
        format!("{:.3} ± {:.3}", loss.loss_db, loss.loss_margin_db)
    })
}

fn point_row(point: &Point, limits: &AreaLimits) -> Vec<String> {
    let (design, fields) = (&point.design, point.design.fields());
    let note = match (point.role, point.meets_loss, point.meets_speed) {
        (Role::Chosen, ..) => "chosen",
        (Role::Nearest, ..) => "nearest",
        (Role::Start, ..) => "start",
        _ if point.area.is_some_and(|area| !limits.allow(&area)) => "too large",
        (_, _, false) => "too slow",
        (_, false, _) => "too lossy",
        _ => "will do",
    };
    let schedule = if fields.schedule == Schedule::Latency { "latency" } else { "throughput" };
    let lengths = [("warm-up", fields.warm_up), ("window", fields.window)];
    let lengths =
        lengths.iter().filter(|it| it.1 > 0).map(|(name, rows)| format!(", {name} {rows}"));
    let area = |part: fn(bittrue_explore::Area) -> usize| {
        point.area.map_or(String::new(), |area| part(area).to_string())
    };
    vec![
        format!("{}{note}", if point.on_front { "* " } else { "  " }),
        format!(
            "{}, {schedule} ×{}, ports {}/{}{}",
            fields.lanes,
            fields.blocks_in_flight,
            fields.input_width,
            fields.output_width,
            String::from_iter(lengths)
        ),
        format!("{}/{}/{}", fields.llr_bits, fields.extrinsic_bits, design.metric_bits()),
        format!("{}/{}", fields.llr_mean, fields.extrinsic_scale),
        fields.iterations.to_string(),
        decibels(point.loss.as_ref()),
        area(|area| area.luts),
        area(|area| area.block_rams),
        point.front_end_bits.map_or(String::new(), |bits| bits.to_string()),
        format!("{:.1}", point.speed.throughput_mbps),
        format!("{:.1}", point.speed.latency_us),
    ]
}

fn budget_row(line: &StageCost) -> Vec<String> {
    let words: Vec<_> = line.words.iter().map(|(key, value)| format!("{key} = {value}")).collect();
    let cost = match line.area {
        Some(area) => format!("{} LUTs, {} RAMs, {} DSPs", area.luts, area.block_rams, area.dsps),
        None => format!("{} bits; it has no RTL", line.cost_in_bits.unwrap_or(0)),
    };
    vec![line.stage.into(), words.join(", "), cost, decibels(line.loss.as_ref())]
}

impl Report<'_> {
    fn heading(&self) -> String {
        let Requirements {
            max_loss_db, target_bler, clock_mhz, throughput_mbps, latency_us, ..
        } = self.need;
        let speeds = [
            throughput_mbps.filter(|&it| it > 0.0).map(|it| format!(", {it} Mbit/s")),
            latency_us.map(|it| format!(", a latency of {it} µs")),
            (throughput_mbps.is_none() && latency_us.is_none())
                .then(|| ", the start's throughput".into()),
        ];
        let speeds: String = speeds.into_iter().flatten().collect();
        let limits = [(self.limits.luts, "LUTs"), (self.limits.block_rams, "block RAMs")];
        let limits = limits.iter().filter_map(|(most, what)| Some(format!("{} {what}", (*most)?)));
        let limits = Vec::from_iter(limits).join(" and ");
        let within = if limits.is_empty() { "" } else { ", within " };
        format!(
            "At most {max_loss_db} dB of loss at BLER {target_bler:e}{speeds}, at {clock_mhz} MHz{within}{limits}"
        )
    }

    fn points(&self) -> Table {
        let luts = format!("{:?} LUTs", self.need.family)
            .replacen("Xc", "xc", 1)
            .replacen("Ecp", "ECP", 1);
        let header = [
            "* Pareto front",
            "lanes, schedule",
            "input/extrinsic/metric bits",
            "level/scale",
            "iterations",
            "loss dB",
            &luts,
            "RAMs",
            "front end's bits",
            "Mbit/s",
            "µs",
        ];
        sheet(&header, 2, self.found.points.iter().map(|it| point_row(it, &self.limits)).collect())
    }

    fn conditions(&self) -> Table {
        let levels = self
            .need
            .conditions
            .iter()
            .zip(&self.found.float_levels_db)
            .zip(&self.found.answer().losses);
        let rows = levels.map(|((condition, level), loss)| {
            vec![condition.label.clone(), format!("{level:.2}"), decibels(loss.as_ref())]
        });
        let level =
            if self.need.conditions[0].is_link() { "float's SNR dB" } else { "float's Eb/N0 dB" };
        sheet(&["condition", level, "loss dB"], 1, rows.collect())
    }

    fn budget(&self) -> Option<Table> {
        let rows: Vec<_> = self.found.budget.iter().map(budget_row).collect();
        (!rows.is_empty()).then(|| sheet(&["stage", "words", "cost", "loss dB"], 3, rows))
    }

    fn remarks(&self) -> Vec<String> {
        let Exploration {
            candidates,
            tried,
            unconfirmed,
            float_iterations,
            estimate_error,
            unexercised,
            ..
        } = self.found;
        let off_by = |point: &Point| {
            Some((point.estimated_luts as f64 / point.area?.luts as f64 - 1.0).abs())
        };
        let here = self.found.points.iter().filter_map(off_by).reduce(f64::max);
        let remarks = [
            Some(format!("Losses are against float at {float_iterations} iterations, with 95 % intervals, on trials that the search has not seen. \
                 Short words may raise the error floor below that BLER.")),
            Some(format!("Candidates that are fast enough: {candidates}. Evaluated, smallest first: {tried}. Passed, but not confirmed: {unconfirmed}.")),
            estimate_error.zip(here).map(|(error, here)| {
                format!(
                    "LUTs are from synthesis. The estimate that ordered the search errs by {:.1} % rms, {:.1} % at worst, and here by up to {:.1} %.",
                    100.0 * error.rms,
                    100.0 * error.worst,
                    100.0 * here
                )
            }),
            self.found.more_contenders.then(|| "More designs lie within that error of the chosen one; --contenders synthesises more.".into()),
            here.is_none().then(|| "The nearest design would take long to synthesise, and so has no area.".into()),
            (!unexercised.is_empty()).then(|| format!("Not shortened, as the link shows no error in them: {}.", unexercised.join(", "))),
        ];
        remarks.into_iter().flatten().collect()
    }

    fn verdict(&self) -> String {
        let Point { role, area, loss, speed, meets_loss, .. } = self.found.answer();
        let figures = format!(
            "loses {} dB, and gives {:.1} Mbit/s with a latency of {:.1} µs",
            decibels(loss.as_ref()),
            speed.throughput_mbps,
            speed.latency_us
        );
        match (role, area) {
            (Role::Chosen, Some(area)) => format!(
                "MET: the chosen decoder has {} LUTs and {} block RAMs, {figures}. Its RTL passes verify.",
                area.luts, area.block_rams
            ),
            (_, Some(area)) if !self.limits.allow(area) => format!(
                "NOT MET: no design keeps to the limits on area. The nearest has {} LUTs and {} block RAMs, {figures}.",
                area.luts, area.block_rams
            ),
            _ if *meets_loss => format!(
                "NOT MET: no design keeps to the loss at that speed. The fastest that does {figures}."
            ),
            _ => {
                format!("NOT MET: no design is shown to keep to that loss. The nearest {figures}.")
            }
        }
    }

    pub fn text(&self) -> String {
        let tables = [Some(self.points()), Some(self.conditions()), self.budget()]
            .into_iter()
            .flatten()
            .map(|table| table.to_string());
        let parts = [self.heading()]
            .into_iter()
            .chain(tables)
            .chain([self.remarks().join("\n"), self.verdict()]);
        parts.collect::<Vec<_>>().join("\n\n")
    }

    pub fn json(&self) -> Result<[Value; 2]> {
        let (need, answer) = (self.need, self.found.answer());
        let is_met = answer.role == Role::Chosen;
        let summary = json!({
            "met": is_met,
            "verified": is_met,
            "chosen": is_met.then_some(answer),
            "nearest": (!is_met).then_some(answer),
            "front": Vec::from_iter(self.found.points.iter().filter(|point| point.on_front)),
            "need": {
                "conditions": Vec::from_iter(need.conditions.iter().map(|condition| &condition.label)),
                "max_loss_db": need.max_loss_db,
                "target_bler": need.target_bler,
                "throughput_mbps": need.throughput_mbps,
                "latency_us": need.latency_us,
                "clock_mhz": need.clock_mhz,
                "target": need.family,
                "max_luts": self.limits.luts,
                "max_rams": self.limits.block_rams,
                "errors": need.errors,
                "seed": need.seed,
            },
            "start": self.space.start.fields(),
            "space": self.space.values,
        });
        Ok([summary, serde_json::to_value(self.found)?])
    }

    /// Loss against area, with a line for each throughput.
    pub fn plot(&self) -> Result<String> {
        let mut series: Vec<Series> = Vec::new();
        for point in
            self.found.points.iter().filter(|point| point.on_front || point.role != Role::Other)
        {
            let (Some(area), Some(Loss { loss_db, loss_margin_db, .. })) =
                (point.area, &point.loss)
            else {
                continue;
            };
            let label = format!("{:.1} Mbit/s", point.speed.throughput_mbps);
            let place = series.iter().position(|it| it.label == label).unwrap_or_else(|| {
                series.push(Series { label, points: Vec::new(), theory: Vec::new() });
                series.len() - 1
            });
            let loss = Estimate {
                value: *loss_db,
                low: loss_db - loss_margin_db,
                high: loss_db + loss_margin_db,
            };
            series[place].points.push((area.luts as f64, loss));
        }
        series.truncate(MAX_SERIES - 1);
        let areas =
            || self.found.points.iter().filter_map(|point| point.area).map(|area| area.luts as f64);
        let allowed = Estimate {
            value: self.need.max_loss_db,
            low: self.need.max_loss_db,
            high: self.need.max_loss_db,
        };
        let ends = [areas().reduce(f64::min), areas().reduce(f64::max)].into_iter().flatten();
        series.push(Series {
            label: "allowed".into(),
            points: ends.map(|luts| (luts, allowed)).collect(),
            theory: Vec::new(),
        });
        Plot { title: "", axes: ["LUTs", "Loss against float (dB)"], is_rate: false, series }.svg()
    }

    pub fn html(&self) -> Result<String> {
        let facts = format!("bittrue {}, seed {}.", env!("CARGO_PKG_VERSION"), self.need.seed);
        let space = self
            .space
            .values
            .iter()
            .filter(|(_, values)| !values.is_empty())
            .map(|(key, values)| vec![key.to_string(), values.join(", ")]);
        let body = [
            element("h1", "title", &self.heading()),
            element("p", "facts", &facts),
            element(
                "p",
                if self.found.answer().role == Role::Chosen { "verdict" } else { "caution" },
                &self.verdict(),
            ),
            section(
                "Loss, area and throughput",
                Some(format!(
                    "<div class=\"plots\">\n{}</div>\n{}",
                    self.plot()?,
                    html_table(self.points())
                )),
            ),
            self.remarks().iter().map(|remark| element("p", "facts", remark)).collect(),
            section("Conditions", Some(html_table(self.conditions()))),
            section("Budget", self.budget().map(html_table)),
            section(
                "Design",
                Some(element("pre", "source", &design_to_toml(&self.found.answer().design))),
            ),
            section("Space", Some(html_table(sheet(&["key", "values"], 2, space.collect())))),
        ];
        Ok(page(&self.heading(), &body.concat()))
    }
}
