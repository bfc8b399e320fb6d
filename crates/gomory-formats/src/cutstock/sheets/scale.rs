//! From a draft to problems in whole numbers, by way of the cut list that shares its units.

use gomory_sheets::{Direction, Part, Problem, Sheet, Stages, Trim};
use rustc_hash::FxHashMap;

use super::super::draft::{Draft, Entry};
use super::super::length::{Length, Unit};
use super::super::panel::{self, Grain, Rules};
use super::super::scale as list;
use super::{Batch, Objective, Order, Panel, bands};
use crate::error::shorten;
use crate::{Decimal, Input, ReadError, cutstock, units};

/// A band without a unit is no thicker than the longest sheet divided by this, or the unit is another.
const THIN: u64 = 250;

/// A panel, with the positions of its lengths among the draft's further sizes.
struct Placed {
    panel: panel::Panel,
    width: usize,
    /// The thickness of each of a part's bands, or each of a sheet's trims.
    edges: [Option<usize>; 4],
}

pub(super) fn finish(mut draft: Draft, rules: &Rules, input: &Input) -> Result<Order, ReadError> {
    if draft.stocks.is_empty() {
        return Err(input.error(
            "there are no sheets: give `--sheet LENGTHxWIDTH`, a row `sheet,LENGTH,WIDTH` above the header, or a table of stock",
        ));
    }
    let mut sizes = Vec::new();
    let mut add = |length: Length| {
        sizes.push(length);
        sizes.len() - 1
    };
    let (bottom, top, overlength) = (add(rules.trim.0), add(rules.trim.1), add(rules.overlength));
    let min_offcut = rules.min_offcut.map(|(one, other)| (add(one), add(other)));
    let mut take = |entry: &mut Entry| entry.panel.take().map(|it| *it).unwrap_or_default();
    let mut parts = Vec::from_iter(draft.pieces.iter_mut().map(&mut take));
    let stocks = Vec::from_iter(draft.stocks.iter_mut().map(take));
    bands::settle(&mut parts, rules.band, input);
    bands::round_to_inches(&draft, &mut parts, input);
    bands::infer_unit(&mut draft, (&parts, &stocks), rules, input)?;
    let mut place = |panel: panel::Panel| {
        let band = |edge: usize| panel.bands[edge].as_ref().and_then(|band| band.thickness);
        let edges = [0, 1, 2, 3].map(|edge| band(edge).or(panel.trim[edge]).map(&mut add));
        Placed { width: add(panel.width), edges, panel }
    };
    let [parts, stocks] =
        [parts, stocks].map(|all| Vec::from_iter(all.into_iter().map(&mut place)));
    draft.sizes = sizes;
    list::settle_units(&mut draft, input)?;
    let prices = price_by_area(&mut draft, &stocks, rules.by_area, input)?;
    let list = list::finish(draft, input)?;

    let (size, linear) = (|at: usize| list.sizes[at], list.problem());
    let trim = [linear.trim.0, linear.trim.1, size(bottom), size(top)];
    let mut common = Problem::default().kerf(linear.kerf).trim(edges(trim));
    common.min_offcut = min_offcut.map(|(one, other)| (size(one), size(other)));
    common.first_cut = if rules.starts_across { Direction::Across } else { Direction::Along };
    common.stages = match rules.stages {
        Some(2) => Stages::Two,
        Some(_) => Stages::Three,
        None => Stages::Any,
    };
    if rules.starts_across && rules.stages.is_none() {
        input.note("with any number of stages the first cut may run either way; give `--stages`");
    }
    if let Some(at) = list::shared_stock(&list) {
        let sides = [linear.stocks[at].length, size(stocks[at].width)];
        let [length, width] = sides.map(|side| list.show(side));
        return Err(input.error(format!(
            "the stock of {length} x {width} is limited and the parts are of several materials: \
             say which material it is, in a table of stock with a column `material`"
        )));
    }
    let sheets = Vec::from_iter((0..stocks.len()).map(|at| sheet(&list, at, &stocks[at], trim)));
    let longest = sheets.iter().map(|it| it.length.max(it.width)).max().unwrap_or(0);
    let panel = |at| part(&list, at, &parts[at], rules, longest).map_err(|it| input.error(it));
    let panels = (0..parts.len()).map(panel).collect::<Result<_, _>>()?;
    let objective = match list.objective() {
        _ if rules.by_area => Objective::Area,
        cutstock::Objective::Cost => Objective::Cost,
        _ => Objective::Sheets,
    };
    let (overlength, batches) = (size(overlength), Vec::new());
    let grains = stocks.iter().map(|it| it.panel.grain).collect();
    let mut order = Order {
        list,
        panels,
        sheets,
        grains,
        batches,
        rules: common,
        objective,
        overlength,
        prices,
    };
    order.align_sheets(input);
    order.batch();
    for at in 0..order.batches.len() {
        if order.is_plain(&order.batches[at], input)? && rules.rotate != Some(false) {
            let batch = &mut order.batches[at];
            for (part, &index) in batch.problem.parts.iter_mut().zip(&batch.parts) {
                let panel = &mut order.panels[index];
                part.may_turn |= panel.grain.is_some() && !parts[index].panel.is_locked;
                panel.part = *part;
            }
        }
    }
    let size = |sheet: &Sheet| (!sheet.is_offcut).then_some((sheet.length, sheet.width));
    let has_choice = |batch: &Batch| {
        let mut sizes = batch.problem.sheets.iter().filter_map(size);
        sizes.next().is_some_and(|first| sizes.any(|other| other != first))
    };
    if objective == Objective::Sheets && order.batches.iter().any(has_choice) {
        input.note("the sheets have no prices, so the fewest are used; `--by-area` uses the least area instead");
    }
    Ok(order)
}

fn edges([left, right, bottom, top]: [u64; 4]) -> Trim {
    Trim { left, right, bottom, top }
}

/// Turns a price by the square metre or foot into a sheet's. With `by_area`, its area then takes
/// the place of its price. Returns the prices.
fn price_by_area(
    draft: &mut Draft,
    stocks: &[Placed],
    by_area: bool,
    input: &Input,
) -> Result<Vec<Option<Decimal>>, ReadError> {
    let mut prices = Vec::new();
    let too_large = || input.error("the area of a sheet is too large");
    let all = draft.pieces.iter().chain(&draft.stocks).map(|it| &it.length).chain(&draft.sizes);
    let all = all.chain([&draft.kerf, &draft.trim.0, &draft.trim.1]);
    let finest =
        all.filter_map(|it| it.unit).min().map(|it| if it < Unit::Inch { Unit::Metre } else { it });
    for (stock, placed) in draft.stocks.iter_mut().zip(stocks) {
        let area = |unit: Option<Unit>| {
            let sides = [stock.length, draft.sizes[placed.width]];
            let [length, width] = sides.map(|side| match side.unit.zip(unit) {
                Some((own, unit)) => side.value.checked_mul(own.size()).map(|it| it / unit.size()),
                None => Some(side.value),
            });
            length?.checked_mul(width?).map(|area| area.normalize())
        };
        let rate = stock.priced_per.filter(|per| per.1.dimension() == units::Dimension::Area);
        let (own_area, in_metres) = (area(finest), area(Some(Unit::Metre)));
        if let (Some(price), Some((count, per))) = (stock.price, rate) {
            if finest.is_none() {
                let per = per.symbol();
                return Err(input.error(format!(
                    "the price is by the {per}, and the sizes have no unit: give `--unit`"
                )));
            }
            let whole = in_metres.zip(units::Unit::named("m2"));
            let whole = whole.and_then(|(area, own)| {
                own.convert(area, per)?.checked_mul(price)?.checked_div(count)
            });
            (stock.price, stock.priced_per) =
                (Some(whole.ok_or_else(too_large)?.round_dp(list::PLACES)), None);
            input.say("Prices", format!("by the {}, times the area of the sheet", per.symbol()));
        }
        list::price_by_length(stock, input)?;
        stock.priced_per = None;
        prices.push(stock.price.filter(|_| !stock.is_offcut));
        if by_area {
            stock.price = Some(own_area.ok_or_else(too_large)?);
        }
    }
    Ok(prices)
}

/// An offcut has clean edges, so only a trim of its own applies to it.
fn sheet(list: &cutstock::Order, at: usize, placed: &Placed, trim: [u64; 4]) -> Sheet {
    let stock = &list.problem().stocks[at];
    let usual = if stock.is_offcut { [0; 4] } else { trim };
    let trim = [0, 1, 2, 3].map(|edge| placed.edges[edge].map_or(usual[edge], |at| list.sizes[at]));
    let mut sheet = Sheet::new(stock.length, list.sizes[placed.width]).trim(edges(trim));
    (sheet.price, sheet.quantity, sheet.is_offcut) = (stock.price, stock.quantity, stock.is_offcut);
    sheet
}

/// `longest` is the longest side of any sheet.
fn part(
    list: &cutstock::Order,
    at: usize,
    placed: &Placed,
    rules: &Rules,
    longest: u64,
) -> Result<Panel, String> {
    let (piece, own) = (&list.problem().pieces[at], &placed.panel);
    let finished = (piece.length, list.sizes[placed.width]);
    let name = || {
        let label = piece.label.as_ref().map_or(String::new(), |it| format!(" `{}`", shorten(it)));
        format!("the part{label} of {} x {}", list.show(finished.0), list.show(finished.1))
    };
    let thickness = placed.edges.map(|edge| edge.map_or(0, |at| list.sizes[at]));
    let is_bare = |edge: usize| {
        own.bands[edge].as_ref().is_some_and(|it| it.thickness.is_some_and(|it| it.unit.is_none()))
    };
    let is_doubtful = |&edge: &usize| is_bare(edge) && thickness[edge] > longest / THIN;
    if let Some(edge) = (0..4).find(is_doubtful).filter(|_| list.unit() != Some("mm")) {
        let thickness = list.show(thickness[edge]);
        return Err(format!(
            "a band of {thickness} is thick for {}: write its unit, as in `--band {thickness}mm`",
            name()
        ));
    }
    let thickest = thickness.into_iter().max().unwrap_or(0);
    let is_height = |unit: &Unit| {
        list.length(thickest).saturating_mul(unit.size()) > panel::THICKEST_BAND.into()
    };
    if let Some(unit) = list.unit.filter(|unit| rules.band.is_none() && is_height(unit)) {
        return Err(format!(
            "a band of {} {} on {} may be the height of the tape: write its thickness, or give `--band THICKNESS`",
            list.show(thickest),
            unit.symbol(),
            name()
        ));
    }
    let less = |side: u64, [one, other]: [usize; 2]| {
        side.checked_sub(thickness[one])?.checked_sub(thickness[other]).filter(|&rest| rest > 0)
    };
    let cut = less(finished.0, [0, 1]).zip(less(finished.1, [2, 3]));
    let cut = cut.ok_or_else(|| format!("the banding leaves nothing of {}", name()))?;
    let (grain, (length, width)) = match own.grain {
        Some(Grain::Along) => (Some(Direction::Along), cut),
        Some(Grain::Across) => (Some(Direction::Across), (cut.1, cut.0)),
        _ => (None, cut),
    };
    let may_turn = match own.grain {
        None => rules.rotate == Some(true),
        Some(Grain::Unsaid) => rules.rotate != Some(false),
        Some(grain) => grain == Grain::Free,
    };
    let part = Part::new(length, width, piece.quantity).may_turn(may_turn);
    let bands = own.bands.clone().map(|band| band.map(|it| it.name));
    Ok(Panel { part, cut, finished, grain, bands })
}

impl Order {
    /// Gathers the parts by material.
    fn batch(&mut self) {
        let (linear, mut positions) = (self.list.problem(), FxHashMap::default());
        let mut by_material = FxHashMap::<_, Vec<usize>>::default();
        for (at, stock) in linear.stocks.iter().enumerate() {
            by_material.entry(&stock.material).or_default().push(at);
        }
        for (at, piece) in linear.pieces.iter().enumerate().filter(|it| it.1.quantity > 0) {
            let position = *positions.entry(&piece.material).or_insert_with(|| {
                let general = by_material.get(&None).filter(|_| piece.material.is_some());
                let serving = by_material.get(&piece.material).into_iter().chain(general);
                let sheets = Vec::from_iter(serving.flatten().copied());
                let mut problem = self.rules.clone();
                problem.sheets.extend(sheets.iter().map(|&at| self.sheets[at]));
                let material = piece.material.clone();
                self.batches.push(Batch { material, problem, parts: Vec::new(), sheets });
                self.batches.len() - 1
            });
            self.batches[position].parts.push(at);
            self.batches[position].problem.parts.push(self.panels[at].part);
        }
    }
}
