//! Files laid out as planning systems, address lists and mapping tools export them.

use gomory_formats::{Input, flow, knapsack, location, lotsize, network};
use gomory_lotsize::Labour;

use crate::support::{fixture, fixture_bytes, survives_mutation};

fn export(name: &str) -> [Input; 1] {
    [fixture(&format!("exports/{name}.csv"))]
}

#[track_caller]
fn assert_near(found: impl IntoIterator<Item = f64>, expected: &[f64]) {
    let found = Vec::from_iter(found);
    let is_near = |(a, b): (&f64, &f64)| a == b || (a / b - 1.0).abs() < 1e-6;
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(agree, "{found:?} is not {expected:?}");
}

/// Each product's set-up hours, unit hours, set-up cost and holding cost, then its demands.
#[track_caller]
fn assert_plan(name: &str, hours: &[f64], products: &[&[f64]]) -> lotsize::Instance {
    let instance = lotsize::read(&export(name)).unwrap();
    assert_eq!(instance.problem.regular_hours(), hours);
    assert_eq!(instance.problem.products().len(), products.len());
    for (product, expected) in instance.problem.products().iter().zip(products) {
        let Labour::Linear { setup, unit } = product.labour else { panic!("{product:?}") };
        let figures = [setup, unit, product.setup_cost, product.holding_cost];
        assert_near(figures.into_iter().chain(product.demand.clone()), expected);
    }
    instance
}

#[test]
fn demand_lines_are_sorted_added_up_and_filled_in() {
    let products: [&[f64]; 2] =
        [&[1.5, 0.5, 0.0, 1.0, 15.0, 0.0, 40.0, 0.0], &[2.0, 0.25, 0.0, 1.0, 0.0, 30.0, 0.0, 20.0]];
    assert_plan("forecast-entries", &[160.0; 4], &products);
    let products: [&[f64]; 2] =
        [&[0.5, 0.2, 0.0, 1.0, 0.0, 12.0, 0.0, 8.0], &[1.0, 0.75, 0.0, 2.0, 3.0, 0.0, 0.0, 0.0]];
    assert_plan("demanda-semanal", &[45.0; 4], &products);
}

#[test]
fn wide_demand_leaves_out_its_sums() {
    let products: [&[f64]; 2] =
        [&[0.75, 0.025, 120.5, 0.1, 100.0, 0.0, 50.0], &[0.5, 0.05, 80.0, 0.2, 0.0, 20.0, 30.0]];
    let plan = assert_plan("bedarfsplan", &[38.5, 16.0, 30.0], &products);
    assert_eq!(plan.problem.overtime()[1].limit, Some(0.0));
    assert_eq!(plan.problem.products()[0].opening_stock, 10.0);
    let products: [&[f64]; 2] =
        [&[1.5, 0.025, 200.0, 0.0, 80.0, 0.0, 120.0], &[0.75, 0.005, 50.0, 0.0, 400.0, 400.0, 0.0]];
    assert_plan("previsions", &[140.0; 3], &products);
}

#[test]
fn pivot_tables_are_read_either_way_up() {
    let products: [&[f64]; 2] =
        [&[1.0, 0.02, 0.0, 0.08, 500.0, 200.0, 0.0], &[0.5, 0.01, 0.0, 0.01, 0.0, 300.0, 100.0]];
    assert_plan("pivot-by-product", &[40.0; 3], &products);
    let product = Vec::from_iter([2.0, 0.25, 0.0, 0.0].into_iter().chain((1..=11).map(f64::from)));
    let mut hours = [40.0; 11];
    hours[9] = 32.0;
    assert_plan("schedule-with-capacity", &hours, &[&product]);
}

#[test]
fn sites_get_their_costs_in_one_currency_and_unit() {
    const NONE: f64 = f64::INFINITY;
    // Half a dollar for each mile of a degree of latitude.
    let degree = 0.5 * 111.195_08 / 1.609_344;
    // For each plant its fixed cost, its capacity, and the cost of each customer's whole demand.
    let cases: [(&str, [[f64; 4]; 2]); 5] = [
        (
            "crm-accounts",
            [[12e3, 30e3, 4e3 * degree, 12e3 * degree], [9500.0, 20e3, 4e3 * degree, 0.0]],
        ),
        ("od-list", [[100.0, NONE, 60.0, 36.0], [80.0, NONE, 145.0, NONE]]),
        ("entfernungen", [[36e3, 900.0, 46_500.0, 48e3], [41_500.0, NONE, 103_500.0, 15e3]]),
        ("tarifs", [[500.0, 40.0, 750.0, NONE], [700.0, 60.0, 1200.0, 350.0]]),
        ("square-mileage", [[50.0, NONE, 24.0, 105.0], [60.0, NONE, 36.0, 15.0]]),
    ];
    for (name, plants) in cases {
        let problem = location::read(&export(name), None).unwrap().problem;
        for (at, expected) in plants.iter().enumerate() {
            let plant = problem.plants()[at];
            assert_near(
                [&[plant.fixed_cost, plant.capacity], problem.costs(at)].concat(),
                expected,
            );
        }
    }
    let location = location::read(&export("crm-accounts"), None).unwrap();
    assert_eq!(location.customers, ["Corner Market (A01)", "Corner Market (A02)"]);
    assert_eq!(location.idle, [(2, "Closed Outlet".to_owned())]);
}

#[test]
fn links_and_traffic_come_as_lists_or_matrices() {
    // Each link's cost and installed capacity, then the requirements.
    let cases: [(&str, &[f64]); 3] = [
        ("circuits", &[200.0, 1.0, 500.0, 0.4, 0.9, 1.5]),
        ("traffic-and-distances", &[321.8688, 0.0, 1609.344, 0.0, 40.0, 10.0, 25.0, 5.0]),
        ("enlaces", &[150.0, 0.0, 100.0, 0.0, 7.0]),
    ];
    for (name, expected) in cases {
        let problem = network::read(&export(name), false).unwrap().problem;
        let links = problem.links().iter().flat_map(|link| [link.cost, link.installed]);
        assert_near(links.chain(problem.requirements().iter().map(|it| it.amount)), expected);
    }
}

#[test]
fn arcs_name_nodes_by_id_and_carry_their_own_units() {
    let arcs = |name| {
        let graph = flow::read(&export(name)).unwrap();
        let arcs = graph.arcs.iter().enumerate().map(|(at, arc)| {
            let capacity =
                if graph.is_endless(at) { "any".into() } else { arc.capacity.to_string() };
            format!("{} {} {capacity}", graph.name(arc.from), graph.name(arc.to))
        });
        Vec::from_iter(arcs).join(", ")
    };
    assert_eq!(arcs("graph-export"), "Intake Pump 8, Pump Tank 5.5, Intake Tank 1");
    assert_eq!(arcs("leitungen"), "Brunnen Werk any, Werk Stadt 90, Werk Stadt 36");
}

#[test]
fn a_capacity_is_put_in_the_unit_of_the_weights() {
    use gomory_knapsack::Item;
    let read = |name| {
        knapsack::read(&export(name), &knapsack::Options::default()).unwrap().problem().clone()
    };
    let projects = read("capital-projects");
    assert_eq!((projects.capacity(), projects.items()[1]), (1200, Item::new(0, 150).copies(0)));
    let cargo = read("cargo-manifest");
    assert_eq!((cargo.capacity(), cargo.items()[0]), (220, Item::new(320, 80).copies(2)));
    assert_eq!(read("projets").capacity(), 50_000);
}

/// Reads with the reader that suits an export.
fn read(name: &str, input: Input) -> Result<(), gomory_formats::ReadError> {
    let inputs = &[input];
    match name {
        "forecast-entries" | "demanda-semanal" | "bedarfsplan" | "previsions"
        | "pivot-by-product" => lotsize::read(inputs).map(drop),
        "crm-accounts" | "od-list" | "entfernungen" | "tarifs" => {
            location::read(inputs, None).map(drop)
        }
        "circuits" | "traffic-and-distances" => network::read(inputs, false).map(drop),
        "leitungen" => flow::read(inputs).map(drop),
        _ => knapsack::read(inputs, &knapsack::Options::default()).map(drop),
    }
}

#[test]
fn what_could_change_the_answer_is_refused() {
    for (name, from, to, words) in [
        ("forecast-entries", "2026,1100,3/1", "Old,1100,3/1", "--ignore 'Forecast Name'"),
        ("forecast-entries", "WEST,PCS", "WEST,BOX", "Unit of Measure Code"),
        ("forecast-entries", "4/1/2026", "4/17/2026", "no even series"),
        ("forecast-entries", "2,HOURS", "2,DAYS", "cannot be converted to hours"),
        ("bedarfsplan", "Summe", "Rückstand", "--ignore Rückstand"),
        ("bedarfsplan", "Stückzeit [s]", "Stückzeit", "--column 'unit hours=Stückzeit'"),
        ("bedarfsplan", "[s]", "[TMU]", "--column"),
        ("bedarfsplan", "Kapazität (h)", "Kapazität (h/Tag)", "per week"),
        ("bedarfsplan", "(€/h)", "(CHF/h)", "cannot be converted"),
        ("demanda-semanal", "Costo de almacenamiento", "Custodia", "--ignore Custodia"),
        ("entfernungen", "Kapazität", "Stellplätze", "--column capacity=Stellplätze"),
        ("previsions", "-;800", "-;900", "--ignore 'Trim 1'"),
        ("pivot-by-product", "% per year", "%", "for how long"),
        ("pivot-by-product", "Standard cost", "Price", "unit value=HEADING"),
        ("crm-accounts", " ($/mile)", "", "cost per distance=Freight rate"),
        ("crm-accounts", "$/mile", "$/truck/mile", "cannot be converted"),
        ("crm-accounts", "Capacity (t)", "Capacity (pallets)", "cannot be converted to kg"),
        ("crm-accounts", "Annual Fixed Cost", "Rent", "Rent"),
        ("crm-accounts", "Employees", "Max deliveries", "--ignore 'Max deliveries'"),
        ("entfernungen", "Entfernungen in km", "Fahrzeit", "costs or distances"),
        ("entfernungen", "Entfernungen in km\n", "", "costs or distances"),
        ("tarifs", "100 kg", "trajet", "cannot be converted"),
        ("circuits", "Installed", "Capacity", "Capacity (Gbps)"),
        ("circuits", "900,Mbps", "900,", "states no unit"),
        ("traffic-and-distances", "Bergen,100", "Bergen,120", "one way"),
        ("leitungen", "Durchmesser (mm)", "Mindestfluss", "--ignore"),
        ("leitungen", "10 l/s", "10 kg/s", "cannot be converted"),
        ("capital-projects", "$1.2M", "1200000000", "--capacity"),
        ("capital-projects", "IRR (%)", "Size", "--column"),
        ("cargo-manifest", "(kg)", "(m3)", "cannot be converted to lb"),
    ] {
        let text = export(name)[0].text().unwrap().replace(from, to);
        let error = read(name, Input::from_text("f", text)).expect_err(to).to_string();
        assert!(error.contains(words), "{name} with {to}: {error}");
    }
}

#[test]
fn damaged_exports_cause_no_panic() {
    for name in ["forecast-entries", "entfernungen", "traffic-and-distances"] {
        survives_mutation(&fixture_bytes(&format!("exports/{name}.csv")), |input| {
            read(name, input)
        });
    }
}

#[test]
fn a_rate_by_the_month_is_put_in_the_periods_of_the_plan() {
    let text = "hours per week,10\nitem,run time (s),holding cost per unit per month,5/1/2026,12/1/2026,19/1/2026\nA,36,13,1,2,3\n";
    let plan = lotsize::read(&[Input::from_text("f", text)]).unwrap();
    assert_eq!(plan.problem.products()[0].holding_cost, 3.0);
}
