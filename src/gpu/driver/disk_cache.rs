//! Keeps a driver's compiled pipelines from one run to the next, where wgpu can: on Vulkan.
//!
//! The file is a checksum and then the driver's own bytes. Nothing depends on it: one that is
//! damaged, or is from another driver or version, is ignored, and any failure to write is too.

use std::hash::Hasher;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io};

use crate::host::files::{folder_of, read_at_most};

/// A driver's cache only grows. One that has passed this size is begun anew.
const MOST_BYTES: usize = 32 << 20;

/// Up to this size, the driver has given only headers, and there is nothing to keep.
const EMPTY_BYTES: usize = 256;

pub struct DiskCache {
    pub cache: wgpu::PipelineCache,
    path: PathBuf,
    /// The checksum of what was last loaded or stored.
    on_disk: Mutex<Option<[u8; 8]>>,
}

impl DiskCache {
    pub fn open(device: &wgpu::Device, adapter: &wgpu::AdapterInfo) -> Option<Self> {
        let name = wgpu::util::pipeline_cache_key(adapter)?;
        Self::open_at(device, user_cache_folder()?.join("marcha").join(name))
    }

    /// Writes the file, if the driver has added anything.
    pub fn save(&self) {
        if let Some(data) = (self.cache.get_data()).filter(|data| data.len() > EMPTY_BYTES) {
            self.store_if_changed(&data);
        }
    }

    fn open_at(device: &wgpu::Device, path: PathBuf) -> Option<Self> {
        if !device.features().contains(wgpu::Features::PIPELINE_CACHE) {
            return None;
        }
        let data = load(&path);
        let create = |data| {
            let descriptor = wgpu::PipelineCacheDescriptor {
                label: None,
                data,
                fallback: false,
            };
            let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
            // SAFETY: the checksum shows that `get_data` gave these bytes. wgpu itself refuses
            // those of another adapter or version.
            let cache = unsafe { device.create_pipeline_cache(&descriptor) };
            pollster::block_on(scope.pop()).is_none().then_some(cache)
        };
        Some(Self {
            // wgpu's own fallback would not cover a file from another adapter.
            cache: create(data.as_deref()).or_else(|| create(None))?,
            on_disk: Mutex::new(data.as_deref().map(checksum)),
            path,
        })
    }

    fn store_if_changed(&self, data: &[u8]) {
        let mut on_disk = self.on_disk.lock().unwrap_or_else(PoisonError::into_inner);
        let sum = Some(checksum(data));
        if *on_disk != sum && store(&self.path, data).is_ok() {
            *on_disk = sum;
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

    /// Only Vulkan has the feature.
    #[cfg(target_os = "linux")]
    #[test]
    fn a_driver_takes_its_own_cache_back_and_ignores_a_stale_or_damaged_one() {
        let gpu = crate::gpu::Gpu::open_as_hardware(wgpu::Backends::VULKAN).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cache");
        let open = || (gpu.guarded(|| DiskCache::open_at(&gpu.device, path.clone()))).unwrap();
        let is_taken = || {
            let data = load(&path).unwrap();
            let descriptor = wgpu::PipelineCacheDescriptor {
                label: None,
                data: Some(&data),
                fallback: false,
            };
            // SAFETY: wgpu checks its own header, which is all that the test alters.
            (gpu.guarded(|| unsafe { gpu.device.create_pipeline_cache(&descriptor) })).is_ok()
        };
        let first = open().unwrap();
        let fresh = first.cache.get_data().unwrap();
        first.store_if_changed(&fresh);
        assert!(is_taken());

        let second = open().unwrap();
        fs::remove_file(&path).unwrap();
        for cache in [first, second] {
            cache.store_if_changed(&fresh);
            assert!(!path.exists(), "nothing has changed");
        }

        // These bytes of wgpu's header hold its version, the adapter and the driver's version.
        for at in [8, 20, 40] {
            let mut stale = fresh.clone();
            stale[at] ^= 1;
            store(&path, &stale).unwrap();
            assert!(!is_taken(), "{at}");
            assert_eq!(open().unwrap().cache.get_data().unwrap(), fresh);
        }
        fs::write(&path, "damaged beyond all use").unwrap();
        assert_eq!(open().unwrap().cache.get_data().unwrap(), fresh);
    }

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
