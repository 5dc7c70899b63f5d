//! A loopback relay that breaks a submission at a chosen point.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

/// More than a client's greeting, and less than any plan that the tests send through.
const PROLOGUE_BYTES: usize = 2000;

/// What the first connection loses after its prologue. Later connections lose nothing.
#[derive(Clone, Copy, PartialEq)]
pub enum Loss {
    Upload,
    Reply,
}

pub struct Relay {
    pub url: String,
    is_losing: Arc<AtomicBool>,
}

impl Relay {
    pub fn start(target_url: &str, loss: Loss) -> Self {
        let target = target_url.trim_start_matches("http://").to_owned();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let is_losing = Arc::<AtomicBool>::default();
        let flag = Arc::clone(&is_losing);
        thread::spawn(move || {
            for (number, client) in listener.incoming().flatten().enumerate() {
                let Ok(server) = TcpStream::connect(&target) else {
                    continue;
                };
                let loss = Some(loss).filter(|_| number == 0);
                let (up, down) = (Arc::clone(&flag), Arc::clone(&flag));
                copy(&client, &server, move |bytes| {
                    up.fetch_or(bytes > PROLOGUE_BYTES, Ordering::SeqCst);
                    loss == Some(Loss::Upload) && bytes > PROLOGUE_BYTES
                });
                copy(&server, &client, move |_| {
                    loss == Some(Loss::Reply) && down.load(Ordering::SeqCst)
                });
            }
        });
        Self { url, is_losing }
    }

    pub fn is_losing(&self) -> bool {
        self.is_losing.load(Ordering::SeqCst)
    }
}

/// `drops` is given the bytes so far, and says whether to lose the latest.
fn copy(from: &TcpStream, to: &TcpStream, drops: impl Fn(usize) -> bool + Send + 'static) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    thread::spawn(move || {
        let (mut buffer, mut bytes) = ([0; 512], 0);
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            bytes += count;
            if !drops(bytes) && to.write_all(&buffer[..count]).is_err() {
                break;
            }
        }
        let _ = to.shutdown(Shutdown::Both);
    });
}
