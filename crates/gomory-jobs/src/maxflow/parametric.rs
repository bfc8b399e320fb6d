//! The flow as a function of θ.

use gomory::Monitor;
use gomory::flow::{Parametric, Piece, Threshold};
use gomory::formats::decimal::to_f64;
use gomory::formats::flow::Graph;
use gomory::report::{self, Report};
use serde_json::{Value, json};

use crate::graph::ids;
use crate::number::number;

pub(super) struct Function {
    pieces: Vec<Piece>,
    /// A flow, and the largest θ that allows it.
    largest: Option<(f64, Threshold)>,
}

impl Function {
    /// `None` if a limit is reached first.
    pub(super) fn find(
        graph: &Graph,
        directed: bool,
        (source, sink): (usize, usize),
        required: Option<f64>,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Self>, gomory::flow::Error> {
        let slopes: Vec<f64> = graph.slopes.iter().map(|&slope| to_f64(slope)).collect();
        let mut flow = Parametric::new(&graph.network(directed, to_f64)?, &slopes, source, sink)?;
        let Some(pieces) = flow.pieces_with(monitor)?.into_solution() else { return Ok(None) };
        let Some(required) = required else { return Ok(Some(Self { pieces, largest: None })) };
        let threshold = flow.largest_with(required, monitor)?.into_solution();
        Ok(threshold.map(|threshold| Self { pieces, largest: Some((required, threshold)) }))
    }

    pub(super) fn to_json(&self, graph: &Graph) -> Value {
        let pieces = self.pieces.iter().map(|piece| {
            json!({
                "from": piece.from.map(number),
                "to": piece.to.map(number),
                "intercept": number(piece.intercept),
                "slope": number(piece.slope),
                "source_side": ids(graph, &piece.source_side),
            })
        });
        let largest = self.largest.as_ref().map(|(required, threshold)| {
            let (kind, theta, side) = match threshold {
                Threshold::Binding { theta, source_side } => ("cut", Some(*theta), Some(source_side)),
                Threshold::End(theta) => ("end", Some(*theta), None),
                Threshold::Unlimited => ("unlimited", None, None),
                _ => ("never", None, None),
            };
            let (theta, side) = (theta.map(number), side.map(|side| ids(graph, side)));
            json!({"required": number(*required), "kind": kind, "theta": theta, "source_side": side})
        });
        json!({"pieces": Vec::from_iter(pieces), "largest": largest})
    }

    pub(super) fn add_to<'a>(&'a self, report: Report<'a>, graph: &Graph) -> Report<'a> {
        let report = report::flow::parametric(report, graph, &self.pieces);
        match &self.largest {
            Some((required, found)) => report::flow::threshold(report, graph, *required, found),
            None => report,
        }
    }
}
