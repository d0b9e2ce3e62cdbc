//! XML as a stream of elements whose names and values keep their spans.
//!
//! Nothing is built: a caller asks for the children of an element that is still open, and whatever
//! it does not ask for is passed over. After an error in the XML itself, nothing more is read.

use std::borrow::Cow;

use quick_xml::errors::{Error, SyntaxError};
use quick_xml::escape::{EscapeError, unescape};
use quick_xml::events::attributes::{AttrError, Attributes};
use quick_xml::events::{BytesStart, Event};

use crate::base::limits::QUOTED_CHARS;
use crate::base::text::code;
use crate::read::syntax::{Outcome, unexpected};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(Clone, Copy, Default)]
pub(super) struct Element<'a> {
    /// Without its namespace prefix.
    pub(super) name: &'a str,
    /// Of the name.
    pub(super) span: Span,
    attributes: &'a str,
    /// It has more content for as long as this many elements are open. The default is the document.
    depth: usize,
}

impl Element<'_> {
    /// The element as messages name it.
    pub(super) fn tag(&self) -> String {
        // No more of the name is copied than a message shows.
        code(&format!("<{:.QUOTED_CHARS$}>", self.name))
    }
}

/// An attribute's value or an element's text, with references replaced and no outer blanks.
pub(super) struct Value<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) span: Span,
}

enum Piece<'a> {
    Element(Element<'a>),
    /// Plain text, or one reference such as `&amp;`.
    Text(&'a str),
    Verbatim(&'a str),
    /// An end tag, a comment or the like.
    Markup,
    End,
}

pub(super) struct Xml<'a> {
    file: &'a SourceFile,
    reader: quick_xml::Reader<&'a [u8]>,
    /// The full names of the open elements, as slices of the file.
    open: Vec<&'a str>,
}

impl<'a> Xml<'a> {
    pub(super) fn new(file: &'a SourceFile) -> Self {
        let mut reader = quick_xml::Reader::from_str(&file.text);
        // End tags are matched here, so that an error can show where the element began.
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        reader.config_mut().allow_dangling_amp = true;
        Self { file, reader, open: Vec::new() }
    }

    /// The next element right inside `parent`, which may hold no text.
    pub(super) fn child(&mut self, parent: Element<'a>) -> Outcome<Option<Element<'a>>> {
        while let Some(piece) = self.piece(parent)? {
            match piece {
                Piece::Element(element) => return Ok(Some(element)),
                Piece::Text(text) | Piece::Verbatim(text)
                    if !self.decode(text)?.text.is_empty() =>
                {
                    let finding = unexpected(self.file, text.trim_start());
                    return Err(finding.label("expected an element").into());
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// The next element at any depth inside `ancestor`.
    pub(super) fn descendant(&mut self, ancestor: Element<'a>) -> Outcome<Option<Element<'a>>> {
        while self.open.len() >= ancestor.depth {
            match self.step()? {
                Piece::Element(element) => return Ok(Some(element)),
                Piece::End => break,
                _ => {}
            }
        }
        Ok(None)
    }

    /// The text of `element` up to its next child, and that child.
    pub(super) fn text(
        &mut self,
        element: Element<'a>,
    ) -> Outcome<(Value<'a>, Option<Element<'a>>)> {
        let mut text = Cow::Borrowed("");
        let mut span = None;
        let mut child = None;
        while let Some(piece) = self.piece(element)? {
            let (raw, decoded) = match piece {
                Piece::Text(raw) => (raw, self.unescape(raw)?),
                Piece::Verbatim(raw) => (raw, raw.into()),
                Piece::Element(element) => {
                    child = Some(element);
                    break;
                }
                Piece::Markup | Piece::End => continue,
            };
            if !raw.trim().is_empty() {
                let part = self.file.span_of(raw.trim());
                span = Some(span.unwrap_or(part).to(part));
            }
            text += decoded;
        }
        Ok((Value { text: trimmed(text), span: span.unwrap_or(element.span) }, child))
    }

    /// The attributes with these names. A blank one counts as absent.
    pub(super) fn attributes<const N: usize>(
        &self,
        element: Element<'a>,
        names: [&str; N],
    ) -> Outcome<[Option<Value<'a>>; N]> {
        let mut values = [const { None }; N];
        for attribute in Attributes::new(element.attributes, 0).with_checks(false) {
            let attribute = attribute.map_err(|error| self.bad_attribute(element, &error))?;
            let key = self.checked_name(attribute.key.into_inner())?;
            let Some(index) = names.iter().position(|name| *name == key) else { continue };
            let value = self.decode(self.slice(&attribute.value))?;
            if values[index].is_some() {
                let message = format!("this element has {} twice", code(key));
                return Err(Finding::syntax(self.file.span_of(key), message).into());
            }
            values[index] = Some(value).filter(|value| !value.text.is_empty());
        }
        Ok(values)
    }

    /// The next piece right inside `parent`.
    fn piece(&mut self, parent: Element<'a>) -> Outcome<Option<Piece<'a>>> {
        while self.open.len() >= parent.depth {
            let is_direct = self.open.len() == parent.depth;
            match self.step()? {
                Piece::End => break,
                piece if is_direct => return Ok(Some(piece)),
                _ => {}
            }
        }
        Ok(None)
    }

    fn step(&mut self) -> Outcome<Piece<'a>> {
        let from = self.reader.buffer_position() as usize;
        let event = self.reader.read_event().map_err(|error| self.malformed(from, &error))?;
        let whole = || &self.file.text[from..self.reader.buffer_position() as usize];
        Ok(match event {
            Event::Empty(tag) => Piece::Element(self.element(&tag, usize::MAX)?),
            Event::Start(tag) => {
                self.open.push(self.slice(tag.name().into_inner()));
                Piece::Element(self.element(&tag, self.open.len())?)
            }
            Event::End(tag) => {
                self.close(self.slice(tag.name().into_inner()))?;
                Piece::Markup
            }
            Event::Text(_) | Event::GeneralRef(_) => Piece::Text(whole()),
            Event::CData(text) => Piece::Verbatim(self.slice(&text)),
            Event::DocType(text) if text.contains("<!ATTLIST") => {
                let message = "attributes that a document type declares are not supported";
                return Err(Finding::unsupported(self.file.span(from..from + 2), message).into());
            }
            Event::Eof => match self.open.last() {
                Some(name) => return Err(self.never_closed(name).into()),
                None => Piece::End,
            },
            _ => Piece::Markup,
        })
    }

    fn element(&self, tag: &BytesStart<'_>, depth: usize) -> Outcome<Element<'a>> {
        let full_name = self.checked_name(self.slice(tag.name().into_inner()))?;
        let colon = full_name.bytes().position(|byte| byte == b':');
        Ok(Element {
            name: colon.map_or(full_name, |colon| &full_name[colon + 1..]),
            span: self.file.span_of(full_name),
            attributes: self.slice(tag.attributes_raw()),
            depth,
        })
    }

    fn close(&mut self, name: &'a str) -> Outcome {
        let span = self.file.span_of(name);
        match self.open.pop() {
            Some(open) if open == name => Ok(()),
            Some(open) if self.open.contains(&name) => {
                Err(self.never_closed(open).related(span, "its parent ends here").into())
            }
            open => {
                let message = format!("{} closes nothing", code(&format!("</{name}>")));
                let finding = Finding::syntax(span, message);
                Err(Box::new(match open {
                    Some(open) => finding.related(self.file.span_of(open), "this is still open"),
                    None => finding,
                }))
            }
        }
    }

    /// quick-xml lends slices of the file for less long than the file lives.
    fn slice(&self, part: &str) -> &'a str {
        self.file.text_of(self.file.span_of(part))
    }

    /// A space that XML does not know would join a name, and so hide it.
    fn checked_name(&self, name: &'a str) -> Outcome<&'a str> {
        if name.is_ascii() {
            return Ok(name);
        }
        match name.find(|c: char| !c.is_ascii() && !c.is_alphanumeric()) {
            Some(at) => Err(unexpected(self.file, &name[at..]).into()),
            None => Ok(name),
        }
    }

    fn decode(&self, raw: &'a str) -> Outcome<Value<'a>> {
        let raw = raw.trim();
        Ok(Value { text: self.unescape(raw)?, span: self.file.span_of(raw) })
    }

    fn unescape(&self, raw: &'a str) -> Outcome<Cow<'a, str>> {
        if !raw.contains('&') {
            return Ok(raw.into());
        }
        unescape(raw).map_err(|error| {
            let span = self.file.span_of(raw);
            Box::new(match error {
                EscapeError::UnrecognizedEntity(_, name) => {
                    let message = format!("the entity {} is not expanded", code(&name));
                    let note = "only XML's five own entities and numbered characters are";
                    Finding::unsupported(span, message).note(note)
                }
                _ => Finding::syntax(span, "an `&` here starts no valid reference")
                    .help("write `&amp;` for the character itself"),
            })
        })
    }

    fn never_closed(&self, name: &str) -> Finding {
        let message = format!("this {} is never closed", code(&format!("<{name}>")));
        Finding::syntax(self.file.span_of(name), message)
    }

    /// An error in the markup that starts at the byte `from`.
    fn malformed(&self, from: usize, error: &Error) -> Finding {
        let what = match error {
            Error::Syntax(SyntaxError::UnclosedComment) => "this comment is never closed",
            Error::Syntax(SyntaxError::UnclosedCData) => "this CDATA section is never closed",
            Error::Syntax(
                SyntaxError::UnclosedSingleQuotedAttributeValue
                | SyntaxError::UnclosedDoubleQuotedAttributeValue,
            ) => "a quote in this tag is never closed",
            Error::Syntax(SyntaxError::InvalidBangMarkup) | Error::IllFormed(_) => {
                "this markup is not XML"
            }
            _ => "this tag is never closed",
        };
        let rest = self.file.text.get(from..).unwrap_or_default();
        let length = rest.chars().next().map_or(0, char::len_utf8);
        Finding::syntax(self.file.span(from..from + length), what)
    }

    fn bad_attribute(&self, element: Element<'a>, error: &AttrError) -> Finding {
        let (at, expected) = match *error {
            AttrError::ExpectedEq(at) | AttrError::Duplicated(at, _) => (at, "expected `=`"),
            AttrError::ExpectedValue(at) | AttrError::UnquotedValue(at) => {
                (at, "expected a value in quotes")
            }
            AttrError::ExpectedQuote(at, _) => (at, "expected a closing quote"),
        };
        let start = self.file.range(self.file.span_of(element.attributes)).start;
        let rest = self.file.text.get(start + at..).unwrap_or(element.attributes);
        unexpected(self.file, rest).label(expected)
    }
}

fn trimmed(text: Cow<'_, str>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => text.trim().into(),
        Cow::Owned(text) => text.trim().to_owned().into(),
    }
}
