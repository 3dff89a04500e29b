//! What the files beside one that is no shapefile say of it.

use std::borrow::Cow;

use super::wkb;
use crate::contents::Contents;
use crate::crs::{self, CRS84, Kind};
use crate::encoding::Page;
use crate::system::is_within;
use crate::{Document, NoticeKind, ReadError, limits, text};

/// A text in UTF-8, if it is not Unicode and a `.cpg` names its code page.
pub(super) fn recoded<'a>(
    bytes: &'a [u8],
    document: &Document,
) -> Result<Cow<'a, [u8]>, ReadError> {
    let page = document.sidecar("cpg").and_then(|label| {
        let label = text::decode(label);
        let label = label.trim_matches(text::is_blank);
        // As in `ANSI 1251` or `CP850`.
        let number = label.trim_start_matches(|c: char| !c.is_ascii_digit());
        let part = || {
            Page::labelled(&format!(
                "iso-8859-{}",
                number.strip_prefix("8859")?.trim_start_matches('-')
            ))
        };
        Page::labelled(label).or_else(part).or_else(|| Page::numbered(number.parse().ok()?))
    });
    let is_wide = bytes.iter().take(4).any(|&byte| byte == 0) || bytes.starts_with(b"\xff\xfe");
    match page.filter(|_| !is_wide && !wkb::begins(bytes) && str::from_utf8(bytes).is_err()) {
        Some(page) => {
            limits::check(limits::decoded_length(bytes), limits::BYTES, "bytes in UTF-8")?;
            Ok(page.decode(bytes).into_owned().into_bytes().into())
        }
        None => Ok(bytes.into()),
    }
}

/// Takes the system of a `.prj`, if the file itself names none.
pub(super) fn name_system(document: &Document, contents: &mut Contents) {
    let Some(text) = document.sidecar("prj").map(text::decode) else { return };
    let Some(name) = crs::name_of(&text) else {
        if contents.crs.is_none() && contents.purpose.declared.is_none() {
            let notice = "the .prj file is not WKT, so the coordinate system is unknown";
            contents.notices.add(NoticeKind::UnknownSystem, notice.to_owned());
        }
        return;
    };
    let is_in_degrees = crs::kind(&name) == Kind::Degrees;
    let applies = match (contents.crs.as_deref(), contents.convention) {
        // The .prj may be that of a shapefile of the same name, from which this was converted.
        (None, Some(_)) => is_in_degrees == is_within(contents.bounds(true), 360.0, 90.0),
        (None, None) => true,
        // A table's header says that there are degrees, but not on which datum.
        (Some(own), None) => own == CRS84 && is_in_degrees && document.signature().is_none(),
        (Some(_), Some(_)) => false,
    };
    if applies {
        contents.crs = Some(name);
    }
}
