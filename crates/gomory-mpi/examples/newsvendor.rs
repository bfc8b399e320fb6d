//! A library user's own subproblems on every rank: `mpirun -n 3 newsvendor`.

use gomory_benders::{Decomposition, Options, Plane, Reply};
use gomory_core::{Bounds, Clock, Model, Monitor, Point, Sense};

#[expect(clippy::print_stdout, reason = "the answer is the program's output")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let world = gomory_mpi::World::join()?;

    // Papers cost 1 each. Demand is any of 0 to 99, and each paper short costs 4.
    let mut master = Model::new(Sense::Minimize);
    let papers = master.add_column(1.0, Bounds::between(0.0, 200.0), []);
    let day = |demand: usize| {
        move |point: Point<'_>, _: &Clock| {
            let price = if point[papers] < demand as f64 { 4.0 / 100.0 } else { 0.0 };
            Reply::Cost(Plane::new(price * demand as f64, [(papers, -price)]))
        }
    };
    let options = Options::default().workers(world.workers());
    let outcome =
        Decomposition::new(master, 100, day).solve_with(&options, &mut Monitor::default())?;

    // Only rank 0 gets a solution.
    if let Some(best) = outcome.solution() {
        println!("expected cost {:.2}", best.objective());
    }
    Ok(())
}
