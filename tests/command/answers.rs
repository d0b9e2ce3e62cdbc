//! What people see when they ask, and what happens to an answer that they save.

use crate::support::Folder;
use crate::{files_in, read, snapshot, transcript, with_examples};

#[test]
fn questions_about_grammars() {
    let folder = with_examples();
    folder.write("stuck.cfg", "S -> a S | B\nB -> b B S\n");
    folder.write("optional.cfg", "S -> A B | c\nA -> a | ε\nB -> A A\n");
    folder.write(
        "doubling.cfg",
        (0..100).map(|level| format!("v{level} -> v{0} v{0}\n", level + 1)).collect::<String>()
            + "v100 -> 'a' 'b'",
    );
    snapshot(
        "questions_about_grammars",
        transcript(
            &folder,
            &[
                "empty stuck.cfg",
                "empty doubling.cfg",
                "empty examples/endpoint.abnf",
                "finite examples/english.cfg",
                "finite examples/arithmetic.cfg --only +",
                "finite examples/shipment.cg",
                "nullable optional.cfg",
                "nullable examples/arithmetic.cfg",
                "member examples/arithmetic.cfg 'id^3 + * ( )'",
                "member examples/arithmetic.cfg 'id +'",
                "included examples/nested.cfg examples/pairs.cfg",
                "semilinear examples/arithmetic.cfg",
                "sample examples/dice.bnf -n 3",
                "info examples/imports.y",
            ],
        ),
    );
}

#[test]
fn questions_about_processes() {
    let folder = with_examples();
    folder.write("relay.bpp", "Ping = ping.Pong;\nPong = pong.(Ping | log.0);\n");
    snapshot(
        "questions_about_processes",
        transcript(
            &folder,
            &[
                "deadlock relay.bpp",
                "deadlock examples/server.bpp --stuck",
                "livelock examples/server.bpp request work",
                "live relay.bpp log",
                "live examples/server.bpp halt --level 2",
                "live examples/pool.bpp finish --level 5",
                "terminates examples/server.bpp",
                "bounded examples/server.bpp",
                "bounded examples/pool.bpp",
                "unbounded relay.bpp log.0 --how persistently",
                "safe examples/pool.bpp",
                "persistent examples/server.bpp",
                "reach examples/server.bpp Worker^1000000000000000000000",
                "cover examples/pool.bpp Busy^4",
                "fireable examples/server.bpp 'request reply^2'",
                "semilinear examples/server.bpp",
            ],
        ),
    );
}

#[test]
fn questions_about_nets() {
    snapshot(
        "questions_about_nets",
        transcript(
            &with_examples(),
            &[
                "info examples/kitchen.net",
                "live examples/helpdesk.pnml",
                "bounded examples/water.cg",
            ],
        ),
    );
}

#[test]
fn questions_that_cannot_be_put() {
    let folder = with_examples();
    folder.write("pair.bpp", "Both = Left | Right;\nLeft = l.Left;\nRight = r.0;\n");
    folder.write("doubt.cfg", "S -> aSb | a b\n");
    snapshot(
        "questions_that_cannot_be_put",
        transcript(
            &folder,
            &[
                "live examples/server.bpp replay",
                "finite examples/server.bpp",
                "bounded pair.bpp Both",
                "member examples/pairs.cfg S",
                "reach examples/server.bpp Worker^many",
                "empty examples/pairs.cfg --start T",
                "fair examples/server.bpp --notion t1",
                "empty doubt.cfg",
            ],
        ),
    );
}

#[test]
fn a_handshake_is_one_step_of_a_norm() {
    let text = "Locked = Pair \\ {a};\nPair = Give | 'a.b.0;\nGive = a.0;\nStuck = Give \\ {a};\n";
    let info = Folder::with(&[("p.ccs", text)]).json("info p.ccs");
    let norms: Vec<_> =
        info["processes"].as_array().unwrap().iter().map(|row| row["norm"].as_str()).collect();
    assert_eq!(norms, [Some("2"), Some("2"), Some("1"), None]);
}

#[test]
fn guesses_are_owned_up_to() {
    let folder = Folder::with(&[
        ("g.y", "%%\ns : missing 'x' ;\n"),
        ("g.cfg", "S -> Missing 'x'\n"),
        ("p.bpp", "A = a.B;\nB = b.0;\n"),
    ]);
    for (words, answer, guess) in [
        ("empty g.y", "no", "`missing`"),
        ("empty g.cfg", "yes", "`Missing`"),
        ("terminates p.bpp", "yes", "`A`"),
    ] {
        let saved = folder.json(words);
        assert!(
            saved["answer"] == answer && saved["assumptions"].to_string().contains(guess),
            "{saved}"
        );
    }
}

#[test]
fn verify_tells_proof_from_forgery_and_from_silence() {
    let folder = with_examples();
    let verify = |saved: &serde_json::Value| {
        folder.write("answer.json", saved.to_string());
        folder.run("verify examples/pool.bpp answer.json").code
    };
    let saved = folder.json("bounded examples/pool.bpp Busy");
    assert_eq!(verify(&saved), 0);
    for (pointer, forged) in [
        ("/answer", "no"),
        ("/bounds/Busy", "2"),
        ("/evidence/run/0/times", "4"),
        ("/arguments/names/0", "Idle"),
    ] {
        let mut altered = saved.clone();
        *altered.pointer_mut(pointer).unwrap() = forged.into();
        assert_eq!(verify(&altered), 1, "{pointer}");
    }
    let mut unreached = folder.json("reach examples/pool.bpp 'Busy Idle'");
    assert_eq!(verify(&unreached), 0);
    unreached["evidence"]["certificate"].take();
    assert_eq!(verify(&unreached), 3);
    assert_eq!(verify(&serde_json::json!([1, 2])), 2);
}

/// These files were written by a release. They must never be written again, only added to.
#[test]
fn answers_saved_by_earlier_releases_still_verify() {
    let (folder, files) = (Folder::with(&[]), files_in("tests/saved"));
    files.iter().for_each(|path| folder.write(path.file_name().unwrap(), read(path)));
    let answers = read("tests/saved/version-1.jsonl");
    for line in answers.lines() {
        folder.write("answer.json", line);
        let file = serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].clone();
        assert_eq!(folder.run(&format!("verify {file} answer.json")).code, 0, "{line}");
    }
    assert!(answers.lines().count() > 20);
    // That release gave `\s` other members than Python does.
    let respelt = folder.run("verify blank.lark blank.json");
    assert!(respelt.code == 0 && respelt.out.contains("bounds.["), "{}", respelt.out);
}

#[test]
fn a_sample_names_a_class_that_has_no_character_to_show() {
    let folder = Folder::with(&[("g.abnf", "top = %x61 %xD800-DFFF %x62\n")]);
    for words in ["sample g.abnf -n 1", "sample g.abnf -n 1 --seed 1"] {
        assert_eq!(folder.run(words).out, "a[\\u{d800}-\\u{dfff}]b\n", "{words}");
    }
}
