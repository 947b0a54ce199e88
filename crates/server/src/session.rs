//! The loop that owns all that changes, and writes every message.

mod checking;
mod documents;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use hashbrown::{HashMap, HashSet};
use hornflow_workspace::internal::live::{Cancel, Host};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use lsp_types::{MessageType, Uri};
use serde::Serialize;
use serde_json::{Value, json};

use self::checking::Checked;
use self::documents::Document;
use crate::client::{self, Client, SHOW_MESSAGE};
use crate::requests::{self, Handler};
use crate::transport::{self, Malformed};
use crate::uri;
use crate::view::{Context, Failure, OpenFiles, View};
use crate::worker::{Priority, Worker, survive};

/// How often the disk is looked at for a client that does not watch it, at most.
const POLL: Duration = Duration::from_secs(2);

/// Looking at the disk takes at most one part in this many of the time.
const POLL_SHARE: u32 = 100;

/// A request, ready for the worker.
type Work = Box<dyn FnOnce(&Context) -> Result<Value, Failure> + Send>;

pub enum Event {
    Received(Message),
    Malformed(Malformed),
    InputEnded,
    Answered(RequestId, Result<Value, Failure>),
    Checked(Checked),
    Tell(MessageType, String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Session {
    phase: Phase,
    /// The client has said `exit`, or closed the input.
    has_left: bool,
    client: Client,
    host: Host,
    worker: Worker,
    events: Sender<Event>,
    outbox: Vec<Value>,
    /// By the identity of their files.
    documents: HashMap<PathBuf, Document>,
    /// The requests that have not been answered.
    pending: HashMap<RequestId, Cancel>,
    /// It is shared by the full checks since the last change.
    checks: Cancel,
    check_at: Option<Instant>,
    poll_at: Option<Instant>,
    /// What the client has seen change on disk, until its messages of that kind pause.
    touched: Vec<PathBuf>,
    /// The complaints about settings and folders that have been shown.
    told: HashSet<String>,
    requests_sent: u32,
}

pub fn run(
    inbox: &Receiver<Event>,
    events: Sender<Event>,
    worker: Worker,
    mut output: impl Write,
) -> io::Result<()> {
    let mut session = Session::new(events, worker);
    loop {
        let first = match session.check_at.into_iter().chain(session.poll_at).min() {
            Some(due) => inbox.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
            None => inbox.recv().ok(),
        };
        // Edits that have piled up are previewed as one.
        for event in first.into_iter().chain(inbox.try_iter()) {
            session.guarded(|session| session.handle(event));
            session.flush(&mut output)?;
        }
        // What was asked before a shutdown is still answered.
        if session.has_left && (session.pending.is_empty() || session.phase != Phase::ShutDown) {
            return session.end();
        }
        session.guarded(Session::do_what_is_due);
        session.flush(&mut output)?;
    }
}

impl Session {
    fn new(events: Sender<Event>, worker: Worker) -> Session {
        Session {
            phase: Phase::Starting,
            has_left: false,
            client: Client::of(&Value::Null),
            host: Host::default(),
            worker,
            events,
            outbox: Vec::new(),
            documents: HashMap::new(),
            pending: HashMap::new(),
            checks: Cancel::default(),
            check_at: None,
            poll_at: None,
            touched: Vec::new(),
            told: HashSet::new(),
            requests_sent: 0,
        }
    }

    fn end(&self) -> io::Result<()> {
        self.pending.values().chain([&self.checks]).for_each(Cancel::cancel);
        match self.phase {
            Phase::ShutDown => Ok(()),
            _ => Err(io::Error::other("the client left without asking for a shutdown")),
        }
    }

    fn guarded(&mut self, work: impl FnOnce(&mut Session)) {
        if let Err(message) = survive(|| work(self)) {
            self.tell(MessageType::ERROR, &message);
        }
    }

    fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.outbox.drain(..).try_for_each(|message| transport::write(output, message))
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Received(Message::Request(request)) => {
                let (id, cancel) = (request.id.clone(), Cancel::default());
                self.pending.insert(id.clone(), cancel.clone());
                let outcome = survive(|| self.request(request, cancel));
                if let Some(result) = outcome.map_err(Failure::bug).flatten().transpose() {
                    self.answer(&id, result);
                }
            }
            Event::Received(Message::Notification(notification)) => self.notified(notification),
            Event::Received(Message::Response(_)) => {}
            Event::InputEnded => self.has_left = true,
            Event::Malformed(malformed) => self.outbox.push(malformed.response()),
            Event::Answered(id, result) => self.answer(&id, result),
            Event::Checked(checked) => self.checked(checked),
            Event::Tell(kind, message) => self.tell(kind, &message),
        }
    }

    fn do_what_is_due(&mut self) {
        if self.phase != Phase::Serving {
            (self.check_at, self.poll_at) = (None, None);
            return;
        }
        self.follow_touched_files();
        self.preview_edits();
        if self.poll_at.take_if(|due| *due <= Instant::now()).is_some() {
            let start = Instant::now();
            self.look_at_disk();
            self.poll_at = Some(Instant::now() + POLL.max(start.elapsed() * POLL_SHARE));
        }
        let retired = self.host.take_retired();
        if !retired.is_empty() {
            self.worker.submit(Priority::Request, move || drop(retired));
        }
        if self.check_at.take_if(|due| *due <= Instant::now()).is_some() {
            self.check_documents();
        }
        let complaints: HashSet<String> = self.host.complaints().map(str::to_owned).collect();
        let mut new: Vec<_> = complaints.difference(&self.told).cloned().collect();
        new.sort();
        new.iter().for_each(|complaint| self.tell(MessageType::ERROR, complaint));
        self.told = complaints;
    }

    /// The result, or none if the worker will send it.
    fn request(&mut self, request: Request, cancel: Cancel) -> Result<Option<Value>, Failure> {
        let Request { id, method, params } = request;
        match (self.phase, &*method) {
            (Phase::Starting, "initialize") => {
                (self.phase, self.client) = (Phase::Serving, Client::of(&params));
                self.host.set_folders(client::folders(&params));
                Ok(Some(self.client.greeting()))
            }
            (Phase::Starting, _) => {
                Err(Failure::new(ErrorCode::ServerNotInitialized, "`initialize` comes first"))
            }
            (Phase::ShutDown, _) | (_, "initialize") => Err(Failure::new(
                ErrorCode::InvalidRequest,
                format!("it is too late for `{method}`"),
            )),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.checks.cancel();
                let events = self.events.clone();
                let answer = move || drop(events.send(Event::Answered(id, Ok(Value::Null))));
                self.worker.submit(Priority::Request, answer);
                Ok(None)
            }
            (_, "workspace/executeCommand") => {
                let reason =
                    params["arguments"][0].as_str().filter(|_| params["command"] == SHOW_MESSAGE);
                let reason =
                    reason.ok_or(Failure::new(ErrorCode::InvalidParams, "no such command"))?;
                self.tell(MessageType::WARNING, reason);
                Ok(Some(Value::Null))
            }
            _ => self.delegate(id, &method, params, cancel),
        }
    }

    fn delegate(
        &mut self,
        id: RequestId,
        method: &str,
        params: Value,
        cancel: Cancel,
    ) -> Result<Option<Value>, Failure> {
        let unknown = || Failure::new(ErrorCode::MethodNotFound, format!("no method `{method}`"));
        let handler = requests::handler(method).ok_or_else(unknown)?;
        self.follow_touched_files();
        // An edit of a file that is not open must fit what is on disk now.
        if requests::makes_edits(method, &params) {
            self.look_at_disk();
        }
        let context = Context {
            client: self.client,
            open: self.open_files(),
            cancel,
            events: self.events.clone(),
        };
        let work: Work = match handler {
            Handler::Workspace(answer) => {
                let snapshots = self.host.snapshots();
                Box::new(move |context| answer(context, &snapshots, params))
            }
            Handler::Document(answer) => {
                let path = uri::to_path(&requests::document(&params)?);
                let snapshot = self.host.snapshot(&path);
                let at_once = requests::answer_at_once(&context, &snapshot, &path, method, &params);
                if let Some(result) = at_once {
                    return result.map(Some);
                }
                let method = method.to_owned();
                Box::new(move |context| {
                    // An earlier job may have resolved a text that is near enough.
                    requests::answer_at_once(context, &snapshot, &path, &method, &params)
                        .unwrap_or_else(|| match View::new(context, &snapshot, &path)? {
                            Some(view) => answer(&view, params),
                            None => Ok(Value::Null),
                        })
                })
            }
        };
        self.worker.submit(Priority::Request, move || {
            let result = match context.cancel.check() {
                Ok(()) => survive(|| work(&context)).map_err(Failure::bug).flatten(),
                Err(cancelled) => Err(cancelled.into()),
            };
            let _ = context.events.send(Event::Answered(id, result));
        });
        Ok(None)
    }

    fn open_files(&self) -> Arc<OpenFiles> {
        let all = self.documents.iter();
        Arc::new(all.map(|(file, it)| (file.clone(), (it.uri.clone(), it.version))).collect())
    }

    fn notified(&mut self, Notification { method, params }: Notification) {
        self.has_left |= method == "exit";
        if self.phase != Phase::Serving {
            return;
        }
        let understood = match &*method {
            "initialized" => {
                self.watch_files();
                Ok(())
            }
            "$/cancelRequest" => {
                serde_json::from_value(params["id"].clone()).map(|id| self.cancel(&id))
            }
            "textDocument/didOpen" => serde_json::from_value(params).map(|it| self.open(it)),
            "textDocument/didChange" => serde_json::from_value(params).map(|it| self.change(it)),
            "textDocument/didClose" => serde_json::from_value(params).map(|it| self.close(it)),
            "workspace/didChangeWorkspaceFolders" => {
                serde_json::from_value(params).map(|it| self.change_folders(it))
            }
            "textDocument/didSave" | "workspace/didChangeConfiguration" => {
                self.look_at_disk();
                Ok(())
            }
            "workspace/didChangeWatchedFiles" => {
                serde_json::from_value(params).map(|it| self.files_changed(it))
            }
            _ => Ok(()),
        };
        if let Err(error) = understood {
            let message = format!("ignored a malformed `{method}`: {error}");
            self.notify(
                "window/logMessage",
                json!({"type": MessageType::ERROR, "message": message}),
            );
        }
    }

    fn watch_files(&mut self) {
        if !self.client.watches_files {
            self.poll_at = Some(Instant::now() + POLL);
            return;
        }
        // A loaded file may have any name, and the removal of a folder names none of its files.
        let registration = json!({
            "id": "hornflow/files",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": {"watchers": [{"globPattern": "**/*"}]},
        });
        self.ask("client/registerCapability", json!({"registrations": [registration]}));
    }

    fn cancel(&mut self, id: &RequestId) {
        if let Some(cancel) = self.pending.get(id) {
            cancel.cancel();
            let result = cancel.check().map(|()| Value::Null).map_err(Failure::from);
            self.answer(id, result);
        }
    }

    /// Each request is answered once, so the result of a cancelled one is dropped.
    fn answer(&mut self, id: &RequestId, result: Result<Value, Failure>) {
        if self.pending.remove(id).is_some() {
            let mut response = json!({"id": id});
            match result {
                Ok(result) => response["result"] = result,
                Err(Failure { code, message }) => {
                    response["error"] = json!({"code": code as i32, "message": message})
                }
            }
            self.outbox.push(response);
        }
    }

    /// Sends a request whose answer does not matter.
    fn ask(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        let mut request = json!({"id": self.requests_sent, "method": method});
        if !params.is_null() {
            request["params"] = params;
        }
        self.outbox.push(request);
    }

    fn notify(&mut self, method: &str, params: impl Serialize) {
        self.outbox.push(json!({"method": method, "params": params}));
    }

    fn tell(&mut self, kind: MessageType, message: &str) {
        self.notify("window/showMessage", json!({"type": kind, "message": message}));
    }

    fn file_of(&self, uri: &Uri) -> Option<PathBuf> {
        self.documents.iter().find(|(_, it)| it.uri == *uri).map(|(file, _)| file.clone())
    }
}
