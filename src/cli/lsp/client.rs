//! What the client says that it can do. It is read once, at `initialize`, and nowhere else.

use serde_json::Value;

use super::markup::Markup;

/// By default, the least that the protocol allows.
#[derive(Clone, Copy, Default)]
pub(super) struct Client {
    pub hover_markup: Markup,
    pub completion_markup: Markup,
    pub signature_markup: Markup,
    /// A signature's parameter may be given by its place, rather than by its text.
    pub label_offsets: bool,
    pub nested_symbols: bool,
    pub related_information: bool,
    /// A code action may carry its own edit.
    pub code_actions: bool,
    pub prepares_rename: bool,
    pub most_folds: Option<usize>,
}

impl Client {
    /// Each is read alone, so that one of an unknown shape does not cost the others.
    pub fn new(capabilities: &Value) -> Self {
        let at = |path| capabilities["textDocument"].pointer(path).unwrap_or(&Value::Null);
        let has = |path| *at(path) == true;
        Self {
            hover_markup: preferred(at("/hover/contentFormat")),
            completion_markup: preferred(at("/completion/completionItem/documentationFormat")),
            signature_markup: preferred(at(
                "/signatureHelp/signatureInformation/documentationFormat",
            )),
            label_offsets: has(
                "/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            nested_symbols: has("/documentSymbol/hierarchicalDocumentSymbolSupport"),
            related_information: has("/publishDiagnostics/relatedInformation"),
            code_actions: at("/codeAction/codeActionLiteralSupport").is_object(),
            prepares_rename: has("/rename/prepareSupport"),
            most_folds: at("/foldingRange/rangeLimit").as_u64().map(|limit| limit as usize),
        }
    }
}

/// The first format in the list that is known here.
fn preferred(formats: &Value) -> Markup {
    let known = |format: &Value| match format.as_str()? {
        "markdown" => Some(Markup::Markdown),
        "plaintext" => Some(Markup::Plain),
        _ => None,
    };
    formats.as_array().and_then(|all| all.iter().find_map(known)).unwrap_or_default()
}
