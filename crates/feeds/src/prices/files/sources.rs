//! Finds the files behind a path or a glob, and unpacks archives as they are read.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
};

use flate2::read::{DeflateDecoder, MultiGzDecoder};
use jiff::Timestamp;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipArchiveEntryWayfinder};

use super::error::{Fault, FileError, Problem};

/// For all files together, unpacked. Ten years of Binance's minute bars take under 1 GiB.
pub(super) const MAX_GIB: u64 = 4;
const MAX_BYTES: u64 = MAX_GIB << 30;

/// A member for each day of a century would be fewer.
const MAX_MEMBERS: usize = 50_000;

/// Takes a file's name, its bytes, and when it was saved.
type Visitor<'a> = dyn FnMut(&str, &mut dyn Read, Option<Timestamp>) -> Result<(), Fault> + 'a;

/// Hands over each file, and each member of an archive, in the order of their names.
pub(super) fn visit(pattern: &Path, visitor: &mut Visitor<'_>) -> Result<(), FileError> {
    let refusal = |problem| FileError::new(&pattern.to_string_lossy(), problem);
    let paths = expand(pattern).map_err(refusal)?;
    let sizes = paths.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len());
    if sizes.fold(0, u64::saturating_add) > MAX_BYTES {
        return Err(refusal(Problem::TooLarge));
    }
    let mut walk = Walk { visitor, name: String::new(), saved_at: None, bytes_left: MAX_BYTES };
    paths
        .iter()
        .try_for_each(|path| walk.file(path))
        .map_err(|fault| FileError::new(&walk.name, fault))
}

/// A file that exists is never taken for a pattern, whatever its name holds.
fn expand(pattern: &Path) -> Result<Vec<PathBuf>, Problem> {
    if pattern.is_dir() {
        return Err(Problem::Folder);
    }
    if pattern.try_exists().unwrap_or(true) {
        return Ok(vec![pattern.to_owned()]);
    }
    let text = pattern.to_str().filter(|text| text.contains(['*', '?', '[']));
    let matches = glob::glob(text.ok_or(Problem::NotFound)?).map_err(|_| Problem::NoMatch)?;
    let mut paths = matches.collect::<Result<Vec<_>, _>>().map_err(io::Error::from)?;
    paths.retain(|path| !path.is_dir() && !is_companion(&path.to_string_lossy()));
    if paths.is_empty() { Err(Problem::NoMatch) } else { Ok(paths) }
}

/// Binance's checksums, and the hidden files that macOS and office programs leave.
fn is_companion(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.starts_with(['.', '~']) || name.ends_with(".CHECKSUM")
}

struct Walk<'a, 'b> {
    visitor: &'a mut Visitor<'b>,
    /// Of the file or member being read.
    name: String,
    saved_at: Option<Timestamp>,
    bytes_left: u64,
}

struct Member {
    name: String,
    method: CompressionMethod,
    entry: ZipArchiveEntryWayfinder,
}

impl Walk<'_, '_> {
    fn file(&mut self, path: &Path) -> Result<(), Fault> {
        self.name = path.to_string_lossy().into_owned();
        let file = File::open(path)?;
        self.saved_at = file.metadata()?.modified().ok().and_then(|time| time.try_into().ok());
        let mut file = BufReader::new(file);
        match file.fill_buf()? {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => self.zip(file.into_inner()),
            [0x1f, 0x8b, ..] => self.hand_over(MultiGzDecoder::new(file)),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Err(Problem::Workbook.into()),
            _ => self.hand_over(file),
        }
    }

    fn zip(&mut self, file: File) -> Result<(), Fault> {
        let damaged = |error: rawzip::Error| Problem::Archive(error.to_string());
        let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_file(file, &mut buffer).map_err(damaged)?;

        let mut members = Vec::new();
        let mut entries = archive.entries(&mut buffer);
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            if matches!(name.as_str(), "[Content_Types].xml" | "content.xml") {
                return Err(Problem::Workbook.into());
            }
            if entry.flags().is_encrypted() {
                return Err(Problem::Archive("it has a password".to_owned()).into());
            }
            if members.len() == MAX_MEMBERS {
                return Err(Problem::Archive(format!("it has over {MAX_MEMBERS} files")).into());
            }
            if !entry.is_dir() && !is_companion(&name) {
                let name = name.chars().take(200).collect();
                let (method, entry) = (entry.compression_method(), entry.wayfinder());
                members.push(Member { name, method, entry });
            }
        }
        if members.is_empty() {
            return Err(Problem::Empty.into());
        }
        let sizes = members.iter().map(|member| member.entry.uncompressed_size_hint());
        if sizes.fold(0, u64::saturating_add) > self.bytes_left {
            return Err(Problem::TooLarge.into());
        }

        members.sort_by(|a, b| a.name.cmp(&b.name));
        let archive_name = self.name.clone();
        for Member { name, method, entry } in members {
            self.name = format!("{archive_name}/{name}");
            let entry = archive.get_entry(entry).map_err(damaged)?;
            let bytes: Box<dyn Read> = match method {
                CompressionMethod::STORE => Box::new(entry.reader()),
                CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.reader())),
                _ => return Err(Problem::Archive(format!("it is packed with {method}")).into()),
            };
            self.hand_over(entry.verifying_reader(bytes))?;
        }
        Ok(())
    }

    fn hand_over(&mut self, bytes: impl Read) -> Result<(), Fault> {
        let mut bytes = Metered { bytes, left: &mut self.bytes_left };
        (self.visitor)(&self.name, &mut bytes, self.saved_at)
    }
}

/// Enforces the size limit where a size is not known beforehand: on pipes and gzip files.
struct Metered<'a, R> {
    bytes: R,
    left: &'a mut u64,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        *self.left = self.left.checked_sub(count as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(count)
    }
}
