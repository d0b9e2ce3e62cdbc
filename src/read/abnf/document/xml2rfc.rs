//! The `<sourcecode>` and `<artwork>` of xml2rfc, in versions 2 and 3.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::{Blocks, is_abnf};
use crate::base::limits::ENTITY_BYTES;
use crate::source::finding::Finding;

/// The entities that xml2rfc declares itself, as they should be read in a grammar.
const IMPLIED: [(&str, &str); 4] = [("nbsp", " "), ("nbhy", "-"), ("zwsp", ""), ("wj", "")];

/// A block whose end is yet to come.
struct Open {
    start: usize,
    is_marked: bool,
    /// How many elements are open around it.
    depth: usize,
    /// The file that it names in `src`.
    source: Option<String>,
    tag: Range<usize>,
}

pub(super) fn gather(found: &mut Blocks<'_>) {
    let file = found.excerpt.file;
    let mut reader = quick_xml::Reader::from_str(&file.text);
    reader.config_mut().allow_dangling_amp = true;
    reader.config_mut().expand_empty_elements = true;
    let mut entities = FxHashMap::from_iter(IMPLIED.map(|(name, text)| (name, Cow::from(text))));
    let (mut open, mut depth) = (None::<Open>, 0);
    let (fault, at) = loop {
        let from = reader.buffer_position() as usize;
        let event = reader.read_event();
        let range = from..reader.buffer_position() as usize;
        match (event, open.is_some()) {
            (Ok(Event::Start(tag)), _) => {
                open = open.or_else(|| opening(&tag, found, depth, range));
                depth += 1;
            }
            (Ok(Event::End(_)), _) => {
                depth -= 1;
                open.take_if(|block| block.depth == depth)
                    .into_iter()
                    .for_each(|block| close(block, from, found));
            }
            (Ok(Event::Text(_)), true) => found.excerpt.push(&file.text[range.clone()], range),
            (Ok(Event::CData(text)), true) => {
                found.excerpt.push(&text, file.range(file.span_of(&text)))
            }
            (Ok(Event::GeneralRef(name)), true) => {
                let spelling = &file.text[range.clone()];
                let text = unescape(spelling).ok().or_else(|| entities.get(&*name).cloned());
                found.entities.extend(text.is_none().then(|| found.excerpt.text().len()));
                found.excerpt.push(text.as_deref().unwrap_or(spelling), range);
            }
            (Ok(Event::DocType(_)), _) => entities.extend(declared(&file.text[range])),
            (Ok(Event::Eof), _) if depth == 0 => return,
            (Ok(Event::Eof), _) => break ("an element is never closed".into(), from),
            (Err(error), _) => break (error.to_string(), from),
            (Ok(_), _) => {}
        }
    };
    let span = file.span(at..at + file.text[at..].chars().next().map_or(0, char::len_utf8));
    found.fault = Some(
        Finding::syntax(span, "this XML is damaged, so that rules may be missing").note(fault),
    );
}

fn opening(
    tag: &BytesStart<'_>,
    found: &Blocks<'_>,
    depth: usize,
    range: Range<usize>,
) -> Option<Open> {
    if !matches!(tag.local_name().into_inner(), "artwork" | "sourcecode") {
        return None;
    }
    let attribute = |name| Some(tag.try_get_attribute(name).ok()??.value.into_owned());
    let source = attribute("src");
    let is_named =
        [&source, &attribute("name")].into_iter().flatten().any(|name| name.ends_with(".abnf"));
    let is_marked = is_named || is_abnf(attribute("type").unwrap_or_default().trim())?;
    Some(Open { start: found.excerpt.text().len(), is_marked, depth, source, tag: range })
}

fn close(block: Open, end: usize, found: &mut Blocks<'_>) {
    if block.is_marked && found.excerpt.text()[block.start..].trim().is_empty() {
        let span = found.excerpt.file.span(block.tag);
        found.includes.extend(block.source.map(|name| (name, span)));
    }
    found.close(block.start, end, block.is_marked);
}

/// The entities of a document type that stand for a short, plain text.
fn declared(doctype: &str) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
    doctype.split("<!ENTITY").skip(1).filter_map(|declaration| {
        let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
        let rest = rest.trim_start();
        let quote = rest.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
        let (value, _) = rest[1..].split_once(quote)?;
        let is_plain = value.len() <= ENTITY_BYTES && !value.contains('<');
        Some((name, unescape(value).ok().filter(|_| is_plain)?))
    })
}
