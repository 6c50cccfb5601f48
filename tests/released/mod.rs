//! What each release offered keeps working. A release's folder was written against it, and does not change.

/// Compiles only if each of the types has all of the traits, and can be shared between threads.
macro_rules! implement {
    ([$($traits:tt)*] $($type:ty),*) => {
        const _: () = {
            const fn has<T: Send + Sync + $($traits)*>() {}
            $(has::<$type>();)*
        };
    };
}

mod commands;
#[path = "e01b255/library.rs"]
mod e01b255;
#[path = "v0_1_0/library.rs"]
mod v0_1_0;

type Tested = Result<(), Box<dyn std::error::Error>>;

fn written(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}
