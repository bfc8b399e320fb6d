//! The problem written out in full: a set-up and a lot for each product, route and period.

use gomory_core::{Bounds, Col, Model, Row, Sense};

use crate::{Error, Problem, Product};

/// The problem as one mixed-integer program, for any solver.
///
/// Products, routes, machines and periods are numbered from 1 in its names. A lot that is a
/// multiple of a batch is counted in batches.
///
/// # Errors
/// If the problem is malformed, or some labour is concave or a table.
pub fn compact_model(problem: &Problem) -> Result<Model, Error> {
    problem.validate()?;
    require_rates(problem, "the compact model")?;
    Ok(Compact::new(problem).model)
}

/// Refuses labour that is more than a set-up, a rate and batches, as not going with `what`.
pub(crate) fn require_rates(problem: &Problem, what: &'static str) -> Result<(), Error> {
    match problem.products().iter().flat_map(Product::labours).all(|it| it.rates().is_some()) {
        true => Ok(()),
        false => Err(Error::Unsupported("labour by `ways` or by a table of hours", what)),
    }
}

pub(crate) struct Compact {
    pub(crate) model: Model,
    /// For each product, the set-up and the lot of each route and period.
    lots: Vec<Vec<(Col, Col)>>,
    hours: Vec<Row>,
}

impl Compact {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut compact =
            Self { model: Model::new(Sense::Minimize), lots: Vec::new(), hours: Vec::new() };
        let hours = problem.regular_hours().iter().zip(problem.overtime());
        for (at, (&regular, overtime)) in hours.enumerate() {
            let tag = format!("{}_{}", at / problem.periods() + 1, at % problem.periods() + 1);
            let most = overtime.limit.unwrap_or(f64::INFINITY);
            let extra = compact.column("overtime", &tag, overtime.cost, Bounds::between(0.0, most));
            let row = compact.row("hours", &tag, Bounds::at_most(regular), &[(extra, -1.0)]);
            compact.hours.push(row);
        }
        for (product, number) in problem.products().iter().zip(1..) {
            let balances = compact.add_stock(product, number);
            compact.add_lots(problem, product, number, &balances);
        }
        compact
    }

    /// Each product's lots in a solution, route by route, in batches where there are any.
    pub(crate) fn lots(&self, values: &[f64]) -> Vec<Vec<f64>> {
        let lot = |&(setup, lot): &(Col, Col)| {
            if values[setup.index()] > 0.5 { values[lot.index()].max(0.0) } else { 0.0 }
        };
        self.lots.iter().map(|lots| lots.iter().map(lot).collect()).collect()
    }

    fn column(&mut self, kind: &str, tag: &str, cost: f64, bounds: Bounds) -> Col {
        let col = self.model.add_column(cost, bounds, []);
        self.model.set_column_name(col, format!("{kind}_{tag}"));
        col
    }

    fn row(&mut self, kind: &str, tag: &str, bounds: Bounds, entries: &[(Col, f64)]) -> Row {
        let row = self.model.add_row(bounds, entries.iter().copied());
        self.model.set_row_name(row, format!("{kind}_{tag}"));
        row
    }

    /// Returns the balance of each period, which still lacks its lots.
    fn add_stock(&mut self, product: &Product, number: usize) -> Vec<Row> {
        let (mut before, mut balances, safety) = (Vec::new(), Vec::new(), product.safety_stock);
        for (t, demand) in product.demand.iter().enumerate() {
            let (tag, holding) = (format!("{number}_{}", t + 1), product.costs_in(t).holding);
            let least = if product.late_cost.is_some() { 0.0 } else { safety };
            let mut net = vec![(self.column("stock", &tag, holding, Bounds::at_least(least)), 1.0)];
            if let Some(price) = product.late_cost {
                net.push((self.column("late", &tag, price, Bounds::NON_NEGATIVE), -1.0));
                if safety > 0.0 {
                    let used = self.column("used", &tag, price, Bounds::between(0.0, safety));
                    self.row("safety", &tag, Bounds::at_least(safety), &[net[0], (used, 1.0)]);
                }
            }
            before.extend(net.iter().map(|&(col, sign)| (col, -sign)));
            let needed = if t == 0 { demand - product.opening_stock } else { *demand };
            balances.push(self.row("balance", &tag, Bounds::exactly(needed), &before));
            before = net;
        }
        balances
    }

    fn add_lots(&mut self, problem: &Problem, product: &Product, number: usize, balances: &[Row]) {
        let (periods, increment) = (problem.periods(), product.increment());
        let (size, mut lots) = (increment.unwrap_or(1.0), Vec::new());
        let net = product.demand.iter().sum::<f64>() + product.safety_stock - product.opening_stock;
        for route in 0..product.route_count() {
            for t in 0..periods {
                let tag = format!("{number}_{}_{}", route + 1, t + 1);
                let rest = product.demand[t..].iter().sum::<f64>() + product.safety_stock;
                let of_use = if product.late_cost.is_some() { net } else { net.min(rest) };
                let of_use = of_use.max(product.least_lot) / size;
                let of_use = if increment.is_some() { of_use.ceil() } else { of_use };
                let (setup_cost, unit_cost) = product.lot_costs(route, t);
                let setup = self.column("setup", &tag, setup_cost, Bounds::UNIT);
                let lot = self.column("lot", &tag, unit_cost * size, Bounds::between(0.0, of_use));
                self.model.set_integer(setup, true);
                self.model.set_integer(lot, increment.is_some());
                self.model.add_entry(balances[t], lot, size);
                let mut most = of_use;
                for ((machine, labour), step) in product.steps(route).zip(1..) {
                    let (rates, at) = (labour.rates().unwrap_or_default(), machine * periods + t);
                    self.model.add_entry(self.hours[at], setup, rates.setup);
                    self.model.add_entry(self.hours[at], lot, rates.unit * size);
                    if let Some(extra) = problem.overtime()[at].limit.filter(|_| rates.unit > 0.0) {
                        let room = (problem.regular_hours()[at] + extra - rates.setup).max(0.0);
                        most = most.min(room / (rates.unit * size));
                    }
                    if let Some((full, hours)) = rates.batch {
                        let tag = format!("{tag}_{step}");
                        let bounds = Bounds::between(0.0, (of_use * size / full).ceil());
                        let begun = self.column("batches", &tag, 0.0, bounds);
                        self.model.set_integer(begun, true);
                        self.model.add_entry(self.hours[at], begun, hours);
                        self.row(
                            "fill",
                            &tag,
                            Bounds::at_most(0.0),
                            &[(lot, size), (begun, -full)],
                        );
                    }
                }
                self.row("most", &tag, Bounds::at_most(0.0), &[(lot, 1.0), (setup, -most)]);
                if product.least_lot > 0.0 {
                    let entries = [(lot, size), (setup, -product.least_lot)];
                    self.row("least", &tag, Bounds::NON_NEGATIVE, &entries);
                }
                lots.push((setup, lot));
            }
        }
        self.lots.push(lots);
    }
}
