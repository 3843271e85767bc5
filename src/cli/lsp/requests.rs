//! Each request, put to `ide` and answered in the protocol's terms.

use lsp_server::ErrorCode;
use lsp_types::request::{self, Request};
use lsp_types::*;
use serde_json::{Value, json};

use super::Answer;
use super::file::File;
use crate::ide::Class;
use crate::ide::editing::{CompletionKind, Fold};

const TOKEN_TYPES: [&str; 8] =
    ["number", "string", "comment", "variable", "function", "parameter", "operator", "keyword"];
const TOKEN_MODIFIERS: [&str; 3] = ["declaration", "static", "defaultLibrary"];

pub(super) fn capabilities() -> Value {
    json!({
        "positionEncoding": PositionEncodingKind::UTF16,
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::FULL },
        "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX] },
        "hoverProvider": true,
        "inlayHintProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": { "prepareProvider": true },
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

/// `file` is the one that the request names, if that is open.
pub(super) fn answer(method: &str, params: Value, file: Option<&File>) -> Answer {
    macro_rules! dispatch {
        ($($request:ident => $handler:expr,)*) => {
            match method {
                $(request::$request::METHOD => call::<request::$request>(params, file, $handler),)*
                _ => Err((ErrorCode::MethodNotFound, format!("{method} is not supported"))),
            }
        };
    }
    dispatch! {
        CodeActionRequest => |file, params| Ok(Some(quick_fixes(file, params.range))),
        HoverRequest => |file, params| Ok(hover(file, params.text_document_position_params.position)),
        InlayHintRequest => |file, params| Ok(Some(hints(file, params.range))),
        GotoDefinition => |file, params| Ok(definition(file, params.text_document_position_params.position)),
        References => |file, params| Ok(Some(references(file, &params))),
        DocumentHighlightRequest => |file, params| Ok(Some(highlights(file, params.text_document_position_params.position))),
        PrepareRenameRequest => |file, params| Ok(prepare_rename(file, params.position)),
        Rename => |file, params| rename(file, &params).map(Some),
        Completion => |file, params| Ok(completions(file, params.text_document_position.position)),
        SignatureHelpRequest => |file, params| Ok(signature(file, params.text_document_position_params.position)),
        DocumentSymbolRequest => |file, _| Ok(Some(symbols(file).into())),
        FoldingRangeRequest => |file, _| Ok(Some(folds(file))),
        SemanticTokensFullRequest => |file, _| Ok(Some(semantic_tokens(file).into())),
    }
}

fn call<R: Request>(
    params: Value,
    file: Option<&File>,
    handler: fn(&File, R::Params) -> Result<R::Result, String>,
) -> Answer {
    let params = serde_json::from_value(params)
        .map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))?;
    let result = file.map(|file| handler(file, params)).transpose();
    result.map(|result| json!(result)).map_err(|reason| (ErrorCode::RequestFailed, reason))
}

fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

fn quick_fixes(file: &File, range: Range) -> Vec<CodeActionOrCommand> {
    let (start, end, mut actions) = (file.offset(range.start), file.offset(range.end), Vec::new());
    let diagnostics = file.document().diagnostics();
    for diagnostic in
        diagnostics.iter().filter(|each| each.span.start <= end && start <= each.span.end)
    {
        actions.extend(diagnostic.fixes.iter().enumerate().map(|(index, fix)| {
            CodeActionOrCommand::CodeAction(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![file.diagnostic(diagnostic)]),
                edit: Some(file.edit([(fix.span.start..fix.span.end, fix.text.clone())])),
                is_preferred: Some(index == 0),
                ..Default::default()
            })
        }));
    }
    actions
}

fn hover(file: &File, position: Position) -> Option<Hover> {
    let (span, text) = file.document().hover(file.offset(position))?;
    Some(Hover { contents: HoverContents::Markup(markdown(text)), range: Some(file.span(span)) })
}

fn hints(file: &File, range: Range) -> Vec<InlayHint> {
    let wanted = file.offset(range.start)..=file.offset(range.end);
    let hints = file.document().hints().into_iter().filter(|hint| wanted.contains(&hint.offset));
    let hints = hints.map(|hint| InlayHint {
        position: file.position(hint.offset),
        label: hint.label.into(),
        tooltip: Some(hint.meaning.to_owned().into()),
        kind: Some(InlayHintKind::TYPE),
        padding_left: Some(true),
        padding_right: None,
        text_edits: None,
        data: None,
    });
    hints.collect()
}

fn definition(file: &File, position: Position) -> Option<GotoDefinitionResponse> {
    file.document().definition(file.offset(position)).map(|span| file.location(span).into())
}

fn references(file: &File, params: &ReferenceParams) -> Vec<Location> {
    let (document, offset) = (file.document(), file.offset(params.text_document_position.position));
    let left_out = document.definition(offset).filter(|_| !params.context.include_declaration);
    let spans = document.mentions(offset).into_iter().map(|mention| mention.span);
    spans.filter(|&span| Some(span) != left_out).map(|span| file.location(span)).collect()
}

fn highlights(file: &File, position: Position) -> Vec<DocumentHighlight> {
    let mentions = file.document().mentions(file.offset(position)).into_iter();
    let kind = |sets| if sets { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
    mentions
        .map(|each| DocumentHighlight { range: file.span(each.span), kind: Some(kind(each.sets)) })
        .collect()
}

fn prepare_rename(file: &File, position: Position) -> Option<PrepareRenameResponse> {
    let letters = file.document().renamable(file.offset(position))?;
    Some(PrepareRenameResponse::Range(file.range(letters)))
}

fn rename(file: &File, params: &RenameParams) -> Result<WorkspaceEdit, String> {
    let offset = file.offset(params.text_document_position.position);
    file.document().rename(offset, &params.new_name).map(|edits| file.edit(edits))
}

fn completions(file: &File, position: Position) -> Option<CompletionResponse> {
    let (typed, completions) = file.document().completions(file.offset(position))?;
    let items = completions.into_iter().map(|each| CompletionItem {
        text_edit: Some(TextEdit::new(file.range(typed.clone()), each.text.clone()).into()),
        label: each.text,
        kind: Some(match each.kind {
            CompletionKind::Word => CompletionItemKind::KEYWORD,
            CompletionKind::Macro => CompletionItemKind::FUNCTION,
        }),
        detail: Some(each.detail),
        documentation: Some(Documentation::MarkupContent(markdown(each.documentation))),
        ..Default::default()
    });
    Some(CompletionResponse::Array(items.collect()))
}

fn signature(file: &File, position: Position) -> Option<SignatureHelp> {
    let signature = file.document().signature(file.offset(position))?;
    let parameters =
        signature.parameters.into_iter().map(|(place, passing)| ParameterInformation {
            label: ParameterLabel::LabelOffsets([place.start, place.end]),
            documentation: passing.map(Documentation::String),
        });
    let only = SignatureInformation {
        label: signature.label,
        documentation: Some(Documentation::MarkupContent(markdown(signature.documentation))),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    let active_parameter = signature.active.map(|index| index as u32);
    Some(SignatureHelp { signatures: vec![only], active_signature: Some(0), active_parameter })
}

#[expect(deprecated, reason = "the struct has a field called `deprecated`")]
fn symbols(file: &File) -> Vec<DocumentSymbol> {
    let symbols = file.document().outline().into_iter().map(|entry| DocumentSymbol {
        name: entry.name,
        detail: entry.comment,
        kind: SymbolKind::FUNCTION,
        range: file.range(entry.whole),
        selection_range: file.span(entry.heading),
        tags: None,
        deprecated: None,
        children: None,
    });
    symbols.collect()
}

fn folds(file: &File) -> Vec<FoldingRange> {
    let folds = file.document().folds().into_iter().map(|fold| {
        let (Range { start, end }, kind) = match fold {
            Fold::Code(range) => (file.range(range), None),
            Fold::Comments(range) => (file.range(range), Some(FoldingRangeKind::Comment)),
        };
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..Default::default() }
    });
    folds.filter(|fold| fold.start_line < fold.end_line).collect()
}

fn semantic_tokens(file: &File) -> SemanticTokens {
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
    SemanticTokens { result_id: None, data }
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
