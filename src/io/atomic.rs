//! Replacing a file whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Lets `write` fill a file beside `path`, flushes that to the disk and renames it over `path`.
pub(super) fn replace(path: &Path, write: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    static WRITES: AtomicU64 = AtomicU64::new(0);
    // A rename would replace a link rather than its target, and a device rather than write to it.
    let path = target_of(path)?;
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut partial = path.clone().into_os_string();
    let serial = WRITES.fetch_add(1, Ordering::Relaxed);
    partial.push(format!(".{}-{serial}.partial", std::process::id()));
    let written = create_like(partial.as_ref(), existing.as_ref())
        .and_then(|file| write(&file).and_then(|()| file.sync_all()))
        .and_then(|()| fs::rename(&partial, &path));
    if written.is_err() {
        // The first error is the one worth reporting.
        let _ = fs::remove_file(&partial);
    }
    written.and_then(|()| sync_directory(&path))
}

/// Where a chain of links ends, whether or not a file is there yet.
fn target_of(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its links form a loop"))
}

/// An empty file with the permissions of `model`, and its owners as far as we may give them.
fn create_like(path: &Path, model: Option<&Metadata>) -> io::Result<File> {
    let Some(model) = model else { return File::create(path) };
    let mut options = File::options();
    // Nobody else may open it before it has its permissions.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.write(true).create(true).truncate(true).open(path)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(&file, None, Some(model.gid()));
        let _ = fchown(&file, Some(model.uid()), None);
    }
    file.set_permissions(model.permissions()).map(|()| file)
}

/// Makes the rename itself survive a power cut, on the systems that can.
fn sync_directory(file: &Path) -> io::Result<()> {
    let directory = file.parent().filter(|parent| !parent.as_os_str().is_empty());
    let cannot = [ErrorKind::PermissionDenied, ErrorKind::InvalidInput, ErrorKind::Unsupported];
    match File::open(directory.unwrap_or(Path::new("."))).and_then(|opened| opened.sync_all()) {
        Err(error) if cfg!(unix) && !cannot.contains(&error.kind()) => Err(error),
        _ => Ok(()),
    }
}
