//! A campaign's store, which is in memory only while somebody uses it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, Weak};
use std::time::Duration;

use volery_campaign::Store;

use crate::Error;

pub(crate) struct Archive {
    folder: PathBuf,
    open: Mutex<Weak<RwLock<Store>>>,
}

impl Archive {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            open: Mutex::default(),
        }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The store that others have open, or else one that is read from disk.
    pub(crate) fn open(&self) -> Result<OpenStore, Error> {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(store) = open.upgrade() {
            return Ok(OpenStore(store));
        }
        // The last user may still be closing it.
        let mut tries = 0..100;
        let store = loop {
            match Store::open(&self.folder) {
                Err(volery_campaign::Error::Busy(_)) if tries.next().is_some() => {
                    std::thread::sleep(Duration::from_millis(20));
                }
                opened => break Arc::new(RwLock::new(opened?)),
            }
        };
        *open = Arc::downgrade(&store);
        Ok(OpenStore(store))
    }
}

#[derive(Clone)]
pub(crate) struct OpenStore(Arc<RwLock<Store>>);

impl OpenStore {
    pub(crate) fn read(&self) -> RwLockReadGuard<'_, Store> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, Store> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}
