//! Branch and bound: on cuts, on alternatives, and on values that are not whole.

use dashu_base::{DivEuclid, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::simplex::Simplex;
use super::{Condition, Problem, Solution, Sum, Var, lattice};
use crate::base::budget::{Budget, Stop};
use crate::base::id::Id;

/// Branching this often on one variable along a path is the sign of a lattice obstacle.
const REPEATS_BEFORE_LATTICE: usize = 3;

/// A range that is worth going through value by value.
const NARROW: u8 = 32;

pub(super) struct Search<'a> {
    problem: &'a Problem,
    simplex: Simplex,
    /// The column of each sum that has been bounded.
    columns: FxHashMap<Vec<(Var, IBig)>, Var>,
    /// Lists of alternatives, of each of which one must hold.
    open: Vec<&'a [Condition]>,
    random: fastrand::Rng,
    /// The state that each run starts from, if the problem did not fail at once.
    root: Option<Root>,
    pub(super) nodes: u64,
}

struct Root {
    simplex: Simplex,
    open_lists: usize,
}

/// A decision on the current path.
struct Choice<'a> {
    untried: Vec<Branch<'a>>,
    /// The variable that it splits, if it is of that kind.
    var: Option<Var>,
    /// The open list that it picks from, if it is of that kind.
    list: Option<usize>,
    /// The state to go back to before each branch.
    simplex_mark: usize,
    open_lists: usize,
}

enum Branch<'a> {
    /// An alternative from the open list with this index.
    Given(usize, &'a Condition),
    NonNegative(Sum),
}

enum Node<'a> {
    Solved(Solution),
    /// The options, with the one to try first at the end.
    Split(Vec<Branch<'a>>, Option<Var>),
}

impl Node<'_> {
    const FAILED: Self = Self::Split(Vec::new(), None);
}

impl<'a> Search<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut search = Self {
            problem,
            simplex: Simplex::default(),
            columns: FxHashMap::default(),
            open: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            root: None,
            nodes: 0,
        };
        for upper in problem.upper.values() {
            let var = search.simplex.add_variable();
            search.simplex.bound(var, Some(IBig::ZERO), upper.clone().map(IBig::from));
        }
        if problem.conditions.iter().all(|condition| search.assume(condition)) {
            search.root =
                Some(Root { simplex: search.simplex.clone(), open_lists: search.open.len() });
        }
        search
    }

    /// Searches from the root, with other random choices than the last time.
    pub(super) fn run(&mut self, budget: &Budget) -> Result<Option<Solution>, Stop> {
        let Some(root) = &self.root else { return Ok(None) };
        self.simplex = root.simplex.clone();
        self.columns.retain(|_, column| column.index() < root.simplex.columns.len());
        self.open.truncate(root.open_lists);
        let mut path: Vec<Choice<'a>> = Vec::new();
        loop {
            self.nodes += 1;
            if self.nodes.is_multiple_of(256) {
                budget.report(|| format!("{} branches", self.nodes));
            }
            match self.examine(&path, budget)? {
                Node::Solved(solution) => return Ok(Some(solution)),
                Node::Split(untried, var) => path.push(Choice {
                    untried,
                    var,
                    list: None,
                    simplex_mark: self.simplex.mark(),
                    open_lists: self.open.len(),
                }),
            }
            if !self.advance(&mut path) {
                return Ok(None);
            }
        }
    }

    /// A rational solution at the root, times the least number that makes it whole.
    pub(super) fn scaled(mut self, budget: &Budget) -> Result<Option<Solution>, Stop> {
        if self.root.is_none() || !self.simplex.check(&mut self.random, budget)? {
            return Ok(None);
        }
        let values = || self.problem.upper.ids().map(|var| &self.simplex.columns[var].value);
        let scale = values().fold(UBig::ONE, |scale, value| {
            let common = (&scale).gcd(value.denominator());
            scale / common * value.denominator()
        });
        let whole = |value: &RBig| {
            (value * RBig::from(scale.clone())).floor().try_into().unwrap_or_default()
        };
        Ok(Some(values().map(whole).collect()))
    }

    /// Takes the next branch that the bounds allow, backtracking as far as it must.
    /// Tells whether there was one.
    fn advance(&mut self, path: &mut Vec<Choice<'a>>) -> bool {
        while let Some(choice) = path.last_mut() {
            self.simplex.undo(choice.simplex_mark);
            self.open.truncate(choice.open_lists);
            let allowed = match choice.untried.pop() {
                Some(Branch::Given(list, condition)) => {
                    choice.list = Some(list);
                    self.assume(condition)
                }
                Some(Branch::NonNegative(sum)) => self.require_non_negative(&sum),
                None => {
                    path.pop();
                    false
                }
            };
            if allowed {
                return true;
            }
        }
        false
    }

    /// Adds a condition to the current path, and tells whether the bounds still allow it.
    fn assume(&mut self, condition: &'a Condition) -> bool {
        match condition {
            Condition::NonNegative(sum) => self.require_non_negative(sum),
            Condition::Zero(sum) => {
                self.require_non_negative(sum) && self.require_non_negative(&sum.negated())
            }
            Condition::All(parts) => parts.iter().all(|part| self.assume(part)),
            Condition::Any(options) => {
                self.open.push(options);
                true
            }
        }
    }

    fn require_non_negative(&mut self, sum: &Sum) -> bool {
        let Some((_, first)) = sum.terms.first() else { return sum.constant >= IBig::ZERO };
        // A sum and its negation share a column.
        let rising = *first > IBig::ZERO;
        let terms = if rising { sum.terms.clone() } else { sum.negated().terms };
        let all_falling = sum.terms.iter().all(|(_, factor)| *factor < IBig::ZERO);
        if all_falling && sum.constant.is_zero() {
            return terms.iter().all(|(var, _)| self.simplex.bound(*var, None, Some(IBig::ZERO)));
        }
        let (column, scale) = match &terms[..] {
            [(var, factor)] => (*var, factor.clone()),
            _ => (self.column_for(terms), IBig::ONE),
        };
        let bound = (&sum.constant).div_euclid(&scale);
        if rising {
            self.simplex.bound(column, Some(-bound), None)
        } else {
            self.simplex.bound(column, None, Some(bound))
        }
    }

    fn column_for(&mut self, terms: Vec<(Var, IBig)>) -> Var {
        *self.columns.entry(terms).or_insert_with_key(|terms| self.simplex.add_sum(terms))
    }

    /// Alternatives of which one must hold, and none does at the simplex's values.
    fn unmet_alternatives(&self, path: &[Choice<'a>]) -> Option<Vec<Branch<'a>>> {
        let sign = |sum: &Sum| (self.simplex.value_of(&sum.terms) + &sum.constant).cmp(&RBig::ZERO);
        // A list that was picked from stays unmet while the lists within the pick are.
        let picked: FxHashSet<usize> = path.iter().filter_map(|choice| choice.list).collect();
        let unmet = self.open.iter().enumerate().filter(|(list, options)| {
            !picked.contains(list) && !options.iter().any(|option| option.holds(&sign))
        });
        Some(match unmet.min_by_key(|(_, options)| options.len()) {
            Some((list, options)) => {
                options.iter().map(|option| Branch::Given(list, option)).collect()
            }
            None => self.problem.cut(&sign)?.map(Branch::NonNegative).into(),
        })
    }

    fn examine(&mut self, path: &[Choice<'a>], budget: &Budget) -> Result<Node<'a>, Stop> {
        if !self.simplex.check(&mut self.random, budget)? {
            return Ok(Node::FAILED);
        }
        budget.spend(self.simplex.columns.len() + path.len())?;
        if let Some(mut options) = self.unmet_alternatives(path) {
            options.reverse();
            if self.random.u8(..4) == 0 {
                self.random.shuffle(&mut options);
            }
            return Ok(Node::Split(options, None));
        }

        let columns = &self.simplex.columns;
        let fractional = self.problem.upper.ids().filter(|&var| !columns[var].value.is_int());
        // Small values first: they are the decisions, and the large ones follow from them.
        let Some(var) =
            fractional.min_by_key(|&var| (columns[var].value.floor(), self.random.u32(..)))
        else {
            let whole = |var| UBig::try_from(columns[var].value.floor()).unwrap_or_default();
            return Ok(Node::Solved(self.problem.upper.ids().map(whole).collect()));
        };
        let repeats = path.iter().filter(|choice| choice.var == Some(var)).count();
        if repeats >= REPEATS_BEFORE_LATTICE
            && let Some(node) = self.examine_lattice(budget)?
        {
            return Ok(node);
        }
        let floor = self.simplex.columns[var].value.floor();
        Ok(self.split(Sum::of([var]), floor, Some(var)))
    }

    /// Looks at the equations that hold on this path. `None` if they suggest no better split.
    fn examine_lattice(&mut self, budget: &Budget) -> Result<Option<Node<'a>>, Stop> {
        let columns = &self.simplex.columns;
        let mut vars = self.problem.upper.ids();
        let pinned = |terms: Vec<(Var, IBig)>, column: Var| {
            Some(Sum { terms, constant: -(columns[column].fixed()?.clone()) })
        };
        let fixed = vars.clone().filter_map(|var| pinned(vec![(var, IBig::ONE)], var));
        let tight =
            self.columns.iter().filter_map(|(terms, &column)| pinned(terms.clone(), column));
        let equations = fixed.chain(tight).collect();
        let Some(coordinates) = lattice::coordinates(equations, budget)? else {
            return Ok(Some(Node::FAILED));
        };
        // A narrow variable can hide an obstacle that shows for each of its values.
        let narrow = vars.find_map(|var| {
            let (lower, upper) = columns[var].lower.clone().zip(columns[var].upper.as_ref())?;
            (lower < *upper && upper - &lower <= NARROW.into()).then_some((var, lower))
        });
        if let Some((var, lower)) = narrow {
            return Ok(Some(self.split(Sum::of([var]), lower, None)));
        }
        let mut values =
            coordinates.into_iter().map(|sum| (self.simplex.value_of(&sum.terms), sum));
        let fractional = values.find(|(value, _)| !value.is_int());
        Ok(fractional.map(|(value, sum)| self.split(sum, value.floor(), None)))
    }

    /// A sum of integers is at most `floor`, or at least one more.
    fn split(&mut self, sum: Sum, floor: IBig, var: Option<Var>) -> Node<'a> {
        let below = Sum::constant(floor).minus(&sum);
        let above = below.negated().plus(&Sum::constant(-1));
        let mut options = vec![Branch::NonNegative(above), Branch::NonNegative(below)];
        if self.random.u8(..3) == 0 {
            options.reverse();
        }
        Node::Split(options, var)
    }
}
