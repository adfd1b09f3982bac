//! What is inside gzip and zip files.

use std::io::{self, Cursor};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use crate::text::{GZIP, ZIP};
use crate::{Limit, workbook};

/// The content of a gzip file, the one file of a zip archive, or a workbook's text; or else `bytes`.
pub(crate) fn unpacked(bytes: Vec<u8>, limit: Limit) -> Result<Vec<u8>> {
    if bytes.starts_with(GZIP) {
        limit.read(MultiGzDecoder::new(&*bytes)).context("cannot unpack it")
    } else if bytes.starts_with(ZIP) {
        of_zip(&bytes, limit)
    } else {
        Ok(bytes)
    }
}

fn of_zip(bytes: &[u8], limit: Limit) -> Result<Vec<u8>> {
    const DAMAGED: &str = "this workbook or zip archive is damaged or cut short";
    let mut archive = ZipArchive::new(Cursor::new(bytes)).context(DAMAGED)?;
    let (mut names, mut total) = (Vec::new(), 0);
    for number in 0..archive.len() {
        // The sizes that an archive declares may be false.
        let file = archive.by_index(number).context(DAMAGED)?;
        names.push(String::from_utf8_lossy(file.name_raw()).into_owned());
        total += io::copy(&mut limit.cut(file), &mut io::sink()).context(DAMAGED)?;
        limit.check(total)?;
    }
    let has = |name: &str| names.iter().any(|it| it == name);
    if has("xl/workbook.xml") {
        return Ok(workbook::text(bytes, limit)?.into_bytes());
    }
    if has("content.xml") || has("xl/workbook.bin") {
        bail!("this is an OpenDocument file or a binary workbook; save it as .xlsx or CSV");
    }
    let shown = names[..names.len().min(8)].join(", ");
    ensure!(names.len() == 1, "it holds {} files ({shown}); save one of them alone", names.len());
    limit.read(archive.by_index(0)?)
}
