//! Why a message could not be acted on.

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde_json::Value;

pub(super) struct Fault(pub ErrorCode, pub String);

/// One of a message's parameters, by its JSON pointer. lsp-types' own structs for them would refuse
/// a whole message for a URI that is not strictly encoded.
pub(super) fn parameter<T: DeserializeOwned>(params: &Value, pointer: &str) -> Result<T, Fault> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|cause| Fault(ErrorCode::InvalidParams, format!("{pointer}: {cause}")))
}
