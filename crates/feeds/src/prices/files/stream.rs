//! A window of decoded text that slides over a file.

use std::io::{self, Read};

use encoding_rs::Decoder;

use crate::text;

/// How much of a file shows its encoding and its dialect. That takes minute bars past the 12th of
/// a month, which tells days from months.
const HEAD: u64 = 4 << 20;

/// How much is read at a time after that.
const CHUNK: u64 = 256 << 10;

/// After [`Stream::fill`], this many bytes are in view, or all that are left.
pub(super) const LOOKAHEAD: usize = 64 << 10;

pub(super) struct Stream<'a> {
    source: &'a mut dyn Read,
    decoder: Decoder,
    bytes: Vec<u8>,
    text: String,
    position: usize,
    is_drained: bool,
}

impl<'a> Stream<'a> {
    /// Starts with the file's head in view.
    pub(super) fn open(source: &'a mut dyn Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        let is_drained = (source.take(HEAD).read_to_end(&mut bytes)? as u64) < HEAD;
        let decoder = text::detect(&bytes, is_drained).new_decoder();
        let mut stream =
            Self { source, decoder, bytes, text: String::new(), position: 0, is_drained };
        stream.decode();
        stream.position = stream.text.len() - stream.text.trim_start_matches('\u{feff}').len();
        Ok(stream)
    }

    pub(super) fn guessed_encoding(&self) -> Option<&'static str> {
        text::guessed(self.decoder.encoding())
    }

    /// The text in view.
    pub(super) fn ahead(&self) -> &str {
        self.text.get(self.position..).unwrap_or_default()
    }

    /// Whether the text in view runs to the end of the file.
    pub(super) fn is_drained(&self) -> bool {
        self.is_drained
    }

    pub(super) fn advance(&mut self, bytes: usize) {
        self.position += bytes;
    }

    pub(super) fn fill(&mut self) -> io::Result<()> {
        while !self.is_drained && self.text.len() - self.position < LOOKAHEAD {
            let done = self.text.floor_char_boundary(self.position);
            self.text.drain(..done);
            self.position -= done;
            self.bytes.clear();
            self.is_drained =
                (self.source.take(CHUNK).read_to_end(&mut self.bytes)? as u64) < CHUNK;
            self.decode();
        }
        Ok(())
    }

    fn decode(&mut self) {
        let mut bytes = self.bytes.as_slice();
        loop {
            self.text.reserve(bytes.len() + 16);
            let (result, read, _) =
                self.decoder.decode_to_string(bytes, &mut self.text, self.is_drained);
            bytes = &bytes[read..];
            if result == encoding_rs::CoderResult::InputEmpty {
                return;
            }
        }
    }
}

/// The text as UTF-8.
impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill()?;
        let count = (&self.text.as_bytes()[self.position..]).read(buffer)?;
        self.advance(count);
        Ok(count)
    }
}
