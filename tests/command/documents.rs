//! ABNF within Markdown, xml2rfc and the text of an RFC.

use crate::support::Folder;
use crate::{findings, findings_in, read, snapshot, transcript};

/// The names of the rules that are found in a document.
fn rules(name: &str, text: &str) -> Vec<String> {
    let info = Folder::with(&[(name, text)]).json(&format!("info {name} --from abnf"));
    let names = info["variables"].as_array().unwrap().iter();
    names.map(|rule| rule["name"].as_str().unwrap().into()).collect()
}

const MARKDOWN: &str = "\
# Parcels

size = not a rule

~~~ abnf
parcel = label 1*weihgt
~~~

```python
weight = 3
```

```
colour = red
```

1. In a list:

   ```ABNF
   label = %x41-5A
   ```

> ~~~
> weight = DIGIT
> ~~~
> {: type=\"abnf\"}
";

const XML: &str = "\
<?xml version='1.0'?>
<!DOCTYPE rfc [<!ENTITY sign '&#34;+&#34;'>]>
<rfc><t>size = 1*DIGIT</t>
<figure><artwork>parcel = &quot;&lt;&quot; label &sign; 1*<em>weihgt</em> \"&#x3e;\"</artwork></figure>
<!-- <sourcecode type='abnf'>old = 1*DIGIT</sourcecode> -->
<sourcecode type='c'>weight = 3;</sourcecode>
<sourcecode type='abnf'><![CDATA[
label = \"&amp;\" parcel / \"é\"
]]></sourcecode><sourcecode type='abnf'>weight = DIGIT</sourcecode>
</rfc>
";

const TEXT: &str = "\
Internet-Draft                  Parcels                         May 2027

1.  Labels

   A sender that supports the extension, and that has been told
   level=2 (or higher), sends a label.  Its syntax is:

     parcel       = label 1*weight
                    [ remark ]    ; free text
                    trailer

     label        = \"L\" 2DIGIT /
                    \"none\"
                  / foreign-label

     long-remark-of-any-kind
                  = *VCHAR

   The remark is for people.  A receiver works out the postage thus:

     postage = rate(weight) + 2;
     total = total + postage
     key = Derive-Key(label, \"parcel key\", \"\", 16)

   v= The version of the label, which is always 1.

      Content-Type: text/plain;
         charset=\"utf-8\"

     weight       = 1*DIGIT
                    unit
     remark= long-remark-of-any-kind

   In the rules below, a name is case-insensitive.

     unit         = gram
     gram         = \"g\"

     trailer      = CRLF

     foreign-label = <a label as in the
                      postal standard>

Appendix A.  Collected ABNF

   weight = 1*DIGIT unit
";

#[test]
fn diagnostics_are_on_the_lines_of_the_document() {
    let text = TEXT.replace("1*weight", "1*weihgt");
    let folder = Folder::with(&[("a.md", MARKDOWN), ("a.xml", XML), ("a.txt", &text)]);
    snapshot("documents", transcript(&folder, &["check a.md a.xml a.txt", "info a.md"]));
    let place = &folder.json("check a.xml")["diagnostics"][0];
    let line = XML.lines().nth(3).unwrap();
    let [start, end] =
        ["column", "end_column"].map(|key| place[key].as_u64().unwrap() as usize - 1);
    assert_eq!((&place["line"], &line[start..end]), (&4.into(), "weihgt"));
}

#[test]
fn prose_is_passed_over_and_no_rule_is() {
    assert_eq!(rules("a.md", MARKDOWN), ["parcel", "label", "weight"]);
    assert_eq!(rules("a.xml", XML), ["parcel", "label", "weight"]);
    let all = "parcel label long-remark-of-any-kind weight remark unit gram trailer foreign-label";
    assert_eq!(rules("a.txt", TEXT).join(" "), all);
    assert_eq!(findings_in("a.txt", TEXT), [""; 0]);
}

#[test]
fn entities_are_decoded_outside_cdata_only() {
    let folder = Folder::with(&[("a.xml", &XML.replace("weihgt", "weight").replace('é', "e"))]);
    assert_eq!(folder.run("parse a.xml --text '<&amp;<e+1>+23>'").code, 0);
}

#[test]
fn a_page_may_break_anywhere() {
    let folder = Folder::with(&[("a.txt", TEXT)]);
    let net = || folder.run("export a.txt --to tina").out;
    let whole = net();
    let page_break = "\n\nAuthor      Expires 2028      [Page 1]\n\u{c}\nInternet-Draft   Parcels   May 2027\n\n\n";
    for (at, _) in TEXT.match_indices('\n') {
        folder.write("a.txt", [&TEXT[..=at], page_break, &TEXT[at + 1..]].concat());
        assert_eq!(net(), whole, "after {:?}", TEXT[..at].lines().last());
    }
}

#[test]
fn a_slip_in_a_rule_is_reported_and_so_is_a_doubt() {
    let slips =
        [("= CRLF", "= ( CRLF", 39), ("= \"g\"", "= 'g'", 37), ("[ remark ]", "| remark", 9)];
    for (right, wrong, line) in slips {
        assert_eq!(
            findings_in("a.txt", &TEXT.replace(right, wrong)),
            [format!("error[syntax] -:{line}")]
        );
    }
    let doubtful = TEXT.replace("total + postage", "other");
    assert_eq!(findings_in("a.txt", &doubtful), ["note[ambiguous-symbol] -:22"]);
    let differing = TEXT.replace("1*DIGIT unit", "*DIGIT unit");
    assert_eq!(findings_in("a.txt", &differing), ["warning[duplicate] weight:46"]);
    let stray = "Text\n```abnf\na = \"a\"\n```\n```abnf\n  \"b\"\n```\n";
    assert_eq!(findings_in("a.md", stray), ["error[syntax] -:6"]);
    assert_eq!(findings_in("a.xml", &XML.replace("</rfc>", "</t>")), ["error[syntax] -:10"]);
}

#[test]
fn a_statement_needs_a_rule_to_vouch_for_it_and_is_a_doubt_if_it_names_one() {
    let with = |lines| format!("{TEXT}\n   This is how it is done:\n\n{lines}");
    let program = with("     zone = null;\n     each part  // [1]\n\n     zone = \".\";\n");
    assert_eq!(rules("a.txt", &program), rules("a.txt", TEXT));
    assert_eq!(
        findings_in("a.txt", &with("     load = unit(gram);\n")),
        ["note[ambiguous-symbol] -:50"]
    );
    assert_eq!(findings_in("a.txt", &with("     load = weigh(box);\n")), [""; 0]);
    assert_eq!(rules("a.txt", &TEXT.replace("= \"g\"", "= \"g\";")), rules("a.txt", TEXT));
}

#[test]
fn the_appendix_of_an_http_document_restates_its_rules() {
    let rules = "a = \"a\"\nb = \"b\"\nc = \"c\"\n";
    let text =
        format!("Text\n```abnf\nall = 1#a\n{rules}```\n```abnf\nall = a *(\",\" a)\n{rules}```\n");
    assert_eq!(findings_in("a.md", &text), [""; 0]);
}

#[test]
fn directives_and_other_files_count_within_a_document() {
    let body = "; cfpn: allow duplicate\n; cfpn: start top\ntop = part / part\nold = \"o\"\n";
    let folder = Folder::with(&[
        ("a.md", &format!("Text\n~~~ abnf\n{body}{{::include part.abnf}}\n~~~\n")),
        (
            "a.xml",
            &format!(
                "<rfc>\n<artwork type='abnf'>\n{body}</artwork><artwork src='part.abnf'/></rfc>"
            ),
        ),
        ("part.abnf", "part = \"p\"\n"),
        ("user.abnf", "pair = gram gram\n"),
        ("rfc.txt", TEXT),
    ]);
    assert_eq!(findings(&folder, "a.md a.xml"), ["warning[unreachable] old:6"; 2]);
    assert_eq!(folder.run("parse user.abnf --with rfc.txt --text gg").code, 0);
    let lacking = "Text\n~~~ abnf\na = \"a\"\n{::include none.abnf}\n~~~\n";
    assert_eq!(findings_in("a.md", lacking), ["warning[undefined] -:4"]);
}

#[test]
fn a_walk_reads_documents_only_where_the_configuration_says() {
    let readme = "# Use\n\n```\nname = \"x\"\nlist = [1, 2]\n```\n";
    let folder = Folder::with(&[("a.md", MARKDOWN), ("a.xml", XML), ("README.md", readme)]);
    assert_eq!([findings(&folder, "."), findings(&folder, ". --from abnf")], [[""; 0]; 2]);
    folder.write("cfpn.toml", "[[files]]\nglob = '*.md'\nformat = 'abnf'\n");
    assert_eq!(findings(&folder, "."), ["error[undefined] weihgt:6"]);
    assert!(folder.run("check README.md").out.contains("no ABNF is found"));
}

#[test]
fn a_document_that_is_cut_short_gives_no_crash() {
    let example = read("examples/draft-parcel.md");
    for (name, text) in [("a.md", MARKDOWN), ("b.md", &example), ("a.xml", XML), ("a.txt", TEXT)] {
        for (end, _) in text.char_indices().step_by(7) {
            let options = cfpn::Options::new().format(cfpn::Format::Abnf);
            for diagnostic in options.parse(name, &text[..end]).unwrap().check().unwrap() {
                assert!(diagnostic.line() <= text[..end].lines().count() + 1, "{diagnostic}");
            }
        }
    }
}

#[test]
fn an_included_file_that_collects_the_rules_repeats_none() {
    let text = "# Title\n\n```abnf\na = \"x\" b\nb = \"y\" c\n```\n\nAll of it:\n\n```abnf\n{::include all.abnf}\n```\n";
    let folder =
        Folder::with(&[("d.md", text), ("all.abnf", "a = \"x\" b\nc = \"z\" d\nb = \"y\"\n  c\n")]);
    let report = folder.run("check d.md --format short").out;
    assert_eq!(report, "all.abnf:2:9: error[undefined]: `d` is not defined\n");
}
