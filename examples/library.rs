//! Uses cfpn as a library: checks a grammar, and asks about a net that has no source file.

use cfpn::{Document, Error, Format, NetBuilder, Question};

pub(crate) fn main() -> Result<(), Error> {
    let grammar = Document::parse("list -> item | list ',' itme\nitem -> 'x'", Format::Cfg)?;
    for diagnostic in grammar.check()? {
        println!("{diagnostic}");
    }

    let mut net = NetBuilder::new();
    let (idle, busy) = (net.place("idle", 3), net.place("busy", 0));
    net.transition("take", &[(idle, 1)], &[(busy, 1)]);
    net.transition("finish", &[(busy, 1)], &[(idle, 1)]);
    let pool = net.build()?;
    for question in [Question::all_live(), Question::bounded(["busy"]), "cover busy^4".parse()?] {
        println!("{}", pool.ask(&question)?);
    }
    Ok(())
}
