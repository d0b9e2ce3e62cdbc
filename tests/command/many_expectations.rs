//! The `expect` lines of a file share a parser and translations, and nothing else.

use crate::support::Folder;
use crate::{findings, findings_in};

#[test]
fn five_thousand_lines_each_get_their_own_answer() {
    let mut text = String::from("S -> a S | B\nB -> b\n");
    let lines = ["not empty", "finite --start B", "not finite", "not nullable", "finite --only b"];
    text.extend(lines.iter().cycle().take(5000).map(|words| format!("# cfpn: expect {words}\n")));
    text += "# cfpn: expect finite\n# cfpn: expect finite --onyl b\n# cfpn: expect not empty\n";
    assert_eq!(
        findings_in("g.cfg", &text),
        ["error[expectation] -:5003", "error[expectation] -:5004"]
    );
}

#[test]
fn neither_a_start_nor_a_named_character_reaches_the_next_line() {
    let text = "top = 2letter\nletter = %x61-63\n\
        ; cfpn: expect member a --start letter\n\
        ; cfpn: expect not member a\n\
        ; cfpn: expect member 'b c'\n\
        ; cfpn: expect equivalent other.abnf --start letter\n\
        ; cfpn: expect not equivalent other.abnf\n";
    let other = "top = 3letter\nletter = %x61-63\n";
    let folder = Folder::with(&[("sub/g.abnf", text), ("sub/other.abnf", other)]);
    assert_eq!(findings(&folder, "sub/g.abnf"), [""; 0]);
}
