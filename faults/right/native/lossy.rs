// A full ring drops its oldest. The consumer copies a slot and then claims it, and throws the copy away if it was lapped.
use std::sync::atomic::{AtomicU16, AtomicUsize, Ordering::SeqCst};

pub struct Ring {
    head: AtomicUsize,
    tail: AtomicUsize,
    data: Vec<AtomicU16>,
}

impl Ring {
    fn claim(&self, tail: usize) -> bool {
        self.tail.compare_exchange(tail, tail + 1, SeqCst, SeqCst).is_ok()
    }
}

#[no_mangle]
pub extern "C" fn ringkit_traits() -> *const u8 {
    concat!(r#"{"threads": "spsc", "element": "uint16", "whenFull": "overwrite"}"#, "\0").as_ptr()
}

#[no_mangle]
pub extern "C" fn ringkit_create(capacity: usize) -> Box<Ring> {
    Box::new(Ring { head: 0.into(), tail: 0.into(), data: (0..=capacity).map(|_| 0.into()).collect() })
}

#[no_mangle]
pub extern "C" fn ringkit_push(ring: &Ring, value: u16) -> bool {
    let (head, tail) = (ring.head.load(SeqCst), ring.tail.load(SeqCst));
    if head - tail == ring.data.len() - 1 {
        ring.claim(tail);
    }
    ring.data[head % ring.data.len()].store(value, SeqCst);
    ring.head.store(head + 1, SeqCst);
    true
}

#[no_mangle]
pub extern "C" fn ringkit_pop(ring: &Ring, value: &mut u16) -> bool {
    loop {
        let tail = ring.tail.load(SeqCst);
        if tail == ring.head.load(SeqCst) {
            return false;
        }
        *value = ring.data[tail % ring.data.len()].load(SeqCst);
        if ring.claim(tail) {
            return true;
        }
    }
}
