//! Gives any text the lifetime that the fields of a description have.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

const RECENT_SLOTS: usize = 512;

static ALL: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());

thread_local! {
    /// By the address of the text. Each run describes its algorithm, and must not wait for a lock.
    static RECENT: [Cell<&'static str>; RECENT_SLOTS] = const { [const { Cell::new("") }; RECENT_SLOTS] };
}

/// A copy that lasts as long as the program. Each distinct text is copied once.
pub(crate) fn intern(text: &str) -> &'static str {
    RECENT.with(|recent| {
        let slot = &recent[(text.as_ptr().addr() ^ text.len()) % RECENT_SLOTS];
        if slot.get() != text {
            slot.set(shared(text));
        }
        slot.get()
    })
}

fn shared(text: &str) -> &'static str {
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    all.get(text).copied().unwrap_or_else(|| {
        let copy = &*Box::leak(text.into());
        all.insert(copy);
        copy
    })
}

#[cfg(test)]
mod tests {
    use crate::{Description, Parameter};

    #[test]
    fn names_may_be_made_at_run_time_and_are_kept_once() {
        let mut name = String::new();
        let mut describe = |number: u32| {
            // The same buffer each time, so only the text tells them apart.
            name.replace_range(.., &format!("mine-{number}"));
            Description::new(&name, "").parameter(Parameter::choice(&name, &name, &[&name], &name))
        };
        let [first, second, again] = [1, 2, 1].map(&mut describe);
        assert_eq!([first.name, second.name], ["mine-1", "mine-2"]);
        assert!(std::ptr::eq(first.name, again.name));
        assert_eq!(second.resolve(&[]).unwrap().word("mine-2"), "mine-2");
    }
}
