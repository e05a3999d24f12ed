//! A stand-in for `libEGL.so.1` that makes OpenGL's compiles as slow as a test likes. It is
//! compiled by itself, with `REAL_LIBRARY` set to the real one's path.
//!
//! While the working folder has a file named `hold`, linking a program does not return. It says so
//! on stderr.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::mem::transmute;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

type LookUp = unsafe extern "C" fn(*const c_char) -> usize;
type Link = unsafe extern "C" fn(u32);

static LINK: AtomicUsize = AtomicUsize::new(0);

unsafe extern "C" {
    fn dlopen(path: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> LookUp;
}

#[unsafe(export_name = "eglGetProcAddress")]
unsafe extern "C" fn look_up(name: *const c_char) -> usize {
    const LAZY: c_int = 1;
    unsafe {
        let library = dlopen(concat!(env!("REAL_LIBRARY"), "\0").as_ptr().cast(), LAZY);
        let real = dlsym(library, c"eglGetProcAddress".as_ptr())(name);
        if CStr::from_ptr(name) != c"glLinkProgram" {
            return real;
        }
        LINK.store(real, SeqCst);
    }
    link as *const () as usize
}

unsafe extern "C" fn link(program: u32) {
    if Path::new("hold").exists() {
        eprintln!("the stand-in holds a compile");
    }
    while Path::new("hold").exists() {
        std::thread::sleep(Duration::from_millis(20));
    }
    unsafe { transmute::<usize, Link>(LINK.load(SeqCst))(program) }
}
