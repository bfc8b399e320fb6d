//! Measures one solve whose subproblems dominate: `mpirun -n 2 scaling [SCENARIOS]`.
//!
//! Each rank prints its peak memory. Rank 0 also prints the time, the share of it that was spent
//! outside the exchanges, and the bytes that travelled. `cargo xtask bench --mpi` gathers these.
#![allow(clippy::print_stdout)]

use std::error::Error;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use gomory_benders::{Change, Options, Scenario, TwoStage, Workers};
use gomory_core::{Bounds, Model, Monitor, Sense};
use gomory_master::Ranks;

const PLANTS: usize = 10;
const MARKETS: usize = 20;

/// Capacity is built now, and shipped to markets once their demands are known.
fn program(scenarios: usize) -> Result<TwoStage, Box<dyn Error>> {
    let (mut random, mut core) = (fastrand::Rng::with_seed(1963), Model::new(Sense::Minimize));
    let mut plants = Vec::new();
    for _ in 0..PLANTS {
        let built = core.add_column(1.0 + random.f64(), Bounds::NON_NEGATIVE, []);
        plants.push(core.add_row(Bounds::at_most(0.0), [(built, -1.0)]));
    }
    let markets = [(); MARKETS].map(|()| core.add_row(Bounds::NON_NEGATIVE, []));
    for market in markets {
        core.add_column(12.0, Bounds::NON_NEGATIVE, [(market, 1.0)]);
        for &plant in &plants {
            let entries = [(plant, 1.0), (market, 1.0)];
            core.add_column(8.0 * random.f64(), Bounds::NON_NEGATIVE, entries);
        }
    }
    let mut program = TwoStage::new(core, 0, PLANTS)?;
    for market in markets {
        let demand = |_| Change::RowBounds(market, Bounds::at_least(100.0 * random.f64()));
        program.add_factor((0..10).map(demand).map(|it| Scenario::new(0.1, [it])).collect())?;
    }
    program.sample(scenarios, 1);
    Ok(program)
}

#[derive(Debug, Default)]
struct Counts {
    rounds: usize,
    sent: usize,
    received: usize,
    /// When the last exchange ended, and the time between exchanges so far.
    ended: Option<Instant>,
    alone: Duration,
}

#[derive(Debug)]
struct Meter(Arc<dyn Ranks>, Mutex<Counts>);

impl Ranks for Meter {
    fn rank(&self) -> usize {
        self.0.rank()
    }

    fn count(&self) -> usize {
        self.0.count()
    }

    fn broadcast(&self, message: &mut Vec<f64>) {
        let counts = &mut *self.1.lock().unwrap();
        counts.alone += counts.ended.take().map_or(Duration::ZERO, |ended| ended.elapsed());
        counts.sent += 8 * (1 + message.len());
        self.0.broadcast(message);
    }

    fn gather(&self, message: &[f64]) -> Vec<Vec<f64>> {
        let (all, counts) = (self.0.gather(message), &mut *self.1.lock().unwrap());
        counts.received += 8 * all.iter().map(Vec::len).sum::<usize>();
        (counts.rounds, counts.ended) = (counts.rounds + 1, Some(Instant::now()));
        all
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let world = gomory_mpi::World::join()?;
    let scenarios = std::env::args().nth(1).map_or(Ok(10_000), |text| text.parse())?;
    let (program, meter) = (program(scenarios)?, Arc::new(Meter(world.ranks(), Mutex::default())));
    let options = Options::default().workers(Workers::default().ranks(meter.clone()).threads(1));
    let mut monitor = Monitor::default();
    let outcome = program.solve_with(&options, &mut monitor)?;
    if let Some(best) = outcome.solution() {
        println!("seconds {:.3}", monitor.clock().elapsed().as_secs_f64());
        println!("objective {} ({})", best.objective(), outcome.status());
        let Counts { rounds, sent, received, alone, .. } = *meter.1.lock().unwrap();
        if let Some((sent, received)) = sent.checked_div(rounds).zip(received.checked_div(rounds)) {
            println!("{rounds} rounds, each with {sent} bytes broadcast and {received} gathered");
            println!("{:.3} s in the master alone", alone.as_secs_f64());
        }
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown");
    println!("rank {} peak memory {}", meter.rank(), peak.trim());
    Ok(())
}
