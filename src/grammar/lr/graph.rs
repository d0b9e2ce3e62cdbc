//! The stacks of a GLR parser as one graph, so that parses which come to one state go on as one.
//!
//! Its caller keeps the tops, and may give each a terminal of its own.

use rustc_hash::FxHashMap;

use super::canonical::{Actions, Arbiter, Canonical, ContextId, Contexts};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdVec, Lists, id_type};
use crate::grammar::{ProductionId, Step, Symbol, TerminalId};

id_type!(
    /// A state, on top of all the stacks that lead to it.
    pub(crate) TopId
);
id_type!(LinkId);
id_type!(TreeId);

/// The symbol between a top and one below it.
#[derive(Clone, Copy)]
struct Link {
    below: TopId,
    weight: i64,
    tree: Option<TreeId>,
    /// Another link of the same top.
    next: Option<LinkId>,
}

pub(crate) struct Graph<'a> {
    grammar: &'a Canonical,
    arbiter: &'a dyn Arbiter,
    pub(crate) contexts: &'a mut Contexts,
    budget: &'a Budget,
    tops: IdVec<TopId, (ContextId, Option<LinkId>)>,
    links: IdVec<LinkId, Link>,
    wants_trees: bool,
    trees: IdVec<TreeId, Step>,
    /// The last first.
    children: Lists<TreeId, TreeId>,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(
        grammar: &'a Canonical,
        arbiter: &'a dyn Arbiter,
        contexts: &'a mut Contexts,
        wants_trees: bool,
        budget: &'a Budget,
    ) -> Self {
        let (tops, links, trees, children) = Default::default();
        Self { grammar, arbiter, contexts, budget, tops, links, wants_trees, trees, children }
    }

    /// Starts to match a production of a root, while the parse at `host` waits.
    pub(crate) fn enter(&mut self, root: ProductionId, host: Option<TopId>) -> Result<TopId, Stop> {
        let context = self.contexts.entry(root, self.grammar, self.budget)?;
        let link =
            host.map(|below| self.links.push(Link { below, weight: 0, tree: None, next: None }));
        Ok(self.tops.push((context, link)))
    }

    pub(crate) fn context(&self, top: TopId) -> ContextId {
        self.tops[top].0
    }

    pub(crate) fn actions(&mut self, top: TopId, terminal: TerminalId) -> &Actions {
        self.contexts.actions(self.tops[top].0, terminal, self.grammar, self.arbiter)
    }

    /// The tops that stand right below one.
    pub(crate) fn below(&self, top: TopId) -> impl Iterator<Item = TopId> {
        self.links_of(top).map(|link| self.links[link].below)
    }

    /// That of the last symbol.
    pub(crate) fn weight(&self, top: TopId) -> i64 {
        self.tops[top].1.map_or(0, |link| self.links[link].weight)
    }

    fn links_of(&self, top: TopId) -> impl Iterator<Item = LinkId> {
        std::iter::successors(self.tops[top].1, |&link| self.links[link].next)
    }

    /// Shifts the terminal at `position`, to one of the `arrived` or to a top that it adds to them.
    pub(crate) fn shift(
        &mut self,
        from: TopId,
        (terminal, position): (TerminalId, u32),
        arrived: &mut Vec<TopId>,
    ) -> Result<(), Stop> {
        let top = self.top_after(from, Symbol::Terminal(terminal), arrived)?;
        let tree = self.tree(Step::Shift(position), &[]);
        self.link(top, Link { below: from, weight: 0, tree, next: None }).map(drop)
    }

    /// The `tops`, and all those that reductions lead to before a terminal.
    pub(crate) fn reduce(
        &mut self,
        tops: &[TopId],
        terminal: TerminalId,
    ) -> Result<Vec<TopId>, Stop> {
        // Each link is followed once, and again if it gets a better tree. A bottom has none.
        let mut pending = Vec::new();
        for &top in tops {
            pending.extend(self.tops[top].1.is_none().then_some((top, None)));
            pending.extend(self.links_of(top).map(|link| (top, Some(link))));
        }
        let (mut made, mut known) = (Vec::new(), FxHashMap::<_, LinkId>::default());
        let (mut reductions, mut ways, mut trail) = (Vec::new(), Vec::new(), Vec::new());
        while let Some((top, last)) = pending.pop() {
            reductions.clone_from(&self.actions(top, terminal).reductions);
            for &production in &reductions {
                let productions = &self.grammar.productions;
                let length = productions.bodies[production].len();
                ways.push((last, 0, self.arbiter.weight(production)));
                while let Some((link, passed, weight)) = ways.pop() {
                    self.budget.spend(1)?;
                    let link = link.map(|link| self.links[link]);
                    let below = link.map_or(top, |link| link.below);
                    let weight = weight.saturating_add(link.map_or(0, |link| link.weight));
                    trail.truncate(passed);
                    trail.extend(link.and_then(|link| link.tree));
                    if passed + 1 < length {
                        ways.extend(
                            self.links_of(below).map(|own| (Some(own), passed + 1, weight)),
                        );
                        continue;
                    }
                    let head = Symbol::Variable(productions.heads[production]);
                    let above = self.top_after(below, head, &mut made)?;
                    let rival = known.get(&(above, below)).copied();
                    if rival.is_some_and(|rival| self.links[rival].weight >= weight) {
                        continue;
                    }
                    let tree = self.tree(Step::Reduce(production), &trail);
                    let link = Link { below, weight, tree, next: None };
                    let id = match rival {
                        Some(id) => {
                            self.links[id] = Link { next: self.links[id].next, ..link };
                            self.within_memory().map(|()| id)?
                        }
                        None => self.link(above, link)?,
                    };
                    known.insert((above, below), id);
                    pending.push((above, Some(id)));
                }
            }
        }
        made.extend(tops);
        Ok(made)
    }

    /// The steps that made one of the stacks under `top`, since its root was entered.
    pub(crate) fn derivation(&self, top: TopId) -> Vec<Step> {
        let link = |top: TopId| Some(self.links[self.tops[top].1?]);
        let stack = std::iter::successors(link(top), |above| link(above.below));
        let mut steps = Vec::new();
        for tree in stack.map_while(|link| link.tree) {
            let mut pending = vec![tree];
            while let Some(tree) = pending.pop() {
                steps.push(self.trees[tree]);
                pending.extend(self.children[tree].iter().rev());
            }
        }
        steps.reverse();
        steps
    }

    /// The top for the state after a symbol: one of the `known`, or a new one that joins them.
    pub(crate) fn top_after(
        &mut self,
        from: TopId,
        symbol: Symbol,
        known: &mut Vec<TopId>,
    ) -> Result<TopId, Stop> {
        self.budget.spend(known.len())?;
        let context = self.contexts.after(self.context(from), symbol, self.grammar, self.budget)?;
        Ok(known.iter().copied().find(|&top| self.context(top) == context).unwrap_or_else(|| {
            let top = self.tops.push((context, None));
            known.push(top);
            top
        }))
    }

    fn tree(&mut self, step: Step, children: &[TreeId]) -> Option<TreeId> {
        self.wants_trees.then(|| {
            self.children.push(children.iter().copied());
            self.trees.push(step)
        })
    }

    fn link(&mut self, top: TopId, link: Link) -> Result<LinkId, Stop> {
        let id = self.links.push(Link { next: self.tops[top].1, ..link });
        self.tops[top].1 = Some(id);
        self.within_memory().map(|()| id)
    }

    /// With room for its tables to double.
    fn within_memory(&self) -> Result<(), Stop> {
        let stacks = size_of_val(self.links.values()) + size_of_val(self.tops.values());
        within_memory(2 * (stacks + 16 * self.trees.len() + 4 * self.children.item_count()))
    }
}
