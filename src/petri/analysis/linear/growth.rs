//! Cycles and pumps, read off the components of the place graph.
//!
//! A transition is *cyclic* when it has an output in its input's component. It then *pumps* its
//! other outputs, and its own component too if it puts two tokens there. The proof of MW Theorem
//! 4.3 lets any component with a forking transition pump; the input must lie in that component.

use crate::base::count::Count;
use crate::base::graph::{ComponentId, Components};
use crate::base::id::{IdSet, IdVec};
use crate::petri::goal::Part;
use crate::petri::net::{Net, PlaceId, Subnet, TransitionId, steps_of};

pub(crate) struct Growth<'a> {
    pub(crate) subnet: Subnet<'a>,
    pub(crate) components: Components<PlaceId>,
}

/// A run, and steps that can follow it again and again.
pub(crate) struct Lasso {
    stem: Vec<TransitionId>,
    pub(crate) cycle: Vec<TransitionId>,
}

impl Lasso {
    pub(super) fn parts(self) -> [Part; 2] {
        [Part::Run(steps_of(self.stem)), Part::Loop(steps_of(self.cycle))]
    }
}

impl<'a> Growth<'a> {
    pub(crate) fn new(subnet: Subnet<'a>) -> Self {
        Self { components: subnet.components(), subnet }
    }

    /// The part of the net that can fire.
    pub(crate) fn of(net: &'a Net) -> Self {
        Self::new(Subnet::whole(net).firable())
    }

    /// The components of the markable places, for a proof.
    pub(super) fn ranking(&self) -> Part {
        let members = &self.components.members;
        let markable = self.subnet.touched();
        let components = members.ids().map(|component| &members[component]);
        Part::Ranking(
            components.filter(|places| markable.contains(places[0])).map(<[_]>::to_vec).collect(),
        )
    }

    /// How many tokens a transition puts into its input's component, counting no further than 2.
    fn kept_inside(&self, transition: TransitionId) -> u64 {
        let net = self.subnet.net;
        let home = self.components.of[net.input(transition)];
        let inside =
            net.outputs(transition).iter().filter(|arc| self.components.of[arc.place] == home);
        inside.map(|arc| arc.weight.min(2)).sum::<u64>().min(2)
    }

    pub(crate) fn is_cyclic(&self, transition: TransitionId) -> bool {
        self.subnet.keeps(transition) && self.kept_inside(transition) > 0
    }

    /// The outputs of a transition that gain a token each time round.
    pub(crate) fn pumped_by(&self, transition: TransitionId) -> impl Iterator<Item = PlaceId> {
        let net = self.subnet.net;
        let inside = self.kept_inside(transition);
        let leaves = move |place| !self.components.together(net.input(transition), place);
        net.output_places(transition)
            .filter(move |&place| inside == 2 || inside == 1 && leaves(place))
    }

    /// The places that can hold any number of tokens, if the subnet is all firable (MW 4.3).
    pub(crate) fn unbounded(&self) -> IdSet<PlaceId> {
        self.subnet
            .below(self.subnet.transitions().flat_map(|transition| self.pumped_by(transition)))
    }

    /// The transitions that pump into a place above any of `targets`, each with that place.
    pub(super) fn pumps_for(
        &self,
        targets: &[PlaceId],
    ) -> impl Iterator<Item = (TransitionId, PlaceId)> + use<'_, 'a> {
        let above = self.subnet.above(targets.iter().copied());
        let pump = move |t| Some((t, self.pumped_by(t).find(|&place| above.contains(place))?));
        self.subnet.transitions().filter_map(pump)
    }

    /// A lasso round a cyclic transition of a firable subnet.
    pub(crate) fn lasso_through(&self, transition: TransitionId) -> Option<Lasso> {
        let anchor = self.subnet.net.input(transition);
        let (_, stem) = self.subnet.path(self.subnet.net.marked(), |place| place == anchor)?;
        let (_, back) =
            self.subnet.path(self.subnet.net.output_places(transition), |place| place == anchor)?;
        Some(Lasso { stem, cycle: [transition].into_iter().chain(back).collect() })
    }

    /// A lasso whose loop adds a token to one of `targets`, if they are not all bounded.
    pub(crate) fn pump(&self, targets: &[PlaceId]) -> Option<Lasso> {
        let net = self.subnet.net;
        let (transition, _) = self.pumps_for(targets).next()?;
        let mut lasso = self.lasso_through(transition)?;
        // One output token goes round the cycle. Any of the others may go on to a target.
        let returning = lasso.cycle.get(1).map_or(net.input(transition), |&next| net.input(next));
        let spare =
            self.pumped_by(transition).filter(|&p| p != returning || net.puts(transition, p) > 1);
        let targets = net.place_set(targets.iter().copied());
        lasso.cycle.extend(self.subnet.path(spare, |place| targets.contains(place))?.1);
        Some(lasso)
    }

    /// For each component, the most tokens that one token in it can bring to the counted places.
    pub(crate) fn most(&self, counted: impl Fn(PlaceId) -> bool) -> IdVec<ComponentId, Count> {
        let members = &self.components.members;
        let mut most = IdVec::filled(members.len(), Count::ZERO);
        for component in members.ids().rev() {
            let places = members[component].iter().copied();
            let is_counted = places.clone().any(&counted);
            let transitions = places.flat_map(|place| self.subnet.consumers(place));
            most[component] = self.worth(is_counted, transitions, &most);
        }
        most
    }

    /// The most for one component with these `transitions`, given that of those below it.
    fn worth(
        &self,
        is_counted: bool,
        transitions: impl Iterator<Item = TransitionId>,
        most: &IdVec<ComponentId, Count>,
    ) -> Count {
        let mut best = Count::from(u64::from(is_counted));
        let mut multiplies = false;
        for transition in transitions {
            let inside = self.kept_inside(transition);
            let gain = self.gain(most, transition);
            multiplies |= inside == 2;
            let pumps = inside > 0 && !gain.is_zero();
            best = best.max(gain);
            if pumps || multiplies && !best.is_zero() {
                return Count::Unbounded;
            }
        }
        best
    }

    /// What the outputs of a transition are worth.
    pub(super) fn gain(&self, most: &IdVec<ComponentId, Count>, transition: TransitionId) -> Count {
        let mut sum = Count::ZERO;
        for arc in self.subnet.net.outputs(transition) {
            sum.add_times(&most[self.components.of[arc.place]], arc.weight);
        }
        sum
    }

    /// What the initial marking is worth.
    pub(crate) fn total(&self, most: &IdVec<ComponentId, Count>) -> Count {
        let mut sum = Count::ZERO;
        for place in self.subnet.net.marked() {
            sum.add_times(&most[self.components.of[place]], self.subnet.net.tokens(place));
        }
        sum
    }
}
