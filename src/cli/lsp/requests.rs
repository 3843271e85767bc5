//! Each request, put to `ide` and answered in the protocol's terms.

use std::ops::RangeInclusive;

use lsp_server::ErrorCode;
use lsp_types::*;
use serde_json::{Value, json};

use super::client::Client;
use super::fault::{Fault, parameter};
use super::file::File;
use crate::ide::Class;
use crate::ide::editing::{CompletionKind, Fold};

const TOKEN_TYPES: [&str; 8] =
    ["number", "string", "comment", "variable", "function", "parameter", "operator", "keyword"];
const TOKEN_MODIFIERS: [&str; 3] = ["declaration", "static", "defaultLibrary"];

pub(super) fn capabilities(client: Client) -> Value {
    let quick_fixes = match client.code_actions {
        true => json!({ "codeActionKinds": [CodeActionKind::QUICKFIX] }),
        false => json!(false),
    };
    let rename =
        if client.prepares_rename { json!({ "prepareProvider": true }) } else { json!(true) };
    json!({
        "positionEncoding": PositionEncodingKind::UTF16,
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL },
        "codeActionProvider": quick_fixes,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": rename,
        "completionProvider": { "triggerCharacters": ["&", "#"] },
        "signatureHelpProvider": { "triggerCharacters": [","], "retriggerCharacters": [";"] },
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "semanticTokensProvider": {
            "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS },
            "full": true,
        },
    })
}

/// A request about an open file.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub file: &'a File,
    pub client: Client,
    pub params: &'a Value,
}

impl Question<'_> {
    fn offset(self) -> Result<u32, Fault> {
        parameter(self.params, "/position").map(|position| self.file.offset(position))
    }

    fn offsets(self) -> Result<RangeInclusive<u32>, Fault> {
        let Range { start, end } = parameter(self.params, "/range")?;
        Ok(self.file.offset(start)..=self.file.offset(end))
    }
}

type Answer = Result<Value, Fault>;

pub(super) fn handler(method: &str) -> Option<fn(Question) -> Answer> {
    Some(match method {
        "textDocument/codeAction" => quick_fixes,
        "textDocument/hover" => hover,
        "textDocument/inlayHint" => hints,
        "textDocument/definition" => definition,
        "textDocument/references" => references,
        "textDocument/documentHighlight" => highlights,
        "textDocument/prepareRename" => prepare_rename,
        "textDocument/rename" => rename,
        "textDocument/completion" => completions,
        "textDocument/signatureHelp" => signature,
        "textDocument/documentSymbol" => symbols,
        "textDocument/foldingRange" => folds,
        "textDocument/semanticTokens/full" => semantic_tokens,
        "mouse2c/dialect" => dialect,
        _ => return None,
    })
}

fn dialect(Question { file, .. }: Question) -> Answer {
    let dialect = file.document().dialect();
    let marker = char::from(dialect.properties().comment_marker());
    Ok(json!({ "name": dialect.name(), "commentMarker": marker }))
}

fn quick_fixes(asked @ Question { file, client, .. }: Question) -> Answer {
    let ((start, end), mut actions) = (asked.offsets()?.into_inner(), Vec::new());
    let diagnostics = file.document().diagnostics().iter();
    for diagnostic in diagnostics.filter(|each| each.span.start <= end && start <= each.span.end) {
        actions.extend(diagnostic.fixes.iter().enumerate().map(|(index, fix)| {
            json!({
                "title": fix.title,
                "kind": CodeActionKind::QUICKFIX,
                "diagnostics": [file.diagnostic(diagnostic, client)],
                "edit": file.edit([(fix.span.start..fix.span.end, fix.text.clone())]),
                "isPreferred": index == 0,
            })
        }));
    }
    Ok(actions.into())
}

fn hover(asked @ Question { file, client, .. }: Question) -> Answer {
    let hover = file.document().hover(asked.offset()?).map(|(span, paragraphs)| Hover {
        contents: HoverContents::Markup(client.hover_markup.content(&paragraphs)),
        range: Some(file.span(span)),
    });
    Ok(json!(hover))
}

fn hints(asked @ Question { file, .. }: Question) -> Answer {
    let wanted = asked.offsets()?;
    let hints = file.document().hints().into_iter().filter(|hint| wanted.contains(&hint.offset));
    let hints = hints.map(|hint| {
        json!({
            "position": file.position(hint.offset),
            "label": hint.label,
            "tooltip": hint.meaning,
            "kind": InlayHintKind::TYPE,
            "paddingLeft": true,
        })
    });
    Ok(hints.collect())
}

fn definition(asked @ Question { file, .. }: Question) -> Answer {
    let found = file.document().definition(asked.offset()?);
    Ok(found.map(|span| file.location(span.start..span.end)).into())
}

fn references(asked @ Question { file, params, .. }: Question) -> Answer {
    let (document, offset) = (file.document(), asked.offset()?);
    let with_definition: bool = parameter(params, "/context/includeDeclaration")?;
    let left_out = document.definition(offset).filter(|_| !with_definition);
    let spans = document.mentions(offset).into_iter().map(|mention| mention.span);
    let spans = spans.filter(|&span| Some(span) != left_out);
    Ok(spans.map(|span| file.location(span.start..span.end)).collect())
}

fn highlights(asked @ Question { file, .. }: Question) -> Answer {
    let mentions = file.document().mentions(asked.offset()?).into_iter();
    let kind = |sets| if sets { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
    Ok(mentions.map(|it| json!({ "range": file.span(it.span), "kind": kind(it.sets) })).collect())
}

fn prepare_rename(asked @ Question { file, .. }: Question) -> Answer {
    Ok(json!(file.document().renamable(asked.offset()?).map(|letters| file.range(letters))))
}

fn rename(asked @ Question { file, params, .. }: Question) -> Answer {
    let name: String = parameter(params, "/newName")?;
    let edits = file.document().rename(asked.offset()?, &name);
    edits.map(|edits| file.edit(edits)).map_err(|reason| Fault(ErrorCode::RequestFailed, reason))
}

fn completions(asked @ Question { file, client, .. }: Question) -> Answer {
    let Some((typed, completions)) = file.document().completions(asked.offset()?) else {
        return Ok(Value::Null);
    };
    let items = completions.into_iter().map(|each| CompletionItem {
        text_edit: Some(TextEdit::new(file.range(typed.clone()), each.text.clone()).into()),
        label: each.text,
        kind: Some(match each.kind {
            CompletionKind::Word => CompletionItemKind::KEYWORD,
            CompletionKind::Macro => CompletionItemKind::FUNCTION,
        }),
        detail: Some(each.detail),
        documentation: Some(client.completion_markup.documentation(&each.documentation)),
        ..Default::default()
    });
    Ok(json!(items.collect::<Vec<_>>()))
}

fn signature(asked @ Question { file, client, .. }: Question) -> Answer {
    let Some(signature) = file.document().signature(asked.offset()?) else {
        return Ok(Value::Null);
    };
    let label: Vec<_> = signature.label.encode_utf16().collect();
    let parameters = signature.parameters.into_iter().map(|(place, passing)| {
        let text = String::from_utf16_lossy(&label[place.start as usize..place.end as usize]);
        let label = match client.label_offsets {
            true => ParameterLabel::LabelOffsets([place.start, place.end]),
            false => ParameterLabel::Simple(text),
        };
        ParameterInformation { label, documentation: passing.map(Documentation::String) }
    });
    let only = SignatureInformation {
        label: signature.label,
        documentation: Some(client.signature_markup.documentation(&signature.documentation)),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    let active_parameter = signature.active.map(|index| index as u32);
    Ok(json!(SignatureHelp { signatures: vec![only], active_signature: Some(0), active_parameter }))
}

fn symbols(Question { file, client, .. }: Question) -> Answer {
    let kind = SymbolKind::FUNCTION;
    let symbols = file.document().outline().into_iter().map(|entry| match client.nested_symbols {
        true => json!({
            "name": entry.name,
            "kind": kind,
            "detail": entry.comment.unwrap_or_default(),
            "range": file.range(entry.whole),
            "selectionRange": file.span(entry.heading),
        }),
        false => {
            json!({ "name": entry.name, "kind": kind, "location": file.location(entry.whole) })
        }
    });
    Ok(symbols.collect())
}

fn folds(Question { file, client, .. }: Question) -> Answer {
    let folds = file.document().folds().into_iter().map(|fold| {
        let (Range { start, end }, kind) = match fold {
            Fold::Code(range) => (file.range(range), None),
            Fold::Comments(range) => (file.range(range), Some(FoldingRangeKind::Comment)),
        };
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    });
    let folds = folds.filter(|fold| fold.start_line < fold.end_line);
    Ok(json!(folds.take(client.most_folds.unwrap_or(usize::MAX)).collect::<Vec<_>>()))
}

fn semantic_tokens(Question { file, .. }: Question) -> Answer {
    let (text, mut previous, mut data) =
        (file.document().source().text(), Position::default(), Vec::new());
    for token in file.document().tokens() {
        let Some((token_type, token_modifiers_bitset)) = type_and_modifiers(token.class) else {
            continue;
        };
        // Not every editor takes a token of several lines.
        let mut offset = token.span.start;
        for line in text[token.span.range()].split(|&byte| byte == b'\n') {
            let Range { start, end } = file.range(offset..offset + line.len() as u32);
            offset += line.len() as u32 + 1;
            if start < end {
                let delta_line = start.line - previous.line;
                let delta_start =
                    start.character - if delta_line == 0 { previous.character } else { 0 };
                let length = end.character - start.character;
                data.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset,
                });
                previous = start;
            }
        }
    }
    Ok(json!(SemanticTokens { result_id: None, data }))
}

fn type_and_modifiers(class: Class) -> Option<(u32, u32)> {
    let (name, modifier) = match class {
        Class::Number => ("number", ""),
        Class::Text => ("string", ""),
        Class::Comment | Class::Prose => ("comment", ""),
        Class::Variable(variable) => ("variable", if variable.global { "static" } else { "" }),
        Class::Call(_) => ("function", ""),
        Class::Definition(_) => ("function", "declaration"),
        Class::Word => ("function", "defaultLibrary"),
        Class::Parameter(_) => ("parameter", ""),
        Class::Operator => ("operator", ""),
        Class::Control => ("keyword", ""),
        Class::Invalid => return None,
    };
    let bit =
        TOKEN_MODIFIERS.iter().position(|&each| each == modifier).map_or(0, |index| 1 << index);
    Some((TOKEN_TYPES.iter().position(|&each| each == name)? as u32, bit))
}
