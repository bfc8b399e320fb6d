use gomory_benders::{Decomposition, Error, Outcome, Plane, Reply};
use gomory_core::{Bounds, Clock, Col, Limit, Model, Point, Sense};

const Y: Col = Col::new(0);

fn solve(sense: Sense, reply: impl Fn(Point<'_>) -> Reply + Sync) -> Result<Outcome, Error> {
    let mut master = Model::new(sense);
    master.add_column(-1.0, Bounds::NON_NEGATIVE, []);
    Decomposition::new(master, 2, |_| |point: Point<'_>, _: &Clock| reply(point)).solve()
}

/// The best of some planes, which is also right along a direction.
fn pieces(sign: f64, pieces: &[(f64, f64)], point: Point<'_>) -> Reply {
    let planes = pieces.iter().map(|&(constant, slope)| Plane::new(constant, [(Y, slope)]));
    Reply::Cost(
        planes.max_by(|a, b| (sign * a.at(point)).total_cmp(&(sign * b.at(point)))).unwrap(),
    )
}

#[test]
fn an_unbounded_master_is_cut_along_its_ray() {
    let outcome = solve(Sense::Minimize, |point| pieces(1.0, &[(0.0, 0.0), (-5.0, 1.0)], point));
    assert!((outcome.unwrap().solution().unwrap().objective() + 5.0).abs() < 1e-6);
    let outcome = solve(Sense::Minimize, |point| pieces(1.0, &[(0.0, 0.0), (-5.0, 0.4)], point));
    assert_eq!(outcome.unwrap().status(), "unbounded");
}

#[test]
fn a_maximised_master_takes_profits() {
    let outcome = solve(Sense::Maximize, |point| pieces(-1.0, &[(0.0, 2.0), (6.0, 0.0)], point));
    assert!((outcome.unwrap().solution().unwrap().objective() - 9.0).abs() < 1e-6);
}

#[test]
fn a_subproblem_that_fails_proves_nothing() {
    let outcome = solve(Sense::Minimize, |_| Reply::Stopped(Limit::Memory)).unwrap();
    assert_eq!(outcome, Outcome::Stopped { reason: Limit::Memory, bound: f64::NEG_INFINITY });
    for plane in [Plane::new(f64::NAN, []), Plane::new(0.0, [(Col::new(1), 1.0)])] {
        assert!(matches!(
            solve(Sense::Minimize, |_| Reply::Cost(plane.clone())),
            Err(Error::Plane)
        ));
    }
}
