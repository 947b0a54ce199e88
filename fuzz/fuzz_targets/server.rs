//! Whatever a client sends, each request that can be read gets one answer, and none meets a bug.
//!
//! The input is a document, and after a form feed a script of four bytes for each message: its
//! kind, two places in the document, and the damage that is done to it. Without a form feed, the
//! document is its own script.

#![no_main]

use std::io::Cursor;

use serde_json::{Value, json};

/// It has no sources, so the project is the open document alone.
const FOLDER: &str = concat!("file://", env!("CARGO_MANIFEST_DIR"), "/fuzz_targets");

const MOST_MESSAGES: usize = 24;

const INTERNAL_ERROR: i32 = -32603;

const REQUESTS: &[&str] = &[
    "textDocument/hover",
    "textDocument/signatureHelp",
    "textDocument/completion",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/documentSymbol",
    "textDocument/prepareCallHierarchy",
    "textDocument/inlayHint",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/codeAction",
    "textDocument/diagnostic",
    "callHierarchy/incomingCalls",
    "callHierarchy/outgoingCalls",
    "codeAction/resolve",
    "workspace/symbol",
    "workspace/executeCommand",
    "initialize",
];

const NOTIFICATIONS: &[&str] = &[
    "textDocument/didChange",
    "textDocument/didChange",
    "textDocument/didChange",
    "textDocument/didOpen",
    "textDocument/didSave",
    "textDocument/didClose",
    "workspace/didChangeWatchedFiles",
    "workspace/didChangeWorkspaceFolders",
    "$/cancelRequest",
];

libfuzzer_sys::fuzz_target!(
    init: {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
        pool.build_global().expect("there is no pool yet");
    },
    |bytes: &[u8]| {
        let (text, script) = match bytes.iter().position(|&byte| byte == b'\x0c') {
            Some(at) => (&bytes[..at], &bytes[at + 1..]),
            None => (bytes, bytes),
        };
        let mut client = Client::new(&String::from_utf8_lossy(text));
        script.as_chunks().0.iter().take(MOST_MESSAGES).for_each(|&step| client.step(step));
        client.finish();
    }
);

struct Client {
    text: String,
    uri: String,
    input: Vec<u8>,
    /// The ids of the requests that must be answered, in rising order.
    asked: Vec<u64>,
}

impl Client {
    fn new(text: &str) -> Client {
        let extension = if text.contains(":- interface") { "m" } else { "pl" };
        let uri = format!("{FOLDER}/a.{extension}");
        let mut client = Client { text: text.into(), uri, input: Vec::new(), asked: Vec::new() };
        let encoding = if text.len().is_multiple_of(2) { "utf-8" } else { "utf-16" };
        let capabilities = json!({"general": {"positionEncodings": [encoding]}});
        client.ask("initialize", json!({"rootUri": FOLDER, "capabilities": capabilities}));
        client.notify("initialized", json!({}));
        client.notify("textDocument/didOpen", client.params(0, 0));
        client
    }

    fn step(&mut self, [kind, start, end, damage]: [u8; 4]) {
        let (mut params, damage) = (self.params(start, end), usize::from(damage));
        if damage % 4 == 0 {
            replace_leaf(&mut params, &mut usize::from(end % 48), damage / 4);
        }
        let kind = usize::from(kind) % (REQUESTS.len() + NOTIFICATIONS.len() + 1);
        match (REQUESTS.get(kind), NOTIFICATIONS.get(kind.saturating_sub(REQUESTS.len()))) {
            (Some(method), _) => self.ask(method, params),
            (_, Some(method)) => self.notify(method, params),
            _ => {
                let whole = params.to_string().into_bytes();
                self.send(&whole[..whole.len() * damage / 256]);
            }
        }
    }

    /// The fields of every method at once.
    fn params(&self, start: u8, end: u8) -> Value {
        let offset =
            |at: u8| self.text.floor_char_boundary(self.text.len() * usize::from(at) / 255);
        let position = |at: u8| {
            let before = &self.text[..offset(at)];
            let column = before.rsplit('\n').next().unwrap_or_default().len();
            json!({"line": before.matches('\n').count(), "character": column})
        };
        let (uri, range) = (&self.uri, json!({"start": position(start), "end": position(end)}));
        let piece: String = self.text[offset(end)..].chars().take(usize::from(start % 8)).collect();
        json!({
            "textDocument": {"uri": uri, "languageId": "prolog", "version": 1, "text": self.text},
            "position": position(start),
            "range": range,
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
            "contentChanges": [{"range": range, "text": piece}],
            "item": {"name": "p", "kind": 12, "uri": uri, "range": range, "selectionRange": range},
            "data": {"uri": uri, "version": 1, "range": range},
            "changes": [{"uri": uri, "type": 2}],
            "event": {"added": [], "removed": [{"uri": FOLDER, "name": "a"}]},
            "newName": piece,
            "query": piece,
            "title": piece,
            "id": self.asked.len(),
        })
    }

    fn ask(&mut self, method: &str, params: Value) {
        self.asked.push(self.asked.len() as u64 + 1);
        let request = json!({"id": self.asked.len(), "method": method, "params": params});
        self.send(request.to_string().as_bytes());
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}).to_string().as_bytes());
    }

    fn send(&mut self, body: &[u8]) {
        self.input.extend(format!("Content-Length: {}\r\n\r\n", body.len()).bytes());
        self.input.extend(body);
    }

    fn finish(mut self) {
        self.ask("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        let mut output = Vec::new();
        hornflow_server::serve(Cursor::new(self.input), &mut output)
            .expect("the session ends well");

        let (mut rest, mut answered) = (str::from_utf8(&output).expect("JSON is text"), Vec::new());
        while let Some((header, tail)) = rest.split_once("\r\n\r\n") {
            let length = header.strip_prefix("Content-Length: ").and_then(|it| it.parse().ok());
            let body;
            (body, rest) = tail.split_at(length.expect("a message has a length"));
            let message: Value = serde_json::from_str(body).expect("a message is JSON");
            assert_ne!(message["error"]["code"], INTERNAL_ERROR, "{message}");
            answered.extend(message["id"].as_u64().filter(|_| message["method"].is_null()));
        }
        answered.sort_unstable();
        assert_eq!(answered, self.asked);
    }
}

/// Puts an odd value in place of the leaf that has `skip` others before it.
fn replace_leaf(value: &mut Value, skip: &mut usize, choice: usize) {
    match value {
        Value::Object(fields) => fields.values_mut().for_each(|it| replace_leaf(it, skip, choice)),
        Value::Array(items) => items.iter_mut().for_each(|it| replace_leaf(it, skip, choice)),
        leaf => {
            if *skip == 0 {
                let odd = json!([null, -1, 0, u32::MAX, u64::MAX, 0.5, "", "\u{1f600}", [], {}]);
                *leaf = odd[choice % 10].clone();
            }
            *skip = skip.wrapping_sub(1);
        }
    }
}
