//! Code actions.
//!
//! An editor asks for them whenever the cursor rests. Then a refactoring is only named, and is
//! worked out when the user picks it. When the user asks, all are worked out at once.

mod offers;

use lsp_server::ErrorCode;
use lsp_types::{
    CodeAction, CodeActionDisabled, CodeActionParams, CodeActionTriggerKind, Command, Range, Uri,
};
use serde::{Deserialize, Serialize};
use serde_json::json;

use self::offers::{Offer, offers};
use super::refactoring::Refactorer;
use super::{Answer, read};
use crate::client::SHOW_MESSAGE;
use crate::view::{Failure, View};

/// Where an action was offered, to find it again by its title.
#[derive(Serialize, Deserialize)]
struct Origin {
    uri: Uri,
    version: Option<i32>,
    range: Range,
}

pub fn actions(view: View<'_>, params: CodeActionParams) -> Answer<Vec<CodeAction>> {
    let CodeActionParams { range, context, .. } = params;
    let is_wanted = |offer: &Offer| {
        let kinds = context.only.as_deref();
        kinds
            .is_none_or(|kinds| kinds.iter().any(|it| offer.kind.as_str().starts_with(it.as_str())))
    };
    let can_wait = view.context.client.resolves_actions
        && context.trigger_kind == Some(CodeActionTriggerKind::AUTOMATIC);
    let (refactorer, mut found) = (Refactorer::new(view), Vec::new());
    for offer in offers(view, view.span(range)).into_iter().filter(is_wanted) {
        view.context.cancel.check()?;
        found.push(if can_wait && !offer.is_plain_edit() {
            let origin = Origin { uri: view.uri(), version: view.version(), range };
            CodeAction { data: Some(json!(origin)), ..named(offer) }
        } else {
            worked_out(view, &refactorer, offer)
        });
    }
    Ok(found)
}

pub fn resolve(view: View<'_>, action: CodeAction) -> Answer<CodeAction> {
    let origin: Origin = read(action.data.unwrap_or_default())?;
    let offer =
        offers(view, view.span(origin.range)).into_iter().find(|it| it.title == action.title);
    let offer = offer.filter(|_| origin.version == view.version());
    let stale =
        || Failure::new(ErrorCode::ContentModified, "the text has changed since this was offered");
    Ok(worked_out(view, &Refactorer::new(view), offer.ok_or_else(stale)?))
}

fn named(offer: Offer) -> CodeAction {
    CodeAction {
        title: offer.title,
        kind: Some(offer.kind),
        diagnostics: offer.diagnostic.map(|it| vec![it]),
        is_preferred: offer.is_preferred.then_some(true),
        ..CodeAction::default()
    }
}

/// With its edit and a command that shows any cautions, or with the reason why it is refused.
fn worked_out(view: View<'_>, refactorer: &Refactorer<'_>, offer: Offer) -> CodeAction {
    let show = |text: &str| {
        Command::new("Show".to_owned(), SHOW_MESSAGE.to_owned(), Some(vec![text.into()]))
    };
    match (refactorer.carry_out(&offer.plan), named(offer)) {
        (Ok(outcome), action) => CodeAction {
            edit: Some(outcome.edit),
            command: (!outcome.cautions.is_empty()).then(|| show(&outcome.cautions.join(" "))),
            ..action
        },
        (Err(reason), action) => CodeAction {
            title: action.title.clone()
                + if view.context.client.disabled_actions { "" } else { " (refused: show why)" },
            command: Some(show(&reason)),
            disabled: Some(CodeActionDisabled { reason })
                .filter(|_| view.context.client.disabled_actions),
            is_preferred: None,
            ..action
        },
    }
}
