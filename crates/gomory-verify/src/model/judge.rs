//! From the claims of an answer to a verdict: each is checked as saved, and then made exact.

use gomory_formats::answer::Saved;
use gomory_formats::json::Node;

use super::program::{Range, Vector};
use super::saved::{Subject, Sum, normalised};
use super::simplex::{Matrix, Proof, Simplex, Start, Work};
use super::tree::{self, Found};
use crate::exact::{self, Errors, Rational, TOLERANCE, abs, float, show};
use crate::verdict::{Claims, Precision, ensure};
use crate::{Rejection, Verdict};

const SEARCH: &str = "the solver's cuts and search tree";
const TOO_LONG: &str = "the exact solve takes too long";

/// The work allowed for making a certificate exact, and for completing integers.
const PROOF_WORK: u64 = 40_000_000_000;
const COMPLETION_WORK: u64 = 4_000_000_000;

/// The work allowed for a search that gives a second opinion, which is some hundreds of nodes, and
/// for one that must stand in for a faulty certificate.
const SEARCH_WORK: u64 = 30_000_000;
const RESCUE_WORK: u64 = 300_000_000;

/// A model with more columns and rows than this is not searched.
const MOST_SEARCHED: usize = 200;

/// A proof that comes to less than this share of its terms hangs on digits that an `f64` loses.
const ROUND_OFF: f64 = 1e-12;

/// Reads the member of this name from a part of an answer, as a number for each column or row.
pub(crate) type Read<'a> = &'a dyn Fn(Node<'_>, &str) -> Result<Vec<f64>, Rejection>;

/// How an answer is laid out and spoken of.
pub(crate) struct Layout<'a> {
    pub(crate) columns: Read<'a>,
    pub(crate) rows: Read<'a>,
    /// What a solution satisfies.
    pub(crate) constraints: String,
    /// How many scenarios share the costs.
    pub(crate) scenarios: usize,
}

pub(crate) fn judge(
    subject: Subject<'_>,
    layout: Layout<'_>,
    saved: &Saved,
    verdict: Verdict,
) -> Result<Verdict, Rejection> {
    crate::verdict::require_shape(saved)?;
    let matrix = &Matrix::new(subject.program);
    let judge = Judge { subject, matrix, layout, saved, verdict };
    match saved.status() {
        "infeasible" => judge.infeasible(),
        "unbounded" => judge.unbounded(),
        _ => judge.bounded(),
    }
}

struct Judge<'a> {
    subject: Subject<'a>,
    matrix: &'a Matrix,
    layout: Layout<'a>,
    saved: &'a Saved,
    verdict: Verdict,
}

/// What is known of the program in exact arithmetic.
#[derive(Default)]
struct Known {
    /// The objective of a solution, and one below which there is none.
    reached: Option<Rational>,
    bound: Option<Rational>,
    /// Whether the program as written has no optimum, though its nearest `f64`s may have one.
    is_ill_posed: bool,
}

impl<'a> Judge<'a> {
    fn simplex(&self, ranges: Vec<Range>, start: Start) -> Simplex<'a> {
        Simplex::new(self.subject.program, self.matrix, ranges, start)
    }

    fn search(&self, known: Option<Rational>, steps: u64) -> Found {
        if self.subject.program.ranges.len() > MOST_SEARCHED {
            return Found { best: known, ..Found::default() };
        }
        tree::search(self.subject, self.matrix, known, &mut Work(steps))
    }

    /// An objective of the program as one of the model.
    fn outward(&self, objective: &Rational) -> Rational {
        objective * &self.subject.program.sign
    }

    fn infeasible(mut self) -> Result<Verdict, Rejection> {
        let (program, errors) = (self.subject.program, Errors::default());
        let certificate = self.saved.certificate();
        let has_farkas = !self.subject.is_integer || certificate.clone()?.find("farkas").is_some();
        let statement = format!("no values satisfy {}", self.layout.constraints);
        let mut proof =
            program.ranges.iter().any(Range::is_empty).then_some(Proof::Infeasible(None));
        if has_farkas && proof.is_none() {
            let multipliers = normalised(&(self.layout.rows)(certificate?, "farkas")?);
            let prices = self.subject.farkas(&multipliers.parts, &errors)?;
            proof = if program.shortfall(&program.ranges, &multipliers).is_some() {
                Some(Proof::Infeasible(Some(multipliers)))
            } else {
                self.refute(&prices)
            };
        }
        let found = match proof {
            Some(Proof::Infeasible(_)) => Found { is_complete: true, ..Found::default() },
            Some(Proof::Feasible(_, objective)) if !self.subject.is_integer => {
                Found { best: Some(objective), ..Found::default() }
            }
            Some(_) => {
                let found = self.search(None, RESCUE_WORK);
                ensure!(
                    found.is_complete || found.best.is_some(),
                    "the weighted rows can be satisfied, so they prove nothing"
                );
                found
            }
            None => self.search(None, SEARCH_WORK),
        };
        if let Some(best) = found.best {
            let best = show(&self.outward(&best));
            return Err(Rejection::Wrong(format!(
                "it is called infeasible, but there is a solution with the objective {best}"
            )));
        } else if found.is_complete {
            self.verdict.prove(statement);
        } else if has_farkas {
            self.verdict.estimate("the weighted rows cannot be satisfied", errors.largest());
            self.verdict.leave_open(format!("that {statement}: {TOO_LONG}"));
        } else {
            self.verdict.leave_open(format!("that there is no solution: this rests on {SEARCH}"));
        }
        Ok(self.verdict)
    }

    /// Exact multipliers near those that gave `prices`, or else the end of phase 1.
    fn refute(&self, prices: &[Sum]) -> Option<Proof> {
        let (program, work) = (self.subject.program, &mut Work(PROOF_WORK));
        let mut simplex = self.simplex(program.ranges.clone(), Start::pressed(program, prices));
        let clean = |(price, range): (&Sum, &Range)| {
            let is_kept =
                range.pressed(&price.value).is_some() && price.share(&price.value) > ROUND_OFF;
            if is_kept { price.value.clone() } else { Rational::ZERO }
        };
        let cleaned: Vec<_> = prices.iter().zip(&program.ranges).map(clean).collect();
        simplex.refute(&cleaned, work).or_else(|| simplex.solve(|_| true, work))
    }

    fn unbounded(mut self) -> Result<Verdict, Rejection> {
        let (program, certificate, errors) =
            (self.subject.program, self.saved.certificate()?, Errors::default());
        let direction = normalised(&(self.layout.columns)(certificate, "ray")?);
        let rates = self.subject.ray(&direction, &errors)?;
        let levels = match certificate.find("point").is_some() || !program.conditions.is_empty() {
            true => Some(self.solution(&(self.layout.columns)(certificate, "point")?)?),
            false => None,
        };
        // The ray must keep to the ways in which its point meets the conditions.
        let from = Vec::from_iter(levels.iter().flatten().map(|it| it.value.clone()));
        let to = Vec::from_iter(from.iter().zip(&rates).map(|(level, rate)| level + &rate.value));
        let ranges = program.ranges_near(&[&from, &to]);
        let cone: Vec<_> = ranges.iter().map(Range::recession).collect();
        let start = Start::near(program, &cone, &rates, None);
        let ray = self.simplex(cone, start).solve(|it| *it < program.offset, &mut Work(PROOF_WORK));
        ensure!(
            !matches!(ray, Some(Proof::Optimal(..))),
            "it is called unbounded, but every direction that improves the objective meets a bound"
        );
        let statement = "a ray improves the objective and meets no bound";
        match ray {
            Some(_) => self.verdict.prove(statement),
            None => self.verdict.estimate(statement, errors.largest()),
        }
        let mut known = Known::default();
        if let Some(levels) = levels {
            known = self.complete(&levels, ranges, |_| true)?;
        }
        if known.reached.is_none() && !known.is_ill_posed && program.conditions.is_empty() {
            let found = self.search(None, SEARCH_WORK);
            ensure!(
                found.best.is_some() || !found.is_complete,
                "it is called unbounded, but has no solution"
            );
            known.reached = found.best;
        }
        match (ray, known.reached) {
            (Some(_), Some(_)) => {
                self.verdict.prove("it starts from a solution, so the objective is unbounded")
            }
            (Some(_), None) => {
                self.verdict.leave_open("that there is a solution for the ray to start from")
            }
            (None, _) => {
                self.verdict.leave_open(format!("that the objective is unbounded: {TOO_LONG}"))
            }
        }
        Ok(self.verdict)
    }

    fn solution(&mut self, values: &[f64]) -> Result<Vec<Sum>, Rejection> {
        let errors = Errors::default();
        let levels = self.subject.solution(values, &errors)?;
        self.verdict.solution(format!("the values satisfy {}", self.layout.constraints), &errors);
        Ok(levels)
    }

    fn point(&self, levels: &[Sum]) -> Vector {
        Vector::of(
            levels[..self.subject.program.width()].iter().map(|it| it.value.clone()).collect(),
        )
    }

    /// An exact solution in `ranges` with the integers of `levels`: the first that is `enough`, or the best.
    fn complete(
        &mut self,
        levels: &[Sum],
        mut ranges: Vec<Range>,
        enough: impl Fn(&Rational) -> bool,
    ) -> Result<Known, Rejection> {
        let (program, point) = (self.subject.program, self.point(levels));
        if program.is_feasible(&ranges, &point) {
            return Ok(Known { reached: Some(program.objective(&point)), ..Known::default() });
        }
        for (col, value) in
            point.parts.iter().enumerate().filter(|it| self.subject.is_integer(it.0))
        {
            if ranges[col].broken(value, &Rational::ONE).is_some() {
                return Ok(Known::default());
            }
            ranges[col] = Range::point(value.clone());
        }
        let start = Start::near(program, &ranges, levels, None);
        let mut simplex = self.simplex(ranges, start);
        let reached = match simplex.solve(enough, &mut Work(COMPLETION_WORK)) {
            Some(Proof::Feasible(_, objective)) => Some(objective),
            Some(Proof::Optimal(_, best)) => {
                let what =
                    if self.subject.is_integer { "solution with its integers" } else { "solution" };
                return Err(Rejection::Wrong(format!(
                    "its values break a row, and the best exact {what} has the objective {}",
                    show(&self.outward(&best))
                )));
            }
            Some(Proof::Unbounded(..)) => {
                return Err(Rejection::Wrong("the objective is unbounded".into()));
            }
            Some(Proof::Infeasible(proof)) => return self.excuse(&simplex.ranges, proof, &point),
            None => None,
        };
        Ok(Known { reached, ..Known::default() })
    }

    /// Rejects an answer with values where there are none, unless the last digits are to blame.
    ///
    /// Other integers may do where these do not, so their rows may be off by the whole tolerance.
    fn excuse(
        &mut self,
        ranges: &[Range],
        proof: Option<Vector>,
        point: &Vector,
    ) -> Result<Known, Rejection> {
        let program = self.subject.program;
        let share = proof.and_then(|proof| {
            let terms = program
                .entries()
                .map(|(row, col, a)| abs(&(a * &point.parts[col] * &proof.parts[row])));
            // Huge values in the answer must not widen its own excuse.
            let size = (exact::sum(terms) / &proof.unit).min(program.weight(ranges, &proof));
            program.shortfall(ranges, &proof).filter(|_| !size.is_zero()).map(|it| it / size)
        });
        let is_within = |limit: Rational| share.as_ref().is_some_and(|share| *share <= limit);
        let (constraints, is_ill_posed) = (&self.layout.constraints, is_within(float(ROUND_OFF)));
        if self.subject.is_integer {
            ensure!(
                is_within(TOLERANCE),
                "no values with its integers satisfy {constraints} exactly"
            );
            self.verdict
                .prove(format!("no values with these integers satisfy {constraints} exactly"));
        } else {
            ensure!(
                is_ill_posed,
                "it is called {}, but no values satisfy {constraints} exactly",
                self.saved.status()
            );
            self.verdict.prove(format!(
                "no values satisfy {constraints} exactly, for reasons beyond the twelfth digit"
            ));
        }
        Ok(Known { is_ill_posed, ..Known::default() })
    }

    /// The exact optimum of a linear program, from the basis that its values and prices suggest.
    fn optimum(
        &mut self,
        levels: &[Sum],
        prices: Option<&[Sum]>,
    ) -> Result<Option<Known>, Rejection> {
        let program = self.subject.program;
        let start = Start::near(program, &program.ranges, levels, prices);
        let work = &mut Work(if prices.is_some() { PROOF_WORK } else { COMPLETION_WORK });
        Ok(match self.simplex(program.ranges.clone(), start).solve(|_| false, work) {
            Some(Proof::Optimal(_, best)) => {
                Some(Known { reached: Some(best.clone()), bound: Some(best), is_ill_posed: false })
            }
            Some(Proof::Infeasible(proof)) => {
                Some(self.excuse(&program.ranges, proof, &self.point(levels))?)
            }
            Some(Proof::Unbounded(_, ray)) => {
                let size =
                    exact::sum(program.costs.iter().zip(&ray.parts).map(|(c, x)| abs(&(c * x))));
                let is_faint = -program.slope(&ray) * &ray.unit <= size * float(ROUND_OFF);
                ensure!(is_faint || self.saved.bound().is_err(), "the objective is unbounded");
                self.verdict.prove(format!(
                    "the objective is unbounded{}",
                    if is_faint { ", for reasons beyond the twelfth digit" } else { "" }
                ));
                Some(Known { is_ill_posed: true, ..Known::default() })
            }
            _ => None,
        })
    }

    /// Judges an answer that is optimal, feasible or stopped at a limit.
    fn bounded(mut self) -> Result<Verdict, Rejection> {
        let (program, saved) = (self.subject.program, self.saved);
        let must_be_priced = saved.status() == "optimal" && !self.subject.is_integer;
        let (mut known, mut objective) = (Known::default(), None);
        if saved.status() != "limit" {
            let levels = self.solution(&(self.layout.columns)(saved.solution()?, "values")?)?;
            let value = program.objective(&self.point(&levels));
            known = self.examine(&levels, &value, must_be_priced)?;
            objective = Some(value);
        }
        let is_settled =
            known.is_ill_posed || (known.bound.is_some() && known.bound == known.reached);
        if !is_settled && (objective.is_some() || saved.bound().is_ok()) {
            let found = self.search(known.reached.take(), SEARCH_WORK);
            let is_unbounded = found.has_ray && found.best.is_some();
            ensure!(!is_unbounded || saved.bound().is_err(), "the objective is unbounded");
            if found.is_complete && !is_unbounded {
                ensure!(
                    found.best.is_some() || objective.is_none(),
                    "it is called {}, but no values satisfy {} exactly",
                    saved.status(),
                    self.layout.constraints
                );
                known.bound.clone_from(&found.best);
            }
            known.reached = found.best;
        }
        self.compare(&known, objective.as_ref())?;
        let beyond = Some(match (self.subject.is_integer, must_be_priced) {
            (true, _) => SEARCH,
            (_, true) => "prices that hold only within the tolerance",
            _ => "prices that were not saved",
        });
        let [objective, bound] = [objective, known.bound].map(|it| it.map(|it| self.outward(&it)));
        let (sense, precision) = (self.subject.model.sense(), Precision::Tolerant);
        self.verdict.conclude(Claims { saved, sense, precision, objective, bound, beyond })
    }

    /// Checks the saved duals, and finds out what it can from them and from the values.
    fn examine(
        &mut self,
        levels: &[Sum],
        objective: &Rational,
        must_be_priced: bool,
    ) -> Result<Known, Rejection> {
        let (program, solution, errors) =
            (self.subject.program, self.saved.solution()?, Errors::default());
        let (mut prices, mut bound) = (None, None);
        if must_be_priced || solution.find("duals").is_some() {
            let duals = self.subject.duals(&(self.layout.rows)(solution, "duals")?);
            let weight = Rational::from(1_usize << self.layout.scenarios.max(1).ilog2());
            let estimate = self.subject.estimate(levels, &duals, &weight, &errors);
            if must_be_priced {
                let estimate = &estimate.as_ref().map_err(Clone::clone)?.1;
                let stated = self.outward(&exact::number(self.saved.bound()?)?);
                let [claim, support] = [&stated, estimate].map(|it| show(&self.outward(it)));
                ensure!(
                    errors.at_most(&stated, estimate),
                    "it states the bound {claim}, but its certificate proves {support}"
                );
            }
            (prices, bound) =
                (estimate.ok().map(|it| it.0), program.bound(&program.ranges, &duals));
        }
        if !self.subject.is_integer
            && let Some(known) = self.optimum(levels, prices.as_deref())?
        {
            return Ok(known);
        }
        if must_be_priced {
            self.verdict.estimate("the duals bear out the bound", errors.largest());
        }
        let enough = objective + exact::slack(objective);
        let ranges =
            program.ranges_near(&[&Vec::from_iter(levels.iter().map(|it| it.value.clone()))]);
        Ok(Known { bound, ..self.complete(levels, ranges, |it| *it <= enough)? })
    }

    /// Holds the stated objective and bound against what is known, and records the latter.
    fn compare(&mut self, known: &Known, objective: Option<&Rational>) -> Result<(), Rejection> {
        let Some(reached) = &known.reached else { return Ok(()) };
        let (value, is_optimum) = (self.outward(reached), known.bound.as_ref() == Some(reached));
        let truth = if is_optimum { "the optimum is" } else { "a solution has the objective" };
        let truth = format!("{truth} {}", show(&value));
        if let Ok(stated) = self.saved.bound() {
            let stated = exact::number(stated)?;
            let holds = Errors::default().at_most(&self.outward(&stated), reached);
            ensure!(holds, "it states the bound {}, but {truth}", show(&stated));
        }
        if let Some(objective) = objective {
            let stated = show(&self.outward(objective));
            let is_possible = !is_optimum || Errors::default().at_least(objective, reached);
            ensure!(is_possible, "its values break a row to reach {stated}, but {truth}");
            let gap = crate::verdict::gap(self.saved)? * abs(objective).max(Rational::ONE);
            let is_near =
                objective - reached <= gap + exact::slack(objective).max(exact::slack(reached));
            ensure!(
                is_near || self.saved.status() != "optimal",
                "it is called optimal at {stated}, but {truth}"
            );
        }
        if is_optimum {
            self.verdict.prove_optimum(&value);
        } else if objective != Some(reached) || !self.verdict.is_exact() {
            self.verdict
                .prove(format!("an exact solution has the objective {}", exact::describe(&value)));
        }
        Ok(())
    }
}
