//! The files of the page, which are all that is served.

use std::borrow::Cow;

use crate::picture::html;

const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

/// A media type and a text.
pub fn at(path: &str) -> Option<(&'static str, Cow<'static, str>)> {
    let (media_type, text) = match path {
        "/" => ("text/html; charset=utf-8", include_str!("page/index.html")),
        "/icon.svg" => ("image/svg+xml", include_str!("page/icon.svg")),
        "/live.css" => (CSS, include_str!("page/live.css")),
        "/live.js" => (SCRIPT, include_str!("page/live.js")),
        "/cards.js" => (SCRIPT, include_str!("page/cards.js")),
        "/lists.js" => (SCRIPT, include_str!("page/lists.js")),
        "/shared.js" => (SCRIPT, include_str!("page/shared.js")),
        "/pictures.css" => return Some((CSS, picture_style()?.into())),
        _ => return None,
    };
    Some((media_type, text.into()))
}

/// That of the output format `html`.
fn picture_style() -> Option<String> {
    Some(html::opening().split_once("<style>")?.1.split_once("</style>")?.0.to_owned())
}
