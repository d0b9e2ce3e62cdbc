//! Tokens after which nothing that must come next can be read, however the two are written.

use std::cell::OnceCell;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::LINT;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec, id_type, ids};
use crate::base::text::code;
use crate::grammar::{Firsts, Item, Symbol, TerminalId, VariableId, earley};
use crate::lint::lexing::{Company, Lexing, Scribe, Sentences, Specimen, Want, misreading};
use crate::question::parse::{MakerId, Syntax, expecting};
use crate::source::finding::Finding;

/// So many of the tokens that must follow are looked at together.
const LONGEST_ROW: usize = 4;

const FEW_SUSPECTS: usize = 8;
const FEW_CALLS: usize = 8;
const FEW_RULES: usize = 32;

id_type!(PathId);

struct Hunt<'a, 'g> {
    lexing: &'a Lexing<'g>,
    budget: &'a Budget,
    scribe: Scribe<'a>,
    sentences: Sentences<'a>,
    firsts: Firsts,
    /// Made when a text has first gone wrong.
    table: OnceCell<Result<earley::Table, Stop>>,
    /// Each terminal with no rivals. `None` if the lexer never makes it.
    followers: FxHashMap<TerminalId, Option<Want>>,
    /// The outermost item of each path, and the path that it goes on with.
    paths: IdVec<PathId, (Item, Option<PathId>)>,
    reported: FxHashSet<MakerId>,
    /// It takes a row to be unreadable only if that is proved.
    is_thorough: bool,
    /// By the characters at which a token must end, the variables after which one of those can
    /// always come. Many keywords end alike, and each would else go through the whole grammar.
    cleared: FxHashMap<u128, FxHashSet<VariableId>>,
    /// The search in hand has needed no more than such characters.
    is_plain: bool,
}

/// A use of a symbol in the source, which an engine may have copied into several productions.
struct Place<'a> {
    /// That of the shortest sentence.
    item: Item,
    rests: Vec<&'a [Symbol]>,
}

pub(super) fn check(
    lexing: &Lexing,
    budget: &Budget,
    findings: &mut Vec<Finding>,
) -> Result<(), Stop> {
    let mut scribe = lexing.scribe(budget);
    let all = lexing.all_rivals(&mut scribe)?;
    let is_shown =
        |&id: &MakerId| lexing.maker(id).can_be_shown() && lexing.is_used(lexing.maker(id));
    let suspects = Vec::from_iter(lexing.suspects.may_swallow.iter().filter(is_shown));
    let mut may_swallow = IdSet::of(lexing.design.makers.len(), suspects.iter().copied());
    // To clear a few tokens is cheaper than to make the productions.
    for &id in suspects.iter().filter(|_| suspects.len() <= FEW_SUSPECTS) {
        let want = scribe.want(&[id], all)?;
        // Among all the tokens, it may lose to one that it never meets.
        let may_win = all != Company::NONE || scribe.can_soon_write(std::slice::from_ref(&want))?;
        if may_win && !scribe.can_seal(&want)? {
            break;
        }
        may_swallow.remove(id);
    }
    if may_swallow.is_empty() {
        return Ok(());
    }
    let syntax = lexing.syntax();
    let count = syntax.makers.len();
    let mut hunt = Hunt {
        lexing,
        budget,
        scribe,
        sentences: lexing.sentences(&syntax, budget)?,
        firsts: Firsts::new(syntax.productions, count, budget)?,
        table: OnceCell::new(),
        followers: FxHashMap::default(),
        paths: IdVec::default(),
        reported: FxHashSet::default(),
        is_thorough: false,
        cleared: FxHashMap::default(),
        is_plain: true,
    };
    for terminal in ids(count) {
        let makers = lexing.shown(&syntax, terminal);
        if !makers.is_empty() && makers.iter().all(|&own| may_swallow.contains(own)) {
            let among_all = hunt.scribe.want(&makers, all)?;
            // Proofs are dear, so they wait until a text has gone wrong.
            hunt.is_thorough = false;
            hunt.is_thorough = hunt.after(terminal, &among_all)?.is_some();
            if hunt.is_thorough
                && let Some((culprit, finding)) = hunt.after(terminal, &among_all)?
            {
                hunt.reported.insert(culprit);
                findings.push(finding);
            }
        }
    }
    Ok(())
}

impl<'a> Hunt<'a, '_> {
    /// Goes outwards from each use of a terminal, for as long as nothing need follow it.
    fn after(
        &mut self,
        terminal: TerminalId,
        among_all: &Want,
    ) -> Result<Option<(MakerId, Finding)>, Stop> {
        let places = self.places(&self.sentences.uses[terminal])?;
        let mut pending = VecDeque::from_iter(places.into_iter().map(|place| (None, place)));
        let stops = self.stops(among_all);
        let mut left = stops.and_then(|stops| self.cleared.remove(&stops)).unwrap_or_default();
        let known = left.len();
        self.is_plain = true;
        while let Some((inner, Place { item, rests })) = pending.pop_front() {
            let path = self.paths.push((item, inner));
            let head = self.sentences.head(item);
            let can_end = rests.iter().any(|rest| self.sentences.can_be_empty(rest));
            if can_end && left.contains(&head) || self.can_be_followed(among_all, path, &rests)? {
                continue;
            }
            if !can_end {
                match self.confirm(terminal, among_all, path)? {
                    None => continue,
                    found => return Ok(found),
                }
            }
            left.insert(head);
            // Each keyword that may stand as a name would otherwise visit every use of a name.
            let is_long =
                self.sentences.calls[head].len() > FEW_CALLS || left.len() - known > FEW_RULES;
            if is_long && self.scribe.can_seal(among_all)? {
                return Ok(None);
            }
            // Another round of a loop may follow, but need not.
            let is_round = |own: &Item| own.matched == 0 && self.sentences.head(*own) == head;
            let (rounds, callers): (Vec<_>, Vec<_>) =
                self.sentences.calls[head].iter().copied().partition(is_round);
            let rounds = Vec::from_iter(rounds.into_iter().map(|own| self.sentences.sides(own).1));
            if !self.can_be_followed(among_all, path, &rounds)? {
                pending.extend(self.places(&callers)?.into_iter().map(|place| (Some(path), place)));
            }
        }
        self.cleared.extend(stops.filter(|_| self.is_plain).map(|stops| (stops, left)));
        Ok(None)
    }

    fn places(&self, items: &[Item]) -> Result<Vec<Place<'a>>, Stop> {
        self.budget.spend(16 * items.len())?;
        let (mut places, mut indices) = (Vec::new(), FxHashMap::default());
        for &item in items {
            let key = (self.sentences.head(item), self.sentences.node(item));
            let index = *indices.entry(key).or_insert_with(|| {
                places.push(Place { item, rests: Vec::new() });
                places.len() - 1
            });
            places[index].rests.push(self.sentences.sides(item).1);
        }
        Ok(places)
    }

    fn can_write(&mut self, row: &[Want]) -> Result<bool, Stop> {
        if self.is_thorough { self.scribe.can_write(row) } else { self.scribe.can_soon_write(row) }
    }

    /// Whether the start of one of the `rests` can be read after the token at the start of a `path`.
    /// So it is taken to be if that token never wins, which is a fault of another kind.
    fn can_be_followed(
        &mut self,
        among_all: &Want,
        path: PathId,
        rests: &[&[Symbol]],
    ) -> Result<bool, Stop> {
        if rests.iter().all(|rest| rest.is_empty()) {
            return Ok(false);
        }
        if self.stops(among_all).is_some_and(|stops| self.can_begin_with(stops, rests)) {
            return Ok(true);
        }
        self.is_plain = false;
        // What can be read among all the tokens can be read among some.
        if self.scribe.can_seal(among_all)? || self.can_begin_any(among_all, rests)? {
            return Ok(true);
        }
        let own = self.in_context(among_all, path)?;
        Ok(!self.scribe.can_write(std::slice::from_ref(&own))?
            || own != *among_all && self.can_begin_any(&own, rests)?)
    }

    /// The ASCII characters at which a sample of `own` must end, at one bit each.
    fn stops(&self, own: &Want) -> Option<u128> {
        let edges = own.makers().iter().find_map(|&maker| self.lexing.suspects.edges[maker]);
        edges.map(|own| !own.next)
    }

    fn can_begin_with(&self, stops: u128, rests: &[&[Symbol]]) -> bool {
        let edges = |&maker: &MakerId| self.lexing.suspects.edges[maker];
        let begins = |terminal| {
            let makers = self.sentences.syntax.makers[terminal].iter();
            terminal == TerminalId::END
                || makers.filter_map(edges).any(|next| next.first & stops != 0)
        };
        rests.iter().any(|rest| {
            let optional =
                rest.iter().take_while(|&&own| self.sentences.can_be_empty(&[own])).count();
            rest.iter().take(optional + 1).any(|&symbol| match symbol {
                Symbol::Terminal(terminal) => begins(terminal),
                Symbol::Variable(variable) => self.firsts.of[variable].iter().any(begins),
            })
        })
    }

    fn can_begin_any(&mut self, own: &Want, rests: &[&[Symbol]]) -> Result<bool, Stop> {
        let mut verdicts = rests.iter().map(|rest| self.can_begin(own, rest));
        verdicts.find(|verdict| *verdict != Ok(false)).unwrap_or(Ok(false))
    }

    /// From the use of the terminal outwards.
    fn items(&self, path: PathId) -> Result<Vec<Item>, Stop> {
        let inwards = std::iter::successors(Some(path), |&own| self.paths[own].1);
        let mut items = Vec::from_iter(inwards.map(|own| self.paths[own].0));
        items.reverse();
        self.budget.spend(items.len()).map(|()| items)
    }

    fn in_context(&mut self, among_all: &Want, path: PathId) -> Result<Want, Stop> {
        let items = self.items(path)?;
        let company = self.sentences.company(&mut self.scribe, &items)?;
        self.scribe.want(among_all.makers(), company)
    }

    /// Whether a text is read as `own`, the terminals at the front of `rest`, and one that can come next.
    fn can_begin(&mut self, own: &Want, mut rest: &[Symbol]) -> Result<bool, Stop> {
        let mut row = vec![own.clone()];
        while let [Symbol::Terminal(terminal), more @ ..] = rest {
            match self.follower(*terminal)? {
                Some(next) if row.len() <= LONGEST_ROW => row.push(next),
                _ => return self.can_write(&row),
            }
            rest = more;
        }
        let count = self.sentences.syntax.makers.len();
        self.budget.spend(8 + count / 64)?;
        let mut next = IdSet::none(count);
        let can_end = self.firsts.add(rest, &mut next) && row.len() > 1;
        let can_write = self.can_write(&row)?;
        if !can_write || can_end {
            return Ok(can_write);
        }
        for terminal in next.iter() {
            let Some(next) = self.follower(terminal)? else { return Ok(true) };
            row.push(next);
            if self.can_write(&row)? {
                return Ok(true);
            }
            row.pop();
        }
        Ok(false)
    }

    fn follower(&mut self, terminal: TerminalId) -> Result<Option<Want>, Stop> {
        if !self.followers.contains_key(&terminal) {
            let makers = self.lexing.shown(self.sentences.syntax, terminal);
            let want = self.scribe.want(&makers, Company::NONE)?;
            let is_cleared = makers.iter().any(|&own| !self.lexing.suspects.may_lose.contains(own));
            let is_made = is_cleared
                || !makers.is_empty() && self.scribe.can_write(std::slice::from_ref(&want))?;
            self.followers.insert(terminal, is_made.then_some(want));
        }
        Ok(self.followers[&terminal].clone())
    }

    /// How many of the terminals it takes until no text is read as `own` and those.
    fn first_unreadable(&mut self, own: &Want, tail: &[TerminalId]) -> Result<Option<usize>, Stop> {
        let mut row = vec![own.clone()];
        for &terminal in tail.iter().take(LONGEST_ROW + 1) {
            let Some(next) = self.follower(terminal)? else { break };
            row.push(next);
            if !self.can_write(&row)? {
                return Ok(Some(row.len() - 1));
            }
        }
        Ok(None)
    }

    /// What runs on in the shortest sentence along a `path`, with a finding, if `parse` rejects that.
    fn confirm(
        &mut self,
        terminal: TerminalId,
        among_all: &Want,
        path: PathId,
    ) -> Result<Option<(MakerId, Finding)>, Stop> {
        let (own, frame) = (
            self.in_context(among_all, path)?,
            self.sentences.frame(terminal, &self.items(path)?)?,
        );
        let Some(reach) = self.first_unreadable(&own, frame.tail())? else { return Ok(None) };
        let specimen = self.sentences.write(&mut self.scribe, &frame, own.clone(), true)?;
        let Some(Specimen { text, head, .. }) = specimen.filter(|own| own.sound_tail >= reach)
        else {
            return Ok(None);
        };
        let (start, mode) = head.last;
        let Some((culprit, length)) = self.scribe.read(&own, mode, &text[start..])? else {
            return Ok(None);
        };
        let (taken, maker) = (&text[start..start + length], self.lexing.maker(culprit));
        let excess = taken.get(head.text.len() - start..).and_then(|own| own.chars().next());
        let Some(excess) = excess
            .filter(|_| !self.reported.contains(&culprit) && self.lexing.place(maker).is_some())
        else {
            return Ok(None);
        };
        let trial = self.lexing.try_out(&text, self.budget)?;
        if !trial.is_some_and(|trial| trial.is_rejected() && !trial.fails_before(&head))
            || reach == 1 && self.has_way_on(&own, frame.head())?
        {
            return Ok(None);
        }
        let name = self.lexing.name(maker.symbol);
        let cure = match (own.makers().contains(&culprit), reach) {
            (true, 1) => format!("keep {name} from going on with {}", code(&String::from(excess))),
            (true, _) => format!(
                "have {name} stop at its first end, by a lazy repetition or a narrower class"
            ),
            (false, _) => format!("keep {name} from matching {}", code(taken)),
        };
        let gap =
            if reach == 1 { ", or skip something that can stand between the tokens" } else { "" };
        let finding = self.finding(culprit, (terminal, frame.tail()[0]), self.paths[path].0, taken);
        Ok(Some((culprit, finding.note(misreading(&text, true)).help(cure + gap))))
    }

    /// Whether the parser takes anything after a row that can be read after `own`, its last token.
    /// That may be by another rule than the one in hand.
    fn has_way_on(&mut self, own: &Want, row: &[TerminalId]) -> Result<bool, Stop> {
        let Syntax { productions, root, .. } = *self.sentences.syntax;
        let table = self.table.get_or_init(|| earley::Table::new(productions.clone()));
        let expected = expecting(table.as_ref().map_err(Stop::clone)?, root, self.budget)?(row)?;
        let rests = Vec::from_iter(expected.iter().map(|&next| Symbol::Terminal(next)));
        self.can_begin_any(own, &Vec::from_iter(rests.chunks(1)))
    }

    fn finding(
        &self,
        culprit: MakerId,
        (own, next): (TerminalId, TerminalId),
        outermost: Item,
        taken: &str,
    ) -> Finding {
        let Self { lexing, sentences, .. } = self;
        let (grammar, maker) = (lexing.grammar, lexing.maker(culprit));
        let [own_name, next_name] =
            [own, next].map(|own| lexing.terminal_name(sentences.syntax, own));
        let victims = match sentences.syntax.makers[own].contains(&culprit) {
            true => format!("the {next_name} that must follow it"),
            false => format!("{own_name} with the {next_name} that must follow"),
        };
        let message =
            format!("{} swallows {victims}, as in {}", lexing.name(maker.symbol), code(taken));
        let (_, rest) = sentences.sides(outermost);
        let optional = rest.iter().take_while(|&&own| sentences.can_be_empty(&[own])).count();
        let needed = Item { matched: outermost.matched + 1 + optional as u32, ..outermost };
        Finding::new(LINT.code, lexing.span(maker), message)
            .subject(grammar.name(maker.symbol))
            .label("this goes on for as long as it can")
            .related(
                grammar.span(sentences.node(needed)),
                format!("so this cannot come after {own_name}"),
            )
    }
}
