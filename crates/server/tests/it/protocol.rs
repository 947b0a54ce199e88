//! The life of a session, and messages that are wrong.

use serde_json::{Value, json};

use crate::editor::{Editor, MAIN, modern, project};

#[test]
fn a_session_starts_with_initialize_and_ends_with_shutdown() {
    let mut editor = Editor::unstarted(&[]);
    assert_eq!(editor.wire.ask("shutdown", Value::Null).unwrap_err()["code"], -32002);
    editor.initialize(modern(), &[]);
    assert_eq!(editor.wire.ask("initialize", json!({})).unwrap_err()["code"], -32600);
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(
        editor.wire.ask("workspace/symbol", json!({"query": ""})).unwrap_err()["code"],
        -32600
    );
    editor.wire.notify("exit", Value::Null);
    editor.server.join().unwrap().unwrap();
}

#[test]
fn a_client_that_does_not_wait_still_gets_its_answers() {
    let mut editor = project();
    let id = editor.wire.start("textDocument/hover", editor.at("main.pl", "$total(Areas"));
    editor.wire.start("shutdown", Value::Null);
    editor.wire.notify("exit", Value::Null);
    assert!(editor.wire.response(id)["result"].is_object());
    editor.server.join().unwrap().unwrap();
}

#[test]
fn a_client_that_just_leaves_ends_the_server_with_an_error() {
    let Editor { wire, server, .. } = project();
    drop(wire);
    assert!(server.join().unwrap().is_err());
}

#[test]
fn a_malformed_message_costs_only_itself() {
    let mut editor = project();
    let mut error_of = |send: &dyn Fn(&mut Editor)| {
        send(&mut editor);
        let response = editor.wire.wait_for(|message| !message["error"].is_null());
        assert!(!editor.ask_at("hover", "main.pl", "$total(Areas").is_null());
        (response["id"].clone(), response["error"]["code"].as_i64().unwrap())
    };
    assert_eq!(error_of(&|it| it.wire.send_text("{not json")), (Value::Null, -32700));
    assert_eq!(error_of(&|it| it.wire.send_text("[1]")), (Value::Null, -32600));
    assert_eq!(error_of(&|it| it.wire.send_text(r#"{"id": "a"}"#)), (json!("a"), -32600));
    let too_short =
        b"noise\r\n\r\nContent-Length: x\r\n\r\nContent-Length: 2\r\n\r\n{\"a\": \"\xff\"}";
    assert_eq!(error_of(&|it| it.wire.send_bytes(too_short)), (Value::Null, -32700));
    assert_eq!(error_of(&|it| _ = it.wire.start("no/such", json!({}))).1, -32601);
    assert_eq!(error_of(&|it| _ = it.wire.start("textDocument/hover", json!(3))).1, -32602);
    assert_eq!(
        error_of(&|it| _ = it.wire.start("textDocument/hover", it.document("main.pl"))).1,
        -32602
    );

    editor.wire.notify("textDocument/didChange", json!({"textDocument": 1}));
    editor.wire.wait_for(|message| message["method"] == "window/logMessage");
    let mut far = editor.at("main.pl", "$run");
    far["position"] = json!({"line": 9999, "character": 9999});
    assert_eq!(editor.ask("textDocument/hover", far.clone()), Value::Null);
    far["textDocument"]["uri"] = editor.uri("missing.pl").into();
    assert_eq!(editor.ask("textDocument/hover", far), Value::Null);
}

#[test]
fn a_cancelled_request_is_answered_once() {
    let facts: String = (0..20_000).map(|n| format!("fact{n}({n}).\n")).collect();
    let mut editor = Editor::with(&[("main.pl", MAIN), ("facts.pl", &facts)]);
    // The cancellation is in the pipe before the project can have been read.
    let request = json!({"id": 77, "method": "textDocument/hover", "params": editor.at("main.pl", "$run(Total")});
    let cancel = json!({"method": "$/cancelRequest", "params": {"id": 77}});
    let frames =
        [request, cancel].map(|it| format!("Content-Length: {}\r\n\r\n{it}", it.to_string().len()));
    editor.wire.send_bytes(frames.concat().as_bytes());
    assert_eq!(editor.wire.response(77)["error"]["code"], -32800);
    assert!(!editor.ask_at("definition", "main.pl", "$total(Areas").is_null());
    assert!(editor.wire.unread.iter().all(|message| message["id"] != 77));
}

#[test]
fn columns_count_what_the_client_counts() {
    for encodings in [json!(["utf-16"]), json!(["utf-8", "utf-16"])] {
        let text = "\u{feff}p('\u{1f600}\u{e9}') :- q.\r\nq.\r\n";
        let mut editor = Editor::unstarted(&[("a.pl", text)]);
        editor.initialize(json!({"general": {"positionEncodings": encodings}}), &[""]);
        editor.open("a.pl");
        editor.replace("a.pl", " q.", " '\u{1f600}' = _, q.");
        assert_eq!(editor.marks("a.pl"), [""; 0]);
        let found = editor.ask_at("references", "a.pl", "_, $q");
        let expected =
            "a.pl:1: \u{feff}p('\u{1f600}\u{e9}') :- '\u{1f600}' = _, «q».\na.pl:2: «q».\n";
        assert_eq!(editor.show_all(&found), expected);
    }
}
