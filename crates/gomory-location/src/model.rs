//! The problem written out, for any solver of integer programs.

use gomory_core::{Bounds, Model, Sense};

use crate::Problem;

impl Problem {
    /// The compact model in its strong form, in which no share passes its plant's level.
    ///
    /// Its columns are `open_I` for each plant, then `share_I_J` for each allowed route. Plants and
    /// customers count from 1 in these names.
    pub fn model(&self) -> Model {
        let (mut model, total) = (Model::new(Sense::Minimize), self.demands().iter().sum::<f64>());
        let row = |model: &mut Model, name: String, bounds, entries: &[_]| {
            let row = model.add_row(bounds, entries.iter().copied());
            model.set_row_name(row, name);
            row
        };
        let mut opens = Vec::new();
        for (number, plant) in (1..).zip(self.plants()) {
            let bounds = plant.forced.map_or(Bounds::UNIT, |open| Bounds::exactly(open.into()));
            let open = model.add_column(plant.fixed_cost, bounds, []);
            model.set_integer(open, true);
            model.set_column_name(open, format!("open_{number}"));
            opens.push((open, plant.capacity.min(total)));
        }
        // The other rows imply this one, but cuts can be derived from it.
        row(&mut model, "enough_capacity".into(), Bounds::at_least(total), &opens);
        if let Some(most) = self.most_open() {
            let count = Bounds::between(self.exactly_open().unwrap_or(0) as f64, most as f64);
            let ones: Vec<_> = opens.iter().map(|&(open, _)| (open, 1.0)).collect();
            row(&mut model, "open_plants".into(), count, &ones);
        }
        let served: Vec<_> = (1..=self.demands().len())
            .map(|number| row(&mut model, format!("serve_{number}"), Bounds::exactly(1.0), &[]))
            .collect();
        for (at, (plant, &(open, capacity))) in self.plants().iter().zip(&opens).enumerate() {
            let mut loads = Vec::new();
            for (customer, &cost) in self.costs(at).iter().enumerate().filter(|it| it.1.is_finite())
            {
                let route = format!("{}_{}", at + 1, customer + 1);
                let share = model.add_column(cost, Bounds::UNIT, [(served[customer], 1.0)]);
                model.set_integer(share, self.is_single_source());
                model.set_column_name(share, format!("share_{route}"));
                let link = [(share, 1.0), (open, -1.0)];
                row(&mut model, format!("link_{route}"), Bounds::at_most(0.0), &link);
                loads.push((share, self.demands()[customer]));
            }
            let beyond = |level: f64| [&loads[..], &[(open, -level)]].concat();
            if capacity < total {
                let name = format!("capacity_{}", at + 1);
                row(&mut model, name, Bounds::at_most(0.0), &beyond(capacity));
            }
            if plant.min_throughput > 0.0 {
                let name = format!("throughput_{}", at + 1);
                row(&mut model, name, Bounds::at_least(0.0), &beyond(plant.min_throughput));
            }
        }
        model
    }
}
