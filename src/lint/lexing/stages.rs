//! A lexer within one token, fed one character at a time, as its engine would go about it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Stop};
use crate::base::charset::CharSet;
use crate::base::id::{IdVec, id_type};
use crate::grammar::lexer::{BlindScanner, SetId, StateId};
use crate::model::ModeId;
use crate::question::parse::{Blueprint, Design, Destiny, MakerId, Manner, Menu};

id_type!(MenuId);
id_type!(
    /// The makers that the parser has the lexer look for at one place.
    pub(crate) Company
);

impl Company {
    pub(crate) const NONE: Self = Self(0);
}

/// How far the makers of one menu have come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stage {
    menu: MenuId,
    tried: StateId,
    /// `None` once the text is no keyword.
    keywords: Option<StateId>,
}

/// What comes of a token that ends at a stage.
#[derive(Default)]
pub(super) struct Ending {
    /// Any of these may be what it is.
    pub(super) winners: Vec<MakerId>,
    /// The lexer does not go back to an earlier match, whatever is in doubt.
    pub(super) is_binding: bool,
}

/// Makers by their position among the entries of a start, and the other way round.
struct Entries {
    makers: Vec<MakerId>,
    positions: FxHashMap<MakerId, u32>,
}

struct Prepared {
    tried: Entries,
    keywords: Entries,
    retypings: FxHashSet<(MakerId, MakerId)>,
    /// Those that can stand between two tokens.
    fillers: Vec<MakerId>,
}

/// The fillers, and those of a company that can begin with some characters.
#[derive(Clone)]
struct Field {
    /// In order.
    makers: Rc<[MakerId]>,
    /// Made when one of those makers is first wanted.
    starts: Option<Rc<[Stage]>>,
}

pub(super) struct Stages<'a> {
    blueprint: &'a dyn Blueprint,
    pub(super) design: &'a Design,
    pub(super) budget: &'a Budget,
    scanner: BlindScanner<'a>,
    menus: IdVec<MenuId, Prepared>,
    of_modes: FxHashMap<ModeId, Rc<[Stage]>>,
    of_makers: FxHashMap<Vec<MakerId>, Rc<[Stage]>>,
    openers: FxHashMap<MakerId, CharSet>,
    companies: IdVec<Company, Rc<[MakerId]>>,
    company_ids: FxHashMap<Rc<[MakerId]>, Company>,
    fields: FxHashMap<(Company, CharSet), Field>,
    fillers: Vec<MakerId>,
}

impl Entries {
    fn new(makers: impl IntoIterator<Item = MakerId>) -> Self {
        let mut this = Self { makers: Vec::new(), positions: FxHashMap::default() };
        for maker in makers {
            this.positions.entry(maker).or_insert_with(|| {
                this.makers.push(maker);
                this.makers.len() as u32 - 1
            });
        }
        this
    }
}

impl<'a> Stages<'a> {
    pub(super) fn new(
        blueprint: &'a dyn Blueprint,
        design: &'a Design,
        budget: &'a Budget,
    ) -> Self {
        let is_ranked = design.manner == Manner::Ranked;
        let (menus, of_modes, of_makers, openers, fields) = Default::default();
        Self {
            scanner: BlindScanner::new(blueprint.program(), is_ranked, budget),
            fillers: fillers(design, design.makers.ids()),
            blueprint,
            design,
            budget,
            menus,
            of_modes,
            of_makers,
            openers,
            companies: vec![Rc::default()].into(),
            company_ids: FxHashMap::from_iter([(Rc::default(), Company::NONE)]),
            fields,
        }
    }

    /// The first stage of a menu.
    pub(super) fn begin(&mut self, Menu { tried, keywords }: Menu) -> Result<Stage, Stop> {
        self.budget.spend(tried.len() + keywords.len())?;
        let menu = Prepared {
            fillers: fillers(self.design, tried.iter().copied()),
            tried: Entries::new(tried),
            keywords: Entries::new(keywords.iter().map(|&(_, keyword)| keyword)),
            retypings: keywords.into_iter().collect(),
        };
        let mut first = |entries: &Entries| {
            let addresses = entries.makers.iter().map(|&own| self.design.makers[own].entry);
            self.scanner.first(&Vec::from_iter(addresses))
        };
        let tried = first(&menu.tried)?;
        let keywords = (!menu.retypings.is_empty()).then(|| first(&menu.keywords)).transpose()?;
        Ok(Stage { menu: self.menus.push(menu), tried, keywords })
    }

    /// Where a token can begin in a mode.
    pub(super) fn in_mode(&mut self, mode: ModeId) -> Result<Rc<[Stage]>, Stop> {
        if !self.of_modes.contains_key(&mode) {
            self.budget.spend(self.design.makers.len())?;
            let makers = self.design.makers.iter().filter(|(_, own)| own.mode == mode);
            let stages = self.among(makers.map(|(id, _)| id).collect())?;
            self.of_modes.insert(mode, stages);
        }
        Ok(self.of_modes[&mode].clone())
    }

    pub(super) fn company(&mut self, makers: &[MakerId]) -> Result<Company, Stop> {
        self.budget.spend(makers.len() / 4)?;
        let entry = self.company_ids.entry(makers.into());
        Ok(*entry.or_insert_with_key(|makers| self.companies.push(makers.clone())))
    }

    /// Where the `wanted` can begin if the lexer looks for a `company` too. Those that begin with
    /// other characters are left out, so that many places and keywords share one automaton.
    pub(super) fn beside(
        &mut self,
        wanted: &[MakerId],
        company: Company,
    ) -> Result<Rc<[Stage]>, Stop> {
        let company = if wanted.is_empty() { Company::NONE } else { company };
        let mut ranges = Vec::new();
        for &own in wanted.iter().filter(|_| company != Company::NONE) {
            ranges.extend_from_slice(self.openers(own)?.ranges());
        }
        self.budget.spend(ranges.len())?;
        let key = (company, CharSet::new(ranges));
        let Field { makers, starts } = self.field(&key)?;
        if company == Company::NONE || wanted.iter().any(|own| makers.binary_search(own).is_err()) {
            self.budget.spend(makers.len().saturating_mul(1 + wanted.len() / 8))?;
            let rivals = makers.iter().filter(|own| !wanted.contains(own));
            return self.among(wanted.iter().chain(rivals).copied().collect());
        }
        let starts = starts.map_or_else(|| self.among(makers.to_vec()), Ok)?;
        self.fields.insert(key, Field { makers, starts: Some(starts.clone()) });
        Ok(starts)
    }

    fn field(&mut self, key @ (company, first): &(Company, CharSet)) -> Result<Field, Stop> {
        if let Some(known) = self.fields.get(key) {
            return Ok(known.clone());
        }
        let (others, mut makers) = (self.companies[*company].clone(), self.fillers.clone());
        self.budget.spend(others.len() + makers.len())?;
        for &other in others.iter() {
            let openers = self.openers(other)?;
            // A blank could stand before the wanted token.
            let is_rival = openers.meets(first) || openers.meets_range('\0', ' ');
            makers.extend(is_rival.then_some(other));
        }
        makers.sort_unstable();
        makers.dedup();
        let field = Field { makers: makers.into(), starts: None };
        Ok(self.fields.entry(key.clone()).or_insert(field).clone())
    }

    fn among(&mut self, allowed: Vec<MakerId>) -> Result<Rc<[Stage]>, Stop> {
        if let Some(known) = self.of_makers.get(&allowed) {
            return Ok(known.clone());
        }
        let menus = self.blueprint.menus(&allowed, self.budget)?;
        let stages = menus.into_iter().map(|menu| self.begin(menu)).collect::<Result<_, _>>()?;
        Ok(self.of_makers.entry(allowed).or_insert(stages).clone())
    }

    fn openers(&mut self, maker: MakerId) -> Result<&CharSet, Stop> {
        if !self.openers.contains_key(&maker) {
            let openers = self.scanner.openers(&[self.design.makers[maker].entry])?;
            self.openers.insert(maker, openers);
        }
        Ok(&self.openers[&maker])
    }

    /// `None` if the token cannot go on with the character.
    pub(super) fn after(&mut self, stage: Stage, character: char) -> Result<Option<Stage>, Stop> {
        if !self.is_open(stage) {
            return Ok(None);
        }
        let Some(tried) = self.scanner.after(stage.tried, character)? else { return Ok(None) };
        let keywords = stage.keywords.map(|own| self.scanner.after(own, character));
        Ok(Some(Stage { tried, keywords: keywords.transpose()?.flatten(), ..stage }))
    }

    pub(super) fn after_text(
        &mut self,
        mut stage: Stage,
        text: &str,
    ) -> Result<Option<Stage>, Stop> {
        for character in text.chars() {
            let Some(next) = self.after(stage, character)? else { return Ok(None) };
            stage = next;
        }
        Ok(Some(stage))
    }

    pub(super) fn is_open(&self, stage: Stage) -> bool {
        let ends_lazily = || self.matching(stage).any(|(own, _)| self.design.makers[own].is_lazy);
        self.scanner.is_open(stage.tried)
            && !(self.design.manner == Manner::NeverBacksUp && ends_lazily())
    }

    /// The makers that match all the text, the best first, and whether each is in doubt.
    pub(super) fn matching(&self, stage: Stage) -> impl Iterator<Item = (MakerId, bool)> {
        let makers = &self.menus[stage.menu].tried.makers;
        let ended = self.scanner.ended(stage.tried).iter();
        ended.map(|&(entry, is_in_doubt)| (makers[entry as usize], is_in_doubt))
    }

    pub(super) fn ending(&self, stage: Stage) -> Ending {
        let makers = &self.design.makers;
        if self.design.manner == Manner::NeverBacksUp {
            let mut winners = Vec::from_iter(self.matching(stage).map(|(own, _)| own));
            let is_lazy = |own: &MakerId| makers[*own].is_lazy;
            let is_hidden = |own: &MakerId| makers[*own].destiny == Destiny::Hidden;
            for is_preferred in [&is_lazy as &dyn Fn(&MakerId) -> bool, &is_hidden] {
                if winners.iter().any(is_preferred) {
                    winners.retain(is_preferred);
                }
            }
            return Ending { winners, is_binding: true };
        }
        let mut ending = Ending::default();
        for (maker, is_in_doubt) in self.matching(stage) {
            ending.winners.push(self.keyword(stage, maker).unwrap_or(maker));
            if !is_in_doubt {
                return Ending { is_binding: true, ..ending };
            }
        }
        ending
    }

    /// The keyword that a match of `maker` is taken for.
    fn keyword(&self, stage: Stage, maker: MakerId) -> Option<MakerId> {
        let Prepared { keywords, retypings, .. } = &self.menus[stage.menu];
        let state = stage.keywords.filter(|_| self.design.makers[maker].can_be_shown())?;
        let ended = self.scanner.ended(state).iter();
        let mut spelt = ended.map(|&(entry, _)| keywords.makers[entry as usize]);
        spelt.find(|&keyword| retypings.contains(&(maker, keyword)))
    }

    /// The token that the lexer takes from the front of a text, with its length.
    pub(super) fn read(
        &mut self,
        mut stage: Stage,
        text: &str,
    ) -> Result<Option<(MakerId, usize)>, Stop> {
        let mut taken = None;
        for (at, character) in text.char_indices() {
            let Some(next) = self.after(stage, character)? else { break };
            stage = next;
            let Ending { winners, is_binding: true } = self.ending(stage) else { continue };
            let makers = &self.menus[stage.menu].tried.makers;
            let foremost = self.scanner.foremost(stage.tried).map(|entry| makers[entry as usize]);
            taken = winners.last().copied().or(foremost).zip(Some(at + character.len_utf8()));
        }
        Ok(taken)
    }

    pub(super) fn fillers(&self, stage: Stage) -> &[MakerId] {
        &self.menus[stage.menu].fillers
    }

    /// Whether a maker is deep within a rule that uses itself.
    pub(super) fn is_nested(&self, stage: Stage, maker: MakerId) -> bool {
        let entry = self.menus[stage.menu].tried.positions.get(&maker);
        entry.is_some_and(|&entry| self.scanner.is_nested(stage.tried, entry))
    }

    /// What one maker can take next.
    pub(super) fn taken_by(&self, stage: Stage, maker: MakerId) -> impl Iterator<Item = SetId> {
        let Prepared { tried, keywords, .. } = &self.menus[stage.menu];
        let places = [(Some(stage.tried), tried), (stage.keywords, keywords)].into_iter();
        let places =
            places.filter_map(move |(state, own)| Some((state?, *own.positions.get(&maker)?)));
        places.flat_map(|(state, entry)| self.scanner.taken(state, Some(entry)))
    }

    /// The ASCII characters with which any maker can go on, at one bit each. The last bit stands
    /// for all the others too.
    pub(super) fn ascii_taken(&self, stage: Stage) -> u128 {
        let sets = &self.blueprint.program().sets;
        let bits = |&(low, high): &(u32, u32)| {
            (u128::MAX << low.min(127)) & (u128::MAX >> (127 - high.min(127)))
        };
        let ranges = self.scanner.taken(stage.tried, None).flat_map(|set| sets[set].ranges());
        ranges.map(bits).fold(0, |all, own| all | own)
    }

    /// One character of the `wanted` sets for each way in which all the `stages` can go on.
    pub(super) fn characters(
        &mut self,
        wanted: &[SetId],
        stages: impl Iterator<Item = Stage>,
    ) -> Result<Vec<char>, Stop> {
        let states = stages.flat_map(|own| [Some(own.tried), own.keywords]).flatten();
        self.scanner.characters(wanted, states)
    }
}

fn fillers(design: &Design, makers: impl Iterator<Item = MakerId>) -> Vec<MakerId> {
    makers.filter(|&own| design.makers[own].is_filler()).collect()
}
