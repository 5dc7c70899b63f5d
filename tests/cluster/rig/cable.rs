//! A loopback link that can be cut, and whose far end can move.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Condition {
    #[default]
    Whole,
    /// As when packets are dropped: nothing fails, and what was sent arrives once it is whole again.
    Stalled,
    /// Connections end, and new ones too.
    Severed,
}

#[derive(Default)]
struct State {
    condition: Condition,
    target: Option<u16>,
    sockets: Vec<TcpStream>,
    is_dropped: bool,
}

type Shared = Arc<(Mutex<State>, Condvar)>;

pub struct Cable {
    pub port: u16,
    shared: Shared,
}

impl Cable {
    /// It leads nowhere at first.
    pub fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port();
        let shared = Shared::default();
        let own = Arc::clone(&shared);
        thread::spawn(move || {
            for near in listener.incoming().flatten() {
                let mut state = own.0.lock().unwrap();
                if state.is_dropped {
                    break;
                }
                let target = (state.target).filter(|_| state.condition != Condition::Severed);
                if let Some(Ok(far)) = target.map(|port| TcpStream::connect(("127.0.0.1", port))) {
                    carry(&near, &far, &own);
                    carry(&far, &near, &own);
                    state.sockets.retain(|socket| socket.peer_addr().is_ok());
                    state.sockets.extend([near, far]);
                }
            }
        });
        Self { port, shared }
    }

    pub fn lead_to(&self, port: Option<u16>) {
        self.shared.0.lock().unwrap().target = port;
    }

    pub fn set(&self, condition: Condition) {
        let mut state = self.shared.0.lock().unwrap();
        state.condition = condition;
        if condition == Condition::Severed {
            for socket in state.sockets.drain(..) {
                let _ = socket.shutdown(Shutdown::Both);
            }
        }
        self.shared.1.notify_all();
    }
}

impl Drop for Cable {
    fn drop(&mut self) {
        self.set(Condition::Severed);
        self.shared.0.lock().unwrap().is_dropped = true;
        let _ = TcpStream::connect(("127.0.0.1", self.port));
    }
}

fn carry(from: &TcpStream, to: &TcpStream, shared: &Shared) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    let shared = Arc::clone(shared);
    let _ = to.set_nodelay(true);
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let count = from.read(&mut buffer).unwrap_or(0);
            let is_stalled = |state: &mut State| state.condition == Condition::Stalled;
            drop(shared.1.wait_while(shared.0.lock().unwrap(), is_stalled));
            if count == 0 || to.write_all(&buffer[..count]).is_err() {
                break;
            }
        }
        let _ = to.shutdown(Shutdown::Both);
    });
}
