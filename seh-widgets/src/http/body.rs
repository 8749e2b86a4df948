//! Reads an event's fields from a request, within the limits.

use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use http_body_util::BodyExt;

use crate::form::{Fields, Value};
use crate::{Error, Limit, Limits, Upload};

/// Room for the boundary and headers of one part of a multipart body.
const PART_OVERHEAD: usize = 128;

pub(super) async fn fields(request: &Parts, body: Body, limits: &Limits) -> Result<Fields, Error> {
    let mut fields = Fields::default();
    fields.extend_from_query(request.uri.query().unwrap_or_default().as_bytes(), limits)?;
    if body.is_end_stream() {
        return Ok(fields);
    }

    let content_type = request.headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let content_type = content_type.unwrap_or_default();
    let media_type = content_type.split(';').next().unwrap_or_default().trim();
    let mut typed = Fields::default();
    if media_type.eq_ignore_ascii_case("multipart/form-data") {
        let boundary = multer::parse_boundary(content_type).map_err(malformed)?;
        let text = limits.body_bytes.saturating_add(limits.fields.saturating_mul(PART_OVERHEAD));
        let bytes = read(body, limits.upload_bytes.saturating_add(text)).await?;
        let bytes = bytes.ok_or_else(|| limits.exceeded(Limit::UploadBytes))?;
        read_parts(bytes, boundary, &mut typed, limits).await?;
    } else {
        // The limit is on the text, and percent-encoding can triple that.
        let bytes = read(body, limits.body_bytes.saturating_mul(3)).await?;
        let bytes = bytes.ok_or_else(|| limits.exceeded(Limit::BodyBytes))?;
        if !bytes.is_empty()
            && !media_type.eq_ignore_ascii_case("application/x-www-form-urlencoded")
        {
            return Err(Error::Malformed(
                "send an event as a URL-encoded or multipart form".into(),
            ));
        }
        typed.extend_from_query(&bytes, limits)?;
    }
    fields.append_typed(typed, limits)?;
    Ok(fields)
}

/// Gives `None` as soon as the body is known to be longer than `max`.
async fn read(mut body: Body, max: usize) -> Result<Option<Bytes>, Error> {
    let mut bytes = Vec::new();
    while body.size_hint().lower().saturating_add(bytes.len() as u64) <= max as u64 {
        let Some(frame) = body.frame().await else { return Ok(Some(bytes.into())) };
        bytes.extend_from_slice(&frame.map_err(malformed)?.into_data().unwrap_or_default());
    }
    // A browser that is cut off while sending shows a network error, and not the refusal.
    let discard = async move { while let Some(Ok(_)) = body.frame().await {} };
    tokio::spawn(tokio::time::timeout(Duration::from_secs(10), discard));
    Ok(None)
}

async fn read_parts(
    bytes: Bytes,
    boundary: String,
    fields: &mut Fields,
    limits: &Limits,
) -> Result<(), Error> {
    let mut parts = multer::Multipart::new(Body::from(bytes).into_data_stream(), boundary);
    while let Some(part) = parts.next_field().await.map_err(malformed)? {
        let name = part.name().map(unquote).unwrap_or_default();
        let file_name = part.file_name().map(unquote);
        let content_type = part.content_type().map(ToString::to_string).unwrap_or_default();
        let content = part.bytes().await.map_err(malformed)?;
        let value = match file_name {
            Some(file_name) if file_name.is_empty() && content.is_empty() => Value::Nothing,
            Some(file_name) => Value::File(Upload::new(&file_name, &content_type, content)),
            None => Value::Text(String::from_utf8(content.into()).map_err(malformed)?),
        };
        fields.push(name, value, limits)?;
    }
    Ok(())
}

/// Browsers write a quote in a part's name or file name as `%22`.
fn unquote(name: &str) -> String {
    name.replace("%22", "\"")
}

fn malformed(error: impl ToString) -> Error {
    Error::Malformed(error.to_string())
}
