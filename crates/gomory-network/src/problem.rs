//! Nodes, the links that can be built, and the flows required.

use crate::Error;

/// The largest number taken, so that no sum of products overflows.
const LARGEST: f64 = 1e100;

/// A link on which capacity can be bought.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Link {
    /// One end.
    pub from: usize,
    /// The other end.
    pub to: usize,
    /// The price of each unit of capacity that is added.
    pub cost: f64,
    /// The capacity that is already there, at no cost.
    pub installed: f64,
    /// The most capacity that it may have, with what is installed.
    pub limit: Option<f64>,
}

impl Link {
    /// A link with nothing installed and no limit.
    pub fn new(from: usize, to: usize, cost: f64) -> Self {
        Self { from, to, cost, installed: 0.0, limit: None }
    }

    /// Sets the capacity that is already there.
    #[must_use]
    pub fn installed(self, installed: f64) -> Self {
        Self { installed, ..self }
    }

    /// Sets the most capacity that it may have, with what is installed.
    #[must_use]
    pub fn limit(self, limit: f64) -> Self {
        Self { limit: (limit != f64::INFINITY).then_some(limit), ..self }
    }

    /// The most worth having, if no requirement is above `largest`.
    pub(crate) fn ceiling(&self, largest: f64) -> f64 {
        self.limit.map_or(largest, |limit| limit.min(largest)).max(self.installed)
    }
}

/// A piece of capacity that is bought whole, any number of times.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Module {
    /// Its capacity.
    pub size: f64,
    /// Its price.
    pub cost: f64,
}

impl Module {
    /// A module of this capacity, at this price.
    pub fn new(size: f64, cost: f64) -> Self {
        Self { size, cost }
    }
}

/// What counts for a link only when all pairs send together.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Terms {
    routing_cost: f64,
    modules: Vec<Module>,
}

/// A flow that one node must be able to send to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Requirement {
    /// The sender.
    pub from: usize,
    /// The receiver.
    pub to: usize,
    /// The flow.
    pub amount: f64,
}

/// A network to be designed. Nodes and links are numbered from 0.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Problem {
    nodes: usize,
    directed: bool,
    names: Vec<String>,
    links: Vec<Link>,
    requirements: Vec<Requirement>,
    /// Those of the first links. The others have none.
    #[cfg_attr(feature = "serde", serde(default))]
    terms: Vec<Terms>,
}

impl Problem {
    /// A network in which a link has one capacity, which serves both directions.
    pub fn symmetric(nodes: usize) -> Self {
        let (names, links, requirements, terms) = Default::default();
        Self { nodes, directed: false, names, links, requirements, terms }
    }

    /// A network in which a link is two arcs, each with its own capacity. The link's cost,
    /// installed capacity and limit hold for each of the two.
    pub fn directed(nodes: usize) -> Self {
        Self { directed: true, ..Self::symmetric(nodes) }
    }

    /// Names the nodes in order, for traces and reports.
    #[must_use]
    pub fn named(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.names = names.into_iter().map(Into::into).collect();
        self
    }

    /// Adds a link and returns its number. Parallel links are allowed.
    ///
    /// # Errors
    /// If an end is unknown, a number is negative, or more is installed than the limit allows.
    pub fn add_link(&mut self, link: Link) -> Result<usize, Error> {
        self.check_link(&link)?;
        self.links.push(link);
        Ok(self.links.len() - 1)
    }

    /// Offers a module on a link, whose capacity is then bought only in modules, and not at its
    /// `cost`. Only [`together`](crate::together) takes modules.
    ///
    /// # Errors
    /// If the link is unknown, the size is not positive, or the price is negative.
    pub fn add_module(&mut self, link: usize, module: Module) -> Result<(), Error> {
        check_module(&module)?;
        self.terms_mut(link).map(|terms| terms.modules.push(module))
    }

    /// Sets the cost of each unit that a link carries. Only [`together`](crate::together) takes it.
    ///
    /// # Errors
    /// If the link is unknown, or the cost is negative.
    pub fn set_routing_cost(&mut self, link: usize, cost: f64) -> Result<(), Error> {
        check_number("a routing cost", cost)?;
        self.terms_mut(link).map(|terms| terms.routing_cost = cost)
    }

    /// The modules of a link. With none, its capacity is continuous.
    pub fn modules(&self, link: usize) -> &[Module] {
        self.terms.get(link).map_or(&[], |terms| &terms.modules)
    }

    /// The cost of each unit that a link carries.
    pub fn routing_cost(&self, link: usize) -> f64 {
        self.terms.get(link).map_or(0.0, |terms| terms.routing_cost)
    }

    fn terms_mut(&mut self, link: usize) -> Result<&mut Terms, Error> {
        self.terms.resize(self.links.len(), Terms::default());
        self.terms.get_mut(link).ok_or(Error::UnknownLink(link))
    }

    /// Refuses what has no meaning while the pairs send one at a time.
    pub(crate) fn require_no_terms(&self) -> Result<(), Error> {
        self.terms.iter().try_for_each(|terms| match terms {
            _ if !terms.modules.is_empty() => Err(Error::NeedsTogether("modules")),
            _ if terms.routing_cost > 0.0 => Err(Error::NeedsTogether("routing costs")),
            _ => Ok(()),
        })
    }

    /// Requires a flow. Of several requirements for one pair the largest counts, unless the pairs
    /// send [`together`](crate::together): then they add up.
    ///
    /// # Errors
    /// If a node is unknown, both are one, or the amount is negative.
    pub fn require(&mut self, from: usize, to: usize, amount: f64) -> Result<(), Error> {
        let requirement = Requirement { from, to, amount };
        self.check_requirement(&requirement)?;
        self.requirements.push(requirement);
        Ok(())
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// A node's name, or its number if it has none.
    pub fn name(&self, node: usize) -> String {
        self.names.get(node).cloned().unwrap_or_else(|| node.to_string())
    }

    /// Whether each direction of a link has its own capacity.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The links.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The requirements, as they were given.
    pub fn requirements(&self) -> &[Requirement] {
        &self.requirements
    }

    /// What has a capacity, each with the number of its link: the links themselves or, if the
    /// network is directed, each link followed by its reverse.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = (usize, Link)> + Clone {
        let ways = 1 + usize::from(self.directed);
        (0..ways * self.links.len()).map(move |arc| {
            let link = self.links[arc / ways];
            let reverse = Link { from: link.to, to: link.from, ..link };
            (arc / ways, if arc % ways == 0 { link } else { reverse })
        })
    }

    /// The cost of raising each arc to its capacity.
    pub(crate) fn cost_of(&self, capacities: &[f64]) -> f64 {
        let arcs = self.arcs().zip(capacities);
        arcs.fold(0.0, |sum, ((_, arc), capacity)| sum + arc.cost * (capacity - arc.installed))
    }

    /// The same problem with no more installed than twice the largest requirement, if some link has
    /// more. Such a link lies on no binding cut, and its size would only cost the sums their digits.
    pub(crate) fn trimmed(&self) -> Option<Self> {
        let most = 2.0 * self.requirements.iter().map(|pair| pair.amount).fold(0.0, f64::max);
        let trim = |&link: &Link| link.installed(link.installed.min(most));
        let is_needed = self.links.iter().any(|link| link.installed > most);
        is_needed.then(|| Self { links: self.links.iter().map(trim).collect(), ..self.clone() })
    }

    /// The nearest capacities that are worth having if no requirement is above `largest`, with no
    /// purchase of `dust` or less.
    pub(crate) fn within_bounds(&self, capacities: &[f64], largest: f64, dust: f64) -> Vec<f64> {
        let within = |((_, arc), &capacity): ((usize, Link), &f64)| {
            let is_bought = capacity > arc.installed + dust;
            if is_bought { capacity.min(arc.ceiling(largest)) } else { arc.installed }
        };
        self.arcs().zip(capacities).map(within).collect()
    }

    /// Checks it all again, since a stored problem did not pass through the setters.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.links.iter().try_for_each(|link| self.check_link(link))?;
        for terms in &self.terms {
            check_number("a routing cost", terms.routing_cost)?;
            terms.modules.iter().try_for_each(check_module)?;
        }
        self.requirements.iter().try_for_each(|pair| self.check_requirement(pair))
    }

    fn check_link(&self, link: &Link) -> Result<(), Error> {
        self.check_ends(link.from, link.to)?;
        check_number("a cost", link.cost)?;
        check_number("an installed capacity", link.installed)?;
        let Some(limit) = link.limit else { return Ok(()) };
        check_number("a limit", limit)?;
        if link.installed > limit {
            return Err(Error::AboveLimit { installed: link.installed, limit });
        }
        Ok(())
    }

    fn check_requirement(&self, requirement: &Requirement) -> Result<(), Error> {
        self.check_ends(requirement.from, requirement.to)?;
        if requirement.from == requirement.to && requirement.amount > 0.0 {
            return Err(Error::SameNode);
        }
        check_number("a requirement", requirement.amount)
    }

    fn check_ends(&self, from: usize, to: usize) -> Result<(), Error> {
        let last = from.max(to);
        if last < self.nodes { Ok(()) } else { Err(Error::UnknownNode(last)) }
    }
}

fn check_module(module: &Module) -> Result<(), Error> {
    check_number("a module's size", module.size)?;
    check_number("a module's cost", module.cost)?;
    if module.size.is_normal() { Ok(()) } else { Err(Error::EmptyModule) }
}

fn check_number(what: &'static str, found: f64) -> Result<(), Error> {
    if (0.0..=LARGEST).contains(&found) { Ok(()) } else { Err(Error::Number { what, found }) }
}
