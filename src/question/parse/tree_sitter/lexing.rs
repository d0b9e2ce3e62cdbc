//! tree-sitter's lexer, which looks only for the tokens that the parser can take.

use std::ops::Range;

use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdSet};
use crate::grammar::TerminalId;
use crate::grammar::lexer::{Address, PatternId, RankedScanner, Scan, StartId};
use crate::translate::text::Lexicon;

/// The tokens that are found by matching the `word` first.
pub(super) struct Keywords {
    pub(super) all: IdSet<TerminalId>,
    /// Another token matches the start of a word. tree-sitter may then leave some keywords out.
    pub(super) has_rivals: bool,
}

/// What the lexer looks for in one state of the parser.
pub(super) struct Menu {
    pub(super) valid: IdSet<TerminalId>,
    start: StartId,
    /// With the keywords as tokens of their own, where that may be how they are matched.
    plain: Option<StartId>,
    /// The same for just the keywords that have a precedence, if any is valid.
    by_precedence: Option<StartId>,
    external: Option<TerminalId>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Found {
    Token {
        terminal: TerminalId,
        /// The keyword or reserved word that a match of the `word` spells.
        keyword: Option<TerminalId>,
        range: Range<u32>,
    },
    /// What is read here rests on this token, for this reason.
    Doubt(TerminalId, &'static str),
    Nothing,
}

pub(super) struct Lexing<'a> {
    lexicon: &'a Lexicon,
    keywords: &'a Keywords,
    scanner: &'a mut RankedScanner,
    scan: Scan<'a>,
    words: StartId,
}

fn terminal_of(pattern: PatternId) -> TerminalId {
    TerminalId::from_index(pattern.index())
}

/// Those that have a pattern, in the order in which they win a tie.
pub(super) fn ranked(
    lexicon: &Lexicon,
    tokens: impl IntoIterator<Item = TerminalId>,
) -> (Vec<TerminalId>, Vec<Address>) {
    let mut tokens = Vec::from_iter(tokens);
    let kinds = &lexicon.kinds;
    tokens.sort_unstable_by_key(|&own| (!kinds[own].is_string, !kinds[own].is_immediate, own));
    tokens.dedup();
    tokens.into_iter().filter_map(|own| Some((own, kinds[own].entry?))).unzip()
}

impl Keywords {
    /// A keyword starts with a letter, stays within the word, and wins over it for some text.
    pub(super) fn new(lexicon: &Lexicon, budget: &Budget) -> Result<Self, Stop> {
        let mut this = Self { all: IdSet::none(lexicon.kinds.len()), has_rivals: false };
        let Some(word) = lexicon.word else { return Ok(this) };
        let scan = Scan { program: &lexicon.program, text: "", budget };
        let mut scanner = RankedScanner::default();
        for token in lexicon.kinds.ids().filter(|&token| token != word) {
            let (pair, entries) = ranked(lexicon, [token, word]);
            let [first, _] = pair[..] else { continue };
            let own = u32::from(first == word);
            let standings = scanner.survey(scan, &entries, Some(1 - own))?;
            let is_letter = |character: char| character.is_alphabetic() || character == '_';
            if standings.iter().any(|standing| standing.ended == [own, 1 - own])
                && standings.iter().all(|standing| standing.alive != [own])
                && scanner.starts_only_with(scan, entries[own as usize], is_letter)?
            {
                this.all.insert(token);
            } else {
                let mut shared = standings.iter().filter(|standing| standing.alive.len() > 1);
                this.has_rivals |= shared.any(|standing| standing.ended.contains(&own));
            }
        }
        // Of two that match one text, the loser is no keyword.
        let (candidates, entries) = ranked(lexicon, this.all.iter());
        for standing in scanner.survey(scan, &entries, None)? {
            for &loser in standing.ended.iter().skip(1) {
                this.all.remove(candidates[loser as usize]);
            }
        }
        Ok(this)
    }
}

impl<'a> Lexing<'a> {
    pub(super) fn new(
        lexicon: &'a Lexicon,
        keywords: &'a Keywords,
        scanner: &'a mut RankedScanner,
        text: &'a str,
        budget: &'a Budget,
    ) -> Self {
        let words = keywords.all.iter().chain(lexicon.reserved.iter().flatten().copied());
        let words = scanner.scanner.start(&ranked(lexicon, words).1);
        let scan = Scan { program: &lexicon.program, text, budget };
        Self { lexicon, keywords, scanner, scan, words }
    }

    pub(super) fn menu(&mut self, valid: IdSet<TerminalId>) -> Menu {
        let Self { lexicon, keywords, .. } = *self;
        let matched_as = |own| lexicon.word.filter(|_| keywords.all.contains(own)).unwrap_or(own);
        let start = self.start(valid.iter().map(matched_as));
        let lacks_word = lexicon.word.is_some_and(|word| !valid.contains(word));
        let plain = (lacks_word && keywords.has_rivals).then(|| self.start(valid.iter()));
        let external = valid.iter().find(|&own| lexicon.kinds[own].is_external);
        let stands_out = |own| keywords.all.contains(own) && lexicon.kinds[own].has_precedence;
        let apart = valid.iter().map(|own| if stands_out(own) { own } else { matched_as(own) });
        let by_precedence = valid.iter().any(stands_out).then(|| self.start(apart));
        Menu { valid, start, plain, by_precedence, external }
    }

    fn start(&mut self, tokens: impl IntoIterator<Item = TerminalId>) -> StartId {
        self.scanner.scanner.start(&ranked(self.lexicon, tokens).1)
    }

    /// What stands at `offset`. It need not be valid.
    pub(super) fn next(&mut self, menu: &Menu, offset: u32) -> Result<Found, Stop> {
        if let Some(external) = menu.external {
            return Ok(Found::Doubt(external, "an external scanner"));
        }
        let found = self.likeliest(menu, offset)?;
        let Found::Token { terminal, ref range, .. } = found else { return Ok(found) };
        // The generated code leaves it out of most negated classes, and out of `.`.
        let passed = &self.scan.text[offset as usize..range.end as usize];
        if passed.contains('\0') && !self.lexicon.kinds[terminal].is_string {
            return Ok(Found::Doubt(terminal, "whether a class matches a NUL character"));
        }
        // The token has beaten the word, and might not beat the keyword that the word stands for.
        if let Some(start) = menu.by_precedence
            && Some(terminal) != self.lexicon.word
            && !self.keywords.all.contains(terminal)
            && let Found::Token { terminal: rival, .. } = self.find(start, &menu.valid, offset)?
            && (self.keywords.all.contains(rival) || Some(rival) == self.lexicon.word)
        {
            return Ok(Found::Doubt(rival, "whether a keyword keeps its precedence"));
        }
        if range.start == offset || !menu.valid.contains(terminal) {
            return Ok(found);
        }
        // It gets past separators only by way of the word, which tree-sitter may not use for it.
        if self.lexicon.kinds[terminal].is_immediate && self.keywords.all.contains(terminal) {
            return Ok(Found::Doubt(terminal, "whether an immediate token counts as a keyword"));
        }
        if terminal == TerminalId::END
            && let Some(token) = self.hider_of_the_end(offset)?
        {
            return Ok(Found::Doubt(token, "whether a token begins in what is left to skip"));
        }
        Ok(found)
    }

    /// A token that begins among the last separators and comes to nothing. A lexer that looks for
    /// it misses the end, and tree-sitter's lexers look for more tokens than are valid. They leave
    /// out one that would run on past a string which is no part of a separator.
    fn hider_of_the_end(&mut self, offset: u32) -> Result<Option<TerminalId>, Stop> {
        for token in self.lexicon.kinds.ids() {
            let start = self.start([token, TerminalId::END]);
            let catch = self.scanner.find(self.scan, start, offset as usize)?;
            if catch.has_begun && catch.token.is_none() && !self.runs_past_a_string(token)? {
                return Ok(Some(token));
            }
        }
        Ok(None)
    }

    fn runs_past_a_string(&mut self, token: TerminalId) -> Result<bool, Stop> {
        let kinds = &self.lexicon.kinds;
        for string in kinds.ids().filter(|&own| kinds[own].is_string && own != token) {
            let (pair, entries) = ranked(self.lexicon, [token, string]);
            let own = u32::from(pair[0] == token);
            let is_visible = |character: char| !character.is_whitespace();
            let Some(&entry) = entries.get(own as usize) else { continue };
            if !self.scanner.starts_only_with(self.scan, entry, is_visible)?
                || self.begins_a_separator(string)?
            {
                continue;
            }
            let standings = self.scanner.survey(self.scan, &entries, None)?;
            if standings.iter().any(|standing| standing.alive.len() > 1 && standing.ended == [own])
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn begins_a_separator(&mut self, string: TerminalId) -> Result<bool, Stop> {
        let entries = ranked(self.lexicon, [string, TerminalId::END]).1;
        let standings = self.scanner.survey(self.scan, &entries, None)?;
        Ok(standings.iter().any(|own| own.alive.len() > 1 && !own.ended.is_empty()))
    }

    /// A token that takes more than the one at `before`, which an `empty` one follows.
    ///
    /// tree-sitter's lexer looks for a token that is not valid, unless that could run on into what
    /// the next one begins with. It does not see that the next one may be empty.
    pub(super) fn overrunner(
        &mut self,
        before: &Range<u32>,
        empty: TerminalId,
    ) -> Result<Option<TerminalId>, Stop> {
        /// So much of the text after it is looked at.
        const CHARACTERS: usize = 64;
        let (own, rest) = self.scan.text[before.start as usize..].split_at(before.len());
        let text = String::from_iter(own.chars().chain(rest.chars().take(CHARACTERS)));
        'tokens: for token in self.lexicon.kinds.ids() {
            if self.reach(token, &text)? <= own.len() {
                continue;
            }
            for opener in '!'..='~' {
                if self.reach(empty, &opener.to_string())? > 0
                    && self.reach(token, &format!("{own}{opener}"))? > own.len()
                {
                    continue 'tokens;
                }
            }
            return Ok(Some(token));
        }
        Ok(None)
    }

    /// Where the match of a token ends that begins with the text, or else 0.
    fn reach(&mut self, token: TerminalId, text: &str) -> Result<usize, Stop> {
        let start = self.start([token]);
        let catch = self.scanner.find(Scan { text, ..self.scan }, start, 0)?;
        Ok(catch.token.filter(|(_, own)| own.start == 0).map_or(0, |(_, own)| own.end))
    }

    fn likeliest(&mut self, menu: &Menu, offset: u32) -> Result<Found, Stop> {
        let valid = |found: &Found| match *found {
            Found::Token { terminal, .. } => Some(terminal).filter(|&own| menu.valid.contains(own)),
            Found::Doubt(..) | Found::Nothing => None,
        };
        let found = self.find(menu.start, &menu.valid, offset)?;
        if let Some(plain) = menu.plain.filter(|_| valid(&found).is_none()) {
            let other = self.find(plain, &menu.valid, offset)?;
            match valid(&other) {
                // tree-sitter does not use the word where it would hide what no keyword does.
                Some(own) if !self.meets_a_keyword(own, menu)? => return Ok(other),
                Some(own) => {
                    return Ok(Found::Doubt(own, "whether a keyword must be a whole word"));
                }
                None => {}
            }
        }
        if found != Found::Nothing {
            return Ok(found);
        }
        // A token may have begun among the last separators, and come to nothing.
        if self.past_separators(offset)? as usize != self.scan.text.len() {
            return Ok(Found::Nothing);
        }
        Ok(match self.null_token(menu)?.filter(|_| !menu.valid.contains(TerminalId::END)) {
            Some(null) => Found::Doubt(null, "whether the lexer takes the end for a NUL character"),
            None => self.end(),
        })
    }

    /// Whether a token is a valid keyword, or it and such a one can start with a match of the other.
    fn meets_a_keyword(&mut self, token: TerminalId, menu: &Menu) -> Result<bool, Stop> {
        for keyword in menu.valid.iter().filter(|&own| self.keywords.all.contains(own)) {
            let entries = ranked(self.lexicon, [token, keyword]).1;
            let standings = self.scanner.survey(self.scan, &entries, None)?;
            let meet = standings.iter().any(|own| own.alive.len() > 1 && !own.ended.is_empty());
            if meet || keyword == token {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A token that names U+0000 by itself. Some states of the generated code match it at the end.
    fn null_token(&mut self, menu: &Menu) -> Result<Option<TerminalId>, Stop> {
        let mut token = |text| {
            let catch = self.scanner.find(Scan { text, ..self.scan }, menu.start, 0)?;
            Ok(catch.token.map(|(pattern, _)| terminal_of(pattern)))
        };
        let (null, other) = (token("\0")?, token("\u{2}")?);
        Ok(null.filter(|_| null != other))
    }

    /// What to call the text at `offset`. A pattern for another place may match almost anything,
    /// so a string or a word is the better name.
    pub(super) fn any(&mut self, offset: u32) -> Result<Found, Stop> {
        let Lexicon { kinds, word, .. } = self.lexicon;
        let (all, offset) = (IdSet::all(kinds.len()), self.past_separators(offset)?);
        let start =
            self.start(all.iter().filter(|&own| kinds[own].is_string || Some(own) == *word));
        let found = self.find(start, &all, offset)?;
        if found != Found::Nothing {
            return Ok(found);
        }
        let start = self.start(all.iter().filter(|&own| !kinds[own].is_immediate));
        self.find(start, &all, offset)
    }

    pub(super) fn past_separators(&mut self, offset: u32) -> Result<u32, Stop> {
        let start = self.start([TerminalId::END]);
        Ok(self.scanner.find(self.scan, start, offset as usize)?.skipped_to as u32)
    }

    fn end(&self) -> Found {
        let length = self.scan.text.len() as u32;
        Found::Token { terminal: TerminalId::END, keyword: None, range: length..length }
    }

    fn find(
        &mut self,
        start: StartId,
        valid: &IdSet<TerminalId>,
        offset: u32,
    ) -> Result<Found, Stop> {
        let catch = self.scanner.find(self.scan, start, offset as usize)?;
        if catch.skipped_to == self.scan.text.len() && valid.contains(TerminalId::END) {
            return Ok(self.end());
        }
        let Some((pattern, range)) = catch.token else { return Ok(Found::Nothing) };
        let (mut terminal, mut keyword) = (terminal_of(pattern), None);
        if Some(terminal) == self.lexicon.word {
            let spelt = self.scanner.find(self.scan, self.words, range.start)?.token;
            let whole = spelt.filter(|(_, own)| own.end == range.end);
            keyword = whole.map(|(pattern, _)| terminal_of(pattern));
            let is_meant = |&own: &TerminalId| valid.contains(own) || !valid.contains(terminal);
            terminal = keyword.filter(is_meant).unwrap_or(terminal);
        }
        Ok(Found::Token { terminal, keyword, range: range.start as u32..range.end as u32 })
    }
}
