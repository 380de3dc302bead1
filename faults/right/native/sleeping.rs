// A consumer that finds nothing says that it sleeps, and looks once more. Only then does the producer make a system call.
use std::cell::Cell;
use std::sync::atomic::{Ordering::*, *};

const FUTEX: i64 = 202;
const WAIT: i64 = 128;
const WAKE: i64 = 129;

extern "C" {
    fn syscall(number: i64, ...) -> i64;
}

#[derive(Default)]
pub struct Ring {
    head: AtomicUsize,
    tail: AtomicUsize,
    sleeps: AtomicU32,
    data: Vec<Cell<f32>>,
}

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    "{\"threads\": \"spsc\", \"whenShort\": \"block\"}\0".as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Ring> {
    Box::new(Ring { data: vec![Cell::new(0.0); capacity], ..Ring::default() })
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_push(ring: &Ring, value: f32) -> bool {
    let head = ring.head.load(Relaxed);
    if head - ring.tail.load(Acquire) == ring.data.len() {
        return false;
    }
    ring.data[head % ring.data.len()].set(value);
    ring.head.store(head + 1, Release);
    fence(SeqCst);
    if ring.sleeps.load(Acquire) == 1 && ring.sleeps.swap(0, SeqCst) == 1 {
        syscall(FUTEX, ring.sleeps.as_ptr(), WAKE, 1i64);
    }
    true
}

#[no_mangle]
pub unsafe extern "C" fn ringkit_pop(ring: &Ring, value: &mut f32) -> bool {
    let tail = ring.tail.load(Relaxed);
    while ring.head.load(Acquire) == tail {
        ring.sleeps.store(1, Release);
        fence(SeqCst);
        if ring.head.load(Acquire) == tail {
            syscall(FUTEX, ring.sleeps.as_ptr(), WAIT, 1i64, 0i64);
        }
    }
    *value = ring.data[tail % ring.data.len()].get();
    ring.tail.store(tail + 1, Release);
    true
}
