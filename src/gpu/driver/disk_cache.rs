//! Keeps a driver's compiled pipelines from one run to the next, where wgpu can: on Vulkan.
//!
//! The file is a checksum and then the driver's own bytes. Nothing depends on it: one that is
//! damaged, or is from another driver or version, is ignored, and any failure to write is too.

use std::hash::Hasher;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::host::files::{folder_of, read_at_most};

/// A driver's cache only grows. One that has passed this size is begun anew.
const MOST_BYTES: usize = 32 << 20;

/// Up to this size, the driver has given only headers, and there is nothing to keep.
const EMPTY_BYTES: usize = 256;

pub struct DiskCache {
    pub cache: wgpu::PipelineCache,
    path: PathBuf,
}

impl DiskCache {
    pub fn open(device: &wgpu::Device, adapter: &wgpu::AdapterInfo) -> Option<Self> {
        let name = wgpu::util::pipeline_cache_key(adapter)?;
        let path = user_cache_folder()?.join("marcha").join(name);
        let data = load(&path);
        let descriptor = wgpu::PipelineCacheDescriptor {
            label: None,
            data: data.as_deref(),
            fallback: true,
        };
        let can_cache = device.features().contains(wgpu::Features::PIPELINE_CACHE);
        // SAFETY: the checksum shows that `get_data` gave these bytes. wgpu itself refuses those of
        // another adapter or version, and falls back to an empty cache.
        let cache = can_cache.then(|| unsafe { device.create_pipeline_cache(&descriptor) })?;
        Some(Self { cache, path })
    }

    pub fn save(&self) {
        if let Some(data) = self
            .cache
            .get_data()
            .filter(|data| data.len() > EMPTY_BYTES)
        {
            _ = store(&self.path, &data);
        }
    }
}

fn user_cache_folder() -> Option<PathBuf> {
    let folder = |name| {
        env::var_os(name)
            .map(PathBuf::from)
            .filter(|it| it.is_absolute())
    };
    match cfg!(windows) {
        true => folder("LOCALAPPDATA"),
        false => folder("XDG_CACHE_HOME").or_else(|| Some(folder("HOME")?.join(".cache"))),
    }
}

fn load(path: &Path) -> Option<Vec<u8>> {
    // A file that is too large is cut short, and so fails its checksum.
    let bytes = read_at_most(path, MOST_BYTES as u64).ok()?;
    let (sum, data) = bytes.split_first_chunk()?;
    (*sum == checksum(data)).then(|| data.to_vec())
}

/// Two windows may save at once, so the file is replaced whole.
fn store(path: &Path, data: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    let temporary = tempfile::NamedTempFile::new_in(folder_of(path))?;
    fs::write(&temporary, [&checksum(data), data].concat())?;
    temporary.persist(path)?;
    Ok(())
}

/// Another version of Rust may hash differently, which only costs the cache.
fn checksum(data: &[u8]) -> [u8; 8] {
    let mut hasher = std::hash::DefaultHasher::new();
    hasher.write(data);
    hasher.finish().to_le_bytes()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_file_is_read_back() {
        let folder = tempfile::tempdir().unwrap();
        let (path, data) = (folder.path().join("new/cache"), vec![7; 1000]);
        assert_eq!(load(&path), None);
        store(&path, &data).unwrap();
        assert_eq!(load(&path), Some(data));
        let whole = fs::read(&path).unwrap();
        let mut flipped = whole.clone();
        flipped[500] ^= 1;
        for damaged in [&flipped, &whole[..999], &whole[..3], &[]] {
            fs::write(&path, damaged).unwrap();
            assert_eq!(load(&path), None);
        }
        store(&path, &vec![7; MOST_BYTES]).unwrap();
        assert_eq!(load(&path), None);
    }
}
