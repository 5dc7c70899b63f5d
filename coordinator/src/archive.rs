//! A campaign's store, which is in memory only while somebody uses it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, Weak};
use std::time::Duration;

use volery_campaign::Store;

use crate::Error;
use crate::folder::Orders;
use crate::term::Term;

pub(crate) struct Archive {
    folder: PathBuf,
    term: Arc<Term>,
    open: Mutex<Weak<RwLock<Store>>>,
}

impl Archive {
    pub(crate) fn new(folder: PathBuf, term: Arc<Term>) -> Self {
        Self {
            folder,
            term,
            open: Mutex::default(),
        }
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn write_orders(&self, orders: &Orders) -> Result<(), Error> {
        orders.write(&self.folder, &self.term)
    }

    /// If an earlier coordinator still has the store open, leaves it writing to files of its own.
    pub(crate) fn shut_out_others(&self) -> Result<(), Error> {
        let Some([journal, lock]) = Store::files_in_use(&self.folder) else {
            return Ok(());
        };
        let copy = |draft: &Path| {
            fs::copy(&journal, draft)?;
            File::options().write(true).open(draft)?.sync_all()
        };
        (self.term).put(&journal, |draft| copy(draft).map_err(Error::disk(&journal)))?;
        (self.term).put(&lock, |draft| {
            fs::write(draft, "").map_err(Error::disk(&lock))
        })
    }

    /// The store that others have open, or else one that is read from disk.
    pub(crate) fn open(&self) -> Result<OpenStore, Error> {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(store) = open.upgrade() {
            return Ok(OpenStore(store));
        }
        // The last user may still be closing it.
        let mut tries_left = 100;
        let store = loop {
            match Store::open_if(&self.folder, || self.term.check().is_ok()) {
                Err(volery_campaign::Error::Busy(_)) if tries_left > 0 => {
                    tries_left -= 1;
                    self.term.check()?;
                    std::thread::sleep(Duration::from_millis(20));
                    if tries_left == 0 {
                        self.shut_out_others()?;
                    }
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
