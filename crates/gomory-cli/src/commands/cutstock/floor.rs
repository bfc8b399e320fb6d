//! What the shop floor takes from a plan besides its page: the stock that is left, and labels.

use std::rc::Rc;

use gomory::report::cutstock;
use gomory_jobs::Answer;

use super::stock::{self, Update};
use crate::output::{Form, Output};
use crate::{Common, Exit, Failure, Result, Session};

#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct Floor {
    /// Save the stock that is left, with the new offcuts, as .csv or .xlsx for the next job
    #[arg(long, value_name = "FILE", value_parser = Output::parser())]
    save_stock: Option<Output>,

    /// Let --save-stock update the stock file that was read; the old one is kept as NAME.old1.csv
    #[arg(long, requires = "save_stock")]
    in_place: bool,

    /// Save labels to print for the parts and the new offcuts, as .html
    #[arg(long, value_name = "FILE", value_parser = Output::parser())]
    labels: Option<Output>,

    /// The sheets of labels: a4 has 3 by 7, letter 3 by 10 [default: letter for inches, or a4]
    #[arg(long, requires = "labels", hide_possible_values = true)]
    paper: Option<Paper>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Paper {
    A4,
    Letter,
}

/// The flags, and the stock file as it was before the solve.
pub(crate) struct Work<'a>(&'a Floor, Option<Update<'a>>);

impl Floor {
    /// Finds out before the solve whether the stock, the labels and a `further` file could be saved.
    pub(crate) fn begin(&self, common: &Common, further: Option<&Output>) -> Result<Work<'_>> {
        if self.save_stock.as_ref().is_some_and(|it| matches!(it.form, Form::Json | Form::Html)) {
            return Err(Failure::usage("the name after --save-stock must end in .csv or .xlsx"));
        }
        if self.labels.as_ref().is_some_and(|it| it.form != Form::Html) {
            return Err(Failure::usage("the name after --labels must end in .html"));
        }
        let own = Vec::from_iter(self.save_stock.iter().chain(&self.labels).chain(further));
        for (at, output) in own.iter().enumerate() {
            let is_stock = at == 0 && self.save_stock.is_some();
            if !(is_stock && self.in_place) {
                let hint = if is_stock { ", or give --in-place to update it" } else { "" };
                let check =
                    |file| output.check_is_not(file).map_err(|failure| failure.adding(hint));
                common.files.iter().map(AsRef::as_ref).try_for_each(check)?;
            }
            let mut others = common.outputs.iter().chain(own[..at].iter().copied());
            others.try_for_each(|other| output.check_differs_from(other))?;
            output.check_is_writable()?;
        }
        let update = self.save_stock.as_ref().filter(|_| self.in_place);
        Ok(Work(self, update.map(|output| Update::begin(output, common)).transpose()?))
    }
}

impl Work<'_> {
    /// Saves and prints everything. `further` is how the saving of another file went.
    pub(crate) fn finish(
        self,
        session: Session<'_>,
        answer: &Rc<Answer>,
        further: Result<()>,
    ) -> Result<Exit> {
        let Self(flags, update) = self;
        let copy = flags.save_stock.as_ref().filter(|_| !flags.in_place);
        let saved_stock = copy.map_or(Ok(()), |output| stock::save(output, answer));
        let saved_labels =
            flags.labels.as_ref().map_or(Ok(()), |it| save_labels(it, answer, flags.paper));
        let exit = session.finish(answer)?;
        let failures = [saved_stock, saved_labels, further].into_iter().filter_map(Result::err);
        let exit = failures.fold(exit, |_, failure| failure.report());
        update.map_or(Ok(()), |update| update.finish(answer, exit)).map(|()| exit)
    }
}

fn save_labels(output: &Output, answer: &Answer, paper: Option<Paper>) -> Result<()> {
    let paper = paper.map(|paper| match paper {
        Paper::A4 => cutstock::Paper::A4,
        Paper::Letter => cutstock::Paper::Letter,
    });
    answer.labels(paper)?.map_or(Ok(()), |page| output.write(page.as_bytes()))
}
