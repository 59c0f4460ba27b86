use encoding_rs::WINDOWS_1252;
use hedgewatch_feeds::text::decode;

use crate::support::utf16;

const TEXT: &str = "name = \"Réserve générale à côté\"\r\n";

#[test]
fn unicode_is_never_a_guess() {
    for text in [TEXT, &format!("\u{feff}{TEXT}"), &format!("\u{feff}\u{feff}{TEXT}")] {
        for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
            let decoded = decode(&bytes);
            assert_eq!((decoded.text.as_str(), decoded.guessed), (TEXT, None));
        }
    }
    assert_eq!(decode(b"").text, "");
}

#[test]
fn a_code_page_is_reported_as_a_guess() {
    let decoded = decode(&WINDOWS_1252.encode(TEXT).0);
    assert_eq!((decoded.text.as_str(), decoded.guessed), (TEXT, Some("windows-1252")));
}
