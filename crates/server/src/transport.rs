//! Messages and their frames. A malformed one costs only itself, which `lsp_server`'s own reader
//! does not promise.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::session::Event;

const LENGTH: &str = "content-length:";

/// A message that could not be understood.
#[derive(Debug)]
pub struct Malformed {
    /// Null if it has none that can be read.
    id: Value,
    code: ErrorCode,
    reason: String,
}

impl Malformed {
    pub fn response(self) -> Value {
        json!({"id": self.id, "error": {"code": self.code as i32, "message": self.reason}})
    }
}

/// Passes on messages until the input ends or nobody listens.
pub fn read_all(mut input: impl BufRead, events: &Sender<Event>) {
    while let Ok(Some(body)) = read_frame(&mut input) {
        let event = parse(&body).map_or_else(Event::Malformed, Event::Received);
        if events.send(event).is_err() {
            return;
        }
    }
    let _ = events.send(Event::InputEnded);
}

/// Skips whatever precedes the next length, such as the rest of a body whose length was wrong.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut line, mut length) = (Vec::new(), None);
    loop {
        line.clear();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once(LENGTH) {
            length = value.trim().parse::<u32>().ok();
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length.into()).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body).map_err(|error| Malformed {
        id: Value::Null,
        code: ErrorCode::ParseError,
        reason: format!("the message is not JSON: {error}"),
    })?;
    let id = Some(value["id"].clone()).filter(|id| id.is_string() || id.is_number());
    // Without this, a request with an id that is out of range would pass for a notification.
    let fits = |message: &Message| id.is_none() || !matches!(message, Message::Notification(_));
    let message = serde_json::from_value(value).ok().filter(fits);
    message.ok_or_else(|| Malformed {
        id: id.unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        reason: "the message is no request, response or notification".to_owned(),
    })
}

/// Writes an object as a message.
pub fn write(output: &mut impl Write, mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
