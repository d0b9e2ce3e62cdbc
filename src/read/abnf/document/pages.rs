//! The plain text of an RFC or a draft, without what is printed at the ends of its pages.

use super::Blocks;
use super::candidates::{PAGE_BREAK, is_head};

/// How many lines the heading of the first page is looked for in.
const MASTHEAD_LINES: usize = 30;

pub(super) fn has_footer(text: &str) -> bool {
    text.contains("[Page ") && text.lines().any(is_footer)
}

/// Later RFCs have no pages.
pub(super) fn has_masthead(text: &str) -> bool {
    let opens = |line: &str| {
        ["Request for Comments:", "Internet-Draft", "INTERNET-DRAFT", "Internet Draft"]
            .iter()
            .any(|words| line.starts_with(words))
    };
    text.lines().take(MASTHEAD_LINES).any(opens)
}

fn is_footer(line: &str) -> bool {
    let line = line.trim();
    let number = line.strip_suffix(']').and_then(|rest| rest.rsplit_once("[Page "));
    number.is_some_and(|(_, number)| number.trim().chars().all(char::is_alphanumeric))
        && !line.starts_with(';')
}

/// Whether the first line of a page names the document.
fn is_header(line: &str) -> bool {
    let line = line.trim_start_matches('\u{c}').trim_end();
    let names_it = ["rfc", "internet", "draft"].iter().any(|word| {
        line.trim_start().get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
    });
    let is_spread = line.trim_start().contains("   ");
    !is_head(line, "")
        && if line.starts_with(' ') { names_it && is_spread } else { names_it || is_spread }
}

/// The whole text is one block, in which each break between pages is one line.
pub(super) fn gather(found: &mut Blocks<'_>) {
    let file = found.excerpt.file;
    let (mut done, mut is_break, mut awaits_header) = (0, false, false);
    for line in file.text.split_inclusive('\n') {
        let is_blank = line.trim().is_empty();
        let is_new_page = is_footer(line) || line.contains('\u{c}');
        (is_break, awaits_header) = (is_break || is_new_page, awaits_header || is_new_page);
        if is_blank || is_footer(line) || std::mem::take(&mut awaits_header) && is_header(line) {
            continue;
        }
        let range = file.range(file.span_of(line));
        let gap = done..range.start;
        found.excerpt.push(if is_break { PAGE_BREAK } else { &file.text[gap.clone()] }, gap);
        (done, is_break) = (range.end, false);
        found.excerpt.push(line, range);
    }
    found.close(0, done, false);
}
