use fastrand::Rng;
use gomory_flow::{Network, Parametric, Threshold};

use crate::{Arcs, across, bits, network, random_arcs, sides};

#[test]
fn the_function_and_its_thresholds_match_enumeration() {
    let mut rng = Rng::with_seed(1962);
    let (mut breakpoints, mut binding) = (0, 0);
    for _ in 0..3000 {
        let (nodes, directed) = (rng.usize(2..8), rng.bool());
        let arcs: Arcs = random_arcs(&mut rng, nodes);
        let range = [-3..4, 0..4, -3..1][rng.usize(..3)].clone();
        let slopes: Vec<i64> =
            arcs.iter().map(|arc| rng.i64(range.clone()).max(-arc.2 / 2)).collect();
        let moving: Arcs = arcs.iter().zip(&slopes).map(|(arc, &d)| (arc.0, arc.1, d)).collect();
        let line =
            |side| (across(&arcs, directed, side) as f64, across(&moving, directed, side) as f64);
        let lines: Vec<_> = sides(nodes, 0, 1).map(line).collect();
        let f = |theta: f64| lines.iter().map(|(y, d)| y + theta * d).fold(f64::INFINITY, f64::min);

        let mut problem =
            Parametric::new(&network(nodes, &arcs, directed, |c| c), &slopes, 0, 1).unwrap();
        let (start, end) = problem.domain();
        let pieces = problem.pieces().unwrap();
        assert_eq!(pieces[0].from.unwrap_or(f64::NEG_INFINITY), start);
        assert_eq!(pieces[pieces.len() - 1].to.unwrap_or(f64::INFINITY), end);
        assert!(
            pieces.windows(2).all(|two| two[0].to == two[1].from && two[0].slope > two[1].slope)
        );
        for piece in &pieces {
            assert_eq!(line(bits(&piece.source_side)), (piece.intercept, piece.slope));
            let (from, to) = (piece.from.unwrap_or(-1e5), piece.to.unwrap_or(1e5));
            assert!(to - from > 1e-9 || start == end);
            for theta in [from, to] {
                assert!((piece.intercept + theta * piece.slope - f(theta)).abs() < 1e-8);
            }
        }
        breakpoints += pieces.len() - 1;

        let needed = rng.i64(0..2 + 2 * f(0.0) as i64) as f64;
        let falling = lines.iter().filter(|line| line.1 < 0.0);
        let last = falling.map(|(y, d)| (needed - y) / d).fold(end.min(1e5), f64::min);
        let possible = last >= start - 1e-9 && f(last) >= needed - 1e-8;
        match problem.largest(needed).unwrap() {
            Threshold::Never => assert!(!possible),
            Threshold::Unlimited => assert!(possible && end.is_infinite()),
            Threshold::End(theta) => assert!(possible && (theta - last).abs() < 1e-9),
            Threshold::Binding { theta, source_side } => {
                let (y, d) = line(bits(&source_side));
                assert!(possible && (theta - last).abs() < 1e-9);
                assert!(d < 0.0 && (y + theta * d - needed).abs() < 1e-8);
                binding += 1;
            }
            other => panic!("{other:?}"),
        }
    }
    assert!(breakpoints > 300 && binding > 200, "{breakpoints} {binding}");
}

#[test]
fn a_growing_arc_before_a_shrinking_one_gives_a_tent() {
    let network = Network::directed(3, [(0, 1, 2), (1, 2, 8)]).unwrap();
    let pieces = Parametric::new(&network, &[1, -2], 0, 2).unwrap().pieces().unwrap();
    let lines =
        pieces.iter().map(|p| format!("{:?}..{:?}: {} {:+}θ", p.from, p.to, p.intercept, p.slope));
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n"), @r"
    Some(-2.0)..Some(2.0): 2 +1θ
    Some(2.0)..Some(4.0): 8 -2θ
    ");
}

#[test]
fn a_bottleneck_levels_the_tent_off() {
    let network =
        gomory_flow::Network::directed(4, [(0, 1, 2.0), (1, 2, 4.5), (2, 3, 10.0)]).unwrap();
    let mut flow = gomory_flow::Parametric::new(&network, &[1.0, 0.0, -2.0], 0, 3).unwrap();
    let pieces = flow.pieces().unwrap().into_iter().map(|piece| {
        format!(
            "to {}: {} + {} θ at {:?}",
            piece.to.unwrap(),
            piece.intercept,
            piece.slope,
            piece.source_side
        )
    });
    insta::assert_snapshot!(Vec::from_iter(pieces).join("\n"), @r"
    to 2.5: 2 + 1 θ at [0]
    to 2.75: 4.5 + 0 θ at [0, 1]
    to 5: 10 + -2 θ at [0, 1, 2]
    ");
}
