//! Classes of places, such that states with as many tokens in each are bisimilar.

use std::collections::{BTreeMap, BTreeSet};

use super::{Checked, require};
use crate::base::id::Id;
use crate::petri::certify::Rejection;
use crate::petri::net::{PlaceId, WeightedPlace};
use crate::process::net::{LabelId, LabelledNet};

type Tokens = BTreeMap<u32, u128>;
type Rules = BTreeSet<(LabelId, Tokens, Tokens)>;

pub(super) fn check(sides: [&LabelledNet<'_>; 2], classes: &[Vec<Option<u32>>; 2]) -> Checked {
    let mut rules_of_class: BTreeMap<u32, Rules> = BTreeMap::new();
    let mut starts = Vec::new();
    for (LabelledNet { net, labels, .. }, classes) in sides.into_iter().zip(classes) {
        require(classes.len() == net.place_count(), "the classes are of other places")?;
        let class = |place: PlaceId| classes[place.index()];
        let tokens = |arcs: &[WeightedPlace]| {
            arcs.iter().try_fold(Tokens::new(), |mut tokens, arc| {
                *tokens.entry(class(arc.place)?).or_default() += u128::from(arc.weight);
                Some(tokens)
            })
        };
        let given = |arcs: &[WeightedPlace]| {
            tokens(arcs).ok_or(Rejection::Flawed("a place with no class can get a token"))
        };
        let mut sizes: BTreeMap<u32, usize> = BTreeMap::new();
        classes.iter().flatten().for_each(|&own| *sizes.entry(own).or_default() += 1);
        let (mut rules, mut sources) = (vec![Rules::new(); classes.len()], Rules::new());
        for step in net.transitions() {
            let Some(inputs) = tokens(net.inputs(step)) else { continue };
            // The other side has the rule too, and so passes this test as well.
            let is_plain = inputs.values().sum::<u128>() == 1;
            let is_definite = is_plain || inputs.keys().all(|own| sizes[own] == 1);
            require(
                is_definite,
                "a step takes several tokens, and one from a class of several places",
            )?;
            let rule = (labels[step], inputs, given(net.outputs(step))?);
            for arc in net.inputs(step) {
                rules[{ arc.place }.index()].insert(rule.clone());
            }
            sources.extend(rule.1.is_empty().then_some(rule));
        }
        for (own, rules) in classes.iter().zip(rules) {
            let Some(own) = *own else { continue };
            let expected = rules_of_class.entry(own).or_insert_with(|| rules.clone());
            require(*expected == rules, "two places of a class have different steps")?;
        }
        starts.push((given(&net.marking_arcs())?, sources));
    }
    require(starts[0] == starts[1], "the starts differ in the tokens of a class")
}
