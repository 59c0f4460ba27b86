//! Globs, archives and the size limit.

use std::{fs, io::Write};

use flate2::{Compression, write::GzEncoder};
use hedgewatch_feeds::prices::files;

use crate::support::{PRICES, assert_says, fixture, read, series};

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, text) in members {
        let (mut entry, config) = archive.new_file(*name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

#[test]
fn a_glob_joins_files_of_any_kind() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(b"date,close\n2026-01-12,1234.5\n").unwrap();
    write("abc-1.gz", &gzip.finish().unwrap());
    write("abc-2.zip", &zip(&[("a.csv", "1768348800,998.25"), ("__MACOSX/._a.csv", "\0\u{5}")]));
    write("abc-2.zip.CHECKSUM", b"d41d8cd9  abc-2.zip");
    write("abc-[3].json", br#"{"prices":[[1768435200000,1010.125]]}"#);

    let joined = files::read(folder.path().join("abc-*")).unwrap();
    assert_eq!((joined.series(), joined.layouts().len()), (&series(&PRICES), 3));
    let literal = files::read(folder.path().join("abc-[3].json")).unwrap();
    assert_eq!(literal.series(), &series(&PRICES[2..]));

    for (name, cause) in [("xyz-*", "no file matches"), ("xyz", "no such file"), ("", "a folder")] {
        let error = files::read(folder.path().join(name)).unwrap_err();
        assert_says(&error, &[cause]);
        assert!(error.is_usage());
    }
}

#[test]
fn a_bad_archive_is_named_with_its_member() {
    let negative = zip(&[("a.csv", "date,price\n2026-01-13,-1\n")]);
    assert_says(&read(negative).unwrap_err(), &["prices.csv/a.csv, line 2", "negative"]);
    assert_says(&read(zip(&[("[Content_Types].xml", "")])).unwrap_err(), &["workbook", "CSV"]);
    assert_says(&read(zip(&[])).unwrap_err(), &["empty"]);

    let whole = fs::read(fixture("binance.zip")).unwrap();
    assert_says(&read(&whole[..whole.len() / 2]).unwrap_err(), &["archive cannot be read"]);

    let mut altered = zip(&[("a.csv", "2026-01-13,1234.5")]);
    let digit = altered.windows(6).position(|bytes| bytes == b"1234.5").unwrap();
    altered[digit] = b'9';
    assert_says(&read(altered).unwrap_err(), &["prices.csv/a.csv", "checksum"]);
}

#[test]
fn too_much_is_refused_before_it_is_read() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((4 << 30) + 1).unwrap();
    assert_says(&files::read(&sparse).unwrap_err(), &["over 4 GiB"]);

    // Two members that each claim 3 GiB in the archive's directory.
    let mut bomb = zip(&[("a.csv", "x"), ("b.csv", "x")]);
    for start in 0..bomb.len() {
        if bomb[start..].starts_with(b"PK\x01\x02") {
            bomb[start + 24..start + 28].copy_from_slice(&(3_u32 << 30).to_le_bytes());
        }
    }
    assert_says(&read(bomb).unwrap_err(), &["over 4 GiB unpacked"]);
}
