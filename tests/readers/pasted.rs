//! Text from a PDF means what the typed text does, or gets an error that names the character.

use cfpn::{Document, Format};

use crate::{EXAMPLES, errors, findings};

const LOOK_ALIKES: [(&str, char); 11] = [
    ("'", '’'),
    ("\"", '”'),
    (" ", '\u{a0}'),
    (" ", '\u{2009}'),
    (" ", '\u{200b}'),
    ("->", '→'),
    ("::=", '⩴'),
    ("-", '–'),
    ("|", '∣'),
    ("*", '∗'),
    ("^", 'ˆ'),
];

#[test]
fn a_look_alike_is_understood_or_named() {
    let (mut understood, mut named) = (0, 0);
    for example in EXAMPLES {
        // A directive is a command line, with a syntax of its own.
        let text = example.text().replace("cfpn:", "note:");
        let expected = findings(&example.open(&*text));
        for (typed, character) in LOOK_ALIKES.into_iter().filter(|(typed, _)| text.contains(typed))
        {
            let document = example.open(text.replace(typed, &character.to_string()));
            let found = findings(&document);
            let point = format!("U+{:04X}", u32::from(character));
            if errors(&document).iter().any(|error| error.contains(&point)) {
                named += 1;
            } else {
                assert_eq!(found, expected, "{point} in {}", example.file);
                understood += 1;
            }
        }
    }
    assert!(understood > 20 && named > 20, "{understood} understood, {named} named");
}

#[test]
fn a_typeset_count_is_no_part_of_a_name() {
    for (format, text, sign) in [
        (Format::Cg, "Hˆ2 O -> Water", "U+02C6"),
        (Format::Cg, "Water -> Hˆ2 O", "U+02C6"),
        (Format::Cg, "H² O -> Water", "superscript"),
        (Format::Bpp, "P = a.0; init Pˆ3;", "U+02C6"),
    ] {
        let errors = errors(&Document::parse(text, format).unwrap());
        assert!(errors.iter().any(|error| error.contains(sign)), "{text}: {errors:?}");
    }
}

#[test]
fn a_fence_of_markdown_is_named() {
    for example in EXAMPLES {
        let text = format!("```text\n{}```\n", example.text());
        let errors = errors(&Document::parse(&text, example.format).unwrap());
        let is_named = errors.iter().any(|error| error.contains("Markdown fence"));
        assert!(is_named, "{}: {errors:?}", example.file);
    }
}

#[test]
fn a_word_is_quoted_with_its_accents() {
    let errors = errors(&Document::parse("Ge\u{301}tu <pnml/>", Format::Pnml).unwrap());
    assert!(errors[0].contains("`Ge\u{301}tu`"), "{errors:?}");
}
