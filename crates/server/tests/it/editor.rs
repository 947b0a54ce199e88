//! A small editor: a folder, buffers, and a server on a thread.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, BufReader};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::thread::{self, JoinHandle};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::wire::Wire;

pub struct Editor {
    pub wire: Wire,
    pub server: JoinHandle<io::Result<()>>,
    folder: Rc<TempDir>,
    /// The version and text of each open file.
    pub buffers: BTreeMap<String, (i32, String)>,
    is_utf8: bool,
}

/// What an editor of today can do.
pub fn modern() -> Value {
    json!({
        "textDocument": {
            "hover": {"contentFormat": ["markdown"]},
            "completion": {"completionItem": {"snippetSupport": true}},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "codeAction": {"dataSupport": true, "disabledSupport": true, "resolveSupport": {"properties": ["edit"]}},
        },
        "workspace": {"workspaceEdit": {"documentChanges": true}, "didChangeWatchedFiles": {"dynamicRegistration": true}},
    })
}

impl Editor {
    /// On a folder with these files, of which the first is open.
    pub fn with(files: &[(&str, &str)]) -> Editor {
        let mut editor = Editor::unstarted(files);
        editor.initialize(modern(), &[""]);
        editor.open(files[0].0);
        editor
    }

    pub fn unstarted(files: &[(&str, &str)]) -> Editor {
        let editor = Editor::on(Rc::new(TempDir::with_prefix("hornflow-").unwrap()));
        files.iter().for_each(|(name, text)| editor.write(name, text));
        editor
    }

    /// A new server on the same folder, with the same buffers.
    pub fn fresh(&self) -> Editor {
        let mut editor = Editor::on(self.folder.clone());
        editor.initialize(modern(), &[""]);
        self.buffers.iter().for_each(|(name, (_, text))| editor.open_as(name, text));
        editor
    }

    fn on(folder: Rc<TempDir>) -> Editor {
        let ((requests, to_server), (from_server, responses)) =
            (io::pipe().unwrap(), io::pipe().unwrap());
        let server = thread::spawn(|| hornflow_server::serve(BufReader::new(requests), responses));
        Editor {
            wire: Wire::new(from_server, to_server),
            server,
            folder,
            buffers: BTreeMap::new(),
            is_utf8: false,
        }
    }

    pub fn initialize(&mut self, capabilities: Value, folders: &[&str]) {
        let folders: Vec<_> =
            folders.iter().map(|name| json!({"uri": self.uri(name), "name": name})).collect();
        let result = self
            .ask("initialize", json!({"capabilities": capabilities, "workspaceFolders": folders}));
        self.is_utf8 = result["capabilities"]["positionEncoding"] == "utf-8";
        self.wire.notify("initialized", json!({}));
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            name.to_owned()
        } else {
            format!("file://{}", self.path(name).display())
        }
    }

    pub fn name(&self, uri: &Value) -> String {
        let uri = uri.as_str().unwrap();
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).to_owned()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Tells the server that a file has changed on disk.
    pub fn touch(&mut self, name: &str) {
        let changes = json!({"changes": [{"uri": self.uri(name), "type": 2}]});
        self.wire.notify("workspace/didChangeWatchedFiles", changes);
    }

    pub fn text(&self, name: &str) -> String {
        let buffer = self.buffers.get(name).map(|(_, text)| text.clone());
        buffer.unwrap_or_else(|| fs::read_to_string(self.path(name)).unwrap())
    }

    pub fn open(&mut self, name: &str) {
        self.open_as(name, &self.text(name));
    }

    pub fn open_as(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.to_owned(), (1, text.to_owned()));
        let document =
            json!({"uri": self.uri(name), "languageId": "prolog", "version": 1, "text": text});
        self.wire.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.wire.notify("textDocument/didClose", self.document(name));
    }

    /// Replaces bytes of a buffer, as an incremental change.
    pub fn splice(&mut self, name: &str, bytes: Range<usize>, new: &str) {
        let range = json!({"start": self.position(name, bytes.start), "end": self.position(name, bytes.end)});
        let mut text = self.text(name);
        text.replace_range(bytes, new);
        self.change(name, text, json!({"range": range, "text": new}));
    }

    /// Replaces the first `old` in a buffer.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        self.splice(name, start..start + old.len(), new);
    }

    /// Replaces a buffer, as a full change.
    pub fn set_text(&mut self, name: &str, text: &str) {
        self.change(name, text.to_owned(), json!({"text": text}));
    }

    fn change(&mut self, name: &str, text: String, change: Value) {
        let version = self.buffers[name].0 + 1;
        self.buffers.insert(name.to_owned(), (version, text));
        let document = json!({"uri": self.uri(name), "version": version});
        self.wire.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
    }

    pub fn position(&self, name: &str, offset: usize) -> Value {
        let text = self.text(name);
        let line = text[..offset].rsplit('\n').next().unwrap();
        let column = if self.is_utf8 { line.len() } else { line.encode_utf16().count() };
        json!({"line": text[..offset].matches('\n').count(), "character": column})
    }

    pub fn offset(&self, name: &str, position: &Value) -> usize {
        let text = self.text(name);
        let [line, column] =
            ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let units: Vec<u16> = text[start..].encode_utf16().take(column).collect();
        start + if self.is_utf8 { column } else { String::from_utf16(&units).unwrap().len() }
    }

    pub fn bytes(&self, name: &str, range: &Value) -> Range<usize> {
        self.offset(name, &range["start"])..self.offset(name, &range["end"])
    }

    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// Parameters for the place of the `$` in `marked`, which is otherwise a part of the file.
    pub fn at(&self, name: &str, marked: &str) -> Value {
        let start = self.text(name).find(&marked.replace('$', "")).expect("the file has this text");
        self.at_offset(name, start + marked.find('$').unwrap())
    }

    pub fn at_offset(&self, name: &str, offset: usize) -> Value {
        let position = self.position(name, offset);
        json!({
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
        })
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.wire.ask(method, params).unwrap()
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        self.ask(&format!("textDocument/{method}"), self.at(name, marked))
    }

    pub fn hints(&mut self, name: &str) -> Value {
        let mut params = self.at_offset(name, 0);
        params["range"]["end"] = self.position(name, self.text(name).len());
        self.ask("textDocument/inlayHint", params)
    }

    /// The next diagnostics for the present text of a buffer.
    pub fn published(&mut self, name: &str) -> Value {
        self.wire.published(&self.uri(name), self.buffers[name].0)
    }

    /// The same, each as its code and the text that it marks.
    pub fn marks(&mut self, name: &str) -> Vec<String> {
        let (all, text) = (self.published(name), self.text(name));
        let mark = |it: &Value| {
            format!("{} {}", it["code"].as_str().unwrap(), &text[self.bytes(name, &it["range"])])
        };
        list(&all).map(mark).collect()
    }

    /// `file:line: text`, with the range in brackets.
    pub fn show(&self, uri: &Value, range: &Value) -> String {
        let name = self.name(uri);
        let (mut text, bytes) = (self.text(&name), self.bytes(&name, range));
        text.insert(bytes.end, '»');
        text.insert(bytes.start, '«');
        let line = range["start"]["line"].as_u64().unwrap() as usize;
        format!("{name}:{}: {}\n", line + 1, text.lines().nth(line).unwrap().trim())
    }

    pub fn show_all(&self, locations: &Value) -> String {
        list(locations).map(|it| self.show(&it["uri"], &it["range"])).collect()
    }

    /// The new texts of the files that an edit changes, which must fit their versions.
    pub fn edited(&self, edit: &Value) -> String {
        let one = |change: &Value| {
            let name = self.name(&change["textDocument"]["uri"]);
            assert_eq!(
                change["textDocument"]["version"],
                json!(self.buffers.get(&name).map(|it| it.0))
            );
            let mut text = self.text(&name);
            for edit in list(&change["edits"]).rev() {
                text.replace_range(
                    self.bytes(&name, &edit["range"]),
                    edit["newText"].as_str().unwrap(),
                );
            }
            text
        };
        list(&edit["documentChanges"]).map(one).collect()
    }
}

#[track_caller]
pub fn list(value: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    value.as_array().unwrap_or_else(|| panic!("no list: {value}")).iter()
}

/// One field of each element of a list.
#[track_caller]
pub fn each<'a>(value: &'a Value, field: &str) -> Vec<&'a str> {
    list(value).map(|it| it[field].as_str().unwrap()).collect()
}

pub const MAIN: &str = "\
:- module(main, [run/1]).
:- use_module(shapes).
:- dynamic seen/1.

run(Total) :-
    findall(Shape, seen(Shape), Shapes),
    maplist(area, Shapes, Areas),
    total(Areas, 0, Total),
    assertz((seen(X) :- area(X, _))),
    phrase(words, []).

total([], Sum, Sum).
total([N|Ns], Sum0, Sum) :-
    Sum1 is Sum0 + N,
    total(Ns, Sum1, Sum).

words --> [], { area(square(1), _) }.
";

pub const SHAPES: &str = "\
:- module(shapes, [area/2]).

%!  area(+Shape, -Area:number) is det.
%
%   The surface of a shape.
%   It is *never* negative.

area(square(Side), Area) :- Area is Side * Side.
area(circle(Radius), Area) :- helper(Radius, Area).

helper(Radius, Area) :- Area is pi * Radius * Radius.

add_up(Sum, Sum, []).
add_up(Sum, Sum0, [N|Ns]) :-
    Sum1 is Sum0 + N,
    add_up(Sum, Sum1, Ns).
";

pub const MERCURY: &str = "\
:- module count.
:- interface.
:- import_module io.
:- pred main(io::di, io::uo) is det.
:- implementation.
:- import_module int, list.

main(!IO) :-
    size([1, 2], 0, Size),
    report(!IO, Size).

    % Counts the elements of a list.
:- pred size(list(T)::in, int::in, int::out) is det.
size([], Count, Count).
size([_ | Items], Count0, Count) :- size(Items, Count0 + 1, Count).

:- pred report(io::di, io::uo, int::in) is det.
report(!IO, Number) :- io.write_int(Number, !IO).
";

/// Two Prolog modules and one of Mercury.
pub fn project() -> Editor {
    Editor::with(&[("main.pl", MAIN), ("shapes.pl", SHAPES), ("count.m", MERCURY)])
}
