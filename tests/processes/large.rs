//! Systems whose states, or whose tables, are far too many to hold.

use cfpn::{Document, Format, Question};
use serde_json::json;

use crate::joined;
use crate::support::Folder;

fn hidden(count: usize) -> String {
    format!("\\ {{{}}}", joined(count, ",", |at| format!("c{at}")))
}

#[test]
fn info_searches_no_states_once_it_knows_every_fact() {
    for count in [30, 5000] {
        let pairs = joined(count, "|", |at| format!("c{at}.0 | 'c{at}.0"));
        let folder = Folder::with(&[("pairs.ccs", &format!("init ({pairs}) {};", hidden(count)))]);
        let info = folder.json("info pairs.ccs --timeout 100000");
        let facts = ["deadlock", "terminates", "bounded", "live"].map(|fact| &info[fact]);
        assert_eq!(json!(facts), json!([true, true, true, false]));
        assert_eq!(info["actions"][0]["liveness"], 1);
    }
}

#[test]
fn many_restrictions_side_by_side_under_a_wide_one_are_refused() {
    let count = 20_000;
    let sides = joined(count, "|", |at| format!("(c{at}.0) \\ d"));
    let text = format!("init ({sides}) {};", hidden(count));
    let refusal = Document::parse(&text, Format::Ccs).unwrap().ask(&Question::deadlock());
    assert!(refusal.unwrap_err().to_string().contains("unfolds into more than"));
}
