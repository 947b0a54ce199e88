//! Paths as URIs.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A document that is no file, such as `untitled:1`, gets a relative path, which no folder holds.
pub fn to_path(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file:") else { return uri.as_str().into() };
    let rest = rest.strip_prefix("//localhost").unwrap_or(rest);
    let rest = rest.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(rest);
    from_bytes(percent_decode_str(rest).collect())
}

pub fn from_path(path: &Path) -> Uri {
    let bytes = to_bytes(path);
    let start = if bytes.starts_with(b"/") { "file://" } else { "file:///" };
    let text = format!("{start}{}", percent_encode(&bytes, ESCAPED));
    text.parse().expect("all that a URI forbids is escaped")
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(unix)]
fn to_bytes(path: &Path) -> Vec<u8> {
    path.as_os_str().as_encoded_bytes().to_vec()
}

/// `/c:/a` is `c:/a`.
#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    let start = usize::from(matches!(bytes[..], [b'/', _, b':', ..]));
    String::from_utf8_lossy(&bytes[start..]).into_owned().into()
}

#[cfg(not(unix))]
fn to_bytes(path: &Path) -> Vec<u8> {
    path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/").into_bytes()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn odd_paths_come_back_as_they_were() {
        for path in [&b"/a b/c#d?[1]%20.pl"[..], "/caf\u{e9}.pl".as_bytes(), b"/latin\xe9.pl"] {
            let path = from_bytes(path.to_vec());
            assert_eq!(to_path(&from_path(&path)), path);
        }
    }

    #[test]
    fn each_spelling_of_a_file_is_read() {
        for text in ["file:///a/b.pl", "file:/a/b.pl", "file://localhost/a/b.pl"] {
            assert_eq!(to_path(&text.parse().unwrap()), Path::new("/a/b.pl"));
        }
        assert!(to_path(&"untitled:Untitled-1".parse().unwrap()).is_relative());
    }
}
