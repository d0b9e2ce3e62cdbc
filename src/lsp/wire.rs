//! JSON-RPC messages in their frames. Whatever comes in, the next sound frame is found.

use std::io::{self, BufRead, Read, Write};

use gen_lsp_types::ErrorCodes;
use gen_lsp_types::json_rpc::{self, Id, ResponseObject};
use serde::Serialize;
use serde_json::Value;

use crate::base::limits;

const LENGTH: &[u8] = b"content-length:";

/// How far from the end of a line [`LENGTH`] is looked for.
const TAIL: usize = 64;

/// A longer line outside a message is read in pieces.
const PIECE: u64 = 1 << 16;

pub(super) enum Incoming {
    Request(Request),
    Notification {
        method: String,
        params: Value,
    },
    /// The editor's reply to a request of ours.
    Response,
    /// No message at all, and what to say to that.
    Malformed(ResponseObject),
}

pub(super) struct Request {
    pub(super) id: Id,
    pub(super) method: String,
    pub(super) params: Value,
    pub(super) is_cancelled: bool,
}

pub(super) fn refusal(id: Id, code: ErrorCodes, message: impl ToString) -> ResponseObject {
    ResponseObject::from_error(
        id,
        json_rpc::Error { code, message: message.to_string(), data: None },
    )
}

/// In one piece, so that the editor never waits on half a message.
pub(super) fn write(out: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let body = serde_json::to_string(message)?;
    out.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    out.flush()
}

/// The messages of a stream, up to its end.
pub(super) struct Reader<R> {
    stream: R,
    /// The length of the next body, once a header has given it.
    length: Option<u64>,
}

impl<R: BufRead> Reader<R> {
    pub(super) fn new(stream: R) -> Self {
        Self { stream, length: None }
    }

    /// Reads up to the blank line after a header. `None` at the end of the stream.
    fn header(&mut self) -> Option<()> {
        let mut has_begun = self.length.is_some();
        loop {
            let line = self.end_of_line()?;
            let is_blank = line.trim_ascii().is_empty();
            if is_blank && has_begun {
                return Some(());
            }
            has_begun |= !is_blank;
            self.length = announced_length(&line).or(self.length);
        }
    }

    /// The last piece of the next line, which may be all of a body that was passed over.
    fn end_of_line(&mut self) -> Option<Vec<u8>> {
        let mut line = Vec::new();
        while !line.ends_with(b"\n") {
            line.drain(..line.len().saturating_sub(TAIL));
            (&mut self.stream).take(PIECE).read_until(b'\n', &mut line).ok().filter(|&n| n > 0)?;
        }
        Some(line)
    }

    /// Memory is taken as the bytes arrive, and never on the word of a header.
    fn body(&mut self) -> Result<Value, String> {
        let length = self.length.take().ok_or("the header gives no valid Content-Length")?;
        if length > limits::FILE_BYTES as u64 {
            return Err(format!(
                "the message is past the limit of {} MiB",
                limits::FILE_BYTES >> 20
            ));
        }
        let mut body = Vec::new();
        let mut rest = (&mut self.stream).take(length);
        while rest.read_until(b'\n', &mut body).is_ok_and(|count| count > 0) {
            // No JSON has such a line, so it opens the next message.
            self.length = announced_length(&body);
            if self.length.is_some() {
                return Err("the message is shorter than its Content-Length".into());
            }
        }
        serde_json::from_slice(&body).map_err(|error| format!("the message is not JSON: {error}"))
    }
}

impl<R: BufRead> Iterator for Reader<R> {
    type Item = Incoming;

    fn next(&mut self) -> Option<Incoming> {
        self.header()?;
        Some(match self.body() {
            Ok(message) => Incoming::of(message),
            Err(cause) => Incoming::Malformed(refusal(Id::Null, ErrorCodes::ParseError, cause)),
        })
    }
}

/// The length that a line ends by giving. What is left of a broken message may come before it.
fn announced_length(line: &[u8]) -> Option<u64> {
    let tail = line[line.len().saturating_sub(TAIL)..].strip_suffix(b"\n")?;
    let at = tail.windows(LENGTH.len()).rposition(|name| name.eq_ignore_ascii_case(LENGTH))?;
    str::from_utf8(&tail[at + LENGTH.len()..]).ok()?.trim().parse().ok()
}

impl Incoming {
    fn of(mut message: Value) -> Self {
        let mut field = |name: &str| message.get_mut(name).map(Value::take);
        let params = field("params").unwrap_or_default();
        let is_response = field("result").or(field("error")).is_some();
        match (field("id").map(serde_json::from_value), field("method")) {
            (None, Some(Value::String(method))) => Self::Notification { method, params },
            (Some(Ok(id)), Some(Value::String(method))) => {
                Self::Request(Request { id, method, params, is_cancelled: false })
            }
            (_, None) if is_response => Self::Response,
            (id, _) => {
                let id = id.and_then(Result::ok).unwrap_or(Id::Null);
                let cause = "this is no request, notification or response";
                Self::Malformed(refusal(id, ErrorCodes::InvalidRequest, cause))
            }
        }
    }
}
