//! The limits on input, but for those of one reader or method alone. `docs/limits.md` states them for users.
//!
//! A limit is a `usize` only if it is a length that fits in 32 bits.

/// The largest file. Offsets are 32 bits wide, and are shared by a file and its imports.
pub(crate) const FILE_BYTES: usize = 512 << 20;

/// The deepest nesting of brackets. Readers recurse this far, and nothing after them recurses.
pub(crate) const NESTING: usize = 500;

/// The deepest nesting of operators in a temporal formula, on which several walks recurse.
pub(crate) const FORMULA_NESTING: usize = 64;

/// Stack for a reader: enough for [`NESTING`] levels of pest in an unoptimised build.
pub(crate) const READER_STACK_BYTES: usize = 64 << 20;

/// Syntax errors after which a reader gives up: a failed parse may scan the rest of the file.
pub(crate) const SYNTAX_ERRORS: usize = 50;

/// The longest pattern. Its syntax tree takes about a hundred times as much memory.
pub(crate) const PATTERN_BYTES: usize = 4 << 20;

/// The text that instances of templates may add up to, beyond a few times the grammar's own.
pub(crate) const INSTANCE_BYTES: usize = 4 << 20;

/// The most imports in all. A file counts once for each way to it, and those can multiply.
pub(crate) const IMPORTS: usize = 256;

/// The entries of one folder that a search for related grammars looks at.
pub(crate) const FOLDER_ENTRIES: usize = 2000;

/// The longest text of an XML entity that is put in its place. Each use makes a copy.
pub(crate) const ENTITY_BYTES: usize = 200;

/// The longest glob. Its braces nest, and are followed by recursion.
pub(crate) const GLOB_BYTES: usize = 1000;

/// Characters of the user's text that a message repeats.
pub(crate) const QUOTED_CHARS: usize = 60;

/// Characters of an ambiguous sentence that an answer spells out, beside the list of its tokens.
pub(crate) const SENTENCE_CHARS: usize = 1000;

/// Characters of a source expression that stand as its name.
pub(crate) const NAME_CHARS: usize = 200;

/// Steps of a cycle that get a label each. A note names the rest.
pub(crate) const LABELLED_STEPS: usize = 4;

/// Steps and arcs that translating a process may produce, beyond a few for each of its terms.
pub(crate) const EXPANSION: usize = 4_000_000;

/// The parts into which a comparison may cut the classes of characters of two grammars, in all.
pub(crate) const CLASS_PARTS: u64 = 500_000;

/// The longest sentence that `compare` makes up to try on both sides.
pub(crate) const COMPARED_TERMINALS: u64 = 10_000;

/// The states of a lexer that `compare` writes out, to prove two lexers the same.
pub(crate) const COMPARED_LEXER_STATES: usize = 20_000;

/// The deepest nesting of exceptions within what others exclude, on which `parse` recurses.
pub(crate) const NESTED_EXCEPTIONS: usize = 64;

/// The symbols that the options and groups of a grammar may multiply out to for Lark's LALR parser,
/// beyond a few for each that is written.
pub(crate) const MULTIPLIED_SYMBOLS: usize = 4_000_000;

/// How long a search may take, unless the user says otherwise.
pub(crate) const TIMEOUT_SECONDS: u64 = 20;

/// Memory for the states of a search, or for the tables of the solver. It leaves room for the input
/// within 4 GiB, or within what a 32-bit target can address.
pub(crate) const SEARCH_BYTES: u64 = if usize::BITS < 64 { 1 << 30 } else { 3 << 30 };

/// The places of a net for which it is worked out which pairs can be marked at once.
pub(crate) const PAIRED_PLACES: u64 = 20_000;

/// The steps of the runs in a certificate for a general net, or the places in the groups of an invariant.
pub(crate) const CERTIFICATE_ITEMS: u64 = 1_000_000;

/// Steps that `info` may spend on the states of a net, for each default timeout that it is given.
pub(crate) const INFO_STEPS: u64 = 300_000_000;

/// Steps that `check` may spend on a file beyond linear passes, apart from `expect` directives.
pub(crate) const CHECK_STEPS: u64 = 2_000_000;

/// Steps that `check` may spend on the soundness of a workflow net: enough for a few thousand nodes.
pub(crate) const SOUNDNESS_STEPS: u64 = 20_000_000;

/// Steps that `check` may spend on the saved properties of a file, and a tenth of that on each.
pub(crate) const PROPERTY_STEPS: u64 = 500_000_000;

/// The moves of the plays that the certificate of a modal formula may cover.
pub(crate) const STRATEGY_MOVES: usize = 500_000;

/// Steps that the lint `ambiguity` may spend on a file, beyond linear passes.
pub(crate) const AMBIGUITY_STEPS: u64 = 200_000_000;

/// Steps that `check` may spend on the tables of an LR parser. For each default timeout,
/// `conflicts` has as many to count on canonical tables, and as many to find causes.
pub(crate) const CONFLICT_STEPS: u64 = 100_000_000;

/// Steps for the cause of one group of conflicts.
pub(crate) const CONFLICT_CAUSE_STEPS: u64 = 8_000_000;

/// Steps that `check` may spend on the causes of all conflicts, and again on inputs that lead to them.
pub(crate) const CHECKED_CAUSE_STEPS: u64 = 3_000_000;

/// Steps for the lexer and the tables that the lints on tokens share, beyond [`STEPS_PER_NODE`].
pub(crate) const LEXER_STEPS: u64 = 20_000_000;

/// Steps that a lint on tokens may spend on a file, beyond [`STEPS_PER_NODE`].
pub(crate) const TOKEN_STEPS: u64 = 8_000_000;

/// The same for a lint on order or on the end of the input, beyond one pass.
pub(crate) const ORDER_STEPS: u64 = 4_000_000;

/// Steps that a lint on tokens may spend for each node of the rules.
pub(crate) const STEPS_PER_NODE: u64 = 32;

/// What it costs a lint on order, for each node, to translate the rules once more.
pub(crate) const PASS_STEPS: usize = 8;

/// Groups of conflicts that are explained for one file. All are counted.
pub(crate) const EXPLAINED_CONFLICTS: usize = 5_000;

/// Steps of an answer that a simulator lays out one by one.
pub(crate) const ROUTE_STEPS: usize = 1000;

/// Nodes that `export --to svg` draws. A larger picture could not be read.
pub(crate) const DRAWN_NODES: usize = 400;

/// Diagnostics that the human format draws for one file. Other formats list them all.
pub(crate) const DRAWN_DIAGNOSTICS: usize = 50;
