//! A client's end of the protocol. The benchmark uses it too.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// A server that is silent for this long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Wire {
    output: Box<dyn Write>,
    input: Receiver<Value>,
    /// What has been received, and not yet been waited for.
    pub unread: VecDeque<Value>,
    last_id: u32,
}

impl Wire {
    pub fn new(input: impl Read + Send + 'static, output: impl Write + 'static) -> Wire {
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || {
            let mut input = BufReader::new(input);
            while read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
        });
        Wire { output: Box::new(output), input: receiver, unread: VecDeque::new(), last_id: 0 }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.output.write_all(bytes).expect("the server listens");
    }

    pub fn send_text(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_text(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and returns its id.
    pub fn start(&mut self, method: &str, params: Value) -> u32 {
        self.last_id += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params});
        self.send_text(&request.to_string());
        self.last_id
    }

    pub fn response(&mut self, id: u32) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    /// The result of a request, or its error.
    pub fn ask(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.start(method, params);
        let mut response = self.response(id);
        if response["error"].is_null() {
            Ok(response["result"].take())
        } else {
            Err(response["error"].take())
        }
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(found) =
                self.unread.iter().position(&is_wanted).and_then(|at| self.unread.remove(at))
            {
                return found;
            }
            match self.input.recv_timeout(PATIENCE) {
                Ok(message) => self.unread.push_back(message),
                Err(error) => panic!("{error}, after {:#?}", self.unread),
            }
        }
    }

    /// The next diagnostics that are published for this version of a document.
    pub fn published(&mut self, uri: &str, version: i32) -> Value {
        let mut message = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && message["params"]["version"] == version
        });
        message["params"]["diagnostics"].take()
    }
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).ok()?;
    let mut body =
        vec![0; header.strip_prefix("Content-Length: ")?.trim().parse::<usize>().ok()? + 2];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
