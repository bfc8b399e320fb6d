//! `lotsize`: the production of many products, at the least cost of overtime, set-ups and stock.

use std::borrow::Cow;

#[doc(no_inline)]
pub use gomory::formats::lotsize::Machines;
use gomory::formats::lotsize::{self as format, Instance};
use gomory::lotsize::{self, Obstacle, Outcome, Plan, Product, solve_with};
use gomory::report::Report;
use gomory::verify::Verdict;
use gomory::{Method, Model};
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::job::is_timed;
use crate::number::{Number, number};
use crate::{Draft, Error, Input, Job, Monitor, Problem, Result, Saved, options};

options::table_options! {
    /// The options of `lotsize`.
    settings {
        /// The relative gap at which a solution counts as optimal. Default: 1e-6.
        gap: Option<f64>,
        /// Solves the linear relaxation.
        relax: bool,
        /// The simplex method that drives the solve.
        simplex: Method,
        /// The threads to use, on which the answer does not depend. Default: 0, all cores.
        threads: usize,
        /// Makes every product in whole units.
        whole_units: bool,
        /// Lets the products that have no late cost of their own be late, at this cost for each unit and period.
        late_cost: Option<f64>,
        /// What a product's rows for several machines mean, where no column of operations says.
        machines: Option<Machines>,
    }
    attached {
        /// Begins from an earlier answer.
        start: Option<Saved>,
    }
}

impl Options {
    /// Reads tables of demands, products and periods, or JSON, or Trigeiro's text.
    pub fn read(mut self, inputs: &[Input]) -> Result<Job> {
        let inputs = &self.told(inputs)?;
        if self.late_cost.is_some_and(|cost| !(cost.is_finite() && cost > 0.0)) {
            return Err(Error::usage("--late-cost must be a number above 0"));
        }
        let instance = self.instance(inputs)?;
        let refused =
            [(self.relax, "--relax"), (self.simplex != Method::Auto, "--simplex primal or dual")];
        if let Some(((_, flag), term)) =
            refused.iter().find(|it| it.0).zip(instance.problem.extension())
        {
            let remedy = match term {
                "a production cost" => "; in a table, `--ignore 'production cost'` passes it over",
                _ => "",
            };
            return Err(Error::usage(format!("{flag} cannot be combined with {term}{remedy}")));
        }
        let solver = lotsize::Options::default().relax(self.relax).simplex(self.simplex);
        let mut solver = solver.gap(options::gap(self.gap)?).threads(self.threads);
        if let Some(saved) = self.start.take() {
            solver = solver.start(instance.lots(options::start(&saved, LotSizing::COMMAND)?)?);
        }
        Ok(Job::new(LotSizing { instance, solver, options: self }, Vec::new(), inputs))
    }

    fn instance(&self, inputs: &[Input]) -> Result<Instance> {
        let terms =
            format::Options::default().whole_units(self.whole_units).late_cost(self.late_cost);
        Ok(format::read_with(inputs, &terms.machines(self.machines))?)
    }
}

struct LotSizing {
    instance: Instance,
    solver: lotsize::Options,
    options: Options,
}

impl Problem for LotSizing {
    const COMMAND: &'static str = "lotsize";
    const IMPATIENCE: Option<&'static str> = Some(
        "the gap has not shrunk by a tenth in ten billion steps; give --time-limit SECONDS to go on",
    );

    type Outcome = Outcome;

    fn solve(&mut self, monitor: &mut Monitor<'_>) -> Result<Outcome> {
        let patience = (!is_timed(monitor)).then_some(lotsize::Options::PATIENCE);
        let solver = std::mem::take(&mut self.solver).work_patience(patience);
        solve_with(&self.instance.problem, &solver, monitor).map_err(Error::problem)
    }

    fn draft<'a>(&'a self, outcome: &'a Outcome) -> Draft<'a> {
        let Options { relax, gap, whole_units, late_cost, machines, .. } = self.options;
        let draft = draft(&self.instance, outcome, relax).option("relax", relax).option("gap", gap);
        let draft =
            draft.option("whole_units", whole_units).option("late_cost", late_cost.map(number));
        draft.option("machines", machines)
    }

    fn note(&self, outcome: &Outcome) -> Option<&'static str> {
        let can_wait = !self.options.relax && self.options.late_cost.is_none();
        (can_wait && matches!(outcome, Outcome::Infeasible(_)))
            .then_some("give --late-cost COST for a plan that shows who waits")
    }

    fn model(&self) -> Result<Option<Cow<'_, Model>>> {
        if self.options.relax {
            let cause = "the linear program over schedules is not that of the compact model";
            return Err(Error::usage(format!(
                "--write-model cannot be combined with --relax: {cause}"
            )));
        }
        Ok(Some(Cow::Owned(
            lotsize::compact_model(&self.instance.problem).map_err(Error::problem)?,
        )))
    }

    fn report<'a>(&'a self, outcome: &'a Outcome) -> Report<'a> {
        gomory::report::lotsize::report(&self.instance, outcome)
    }
}

fn draft<'a>(instance: &'a Instance, outcome: &'a Outcome, relax: bool) -> Draft<'a> {
    let draft = Draft::new("dantzig-wolfe", outcome, Plan::cost);
    if let Outcome::Infeasible(obstacle) = outcome {
        let reason = gomory::report::lotsize::reason(instance, obstacle);
        let Obstacle::Hours(shortage) = obstacle else {
            return draft.certificate(move || json!({"reason": reason}));
        };
        let (period, hours) = (&instance.periods[shortage.period], number(shortage.hours));
        let prices = prices(instance, &shortage.prices);
        return draft.certificate(
            move || json!({"reason": reason, "period": period, "hours": hours, "prices": prices}),
        );
    }
    let Some(plan) = outcome.solution() else { return draft };
    let splits = plan.splits().iter().map(|split| {
        let schedules = split
            .schedules
            .iter()
            .map(|(weight, lots)| json!({"weight": weight, "lots": numbers(lots)}));
        (instance.problem.products()[split.product].name.clone(), schedules.collect())
    });
    let (problem, costs) = (&instance.problem, plan.cost_by_kind());
    let (periods, products) = (problem.periods(), problem.products());
    let rows = move |row| ByProduct(instance, plan, row);
    let total = move |all: &[f64]| {
        (0..periods).map(|t| number(all[t..].iter().step_by(periods).sum::<f64>())).collect()
    };
    let hours = plan.load().chunks(periods).zip(plan.overtime().chunks(periods));
    let hours =
        hours.map(|(load, overtime)| json!({"load": numbers(load), "overtime": numbers(overtime)}));
    let routed = products.iter().enumerate().filter(|it| !it.1.routes.is_empty());
    let routes = routed.clone().map(move |(at, product)| {
        let routes = (0..product.route_count()).map(|route| {
            let machines =
                Vec::from_iter(product.steps(route).filter_map(|it| problem.machines().get(it.0)));
            json!({"machines": machines, "production": numbers(plan.production_on(at, route))})
        });
        (product.name.clone(), routes.collect())
    });
    let solution = move || Solution {
        production: rows(|_, plan, at| plan.production(at).to_vec()),
        setups: relax.then(|| rows(|_, plan, at| plan.setups(at))),
        splits: relax.then(|| splits.collect()),
        overtime: total(plan.overtime()),
        load: total(plan.load()),
        stock: rows(|product, plan, at| stock(product, plan, at, 1.0)),
        late: (products.iter().any(|it| it.late_cost.is_some()))
            .then(|| rows(|product, plan, at| stock(product, plan, at, -1.0))),
        costs: json!({
            "setup": number(costs.setup),
            "production": number(costs.production),
            "holding": number(costs.holding),
            "late": number(costs.late),
            "overtime": number(costs.overtime),
        }),
        machines: (problem.machine_count() > 1)
            .then(|| problem.machines().iter().cloned().zip(hours).collect()),
        routes: (routed.count() > 0).then(|| routes.collect()),
    };
    draft
        .bound(plan.bound())
        .solution(solution)
        .certificate(move || json!({"prices": prices(instance, plan.prices())}))
}

/// The stock at the end of each period or, with a negative `sign`, the demand that waits.
fn stock(product: &Product, plan: &Plan, number: usize, sign: f64) -> Vec<f64> {
    product.stock(plan.production(number)).iter().map(|stock| (sign * stock).max(0.0)).collect()
}

/// A list, or one under the name of each of several machines.
fn prices(instance: &Instance, prices: &[f64]) -> Value {
    match instance.problem.machines() {
        [] | [_] => json!(numbers(prices)),
        names => {
            let lists = prices.chunks(prices.len() / names.len()).map(|it| json!(numbers(it)));
            Value::Object(names.iter().cloned().zip(lists).collect())
        }
    }
}

#[derive(Serialize)]
struct Solution<'a> {
    production: ByProduct<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    setups: Option<ByProduct<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    splits: Option<Map<String, Value>>,
    overtime: Vec<Number>,
    load: Vec<Number>,
    stock: ByProduct<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    late: Option<ByProduct<'a>>,
    costs: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    machines: Option<Map<String, Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    routes: Option<Map<String, Value>>,
}

/// An object with a row for each product, made as it is written.
struct ByProduct<'a>(&'a Instance, &'a Plan, fn(&Product, &Plan, usize) -> Vec<f64>);

impl Serialize for ByProduct<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let products = self.0.problem.products().iter().enumerate();
        serializer
            .collect_map(products.map(|(at, it)| (&it.name, numbers(&self.2(it, self.1, at)))))
    }
}

fn numbers(values: &[f64]) -> Vec<Number> {
    values.iter().copied().map(number).collect()
}

pub(crate) fn verify(inputs: &[Input], saved: &Saved) -> Result<Verdict> {
    let machines = saved.option("machines").map(|node| {
        serde_json::from_value(node.text()?.into())
            .map_err(|_| node.error("expected `either` or `each`"))
    });
    let late_cost = saved.option("late_cost").map(|cost| cost.float()).transpose()?;
    let options = Options::default().whole_units(saved.flag("whole_units")?).late_cost(late_cost);
    Ok(gomory::verify::lotsize::verify(
        &options.machines(machines.transpose()?).instance(inputs)?,
        saved,
    )?)
}
