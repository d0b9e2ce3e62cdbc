//! Tells one kind of XML from another.

use quick_xml::events::Event;

/// Whether the first element of `text` has this name, under any prefix.
pub(super) fn has_root(text: &str, name: &str) -> bool {
    if !text.trim_start().starts_with('<') {
        return false;
    }
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return root.local_name().into_inner() == name;
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}
