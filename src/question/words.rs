//! A question in one string, such as `live reply --level 3`.

use std::marker::PhantomData;

use crate::base::text::escaped;

/// Parses words as a shell would split them. Making one costs far more than using it.
pub(crate) struct WordParser<T> {
    command: clap::Command,
    parsed: PhantomData<T>,
}

impl<T: clap::Parser> WordParser<T> {
    pub(crate) fn new() -> Self {
        let command = T::command()
            .no_binary_name(true)
            .disable_help_flag(true)
            .disable_help_subcommand(true)
            .arg_required_else_help(false);
        Self { command, parsed: PhantomData }
    }

    /// The error is one line.
    pub(crate) fn parse(&mut self, words: &str) -> Result<T, String> {
        let words = shlex::split(words).ok_or("a quote is not closed")?;
        let found = self.command.try_get_matches_from_mut(words);
        found.and_then(|found| T::from_arg_matches(&found)).map_err(|error| one_line(&error))
    }
}

/// The message of a usage error, without its leading `error:` and its advice on the command line.
fn one_line(error: &clap::Error) -> String {
    let text = error.render().to_string().replace("subcommand", "question");
    let is_advice = |line: &str| line.starts_with("Usage:") || line.starts_with("For more");
    let lines = text.lines().take_while(|line| !is_advice(line));
    let words: Vec<&str> = lines.flat_map(str::split_whitespace).skip(1).collect();
    escaped(&words.join(" ")).into()
}
