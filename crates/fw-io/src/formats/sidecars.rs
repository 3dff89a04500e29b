//! What the files beside one that is no shapefile say of it.

use crate::contents::Contents;
use crate::crs::{self, CRS84, Kind};
use crate::system::is_within;
use crate::{Document, NoticeKind, text};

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
