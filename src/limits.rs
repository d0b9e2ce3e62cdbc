//! Every limit on input, in one place. `docs/limits.md` states them for users.

/// The largest file. Offsets are 32 bits wide, and are shared by a file and its imports.
pub(crate) const FILE_BYTES: usize = 512 << 20;

/// The deepest nesting of brackets. Readers recurse this far, and nothing after them recurses.
pub(crate) const NESTING: usize = 500;

/// Stack for a reader: enough for [`NESTING`] levels of pest in an unoptimised build.
pub(crate) const READER_STACK_BYTES: usize = 64 << 20;

/// Syntax errors after which a reader gives up: a failed parse may scan the rest of the file.
pub(crate) const SYNTAX_ERRORS: usize = 50;

/// Characters of the user's text that a message repeats.
pub(crate) const QUOTED_CHARS: usize = 60;
